//! What a language's rules ask for before parsing: soft keywords, the mark that ends a program, and
//! the features that are left out.

use super::{Class, Tokens};
use complab_source::{Code, Diagnostic, Diagnostics};

/// Returns how many features of the file are left out. No repair would make sense of them.
pub(super) fn apply_rules(tokens: &mut Tokens, diagnostics: &mut Diagnostics) -> usize {
    let words = &tokens.definition.words;
    for keyword in &words.soft_keywords {
        make_name_if_used_as_one(tokens, keyword);
    }
    if let Some(ending) = &words.ending {
        mark_ending(tokens, ending);
    }
    let mut reported = Vec::new();
    for (phrase, subject) in &words.left_out {
        let starts_phrase =
            |&at: &usize| phrase.iter().zip(at..).all(|(word, place)| is_word(tokens, place, word));
        if !reported.contains(&subject)
            && let Some(at) = (0..tokens.list.len()).find(starts_phrase)
        {
            let place = tokens.span(at).to(tokens.span(at + phrase.len().saturating_sub(1)));
            diagnostics.push(Diagnostic::new(
                Code::OutsideLanguage,
                place,
                format!("{subject} outside the language"),
            ));
            reported.push(subject);
        }
    }
    reported.len()
}

/// Whether the token has this text, or is this terminal.
fn is_word(tokens: &Tokens, at: usize, word: &str) -> bool {
    let terminal = tokens.list.get(at).and_then(|token| tokens.spellings[token.spelling].terminal);
    tokens.text_at(at).eq_ignore_ascii_case(word)
        || terminal.is_some_and(|terminal| tokens.grammar.name(terminal) == word)
}

/// A word is a name in the whole file if it stands where only a variable can, as in `type := 1`.
fn make_name_if_used_as_one(tokens: &mut Tokens, keyword: &str) {
    let is_it = |&spelling: &u32| {
        tokens.spellings[spelling].class == Class::Keyword
            && tokens.spellings.text(spelling).eq_ignore_ascii_case(keyword)
    };
    let spellings: Vec<u32> = tokens.spellings.ids().filter(is_it).collect();
    if spellings.is_empty() {
        return;
    }
    let places: Vec<usize> = (0..tokens.list.len())
        .filter(|&at| spellings.contains(&tokens.list[at].spelling))
        .collect();
    let is_operand = |&at: &usize| {
        [":=", "←", ",", ":", ")"].contains(&tokens.text_at(at + 1))
            || [":=", "+", "-", "*", "/"].contains(&tokens.text_at(at.wrapping_sub(1)))
    };
    if places.iter().any(is_operand) {
        for at in places {
            tokens.reclassify(at, Class::Name, "id");
        }
    }
}

/// Pascal's `.` also chooses a field. It ends the program if it is the last token or follows a
/// keyword, and whatever comes after it is not read.
fn mark_ending(tokens: &mut Tokens, mark: &str) {
    let count = tokens.list.len();
    let is_ending = |&at: &usize| {
        tokens.text_at(at) == mark
            && (at + 2 == count || tokens.class(at.wrapping_sub(1)) == Class::Keyword)
    };
    if let Some(at) = (0..count - 1).find(is_ending) {
        tokens.reclassify(at, Class::Mark, "last_mark");
        // A `.` that is typed for a `;` must not hide the rest of the program.
        if !(at + 1..count)
            .any(|later| tokens.text_at(later) == mark && tokens.class(later - 1) == Class::Keyword)
        {
            tokens.list.drain(at + 1..count - 1);
        }
    }
}
