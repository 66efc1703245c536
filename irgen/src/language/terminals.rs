//! The terminals of a grammar that are not written as their own text.

/// The classes of a token spec that stand for many texts, each with its terminal.
pub(crate) const TOKEN_CLASSES: [(&str, &str); 5] = [
    ("Identifier", "id"),
    ("Integer", "num"),
    ("Real", "num"),
    ("Character", "character"),
    ("String", "string"),
];

/// The terminals that a pass before the parser puts in.
pub(crate) const MADE_UP_TERMINALS: [&str; 4] = ["type_name", "label", "old_style", "last_mark"];
