//! Each lab gives the sheet's answers, and so does the general command that it names.

mod support;

use serde_json::{Value, json};
use std::path::Path;
use std::process::Command;
use support::{complab, finish};

const INVALID: &str = "Invalid Input or Undefined";

fn lab(number: u32, input: &str) -> Value {
    let finished = complab(&["lab", &number.to_string(), "-", "--format", "json"], input);
    assert_eq!(finished.code, Some(0), "lab {number}: {}", finished.err);
    finished.json()
}

fn each(list: &Value, key: &str) -> Value {
    list.as_array().unwrap().iter().map(|item| item[key].clone()).collect()
}

fn assert_classes(number: u32, expected: &[(&str, &str)]) {
    let (words, classes): (Vec<&str>, Vec<&str>) = expected.iter().copied().unzip();
    let tokens = &lab(number, &words.join(" "))["tokens"];
    assert_eq!((each(tokens, "text"), each(tokens, "class")), (json!(words), json!(classes)));
}

fn results(number: u32, input: &str, key: &str) -> Value {
    each(&lab(number, input)["results"], key)
}

#[test]
fn labs_4_to_6_class_words() {
    let (short, long) = ("ShortInt Number", "LongInt Number");
    assert_classes(
        4,
        &[
            ("Kilo9", "Integer variable"),
            ("hours", INVALID),
            ("9999", short),
            ("10000", long),
            ("0", INVALID),
        ],
    );
    let (float, double) = ("Float Number", "Double Number");
    assert_classes(
        5,
        &[
            ("hours", "Float variable"),
            ("0.50", float),
            ("10.125", double),
            ("1.2", INVALID),
            ("0x50", INVALID),
        ],
    );
    let (character, binary) = ("Character variable", "Binary variable");
    assert_classes(
        6,
        &[
            ("ch_7", character),
            ("bn_b", binary),
            ("010", "Binary Number"),
            ("0", INVALID),
            ("10", INVALID),
        ],
    );
}

#[test]
fn labs_7_and_8_class_tokens() {
    let classes = each(&lab(7, "while(n<=1e3)/* on */n+='a'; // 9z\n9z")["tokens"], "class");
    let [name, operator, constant, mark] = ["Identifier", "Operator", "Constant", "Punctuation"];
    assert_eq!(
        classes,
        json!([
            "Keyword", mark, name, operator, constant, mark, name, operator, constant, mark,
            INVALID
        ])
    );
    assert_classes(
        8,
        &[
            ("646.45", "Float"),
            ("do", "Keyword"),
            ("554", "Integer"),
            ("abc", name),
            ("+", "Arithmetic Operator"),
        ],
    );
}

#[test]
fn a_bad_line_gets_its_reason_and_the_others_still_run() {
    assert_eq!(
        results(9, "read book\nwe read book\nI fly\nI run", "accepted"),
        json!([false, true, false, true])
    );
    assert_eq!(
        results(12, "2+3*5\n2+*3*5\n(n1 – 4)×2\n1.5\n7up", "accepted"),
        json!([true, false, true, false, false])
    );
    assert_eq!(
        results(15, "id*+id\nid+id*id$", "reason"),
        json!(["column 4: expected `(` or `id`, found `+`", null])
    );
}

#[test]
fn lab_10_shifts_and_reduces() {
    let steps = &lab(10, "id*id")["results"][0]["parse"]["steps"];
    let reduce = |production| format!("reduce {production}");
    let expected = json!([
        "shift",
        reduce("F → id"),
        reduce("T → F"),
        "shift",
        "shift",
        reduce("F → id"),
        reduce("T → T * F"),
        reduce("E → T"),
        "accept"
    ]);
    assert_eq!(each(steps, "action"), expected);
}

#[test]
fn lab_10_tells_its_own_grammar_from_the_inputs() {
    for grammar in [
        "S -> id = E\nE -> id",
        "2\nS=id=E\nE=id",
        "My grammar\n1. S -> id = E\n// the right side\n2. E -> id\nend\n\nInputs:",
        "<s> ::= id = <e>\n<e> ::= id",
    ] {
        assert_eq!(
            results(10, &format!("{grammar}\nX = y\nx y"), "accepted"),
            json!([true, false]),
            "{grammar}"
        );
    }
    assert_eq!(
        each(&lab(10, "S -> a S | b")["diagnostics"], "message"),
        json!(["`<stdin>` has no input to run"])
    );
}

#[test]
fn labs_11_16_and_17_translate() {
    assert_eq!(results(11, "a+b*c\na-b-c", "output"), json!(["(+ a (* b c))", "(- (- a b) c)"]));
    let postfix = results(16, "( A – B ) * ( D/E)\na+\n{[a+b]*c}^2^n", "output");
    assert_eq!(postfix, json!(["A B - D E / *", null, "a b + c * 2 n ^ ^"]));
    let conditional = results(17, "if a then if c-d then a+c else a*c else a+b", "output");
    assert_eq!(conditional, json!(["a c d - a c + a c * ? a b + ?"]));
}

#[test]
fn labs_13_and_14_analyse_a_grammar() {
    let grammar = "S->Xb\nX->c|@";
    let sets = lab(13, grammar);
    assert_eq!(
        (&sets["first"]["X"], &sets["follow"]),
        (&json!(["c", "ε"]), &json!({"S": ["$"], "X": ["b"]}))
    );
    assert_eq!(
        lab(14, grammar)["table"],
        json!({"S": {"b": [1], "c": [1]}, "X": {"b": [3], "c": [2]}})
    );
}

fn run_in(folder: &Path, arguments: &[&str]) -> Value {
    let mut command = Command::new(env!("CARGO_BIN_EXE_complab"));
    serde_json::from_str(
        &finish(command.args(arguments).args(["--format", "json"]).current_dir(folder), b"").ok(),
    )
    .unwrap()
}

#[test]
fn the_general_command_gives_what_the_lab_gives() {
    let folder = tempfile::tempdir().unwrap();
    let run = |arguments: &[&str]| run_in(folder.path(), arguments);
    assert_eq!(each(&run(&["lab"])["labs"], "number"), json!(Vec::from_iter(4..=17)));
    for number in 4..=17 {
        let name = number.to_string();
        let sample = run(&["lab", &name]);
        assert_eq!(sample["diagnostics"], json!([]), "lab {number}");
        run(&["lab", &name, "--export", &format!("lab{number}")]);
        // Every second part stands in quotes.
        let parts: Vec<&str> = sample["same_as"].as_str().unwrap().split('\'').collect();
        let words = parts.iter().enumerate().flat_map(|(at, &part)| {
            if at % 2 == 1 { vec![part] } else { part.split_whitespace().collect() }
        });
        let general = run(&words.skip(1).collect::<Vec<_>>());
        let Some(input) = parts.get(1) else {
            for (key, value) in general.as_object().unwrap() {
                assert_eq!(&sample[key], value, "lab {number}: {key}");
            }
            continue;
        };
        let result = &complab(&["lab", &name, "-", "--steps", "--format", "json"], input).json()["results"]
            [0];
        assert_eq!(result["accepted"], true, "lab {number}");
        match number {
            11 => assert_eq!(
                result["attributes"]["tree"],
                *general["attributes"].get("tree").unwrap()
            ),
            16 | 17 => assert_eq!(result["output"], general["output"].as_str().unwrap().trim()),
            _ => assert_eq!(result["parse"]["tree"], *general.get("tree").unwrap(), "lab {number}"),
        }
    }
}

#[test]
fn an_export_overwrites_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let own = folder.path().join("input.txt");
    std::fs::write(&own, "mine").unwrap();
    assert_eq!(
        complab(&["lab", "5", "--export", folder.path().to_str().unwrap()], "").code,
        Some(2)
    );
    assert_eq!(std::fs::read_to_string(own).unwrap(), "mine");
    assert_eq!(complab(&["lab", "3"], "").code, Some(2));
}
