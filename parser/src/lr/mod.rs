//! LR parsing: the item automata, the four kinds of table, and the parser.

mod clr;
mod items;
mod lalr;
mod lr0;
mod parser;
mod table;

pub use items::Item;
pub use lr0::LrAutomaton;
pub use parser::LrParser;
pub use table::{Action, Cell, LrConflict, LrMethod, LrTable};
