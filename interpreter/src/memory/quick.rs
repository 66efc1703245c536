//! Loads and stores for [`fast`](crate::machine::fast). They make every check, but do not say why one
//! has failed.

use super::{Block, Contents, Memory, address_of_block, offset_of};

/// The most bytes of a string, or of a copy, that count as short.
const SHORT: usize = 128;

/// The block of a global variable, by its place among the blocks that are allocated first. It never
/// ends, so it needs fewer checks than the block of a pointer.
#[derive(Clone, Copy)]
pub(crate) struct GlobalBlock(pub u32);

impl GlobalBlock {
    pub fn address(self) -> u64 {
        address_of_block(self.0 as usize)
    }

    /// The block of the null pointer comes before all others.
    #[inline(always)]
    fn number(self) -> usize {
        self.0 as usize + 1
    }
}

/// The address that lies `offset` bytes after `start`, if both could be in a block.
#[inline(always)]
pub(crate) fn inside(start: u64, bytes: i64) -> Option<u64> {
    let first = offset_of(start);
    (first >= 0 && first + bytes <= i32::MAX.into()).then_some(start.wrapping_add(bytes as u64))
}

/// Where the bytes at `base + offset` start in the block of `base`.
#[inline(always)]
fn place(base: u64, offset: i32) -> Option<usize> {
    index(offset_of(base) + i64::from(offset))
}

/// A negative offset becomes so large that no block has it.
#[inline(always)]
fn index(offset: i64) -> Option<usize> {
    usize::try_from(offset as u64).ok()
}

impl Memory {
    /// The number in `WIDTH` bytes, extended by its sign.
    #[inline(always)]
    pub fn load<const WIDTH: usize>(&self, base: u64, offset: i32) -> Option<u64> {
        self.block(base)?.load::<WIDTH>(place(base, offset)?)
    }

    /// Writes the low `WIDTH` bytes of a number.
    #[inline(always)]
    pub fn store<const WIDTH: usize>(&mut self, base: u64, offset: i32, bits: u64) -> Option<()> {
        let block = self.block_mut(base).filter(|block| block.is_writable)?;
        block.store::<WIDTH>(place(base, offset)?, bits)
    }

    #[inline(always)]
    pub fn load_global<const WIDTH: usize>(&self, block: GlobalBlock, offset: i64) -> Option<u64> {
        self.blocks.get(block.number())?.load::<WIDTH>(index(offset)?)
    }

    #[inline(always)]
    pub fn store_global<const WIDTH: usize>(
        &mut self,
        block: GlobalBlock,
        offset: i64,
        bits: u64,
    ) -> Option<()> {
        self.blocks.get_mut(block.number())?.store::<WIDTH>(index(offset)?, bits)
    }

    /// A string with the zero that ends it.
    #[inline]
    pub fn short_string(&self, address: u64) -> Option<&[u8]> {
        let (start, (bytes, known)) = (place(address, 0)?, self.block(address)?.contents.parts());
        let rest = bytes.get(start..)?;
        let length = 1 + rest[..rest.len().min(SHORT)].iter().position(|&byte| byte == 0)?;
        are_known(known, start, length).then(|| &rest[..length])
    }

    /// Copies bytes that all have values.
    #[inline]
    pub fn copy_short(&mut self, to: u64, from: u64, length: usize) -> Option<()> {
        let mut buffer = [0; SHORT];
        let buffer = buffer.get_mut(..length)?;
        let (start, (bytes, known)) = (place(from, 0)?, self.block(from)?.contents.parts());
        buffer.copy_from_slice(bytes.get(start..)?.get(..length)?);
        if !are_known(known, start, length) {
            return None;
        }
        self.bytes_mut(to, length).ok()?.copy_from_slice(buffer);
        Some(())
    }
}

#[inline(always)]
fn are_known(known: &[u8], start: usize, length: usize) -> bool {
    known.get(start..start + length).is_none_or(|known| known == &[1; SHORT][..length])
}

// Each kind of contents has its own copy of the code, which is faster than choosing the slices.
impl Block {
    #[inline(always)]
    fn load<const WIDTH: usize>(&self, start: usize) -> Option<u64> {
        match &self.contents {
            Contents::Small { size, .. } if start.checked_add(WIDTH)? > usize::from(*size) => None,
            Contents::Small { bytes, known, .. } => load::<WIDTH>(bytes, known, start),
            Contents::Large { bytes, known } => load::<WIDTH>(bytes, known, start),
        }
    }

    #[inline(always)]
    fn store<const WIDTH: usize>(&mut self, start: usize, bits: u64) -> Option<()> {
        match &mut self.contents {
            Contents::Small { size, .. } if start.checked_add(WIDTH)? > usize::from(*size) => None,
            Contents::Small { bytes, known, .. } => store::<WIDTH>(bytes, known, start, bits),
            Contents::Large { bytes, known } => store::<WIDTH>(bytes, known, start, bits),
        }
    }
}

#[inline(always)]
fn load<const WIDTH: usize>(bytes: &[u8], known: &[u8], start: usize) -> Option<u64> {
    let own = bytes.get(start..start.checked_add(WIDTH)?)?;
    if known.get(start..start + WIDTH).is_some_and(|known| known != [1; WIDTH]) {
        return None;
    }
    let mut bytes = [0; 8];
    bytes[..WIDTH].copy_from_slice(own);
    let unused = 64 - 8 * WIDTH;
    Some((i64::from_le_bytes(bytes) << unused >> unused) as u64)
}

#[inline(always)]
fn store<const WIDTH: usize>(
    bytes: &mut [u8],
    known: &mut [u8],
    start: usize,
    bits: u64,
) -> Option<()> {
    let own = bytes.get_mut(start..start.checked_add(WIDTH)?)?;
    own.copy_from_slice(&bits.to_le_bytes()[..WIDTH]);
    if let Some(known) = known.get_mut(start..start + WIDTH) {
        known.fill(1);
    }
    Some(())
}
