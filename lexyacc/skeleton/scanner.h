/* The header that `%option header-file` names. */

#include <stdio.h>

/* %options */

typedef struct yy_buffer_state *YY_BUFFER_STATE;

extern FILE *yyin, *yyout;
extern int yyleng, yylineno;
extern char *yytext;

int yylex(void), yylex_destroy(void), yyget_lineno(void);
void yyrestart(FILE *), yyset_in(FILE *), yyset_out(FILE *);
void yy_switch_to_buffer(YY_BUFFER_STATE), yy_flush_buffer(YY_BUFFER_STATE);
void yy_delete_buffer(YY_BUFFER_STATE), yypush_buffer_state(YY_BUFFER_STATE);
void yypop_buffer_state(void);
YY_BUFFER_STATE yy_create_buffer(FILE *, int), yy_scan_string(const char *);
YY_BUFFER_STATE yy_scan_bytes(const char *, int), yy_scan_buffer(char *, size_t);
