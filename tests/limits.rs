//! Extreme inputs get an answer, or a refusal that names the flag to raise.

mod support;

use support::complab;

const DEPTH: usize = 20_000;

fn nested(open: &str, middle: &str, close: &str) -> String {
    [open.repeat(DEPTH), middle.into(), close.repeat(DEPTH)].concat()
}

#[test]
fn deep_programs_run() {
    let programs = [
        format!("print {};", nested("(", "7", ")")),
        format!("print {};", nested("- ", "7", "")),
        nested("{", "print 7;", "}"),
        nested("if (1) ", "print 7;", ""),
        nested("if (0) print 0; else ", "print 7;", ""),
        format!("int a = 0; print {}7;", "a + ".repeat(10 * DEPTH)),
        format!("program p; {}.", nested("begin ", "writeln(7)", " end")),
    ];
    for (program, options) in
        programs.iter().flat_map(|program| [(program, "--parser=ll1"), (program, "-O")])
    {
        assert_eq!(complab(&["run", "-", options], program).ok(), "7\n", "{}", &program[..30]);
    }
}

#[test]
fn deep_regexes_inputs_and_schemes_are_answered() {
    let regex =
        complab(&["regex", &nested("(", "a", ")*"), "--summary", "--format", "json"], "").json();
    assert_eq!(regex["minimal"]["state_count"], 1);
    let sum = complab(
        &["translate", "samples/schemes/calculator.txt", "-", "--summary"],
        nested("(", "6 * 7", ")"),
    )
    .ok();
    assert!(sum.contains("42"), "{sum}");
    let scheme = format!("S -> a {{ print({}) }}", nested("(", "6 * 7", ")"));
    assert_eq!(
        complab(&["translate", "-", "a", "--format", "json"], scheme).json()["output"],
        "42"
    );
    let chain: String = (0..DEPTH)
        .map(|n| format!("N{n} -> N{}\n", n + 1))
        .chain([format!("N{DEPTH} -> a")])
        .collect();
    assert_eq!(complab(&["grammar", "-", "--format", "json"], chain).json()["first"]["N0"][0], "a");
}

#[test]
fn fifty_of_many_errors_are_printed() {
    let answer = complab(&["compile", "-", "--format", "json"], "a = ;\n".repeat(DEPTH)).json();
    assert_eq!(answer["diagnostics"].as_array().unwrap().len(), 50);
    assert_eq!(answer["diagnostics_omitted"], DEPTH - 50);
}

#[test]
fn a_refusal_names_its_flag() {
    let many = "a ".repeat(60);
    let ring: String =
        (0..30).map(|n| format!("A{n} -> A{0} a | A{0} b | c\n", (n + 1) % 30)).collect();
    let cases: [(&[&str], &str, i32, &str); 9] = [
        (&["regex", "((a{1000}){1000}){1000}"], "", 2, "--max-states"),
        (&["regex", "[ab]*a[ab]{30}", "--max-states", "5000"], "", 2, "--max-states"),
        (
            &["table", "samples/grammars/expressions.txt", "--method", "clr", "--max-states", "20"],
            "",
            2,
            "--max-states",
        ),
        (&["parse", "-", &many, "--method", "descent"], "S -> a S b | a S c | a", 2, "--max-steps"),
        (&["transform", "-"], &ring, 2, "--max-size"),
        (&["compile", "-", "--max-input", "0"], "a = 1", 2, "--max-input"),
        (&["run", "-", "--max-steps", "1000"], "while (1) {}", 1, "--max-steps"),
        (
            &["run", "-"],
            "int f(int n) { return f(n) + 1; } int main() { return f(0); }",
            1,
            "--max-depth",
        ),
        (
            &["run", "-", "--format", "html", "--max-memory", "8"],
            "while (1) printf(\"%999d\", 1);",
            2,
            "--max-memory",
        ),
    ];
    for (arguments, input, code, flag) in cases {
        let finished = complab(arguments, input);
        assert!(
            finished.code == Some(code) && finished.err.contains(flag),
            "{arguments:?}: {}",
            finished.err
        );
    }
}

#[test]
fn a_binary_file_is_refused_by_each_reader() {
    for command in ["compile", "lex", "automaton", "grammar"] {
        let finished = complab(&[command, "-"], b"\x7fELF\x02\x01\x01\0\0\0\0\0\xff");
        assert!(finished.code == Some(2) && finished.err.contains("not a text file"), "{command}");
    }
}
