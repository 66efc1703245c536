//! Comments, and remarks after a rule. Their marks can be terminals too.

use super::{Reader, is_word_char};
use complab_source::internal::guess::{Evidence, remark_evidence};
use rustc_hash::FxHashSet;

const BLOCKS: [(&str, &str); 2] = [("/*", "*/"), ("(*", "*)")];

/// How far the end of a comment is looked for from inside a rule. It keeps a long line linear.
const LONGEST: usize = 2000;

pub(super) struct Remarks<'a> {
    /// The words that stand in rules before any mark of a remark.
    symbols: FxHashSet<&'a str>,
    /// The marks that are certainly terminals somewhere, as in `P -> # E #`.
    hash_is_symbol: bool,
}

/// The start of `text`, up to about `length` bytes.
fn first_bytes(text: &str, mut length: usize) -> &str {
    length = length.min(text.len());
    while !text.is_char_boundary(length) {
        length -= 1;
    }
    &text[..length]
}

fn first_line(text: &str) -> &str {
    text.split('\n').next().unwrap_or_default()
}

impl<'a> Remarks<'a> {
    pub fn new(text: &'a str) -> Self {
        let mut remarks = Remarks { symbols: FxHashSet::default(), hash_is_symbol: false };
        if ["#", "-- ", "//", "/*", "(*"].iter().any(|mark| text.contains(mark)) {
            for line in text.lines() {
                // Asking is much quicker than finding.
                let present =
                    ["#", " -- ", "//", "/*", "(*"].into_iter().filter(|mark| line.contains(mark));
                let marks = present.filter_map(|mark| line.find(mark));
                let before = &line[..marks.min().unwrap_or(line.len())];
                remarks.symbols.extend(
                    before.split_whitespace().flat_map(|run| run.split(|c| !is_word_char(c))),
                );
                remarks.hash_is_symbol |=
                    !before.trim().is_empty() && line.trim_end().ends_with('#');
            }
        }
        remarks
    }

    /// What follows the comment that the line at the start of `text` starts with.
    pub fn skip_at_line_start(&self, reader: &mut Reader, text: &'a str) -> Option<&'a str> {
        for (open, close) in BLOCKS {
            if let Some(inside) = text.strip_prefix(open) {
                let Some((_, after)) = inside.split_once(close) else {
                    reader.error(
                        &text[..2],
                        "this comment never ends",
                        format!("close it with `{close}`"),
                    );
                    return Some(&text[text.len()..]);
                };
                return Some(after);
            }
        }
        let is_remark = ["//", "#", "-- ", "% ", "; "].iter().any(|mark| text.starts_with(mark));
        let line = first_line(text);
        (is_remark && line.trim_end().len() > 1 || line.trim_end() == "#")
            .then(|| &text[line.len()..])
    }

    /// Whether `text` starts with the mark of a remark, a space and a word.
    pub fn starts_clearly(text: &str) -> bool {
        let words =
            ["# ", "-- ", "(* ", "% ", "; "].iter().find_map(|mark| text.strip_prefix(mark));
        text.starts_with("//")
            || text.starts_with("/*")
            || words.is_some_and(|words| words.starts_with(char::is_alphabetic))
    }

    /// Whether a closed comment that has words in it starts here.
    pub fn starts_block(text: &str) -> bool {
        let inside = text.strip_prefix("/*").map(|rest| first_line(first_bytes(rest, 200)));
        inside
            .and_then(|rest| rest.split_once("*/"))
            .is_some_and(|(words, _)| words.contains(char::is_alphabetic))
    }

    /// What follows the remark that `text` starts with, inside a rule. `gap` is the white space
    /// before it, and `follows_symbol` says whether the alternative has begun.
    pub fn skip_in_rule(
        &self,
        reader: &mut Reader,
        text: &'a str,
        gap: &str,
        follows_symbol: bool,
    ) -> Option<&'a str> {
        let mark = text.get(..2).filter(|mark| ["//", "/*", "(*", "--"].contains(mark));
        let mark = mark.or(text.get(..1).filter(|mark| *mark == "#"))?;
        let ahead = first_bytes(&text[mark.len()..], LONGEST);
        let line = first_line(ahead);
        let is_symbol = |word: &str| self.symbols.contains(word);
        let has_only_symbols = |words: &str| {
            let mut words =
                words.split(|c| !is_word_char(c)).filter(|word| !word.is_empty()).peekable();
            words.peek().is_some() && words.all(is_symbol)
        };

        let (evidence, length) = if let Some((_, close)) =
            BLOCKS.iter().find(|(open, _)| *open == mark)
        {
            let (inside, _) = ahead.split_once(close)?;
            let has_words = inside.contains(char::is_alphabetic);
            let is_prose =
                inside.len() > 3 && inside.chars().skip(1).all(|c| c.is_lowercase() || c == ' ');
            let is_tight = !inside.starts_with(char::is_whitespace);
            let evidence = Evidence::default()
                .supports(has_words || inside.trim().is_empty() && !inside.is_empty(), 2)
                .supports(inside.starts_with(' ') && mark == "/*" && !inside.contains('\n'), 2)
                .opposes(
                    has_only_symbols(inside) && (mark == "(*" || is_tight) || is_tight && !is_prose,
                    1,
                )
                .opposes(inside.contains('|') && !inside.starts_with(' '), 2)
                .opposes(inside.contains("->") && inside.contains('\n'), 2);
            (evidence, Some(mark.len() + inside.len() + close.len()))
        } else if gap.is_empty() {
            return None;
        } else if mark == "//" {
            let evidence = Evidence::default()
                .supports(true, 2)
                .opposes(line.contains('|') || has_only_symbols(line), 1);
            (evidence, None)
        } else {
            let evidence = remark_evidence(gap, line, is_symbol)
                .opposes(mark == "#" && self.hash_is_symbol, 1)
                .opposes(!follows_symbol, 3);
            (evidence, None)
        };
        let place = first_line(&text[..length.unwrap_or(mark.len() + line.len())]);
        let is_remark = reader.choose("remark", evidence, place, |is_remark| {
            if is_remark {
                (
                    "this was read as a comment".into(),
                    format!("write `'{mark}'` in quotes for a terminal"),
                )
            } else {
                ("this was read as symbols of the rule".into(), "start a remark with `// `".into())
            }
        });
        is_remark.then(|| &text[length.unwrap_or_else(|| first_line(text).len())..])
    }
}
