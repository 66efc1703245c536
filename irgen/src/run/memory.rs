//! Variables and arrays at run time.

use super::compare::Seed;
use super::faults::Stop;
use super::load::{IN_FRAME, Image, Loaded, NOWHERE};
use crate::ir::Program;
use crate::symbols::{Storage, SymbolId};
use crate::types::Scalar;
use crate::value::Value;
use rustc_hash::FxHashMap;

pub(super) struct Array {
    pub ty: Scalar,
    pub cells: Vec<Value>,
    /// An array with no declaration has no size: its elements are kept by byte offset.
    pub sparse: Option<FxHashMap<i64, Value>>,
    /// The elements in one step of the first index.
    row: usize,
    /// What the unassigned elements of a sparse array hold, with the array's name.
    seed: Option<Box<(Seed, String)>>,
}

pub(super) struct Memory {
    /// The constants and globals, then a frame for each call.
    pub slots: Vec<Value>,
    pub base: usize,
    pub arrays: Vec<Array>,
    elements: usize,
    /// The most values, in slots and arrays together.
    limit: usize,
}

impl Memory {
    pub fn new(image: &Image, mebibytes: usize) -> Memory {
        let limit = (mebibytes.saturating_mul(1 << 20) / size_of::<Value>()).min(IN_FRAME as usize);
        Memory { slots: image.statics.clone(), base: 0, arrays: Vec::new(), elements: 0, limit }
    }

    pub fn allocate_globals(&mut self, program: &Program, image: &Image) -> Result<(), Stop> {
        for text in &program.pool.texts {
            let cells: Vec<Value> =
                text.iter().chain(&[0]).map(|&byte| Value::Char(byte as i8)).collect();
            self.arrays.push(Array { ty: Scalar::Char, cells, sparse: None, row: 1, seed: None });
        }
        for &(slot, id) in
            image.globals.iter().filter(|(_, id)| !program.symbols.dimensions(*id).is_empty())
        {
            self.slots[slot as usize] = self.allocate(program, id)?;
        }
        Ok(())
    }

    pub fn room_for(&self, values: usize) -> Result<(), Stop> {
        if self.slots.len() + self.elements + values > self.limit {
            Err(Stop::Memory)
        } else {
            Ok(())
        }
    }

    fn allocate(&mut self, program: &Program, id: SymbolId) -> Result<Value, Stop> {
        let (symbol, count) = (program.symbols[id], program.symbols.elements(id, 0) as usize);
        self.room_for(count)?;
        self.elements += count;
        let cells = vec![
            if symbol.storage == Storage::Global {
                Value::zero(symbol.ty)
            } else {
                Value::Unset
            };
            count
        ];
        let sparse = (symbol.storage == Storage::Free).then(FxHashMap::default);
        self.arrays.push(Array {
            ty: symbol.ty,
            cells,
            sparse,
            row: program.symbols.elements(id, 1) as usize,
            seed: None,
        });
        Ok(Value::Array { array: self.arrays.len() as u32 - 1, first: 0 })
    }

    /// Gives the global variable or array in `slot` the values of `seed`.
    pub fn seed(&mut self, slot: usize, name: &str, ty: Scalar, seed: &Seed) {
        let Value::Array { array, .. } = self.slots[slot] else {
            self.slots[slot] = seed.value(name, 0, ty);
            return;
        };
        let array = &mut self.arrays[array as usize];
        for (cell, offset) in array.cells.iter_mut().zip((0..).step_by(ty.width() as usize)) {
            *cell = seed.value(name, offset, ty);
        }
        array.seed = Some(Box::new((seed.clone(), name.into())));
    }

    /// The value in `slot`, or the elements of the array there by their byte offsets.
    pub fn contents(&self, slot: usize) -> Vec<(Option<i64>, Value)> {
        let Some(array) = (if let Value::Array { array, .. } = self.slots[slot] {
            self.arrays.get(array as usize)
        } else {
            None
        }) else {
            return vec![(None, self.slots[slot])];
        };
        let dense = (0..).step_by(array.ty.width() as usize).zip(array.cells.iter().copied());
        dense
            .chain(array.sparse.iter().flatten().map(|(&offset, &value)| (offset, value)))
            .map(|(offset, value)| (Some(offset), value))
            .collect()
    }

    pub fn array_count(&self) -> usize {
        self.arrays.len()
    }

    /// Returns how many values it had to set up.
    pub fn push_frame(
        &mut self,
        program: &Program,
        routine: &Loaded,
        arguments: &[Value],
    ) -> Result<usize, Stop> {
        self.room_for(routine.slots)?;
        if self.slots.capacity() < self.slots.len() + routine.slots {
            // Doubling near the limit would ask for twice the limit.
            self.slots.reserve_exact(
                self.slots.len().min(self.limit - self.slots.len()).max(routine.slots),
            );
        }
        let (base, before) = (self.slots.len(), self.elements);
        for (&argument, &ty) in arguments.iter().zip(&routine.parameters) {
            self.slots.push(if argument == Value::Unset {
                argument
            } else {
                argument.convert(ty)?
            });
        }
        self.slots.resize(base + routine.slots, Value::Unset);
        for &(slot, id) in &routine.arrays {
            self.slots[base + slot as usize] = self.allocate(program, id)?;
        }
        self.base = base;
        Ok(routine.slots + self.elements - before)
    }

    pub fn pop_frame(&mut self, outer_base: usize, arrays: usize) {
        self.slots.truncate(self.base);
        self.base = outer_base;
        self.elements -= self.arrays.drain(arrays..).map(|array| array.cells.len()).sum::<usize>();
    }

    #[inline]
    fn place(&self, slot: u32) -> usize {
        (slot & !IN_FRAME) as usize + if slot & IN_FRAME == 0 { 0 } else { self.base }
    }

    #[inline]
    pub fn get(&self, slot: u32) -> Value {
        self.slots[self.place(slot)]
    }

    /// As [`get`](Self::get), for a use that would not notice a missing value by itself.
    #[inline]
    pub fn read(&self, slot: u32) -> Result<Value, Stop> {
        match self.get(slot) {
            Value::Unset => Err(Stop::Fault(crate::value::Fault::NotANumber)),
            value => Ok(value),
        }
    }

    #[inline]
    pub fn set(&mut self, slot: u32, ty: Scalar, value: Value) -> Result<(), Stop> {
        let place = self.place(slot);
        self.slots[place] = match value {
            Value::Int(_) if ty == Scalar::Int => value,
            Value::Address { .. } | Value::Array { .. } => value,
            _ if ty == Scalar::Any => value,
            _ => value.convert(ty)?,
        };
        Ok(())
    }

    /// The array, and the element's number in it; in a sparse array, its byte offset.
    #[inline]
    fn locate(&self, base: Value, offset: Value) -> Result<(usize, i64), Stop> {
        let Value::Array { array: number, first } = base else { return Err(Stop::NotAnArray) };
        let array = self.arrays.get(number as usize).ok_or(Stop::NotAnArray)?;
        let rows = || {
            array
                .sparse
                .is_none()
                .then(|| (array.cells.len().saturating_sub(first as usize) / array.row) as u32)
        };
        let offset = match offset {
            Value::BadIndex { index, bound } => {
                return Err(Stop::Index(
                    index,
                    Some(bound).filter(|&b| b != crate::value::NO_BOUND).or_else(rows),
                ));
            }
            _ => offset.integer().ok_or(if offset.ty().is_some() {
                crate::value::Fault::NeedsIntegers
            } else {
                crate::value::Fault::NotANumber
            })?,
        };
        if array.sparse.is_some() {
            return Ok((number as usize, offset.wrapping_add(first.into())));
        }
        let shift = array.ty.width().trailing_zeros();
        let element = offset >> shift;
        if element << shift != offset {
            return Err(Stop::Misaligned(offset, array.ty.width()));
        }
        if element < 0 || element as u64 + u64::from(first) >= array.cells.len() as u64 {
            return Err(Stop::Index(
                element.div_euclid(if first == 0 { array.row as i64 } else { 1 }),
                rows(),
            ));
        }
        Ok((number as usize, element + i64::from(first)))
    }

    #[inline]
    pub fn load(&self, base: Value, offset: Value) -> Result<Value, Stop> {
        let (number, element) = self.locate(base, offset)?;
        let value = match &self.arrays[number].sparse {
            Some(sparse) => {
                let Array { seed, ty, .. } = &self.arrays[number];
                sparse
                    .get(&element)
                    .copied()
                    .or_else(|| seed.as_ref().map(|seed| seed.0.value(&seed.1, element, *ty)))
                    .unwrap_or(Value::Unset)
            }
            None => self.arrays[number].cells[element as usize],
        };
        if matches!(value, Value::Unset) { Err(Stop::UnsetElement) } else { Ok(value) }
    }

    #[inline]
    pub fn store(&mut self, base: Value, offset: Value, value: Value) -> Result<(), Stop> {
        let (number, element) = self.locate(base, offset)?;
        let array = &mut self.arrays[number];
        let value = value.convert(array.ty)?;
        match &mut array.sparse {
            None => array.cells[element as usize] = value,
            Some(sparse) => {
                // An entry of a growing hash table costs several values' room.
                self.elements += 5 * usize::from(sparse.insert(element, value).is_none());
                self.room_for(0)?;
            }
        }
        Ok(())
    }

    /// `&a[b]`, or `&a` for a variable of type `ty`.
    pub fn address(&self, ty: Scalar, a: u32, b: u32) -> Result<Value, Stop> {
        match self.get(a) {
            array @ Value::Array { .. } if b == NOWHERE => Ok(array),
            _ if b == NOWHERE => Ok(Value::Address { slot: self.place(a) as u32, ty }),
            array => {
                let (number, element) = self.locate(array, self.get(b))?;
                Ok(Value::Array {
                    array: number as u32,
                    first: u32::try_from(element).map_err(|_| Stop::Index(element, None))?,
                })
            }
        }
    }

    /// The type of what `address` points at.
    pub fn target_type(&self, address: Value) -> Result<Scalar, Stop> {
        match address {
            Value::Address { ty, .. } => Ok(ty),
            Value::Array { array, .. } => {
                self.arrays.get(array as usize).map(|array| array.ty).ok_or(Stop::NotAnArray)
            }
            _ => Err(Stop::Library("the address of a variable is needed")),
        }
    }

    pub fn store_at(&mut self, address: Value, value: Value) -> Result<(), Stop> {
        let Value::Address { slot, ty } = address else {
            return self.store(address, Value::Int(0), value);
        };
        *self
            .slots
            .get_mut(slot as usize)
            .ok_or(Stop::Library("the variable at this address is gone"))? = value.convert(ty)?;
        Ok(())
    }

    /// The characters from `start` up to the first zero, or `most` of them.
    pub fn string(&self, start: Value, most: usize) -> Result<Vec<u8>, Stop> {
        let width = i64::from(
            self.target_type(start).map_err(|_| Stop::Library("a string is needed"))?.width(),
        );
        let mut bytes = Vec::new();
        while bytes.len() < most {
            match self.load(start, Value::Long(bytes.len() as i64 * width)).map(Value::integer) {
                Ok(Some(0)) => break,
                Ok(Some(byte)) => bytes.push(byte as u8),
                _ => return Err(Stop::Library("the string does not end with `'\\0'`")),
            }
        }
        Ok(bytes)
    }
}
