//! The source languages of complab, from text to three-address code. That code, as a [`Program`],
//! can be printed, optimised and run.
//!
//! [`compile`] runs the stages: scan, parse, check, lower. A language is a token spec, a grammar
//! and a table of rules under `languages/`; the scanner and both parsers are built from them at run
//! time by `complab-lexer` and `complab-parser`.
//!
//! ```
//! use complab_irgen::{Options, compile};
//! use complab_source::Diagnostics;
//!
//! let mut diagnostics = Diagnostics::default();
//! let compilation = compile("a = b * -c + d", Options::default(), &mut diagnostics);
//! let program = compilation.program().expect("the text has no error");
//!
//! let operators: Vec<String> = program.quadruples().map(|quadruple| quadruple.op).collect();
//! assert_eq!(operators, ["uminus", "*", "+", "="]);
//! ```
//!
//! # Numbering
//!
//! Temporaries count from `t1` in each function, and labels from `L1` through the whole program, in
//! order of appearance. Both pass over names that the program uses.

mod ast;
mod check;
mod compile;
mod front;
mod journal;
mod language;
mod lower;
mod options;
mod postfix;
mod program;
mod sources;
mod syntax_tree;

pub use compile::{Compilation, SourceToken, compile, compile_files, compile_in, read_listing_for};
pub use complab_interpreter::{
    Agreement, Difference, Environment, FileError, FileSystem, OpenFile, OpenMode, Outcome,
    RunLimits,
};
pub use complab_optimiser::flow::{BasicBlock, DagNode};
pub use complab_optimiser::{FlowSets, FreeNames, Pass, PassReport};
pub use complab_tac::ir::{Quadruple, Triple};
pub use complab_tac::symbols::{SymbolRow, Symbols};
pub use front::ParserWork;
pub use language::{C_TOKENS, Definition, Language};
// Plumbing between complab's crates, which keeps working.
#[doc(hidden)]
pub use front::lexical_error;
pub use options::{Jumps, Options, ParserKind, Passing, Scoping};
pub use postfix::Notation;
pub use program::Program;
pub use sources::{Includes, SourceFile};
pub use syntax_tree::{SyntaxNode, SyntaxTree};

/// What complab's own crates need to run lex and yacc programs, and to show the working. It is no
/// part of the API, and may change.
#[doc(hidden)]
pub mod internal {
    pub use crate::compile::{backpatching, compile_and_link, parsed_tree, place_of, was_streamed};
    pub use crate::journal::{AnnotatedNode, Backpatching, PatchStep, RoutineWorking};
    pub use crate::program::{code_of, code_of_mut};
    pub use crate::syntax_tree::nodes_with_conversions;
    pub use complab_interpreter::{
        Call, Interrupt, Runtime, Transcript, run_plainly, run_with, trace,
    };
    pub use complab_optimiser::{PassRow, optimise};
    pub use complab_tac::library::is_standard_header;
    pub use complab_tac::storage::{Area, AreaField, Storage, TypedName};
}
