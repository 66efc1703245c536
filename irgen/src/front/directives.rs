//! `#define NAME constant`. The other `#` lines that the language knows are skipped by the token
//! spec.

use super::{Class, Damage, Token, Tokens};
use complab_source::{Code, Diagnostic, Diagnostics, excerpt};
use rustc_hash::FxHashMap;

/// The most tokens that one macro may stand for, so that macros made of macros cannot explode.
const LONGEST_MACRO: usize = 64;

pub(super) fn expand(tokens: &mut Tokens, damage: &mut Damage, diagnostics: &mut Diagnostics) {
    if !tokens.spellings.ids().any(|spelling| tokens.spellings[spelling].class == Class::Directive)
    {
        return;
    }
    let mut macros: FxHashMap<u32, Vec<u32>> = FxHashMap::default();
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
        let name = tokens.name_at(at + 1).filter(|_| at + 1 < end);
        let error = |code, message: &str| {
            Diagnostic::new(code, tokens.span(at).to(tokens.span(end - 1)), message)
        };
        let problem = match (tokens.text_at(at)[1..].trim_start(), name) {
            ("define", Some(_))
                if tokens.class(at + 2) == Class::OpenParen
                    && tokens.span(at + 1).end == tokens.list[at + 2].start =>
            {
                Some(
                    error(Code::OutsideLanguage, "macros with parameters are outside the language")
                        .help("write a function"),
                )
            }
            ("define", Some(name)) => {
                let body = |token: &Token| {
                    macros.get(&token.spelling).cloned().unwrap_or_else(|| vec![token.spelling])
                };
                let body: Vec<u32> = tokens.list[at + 2..end]
                    .iter()
                    .flat_map(body)
                    .take(LONGEST_MACRO + 1)
                    .collect();
                let too_long = (body.len() > LONGEST_MACRO)
                    .then(|| error(Code::Directive, "this macro is too long for a constant"));
                if too_long.is_none() {
                    let width = tokens.spellings[name].width;
                    macros.insert(
                        name,
                        body.into_iter()
                            .map(|spelling| tokens.spellings.copy(spelling, width))
                            .collect(),
                    );
                }
                too_long
            }
            ("undef", Some(name)) => macros.remove(&name).and(None),
            ("define" | "undef", None) => Some(
                error(Code::Directive, "expected a name").help("write `#define NAME constant`"),
            ),
            ("if" | "ifdef" | "ifndef" | "elif" | "else" | "endif", _) => {
                (!std::mem::replace(&mut told_of_conditions, true)).then(|| {
                    error(Code::OutsideLanguage, "conditional compilation is outside the language")
                })
            }
            (other, _) => Some(
                error(Code::Directive, &format!("`#{}` is not a directive", excerpt(other))).help(
                    "the directives are `#include` and `#define`; a comment starts with `//`",
                ),
            ),
        };
        if let Some(problem) = problem {
            diagnostics.push(problem);
            damage.names.extend(name);
        }
        at = end;
    }
    tokens.list = expanded;
}
