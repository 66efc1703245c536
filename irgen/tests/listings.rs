//! Three-address code as input, and a student's listing marked against a program.

mod common;

use common::{in_language, listing, messages, optimised, output, program, read_listing};
use complab_irgen::{Agreement, Language, Pass, read_listing_for};
use complab_source::{Diagnostics, Severity};

#[test]
fn the_textbooks_notations_are_read() {
    let cases = [
        (
            "(1) i := 1\n(2) i := i+1\n(3) if i <= 9 goto (2)",
            "i = 1\nL1:\ni = i + 1\nif i <= 9 goto L1\n",
        ),
        (
            "100: if a < b goto 102\n101: goto 103\n102: t = 1",
            "if a < b goto L1\ngoto L2\nL1:\nt = 1\nL2:\n",
        ),
        ("t1 = minus c; t2 = inttofloat(60); x = i -1", "t1 = -c\nt2 = (float) 60\nx = i - 1\n"),
        (
            "t1 := addr(A) - 4\nt2 := addr(B)\nt3 := addr(B) + t1",
            "t1 = &A[-4]\nt2 = &B[0]\nt3 = &B[t1]\n",
        ),
        ("i = 1\nL1\nj = 1\nL2\ngoto L2", "i = 1\nL1:\nj = 1\nL2:\ngoto L2\n"),
        (
            "(1) a = 1\nif a < 2 goto (2)\nb = 1\n(2) c = 3",
            "a = 1\nif a < 2 goto L1\nb = 1\nL1:\nc = 3\n",
        ),
        (
            "label top\nif (a <> b) then goto top else goto out\nout:",
            "top:\nif a != b goto top\ngoto out\nout:\n",
        ),
        (
            "if false x goto L\nparam a\nparam b\nL: y ← call f",
            "ifFalse x goto L\nparam a\nparam b\nL:\ny = call f, 2\n",
        ),
    ];
    for (source, expected) in cases {
        assert_eq!(listing(&read_listing(source)), expected);
    }
}

#[test]
fn a_wrong_program_that_is_a_right_listing_names_the_flag() {
    let notes = |source| {
        let mut diagnostics = Diagnostics::default();
        complab_irgen::compile(source, Default::default(), &mut diagnostics);
        let helps = diagnostics.sorted().into_iter().filter_map(|found| found.help.clone());
        helps.filter(|help| help.contains("--lang tac")).count()
    };
    assert_eq!(notes("y = *q\nq = q + 4\n*p = y"), 1);
    assert_eq!(notes("y = *q + 1 + z\nq = q + 4"), 0);
}

#[test]
fn each_wrong_line_is_one_error() {
    let source = "L1: x = y +\ngoto L7\nx = a + b + c\nx = *p\nL1: \
         x = 1\nif a + b goto L1\nglobal int v[2]\nv = 1\nfunc f()";
    let expected = [
        "1: expected a name or a constant, found the end of the line",
        "2: no line has this label or number",
        "3: expected the end of the instruction, found `+`",
        "5: an earlier line has this number or label",
        "6: a jump can only compare",
        "8: `v` is an array, and cannot be assigned",
        "9: this function has no `end`",
    ];
    assert_eq!(messages(source, in_language(Language::Tac), Severity::Error), expected);
}

#[test]
fn awkward_names_and_constants_read_back() {
    let cases = [
        (r#"char s[] = "a;b#c//d"; printf("%s “x” \"y\" ’%c", s, ';');"#, "a;b#c//d “x” \"y\" ’;"),
        (
            "int end = 1, param = 2, call = 3, minus = 4, not = 0; end = minus - call; \
             if (not < end) print param;",
            "2\n",
        ),
        (
            "int x = 1; { float x = 2.5; print x; } int t1 = 4, L1 = 2; while (t1 > L1) t1--; \
             print x, t1;",
            "2.5\n1 2\n",
        ),
        (
            "long l = -2147483648; int i = l; print l - 1, i - 1, -0.0;",
            "-2147483649 2147483647 -0\n",
        ),
        ("int a = 2; print a ** 3, a ^ 3;", "8 1\n"),
        ("x := 7; y := x / 2; z := x div 2; if y > z then write(y, ' ', z)", "3.5 3"),
        ("double z = 1e308 * 10, n = z - z; if (n < 1) print 1; else print 2;", "2\n"),
        ("int g(int r[]) { return r[2]; } int m[2][3]; m[1][2] = 7; print g(m[1]);", "7\n"),
    ];
    for (source, expected) in cases {
        let plain = program(source);
        for text in [listing(&plain), listing(&optimised(&plain, Pass::EVERY))] {
            let read = read_listing(&text);
            assert_eq!((output(&read, "").as_str(), listing(&read)), (expected, text));
        }
    }
}

fn mark(source: &str, answer: &str) -> Agreement {
    let program = program(source);
    let mut diagnostics = Diagnostics::default();
    let read = read_listing_for(&program, answer, &mut diagnostics);
    program.compare_with(&read.unwrap_or_else(|| panic!("{:?}\n{answer}", diagnostics.sorted())))
}

#[test]
fn other_code_that_does_the_same_is_right() {
    let cases = [
        ("a = b * -c + b * -c", "t1 = minus c\nt2 = b * t1\na = t2 + t2"),
        ("x = a[i]", "t1 = 4 * i\nx = a[t1]"),
        ("while (i < n) i = i + 1;", "if i >= n goto done\ni = n\ndone:"),
        ("int m[2][3], i, j; m[i][j] = 1;", "t1 = i * 3\nt2 = t1 + j\nt3 = t2 * 4\nm[t3] = 1"),
        ("if a > b then x := a / b", "if a <= b goto 3\nx := a / b"),
        (
            "int f(int n) { return n + 1; } main() { int x; read x; print f(x); }",
            "read y\ny = y + 1\nprint y",
        ),
    ];
    for (source, answer) in cases {
        assert!(
            matches!(mark(source, answer), Agreement::Same(50..)),
            "{source}: {:?}",
            mark(source, answer)
        );
    }
}

#[test]
fn tables_are_read_as_courses_write_them() {
    let (choice, sum) = ("if (a < b) x = 1; else x = a;", "a = b * -c + b * -c");
    let store = "int v[10], i, y; i = 3; v[i] = y + 1;";
    let cases = [
        (
            choice,
            "100 (j<, a, b, 102)\n101 (j, _, _, 104)\n102 (:=, 1, _, x)\n\
             103 (j, -, -, 105)\n104 (:=, a, , x)",
        ),
        (choice, "（j>=，a，b，103）\n（=，1，_，x）\n（j，_，_，104）\n（=，a，_，x）"),
        (choice, "(j>=,a,b,3)\n(=,1,_,x)\n(j,_,_,4)\n(=,a,_,x)"),
        (choice, "(j>=,a,b,4)\n(=,1,_,x)\n(j,_,_,5)\n(=,a,_,x)"),
        (
            choice,
            "1. (<, a, b, t1)\n2. (jz, t1, _, L1)\n(=, 1, _, x)\ngoto L2\nL1: (=, a, _, x)\nL2:",
        ),
        (choice, "(0) < a b\n(1) ifFalse (0) (4)\n(2) = x 1\n(3) goto (5)\n(4) = x a"),
        (sum, "op,arg1,arg2,result\nminus,c,,t1\n*,b,t1,t2\n+,t2,t2,t3\n=,t3,,a"),
        (
            sum,
            "| # | Op | Arg 1 | Arg 2 | Result |\n|--|--|--|--|--|\n\
             | 0 | - | c | - | t1 |\n| 1 | \\* | b | t1 | t2 |\n| 2 | + | t2 | t2 | a |",
        ),
        (sum, "Result;Op;Arg1;Arg2;No\nt1;minus;c;;1\nt2;*;b;t1;2\na;+;t2;t2;3"),
        (sum, "op\targ1\targ2\tresult\tnote\n-\tc\t\tt1\tfirst\n*\tb\tt1\tt2\t\n+\tt2\tt2\ta\tsum"),
        (
            sum,
            "\"op\",\"arg1\",\"arg2\",\"result\"\n\"-\",\"c\",\"\",\"t1\"\n\
             \"*\",\"b\",\"t1\",\"t2\"\n\"+\",\"t2\",\"t2\",\"a\"",
        ),
        (
            sum,
            "| Result | Op | Arg 1 | Arg 2 |\n|--|--|--|--|\n\
             | t1 | - | c | |\n| t2 | \\* | b | t1 |\n| a | + | t2 | t2 |",
        ),
        (sum, "uminus\tc\t\tT1\n*\tb\tT1\tT2 // once is enough\n+\tT2\tT2\ta"),
        (sum, "Triples\n0 minus c\n1 * b (0)\n2 + (1) (1)\n3 = a (2)"),
        (sum, "(@, c, _)\n(*, b, (1))\n(+, (2), (2))\n(:=, (3), a)"),
        (
            sum,
            "Statement\n35 (0)\n36 (1)\n37 (2)\n38 (3)\n\n\
             op arg1 arg2\n(0) minus c\n(1) * b (0)\n(2) + (1) (1)\n(3) = a (2)",
        ),
        (store, "= 3 i\n* i 4 t1\n+ y 1 t2\n[]= t1 t2 v"),
        (store, "= 3 i\n* i 4 t1\n+ y 1 t2\n[]= t2 t1 v"),
        (store, "= 3 i\n* i 4 t1\n+ y 1 t2\n[]= v t1 t2"),
        (store, "(=, 3, _, i)\n(*, i, 4, t1)\n(+, y, 1, t2)\n([]=, t2, _, v[t1])"),
        (store, "(0) = i 3\n(1) * i 4\n(2) []= v (1)\n(3) + y 1\n(4) = (2) (3)"),
    ];
    for (source, answer) in cases {
        assert!(
            matches!(mark(source, answer), Agreement::Same(50..)),
            "{answer}: {:?}",
            mark(source, answer)
        );
        let spoilt = answer.replacen(['b', 'y'], "7", 1);
        assert!(matches!(mark(source, &spoilt), Agreement::Differ(..)), "{spoilt}");
    }
}

#[test]
fn a_wrong_row_of_a_table_is_one_error_at_that_row() {
    let cases = [
        ("(+, a, b, t1)\n(foo, t1, _, x)", "2: `foo` is not an operator of a quadruple"),
        ("(+, a, b, t1)\n\n(*, t1, _, x)", "3: as a quadruple, `*` cannot have 2 operands"),
        ("(0) + a b\n(1) = x (7)", "2: there is no triple (7)"),
        ("(+, a, b, t1)\n(j, _, _, L9)", "2: no line has this label or number"),
    ];
    for (table, expected) in cases {
        assert_eq!(messages(table, Default::default(), Severity::Error), [expected]);
    }
}

#[test]
fn a_wrong_answer_is_shown_where_it_differs() {
    let cases = [
        ("if (a < b) x = 1; else x = 2;", "x = 1\nif a <= b goto L\nx = 2\nL:", "x"),
        ("if (x == 1000) y = 1;", "if x != 1001 goto L\ny = 1\nL:", "y"),
        ("x = a + b", "a = a + b\nx = a", "a"),
        ("float x; int i; x = i / 2.0;", "x = i / 2", "x"),
        ("int v[4]; v[1] = 100;", "v[8] = 100", "v[4]"),
        ("print a", "print a\nprint a", "the output"),
        ("x = a + b", "x = a + q", "the run"),
        ("while (i < n) i = i + 1;", "L: if i < n goto L", "the run"),
    ];
    for (source, answer, place) in cases {
        let Agreement::Differ(_, differences) = mark(source, answer) else { panic!("{source}") };
        assert_eq!(differences[0].place, place, "{source}");
    }
}

#[test]
fn the_values_given_lead_to_the_difference_given() {
    let Agreement::Differ(values, differences) = mark("a = b - c - d", "t1 = c - d\na = b - t1")
    else {
        panic!()
    };
    let [b, c, d] = ["b = ", "c = ", "d = "].map(|name| {
        values.iter().find_map(|value| value.strip_prefix(name)).unwrap().parse::<i32>().unwrap()
    });
    assert_eq!(
        [&differences[0].expected, &differences[0].given],
        [&(b - c - d).to_string(), &(b - (c - d)).to_string()]
    );
}

#[test]
fn a_program_that_shows_nothing_or_always_fails_marks_nothing() {
    for source in ["a + b * c", "x = 1 / (a - a)"] {
        assert!(matches!(mark(source, "x = 1"), Agreement::Unknown(_)), "{source}");
    }
}
