//! Finds the spelling that a text already has. This is done once for every token, so it is made
//! fast.

use rustc_hash::FxHashMap;
use std::ops::Range;

/// A text of up to this many bytes fits a `u64`, and is its own key.
const SHORT: usize = 8;
/// How many short spellings are kept at hand.
const RECENT: usize = 2048;

pub(super) struct SpellingIndex {
    /// Nearly every token is a short one that was seen a moment ago. It is found here with one
    /// comparison.
    recent: Box<[(u64, u32); RECENT]>,
    short: FxHashMap<u64, u32>,
    long: FxHashMap<Box<str>, u32>,
}

impl SpellingIndex {
    pub fn new() -> Self {
        SpellingIndex {
            recent: vec![(0, 0); RECENT].try_into().expect("the length is right"),
            short: FxHashMap::default(),
            long: FxHashMap::default(),
        }
    }

    /// The spelling of `source[range]`, if it is a short one that was used lately.
    #[inline(always)]
    pub fn find_recent(&self, source: &str, range: Range<usize>) -> Option<u32> {
        if range.len() > SHORT {
            return None;
        }
        let key = short_key(&source.as_bytes()[range.start..], range.len());
        let (recent_key, spelling) = self.recent[slot_of(key)];
        if recent_key == key && key != 0 { Some(spelling) } else { None }
    }

    pub fn find(&self, text: &str) -> Option<u32> {
        if text.len() > SHORT {
            return self.long.get(text).copied();
        }
        self.short.get(&short_key(text.as_bytes(), text.len())).copied()
    }

    pub fn add(&mut self, text: &str, spelling: u32) {
        if text.len() > SHORT {
            self.long.insert(text.into(), spelling);
        } else {
            self.short.insert(short_key(text.as_bytes(), text.len()), spelling);
        }
    }

    /// Keeps a spelling at hand for [`find_recent`](Self::find_recent).
    pub fn mark_recent(&mut self, text: &str, spelling: u32) {
        if text.len() <= SHORT {
            let key = short_key(text.as_bytes(), text.len());
            self.recent[slot_of(key)] = (key, spelling);
        }
    }
}

/// The first `length` bytes as a number. Text holds no zero byte, so two texts never have the same
/// key.
#[inline]
fn short_key(bytes: &[u8], length: usize) -> u64 {
    match bytes.first_chunk() {
        // Reading eight bytes at once, and dropping those past the end, is the quick way.
        Some(&eight) => u64::from_le_bytes(eight) & (u64::MAX >> (64 - 8 * length)),
        None => bytes[..length].iter().rev().fold(0, |key, &byte| key << 8 | u64::from(byte)),
    }
}

/// Fibonacci hashing: the top bits of a product with 2⁶⁴ divided by the golden ratio.
#[inline]
fn slot_of(key: u64) -> usize {
    (key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - RECENT.ilog2())) as usize
}
