//! Reading and writing, with the checks.

use super::{Memory, offset_of};
use crate::stop::{BadAccess, Stop};
use complab_tac::types::Type;
use complab_tac::value::{Value, wrapped};
use std::borrow::Cow;
use std::ops::Range;

/// The bytes of a block that an access takes. A negative offset gives a range that no block has.
#[inline]
fn range(address: u64, length: usize) -> Range<usize> {
    let start = offset_of(address) as u32 as usize;
    start..start.saturating_add(length)
}

/// Most strings and all numbers are so short that a library's search does not repay its call.
#[inline]
fn first_zero(bytes: &[u8]) -> Option<usize> {
    let (head, rest) = bytes.split_at(bytes.len().min(16));
    match head.iter().position(|&byte| byte == 0) {
        None if !rest.is_empty() => Some(head.len() + memchr::memchr(0, rest)?),
        found => found,
    }
}

fn bad_read(address: u64, length: usize) -> Stop {
    Stop::Access(BadAccess { address, length: length as u64, is_write: false })
}

fn bad_write(address: u64, length: usize) -> Stop {
    Stop::Access(BadAccess { address, length: length as u64, is_write: true })
}

impl Memory {
    /// Bytes that all have values.
    #[inline]
    pub fn bytes(&self, address: u64, length: usize) -> Result<Cow<'_, [u8]>, Stop> {
        let (bytes, known) = match self.raw_bytes(address, length) {
            Ok(found) => found,
            Err(stop) => return self.read_anyway(stop, address, length).map(Cow::Owned),
        };
        if let Some(at) = first_zero(known) {
            self.forgive(Stop::UnsetByte(address + at as u64))?;
        }
        Ok(bytes.into())
    }

    /// Bytes that need no values, as they are only copied.
    pub fn any_bytes(&self, address: u64, length: usize) -> Result<Cow<'_, [u8]>, Stop> {
        match self.raw_bytes(address, length) {
            Ok((bytes, _)) => Ok(bytes.into()),
            Err(stop) => self.read_anyway(stop, address, length).map(Cow::Owned),
        }
    }

    /// Bytes, and for each whether it has a value. The second list is empty if they all have one.
    #[inline]
    pub fn raw_bytes(&self, address: u64, length: usize) -> Result<(&[u8], &[u8]), Stop> {
        if let Some(block) = self.block(address)
            && let (bytes, known) = block.contents.parts()
            && let Some(bytes) = bytes.get(range(address, length))
        {
            return Ok((bytes, known.get(range(address, length)).unwrap_or_default()));
        }
        if length == 0 { Ok((&[], &[])) } else { Err(bad_read(address, length)) }
    }

    /// Bytes that the caller will give values.
    #[inline]
    pub fn bytes_mut(&mut self, address: u64, length: usize) -> Result<&mut [u8], Stop> {
        if let Some(block) = self.block_mut(address)
            && block.is_writable
            && let (bytes, known) = block.contents.parts_mut()
            && let Some(bytes) = bytes.get_mut(range(address, length))
        {
            if let Some(known) = known.get_mut(range(address, length)) {
                known.fill(1);
            }
            return Ok(bytes);
        }
        if length == 0 { Ok(&mut []) } else { Err(bad_write(address, length)) }
    }

    pub fn write_bytes(&mut self, address: u64, bytes: &[u8]) -> Result<(), Stop> {
        if self.untyped_at(address).is_some() {
            return self.write_untyped_bytes(address, bytes);
        }
        self.put(address, bytes)
    }

    #[inline]
    fn put(&mut self, address: u64, bytes: &[u8]) -> Result<(), Stop> {
        match self.bytes_mut(address, bytes.len()) {
            Ok(own) => own.copy_from_slice(bytes),
            Err(stop) => self.write_anyway(stop, address, bytes)?,
        }
        Ok(())
    }

    pub fn fill(&mut self, address: u64, byte: u8, count: usize) -> Result<(), Stop> {
        match self.bytes_mut(address, count) {
            Ok(own) => own.fill(byte),
            // The count is known to be small only once the error is forgiven.
            Err(stop) => {
                self.forgive(stop)?;
                self.put(address, &vec![byte; count])?;
            }
        }
        Ok(())
    }

    /// Reads a number or a pointer. The bytes lie as on x86, with the lowest first.
    #[inline]
    pub fn read(&self, address: u64, ty: Type) -> Result<Value, Stop> {
        if let Some(untyped) = self.untyped_at(address) {
            let read = untyped.read(address);
            let value = read.or_else(|stop| self.forgive(stop).map(|()| Value::int(0)))?;
            return Ok(value.convert(ty)?);
        }
        let bytes = self.bytes(address, ty.width() as usize)?;
        let bits = bytes.iter().rfold(0, |bits, &byte| bits << 8 | u64::from(byte));
        Ok(match ty {
            Type::FLOAT => Value::float(f32::from_bits(bits as u32)),
            _ => Value { ty, bits: wrapped(bits, ty) },
        })
    }

    /// Writes a number or a pointer, in as many bytes as its type has.
    #[inline]
    pub fn write(&mut self, address: u64, value: Value) -> Result<(), Stop> {
        if self.untyped_at(address).is_some() {
            return self.write_untyped(address, value);
        }
        let bits = if value.ty == Type::FLOAT {
            (f64::from_bits(value.bits) as f32).to_bits().into()
        } else {
            value.bits
        };
        let width = value.ty.width() as usize;
        self.put(address, &bits.to_le_bytes()[..width])
    }

    /// Copies bytes as they are. One that has no value is no error, and its copy has none.
    pub fn copy(&mut self, to: u64, from: u64, length: usize) -> Result<(), Stop> {
        if self.copy_short(to, from, length).is_some() {
            return Ok(());
        }
        let known = match self.raw_bytes(from, length) {
            Ok((_, known)) if first_zero(known).is_some() => known.to_vec(),
            _ => Vec::new(),
        };
        let bytes = self.any_bytes(from, length)?.into_owned();
        self.put(to, &bytes)?;
        if known.is_empty() || self.raw_bytes(to, length).is_err() {
            return Ok(());
        }
        let (bytes, tracked) = self.block(to).map(|own| own.contents.parts()).unwrap_or_default();
        self.reserve(bytes.len().saturating_sub(tracked.len()))?;
        if let Some(block) = self.block_mut(to) {
            block.contents.track_each_byte();
            block.contents.parts_mut().1[range(to, length)].copy_from_slice(&known);
        }
        Ok(())
    }

    /// The bytes from `address` to the end of its block, whether or not they have values.
    pub fn rest_of_block(&self, address: u64) -> &[u8] {
        self.block(address)
            .and_then(|block| block.bytes().get(range(address, 0).start..))
            .unwrap_or_default()
    }

    /// The characters from `address` up to the first zero.
    pub fn string(&self, address: u64) -> Result<Cow<'_, [u8]>, Stop> {
        self.string_up_to(address, usize::MAX)
    }

    /// The same, but no more than `most` bytes are looked at.
    pub fn string_up_to(&self, address: u64, most: usize) -> Result<Cow<'_, [u8]>, Stop> {
        if let Some(untyped) = self.untyped_at(address) {
            return untyped.string(address, most).map(Cow::Owned);
        }
        let rest = self.rest_of_block(address);
        let searched = &rest[..rest.len().min(most)];
        let end = first_zero(searched);
        let stop = match end {
            None if searched.len() < most && rest.is_empty() => bad_read(address, 1),
            None if searched.len() < most => Stop::Unterminated(address),
            _ => {
                self.bytes(address, end.map_or(most, |end| end + 1))?;
                return Ok(searched[..end.unwrap_or(most)].into());
            }
        };
        // A byte with no value comes first, and is the likelier cause.
        self.bytes(address, searched.len())?;
        self.string_anyway(stop, address, most).map(Cow::Owned)
    }

    /// A string of Pascal, whose first byte is its length.
    pub fn counted_string(&self, address: u64) -> Result<Cow<'_, [u8]>, Stop> {
        let length = self.bytes(address, 1)?[0];
        self.bytes(address + 1, length.into())
    }

    /// Writes `text` and the zero that ends it.
    pub fn write_string(&mut self, address: u64, text: &[u8]) -> Result<(), Stop> {
        self.write_bytes(address, &[text, &[0]].concat())
    }
}
