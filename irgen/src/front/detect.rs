//! Which language a file is in, judged from its tokens as the C-like language scans them.

use super::{Class, Definition, Tokens};

/// A source language.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// The C-like language.
    C,
    /// The Pascal-like language.
    Pascal,
    /// A listing of three-address code.
    Tac,
}

/// The places of the names that are one of `words`, in any case. Most files have none, and are not
/// searched.
fn places<'a>(tokens: &'a Tokens, words: &'a [&str]) -> impl Iterator<Item = usize> + 'a {
    let is_wanted = |&spelling: &u32| {
        words.iter().any(|word| word.eq_ignore_ascii_case(tokens.spellings.text(spelling)))
    };
    let wanted: Vec<u32> = tokens.spellings.ids().filter(is_wanted).collect();
    (0..if wanted.is_empty() { 0 } else { tokens.list.len() })
        .filter(move |&at| wanted.contains(&tokens.list[at].spelling))
}

fn is_operand(tokens: &Tokens, at: usize) -> bool {
    matches!(tokens.class(at), Class::Name | Class::Number | Class::String | Class::Character)
}

/// The types of C that are no words of Pascal.
const C_TYPES: [&str; 10] =
    ["int", "bool", "float", "double", "void", "long", "short", "unsigned", "struct", "typedef"];

fn declares_as_c(tokens: &Tokens) -> bool {
    places(tokens, &C_TYPES).any(|at| {
        C_TYPES.contains(&tokens.text_at(at))
            && (tokens.class(at + 1) == Class::Name || tokens.text_at(at + 1) == "*")
    })
}

/// Whether the file is Pascal with a comment such as `{ long division }`, and not C whose blocks
/// pass for comments.
fn declares_only_in_comments(text: &str) -> bool {
    let tokens = Tokens::scan(text, &Definition::PASCAL);
    let has_keyword =
        places(&tokens, &["begin", "then", "od", "do", "var", "until"]).next().is_some();
    has_keyword && tokens.find("}").is_none() && !declares_as_c(&tokens)
}

/// `func f;` declares a variable, if the file has a `typedef`.
fn may_declare_variable(tokens: &Tokens, at: usize) -> bool {
    tokens.find("typedef").is_some() && tokens.class(at + 1) == Class::Name
}

/// The language, and whether a `goto` is the only sign of a listing.
pub(crate) fn detect(tokens: &Tokens) -> (Language, bool) {
    let has_directive =
        ["#define", "#if", "#ifdef", "#ifndef"].iter().any(|word| tokens.find(word).is_some());
    if has_directive || tokens.spellings.has_class(Class::Include) {
        return (Language::C, false);
    }
    let same_line = |at: usize| !tokens.starts_line(at);
    let opens_instruction = |at: usize| {
        let before = at.wrapping_sub(1);
        let next_is_word = same_line(at + 1)
            && (is_operand(tokens, at + 1)
                || matches!(tokens.class(at + 1), Class::Type | Class::Keyword));
        let is_first = tokens.starts_line(at) || [")", ":", "="].contains(&tokens.text_at(before));
        is_first
            && next_is_word
            && !may_declare_variable(tokens, at)
            && (!tokens.text_at(at).eq_ignore_ascii_case("real")
                || tokens.text_at(at + 1) == "division")
    };
    let has_braces = || tokens.find("{").is_some();
    // The words of a Pascal comment are tokens here, and may look like anything.
    let may_hide_words = || {
        has_braces()
            || places(tokens, &["*", "**"])
                .any(|at| tokens.class(at.wrapping_sub(1)) == Class::OpenParen)
    };
    let is_numbered = |at: usize| {
        let number = at + usize::from(tokens.class(at) == Class::OpenParen);
        let after = number + 1 + usize::from([")", ":"].contains(&tokens.text_at(number + 1)));
        tokens.class(number) == Class::Number
            && tokens.class(after) == Class::Name
            && same_line(after)
            && ["=", ":=", "["].contains(&tokens.text_at(after + 1))
    };
    // A listing has braces only around the members of a record, and no `;` in them.
    let has_only_record_braces = || {
        let is_members = |at: usize| {
            tokens.class(at) == Class::OpenBrace
                && !(at..tokens.closer(at)).any(|inside| tokens.class(inside) == Class::Semicolon)
        };
        ["struct", "union"].contains(&tokens.text_at(0)) && (2..5).any(is_members)
    };
    let opens_listing = ["division", "constants"].contains(&tokens.text_at(1))
        && tokens.starts_line(2)
        && tokens.find(";").is_none();
    let declares_as_listing = || {
        tokens.find(";").is_none()
            && places(tokens, &["func", "global"])
                .any(|at| tokens.starts_line(at) && tokens.class(at + 1) == Class::Type)
    };
    if is_numbered(0)
        || opens_listing
        || has_only_record_braces()
        || declares_as_listing()
        || places(tokens, &["func", "global", "local", "param", "call", "iffalse", "real"])
            .any(opens_instruction)
            && !may_hide_words()
    {
        return (Language::Tac, false);
    }
    if places(tokens, &["goto"]).next().is_some() && !may_hide_words() && !declares_as_c(tokens) {
        return (Language::Tac, true);
    }

    // A word is a keyword where a variable of that name could not stand.
    let is_keyword = |at: usize| {
        let (before, after) = (at.wrapping_sub(1), at + 1);
        let is_used = tokens.class(before) == Class::Mark && tokens.text_at(before) != ":"
            || matches!(tokens.class(before), Class::Type | Class::OpenParen);
        let is_printed = ["print", "read", "return"].contains(&tokens.text_at(before));
        let is_assigned = tokens.class(after) == Class::Mark
            && same_line(after)
            && !["-", "."].contains(&tokens.text_at(after));
        !is_used
            && !is_printed
            && !is_assigned
            && match &tokens.text_at(at).to_lowercase()[..] {
                "program" | "var" => tokens.class(after) == Class::Name,
                "repeat" => places(tokens, &["until"]).next().is_some(),
                "writeln" => tokens.find(":=").is_some(),
                // C's `do` starts a statement; Pascal's follows a condition.
                "do" => {
                    same_line(at) && is_operand(tokens, before)
                        || tokens.class(before) == Class::CloseParen
                            && tokens.find(":=").is_some()
                            && !has_braces()
                }
                _ => true,
            }
    };
    let is_pascal =
        places(tokens, &["begin", "then", "od", "do", "program", "var", "repeat", "writeln"])
            .take(1000)
            .any(is_keyword)
            && (!declares_as_c(tokens) || declares_only_in_comments(&tokens.text));
    (if is_pascal { Language::Pascal } else { Language::C }, false)
}
