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
            ("x = 2 + * 3", &["1: expected an expression, found `*`"]),
            (
                "a = (1 + 2\nb = 3\nc = * 2",
                &["1: expected `)`, found `b`", "3: expected an expression, found `*`"],
            ),
            ("a = 1 + 2);", &["1: expected an operator or `;`, found `)`"]),
            ("if a > b { x = 1; }", &["1: expected `(`, found `a`"]),
            ("if (a) ; x = 1; else x = 2;", &["1: expected a statement, found `else`"]),
            ("for (i = 0, i < 3, i++) x = 1;", &["1: expected an operator or `;`, found `)`"]),
            ("int = 3;\nint y;", &["1: expected a name, found `=`"]),
            ("int a b;\na = b;", &["1: expected `;`, `(`, `,`, `=` or `[`, found `b`"]),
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
fn a_feature_outside_the_language_is_one_error() {
    let pointers: &[&str] = &["1: pointers are outside the language"];
    let structs: &[&str] = &["1: structs, classes, unions and enums are outside the language"];
    check(
        Severity::Error,
        &[
            (
                "void swap(int *a, int *b) {\n  int t = *a;\n  *a = *b;\n  *b = t;\n}\nint x, \
                 y;\nswap(&x, &y);",
                pointers,
            ),
            ("int x = 1, *p = &x, **q = NULL;\nif (p) *p = *p + 1;", pointers),
            ("int x; int y = &x;", pointers),
            ("char *s = \"hi\";\nputs(s);", pointers),
            (
                "struct p { int x; };\nint main() {\n  struct p a = {1};\n  a.x = 2;\n  \
                 return a.x;\n}",
                structs,
            ),
            (
                "typedef struct { int x; } Point;\nPoint p;\nint main() { p.x = 1; return 0; }",
                structs,
            ),
            ("enum colour { RED, GREEN };\nint c = GREEN;", structs),
            (
                "int main() { int i = 0; top: i++;\n if (i < 3) goto top;\n goto top; }",
                &["2: `goto` is outside the language"],
            ),
            (
                "#include <iostream>\nusing namespace std;\nint main() {\n  int n;\n  \
                 cin >> n;\n  cout << n\n    << endl;\n  std::cout << m;\n}",
                &["5: C++ streams are outside the language"],
            ),
            ("unsigned x = 1;\nunsigned int y = x;", &["1: `unsigned` is outside the language"]),
            (
                "int v[3];\nint n = sizeof(v) / sizeof(v[0]);",
                &["2: `sizeof` is outside the language"],
            ),
            (
                "#define SQ(x) x * x\nint y = SQ(2);",
                &["1: macros with parameters are outside the language"],
            ),
            ("int main(int argc, char *argv[]) { return 0; }", &[]),
            (
                "int *p;\nint y = z;",
                &["1: pointers are outside the language", "2: `z` is not declared"],
            ),
        ],
    );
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
            ("int f(int v[]) { return 1; }\nfloat w[2];\nf(w);", &["3: `f` takes `int[]` here"]),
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
                "int n = 2;\nint v[n];\nv[0] = 1;",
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
                &["2: converting `float` to `int` may lose part of the value"],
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
