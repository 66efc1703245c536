//! What one token of lookahead cannot tell apart in C.
//!
//! | The parser sees | It could be | This pass |
//! |---|---|---|
//! | `again` | an expression, or a label | makes the terminal `label` of it |
//! | `main ( )` | a call, or a function with no type | puts `int` before it |
//! | `**` | a power, or two stars | splits it |
//! | `print` | a statement, or a name | makes a name of it |
//!
//! The names that `typedef` declares have a pass of their own.

use super::repair::nearest_keyword;
use super::{Class, Token, Tokens, type_names};
use complab_source::{Code, Diagnostic, Diagnostics};

/// Marks the tokens, and returns the spellings of the functions that the file defines.
pub(super) fn mark(
    tokens: &mut Tokens,
    headers: &[&str],
    is_strict: bool,
    diagnostics: &mut Diagnostics,
) -> Vec<u32> {
    free_keywords(tokens, is_strict);
    split_double_stars(tokens, is_strict);
    mark_labels(tokens);
    let functions = mark_old_style(tokens, headers, is_strict, diagnostics);
    type_names::mark(tokens, headers, is_strict);
    functions
}

/// The blackboard's `print` and `read` are names in a program that declares or assigns them, except
/// straight before an operand. So are C's rarer keywords in a file that assigns them.
fn free_keywords(tokens: &mut Tokens, is_strict: bool) {
    for word in ["print", "read", "auto", "inline", "restrict"] {
        let (places, is_statement) = (tokens.places(&[word]), ["print", "read"].contains(&word));
        let is_used_as_name = |&at: &usize| {
            let before = at.wrapping_sub(1);
            let is_declared = tokens.class(before) == Class::Type
                || [",", "*", ".", "->", "(", "=", "&", "goto"].contains(&tokens.text_at(before));
            let is_defined = || {
                tokens.class(at + 1) == Class::OpenParen
                    && tokens.class(tokens.closer(at + 1) + 1) == Class::OpenBrace
                    && tokens.class(before) != Class::Semicolon
            };
            let is_assigned = ["=", ":="].contains(&tokens.text_at(at + 1));
            if is_statement {
                is_strict || is_declared || is_assigned || is_defined()
            } else {
                is_assigned && !is_strict
            }
        };
        if !places.iter().any(is_used_as_name) {
            continue;
        }
        for at in places {
            let is_operand = matches!(
                tokens.class(at + 1),
                Class::Name | Class::Number | Class::Character | Class::String
            );
            if is_strict || !is_statement || !is_operand || tokens.starts_line(at + 1) {
                tokens.reclassify(at, Class::Name, "id");
            }
        }
    }
}

fn ends_operand(tokens: &Tokens, at: usize) -> bool {
    matches!(tokens.class(at), Class::Name | Class::Number | Class::Character | Class::CloseParen)
        || ["]", "++", "--"].contains(&tokens.text_at(at))
}

/// `**` is a power after an operand. In a file that may have pointers, it also needs a number after
/// it.
fn split_double_stars(tokens: &mut Tokens, is_strict: bool) {
    let places = tokens.places(&["**"]);
    if places.is_empty() {
        return;
    }
    let declares_pointer = |&at: &usize| tokens.class(at.wrapping_sub(1)) == Class::Type;
    let has_pointers = !tokens.places(&["typedef", "struct", "union"]).is_empty()
        || tokens.places(&["*", "**"]).iter().any(declares_pointer);
    let (star, second_star) = (tokens.scan_part("*", 0)[0].spelling, tokens.made_up("*"));
    let mut added = Vec::new();
    for at in places {
        let has_exponent = tokens.class(at + 1) == Class::Number || tokens.text_at(at + 1) == "-";
        let is_power = !is_strict
            && ends_operand(tokens, at.wrapping_sub(1))
            && (has_exponent || !has_pointers);
        if !is_power {
            let (known, width) =
                (tokens.spellings[star], tokens.spellings[tokens.list[at].spelling].width);
            let spelling = tokens.variant(star, width, known.class, known.terminal);
            tokens.list[at] = Token { spelling, ..tokens.list[at] };
            added.push((at + 1, second_star));
        }
    }
    tokens.insert(&added);
}

/// A name before a `:` is a label if a statement can start there, and no `?` or `case` waits for
/// that `:`.
fn mark_labels(tokens: &mut Tokens) {
    if tokens.find(":").is_none() {
        return;
    }
    let mut waiting = 0;
    for at in tokens.places(&["?", "case", ":"]) {
        if tokens.text_at(at) != ":" {
            waiting += 1;
        } else if waiting > 0 {
            waiting -= 1;
        } else if tokens.class(at.wrapping_sub(1)) == Class::Name {
            let before = at.wrapping_sub(2);
            let follows_statement = tokens.is_boundary(before)
                || [")", ":", "else", "do"].contains(&tokens.text_at(before));
            if follows_statement || tokens.starts_line(at - 1) && tokens.text_at(before) != "," {
                tokens.reclassify(at - 1, Class::Name, "label");
            }
        }
    }
}

/// The head of a function's definition.
struct Head {
    /// The places of its `(`, its `)` and the `{` of its body.
    open: usize,
    close: usize,
    body: usize,
}

/// Supplies what old C leaves out: the type of a function or a parameter, which is `int`. Returns
/// the spellings of the functions that the file defines.
fn mark_old_style(
    tokens: &mut Tokens,
    headers: &[&str],
    is_strict: bool,
    diagnostics: &mut Diagnostics,
) -> Vec<u32> {
    let (int, old_style) = (tokens.made_up("int"), tokens.made_up("old_style"));
    let has_typedefs = tokens.find("typedef").is_some() || !headers.is_empty();
    let (mut added, mut functions) = (Vec::new(), Vec::new());
    let braces = tokens.places_of_classes(&[Class::OpenBrace, Class::CloseBrace]);
    let mut at = 0;
    while at < tokens.list.len() {
        if tokens.class(at) == Class::OpenBrace {
            at = after_block(tokens, &braces, at);
            continue;
        }
        let Some(Head { open, close, body }) = head_at(tokens, at) else {
            at += 1;
            continue;
        };
        let (name, before) = (open - 1, open.wrapping_sub(2));
        let is_bare = |&place: &usize| {
            tokens.class(place) == Class::Name
                && ["(", ","].contains(&tokens.text_at(place - 1))
                && [",", ")", "["].contains(&tokens.text_at(place + 1))
        };
        let is_simple = (open + 1..close).all(|place| tokens.class(place) != Class::OpenParen);
        let bare: Vec<usize> =
            if is_simple { (open + 1..close).filter(is_bare).collect() } else { Vec::new() };
        let follows_type = matches!(tokens.class(before), Class::Type)
            || ["*", "(", ")"].contains(&tokens.text_at(before)) && !tokens.starts_line(name)
            || tokens.text_at(before) == "*"
            || tokens.class(before) == Class::Name
                && (has_typedefs
                    || !tokens.starts_line(name)
                    || tokens.class(before.wrapping_sub(1)) == Class::Type
                    || tokens.text_at(before) == "bool");
        let lacks_type = tokens.class(name) == Class::Name && !follows_type;
        let has_types = tokens.class(open + 1) == Class::Type || open + 1 == close;
        let is_list_of_parameters = (open + 1..close).all(|place| {
            matches!(tokens.class(place), Class::Type | Class::Name | Class::Number)
                || ["*", ",", "[", "]", "..."].contains(&tokens.text_at(place))
        });
        // `whlie (x) {` is a misspelt statement.
        let is_statement = lacks_type
            && (!is_list_of_parameters
                || !has_types && nearest_keyword(tokens, name).next().is_some());
        if !is_statement {
            functions.push(tokens.list[name].spelling);
            let first_new = added.len();
            added.extend(lacks_type.then_some((name, int)));
            added.extend(bare.iter().map(|&place| (place, int)));
            added.extend((close + 1 < body && !bare.is_empty()).then_some((close + 1, old_style)));
            if added.len() > first_new && (lacks_type || close + 1 == body || !is_strict) {
                let message = if lacks_type {
                    "a function with no type is old C"
                } else if close + 1 < body {
                    "declaring the parameters after the `)` is old C"
                } else {
                    "parameters with no type are old C"
                };
                let code = if is_strict { Code::Declaration } else { Code::OldC };
                let help = "write the types as in `int f(int n)`; one that is missing means `int`";
                diagnostics.push(Diagnostic::new(code, tokens.span(name), message).help(help));
            }
        }
        at = body;
    }
    tokens.insert(&added);
    functions
}

/// The place after the block that starts at `open`. `braces` has the places of all braces.
fn after_block(tokens: &Tokens, braces: &[usize], open: usize) -> usize {
    let mut depth = 0;
    for &at in &braces[braces.partition_point(|&at| at < open)..] {
        depth += if tokens.class(at) == Class::OpenBrace { 1 } else { -1 };
        if depth == 0 {
            return at + 1;
        }
    }
    tokens.list.len()
}

/// The head whose list of parameters starts at `open`, if a body follows it.
fn head_at(tokens: &Tokens, open: usize) -> Option<Head> {
    const LONGEST: usize = 2000;
    if tokens.class(open) != Class::OpenParen || tokens.class(open.wrapping_sub(1)) != Class::Name {
        return None;
    }
    let mut depth = 0;
    let close = (open..open + LONGEST).take_while(|&at| !tokens.is_boundary(at)).find(|&at| {
        depth += i32::from(tokens.class(at) == Class::OpenParen)
            - i32::from(tokens.class(at) == Class::CloseParen);
        depth == 0
    })?;
    let next = (close + 1..close + LONGEST).find(|&at| tokens.is_boundary(at))?;
    // In `int (*f(int n))(void) {`, more of the declarator follows.
    let goes_on =
        tokens.class(close + 1) == Class::CloseParen && tokens.text_at(open.wrapping_sub(2)) == "*";
    if tokens.class(next) == Class::OpenBrace && (next == close + 1 || goes_on) {
        return Some(Head { open, close, body: next });
    }
    // `f(a, b) int a, b; {`
    let has_only_names = open + 1 < close
        && (open + 1..close).all(|at| tokens.class(at) == Class::Name || tokens.text_at(at) == ",");
    if !has_only_names || !matches!(tokens.class(close + 1), Class::Type | Class::Name) {
        return None;
    }
    let is_parameter = |at: usize| {
        (open + 1..close).any(|place| {
            tokens.name_at(place).is_some() && tokens.name_at(place) == tokens.name_at(at)
        })
    };
    let body = (next..next + LONGEST)
        .find(|&at| tokens.is_boundary(at) && tokens.class(at) != Class::Semicolon)?;
    let declares_parameter =
        tokens.class(next) == Class::Semicolon && (close + 2..next).any(is_parameter);
    (declares_parameter
        && tokens.class(body) == Class::OpenBrace
        && tokens.class(body - 1) == Class::Semicolon)
        .then_some(Head { open, close, body })
}
