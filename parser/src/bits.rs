//! Sets of terminals as bits: terminal number n is bit n % 64 of word n / 64.

use crate::{Grammar, Symbol};

/// Rows of bits, all of one width.
#[derive(Clone, Debug, Default)]
pub(crate) struct BitRows {
    words: Vec<u64>,
    width: usize,
}

impl BitRows {
    pub fn new(rows: usize, bits: usize) -> BitRows {
        let width = bits.div_ceil(64).max(1);
        BitRows { words: vec![0; rows * width], width }
    }

    /// As [`new`](Self::new), where every row will be read and then written. The system would
    /// supply each page of zeros twice for that, so the zeros are written here.
    pub fn all_in_use(rows: usize, bits: usize) -> BitRows {
        let mut all = BitRows::new(0, bits);
        all.words.resize(rows * all.width, 0);
        all
    }

    /// The number of words in a row.
    pub fn width(&self) -> usize {
        self.width
    }

    #[inline]
    pub fn row(&self, row: usize) -> &[u64] {
        &self.words[row * self.width..][..self.width]
    }

    #[inline]
    pub fn row_mut(&mut self, row: usize) -> &mut [u64] {
        &mut self.words[row * self.width..][..self.width]
    }

    /// Adds row `from` to row `to`.
    #[inline]
    pub fn merge(&mut self, to: usize, from: usize) {
        let ranges = [to, from].map(|row| row * self.width..(row + 1) * self.width);
        if let Ok([to, from]) = self.words.get_disjoint_mut(ranges) {
            unite(to, from);
        }
    }

    /// Adds each row of `other` to the row with the same number.
    pub fn merge_all(&mut self, other: &BitRows) {
        unite(&mut self.words, &other.words);
    }
}

/// The set of these terminals, with room for all of the grammar's.
pub(crate) fn set_of(grammar: &Grammar, terminals: impl IntoIterator<Item = Symbol>) -> Vec<u64> {
    let mut set = vec![0; grammar.lookaheads().len().div_ceil(64)];
    for terminal in terminals {
        insert(&mut set, terminal);
    }
    set
}

pub(crate) fn is_empty(set: &[u64]) -> bool {
    set.iter().all(|&word| word == 0)
}

/// Adds all of `other` to `set`.
#[inline(always)]
pub(crate) fn unite(set: &mut [u64], other: &[u64]) {
    let length = set.len().min(other.len());
    let (set, other) = (&mut set[..length], &other[..length]);
    // The processor takes four words at once, if they are given to it so.
    let ((fours, rest), (other_fours, other_rest)) = (set.as_chunks_mut(), other.as_chunks());
    for (place, &[a, b, c, d]) in other_fours.iter().enumerate() {
        let [w, x, y, z] = fours[place];
        fours[place] = [w | a, x | b, y | c, z | d];
    }
    for (place, more) in other_rest.iter().enumerate() {
        rest[place] |= more;
    }
}

#[inline]
pub(crate) fn insert(set: &mut [u64], symbol: Symbol) {
    set[symbol.index() / 64] |= 1 << (symbol.0 % 64);
}

#[inline]
pub(crate) fn contains(set: &[u64], symbol: Symbol) -> bool {
    set[symbol.index() / 64] >> (symbol.0 % 64) & 1 == 1
}

pub(crate) fn members(set: &[u64]) -> impl Iterator<Item = Symbol> + Clone {
    set.iter().zip((0..).step_by(64)).flat_map(|(&word, base)| {
        let nonzero = |word: u64| (word != 0).then_some(word);
        std::iter::successors(nonzero(word), move |word| nonzero(word & (word - 1)))
            .map(move |word| Symbol(base + word.trailing_zeros()))
    })
}

pub(crate) fn remove(set: &mut [u64], symbol: Symbol) {
    set[symbol.index() / 64] &= !(1 << (symbol.0 % 64));
}
