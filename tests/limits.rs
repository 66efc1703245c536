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
fn a_flat_chain_is_not_nesting() {
    let chain = |link: &str, last: &str| link.repeat(DEPTH) + last;
    for (program, value) in [
        (format!("int a = 3; print {};", chain("a * 2 - a + ", "7")), 3 * DEPTH + 7),
        (format!("int n = 0; if ({}) print n;", chain("n++ < 0 || ", "1")), DEPTH),
        (format!("int n = 0; print {} + 0;", chain("n++ < 5 && ", "1")), 0),
        (format!("int n = 0; if ({}) n = 0; print n;", chain("++n && !n || ", "!n")), DEPTH),
        (format!("int n = 0; {}; print n;", chain("n += 2, ", "n++")), 2 * DEPTH + 1),
        (format!("var a: integer; begin a := 1; write({}) end.", chain("a + ", "a")), DEPTH + 1),
    ] {
        let output = complab(&["run", "-", "--max-nesting", "12"], &program).ok();
        assert_eq!(output.trim(), value.to_string(), "{}", &program[..40]);
    }
}

#[test]
#[cfg_attr(windows, ignore = "a command line has at most 32,767 characters")]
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

/// Each of `line` for the numbers from 0, where `@` is the number and `$` the next.
fn chain(count: usize, line: &str) -> String {
    let numbered = |n: usize| line.replace('@', &n.to_string()).replace('$', &(n + 1).to_string());
    (0..count).map(numbered).collect()
}

#[test]
fn deep_declarations_and_macros_run() {
    let last = DEPTH - 1;
    let tops_and_values = [
        (format!("int {};", nested("(*", "f", ")()")), "7 + !!f".to_string()),
        (format!("int a = {};", nested("{", "7", "}")), "a".into()),
        (format!("struct {{ {} }} v = {{7}};", nested("struct {", "int x;", "};")), "v.x".into()),
        (
            format!(
                "struct {{ {} }} v = {{ {} }};",
                chain(DEPTH, "int m@;"),
                chain(DEPTH, ".m@=7,")
            ),
            format!("v.m{last}"),
        ),
        (format!("#define A0 7\n{}", chain(DEPTH, "#define A$ A@\n")), format!("A{DEPTH}")),
        (
            format!("#define F(x) x\n#define A0 F\n{}", chain(DEPTH, "#define A$ A@\n")),
            format!("A{DEPTH}(7)"),
        ),
    ];
    for (top, value) in tops_and_values {
        let program = format!("{top}\nint main() {{ printf(\"%d\", {value}); }}");
        assert_eq!(complab(&["run", "-"], program).ok(), "7", "{value}");
    }
}

#[test]
fn a_type_that_doubles_at_each_typedef_is_cut_short() {
    let types = chain(100, "typedef t@ (*t$)(t@, t@);\n");
    let program = format!("typedef int t0;\n{types}t100 p;\nint main() {{ }}");
    assert!(complab(&["compile", "-"], program).ok().len() < 1_000_000);
}

#[test]
fn deep_ebnf_is_answered() {
    for (grammar, first) in
        [(nested("(\"a\" ", "", ")"), 1), (nested("(\"a\" | ", "\"b\"", ")"), 2)]
    {
        let answer =
            complab(&["grammar", "-", "--format", "json"], format!("S ::= {grammar} \"c\"*"));
        assert_eq!(answer.json()["first"]["S"].as_array().unwrap().len(), first);
    }
}

#[test]
fn an_array_that_grows_by_one_keeps_its_values_and_knows_its_gaps() {
    let program = "#include <stdlib.h>
        int main() {
            int *v = calloc(1, sizeof(int));
            long sum = 0;
            for (int n = 1; n < 200000; n++) { v = realloc(v, (n + 1) * sizeof(int)); v[n] = n; }
            for (int n = 0; n < 200000; n++) sum += v[n];
            v = realloc(realloc(v, 8), 12);
            printf(\"%ld %d\", sum, v[1]);
            return v[2];
        }";
    let finished = complab(&["run", "-"], program);
    assert_eq!((finished.code, finished.out.trim()), (Some(1), "19999900000 1"));
    assert!(finished.err.contains("return v[2]"), "{}", finished.err);
}

#[test]
fn a_reader_refuses_brackets_that_would_take_all_memory() {
    let deepest =
        |open: &str, middle: &str| [&open.repeat(250_001), middle, &")".repeat(250_001)].concat();
    let cases: [(&[&str], String, i32); 3] = [
        (&["grammar", "-"], format!("S ::= {} \"c\"*", deepest("(", "\"b\"")), 2),
        (&["lex", "LICENSE", "--spec", "-"], format!("%%\n{} ECHO;\n", deepest("(", "a")), 2),
        (&["compile", "-", "--lang", "tac"], format!("global int {}\n", deepest("(*", "p")), 1),
    ];
    for (arguments, input, code) in cases {
        let finished = complab(arguments, input);
        assert!(
            finished.code == Some(code) && finished.err.contains("brackets"),
            "{}",
            finished.err
        );
    }
}

#[test]
fn a_huge_jflap_file_is_refused() {
    let file = format!("<structure><type>fa</type>{}</structure>", "<a/>".repeat(5_000_000));
    let finished = complab(&["automaton", "-"], file);
    assert!(finished.code == Some(2) && finished.err.contains("limit"), "{}", finished.err);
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
    let procedures = chain(20, "procedure p@; var v@;");
    let far_links = format!("{procedures} v0 := 1; {}.", "v0 := 1;".repeat(19));
    let deep_condition = format!("#if {}\n#endif", nested("(", "1", ")"));
    let deep_arguments = format!("#define F(x) x\n{}A0", chain(60, "#define A@ F(A$)\n"));
    let cases: [(&[&str], &str, i32, &str); 13] = [
        (&["compile", "-", "--max-nesting", "50"], &deep_condition, 2, "--max-nesting"),
        (&["compile", "-", "--max-nesting", "50"], &deep_arguments, 2, "--max-nesting"),
        (&["compile", "-", "--max-nesting", "50"], &nested("{", "", "}"), 2, "--max-nesting"),
        (&["compile", "-", "--max-expansion", "170"], &far_links, 2, "--max-expansion"),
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

#[test]
fn a_file_that_two_threads_read_and_scan_is_whole() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("long.txt");
    std::fs::write(&path, format!("long sum = 0;\n{}print sum;", chain(300_000, "sum += $;\n")))
        .unwrap();
    assert!(path.metadata().unwrap().len() > 4 << 20);
    assert_eq!(complab(&["run", path.to_str().unwrap()], "").ok(), "45000150000\n");
}

#[test]
#[cfg_attr(windows, ignore = "a command line has at most 32,767 characters")]
fn a_lazy_dfa_that_needs_a_state_for_each_character_is_stopped() {
    let mut rng = fastrand::Rng::with_seed(1);
    let word: String = (0..100_000).map(|_| rng.char('a'..='b')).collect();
    let finished = complab(&["regex", "[ab]*a([ab]{100}){100}", "--test", &word], "");
    let is_named = finished.err.contains("building states as the input needs them");
    assert!(finished.code == Some(2) && is_named, "{}", finished.err);
}

#[test]
fn a_long_file_is_counted_as_the_same_text_from_a_pipe() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("long.c");
    let lines = "total = count * 2; /* é\n */\n".repeat(150_000);
    for text in [lines.clone(), format!("```\n{lines}```"), format!("\u{feff}{lines}@")] {
        std::fs::write(&path, &text).unwrap();
        let [from_file, from_pipe] = [(path.to_str().unwrap(), ""), ("-", &text[..])]
            .map(|(name, input)| complab(&["lex", name, "--count"], input));
        assert!(from_file.out.contains("900000"), "{}", from_file.out);
        assert_eq!((from_file.out, from_file.code), (from_pipe.out, from_pipe.code));
        assert_eq!(from_file.err.contains("long.c:300001:1"), text.ends_with('@'));
    }
}

#[test]
fn the_optimisers_steps_say_when_they_leave_out_their_sets() {
    let statements = |count| "if (a > b) a = a * 2 + 1; else b = 3 + 4 + a;\n".repeat(count);
    for (count, is_cut) in [(5, false), (600, true)] {
        let program = format!("int f(int a, int b) {{ {} return a; }}", statements(count));
        let shown = complab(&["compile", "-", "-O", "--steps", "--emit", "tac"], &program);
        assert_eq!(shown.err.contains("shown without their sets"), is_cut);
        assert!(shown.out.contains("Reaching definitions"));
        let code = complab(&["compile", "-", "-O", "--emit", "tac"], &program).ok();
        assert!(shown.out.ends_with(&code));
    }
}

#[test]
fn backpatching_goes_up_a_long_chain_as_it_goes_up_a_short_one() {
    let program = format!("if (a < 0{}) a = 1;", " || a < b && b < c".repeat(DEPTH / 10));
    let arguments = ["compile", "-", "--emit=backpatch", "--max-nesting=12", "--format=json"];
    let working = &complab(&arguments, program).json()["backpatch"];
    // The first `||` has the code 100 to 105, and each later one has four more instructions.
    let calls = working["calls"].as_array().unwrap();
    assert_eq!(calls[1], serde_json::json!({"list": [101], "target": 102}));
    assert_eq!(calls[3], serde_json::json!({"list": [103, 105], "target": 106}));
    let nodes = working["routines"][0]["nodes"].as_array().unwrap();
    let first = nodes.iter().find(|node| node["symbol"] == "a < 0").unwrap();
    // Above it are P, S, a B for each `||`, and its own B.
    assert_eq!(first["depth"], DEPTH / 10 + 3);
}

#[test]
fn an_ll1_table_that_grows_with_the_square_of_its_grammar_is_refused() {
    let rules = (0..11_000).map(|n| format!("N{n} -> N{} | a{n}\n", n + 1));
    let grammar: String = rules.chain(["N11000 -> z".into()]).collect();
    for words in [&["grammar", "-"][..], &["table", "-", "--method=ll1"], &["parse", "-", "z"]] {
        let refused = complab(words, &grammar);
        assert_eq!(refused.code, Some(2));
        assert!(refused.err.contains("LL(1) table") && refused.err.contains("--max-states"));
    }
}

#[test]
fn the_descriptors_of_a_long_block_grow_with_its_length() {
    let size = |terms| {
        let statement = format!("x = {}c;", "a * b + ".repeat(terms));
        complab(&["compile", "-", "--emit=asm", "--steps", "--format=json"], &statement).ok().len()
    };
    assert!(size(1000) < 12 * size(100));
}

#[test]
fn the_working_of_an_allocator_counts_against_the_limit_on_work() {
    let statement = format!("x = {}c;", "a * b + ".repeat(300));
    for method in ["--allocate=descriptors", "--allocate=colouring"] {
        let words = ["compile", "-", "--emit=asm", method, "--max-work=1000000", "--steps"];
        assert!(complab(&words[..5], &statement).ok().contains("ST x"));
        let refused = complab(&words, &statement);
        assert!(refused.code == Some(2) && refused.err.contains("--max-work"), "{}", refused.err);
    }
}
