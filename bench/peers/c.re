#include <stdlib.h>
#include "count.h"

static int scan(const unsigned char *YYCURSOR) {
    const unsigned char *YYMARKER;
    for (;;) {
    /*!re2c
        re2c:define:YYCTYPE = "unsigned char";
        re2c:yyfill:enable = 0;

        "int" | "char" | "float" | "double" | "void" | "long" | "if" | "else" | "while" | "do" | "for" | "switch"
            | "case" | "default" | "break" | "continue" | "return" { counts[KEYWORD]++; continue; }
        [A-Za-z_][A-Za-z0-9_]* { counts[IDENTIFIER]++; continue; }
        [0-9]+ ("." [0-9]+)? { counts[NUMBER]++; continue; }
        ["] ([^"\\\n\x00] | [\\] [^\n\x00])* ["] { counts[STRING]++; continue; }
        [-+*/%&|^<>=!] "="? | "<<" | ">>" | "++" | "--" | "&&" | "||" | [~?.] { counts[OPERATOR]++; continue; }
        [()[\]{},;:] { counts[PUNCTUATION]++; continue; }
        [ \t\n]+ | "//" [^\n\x00]* | "/" "*" ([^*\x00] | "*"+ [^*/\x00])* "*"+ "/" { continue; }
        "\x00" { return print_counts(); }
        * { return 1; }
    */
    }
}

int main(int count, char **arguments) {
    FILE *file = count == 2 ? fopen(arguments[1], "r") : NULL;
    if (!file || fseek(file, 0, SEEK_END)) return 2;
    size_t length = (size_t)ftell(file);
    unsigned char *text = calloc(length + 1, 1);
    rewind(file);
    return text && fread(text, 1, length, file) == length ? scan(text) : 2;
}
