//! What the meaning of a token depends on in the rest of the file.

use super::repair::nearest_keyword;
use super::{Class, Tokens};
use complab_source::{Code, Diagnostic, Diagnostics};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Conventions {
    /// The file has no `;` outside parentheses, so a line's end closes a complete statement.
    pub lines_end_statements: bool,
    pub declares_variables: bool,
    /// How the file writes a power.
    pub power: &'static str,
    pub is_c: bool,
}

pub(super) fn settle(tokens: &mut Tokens, diagnostics: &mut Diagnostics) -> Conventions {
    let is_c = tokens.definition.is_c;
    if is_c {
        free_keywords(tokens);
        supply_types(tokens);
    }
    let has_semicolon = ends_statements_with_semicolons(tokens);
    let declares = |at| {
        !is_c || tokens.class(at + 1) == Class::Name && tokens.class(at + 2) != Class::OpenParen
    };
    let declares_variables =
        (0..tokens.list.len()).any(|at| tokens.class(at) == Class::Type && declares(at));

    let mut power =
        if tokens.find("↑").is_none() && tokens.find("**").is_some() { "**" } else { "↑" };
    if !is_c && !declares_variables && tokens.find("^").is_some() {
        power = "^";
    }
    if is_c
        && !declares_variables
        && let Some(caret) = tokens.find("^")
    {
        for spelling in tokens.spellings.ids() {
            if tokens.spellings[spelling].canonical == caret {
                tokens.spellings[spelling].terminal = tokens.grammar.symbol("↑");
            }
        }
        let first =
            tokens.list.iter().position(|token| token.spelling == caret).map(|at| tokens.span(at));
        let note = Diagnostic::new(
            Code::Reading,
            first,
            "`^` is a power here, as the file declares no variable",
        );
        diagnostics.push(note.help(
            "in a file with declarations it is C's exclusive or; `↑` and `**` are always a power",
        ));
        power = if tokens.find("^=").is_none() { "^" } else { power };
    }
    Conventions { lines_end_statements: !has_semicolon, declares_variables, power, is_c }
}

fn ends_statements_with_semicolons(tokens: &Tokens) -> bool {
    let mut depth = 0u32;
    for at in 0..tokens.list.len() {
        match tokens.class(at) {
            Class::OpenParen => depth += 1,
            Class::CloseParen => depth = depth.saturating_sub(1),
            // Only a `for` has a `;` in parentheses. Any other is after a `(` that was never
            // closed.
            Class::Semicolon if depth == 0 || tokens.find("for").is_none() => return true,
            _ => {}
        }
    }
    false
}

/// `print` and `read` are names in a program that declares or assigns them, except straight before
/// an operand.
fn free_keywords(tokens: &mut Tokens) {
    for keyword in ["print", "read"].map(|word| tokens.find(word)).into_iter().flatten() {
        let places: Vec<usize> =
            (0..tokens.list.len()).filter(|&at| tokens.list[at].spelling == keyword).collect();
        let is_declared = |&at: &usize| {
            let before = at.wrapping_sub(1);
            tokens.class(before) == Class::Type
                || tokens.text_at(before) == ","
                || ["=", ":="].contains(&tokens.text_at(at + 1))
        };
        if !places.iter().any(is_declared) {
            continue;
        }
        let statement = tokens.spellings.copy(keyword, tokens.spellings[keyword].width);
        let name = tokens
            .spellings
            .class_names
            .iter()
            .position(|class| class == "Identifier")
            .unwrap_or(0);
        let spelling = &mut tokens.spellings[keyword];
        (spelling.class, spelling.terminal, spelling.lexeme_class) =
            (Class::Name, tokens.grammar.symbol("id"), name as u32);
        for at in places {
            if matches!(
                tokens.class(at + 1),
                Class::Name | Class::Number | Class::Character | Class::String
            ) && !tokens.starts_line(at + 1)
            {
                tokens.list[at].spelling = statement;
            }
        }
    }
}

/// A function or parameter with no type is an `int`. One token of lookahead cannot tell `main() {`
/// from a call.
fn supply_types(tokens: &mut Tokens) {
    let mut missing = Vec::new();
    let mut depth = 0u32;
    for at in 0..tokens.list.len() {
        match tokens.class(at) {
            Class::OpenBrace => {
                depth += 1;
                if depth > 1 {
                    continue;
                }
                let Some(open) = parameter_list(tokens, at) else {
                    continue;
                };
                let (name, before) = (open - 1, open.wrapping_sub(2));
                if tokens.class(before) != Class::Type {
                    let starts_statement = tokens.is_boundary(before) || tokens.starts_line(name);
                    let has_types = tokens.class(open + 1) == Class::Type || open + 2 == at;
                    if !starts_statement
                        || !has_types && nearest_keyword(tokens, name).next().is_some()
                    {
                        continue;
                    }
                    missing.push(name);
                }
                let is_bare = |&place: &usize| {
                    tokens.class(place) == Class::Name
                        && ["(", ","].contains(&tokens.text_at(place - 1))
                        && tokens.class(place + 1) != Class::Name
                };
                missing.extend((open + 1..at).filter(is_bare));
            }
            Class::CloseBrace => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    let int = tokens.made_up("int");
    tokens.insert(&missing.into_iter().map(|place| (place, int)).collect::<Vec<_>>());
}

/// The `(` of the `name ( parameters )` that stands before the `{` at `brace`.
fn parameter_list(tokens: &Tokens, brace: usize) -> Option<usize> {
    let close = brace.checked_sub(1).filter(|&close| tokens.class(close) == Class::CloseParen)?;
    let is_parameter_part = |at: usize| {
        matches!(tokens.class(at), Class::Type | Class::Name | Class::Number)
            || [",", "[", "]"].contains(&tokens.text_at(at))
    };
    let open = (0..close).rfind(|&at| !is_parameter_part(at))?;
    let starts_well = tokens.class(open + 1) != Class::Number;
    (tokens.class(open) == Class::OpenParen
        && tokens.class(open.wrapping_sub(1)) == Class::Name
        && starts_well)
        .then_some(open)
}
