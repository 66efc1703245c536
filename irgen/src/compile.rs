//! The stages in order.

use crate::check::{self, Checked};
use crate::front::{
    self, Class, Definition, Language, ParserKind, ParserWork, Spellings, Token, Tokens,
};
use crate::symbols::Symbols;
use crate::{Program, SyntaxTree, listing, lower};
use complab_source::{Diagnostics, Span};

/// How to compile, and what to keep of the work.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The language, or `None` to judge from the text.
    pub language: Option<Language>,
    /// The parser.
    pub parser: ParserKind,
    /// In a file with no declarations, give names the types of the lab sheet's classes.
    pub implicit_types: bool,
    /// Keep [`Compilation::tokens`].
    pub keep_tokens: bool,
    /// Keep [`Compilation::tree`].
    pub keep_tree: bool,
    /// Keep [`Compilation::parser_work`].
    pub keep_parser_work: bool,
}

/// A token of the source.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SourceToken<'a> {
    /// Its class in the language's token spec.
    pub class: &'a str,
    /// Whether it is a name or a number.
    pub is_operand: bool,
    /// Where it stands.
    pub span: Span,
}

/// What the stages made of a file. A stage's result is absent if an error came before it.
pub struct Compilation {
    language: Language,
    tokens: Vec<Token>,
    token_count: usize,
    spellings: Spellings,
    work: Option<ParserWork>,
    checked: Option<Checked>,
    program: Option<Program>,
}

/// Compiles `text` to three-address code, and reports every independent error.
pub fn compile(text: &str, options: Options, diagnostics: &mut Diagnostics) -> Compilation {
    let as_c = matches!(options.language, None | Some(Language::C))
        .then(|| Tokens::scan(text, &Definition::C));
    let detected = || as_c.as_ref().map_or((Language::C, false), front::detect);
    let (mut language, is_doubtful) =
        options.language.map_or_else(detected, |language| (language, false));
    if language == Language::Tac {
        let mut own = Diagnostics::default();
        let program = listing::read(text, options.implicit_types, None, &mut own);
        // Statements with semicolons that are no listing are C with a `goto`.
        if program.is_some() || !is_doubtful || !text.contains(';') {
            diagnostics.append(own);
            return Compilation {
                language,
                tokens: Vec::new(),
                token_count: 0,
                spellings: Spellings::default(),
                work: None,
                checked: None,
                program,
            };
        }
        language = Language::C;
    }
    let scanned = match as_c {
        Some(tokens) if language == Language::C => tokens,
        _ => Tokens::scan(text, &Definition::PASCAL),
    };
    let token_count = scanned.list.len() - 1;
    let tokens = if options.keep_tokens { scanned.list.clone() } else { Vec::new() };
    let front::Parsed { ast, spellings, conventions, repairs, work } =
        front::parse(scanned, options.parser, options.keep_parser_work, diagnostics);
    let kept_spellings = if options.keep_tokens { spellings.clone() } else { Spellings::default() };
    let implicit_types = options.implicit_types;
    let mut compilation = Compilation {
        language,
        tokens,
        token_count,
        spellings: kept_spellings,
        work,
        checked: None,
        program: None,
    };
    let Some(ast) = ast else { return compilation };
    let input = check::Input { text, ast, spellings, conventions, repairs, implicit_types };
    let mut checked = check::check(input, diagnostics);
    if diagnostics.has_errors() {
        return compilation;
    }
    let symbols = std::mem::replace(&mut checked.symbols, Symbols::new());
    compilation.program = Some(lower::lower(&checked, symbols));
    if options.keep_tree {
        compilation.checked = Some(checked);
    }
    compilation
}

/// Reads a listing that is meant to do what `program` does, and so shares its top-level variables.
pub fn read_listing_for(
    program: &Program,
    text: &str,
    diagnostics: &mut Diagnostics,
) -> Option<Program> {
    listing::read(text, false, Some(program), diagnostics)
}

impl Compilation {
    /// The language that the text was read in. A listing has no tokens and no tree.
    pub fn language(&self) -> Language {
        self.language
    }

    /// The three-address code, to optimise it.
    pub fn program_mut(&mut self) -> Option<&mut Program> {
        self.program.as_mut()
    }

    /// The tokens as they were scanned, without those that are lexical errors.
    pub fn tokens(&self) -> impl Iterator<Item = SourceToken<'_>> {
        self.tokens.iter().filter_map(|&token| {
            let spelling = &self.spellings[token.spelling];
            if spelling.class == Class::Bad {
                return None;
            }
            let class = self.spellings.class_names.get(spelling.lexeme_class as usize)?;
            Some(SourceToken {
                class,
                is_operand: matches!(spelling.class, Class::Name | Class::Number),
                span: self.spellings.span(token),
            })
        })
    }

    /// The number of tokens, kept or not.
    pub fn token_count(&self) -> usize {
        self.token_count
    }

    /// What the parser did.
    pub fn parser_work(&self) -> Option<&ParserWork> {
        self.work.as_ref()
    }

    /// The syntax tree.
    pub fn tree(&self) -> Option<SyntaxTree<'_>> {
        Some(SyntaxTree {
            checked: self.checked.as_ref()?,
            symbols: &self.program.as_ref()?.symbols,
        })
    }

    /// The three-address code.
    pub fn program(&self) -> Option<&Program> {
        self.program.as_ref()
    }
}
