//! Context-free grammars: reading, analysing and transforming them, their parsing tables, and the parsers.
//!
//! # Numbering
//!
//! - Productions count from 1 in the order written. The added `S' → S` is 0.
//! - Terminals stand in the order of first appearance, then the end marker `$`, then the nonterminals.
//! - LR states count from 0, breadth first. A state's transitions are followed in the order in which their symbols first
//!   come after a dot, kernel first. LALR states keep their LR(0) numbers.

mod bits;
mod defects;
mod digraph;
mod driver;
mod first;
mod follow;
mod grammar;
mod ll;
mod lr;
mod read;
mod recovery;
mod trace;
mod transform;
mod tree;

pub use defects::{CommonPrefix, Recursion, Useless, common_prefixes, cycles, left_recursion};
pub use driver::{Listener, Move, Parser, Trial};
pub use first::{First, Nullable};
pub use follow::Follow;
pub use grammar::{Associativity, Grammar, Precedence, Production, Symbol};
pub use ll::{LlConflict, LlParser, LlScheme, LlTable};
pub use lr::{Action, Cell, Item, LrAutomaton, LrConflict, LrMethod, LrParser, LrTable};
pub use read::{ActionText, ReadOptions, Reading, Spacing, read_grammar};
pub use recovery::{Ahead, Recovery, Repair};
pub use trace::{Configuration, Direction, Trace};
pub use transform::Step;
pub use tree::{ParseNode, ParseTree};
