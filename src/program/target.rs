//! The options of each command that makes target code, and the making of it.

use crate::context::Context;
use crate::failure::{Failure, Outcome, usage_error};
use crate::line::{Choices, Line, flag, word};
use crate::program::real_target::{RealCode, Wanted};
use crate::{Source, program};
use complab_codegen::simulator::{self, Finished};
use complab_codegen::textbook::{self, Machine, Method, working::Working};
use complab_codegen::{Assembly, p_code, real};
use complab_irgen::{Compilation, Environment, Language, RunLimits};
use complab_optimiser::{Budget, fold_temporaries};
use complab_source::{Code, Diagnostic, Diagnostics};
use complab_tac::ir::Program;
use std::sync::Arc;

/// A machine to make code for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Target {
    /// The machine of the Dragon book's second edition: `LD R1, a`.
    LoadStore,
    /// That of the first edition: `MOV a, R0`.
    SourceFirst,
    /// The same, as lab manuals write it: `MOV R0, a`.
    DestinationFirst,
    /// Intel's 8086, for MASM and EMU8086.
    I8086,
    /// Wirth's stack machine for PL/0.
    PCode,
    /// MIPS32, for SPIM and MARS.
    Mips,
    /// RV32IMFD, for RARS, and for GNU's assembler with QEMU.
    RiscV,
    /// x86-64 with Linux, for gcc to assemble.
    X86_64,
}

impl Target {
    /// The simulated machine that has this title.
    pub(crate) fn titled(title: &str) -> Target {
        let has_title = |&target: &Target| {
            let options = TargetOptions { machine: Some(target), ..TargetOptions::default() };
            options.textbook_machine().is_some_and(|machine| machine.title == title)
        };
        let all = [Target::LoadStore, Target::SourceFirst, Target::DestinationFirst, Target::I8086];
        all.into_iter().find(has_title).unwrap_or(Target::PCode)
    }
}

/// How values get their registers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Allocator {
    /// The simple code generator, with its register and address descriptors.
    Descriptors,
    /// Ershov numbers, for each expression tree.
    Labels,
    /// Graph colouring, for each function.
    Colouring,
}

/// How target code is made.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct TargetOptions {
    /// With `None`, `compile` takes [`Target::LoadStore`], and `run` makes no target code.
    pub machine: Option<Target>,
    /// From 2 to 32.
    pub registers: usize,
    /// The method.
    pub allocator: Allocator,
    /// Apply the peephole rules.
    pub peephole: bool,
}

impl Default for TargetOptions {
    fn default() -> TargetOptions {
        TargetOptions {
            machine: None,
            registers: 3,
            allocator: Allocator::Descriptors,
            peephole: false,
        }
    }
}

const TARGETS: &Choices<Target> = &[
    (Target::LoadStore, word("load-store", "Load and store").help("LD R1, a, as in the book")),
    (
        Target::SourceFirst,
        word("source-first", "Source first").help("MOV a, R0, as in its first edition"),
    ),
    (Target::DestinationFirst, word("destination-first", "Destination first").help("MOV R0, a")),
    (Target::I8086, word("8086", "8086").help("A whole program for MASM and EMU8086")),
    (Target::PCode, word("p-code", "P-code").or("pcode").help("Wirth's code for PL/0")),
    (Target::Mips, word("mips", "MIPS").help("Assembly for SPIM and MARS")),
    (Target::RiscV, word("riscv", "RISC-V").or("risc-v").help("Assembly for RARS and QEMU")),
    (Target::X86_64, word("x86-64", "x86-64").or("x86_64").help("Assembly for gcc on Linux")),
];

const ALLOCATORS: &Choices<Allocator> = &[
    (Allocator::Descriptors, word("descriptors", "Descriptors")),
    (Allocator::Labels, word("labels", "Ershov numbers")),
    (Allocator::Colouring, word("colouring", "Colouring").or("coloring")),
];

impl TargetOptions {
    pub(crate) fn from_line(line: &mut Line, help: &'static str) -> TargetOptions {
        let of_target = |spelling, help, label| {
            flag(spelling, help).under("Target code").on_page(label).only_with("asm|phases")
        };
        let mut options = TargetOptions {
            machine: line.choice(
                TARGETS,
                of_target("--target MACHINE", help, "Machine").only_with("asm|phases|frames"),
            ),
            ..TargetOptions::default()
        };
        let registers =
            of_target("--registers N", "How many registers there are, from 2 to 32", "Registers");
        let counts = &[("", "3"), ("2", "2"), ("4", "4"), ("8", "8")];
        line.set_number(
            &mut options.registers,
            registers.listing_first(counts).only_with("asm|phases|interference"),
        );
        let allocator =
            of_target("--allocate METHOD", "How values get their registers", "Allocation");
        line.set_choice(&mut options.allocator, ALLOCATORS, allocator);
        options.peephole = line.switch(of_target(
            "--peephole",
            "Apply the peephole rules to the target code",
            "Peephole",
        ));
        options
    }

    pub(crate) fn check(&self, reading: &super::ProgramOptions) -> Result<(), Diagnostic> {
        if self.machine == Some(Target::PCode) && reading.for_compiler().has_other_rules() {
            return Err(usage_error("P-code has neither `--parameters` nor `--scope`"));
        }
        if (2..=32).contains(&self.registers) {
            return Ok(());
        }
        Err(usage_error(format!(
            "`--registers` takes a number from 2 to 32, and not {}",
            self.registers
        )))
    }

    pub(crate) fn real_machine(&self) -> Option<&'static real::Machine> {
        match self.machine? {
            Target::Mips => Some(&real::MIPS),
            Target::RiscV => Some(&real::RISCV),
            Target::X86_64 => Some(&real::X86_64),
            _ => None,
        }
    }

    /// `None` for P-code and the real machines.
    pub(crate) fn textbook_machine(&self) -> Option<&'static Machine> {
        match self.machine.unwrap_or(Target::LoadStore) {
            Target::LoadStore => Some(&textbook::LOAD_STORE),
            Target::SourceFirst => Some(&textbook::SOURCE_FIRST),
            Target::DestinationFirst => Some(&textbook::DESTINATION_FIRST),
            Target::I8086 => Some(&textbook::I8086),
            Target::PCode | Target::Mips | Target::RiscV | Target::X86_64 => None,
        }
    }
}

/// Code for any machine.
pub(crate) enum MachineCode {
    Simulated(TargetCode),
    Real(RealCode),
}

impl MachineCode {
    /// `code` is the program of `compilation`, or a changed copy of it. Its errors go to the log.
    pub fn new(
        context: &mut Context,
        files: (&Arc<Source>, &Compilation),
        code: Program,
        wanted: Wanted,
        budget: &mut Budget,
    ) -> Outcome<MachineCode> {
        let options = wanted.options;
        let Some(machine) = options.real_machine() else {
            return TargetCode::new(context, files, code, options, budget)
                .map(MachineCode::Simulated);
        };
        let usual = TargetOptions::default();
        if options.peephole
            || options.registers != usual.registers
            || options.allocator == Allocator::Labels
        {
            let message = "`--registers`, `--peephole` and `--allocate labels` are for the textbook's machines";
            let help = format!("with `-O`, {} uses all its registers, by colouring", machine.title);
            context.log.add(None, Diagnostic::new(Code::Reading, None, message).help(help).into());
        }
        RealCode::new(context, files, code, (machine, wanted), budget).map(MachineCode::Real)
    }
}

/// Logs what a generator has said. After an error, that alone is shown.
pub(super) fn reported<T>(
    context: &mut Context,
    (source, compilation): (&Arc<Source>, &Compilation),
    made: Result<T, Diagnostic>,
    diagnostics: Diagnostics,
) -> Outcome<T> {
    let (made, diagnostics) = match made {
        Err(error) if matches!(error.code, Code::Limit | Code::Usage) => return Err(error.into()),
        Err(error) => (Err(Failure::Refused), error.into()),
        Ok(made) => (Ok(made), diagnostics),
    };
    program::report(context, source, compilation, diagnostics);
    made
}

/// Target code, and the same as the simulator has read it.
pub(crate) struct TargetCode {
    pub assembly: Assembly,
    /// `None` for P-code.
    pub machine: Option<&'static Machine>,
    pub registers_used: usize,
    pub spills: usize,
    pub working: Vec<Working>,
    runnable: Runnable,
}

enum Runnable {
    Textbook(Box<simulator::Code>),
    P(p_code::Code),
}

impl TargetCode {
    /// `code` is the program of `compilation`, or a changed copy of it. Its errors go to the log.
    pub fn new(
        context: &mut Context,
        (source, compilation): (&Arc<Source>, &Compilation),
        mut code: Program,
        options: TargetOptions,
        budget: &mut Budget,
    ) -> Outcome<TargetCode> {
        let mut diagnostics = Diagnostics::default();
        let made = match options.textbook_machine() {
            Some(machine) => {
                if compilation.language() != Language::Tac {
                    fold_temporaries(&mut code);
                }
                let options =
                    for_generator(options, machine, context.detail.steps, &mut diagnostics);
                for_textbook(code, options, budget, &mut diagnostics)
            }
            None => for_p_machine(compilation),
        };
        reported(context, (source, compilation), made, diagnostics)
    }

    pub fn cost(&self) -> usize {
        match &self.runnable {
            Runnable::Textbook(code) => code.cost,
            Runnable::P(code) => code.cost(),
        }
    }

    /// Runs it in the simulator. Each diagnostic points at the source, and quotes the instruction.
    pub fn run(
        &self,
        limits: RunLimits,
        environment: Environment,
    ) -> std::io::Result<(u64, Vec<Diagnostic>)> {
        let Finished { steps, error, overflow } = match &self.runnable {
            Runnable::Textbook(code) => code.run(limits, environment.input, environment.output)?,
            Runnable::P(code) => code.run(limits, environment.input, environment.output)?,
        };
        let overflow = overflow.map(|line| {
            (
                line,
                Diagnostic::new(
                    Code::Overflow,
                    None,
                    "a result needs more than 16 bits, and has wrapped around",
                ),
            )
        });
        let locate = |(number, mut diagnostic): (usize, Diagnostic)| {
            let line = &self.assembly.lines[number];
            diagnostic.span = Some(line.span).filter(|span| span.end > 0);
            diagnostic.message +=
                &format!(", at `{}` in line {} of the target code", line.text, number + 1);
            diagnostic
        };
        Ok((steps, overflow.into_iter().chain(error).map(locate).collect()))
    }
}

fn for_generator(
    options: TargetOptions,
    machine: &'static Machine,
    keeps_working: bool,
    diagnostics: &mut Diagnostics,
) -> textbook::Options {
    let names = machine.register_names;
    if (1..options.registers).contains(&names.len()) {
        let message = format!(
            "{} has {} registers for values: {}",
            machine.title,
            names.len(),
            names.join(", ")
        );
        diagnostics.push(Diagnostic::new(Code::Reading, None, message));
    }
    let method = match options.allocator {
        Allocator::Descriptors => Method::Descriptors,
        Allocator::Labels => Method::Labels,
        Allocator::Colouring => Method::Colouring,
    };
    let TargetOptions { registers, peephole, .. } = options;
    textbook::Options { machine, registers, method, peephole, keeps_working, checks_itself: false }
}

fn for_textbook(
    code: Program,
    options: textbook::Options,
    budget: &mut Budget,
    diagnostics: &mut Diagnostics,
) -> Result<TargetCode, Diagnostic> {
    let textbook::Generated { assembly, setting, registers_used, spills, working } =
        textbook::generate(code, options, budget, diagnostics)?;
    let read = simulator::read(&assembly.text(), options.machine, &setting);
    let read = read.map_err(|mut error| {
        // The place is one in the generated code, which is no file of the user's.
        error.span = None;
        error
    });
    let runnable = Runnable::Textbook(read?.into());
    Ok(TargetCode {
        assembly,
        machine: Some(options.machine),
        registers_used,
        spills,
        working,
        runnable,
    })
}

fn for_p_machine(compilation: &Compilation) -> Result<TargetCode, Diagnostic> {
    let is_other = [Language::C, Language::Pascal, Language::Tiny, Language::Tac]
        .contains(&compilation.language());
    let Some(tree) = compilation.tree().filter(|_| !is_other) else {
        return Err(usage_error("P-code is for programs in PL/0")
            .help("`--target load-store` takes the other languages"));
    };
    let assembly = p_code::generate(&Vec::from_iter(
        tree.nodes().map(|node| (node.label, node.depth, node.span)),
    ))?;
    let runnable = Runnable::P(p_code::read(&assembly.text())?);
    Ok(TargetCode {
        assembly,
        machine: None,
        registers_used: 0,
        spills: 0,
        working: Vec::new(),
        runnable,
    })
}
