//! The request and the options of `complab run`.

use crate::File;
use crate::command::{Command, Subcommand};
use crate::line::{Line, Rule, flag};
use crate::program::{ProgramOptions, TargetOptions, optimise_from_line, program_from_line};
use complab_irgen::{Pass, RunLimits};
use complab_source::Diagnostic;

/// Compiles a program, and interprets its three-address code.
///
/// In text, the result is the program's output, which is written as the program runs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Run {
    /// The program.
    pub program: File,
    /// How to read it.
    pub reading: ProgramOptions,
    /// Optimise the code first.
    pub optimise: bool,
    /// Optimise it with these passes alone, in this order. Empty leaves it to `optimise`.
    pub passes: Vec<Pass>,
    /// If it names a machine, the program runs as target code, in the simulator.
    pub target: TargetOptions,
    /// What the program reads from its standard input.
    pub input: Vec<u8>,
    /// A text file that it reads after `input`, in any encoding. Its input then ends.
    pub input_file: Option<File>,
    /// Make each run-time error a warning, and go on as gcc's binary most likely would.
    pub keep_going: bool,
    /// What its `main` gets in `argv`, after the program's own name.
    pub arguments: Vec<String>,
    /// The files that it can open, unless a [`Host`](crate::Host) has others. Those that it writes
    /// come back in [`Response::files`](crate::Response::files).
    pub files: Vec<File>,
    /// How long and how large the run may get.
    pub limits: RunLimits,
    /// The most instructions that the steps show. Of a longer run, they are the first and the last.
    pub max_trace: u64,
    /// Show the activation tree.
    pub activations: bool,
    /// Show the stack after this instruction. The steps and the activation tree end there.
    pub at_step: Option<u64>,
}

impl Run {
    /// The default of `max_trace`.
    pub const DEFAULT_MAX_TRACE: u64 = 2000;
    /// Runs `program` with no input.
    pub fn new(program: File) -> Run {
        Run {
            program,
            reading: ProgramOptions::default(),
            optimise: false,
            passes: Vec::new(),
            target: TargetOptions::default(),
            input: Vec::new(),
            input_file: None,
            keep_going: false,
            arguments: Vec::new(),
            files: Vec::new(),
            limits: RunLimits::default(),
            max_trace: Run::DEFAULT_MAX_TRACE,
            activations: false,
            at_step: None,
        }
    }
}

pub(crate) const SUBCOMMAND: Subcommand = Subcommand {
    name: "run",
    about: "Compile a program, and interpret its three-address code. It may be a lex and yacc \
        program",
    examples: &[
        "complab run samples/programs/sort.c",
        "complab run samples/programs/factorial.c --target 8086",
        "complab run samples/programs/factorial.c --at-step 20",
        "complab run samples/programs/swap.c --parameters name",
        "complab run samples/lexyacc/calc.l samples/lexyacc/calc.y \
            --input-file samples/lexyacc/sums.txt",
    ],
    activity: "Running",
    from_line,
};

fn from_line(line: &mut Line) -> Result<Command, Diagnostic> {
    let (optimise, passes) = optimise_from_line(line, "Optimise the three-address code first");
    let (program, reading) = program_from_line(line)?;
    let mut run = Run { reading, optimise, passes, ..Run::new(program) };

    run.target = TargetOptions::from_line(
        line,
        "Make code for this machine, and run that in the simulator. There is none for mips, riscv and x86-64",
    );
    let help = "Give the program this text file as its standard input";
    run.input_file = line.optional_file(flag("--input-file FILE", help))?;
    let help = "Warn of each run-time error once, and go on as gcc's binary most likely would";
    run.keep_going = line.switch(flag("--keep-going", help).on_page("Keep going"));
    run.activations = line.switch(flag("--activations", "Show the activation tree"));
    let help = "Show the stack after the instruction that --steps numbers N";
    run.at_step = line.number(flag("--at-step N", help));
    let help = "Exit with the program's own status";
    line.access.passes_status_on = line.switch(flag("--exit-status", help));

    let no_files = flag("--no-files", "Let the program open no file");
    let no_files = line.switch(no_files.with(Rule::ConflictsWith("--allow-files")));
    let help = "Let the program open files in this folder, as well as in the working folder";
    let mut folders = line.names(flag("--allow-files FOLDER", help));
    if !no_files {
        folders.push(".".into());
        line.access.data_folders = Some(folders);
    }
    run.arguments = line.texts(flag("ARGUMENT", "What main gets in argv").with(Rule::Last));

    let limits = &mut run.limits;
    line.limit(&mut limits.max_steps, "--max-steps N", "The most instructions to execute");
    line.limit(&mut limits.max_depth, "--max-depth N", "The most calls in progress at once");
    let help = "The most memory for variables and arrays, in MiB";
    line.limit(&mut limits.max_memory, "--max-memory N", help);
    let help = "The most that the program may write to files, in MiB";
    line.limit(&mut limits.max_file_size, "--max-file-size N", help);
    let help = "The most instructions that --steps shows: half from the start of the run, half \
        from its end";
    line.limit(&mut run.max_trace, "--max-trace N", help);
    Ok(run.into())
}
