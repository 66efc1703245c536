//! Marks a student's target code. It runs beside its program on many sets of values, in whichever
//! spelling fits.

use crate::p_code;
use crate::simulator::{self, Area, Console, Finished, Setting};
use crate::textbook::{DESTINATION_FIRST, I8086, LOAD_STORE, Machine, SOURCE_FIRST};
use complab_interpreter::{Agreement, Ending, Rival, RunLimits, Trial, compare_with};
use complab_source::{Diagnostic, excerpt};
use complab_tac::ir::{Instruction, Operand, Program};
use complab_tac::symbols::{Storage, SymbolId};
use complab_tac::types::Type;
use complab_tac::value::Value;
use std::cell::RefCell;

/// What was found.
pub struct Marking {
    /// The machine that the code was read for.
    pub machine: &'static str,
    /// Its cost.
    pub cost: usize,
    /// How it compares. Of the variables that differ, it has only the first that the program assigns.
    pub agreement: Agreement,
    /// The variables that the code has not stored to, in the last run.
    pub not_stored: Vec<String>,
    /// For right code in the words of the 8086: why a real 8086 would not run it.
    pub not_for_8086: Option<String>,
}

/// Fails if `text` is no code for any machine.
pub fn mark(program: &Program, text: &str) -> Result<Marking, Diagnostic> {
    let program = &with_results(program);
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let code =
        text.lines().map(|line| line.split([';', '/']).next().unwrap_or_default().to_uppercase());
    let words = Vec::from_iter(
        code.flat_map(|line| Vec::from_iter(line.split(|c| !is_word(c)).map(String::from))),
    );
    let words = Vec::from_iter(words.iter().map(String::as_str).filter(|word| !word.is_empty()));
    let has = |wanted: &[&str]| words.iter().any(|word| wanted.contains(word));
    if has(&["OPR"]) {
        return mark_as(program, text, None);
    }

    // Code starts with a load, so its first move shows which side the register is on.
    let is_register =
        |word: &str| word.starts_with('R') && word[1..].chars().all(|c| c.is_ascii_digit());
    let has_register_last = |words_meant: &[&str]| {
        let mut loads = words.windows(3).filter(|it| words_meant.contains(&it[0]));
        loads.find(|it| is_register(it[1]) != is_register(it[2])).map(|it| is_register(it[2]))
    };
    let has_8086_names = has(&["AX", "BX", "CX", "DX", "AL"]);
    // Its registers would be taken for variables.
    if has(&["LW", "SW"]) && !has_8086_names && !words.iter().any(|word| is_register(word)) {
        let message = "this is code for MIPS or RISC-V, which cannot be marked";
        let help = "write it for one of the textbook's machines, whose registers are R0, R1, …";
        return Err(Diagnostic::new(complab_source::Code::Assembly, None, message).help(help));
    }
    let by_load = has_register_last(&["LD", "LDF", "LOAD"]);
    let machines: &[&'static Machine] = match (by_load, has_register_last(&["MOV", "MOVF"])) {
        _ if has_8086_names => &[&I8086, &DESTINATION_FIRST, &SOURCE_FIRST],
        // A load works either way round. So another try would let a wrong `SUB` pass.
        (Some(true), _) => &[&SOURCE_FIRST],
        (Some(false), _) if has(&["LD", "LDF"]) => &[&LOAD_STORE],
        (Some(false), _) => &[&DESTINATION_FIRST],
        (None, Some(true)) => &[&SOURCE_FIRST, &DESTINATION_FIRST],
        _ if has(&["ST", "STF"]) => &[&LOAD_STORE],
        _ => &[&DESTINATION_FIRST, &SOURCE_FIRST],
    };

    let mut tried: Vec<Result<Marking, Diagnostic>> = Vec::new();
    for &machine in machines {
        match mark_as(program, text, Some(machine)) {
            Ok(mut right @ Marking { agreement: Agreement::Same(_), .. }) => {
                right.not_for_8086 = tried.first().filter(|_| has_8086_names).map(fault_of);
                return Ok(right);
            }
            other => tried.push(other),
        }
    }
    let has_only_the_names = has_8086_names && tried[0].is_err() && tried[1].is_ok();
    tried.swap_remove(usize::from(has_only_the_names))
}

fn fault_of(marking: &Result<Marking, Diagnostic>) -> String {
    match marking {
        Err(error) => error.message.clone(),
        Ok(Marking { agreement: Agreement::Differ(values, differences), .. }) => {
            match &differences[0] {
                run if run.place == "the run" => run.given.clone(),
                other => {
                    format!("`{}` would be {} with {}", other.place, other.given, values.join(", "))
                }
            }
        }
        Ok(_) => "its values need more than 16 bits".into(),
    }
}

/// The temporaries that are live at the end become variables. Code that assigns nothing else has
/// its last temporary for a result.
fn with_results(program: &Program) -> Program {
    let mut program = program.clone();
    let last = program.routines[0].code.iter().rev().find_map(Instruction::defined);
    let only_temporaries = program
        .instructions()
        .all(|line| line.defined().is_some_and(|it| program.is_temporary(it)));
    if program.live_out.is_none() && only_temporaries {
        program.live_out = Some(last.into_iter().collect());
    }
    for id in program.live_out.iter().flatten().filter_map(|name| name.as_symbol()) {
        if program.symbols[id].storage == Storage::Temporary {
            program.symbols[id].storage = Storage::Free;
        }
    }
    program
}

enum Code {
    Usual(Box<simulator::Code>),
    P(p_code::Code),
}

struct Answer<'a> {
    program: &'a Program,
    text: &'a str,
    code: Code,
    /// The program's variables, in the order of the simulator's.
    variables: Vec<SymbolId>,
    not_stored: RefCell<Vec<String>>,
}

/// With `None`, the text is P-code.
fn mark_as(
    program: &Program,
    text: &str,
    machine: Option<&'static Machine>,
) -> Result<Marking, Diagnostic> {
    let symbols = &program.symbols;
    let variables = Vec::from_iter(symbols.ids().filter(|&id| symbols.is_static(id)));
    let area = |&id: &SymbolId| Area {
        name: symbols.name(id).into(),
        size: symbols.types.size(symbols[id].ty),
        is_zeroed: false,
    };
    let real = if program.has_float_constants { Type::FLOAT } else { Type::DOUBLE };
    let setting =
        Setting { areas: variables.iter().map(area).collect(), real, by_zero: program.by_zero };
    let (cost, code) = if let Some(machine) = machine {
        let code = simulator::read(text, machine, &setting)?;
        (code.cost, Code::Usual(code.into()))
    } else {
        let code = p_code::read(text)?;
        (code.cost(), Code::P(code))
    };

    let answer = Answer { program, text, code, variables, not_stored: RefCell::default() };
    let mut agreement = compare_with(program, &answer);
    if let Agreement::Differ(_, differences) = &mut agreement {
        let assigned =
            Vec::from_iter(program.instructions().map(|line| program.show_operand(line.result)));
        let rank = |place: &str| {
            assigned.iter().position(|name| Some(name.as_str()) == place.split('[').next())
        };
        differences.sort_by_key(|it| {
            if it.place.starts_with("the ") {
                0
            } else {
                rank(&it.place).map_or(usize::MAX, |at| at + 1)
            }
        });
        differences.truncate(1);
    }
    let machine = machine.map_or(p_code::TITLE, |machine| machine.title);
    Ok(Marking {
        machine,
        cost,
        agreement,
        not_stored: answer.not_stored.take(),
        not_for_8086: None,
    })
}

impl Answer<'_> {
    fn first_value(&self, trial: &Trial, variable: usize, offset: i64) -> Option<Value> {
        let (symbols, &id) = (&self.program.symbols, self.variables.get(variable)?);
        let mut ty = symbols.types.innermost(symbols[id].ty).unqualified();
        if ty.is_record() {
            ty = symbols.types.part_at(symbols[id].ty, offset as u64).1;
        }
        (ty.is_number() || ty == Type::ANY).then(|| trial.value(symbols.name(id), offset, ty))
    }

    fn error_of(&self, finished: &Finished) -> Option<String> {
        let (line, error) = finished.error.as_ref()?;
        let code = self.text.split('\n').nth(*line).unwrap_or_default().trim();
        Some(format!("line {}, `{}`: {}", line + 1, excerpt(code), error.message))
    }
}

impl Rival for Answer<'_> {
    fn constants(&self) -> Vec<i32> {
        self.text
            .split(|c: char| !c.is_alphanumeric())
            .filter_map(|word| word.parse().ok())
            .collect()
    }

    fn reads(&self, _: &str) -> bool {
        false
    }

    fn run(&self, trial: &Trial, mut limits: RunLimits) -> Option<Ending> {
        // A line of three-address code is several instructions, and more if it prints.
        limits.max_steps *= 4;
        limits.max_memory *= 16;
        let (input, mut output) = (trial.input().join(" "), Vec::new());
        let console = Console { input: &mut input.as_bytes(), output: &mut output };
        let (finished, stored) = match &self.code {
            Code::Usual(code) => code
                .run_with(
                    limits,
                    console,
                    &|area, offset| self.first_value(trial, area, offset),
                    true,
                )
                .ok()?,
            Code::P(code) => {
                let first = |variable| {
                    self.first_value(trial, variable, 0).map_or(0, |value| value.bits as i32)
                };
                let (finished, last) = code
                    .run_with(
                        limits,
                        console,
                        &Vec::from_iter((0..self.variables.len()).map(first)),
                    )
                    .ok()?;
                (
                    finished,
                    last.into_iter()
                        .enumerate()
                        .map(|(variable, it)| (variable, 0, Ok(Value::int(it))))
                        .collect(),
                )
            }
        };
        if finished.overflow.is_some() {
            return None;
        }

        let symbols = &self.program.symbols;
        let mut ending = Ending {
            error: self.error_of(&finished),
            output: String::from_utf8_lossy(&output).into(),
            ..Ending::default()
        };
        let mut is_stored = vec![false; self.variables.len()];
        for (variable, offset, value) in stored.into_iter().filter(|it| it.0 < self.variables.len())
        {
            let id = self.variables[variable];
            let name = symbols.name(id).to_string();
            is_stored[variable] = true;
            let is_pointer = symbols.types.innermost(symbols[id].ty).is_pointer();
            match value {
                Ok(_) if is_pointer || self.first_value(trial, variable, offset).is_none() => {}
                Ok(value) => drop(ending.values.insert(
                    (name, Some(offset).filter(|_| !self.program.is_scalar(Operand::symbol(id)))),
                    value,
                )),
                Err(source) => drop(
                    ending
                        .error
                        .get_or_insert(format!("`{name}` is given {source}, which has no value")),
                ),
            }
        }
        let not_stored = self.variables.iter().zip(is_stored).filter(|(_, is_stored)| !is_stored);
        self.not_stored.replace(not_stored.map(|(&id, _)| symbols.name(id).into()).collect());
        Some(ending)
    }
}
