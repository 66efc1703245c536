/* Says of each line whether it is n times a and then n times b. It needs no lex file. */
%{
#include <stdio.h>
%}
%%
lines : /* empty */
      | lines line
      ;
line  : s '\n'       { printf("yes, with n = %d\n", $1); }
      | error '\n'   { puts("no"); yyerrok; }
      ;
s     : 'a' s 'b'    { $$ = $2 + 1; }
      | /* empty */  { $$ = 0; }
      ;
%%
int yylex(void) { return getchar(); }

void yyerror(const char *message) {}

int main(void) { return yyparse(); }
