//! The options that several commands on grammars have.

use crate::File;
use crate::line::{Choices, Line, Rule, flag, word};
use complab_parser::{Method, Notation, ReadOptions, Spacing};
use complab_source::Diagnostic;

pub(super) const METHODS: &Choices<Method> = &[
    (Method::Ll1, word("ll1", "LL(1)").help("Predictive parsing")),
    (
        Method::Descent,
        word("descent", "Recursive descent").help("Recursive descent with full backtracking"),
    ),
    (
        Method::ShiftReduce,
        word("shift-reduce", "Shift-reduce")
            .help("Shifts and reductions with their handles, for any grammar"),
    ),
    (Method::Lr0, word("lr0", "LR(0)")),
    (Method::Slr, word("slr", "SLR")),
    (Method::Lalr, word("lalr", "LALR")),
    (Method::Clr, word("clr", "Canonical LR").or("lr1").help("Canonical LR(1)")),
    (Method::Op, word("op", "Operator precedence").help("Operator precedence")),
    (Method::Cyk, word("cyk", "CYK").help("Cocke–Younger–Kasami, for any grammar")),
    (Method::Earley, word("earley", "Earley").help("Earley's parser, for any grammar")),
];

const SPACINGS: &Choices<Spacing> = &[
    (
        Spacing::Packed,
        word("packed", "Packed").help("E->E+T: one character each, except heads, id and num"),
    ),
    (Spacing::Spaced, word("spaced", "Spaced").help("stmt -> if expr then stmt: words")),
];

const NOTATIONS: &Choices<Notation> = &[
    (Notation::Bnf, word("bnf", "BNF").help("Brackets and * + ? are terminals")),
    (
        Notation::Ebnf,
        word("ebnf", "EBNF")
            .help("{ x } and x* repeat, [ x ] and x? are optional, and ( x ) is a group"),
    ),
];

pub(super) fn grammar_file(line: &mut Line) -> Result<File, Diagnostic> {
    line.file(flag("FILE", "The grammar, or - for standard input"))
}

/// The sentence to parse. It need not be there if the option `unless` is.
pub(super) fn sentence(line: &mut Line, unless: Option<&'static str>) -> Result<File, Diagnostic> {
    let mut input = flag("INPUT", "The input, in quotes; - reads it from standard input");
    input.rules.extend(unless.map(Rule::RequiredUnless));
    line.text_or_file("<input>", input, "Read the input from a file")
}

pub(super) fn step_limit(line: &mut Line, max_steps: &mut usize) {
    line.limit(max_steps, "--max-steps N", "The most steps of a parser or a translation");
}

/// How to read a grammar.
pub(super) fn notation(line: &mut Line) -> ReadOptions {
    let flag =
        |spelling, help| flag(spelling, help).under("Reading a grammar, where the guess is wrong");
    let mut options = ReadOptions::default();

    let epsilon = flag("--epsilon WORD", "The word that stands for ε, or `none`");
    options.epsilon = line.text(epsilon.with(Rule::MayStartWithMinus));
    options.start = line.text(flag("--start SYMBOL", "The start symbol [default: the first head]"));
    let help = "How the symbols of a body are told apart";
    options.spacing = line.choice(SPACINGS, flag("--symbols SYMBOLS", help));
    let help = "The character between alternatives";
    options.separator = line.character(flag("--separator CHAR", help));
    let help = "What brackets and * + ? mean where they have no quotes";
    options.notation = line.choice(NOTATIONS, flag("--notation NOTATION", help));
    let help = "Which grammar of a file with several to read; 0 reads them all as one";
    options.part = line.number(flag("--part N", help));
    options
}
