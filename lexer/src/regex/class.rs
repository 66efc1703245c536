//! Classes and escapes as lex and Python write them, put into the form that `regex-syntax` reads.
//!
//! In those tools, `[`, `--` and `&&` inside a class are plain characters. `regex-syntax` takes
//! them for a nested class and for operations on sets. Here they are that only where it is clearly
//! meant, as in `[a-z&&[^aeiou]]`.

use super::tokens::{Cursor, error};
use crate::CharSet;
use complab_source::{Diagnostic, Span};

/// A class or an escape for `regex-syntax`.
#[derive(Default)]
pub(super) struct Atom {
    pub text: String,
    /// For each byte of `text`, the part of the regex that it comes from.
    pub origins: Vec<Span>,
    /// A range between two operators, as in `[+-/]`. It may have been meant as three characters.
    pub odd_range: Option<Span>,
}

impl Atom {
    pub fn push(&mut self, text: &str, origin: Span) {
        self.text.push_str(text);
        self.origins.resize(self.text.len(), origin);
    }

    /// The characters of the atom at `span`, under the flags (such as `i`) in force.
    pub fn characters(&self, span: Span, flags: &str) -> Result<CharSet, Diagnostic> {
        let prefix = if flags.is_empty() { String::new() } else { format!("(?{flags})") };
        let hir = regex_syntax::parse(&format!("{prefix}{}", self.text)).map_err(|fault| {
            let (message, place) = match &fault {
                regex_syntax::Error::Parse(fault) => (fault.kind().to_string(), *fault.span()),
                regex_syntax::Error::Translate(fault) => (fault.kind().to_string(), *fault.span()),
                _ => return error(span, fault.to_string()),
            };
            let origin = |offset: usize| {
                self.origins.get(offset.saturating_sub(prefix.len())).copied().unwrap_or(span)
            };
            error(
                origin(place.start.offset).to(origin(place.end.offset.saturating_sub(1))),
                message,
            )
        })?;
        CharSet::from_hir(&hir).ok_or_else(|| {
            error(span, format!("`{}` looks around, which a finite automaton cannot do", self.text))
                .help("leave it out: a regex always matches the whole word")
        })
    }

    fn push_literal(&mut self, c: char, origin: Span) {
        if regex_syntax::is_meta_character(c) {
            self.push("\\", origin);
        }
        self.push(c.encode_utf8(&mut [0; 4]), origin);
    }

    /// Reads the rest of an escape whose `\` is at `start`. Returns whether it is one character.
    pub fn read_escape(&mut self, cursor: &mut Cursor, start: Span) -> bool {
        let octal: String =
            cursor.clone().take(3).map(|(c, _)| c).take_while(|c| c.is_digit(8)).collect();
        // A lone `\1` is a reference to a group, which `regex-syntax` refuses.
        if (octal.len() > 1 || octal == "0")
            && let Ok(code) = u32::from_str_radix(&octal, 8)
        {
            cursor.nth(octal.len() - 1);
            self.push(&format!("\\x{{{code:x}}}"), cursor.since(start));
            return true;
        }
        let Some((c, _)) = cursor.next() else {
            self.push("\\", start);
            return true;
        };
        if !c.is_ascii_alphanumeric() {
            self.push_literal(c, cursor.since(start));
            return true;
        }
        let length = match c {
            'p' | 'P' => 1,
            'x' => 2,
            'u' => 4,
            'U' => 8,
            _ => 0,
        };
        if length > 0 && cursor.eat('{') {
            cursor.eat_while(|c| c != '}');
            cursor.next();
        } else if length > 0 {
            cursor.nth(length - 1);
        }
        let span = cursor.since(start);
        self.push(&complab_source::fold(cursor.text_of(span)), span);
        !"dDwWsSpP".contains(c)
    }

    /// Reads the rest of a class whose `[` is at `open`. Returns `None` if it is never closed.
    pub fn read_class(&mut self, cursor: &mut Cursor, open: Span) -> Option<()> {
        let mut depth = 0;
        let mut last = Last::Operation;
        let mut next = ('[', open);
        loop {
            let (c, span) = next;
            let reach = if "[&-~".contains(c) { 12 } else { 0 };
            let ahead: String = cursor.clone().take(reach).map(|(c, _)| c).collect();
            last = match c {
                '[' if depth > 0 && is_named_class(&ahead) => {
                    cursor.eat_while(|c| c != ']');
                    cursor.next();
                    self.push(cursor.text_of(cursor.since(span)), span);
                    Last::Set
                }
                '[' if last == Last::Operation || is_nested(cursor) => {
                    depth += 1;
                    self.push(if cursor.eat('^') { "[^" } else { "[" }, span);
                    Last::Open
                }
                ']' if last != Last::Open => {
                    self.push("]", span);
                    depth -= 1;
                    if depth == 0 {
                        return Some(());
                    }
                    Last::Set
                }
                '&' | '-' | '~' if last == Last::Set && is_operation(c, &ahead) => {
                    cursor.next();
                    self.push(&format!("{c}{c}"), span);
                    Last::Operation
                }
                '-' if matches!(last, Last::Character(..)) && !ahead.starts_with(']') => {
                    self.push("-", span);
                    let (high, high_span) = cursor.next()?;
                    self.read_member(cursor, high, high_span);
                    let is_operator = |c| "+-*/=<>%".contains(c);
                    if let Last::Character(low, low_span) = last
                        && is_operator(low)
                        && is_operator(high)
                    {
                        self.odd_range = Some(low_span.to(high_span));
                    }
                    Last::Set
                }
                _ => self.read_member(cursor, c, span),
            };
            next = cursor.next()?;
        }
    }

    fn read_member(&mut self, cursor: &mut Cursor, c: char, span: Span) -> Last {
        if c != '\\' {
            self.push_literal(c, span);
        } else if !self.read_escape(cursor, span) {
            return Last::Set;
        }
        Last::Character(c, span)
    }
}

/// What was read last inside a class.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Last {
    Open,
    /// It can start a range.
    Character(char, Span),
    /// A range, a nested class, or an escape such as `\d`.
    Set,
    Operation,
}

/// Whether `ahead`, which follows a `[`, is the rest of `[:alpha:]`.
fn is_named_class(ahead: &str) -> bool {
    let name = ahead.strip_prefix(':').and_then(|rest| rest.split_once(":]"));
    name.is_some_and(|(name, _)| name.trim_start_matches('^').chars().all(char::is_alphabetic))
}

/// Whether the `[` before `cursor` starts a class of its own, as in `[[a-z][0-9]]`.
fn is_nested(cursor: &Cursor) -> bool {
    let ahead: String = cursor.clone().take(40).map(|(c, _)| c).collect();
    let Some((inner, after)) = ahead.split_once(']') else { return false };
    let starts_set = inner.trim_start_matches('^').starts_with(char::is_alphanumeric);
    starts_set
        && !inner.ends_with('\\')
        && after.contains(']')
        && after.starts_with([']', '[', '&', '-', '_'])
}

/// Whether `c` and `ahead` are `&&`, `--` or `~~` before another set.
fn is_operation(c: char, ahead: &str) -> bool {
    let Some(operand) = ahead.strip_prefix(c) else { return false };
    let after_backslash = operand.strip_prefix('\\').unwrap_or(operand);
    operand.starts_with('[') || after_backslash.starts_with(char::is_alphanumeric)
}

/// Given the place after a `[`, the place after its `]`.
pub(super) fn class_end(mut cursor: Cursor) -> Option<Cursor> {
    Atom::default().read_class(&mut cursor, Span::default())?;
    Some(cursor)
}
