//! The classes of a spec that is a lex file.

use super::{Class, Rule, Spec};
use crate::lex_file::LexFile;
use crate::regex::{Forest, Node};
use crate::{Lexeme, Syntax};
use complab_source::Diagnostics;
use rustc_hash::FxHashMap;

/// What a spec keeps of a lex file.
#[derive(Debug)]
pub(super) struct LexRules {
    file: LexFile,
    /// By rule: its class, and what its action would do.
    effects: Vec<(u32, super::effects::Effect)>,
    /// The class of `'+'` and each other character that `return yytext[0];` can give.
    class_of_byte: FxHashMap<u8, u32>,
}

impl Spec {
    pub(super) fn read_lex_file(text: &str, diagnostics: &mut Diagnostics) -> Option<Spec> {
        let file = LexFile::read(text, diagnostics)?;
        let mut classes = Vec::new();
        let mut numbers = FxHashMap::default();
        let mut class_named = |name: &str, skip: bool| {
            *numbers.entry((name.to_string(), skip)).or_insert_with(|| {
                classes.push(Class { name: name.into(), skip });
                classes.len() as u32 - 1
            })
        };
        // The patterns stay in the lex file, so these rules are only for showing.
        let mut forest = Forest::default();
        let root = forest.add(Node::EmptyLanguage);
        let (mut rules, mut effects) = (Vec::new(), Vec::new());
        for (rule, effect) in file.rules.iter().zip(super::effects::of_rules(&file, text)) {
            let (class, span) = (class_named(&effect.class, effect.is_skipped), rule.span);
            let pattern = text[span.range()].into();
            rules.push(Rule { class, root, lazy: Vec::new(), pattern, span });
            effects.push((class, effect));
        }
        let mut class_of_byte = FxHashMap::default();
        if effects.iter().any(|(_, effect)| effect.returns_first_character) {
            for byte in (b' '..=b'~').chain(*b"\t\n") {
                class_of_byte.insert(byte, class_named(&format!("{:?}", char::from(byte)), false));
            }
        }
        let lex = Some(LexRules { file, effects, class_of_byte }.into());
        Some(Spec { classes, rules, otherwise: None, syntax: Syntax::Standard, forest, lex })
    }

    /// Whether the spec is a lex file, whose patterns are in flex's syntax.
    pub fn is_lex_file(&self) -> bool {
        self.lex.is_some()
    }

    pub(crate) fn lex_file(&self) -> Option<&LexFile> {
        self.lex.as_ref().map(|lex| &lex.file)
    }

    /// The class of a lexeme that a rule of the lex file has matched.
    pub(crate) fn class_of_lex_rule(&self, rule: usize, lexeme: &[u8]) -> u32 {
        let Some(lex) = &self.lex else { return Lexeme::STRAY };
        match (lex.effects.get(rule), lexeme.first()) {
            (Some((class, effect)), Some(first)) if effect.returns_first_character => {
                *lex.class_of_byte.get(first).unwrap_or(class)
            }
            (Some(&(class, _)), _) => class,
            (None, _) => Lexeme::STRAY,
        }
    }

    /// The start condition that a rule of the lex file begins.
    pub(crate) fn condition_after(&self, rule: usize) -> Option<usize> {
        self.lex.as_ref()?.effects.get(rule)?.1.next_condition
    }
}
