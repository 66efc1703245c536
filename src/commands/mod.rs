//! One module for each command: its arguments, its work, and its result as JSON and as a document.

pub mod automata;
pub mod compile;
pub mod grammar;
pub mod lex;
pub mod parse;
pub mod run;
pub mod table;
pub mod transform;
pub mod translate;
