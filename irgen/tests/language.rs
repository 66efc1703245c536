//! One-line programs with their output, and the textbook's code for its own examples.

mod common;

use common::{PARSERS, listing, output, program, program_with, with_parser};
use complab_irgen::{Notation, Options, compile};
use complab_source::Diagnostics;

#[track_caller]
fn prints(cases: &[(&str, &str)], input: &str) {
    let mut wrong = Vec::new();
    for (source, expected) in cases {
        let printed =
            PARSERS.map(|parser| output(&program_with(source, with_parser(parser)), input));
        if printed.iter().any(|printed| printed.trim_end() != *expected) {
            wrong.push(format!("{source:?}: {printed:?}"));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn expressions() {
    prints(
        &[
            ("print 2 ↑ 3 ** 2, -2 ** 2, 2 ** -1, 2.0 ** -1, 2 ^ 10", "512 -4 0 0.5 1024"),
            ("int a = 6; print a ^ 3, a ** 2", "5 36"),
            (
                "print 7 / 2, 7 / 2.0, -7 % 3, 1 / 3.0, 0.1 + 0.2, 1e20",
                "3 3.5 -1 0.333333333333333 0.3 1e+20",
            ),
            ("x := 2; x ← x × 3 – 1; print x ≤ 5, x", "1 5"),
            (
                "int m = -2147483647 - 1; print m / -1, m % -1, -m, m - 1",
                "-2147483648 0 -2147483648 2147483647",
            ),
            (
                "long l = 1; print l << 40, (short) 70000, (int) (char) 200, (bool) 7, 010, \
                 0x10, 0b11",
                "1099511627776 4464 -56 1 8 16 3",
            ),
            (
                "int n = 16777217; float f = n; double d; printf(\"%.1f %.1f %.1f\", f, n * 1.0, \
                 (float) n * 1.0);",
                "16777216.0 16777217.0 16777216.0",
            ),
            ("int a, b; a = b = 3; a += b *= 2; print a, b, a++, --b", "9 6 9 5"),
            ("print(1, 2); print; print 'a', \"b\", 1 < 2 ? \"yes\" : \"no\"", "1 2\n\na b yes"),
        ],
        "",
    );
}

#[test]
fn declarations_and_functions() {
    prints(
        &[
            (
                "int m[][2] = {1, 2, {3}, 5}; print m[0][1], m[1][0], m[1][1], m[2][0], m[2][1]",
                "2 3 0 5 0",
            ),
            (
                "main() { int v[20] = {7}; char s[9] = \"hi\"; s[2] = '!'; print v[0], v[19], s; }",
                "7 0 hi!",
            ),
            (
                "char w[2][4] = {\"ab\", \"cde\"}; printf(\"%s|%-4s|%.2s\", w[0], w[1], w[1]); \
                 puts(\"\");",
                "ab|cde |cd",
            ),
            (
                "int sum(int r[], int n) { return n ? r[n - 1] + sum(r, n - 1) : 0; \
                 } int m[2][2] = {1, 2, 3, 4}; print sum(m[1], 2)",
                "7",
            ),
            ("main() { print twice(4); } twice(n) { return 2 * n; }", "8"),
            ("int f(); int main(void) { print f(2); } int f(int a) { return a; }", "2"),
            ("print 1; int main() { print 2; } print 3", "1\n3\n2"),
            (
                "const int n = 2;\n#define M (n + 1)\n#define NEG -1\nint v[M * 2]; \
                 v[5] = NEG; print v[5]",
                "-1",
            ),
            ("int print = 2, read = 3; print = print + read; printf(\"%d\", print);", "5"),
            (
                "int x = 1; int f() { int y = x; int x = 2; { int x = 3; y += x; \
                 } return x + y; } print f(), x",
                "6 1",
            ),
            ("a[2] = 5; m[1][2] = a[2] + 1; print m[1][2]", "6"),
        ],
        "",
    );
}

#[test]
fn a_file_without_semicolons() {
    prints(
        &[
            ("x = 1\nif (x > 0)\n  y = 2\nelse\n  y = 3\nprint y", "2"),
            ("x = 1 +\n 2\n * 3\nprint x", "7"),
            ("int f(int a)\n{\n  return a + 1\n}\nint i\ni = f(1)\nprint i", "2"),
            ("s = 0\nfor (i = 0;\n i < 3;\n i++) { s += i }\ndo s++\nwhile (s < 5)\nprint s", "5"),
            ("if (0) print 1 else print 2", "2"),
        ],
        "",
    );
}

#[test]
fn input() {
    prints(
        &[
            ("read a, b; print a / 2, b / 2", "3 1.25"),
            (
                "int v[2]; float f; char c, s[8]; read v[1]; read(f, c, s); print v[1], f, c, s",
                "7 2.5 x yz",
            ),
            (
                "int n; double d; char s[8]; print scanf(\"%d%lf %s\", &n, &d, s), n, d, s, \
                 scanf(\"%d\", &n)",
                "3 7 2.5 xyz -1",
            ),
            ("int a, b; read a, b;", "<the input has `2.5` where a whole number is needed>"),
        ],
        "7 2.5 xyz\n",
    );
}

#[test]
fn run_time_errors() {
    prints(
        &[
            ("print 1; print 1 / 0", "1\n<division by zero>"),
            ("x = 0.0; print 1 / x", "<division by zero>"),
            ("int m[2][3], j = 3; m[0][j] = 1;", "<index 3 is out of range>"),
            ("int v[3], i = 1073741824; print v[i]", "<index 1073741824 is out of range for `v`>"),
            ("char s[3]; int i = -1; s[i] = 0;", "<index -1 is out of range for `s`>"),
            ("main() { int x; print x + 1; }", "<`x` is read before it has a value>"),
            (
                "main() { int v[2]; v[0] = 1; print v[1]; }",
                "<`v[1]` is read before it has a value>",
            ),
            ("y = x", "<`x` is read before it has a value>"),
            ("int f() { } f(); print f()", "<`f` ended without returning a value>"),
            ("int f(); print f()", "<`f` is called, but the program does not define it>"),
            ("int f() { return f(); } f()", "<calls are nested more than 5000 deep>"),
            ("int v[500000000];", "<the program's data passes the limit of 1024 MiB>"),
        ],
        "",
    );
}

#[test]
fn the_textbooks_jumping_code() {
    let code = listing(&program("if (x < 100 || x > 200 && x != y) x = 0;"));
    assert_eq!(
        code,
        "if x < 100 goto L1\nif x <= 200 goto L2\nif x == y goto L2\nL1:\nx = 0\nL2:\n"
    );
}

#[test]
fn the_textbooks_array_reference() {
    let code = listing(&program("int a[2][3], c, i, j; c = c + a[i][j];"));
    assert!(
        code.ends_with("t1 = i * 12\nt2 = j * 4\nt3 = t1 + t2\nt4 = a[t3]\nt5 = c + t4\nc = t5\n"),
        "{code}"
    );
}

#[test]
fn the_textbooks_conversion() {
    let mut options = Options::default();
    options.implicit_types = true;
    let code = listing(&program_with("position = start + rate * 60", options));
    assert_eq!(code, "t1 = (float) 60\nt2 = rate * t1\nt3 = start + t2\nposition = t3\n");
}

#[test]
fn triples_refer_to_triples() {
    let show = |t: complab_irgen::Triple| {
        [Some(t.op), t.arg1, t.arg2].into_iter().flatten().collect::<Vec<_>>().join(" ")
    };
    let triples: Vec<String> = program("while (i < n) x[i] = b * -c").triples().map(show).collect();
    assert_eq!(
        triples,
        [
            ">= i n",
            "if (0) (8)",
            "* i 4",
            "uminus c",
            "* b (3)",
            "[]= x (2)",
            "= (5) (4)",
            "goto (0)"
        ]
    );
}

#[test]
fn postfix_shows_control_flow_as_jumps() {
    let compilation = compile(
        "while (a) if (b) break; else L1 = f(a, 2);",
        with_parser(PARSERS[0]),
        &mut Diagnostics::default(),
    );
    let lines =
        |notation| compilation.tree().unwrap().lines(notation).collect::<Vec<_>>().join("; ");
    assert_eq!(
        lines(Notation::Postfix),
        "L2:; a L3 jz; b L4 jz; L3 jump; L5 jump; L4:; L1 f a 2 call/2 =; L5:; L2 jump; L3:"
    );
    assert!(lines(Notation::Prefix).contains("= L1 call/2 f a 2"));
}

#[test]
fn depth_and_length_need_no_stack() {
    let n = 20_000;
    let sources = [
        format!("x = {}1{}; print x", "(".repeat(n), ")".repeat(n)),
        format!("x = {}1; print x", "- ".repeat(n)),
        format!("x = 1{}; print x", " * 1".repeat(n)),
        format!("{}print 1;{}", "if (1) {".repeat(n), "}".repeat(n)),
        format!("x = 1; {}print x", "if (x == 0) x = 2; else ".repeat(n)),
        format!("x = 1; print {}x", "x && ".repeat(n)),
    ];
    for (source, parser) in sources.iter().flat_map(|source| PARSERS.map(|parser| (source, parser)))
    {
        let compilation = compile(source, with_parser(parser), &mut Diagnostics::default());
        assert_eq!(output(compilation.program().unwrap(), ""), "1\n");
        assert!(
            compilation.tree().unwrap().lines(Notation::Prefix).count() > 0
                && compilation.tree().unwrap().nodes().count() > 3
        );
    }
}
