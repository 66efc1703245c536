/* Counts the lines, the words and the characters of its input. */
%{
int lines, words, characters;
%}
%%
[^ \t\n]+   { words++; characters += yyleng; }
\n          { lines++; characters++; }
.           { characters++; }
%%
int main(void) {
    yylex();
    printf("%d lines, %d words, %d characters\n", lines, words, characters);
    return 0;
}
