//! Grammars as students write them. The passes, and what holds after each:
//!
//! 1. [`lines`] cuts the file into lines, and [`pieces`] each body into runs of text, quoted
//!    symbols, bars and actions, which [`definitions`] write with no braces. [`remarks`] are gone.
//! 2. [`roles`] decides which lines are rules, and [`parts`] which of them belong to one grammar.
//! 3. [`layout`] accounts for every other line, or reports it as an error.
//! 4. [`alternatives`] settles the closing mark and the separator, with [`ranges`] and [`ebnf`].
//!    Each alternative then stands alone.
//! 5. [`epsilon`] and [`spacing`] settle how ε and the symbols are written, once for the whole
//!    file. So does [`occurrences`], for `E1`.
//! 6. [`symbols`] cuts the runs into symbols, and [`assemble`] makes the grammar. [`expand`] adds
//!    the rules that EBNF stands for.
//! 7. [`marks`] looks at the result for the marks of a mistake. For some, [`separators`] starts
//!    again from 1.
//!
//! A pass that has to guess collects evidence, and [`Reader::choose`] weighs it. A file with `%%`
//! goes to [`yacc`] instead, and XML to [`jflap`].

mod alternatives;
mod assemble;
mod definitions;
mod ebnf;
mod epsilon;
mod expand;
mod jflap;
mod layout;
mod lines;
mod marks;
mod occurrences;
mod parts;
mod pieces;
mod plain;
mod ranges;
mod remarks;
mod roles;
mod separators;
mod spacing;
mod start;
mod symbols;
mod yacc;

pub(crate) use occurrences::{occurrence, without_brackets};
pub use plain::read_plain_grammar;
pub(crate) use symbols::is_word_char;
pub use yacc::{Directive, YaccFile, YaccRule, YaccToken};

use crate::{Grammar, LrMethod, LrTable, Production};
use complab_source::internal::guess::{Doubt, Evidence, Guesses};
use complab_source::internal::kind::{Kind, read_as};
use complab_source::{Code, Diagnostics, Folded, Limit, Span};

/// How the symbols of a body are told apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spacing {
    /// `E'->+TE'`: heads by longest match, `id` and `num` whole, any other character alone.
    Packed,
    /// `stmt -> if ( expr ) stmt`: words, with punctuation split off.
    Spaced,
}

/// What brackets and `* + ?` mean where they have no quotes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notation {
    /// They are terminals.
    Bnf,
    /// `{ x }` and `x*` repeat, `[ x ]` and `x?` are optional, and `( x )` is a group.
    Ebnf,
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
    /// BNF or EBNF.
    pub notation: Option<Notation>,
    /// Which grammar of a file with several to read, counted from 1. 0 reads them all as one.
    pub part: Option<usize>,
    /// Whether a start rule such as `S' -> S` stays production 1. Otherwise it is production 0.
    pub keeps_start_rule: bool,
}

/// An action in braces, in the body of a production.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ActionText {
    /// The production.
    pub production: Production,
    /// How many symbols stand before it.
    pub place: usize,
    /// The text between the braces, or that of the rules beside the production.
    pub span: Span,
    /// Whether it has no braces.
    pub(crate) is_rule: bool,
    /// For a row that dots stand for: the character that the text has, and the one that is meant.
    pub(crate) stands_for: Option<[char; 2]>,
}

impl ActionText {
    /// The action, given the text that its span has in the file.
    #[doc(hidden)]
    pub fn as_meant(&self, written: &str) -> String {
        let Some([own, meant]) = self.stands_for else { return written.into() };
        let parts = written.split_inclusive(|c: char| !c.is_alphanumeric());
        let is_own =
            |part: &str| part.trim_end_matches(|c: char| !c.is_alphanumeric()).parse() == Ok(own);
        parts
            .map(
                |part| {
                    if is_own(part) {
                        part.replacen(own, &meant.to_string(), 1)
                    } else {
                        part.into()
                    }
                },
            )
            .collect()
    }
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
    /// The first action of a yacc file. Those are C, and so they are not in `actions`.
    #[doc(hidden)]
    pub yacc_action: Option<Span>,
    /// If the file is in EBNF, its rules before they were expanded.
    pub ebnf: Vec<String>,
    /// Each symbol that a scheme writes with a digit, such as `E1`: its production, its place, and
    /// that name.
    pub(crate) occurrences: Vec<(Production, usize, String)>,
    /// The first `/`, if that was read as the separator.
    slash: Option<Span>,
}

impl Reading {
    fn new(grammar: Grammar, conventions: Vec<String>) -> Reading {
        let (actions, ebnf, occurrences) = (Vec::new(), Vec::new(), Vec::new());
        Reading {
            grammar,
            conventions,
            actions,
            is_yacc: false,
            yacc_action: None,
            ebnf,
            occurrences,
            slash: None,
        }
    }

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
        let key = |&(production, place, _): &(Production, usize, String)| (production, place);
        match self.occurrences.binary_search_by_key(&(production, place), key) {
            Ok(found) => &self.occurrences[found].2,
            Err(_) => self.grammar.name(self.grammar.body(production)[place]),
        }
    }
}

/// Reads a grammar in any of the course's notations, a yacc file, or a JFLAP file.
pub fn read_grammar(
    text: &str,
    options: &ReadOptions,
    diagnostics: &mut Diagnostics,
) -> Option<Reading> {
    use complab_source::internal::{jflap::is_jflap, parts::unfenced};
    let text = unfenced(text);
    if is_jflap(&text) {
        return jflap::read(&text, options, diagnostics);
    }
    read_as(Kind::Grammar, &text, diagnostics, |diagnostics| {
        if yacc::is_yacc(&text) {
            return yacc::read(&text, options, diagnostics);
        }
        let text = without_brackets(&text);
        let text = definitions::without_bars(&text);
        let text = parts::chosen(&text, options, diagnostics)?;
        separators::read(&text, options, diagnostics)
    })
}

fn read_rules(text: &str, options: &ReadOptions, diagnostics: &mut Diagnostics) -> Option<Reading> {
    let text = lines::with_primes_for_backticks(text);
    let folded = Folded::new(&text);
    let mut reader = Reader::new(&folded, options, diagnostics);
    let mut lines = lines::split(&mut reader);
    roles::decide(&mut reader, &mut lines);
    let mut layout = layout::decide(&mut reader, lines);
    if reader.diagnostics.has_errors() {
        return None;
    }
    let heads = symbols::Heads::new(&layout.rules);
    let mut alternatives = alternatives::split(&mut reader, &heads, &mut layout);
    epsilon::remove(&mut reader, &heads, &layout, &mut alternatives);
    occurrences::mark(&mut reader, &heads, &mut alternatives);
    let style = spacing::decide(&mut reader, &heads, &alternatives);
    marks::look_over(&mut reader, &heads, style, &alternatives);
    assemble::assemble(reader, &layout, &heads, style, &alternatives)
}

/// What the passes share.
struct Reader<'a> {
    source: &'a Folded<'a>,
    options: &'a ReadOptions,
    diagnostics: &'a mut Diagnostics,
    guesses: Guesses,
    conventions: Vec<String>,
    /// The terminals of each range, such as `a … z`.
    ranges: Vec<Vec<String>>,
    /// How many those are in all.
    range_members: usize,
    /// The rules as they are written, if they are in EBNF.
    ebnf: Vec<String>,
    slash: Option<Span>,
}

impl<'a> Reader<'a> {
    fn new(
        source: &'a Folded<'a>,
        options: &'a ReadOptions,
        diagnostics: &'a mut Diagnostics,
    ) -> Self {
        let (conventions, ranges, ebnf) = (Vec::new(), Vec::new(), Vec::new());
        Reader {
            source,
            options,
            diagnostics,
            guesses: Guesses::default(),
            conventions,
            ranges,
            range_members: 0,
            ebnf,
            slash: None,
        }
    }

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
    fn doubt(
        &mut self,
        question: &'static str,
        place: &str,
        message: impl Into<String>,
        help: impl Into<String>,
    ) {
        let doubt = (message.into(), help.into());
        self.guesses.doubt(question, self.source.span(place), doubt, self.diagnostics);
    }

    /// Weighs the evidence for a reading, and warns if it is close.
    fn choose(
        &mut self,
        question: &'static str,
        evidence: Evidence,
        place: &str,
        wording: impl FnOnce(bool) -> Doubt,
    ) -> bool {
        self.guesses.choose(question, evidence, self.source.span(place), self.diagnostics, wording)
    }

    /// Adds a phrase to the "Read as" line, once.
    fn convention(&mut self, phrase: impl Into<String>) {
        let phrase = phrase.into();
        if self.conventions.len() < 30 && !self.conventions.contains(&phrase) {
            self.conventions.push(phrase);
        }
    }
}
