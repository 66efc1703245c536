//! The source languages of complab, from text to three-address code, and an interpreter of that code.
//!
//! [`compile`] runs the stages: scan, parse, check, lower. A language is a token spec and a grammar under `languages/`;
//! the scanner and both parsers are built from them at run time by `complab-lexer` and `complab-parser`.
//!
//! # Numbering
//!
//! Temporaries count from `t1` in each function, and labels from `L1` through the whole program, in order of appearance.
//! Both pass over names that the program uses.

mod ast;
mod check;
mod compile;
mod front;
mod ir;
mod literal;
mod lower;
mod postfix;
mod run;
mod symbols;
mod syntax_tree;
mod types;
mod value;

pub use compile::{Compilation, Options, SourceToken, compile};
pub use front::{C_TOKENS, ParserKind, ParserWork, lexical_error};
pub use ir::{Program, Quadruple, Triple};
pub use postfix::Notation;
pub use run::{Outcome, RunLimits};
pub use symbols::{SymbolRow, Symbols};
pub use syntax_tree::{SyntaxNode, SyntaxTree};
