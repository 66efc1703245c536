//! What scripts rely on: exit codes, JSON, and the care taken with files.

mod support;

use serde_json::json;
use std::fs;
use support::{EVERY_COMMAND, complab};

#[test]
fn each_command_gives_one_json_object_with_the_schema() {
    for command in EVERY_COMMAND {
        let answer = complab(&[command, &["--format", "json"][..]].concat(), "").json();
        assert_eq!(answer["schema"], 1, "{command:?}");
        assert!(answer["diagnostics"].is_array(), "{command:?}");
    }
}

#[test]
fn the_textbook_assignment_gives_the_textbook_code() {
    let answer = complab(&["compile", "-", "--format", "json"], "a = b * -c + b * -c").json();
    assert_eq!(answer["postfix"], json!(["a b c uminus * b c uminus * + ="]));
    assert_eq!(
        answer["tac"],
        json!(["t1 = -c", "t2 = b * t1", "t3 = -c", "t4 = b * t3", "t5 = t2 + t4", "a = t5"])
    );
    assert_eq!(
        answer["quadruples"][0],
        json!({"op": "uminus", "arg1": "c", "arg2": null, "result": "t1"})
    );
    assert_eq!(answer["triples"][5], json!({"op": "=", "arg1": "a", "arg2": "(4)"}));
}

#[test]
fn exit_codes_tell_an_answer_from_a_refusal_from_a_failure() {
    let grammar = "samples/grammars/expressions.txt";
    let cases: [(&[&str], &str, i32); 8] = [
        (&["table", grammar, "--method", "ll1"], "", 0),
        (&["compile", "-"], "a = ;", 1),
        (&["run", "-"], "int a = 0; print 1 / a;", 1),
        (&["parse", grammar, "id +"], "", 1),
        (&["regex", "a*", "--equals", "a+"], "", 1),
        (&["regex", "(a"], "", 2),
        (&["grammar", "-"], "", 2),
        (&["compile", "no-such-file"], "", 2),
    ];
    for (arguments, input, code) in cases {
        let finished = complab(&[arguments, &["--format", "json"]].concat(), input);
        assert_eq!(
            (finished.code, &finished.json()["schema"]),
            (Some(code), &json!(1)),
            "{arguments:?}"
        );
    }
}

#[test]
fn a_column_counts_characters() {
    let answer = complab(&["compile", "-", "--format", "json"], "int é;\n/* üü */ é = x;").json();
    assert_eq!(
        (&answer["diagnostics"][0]["line"], &answer["diagnostics"][0]["column"]),
        (&json!(2), &json!(14))
    );
}

#[test]
fn the_extension_picks_the_format() {
    let folder = tempfile::tempdir().unwrap();
    let openings = [
        ("json", "{"),
        ("md", "# "),
        ("tex", "\\documentclass"),
        ("html", "<!DOCTYPE"),
        ("dot", "digraph"),
        ("svg", "<svg"),
    ];
    for (extension, opening) in openings {
        let path = folder.path().join(format!("result.{extension}"));
        assert_eq!(complab(&["regex", "ab", "-o", path.to_str().unwrap()], "").ok(), "");
        assert!(fs::read_to_string(path).unwrap().starts_with(opening), "{extension}");
    }
}

#[test]
fn an_existing_file_outlives_a_failure_and_an_input_is_never_the_output() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("kept.txt");
    let name = path.to_str().unwrap();
    fs::write(&path, "a = 1").unwrap();
    let failures: [(&[&str], &str); 5] = [
        (&["compile", name], ""),
        (&["compile", "-", "--format", "json"], "a = ;"),
        (&["run", "-"], "int a = 0; print 1; print 1 / a;"),
        (&["regex", "(a", "--format", "json"], ""),
        (&["regex", "a{400}", "--format", "svg"], ""),
    ];
    for (arguments, input) in failures {
        assert_ne!(complab(&[arguments, &["-o", name]].concat(), input).code, Some(0));
        assert_eq!(fs::read_to_string(&path).unwrap(), "a = 1", "{arguments:?}");
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1, "{arguments:?}");
    }
}

#[test]
fn a_long_listing_keeps_its_functions_in_order() {
    let program: String =
        (0..500).map(|number| format!("int f{number}() {{ return {number}; }}\n")).collect();
    let listing: Vec<String> = (0..500)
        .map(|number| format!("func int f{number}()\n    return {number}\nend\n"))
        .collect();
    assert_eq!(complab(&["compile", "-", "--emit", "tac"], program).ok(), listing.join("\n"));
}

/// The compiler looks the keywords of C up in a table, where `lex` has them in its DFA.
#[test]
fn compile_and_lex_give_each_word_of_c_the_same_class() {
    let rules = complab_irgen::C_TOKENS.lines().filter_map(|line| line.strip_prefix("Keyword = "));
    let words: Vec<&str> = rules.flat_map(|words| words.split('|')).collect();
    let text = format!("{} {}s", words.join(" "), words.join("s "));
    let mut options = complab_irgen::Options::default();
    (options.language, options.keep_tokens) = (Some(complab_irgen::Language::C), true);
    let compilation = complab_irgen::compile(&text, options, &mut Default::default());
    let classes: Vec<&str> = compilation.tokens().map(|token| token.class).collect();

    let lexed = complab(&["lex", "-", "--format", "json"], &text).json();
    let wanted = lexed["tokens"].as_array().unwrap().iter().map(|token| &token["class"]);
    assert_eq!(classes.len(), 2 * words.len());
    assert!(wanted.eq(&classes), "{classes:?}");
}
