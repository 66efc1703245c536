//! The C preprocessor. It works on tokens, one line at a time.
//!
//! A line that starts with `#` is a directive. The other lines are copied, with each macro replaced
//! where it is *used*. [`macros`] does that, [`conditions`] decides an `#if`, and [`include`] reads
//! other files.

mod conditions;
mod definitions;
mod in_place;
mod include;
mod macros;
mod packing;
mod predefined;

use super::{Class, Front, Token};
use complab_source::{Code, Diagnostic, Diagnostics, Limit, Span, excerpt, fold};
use definitions::Macro;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// A huge file may use its macros often, so it gets the limit again for each this many tokens.
const TOKENS_PER_ALLOWANCE: usize = 4_000_000;

/// What the preprocessor learnt about a file.
#[derive(Default)]
pub(super) struct Found {
    pub has_include: bool,
    /// The standard headers that it includes.
    pub headers: Vec<&'static str>,
    /// Whether an error has made the rest of the file meaningless.
    pub is_hopeless: bool,
}

/// The file is given up, and a diagnostic says why.
struct Stop;

/// An `#if` that is still open.
struct Conditional {
    opening: Span,
    /// Whether the lines at hand are kept.
    is_active: bool,
    /// Whether a branch has been kept already, or none can be.
    is_settled: bool,
    has_else: bool,
}

/// A list of tokens, with the text that they point into.
struct File<'t> {
    tokens: &'t [Token],
    /// `None` for a standard header, whose text is this one.
    number: Option<usize>,
    header: &'static str,
}

struct Preprocessor<'p, 'a, 'f> {
    front: &'p mut Front<'a, 'f>,
    diagnostics: &'p mut Diagnostics,
    /// By the spelling of the name.
    macros: Vec<Option<Rc<Macro>>>,
    output: Vec<Token>,
    found: Found,
    /// The files that were included, by name. Each is scanned once.
    included: FxHashMap<String, include::Included>,
    /// For each file and each name in its `#include`s, the name of the file that is meant.
    names: FxHashMap<String, String>,
    depth: usize,
    /// How many arguments of macros are being expanded, one inside another.
    open_arguments: usize,
    /// How many tokens macros and `#include` have made, and how many they may make.
    made: usize,
    most_made: usize,
    /// The file at hand, for `__FILE__`.
    file: usize,
    /// An offset whose line is known, for `__LINE__`.
    last_line: (u32, usize),
    /// What the last `#line` of the file at hand has said.
    numbering: predefined::Numbering,
    predefined: predefined::State,
    /// The values of `#pragma pack`, with the present one last.
    packs: Vec<Option<u32>>,
}

pub(super) fn run(front: &mut Front, file: usize, diagnostics: &mut Diagnostics) -> Found {
    let tokens = &front.tokens;
    let has_directives =
        tokens.spellings.has_class(Class::Directive) || tokens.spellings.has_class(Class::Include);
    let is_predefined = |id: u32| {
        tokens.spellings.text(id).starts_with("__") || tokens.spellings.text(id) == "_Pragma"
    };
    let mut found = Found::default();
    if has_directives || tokens.spellings.ids().any(is_predefined) {
        let hashes = front.tokens.places_of_classes(&[Class::Directive, Class::Include]);
        let mut list = std::mem::take(&mut front.tokens.list);
        let end = list.pop();
        let parts = list.len() / TOKENS_PER_ALLOWANCE + 1;
        let most_made = front.options.max_expansion.saturating_mul(parts);
        let mut preprocessor = Preprocessor {
            front,
            diagnostics,
            macros: Vec::new(),
            output: Vec::new(),
            found,
            included: FxHashMap::default(),
            names: FxHashMap::default(),
            depth: 0,
            open_arguments: 0,
            made: 0,
            most_made,
            file,
            last_line: (u32::MAX, 0),
            numbering: Default::default(),
            predefined: Default::default(),
            packs: Vec::new(),
        };
        let outcome = preprocessor.predefine().and_then(|()| preprocessor.own_file(list, &hashes));
        found = Found { is_hopeless: outcome.is_err(), ..preprocessor.found };
        front.tokens.list = preprocessor.output;
        front.tokens.list.extend(end);
        front.sources.macro_uses.sort_by_key(|found| found.span.start);
    }
    join_strings(front);
    found
}

/// `"a" "b"` is one string. Each keeps its quotes, since `"\1" "2"` is not `"\12"`.
fn join_strings(front: &mut Front) {
    let tokens = &mut front.tokens;
    let strings = tokens.places_of_classes(&[Class::String]);
    if !strings.windows(2).any(|pair| pair[0] + 1 == pair[1]) {
        return;
    }
    let old = std::mem::take(&mut tokens.list);
    let is_string = |token: &Token| tokens.spellings[token.spelling].class == Class::String;
    let runs: Vec<&[Token]> = old.chunk_by(|a, b| is_string(a) && is_string(b)).collect();
    for run in runs {
        let mut token = run[0];
        if let [_, .., last] = run {
            let parts: Vec<&str> =
                run.iter().map(|part| tokens.spellings.text(part.spelling)).collect();
            let first = tokens.spellings[token.spelling];
            let width =
                tokens.spellings.span(*last).end.checked_sub(token.start).unwrap_or(first.width);
            // No text has a zero byte, so it can stand between the parts.
            token.spelling = tokens.spellings.add(
                &parts.join("\0"),
                Class::String,
                first.terminal,
                first.lexeme_class,
            );
            tokens.spellings[token.spelling].width = width;
        }
        tokens.list.push(token);
    }
}

/// Whether the white space and comments between two tokens end a line.
fn ends_line(mut gap: &str) -> bool {
    while let Some(at) = gap.find(['\n', '\\', '/']) {
        let (mark, rest) = gap[at..].split_at(1);
        gap = match mark {
            "\n" => return true,
            "\\" => rest.split_once('\n').map_or("", |(_, next_line)| next_line),
            _ if rest.starts_with('*') => rest[1..].split_once("*/").map_or("", |(_, after)| after),
            _ => return true,
        };
    }
    false
}

impl Preprocessor<'_, '_, '_> {
    fn class(&self, token: Token) -> Class {
        self.front.tokens.spellings[token.spelling].class
    }

    fn text(&self, token: Token) -> &str {
        self.front.tokens.spellings.text(token.spelling)
    }

    fn span(&self, token: Token) -> Span {
        self.front.tokens.spellings.span(token)
    }

    /// What stands between the token at `at` and the one before it.
    fn gap_before(&self, file: &File, at: usize) -> &str {
        let text = if file.number.is_some() { &self.front.tokens.text[..] } else { file.header };
        match at.checked_sub(1) {
            Some(before) => {
                &text[self.span(file.tokens[before]).end as usize..file.tokens[at].start as usize]
            }
            None => "\n",
        }
    }

    #[inline]
    fn starts_directive(&self, file: &File, at: usize) -> bool {
        matches!(self.class(file.tokens[at]), Class::Directive | Class::Include)
            && ends_line(self.gap_before(file, at))
    }

    /// The place of the first token on a later line than the one at `at`.
    fn end_of_line(&self, file: &File, at: usize) -> usize {
        let count = file.tokens.len();
        (at + 1..count).find(|&next| ends_line(self.gap_before(file, next))).unwrap_or(count)
    }

    fn error(&mut self, span: Span, message: impl Into<String>, help: &str) {
        let error = Diagnostic::new(Code::Directive, span, message);
        self.diagnostics.push(if help.is_empty() { error } else { error.help(help) });
    }

    /// Counts tokens that the file itself does not have.
    fn count_made(&mut self, count: usize, span: Span) -> Result<(), Stop> {
        self.made += count;
        let most = self.most_made;
        if self.made <= most {
            return Ok(());
        }
        let limit = Limit {
            work: "the text that macros and `#include` make",
            limit: most as u64,
            unit: "tokens",
            flag: "--max-expansion",
        };
        Err(self.stop_at_limit(limit, span))
    }

    fn stop_at_nesting(&mut self, span: Span) -> Stop {
        self.stop_at_limit(self.front.options.nesting_limit(), span)
    }

    fn stop_at_limit(&mut self, limit: Limit, span: Span) -> Stop {
        let mut error = Diagnostic::from(limit);
        error.span = Some(span);
        self.diagnostics.push(error);
        Stop
    }

    fn file(&mut self, file: &File) -> Result<(), Stop> {
        let mut open: Vec<Conditional> = Vec::new();
        let mut at = 0;
        while at < file.tokens.len() {
            let is_active = open.last().is_none_or(|conditional| conditional.is_active);
            let count = file.tokens.len();
            if self.starts_directive(file, at) {
                let end = self.end_of_line(file, at);
                let line = &file.tokens[at..end];
                if !self.conditional(line, &mut open)? && is_active {
                    self.directive(file, line)?;
                }
                at = end;
            } else {
                let end = (at + 1..count)
                    .find(|&next| self.starts_directive(file, next))
                    .unwrap_or(count);
                if is_active {
                    self.copy_and_expand(&file.tokens[at..end], usize::MAX)?;
                }
                at = end;
            }
        }
        let Some(unclosed) = open.pop() else { return Ok(()) };
        self.error(unclosed.opening, "this conditional has no `#endif`", "");
        if unclosed.is_active { Ok(()) } else { Err(Stop) }
    }

    /// The word after the `#` of a line.
    fn directive_name(&self, line: &[Token]) -> String {
        let text = fold(self.text(line[0]));
        let word = text.strip_prefix('#').unwrap_or(&text).trim_start();
        word.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap_or_default().into()
    }

    /// Follows `#if`, `#else` and their like. Returns whether the line is one of them.
    fn conditional(&mut self, line: &[Token], open: &mut Vec<Conditional>) -> Result<bool, Stop> {
        let (name, span) = (self.directive_name(line), self.span(line[0]));
        match &name[..] {
            "if" | "ifdef" | "ifndef" => {
                let is_in_kept_lines = open.last().is_none_or(|outer| outer.is_active);
                let is_active = is_in_kept_lines && self.holds(&name, line)?;
                open.push(Conditional {
                    opening: span,
                    is_active,
                    is_settled: is_active || !is_in_kept_lines,
                    has_else: false,
                });
            }
            "elif" | "else" => match open.last_mut() {
                Some(last) if !last.has_else => {
                    last.has_else = name == "else";
                    last.is_active =
                        !last.is_settled && (last.has_else || self.holds(&name, line)?);
                    last.is_settled |= last.is_active;
                }
                Some(_) => self.error(span, format!("`#{name}` cannot follow `#else`"), ""),
                None => self.error(span, format!("this `#{name}` has no `#if`"), ""),
            },
            "endif" => {
                if open.pop().is_none() {
                    self.error(span, "this `#endif` has no `#if`", "");
                }
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn directive(&mut self, file: &File, line: &[Token]) -> Result<(), Stop> {
        let span = self.span(line[0]).to(self.span(line[line.len() - 1]));
        match &self.directive_name(line)[..] {
            "include" => return self.include(line, span),
            "define" => self.define(line, file.number.is_some()),
            "undef" => {
                if let Some(name) = self.macro_name(line) {
                    self.set_macro(name, None);
                }
            }
            "pragma" if self.text(line[0]).contains("pack") => self.pragma_pack(line[0]),
            "pragma" if self.text(line[0]).contains("once") => self.include_only_once(),
            "error" => {
                let words = excerpt(&self.front.tokens.text[span.range()]);
                self.error(span, format!("the file says `{words}`"), "");
                return Err(Stop);
            }
            "warning" => {
                let message =
                    format!("the file says `{}`", excerpt(&self.front.tokens.text[span.range()]));
                self.diagnostics.push(Diagnostic::new(Code::Suspicious, span, message));
            }
            "pragma" | "ident" => {}
            "" if line.len() == 1 => {}
            "line" => return self.renumber(line),
            "" if self.class(line[1]) == Class::Number => return self.renumber(line),
            other => {
                let help =
                    "the usual ones are `#include` and `#define`; a comment starts with `//`";
                self.error(span, format!("`#{}` is not a directive", excerpt(other)), help);
                // It may have been meant to define this name.
                self.front.repairs.names.extend(line.get(1).map(|name| name.spelling));
            }
        }
        Ok(())
    }

    /// The name after a directive, or `None` after an error.
    fn macro_name(&mut self, line: &[Token]) -> Option<Token> {
        match line.get(1) {
            Some(&name) if self.is_word(name) => Some(name),
            _ => {
                let span = self.span(line[0]).to(self.span(line[line.len() - 1]));
                self.error(span, "expected the name of a macro", "write `#define NAME value`");
                None
            }
        }
    }

    /// To the preprocessor, a keyword is a name like any other.
    fn is_word(&self, token: Token) -> bool {
        matches!(self.class(token), Class::Name | Class::Keyword | Class::Type)
    }
}
