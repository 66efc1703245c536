//! `#define NAME constant`. The other `#` lines that the language knows are skipped by the token
//! spec.

use super::{Class, Repairs, Token, Tokens};
use complab_source::{Code, Diagnostic, Diagnostics, excerpt};
use rustc_hash::FxHashMap;
use std::ops::Range;

/// The most tokens that one macro may stand for, so that macros made of macros cannot explode.
const LONGEST_MACRO: usize = 64;

/// For each macro's name, the spellings that it stands for.
type Macros = FxHashMap<u32, Vec<u32>>;

pub(super) fn expand(tokens: &mut Tokens, repairs: &mut Repairs, diagnostics: &mut Diagnostics) {
    if !tokens.spellings.ids().any(|spelling| tokens.spellings[spelling].class == Class::Directive)
    {
        return;
    }
    let mut macros = Macros::default();
    let mut expanded = Vec::with_capacity(tokens.list.len());
    let mut told_of_conditions = false;
    let mut at = 0;
    while let Some(&token) = tokens.list.get(at) {
        if tokens.class(at) != Class::Directive {
            match macros.get(&token.spelling) {
                Some(body) => {
                    expanded.extend(body.iter().map(|&spelling| Token { spelling, ..token }));
                }
                None => expanded.push(token),
            }
            at += 1;
            continue;
        }
        let end =
            (at + 1..tokens.list.len()).find(|&next| tokens.starts_line(next)).unwrap_or(at + 1);
        let name = if at + 1 < end { tokens.name_at(at + 1) } else { None };
        let line = tokens.span(at).to(tokens.span(end - 1));
        let error = |code, message: &str| Diagnostic::new(code, line, message);
        let problem = match (tokens.text_at(at)[1..].trim_start(), name) {
            ("define", Some(_)) if has_parameters(tokens, at + 1) => {
                let message = "macros with parameters are outside the language";
                Some(error(Code::OutsideLanguage, message).help("write a function"))
            }
            ("define", Some(name)) => match macro_body(tokens, &macros, name, at + 2..end) {
                Some(body) => {
                    macros.insert(name, body);
                    None
                }
                None => Some(error(Code::Directive, "this macro is too long for a constant")),
            },
            ("undef", Some(name)) => {
                macros.remove(&name);
                None
            }
            ("define" | "undef", None) => Some(
                error(Code::Directive, "expected a name").help("write `#define NAME constant`"),
            ),
            ("if" | "ifdef" | "ifndef" | "elif" | "else" | "endif", _) if told_of_conditions => {
                None
            }
            ("if" | "ifdef" | "ifndef" | "elif" | "else" | "endif", _) => {
                told_of_conditions = true;
                Some(error(
                    Code::OutsideLanguage,
                    "conditional compilation is outside the language",
                ))
            }
            (other, _) => {
                let message = format!("`#{}` is not a directive", excerpt(other));
                let help =
                    "the directives are `#include` and `#define`; a comment starts with `//`";
                Some(error(Code::Directive, &message).help(help))
            }
        };
        if let Some(problem) = problem {
            diagnostics.push(problem);
            repairs.names.extend(name);
        }
        at = end;
    }
    tokens.list = expanded;
}

/// Whether a `(` follows the macro's name with no space between.
fn has_parameters(tokens: &Tokens, name: usize) -> bool {
    tokens.class(name + 1) == Class::OpenParen
        && tokens.span(name).end == tokens.list[name + 1].start
}

/// The tokens at `places` with earlier macros expanded, unless that makes too many.
fn macro_body(
    tokens: &mut Tokens,
    macros: &Macros,
    name: u32,
    places: Range<usize>,
) -> Option<Vec<u32>> {
    let mut body = Vec::new();
    for token in &tokens.list[places] {
        match macros.get(&token.spelling) {
            Some(earlier) => body.extend(earlier),
            None => body.push(token.spelling),
        }
        if body.len() > LONGEST_MACRO {
            return None;
        }
    }
    // Each copy is as wide as the name, so that a diagnostic underlines the macro's use.
    let width = tokens.spellings[name].width;
    for spelling in &mut body {
        *spelling = tokens.spellings.copy(*spelling, width);
    }
    Some(body)
}
