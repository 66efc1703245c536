%option noyywrap nounput noinput nodefault
%{
#include "count.h"
%}
%%
int|char|float|double|void|long|if|else|while|do|for|switch|case|default|break|continue|return counts[KEYWORD]++;
[A-Za-z_][A-Za-z0-9_]*                                  counts[IDENTIFIER]++;
[0-9]+(\.[0-9]+)?                                       counts[NUMBER]++;
\"([^"\\\n]|\\.)*\"                                     counts[STRING]++;
[-+*/%&|^<>=!]=?|"<<"|">>"|"++"|"--"|"&&"|"||"|[~?.]    counts[OPERATOR]++;
[()\[\]{},;:]                                           counts[PUNCTUATION]++;
[ \t\n]+|"//".*|"/*"([^*]|\*+[^*/])*\*+"/"              ;
.                                                       exit(1);
%%
int main(int count, char **arguments) {
    if (count != 2 || !(yyin = fopen(arguments[1], "r"))) return 2;
    yylex();
    return print_counts();
}
