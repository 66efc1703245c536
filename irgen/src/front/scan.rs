//! Scanning a file: from the scanner's lexemes to tokens that the grammar knows.

use super::spelling_index::SpellingIndex;
use super::{Class, Definition, Spellings, Token, Tokens};
use crate::ast::Kind;
use complab_lexer::{Lexeme, Scanner};
use complab_parser::Symbol;
use complab_source::fold;
use rustc_hash::{FxHashMap, FxHashSet};

impl<'a> Tokens<'a> {
    pub fn scan(text: &'a str, definition: &'a Definition) -> Tokens<'a> {
        let mut scanner = definition.scanner();
        // Pascal's keywords choose between its grammars, so they are found first.
        let keywords =
            if definition.is_c { FxHashSet::default() } else { keywords_in(text, &mut scanner) };
        let (grammar, kinds) = definition.syntax(|keyword| keywords.contains(keyword));

        let class_names = scanner.spec().classes().iter().map(|class| class.name.clone()).collect();
        let spellings = Spellings::new(class_names);
        let index = SpellingIndex::new();
        let mut tokens =
            Tokens { text, list: Vec::new(), spellings, definition, grammar, kinds, index };

        let mut list = Vec::new();
        let mut by_lower_case = FxHashMap::default();
        scanner.scan(text, |lexeme| {
            let spelling = match tokens.index.find_recent(text, lexeme.span.range()) {
                Some(spelling) => spelling,
                None => tokens.spelling_of(lexeme, &mut by_lower_case),
            };
            list.push(Token { start: lexeme.span.start, spelling });
        });

        let end_of_last = list.last().map_or(0, |&last| tokens.spellings.span(last).end);
        let end = tokens.spellings.add("", Class::End, Some(tokens.grammar.end()), Lexeme::STRAY);
        list.push(Token { start: end_of_last, spelling: end });
        Tokens { list, ..tokens }
    }

    /// The spelling of a lexeme, which is added if it is new.
    #[inline(never)]
    fn spelling_of(&mut self, lexeme: Lexeme, by_lower_case: &mut FxHashMap<String, u32>) -> u32 {
        let text = &self.text[lexeme.span.range()];
        let spelling = match self.index.find(text) {
            Some(spelling) => spelling,
            None => self.add_spelling(text, lexeme.class, by_lower_case),
        };
        self.index.mark_recent(text, spelling);
        spelling
    }

    #[cold]
    fn add_spelling(
        &mut self,
        text: &'a str,
        lexeme_class: u32,
        by_lower_case: &mut FxHashMap<String, u32>,
    ) -> u32 {
        let (class, terminal) = match self.spellings.class_name(lexeme_class).unwrap_or_default() {
            "Identifier" => (Class::Name, self.grammar.symbol("id")),
            "Integer" | "Real" => (Class::Number, self.grammar.symbol("num")),
            "Character" => (Class::Character, self.grammar.symbol("character")),
            "String" => (Class::String, self.grammar.symbol("string")),
            "Directive" => (Class::Directive, None),
            "Keyword" | "Operator" | "Punctuation" => self.keyword_or_mark(&normalised(text)),
            _ => (Class::Bad, None),
        };
        let spelling = self.spellings.add(text, class, terminal, lexeme_class);
        // Pascal ignores letter case, so the first way to write a word stands for all.
        if !self.definition.is_c && matches!(class, Class::Name | Class::Keyword | Class::Type) {
            self.spellings[spelling].canonical =
                *by_lower_case.entry(text.to_lowercase()).or_insert(spelling);
        }
        self.index.add(text, spelling);
        spelling
    }

    /// A new spelling of no width for a terminal that the file lacks. `id` makes a name that stands
    /// for nothing.
    pub fn made_up(&mut self, name: &str) -> u32 {
        let (class, terminal) = self.keyword_or_mark(name);
        let class = if name == "id" { Class::Bad } else { class };
        let spelling = self.spellings.add(name, class, terminal, Lexeme::STRAY);
        self.spellings[spelling].width = 0;
        spelling
    }

    /// The class and the terminal of a token whose text is fixed.
    fn keyword_or_mark(&self, text: &str) -> (Class, Option<Symbol>) {
        let name = match self.definition.aliases.iter().find(|(alias, _)| *alias == text) {
            Some(&(_, name)) => name,
            None => text,
        };
        // A keyword that is also the name of a nonterminal has quotes in its own name.
        let terminal =
            self.terminal_named(name).or_else(|| self.terminal_named(&format!("'{name}'")));
        let class = match name {
            "(" => Class::OpenParen,
            ")" => Class::CloseParen,
            "{" => Class::OpenBrace,
            "}" => Class::CloseBrace,
            ";" => Class::Semicolon,
            _ if self.is_type_keyword(terminal) => Class::Type,
            _ if name.starts_with(char::is_alphabetic) => Class::Keyword,
            _ => Class::Mark,
        };
        (class, terminal)
    }

    fn terminal_named(&self, name: &str) -> Option<Symbol> {
        self.grammar.symbol(name).filter(|&symbol| self.grammar.is_terminal(symbol))
    }

    /// Whether the grammar makes a type specifier of the terminal.
    fn is_type_keyword(&self, terminal: Option<Symbol>) -> bool {
        self.grammar.productions().any(|production| {
            self.kinds[production.number()] == Some(Kind::Specifier)
                && self.grammar.body(production).first().copied() == terminal
        })
    }
}

/// The keywords that `text` has. They are the first class of the token spec.
fn keywords_in(text: &str, scanner: &mut Scanner) -> FxHashSet<String> {
    let mut keywords = FxHashSet::default();
    scanner.scan(text, |lexeme| {
        if lexeme.class == 0 {
            keywords.insert(normalised(&text[lexeme.span.range()]));
        }
    });
    keywords
}

/// A keyword or mark as the grammar spells it: `End If` is `endif`.
fn normalised(text: &str) -> String {
    fold(text).to_ascii_lowercase().replace([' ', '\t'], "")
}
