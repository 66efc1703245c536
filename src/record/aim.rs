//! The aim of each command, and the files that its record prints.

use super::Plan;
use crate::File;
use crate::command::{Command, Exercise, Method, Parse, ProgramOptions};

const LEX: [&str; 2] = [
    "Write a regular expression for each token in the lex file, with the action to take when it matches.",
    "Turn the expressions into one DFA. It takes the longest match, and among equals the earliest rule.",
];
const YACC: [&str; 2] = [
    "Write the grammar in the yacc file, with an action for each production.",
    "Construct its LALR table. The parser asks the scanner for tokens, and runs an action at each reduction.",
];
const DESCENT: [&str; 2] = [
    "Write one procedure for each nonterminal. It chooses a production by the lookahead, from FIRST and FOLLOW.",
    "For each symbol of the body, match a terminal with the input, or call a nonterminal's procedure.",
];
const SCAN: &str = "Turn the regular expressions of the tokens into one DFA.";
const COMPILE: &str = "Scan and parse the program, check its names and types, and translate it into three-address code.";
const RUN: &str = "Run the program on the input, and note its output.";

fn program_files(first: &File, reading: &ProgramOptions) -> Vec<(String, File)> {
    let all = [first].into_iter().chain(&reading.other_files);
    let heading = |file: &File| match file.name().rsplit(['/', '\\']).next() {
        Some(name) if !name.starts_with('<') => format!("Program: {name}"),
        _ => "Program".into(),
    };
    all.map(|file| (heading(file), file.clone())).collect()
}

fn method_name(method: Method) -> &'static str {
    if method == Method::Op { "operator-precedence" } else { method.title() }
}

/// The aim and the method of a program that is run.
fn for_program(files: &[(String, File)]) -> (String, Vec<&'static str>) {
    let is_generated = |file: &File| {
        complab_lexyacc::is_lex_or_yacc(file.name(), &String::from_utf8_lossy(file.bytes()))
    };
    let is_yacc = |file: &File| {
        file.name().to_lowercase().ends_with(".y")
            || String::from_utf8_lossy(file.bytes()).contains("%token")
    };
    let generated =
        Vec::from_iter(files.iter().map(|(_, file)| file).filter(|file| is_generated(file)));
    let (has_lex, has_yacc) =
        (generated.iter().any(|file| !is_yacc(file)), generated.iter().any(|file| is_yacc(file)));
    let (tools, steps): (_, &[&[&str]]) = match (has_lex, has_yacc) {
        (true, true) => ("a scanner with lex and a parser with yacc, and run them", &[&LEX, &YACC]),
        (true, false) => ("a scanner with lex, and run it", &[&LEX]),
        (false, true) => ("a parser with yacc, and run it", &[&YACC]),
        (false, false) => ("a program, compile it, and run it", &[&[COMPILE]]),
    };
    (format!("To write {tools}."), [steps.concat(), vec![RUN]].concat())
}

pub(super) fn plan(command: &Command) -> Plan {
    let named = |heading: &str, file: &File| (heading.to_string(), file.clone());
    let (mut files, mut first_steps) = (Vec::new(), Vec::new());
    let aim = match command {
        Command::Compile(compile) => {
            files = program_files(&compile.program, &compile.reading);
            first_steps.push("Scan and parse the program, and check its names and types.");
            if compile.optimise || !compile.passes.is_empty() {
                first_steps.push("Translate it into three-address code, and optimise that until it stops changing.");
            }
            "To take a program through the phases of a compiler.".into()
        }
        Command::Run(run) => {
            files = program_files(&run.program, &run.reading);
            let (aim, steps) = for_program(&files);
            first_steps = steps;
            aim
        }
        Command::Lex(lex) => {
            files.extend(lex.spec.iter().map(|spec| named("Tokens to find", spec)));
            files.push(named("Input", &lex.text));
            first_steps.extend([
                SCAN,
                "Scan the text from the left, and take the longest match each time.",
            ]);
            "To split a text into tokens, with a DFA that is built from regular expressions.".into()
        }
        Command::Regex(regex) => {
            files.push(named("Regular expression", &regex.regex));
            "To construct the minimal DFA for a regular expression.".into()
        }
        Command::Automaton(automaton) if automaton.to_regex => {
            "To find a regular expression for a finite automaton.".into()
        }
        Command::Automaton(_) => "To turn a finite automaton into its minimal DFA.".into(),
        Command::Grammar(grammar) if grammar.procedures => {
            first_steps.extend(DESCENT);
            "To write a recursive-descent parser for a grammar.".into()
        }
        Command::Grammar(_) => {
            "To compute the FIRST and FOLLOW sets of a grammar, and find which parsers it suits."
                .into()
        }
        Command::Transform(_) => "To rewrite a grammar without changing its language.".into(),
        Command::Table(table) => {
            format!("To construct the {} parsing table of a grammar.", method_name(table.method))
        }
        Command::Parse(parse) => {
            files.push(named("Input", &parse.input));
            aim_of_parse(parse)
        }
        Command::Translate(translate) => {
            files.push(named("Input", &translate.input));
            "To translate a string by a syntax-directed definition.".into()
        }
        Command::Check(check) => {
            let is_for_code = matches!(
                check.exercise,
                Exercise::Automaton
                    | Exercise::Postfix
                    | Exercise::Tac
                    | Exercise::Flow
                    | Exercise::Asm
            );
            files.extend(is_for_code.then(|| named("Problem", &check.problem)));
            files.push(named("Answer", &check.answer));
            "To check an answer that was worked out by hand.".into()
        }
        _ => plain_aim(command).into(),
    };
    Plan {
        aim,
        files,
        grammar: grammar_of(command).cloned(),
        first_steps,
        wants_steps: wants_steps(command),
    }
}

fn aim_of_parse(parse: &Parse) -> String {
    match parse.method {
        _ if parse.sentential => "To find the handle and the phrases of a sentential form.".into(),
        Some(method) => format!("To parse a string by the {} method.", method_name(method)),
        None => "To parse a string by a grammar.".into(),
    }
}

fn wants_steps(command: &Command) -> bool {
    matches!(
        command,
        Command::Regex(_)
            | Command::Automaton(_)
            | Command::Transform(_)
            | Command::Table(_)
            | Command::Parse(_)
            | Command::Lab(_)
    )
}

fn grammar_of(command: &Command) -> Option<&File> {
    match command {
        Command::Grammar(grammar) => Some(&grammar.grammar),
        Command::Transform(transform) => Some(&transform.grammar),
        _ => None,
    }
}

/// The aim of a command whose record needs nothing else.
fn plain_aim(command: &Command) -> &'static str {
    match command {
        Command::Bootstrap(_) => "To show with T-diagrams how one compiler is built with another.",
        Command::MakeExercise(_) => "To solve the problem below.",
        Command::Grade(_) => "To mark the work of a class.",
        Command::ListLanguages | Command::ShowLanguage(_) => {
            "To define a language by its tokens, its grammar and its rules."
        }
        _ => "To do the exercises of the lab sheet.",
    }
}
