//! Grammars as students write them. The passes, and what holds after each:
//!
//! 1. [`lines`] cuts the file into lines, and [`pieces`] each body into runs of text, quoted
//!    symbols, bars and actions.
//! 2. [`layout`] decides which lines are rules. Every other line is accounted for, or is an error.
//! 3. [`alternatives`] settles the closing mark and the separator. Each alternative then stands
//!    alone.
//! 4. [`epsilon`] and [`spacing`] settle how ε and the symbols are written, once for the whole
//!    file.
//! 5. [`symbols`] cuts the runs into symbols, and [`assemble`] makes the grammar.
//!
//! A file with `%%` goes to [`yacc`] instead.

mod alternatives;
mod assemble;
mod epsilon;
mod layout;
mod lines;
mod pieces;
mod spacing;
mod symbols;
mod yacc;

pub(crate) use epsilon::is_epsilon;
pub(crate) use symbols::{is_word_char, occurrence_base};

use crate::{Grammar, LrMethod, LrTable, Production};
use complab_source::{Code, Diagnostics, Folded, Limit, Span};

/// How the symbols of a body are told apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spacing {
    /// `E'->+TE'`: heads by longest match, `id` and `num` whole, any other character alone.
    Packed,
    /// `stmt -> if ( expr ) stmt`: words, with punctuation split off.
    Spaced,
}

/// Choices that override the reader's guesses.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The word for ε. `none` means that only `ε` itself and an empty alternative are.
    pub epsilon: Option<String>,
    /// The start symbol.
    pub start: Option<String>,
    /// Packed or spaced symbols.
    pub spacing: Option<Spacing>,
    /// The character between alternatives.
    pub separator: Option<char>,
    /// Whether braces hold actions for certain. Otherwise they do if one looks like an action.
    pub scheme: bool,
}

/// An action in braces, in the body of a production.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ActionText {
    /// The production.
    pub production: Production,
    /// How many symbols stand before it.
    pub place: usize,
    /// The text between the braces.
    pub span: Span,
}

/// A grammar, and how its file was read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reading {
    /// The grammar.
    pub grammar: Grammar,
    /// Each convention that was found, as a phrase such as "`#` is ε".
    pub conventions: Vec<String>,
    /// The actions of a translation scheme, in order.
    pub actions: Vec<ActionText>,
    /// Whether it is a yacc file, whose tables follow Bison in leaving out what cannot be reached.
    pub is_yacc: bool,
    /// Each symbol that a scheme writes with a digit, such as `E1`: its production, its place, and
    /// that name.
    pub(crate) occurrences: Vec<(Production, usize, String)>,
}

impl Reading {
    /// The grammar's LR table. That of a yacc file has Bison's states.
    pub fn lr_table(&self, method: LrMethod, max_states: usize) -> Result<LrTable, Limit> {
        let table = LrTable::new(&self.grammar, method, max_states)?;
        if self.is_yacc {
            return Ok(table.without_unreachable_states(&self.grammar));
        }
        Ok(table)
    }
    /// The symbol at a place of a body as the file writes it, which in a scheme may be `E1` for
    /// `E`.
    pub fn written(&self, production: Production, place: usize) -> &str {
        match self
            .occurrences
            .binary_search_by_key(&(production, place), |&(production, place, _)| {
                (production, place)
            }) {
            Ok(found) => &self.occurrences[found].2,
            Err(_) => self.grammar.name(self.grammar.body(production)[place]),
        }
    }
}

/// Reads a grammar in any of the course's notations, or a yacc file.
pub fn read_grammar(
    text: &str,
    options: &ReadOptions,
    diagnostics: &mut Diagnostics,
) -> Option<Reading> {
    if text.lines().any(|line| line.trim_start().starts_with("%%")) {
        return yacc::read(text, options, diagnostics);
    }
    let folded = Folded::new(text);
    let mut reader = Reader { source: &folded, options, diagnostics, conventions: Vec::new() };
    let lines = lines::split(&mut reader);
    let layout = layout::decide(&mut reader, lines);
    if reader.diagnostics.has_errors() {
        return None;
    }
    let mut alternatives = alternatives::split(&mut reader, &layout.rules);
    let heads = symbols::Heads::new(&layout.rules);
    epsilon::remove(&mut reader, &heads, &mut alternatives);
    symbols::mark_occurrences(&heads, &mut alternatives);
    let style = spacing::decide(&mut reader, &heads, &alternatives);
    assemble::assemble(reader, &layout, &heads, style, &alternatives)
}

/// What the passes share.
struct Reader<'a> {
    source: &'a Folded<'a>,
    options: &'a ReadOptions,
    diagnostics: &'a mut Diagnostics,
    conventions: Vec<String>,
}

impl Reader<'_> {
    fn report(
        &mut self,
        code: Code,
        place: &str,
        message: impl Into<String>,
        help: impl Into<String>,
    ) {
        self.diagnostics.push(self.source.diagnostic(code, place, message).help(help));
    }

    fn error(&mut self, place: &str, message: impl Into<String>, help: impl Into<String>) {
        self.report(Code::Grammar, place, message, help);
    }

    /// Names a choice between two readings, and the way to get the other.
    fn doubt(&mut self, place: &str, message: impl Into<String>, help: impl Into<String>) {
        self.report(Code::Ambiguous, place, message, help);
    }
}
