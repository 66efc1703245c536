//! Runs the program and outside tools for the tests.
#![allow(dead_code, reason = "each test file uses a part")]

use std::io::Write;
use std::process::{Command, Stdio};

pub struct Finished {
    pub code: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Finished {
    /// Standard output, of a run that must have succeeded.
    #[track_caller]
    pub fn ok(self) -> String {
        assert_eq!(self.code, Some(0), "{}{}", self.err, self.out);
        self.out
    }

    #[track_caller]
    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.out).unwrap()
    }
}

pub fn finish(command: &mut Command, input: &[u8]) -> Finished {
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        // A command may finish without reading its input.
        scope.spawn(move || stdin.write_all(input).ok());
        child.wait_with_output().unwrap()
    });
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Finished { code: output.status.code(), out, err }
}

pub fn complab(arguments: &[&str], input: impl AsRef<[u8]>) -> Finished {
    let mut command = Command::new(env!("CARGO_BIN_EXE_complab"));
    finish(
        command.args(arguments).current_dir(env!("CARGO_MANIFEST_DIR")).env_remove("COLUMNS"),
        input.as_ref(),
    )
}

/// Whether the slow checks run: those that use outside programs, or build `complab.html`. If not,
/// the test says what it skips.
pub fn runs_slow_checks(subject: &str) -> bool {
    if std::env::var_os("COMPLAB_REQUIRE_TOOLS").is_some() {
        return true;
    }
    // `eprintln!` would be captured, and the skip would pass unseen.
    let test = std::thread::current().name().unwrap_or_default().to_string();
    let message = format!("{test}: the check with {subject} is left to .ci/run\n");
    std::io::stderr().write_all(message.as_bytes()).unwrap();
    false
}

/// The first of these programs that is installed, if the slow checks run.
pub fn tool(names: &[&str]) -> Option<Command> {
    if !runs_slow_checks(names[0]) {
        return None;
    }
    let folders: Vec<_> =
        std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default()).collect();
    let found = names
        .iter()
        .flat_map(|name| folders.iter().map(move |folder| folder.join(name)))
        .find(|path| path.is_file());
    Some(Command::new(found.unwrap_or_else(|| panic!("{} is required", names[0]))))
}

const EXPRESSIONS: &str = "samples/grammars/expressions.txt";

/// Every command, and every kind of picture.
pub const EVERY_COMMAND: &[&[&str]] = &[
    &[
        "compile",
        "samples/programs/reaching.tac",
        "--emit=reaching,dominators,loops,ssa,next-use",
        "--steps",
    ],
    &["compile", "samples/programs/block.txt", "--emit=asm,interference", "--steps", "--peephole"],
    &["compile", "samples/programs/tree.txt", "--emit=asm", "--allocate=labels", "--steps"],
    &["compile", "samples/programs/tree.txt", "--emit=asm", "--allocate=colouring", "--steps"],
    &["compile", "samples/programs/position.txt", "--emit=phases"],
    &[
        "compile",
        "samples/programs/nested.pas",
        "--target=mips",
        "--emit=asm,frames",
        "-O",
        "--steps",
    ],
    &["compile", "samples/programs/factorial.c", "--target=x86-64"],
    &["regex", "(a|b)*abb", "--method=direct", "--minimise=partition", "--steps"],
    &[
        "automaton",
        "samples/automata/ends-in-01.txt",
        "--minimise=table",
        "--to-regex",
        "--to-grammar",
        "--steps",
    ],
    &["grammar", "samples/grammars/predictive.txt", "--procedures"],
    &["transform", "samples/grammars/predictive.txt", "--gnf", "--steps"],
    &["compile", "samples/sample.txt"],
    &["compile", "samples/sample.txt", "--emit", "blocks,dag", "-O", "--steps"],
    &["compile", "samples/sample.txt", "--emit", "dag,trace,parse-tree"],
    &["compile", "samples/sample.txt", "--emit", "backpatch,frames"],
    &["run", "samples/sample.txt"],
    &["run", "samples/programs/list.c", "--steps"],
    &["run", "samples/lexyacc/calc.l", "samples/lexyacc/calc.y", "--steps"],
    &[
        "lex",
        "samples/labs/05/input.txt",
        "--spec",
        "samples/labs/05/tokens.txt",
        "--words",
        "--steps",
    ],
    &["regex", "(a|b)*abb", "--steps", "--test", "abb"],
    &["automaton", "samples/automata/ends-in-01.txt"],
    &["grammar", "samples/grammars/dangling-else.txt", "--why"],
    &["transform", EXPRESSIONS, "--steps"],
    &["table", EXPRESSIONS, "--method", "clr"],
    &["table", EXPRESSIONS, "--method", "ll1"],
    &["table", EXPRESSIONS, "--method", "op"],
    &["parse", EXPRESSIONS, "id + id * id", "--method", "slr"],
    &["parse", EXPRESSIONS, "id + id", "--method", "cyk"],
    &["translate", "samples/schemes/calculator.txt", "(3 + 4) * 5"],
    &["translate", "samples/schemes/declarations.txt", "int a, b", "--steps"],
    &["transform", "samples/schemes/calculator.txt"],
    &["parse", EXPRESSIONS, "E + T * id", "--sentential", "--steps"],
    &["table", "samples/grammars/assignments.txt", "--method", "lalr"],
    &["run", "samples/programs/swap.c", "--parameters=name", "--at-step=20", "--activations"],
    &["bootstrap", "L -> N in C", "C -> M in M"],
    &["exercise", "slr", "--solution"],
    &["exercise", "dfa", "--level=2", "--count=2", "--solution"],
    &["table", EXPRESSIONS, "--method=slr", "--record", "--field=Name=Ann <Lee> & co_"],
    &["language"],
    &["language", "tiny"],
    &["lab"],
    &["lab", "16"],
];
