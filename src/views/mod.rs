//! The libraries' results as blocks of a document and as JSON, where more than one command shows
//! them.

pub mod automata;
pub mod classes;
pub mod code;
pub mod conflicts;
pub mod constructions;
pub mod flow;
pub mod grammar;
pub mod tables;
pub mod tokens;
pub mod trace;
pub mod tree;
