//! A lex file with its automata.

use crate::files::File;
use complab_lexer::internal::{LexAutomata, LexFile};
use complab_source::internal::c_words::c_words;
use complab_source::{Diagnostics, Span};
use std::sync::Arc;

pub(crate) struct Scanner<'a> {
    pub file: File<'a>,
    pub lex: LexFile,
    pub automata: Arc<LexAutomata>,
}

impl<'a> Scanner<'a> {
    pub fn read(file: File<'a>, max_states: usize, diagnostics: &mut Diagnostics) -> Option<Self> {
        let lex = LexFile::read(file.text, diagnostics)?;
        let has_reject = words_of_code(file, &lex).any(|word| word == "REJECT");
        match LexAutomata::new(&lex, has_reject, max_states, diagnostics) {
            Ok(automata) => Some(Scanner { file, lex, automata: Arc::new(automata) }),
            Err(limit) => {
                diagnostics.push(limit.into());
                None
            }
        }
    }

    /// The words of all its C code.
    pub fn words(&self) -> impl Iterator<Item = &'a str> {
        words_of_code(self.file, &self.lex)
    }

    /// What stands for the `yy` of `yylex`.
    pub fn prefix(&self) -> &str {
        self.lex.options.prefix.as_deref().unwrap_or("yy")
    }
}

fn words_of_code<'a>(file: File<'a>, lex: &LexFile) -> impl Iterator<Item = &'a str> {
    let mut pieces: Vec<Span> = [&lex.declarations[..], &lex.entry_code].concat();
    for rule in &lex.rules {
        pieces.extend(rule.action);
        pieces.extend(&rule.code_after);
    }
    pieces.extend(lex.functions);
    pieces.into_iter().flat_map(move |piece| c_words(file.at(piece)))
}
