//! Problems that are made from a seed.
//!
//! Each maker draws candidates until one has the feature that the kind teaches, and is as much work as
//! its level asks for.
//!
//! **A seed must give the same problem in every release.** So nothing here may change what is drawn or
//! what is accepted, and a candidate is judged only by facts that any right algorithm agrees on.

mod code;
mod dice;
mod grammars;
mod regexes;

use dice::Dice;

/// What a problem teaches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Topic {
    /// FIRST and FOLLOW sets.
    Sets,
    /// An LL(1) table.
    Ll1,
    /// An SLR table.
    Slr,
    /// An LALR table.
    Lalr,
    /// A canonical LR table.
    Clr,
    /// The sets of LR items.
    Items,
    /// The moves of a parser.
    Trace,
    /// Removing left recursion.
    LeftRecursion,
    /// Left factoring.
    LeftFactor,
    /// The minimal DFA of a regular expression.
    Dfa,
    /// Postfix form.
    Postfix,
    /// Three-address code.
    Tac,
    /// Live variables.
    Live,
    /// Target code.
    Asm,
}

/// What a student is given.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    /// The grammar, regular expression or program, as a file has it.
    pub text: String,
    /// For a trace: the string to parse.
    pub input: Option<String>,
}

/// The problem of a seed. `level` is 1, 2 or 3.
pub fn problem(topic: Topic, level: usize, seed: &str) -> Problem {
    // The name keeps the problems of one student apart.
    let name = match topic {
        Topic::Sets => "sets",
        Topic::Ll1 => "ll1",
        Topic::Slr => "slr",
        Topic::Lalr => "lalr",
        Topic::Clr => "clr",
        Topic::Items => "items",
        Topic::Trace => "trace",
        Topic::LeftRecursion => "left-recursion",
        Topic::LeftFactor => "left-factor",
        Topic::Dfa => "dfa",
        Topic::Postfix => "postfix",
        Topic::Tac => "tac",
        Topic::Live => "live",
        Topic::Asm => "asm",
    };
    let (dice, level) =
        (&mut Dice::new(&format!("{name} {level} {seed}")), Level(level.clamp(1, 3)));
    let text = match topic {
        Topic::Trace => return grammars::with_input(dice, level),
        Topic::Dfa => regexes::regex(dice, level),
        Topic::Postfix => code::for_postfix(dice, level),
        Topic::Tac => code::for_tac(dice, level),
        Topic::Live => code::for_liveness(dice, level),
        Topic::Asm => code::for_target(dice, level),
        _ => grammars::grammar(dice, topic, level),
    };
    Problem { text, input: None }
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Level(usize);

impl Level {
    /// The value for this level, of those for the levels 1, 2 and 3.
    fn of<T>(self, [first, second, third]: [T; 3]) -> T {
        match self.0 {
            1 => first,
            2 => second,
            _ => third,
        }
    }
}
