//! What a problem asks for, and how its answer is marked.

use crate::File;
use crate::command::{Analysis, Check, Exercise, Method, Requirement};
use complab_course::exercise::{Topic, problem};

/// A problem, ready to be set.
pub(crate) struct Task {
    pub topic: Topic,
    pub level: usize,
    pub seed: String,
    /// The grammar, regex or program.
    pub text: String,
    /// The question, in an exam's words.
    pub statement: String,
    /// It lacks only the answer.
    pub check: Check,
}

/// Every production of a problem shows in a shorter sentence, and longer ones take long to compare.
const LENGTH: usize = 9;

impl Task {
    pub fn new(topic: Topic, level: usize, seed: &str) -> Task {
        use Requirement::*;
        let problem = problem(topic, level, seed);
        let input = problem.input.as_deref().unwrap_or_default();
        let table = |name| {
            format!(
                "Construct the {name} parsing table of this grammar. Number the productions from 1, in this order."
            )
        };
        let moves = |name| {
            format!(
                "Show the stack, the input and the action at each move of a {name} parser, on the input `{input}`."
            )
        };
        let (exercise, method, required, statement): (_, _, _, String) = match (topic, level) {
            (Topic::Sets, _) => (Exercise::Sets, None, Complete, "Compute FIRST and FOLLOW for each nonterminal of this grammar.".into()),
            (Topic::Ll1, _) => (Exercise::Ll1, None, Complete, "Construct the LL(1) parsing table of this grammar.".into()),
            (Topic::Slr, _) => (Exercise::Lr, Some(Method::Slr), Complete, table("SLR")),
            (Topic::Lalr, _) => (Exercise::Lr, Some(Method::Lalr), Complete, table("LALR")),
            (Topic::Clr, _) => (Exercise::Lr, Some(Method::Clr), Complete, table("canonical LR")),
            (Topic::Items, 3) => (Exercise::Items, Some(Method::Clr), Complete, "Augment this grammar, and construct its sets of LR(1) items.".into()),
            (Topic::Items, _) => (Exercise::Items, Some(Method::Lr0), Complete, "Augment this grammar, and construct its sets of LR(0) items.".into()),
            (Topic::Trace, 1) => (Exercise::Trace, Some(Method::Ll1), Complete, moves("predictive")),
            (Topic::Trace, _) => (Exercise::Trace, Some(Method::ShiftReduce), Complete, moves("shift-reduce")),
            (Topic::LeftRecursion, _) => (Exercise::Grammar, None, NoLeftRecursion, "Remove the left recursion from this grammar.".into()),
            (Topic::LeftFactor, _) => (Exercise::Grammar, None, Factored, "Left-factor this grammar.".into()),
            (Topic::Dfa, _) => (Exercise::Automaton, None, Minimal, "Construct the minimal DFA for this regular expression. Put `->` before the start state, and `*` before each accepting one.".into()),
            (Topic::Postfix, 1) => (Exercise::Postfix, None, Complete, "Write this expression in postfix.".into()),
            (Topic::Postfix, 2) => (Exercise::Postfix, None, Complete, "Write this expression in postfix. `^` is a power, and associates to the right.".into()),
            (Topic::Postfix, _) => (Exercise::Postfix, None, Complete, "Write this expression in postfix. `^` is a power, and associates to the right. Write the unary minus as `uminus`.".into()),
            (Topic::Tac, 2) => (Exercise::Tac, None, Optimised, "Translate this statement into three-address code. Use as few instructions as you can: compute the common subexpression once, and give the last result straight to x.".into()),
            (Topic::Tac, _) => (Exercise::Tac, None, Complete, "Translate this into three-address code.".into()),
            (Topic::Live, _) => (Exercise::Flow, None, Complete, "Call the basic blocks B1, B2, … from the top. Compute IN and OUT of each block for live variables. Nothing is live after the `return`.".into()),
            (_, 1) => (Exercise::Asm, None, Complete, "Generate code for this, with instructions such as `LD R1, a`, `ST x, R1`, `ADD R1, R2, R3`, `SUB` and `MUL`.".into()),
            _ => (Exercise::Asm, None, Cheapest, "Generate code for this, with instructions such as `LD R1, a`, `ST x, R1`, `ADD R1, R2, R3`, `SUB` and `MUL`. You have enough registers, so store nothing but the results, and keep the code short.".into()),
        };

        let mut check = Check::new(
            exercise,
            File::new("problem.txt", problem.text.clone()),
            File::new("answer.txt", []),
        );
        if let Some(method) = method {
            check.set_method(method);
        }
        // These have no parts that could be left out without a mistake.
        if required != Complete
            || matches!(
                exercise,
                Exercise::Sets | Exercise::Items | Exercise::Trace | Exercise::Flow
            )
        {
            check.require = vec![required];
        }
        check.input = problem.input;
        if exercise == Exercise::Grammar {
            check.length = LENGTH;
        }
        if exercise == Exercise::Flow {
            (check.analysis, check.live_out) = (Some(Analysis::Live), Some(Vec::new()));
        }
        Task { topic, level, seed: seed.into(), text: problem.text, statement, check }
    }

    pub fn file(&self) -> File {
        self.check.problem.clone()
    }
}
