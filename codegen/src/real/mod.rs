//! The back end for real machines. Its passes rewrite three-address code, until each line is a few
//! instructions of the machine.
//!
//! | Pass | What it does |
//! |---|---|
//! | `initial_values` | Runs the initialisers of a C program, so that they become data |
//! | `entry` | Makes the top level a function |
//! | [`explicit`] | Gives every name a type, and writes every conversion out |
//! | `untyped` | Gives the arrays that have no declaration their room |
//! | `library` | Turns `print`, `read` and the hidden routines into calls that have signatures |
//! | `wide` | Turns the arithmetic that the machine lacks into calls |
//! | `convention` | Puts arguments and results where the machine wants them |
//! | `copies` | Copies records a word at a time |
//! | `loops` | With `-O`, moves the test of a loop to its end, and addresses out of it |
//! | `registers` | Colours the interference graph |
//! | `frame` | Gives all else a place in the activation record |
//! | `x86` or `risc` | Writes the instructions |

mod convention;
mod copies;
mod data;
mod entry;
mod frame;
mod initial_values;
mod library;
mod linker;
mod loops;
mod machine;
mod mips;
mod passing;
mod registers;
mod risc;
mod riscv;
mod spellings;
mod system_v;
mod text;
mod untyped;
mod wide;
mod writer;
mod x86;

pub use frame::{FrameLayout, Slot};
pub use machine::Machine;
pub use mips::MIPS;
pub use riscv::RISCV;
pub use system_v::X86_64;
pub use text::{SourceText, Text};

use crate::explicit::{self, Inferred, rewrite};
use crate::textbook::working::ColouredGraph;
use complab_optimiser::Budget;
use complab_source::{Diagnostic, Diagnostics, Span};
use complab_tac::ir::{Operand, Program};
use complab_tac::symbols::SymbolId;
use convention::Pinned;
use frame::Frame;
use linker::Linker;
use writer::Writer;

const NONE: Operand = Operand::NONE;

type Outcome<T = ()> = Result<T, Diagnostic>;

/// What to generate.
#[derive(Clone, Copy)]
pub struct Options<'a> {
    /// For which machine. The program was checked with its sizes.
    pub machine: &'static Machine,
    /// Whether values live in registers. If not, each has its place in memory.
    pub uses_registers: bool,
    /// Whether to keep the working.
    pub keeps_working: bool,
    /// Whether to keep the layout of each frame.
    pub keeps_frames: bool,
    /// Whether to keep the source of each line.
    pub keeps_spans: bool,
    /// Whether to run the verifier and the checker, and to panic if one fails. It is for tests.
    pub checks_itself: bool,
    /// The program's source, for the comments.
    pub source: &'a dyn SourceText,
    /// Compiles C with the machine's sizes. It is given the library.
    pub compile: &'a dyn Fn(&str) -> Option<Program>,
}

/// Assembly, with what there is to say of it.
#[derive(Default)]
pub struct Generated {
    /// The file, in parts.
    pub parts: Vec<Text>,
    /// The registers that hold the program's values.
    pub registers_used: std::collections::BTreeSet<&'static str>,
    /// How many values went to memory for lack of a register.
    pub spills: usize,
    /// For each of the program's routines, if it was asked for.
    pub working: Vec<Working>,
    /// The same.
    pub frames: Vec<FrameLayout>,
}

/// How one routine got its code.
pub struct Working {
    /// Its name.
    pub function: String,
    /// Each pass that changed it, with its lines after that.
    pub passes: Vec<(&'static str, Vec<(String, Span)>)>,
    /// The colouring, if values live in registers.
    pub graph: Option<ColouredGraph>,
}

/// Generates the assembly of a program. `diagnostics` may get notes and warnings.
///
/// The start of a very long file goes to `write_early`, if there is one, and so takes no memory.
pub fn generate(
    mut program: Program,
    options: Options,
    budget: &mut Budget,
    diagnostics: &mut Diagnostics,
    mut write_early: Option<&mut dyn FnMut(&str)>,
) -> Outcome<Generated> {
    const MOST_PARTS_KEPT: usize = 50;
    let machine = options.machine;
    let library_source = machine.library_source();
    let library = (options.compile)(&library_source).expect("the library is tested to compile");
    let mut linker = Linker::new(machine, &library);
    (program.live_out, program.real_division) = (None, false);

    machine.check_alignment(&program)?;
    let values = initial_values::take(&mut program, machine).unwrap_or_default();
    let main = entry::make_main(&mut program, machine)?;
    let mut unit = Unit::new(program, options, diagnostics)?;
    untyped::make_room(&mut unit.program, &unit.inferred, machine, diagnostics)?;
    if let Some(note) = wide::note_on_pascal(&unit.program, machine) {
        diagnostics.push(note);
    }
    let variables = linker.name_own_symbols(&unit.program, main);
    let start = machine.start(main.map(|main| linker.label_of(main)));
    unit.generated.parts = vec![machine.heading(), start];
    let mut written = 0;
    for routine in 0..unit.program.routines.len() {
        unit.translate(routine, &mut linker, budget)?;
        if let Some(write) =
            write_early.as_mut().filter(|_| unit.generated.parts.len() > MOST_PARTS_KEPT)
        {
            for part in unit.generated.parts.drain(..) {
                write(&part.text);
                written += part.text.len();
            }
        }
    }
    let data = data::write(&unit.program, &variables, &values, &mut linker)?;
    let Unit { mut generated, text, .. } = unit;
    generated.parts.push(text);
    // The data stands under the heading, unless that has gone.
    generated.parts.insert(if written == 0 { 1 } else { generated.parts.len() }, data);

    generated.parts.extend(add_library(library, &library_source, options, &mut linker)?);
    generated.parts.push(Text::of(machine.ending));
    if let Some(note) = (machine.note_on_size)(&generated.parts, written) {
        diagnostics.push(note);
    }
    Ok(generated)
}

/// The routines of the library that the program needs, those that they need, and their data.
fn add_library(
    mut library: Program,
    source: &str,
    options: Options,
    linker: &mut Linker,
) -> Outcome<Vec<Text>> {
    let mut wanted = linker.turn_to_library();
    if wanted.is_empty() {
        return Ok(Vec::new());
    }
    let options = Options {
        uses_registers: true,
        keeps_working: false,
        keeps_frames: false,
        keeps_spans: false,
        source: &source,
        ..options
    };
    let values = initial_values::take(&mut library, options.machine).unwrap_or_default();
    let mut unit = Unit::new(library, options, &mut Diagnostics::default())?;
    let mut variables = Vec::new();
    while !wanted.is_empty() {
        for id in wanted {
            match unit.program.routines.iter().position(|routine| routine.function == Some(id)) {
                Some(routine) => {
                    unit.translate(routine, linker, &mut Budget::new(Budget::USUAL))?;
                }
                None => variables.push(id),
            }
        }
        wanted = linker.take_wanted();
    }
    let data = data::write(&unit.program, &variables, &values, linker)?;
    let heading = Text::of("\n# The routines of complab's library that this program uses\n");
    Ok([heading, data, Text::of("\n    .text\n")]
        .into_iter()
        .chain(unit.generated.parts)
        .chain([unit.text])
        .collect())
}

/// The program or the library, on its way through the passes.
struct Unit<'a> {
    program: Program,
    options: Options<'a>,
    inferred: Inferred,
    /// For each symbol, whether a pointer or another routine can reach it.
    is_shared: Vec<bool>,
    pinned: Pinned,
    text: Text,
    generated: Generated,
}

impl<'a> Unit<'a> {
    fn new(
        mut program: Program,
        options: Options<'a>,
        diagnostics: &mut Diagnostics,
    ) -> Outcome<Self> {
        let inferred =
            explicit::declare_types(&mut program, options.machine.arithmetic(), diagnostics)?;
        Ok(Unit {
            is_shared: program.shared(),
            pinned: Pinned::new(&mut program),
            program,
            options,
            inferred,
            text: Text::new(options.keeps_spans),
            generated: Generated::default(),
        })
    }

    /// The passes for one routine.
    fn translate(&mut self, routine: usize, linker: &mut Linker, budget: &mut Budget) -> Outcome {
        let (machine, mut frame) = (self.options.machine, Frame::default());
        let Some(function) = self.program.routines[routine].function else { return Ok(()) };
        self.start_working(routine, function);

        rewrite(&mut self.program, routine, |to, code| {
            library::lower(to, code, linker, &self.inferred)
        })?;
        self.show(routine, "Calls of the library");
        explicit::write_conversions(&mut self.program, routine, &self.inferred)?;
        self.check_and_show(routine, "Conversions", true);
        if self.options.uses_registers && routine == 0 {
            rewrite(&mut self.program, routine, |to, code| {
                loops::copy_globals(to, code, &self.is_shared)
            })?;
            self.check_and_show(routine, "Copies of global variables", true);
        }
        rewrite(&mut self.program, routine, |to, code| wide::lower(to, code, linker))?;
        self.check_and_show(routine, "Arithmetic that the machine lacks", true);
        rewrite(&mut self.program, routine, |to, code| {
            convention::lower(to, code, machine, (&self.inferred, &mut self.pinned, &mut frame))
        })?;
        self.check_and_show(routine, "The calling convention", false);
        rewrite(&mut self.program, routine, |to, code| copies::lower(to, code, machine))?;
        self.check_and_show(routine, "Copies of records", false);
        if self.options.uses_registers {
            rewrite(&mut self.program, routine, loops::invert)?;
            self.check_and_show(routine, "Tests at the ends of loops", false);
            rewrite(&mut self.program, routine, loops::hoist_addresses)?;
            self.check_and_show(routine, "Addresses before loops", false);
        }

        let code = std::mem::take(&mut self.program.routines[routine].code);
        if self.options.uses_registers {
            self.allocate_registers(function, &code, &mut frame, budget)?;
        }
        frame.lay_out(&self.program, function, &code, machine)?;
        if self.options.keeps_frames {
            self.generated.frames.push(frame.layout(&self.program, function, machine));
        }
        linker.link(&self.program, &code)?;
        let exit = Operand::label(self.program.labels.fresh());
        let Unit { program, options, text, .. } = self;
        Writer { program, options: *options, linker, frame: &frame, text, exit }
            .routine(function, &code);
        self.generated.parts.extend(self.text.take_if_long());
        Ok(())
    }

    fn start_working(&mut self, routine: usize, function: SymbolId) {
        if self.options.keeps_working {
            let function = self.program.symbols.name(function).into();
            self.generated.working.push(Working { function, passes: Vec::new(), graph: None });
            self.show(routine, "The code as it comes");
        }
    }

    fn check_and_show(&mut self, routine: usize, pass: &'static str, has_arguments: bool) {
        if self.options.checks_itself {
            let arithmetic = self.options.machine.arithmetic();
            assert_eq!(explicit::verify(&self.program, routine, arithmetic), Ok(()), "{pass}");
            if has_arguments {
                assert_eq!(explicit::verify_arguments(&self.program, routine), Ok(()), "{pass}");
            }
        }
        self.show(routine, pass);
    }

    fn show(&mut self, routine: usize, pass: &'static str) {
        let Some(working) = self.generated.working.last_mut() else { return };
        let program = &self.program;
        let code = program.routines[routine].code.iter();
        let lines = Vec::from_iter(
            code.map(|line| (program.show(line), program.symbols.shown_span(line.span()))),
        );
        if working.passes.last().is_none_or(|(_, before)| *before != lines) {
            working.passes.push((pass, lines));
        }
    }
}
