//! The file as lines: what each starts with, and the pieces that follow.

use super::pieces::{Kind, Piece, PieceReader, angle_name, quoted};
use super::{Reader, is_word_char};

/// Arrows that no title contains, longest first.
const STRONG_ARROWS: [&str; 9] = ["--->", "-->", "::=", "==>", "->", "=>", "→", "⇒", "⟶"];
/// Arrows that are also everyday punctuation.
const WEAK_ARROWS: [&str; 5] = ["::", ":=", ":", "=", "-"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Wrapping {
    Bare,
    Quoted,
    Angled,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Head<'a> {
    pub name: &'a str,
    pub wrapping: Wrapping,
    pub arrow: &'a str,
}

impl Head<'_> {
    pub fn has_strong_arrow(&self) -> bool {
        STRONG_ARROWS.contains(&self.arrow)
    }
}

pub(super) enum Start<'a> {
    Rule(Head<'a>),
    /// The separator, a closing mark or an action: more of the rule above.
    Continuation,
    Directive(&'a str),
    Other,
}

pub(super) struct Line<'a> {
    pub start: Start<'a>,
    pub pieces: Vec<Piece<'a>>,
    pub text: &'a str,
}

pub(super) fn split<'a>(reader: &mut Reader<'a>) -> Vec<Line<'a>> {
    let text = reader.source.text();
    let heads: Vec<Head> =
        text.lines().filter_map(|line| Some(head(without_number(line.trim()), None)?.0)).collect();
    let arrow = usual_arrow(&heads);
    let pieces = PieceReader::new(reader, &heads);
    let mut lines = Vec::new();
    let mut rest = text.trim_start();
    while !rest.is_empty() {
        let line = rest[..rest.find('\n').unwrap_or(rest.len())].trim_end();
        let content = without_number(line);
        let from = |part: &str| &rest[part.as_ptr() as usize - rest.as_ptr() as usize..];
        let continues = content.starts_with(['|', reader.options.separator.unwrap_or('/')])
            || [";", "."].contains(&content)
            || pieces.has_actions && content.starts_with('{');
        let (mut start, mut body) = match head(content, arrow) {
            _ if line.starts_with("//") || line.starts_with('#') => {
                rest = rest[line.len()..].trim_start();
                continue;
            }
            _ if line.starts_with("/*") => {
                let Some((_, after)) = rest[2..].split_once("*/") else {
                    reader.error(&line[..2], "this comment never ends", "close it with `*/`");
                    break;
                };
                rest = after.trim_start();
                continue;
            }
            _ if line.starts_with('%') => {
                let directive = &line[..line[1..]
                    .find(|c: char| !c.is_alphabetic())
                    .map_or(line.len(), |at| at + 1)];
                (Start::Directive(directive), &rest[directive.len()..])
            }
            Some((head, body)) => (Start::Rule(head), from(body)),
            None if continues => (Start::Continuation, from(content)),
            None => (Start::Other, rest),
        };
        loop {
            let own_head = if let Start::Rule(head) = start { Some(head) } else { None };
            let (found, after, next_rule) =
                pieces.read(reader, body, own_head, !matches!(start, Start::Other));
            lines.push(Line { start, pieces: found, text: line });
            (rest, body) = (after.trim_start(), after);
            let Some(next) = next_rule else { break };
            start = Start::Rule(next);
        }
    }
    lines.retain(|line| {
        !matches!(line.start, Start::Other)
            || line.pieces.iter().any(|piece| piece.kind != Kind::Action)
    });
    lines
}

/// The arrow of more than half the rules. It settles whether `R=>x` has the arrow `=` or `=>`.
fn usual_arrow<'a>(heads: &[Head<'a>]) -> Option<&'a str> {
    let is_usual =
        |arrow: &&str| heads.iter().filter(|head| head.arrow == *arrow).count() * 2 > heads.len();
    WEAK_ARROWS.into_iter().find(is_usual)
}

/// Drops numbering such as `1.`, `2)`, `(3)` or `(iv)`.
fn without_number(line: &str) -> &str {
    let inner = line.strip_prefix(['(', '[']);
    let is_numeral = |c: char| c.is_ascii_digit() || inner.is_some() && "ivx".contains(c);
    let digits = inner.unwrap_or(line);
    let after = digits.trim_start_matches(is_numeral);
    match after.strip_prefix(['.', ')', ']', ':', ' ', '\t']) {
        Some(rest) if after.len() < digits.len() && !rest.trim().is_empty() => rest.trim_start(),
        _ => line.strip_prefix('•').map_or(line, str::trim_start),
    }
}

/// The head and arrow that `text` starts with, and what follows them.
pub(super) fn head<'a>(text: &'a str, usual_arrow: Option<&str>) -> Option<(Head<'a>, &'a str)> {
    let with_arrow = |name: &'a str, wrapping, rest: &'a str, strong_only: bool| {
        let rest = rest.trim_start_matches([' ', '\t']);
        let weak = if strong_only { &[] } else { &WEAK_ARROWS[..] };
        let longest = STRONG_ARROWS.iter().chain(weak).find(|&&arrow| rest.starts_with(arrow))?;
        // `R=>|<` in a file of `=` rules; but `A -> b` keeps its arrow beside `P-q`.
        let packed = !rest[longest.len()..].starts_with([' ', '\t']);
        let length = usual_arrow
            .filter(|usual| packed && rest.starts_with(usual))
            .map_or(longest.len(), str::len);
        Some((Head { name, wrapping, arrow: &rest[..length] }, &rest[length..]))
    };
    if let Some((name, rest)) = angle_name(text) {
        return with_arrow(name, Wrapping::Angled, rest, false);
    }
    if let Some((name, rest)) = quoted(text).filter(|(name, _)| !name.is_empty()) {
        return with_arrow(name, Wrapping::Quoted, rest, false);
    }
    if !text.starts_with(|c: char| c.is_alphabetic() || c == '_') {
        return None;
    }
    let word = |hyphens: bool| {
        let end =
            text.find(|c: char| !(is_word_char(c) || hyphens && c == '-')).unwrap_or(text.len());
        text.split_at(text[..end].trim_end_matches('-').len())
    };
    // `if-stmt -> …` has a hyphen in its head; `P-nQ` has one for its arrow.
    let (long, after_long) = word(true);
    let hyphenated = (usual_arrow != Some("-"))
        .then(|| {
            with_arrow(long, Wrapping::Bare, after_long, !after_long.starts_with([' ', '\t', ':']))
        })
        .flatten();
    let (short, after_short) = word(false);
    hyphenated.or_else(|| with_arrow(short, Wrapping::Bare, after_short, false))
}
