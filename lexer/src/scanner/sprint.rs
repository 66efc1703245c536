//! The scanner's fast path.
//!
//! A token of C is under four bytes long, so a scanner that branches at the end of each spends its time on
//! mispredictions. Here the restart is part of the table: where an accepting state has no move, it moves as the start
//! state would, to a copy of the target that means "a token has just ended". The loop writes every position down and
//! keeps it only after such a move, without a branch.

use super::{BATCH, Lexeme};
use crate::{Class, Dfa, State};
use complab_source::Span;

/// The minimal DFA, laid out for the loop. A state is the offset of its row, and a row ends with its state's class.
#[derive(Debug)]
pub(super) struct Sprint {
    column_of_byte: [u8; 256],
    rows: Vec<u32>,
    class_column: u32,
    start: u32,
    /// The rows from here on are the copies that follow the end of a token.
    first_restart: u32,
}

/// The row that means "take this token carefully": it has to back up, has a stray character, or is not ASCII.
const STOP: u32 = 0;
/// The class of tokens that are dropped.
const SKIP: u32 = u32::MAX;

pub(super) struct Buffers {
    /// Where each token ended, and in which state.
    ends: Box<[(u32, u32); BATCH]>,
    lexemes: Box<[Lexeme; BATCH]>,
}

impl Default for Buffers {
    fn default() -> Self {
        Buffers { ends: Box::new([(0, 0); BATCH]), lexemes: Box::new([Lexeme::default(); BATCH]) }
    }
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

        // Rows: STOP, the start of the input, the DFA's states, then one restart for white space and one for each target
        // of the start state.
        let mut restarts: Vec<State> = columns.iter().filter_map(|&c| dfa.read(Dfa::START, c)).collect();
        restarts.sort_unstable();
        restarts.dedup();
        let offset = |row: usize| (row * width) as u32;
        let blank_row = 2 + dfa.states().len();
        let restart = |c: char| match dfa.read(Dfa::START, c) {
            Some(target) => offset(blank_row + 1 + restarts.partition_point(|&known| known < target)),
            None if c.is_whitespace() => offset(blank_row),
            None => STOP,
        };
        let restart_row: Vec<u32> =
            [STOP].into_iter().chain(columns.iter().map(|&c| restart(c))).chain([SKIP]).collect();
        let push_row = |rows: &mut Vec<u32>, state: State| {
            let accepts = dfa.accepts(state);
            rows.push(STOP);
            rows.extend(columns.iter().zip(&restart_row[1..]).map(|(&c, &restart)| match dfa.read(state, c) {
                Some(target) => offset(2 + target.index()),
                None if accepts.is_some() => restart,
                None => STOP,
            }));
            rows.push(accepts.filter(|&class| !classes[class as usize].skip).unwrap_or(SKIP));
        };
        let mut rows = vec![STOP; width];
        rows.extend(&restart_row);
        dfa.states().for_each(|state| push_row(&mut rows, state));
        rows.extend(&restart_row);
        restarts.iter().for_each(|&state| push_row(&mut rows, state));
        Sprint {
            column_of_byte,
            rows,
            class_column: width as u32 - 1,
            start: offset(1),
            first_restart: offset(blank_row),
        }
    }

    /// Scans from `from`, and returns the start of the first token that it could not finish.
    pub fn run(&self, text: &[u8], from: usize, buffers: &mut Buffers, take: &mut impl FnMut(&[Lexeme])) -> usize {
        let mut state = self.start;
        let mut token_start = from as u32;
        let mut at = from as u32;
        for chunk in text[from..].chunks(BATCH) {
            let mut ended = 0;
            for &byte in chunk {
                let next = self.rows[state as usize + self.column_of_byte[byte as usize] as usize];
                buffers.ends[ended % BATCH] = (at, state);
                ended += usize::from(next >= self.first_restart);
                state = next;
                at += 1;
                if state == STOP {
                    break;
                }
            }
            let mut kept = 0;
            for &(end, last_state) in &buffers.ends[..ended] {
                let class = self.rows[(last_state + self.class_column) as usize];
                buffers.lexemes[kept % BATCH] = Lexeme { class, span: Span { start: token_start, end } };
                kept += usize::from(class != SKIP);
                token_start = end;
            }
            take(&buffers.lexemes[..kept]);
            if state == STOP {
                break;
            }
        }
        token_start as usize
    }
}
