//! One module for each command: its arguments, its work, and its result as JSON and as a document.

pub mod automata;
pub mod check;
pub mod compile;
pub mod completions;
pub mod grammar;
pub mod lab;
pub mod lex;
pub mod parse;
pub mod run;
pub mod table;
pub mod transform;
pub mod translate;
