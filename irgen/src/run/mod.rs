//! The interpreter of three-address code.
//!
//! | Module | Its job |
//! |---|---|
//! | [`image`] | Gives each name a home, and each label its place |
//! | [`machine`] | Executes one instruction after another |
//! | [`fast`] | Executes the common ones sooner, with the same effect |
//! | [`calls`] | Keeps the stack of activation records |
//! | [`memory`] | Holds bytes in checked blocks |
//! | [`library`] | Has the code of `printf`, `malloc` and the rest |
//! | [`runtime`] | Calls the routines that another crate supplies |
//! | [`faults`] | Says why a run has stopped |
//! | [`trace`] | Notes each step, for `run --steps` |

mod calls;
mod compare;
mod environment;
mod fast;
mod faults;
mod image;
mod library;
mod machine;
mod memory;
mod runtime;
pub mod trace;

pub use compare::{Agreement, Difference};
pub use environment::{Environment, FileError, FileSystem, OpenFile, OpenMode};

pub use library::Transcript;
pub use runtime::{Call, Interrupt, Runtime};

use crate::ir::{Instruction, Op, Program};
use complab_source::Diagnostic;
use faults::Stop;
use image::Image;
use machine::Machine;
use std::io::{self, BufRead, Write};

/// How long and how large a run may get.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct RunLimits {
    /// Instructions. Input, output, and work on large arrays count in proportion.
    pub max_steps: u64,
    /// Calls in progress at once.
    pub max_depth: usize,
    /// Mebibytes for variables and for what `malloc` gives.
    pub max_memory: usize,
    /// Mebibytes that the program may write to files.
    pub max_file_size: u64,
}

impl Default for RunLimits {
    fn default() -> Self {
        RunLimits {
            max_steps: 200_000_000,
            max_depth: 1_000_000,
            max_memory: 1024,
            max_file_size: 64,
        }
    }
}

/// How a run ended.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome {
    /// The instructions executed.
    pub steps: u64,
    /// The run-time error, which points into the source.
    pub error: Option<Diagnostic>,
    /// What `main` returned or `exit` was given, from 0 to 255. It is `None` after an error.
    pub exit_status: Option<u8>,
    /// What went wrong and did not stop the program.
    pub warnings: Vec<Diagnostic>,
}

impl Program {
    /// Executes the top level, and then `main` if there is one. Fails only if `input` or `output`
    /// does.
    pub fn run(
        &self,
        limits: RunLimits,
        input: &mut dyn BufRead,
        output: &mut dyn Write,
    ) -> io::Result<Outcome> {
        self.run_in(limits, Environment::new(input, output))
    }

    /// As [`run`](Self::run), for a program that has arguments or opens files.
    pub fn run_in(&self, limits: RunLimits, environment: Environment) -> io::Result<Outcome> {
        let image = Image::new(self);
        Machine::new(&image, limits, environment.reborrow()).run(|_| self.check_main(&image))
    }

    /// Fails for a C program that has functions, and nothing that would call them.
    fn check_main(&self, image: &Image) -> Result<(), Stop> {
        let has_effect = |line: &Instruction| matches!(line.op, Op::Call | Op::Print | Op::Read);
        let lacks_main = self.needs_main
            && image.main.is_none()
            && self.routines.len() > 1
            && !self.routines[0].code.iter().any(has_effect);
        if lacks_main { Err(Stop::NoMain) } else { Ok(()) }
    }
}

/// As [`Program::run_in`], with a runtime for the functions that the program does not define.
pub fn run_with(
    program: &Program,
    limits: RunLimits,
    environment: Environment,
    runtime: &mut dyn Runtime,
) -> io::Result<Outcome> {
    let mut image = Image::new(program);
    image.add_runtime(|name| runtime.find(name));
    let mut machine = Machine::new(&image, limits, environment.reborrow());
    machine.runtime = Some(runtime);
    machine.library.transcripts.is_on = true;
    machine.run(|_| Ok(()))
}

/// As [`Program::run_in`], but one instruction at a time. Tests compare the two.
pub fn run_plainly(
    program: &Program,
    limits: RunLimits,
    environment: Environment,
) -> io::Result<Outcome> {
    let image = Image::new(program);
    let mut machine = Machine::new(&image, limits, environment.reborrow());
    machine.may_hurry = false;
    machine.run(|_| program.check_main(&image))
}
