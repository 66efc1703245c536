/* Says of each word whether it is an identifier. */
letter   [A-Za-z_]
digit    [0-9]
%%
if|else|while|for|int|float|return   printf("%s is a keyword\n", yytext);
{letter}({letter}|{digit})*          printf("%s is an identifier\n", yytext);
[^ \t\n]+                            printf("%s is not an identifier\n", yytext);
[ \t\n]                              ;
