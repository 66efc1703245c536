//! Each mistake gives one diagnostic, on its line, under both parsers.

mod common;

use common::{PARSERS, messages, with_parser};
use complab_source::Severity;

#[track_caller]
fn check(severity: Severity, cases: &[(&str, &[&str])]) {
    let mut wrong = Vec::new();
    for (source, expected) in cases {
        let [slr, ll1] = PARSERS.map(|parser| messages(source, with_parser(parser), severity));
        if slr != *expected || ll1 != *expected {
            wrong.push(format!("{source:?}: {slr:?} and {ll1:?}"));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn lexical_errors() {
    check(
        Severity::Error,
        &[
            ("a = 4 @@ 5;\nb = $;", &["1: stray `@`", "2: stray `$`"]),
            ("int main() {\n  printf(\"open);\n  return 0;\n}", &["2: this string never ends"]),
            ("int main() {\n  /* open\n  return 0;\n}", &["2: this comment never ends"]),
            ("char c = 'a;\nint d = c;", &["1: this character constant never ends"]),
            (
                "int 2x = 1;\nint y = 1.2.3;",
                &["1: `2x` is not a number", "2: `1.2.3` is not a number"],
            ),
            ("x = 99999999999999999999;", &["1: this number is too large"]),
            ("x = 089;", &["1: a number that starts with 0 is octal, and has no digit 8 or 9"]),
            (
                "char c = 'ab';",
                &["1: a character constant holds one ASCII character; \
                     a string takes double quotes"],
            ),
            ("#defne N 5\nint a[N];", &["1: `#defne` is not a directive"]),
        ],
    );
}

#[test]
fn syntax_errors() {
    check(
        Severity::Error,
        &[
            ("a = 1\nb = 2\nc = 3;", &["1: expected `;`, found `b`", "2: expected `;`, found `c`"]),
            ("int main() {\n  int a = 1;\n  return a\n}", &["3: expected `;`, found `}`"]),
            (
                "a = ; b = ;",
                &["1: expected an expression, found `;`", "1: expected an expression, found `;`"],
            ),
            ("x = 2 + * 3", &["1: an operand is missing before this `*`"]),
            (
                "a = (1 + 2\nb = 3\nc = * 2",
                &["1: expected `)`, found `b`", "3: an operand is missing before this `*`"],
            ),
            ("a = 1 + 2);", &["1: expected an operator or `;`, found `)`"]),
            ("if a > b { x = 1; }", &["1: expected `(`, found `a`"]),
            ("if (a) ; x = 1; else x = 2;", &["1: expected a statement, found `else`"]),
            ("for (i = 0, i < 3, i++) x = 1;", &["1: expected an operator or `;`, found `)`"]),
            ("int = 3;\nint y;", &["1: expected a name, found `=`"]),
            ("int a b;\na = b;", &["1: expected `;`, `,` or `=`, found `b`"]),
            ("struct s { int a; }\nint main() { return 0; }", &["1: expected `;` after the `}`"]),
            ("int main(void) {\n  return", &["2: expected `}`, found the end of the file"]),
            ("flaot x = 1;\nint y;\nx = y;", &["1: `flaot` is not a keyword"]),
            ("int x;\nWhile (x < 1) {\n  x++;\n}", &["2: `While` is not a keyword"]),
            ("x = (((1", &["1: expected `)`, found the end of the file"]),
            (
                "int f() {\n  if (1) {\n    return 1;\n  return 0;\n}\nint main() {\n  \
                 return f();\n}",
                &["3: expected `}`"],
            ),
            (
                "int main() {\n  int i = 0;\n  while (i < 3)\n    i++;\n    break;\n  }\n  \
                 return i;\n}",
                &["3: expected `{`"],
            ),
            (
                "int main() {\nint i = 0;\nreturn i;",
                &["3: expected `}`, found the end of the file"],
            ),
            ("int main() { return 0; } }", &["1: expected a statement, found `}`"]),
        ],
    );
}

#[test]
fn errors_of_every_stage_come_in_one_run() {
    let source = "int a = ;\nint b = 1 @;\nb = a + c;\nfloat f = 1;\nb = f << 1;";
    let expected = [
        "1: expected an expression, found `;`",
        "2: stray `@`",
        "3: `c` is not declared",
        "5: `<<` needs a whole number",
    ];
    check(Severity::Error, &[(source, &expected)]);
}

#[test]
fn a_feature_that_is_left_out_is_one_error_that_names_it() {
    let cases = [
        ("struct s { int a : 3; int b : 5; };\nstruct s x;", "bit-field"),
        ("#include <setjmp.h>\njmp_buf b;\nint main() { setjmp(b); longjmp(b, 1); }", "setjmp"),
        ("#include <pthread.h>\nint main() { pthread_t t; pthread_join(t, 0); }", "thread"),
        ("#include <complex.h>\ndouble complex z;", "complex"),
        ("int main() { asm(\"nop\"); asm(\"nop\"); }", "assembly"),
        ("#include <iostream>\nusing namespace std;\nint main() { int n; cin >> n; }", "C++"),
    ];
    for (source, name) in cases {
        let errors = messages(source, with_parser(PARSERS[0]), Severity::Error);
        assert!(errors.len() == 1 && errors[0].contains(name), "{source}: {errors:?}");
    }
}

#[test]
fn semantic_errors() {
    check(
        Severity::Error,
        &[
            ("int a;\nb = 1;\nb = 2;", &["2: `b` is not declared"]),
            ("int a;\n{ int b; }\na = b;", &["3: `b` is not declared"]),
            ("int f(int a) { int a; return 0; }", &["1: `a` is declared twice"]),
            ("int f() { return 1; }\nint f() { return 2; }", &["2: `f` is defined twice"]),
            (
                "int f(int a);\nint f(float a) { return 1; }",
                &["2: `f` is declared in two different ways"],
            ),
            ("int f(int v[]) { return 1; }\nfloat w;\nf(w);", &["3: `f` takes `int *` here"]),
            (
                "int n = 3 print m;",
                &["1: expected an operator or `;`, found `print`", "1: `m` is not declared"],
            ),
            (
                "struct s { int a; } x, *p;\nx.b = p.a;",
                &["2: `struct s` has no member `b`", "2: `p` is not a struct"],
            ),
            ("int f(int n, char n);", &["1: `n` is declared twice"]),
            ("void f() {}\nint x = f();", &["2: `f()` has no value"]),
            ("const int k = 1;\nk++;", &["2: `k` cannot be changed"]),
            ("int a;\na + 1 = 2;", &["2: `a + 1` is not a variable"]),
            (
                "int v[2], w[2], x;\nv = 1;\nx = w;\nx[0] = 1;",
                &[
                    "2: an array cannot be assigned as a whole",
                    "3: `w` is an array",
                    "4: `x` is not an array",
                ],
            ),
            ("int v[2];\nv[1.5] = 1;", &["2: an index needs a whole number"]),
            (
                "int n = 2;\nint v[n];\nint main() { v[0] = 1; }",
                &["2: the size of an array must be a whole constant"],
            ),
            ("int v[2] = {1, 2, 3};", &["1: there are more initialisers than elements"]),
            ("int v[1000000000];", &["1: this array is too large"]),
            (
                "int x;\nswitch (x) { case 1: case 1: continue; }",
                &["2: the `switch` has this label twice", "2: `continue` is outside any loop"],
            ),
            ("int x;\nscanf(\"%d\", x);", &["2: `scanf` needs the address of a variable"]),
            ("printf(\"%d %d\", 1);", &["1: the format takes 2 values, but the call gives 1"]),
            ("a[1] = 2\nb = a", &["2: `a` has 0 indices here"]),
            (
                "int main() { int g() { return 1; } }",
                &["1: a function cannot be defined inside another or in a block"],
            ),
        ],
    );
}

#[test]
fn narrowing_warns_and_nothing_else_does() {
    check(
        Severity::Warning,
        &[
            (
                "int n; float x = 2.5;\nn = x;",
                &["2: converting `float` to `int` may lose part of the value"],
            ),
            (
                "double d; float x;\nx = d;",
                &["2: converting `double` to `float` may lose part of the value"],
            ),
            ("char c = 300;", &["1: converting `int` to `char` may lose part of the value"]),
            (
                "int f(int a) { return a; }\nf(1.5);",
                &["2: converting `double` to `int` may lose part of the value"],
            ),
            (
                "float x = 0.1; int n = (int) x; char c = 'a' + 2; c = c + 1; c++; long l = n; \
                 x = n * 1.5; bool b = n;",
                &[],
            ),
            ("a = b\n- c", &["2: this line is a statement of its own"]),
        ],
    );
}
