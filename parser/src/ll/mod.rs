//! Predictive parsing.

mod parser;
mod table;
mod table_cache;

pub use parser::LlParser;
pub use table::{LlConflict, LlTable};
pub(crate) use table_cache::action_entry;
