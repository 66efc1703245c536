//! Memory as bytes in checked blocks.
//!
//! Each array, each record, each variable whose address is taken, and each result of `malloc` is a
//! block of its own. An address says which block it belongs to, so a pointer cannot stray from one
//! block into the next:
//!
//! ```text
//!   │ generation (8 bits) │ number of the block (24 bits) │ 2³¹ + offset (32 bits) │
//! ```
//!
//! A block that has ended is kept for a while, so that an error can say where it ended. When its
//! number is used again, the generation changes, and the old addresses stay wrong.

mod access;
mod contents;
mod quick;
mod spill;
mod untyped;

pub(crate) use quick::{GlobalBlock, inside};

pub(crate) use untyped::Untyped;

use crate::stop::Stop;
use complab_source::Span;
use complab_tac::symbols::SymbolId;
use contents::Contents;
use rustc_hash::FxHashMap;
use spill::Spill;
use std::cell::Cell;
use std::collections::VecDeque;

const NUMBER_BITS: u32 = 24;
const NUMBER_MASK: u32 = (1 << NUMBER_BITS) - 1;
/// The low half of the address of a block's first byte.
const START: u32 = 1 << 31;
/// What a block costs, with the bytes of a small one.
const OVERHEAD: usize = 160;
/// How many blocks of ended variables, and how many freed blocks, are kept.
const KEPT: [usize; 2] = [1 << 10, 1 << 16];

/// What a block is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    /// Block 0, to which the null pointer belongs.
    Null,
    Variable(SymbolId),
    /// A string of the program, by its number. It cannot be changed.
    Literal(u32),
    /// The call that allocated it.
    Heap(Span),
    /// It has no bytes, and stands for the function.
    Function(SymbolId),
    /// It has no bytes, and stands for the `FILE` with this number.
    Stream(u32),
    /// Something that the interpreter made, such as `argv`.
    Other(&'static &'static str),
}

pub(crate) struct Block {
    /// The high half of its addresses.
    id: u32,
    contents: Contents,
    is_writable: bool,
    pub origin: Origin,
    /// Where it was freed, or where its function returned.
    pub ended_at: Option<Span>,
}

impl Block {
    fn empty(id: u32) -> Block {
        let (contents, origin) = (Contents::EMPTY, Origin::Null);
        Block { id, contents, is_writable: false, origin, ended_at: None }
    }

    pub fn size(&self) -> usize {
        self.bytes().len()
    }

    #[inline]
    fn bytes(&self) -> &[u8] {
        self.contents.parts().0
    }
}

/// What the bytes of a new block hold.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Filling {
    Zeros,
    NoValue,
}

pub(crate) struct Memory {
    blocks: Vec<Block>,
    /// The numbers of the blocks that have ended, with the oldest first. See [`KEPT`].
    ended: [VecDeque<u32>; 2],
    /// By id: the blocks that hold values in place of bytes.
    untyped: FxHashMap<u32, Untyped>,
    /// The bytes that the program may still take.
    room: usize,
    /// `--keep-going`. See [`spill`].
    pub is_lenient: bool,
    /// The first error of the instruction at hand that did not stop it.
    pub forgiven: Cell<Option<Stop>>,
    /// By id.
    spills: FxHashMap<u32, Spill>,
}

/// The address of one of the blocks that are allocated first, by its place among them.
pub(crate) fn address_of_block(place: usize) -> u64 {
    (place as u64 + 1) << 32 | u64::from(START)
}

/// The distance of an address from the start of its block.
#[inline]
pub(crate) fn offset_of(address: u64) -> i64 {
    i64::from(address as u32) - i64::from(START)
}

/// The address of the first byte of an address's block.
pub(crate) fn start_of(address: u64) -> u64 {
    address >> 32 << 32 | u64::from(START)
}

#[inline]
fn id_of(address: u64) -> u32 {
    (address >> 32) as u32
}

/// Whether an address is the null pointer, or a member or an element of it.
#[inline]
pub(crate) fn is_null(address: u64) -> bool {
    address < 1 << 32
}

impl Memory {
    pub fn new(mebibytes: usize) -> Memory {
        Memory {
            blocks: vec![Block::empty(0)],
            ended: Default::default(),
            untyped: FxHashMap::default(),
            room: mebibytes.saturating_mul(1 << 20),
            is_lenient: false,
            forgiven: Cell::new(None),
            spills: FxHashMap::default(),
        }
    }

    /// Counts `bytes` against the limit.
    #[inline]
    pub fn reserve(&mut self, bytes: usize) -> Result<(), Stop> {
        if bytes > self.room {
            return Err(Stop::Memory);
        }
        self.room -= bytes;
        Ok(())
    }

    /// Returns the address of a new block.
    pub fn allocate(&mut self, size: u64, filling: Filling, origin: Origin) -> Result<u64, Stop> {
        let size = i32::try_from(size).map_err(|_| Stop::Memory)? as usize;
        let are_known = filling == Filling::Zeros;
        self.reserve(OVERHEAD.saturating_add(Contents::cost_of(size, are_known)))?;

        let queue = queue_of(origin);
        let reused = if self.ended[queue].len() > KEPT[queue] {
            self.ended[queue].pop_front()
        } else {
            None
        };
        let number = match reused {
            Some(number) => number,
            None => self.add_block()?,
        };
        if self.is_lenient {
            self.forget_spill(self.blocks[number as usize].id);
        }
        let block = &mut self.blocks[number as usize];
        if reused.is_some() {
            block.id = block.id.wrapping_add(1 << NUMBER_BITS);
        }
        block.contents = Contents::new(size, are_known);
        (block.is_writable, block.origin, block.ended_at) = (true, origin, None);
        Ok(u64::from(block.id) << 32 | u64::from(START))
    }

    /// Ends the block at `old`, and gives its bytes to a new block of `size` bytes. They are not
    /// copied, so an array that grows by one element at a time takes linear time.
    pub fn reallocate(&mut self, old: u64, size: u64, place: Span) -> Result<u64, Stop> {
        let size = i32::try_from(size).map_err(|_| Stop::Memory)? as usize;
        let new = self.allocate(0, Filling::NoValue, Origin::Heap(place))?;
        let spilt = if self.is_lenient { self.keep_remains(old) } else { Vec::new() };
        let block = &mut self.blocks[(id_of(old) & NUMBER_MASK) as usize];
        // Each byte has a flag beside it.
        let held = block.contents.cost();
        self.room = (self.room + held).checked_sub(size.saturating_mul(2)).ok_or(Stop::Memory)?;
        let contents = std::mem::replace(&mut block.contents, Contents::EMPTY);
        self.close(old, place);
        self.blocks[(id_of(new) & NUMBER_MASK) as usize].contents = contents.resized(&spilt, size);
        Ok(new)
    }

    fn add_block(&mut self) -> Result<u32, Stop> {
        let id = self.blocks.len() as u32;
        // The last number would give the addresses of small negative integers.
        if id == NUMBER_MASK {
            return Err(Stop::Memory);
        }
        self.blocks.push(Block::empty(id));
        Ok(id)
    }

    /// A new block with `text` and the zero that ends it.
    pub fn allocate_string(&mut self, text: &[u8], origin: Origin) -> Result<u64, Stop> {
        let address = self.allocate(text.len() as u64 + 1, Filling::Zeros, origin)?;
        self.write_bytes(address, text)?;
        self.blocks[(id_of(address) & NUMBER_MASK) as usize].is_writable =
            !matches!(origin, Origin::Literal(_));
        Ok(address)
    }

    /// Ends the life of the block at `address`, which must be alive.
    pub fn end(&mut self, address: u64, place: Span) {
        if self.is_lenient {
            self.keep_remains(address);
        }
        self.close(address, place);
    }

    fn close(&mut self, address: u64, place: Span) {
        let number = id_of(address) & NUMBER_MASK;
        let block = &mut self.blocks[number as usize];
        self.room += OVERHEAD + block.contents.cost();
        block.contents = Contents::EMPTY;
        block.ended_at = Some(place);
        self.ended[queue_of(block.origin)].push_back(number);
        if !self.untyped.is_empty()
            && let Some(untyped) = self.untyped.remove(&block.id)
        {
            self.room += untyped.cost();
        }
    }

    /// The block that an address belongs to, even if it has ended.
    #[inline]
    pub fn block(&self, address: u64) -> Option<&Block> {
        let id = id_of(address);
        self.blocks.get((id & NUMBER_MASK) as usize).filter(|block| block.id == id)
    }

    #[inline]
    fn block_mut(&mut self, address: u64) -> Option<&mut Block> {
        let id = id_of(address);
        self.blocks.get_mut((id & NUMBER_MASK) as usize).filter(|block| block.id == id)
    }

    /// Whether the address belonged to a block whose number has been used again.
    pub fn is_stale(&self, address: u64) -> bool {
        let id = id_of(address);
        self.blocks.get((id & NUMBER_MASK) as usize).is_some_and(|block| block.id > id)
    }

    /// What the living block is for that starts at `address`.
    pub fn origin_at(&self, address: u64) -> Option<Origin> {
        let block = self.block(address)?;
        (block.ended_at.is_none() && offset_of(address) == 0).then_some(block.origin)
    }

    /// The living blocks that were allocated, among the first `most` blocks.
    pub fn allocated(&self, most: usize) -> impl Iterator<Item = u64> {
        let is_alive =
            |block: &&Block| matches!(block.origin, Origin::Heap(_)) && block.ended_at.is_none();
        self.blocks
            .iter()
            .take(most)
            .filter(is_alive)
            .map(|block| start_of(u64::from(block.id) << 32))
    }
}

fn queue_of(origin: Origin) -> usize {
    usize::from(matches!(origin, Origin::Heap(_)))
}
