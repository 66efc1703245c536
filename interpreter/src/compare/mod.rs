//! Runs two programs side by side on the same seeded values.

mod endless;
mod trial;

pub use trial::Trial;

use crate::environment::{Environment, RunLimits};
use crate::image::Home;
use crate::machine::{Executable, Machine, library};
use crate::stop::Stop;
use complab_tac::ir::{Op, Operand, Program};
use complab_tac::symbols::{Storage, SymbolId};
use complab_tac::types::{Type, Types};
use complab_tac::value::Value;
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

/// So many sets of values are tried.
pub const TRIALS: u64 = 400;
/// The steps that all runs of the first program may take together.
const BUDGET: u64 = 60_000_000;
const MOST_STEPS: u64 = 200_000;

/// What a run leaves behind.
#[derive(Default)]
pub struct Ending {
    /// Its run-time error.
    pub error: Option<String>,
    /// What it has printed.
    pub output: String,
    /// The top-level variables; an array's elements go by their byte offsets. One that is missing
    /// still has its first value.
    pub values: FxHashMap<(String, Option<i64>), Value>,
    /// The instructions executed.
    pub steps: u64,
    /// How many numbers it has read.
    pub inputs_read: usize,
}

/// Code of any kind that is compared with a program.
pub trait Rival {
    /// Its constants, near which its conditions may change.
    fn constants(&self) -> Vec<i32>;

    /// Whether it reads a variable before it assigns it.
    fn reads(&self, name: &str) -> bool;

    /// Runs it. `None` says that these values do not suit its machine.
    fn run(&self, trial: &Trial, limits: RunLimits) -> Option<Ending>;
}

/// Three-address code, with the names of the variables that get values.
struct Interpreted<'a> {
    executable: Executable<'a>,
    seeded: &'a FxHashSet<&'a str>,
    /// The variables that it reads before it assigns them.
    inputs: FxHashSet<&'a str>,
}

impl<'a> Interpreted<'a> {
    fn new(program: &'a Program, seeded: &'a FxHashSet<&'a str>) -> Interpreted<'a> {
        let inputs = inputs(program).into_iter().map(|id| program.symbols.name(id)).collect();
        Interpreted { executable: Executable::new(program), seeded, inputs }
    }
}

impl Rival for Interpreted<'_> {
    fn constants(&self) -> Vec<i32> {
        let program = self.executable.image.program;
        let operands = program.instructions().flat_map(|line| [line.a, line.b]);
        let numbers = operands.filter_map(|operand| program.pool.value(operand)?.as_double().ok());
        numbers.map(|number| number as i32).collect()
    }

    fn reads(&self, name: &str) -> bool {
        self.inputs.contains(name)
    }

    fn run(&self, trial: &Trial, limits: RunLimits) -> Option<Ending> {
        Some(run(&self.executable, self.seeded, trial, limits))
    }
}

fn limits(max_steps: u64) -> RunLimits {
    RunLimits { max_steps, max_depth: 10_000, max_memory: 4, max_file_size: 0 }
}

/// A number as `print` writes it.
pub fn show_number(value: Value) -> String {
    library::show_number(value).unwrap_or_else(|_| "no number".into())
}

/// The offset and the type of each number in a variable. Pointers differ from program to program.
fn numbers_in(types: &Types, ty: Type) -> Vec<(u64, Type)> {
    let (mut numbers, mut offset) = (Vec::new(), 0);
    while offset < types.size(ty).unwrap_or(0) {
        let part = if types.innermost(ty).is_record() {
            types.part_at(ty, offset).1
        } else {
            types.innermost(ty).unqualified()
        };
        if part.is_number() || part == Type::ANY {
            numbers.push((offset, part));
        }
        // Padding belongs to no member.
        offset += if part.is_scalar() { part.width().into() } else { 1 };
    }
    numbers
}

impl Machine<'_> {
    /// Gives a variable of the top level the values of `seed`.
    fn seed(&mut self, id: SymbolId, seed: &Trial) -> Result<(), Stop> {
        let symbols = &self.image.program.symbols;
        let (name, ty, home) = (symbols.name(id), symbols[id].ty, self.image.globals[id.index()]);
        let Home::Whole(_, slot) = home else {
            return if ty.is_pointer() { Ok(()) } else { self.set(home, seed.value(name, 0, ty)) };
        };
        let start = self.slot(slot);
        if let Some(untyped) = self.memory.untyped_at_mut(start) {
            let (seed, name, element) = (seed.clone(), name.to_string(), untyped.element);
            untyped.initial = Some(Box::new(move |offset| seed.value(&name, offset, element)));
            return Ok(());
        }
        for (offset, part) in numbers_in(self.types(), ty) {
            self.memory.write(start + offset, seed.value(name, offset as i64, part))?;
        }
        Ok(())
    }

    /// The value of a variable of the top level, or the numbers in it by their byte offsets.
    fn contents(&self, id: SymbolId) -> Vec<(Option<i64>, Value)> {
        let home = self.image.globals[id.index()];
        let Home::Whole(_, slot) = home else {
            return self
                .get(home)
                .into_iter()
                .filter(|value| !value.ty.is_pointer())
                .map(|value| (None, value))
                .collect();
        };
        let start = self.slot(slot);
        if let Some(untyped) = self.memory.untyped_at(start) {
            return untyped.values.iter().map(|(&offset, &value)| (Some(offset), value)).collect();
        }
        // A variable that did not fit into memory has no block.
        let numbers = if start == 0 {
            Vec::new()
        } else {
            numbers_in(self.types(), self.image.program.symbols[id].ty)
        };
        numbers
            .into_iter()
            .filter_map(|(offset, ty)| {
                Some((Some(offset as i64), self.memory.read(start + offset, ty).ok()?))
            })
            .collect()
    }
}

fn run(
    executable: &Executable,
    seeded: &FxHashSet<&str>,
    seed: &Trial,
    limits: RunLimits,
) -> Ending {
    let image = &executable.image;
    let (input, mut output) = (seed.input().join(" "), Vec::new());
    let mut rest = input.as_bytes();
    let mut machine = Machine::new(executable, limits, Environment::new(&mut rest, &mut output));
    // There are hundreds of runs, and each is too short to repay the fast way's memory.
    machine.may_hurry = false;
    let symbols = &image.program.symbols;
    let variables =
        || top_level_variables(image.program).filter(|&id| seeded.contains(symbols.name(id)));
    let outcome = machine.run(|machine| {
        for id in variables() {
            machine.seed(id, seed)?;
        }
        Ok(())
    });
    let mut values = FxHashMap::default();
    for id in variables() {
        for (offset, value) in machine.contents(id) {
            values.insert((symbols.name(id).into(), offset), value);
        }
    }
    drop(machine);
    let inputs_read = input[..input.len() - rest.len()].split_whitespace().count();
    let outcome = outcome.expect("memory takes any input and output");
    Ending {
        error: outcome.error.map(|error| error.message),
        steps: outcome.steps,
        output: String::from_utf8_lossy(&output).into(),
        values,
        inputs_read,
    }
}

fn top_level_variables(program: &Program) -> impl Iterator<Item = SymbolId> {
    program
        .symbols
        .ids()
        .filter(|&id| matches!(program.symbols[id].storage, Storage::Global | Storage::Free))
}

/// The top-level variables that some instruction reads before the text has assigned them.
fn inputs(program: &Program) -> BTreeSet<SymbolId> {
    let mut assigned = FxHashSet::default();
    let mut inputs = BTreeSet::new();
    for instruction in program.instructions() {
        inputs.extend(
            [instruction.a, instruction.b]
                .into_iter()
                .filter(|name| !assigned.contains(name))
                .filter_map(Operand::as_symbol),
        );
        assigned.extend(instruction.defined());
    }
    inputs.retain(|&id| matches!(program.symbols[id].storage, Storage::Global | Storage::Free));
    inputs
}

/// Runs `program` and `other` with the same values in the first one's top-level variables and the
/// same input, and compares their output and what those variables hold at the end.
pub fn compare(program: &Program, other: &Program) -> Agreement {
    let seeded = &top_level_variables(program).map(|id| program.symbols.name(id)).collect();
    compare_with(program, &Interpreted::new(other, seeded))
}

/// As [`compare`], for any other code. A variable that is not live at the end does not count.
pub fn compare_with(program: &Program, rival: &dyn Rival) -> Agreement {
    let seeded = &top_level_variables(program).map(|id| program.symbols.name(id)).collect();
    let has_effect = |line: &complab_tac::ir::Instruction| {
        matches!(line.op, Op::Print | Op::Call | Op::Store) || program.is_global_scalar(line.result)
    };
    if !program.instructions().any(has_effect) {
        return Agreement::Unknown(
            "the program neither prints nor assigns a variable of the top level, \
             so there is nothing to compare"
                .into(),
        );
    }
    let own = Interpreted::new(program, seeded);
    let landmarks: std::rc::Rc<[i32]> =
        own.constants().into_iter().chain(rival.constants()).take(1000).collect();
    let (mut agreed, mut spent, mut failure) = (0, 0, None);
    for seed in (0..TRIALS).map(|number| Trial { number, landmarks: landmarks.clone() }) {
        let expected = run(&own.executable, seeded, &seed, limits(MOST_STEPS));
        spent += expected.steps + 20 * expected.values.len() as u64;
        let most_steps = 20 * (expected.steps + expected.output.len() as u64) + MOST_STEPS;
        let mut found = None;
        if let Some(error) = &expected.error {
            // Values on which the program itself fails say nothing of the answer.
            failure.get_or_insert(error.clone());
            if expected.steps >= MOST_STEPS {
                found = endless::differences(&own, rival, &seed, &expected);
                spent += MOST_STEPS;
            }
        } else if let Some(given) = rival.run(&seed, limits(most_steps)) {
            found = Some(differences(program, &expected, &given, &seed));
            spent += given.steps.saturating_sub(20 * expected.steps);
        } else {
            failure.get_or_insert("its values do not fit the machine".into());
        }
        match found {
            Some(differences) if !differences.is_empty() => {
                let values = seed_values(program, rival, &seed, expected.inputs_read);
                return Agreement::Differ(values, differences);
            }
            Some(_) => agreed += 1,
            None => {}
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

fn differences(
    program: &Program,
    expected: &Ending,
    given: &Ending,
    seed: &Trial,
) -> Vec<Difference> {
    let difference = |place: &str, expected: String, given: String| Difference {
        place: place.into(),
        expected,
        given,
    };
    if let Some(error) = &given.error {
        return vec![difference("the run", "ends normally".into(), error.clone())];
    }
    // A long output is shown from a little before the first difference.
    let pairs = expected.output.chars().zip(given.output.chars());
    let same = pairs.take_while(|(a, b)| a == b).count();
    let (skipped, dots) = if same < 150 { (0, "") } else { (same - 40, "…") };
    let printed = |ending: &Ending| {
        format!("{dots}{:?}", ending.output.chars().skip(skipped).take(200).collect::<String>())
    };
    let mut differences = Vec::from_iter(
        (expected.output != given.output)
            .then(|| difference("the output", printed(expected), printed(given))),
    );
    let is_live = |&id: &SymbolId| {
        let name = Operand::symbol(id);
        !program.is_scalar(name)
            || program.live_out.as_ref().is_none_or(|live| live.contains(&name))
    };
    let types: FxHashMap<&str, Type> = top_level_variables(program)
        .filter(is_live)
        .map(|id| (program.symbols.name(id), program.types().innermost(program.symbols[id].ty)))
        .collect();
    for key @ (name, offset) in
        expected.values.keys().chain(given.values.keys()).collect::<BTreeSet<_>>()
    {
        let Some(&ty) = types.get(name.as_str()) else { continue };
        let untouched = || seed.value(name, offset.unwrap_or(0), ty);
        let [wanted, found] = [expected, given]
            .map(|ending| ending.values.get(key).copied().unwrap_or_else(untouched));
        // Another order of floating-point operations may round otherwise.
        let is_near = |(a, b): (f64, f64)| {
            a == b
                || wanted.as_integer().is_none() && (a - b).abs() <= 1e-5 * a.abs().max(1.0)
                || a.is_nan() && b.is_nan()
        };
        if differences.len() < 10
            && !wanted.as_double().ok().zip(found.as_double().ok()).is_some_and(is_near)
        {
            differences.push(difference(
                &offset.map_or(name.clone(), |offset| format!("{name}[{offset}]")),
                show_number(wanted),
                show_number(found),
            ));
        }
    }
    differences
}

fn seed_values(
    program: &Program,
    rival: &dyn Rival,
    seed: &Trial,
    inputs_read: usize,
) -> Vec<String> {
    let (own, symbols) = (inputs(program), &program.symbols);
    let inputs = symbols.ids().filter(|&id| {
        own.contains(&id)
            || symbols[id].scope == 0 && !symbols.is_function(id) && rival.reads(symbols.name(id))
    });
    let value = |id: SymbolId| {
        let (types, ty) = (program.types(), symbols[id].ty);
        let mut numbers = numbers_in(types, ty);
        if types.is_open_array(ty) {
            let element = types.innermost(ty);
            numbers = (0..11).map(|place| (place * u64::from(element.width()), element)).collect();
        }
        let shown = numbers
            .iter()
            .take(10)
            .map(|&(offset, ty)| show_number(seed.value(symbols.name(id), offset as i64, ty)));
        let elements =
            shown.chain((numbers.len() > 10).then(|| "…".into())).collect::<Vec<_>>().join(", ");
        if !ty.is_aggregate() {
            format!("{} = {elements}", symbols.name(id))
        } else {
            format!("{} = {{{elements}}}", symbols.name(id))
        }
    };
    inputs
        .filter(|&id| {
            !symbols[id].ty.is_pointer()
                && !matches!(symbols[id].storage, Storage::Constant | Storage::Type)
        })
        .take(40)
        .map(value)
        .chain(
            (inputs_read > 0)
                .then(|| format!("the input {}", seed.input()[..inputs_read].join(" "))),
        )
        .collect()
}
