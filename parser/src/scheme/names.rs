//! Which symbol of a production an attribute belongs to.
//!
//! `E1` is the symbol written so, or else the body's first `E`. Class notes leave the digits out,
//! so a plain `E` that is both the head and in the body depends on its place: in an action after
//! the body's `E`, values flow up from it into the head, and in an action before it, down from the
//! head into it.

use super::{Op, Owner, Statement};
use crate::read::occurrence;
use crate::{Grammar, Production, Reading};
use complab_source::{Code, Diagnostic, Diagnostics, Span, excerpt, joined};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

struct Names<'a> {
    grammar: &'a Grammar,
    production: Production,
    /// The body's symbols that are written with a digit, by symbol and number.
    labelled: FxHashMap<(String, usize), usize>,
    /// The places of each symbol in the body.
    places: FxHashMap<&'a str, Vec<usize>>,
    /// The places that are written or referred to with a digit.
    numbered: FxHashSet<usize>,
    /// Whether the head is number 1, as in `E → E + E { E1.val = E2.val + E3.val }`.
    counts_head: bool,
}

/// Gives each reference in the actions of `production` its owner.
pub(super) fn resolve(
    reading: &Reading,
    production: Production,
    statements: &mut [Statement],
    diagnostics: &mut Diagnostics,
) {
    let mut names = Names::new(reading, production);
    let mut mentioned = Vec::new();
    for op in statements.iter().flat_map(Statement::ops) {
        if let Op::Load(reference) | Op::Store(reference) = op {
            mentioned.extend(reference.symbol.clone());
        }
    }
    let head = names.grammar.name(names.grammar.head(production));
    let after_the_last = Some((head.into(), names.plain_places(head).len() + 1));
    names.counts_head = names.labelled.is_empty()
        && !mentioned.iter().any(|symbol| &**symbol == head)
        && mentioned.iter().any(|symbol| occurrence(symbol) == after_the_last);
    for symbol in &mentioned {
        names.numbered.extend(names.by_number(symbol));
    }

    // The head's attributes that the statements so far assign.
    let mut assigned: FxHashSet<Rc<str>> = FxHashSet::default();
    for statement in statements {
        let mut turns = Turns::default();
        for (op, span) in &mut statement.code {
            let stores = matches!(op, Op::Store(_));
            let (Op::Load(reference) | Op::Store(reference)) = op else { continue };
            let Some(symbol) = reference.symbol.clone() else { continue };
            let is_head = *symbol == *names.grammar.name(names.grammar.head(production));
            let plain = names.plain_places(&symbol);
            let (before, after) =
                plain.split_at(plain.partition_point(|&place| place < statement.place));
            let reads_own_result = !reference.in_assignment && assigned.contains(&reference.name);
            let candidates = if is_head { before } else { &plain[..] };
            reference.owner = match (is_head, stores) {
                (true, true) if before.is_empty() && !after.is_empty() => Owner::Body(after[0]),
                (true, true) => Owner::Head,
                (true, false) if before.is_empty() || reads_own_result => Owner::Head,
                (false, true) if plain.len() > 1 && !after.is_empty() => Owner::Body(after[0]),
                _ if !candidates.is_empty() => {
                    Owner::Body(turns.next(&symbol, &reference.name, candidates, *span))
                }
                _ => match names.other(&symbol) {
                    Some(owner) => owner,
                    None => {
                        diagnostics.push(names.unknown(&symbol, *span));
                        Owner::Head
                    }
                },
            };
            if stores && reference.owner == Owner::Head {
                assigned.insert(reference.name.clone());
            }
        }
        if let Some(doubt) = turns.doubt() {
            diagnostics.push(doubt);
        }
    }
}

/// In `E -> E + E { E.val = E.val + E.val }`, the reads of `E.val` take the body's `E`s in turn.
#[derive(Default)]
struct Turns {
    /// By symbol and attribute.
    reads: FxHashMap<(Rc<str>, Rc<str>), Reads>,
}

struct Reads {
    count: usize,
    occurrences: usize,
    first: Span,
}

impl Turns {
    /// The one of `places` whose turn it is.
    fn next(
        &mut self,
        symbol: &Rc<str>,
        attribute: &Rc<str>,
        places: &[usize],
        span: Span,
    ) -> usize {
        let none_yet = Reads { count: 0, occurrences: places.len(), first: span };
        let reads = self.reads.entry((symbol.clone(), attribute.clone())).or_insert(none_yet);
        let place = places[reads.count % places.len()];
        reads.count += 1;
        place
    }

    /// A word about the first read that could mean several symbols.
    fn doubt(&self) -> Option<Diagnostic> {
        let doubtful = self.reads.iter().filter(|(_, reads)| reads.occurrences > 1);
        let ((symbol, _), reads) = doubtful.min_by_key(|(_, reads)| reads.first)?;
        let (code, verdict) = if reads.count % reads.occurrences == 0 {
            (Code::Ambiguous, "they were taken from left to right")
        } else {
            (Code::Scheme, "it is not clear which is meant")
        };
        let message = format!("the body has `{symbol}` {} times, and {verdict}", reads.occurrences);
        let help = format!("tell them apart as `{symbol}1` and `{symbol}2`");
        Some(Diagnostic::new(code, reads.first, message).help(help))
    }
}

impl<'a> Names<'a> {
    fn new(reading: &'a Reading, production: Production) -> Self {
        let grammar = &reading.grammar;
        let mut labelled = FxHashMap::default();
        let first = reading.occurrences.partition_point(|(other, ..)| *other < production);
        for (other, place, name) in &reading.occurrences[first..] {
            if *other != production {
                break;
            }
            if let Some(base_and_number) = occurrence(name) {
                labelled.insert(base_and_number, *place);
            }
        }
        let mut places: FxHashMap<&str, Vec<usize>> = FxHashMap::default();
        for (place, &symbol) in grammar.body(production).iter().enumerate() {
            places.entry(grammar.name(symbol)).or_default().push(place);
        }
        let numbered = labelled.values().copied().collect();
        Names { grammar, production, labelled, places, numbered, counts_head: false }
    }

    /// The places of `symbol` in the body that no digit stands for.
    fn plain_places(&self, symbol: &str) -> Vec<usize> {
        let Some(places) = self.places.get(symbol) else { return Vec::new() };
        places.iter().copied().filter(|place| !self.numbered.contains(place)).collect()
    }

    /// The place that a name such as `E1` stands for.
    fn by_number(&self, name: &str) -> Option<usize> {
        if self.grammar.symbol(name).is_some() {
            return None;
        }
        let (base, number) = occurrence(name)?;
        let is_head = *base == *self.grammar.name(self.grammar.head(self.production));
        let first = 1 + usize::from(is_head && self.counts_head);
        let counted = || {
            self.places
                .get(&*base)?
                .get(number.checked_sub(first)?)
                .filter(|place| !self.labelled.values().any(|taken| taken == *place))
        };
        self.labelled.get(&(base.clone(), number)).or_else(counted).copied()
    }

    /// The owner of a name that no plain symbol of the body has.
    fn other(&self, name: &str) -> Option<Owner> {
        let only =
            || self.places.get(name).filter(|places| places.len() == 1).map(|places| places[0]);
        let head = self.grammar.name(self.grammar.head(self.production));
        let is_head = occurrence(name) == Some((head.into(), self.counts_head.into()));
        self.by_number(name).or_else(only).map(Owner::Body).or(is_head.then_some(Owner::Head))
    }

    fn unknown(&self, name: &str, span: Span) -> Diagnostic {
        let message = format!(
            "`{}` is not a symbol of `{}`",
            excerpt(name),
            excerpt(&self.grammar.show(self.production))
        );
        let symbols = [self.grammar.head(self.production)]
            .into_iter()
            .chain(self.grammar.body(self.production).iter().copied());
        let mut named: Vec<&str> = symbols
            .map(|symbol| self.grammar.name(symbol))
            .filter(|name| name.starts_with(char::is_alphabetic))
            .take(12)
            .collect();
        named.dedup();
        Diagnostic::new(Code::Scheme, span, message).help(format!(
            "an action can speak of {}",
            joined(named.iter().map(|name| format!("`{name}`")), "and")
        ))
    }
}
