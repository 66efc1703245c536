//! Memory under `--keep-going`.
//!
//! A real program that writes a little outside an array finds the value there later, and so does
//! one that reads a block after `free`. Here such bytes go to the block's *spill*, so they never
//! reach another block. A byte that nothing has written is 0.
//!
//! ```text
//!        ◄── before │ the block's own bytes │ after ──►
//! ```

use super::{Memory, NUMBER_MASK, Origin, id_of, offset_of};
use crate::indices::plain_offset;
use crate::stop::{BadAccess, Stop};
use std::borrow::Cow;

/// Further from its block than this, a real program would most likely crash.
const REACH: i64 = 64 << 10;
/// So many bytes of a block outlive it.
const REMAINS: usize = 1 << 10;

#[derive(Default)]
pub(super) struct Spill {
    /// The nearest byte is first in both.
    before: Vec<u8>,
    after: Vec<u8>,
    /// What it has taken of the limit on memory.
    cost: usize,
}

impl Memory {
    /// Gives the error back, unless the program is to go on after it.
    #[cold]
    pub fn forgive(&self, stop: Stop) -> Result<(), Stop> {
        if !self.is_lenient || !self.can_go_on_after(&stop) {
            return Err(stop);
        }
        self.forgiven.set(self.forgiven.take().or(Some(stop)));
        Ok(())
    }

    /// Whether a real program would most likely go on after this error.
    pub fn can_go_on_after(&self, stop: &Stop) -> bool {
        match *stop {
            Stop::Access(access) => self.is_within_reach(access),
            Stop::BadIndex(offset, start) => {
                let address = start.wrapping_add(plain_offset(offset) as u64);
                id_of(address) == id_of(start)
                    && self.is_within_reach(BadAccess { address, length: 0, is_write: false })
            }
            Stop::NotAFile(address) => {
                self.block(address).is_some_and(|block| matches!(block.origin, Origin::Stream(_)))
            }
            Stop::UnsetName
            | Stop::UnsetByte(_)
            | Stop::Misaligned(..)
            | Stop::Unterminated(_)
            | Stop::NullText
            | Stop::NoResult(_)
            | Stop::Arguments
            | Stop::Misuse(_) => true,
            _ => false,
        }
    }

    fn is_within_reach(&self, BadAccess { address, length, is_write }: BadAccess) -> bool {
        let size = match self.block(address) {
            Some(block) => match block.origin {
                Origin::Null | Origin::Function(_) | Origin::Stream(_) => return false,
                Origin::Literal(_) if is_write => return false,
                _ => block.size() as i64,
            },
            None if self.is_stale(address) => 0,
            None => return false,
        };
        let offset = offset_of(address);
        offset >= -REACH && offset.saturating_add_unsigned(length) <= size + REACH
    }

    /// The byte at an address, in its block or beside it.
    pub(super) fn byte_anyway(&self, address: u64) -> u8 {
        let Some(block) = self.block(address) else { return 0 };
        let (offset, spill) = (offset_of(address), self.spills.get(&block.id));
        let byte = match usize::try_from(offset) {
            Ok(at) if at < block.size() => block.bytes().get(at),
            Ok(at) => spill.and_then(|spill| spill.after.get(at - block.size())),
            Err(_) => spill.and_then(|spill| spill.before.get((-1 - offset) as usize)),
        };
        byte.copied().unwrap_or(0)
    }

    /// Reads bytes that are not all in their block, if the error `stop` is forgiven.
    #[cold]
    pub(super) fn read_anyway(&self, stop: Stop, at: u64, length: usize) -> Result<Vec<u8>, Stop> {
        self.forgive(stop)?;
        Ok((at..).take(length).map(|address| self.byte_anyway(address)).collect())
    }

    /// The same for a string.
    #[cold]
    pub(super) fn string_anyway(&self, stop: Stop, at: u64, most: usize) -> Result<Vec<u8>, Stop> {
        self.forgive(stop)?;
        let bytes = (at..).take(most).map(|address| self.byte_anyway(address));
        Ok(bytes.take_while(|&byte| byte != 0).collect())
    }

    /// The same for writing.
    #[cold]
    pub(super) fn write_anyway(&mut self, stop: Stop, at: u64, bytes: &[u8]) -> Result<(), Stop> {
        self.forgive(stop)?;
        let Some(size) = self.block(at).map(|block| block.size() as i64) else { return Ok(()) };
        let mut spill = self.spills.remove(&id_of(at)).unwrap_or_default();
        let held = spill.before.len() + spill.after.len();
        for (address, &byte) in (at..).zip(bytes) {
            let (side, distance) = match offset_of(address) {
                offset @ ..0 => (&mut spill.before, (-1 - offset) as usize),
                offset if offset >= size => (&mut spill.after, (offset - size) as usize),
                _ => {
                    self.bytes_mut(address, 1)?[0] = byte;
                    continue;
                }
            };
            side.resize(side.len().max(distance + 1), 0);
            side[distance] = byte;
        }
        let growth = spill.before.len() + spill.after.len() - held;
        self.reserve(growth)?;
        spill.cost += growth;
        self.spills.insert(id_of(at), spill);
        Ok(())
    }

    /// The start of a block that is about to end becomes its spill. Returns what lay after it.
    pub(super) fn keep_remains(&mut self, address: u64) -> Vec<u8> {
        let id = id_of(address);
        let after = self.forget_spill(id);
        let own = self.blocks[(id & NUMBER_MASK) as usize].bytes().iter();
        let remains: Vec<u8> = own.chain(&after).take(REMAINS).copied().collect();
        if !remains.is_empty() {
            self.spills.insert(id, Spill { after: remains, ..Spill::default() });
        }
        after
    }

    pub(super) fn forget_spill(&mut self, id: u32) -> Vec<u8> {
        let spill = self.spills.remove(&id).unwrap_or_default();
        self.room += spill.cost;
        spill.after
    }

    /// The bytes that a search may look at from `address` on, whether or not they have values.
    pub fn text_ahead(&self, address: u64) -> Cow<'_, [u8]> {
        let rest = self.rest_of_block(address);
        if rest.len() >= REMAINS || !self.spills.contains_key(&id_of(address)) {
            return rest.into();
        }
        let bytes = (address..).take(REMAINS).map(|address| self.byte_anyway(address));
        bytes.take_while(|&byte| byte != 0).collect()
    }
}
