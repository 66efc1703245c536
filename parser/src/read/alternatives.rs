//! Rules into alternatives: the closing mark and the separator.

use super::Reader;
use super::layout::Rule;
use super::lines::Head;
use super::pieces::{Kind, Piece};
use rustc_hash::FxHashSet;

pub(super) struct Alternative<'a> {
    pub head: Head<'a>,
    pub pieces: Vec<Piece<'a>>,
    /// What to point at: the first piece, or what stands before an empty alternative.
    pub opening: &'a str,
    /// The symbol after `%prec`.
    pub precedence: Option<Piece<'a>>,
}

impl<'a> Alternative<'a> {
    /// The pieces that are not actions.
    pub fn symbols(&self) -> impl Iterator<Item = &Piece<'a>> {
        self.pieces.iter().filter(|piece| piece.kind != Kind::Action)
    }

    /// The text of an alternative that is one run.
    pub fn lone_run(&self) -> Option<&'a str> {
        let mut symbols = self.symbols();
        symbols
            .next()
            .filter(|only| only.kind == Kind::Run && symbols.next().is_none())
            .map(|only| only.text)
    }
}

pub(super) fn split<'a>(reader: &mut Reader<'a>, rules: &[Rule<'a>]) -> Vec<Alternative<'a>> {
    let closing = closing_mark(reader, rules);
    let slashes = slash_separates(reader, rules);
    let mut alternatives = Vec::new();
    let mut told_of_double_bar = false;
    for rule in rules {
        let mut pieces = rule.pieces.clone();
        if closing && !rule.is_closed {
            let last =
                pieces.pop().map(|last| Piece { text: &last.text[..last.text.len() - 1], ..last });
            pieces.extend(last.filter(|last| !last.text.is_empty()));
        }
        if slashes {
            pieces = bars_for_slashes(&pieces);
        }
        let begin = |opening| Alternative {
            head: rule.head,
            pieces: Vec::new(),
            opening,
            precedence: None,
        };
        let mut current = begin(rule.head.arrow);
        let mut rest = &pieces[..];
        loop {
            rest = match rest {
                [] => break,
                [first, second, next, ..]
                    if is_double_bar(first, second, next) && !current.pieces.is_empty() =>
                {
                    let text = reader.source.cover(first.text, second.text);
                    if !told_of_double_bar {
                        told_of_double_bar = true;
                        reader.doubt(
                            text,
                            "`||` was read as one terminal",
                            "write `| ε |` for an empty alternative",
                        );
                    }
                    current.pieces.push(Piece { kind: Kind::Quoted, text, ..*first });
                    &rest[2..]
                }
                [bar, after @ ..] if bar.kind == Kind::Bar => {
                    alternatives.push(std::mem::replace(&mut current, begin(bar.text)));
                    after
                }
                [marker, symbol, after @ ..]
                    if (marker.kind, marker.text) == (Kind::Run, "%prec") =>
                {
                    current.precedence = Some(*symbol);
                    after
                }
                [piece, after @ ..] => {
                    if current.pieces.is_empty() {
                        current.opening = piece.text;
                    }
                    current.pieces.push(*piece);
                    after
                }
            };
        }
        alternatives.push(current);
    }
    alternatives
}

fn is_double_bar(first: &Piece, second: &Piece, next: &Piece) -> bool {
    let touching = first.text.as_bytes().as_ptr_range().end == second.text.as_ptr();
    (first.kind, first.text, second.kind) == (Kind::Bar, "|", Kind::Bar)
        && touching
        && next.kind != Kind::Bar
}

/// Whether every rule ends in `;`, or every rule in `.`.
fn closing_mark(reader: &mut Reader, rules: &[Rule]) -> bool {
    let ends_in = |rule: &Rule, mark| {
        rule.is_closed
            || rule.pieces.last().is_some_and(|p| p.kind == Kind::Run && p.text.ends_with(mark))
    };
    let Some(mark) = [';', '.']
        .into_iter()
        .find(|&mark| !rules.is_empty() && rules.iter().all(|rule| ends_in(rule, mark)))
    else {
        return false;
    };
    reader.conventions.push(format!("`{mark}` closes each rule"));
    let mut runs =
        rules.iter().flat_map(|rule| &rule.pieces).filter(|piece| piece.kind == Kind::Run);
    let ends_alternative = |pair: &[Piece]| {
        pair[0].kind == Kind::Run && pair[0].text.ends_with(mark) && pair[1].kind == Kind::Bar
    };
    let doubtful = rules.iter().flat_map(|rule| rule.pieces.windows(2)).any(ends_alternative);
    if doubtful && let Some(last) = runs.next_back() {
        let message = format!("the `{mark}` at the end of every rule was read as punctuation");
        reader.doubt(
            &last.text[last.text.len() - 1..],
            message,
            format!("write `'{mark}'` in quotes for the terminal"),
        );
    }
    true
}

/// Class notes write `E -> E+T/T`.
fn slash_separates(reader: &mut Reader, rules: &[Rule]) -> bool {
    let pieces = || rules.iter().flat_map(|rule| &rule.pieces);
    let mut heads = FxHashSet::default();
    let other_means = pieces().any(|piece| piece.kind == Kind::Bar)
        || !rules.iter().all(|rule| heads.insert(rule.head.name));
    if other_means || reader.options.separator.is_some() {
        return false;
    }
    let slash = pieces()
        .filter(|piece| piece.kind == Kind::Run)
        .find_map(|piece| piece.text.matches('/').next());
    let Some(slash) = slash else {
        return false;
    };
    reader.conventions.push("`/` separates alternatives".into());
    reader.doubt(
        slash,
        "`/` was read as the separator of alternatives",
        "`--separator '|'` reads it as a terminal",
    );
    true
}

/// A slash where an alternative starts is a terminal, as in `Op -> * / /`.
fn bars_for_slashes<'a>(pieces: &[Piece<'a>]) -> Vec<Piece<'a>> {
    let mut result: Vec<Piece> = Vec::new();
    for piece in pieces {
        if piece.kind != Kind::Run {
            result.push(*piece);
            continue;
        }
        let parts = piece.text.split_inclusive('/').flat_map(|part| {
            let (text, slash) = part.split_at(part.len() - usize::from(part.ends_with('/')));
            [text, slash]
        });
        for (index, text) in parts.filter(|text| !text.is_empty()).enumerate() {
            let separates = text == "/" && result.last().is_some_and(|last| last.kind != Kind::Bar);
            let kind = if separates { Kind::Bar } else { Kind::Run };
            result.push(Piece { kind, text, after_space: piece.after_space && index == 0 });
        }
    }
    result
}
