//! Predictive parsing.

mod actions;
mod parser;
mod table;

pub use actions::LlScheme;
pub use parser::LlParser;
pub use table::{LlConflict, LlTable};
