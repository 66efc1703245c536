//! Sets of bytes. Flex reads bytes, so `.` matches one byte of a letter such as `é`.

use crate::CharSet;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct ByteSet([u64; 4]);

impl ByteSet {
    pub const EMPTY: ByteSet = ByteSet([0; 4]);
    pub const ALL: ByteSet = ByteSet([u64::MAX; 4]);

    pub fn range(low: u8, high: u8) -> ByteSet {
        let mut set = ByteSet::EMPTY;
        for byte in low..=high {
            set.0[usize::from(byte / 64)] |= 1 << (byte % 64);
        }
        set
    }

    pub fn single(byte: u8) -> ByteSet {
        ByteSet::range(byte, byte)
    }

    /// The set of `[:digit:]` or the like, by its name.
    pub fn named(name: &str) -> Option<ByteSet> {
        let is_member: fn(&u8) -> bool = match name {
            "alnum" => u8::is_ascii_alphanumeric,
            "alpha" => u8::is_ascii_alphabetic,
            "blank" => |byte| b" \t".contains(byte),
            "cntrl" => u8::is_ascii_control,
            "digit" => u8::is_ascii_digit,
            "graph" => u8::is_ascii_graphic,
            "lower" => u8::is_ascii_lowercase,
            "print" => |byte| (b' '..=b'~').contains(byte),
            "punct" => u8::is_ascii_punctuation,
            "space" => |byte| b" \t\n\x0b\x0c\r".contains(byte),
            "upper" => u8::is_ascii_uppercase,
            "xdigit" => u8::is_ascii_hexdigit,
            _ => return None,
        };
        let mut set = ByteSet::EMPTY;
        for byte in (0..=127).filter(is_member) {
            set = set.union(ByteSet::single(byte));
        }
        Some(set)
    }

    fn contains(self, byte: u8) -> bool {
        self.0[usize::from(byte / 64)] >> (byte % 64) & 1 == 1
    }

    pub fn union(self, other: ByteSet) -> ByteSet {
        ByteSet(std::array::from_fn(|word| self.0[word] | other.0[word]))
    }

    pub fn without(self, other: ByteSet) -> ByteSet {
        ByteSet(std::array::from_fn(|word| self.0[word] & !other.0[word]))
    }

    pub fn with_both_cases(mut self) -> ByteSet {
        for (small, capital) in (b'a'..=b'z').zip(b'A'..=b'Z') {
            if self.contains(small) || self.contains(capital) {
                self = self.union(ByteSet::single(small)).union(ByteSet::single(capital));
            }
        }
        self
    }

    /// To the automata, a byte is the character with the same number.
    pub fn characters(self) -> CharSet {
        let mut ranges: Vec<(char, char)> = Vec::new();
        for byte in (0..=u8::MAX).filter(|&byte| self.contains(byte)) {
            match ranges.last_mut() {
                Some((_, high)) if *high as u32 + 1 == u32::from(byte) => *high = byte.into(),
                _ => ranges.push((byte.into(), byte.into())),
            }
        }
        CharSet::new(ranges)
    }
}
