//! Scanning a whole text by the patterns of a lex file.

use super::{LexAutomata, LexBuffer, Lexeme, Pulled};
use crate::{Dfa, Spec};
use complab_source::Span;
use std::sync::Arc;

/// Hands each token of `text` to `take`, skipped or not.
pub(super) fn scan(
    spec: &Spec,
    automata: &Arc<LexAutomata>,
    text: &str,
    take: &mut dyn FnMut(Lexeme),
) {
    let mut bytes = text.as_bytes().to_vec();
    bytes.resize(LexBuffer::size_for(text.len()), 0);
    let mut buffer = LexBuffer::of_string(automata.clone(), &bytes);
    let mut condition = 0;
    let mut empty_matches = 0;
    while let Pulled::Found(rule) = buffer.next_match(&mut bytes, condition) {
        let std::ops::Range { start, mut end } = buffer.text();
        let mut class = spec.class_of_lex_rule(rule, &bytes[start..end]);
        condition = spec.condition_after(rule).unwrap_or(condition);

        // An empty lexeme can change the start condition. After that, it would come for ever.
        empty_matches = if start == end { empty_matches + 1 } else { 0 };
        if empty_matches > automata.condition_count() {
            (class, end, empty_matches) = (Lexeme::STRAY, end + 1, 0);
        }
        // Lex reads bytes, but a token has whole characters.
        while !text.is_char_boundary(end) {
            end += 1;
        }
        while buffer.text().end < end {
            buffer.input(&mut bytes);
        }
        let is_space = class == Lexeme::STRAY && text[start..end].trim().is_empty();
        if start < end && !is_space {
            take(Lexeme { class, span: Span::new(start, end) });
        }
    }
}

/// The DFA of the patterns, whose states accept classes, if one DFA does all the work.
pub(super) fn only_dfa(spec: &Spec, automata: &LexAutomata) -> Option<Dfa> {
    if !automata.is_one_dfa() {
        return None;
    }
    let mut dfa = automata.dfas[0].clone();
    for accepted in &mut dfa.accepts {
        let rule = accepted.map(|list| automata.rules(list)[0] as usize);
        let class = rule.map(|rule| spec.class_of_lex_rule(rule, &[]));
        *accepted = class.filter(|&class| class != Lexeme::STRAY);
    }
    Some(crate::minimise(&dfa).dfa)
}
