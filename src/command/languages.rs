//! The command on source languages.

use crate::File;
use complab_irgen::Language;

/// The three files that define a language.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LanguageFiles {
    /// The token spec.
    pub tokens: File,
    /// The grammar, whose actions build the syntax tree.
    pub grammar: File,
    /// The table of rules.
    pub rules: File,
}

impl LanguageFiles {
    /// The language that these files define.
    pub fn new(tokens: File, grammar: File, rules: File) -> LanguageFiles {
        LanguageFiles { tokens, grammar, rules }
    }
}

/// A language that is built in, or one that files define.
#[derive(Clone, Debug)]
pub enum WhichLanguage {
    /// One of complab's own.
    BuiltIn(Language),
    /// A course's own.
    Own(LanguageFiles),
}

/// Checks a language's files and shows them, or gives them so that they can be changed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ShowLanguage {
    /// The language.
    pub language: WhichLanguage,
    /// Give the files. The result says that they are in this folder; their own names are without
    /// it.
    pub export: Option<String>,
}

impl ShowLanguage {
    /// Shows `language`.
    pub fn new(language: WhichLanguage) -> ShowLanguage {
        ShowLanguage { language, export: None }
    }
}
