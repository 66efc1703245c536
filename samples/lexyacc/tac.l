/* The scanner of the translator in tac.y. */
%{
#include "y.tab.h"
%}
%%
while                         return WHILE;
[A-Za-z][A-Za-z0-9]*|[0-9]+   { yylval.address = strdup(yytext); return OPERAND; }
[ \t\n]                       ;
.                             return yytext[0];
