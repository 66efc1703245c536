//! Where the lexeme of a rule `r/s` ends (Dragon book, section 3.8.4).
//!
//! If neither `r` nor `s` has a fixed length, the DFA of `r` runs over the match. The context is
//! then scanned again for the next lexeme, so these runs too must remember where they have been.

use super::conditions::{ActiveDfa, LexAutomata};
use super::longest_match::{LongestMatch, Position};
use crate::lex_file::Context;
use rustc_hash::FxHashMap;
use std::sync::Arc;

#[derive(Default)]
pub(super) struct LexemeFinder {
    /// By the rule, and the end of its match.
    matchers: FxHashMap<(usize, Position), LongestMatch<ActiveDfa>>,
}

impl LexemeFinder {
    /// How much of the text that a rule has matched at `start` is the lexeme.
    pub fn length(
        &mut self,
        automata: &Arc<LexAutomata>,
        rule: usize,
        matched: &[u8],
        start: Position,
    ) -> usize {
        match automata.contexts[rule] {
            None => matched.len(),
            Some(Context::AfterLength(length)) => length.min(matched.len()),
            Some(Context::OfLength(length)) => matched.len().saturating_sub(length),
            Some(Context::AfterLongest(_)) => {
                self.matchers.retain(|&(_, end), _| end > start);
                let key = (rule, start + matched.len() as Position);
                let matcher = self.matchers.entry(key).or_insert_with(|| {
                    let number = automata.lexeme_dfas[&rule];
                    LongestMatch::new(ActiveDfa { automata: automata.clone(), number })
                });
                let mut scan = matcher.begin(start);
                matcher.advance(&mut scan, matched.iter().map(|&byte| byte.into()));
                let end = scan.longest.map_or(start, |(_, end)| end);
                matcher.finish(&scan, end);
                (end - start) as usize
            }
        }
    }

    /// Says that the text before `position` may not be what it was.
    pub fn forget_before(&mut self, position: Position) {
        for matcher in self.matchers.values_mut() {
            matcher.forget_before(position);
        }
    }
}
