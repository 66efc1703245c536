//! Where a piece of C code ends.

use super::{Outcome, Reader, is_blank};
use complab_source::Span;
use complab_source::internal::c_words::length_of_first;

impl<'a> Reader<'a> {
    /// Takes `%{ … %}`, and returns what is inside.
    pub(super) fn code_block(&mut self) -> Outcome<Span> {
        let (opening, first_line) = self.line().split_at(2);
        if let Some((code, _)) = first_line.split_once("%}") {
            self.take_line();
            return Ok(self.span(code));
        }
        self.take(2);
        let start = self.rest;
        self.take_line();
        while !self.rest.is_empty() && !self.rest.starts_with("%%") {
            let line = self.take_line();
            if line.trim_start_matches(is_blank).starts_with("%}") {
                return Ok(Span { start: self.span(start).start, end: self.span(line).start });
            }
            if let Some(code) = line.trim_end().strip_suffix("%}") {
                return Ok(Span { start: self.span(start).start, end: self.span(code).end });
            }
        }
        Err(self.error(opening, "this `%{` has no `%}`").help("put `%}` on a line of its own"))
    }

    /// Takes `/* … */`.
    pub(super) fn comment(&mut self) -> Outcome {
        match self.rest[2..].find("*/") {
            Some(end) => self.take(end + 4),
            None => return Err(self.error(&self.rest[..2], "this comment never ends")),
        };
        Ok(())
    }

    /// Takes an action. It ends with the first line on which all its braces are closed.
    pub(super) fn action(&mut self) -> Outcome<&'a str> {
        let start = self.rest;
        let mut open_braces = Vec::new();
        while let Some(c) = self.rest.chars().next() {
            match c {
                '\n' if open_braces.is_empty() || self.rest.starts_with("\n%%") => break,
                '/' if self.rest.starts_with("/*") => self.comment()?,

                '{' => open_braces.push(self.take(1)),
                '}' if open_braces.pop().is_none() => {
                    return Err(self.error(&self.rest[..1], "this `}` closes nothing"));
                }
                _ => self.rest = &self.rest[length_of_first(self.rest).unwrap_or(0)..],
            }
        }
        if let Some(brace) = open_braces.first() {
            return Err(self.error(brace, "this action never ends").help("a `}` is missing"));
        }
        let action = &start[..start.len() - self.rest.len()];
        self.take_line();
        Ok(action.trim_end())
    }
}
