//! Every command through the library, with each file given as bytes.

use complab::command::*;
use complab::{Code, File, Format, Request, Response, Status, Written, answer};
use serde_json::{Value, json};

const EXPRESSIONS: &str = "E -> E + T | T\nT -> T * F | F\nF -> ( E ) | id\n";
const DANGLING_ELSE: &str = "S -> i E t S | i E t S e S | a\nE -> b\n";
const SUM: &str = "E -> E1 + num { E.val = E1.val + num.lexval } | num { E.val = num.lexval }\n";
const DOUBLE: &str = "int main() { int n; scanf(\"%d\", &n); printf(\"%d\\n\", n * 2); }\n";
const ENDS_IN_A: &str = "start p\nfinal q\np a p\np b p\np a q\n";

fn file(text: &str) -> File {
    File::new("not on disk.txt", text)
}

fn ask(command: impl Into<Command>, format: Format, steps: bool) -> (String, Response) {
    let mut request = Request::new(command);
    request.options.format = format;
    request.options.steps = steps;
    let mut out = Vec::new();
    let response = answer(request, &mut out);
    (String::from_utf8(out).unwrap(), response)
}

fn json_of(command: impl Into<Command>) -> Value {
    serde_json::from_str(&ask(command, Format::Json, true).0).unwrap()
}

/// Each command, with one value of its JSON: where it stands, and what the textbook says it is.
fn every_command() -> Vec<(Command, &'static str, Value)> {
    let mut run = Run::new(file(DOUBLE));
    run.input = b"21\n".to_vec();
    let mut lex = Lex::new(file("abc 12"));
    lex.spec = Some(file("Name = [a-z]+\nNumber = [0-9]+\n"));
    let mut lab = Lab::new(16);
    lab.input = Some(file("a + b * c\n"));
    let sets = Check::new(Exercise::Sets, file(EXPRESSIONS), file("FIRST(E) = { (, id }\n"));
    vec![
        (Compile::new(file("a = b * c + d")).into(), "/postfix/0", json!("a b c * d + =")),
        (run.into(), "/output", json!("42\n")),
        (lex.into(), "/tokens/1/class", json!("Number")),
        (Regex::new(File::typed("regex", "(a|b)*abb")).into(), "/minimal/state_count", json!(4)),
        (Automaton::new(file(ENDS_IN_A)).into(), "/dfa/state_count", json!(2)),
        (Grammar::new(file(EXPRESSIONS)).into(), "/first/E", json!(["(", "id"])),
        (Transform::new(file(EXPRESSIONS)).into(), "/productions/0/body", json!(["T", "E'"])),
        (Table::new(file(EXPRESSIONS), Method::Slr).into(), "/state_count", json!(12)),
        (Parse::new(file(EXPRESSIONS), file("id * id")).into(), "/accepted", json!(true)),
        (Translate::new(file(SUM), file("2 + 3")).into(), "/attributes/val", json!(5)),
        (Command::ListLabs, "/labs/0/number", json!(4)),
        (lab.into(), "/results/0/output", json!("a b c * +")),
        (ExportLab::new(16, "mine").into(), "/diagnostics", json!([])),
        (sets.into(), "/correct", json!(true)),
    ]
}

#[test]
fn every_command_answers_from_memory() {
    for (command, place, expected) in every_command() {
        let found = json_of(command.clone());
        assert_eq!(found.pointer(place), Some(&expected), "{command:?} gave {found}");
    }
}

#[test]
fn every_command_answers_in_every_format_with_the_same_bytes_each_time() {
    use Format::*;
    for (command, ..) in every_command() {
        for format in [Text, Json, Markdown, Latex, Html, Dot, Svg] {
            let (result, response) = ask(command.clone(), format, false);
            let ending = (response.status, response.written);
            assert_eq!(ending, (Status::Answered, Written::Whole), "{command:?} {format:?}");
            assert!(!result.is_empty(), "{command:?} {format:?}");
            assert_eq!(result, ask(command.clone(), format, false).0);
        }
    }
}

#[test]
fn an_exported_lab_comes_back_as_files_that_the_general_command_takes() {
    let (_, response) = ask(ExportLab::new(16, "mine"), Format::Text, false);
    let scheme = response.files.into_iter().find(|file| file.name() == "scheme.txt").unwrap();
    let translation = json_of(Translate::new(scheme, file("a + b")));
    assert_eq!(translation["output"].as_str().map(str::trim), Some("a b +"));
}

#[test]
fn a_file_is_decoded_as_one_from_disk_is() {
    let mut bytes = vec![0xff, 0xfe];
    for unit in "S → a S | ε\r\n".encode_utf16() {
        bytes.extend(unit.to_le_bytes());
    }
    assert_eq!(json_of(Grammar::new(File::new("notepad.txt", bytes)))["nullable"], json!(["S"]));
}

#[test]
fn a_diagnostic_comes_back_with_its_file_and_position() {
    let program = File::new("broken.c", "int a;\nb = 1;\n");
    let (result, response) = ask(Compile::new(program), Format::Text, false);
    assert_eq!((result.as_str(), response.status), ("", Status::Refused));
    let [message] = &response.messages.shown[..] else { panic!("{:?}", response.messages) };
    let position = message.position().unwrap();
    assert_eq!((message.diagnostic.code, position.line, position.column), (Code::Undeclared, 2, 1));
    assert_eq!(message.source.as_ref().unwrap().name(), "broken.c");
}

#[test]
fn a_failed_request_still_gives_json() {
    let (result, response) = ask(Regex::new(File::typed("regex", "(a")), Format::Json, false);
    assert_eq!((response.status, response.written), (Status::Failed, Written::Part));
    let result: Value = serde_json::from_str(&result).unwrap();
    assert_eq!(result["diagnostics"][0]["code"], "E0501");
}

#[test]
fn a_writer_that_fails_is_reported() {
    let mut too_small = &mut [0; 10][..];
    let response = answer(Request::new(Grammar::new(file(EXPRESSIONS))), &mut too_small);
    assert_eq!(response.status, Status::Failed);
    assert!(response.io_error.is_some());
}

/// The start of each heading that a document can have, and the JSON that holds the same facts.
const SECTIONS: &[(&str, &str)] = &[
    ("Tokens", "/tokens"),
    ("Parser trace", "/trace"),
    ("Syntax tree", "/ast"),
    ("Symbol table", "/symbols"),
    ("Postfix", "/postfix"),
    ("Three-address code", "/tac"),
    ("Quadruples", "/quadruples"),
    ("Triples", "/triples"),
    ("Pass ", "/passes"),
    ("Basic blocks", "/blocks"),
    ("Thompson's", "/nfa"),
    ("ε-free NFA", "/epsilon_free"),
    ("DFA by subset construction", "/dfa/steps"),
    ("Minimal DFA", "/minimal/steps"),
    ("Words", "/tests"),
    ("Equivalence", "/equivalent"),
    ("Grammar", "/productions"),
    ("FIRST and FOLLOW, round by round", "/rounds"),
    ("FIRST and FOLLOW", "/follow"),
    ("Why", "/why"),
    ("Shape", "/left_recursion"),
    ("Classes", "/classes"),
    ("Ambiguity", "/ambiguity"),
    ("Item sets", "/items"),
    ("SLR(1) table", "/action"),
    ("LALR(1) table", "/merges"),
    ("With the names of the LR(1) states", "/merged_names"),
    ("LL(1) table", "/table"),
    ("Conflicts", "/conflicts"),
    ("LEADING and TRAILING", "/leading"),
    ("Precedence relations", "/relations"),
    ("Precedence functions", "/functions"),
    ("SLR(1) parse", "/steps"),
    ("Shift-reduce parse", "/steps"),
    ("Earley parse", "/chart"),
    ("Handles", "/handles"),
    ("Diagnostics", "/diagnostics"),
    ("Parse tree", "/tree"),
    ("Leftmost derivation", "/leftmost"),
    ("Rightmost derivation", "/rightmost"),
];

#[test]
fn json_holds_every_section_of_the_document() {
    let mut optimised = Compile::new(file("a = 2 * 3; b = a + c"));
    optimised.optimise = true;
    optimised.emit = vec![Emit::Tac, Emit::Blocks];
    let mut regex = Regex::new(File::typed("regex", "(a|b)*abb"));
    regex.questions.tests = vec!["ab".into()];
    regex.questions.equals = Some("a*".into());
    let mut grammar = Grammar::new(file(DANGLING_ELSE));
    grammar.why = true;
    let mut commands: Vec<Command> =
        vec![Compile::new(file("a = b")).into(), optimised.into(), regex.into(), grammar.into()];
    for method in [Method::Ll1, Method::Slr, Method::Lalr, Method::Op] {
        commands.push(Table::new(file(EXPRESSIONS), method).into());
    }
    for method in [Method::Slr, Method::ShiftReduce, Method::Earley] {
        let mut parse = Parse::new(file(EXPRESSIONS), file("id + id"));
        parse.method = Some(method);
        commands.push(parse.into());
    }

    let mut unseen = SECTIONS.to_vec();
    for command in commands {
        let json = json_of(command.clone());
        let (document, _) = ask(command, Format::Markdown, true);
        for heading in document.lines().filter_map(|line| line.strip_prefix("## ")) {
            // A report repeats the program, which a caller has already.
            if heading == "Source" {
                continue;
            }
            let heading = heading.replace('\\', "");
            let section = SECTIONS.iter().find(|(start, _)| heading.starts_with(start));
            let section = section.unwrap_or_else(|| panic!("{heading} has no JSON key"));
            assert!(json.pointer(section.1).is_some(), "{heading} is not in {json}");
            unseen.retain(|other| other != section);
        }
    }
    assert_eq!(unseen, []);
}

#[test]
fn printf_is_the_same_in_a_scheme_and_in_a_program() {
    for (arguments, as_in_c) in [
        (r#""%5.2f|%03d|%x", 3.14159, 7, 255"#, " 3.14|007|ff"),
        (r#""[%-4d|%+d|%o|%X]", 12, 5, 8, 171"#, "[12  |+5|10|AB]"),
        (r#""%e %g %.0f%%", 1234.5, 0.0001, 2.5"#, "1.234500e+03 0.0001 2%"),
        (r#""[%5s|%-3s|%.2s|%c]", "ab", "c", "xyz", 65"#, "[   ab|c  |xy|A]"),
    ] {
        let scheme = file(&format!("S -> a {{ printf({arguments}) }}"));
        let program = file(&format!("printf({arguments});"));
        assert_eq!(json_of(Translate::new(scheme, file("a")))["output"], as_in_c);
        assert_eq!(json_of(Run::new(program))["output"], as_in_c);
    }
}

#[test]
fn transform_leaves_only_the_dangling_else_in_the_compilers_own_grammar() {
    let grammar = file(include_str!("../irgen/languages/c.grammar"));
    let (transformed, _) = ask(Transform::new(grammar), Format::Text, false);
    let table = json_of(Table::new(file(&transformed), Method::Ll1));
    assert_eq!(table["conflict_count"], 1);
    assert_eq!(table["conflicts"][0]["symbol"], "else");
}
