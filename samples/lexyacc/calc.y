/* A desk calculator. After a line with an error, it goes on with the next. */
%{
#include <stdio.h>
%}
%union { double number; }
%token <number> NUMBER
%type <number> expr
%left '+' '-'
%left '*' '/'
%right UMINUS
%%
lines : /* empty */
      | lines expr '\n'         { printf("%g\n", $2); }
      | lines '\n'
      | lines error '\n'        { yyerrok; }
      ;
expr  : expr '+' expr           { $$ = $1 + $3; }
      | expr '-' expr           { $$ = $1 - $3; }
      | expr '*' expr           { $$ = $1 * $3; }
      | expr '/' expr           { $$ = $1 / $3; }
      | '-' expr %prec UMINUS   { $$ = -$2; }
      | '(' expr ')'            { $$ = $2; }
      | NUMBER
      ;
%%
void yyerror(const char *message) { puts(message); }

int main(void) { return yyparse(); }
