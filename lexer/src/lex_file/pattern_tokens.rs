//! The tokens of a pattern in flex's syntax. As in flex, `{name}` is replaced by its text.

use super::{ByteSet, Outcome, Reader, is_blank, name_at};
use complab_source::internal::with_growing_stack;
use complab_source::{Code, Diagnostic, Span, excerpt};
use rustc_hash::FxHashSet;

/// Definitions that use each other can make a pattern of any length.
const MOST_TOKENS: usize = 2_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token {
    /// A character, a class or `.`
    Set(ByteSet),
    /// `""`
    EmptyWord,
    Open,
    Close,
    Bar,
    /// `*`, `+`, `?` or `{2,5}`
    Repeat(u32, Option<u32>),
    /// `{+}`, between two classes
    ClassUnion,
    /// `{-}`
    ClassDifference,
    Slash,
    LineStart,
    LineEnd,
}

/// What `(?isx: … )` sets.
#[derive(Clone, Copy)]
struct Flags {
    ignores_case: bool,
    dot_matches_newline: bool,
    ignores_blanks: bool,
}

struct Tokeniser<'r, 'a> {
    reader: &'r Reader<'a>,
    tokens: Vec<(Token, Span)>,
    flags: Flags,
    /// The flags outside each open bracket.
    outer_flags: Vec<Flags>,
    /// The definitions that are being put in.
    open_names: FxHashSet<&'a str>,
    /// The tokens and the uses of definitions so far, in the whole file.
    count: usize,
}

impl<'a> Reader<'a> {
    /// Takes a pattern, up to the first blank outside quotes and classes.
    pub(super) fn tokens_of_pattern(&mut self) -> Outcome<Vec<(Token, Span)>> {
        let ignores_case = self.file.options.ignores_case;
        let mut tokeniser = Tokeniser {
            reader: self,
            tokens: Vec::new(),
            flags: Flags { ignores_case, dot_matches_newline: false, ignores_blanks: false },
            outer_flags: Vec::new(),
            open_names: FxHashSet::default(),
            count: self.pattern_tokens,
        };
        let outcome = tokeniser.pattern(self.rest);
        let Tokeniser { tokens, count, .. } = tokeniser;
        self.pattern_tokens = count;
        self.rest = outcome?;
        Ok(tokens)
    }
}

impl<'a> Tokeniser<'_, 'a> {
    fn push(&mut self, token: Token, part: &str) {
        self.count += 1;
        self.tokens.push((token, self.reader.span(part)));
    }

    fn in_this_case(&self, set: ByteSet) -> ByteSet {
        if self.flags.ignores_case { set.with_both_cases() } else { set }
    }

    /// Reads a pattern off the start of `text`, and returns what follows it.
    fn pattern(&mut self, mut text: &'a str) -> Outcome<&'a str> {
        if self.tokens.is_empty() && text.starts_with('^') {
            self.push(Token::LineStart, &text[..1]);
            text = &text[1..];
        }
        while let Some(c) = text.chars().next() {
            if self.count > MOST_TOKENS {
                let message = format!("the patterns have more than {MOST_TOKENS} characters");
                let error = Diagnostic::new(Code::Limit, self.reader.span(&text[..0]), message);
                return Err(error.help("each use of a definition counts as all of its text"));
            }
            let is_space = is_blank(c) || c == '\n';
            if is_space && !self.flags.ignores_blanks {
                break;
            }
            text = if is_space { &text[1..] } else { self.token(text, c)? };
        }
        Ok(text)
    }

    fn token(&mut self, text: &'a str, c: char) -> Outcome<&'a str> {
        let (mark, rest) = text.split_at(c.len_utf8());
        let token = match c {
            '"' => return self.quoted(text),
            '[' => return self.class(text),
            '{' => return self.braces(text),
            '(' => return self.open_bracket(text),
            ')' => {
                self.flags = self.outer_flags.pop().unwrap_or(self.flags);
                Token::Close
            }
            '|' => Token::Bar,
            '*' => Token::Repeat(0, None),
            '+' => Token::Repeat(1, None),
            '?' => Token::Repeat(0, Some(1)),
            '/' if self.flags.ignores_blanks && rest.starts_with('*') => {
                return Ok(rest.split_once("*/").map_or(rest, |(_, after)| after));
            }
            '/' => Token::Slash,
            '$' if rest.is_empty() || rest.starts_with([' ', '\t', '\n']) => Token::LineEnd,
            '.' if self.flags.dot_matches_newline => Token::Set(ByteSet::ALL),
            '.' => Token::Set(ByteSet::ALL.without(ByteSet::single(b'\n'))),
            '}' => {
                let error = self.reader.error(mark, "this `}` closes nothing");
                return Err(error.help("to match a brace, write `\"}\"`"));
            }
            _ => return Ok(self.literal(text)),
        };
        self.push(token, mark);
        Ok(rest)
    }

    /// One character or escape.
    fn literal(&mut self, text: &'a str) -> &'a str {
        let (bytes, rest) = character(text);
        for byte in bytes {
            let set = self.in_this_case(ByteSet::single(byte));
            self.push(Token::Set(set), &text[..text.len() - rest.len()]);
        }
        rest
    }

    /// `"text"`
    fn quoted(&mut self, text: &'a str) -> Outcome<&'a str> {
        let (quote, mut rest) = text.split_at(1);
        self.push(Token::Open, quote);
        if rest.starts_with('"') {
            self.push(Token::EmptyWord, quote);
        }
        while !rest.starts_with('"') {
            if rest.is_empty() || rest.starts_with('\n') {
                let error = self.reader.error(quote, "this quote is never closed");
                return Err(error.help("to match a quote, write `\\\"`"));
            }
            rest = self.literal(rest);
        }
        self.push(Token::Close, &rest[..1]);
        Ok(&rest[1..])
    }

    /// `[a-z_]`, `[^\n]` or `[[:digit:]]`
    fn class(&mut self, text: &'a str) -> Outcome<&'a str> {
        let is_negated = text.starts_with("[^");
        let members = &text[1 + usize::from(is_negated)..];
        let (mut set, mut rest) = (ByteSet::EMPTY, members);
        // A `]` that comes first is a member.
        while !rest.starts_with(']') || rest.len() == members.len() {
            if rest.is_empty() || rest.starts_with('\n') {
                let error = self.reader.error(&text[..1], "this `[` has no `]`");
                return Err(error.help("to match a bracket, write `\"[\"`"));
            }
            let (part, after) = self.class_member(rest)?;
            (set, rest) = (set.union(part), after);
        }
        set = self.in_this_case(set);
        if is_negated {
            set = ByteSet::ALL.without(set);
        }
        self.push(Token::Set(set), &text[..text.len() - rest.len() + 1]);
        Ok(&rest[1..])
    }

    fn class_member(&self, text: &'a str) -> Outcome<(ByteSet, &'a str)> {
        if let Some(inside) = text.strip_prefix("[:") {
            let name = name_at(inside.strip_prefix('^').unwrap_or(inside));
            let length = 2 + usize::from(inside.starts_with('^')) + name.len();
            if let Some(rest) = text[length..].strip_prefix(":]") {
                let Some(set) = ByteSet::named(&name.to_ascii_lowercase()) else {
                    let error = self.reader.error(&text[..length + 2], "there is no such class");
                    return Err(error.help("some are `[:alpha:]`, `[:digit:]` and `[:space:]`"));
                };
                let is_negated = inside.starts_with('^');
                return Ok((if is_negated { ByteSet::ALL.without(set) } else { set }, rest));
            }
        }
        let (mut bytes, mut rest) = character(text);
        let mut set = ByteSet::EMPTY;
        if let Some(end) = rest.strip_prefix('-')
            && !end.is_empty()
            && !end.starts_with([']', '\n'])
        {
            let (end_bytes, after) = character(end);
            let (low, high) = (bytes[bytes.len() - 1], end_bytes[0]);
            if low > high {
                return Err(self
                    .reader
                    .error(&text[..text.len() - after.len()], "this range runs backwards")
                    .help("to match a `-`, put it first or last in the class"));
            }
            (set, rest) = (ByteSet::range(low, high), after);
            bytes.extend(end_bytes);
        }
        for byte in bytes {
            set = set.union(ByteSet::single(byte));
        }
        Ok((set, rest))
    }

    /// `(`, `(?i:` or `(?# comment)`
    fn open_bracket(&mut self, text: &'a str) -> Outcome<&'a str> {
        let (bracket, mut rest) = text.split_at(1);
        if rest.starts_with("?#") {
            let after = rest.split_once(')').map(|(_, after)| after);
            return after.ok_or_else(|| self.reader.error(bracket, "this comment never ends"));
        }
        self.outer_flags.push(self.flags);
        if let Some(after_mark) = rest.strip_prefix('?') {
            let after_letters = after_mark.trim_start_matches(['i', 's', 'x', '-']);
            let Some(after_colon) = after_letters.strip_prefix(':') else {
                let error = self.reader.error(&text[..2], "`(?` needs flags and a `:` after it");
                return Err(error.help("`(?i:…)` ignores letter case; `r/s` looks ahead"));
            };
            let mut is_on = true;
            for letter in after_mark[..after_mark.len() - after_letters.len()].chars() {
                match letter {
                    'i' => self.flags.ignores_case = is_on,
                    's' => self.flags.dot_matches_newline = is_on,
                    'x' => self.flags.ignores_blanks = is_on,
                    _ => is_on = false,
                }
            }
            rest = after_colon;
        }
        self.push(Token::Open, bracket);
        Ok(rest)
    }

    /// `{name}`, `{2,5}`, `{-}` or `{+}`
    fn braces(&mut self, text: &'a str) -> Outcome<&'a str> {
        let is_inside = |c: char| c.is_ascii_alphanumeric() || "_-+,".contains(c);
        let after = text[1..].trim_start_matches(is_inside);
        let inside = &text[1..text.len() - after.len()];
        let malformed = || {
            let error = self.reader.error(&text[..1], "this `{` starts no name and no count");
            error.help("an action needs a blank before it; to match a brace, write `\"{\"`")
        };
        let rest = after.strip_prefix('}').ok_or_else(malformed)?;
        let whole = &text[..text.len() - rest.len()];
        let token = match inside {
            "-" => Token::ClassDifference,
            "+" => Token::ClassUnion,
            _ if !inside.is_empty() && name_at(inside) == inside => {
                with_growing_stack(|| self.definition(whole, inside, rest))?;
                return Ok(rest);
            }
            _ => match counts(inside).ok_or_else(malformed)? {
                (least, Some(most)) if least > most => {
                    return Err(self.reader.error(whole, "the first count is above the second"));
                }
                (least, most) => Token::Repeat(least, most),
            },
        };
        self.push(token, whole);
        Ok(rest)
    }

    /// Puts in the text of `name`, for the use `whole` that `rest` follows.
    fn definition(&mut self, whole: &'a str, name: &'a str, rest: &str) -> Outcome {
        let reader = self.reader;
        let Some(&text) = reader.definitions.get(name) else {
            let shown = excerpt(name);
            return Err(reader
                .error(whole, format!("`{shown}` is not defined"))
                .help(format!("write `{shown}` and its pattern on a line above the `%%`")));
        };
        if !self.open_names.insert(name) {
            return Err(reader.error(whole, "a definition cannot use itself"));
        }
        // Flex leaves the brackets out where they would stop `^`, `$` or `/` from working.
        let ends_context = rest.starts_with([' ', '\t', '\n'])
            && self.open_names.len() == 1
            && self.tokens.iter().any(|&(token, _)| token == Token::Slash);
        let has_brackets = !text.starts_with('^') && !text.ends_with('$') && !ends_context;
        self.count += 1;
        if has_brackets {
            self.push(Token::Open, whole);
        }
        let unread = self.pattern(text)?;
        if !unread.is_empty() {
            return Err(reader
                .error(unread, "a blank ends a pattern, so this cannot be a part of it")
                .related(reader.span(whole), "the definition is used here")
                .help("write `\" \"` to match a blank, and put a comment on a line of its own"));
        }
        if has_brackets {
            self.push(Token::Close, whole);
        }
        self.open_names.remove(name);
        Ok(())
    }
}

/// `3`, `3,` or `3,5`
fn counts(text: &str) -> Option<(u32, Option<u32>)> {
    match text.split_once(',') {
        None => Some((text.parse().ok()?, text.parse().ok())),
        Some((least, "")) => Some((least.parse().ok()?, None)),
        Some((least, most)) => Some((least.parse().ok()?, Some(most.parse().ok()?))),
    }
}

/// The bytes of the character or the escape at the start of `text`, and what follows it.
fn character(text: &str) -> (Vec<u8>, &str) {
    let mut plain = text;
    if let Some(escape) = text.strip_prefix('\\')
        && let Some(letter) = escape.chars().next().filter(|&letter| letter != '\n')
    {
        let (digits, radix, most) =
            if letter == 'x' { (&escape[1..], 16, 2) } else { (escape, 8, 3) };
        let length = digits.chars().take(most).take_while(|c| c.is_digit(radix)).count();
        if let Ok(number) = u32::from_str_radix(&digits[..length], radix) {
            return (vec![number as u8], &digits[length..]);
        }
        if let Some(place) = "abtnvfr".find(letter) {
            return (vec![7 + place as u8], &escape[1..]);
        }
        plain = escape;
    }
    let (first, rest) = plain.split_at(plain.chars().next().map_or(0, char::len_utf8));
    (first.into(), rest)
}
