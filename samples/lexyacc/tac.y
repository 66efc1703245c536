/* Translates assignments and while loops to three-address code. */
%{
#include <stdio.h>
#include <stdlib.h>

int temporaries, labels;

/* Prints one instruction, and returns the temporary that holds its result. */
char *emit(char *left, char operator, char *right) {
    char *result = malloc(12);
    sprintf(result, "t%d", ++temporaries);
    printf("    %s = %s %c %s\n", result, left, operator, right);
    return result;
}
%}
%union { char *address; int label; }
%token <address> OPERAND
%token WHILE
%type <address> expr
%nonassoc '<' '>'
%left '+' '-'
%left '*' '/'
%%
stmts : /* empty */
      | stmts stmt
      ;
stmt  : OPERAND '=' expr ';'   { printf("    %s = %s\n", $1, $3); }
      | '{' stmts '}'
      | WHILE                  { $<label>$ = ++labels; printf("L%d:\n", labels); }
        '(' expr ')'           { $<label>$ = ++labels; printf("    ifFalse %s goto L%d\n", $4, labels); }
        stmt                   { printf("    goto L%d\nL%d:\n", $<label>2, $<label>6); }
      ;
expr  : expr '<' expr          { $$ = emit($1, '<', $3); }
      | expr '>' expr          { $$ = emit($1, '>', $3); }
      | expr '+' expr          { $$ = emit($1, '+', $3); }
      | expr '-' expr          { $$ = emit($1, '-', $3); }
      | expr '*' expr          { $$ = emit($1, '*', $3); }
      | expr '/' expr          { $$ = emit($1, '/', $3); }
      | '(' expr ')'           { $$ = $2; }
      | OPERAND
      ;
