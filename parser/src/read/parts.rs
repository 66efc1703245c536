//! Several grammars in one file. They are never merged.
//!
//! A line such as `end`, a title or a blank line *may* part two grammars. It does only if the rules
//! above it are complete: they use no nonterminal that only the rules below it define.

use super::lines::{self, Line, Start};
use super::roles::{self, words};
use super::{ReadOptions, Reader};
use complab_source::internal::parts::{choose, fenced_blocks, only};
use complab_source::{Code, Diagnostic, Diagnostics, Folded, Span};
use rustc_hash::{FxHashMap, FxHashSet};
use std::borrow::Cow;

/// The text of the one grammar that is to be read, with spaces for the rest of the file.
pub(super) fn chosen<'a>(
    text: &'a str,
    options: &ReadOptions,
    diagnostics: &mut Diagnostics,
) -> Option<Cow<'a, str>> {
    let text = inside_fences(text, diagnostics);
    let mut parts = vec![Span::new(0, text.len())];
    if options.part != Some(0) && may_have_parts(&text) {
        parts = find(&text, options);
    }
    let part = choose(&parts, options.part.filter(|&part| part > 0), "grammar", diagnostics)?;
    Some(if parts.len() == 1 { text } else { only(&text, &[part]).into() })
}

/// A page of notes has its grammars in fences, and prose around them.
fn inside_fences<'a>(text: &'a str, diagnostics: &mut Diagnostics) -> Cow<'a, str> {
    let blocks = fenced_blocks(text);
    if blocks.is_empty() {
        return text.into();
    }
    let inside = only(text, &blocks);
    for (line, span) in complab_source::lines(text) {
        let is_rule = lines::head(line, None).is_some_and(|(head, _)| head.has_strong_arrow());
        if is_rule && inside[span.range()].trim().is_empty() {
            let message = "this line is outside the Markdown fence, so it was passed over";
            diagnostics
                .push(Diagnostic::new(Code::Ambiguous, span, message).help("move it inside"));
            break;
        }
    }
    inside.into()
}

/// A quick test that spares most files a second reading.
fn may_have_parts(text: &str) -> bool {
    let lines = text.trim().lines().skip_while(|line| line.starts_with("//"));
    lines.into_iter().any(|line| {
        lines::head(line.trim(), None).is_none_or(|(head, _)| !head.has_strong_arrow())
            && !line.trim_start().starts_with('|')
    })
}

/// Rules with nothing between them.
#[derive(Default)]
struct Block<'a> {
    start: u32,
    /// Whether more than blank lines and comments stand before it.
    is_after_text: bool,
    first_head: &'a str,
    heads: FxHashSet<&'a str>,
    used: FxHashSet<&'a str>,
    alternatives: usize,
}

fn find(text: &str, options: &ReadOptions) -> Vec<Span> {
    let folded = Folded::new(text);
    // The part that is chosen is read again, and gives its diagnostics then.
    let mut unheard = Diagnostics::default();
    let mut reader = Reader::new(&folded, options, &mut unheard);
    let mut lines = lines::split(&mut reader);
    roles::decide(&mut reader, &mut lines);
    let blocks = blocks(&folded, &lines);
    let names_start = options.start.is_some()
        || lines.iter().any(|line| matches!(line.start, Start::Directive("%start")));

    let mut starts = vec![0];
    let mut part = Part::default();
    let mut last_defined = FxHashMap::default();
    let mut last_used = FxHashMap::default();
    for (index, block) in blocks.iter().enumerate() {
        last_defined.extend(block.heads.iter().map(|&head| (head, index)));
        last_used.extend(block.used.iter().map(|&head| (head, index)));
    }
    for (index, block) in blocks.iter().enumerate() {
        // A name that the part defines, and that is later used without being defined again, ties
        // them.
        let is_tied = part.tied_until >= index && index > 0;
        let starts_again = block.first_head == part.first_head;
        let are_both_whole = part.alternatives > 1 && block.alternatives > 1 && !names_start;
        let is_separate =
            !part.heads.contains(block.first_head) && part.heads.len() > 1 && block.heads.len() > 1;
        let is_parted = block.is_after_text || are_both_whole && (starts_again || is_separate);
        if index > 0 && part.missing.is_empty() && !is_tied && is_parted {
            starts.push(block.start);
            part = Part::default();
        }
        if part.heads.is_empty() {
            part.first_head = block.first_head;
        }
        part.alternatives += block.alternatives;
        for &head in &block.heads {
            part.heads.insert(head);
            part.missing.remove(head);
            if last_defined[head] == index {
                part.tied_until = part.tied_until.max(last_used.get(head).copied().unwrap_or(0));
            }
        }
        let is_missing =
            |name: &&&str| !part.heads.contains(**name) && last_defined[**name] > index;
        let missing: Vec<&str> = block.used.iter().filter(is_missing).copied().collect();
        part.missing.extend(missing);
    }
    starts.push(text.len() as u32);
    starts.windows(2).map(|pair| Span { start: pair[0], end: pair[1] }).collect()
}

/// The grammar that the blocks so far add up to.
#[derive(Default)]
struct Part<'a> {
    first_head: &'a str,
    heads: FxHashSet<&'a str>,
    /// The nonterminals that it uses, and that only later blocks define.
    missing: FxHashSet<&'a str>,
    /// The last block that needs one of its rules.
    tied_until: usize,
    alternatives: usize,
}

fn blocks<'a>(source: &Folded, lines: &[Line<'a>]) -> Vec<Block<'a>> {
    let heads = roles::head_counts(lines);
    let mut blocks: Vec<Block> = Vec::new();
    // The lines since the last rule.
    let mut between: Vec<&Line> = Vec::new();
    for line in lines {
        if matches!(line.start, Start::Other | Start::Directive(_)) {
            between.push(line);
            continue;
        }
        if let Some(head) = line.head()
            && (blocks.is_empty() || line.is_set_off || !between.is_empty())
        {
            // What is set off by a blank line opens the next grammar. Otherwise `end` closes the
            // last.
            let is_end = |line: &&Line| line.text.eq_ignore_ascii_case("end") || line.text == "}";
            let first_own = between.iter().rposition(|line| line.is_set_off && !is_end(line));
            let first_own = first_own.or(between.iter().rposition(is_end).map(|end| end + 1));
            let opening = between.get(first_own.unwrap_or(0)).unwrap_or(&line);
            blocks.push(Block {
                start: source.span(opening.text).start,
                is_after_text: between.iter().any(|line| parts_grammars(line)),
                first_head: head.name,
                ..Block::default()
            });
            between.clear();
        }
        let Some(block) = blocks.last_mut() else { continue };
        block.heads.extend(line.head().map(|head| head.name));
        block.alternatives += usize::from(line.head().is_some())
            + line.pieces.iter().filter(|piece| piece.text == "|").count();
        for word in line.pieces.iter().flat_map(|piece| words(piece.text).chain([piece.text])) {
            add_heads_in(word, &heads, &mut block.used);
        }
    }
    blocks
}

/// Whether a line that is no rule is meant to stand between two grammars, and is not just a slip.
fn parts_grammars(line: &Line) -> bool {
    let is_word =
        |word: &str| ["end", "grammar", "example", "exercise"].contains(&&word.to_lowercase()[..]);
    let has_no_letter = !line.text.contains(char::is_alphabetic);
    matches!(line.start, Start::Other)
        && (line.is_set_off || has_no_letter || words(line.text).take(2).any(is_word))
}

/// The heads in a word: the word itself, or the capitals of packed symbols such as `aSB'`.
fn add_heads_in<'a>(
    word: &'a str,
    heads: &FxHashMap<&'a str, usize>,
    used: &mut FxHashSet<&'a str>,
) {
    if heads.contains_key(word) {
        used.insert(word);
        return;
    }
    for (at, c) in word.char_indices().filter(|(_, c)| c.is_uppercase()) {
        let ends = (at + c.len_utf8()..=word.len().min(at + 12)).rev();
        used.extend(ends.filter_map(|end| word.get(at..end)).find(|name| heads.contains_key(name)));
    }
}
