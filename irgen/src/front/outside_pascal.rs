//! The parts of Pascal that the language lacks. They reshape whole sections of a file, so no repair
//! would make sense of it.

use super::{Class, Tokens};
use complab_source::{Code, Diagnostic, Diagnostics};

const IN_C: &str = "the C-like language has them";

/// The word that opens each feature, its name in a message, and what to do without it.
const FEATURES: [(&str, &str, &str); 8] = [
    ("procedure", "procedures are", "the C-like language has functions"),
    ("function", "Pascal's functions are", IN_C),
    ("array", "Pascal's array types are", IN_C),
    ("const", "`const` sections are", "declare a variable, and assign it"),
    ("type", "`type` sections are", "write the type itself"),
    ("record", "records are", "use a variable for each field"),
    ("case", "`case` is", "use `if … then … else`"),
    ("uses", "`uses` is", "leave it out"),
];

/// Reports each such feature once, and returns whether there is any.
pub(super) fn report(tokens: &Tokens, diagnostics: &mut Diagnostics) -> bool {
    let mut seen = [false; FEATURES.len()];
    for at in (0..tokens.list.len()).filter(|&at| tokens.class(at) == Class::Name) {
        let Some(feature) =
            FEATURES.iter().position(|(word, ..)| word.eq_ignore_ascii_case(tokens.text_at(at)))
        else {
            continue;
        };
        // The words are not reserved, so they count only where a variable could not stand.
        let (word, subject, help) = FEATURES[feature];
        let before = at.wrapping_sub(1);
        let opens = match word {
            "array" | "record" => tokens.text_at(before) == ":",
            _ if tokens.class(at + 1) == Class::Name && !tokens.starts_line(at + 1) => true,
            _ => {
                tokens.starts_line(at)
                    && tokens.class(before) != Class::Mark
                    && tokens.class(at + 1) == Class::Name
            }
        };
        if opens && !seen[feature] {
            seen[feature] = true;
            let message = format!("{subject} outside the language");
            diagnostics
                .push(Diagnostic::new(Code::OutsideLanguage, tokens.span(at), message).help(help));
        }
    }
    seen.contains(&true)
}
