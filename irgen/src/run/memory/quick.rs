//! Loads and stores for [`fast`](crate::run::fast). They make every check, but do not say why one
//! has failed.

use super::{Memory, offset_of};

/// The address that lies `offset` bytes after `start`, if both could be in a block.
#[inline(always)]
pub(in crate::run) fn inside(start: u64, offset: i32) -> Option<u64> {
    let (first, bytes) = (offset_of(start), i64::from(offset));
    (first >= 0 && first + bytes <= i32::MAX.into()).then_some(start.wrapping_add(bytes as u64))
}

/// Where the bytes at `base + offset` start in the block of `base`.
#[inline(always)]
fn place(base: u64, offset: i32) -> Option<usize> {
    usize::try_from(offset_of(base) + i64::from(offset)).ok()
}

impl Memory {
    /// The number in `WIDTH` bytes, extended by its sign.
    #[inline(always)]
    pub fn load<const WIDTH: usize>(&self, base: u64, offset: i32) -> Option<u64> {
        let (block, start) = (self.block(base)?, place(base, offset)?);
        let own = block.bytes.get(start..start.checked_add(WIDTH)?)?;
        if block.known.get(start..start + WIDTH).is_some_and(|known| known != [1; WIDTH]) {
            return None;
        }
        let mut bytes = [0; 8];
        bytes[..WIDTH].copy_from_slice(own);
        let unused = 64 - 8 * WIDTH;
        Some((i64::from_le_bytes(bytes) << unused >> unused) as u64)
    }

    /// Writes the low `WIDTH` bytes of a number.
    #[inline(always)]
    pub fn store<const WIDTH: usize>(&mut self, base: u64, offset: i32, bits: u64) -> Option<()> {
        let start = place(base, offset)?;
        let block = self.block_mut(base).filter(|block| block.is_writable)?;
        let own = block.bytes.get_mut(start..start.checked_add(WIDTH)?)?;
        own.copy_from_slice(&bits.to_le_bytes()[..WIDTH]);
        if let Some(known) = block.known.get_mut(start..start + WIDTH) {
            known.fill(1);
        }
        Some(())
    }
}
