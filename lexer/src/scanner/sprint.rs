//! The scanner's fast path.
//!
//! A token of C is under four bytes long, so a scanner that branches at the end of each spends its time on
//! mispredictions. Here the restart is part of the table: where an accepting state has no move, it moves as the start
//! state would, and the move carries a flag. The flags of 64 bytes become a mask, whose bits are the ends of tokens.
//!
//! What is left is the wait for each look-up, on which the next depends. So a window of text is cut into lanes that run
//! side by side, each but the first from a guessed state. A DFA of tokens soon forgets where it began, so a wrong guess
//! is put right by running its lane again only until the states agree.

use super::{BATCH, Lexeme};
use crate::{Class, Dfa};
use complab_source::Span;

/// The minimal DFA, laid out for the loop. A move is the offset of its target's row, above three flags.
#[derive(Debug)]
pub(super) struct Sprint {
    column_of_byte: [u8; 256],
    /// Each row ends with its state's class. The first row stands between tokens.
    rows: Vec<u32>,
    class_column: usize,
}

/// A token, or white space, ended before this byte.
const ENDED: u32 = 1;
/// What ended is a token to hand over.
const KEPT: u32 = 2;
/// The token in progress needs care: it has to back up, has a stray character, or is not ASCII.
const STOP: u32 = 4;
const FLAG_BITS: u32 = 3;

const LANES: usize = 4;
const LANE: usize = BATCH / LANES;

/// What is written down for a window of the text.
pub(super) struct Buffers {
    /// The move that each byte made, and its flags alone.
    moves: [u32; BATCH],
    flags: [u8; BATCH],
    lexemes: [Lexeme; BATCH],
}

impl Default for Buffers {
    fn default() -> Self {
        Buffers { moves: [0; BATCH], flags: [0; BATCH], lexemes: [Lexeme::default(); BATCH] }
    }
}

/// One bit for each byte that has `flag`.
#[inline(always)]
fn mask(flags: &[u8; 64], flag: u32) -> u64 {
    // The product gathers the low bits of eight bytes in its top byte.
    let gathered = |&bytes: &[u8; 8]| {
        (u64::from_le_bytes(bytes) >> flag.trailing_zeros() & 0x0101_0101_0101_0101).wrapping_mul(0x0102_0408_1020_4080)
            >> 56
    };
    flags.as_chunks().0.iter().rev().fold(0, |mask, bytes| mask << 8 | gathered(bytes))
}

impl Sprint {
    pub fn new(dfa: &Dfa, classes: &[Class]) -> Sprint {
        // Column 0 is for bytes beyond ASCII. Each other column has a character that stands for it.
        let mut column_of_byte = [0; 256];
        let mut columns: Vec<char> = Vec::new();
        for c in (0..128u8).map(char::from) {
            let kind = |c: char| (dfa.alphabet().symbol_of(c), c.is_whitespace());
            let known = columns.iter().position(|&other| kind(other) == kind(c));
            column_of_byte[c as usize] = 1 + known.unwrap_or_else(|| {
                columns.push(c);
                columns.len() - 1
            }) as u8;
        }
        let width = columns.len() + 2;

        if (1 + dfa.states().len()) * width > (u32::MAX >> FLAG_BITS) as usize {
            return Sprint { column_of_byte: [0; 256], rows: vec![STOP], class_column: 0 };
        }

        let read = |state, c| dfa.read(state, c).map(|target| (((1 + target.index()) * width) as u32) << FLAG_BITS);
        // A stop leads to the first row too, so that a lane with a wrong guess recovers.
        let restart =
            |c: char| read(Dfa::START, c).or(c.is_whitespace().then_some(0)).map_or(STOP, |target| target | ENDED);
        let mut rows: Vec<u32> = [STOP].into_iter().chain(columns.iter().map(|&c| restart(c))).chain([0]).collect();
        for state in dfa.states() {
            let ending =
                |c| dfa.accepts(state).map(|class| restart(c) | if classes[class as usize].skip { 0 } else { KEPT });
            rows.push(STOP);
            rows.extend(columns.iter().map(|&c| read(state, c).or_else(|| ending(c)).unwrap_or(STOP)));
            rows.push(dfa.accepts(state).unwrap_or(Lexeme::STRAY));
        }
        Sprint { column_of_byte, rows, class_column: width - 1 }
    }

    #[inline(always)]
    fn next(&self, last: u32, byte: u8) -> u32 {
        self.rows[(last >> FLAG_BITS) as usize + self.column_of_byte[byte as usize] as usize]
    }

    /// Writes down the move of each byte of a whole window.
    fn run_lanes(&self, before: u32, window: &[u8; BATCH], moves: &mut [u32; BATCH]) {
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

    /// Writes down the moves for the start of `text`, and returns how many of them come before a stop.
    #[inline(never)]
    fn fill(&self, mut last: u32, text: &[u8], with_lanes: bool, Buffers { moves, flags, .. }: &mut Buffers) -> usize {
        let goes_on = |made: &u32| made & STOP == 0;
        let count = if let Some(window) = text.first_chunk().filter(|_| with_lanes) {
            self.run_lanes(last, window, moves);
            let all = moves.iter().fold(0, |all, made| all | made);
            if goes_on(&all) { BATCH } else { moves.iter().copied().take_while(goes_on).count() }
        } else {
            let step = |(&byte, made): (&u8, &mut u32)| {
                last = self.next(last, byte);
                *made = last;
                last
            };
            text.iter().zip(moves.iter_mut()).map(step).take_while(goes_on).count()
        };
        flags.iter_mut().zip(&moves[..count]).for_each(|(flags, &made)| *flags = made as u8);
        flags[count..count.next_multiple_of(64)].fill(0);
        count
    }

    /// Scans from `from`, and returns the start of the first token that it could not finish.
    #[inline(never)]
    pub fn run(&self, text: &[u8], from: usize, buffers: &mut Buffers, take: &mut impl FnMut(&[Lexeme])) -> usize {
        let (mut before, mut token_start, mut at) = (0, from as u32, from);
        loop {
            // Lanes would waste most of their work on text that stops often, so the first window goes without.
            let count = self.fill(before, &text[at..], at > from, buffers);
            let Buffers { moves, flags, lexemes } = buffers;
            // The move before the window takes the place that index -1 wraps round to.
            before = std::mem::replace(&mut moves[BATCH - 1], before);
            let mut found = 0;
            for (flags, first) in flags.as_chunks().0.iter().zip((0..count).step_by(64)) {
                let (ended, mut kept, base) = (mask(flags, ENDED), mask(flags, KEPT), (at + first) as u32);
                let last_of = |ends: u64| ends.checked_ilog2().map_or(token_start, |bit| base + bit);
                while kept != 0 {
                    let (bit, below) = (kept.trailing_zeros(), !kept & (kept - 1));
                    let row = moves[(first + bit as usize).wrapping_sub(1) % BATCH] >> FLAG_BITS;
                    let span = Span { start: last_of(ended & below), end: base + bit };
                    lexemes[found % BATCH] = Lexeme { class: self.rows[row as usize + self.class_column], span };
                    (found, kept) = (found + 1, kept & (kept - 1));
                }
                token_start = last_of(ended);
            }
            take(&lexemes[..found]);
            if count < BATCH {
                return token_start as usize;
            }
            at += BATCH;
        }
    }
}
