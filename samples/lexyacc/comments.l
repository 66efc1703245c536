/* Copies a C program without its comments. What no rule matches is copied. */
%x COMMENT
%%
\"([^"\\\n]|\\.)*\"   ECHO;
'([^'\\\n]|\\.)*'     ECHO;
"//".*                ;
"/*"                  BEGIN(COMMENT);
<COMMENT>"*/"         { putchar(' '); BEGIN(INITIAL); }
<COMMENT>\n           ECHO;
<COMMENT>.            ;
<COMMENT><<EOF>>      { puts("\nThe last comment has no end."); yyterminate(); }
