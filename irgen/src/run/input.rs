//! A running program's standard input.

use std::io::{self, BufRead};

/// The longest word or number that is read at once.
const LONGEST: usize = 1 << 16;

pub(super) struct Input<'a>(&'a mut dyn BufRead);

impl<'a> Input<'a> {
    pub fn new(source: &'a mut dyn BufRead) -> Self {
        Input(source)
    }

    pub fn peek(&mut self) -> io::Result<Option<u8>> {
        Ok(self.0.fill_buf()?.first().copied())
    }

    /// Reads up to `most` bytes, for as long as `wanted` accepts each after those before it.
    pub fn take(&mut self, most: usize, wanted: impl Fn(&[u8], u8) -> bool) -> io::Result<Vec<u8>> {
        let mut taken = Vec::new();
        while taken.len() < most.min(LONGEST)
            && let Some(byte) = self.peek()?.filter(|&byte| wanted(&taken, byte))
        {
            taken.push(byte);
            self.0.consume(1);
        }
        Ok(taken)
    }

    pub fn skip_space(&mut self) -> io::Result<()> {
        self.take(usize::MAX, |_, byte| byte.is_ascii_whitespace()).map(drop)
    }

    pub fn word(&mut self, most: usize) -> io::Result<Vec<u8>> {
        self.skip_space()?;
        self.take(most, |_, byte| !byte.is_ascii_whitespace())
    }

    pub fn integer(&mut self, radix: u32, most: usize) -> io::Result<Option<i64>> {
        self.skip_space()?;
        let digits = self.take(most, |before, byte| {
            char::from(byte).is_digit(radix) || before.is_empty() && b"+-".contains(&byte)
        })?;
        Ok(i64::from_str_radix(&String::from_utf8_lossy(&digits), radix).ok())
    }

    pub fn floating(&mut self, most: usize) -> io::Result<Option<f64>> {
        self.skip_space()?;
        let digits = self.take(most, |before, byte| match byte {
            b'+' | b'-' => matches!(before, [] | [.., b'e' | b'E']),
            b'.' => !before.iter().any(|byte| b".eE".contains(byte)),
            b'e' | b'E' => !before.is_empty() && !before.iter().any(|byte| b"eE".contains(byte)),
            _ => byte.is_ascii_digit(),
        })?;
        Ok(String::from_utf8_lossy(&digits).parse().ok())
    }
}
