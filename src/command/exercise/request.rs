//! The request and the options of `complab exercise`.

use crate::command::{Command, Subcommand};
use crate::line::{Choices, Line, Rule, flag, word};
use complab_course::exercise::Topic;
use complab_source::Diagnostic;

/// Makes problems from a seed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MakeExercise {
    /// What the problems teach.
    pub topic: Topic,
    /// Any text, such as a roll number. It gives the same problem in every release.
    pub seed: String,
    /// 1, 2 or 3.
    pub level: usize,
    /// Give the answer too, with its working.
    pub solution: bool,
    /// Make a sheet of so many problems. The seed of the third is the seed with `-3` after it.
    pub count: Option<usize>,
}

impl MakeExercise {
    /// One problem of the first level, with the seed "1".
    pub fn new(topic: Topic) -> MakeExercise {
        MakeExercise { topic, seed: "1".into(), level: 1, solution: false, count: None }
    }
}

pub(crate) const TOPICS: &Choices<Topic> = &[
    (Topic::Dfa, word("dfa", "Minimal DFA").help("From a regex to its minimal DFA")),
    (
        Topic::LeftRecursion,
        word("left-recursion", "Left recursion").help("Removing left recursion"),
    ),
    (Topic::LeftFactor, word("left-factor", "Left factoring").help("Left factoring")),
    (Topic::Sets, word("sets", "FIRST and FOLLOW").help("FIRST and FOLLOW sets")),
    (Topic::Ll1, word("ll1", "LL(1) table").help("An LL(1) table")),
    (
        Topic::Trace,
        word("trace", "A parser's moves")
            .help("The moves of a predictive parser, or from level 2 a shift-reduce one"),
    ),
    (
        Topic::Items,
        word("items", "Item sets").help("The sets of LR(0) items, or at level 3 of LR(1) items"),
    ),
    (Topic::Slr, word("slr", "SLR table").help("An SLR table")),
    (Topic::Clr, word("clr", "Canonical LR table").help("A canonical LR table")),
    (Topic::Lalr, word("lalr", "LALR table").help("An LALR table")),
    (Topic::Postfix, word("postfix", "Postfix").help("The postfix form of an expression")),
    (Topic::Tac, word("tac", "Three-address code").help("Three-address code")),
    (Topic::Live, word("live", "Live variables").help("Live variables")),
    (Topic::Asm, word("asm", "Target code").help("Target code")),
];

const LEVELS: &Choices<usize> = &[(1, word("1", "1")), (2, word("2", "2")), (3, word("3", "3"))];

/// A sheet is held in memory with all its working.
pub(crate) const MOST_PROBLEMS: usize = 1000;

pub(crate) const SUBCOMMAND: Subcommand = Subcommand {
    name: "exercise",
    about: "Make a problem to practise on, a sheet of them, or a question bank for Moodle",
    examples: &[
        "complab exercise slr --seed 21CS042 --level 2",
        "complab exercise sets --solution",
    ],
    activity: "Setting problems",
    from_line,
};

fn from_line(line: &mut Line) -> Result<Command, Diagnostic> {
    let mut make = MakeExercise::new(
        line.required_choice(TOPICS, flag("KIND", "What to practise").on_page("Practise")),
    );
    let seed = flag(
        "--seed TEXT",
        "Any text, such as a roll number. Each gives its own problem [default: 1]",
    );
    make.seed = line.text(seed.with(Rule::MayStartWithMinus)).unwrap_or(make.seed);
    line.set_choice(
        &mut make.level,
        LEVELS,
        flag("--level N", "How much work it is").on_page("Level"),
    );
    make.solution = line.switch(flag("--solution", "Give the answer too, with its working"));
    make.count =
        line.number_up_to(MOST_PROBLEMS as u64, flag("--count N", "Make a sheet of N problems"));
    Ok(make.into())
}
