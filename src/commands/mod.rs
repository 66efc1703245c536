//! One module for each command: its arguments, its work, and its result as JSON and as a document.

pub mod automata;
pub mod compile;
pub mod lex;
pub mod run;
