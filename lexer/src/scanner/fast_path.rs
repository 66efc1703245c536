//! The scanner's fast path.
//!
//! A token of C is under four bytes long, so a scanner that branches at the end of each spends its
//! time on mispredictions. Here the restart is part of the table: where an accepting state has no
//! move, it moves as the start state would, and the move carries a *mark* that says what has
//! ended. The loop only writes down the marks. A [`Window`] makes tokens of them.
//!
//! What is left is the wait for each look-up, on which the next depends. So a window of text is cut
//! into lanes that run side by side, each but the first from a guessed state. A DFA of tokens soon
//! forgets where it began, so a wrong guess is put right by running its lane again only until the
//! states agree.

use super::window::{BLOCK, INSIDE, SKIPPED, STOP, Window, mark_of_class};
use crate::{Class, Dfa};

/// The minimal DFA, laid out for the loop, with a row of 256 moves for each state. The first row
/// stands between tokens.
///
/// A move has its mark in its low byte, and then its target's row. The table's size is fixed so
/// that a look-up needs no check; rows that are never written cost no memory.
#[derive(Debug)]
pub(super) struct FastPath(Box<[u32; CELLS]>);

const CELLS: usize = 1 << 20;
/// A stop leads to the first row, so that a lane with a wrong guess recovers.
const STOPPING_MOVE: u32 = STOP as u32;

/// A shorter text is scanned in less time than the table takes to build.
pub(super) const SHORTEST_TEXT: usize = 16 << 10;

/// The bytes of a window, which stay in the first-level cache with their marks.
const WINDOW: usize = 4096;
const LANES: usize = 8;
const LANE: usize = WINDOW / LANES;

/// The mark of each byte of a window.
pub(super) struct Marks([u8; WINDOW]);

impl Default for Marks {
    fn default() -> Self {
        Marks([STOP; WINDOW])
    }
}

impl FastPath {
    /// `None` for a DFA of more than 4,095 states.
    pub fn new(dfa: &Dfa, classes: &[Class]) -> Option<FastPath> {
        if dfa.states().len() >= CELLS >> 8 {
            return None;
        }
        let mut moves: Box<[u32; CELLS]> = vec![STOPPING_MOVE; CELLS].try_into().ok()?;
        let mark_at_end = |state| {
            let class = dfa.accepts(state)?;
            if classes[class as usize].skip { Some(SKIPPED) } else { mark_of_class(class) }
        };
        for c in (0..128u8).map(char::from) {
            let symbol = dfa.alphabet().symbol_of(c);
            let row_after = |state| Some(1 + dfa.next(state, symbol?)?.index() as u32);
            let restart = row_after(Dfa::START).or(c.is_whitespace().then_some(0));
            let mut set = |row: usize, target: u32, mark: u8| {
                moves[row << 8 | c as usize] = target << 8 | u32::from(mark);
            };
            if let Some(target) = restart {
                set(0, target, SKIPPED);
            }
            for state in dfa.states() {
                if let Some(target) = row_after(state) {
                    set(1 + state.index(), target, INSIDE);
                } else if let (Some(target), Some(mark)) = (restart, mark_at_end(state)) {
                    set(1 + state.index(), target, mark);
                }
            }
        }
        Some(FastPath(moves))
    }

    #[inline(always)]
    fn next(&self, last: u32, byte: u8) -> u32 {
        self.0[last as usize & (CELLS - 256) | byte as usize]
    }

    /// Marks a whole window, and returns the last move. `before` is the move before the first.
    #[inline(never)]
    fn mark_by_lanes(&self, before: u32, window: &[u8; WINDOW], marks: &mut [u8; WINDOW]) -> u32 {
        const GUESS: u32 = 0;
        let mut last_moves = [GUESS; LANES];
        last_moves[0] = before;
        for at in 0..LANE {
            // The lanes are written out, so that each keeps its last move in a register.
            macro_rules! step {
                ($($lane:literal)*) => {$(
                    last_moves[$lane] = self.next(last_moves[$lane], window[$lane * LANE + at]);
                    marks[$lane * LANE + at] = last_moves[$lane] as u8;
                )*};
            }
            step!(0 1 2 3 4 5 6 7);
        }
        for lane in 1..LANES {
            let (mut guessed, mut right) = (GUESS, last_moves[lane - 1]);
            for at in lane * LANE..(lane + 1) * LANE {
                guessed = self.next(guessed, window[at]);
                right = self.next(right, window[at]);
                marks[at] = right as u8;
                if guessed == right {
                    break;
                }
            }
            if guessed != right {
                last_moves[lane] = right;
            }
        }
        last_moves[LANES - 1]
    }

    /// Marks the start of `text`, up to a stop. Returns how many bytes come before that.
    fn mark_one_by_one(&self, last: &mut u32, text: &[u8], marks: &mut [u8; WINDOW]) -> usize {
        let mut count = 0;
        for (&byte, mark) in text.iter().zip(marks) {
            *last = self.next(*last, byte);
            if *last == STOPPING_MOVE {
                break;
            }
            *mark = *last as u8;
            count += 1;
        }
        count
    }

    /// Scans from `from`, and returns the start of the first token that it could not finish.
    #[inline(never)]
    pub fn run(
        &self,
        text: &[u8],
        from: usize,
        Marks(marks): &mut Marks,
        mut take: impl FnMut(&Window),
    ) -> usize {
        let (mut last, mut token_start, mut at) = (0, from, from);
        loop {
            // Lanes would waste most of their work on text that stops often, so the first window
            // goes without.
            let count = match text[at..].first_chunk() {
                Some(window) if at > from => {
                    last = self.mark_by_lanes(last, window, marks);
                    memchr::memchr(STOP, marks).unwrap_or(WINDOW)
                }
                _ => self.mark_one_by_one(&mut last, &text[at..], marks),
            };
            let padded = count.next_multiple_of(BLOCK);
            marks[count..padded].fill(INSIDE);

            let window = Window { blocks: marks[..padded].as_chunks().0, start: at, token_start };
            take(&window);
            token_start = window.last_token_start();
            if count < WINDOW {
                return token_start;
            }
            at += WINDOW;
        }
    }
}
