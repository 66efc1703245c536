//! Pointers, structs, `goto` and C++ streams. Each feature gets one error, and its every use is
//! rewritten into something that parses, so that the rest of the file is still checked.

use super::{Class, Repairs, Token, Tokens};
use complab_source::{Code, Diagnostic, Diagnostics};
use rustc_hash::FxHashSet;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Feature {
    Pointers,
    Structs,
    Goto,
    Streams,
    Word(&'static str),
}

impl Feature {
    fn error(self) -> (String, &'static str) {
        let (subject, help) = match self {
            Feature::Pointers => {
                ("pointers are", "an array can be passed as `int v[]`, and a result returned")
            }
            Feature::Structs => (
                "structs, classes, unions and enums are",
                "use a variable or an array for each field",
            ),
            Feature::Goto => (
                "`goto` is",
                "use a loop with `break` or `continue`; `--lang tac` reads three-address code",
            ),
            Feature::Streams => {
                ("C++ streams are", "use `print` and `read`, or `printf` and `scanf`")
            }
            Feature::Word("sizeof") => ("`sizeof` is", "write the size, or `#define` it"),
            Feature::Word("typedef") => ("`typedef` is", "write the type itself"),
            Feature::Word(word) => {
                return (format!("`{word}` is outside the language"), "leave it out");
            }
        };
        (format!("{subject} outside the language"), help)
    }
}

const MODIFIERS: [&str; 5] = ["unsigned", "static", "extern", "register", "volatile"];
const TRIGGERS: [&str; 15] = [
    "struct", "union", "enum", "class", "typedef", "goto", "sizeof", "cout", "cin", "cerr", "std",
    ".", "->", "*", "**",
];

/// What to do with the tokens from one place up to `end`.
struct Rewrite {
    feature: Option<Feature>,
    end: usize,
    replacement: Option<&'static str>,
}

pub(super) fn rewrite(tokens: &mut Tokens, repairs: &mut Repairs, diagnostics: &mut Diagnostics) {
    let mut is_trigger = vec![false; tokens.spellings.ids().len()];
    let words = TRIGGERS.iter().chain(&MODIFIERS).chain(&["&", "main"]);
    for spelling in words.filter_map(|word| tokens.find(word)) {
        is_trigger[spelling as usize] = true;
    }
    let has_goto = tokens.find("goto").is_some();

    let mut seen = FxHashSet::default();
    let mut type_names = FxHashSet::default();
    let mut rewritten: Vec<Token> = Vec::new();
    let (mut at, mut copied, mut repaired_to) = (0, 0, 0);
    while let Some(&token) = tokens.list.get(at) {
        let rewrite = match is_trigger.get(token.spelling as usize) {
            Some(true) if type_names.contains(&token.spelling) => {
                Some(Rewrite { feature: None, end: at + 1, replacement: Some("int") })
            }
            Some(true) => {
                feature_at(tokens, at, repairs.pointers, seen.contains(&Feature::Structs))
            }
            _ if has_goto && is_label(tokens, at) => {
                Some(Rewrite { feature: None, end: at + 2, replacement: None })
            }
            _ => None,
        };
        let Some(Rewrite { feature, end, replacement }) = rewrite else {
            at += 1;
            continue;
        };
        let is_main = tokens.text_at(at) == "main";
        if let Some(feature) = feature.filter(|&feature| seen.insert(feature)) {
            let (message, help) = feature.error();
            diagnostics
                .push(Diagnostic::new(Code::OutsideLanguage, tokens.span(at), message).help(help));
        }
        if feature == Some(Feature::Pointers) && !repairs.pointers {
            repairs.pointers = true;
            repairs.names.extend(
                ["NULL", "nullptr", "malloc", "calloc", "free"]
                    .iter()
                    .filter_map(|name| tokens.find(name)),
            );
        }
        let new_type = match tokens.text_at(at) {
            "typedef" => tokens.name_at(end - 1),
            "struct" | "union" | "enum" | "class" => tokens.name_at(at + 1),
            _ => None,
        };
        if let Some(name) = new_type.filter(|&name| (name as usize) < is_trigger.len()) {
            is_trigger[name as usize] = true;
            type_names.insert(name);
        }
        if !is_main && end > repaired_to {
            let first = (repaired_to..at)
                .rfind(|&before| tokens.is_boundary(before))
                .map_or(repaired_to.min(at), |before| before + 1);
            repaired_to = (end..).find(|&after| tokens.is_boundary(after)).unwrap_or(end);
            repairs.spans.push(tokens.span(first).to(tokens.span(repaired_to)));
            let declares = replacement == Some("int")
                || (first..at).any(|before| tokens.class(before) == Class::Type);
            let doubtful = if declares || new_type.is_some() {
                first..repaired_to
            } else {
                at.saturating_sub(1)..end + 1
            };
            repairs.names.extend(doubtful.filter_map(|place| tokens.name_at(place)));
        }
        rewritten.extend(&tokens.list[copied..if is_main { at + 2 } else { at }]);
        rewritten.extend(replacement.map(|name| Token { spelling: tokens.made_up(name), ..token }));
        (at, copied) = (end, end);
    }
    if copied > 0 {
        rewritten.extend(&tokens.list[copied..]);
        tokens.list = rewritten;
    }
}

fn is_label(tokens: &Tokens, at: usize) -> bool {
    tokens.class(at) == Class::Name
        && tokens.text_at(at + 1) == ":"
        && tokens.is_boundary(at.wrapping_sub(1))
}

fn feature_at(
    tokens: &Tokens,
    at: usize,
    has_pointers: bool,
    has_structs: bool,
) -> Option<Rewrite> {
    let before = at.wrapping_sub(1);
    let found = |feature, end: usize, replacement| {
        Some(Rewrite { feature: Some(feature), end: end.min(tokens.list.len() - 1), replacement })
    };
    match tokens.text_at(at) {
        "*" | "**" | "&" if tokens.class(before) == Class::Type => {
            found(Feature::Pointers, at + 1, None)
        }
        "*" | "**"
            if has_pointers
                && tokens.class(before) == Class::CloseParen
                && (tokens.starts_line(at)
                    || ["=", "+=", "-=", "*=", "/="].contains(&tokens.text_at(at + 2))) =>
        {
            found(Feature::Pointers, at + 1, None)
        }
        "*" | "**" if !follows_operand(tokens, at) => {
            let starts_operand = tokens.is_boundary(before)
                || ["=", ",", "return"].contains(&tokens.text_at(before));
            if has_pointers || starts_operand && tokens.class(at + 1) == Class::Name {
                found(Feature::Pointers, at + 1, None)
            } else {
                None
            }
        }
        // `Node *next`, where `Node` has just become `int`.
        "*" | "**"
            if has_structs
                && tokens.class(before) == Class::Name
                && is_declared_type(tokens, before) =>
        {
            Some(Rewrite { feature: None, end: at + 1, replacement: None })
        }
        "." | "->" if follows_operand(tokens, at) && tokens.class(at + 1) == Class::Name => {
            found(Feature::Structs, at + 2, None)
        }
        "class"
            if tokens.class(at + 1) != Class::Name || tokens.class(at + 2) != Class::OpenBrace =>
        {
            None
        }
        "struct" | "union" | "enum" | "class" => {
            let body = at + 1 + usize::from(tokens.class(at + 1) == Class::Name);
            let end =
                if tokens.class(body) == Class::OpenBrace { tokens.closer(body) + 1 } else { body };
            let declares = !tokens.is_boundary(end) && tokens.class(end) != Class::Type;
            found(Feature::Structs, end, declares.then_some("int"))
        }
        "typedef" if ["struct", "union", "enum"].contains(&tokens.text_at(at + 1)) => {
            found(Feature::Structs, statement_end(tokens, at), None)
        }
        "typedef" => found(Feature::Word("typedef"), statement_end(tokens, at), None),
        "goto" => found(Feature::Goto, statement_end(tokens, at), Some("id")),
        "sizeof" if tokens.class(at + 1) == Class::OpenParen => {
            found(Feature::Word("sizeof"), tokens.closer(at + 1) + 1, Some("id"))
        }
        "sizeof" => found(Feature::Word("sizeof"), at + 1, None),
        "cout" | "cerr" | "cin" | "std"
            if ["<<", ">>", "::"].contains(&tokens.text_at(at + 1))
                && starts_statement(tokens, at) =>
        {
            found(Feature::Streams, statement_end(tokens, at), Some("id"))
        }
        "cin" if tokens.text_at(at + 1) == ">>" && tokens.class(before) == Class::OpenParen => {
            found(Feature::Streams, tokens.closer(before), Some("id"))
        }
        "main" => unused_arguments(tokens, at),
        word => {
            let word = MODIFIERS.into_iter().find(|&modifier| modifier == word)?;
            let has_type = [before, at + 1].iter().any(|&near| {
                tokens.class(near) == Class::Type || MODIFIERS.contains(&tokens.text_at(at + 1))
            });
            found(Feature::Word(word), at + 1, (!has_type).then_some("int"))
        }
    }
}

fn follows_operand(tokens: &Tokens, at: usize) -> bool {
    let before = at.wrapping_sub(1);
    matches!(
        tokens.class(before),
        Class::Name | Class::Number | Class::Character | Class::CloseParen
    ) || ["]", "++", "--"].contains(&tokens.text_at(before))
}

/// Up to the `;`, past any braces, or to the line's end where the next line starts afresh.
fn statement_end(tokens: &Tokens, at: usize) -> usize {
    let goes_on = |end: usize| {
        !tokens.starts_line(end)
            || tokens.class(end) == Class::Mark
            || tokens.class(end - 1) == Class::Mark
    };
    let mut end = at + 1;
    loop {
        if tokens.class(end) == Class::OpenBrace {
            end = tokens.closer(end) + 1;
        } else if !tokens.is_boundary(end) && goes_on(end) {
            end += 1;
        } else {
            return end;
        }
    }
}

fn starts_statement(tokens: &Tokens, at: usize) -> bool {
    let before = at.wrapping_sub(1);
    tokens.starts_line(at)
        || tokens.is_boundary(before)
        || [")", ":", "else"].contains(&tokens.text_at(before))
}

fn is_declared_type(tokens: &Tokens, at: usize) -> bool {
    let before = at.wrapping_sub(1);
    tokens.is_boundary(before)
        || tokens.text_at(before) == "struct"
        || tokens.text_at(at).starts_with(char::is_uppercase) && tokens.text_at(at).len() > 3
}

/// Editors' templates give `main` an `argc` and an `argv`. They are dropped if the program never
/// uses them.
fn unused_arguments(tokens: &Tokens, main: usize) -> Option<Rewrite> {
    if tokens.class(main + 1) != Class::OpenParen {
        return None;
    }
    let close = (main + 2..main + 14).find(|&at| tokens.class(at) == Class::CloseParen)?;
    let names: Vec<u32> = (main + 2..close).filter_map(|at| tokens.name_at(at)).collect();
    let is_template = tokens.class(close + 1) == Class::OpenBrace
        && (main + 2..close).any(|at| tokens.text_at(at).starts_with('*'));
    let is_used =
        || (close..tokens.closer(close + 1)).any(|at| names.contains(&tokens.list[at].spelling));
    (is_template && !is_used()).then_some(Rewrite { feature: None, end: close, replacement: None })
}
