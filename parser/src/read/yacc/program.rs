//! What a yacc file has beside its grammar: the actions, the types and numbers of the tokens, and
//! the C code. Only a program that is to run needs these.

use super::spelling::character_code;
use super::tokens::{Spanned, Token};
use super::{ReadOptions, Reading, Yacc};
use crate::Symbol;
use crate::grammar::Name;
use complab_source::{Code, Diagnostic, Diagnostics, Span, excerpt};
use rustc_hash::FxHashMap;

/// The number of the token `error`. Those below it are characters.
const ERROR_CODE: i32 = 256;

/// A yacc file with all its parts.
#[derive(Clone, Debug)]
pub struct YaccFile {
    /// Its grammar.
    pub reading: Reading,
    /// By the number of the production, less one.
    pub rules: Vec<YaccRule>,
    /// In Bison's order, without `error`.
    pub tokens: Vec<YaccToken>,
    /// The number that Bison gives to `YYUNDEF`.
    pub undefined_code: i32,
    /// By the index of the symbol: what stands in the `< >` of its declaration.
    pub tags: Vec<Option<Span>>,
    /// Every directive, and every `%{ %}`, in order.
    pub directives: Vec<Directive>,
    /// The C code after the second `%%`.
    pub functions: Option<Span>,
}

/// What a production has beside its symbols.
#[derive(Clone, Debug, Default)]
pub struct YaccRule {
    /// Its action, with the braces.
    pub action: Option<Span>,
    /// The name in `expr[left]`, with the place of its symbol. The head is 0, and the body counts
    /// from 1.
    pub labels: Vec<(usize, Span)>,
}

/// A terminal, or a token that is declared and not used.
#[derive(Clone, Debug)]
pub struct YaccToken {
    /// Where it is first written, as a name or in quotes.
    pub span: Span,
    /// The string that also stands for it.
    pub alias: Option<Span>,
    /// What `yylex` returns for it.
    pub code: i32,
    /// `None` if no rule has it.
    pub terminal: Option<Symbol>,
}

/// A line such as `%union { … }`. A `%{ %}` has `%{` as its name, and its code as its argument.
#[derive(Clone, Debug)]
pub struct Directive {
    /// The word with the `%`.
    pub name: Span,
    /// The words and the pieces of code that follow it.
    pub arguments: Vec<Span>,
}

/// What the reader collects for a [`YaccFile`].
#[derive(Default)]
pub(super) struct Parts {
    /// In the order of the draft's rules.
    pub rules: Vec<YaccRule>,
    pub directives: Vec<Directive>,
    pub functions: Option<Span>,
    pub aliases: FxHashMap<Name, Span>,
    /// Where a `%token` first names each token.
    declarations: FxHashMap<Name, Span>,
    /// The numbers that the file gives to tokens.
    codes: FxHashMap<Name, i32>,
    /// Each symbol as it is written, with its tag.
    tags: Vec<(Spanned, Span)>,
    pub mid_rule_tags: Vec<(Name, Span)>,
}

impl YaccFile {
    /// Reads a yacc file that is to run.
    pub fn read(text: &str, diagnostics: &mut Diagnostics) -> Option<YaccFile> {
        let mut yacc = Yacc { text, is_program: true, ..Yacc::default() };
        let reading = yacc.read(&ReadOptions::default(), diagnostics)?;
        let grammar = &reading.grammar;
        let symbol_of = |name: Name| match yacc.end_token {
            Some(end) if end == name => Some(grammar.end()),
            _ => grammar.symbol(&yacc.draft.names[name.index()]),
        };

        let mut tags = vec![None; grammar.symbol_count()];
        let declared =
            yacc.parts.tags.iter().filter_map(|&(written, tag)| {
                Some((*yacc.spellings.get(&yacc.key(written))?, tag))
            });
        for (name, tag) in declared.chain(yacc.parts.mid_rule_tags.iter().copied()) {
            if let Some(symbol) = symbol_of(name) {
                tags[symbol.index()] = Some(tag);
            }
        }

        // Bison numbers the tokens that have no number yet after all those that have one.
        let highest = yacc.parts.codes.values().copied().fold(ERROR_CODE, i32::max);
        let undefined_code = highest.saturating_add(1);
        let mut next_code = undefined_code;
        let mut tokens = Vec::new();
        for (name, span) in yacc.tokens_in_order() {
            let written = &text[span.range()];
            let code = match yacc.parts.codes.get(&name) {
                Some(&code) => code,
                None if yacc.end_token == Some(name) => 0,
                None if written.starts_with(['\'', '‘', '’']) => character_code(written)
                    .unwrap_or_else(|| {
                        diagnostics.push(no_character(written, span));
                        0
                    }),
                None => {
                    next_code = next_code.saturating_add(1);
                    next_code
                }
            };
            let alias = yacc.parts.aliases.get(&name).copied();
            tokens.push(YaccToken { span, alias, code, terminal: symbol_of(name) });
        }
        let Parts { rules, directives, functions, .. } = yacc.parts;
        let file = YaccFile { reading, rules, tokens, undefined_code, tags, directives, functions };
        diagnostics.unless_errors(file)
    }
}

fn no_character(written: &str, span: Span) -> Diagnostic {
    Diagnostic::new(Code::YaccProgram, span, format!("`{}` is not one character", excerpt(written)))
        .help("declare a name for it with `%token`, and let the scanner return that")
}

impl Yacc<'_> {
    /// Keeps a directive. A `%{ %}` may stand among the words that follow it.
    pub(super) fn keep_directive(&mut self, name: Span, arguments: &[Spanned]) {
        let directive = &self.text[name.range()];
        let declares_tokens = !["%type", "%nterm"].contains(&directive);
        let declares_symbols = ["%token", "%term", "%left", "%right", "%nonassoc", "%precedence"]
            .contains(&directive)
            || !declares_tokens;

        let own = self.parts.directives.len();
        self.parts.directives.push(Directive { name, arguments: Vec::new() });
        let (mut tag, mut last) = (None, None);
        for &(token, span) in arguments {
            let written = &self.text[span.range()];
            if written.starts_with("%{") {
                self.keep_prologue(span);
                continue;
            }
            self.parts.directives[own].arguments.push(span);
            match token {
                Token::Tag => tag = Some(Span { start: span.start + 1, end: span.end - 1 }),
                Token::Name | Token::Character | Token::Text if declares_symbols => {
                    self.parts.tags.extend(tag.map(|tag| ((token, span), tag)));
                    last = self.spellings.get(&self.key((token, span))).copied();
                    if let (Some(name), "%token" | "%term") = (last, directive) {
                        self.parts.declarations.entry(name).or_insert(span);
                    }
                }
                Token::Number if declares_tokens => {
                    let code = match written.get(..2) {
                        Some("0x" | "0X") => i32::from_str_radix(&written[2..], 16),
                        _ => written.parse(),
                    };
                    self.parts.codes.extend(last.zip(code.ok()));
                }
                _ => {}
            }
        }
    }

    /// Keeps `%{ … %}`.
    pub(super) fn keep_prologue(&mut self, block: Span) {
        if self.text[block.range()].starts_with("%{") {
            let name = Span { start: block.start, end: block.start + 2 };
            let code = Span { start: name.end, end: block.end - 2 };
            self.parts.directives.push(Directive { name, arguments: vec![code] });
        }
    }

    /// The name in `[ ]` that follows a symbol or an action.
    pub(super) fn label_after(&self, written: Span) -> Option<Span> {
        let inside = self.text[written.end as usize..].trim_start().strip_prefix('[')?;
        Some(Span::of(inside.split(']').next()?.trim(), self.text))
    }

    /// Each token, with where it is first written. A `%token` gives it its place in the order.
    fn tokens_in_order(&self) -> Vec<(Name, Span)> {
        let mut tokens = self.first_use.clone();
        tokens.retain(|&(name, span)| {
            self.tokens.contains(&name) && &self.text[span.range()] != "error"
        });
        tokens.sort_by_key(|(name, span)| self.parts.declarations.get(name).unwrap_or(span).start);
        tokens
    }
}
