//! Tokens. Each is a position and a spelling, and all that is known of a token is looked up once
//! for its spelling.

use super::Definition;
use crate::ast::Kind;
use complab_lexer::Lexeme;
use complab_parser::{Grammar, Symbol};
use complab_source::{Code, Diagnostic, Diagnostics, Span, excerpt, fold};
use rustc_hash::FxHashMap;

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
    /// A keyword such as `int`.
    Type,
    Keyword,
    OpenParen,
    CloseParen,
    OpenBrace,
    CloseBrace,
    Semicolon,
    /// Any other operator or punctuation.
    Mark,
    Directive,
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

    fn add(
        &mut self,
        text: &str,
        class: Class,
        terminal: Option<Symbol>,
        lexeme_class: u32,
    ) -> u32 {
        let (canonical, place) =
            (self.list.len() as u32, Span::new(self.texts.len(), self.texts.len() + text.len()));
        self.texts.push_str(text);
        self.list.push(Spelling {
            class,
            terminal,
            width: text.len() as u32,
            canonical,
            lexeme_class,
            text: place,
        });
        canonical
    }

    /// A spelling that means what `original` does, and covers `width` bytes.
    pub fn copy(&mut self, original: u32, width: u32) -> u32 {
        self.list.push(Spelling { width, ..self[original] });
        self.list.len() as u32 - 1
    }
}

/// A file's tokens, which end with one of class [`Class::End`], and the language that they are in.
pub(crate) struct Tokens<'a> {
    pub text: &'a str,
    pub list: Vec<Token>,
    pub spellings: Spellings,
    pub definition: &'a Definition,
    pub grammar: Grammar,
    pub kinds: Vec<Option<Kind>>,
    /// Texts of up to eight bytes are their own key, which saves following a pointer for nearly
    /// every token.
    short: FxHashMap<u64, u32>,
    long: FxHashMap<&'a str, u32>,
    /// For a language that ignores case.
    by_lower_case: FxHashMap<String, u32>,
}

/// A keyword or mark as the grammar spells it: `End If` is `endif`.
fn plain(text: &str) -> String {
    fold(text).to_ascii_lowercase().replace([' ', '\t'], "")
}

/// How many short spellings the scan keeps at hand.
const RECENT: usize = 2048;

/// Text holds no NUL, so padding with zeros is unambiguous.
#[inline]
fn short_key(from_start: &[u8], length: usize) -> u64 {
    match from_start.first_chunk() {
        Some(&bytes) => u64::from_le_bytes(bytes) & (u64::MAX >> (64 - 8 * length)),
        None => from_start[..length].iter().rev().fold(0, |key, &byte| key << 8 | u64::from(byte)),
    }
}

impl<'a> Tokens<'a> {
    pub fn scan(text: &'a str, definition: &'a Definition) -> Tokens<'a> {
        let mut scanner = definition.scanner();
        let mut keywords = rustc_hash::FxHashSet::default();
        if !definition.is_c {
            // Its keywords choose the grammar, so they are found first. They are the spec's first
            // class.
            scanner.scan(text, |lexeme| {
                keywords.extend((lexeme.class == 0).then(|| plain(&text[lexeme.span.range()])))
            });
        }
        let (grammar, kinds) = definition.syntax(|keyword| keywords.contains(keyword));
        let class_names = scanner.spec().classes().iter().map(|class| class.name.clone()).collect();
        let spellings = Spellings { class_names, ..Spellings::default() };
        let (short, long, by_lower_case) = Default::default();
        let mut tokens = Tokens {
            text,
            list: Vec::new(),
            spellings,
            definition,
            grammar,
            kinds,
            short,
            long,
            by_lower_case,
        };
        let mut list = Vec::new();
        let mut recent = [(0, 0); RECENT];
        scanner.scan(text, |lexeme| {
            list.push(Token {
                start: lexeme.span.start,
                spelling: tokens.intern_recent(lexeme, &mut recent),
            })
        });
        let end = tokens.spellings.add("", Class::End, Some(tokens.grammar.end()), Lexeme::STRAY);
        list.push(Token {
            start: list.last().map_or(0, |&last| tokens.spellings.span(last).end),
            spelling: end,
        });
        Tokens { list, ..tokens }
    }

    /// Nearly every token is a short one that was seen a moment ago, and is found in `recent` by
    /// its key alone.
    #[inline(always)]
    fn intern_recent(&mut self, lexeme: Lexeme, recent: &mut [(u64, u32); RECENT]) -> u32 {
        let range = lexeme.span.range();
        if range.len() > 8 {
            return self.intern(lexeme);
        }
        let key = short_key(&self.text.as_bytes()[range.start..], range.len());
        let slot = &mut recent
            [(key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - RECENT.ilog2())) as usize];
        if slot.0 != key || key == 0 {
            *slot = (key, self.intern(lexeme));
        }
        slot.1
    }

    #[inline(never)]
    fn intern(&mut self, lexeme: Lexeme) -> u32 {
        let range = lexeme.span.range();
        let known = match range.len() {
            ..=8 => self.short.get(&short_key(&self.text.as_bytes()[range.start..], range.len())),
            _ => self.long.get(&self.text[range]),
        };
        known.copied().unwrap_or_else(|| self.add_spelling(lexeme))
    }

    #[cold]
    fn add_spelling(&mut self, lexeme: Lexeme) -> u32 {
        let text = &self.text[lexeme.span.range()];
        let class_name =
            self.spellings.class_names.get(lexeme.class as usize).map_or("", String::as_str);
        let (class, terminal) = match class_name {
            "Identifier" => (Class::Name, self.grammar.symbol("id")),
            "Integer" | "Real" => (Class::Number, self.grammar.symbol("num")),
            "Character" => (Class::Character, self.grammar.symbol("character")),
            "String" => (Class::String, self.grammar.symbol("string")),
            "Directive" => (Class::Directive, None),
            "Keyword" | "Operator" | "Punctuation" => self.fixed(&plain(text)),
            _ => (Class::Bad, None),
        };
        let spelling = self.spellings.add(text, class, terminal, lexeme.class);
        if !self.definition.is_c && matches!(class, Class::Name | Class::Keyword | Class::Type) {
            self.spellings[spelling].canonical =
                *self.by_lower_case.entry(text.to_lowercase()).or_insert(spelling);
        }
        match text.len() {
            ..=8 => self.short.insert(short_key(text.as_bytes(), text.len()), spelling),
            _ => self.long.insert(text, spelling),
        };
        spelling
    }

    /// The class and terminal of a keyword or mark.
    fn fixed(&self, text: &str) -> (Class, Option<Symbol>) {
        let name = self
            .definition
            .aliases
            .iter()
            .find(|(alias, _)| *alias == text)
            .map_or(text, |(_, name)| name);
        // A keyword that is also the name of a nonterminal has its quotes in its name.
        let terminal = [name.into(), format!("'{name}'")]
            .iter()
            .filter_map(|name| self.grammar.symbol(name))
            .find(|&s| self.grammar.is_terminal(s));
        let makes_specifier =
            |p: complab_parser::Production| self.kinds[p.number()] == Some(Kind::Specifier);
        let is_type = self
            .grammar
            .productions()
            .any(|p| makes_specifier(p) && self.grammar.body(p).first().copied() == terminal);
        let class = match name {
            "(" => Class::OpenParen,
            ")" => Class::CloseParen,
            "{" => Class::OpenBrace,
            "}" => Class::CloseBrace,
            ";" => Class::Semicolon,
            _ if is_type => Class::Type,
            _ if name.starts_with(char::is_alphabetic) => Class::Keyword,
            _ => Class::Mark,
        };
        (class, terminal)
    }

    /// The spelling of `text`, if the file has it.
    pub fn find(&self, text: &str) -> Option<u32> {
        match text.len() {
            ..=8 => self.short.get(&short_key(text.as_bytes(), text.len())).copied(),
            _ => self.long.get(text).copied(),
        }
    }

    /// A new spelling of no width for a terminal that the file lacks. `id` makes a name that stands
    /// for nothing.
    pub fn made_up(&mut self, name: &str) -> u32 {
        let (class, terminal) = self.fixed(name);
        let spelling = self.spellings.add(
            name,
            if name == "id" { Class::Bad } else { class },
            terminal,
            Lexeme::STRAY,
        );
        self.spellings[spelling].width = 0;
        spelling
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
        let gap = || self.text.get(self.span(at - 1).end as usize..self.list[at].start as usize);
        at == 0 || at + 1 >= self.list.len() || gap().is_some_and(|gap| gap.contains('\n'))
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
        let pair = if self.class(open) == Class::OpenBrace {
            Class::CloseBrace
        } else {
            Class::CloseParen
        };
        let mut depth = 0;
        let closes = |&at: &usize| {
            depth +=
                i64::from(self.class(at) == self.class(open)) - i64::from(self.class(at) == pair);
            depth == 0
        };
        (open..self.list.len()).find(closes).unwrap_or(self.list.len() - 1)
    }

    pub fn report_bad(&self, diagnostics: &mut Diagnostics) {
        if !self.spellings.list.iter().any(|spelling| spelling.class == Class::Bad) {
            return;
        }
        let mut end_of_last = None;
        for at in (0..self.list.len()).filter(|&at| self.class(at) == Class::Bad) {
            let (spelling, span) = (self.spellings[self.list[at].spelling], self.span(at));
            let class_name =
                self.spellings.class_names.get(spelling.lexeme_class as usize).map(String::as_str);
            // A run of stray characters is one error.
            if end_of_last.replace(span.end) != Some(span.start) && spelling.width > 0 {
                lexical_error(class_name, self.text, span, diagnostics);
            }
        }
    }
}

/// Reports a token of a built-in spec if its class is one of the error classes, or `None` for a
/// stray character.
pub fn lexical_error(class: Option<&str>, text: &str, span: Span, diagnostics: &mut Diagnostics) {
    let written = &text[span.range()];
    let code = match class {
        None => Code::StrayCharacter,
        Some("Malformed Number") => Code::BadLiteral,
        Some(class) if class.starts_with("Unterminated") => Code::Unterminated,
        Some(_) => return,
    };
    diagnostics.push_with(code, || {
        let error = |message: String| Diagnostic::new(code, span, message);
        match class {
            None if written.is_ascii() => {
                error(format!("stray `{}`", excerpt(written))).label("no token starts with this")
            }
            None => error(format!("stray `{}`", excerpt(written))).label(format!(
                "no token starts with U+{:04X}",
                written.chars().next().map_or(0, u32::from)
            )),
            Some("Malformed Number") => error(format!("`{}` is not a number", excerpt(written)))
                .help("a name cannot start with a digit; a product needs its `*`"),
            Some("Unterminated Comment") => {
                let (width, closer) = if written.starts_with('{') {
                    (1, "}")
                } else if written.starts_with('(') {
                    (2, "*)")
                } else {
                    (2, "*/")
                };
                Diagnostic::new(
                    code,
                    Span { start: span.start, end: span.start + width },
                    "this comment never ends",
                )
                .help(format!("close it with `{closer}`"))
            }
            Some("Unterminated String") => {
                error("this string never ends".into()).help("close its quotes on the same line")
            }
            Some(_) => error("this character constant never ends".into()).help("close it with `'`"),
        }
    });
}
