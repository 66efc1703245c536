//! Counting the tokens of a long file that is read piece by piece, like the buffers of section 3.2.
//!
//! To get memory for all of a file takes the system as long as the scan takes. So each of two
//! threads reads its half into one small buffer, again and again:
//!
//! ```text
//!   │ tokens that start here are counted │ margin │      The margin is kept for the next piece.
//! ```
//!
//! This way knows no line numbers, so it gives up at anything that needs a message.

use super::{Scanner, WholeDfa};
use complab_source::internal::threads::side_by_side;
use std::io::{self, Read};

const PIECE: usize = 512 << 10;
/// A token may reach so far into the rest of its piece.
const MARGIN: usize = 16 << 10;

/// Gives a reader that starts at an offset of the file.
type Open<'a> = &'a (dyn Fn(u64) -> io::Result<Box<dyn Read>> + Sync);

impl Scanner {
    /// As [`count`](Self::count), for a file of about `length` bytes, and its first `class_count`
    /// classes. `None` if it gives up.
    #[doc(hidden)]
    pub fn count_in_pieces(&self, open: Open, length: u64, class_count: usize) -> Option<Vec<u64>> {
        let whole = self.whole_dfa(PIECE)?;
        let middle = likely_token_start(open, length / 2)?;
        let (front, back) = side_by_side(
            true,
            || whole.count_pieces(open(0).ok()?, middle, class_count),
            || whole.count_pieces(open(middle).ok()?, u64::MAX, class_count),
        );
        let (mut counts, end) = front?;
        // If no token starts in the middle, the second thread has worked in vain.
        let rest = || whole.count_pieces(open(end).ok()?, u64::MAX, class_count);
        let (later_counts, _) = if end == middle { back? } else { rest()? };
        for (count, more) in counts.iter_mut().zip(later_counts) {
            *count += more;
        }
        Some(counts)
    }
}

/// The first byte that is no white space, on a line after the offset `near`.
fn likely_token_start(open: Open, near: u64) -> Option<u64> {
    let mut bytes = Vec::new();
    open(near).ok()?.take(MARGIN as u64).read_to_end(&mut bytes).ok()?;
    let rest = bytes[memchr::memchr(b'\n', &bytes)?..].trim_ascii_start();
    Some(near + (bytes.len() - rest.len()) as u64)
}

impl WholeDfa<'_> {
    /// Counts the tokens that start in the first `length` bytes, and says where the last one ends.
    fn count_pieces(
        &self,
        mut reader: Box<dyn Read>,
        length: u64,
        class_count: usize,
    ) -> Option<(Vec<u64>, u64)> {
        let (mut counts, mut done) = (vec![0; class_count], 0);
        let (mut buffer, mut filled) = (vec![0; PIECE], 0);
        while done < length {
            filled += fill(&mut reader, &mut buffer[filled..]).ok()?;
            let is_last = filled < PIECE;
            let text = as_text(&buffer[..filled], is_last)?;
            let until = if is_last { filled } else { PIECE - MARGIN };
            let until = (length - done).min(until as u64) as usize;

            let mut has_error = false;
            let scanned = self.count(text, 0, until, &mut counts, &mut |_| has_error = true);
            // A scan that comes near the end of the piece might have gone on in the next.
            if has_error || !is_last && scanned.reach > PIECE - MARGIN / 16 {
                return None;
            }
            done += scanned.end as u64;
            if is_last {
                break;
            }
            buffer.copy_within(scanned.end.., 0);
            filled -= scanned.end;
        }
        Some((counts, done))
    }
}

/// Reads until `buffer` is full or the file ends, and says how much it has read.
fn fill(reader: &mut dyn Read, buffer: &mut [u8]) -> io::Result<usize> {
    let mut filled = 0;
    while let count @ 1.. = reader.read(&mut buffer[filled..])? {
        filled += count;
    }
    Ok(filled)
}

/// `None` if decoding would change the bytes. A piece may end in the middle of a character.
fn as_text(bytes: &[u8], is_last: bool) -> Option<&str> {
    const CTRL_Z: u8 = 0x1a;
    if memchr::memchr3(0, b'\r', CTRL_Z, bytes).is_some() {
        return None;
    }
    let end = if is_last { bytes.len() } else { bytes.iter().rposition(u8::is_ascii)? };
    let text = std::str::from_utf8(&bytes[..end]).ok()?;
    (is_last || end > PIECE - MARGIN / 32).then_some(text)
}
