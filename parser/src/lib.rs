//! Context-free grammars: reading, analysing and transforming them, their parsing tables, and the
//! parsers.
//!
//! ```
//! use complab_parser::{Engine, First, Method, ParseOptions};
//! use complab_parser::{ReadOptions, read_grammar, split_input};
//! use complab_source::Diagnostics;
//!
//! let mut diagnostics = Diagnostics::default();
//! let text = "E -> E + T | T\nT -> ( E ) | id";
//! let reading = read_grammar(text, &ReadOptions::default(), &mut diagnostics).unwrap();
//! let grammar = &reading.grammar;
//!
//! let first = First::new(grammar);
//! assert_eq!(grammar.show_set(first.of(grammar.start()), false), "{ (, id }");
//!
//! // With no method given, the engine takes the simplest one that fits.
//! let engine = Engine::new(&reading, ParseOptions::default(), &mut diagnostics).unwrap().unwrap();
//! assert_eq!(engine.method(), Method::Lr0);
//!
//! let input = "id + (id)";
//! let parse = engine.parse(input, &split_input(grammar, input), &mut diagnostics).unwrap();
//! assert!(parse.is_accepted());
//! ```
//!
//! "Dragon book" in these pages means Aho, Lam, Sethi and Ullman, *Compilers: Principles,
//! Techniques, and Tools*, second edition.
//!
//! # Numbering
//!
//! - Productions count from 1 in the order written. The added `S' → S` is 0.
//! - Terminals stand in the order of first appearance, then the end marker `$`, then the
//!   nonterminals.
//! - LR states count from 0, breadth first. A state's transitions are followed in the order in
//!   which their symbols first come after a dot, kernel first. LALR states keep their LR(0)
//!   numbers.

mod bits;
mod classes;
mod defects;
mod digraph;
mod driver;
mod engine;
mod equations;
mod explain;
mod first;
mod follow;
mod grammar;
mod ll;
mod ll_scheme;
mod lr;
mod marking;
mod nullable;
mod parse;
mod precedence;
mod precedence_functions;
mod ranks;
mod read;
mod recovery;
mod regular;
mod scheme;
mod trace;
mod transform;
mod tree;
mod why;
mod write;

pub use classes::{Membership, classify, hidden_common_prefix, useless_left_recursion};
pub use defects::{CommonPrefix, Recursion, Useless, common_prefixes, cycles, left_recursion};
pub use driver::Move;
pub use engine::{Engine, Method, Parse, ParseOptions, Tables, Work};
pub use explain::{Ambiguity, Comparison, compare_languages, find_ambiguity};
pub use first::First;
pub use follow::Follow;
pub use grammar::{Associativity, Grammar, Precedence, Production, Symbol};
pub use ll::{LlConflict, LlTable};
pub use lr::{Action, Cell, Item, LrAutomaton, LrConflict, LrMethod, LrTable};
pub use marking::{
    GrammarMarking, LrAnswer, Marking, Mistake, mark_grammar, mark_ll1, mark_sets, read_lr_answer,
};
pub use nullable::Nullable;
pub use parse::{
    Chart, Cyk, DEFAULT_MAX_STEPS, Earley, Forest, InputToken, Rejection, TreeCount, split_input,
};
pub use precedence::PrecedenceTable;
pub use precedence_functions::PrecedenceFunctions;
pub use read::{Notation, ReadOptions, Reading, Spacing, read_grammar};
pub use scheme::{Attribute, Scheme, Translation};
pub use trace::{Configuration, Direction, Trace};
pub use transform::{DEFAULT_MAX_SIZE, Step, Transform, breaks_cnf, remaining_ambiguity};
pub use tree::{ParseNode, ParseTree};
pub use write::write_grammar;

// Plumbing between complab's crates. It keeps working, but `Engine` is the way to parse.
#[doc(hidden)]
pub use {
    driver::{Listener, Parser, Trial},
    explain::{LlExamples, LrExamples},
    ll::LlParser,
    ll_scheme::LlScheme,
    lr::LrParser,
    parse::{Run, parse_by_descent, parse_by_precedence, parse_ll, parse_lr},
    read::ActionText,
    recovery::{Ahead, Recovery, Repair},
    why::{Addition, Reasons, SetKind},
};

/// What complab's own crates need to run yacc programs, and to answer more questions. It is no part of the API, and may change.
#[doc(hidden)]
pub mod internal {
    pub use crate::engine::{note_on_nonterminal, parse_form};
    pub use crate::explain::shortest_sentences;
    pub use crate::ll::procedures;
    pub use crate::lr::{Lookahead, YaccMove, YaccParser, merged_names};
    pub use crate::marking::{
        Slip, Tally, is_title, mark_readable_ll1, mark_readable_sets, productions_in,
        readable_lr_answer, slips_that_follow, spells_epsilon, split_row, written_lines,
    };
    pub use crate::parse::{Phrase, SententialForm, split_form};
    pub use crate::precedence_functions::FunctionGraph;
    pub use crate::ranks::with_usual_precedence;
    pub use crate::read::{Directive, YaccFile, YaccRule, YaccToken, read_plain_grammar};
    pub use crate::regular::{Moves, automaton_of, grammar_of};
    pub use crate::scheme::{
        AttributeName, Class, Classification, Dependencies, Instance, Lost, transform_scheme,
    };
}
