//! The scanner's fast path.
//!
//! A token of C is under four bytes long, so a scanner that branches at the end of each spends its
//! time on mispredictions. Here the restart is part of the table: where an accepting state has no
//! move, it moves as the start state would, and the move carries a flag. The flags of 64 bytes
//! become a mask, whose bits are the ends of tokens.
//!
//! What is left is the wait for each look-up, on which the next depends. So a window of text is cut
//! into lanes that run side by side, each but the first from a guessed state. A DFA of tokens soon
//! forgets where it began, so a wrong guess is put right by running its lane again only until the
//! states agree.

use super::Lexeme;
use crate::{Class, Dfa};
use complab_source::Span;

/// The minimal DFA, laid out for the loop, with a row of 256 moves for each state. The first row
/// stands between tokens.
///
/// A move has flags in its low byte, then its target's row, then the class of the token that it
/// ends. The table's size is fixed so that a look-up needs no check; rows that are never written
/// cost no memory.
#[derive(Debug)]
pub(super) struct FastPath(Box<[u32; CELLS]>);

/// A token, or white space, ended before this byte.
const ENDED: u32 = 1;
/// What ended is a token to hand over.
const KEPT: u32 = 2;
/// A move without this is a stop: the token in progress has to back up, has a stray character, or
/// is not ASCII. A stop leads to the first row, so that a lane with a wrong guess recovers.
const GOES_ON: u32 = 4;
const CLASS_SHIFT: u32 = 20;
const CELLS: usize = 1 << CLASS_SHIFT;

/// A shorter text is scanned in less time than the table takes to build.
pub(super) const SHORTEST_TEXT: usize = 16 << 10;

/// The bytes of a window, whose moves stay in the first-level cache.
const WINDOW: usize = 2048;
const LANES: usize = 8;
const LANE: usize = WINDOW / LANES;

/// What is written down for a window of the text.
pub(super) struct Buffers {
    /// The move that each byte made, and its flags alone.
    moves: [u32; WINDOW],
    flags: [u8; WINDOW],
}

impl Default for Buffers {
    fn default() -> Self {
        Buffers { moves: [0; WINDOW], flags: [0; WINDOW] }
    }
}

/// One bit for each byte that has `flag`.
#[inline(always)]
fn mask(flags: &[u8; 64], flag: u32) -> u64 {
    // The product gathers the low bits of eight bytes in its top byte.
    let gathered = |&bytes: &[u8; 8]| {
        (u64::from_le_bytes(bytes) >> flag.trailing_zeros() & 0x0101_0101_0101_0101)
            .wrapping_mul(0x0102_0408_1020_4080)
            >> 56
    };
    flags.as_chunks().0.iter().rev().fold(0, |mask, bytes| mask << 8 | gathered(bytes))
}

impl FastPath {
    /// `None` for a DFA of more than 4,095 states or classes.
    pub fn new(dfa: &Dfa, classes: &[Class]) -> Option<FastPath> {
        if dfa.states().len() >= CELLS >> 8 || classes.len() > (u32::MAX >> CLASS_SHIFT) as usize {
            return None;
        }
        let mut moves: Box<[u32; CELLS]> = vec![0; CELLS].try_into().ok()?;
        for c in (0..128u8).map(char::from) {
            let symbol = dfa.alphabet().symbol_of(c);
            let read = |state| Some((1 + dfa.next(state, symbol?)?.index() as u32) << 8 | GOES_ON);
            let restart =
                read(Dfa::START).or(c.is_whitespace().then_some(GOES_ON)).map(|made| made | ENDED);
            moves[c as usize] = restart.unwrap_or(0);
            for state in dfa.states() {
                let ending = |class: u32| {
                    if classes[class as usize].skip { 0 } else { class << CLASS_SHIFT | KEPT }
                };
                let made = read(state).or_else(|| Some(restart? | ending(dfa.accepts(state)?)));
                moves[(1 + state.index()) << 8 | c as usize] = made.unwrap_or(0);
            }
        }
        Some(FastPath(moves))
    }

    #[inline(always)]
    fn next(&self, last: u32, byte: u8) -> u32 {
        self.0[last as usize & (CELLS - 256) | byte as usize]
    }

    /// Writes down the move of each byte of a whole window.
    fn run_lanes(&self, before: u32, window: &[u8; WINDOW], moves: &mut [u32; WINDOW]) {
        let mut current = [0; LANES];
        current[0] = before;
        for at in 0..LANE {
            for (lane, last) in current.iter_mut().enumerate() {
                *last = self.next(*last, window[lane * LANE + at]);
                moves[lane * LANE + at] = *last;
            }
        }
        for lane in 1..LANES {
            for at in lane * LANE..(lane + 1) * LANE {
                let made = self.next(moves[at - 1], window[at]);
                if std::mem::replace(&mut moves[at], made) == made {
                    break;
                }
            }
        }
    }

    /// Writes down the moves for the start of `text`, and returns how many of them come before a
    /// stop.
    #[inline(never)]
    fn fill(
        &self,
        mut last: u32,
        text: &[u8],
        with_lanes: bool,
        Buffers { moves, flags }: &mut Buffers,
    ) -> usize {
        let goes_on = |made: &u32| made & GOES_ON != 0;
        let count = if with_lanes && let Some(window) = text.first_chunk() {
            self.run_lanes(last, window, moves);
            let all = moves.iter().fold(GOES_ON, |all, made| all & made);
            if goes_on(&all) { WINDOW } else { moves.iter().copied().take_while(goes_on).count() }
        } else {
            let step = |(&byte, made): (&u8, &mut u32)| {
                last = self.next(last, byte);
                *made = last;
                last
            };
            text.iter().zip(moves.iter_mut()).map(step).take_while(goes_on).count()
        };
        for (flags, &made) in flags.iter_mut().zip(&moves[..count]) {
            *flags = made as u8;
        }
        flags[count..count.next_multiple_of(64)].fill(0);
        count
    }

    /// Scans from `from`, and returns the start of the first token that it could not finish.
    #[inline(never)]
    pub fn run(
        &self,
        text: &[u8],
        from: usize,
        buffers: &mut Buffers,
        take: &mut impl FnMut(Lexeme),
    ) -> usize {
        let (mut before, mut token_start, mut at) = (0, from as u32, from);
        loop {
            // Lanes would waste most of their work on text that stops often, so the first window
            // goes without.
            let count = self.fill(before, &text[at..], at > from, buffers);
            let Buffers { moves, flags } = buffers;
            for (flags, first) in flags.as_chunks().0.iter().zip((0..count).step_by(64)) {
                let (ended, mut kept, base) =
                    (mask(flags, ENDED), mask(flags, KEPT), (at + first) as u32);
                let last_of =
                    |ends: u64| ends.checked_ilog2().map_or(token_start, |bit| base + bit);
                while kept != 0 {
                    let (bit, below) = (kept.trailing_zeros(), !kept & (kept - 1));
                    let class = moves[(first + bit as usize) % WINDOW] >> CLASS_SHIFT;
                    let span = Span { start: last_of(ended & below), end: base + bit };
                    take(Lexeme { class, span });
                    kept &= kept - 1;
                }
                token_start = last_of(ended);
            }

            if count < WINDOW {
                return token_start as usize;
            }
            (before, at) = (moves[WINDOW - 1], at + WINDOW);
        }
    }
}
