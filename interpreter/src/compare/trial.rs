//! The seeded values that two programs get.

use super::show_number;
use complab_tac::types::Type;
use complab_tac::value::Value;
use fastrand::Rng;

/// The values of one trial.
#[derive(Clone)]
pub struct Trial {
    pub(super) number: u64,
    /// The programs' own constants, near which conditions change.
    pub(super) landmarks: std::rc::Rc<[i32]>,
}

impl Trial {
    /// The same name and element get the same value in both programs.
    pub fn value(&self, name: &str, element: i64, ty: Type) -> Value {
        // A hash function would give another seed in a browser, where a word has 32 bits.
        let mut rng = Rng::with_seed(self.number);
        for part in name.bytes().map(u64::from).chain([element as u64]) {
            rng = Rng::with_seed(rng.u64(..) ^ part);
        }
        let largest = self.landmarks.iter().max().map_or(0, |&most| most.min(5000));
        let whole = match self.number % 5 {
            // Small positive numbers come first, as they make the plainest example.
            _ if self.number < 20 => rng.i32(1..10),
            // Past the largest constant, two variables must still come in either order.
            2 if self.number >= 200 && largest > 20 => rng.i32(0..2 * largest),
            0 => rng.i32(-2..3),
            1 => rng.i32(0..4),
            2 => rng.i32(-20..=20),
            _ if self.landmarks.is_empty() => rng.i32(-5..30),
            _ => {
                // A `usize` would be drawn differently in a browser, where it has 32 bits.
                let near = self.landmarks[rng.u64(..self.landmarks.len() as u64) as usize];
                if rng.u8(..4) > 0 { near.wrapping_add(rng.i32(-1..=1)) } else { rng.i32(-5..30) }
            }
        };
        let fraction = if ty.is_floating() && self.number % 2 == 1 { 0.5 } else { 0.0 };
        if ty == Type::ANY {
            Value::int(whole)
        } else {
            Value::double(f64::from(whole) + fraction).convert(ty).unwrap_or(Value::int(0))
        }
    }

    /// The numbers that both can read.
    pub fn input(&self) -> Vec<String> {
        (0..64).map(|place| show_number(self.value("", place, Type::ANY))).collect()
    }
}
