//! The parsing methods of the course, and the choice of one for a grammar.

use super::Tables;
use crate::{LlTable, LrConflict, LrMethod, Reading, left_recursion};

/// A way to parse an input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Predictive parsing.
    Ll1,
    /// Recursive descent with full backtracking.
    Descent,
    /// Shifts and reductions with their handles, for any grammar.
    ShiftReduce,
    /// LR parsing with the LR(0) table.
    Lr0,
    /// LR parsing with the SLR(1) table.
    Slr,
    /// LR parsing with the LALR(1) table.
    Lalr,
    /// LR parsing with the canonical LR(1) table.
    Clr,
    /// Operator precedence.
    Op,
    /// Cocke–Younger–Kasami, for any grammar.
    Cyk,
    /// Earley's parser, for any grammar.
    Earley,
}

impl Method {
    /// Every method.
    pub const ALL: &[Method] = &[
        Method::Ll1,
        Method::Descent,
        Method::ShiftReduce,
        Method::Lr0,
        Method::Slr,
        Method::Lalr,
        Method::Clr,
        Method::Op,
        Method::Cyk,
        Method::Earley,
    ];

    /// The word that `--method` takes, such as `slr`.
    pub fn name(self) -> &'static str {
        match self {
            Method::Ll1 => "ll1",
            Method::Descent => "descent",
            Method::ShiftReduce => "shift-reduce",
            Method::Lr0 => "lr0",
            Method::Slr => "slr",
            Method::Lalr => "lalr",
            Method::Clr => "clr",
            Method::Op => "op",
            Method::Cyk => "cyk",
            Method::Earley => "earley",
        }
    }

    /// The method that has this [`name`](Self::name).
    pub fn named(name: &str) -> Option<Method> {
        Method::ALL.iter().copied().find(|method| method.name() == name)
    }

    /// The textbook's name, such as `SLR(1)`.
    pub fn title(self) -> &'static str {
        match self {
            Method::Ll1 => "LL(1)",
            Method::Descent => "Recursive-descent",
            Method::ShiftReduce => "Shift-reduce",
            Method::Lr0 => LrMethod::Lr0.title(),
            Method::Slr => LrMethod::Slr.title(),
            Method::Lalr => LrMethod::Lalr.title(),
            Method::Clr => LrMethod::Clr.title(),
            Method::Op => "Operator-precedence",
            Method::Cyk => "CYK",
            Method::Earley => "Earley",
        }
    }

    /// The kind of table, for the four LR methods.
    pub fn lr(self) -> Option<LrMethod> {
        LrMethod::ALL.into_iter().find(|&lr| Method::from(lr) == self)
    }
}

impl From<LrMethod> for Method {
    fn from(method: LrMethod) -> Method {
        match method {
            LrMethod::Lr0 => Method::Lr0,
            LrMethod::Slr => Method::Slr,
            LrMethod::Lalr => Method::Lalr,
            LrMethod::Clr => Method::Clr,
        }
    }
}

/// The simplest method that parses the grammar without a conflict, and its table.
pub(super) fn simplest(reading: &Reading, max_states: usize) -> (Method, Tables) {
    let grammar = &reading.grammar;
    let ll = LlTable::new(grammar);
    if ll.conflicts(grammar).next().is_none() && left_recursion(grammar).is_empty() {
        return (Method::Ll1, Tables::Ll(ll));
    }
    for method in LrMethod::ALL {
        let Ok(table) = reading.lr_table(method, max_states) else { break };
        // Precedence could "settle" an LR(0) or SLR conflict that is no ambiguity, and so lose
        // sentences.
        let conflict = if method < LrMethod::Lalr {
            table.conflicts(grammar).next()
        } else {
            table.conflicts(grammar).find(LrConflict::is_open)
        };
        let Some(conflict) = conflict else { return (method.into(), Tables::Lr(table)) };
        // A shift/reduce conflict of LALR is one of canonical LR(1) too.
        if method == LrMethod::Lalr && conflict.kind() == "shift/reduce" {
            break;
        }
    }
    (Method::Earley, Tables::None)
}
