//! Scanning a file: from the scanner's lexemes to tokens that the grammar knows.

use super::spelling_index::SpellingIndex;
use super::{Class, Spellings, Token, Tokens, long_scan};
use crate::ast::Kind;
use crate::language::{Definition, Language, MOST_LAZY_BYTES};
use complab_lexer::internal::SharedScanner;
use complab_lexer::{Lexeme, Scanner};
use complab_parser::Symbol;
use complab_source::fold;
use rustc_hash::{FxHashMap, FxHashSet};

impl<'a> Tokens<'a> {
    pub fn scan(text: &'a str, definition: &'a Definition) -> Tokens<'a> {
        let mut scanner = definition.scanner_for(text.len());
        // Pascal's keywords choose between its grammars, so they are found first.
        let keywords = if definition.conditions.is_empty() {
            FxHashSet::default()
        } else {
            keywords_in(text, &mut scanner)
        };
        let syntax = definition.syntax(|keyword| keywords.contains(keyword));

        let class_names = scanner.spec().classes().iter().map(|class| class.name.clone()).collect();
        let mut tokens = Tokens {
            text: text.into(),
            list: Vec::new(),
            spellings: Spellings::new(class_names),
            definition,
            syntax,
            grammar: &syntax.grammar,
            index: SpellingIndex::new(),
            scanner: Some(scanner),
            by_lower_case: FxHashMap::default(),
            variants: FxHashMap::default(),
        };
        tokens.list = tokens.scan_part(text, 0);
        tokens.add_end(0);
        tokens
    }

    /// The tokens of `text`, which stands at the offset `start` of all the text.
    pub fn scan_part(&mut self, text: &str, start: u32) -> Vec<Token> {
        let mut scanner = self.scanner.take().expect("one text is scanned at a time");
        if text.len() >= MOST_LAZY_BYTES && scanner.dfa().is_none() {
            scanner = self.definition.scanner();
        }
        let mut list = Vec::new();
        // With a user's own tokens, a wrong guess of where one starts could cost too much.
        if text.len() >= long_scan::SHORTEST_TEXT
            && self.definition.language != Language::Own
            && let Some(shared) = SharedScanner::new(&scanner, text)
        {
            list = self.scan_long(&shared, text, start);
        } else {
            scanner.scan(text, |lexeme| {
                let spelling = match self.index.find_recent(text, lexeme.span.range()) {
                    Some(spelling) => spelling,
                    None => self.spelling_of(&text[lexeme.span.range()], lexeme.class),
                };
                list.push(Token { start: start + lexeme.span.start, spelling });
            });
        }
        self.scanner = Some(scanner);
        list
    }

    /// Closes the list with the end of a file that starts at the offset `start`.
    pub fn add_end(&mut self, start: u32) {
        let end_of_last = self.list.last().map_or(start, |&last| self.spellings.span(last).end);
        let end = self.spellings.add("", Class::End, Some(self.grammar.end()), Lexeme::STRAY);
        self.list.push(Token { start: end_of_last, spelling: end });
    }

    /// The spelling of a lexeme, which is added if it is new.
    #[inline(never)]
    pub(super) fn spelling_of(&mut self, text: &str, lexeme_class: u32) -> u32 {
        let spelling = match self.index.find(text) {
            Some(spelling) => spelling,
            None => self.add_spelling(text, lexeme_class),
        };
        self.index.mark_recent(text, spelling);
        spelling
    }

    #[cold]
    fn add_spelling(&mut self, text: &str, mut lexeme_class: u32) -> u32 {
        if self.definition.is_reserved(text)
            && let Some(class) =
                self.spellings.class_names.iter().position(|name| name == "Keyword")
        {
            lexeme_class = class as u32;
        }
        let (class, terminal) = match self.spellings.class_name(lexeme_class).unwrap_or_default() {
            "Identifier" => (Class::Name, self.terminal_named("id")),
            "Integer" | "Real" => (Class::Number, self.terminal_named("num")),
            "Character" => (Class::Character, self.terminal_named("character")),
            "String" => (Class::String, self.terminal_named("string")),
            "Directive" => (Class::Directive, None),
            "Include" => (Class::Include, None),
            // To the grammar of C these are names, which the compiler declares in advance.
            "Keyword"
                if self.definition.rules.has_c_library
                    && ["bool", "true", "false"].contains(&text) =>
            {
                (Class::Name, self.terminal_named("id"))
            }
            "Keyword" | "Operator" | "Punctuation" => {
                if self.definition.rules.ignores_case {
                    self.keyword_or_mark(&normalised(text))
                } else {
                    self.keyword_or_mark(&fold(text))
                }
            }
            _ => (Class::Bad, None),
        };
        let spelling = self.spellings.add(text, class, terminal, lexeme_class);
        // Pascal ignores letter case, so the first way to write a word stands for all.
        if self.definition.rules.ignores_case
            && matches!(class, Class::Name | Class::Keyword | Class::Type)
        {
            self.spellings[spelling].canonical =
                *self.by_lower_case.entry(text.to_lowercase()).or_insert(spelling);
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
        let name = match self.definition.words.aliases.iter().find(|(alias, _)| alias == text) {
            Some((_, name)) => name,
            None => text,
        };
        let terminal = self.terminal_named(name);
        let class = match name {
            "(" => Class::OpenParen,
            ")" => Class::CloseParen,
            "{" => Class::OpenBrace,
            "}" => Class::CloseBrace,
            ";" => Class::Semicolon,
            _ if self.is_type_keyword(terminal) => Class::Type,
            _ if name.starts_with(|c: char| c.is_alphabetic() || c == '_') => Class::Keyword,
            _ => Class::Mark,
        };
        (class, terminal)
    }

    /// A keyword that is also the name of a nonterminal has quotes in its own name.
    pub fn terminal_named(&self, name: &str) -> Option<Symbol> {
        let terminal = |name: &str| {
            self.grammar.symbol(name).filter(|&symbol| self.grammar.is_terminal(symbol))
        };
        terminal(name).or_else(|| terminal(&format!("'{name}'")))
    }

    /// Whether the grammar makes a type specifier of the terminal.
    pub fn is_type_keyword(&self, terminal: Option<Symbol>) -> bool {
        let Some(word) = terminal.map(|terminal| self.grammar.name(terminal)) else { return false };
        self.definition.words.types.iter().any(|(known, _)| known == word && word != "string")
            || self.grammar.productions().any(|production| {
                matches!(
                    self.syntax.actions[production.number()],
                    Some(Kind::Specifier | Kind::Struct | Kind::Union | Kind::Enum)
                ) && self.grammar.body(production).first().copied() == terminal
            })
    }
}

/// The keywords that `text` has.
fn keywords_in(text: &str, scanner: &mut Scanner) -> FxHashSet<String> {
    let mut keywords = FxHashSet::default();
    let class = scanner.spec().classes().iter().position(|class| class.name == "Keyword");
    scanner.scan(text, |lexeme| {
        if Some(lexeme.class as usize) == class {
            keywords.insert(normalised(&text[lexeme.span.range()]));
        }
    });
    keywords
}

/// A keyword or mark as the grammar spells it: `End If` is `endif`.
fn normalised(text: &str) -> String {
    fold(text).to_lowercase().replace([' ', '\t'], "")
}
