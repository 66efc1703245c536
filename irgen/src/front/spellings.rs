//! Spellings: all that is known of a token is worked out once for its text, and shared by every
//! token that is spelt so.

use complab_parser::Symbol;
use complab_source::Span;

/// A token: where it starts, and the number of its spelling.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Token {
    pub start: u32,
    pub spelling: u32,
}

/// The part that a token plays before parsing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Class {
    Name,
    Number,
    Character,
    String,
    /// A keyword such as `int` or `static`, or a name that `typedef` has declared.
    Type,
    Keyword,
    OpenParen,
    CloseParen,
    OpenBrace,
    CloseBrace,
    Semicolon,
    /// Any other operator or punctuation.
    Mark,
    /// A `#` with the word after it.
    Directive,
    /// An `#include` with its file, or a `#pragma` line.
    Include,
    /// A lexical error.
    Bad,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Spelling {
    pub class: Class,
    pub terminal: Option<Symbol>,
    /// The length in the source: 0 for a token that was made up, and a macro's own for one that
    /// replaces it.
    pub width: u32,
    /// The spelling that this one is a copy of, or differs from only in case; else itself.
    pub canonical: u32,
    /// The class in the token spec.
    pub lexeme_class: u32,
    text: Span,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Spellings {
    list: Vec<Spelling>,
    texts: String,
    /// The names of the token spec's classes.
    pub class_names: Vec<String>,
}

impl std::ops::Index<u32> for Spellings {
    type Output = Spelling;

    #[inline]
    fn index(&self, spelling: u32) -> &Spelling {
        &self.list[spelling as usize]
    }
}

impl std::ops::IndexMut<u32> for Spellings {
    fn index_mut(&mut self, spelling: u32) -> &mut Spelling {
        &mut self.list[spelling as usize]
    }
}

impl Spellings {
    pub fn new(class_names: Vec<String>) -> Spellings {
        Spellings { class_names, ..Spellings::default() }
    }

    pub fn ids(&self) -> std::ops::Range<u32> {
        0..self.list.len() as u32
    }

    #[inline]
    pub fn text(&self, spelling: u32) -> &str {
        &self.texts[self[spelling].text.range()]
    }

    #[inline]
    pub fn span(&self, token: Token) -> Span {
        Span { start: token.start, end: token.start + self[token.spelling].width }
    }

    /// The name of a class of the token spec. A stray character has none.
    pub fn class_name(&self, lexeme_class: u32) -> Option<&str> {
        self.class_names.get(lexeme_class as usize).map(String::as_str)
    }

    /// The spellings of a class, whether or not a token still has them.
    pub fn has_class(&self, class: Class) -> bool {
        self.list.iter().any(|spelling| spelling.class == class)
    }

    pub(super) fn add(
        &mut self,
        text: &str,
        class: Class,
        terminal: Option<Symbol>,
        lexeme_class: u32,
    ) -> u32 {
        let number = self.list.len() as u32;
        let place = Span::new(self.texts.len(), self.texts.len() + text.len());
        self.texts.push_str(text);
        self.list.push(Spelling {
            class,
            terminal,
            width: text.len() as u32,
            canonical: number,
            lexeme_class,
            text: place,
        });
        number
    }

    /// A spelling that means what `original` does, and covers `width` bytes.
    pub fn copy(&mut self, original: u32, width: u32) -> u32 {
        self.list.push(Spelling { width, ..self[original] });
        self.list.len() as u32 - 1
    }
}
