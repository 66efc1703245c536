//! The commands on regular expressions, automata and token specs.

use crate::File;
use complab_lexer::Syntax;

/// Splits a text into tokens.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Lex {
    /// The text.
    pub text: File,
    /// The token spec, or `None` for that of the C-like language.
    pub spec: Option<File>,
    /// The syntax of the spec's patterns, or `None` to judge from them.
    pub syntax: Option<Syntax>,
    /// Class each word between white space as a whole.
    pub words: bool,
    /// Show only how many tokens each class has.
    pub count: bool,
}

impl Lex {
    /// Scans `text` by the built-in spec.
    pub fn new(text: File) -> Lex {
        Lex { text, spec: None, syntax: None, words: false, count: false }
    }
}

/// Turns a regular expression into an ε-NFA, an ε-free NFA, a DFA and a minimal DFA.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Regex {
    /// The regular expression.
    pub regex: File,
    /// Which expression of a file with several to read, counted from 1.
    pub part: Option<usize>,
    /// What else to ask about it.
    pub questions: Questions,
}

impl Regex {
    /// Builds the automata of `regex`.
    pub fn new(regex: File) -> Regex {
        Regex { regex, part: None, questions: Questions::default() }
    }
}

/// Determinises and minimises an automaton.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Automaton {
    /// A transition table, a list of moves, or a JFLAP file.
    pub automaton: File,
    /// What else to ask about it.
    pub questions: Questions,
}

impl Automaton {
    /// Builds the DFA and the minimal DFA of `automaton`.
    pub fn new(automaton: File) -> Automaton {
        Automaton { automaton, questions: Questions::default() }
    }
}

/// Questions about a regular language.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Questions {
    /// The words to run through the minimal DFA.
    pub tests: Vec<String>,
    /// A regular expression to compare the language with.
    pub equals: Option<String>,
    /// The syntax of regular expressions, or `None` to guess it.
    pub syntax: Option<Syntax>,
    /// Show the dead state.
    pub complete: bool,
}
