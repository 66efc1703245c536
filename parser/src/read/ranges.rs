//! Ranges of terminals: `a | b | ... | z`, `'a'..'z'` and `[0-9]`.

use super::Reader;
use super::pieces::{Kind, Piece};
use super::symbols::Heads;

const ELLIPSES: [&str; 3] = ["...", "..", "…"];

/// The most terminals that a range may stand for.
const LONGEST: usize = 1000;

/// The most that all the ranges of a file may stand for.
const MOST_IN_ALL: usize = 500_000;

/// The terminals from `low` to `high`, if these are numbers, or characters of one kind.
fn between(low: &str, high: &str, any_kind: bool) -> Option<Vec<String>> {
    if let (Ok(low), Ok(high)) = (low.parse::<usize>(), high.parse::<usize>()) {
        return (low < high && high - low < LONGEST)
            .then(|| (low..=high).map(|n| n.to_string()).collect());
    }
    let (low, high): (char, char) = (low.parse().ok()?, high.parse().ok()?);
    let is_one_kind =
        low.is_alphabetic() && high.is_alphabetic() && low.is_uppercase() == high.is_uppercase();
    let is_range =
        low < high && (high as usize - low as usize) < LONGEST && (is_one_kind || any_kind);
    is_range.then(|| (low..=high).map(String::from).collect())
}

/// The terminals of `a-z0-9_`, the inside of a class. One of its ranges must be a usual one, since
/// `a[i-j]` has an index and no class.
fn class(inner: &str) -> Option<Vec<String>> {
    let usual = ["a-z", "A-Z", "0-9", "1-9", "a-f", "A-F", "0-7"];
    if inner.starts_with('^')
        || inner.contains('\\')
        || !usual.iter().any(|range| inner.contains(range))
    {
        return None;
    }
    let chars: Vec<String> = inner.chars().map(String::from).collect();
    let mut members = Vec::new();
    let mut rest = &chars[..];
    while let [first, after @ ..] = rest {
        if let [dash, high, after @ ..] = after
            && dash == "-"
        {
            members.extend(between(first, high, false)?);
            rest = after;
        } else {
            members.push(first.clone());
            rest = after;
        }
    }
    Some(members)
}

fn range<'a>(
    reader: &mut Reader,
    mut members: Vec<String>,
    text: &'a str,
    after_space: bool,
) -> Piece<'a> {
    reader.convention(format!("`{}` is a range", complab_source::excerpt(text)));
    let before = reader.range_members;
    reader.range_members += members.len();
    if reader.range_members > MOST_IN_ALL {
        members.clear();
        if before <= MOST_IN_ALL {
            let message = format!("the ranges stand for more than {MOST_IN_ALL} alternatives");
            reader.error(
                text,
                message,
                "give a range one rule, and use that rule's head elsewhere",
            );
        }
    }
    reader.ranges.push(members);
    Piece { kind: Kind::Range(reader.ranges.len() - 1), text, after_space }
}

/// Makes one piece of each range in a body.
pub(super) fn mark<'a>(reader: &mut Reader<'a>, heads: &Heads, pieces: &mut Vec<Piece<'a>>) {
    if !pieces.iter().any(|piece| piece.kind == Kind::Run && piece.text.contains(['.', '…', '-']))
    {
        return;
    }
    let source = reader.source;
    let is_bar = |piece: Option<&Piece>| piece.is_none_or(|piece| piece.kind == Kind::Bar);
    let is_end = |piece: &Piece| matches!(piece.kind, Kind::Run | Kind::Quoted);
    let old = with_whole_ellipses(reader, std::mem::take(pieces));
    let mut at = 0;
    while let Some(&piece) = old.get(at) {
        let is_alone = is_bar(pieces.last()) && is_bar(old.get(at + 1));
        // With bars or without: `b | ... | z` or `b ... z`.
        let step = if is_alone { 2 } else { 1 };
        if is_ellipsis(&piece)
            && let Some(low) = pieces.len().checked_sub(step).map(|low| pieces[low]).filter(is_end)
            && let Some(high) = old.get(at + step).copied().filter(is_end)
            && (is_alone
                || low.kind == Kind::Quoted
                || pieces.len() == 1
                || is_bar(pieces.get(pieces.len() - 2)))
            && !(heads.contains(low.text) && heads.contains(high.text))
            && let Some(members) =
                between(low.text, without_closers(high), low.kind == Kind::Quoted)
        {
            pieces.truncate(pieces.len() - step);
            // In `A | B | ... | Z`, the letters before the range are terminals too.
            for earlier in
                pieces.iter_mut().rev().take(6).filter(|earlier| earlier.kind == Kind::Run)
            {
                if is_alone
                    && !heads.contains(earlier.text)
                    && between(earlier.text, low.text, false).is_some()
                {
                    earlier.kind = Kind::Quoted;
                }
            }
            let (last, closers) = high.text.split_at(without_closers(high).len());
            pieces.push(range(reader, members, source.cover(low.text, last), low.after_space));
            if !closers.is_empty() {
                pieces.push(Piece { text: closers, after_space: false, ..high });
            }
            at += step + 1;
            continue;
        }
        if piece.kind == Kind::Run {
            split_run(reader, piece, is_alone, pieces);
        } else {
            pieces.push(piece);
        }
        at += 1;
    }
}

/// The `z` of `z)*`, where a range ends a group.
fn without_closers(piece: Piece<'_>) -> &str {
    if piece.kind == Kind::Run {
        piece.text.trim_end_matches([')', ']', '}', '*', '+', '?'])
    } else {
        piece.text
    }
}

fn is_ellipsis(piece: &Piece) -> bool {
    piece.kind == Kind::Run && ELLIPSES.contains(&&piece.text.replace(' ', "")[..])
}

/// `. . .` is one ellipsis.
fn with_whole_ellipses<'a>(reader: &Reader<'a>, pieces: Vec<Piece<'a>>) -> Vec<Piece<'a>> {
    let mut joined: Vec<Piece> = Vec::new();
    for (at, &piece) in pieces.iter().enumerate() {
        joined.push(piece);
        let ends_alternative = pieces.get(at + 1).is_some_and(|next| next.kind == Kind::Bar);
        if let [.., bar, first, second, third] = joined[..]
            && bar.kind == Kind::Bar
            && ends_alternative
            && [first, second, third].iter().all(|dot| dot.is_bare("."))
        {
            joined.truncate(joined.len() - 3);
            joined.push(Piece { text: reader.source.cover(first.text, third.text), ..first });
        }
    }
    joined
}

/// Takes the ranges out of a run: `a..z` or `a-z` as a whole alternative, and `[a-z]` anywhere.
fn split_run<'a>(
    reader: &mut Reader,
    mut run: Piece<'a>,
    is_alone: bool,
    pieces: &mut Vec<Piece<'a>>,
) {
    let ends = ELLIPSES.iter().find_map(|ellipsis| run.text.split_once(ellipsis));
    let ends = ends.or(run
        .text
        .split_once('-')
        .filter(|ends| [("a", "z"), ("A", "Z"), ("0", "9"), ("1", "9")].contains(ends)));
    if is_alone && let Some(members) = ends.and_then(|(low, high)| between(low, high, false)) {
        pieces.push(range(reader, members, run.text, run.after_space));
        return;
    }
    while let Some((before, rest)) = run.text.split_once('[')
        && let Some((inner, after)) = rest.split_once(']')
        && let Some(members) = class(inner)
    {
        if !before.is_empty() {
            pieces.push(Piece { text: before, ..run });
        }
        let text = &run.text[before.len()..run.text.len() - after.len()];
        pieces.push(range(reader, members, text, run.after_space && before.is_empty()));
        run = Piece { text: after, after_space: false, ..run };
    }
    if !run.text.is_empty() {
        pieces.push(run);
    }
}
