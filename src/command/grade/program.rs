//! Running one student's program on the tests of a task.
//!
//! The program is compiled once. Each test gets a fresh copy of the student's files in memory, so it
//! can reach nothing else, and can change nothing.

use super::assignment::Test;
use super::output::{difference, quoted};
use super::{Mark, first_error, last_name};
use crate::command::{ProgramOptions, RunLimits};
use crate::context::Context;
use crate::failure::{Failure, Outcome};
use crate::folder::Folder;
use crate::program::{self, Headers};
use crate::{File, Options};
use complab_irgen::Environment;
use complab_source::{Diagnostic, Severity, counted};
use std::collections::BTreeSet;
use std::io::{self, Write};

/// A program may print so much more than the test expects, and is then stopped.
const SPARE_OUTPUT: usize = 1 << 20;

/// Runs a program, and gives the error that ended it, if one did.
type Execute<'a> = dyn Fn(Environment) -> io::Result<Option<String>> + 'a;

/// `sources` are the program. `all` are the student's files, which it may include or open.
pub(super) fn mark(
    tests: &[Test],
    sources: &[&File],
    all: &[File],
    (options, limits): (&Options, RunLimits),
) -> Mark {
    let beside = Vec::from_iter(
        all.iter().rev().map(|file| File::new(last_name(file.name()), file.bytes())),
    );
    let attempt = |sources: &[&File]| {
        let context = &mut Context::new(options.clone(), None);
        let run_tests = |execute: &Execute| run_tests(tests, execute, sources[0].name(), &beside);
        compile_and(context, sources, &beside, limits, &run_tests)
            .map_err(|failure| first_error(context, failure))
    };
    let mut sources = sources.to_vec();
    if sources.iter().any(|file| !is_generated(file.name())) {
        sources.retain(|file| !is_generated(file.name()));
    }
    let error = match attempt(&sources) {
        Ok(mark) => return mark,
        Err(error) => error,
    };
    // Students leave copies beside a program. The likeliest file of each kind is then tried.
    let mut endings = BTreeSet::new();
    let (likeliest, others): (Vec<&File>, Vec<&File>) = sources
        .iter()
        .partition(|file| endings.insert(file.name().rsplit('.').next().map(str::to_lowercase)));
    match others.first().map(|other| (other, attempt(&likeliest))) {
        Some((other, Ok(mark))) => {
            let doubt =
                format!("`{}` was marked, and `{}` was not", likeliest[0].name(), other.name());
            Mark { doubt: Some(doubt), ..mark }
        }
        _ => Mark::none(format!("the program does not compile: {error}")),
    }
}

/// Whether flex or Bison has written a file of this name.
fn is_generated(name: &str) -> bool {
    name.ends_with(".tab.c") || name.ends_with(".yy.c")
}

fn compile_and(
    context: &mut Context,
    files: &[&File],
    headers: &[File],
    limits: RunLimits,
    run_tests: &dyn Fn(&Execute) -> Mark,
) -> Outcome<Mark> {
    let mut sources = Vec::new();
    for &file in files {
        sources.push(context.decode(file.clone())?);
    }
    let reading = ProgramOptions { headers: headers.to_vec(), ..ProgramOptions::default() };
    let message = |error: Option<&Diagnostic>| error.map(|error| error.message.clone());
    if program::lex_or_yacc_file(&sources, &reading).is_none() {
        let options = reading.for_compiler();
        let compilation = program::compile_decoded(context, &sources, reading, options)?;
        let code = compilation.program().ok_or(Failure::Refused)?;
        return Ok(run_tests(&|environment| {
            Ok(message(code.run_in(limits, environment)?.error.as_ref()))
        }));
    }

    let texts = Vec::from_iter(sources.iter().map(|source| (source.name(), source.text())));
    let mut reports = Vec::new();
    let mut headers = Headers { given: headers, context };
    let code = complab_lexyacc::Program::compile(
        &texts,
        Some(&mut headers),
        Default::default(),
        &mut reports,
    );
    crate::command::run::lex_yacc::add_all(&mut context.log, reports);
    let code = code.ok_or(Failure::Refused)?;
    Ok(run_tests(&|environment| {
        let outcome = code.run(limits, environment, &mut |_| {})?;
        let mut all = outcome.reports.iter().flat_map(|report| report.diagnostics.sorted());
        let error = message(all.find(|diagnostic| diagnostic.severity() == Severity::Error));
        Ok(outcome.exit_status.is_none().then(|| error.unwrap_or("an error".into())))
    }))
}

fn run_tests(tests: &[Test], execute: &Execute, own_name: &str, files: &[File]) -> Mark {
    let (mut failures, mut passed, mut doubt) = (Vec::new(), Vec::new(), None);
    for (test, number) in tests.iter().zip(1..) {
        let mut output = Bounded {
            bytes: Vec::new(),
            room: test.output.as_ref().map_or(0, String::len) + SPARE_OUTPUT,
        };
        let (mut input, mut folder, mut errors) =
            (test.input.as_bytes(), Folder::new(files), io::sink());
        let mut environment = Environment::new(&mut input, &mut output);
        environment.arguments = [vec![own_name.into()], test.arguments.clone()].concat();
        environment.files = Some(&mut folder);
        environment.errors = Some(&mut errors);
        // The student has tried it with gcc, which lets most run-time errors pass.
        environment.keeps_going = true;

        let stop = execute(environment).unwrap_or(Some("it printed far too much".into()));
        let printed = String::from_utf8_lossy(&output.bytes);
        let differs_in_case_only = difference(test, &printed, str::to_lowercase).is_none();
        let difference = difference(test, &printed, str::to_string);
        let name = test.name.clone().unwrap_or(format!("test {number}"));
        if let Some(stop) = &stop {
            doubt.get_or_insert(format!("in {name} the program was stopped: {stop}"));
        }
        if difference.is_some() && differs_in_case_only {
            doubt.get_or_insert(format!("in {name} only the letter case of the output is wrong"));
        }
        passed.push(stop.is_none() && difference.is_none());
        if let Some(fault) =
            stop.map(|stop| format!("the program was stopped: {stop}")).or(difference)
        {
            failures.push(format!("In {name}, with the input {}, {fault}.", quoted(&test.input)));
        }
    }
    let count = tests.len() - failures.len();
    let verdict = format!("Passed {count} of {}.", counted(tests.len(), "test"));
    Mark {
        passed,
        share: count as f64 / tests.len() as f64,
        feedback: [vec![verdict], failures].concat(),
        doubt,
    }
}

struct Bounded {
    bytes: Vec<u8>,
    room: usize,
}

impl Write for Bounded {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.room = self.room.checked_sub(bytes.len()).ok_or(io::ErrorKind::OutOfMemory)?;
        self.bytes.extend(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
