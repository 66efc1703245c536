//! `complab check`, from the files to the verdict and the exit code.

mod support;

use serde_json::{Value, json};
use support::complab;

const EXPRESSIONS: &str = "samples/grammars/expressions.txt";
const STATEMENT: &str = "samples/answers/tac-problem.txt";

fn check(arguments: &[&str], answer: &str) -> (Option<i32>, Value) {
    let finished = complab(&[&["check"], arguments, &["-", "--format", "json"]].concat(), answer);
    (finished.code, finished.json())
}

fn sample(name: &str) -> String {
    std::fs::read_to_string(format!("{}/samples/answers/{name}", env!("CARGO_MANIFEST_DIR")))
        .unwrap()
}

/// The places of the mistakes, of an answer that must have been marked.
#[track_caller]
fn places(arguments: &[&str], answer: &str) -> Vec<String> {
    let (code, marking) = check(arguments, answer);
    let mistakes = marking["mistakes"]
        .as_array()
        .unwrap_or_else(|| panic!("{arguments:?}: {marking}\n{answer}"));
    assert_eq!(
        (code, &marking["correct"]),
        (Some(i32::from(!mistakes.is_empty())), &json!(mistakes.is_empty()))
    );
    mistakes.iter().map(|mistake| mistake["place"].as_str().unwrap().into()).collect()
}

#[test]
fn the_tool_s_own_output_is_marked_right() {
    for name in [
        "predictive.txt",
        "assignments.txt",
        "dangling-else.txt",
        "indirect.txt",
        "operators.txt",
        "calculator.y",
    ] {
        let problem = format!("samples/grammars/{name}");
        for format in ["text", "markdown"] {
            let own = |arguments: &[&str]| {
                complab(&[arguments, &[&problem, "--format", format]].concat(), "").ok()
            };
            let (code, sets) = check(&["sets", &problem], &own(&["grammar"]));
            assert_eq!(
                (code, &sets["left_out"]),
                (Some(0), &json!([])),
                "{name} as {format}: {sets}"
            );
            assert_eq!(
                places(&["ll1", &problem], &own(&["table", "--method", "ll1", "--recover"])),
                [""; 0]
            );
            for method in ["lr0", "slr", "lalr", "clr"] {
                let table = own(&["table", "--method", method]);
                assert_eq!(
                    places(&["lr", "--method", method, &problem], &table),
                    [""; 0],
                    "{name} as {format}"
                );
            }
        }
        assert_eq!(
            places(&["grammar", &problem], &complab(&["transform", &problem], "").ok()),
            [""; 0]
        );
    }
    assert_eq!(
        places(&["tac", STATEMENT], &complab(&["compile", STATEMENT, "--emit", "tac"], "").ok()),
        [""; 0]
    );
}

#[test]
fn the_slips_in_the_samples_are_found() {
    assert_eq!(
        places(&["sets", "samples/grammars/predictive.txt"], &sample("sets.txt")),
        ["FOLLOW(T)", "FOLLOW(F)"]
    );
    assert_eq!(
        places(&["ll1", "samples/grammars/palindromes.txt"], &sample("ll1.txt")),
        ["M[S, 0]"]
    );
    assert_eq!(
        places(&["lr", "--method", "slr", "samples/grammars/assignments.txt"], &sample("slr.md")),
        ["ACTION[4, =]"]
    );
    assert_eq!(places(&["grammar", EXPRESSIONS], &sample("grammar.txt")), ["id * id * id"]);
    assert_eq!(places(&["tac", STATEMENT], &sample("tac.txt")), ["x"]);
}

#[test]
fn without_a_method_the_nearest_table_is_taken() {
    let (code, marking) = check(&["lr", "samples/grammars/assignments.txt"], &sample("slr.md"));
    assert_eq!((code, &marking["method"]), (Some(0), &json!("lalr")));
}

#[test]
fn a_grammar_is_compared_up_to_a_length_and_its_forms_are_named() {
    let (code, marking) = check(&["grammar", "--length", "3", EXPRESSIONS], &sample("grammar.txt"));
    assert_eq!((code, &marking["same_up_to"]), (Some(0), &json!(3)));
    assert_eq!(
        marking["forms"],
        json!({"no_left_recursion": true, "factored": true, "ll1": true, "cnf": false})
    );
    let (_, marking) = check(&["grammar", EXPRESSIONS], "F->(E)|id\nE->E+T|T\nT->T*F|F");
    assert!(
        marking["mistakes"][0]["reason"].as_str().unwrap().contains("Your start symbol is F"),
        "{marking}"
    );
}

#[test]
fn code_is_right_with_any_temporaries() {
    assert_eq!(places(&["tac", STATEMENT], "(1) u := c × b;\n(2) x := u + a;"), [""; 0]);
}

#[test]
fn an_unreadable_answer_is_neither_right_nor_wrong() {
    for (kind, problem, answer, line) in [
        ("sets", EXPRESSIONS, "\nFOLLOW E $ + )", json!(2)),
        ("ll1", EXPRESSIONS, "\nM[Z, id] = F -> id", json!(2)),
        ("lr", EXPRESSIONS, "State,id,$\n", json!(null)),
        ("grammar", EXPRESSIONS, "E -> T\nT id id\nT -> id", json!(2)),
        ("tac", STATEMENT, "t1 = b * c\nx = a +", json!(2)),
        ("tac", STATEMENT, "\n", json!(null)),
    ] {
        let (code, marking) = check(&[kind, problem], answer);
        assert_eq!(
            (code, marking.get("correct"), &marking["diagnostics"][0]["line"]),
            (Some(2), None, &line),
            "{answer}"
        );
    }
}

#[test]
fn each_table_that_compile_prints_is_a_right_answer() {
    let folder = tempfile::tempdir().unwrap();
    let answer = folder.path().join("answer.txt");
    for sample in ["sample.txt", "programs/list.c", "programs/sort.c", "programs/nested.pas"] {
        let problem = format!("samples/{sample}");
        for table in ["quads", "triples", "indirect-triples"] {
            let styles: [&[&str]; 2] =
                [&[], &["--jumps", "both", "--number", "100", "--format", "md"]];
            for style in styles {
                let arguments = [&["compile", &problem, "--emit", table], style].concat();
                std::fs::write(&answer, support::complab(&arguments, "").ok()).unwrap();
                support::complab(&["check", "tac", &problem, answer.to_str().unwrap()], "").ok();
            }
        }
    }
}
