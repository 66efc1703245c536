//! A body as pieces, before anything is known of the file's conventions.

use super::lines::{Head, Wrapping, head};
use super::remarks::Remarks;
use super::{Reader, definitions, is_word_char};
use complab_source::internal::epsilon::is_epsilon;
use complab_source::internal::guess::Evidence;
use rustc_hash::FxHashSet;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// Text with no white space in it: one symbol or several.
    Run,
    Quoted,
    /// `<name>`
    Angled,
    /// A nonterminal with a digit in a scheme, such as `E1`.
    Occurrence,
    Bar,
    Action,
    /// Several terminals to choose from, by their number in [`Reader::ranges`].
    Range(usize),
    /// A bracket of EBNF, a bar inside such brackets, or `*`, `+` or `?`.
    Meta,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Piece<'a> {
    pub kind: Kind,
    /// Without quotes, angle brackets or braces.
    pub text: &'a str,
    pub after_space: bool,
}

impl Piece<'_> {
    /// Whether the piece is this text, with no quotes around it.
    pub fn is_bare(&self, text: &str) -> bool {
        self.kind == Kind::Run && self.text == text
    }
}

pub(super) struct PieceReader<'a> {
    heads: FxHashSet<&'a str>,
    angled_heads: bool,
    /// The heads that have spaces in them, as ISO's EBNF allows. The longest come first.
    spaced_heads: Vec<&'a str>,
    pub remarks: Remarks<'a>,
    /// Whether braces hold actions.
    pub has_actions: bool,
    /// Whether rules stand beside the productions.
    pub has_rules: bool,
    bar: char,
}

impl<'a> PieceReader<'a> {
    pub fn new(reader: &mut Reader<'a>, heads: &[Head<'a>]) -> Self {
        let text = reader.source.text();
        let has_rules = definitions::has_rules(text, reader.options.scheme);
        let has_actions =
            reader.options.scheme && !has_rules || text.split('{').skip(1).any(looks_like_action);
        if has_rules {
            reader.conventions.push("rules stand beside the productions".into());
        }
        if has_actions {
            reader.conventions.push("braces hold actions".into());
        }
        let is_spaced = |head: &&Head| head.wrapping == Wrapping::Bare && head.name.contains(' ');
        let mut spaced_heads: Vec<&str> =
            heads.iter().filter(is_spaced).map(|head| head.name).take(1000).collect();
        spaced_heads.sort_by_key(|name| std::cmp::Reverse(name.len()));
        PieceReader {
            spaced_heads,
            remarks: Remarks::new(text),
            heads: heads.iter().map(|head| head.name).collect(),
            angled_heads: heads.iter().any(|head| head.wrapping == Wrapping::Angled),
            has_actions,
            has_rules,
            bar: reader.options.separator.unwrap_or('|'),
        }
    }

    /// Reads to the end of the line, or past the arrow of a further rule on it. Returns what is
    /// left, and that rule.
    pub fn read(
        &self,
        reader: &mut Reader,
        body: &'a str,
        own_head: Option<Head>,
        in_rule: bool,
    ) -> (Vec<Piece<'a>>, &'a str, Option<Head<'a>>) {
        let mut pieces: Vec<Piece> = Vec::new();
        let mut rest = body;
        loop {
            let start = rest.trim_start_matches(|c: char| c.is_whitespace() && c != '\n');
            let gap = &rest[..rest.len() - start.len()];
            let after_space = !gap.is_empty();
            if start.is_empty() || start.starts_with('\n') {
                return (pieces, start, None);
            }
            let follows_symbol = pieces.last().is_some_and(|last| last.kind != Kind::Bar);
            if let Some(after) = self.remarks.skip_in_rule(reader, start, gap, follows_symbol) {
                rest = after;
                continue;
            }
            if let Some((next, after)) =
                own_head.and_then(|own| further_rule(reader, own, &mut pieces, gap, start))
            {
                return (pieces, after, Some(next));
            }
            let (kind, text, after) =
                match self.delimited(start).or_else(|| self.spaced_head(start)) {
                    Some(piece) => piece,
                    None if self.has_rules && in_rule && definitions::starts_rule(start) => {
                        let (rules, after) = definitions::rules(start);
                        (Kind::Action, rules, after)
                    }
                    None if self.has_actions && in_rule && start.starts_with('{') => {
                        action(reader, start)
                    }
                    None => {
                        let (text, after) = start.split_at(self.run_length(start));
                        (Kind::Run, text, after)
                    }
                };
            pieces.push(Piece { kind, text, after_space });
            rest = after;
        }
    }

    /// The head of several words that `text` starts with, and what follows it.
    fn spaced_head(&self, text: &'a str) -> Option<(Kind, &'a str, &'a str)> {
        let starts = |name: &&&str| {
            text.strip_prefix(**name).is_some_and(|after| !after.starts_with(is_word_char))
        };
        let (name, after) = text.split_at(self.spaced_heads.iter().find(starts)?.len());
        Some((Kind::Angled, name, after))
    }

    fn delimited(&self, text: &'a str) -> Option<(Kind, &'a str, &'a str)> {
        if let Some(after) = text.strip_prefix(self.bar) {
            return Some((Kind::Bar, &text[..self.bar.len_utf8()], after));
        }
        let angled = angle_name(text).filter(|(name, _)| {
            self.angled_heads || name.len() > 1 && (self.heads.contains(name) || is_epsilon(name))
        });
        let angled = angled.map(|(name, after)| (Kind::Angled, name, after));
        angled.or_else(|| quoted(text).map(|(inner, after)| (Kind::Quoted, inner, after)))
    }

    fn run_length(&self, text: &'a str) -> usize {
        let mut before = ' ';
        for (at, c) in text.char_indices() {
            let ends = match c {
                _ if at == 0 => false,
                '\'' if is_word_char(before) => self.opens_quote_after_word(text, at),
                '{' => self.has_actions,
                '/' => text[at..].starts_with("// ") || Remarks::starts_block(&text[at..]),
                _ if !is_word_char(before) && self.spaced_head(&text[at..]).is_some() => true,
                _ => c.is_whitespace() || self.delimited(&text[at..]).is_some(),
            };
            if ends {
                return at;
            }
            before = c;
        }
        text.len()
    }

    /// `E'+'T` is `E '+' T`, unless there is an `E'`.
    fn opens_quote_after_word(&self, text: &str, at: usize) -> bool {
        let is_operator = |inner: &str| {
            !inner.is_empty()
                && inner.chars().all(|c| c.is_ascii_punctuation() && !"|'".contains(c))
        };
        let mut starts = text[..at].char_indices().rev().take(LONGEST_NAME);
        quoted(&text[at..]).is_some_and(|(inner, _)| is_operator(inner))
            && !starts.any(|(start, _)| self.heads.contains(&text[start..=at]))
    }
}

/// How far the reader looks for a closing quote or `>`, which keeps a long line linear.
const LONGEST_NAME: usize = 200;

/// What stands between the quotes that `text` starts with, and what follows. `'\''` holds one
/// quote.
pub(super) fn quoted(text: &str) -> Option<(&str, &str)> {
    let quote = text.chars().next().filter(|c| ['\'', '"'].contains(c))?;
    let inner = &text[1..];
    // `'''` is a quote in quotes.
    if inner.starts_with(quote) && inner[1..].starts_with(quote) && !inner[2..].starts_with(quote) {
        return Some((&inner[..1], &inner[2..]));
    }
    if inner.starts_with('\\') && inner[1..].starts_with(quote) && inner[2..].starts_with(quote) {
        return Some((&inner[1..2], &inner[3..]));
    }
    let (end, _) = inner
        .char_indices()
        .take(LONGEST_NAME)
        .take_while(|&(_, c)| c != '\n')
        .find(|&(_, c)| c == quote)?;
    // In `" chars "` the quotes are terminals.
    let padded = inner.starts_with(' ') && !inner[..end].trim().is_empty();
    (!padded).then_some((&inner[..end], &inner[end + 1..]))
}

/// The name in the `<name>` that `text` starts with, and what follows.
pub(super) fn angle_name(text: &str) -> Option<(&str, &str)> {
    let inner = text
        .strip_prefix('<')
        .filter(|inner| inner.starts_with(|c: char| c.is_alphabetic() || c == '_'))?;
    let (end, _) = inner
        .char_indices()
        .take(LONGEST_NAME)
        .find(|&(_, c)| !is_word_char(c) && !" -".contains(c))?;
    Some((inner[..end].trim_end(), inner[end..].strip_prefix('>')?))
}

/// Whether the text after a `{` starts as an action does: with an attribute or a built-in function.
fn looks_like_action(text: &str) -> bool {
    let text = text.trim_start();
    let text = text.strip_prefix("if").map_or(text, |rest| rest.trim_start_matches([' ', '(']));
    let rest = text.trim_start_matches(is_word_char);
    let is_call =
        ["print", "printf", "error", "emit", "node"].contains(&&text[..text.len() - rest.len()]);
    let attribute = rest
        .strip_prefix('.')
        .filter(|name| name.starts_with(char::is_alphabetic) && rest.len() < text.len());
    is_call && rest.starts_with('(')
        || attribute.is_some_and(|name| {
            name.trim_start_matches(is_word_char)
                .trim_start()
                .starts_with(['=', ':', '!', '<', '>'])
        })
}

/// An action runs to its matching brace, over any number of lines.
fn action<'a>(reader: &mut Reader, text: &'a str) -> (Kind, &'a str, &'a str) {
    let (mut depth, mut at) = (0, 0);
    let mut before = ' ';
    while let Some(c) = text[at..].chars().next() {
        let is_prime = c == '\'' && is_word_char(before);
        let is_quote = !is_prime && "'\"".contains(c);
        let string_end = if is_quote { string_length(&text[at..], c) } else { None };
        depth += i64::from(c == '{') - i64::from(c == '}');
        if depth == 0 {
            return (Kind::Action, &text[1..at], &text[at + 1..]);
        }
        at += string_end.unwrap_or(c.len_utf8());
        before = c;
    }
    reader.error(
        &text[..1],
        "this action never ends",
        "close it with `}`, or write `'{'` in quotes for the terminal",
    );
    (Kind::Action, &text[1..], &text[text.len()..])
}

fn string_length(text: &str, quote: char) -> Option<usize> {
    let mut previous = quote;
    for (at, c) in text.char_indices().skip(1) {
        if c == '\n' {
            break;
        }
        if c == quote && previous != '\\' {
            return Some(at + 1);
        }
        previous = c;
    }
    None
}

/// `A -> a   B -> b`, or with a comma between: lab sheets put several rules on a line.
fn further_rule<'a>(
    reader: &mut Reader,
    own: Head,
    pieces: &mut Vec<Piece<'a>>,
    gap: &str,
    text: &'a str,
) -> Option<(Head<'a>, &'a str)> {
    let last = pieces.last_mut().filter(|last| last.kind != Kind::Bar)?;
    let punctuated =
        last.kind == Kind::Run && last.text.ends_with([',', ';', '.']) && !gap.is_empty();
    if gap.is_empty() || !own.has_strong_arrow() {
        return None;
    }
    let (next, after) = head(text, None).filter(|(next, _)| next.arrow == own.arrow)?;
    let is_packed = |head: &Head| head.name.as_bytes().as_ptr_range().end == head.arrow.as_ptr();
    let is_unlike_head = next.name == own.name
        || next.wrapping == Wrapping::Bare && next.name.starts_with(char::is_lowercase);
    let evidence = Evidence::default()
        .supports(punctuated, 4)
        .supports(gap.len() > 1 || gap == "\t", 1)
        .supports(gap.len() > 2 && next.name == own.name, 2)
        .supports(is_packed(&own) && is_packed(&next), 1)
        .opposes(is_unlike_head, 2);
    if !evidence.holds() {
        return None;
    }
    if punctuated {
        last.text = &last.text[..last.text.len() - 1];
        pieces.retain(|piece| piece.kind != Kind::Run || !piece.text.is_empty());
    }
    reader.convention("a line holds several rules");
    let help = format!("if `{0}` is a terminal here, write `'{0}'` in quotes", own.arrow);
    reader.doubt("several rules", next.name, "a new rule was taken to start here", help);
    Some((next, after))
}
