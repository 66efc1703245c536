//! The commands on grammars.

use crate::File;
use complab_parser::{DEFAULT_MAX_SIZE, DEFAULT_MAX_STEPS, Method, ReadOptions};

/// Analyses a grammar: FIRST and FOLLOW, its defects, its classes and its ambiguity.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Grammar {
    /// The grammar.
    pub grammar: File,
    /// How to read it, where the guess is wrong.
    pub notation: ReadOptions,
    /// For each member of each set, give the productions that put it there.
    pub why: bool,
}

impl Grammar {
    /// Analyses `grammar`.
    pub fn new(grammar: File) -> Grammar {
        Grammar { grammar, notation: ReadOptions::default(), why: false }
    }
}

/// Rewrites a grammar. The chosen transforms are applied in the order of the fields.
///
/// With none chosen, the grammar is prepared for a predictive parser: `left_recursion`,
/// `left_factor`, and `substitute` unless it has indirect left recursion.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Transform {
    /// The grammar.
    pub grammar: File,
    /// How to read it, where the guess is wrong.
    pub notation: ReadOptions,
    /// Give an operator grammar a nonterminal for each level of precedence.
    pub disambiguate: bool,
    /// Remove useless symbols.
    pub reduce: bool,
    /// Remove left recursion.
    pub left_recursion: bool,
    /// Factor out common prefixes.
    pub left_factor: bool,
    /// Factor out common prefixes that a nonterminal hides.
    pub substitute: bool,
    /// Convert to Chomsky normal form.
    pub cnf: bool,
    /// The most symbols that a transform may add.
    pub max_size: usize,
}

impl Transform {
    /// Prepares `grammar` for a predictive parser.
    pub fn new(grammar: File) -> Transform {
        Transform {
            grammar,
            notation: ReadOptions::default(),
            disambiguate: false,
            reduce: false,
            left_recursion: false,
            left_factor: false,
            substitute: false,
            cnf: false,
            max_size: DEFAULT_MAX_SIZE,
        }
    }
}

/// Builds a parsing table, and explains its conflicts.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Table {
    /// The grammar.
    pub grammar: File,
    /// How to read it, where the guess is wrong.
    pub notation: ReadOptions,
    /// LL(1), one of the four LR methods, or operator precedence.
    pub method: Method,
    /// In an LL(1) table, show the synch entries of panic mode.
    pub recover: bool,
}

impl Table {
    /// Builds the table of `grammar` for `method`.
    pub fn new(grammar: File, method: Method) -> Table {
        Table { grammar, notation: ReadOptions::default(), method, recover: false }
    }
}

/// Parses an input, step by step.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Parse {
    /// The grammar.
    pub grammar: File,
    /// How to read it, where the guess is wrong.
    pub notation: ReadOptions,
    /// The sentence.
    pub input: File,
    /// The method, or `None` for the simplest that fits.
    pub method: Option<Method>,
    /// Parse by LL(1), and go on after an error in panic mode.
    pub recover: bool,
    /// The most steps of the parser.
    pub max_steps: usize,
}

impl Parse {
    /// Parses `input` by the simplest method that fits `grammar`.
    pub fn new(grammar: File, input: File) -> Parse {
        Parse {
            grammar,
            notation: ReadOptions::default(),
            input,
            method: None,
            recover: false,
            max_steps: DEFAULT_MAX_STEPS,
        }
    }
}

/// Runs a syntax-directed translation scheme on an input.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Translate {
    /// A grammar with actions in braces.
    pub scheme: File,
    /// How to read it, where the guess is wrong.
    pub notation: ReadOptions,
    /// The sentence.
    pub input: File,
    /// The method that finds the parse tree, or `None` for the simplest that fits.
    pub method: Option<Method>,
    /// The most steps of the parser, and of the actions.
    pub max_steps: usize,
}

impl Translate {
    /// Translates `input` by `scheme`.
    pub fn new(scheme: File, input: File) -> Translate {
        Translate {
            scheme,
            notation: ReadOptions::default(),
            input,
            method: None,
            max_steps: DEFAULT_MAX_STEPS,
        }
    }
}
