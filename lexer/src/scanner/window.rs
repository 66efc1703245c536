//! Makes tokens of the marks that the [fast path](super::fast_path) has written down.
//!
//! Each byte has a mark, which says what has ended just before it:
//!
//! ```text
//!   text:    i  f  ␣  x  1  =
//!   marks:   ·  ·  K  s  ·  I        K keyword, I identifier, s skipped, · nothing
//! ```

use super::Lexeme;
use complab_source::Span;

/// The token in progress needs the plain loop. It has to back up, has a stray character, or is not
/// ASCII.
pub(super) const STOP: u8 = 0;
/// Nothing has ended.
pub(super) const INSIDE: u8 = 1;
/// White space has ended, or a token that is not handed over.
pub(super) const SKIPPED: u8 = 1 << 6;
/// A token has ended. The other seven bits are its class.
const KEPT: u8 = 1 << 7;

/// So many marks become one mask, with a bit for each.
pub(super) const BLOCK: usize = 64;
/// With more classes, it is quicker to count token by token.
const MOST_COUNTED_CLASSES: usize = 32;

/// `None` for a class that does not fit a mark. Its tokens are left to the plain loop.
pub(super) fn mark_of_class(class: u32) -> Option<u8> {
    if class < KEPT.into() { Some(KEPT | class as u8) } else { None }
}

/// The marks of a piece of the text. None of them is a stop.
pub(super) struct Window<'a> {
    pub blocks: &'a [[u8; BLOCK]],
    /// Where the piece starts in the text.
    pub start: usize,
    /// Where the token starts that is in progress there.
    pub token_start: usize,
}

impl Window<'_> {
    /// Where the token starts that is in progress at the end.
    pub fn last_token_start(&self) -> usize {
        let last_end = self.blocks.as_flattened().iter().rposition(|&mark| mark != INSIDE);
        last_end.map_or(self.token_start, |place| self.start + place)
    }

    /// Hands on each token that ends here.
    #[inline(always)]
    pub fn each_token(&self, take: &mut impl FnMut(Lexeme)) {
        let (mut block_start, mut token_start) = (self.start as u32, self.token_start as u32);
        for marks in self.blocks {
            let mut kept = mask(marks, KEPT);
            let ended = kept | mask(marks, SKIPPED);
            let last_of =
                |ends: u64| ends.checked_ilog2().map_or(token_start, |bit| block_start + bit);
            while kept != 0 {
                let (bit, below) = (kept.trailing_zeros(), !kept & (kept - 1));
                let class = u32::from(marks[bit as usize] & !KEPT);
                let span = Span { start: last_of(ended & below), end: block_start + bit };
                take(Lexeme { class, span });
                kept &= kept - 1;
            }
            token_start = last_of(ended);
            block_start += BLOCK as u32;
        }
    }

    /// Adds the tokens that end here to the counts of their classes, without finding their places.
    /// Returns `false`, and adds nothing, if some class has no count or if this way is not quick.
    #[inline(never)]
    pub fn count(&self, counts: &mut [u64]) -> bool {
        if counts.len() > MOST_COUNTED_CLASSES.min(self.blocks.len()) {
            return false;
        }
        let marks = self.blocks.as_flattened();
        let occurrences = |mark| memchr::memchr_iter(mark, marks).count();
        let mut found = [0; MOST_COUNTED_CLASSES];
        let mut total = occurrences(INSIDE) + occurrences(SKIPPED);
        for (class, count) in found[..counts.len()].iter_mut().enumerate() {
            if total < marks.len() {
                *count = occurrences(KEPT | class as u8);
                total += *count;
            }
        }
        if total < marks.len() {
            return false;
        }
        for (count, more) in counts.iter_mut().zip(found) {
            *count += more as u64;
        }
        true
    }
}

/// One bit for each mark that has `flag`.
#[inline(always)]
fn mask(marks: &[u8; BLOCK], flag: u8) -> u64 {
    // The product gathers the low bits of eight bytes in its top byte.
    let gathered = |&bytes: &[u8; 8]| {
        (u64::from_le_bytes(bytes) >> flag.trailing_zeros() & 0x0101_0101_0101_0101)
            .wrapping_mul(0x0102_0408_1020_4080)
            >> 56
    };
    marks.as_chunks().0.iter().rev().fold(0, |mask, bytes| mask << 8 | gathered(bytes))
}
