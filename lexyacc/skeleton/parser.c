/* The C around the actions of a yacc file. A line such as the `%actions` below is filled from that
   file. The table and the stack of states are in Rust, behind the functions that start with
   `yyrt_`. `YY_LOCATE` drops its statement unless the file uses locations.

   Here is the stack of values, which the actions see as `$1`, `$2` and so on:

       yyvs                         yyvsp
        │                             │
        ▼                             ▼
      │   │ … │  $1  │  $2  │  $3  │           for a body of three symbols            */

/* %declarations */

#include <stddef.h>

/* %if integer types */
#include <limits.h>
#include <stdint.h>
/* %end */

/* %if checked alone */
/* These stand in for a yacc file, so that gcc can check this one. */
#define YY_PARAMETERS void
#define YY_SCANNER_ARGUMENTS
#define YY_ERROR_ARGUMENTS
enum { YYEMPTY = -2, YYEOF, YYerror = 256, YYUNDEF };
typedef int YYSTYPE;
typedef struct { int first_line, first_column, last_line, last_column; } YYLTYPE;
#define YY_LOCATE(statement) statement
int yylex(void);
void yyerror(const char *);
/* %end */

#ifndef YYINITDEPTH
#define YYINITDEPTH 200
#endif
#ifndef YYMAXDEPTH
#define YYMAXDEPTH 10000
#endif

#define yyerrok yyrt_end_recovery()
#define yyclearin (yychar = YYEMPTY)
#define YYRECOVERING() yyrt_is_recovering()
#define YYACCEPT return 0
#define YYABORT return 1
#define YYNOMEM goto yy_is_full
#define YYERROR goto yy_has_failed

/* What `yyrt_move` gives. A reduction is the number of its production. */
#define YY_READ (-1)
#define YY_SHIFT (-2)
#define YY_REPORT (-3)
#define YY_DISCARD (-4)
#define YY_POP (-5)
#define YY_SHIFT_ERROR (-6)
#define YY_ACCEPT (-7)
#define YY_ABORT (-8)

int yyrt_move(int, int *), yyrt_is_recovering(void), yyrt_top_symbol(void);
void yyrt_start(void), yyrt_has_read(int), yyrt_show_value(int, ...);
void yyrt_start_recovery(void), yyrt_end_recovery(void), yyrt_fail_reduction(void);
void *yyrt_larger_stack(void *, long, long);
char *yyrt_message(void);

/* `YYSTYPE` may be a macro such as `char *`, which cannot start a list of declarations. */
typedef YYSTYPE yy_value;

int yychar, yynerrs, yydebug;
YYSTYPE yylval;

/* %if locations */
#ifdef YYLTYPE_IS_TRIVIAL
YYLTYPE yylloc = {1, 1, 1, 1};
#else
YYLTYPE yylloc;
#endif
#ifndef YYRHSLOC
#define YYRHSLOC(body, place) ((body)[place])
#endif
#ifndef YYLLOC_DEFAULT
#define YYLLOC_DEFAULT(head, body, length) yy_join_locations(&(head), body, length)
static void yy_join_locations(YYLTYPE *yy_head, YYLTYPE *yy_body, int yy_length) {
    yy_head->first_line = yy_length ? yy_body[1].first_line : yy_body[0].last_line;
    yy_head->first_column = yy_length ? yy_body[1].first_column : yy_body[0].last_column;
    yy_head->last_line = yy_body[yy_length].last_line;
    yy_head->last_column = yy_body[yy_length].last_column;
}
#endif
/* %end */

int yyparse(YY_PARAMETERS) {
    /* The stacks start as zeros, since the default `$$ = $1` also runs for an empty body. */
    yy_value yy_values[YYINITDEPTH] = {0}, *yyvs = yy_values, *yyvsp = yyvs, yyval;
    /* %if locations */
    YYLTYPE yy_locations[YYINITDEPTH] = {0}, *yyls = yy_locations, *yylsp = yyls, yyloc;
    /* At 1 and 2: the first and the last of what `error` would stand for. */
    YYLTYPE yy_skipped[3] = {0};
    /* %end */
    long yy_size = YYINITDEPTH;
    int yy_move, yylen;

    yychar = YYEMPTY;
    /* %initial */
    YY_LOCATE(*yylsp = yylloc);
    yyrt_start();
    for (;;) {
        switch (yy_move = yyrt_move(yychar, &yylen)) {
        case YY_READ:
            yychar = yylex(YY_SCANNER_ARGUMENTS);
            if (yychar < 0) yychar = 0;
            yyrt_has_read(yychar);
            YY_LOCATE(yy_skipped[1] = yylloc);
            /* `YYerror`: the scanner has reported the error itself. */
            if (yychar == 256) {
                yychar = 257;
                yyrt_start_recovery();
            }
            continue;
        case YY_SHIFT:
            *++yyvsp = yylval;
            YY_LOCATE(*++yylsp = yylloc);
            yychar = YYEMPTY;
            break;
        case YY_REPORT:
            ++yynerrs;
            yyerror(YY_ERROR_ARGUMENTS yyrt_message());
            continue;
        case YY_DISCARD:
            yychar = YYEMPTY;
            continue;
        case YY_POP:
            --yyvsp;
            YY_LOCATE(yy_skipped[1] = *yylsp--);
            continue;
        case YY_SHIFT_ERROR:
            *++yyvsp = yylval;
            /* %if locations */
            yy_skipped[2] = yylloc;
            ++yylsp;
            YYLLOC_DEFAULT(*yylsp, yy_skipped, 2);
            /* %end */
            break;
        case YY_ACCEPT:
            return 0;
        case YY_ABORT:
            return 1;
        default:
            yyval = yyvsp[1 - yylen];
            /* %if locations */
            YYLLOC_DEFAULT(yyloc, (yylsp - yylen), yylen);
            /* %end */
            switch (yy_move) {
                /* %actions */
            }
            yyvsp -= yylen;
            *++yyvsp = yyval;
            YY_LOCATE((yylsp -= yylen, *++yylsp = yyloc));
        }

        /* %values */
        YY_LOCATE(yy_skipped[1] = yylloc);
        if (yyvsp - yyvs + 1 >= yy_size) {
            long yy_depth = yyvsp - yyvs;
            if (yy_size >= YYMAXDEPTH) YYNOMEM;
            yy_size = 2 * yy_size < YYMAXDEPTH ? 2 * yy_size : YYMAXDEPTH;
            yyvs = yyrt_larger_stack(yyvs, (yy_depth + 1) * sizeof *yyvs, yy_size * sizeof *yyvs);
            yyvsp = yyvs + yy_depth;
            /* %if locations */
            yyls = yyrt_larger_stack(yyls, (yy_depth + 1) * sizeof *yyls, yy_size * sizeof *yyls);
            yylsp = yyls + yy_depth;
            /* %end */
        }
        continue;

    yy_has_failed:
        ++yynerrs;
        yyvsp -= yylen;
        YY_LOCATE((yylsp -= yylen, yy_skipped[1] = yyloc));
        yyrt_fail_reduction();
    }

yy_is_full:
    yyerror(YY_ERROR_ARGUMENTS "memory exhausted");
    return 2;
}

/* %functions */
