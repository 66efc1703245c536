//! The commonest functions of `string.h`, for short strings. The machine takes longer to call one
//! than the function takes to run.

use crate::memory::Memory;
use complab_tac::types::Type;

/// No such call costs as many steps as this.
pub(crate) const MOST_STEPS: i64 = 64;

/// Gives the result, and the steps that the library would charge for the bytes. With `None`, it has
/// done nothing.
type Code = fn(&mut Memory, [u64; 3]) -> Option<(u64, usize)>;

pub(crate) struct StringFunction {
    name: &'static str,
    pub parameters: &'static [Type],
    pub result: Type,
    pub code: Code,
}

const POINTER: Type = Type::VOID_POINTER;
const SIZE: Type = Type::UNSIGNED_LONG;

static FUNCTIONS: [StringFunction; 3] = [
    StringFunction { name: "strlen", parameters: &[POINTER], result: SIZE, code: strlen },
    StringFunction { name: "strcmp", parameters: &[POINTER; 2], result: Type::INT, code: strcmp },
    StringFunction {
        name: "memcpy",
        parameters: &[POINTER, POINTER, SIZE],
        result: POINTER,
        code: memcpy,
    },
];

impl StringFunction {
    pub fn named(name: &str) -> Option<&'static StringFunction> {
        FUNCTIONS.iter().find(|function| function.name == name)
    }
}

fn strlen(memory: &mut Memory, [text, ..]: [u64; 3]) -> Option<(u64, usize)> {
    let length = memory.short_string(text)?.len() - 1;
    Some((length as u64, length / 64))
}

fn strcmp(memory: &mut Memory, [a, b, _]: [u64; 3]) -> Option<(u64, usize)> {
    let (a, b) = (memory.short_string(a)?, memory.short_string(b)?);
    let same = a.iter().zip(b).position(|(&x, &y)| x != y || x == 0)?;
    let difference = i64::from(a[same]) - i64::from(b[same]);
    Some((difference as u64, (a.len() + b.len() - 2 + 8 * same) / 64))
}

fn memcpy(memory: &mut Memory, [to, from, count]: [u64; 3]) -> Option<(u64, usize)> {
    let count = usize::try_from(count).ok()?;
    memory.copy_short(to, from, count)?;
    Some((to, count / 64))
}
