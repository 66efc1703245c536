//! The page's library gives what the `complab` program gives.

use crate::support::{EVERY_COMMAND, complab};
use crate::{ROOT, both_ways};
use serde_json::{Value, json};
use std::path::Path;

const INPUT: &str = "5\n2 + 3 * 4\n";

/// The paths of all files in a folder and below it, from the repository's root.
fn files_in(folder: &str) -> Vec<String> {
    let mut paths = Vec::new();
    for entry in Path::new(ROOT).join(folder).read_dir().unwrap() {
        let entry = entry.unwrap();
        let path = format!("{folder}/{}", entry.file_name().display());
        paths.extend(if entry.path().is_dir() { files_in(&path) } else { vec![path] });
    }
    paths
}

/// The commands that read a sample. In each, `@` stands for its path.
fn commands_for(path: &str) -> Vec<String> {
    let parts: Vec<&str> = path.split('/').collect();
    let marked = |kind: &str, problem: &str| vec![format!("check {kind} samples/{problem} @")];
    let commands: &[&str] = match parts[1..] {
        [_] | ["programs", _] | ["answers", "tac-problem.txt"] => &[
            "compile @",
            "compile @ --emit blocks,dag,frames -O --steps",
            "compile @ --emit backpatch,trace --parser ll1",
            "run @",
            "run @ --steps",
        ],
        ["grammars", _] => &[
            "grammar @ --why",
            "transform @ --steps",
            "table @ --method ll1",
            "table @ --method lalr",
            "parse @ id --method earley",
        ],
        ["automata", _] => &["automaton @ --steps --test 01"],
        ["schemes", _] => &["translate @ 3+4", "translate @ a=b+c"],
        ["specs", _] => &["lex @ --spec samples/specs/relations.txt --steps"],
        ["lexyacc", "calc.y"] => &["run @ samples/lexyacc/calc.l --steps"],
        ["lexyacc", "tac.y"] => &["run @ samples/lexyacc/tac.l"],
        ["lexyacc", _] => &["run @"],
        ["labs", number, "input.txt"] => return vec![format!("lab {number} @ --steps")],
        ["labs" | "class", ..] => &[],
        ["answers", "derivation.txt"] => return marked("derivation", "grammars/expressions.txt"),
        ["answers", "sets.txt"] => return marked("sets", "grammars/predictive.txt"),
        ["answers", "ll1.txt"] => return marked("ll1", "grammars/palindromes.txt"),
        ["answers", "slr.md"] => return marked("lr", "grammars/assignments.txt"),
        ["answers", "grammar.txt"] => return marked("grammar", "grammars/expressions.txt"),
        ["answers", _] => return marked("tac", "answers/tac-problem.txt"),
        _ => panic!("no command is listed for {path}"),
    };
    commands.iter().map(|&command| command.into()).collect()
}

#[test]
fn every_sample_gives_the_bytes_of_the_command_line() {
    let mut lines: Vec<Vec<String>> = Vec::new();
    let mut add = |words: Vec<&str>, formats: &[&str]| {
        for format in formats {
            lines
                .push(words.iter().chain(&["--format", format]).map(|&word| word.into()).collect());
        }
    };
    for path in files_in("samples") {
        for command in commands_for(&path) {
            add(command.replace('@', &path).split(' ').collect(), &["text", "json", "html"]);
        }
    }
    for words in EVERY_COMMAND {
        add(words.to_vec(), &["text", "json", "html", "markdown", "latex", "svg", "dot"]);
    }

    let mut cases: Vec<(Value, Value)> = Vec::new();
    for words in lines {
        let mut files = Vec::new();
        for name in words.iter().filter(|word| word.starts_with("samples/")) {
            let text = std::fs::read_to_string(Path::new(ROOT).join(name)).unwrap();
            files.push(json!({"name": name, "text": text}));
        }
        let own = complab(&words.iter().map(String::as_str).collect::<Vec<_>>(), INPUT);
        let question = json!({"command": {"arguments": words, "files": files, "input": INPUT}});
        cases.push((question, json!([own.code, own.out])));
    }
    both_ways(|browser, _| {
        let mut differing = Vec::new();
        for (question, expected) in &cases {
            let script = format!(
                "const {{ result }} = await askLibrary({question});
                return [result?.code, result?.output]"
            );
            if browser.run(&script) != *expected {
                differing.push(question["command"]["arguments"].to_string());
            }
        }
        assert!(differing.is_empty(), "{}", differing.join("\n"));
    });
}
