//! Context-free grammars: reading, analysing and transforming them, their parsing tables, and the
//! parsers.
//!
//! # Numbering
//!
//! - Productions count from 1 in the order written. The added `S' → S` is 0.
//! - Terminals stand in the order of first appearance, then the end marker `$`, then the
//!   nonterminals.
//! - LR states count from 0, breadth first. A state's transitions are followed in the order in
//!   which their symbols first come after a dot, kernel first. LALR states keep their LR(0)
//!   numbers.

mod bits;
mod defects;
mod digraph;
mod driver;
mod explain;
mod first;
mod follow;
mod grammar;
mod ll;
mod lr;
mod marking;
mod parse;
mod precedence;
mod ranks;
mod read;
mod recovery;
mod scheme;
mod trace;
mod transform;
mod tree;
mod why;
mod write;

pub use defects::{CommonPrefix, Recursion, Useless, common_prefixes, cycles, left_recursion};
pub use driver::{Listener, Move, Parser, Trial};
pub use explain::{
    Ambiguity, Comparison, LlExamples, LrExamples, compare_languages, find_ambiguity,
};
pub use first::{First, Nullable};
pub use follow::Follow;
pub use grammar::{Associativity, Grammar, Precedence, Production, Symbol};
pub use ll::{LlConflict, LlParser, LlScheme, LlTable};
pub use lr::{Action, Cell, Item, LrAutomaton, LrConflict, LrMethod, LrParser, LrTable};
pub use marking::{LrAnswer, Marking, Mistake, mark_ll1, mark_sets, read_lr_answer};
pub use parse::{
    Chart, Cyk, DEFAULT_MAX_STEPS, Earley, Forest, InputToken, Rejection, Run, TreeCount,
    parse_by_descent, parse_by_precedence, parse_ll, parse_lr, split_input,
};
pub use precedence::{PrecedenceFunctions, PrecedenceTable};
pub use read::{ActionText, ReadOptions, Reading, Spacing, read_grammar};
pub use recovery::{Ahead, Recovery, Repair};
pub use scheme::{Attribute, Scheme, Translation};
pub use trace::{Configuration, Direction, Trace};
pub use transform::{DEFAULT_MAX_SIZE, Step, Transform, breaks_cnf};
pub use tree::{ParseNode, ParseTree};
pub use why::{Addition, Reasons, SetKind};
pub use write::write_grammar;
