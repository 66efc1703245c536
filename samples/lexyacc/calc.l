/* The scanner of the calculator in calc.y. */
%{
#include "y.tab.h"
%}
%%
[0-9]+("."[0-9]+)?   { yylval.number = atof(yytext); return NUMBER; }
[ \t]                ;
.|\n                 return yytext[0];
