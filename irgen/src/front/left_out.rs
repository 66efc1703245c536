//! The parts of C that complab leaves out, and C++. A file that uses one gets one error.

use super::{Class, Tokens};
use complab_source::{Code, Diagnostic, Diagnostics, excerpt};

const WORDS: [&str; 26] = [
    "typeof",
    "__typeof__",
    "?",
    "goto",
    "...",
    "L",
    "__int128",
    "asm",
    "__asm",
    "__asm__",
    "_Complex",
    "_Imaginary",
    "_Thread_local",
    "__thread",
    "_Atomic",
    "_Generic",
    "_Alignas",
    "cout",
    "cin",
    "cerr",
    "::",
    "class",
    "namespace",
    "template",
    "new",
    "#",
];

/// Reports the first such feature, and returns whether there is one.
pub(super) fn report(tokens: &Tokens, is_strict: bool, diagnostics: &mut Diagnostics) -> bool {
    report_first(tokens, tokens.places(&WORDS), diagnostics)
        || is_strict && report_blackboard_spelling(tokens, diagnostics)
}

/// The same for gcc's `x = ({ … })`. No word gives it away, so the whole file must be searched.
pub(super) fn report_block_as_value(tokens: &Tokens, diagnostics: &mut Diagnostics) -> bool {
    let mut braces = tokens.places_of_classes(&[Class::OpenBrace]);
    braces.retain(|&at| starts_block_as_value(tokens, at));
    report_first(tokens, braces, diagnostics)
}

fn report_first(tokens: &Tokens, places: Vec<usize>, diagnostics: &mut Diagnostics) -> bool {
    for at in places {
        if let Some((subject, help)) = feature_at(tokens, at) {
            let error = Diagnostic::new(
                Code::OutsideLanguage,
                tokens.span(at),
                format!("{subject} outside the language"),
            );
            diagnostics.push(if help.is_empty() { error } else { error.help(help) });
            return true;
        }
    }
    false
}

fn starts_block_as_value(tokens: &Tokens, at: usize) -> bool {
    tokens.class(at.wrapping_sub(1)) == Class::OpenParen
        && (matches!(tokens.class(at.wrapping_sub(2)), Class::Mark | Class::OpenParen)
            || tokens.is_boundary(at.wrapping_sub(2))
            || tokens.text_at(at.wrapping_sub(2)) == "return")
}

/// Some of the words can be names in C, so they count only where a name could not stand.
fn feature_at(tokens: &Tokens, at: usize) -> Option<(&'static str, &'static str)> {
    let (next, after) = (tokens.text_at(at + 1), tokens.class(at + 2));
    let starts_statement = tokens.starts_line(at)
        || tokens.is_boundary(at - 1)
        || ["(", ")", "else"].contains(&tokens.text_at(at - 1));
    let is_declared = || {
        tokens.places(&[tokens.text_at(at)]).iter().any(|&place| {
            tokens.class(place.wrapping_sub(1)) == Class::Type
                || tokens.text_at(place.wrapping_sub(1)) == ","
        })
    };
    let is_before_word =
        matches!(tokens.class(at + 1), Class::Name | Class::Type) && !tokens.starts_line(at + 1);
    const CPP: (&str, &str) = ("C++ is", "complab reads C");
    match tokens.text_at(at) {
        "asm" if next != "volatile" && (next != "(" || after != Class::String) => None,
        "asm" | "__asm" | "__asm__" => Some(("assembly is", "")),
        "_Complex" | "_Imaginary" => Some(("complex numbers are", "use a struct with two members")),
        "_Thread_local" | "__thread" | "_Atomic" => Some(("threads are", "")),
        "{" => Some(("gcc's block as a value is", "use a function")),
        "?" if next == ":" => Some(("gcc's `?:` is", "write `a ? a : b`")),
        "goto" if next == "*" => Some(("gcc's computed `goto` is", "use a `switch`")),
        "..." if tokens.text_at(at + 2) == "]" && tokens.text_at(at + 3) == "=" => {
            Some(("gcc's range in an initialiser is", "fill the array in a loop"))
        }
        "typeof"
            if next != "(" || tokens.class(at.wrapping_sub(1)) == Class::Type || is_declared() =>
        {
            None
        }
        "typeof" | "__typeof__" => Some(("`typeof` is", "write the type itself")),
        "__int128" => Some(("`__int128` is", "`long` is the widest whole number")),
        "L" if tokens.class(at + 1) == Class::String
            && tokens.span(at).end == tokens.span(at + 1).start =>
        {
            Some(("wide strings are", "leave out the `L`; a plain string can hold any character"))
        }
        "_Generic" => Some(("`_Generic` is", "")),
        "_Alignas" => Some(("`_Alignas` is", "")),
        "cout" | "cin" | "cerr"
            if ["<<", ">>"].contains(&next) && starts_statement && !is_declared() =>
        {
            Some(("C++ streams are", "use `printf` and `scanf`"))
        }
        "::" => Some(CPP),
        "class" | "namespace" if is_before_word && after == Class::OpenBrace => Some(CPP),
        "template" if next == "<" && ["class", "typename"].contains(&tokens.text_at(at + 2)) => {
            Some(CPP)
        }
        "new" if is_before_word && tokens.text_at(at.wrapping_sub(1)) == "=" => Some(CPP),
        _ => None,
    }
}

/// `:=`, `≤`, a curly quote or `0b101`.
fn report_blackboard_spelling(tokens: &Tokens, diagnostics: &mut Diagnostics) -> bool {
    let is_foreign = |at: &usize| {
        let text = tokens.text_at(*at);
        match tokens.class(*at) {
            Class::Mark => text == ":=" || !text.is_ascii(),
            Class::Number => text.starts_with("0b") || text.starts_with("0B"),
            Class::String | Class::Character => !text.starts_with(|c: char| c.is_ascii()),
            _ => false,
        }
    };
    let Some(at) = (0..tokens.list.len()).find(is_foreign) else { return false };
    let message = format!("`{}` is not standard C", excerpt(tokens.text_at(at)));
    diagnostics.push(
        Diagnostic::new(Code::OutsideLanguage, tokens.span(at), message)
            .help("it is allowed without `--strict`"),
    );
    true
}
