//! A file's tokens, and the questions that the passes before the parser ask of them.

use super::spelling_index::SpellingIndex;
use super::{Class, Definition, Spellings, Token};
use crate::ast::Kind;
use complab_parser::Grammar;
use complab_source::Span;

/// A file's tokens, which end with one of class [`Class::End`], and the language that they are in.
pub(crate) struct Tokens<'a> {
    pub text: &'a str,
    pub list: Vec<Token>,
    pub spellings: Spellings,
    pub definition: &'a Definition,
    pub grammar: Grammar,
    /// The kind of node that each production makes.
    pub kinds: Vec<Option<Kind>>,
    pub(super) index: SpellingIndex<'a>,
}

impl Tokens<'_> {
    /// The spelling of `text`, if the file has it.
    pub fn find(&self, text: &str) -> Option<u32> {
        self.index.find(text)
    }

    /// Adds made-up tokens, each before the token at its place. The places are in order.
    pub fn insert(&mut self, added: &[(usize, u32)]) {
        if added.is_empty() {
            return;
        }
        let mut list = Vec::with_capacity(self.list.len() + added.len());
        let mut copied = 0;
        for &(before, spelling) in added {
            list.extend(&self.list[copied..before]);
            list.push(Token { start: self.list[before].start, spelling });
            copied = before;
        }
        list.extend(&self.list[copied..]);
        self.list = list;
    }

    /// The class of the token at `at`. Before the first and after the last it is `End`.
    #[inline]
    pub fn class(&self, at: usize) -> Class {
        self.list.get(at).map_or(Class::End, |token| self.spellings[token.spelling].class)
    }

    pub fn text_at(&self, at: usize) -> &str {
        self.list.get(at).map_or("", |token| self.spellings.text(token.spelling))
    }

    pub fn name_at(&self, at: usize) -> Option<u32> {
        (self.class(at) == Class::Name).then(|| self.spellings[self.list[at].spelling].canonical)
    }

    pub fn span(&self, at: usize) -> Span {
        self.spellings.span(self.list[at.min(self.list.len() - 1)])
    }

    /// Whether the token is the first of its line, or the end of the file.
    pub fn starts_line(&self, at: usize) -> bool {
        if at == 0 || at + 1 >= self.list.len() {
            return true;
        }
        let gap = self.text.get(self.span(at - 1).end as usize..self.list[at].start as usize);
        gap.is_some_and(|gap| gap.contains('\n'))
    }

    /// Whether a statement may end with the token.
    pub fn is_boundary(&self, at: usize) -> bool {
        matches!(
            self.class(at),
            Class::Semicolon | Class::OpenBrace | Class::CloseBrace | Class::End
        )
    }

    /// The place of the bracket that closes the one at `open`, or of the end of the file.
    pub fn closer(&self, open: usize) -> usize {
        let opening = self.class(open);
        let closing =
            if opening == Class::OpenBrace { Class::CloseBrace } else { Class::CloseParen };
        let mut depth = 0i64;
        for at in open..self.list.len() {
            if self.class(at) == opening {
                depth += 1;
            }
            if self.class(at) == closing {
                depth -= 1;
            }
            if depth == 0 {
                return at;
            }
        }
        self.list.len() - 1
    }
}
