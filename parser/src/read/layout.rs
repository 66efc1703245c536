//! Which lines are rules, and what the others are.

use super::lines::{Head, Line, Start};
use super::pieces::{Kind, Piece};
use super::{Reader, is_word_char};
use crate::Associativity;
use complab_source::{Code, Diagnostic, excerpt};
use rustc_hash::FxHashMap;

pub(super) struct Rule<'a> {
    pub head: Head<'a>,
    pub pieces: Vec<Piece<'a>>,
    /// Whether a `;` or `.` on a line of its own ends it.
    pub is_closed: bool,
}

#[derive(Default)]
pub(super) struct Layout<'a> {
    pub rules: Vec<Rule<'a>>,
    pub start: Option<&'a str>,
    /// The precedence levels, lowest first.
    pub levels: Vec<(Associativity, Vec<Piece<'a>>)>,
}

const RULE_FORM: &str = "a rule has the form `A -> x B | y`; start a remark with `//`";

pub(super) fn decide<'a>(reader: &mut Reader, mut lines: Vec<Line<'a>>) -> Layout<'a> {
    demote_titles(&mut lines);
    let heads = head_counts(&lines);
    let first_rule = lines.iter().position(|line| matches!(line.start, Start::Rule(_)));
    let last = lines.len().saturating_sub(1);
    let mut layout = Layout::default();
    for (index, line) in lines.into_iter().enumerate() {
        let before_rules = first_rule.is_some_and(|first| index < first);
        let lone = match line.pieces[..] {
            [only] => only.text,
            _ => "",
        };
        match (line.start, layout.rules.last_mut()) {
            (Start::Rule(head), _) => {
                layout.rules.push(Rule { head, pieces: line.pieces, is_closed: false });
            }
            (Start::Continuation, Some(rule)) if lone == ";" || lone == "." => {
                rule.is_closed = true;
            }
            (Start::Continuation, Some(rule)) => rule.pieces.extend(line.pieces),
            (Start::Continuation, None) => {
                reader.error(line.text, "no rule stands above this alternative", RULE_FORM);
            }
            (Start::Directive(name), _) => directive(reader, &mut layout, name, line.pieces),
            (Start::Other, _) => {
                match named_start(line.text, lone).filter(|name| heads.contains_key(name)) {
                    Some(start) if layout.start.is_none() && (before_rules || index == last) => {
                        layout.start = Some(start);
                    }
                    _ if before_rules && lone.parse::<u32>().is_ok() => {
                        passed_over(reader, line.text, "a count");
                    }
                    _ if index == last && lone.eq_ignore_ascii_case("end") => {
                        passed_over(reader, line.text, "the end");
                    }
                    _ if before_rules && is_title(line.text, &heads) => {
                        passed_over(reader, line.text, "a title");
                    }
                    _ => reader.error(line.text, "this line is not a rule", RULE_FORM),
                }
            }
        }
    }
    if layout.rules.is_empty() && layout.start.is_none() && !reader.diagnostics.has_errors() {
        reader
            .diagnostics
            .push(Diagnostic::new(Code::Grammar, None, "the file has no rule").help(RULE_FORM));
    }
    if let Some(rule) = layout.rules.first() {
        reader.conventions.insert(0, format!("`{}` is the arrow", rule.head.arrow));
    }
    layout
}

fn passed_over(reader: &mut Reader, line: &str, what: &str) {
    reader.conventions.push(format!("`{}` is {what}", excerpt(line)));
}

fn head_counts<'a>(lines: &[Line<'a>]) -> FxHashMap<&'a str, usize> {
    let mut counts = FxHashMap::default();
    for line in lines {
        if let Start::Rule(head) = line.start {
            *counts.entry(head.name).or_default() += 1;
        }
    }
    counts
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c| !is_word_char(c)).filter(|word| !word.is_empty())
}

/// `Grammar:` and `Left-recursive example` look like rules. Such a line is none if its arrow is a
/// weak one, no other rule has its head or uses it, and it is empty or has an arrow of its own and
/// uses no other rule.
fn demote_titles(lines: &mut [Line]) {
    let heads = head_counts(lines);
    let mut arrows: FxHashMap<&str, usize> = FxHashMap::default();
    let mut used = rustc_hash::FxHashSet::default();
    for line in lines.iter() {
        if let Start::Rule(head) = line.start {
            *arrows.entry(head.arrow).or_default() += 1;
        }
        if !matches!(line.start, Start::Other) {
            used.extend(line.pieces.iter().flat_map(|piece| words(piece.text)));
        }
    }
    let has_strong_arrow =
        lines.iter().any(|line| matches!(line.start, Start::Rule(head) if head.has_strong_arrow()));
    for index in 0..lines.len() {
        let Start::Rule(head) = lines[index].start else { continue };
        let is_prose =
            head.name.chars().count() > 2 && heads[head.name] == 1 && !used.contains(head.name);
        let continued =
            matches!(lines.get(index + 1), Some(Line { start: Start::Continuation, .. }));
        if head.has_strong_arrow() || !is_prose || continued || heads.len() == 1 {
            continue;
        }
        let pieces = &lines[index].pieces;
        let odd_arrow = has_strong_arrow || arrows[head.arrow] == 1;
        let uses_rule = pieces
            .iter()
            .any(|p| p.kind == Kind::Bar || words(p.text).any(|word| heads.contains_key(word)));
        let names_start = head.name.eq_ignore_ascii_case("start") && pieces.len() == 1;
        if pieces.is_empty() || odd_arrow && (!uses_rule || names_start) {
            lines[index].start = Start::Other;
        }
    }
}

/// The name in `S` alone, `start = S` or `Start symbol: S`.
fn named_start<'a>(line: &'a str, lone: &'a str) -> Option<&'a str> {
    let announced = words(line).next().is_some_and(|first| first.eq_ignore_ascii_case("start"));
    if announced && words(line).count() <= 4 { words(line).last() } else { Some(lone) }
}

/// Prose, and not a rule that has lost its arrow.
fn is_title(line: &str, heads: &FxHashMap<&str, usize>) -> bool {
    let is_prose = |word: &&str| {
        let uniform =
            |case: fn(char) -> bool| word.chars().skip(1).all(|c| c.is_alphabetic() && !case(c));
        word.len() > 2
            && !heads.contains_key(word)
            && (uniform(char::is_uppercase) || uniform(char::is_lowercase))
    };
    let first = words(line).next().unwrap_or_default();
    let starts_as_rule =
        heads.contains_key(first) || first.len() == 1 && first != first.to_lowercase();
    let is_label = first.ends_with(|c: char| c.is_ascii_digit()) && words(line).count() == 1;
    let is_underline = line.chars().all(|c| "-=_*".contains(c));
    !["|", "->", "→", "::="].iter().any(|mark| line.contains(mark))
        && (is_underline
            || is_label
            || words(line).filter(is_prose).count() > usize::from(starts_as_rule))
}

fn directive<'a>(reader: &mut Reader, layout: &mut Layout<'a>, name: &str, pieces: Vec<Piece<'a>>) {
    match (Associativity::DIRECTIVES.iter().find(|(known, _)| *known == name), &pieces[..]) {
        (Some(_), []) => {
            reader.error(
                name,
                format!("`{name}` names no operator"),
                format!("write `{name} + -`"),
            );
        }
        (Some(&(_, associativity)), _) => layout.levels.push((associativity, pieces)),
        (None, [start]) if name == "%start" => layout.start = Some(start.text),
        (None, _) if name == "%token" => {}
        (None, _) => reader.error(
            name,
            format!("`{}` is not understood here", excerpt(name)),
            "the directives are `%left`, `%right`, `%nonassoc` and `%start S`; \
             a yacc file has a `%%` line",
        ),
    }
}
