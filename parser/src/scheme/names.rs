//! Which symbol of a production an attribute belongs to.
//!
//! `E1` is the symbol written so, or else the body's first `E`. Class notes leave the digits out,
//! so a plain `E` that is both the head and in the body depends on its place: in an action after
//! the body's `E`, values flow up from it into the head, and in an action before it, down from the
//! head into it.

use super::{Op, Owner, Reference, Statement};
use crate::read::occurrence_base;
use crate::{Grammar, Production, Reading};
use complab_source::{Code, Diagnostic, Diagnostics, Span, excerpt, joined};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

struct Names<'a> {
    grammar: &'a Grammar,
    production: Production,
    /// The body's symbols that are written with a digit, by symbol and number.
    labelled: FxHashMap<(&'a str, usize), usize>,
    /// The places of each symbol in the body.
    places: FxHashMap<&'a str, Vec<usize>>,
    /// The places that are written or referred to with a digit.
    numbered: FxHashSet<usize>,
}

/// `E_1` and `E₁` are `E` and 1.
fn split(name: &str) -> Option<(&str, usize)> {
    let base = occurrence_base(name)?;
    let digit = |c: char| {
        c.to_digit(10)
            .or_else(|| "₀₁₂₃₄₅₆₇₈₉".chars().position(|known| known == c).map(|digit| digit as u32))
    };
    Some((
        base,
        name[base.len()..]
            .chars()
            .filter_map(digit)
            .fold(0usize, |number, digit| number.saturating_mul(10).saturating_add(digit as usize)),
    ))
}

fn references(statements: &mut [Statement]) -> impl Iterator<Item = (&mut Reference, bool)> {
    statements.iter_mut().flat_map(|statement| &mut statement.code).filter_map(|(op, _)| match op {
        Op::Load(reference) => Some((reference, false)),
        Op::Store(reference) => Some((reference, true)),
        _ => None,
    })
}

pub(super) fn resolve(
    reading: &Reading,
    production: Production,
    statements: &mut [Statement],
    diagnostics: &mut Diagnostics,
) {
    let grammar = &reading.grammar;
    let own = &reading.occurrences
        [reading.occurrences.partition_point(|(other, ..)| *other < production)..];
    let labelled = own
        .iter()
        .take_while(|(other, ..)| *other == production)
        .filter_map(|(_, place, name)| Some((split(name)?, *place)));
    let mut names = Names {
        grammar,
        production,
        labelled: labelled.collect(),
        places: FxHashMap::default(),
        numbered: FxHashSet::default(),
    };
    for (place, &symbol) in grammar.body(production).iter().enumerate() {
        names.places.entry(grammar.name(symbol)).or_default().push(place);
    }
    let referred = references(statements)
        .filter_map(|(reference, _)| names.by_number(reference.symbol.as_ref()?));
    names.numbered = referred.chain(names.labelled.values().copied()).collect();
    let variables: FxHashSet<Rc<str>> = references(statements)
        .filter(|(r, stores)| *stores && r.symbol.is_none())
        .map(|(r, _)| r.name.clone())
        .collect();

    let mut assigned: FxHashSet<Rc<str>> = FxHashSet::default();
    for statement in statements {
        let mut reads: FxHashMap<_, (usize, usize, Span)> = FxHashMap::default();
        for (op, span) in &mut statement.code {
            let stores = matches!(op, Op::Store(_));
            let (Op::Load(reference) | Op::Store(reference)) = op else { continue };
            let Some(symbol) = reference.symbol.clone() else {
                // A bare name that nothing assigns stands for itself, as `integer` does.
                if !variables.contains(&reference.name) {
                    *op = Op::Text(reference.name.clone());
                }
                continue;
            };
            let is_head = *symbol == *grammar.name(grammar.head(production));
            let plain: Vec<usize> = names
                .places
                .get(&*symbol)
                .into_iter()
                .flatten()
                .copied()
                .filter(|place| !names.numbered.contains(place))
                .collect();
            let (before, after) =
                plain.split_at(plain.partition_point(|&place| place < statement.place));
            let reads_own_result = !reference.in_assignment && assigned.contains(&reference.name);
            reference.owner = match (is_head, stores) {
                (true, true) => after
                    .first()
                    .filter(|_| before.is_empty())
                    .map_or(Owner::Head, |&place| Owner::Body(place)),
                (true, false) if before.is_empty() || reads_own_result => Owner::Head,
                (false, true) if plain.len() > 1 && !after.is_empty() => Owner::Body(after[0]),
                _ => match if is_head { before } else { &plain[..] } {
                    [] => names.other(&symbol).unwrap_or_else(|| {
                        diagnostics.push(names.unknown(&symbol, *span));
                        Owner::Head
                    }),
                    several => {
                        let (count, ..) = reads
                            .entry((symbol.clone(), reference.name.clone()))
                            .or_insert((0, several.len(), *span));
                        *count += 1;
                        Owner::Body(several[(*count - 1) % several.len()])
                    }
                },
            };
            if stores && reference.owner == Owner::Head {
                assigned.insert(reference.name.clone());
            }
        }
        let mut repeated: Vec<_> =
            reads.into_iter().filter(|(_, (_, occurrences, _))| *occurrences > 1).collect();
        repeated.sort_by_key(|(_, (.., span))| *span);
        for ((symbol, _), (count, occurrences, span)) in repeated.into_iter().take(1) {
            let (code, verdict) = if count % occurrences == 0 {
                (Code::Ambiguous, "they were taken from left to right")
            } else {
                (Code::Scheme, "it is not clear which is meant")
            };
            let message = format!("the body has `{symbol}` {occurrences} times, and {verdict}");
            diagnostics.push(
                Diagnostic::new(code, span, message)
                    .help(format!("tell them apart as `{symbol}1` and `{symbol}2`")),
            );
        }
    }
}

impl Names<'_> {
    fn by_number(&self, name: &str) -> Option<usize> {
        let (base, number) = split(name).filter(|_| self.grammar.symbol(name).is_none())?;
        let counted = || {
            self.places
                .get(base)?
                .get(number.checked_sub(1)?)
                .filter(|place| !self.labelled.values().any(|taken| taken == *place))
        };
        self.labelled.get(&(base, number)).or_else(counted).copied()
    }

    /// The owner of a name that no plain symbol of the body has.
    fn other(&self, name: &str) -> Option<Owner> {
        let only =
            || self.places.get(name).filter(|places| places.len() == 1).map(|places| places[0]);
        let is_head =
            split(name) == Some((self.grammar.name(self.grammar.head(self.production)), 0));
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
