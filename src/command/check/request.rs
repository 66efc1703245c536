//! The request and the options of `complab check`.

use crate::File;
use crate::command::grammar_options::notation;
use crate::command::{Command, Subcommand};
use crate::failure::usage_error;
use crate::line::{Choices, Line, Rule, flag, word, word_for};
use crate::program::{ProgramOptions, live_out};
use complab_parser::{LrMethod, Method, ReadOptions};
use complab_source::Diagnostic;

/// Marks an answer that was worked out by hand.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Check {
    /// What the answer is.
    pub exercise: Exercise,
    /// The grammar, the program, or whatever else the question gave.
    pub problem: File,
    /// The student's answer.
    pub answer: File,
    /// For a table, item sets or a trace: the kind of LR parser, or `None` for the one that the answer
    /// is nearest to.
    pub method: Option<LrMethod>,
    /// For [`Exercise::Grammar`]: the longest sentences to compare.
    pub length: usize,
    /// How to read a grammar, where the guess is wrong.
    pub notation: ReadOptions,
    /// How to read a program.
    pub reading: ProgramOptions,
    /// For code: the names whose last values count. `None` means all variables.
    pub live_out: Option<Vec<String>>,
    /// What the exercise asked for, besides a right answer.
    pub require: Vec<Requirement>,
    /// For a trace or a derivation: the string that it must be about. `None` takes the answer's own.
    pub input: Option<String>,
    /// For [`Exercise::Trace`]: whether the parser must be a predictive one, or must not.
    pub is_predictive: Option<bool>,
    /// For [`Exercise::Flow`]: the analysis, or `None` for the one that the answer is nearest to.
    pub analysis: Option<Analysis>,
}

impl Check {
    /// The longest sentences that two grammars are compared on, unless `length` says otherwise.
    pub const DEFAULT_LENGTH: usize = 12;

    /// Marks `answer` to `problem`.
    pub fn new(exercise: Exercise, problem: File, answer: File) -> Check {
        Check {
            exercise,
            problem,
            answer,
            method: None,
            length: Check::DEFAULT_LENGTH,
            notation: ReadOptions::default(),
            reading: ProgramOptions::default(),
            live_out: None,
            require: Vec::new(),
            input: None,
            is_predictive: None,
            analysis: None,
        }
    }
}

/// What a student was asked to work out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Exercise {
    /// FIRST and FOLLOW sets.
    Sets,
    /// An LL(1) table.
    Ll1,
    /// An LR table, with any numbers for its states.
    Lr,
    /// A grammar for the same language.
    Grammar,
    /// Three-address code for a program.
    Tac,
    /// Target code for a program, for one of the textbook's machines.
    Asm,
    /// An automaton or a regular expression, for the language of another.
    Automaton,
    /// The sets of LR items, in any order.
    Items,
    /// The moves of a predictive, shift-reduce or LR parser.
    Trace,
    /// The sentential forms of a derivation.
    Derivation,
    /// The postfix form of an expression.
    Postfix,
    /// The IN and OUT sets of a data-flow analysis.
    Flow,
}

/// What an exercise may ask of an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Requirement {
    /// No part is left out.
    Complete,
    /// A grammar has no left recursion.
    NoLeftRecursion,
    /// No two alternatives of a grammar start alike.
    Factored,
    /// A grammar is LL(1).
    Ll1,
    /// A grammar is in Chomsky normal form.
    Cnf,
    /// No sentence with two parse trees is found.
    Unambiguous,
    /// A grammar gives its operators the declared precedence, or else the usual one.
    Precedence,
    /// Code has no more instructions than the optimiser leaves.
    Optimised,
    /// An automaton is a DFA.
    Deterministic,
    /// An automaton is the minimal DFA.
    Minimal,
    /// A derivation is a leftmost one.
    Leftmost,
    /// A derivation is a rightmost one.
    Rightmost,
    /// Target code costs no more than complab's.
    Cheapest,
}

impl Requirement {
    /// The kind of answer that it is for, unless it is for all.
    fn exercise(self) -> Option<Exercise> {
        use Requirement::*;
        match self {
            Complete => None,
            NoLeftRecursion | Factored | Ll1 | Cnf | Unambiguous | Precedence => {
                Some(Exercise::Grammar)
            }
            Optimised => Some(Exercise::Tac),
            Deterministic | Minimal => Some(Exercise::Automaton),
            Leftmost | Rightmost => Some(Exercise::Derivation),
            Cheapest => Some(Exercise::Asm),
        }
    }
}

/// A data-flow analysis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Analysis {
    /// Reaching definitions.
    Reaching,
    /// Live variables.
    Live,
    /// Available expressions.
    Available,
}

impl Check {
    /// Takes the value of `--method`.
    pub(crate) fn set_method(&mut self, method: Method) {
        self.method = method.lr();
        if self.exercise == Exercise::Trace || method.lr().is_none() {
            self.is_predictive = Some(method == Method::Ll1);
        }
    }

    /// The kind and then the options, as they are typed. Only those that an exercise sets are given.
    pub(crate) fn words(&self) -> Vec<String> {
        let mut words = vec![word_for(EXERCISES, self.exercise).text.to_string()];
        let mut add = |option: &str, value: &str| words.extend([option.into(), value.into()]);
        let by_direction =
            |is_predictive| if is_predictive { Method::Ll1 } else { Method::ShiftReduce };
        if let Some(method) = self.method.map(Method::from).or(self.is_predictive.map(by_direction))
        {
            add("--method", word_for(METHODS, method).text);
        }
        if let Some(analysis) = self.analysis {
            add("--analysis", word_for(ANALYSES, analysis).text);
        }
        if let Some(input) = &self.input {
            add("--input", input);
        }
        if let Some(names) = &self.live_out {
            add("--live-out", &if names.is_empty() { "none".into() } else { names.join(",") });
        }
        if self.length != Check::DEFAULT_LENGTH {
            add("--length", &self.length.to_string());
        }
        if !self.require.is_empty() {
            add(
                "--require",
                &Vec::from_iter(self.require.iter().map(|&it| word_for(REQUIREMENTS, it).text))
                    .join(","),
            );
        }
        words
    }

    /// Fails if an option is for another kind of answer.
    pub(crate) fn check_options(&self) -> Result<(), Diagnostic> {
        let is_for = |kinds: &[Exercise]| kinds.contains(&self.exercise);
        if self.method.is_some() && !is_for(&[Exercise::Lr, Exercise::Items, Exercise::Trace]) {
            return Err(usage_error("`--method` is for `check lr`, `items` and `trace`"));
        }
        if self.is_predictive.is_some() && self.exercise != Exercise::Trace {
            return Err(usage_error("`--method ll1` and `shift-reduce` are for `check trace`"));
        }
        if self.input.is_some() && !is_for(&[Exercise::Trace, Exercise::Derivation]) {
            return Err(usage_error("`--input` is for `check trace` and `derivation`"));
        }
        if self.analysis.is_some() && self.exercise != Exercise::Flow {
            return Err(usage_error("`--analysis` is for `check flow`"));
        }
        for &requirement in &self.require {
            if let Some(own) = requirement.exercise().filter(|&own| own != self.exercise) {
                let (name, kind) =
                    (word_for(REQUIREMENTS, requirement).text, word_for(EXERCISES, own).text);
                return Err(usage_error(format!("`--require {name}` is for `check {kind}`")));
            }
        }
        Ok(())
    }
}

pub(crate) const EXERCISES: &Choices<Exercise> = &[
    (Exercise::Sets, word("sets", "FIRST and FOLLOW").help("FIRST and FOLLOW sets")),
    (Exercise::Ll1, word("ll1", "An LL(1) table").help("An LL(1) table")),
    (Exercise::Lr, word("lr", "An LR table").help("An LR table, with any numbers for its states")),
    (Exercise::Items, word("items", "Item sets").help("The sets of LR items, in any order")),
    (Exercise::Trace, word("trace", "A parser's moves").help("A table of stack, input and action")),
    (
        Exercise::Derivation,
        word("derivation", "A derivation").help("The sentential forms of a derivation"),
    ),
    (Exercise::Grammar, word("grammar", "A grammar").help("A grammar for the same language")),
    (
        Exercise::Automaton,
        word("automaton", "An automaton or a regex")
            .or("dfa")
            .help("An automaton or a regex for the same language"),
    ),
    (Exercise::Postfix, word("postfix", "Postfix").help("The postfix form of an expression")),
    (Exercise::Tac, word("tac", "Three-address code").help("Three-address code for a program")),
    (
        Exercise::Flow,
        word("flow", "IN and OUT sets").or("live").help("The IN and OUT sets of one analysis"),
    ),
    (Exercise::Asm, word("asm", "Target code").help("Target code for a program")),
];

pub(crate) const REQUIREMENTS: &Choices<Requirement> = &[
    (Requirement::Complete, word("complete", "Complete")),
    (Requirement::NoLeftRecursion, word("no-left-recursion", "Free of left recursion")),
    (Requirement::Factored, word("factored", "Left-factored").or("left-factored")),
    (Requirement::Ll1, word("ll1", "LL(1)")),
    (Requirement::Cnf, word("cnf", "In Chomsky normal form")),
    (Requirement::Unambiguous, word("unambiguous", "Unambiguous")),
    (Requirement::Precedence, word("precedence", "With the right precedence")),
    (Requirement::Optimised, word("optimised", "Optimised").or("optimized")),
    (Requirement::Deterministic, word("deterministic", "Deterministic")),
    (Requirement::Minimal, word("minimal", "Minimal")),
    (Requirement::Leftmost, word("leftmost", "Leftmost")),
    (Requirement::Rightmost, word("rightmost", "Rightmost")),
    (Requirement::Cheapest, word("cheapest", "As cheap as complab's code")),
];

pub(crate) const METHODS: &Choices<Method> = &[
    (Method::Lr0, word("lr0", "LR(0)")),
    (Method::Slr, word("slr", "SLR")),
    (Method::Lalr, word("lalr", "LALR")),
    (Method::Clr, word("clr", "Canonical LR").or("lr1")),
    (Method::Ll1, word("ll1", "Predictive, for a trace")),
    (Method::ShiftReduce, word("shift-reduce", "Shift-reduce, for a trace")),
];

pub(crate) const ANALYSES: &Choices<Analysis> = &[
    (Analysis::Reaching, word("reaching", "Reaching definitions")),
    (Analysis::Live, word("live", "Live variables")),
    (Analysis::Available, word("available", "Available expressions")),
];

pub(crate) const SUBCOMMAND: Subcommand = Subcommand {
    name: "check",
    about: "Mark what you worked out by hand: sets, a table, a trace, a grammar, code, and more",
    examples: &[
        "complab check sets samples/grammars/predictive.txt samples/answers/sets.txt",
        "complab check tac samples/answers/tac-problem.txt samples/answers/tac.txt",
    ],
    activity: "Marking",
    from_line,
};

fn from_line(line: &mut Line) -> Result<Command, Diagnostic> {
    let kind = flag("KIND", "What the answer is").on_page("The answer is");
    let exercise = line.required_choice(EXERCISES, kind);
    let problem = line.file(flag("PROBLEM", "The grammar, program or regex of the question"))?;
    let answer = line.file(flag("ANSWER", "Your answer"))?;
    let mut check = Check::new(exercise, problem, answer);

    let help = "What the exercise asked for, with commas between";
    let require =
        flag("--require LIST", help).on_page("Required").listing_first(&[("", "Nothing more")]);
    check.require = line.list(REQUIREMENTS, require);
    let help = "For lr, items and trace: the kind of parser [default: the one that the answer is nearest to]";
    let method = flag("--method METHOD", help)
        .on_page("Parser")
        .only_with("check lr|check items|check trace");
    if let Some(method) = line.choice(METHODS, method.listing_first(&[("", "The nearest kind")])) {
        check.set_method(method);
    }
    let help = "For trace and derivation: the string that the question gave";
    check.input = line.text(flag("--input TEXT", help).with(Rule::MayStartWithMinus));
    let help = "For flow: the analysis [default: the one that the answer is nearest to]";
    check.analysis = line.choice(ANALYSES, flag("--analysis NAME", help));
    let help = "For grammar: the longest sentences to compare";
    line.set_number(&mut check.length, flag("--length N", help));
    check.reading = ProgramOptions::from_line(line)?;
    check.live_out = live_out::from_line(line);
    check.notation = notation(line);
    Ok(check.into())
}
