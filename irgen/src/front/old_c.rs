//! Two slips that gcc only warns of. The grammar has neither, so they are mended before parsing.
//!
//! | Written | Read as |
//! |---|---|
//! | `struct s { int a; int b }` | `struct s { int a; int b; }` |
//! | `int f(a, b);` | `int f();` |

use super::{Class, Tokens};
use complab_source::{Code, Diagnostic, Diagnostics};

pub(super) fn mend(tokens: &mut Tokens, diagnostics: &mut Diagnostics) {
    // A file with no semicolons at all has rules of its own.
    if tokens.find(";").is_none() {
        return;
    }
    end_last_members(tokens, diagnostics);
    drop_bare_parameters(tokens, diagnostics);
}

fn end_last_members(tokens: &mut Tokens, diagnostics: &mut Diagnostics) {
    if tokens.find("struct").is_none() && tokens.find("union").is_none() {
        return;
    }
    // For each open brace, whether it holds members.
    let (mut open, mut unended) = (Vec::new(), Vec::new());
    for at in tokens.places_of_classes(&[Class::OpenBrace, Class::CloseBrace]) {
        let before = at.wrapping_sub(1);
        let follows_name = tokens.class(before) == Class::Name;
        if tokens.class(at) == Class::OpenBrace {
            let keyword = tokens.text_at(before.wrapping_sub(follows_name.into()));
            open.push(keyword == "struct" || keyword == "union");
        } else if open.pop() == Some(true) && (follows_name || tokens.text_at(before) == "]") {
            let warning =
                Diagnostic::new(Code::OldC, tokens.span(before), "the last member has no `;`");
            diagnostics.push(warning.help("add `;` after it"));
            unended.push(at);
        }
    }
    if !unended.is_empty() {
        let semicolon = tokens.made_up(";");
        tokens.insert(&unended.into_iter().map(|at| (at, semicolon)).collect::<Vec<_>>());
    }
}

fn drop_bare_parameters(tokens: &mut Tokens, diagnostics: &mut Diagnostics) {
    let mut dropped = Vec::new();
    for ty in tokens.places_of_classes(&[Class::Type]) {
        let name = (ty + 1..)
            .find(|&at| tokens.class(at) != Class::Mark || tokens.text_at(at) != "*")
            .unwrap_or(ty);
        if tokens.class(name + 1) != Class::OpenParen || tokens.class(name) != Class::Name {
            continue;
        }
        let (first, mut last) = (name + 2, name + 2);
        while tokens.class(last) == Class::Name && tokens.text_at(last + 1) == "," {
            last += 2;
        }
        if tokens.class(last) == Class::Name
            && tokens.class(last + 1) == Class::CloseParen
            && tokens.class(last + 2) == Class::Semicolon
        {
            let place = tokens.span(first).to(tokens.span(last));
            let warning = Diagnostic::new(Code::OldC, place, "parameters with no type are old C");
            diagnostics.push(warning.help("write the types as in `int f(int n);`"));
            dropped.extend(first..=last);
        }
    }
    if !dropped.is_empty() {
        let mut places = 0..;
        tokens.list.retain(|_| places.next().is_some_and(|at| dropped.binary_search(&at).is_err()));
    }
}
