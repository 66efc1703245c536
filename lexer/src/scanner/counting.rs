//! Counting tokens, on two threads if the text is long.
//!
//! The second thread guesses a start in the middle, as [`stretches`](super::stretches) explains. If
//! the guess was wrong, the first thread does the rest itself.

use super::stretches::likely_token_start;
use super::{Lexeme, Scanned, Scanner, Sink, WholeDfa, Window};
use complab_source::internal::threads::side_by_side;

/// A shorter text does not repay a thread.
const SHORTEST_SHARED: usize = 1 << 20;
/// The second thread keeps this many tokens for `other`. If it meets more, its work is not used.
const MOST_KEPT: usize = 10_000;

impl Scanner {
    /// Counts the tokens of each class in `counts`. A token whose class has no place there goes to
    /// `other`.
    pub fn count(&mut self, text: &str, counts: &mut [u64], other: &mut dyn FnMut(Lexeme)) {
        let Some(whole) = self.whole_dfa(text.len()) else {
            let mut counter = Counter { counts, other };
            return self.scan(text, |lexeme| counter.take(lexeme));
        };
        let mut at = 0;
        if text.len() >= SHORTEST_SHARED
            && let Some(middle) = likely_token_start(text, text.len() / 2)
        {
            let (mut later_counts, mut later_others) = (vec![0; counts.len()], Vec::new());
            let mut keep = |lexeme| {
                if later_others.len() < MOST_KEPT {
                    later_others.push(lexeme);
                }
            };
            (at, _) = side_by_side(
                true,
                || whole.count(text, 0, middle, counts, other).end,
                || whole.count(text, middle, text.len(), &mut later_counts, &mut keep),
            );
            if at == middle && later_others.len() < MOST_KEPT {
                for (count, more) in counts.iter_mut().zip(later_counts) {
                    *count += more;
                }
                for lexeme in later_others {
                    other(lexeme);
                }
                return;
            }
        }
        whole.count(text, at, text.len(), counts, other);
    }
}

impl WholeDfa<'_> {
    pub(super) fn count(
        &self,
        text: &str,
        from: usize,
        until: usize,
        counts: &mut [u64],
        other: &mut dyn FnMut(Lexeme),
    ) -> Scanned {
        // Two threads that write near one another slow each other down, so each counts in the
        // middle of a larger vector.
        const MARGIN: usize = 16;
        let mut padded = vec![0; counts.len() + 2 * MARGIN];
        let own = &mut padded[MARGIN..][..counts.len()];
        let scanned = self.scan(text, from, until, Counter { counts: own, other });
        for (count, more) in counts.iter_mut().zip(own) {
            *count += *more;
        }
        scanned
    }
}

struct Counter<'a> {
    counts: &'a mut [u64],
    other: &'a mut dyn FnMut(Lexeme),
}

impl Sink for Counter<'_> {
    #[inline(always)]
    fn take(&mut self, lexeme: Lexeme) {
        match self.counts.get_mut(lexeme.class as usize) {
            Some(count) => *count += 1,
            None => (self.other)(lexeme),
        }
    }

    fn take_all(&mut self, window: &Window) {
        if !window.count(self.counts) {
            window.each_token(&mut |lexeme| self.take(lexeme));
        }
    }
}
