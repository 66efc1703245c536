//! A source language is data: a token spec, a grammar whose actions build the syntax tree, and a
//! table of rules. The built-in ones are under `languages/`.

mod children;
mod reserved;
mod rules;
mod standard;
mod syntax;
mod terminals;
mod validate;

pub(crate) use rules::{Rules, TypeWord, Undeclared, Words};
pub(crate) use standard::{Routine as LibraryRoutine, Standard};
pub(crate) use syntax::Syntax;
pub(crate) use terminals::{MADE_UP_TERMINALS, TOKEN_CLASSES};

use crate::ast::Kind;
use complab_lexer::{DEFAULT_MAX_STATES, Scanner, Spec};
use complab_parser::internal::read_plain_grammar;
use complab_parser::{ReadOptions, read_grammar};
use complab_source::{Code, Diagnostic, Diagnostics, excerpt, include_text};
use std::borrow::Cow;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

/// The token spec of C.
pub const C_TOKENS: &str = include_text!("../../languages/c.tokens");

/// A source language.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// C, and the blackboard's fragments.
    C,
    /// Pascal.
    Pascal,
    /// A listing of three-address code.
    Tac,
    /// Wirth's PL/0.
    Pl0,
    /// Louden's TINY.
    Tiny,
    /// A language that a [`Definition`] gives.
    Own,
}

macro_rules! files_of {
    ($name:literal) => {
        [
            include_text!(concat!("../../languages/", $name, ".tokens")),
            include_text!(concat!("../../languages/", $name, ".grammar")),
            include_text!(concat!("../../languages/", $name, ".rules")),
        ]
    };
}

const BUILT_IN: [(Language, [&str; 3]); 4] = [
    (Language::C, files_of!("c")),
    (Language::Pascal, files_of!("pascal")),
    (Language::Pl0, files_of!("pl0")),
    (Language::Tiny, files_of!("tiny")),
];

const CHECKED: &str = "a definition is checked when it is read";

impl Language {
    /// The languages that have a [`Definition`] of their own. A later release may have more.
    pub const EVERY_DEFINED: &[Language] = &Language::DEFINED;

    /// The first four of those. An array's length is part of its type, so this never grows.
    pub const DEFINED: [Language; 4] =
        [Language::C, Language::Pascal, Language::Pl0, Language::Tiny];

    /// Its word on the command line, such as `pl0`.
    pub fn word(self) -> &'static str {
        ["c", "pascal", "tac", "pl0", "tiny", "own"][self as usize]
    }

    /// Its files. A listing has none, as it needs no parser.
    pub fn definition(self) -> Option<&'static Definition> {
        static READ: [OnceLock<Definition>; 4] = [const { OnceLock::new() }; 4];
        let place = BUILT_IN.iter().position(|&(language, _)| language == self)?;
        Some(READ[place].get_or_init(|| {
            let texts = BUILT_IN[place].1.map(Cow::Borrowed);
            Definition::unchecked(self, texts, &mut Diagnostics::default()).expect(CHECKED)
        }))
    }
}

/// The three files of a language.
pub struct Definition {
    pub(crate) language: Language,
    texts: [Cow<'static, str>; 3],
    pub(crate) rules: Rules,
    pub(crate) words: Words,
    /// Whether the predictive parser can take the grammar.
    pub(crate) is_ll1: bool,
    scanner: OnceLock<Scanner>,
    lazy_scanner: OnceLock<Scanner>,
    /// How many bytes were given to that.
    lazily_scanned: AtomicUsize,
    /// The groups of keywords on which some lines of the grammar depend.
    pub(crate) conditions: Vec<String>,
    /// A grammar for each set of those groups that a file can have, with one bit for each group.
    variants: [OnceLock<Box<Syntax>>; 1 << MOST_CONDITIONS],
}

const MOST_CONDITIONS: usize = 4;
/// From so many bytes on, the minimal DFA repays its building.
pub(crate) const MOST_LAZY_BYTES: usize = 16 << 10;

impl Definition {
    /// The extensions of the token spec, the grammar and the rules. The three always come in this
    /// order.
    pub const EXTENSIONS: [&str; 3] = ["tokens", "grammar", "rules"];

    /// Reads the texts of the three files. Each file gets its own diagnostics.
    pub fn read(texts: [&str; 3], diagnostics: &mut [Diagnostics; 3]) -> Option<Definition> {
        let texts = texts.map(|text| Cow::Owned(text.into()));
        let mut definition = Definition::unchecked(Language::Own, texts, &mut diagnostics[2])?;
        definition.is_ll1 = validate::check(&definition, diagnostics)?;
        Some(definition)
    }

    fn unchecked(
        language: Language,
        texts: [Cow<'static, str>; 3],
        diagnostics: &mut Diagnostics,
    ) -> Option<Definition> {
        let (rules, words) = rules::read(&texts[2], diagnostics)?;
        let mut conditions: Vec<String> =
            texts[1].lines().filter_map(condition).map(|(_, keywords)| keywords.into()).collect();
        conditions.sort_unstable();
        conditions.dedup();
        let (scanner, lazy_scanner, lazily_scanned, variants) = Default::default();
        Some(Definition {
            language,
            texts,
            rules,
            words,
            is_ll1: true,
            scanner,
            lazy_scanner,
            lazily_scanned,
            conditions,
            variants,
        })
    }

    /// The language's name, such as `PL/0`.
    pub fn name(&self) -> &str {
        &self.words.name
    }

    /// The texts of the three files.
    pub fn texts(&self) -> [&str; 3] {
        [0, 1, 2].map(|file| &*self.texts[file])
    }

    pub(crate) fn scanner(&self) -> Scanner {
        self.scanner
            .get_or_init(|| self.try_scanner(&mut Diagnostics::default()).expect(CHECKED))
            .clone()
    }

    /// A scanner for a text of this length. A short program reaches few states of the DFA, so only
    /// those are built. A process that compiles many programs soon builds them all, and keeps them.
    pub(crate) fn scanner_for(&self, length: usize) -> Scanner {
        if self.scanner.get().is_some()
            || length >= MOST_LAZY_BYTES
            || self.lazily_scanned.fetch_add(length, Ordering::Relaxed) >= MOST_LAZY_BYTES
            || self.language == Language::Own
        {
            return self.scanner();
        }
        self.lazy_scanner.get_or_init(|| Scanner::lazy(&self.token_spec()).expect(CHECKED)).clone()
    }

    /// Whether `word` is a keyword that the scanner's DFA leaves to a table.
    pub(crate) fn is_reserved(&self, word: &str) -> bool {
        self.language == Language::C && reserved::is_keyword_of_c(word)
    }

    fn token_spec(&self) -> String {
        let tokens = match self.language {
            Language::C => reserved::spec_without_keywords(),
            _ => self.texts[0].to_string(),
        };
        // `complab lex` skips an `#include`, but the preprocessor needs it.
        tokens.replace("skip Include", "     Include")
    }

    fn try_scanner(&self, diagnostics: &mut Diagnostics) -> Option<Scanner> {
        let tokens = self.token_spec();
        let spec = Spec::read(&tokens, Some(complab_lexer::Syntax::Standard), diagnostics)?;
        let limit = match Scanner::new(spec, DEFAULT_MAX_STATES, diagnostics) {
            Ok(scanner) => match scanner.passed_limit() {
                None => return Some(scanner),
                Some(limit) => limit,
            },
            Err(limit) => limit,
        };
        let help = "the tokens of a language need a whole DFA; look for a rule with a long count";
        diagnostics.push(Diagnostic::from(limit).help(help));
        None
    }

    /// The grammar for a file. `has` says whether the file has a keyword.
    pub(crate) fn syntax(&self, has: impl Fn(&str) -> bool) -> &Syntax {
        let mut variant = 0;
        for (bit, keywords) in self.conditions.iter().enumerate() {
            variant |= usize::from(keywords.split(' ').any(&has)) << bit;
        }
        self.variants[variant].get_or_init(|| {
            Box::new(self.try_syntax(variant, &mut Diagnostics::default()).expect(CHECKED))
        })
    }

    fn try_syntax(&self, variant: usize, diagnostics: &mut Diagnostics) -> Option<Syntax> {
        let has = |keywords: &str| {
            self.conditions
                .iter()
                .position(|group| group == keywords)
                .is_some_and(|bit| variant >> bit & 1 == 1)
        };
        // A line that does not count is blanked, so that the others keep their places.
        let mut text = String::new();
        for line in self.texts[1].split_inclusive('\n') {
            match condition(line) {
                Some((is_wanted, keywords)) if has(keywords) != is_wanted => {
                    text += &format!("//{}\n", " ".repeat(line.len() - 3));
                }
                _ => text += line,
            }
        }
        let reading = if self.language == Language::Own {
            let mut options = ReadOptions::default();
            // The file is one grammar, so the reader need not look for several.
            options.part = Some(0);
            read_grammar(&text, &options, diagnostics)?
        } else {
            read_plain_grammar(&text)?
        };
        let mut actions = vec![None; reading.grammar.productions().len() + 1];
        for action in &reading.actions {
            let written = text.get(action.span.range()).unwrap_or_default().trim();
            let name = written
                .strip_prefix("node(")
                .and_then(|rest| rest.strip_suffix(')'))
                .map(str::trim);
            let error = |message: String| Diagnostic::new(Code::Definition, action.span, message);
            let is_last = action.place == reading.grammar.body(action.production).len();
            match (name, name.and_then(Kind::named)) {
                (_, Some(kind)) if is_last && actions[action.production.number()].is_none() => {
                    actions[action.production.number()] = Some(kind);
                }
                (_, Some(_)) => {
                    diagnostics.push(error("a production has one action, at its end".into()));
                }
                (Some(name), None) => diagnostics.push(
                    error(format!("`{}` is not a kind of node", excerpt(name)))
                        .help(children::advice(name)),
                ),
                (None, None) => diagnostics.push(error("an action must be `node(kind)`".into())),
            }
        }
        diagnostics.unless_errors(Syntax::new(reading.grammar, actions))
    }
}

/// For a line that ends in `[with a b]` or `[without a b]`: whether it wants the keywords, and
/// them.
fn condition(line: &str) -> Option<(bool, &str)> {
    let (rule, mark) = line.trim_end().strip_suffix(']')?.rsplit_once("// [with")?;
    if rule.trim().is_empty() {
        return None;
    }
    match mark.strip_prefix("out ") {
        Some(keywords) => Some((false, keywords)),
        None => Some((true, mark.strip_prefix(' ')?)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The same files as a user's language, which gets no shortcut.
    fn as_own(built_in: &Definition) -> Definition {
        let texts = built_in.texts.clone();
        Definition::unchecked(Language::Own, texts, &mut Diagnostics::default()).unwrap()
    }

    #[test]
    fn the_quick_reader_gives_the_grammar_of_the_usual_one() {
        let described = |definition: &Definition, variant| {
            let syntax = definition.try_syntax(variant, &mut Diagnostics::default()).unwrap();
            let grammar = &syntax.grammar;
            let shown = |own| (grammar.show(own), grammar.body(own).to_vec());
            (Vec::from_iter(grammar.productions().map(shown)), syntax.actions)
        };
        for language in Language::DEFINED {
            let built_in = language.definition().unwrap();
            for variant in 0..1 << built_in.conditions.len() {
                assert_eq!(described(built_in, variant), described(&as_own(built_in), variant));
            }
        }
    }

    #[test]
    fn the_lazy_scanner_gives_the_tokens_of_the_minimal_dfa() {
        let marks: Vec<char> =
            "ifendx01.eEuL+-*/=<>:&#'\"\\{}() \n\té“”’≤–\u{a0}".chars().collect();
        let mut random = fastrand::Rng::with_seed(1);
        for language in Language::DEFINED {
            let definition = language.definition().unwrap();
            let mut scanners =
                [Scanner::lazy(&definition.token_spec()).unwrap(), definition.scanner()];
            for _ in 0..2000 {
                let text: String = (0..20).map(|_| marks[random.usize(..marks.len())]).collect();
                let [lazy, whole] = scanners.each_mut().map(|scanner| {
                    let mut lexemes = Vec::new();
                    scanner.scan(&text, |lexeme| lexemes.push(lexeme));
                    lexemes
                });
                assert_eq!(lazy, whole, "{text}");
            }
        }
    }
}
