//! Runs two programs side by side on the same seeded values.

use super::load::Image;
use super::{Machine, Outcome, RunLimits, library};
use crate::ir::{Op, Operand, Program};
use crate::symbols::{Storage, SymbolId};
use crate::types::Scalar;
use crate::value::Value;
use fastrand::Rng;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;

/// Something on which two programs differ.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Difference {
    /// A variable, an element, "the output" or "the run".
    pub place: String,
    /// What the first program gives.
    pub expected: String,
    /// What the second gives.
    pub given: String,
}

/// How a second program compares with a first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Agreement {
    /// They agree on this many sets of values.
    Same(usize),
    /// On these values, written as `a = 1`, they differ.
    Differ(Vec<String>, Vec<Difference>),
    /// Nothing can be said, for this reason.
    Unknown(String),
}

const TRIALS: u64 = 400;
/// The steps that all runs of the first program may take together.
const BUDGET: u64 = 60_000_000;
const MOST_STEPS: u64 = 200_000;

/// The values of one trial.
#[derive(Clone)]
pub(super) struct Seed {
    trial: u64,
    /// The programs' own constants, near which conditions change.
    landmarks: std::rc::Rc<[i32]>,
}

impl Seed {
    /// The same name and element get the same value in both programs.
    pub fn value(&self, name: &str, element: i64, ty: Scalar) -> Value {
        let mut rng = Rng::with_seed(std::hash::BuildHasher::hash_one(
            &rustc_hash::FxBuildHasher,
            (self.trial, name, element),
        ));
        let whole = match self.trial % 5 {
            // Small positive numbers come first, as they make the plainest example.
            _ if self.trial < 20 => rng.i32(1..10),
            0 => rng.i32(-2..3),
            1 => rng.i32(0..4),
            2 => rng.i32(-20..=20),
            _ => match rng.choice(self.landmarks.iter()) {
                Some(near) if rng.u8(..4) > 0 => near.wrapping_add(rng.i32(-1..=1)),
                _ => rng.i32(-5..30),
            },
        };
        let fraction = if ty.is_floating() && self.trial % 2 == 1 { 0.5 } else { 0.0 };
        if ty == Scalar::Any {
            Value::Int(whole)
        } else {
            Value::Double(f64::from(whole) + fraction).convert(ty).unwrap_or(Value::Int(0))
        }
    }

    fn input(&self) -> Vec<String> {
        (0..64).map(|place| show(self.value("", place, Scalar::Any))).collect()
    }
}

/// What a run leaves behind.
struct Ending {
    outcome: Outcome,
    output: String,
    /// The top-level variables; an array's elements go by their byte offsets.
    values: FxHashMap<(String, Option<i64>), Value>,
    inputs_read: usize,
}

fn show(value: Value) -> String {
    library::show_number(value).unwrap_or_else(|_| "no number".into())
}

fn run(
    program: &Program,
    image: &Image,
    seeded: &FxHashSet<&str>,
    seed: &Seed,
    max_steps: u64,
) -> Ending {
    let (input, mut output) = (seed.input().join(" "), Vec::new());
    let mut rest = input.as_bytes();
    let mut machine = Machine::new(
        program,
        image,
        RunLimits { max_steps, max_depth: 10_000, max_memory: 16 },
        &mut rest,
        &mut output,
    );
    let globals = || {
        image
            .globals
            .iter()
            .map(|&(slot, id)| (slot as usize, program.symbols.name(id), program.symbols[id].ty))
            .filter(|(_, name, _)| seeded.contains(name))
    };
    let outcome = machine.run_with(|memory| {
        for (slot, name, ty) in globals() {
            memory.seed(slot, name, ty, seed);
        }
    });
    let values = globals()
        .flat_map(|(slot, name, _)| {
            machine
                .memory
                .contents(slot)
                .into_iter()
                .map(|(offset, value)| ((name.into(), offset), value))
        })
        .collect();
    let inputs_read = input[..input.len() - rest.len()].split_whitespace().count();
    Ending {
        outcome: outcome.expect("memory takes any input and output"),
        output: String::from_utf8_lossy(&output).into(),
        values,
        inputs_read,
    }
}

impl Program {
    fn instructions(&self) -> impl Iterator<Item = &crate::ir::Instruction> {
        self.routines.iter().flat_map(|routine| &routine.code)
    }

    fn top_level_variables(&self) -> impl Iterator<Item = SymbolId> {
        self.symbols
            .ids()
            .filter(|&id| matches!(self.symbols[id].storage, Storage::Global | Storage::Free))
    }

    /// The top-level variables that some instruction reads before the text has assigned them.
    fn inputs(&self) -> BTreeSet<SymbolId> {
        let mut assigned = FxHashSet::default();
        let mut inputs = BTreeSet::new();
        for instruction in self.instructions() {
            inputs.extend(
                [instruction.a, instruction.b]
                    .into_iter()
                    .filter(|name| !assigned.contains(name))
                    .filter_map(Operand::as_symbol),
            );
            assigned.extend(instruction.defined());
        }
        inputs.retain(|&id| matches!(self.symbols[id].storage, Storage::Global | Storage::Free));
        inputs
    }

    /// Runs this program and `other` with the same values in this one's top-level variables and the
    /// same input, and compares their output and what those variables hold at the end.
    pub fn compare_with(&self, other: &Program) -> Agreement {
        let seeded: FxHashSet<&str> =
            self.top_level_variables().map(|id| self.symbols.name(id)).collect();
        let has_effect = |line: &crate::ir::Instruction| {
            matches!(line.op, Op::Print | Op::Call | Op::Store)
                || self.is_global_scalar(line.result)
        };
        if !self.instructions().any(has_effect) {
            return Agreement::Unknown(
                "the program neither prints nor assigns a variable of the top level, \
                 so there is nothing to compare"
                    .into(),
            );
        }
        let constants = [self, other].map(|program| {
            program
                .instructions()
                .flat_map(|line| [line.a, line.b])
                .filter_map(|operand| program.pool.value(operand)?.double().ok())
        });
        let landmarks: std::rc::Rc<[i32]> =
            constants.into_iter().flatten().map(|number| number as i32).take(1000).collect();
        let images = [Image::new(self), Image::new(other)];
        let (mut agreed, mut spent, mut failure) = (0, 0, None);
        for seed in (0..TRIALS).map(|trial| Seed { trial, landmarks: landmarks.clone() }) {
            let expected = run(self, &images[0], &seeded, &seed, MOST_STEPS);
            spent += expected.outcome.steps + 20 * expected.values.len() as u64;
            // Values on which the program itself fails say nothing of the answer.
            if let Some(error) = &expected.outcome.error {
                failure.get_or_insert(error.message.clone());
            } else {
                let given = run(
                    other,
                    &images[1],
                    &seeded,
                    &seed,
                    20 * (expected.outcome.steps + expected.output.len() as u64) + MOST_STEPS,
                );
                let differences = self.differences(&expected, &given, &seed);
                if !differences.is_empty() {
                    return Agreement::Differ(
                        self.seed_values(other, &seed, expected.inputs_read),
                        differences,
                    );
                }
                agreed += 1;
            }
            if spent > BUDGET {
                break;
            }
        }
        match failure {
            Some(failure) if agreed == 0 => {
                Agreement::Unknown(format!("the program fails on every set of values: {failure}"))
            }
            _ => Agreement::Same(agreed),
        }
    }

    fn differences(&self, expected: &Ending, given: &Ending, seed: &Seed) -> Vec<Difference> {
        let difference = |place: &str, expected: String, given: String| Difference {
            place: place.into(),
            expected,
            given,
        };
        if let Some(error) = &given.outcome.error {
            return vec![difference("the run", "ends normally".into(), error.message.clone())];
        }
        let printed =
            |ending: &Ending| format!("{:?}", ending.output.chars().take(200).collect::<String>());
        let mut differences = Vec::from_iter(
            (expected.output != given.output)
                .then(|| difference("the output", printed(expected), printed(given))),
        );
        let types: FxHashMap<&str, Scalar> = self
            .top_level_variables()
            .map(|id| (self.symbols.name(id), self.symbols[id].ty))
            .collect();
        for key @ (name, offset) in
            expected.values.keys().chain(given.values.keys()).collect::<BTreeSet<_>>()
        {
            let untouched = || seed.value(name, offset.unwrap_or(0), types[name.as_str()]);
            let [wanted, found] = [expected, given]
                .map(|ending| ending.values.get(key).copied().unwrap_or_else(untouched));
            // Another order of floating-point operations may round otherwise.
            let is_near = |(a, b): (f64, f64)| {
                a == b
                    || wanted.integer().is_none() && (a - b).abs() <= 1e-5 * a.abs().max(1.0)
                    || a.is_nan() && b.is_nan()
            };
            if differences.len() < 10
                && !wanted.double().ok().zip(found.double().ok()).is_some_and(is_near)
            {
                differences.push(difference(
                    &offset.map_or(name.clone(), |offset| format!("{name}[{offset}]")),
                    show(wanted),
                    show(found),
                ));
            }
        }
        differences
    }

    fn seed_values(&self, other: &Program, seed: &Seed, inputs_read: usize) -> Vec<String> {
        let read_by_other: FxHashSet<&str> =
            other.inputs().into_iter().map(|id| other.symbols.name(id)).collect();
        let (own, symbols) = (self.inputs(), &self.symbols);
        let inputs = symbols.ids().filter(|&id| {
            own.contains(&id)
                || symbols[id].scope == 0
                    && !symbols.is_function(id)
                    && read_by_other.contains(symbols.name(id))
        });
        let value = |id: SymbolId| {
            let element = |place: u64| {
                show(seed.value(
                    symbols.name(id),
                    (place * u64::from(symbols[id].ty.width())) as i64,
                    symbols[id].ty,
                ))
            };
            let count =
                Some(symbols.elements(id, 0)).filter(|&count| count > 0).unwrap_or(u64::MAX);
            let elements = (0..count.min(10))
                .map(element)
                .chain((count > 10).then(|| "…".into()))
                .collect::<Vec<_>>()
                .join(", ");
            if symbols.dimensions(id).is_empty() {
                format!("{} = {elements}", symbols.name(id))
            } else {
                format!("{} = {{{elements}}}", symbols.name(id))
            }
        };
        inputs
            .take(40)
            .map(value)
            .chain(
                (inputs_read > 0)
                    .then(|| format!("the input {}", seed.input()[..inputs_read].join(" "))),
            )
            .collect()
    }
}
