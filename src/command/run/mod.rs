//! `complab run`

mod calls;
mod kept_output;
pub(super) mod lex_yacc;
pub(super) mod request;
mod surroundings;

use crate::command::Run;
use crate::context::Context;
use crate::failure::{Failure, Outcome, usage_error};
use crate::present::{Answer, Out};
use crate::program::{ProgramOptions, Target, TargetCode, TargetOptions};
use crate::views::run::Steps;
use crate::{Source, Status, program, views};
use calls::Calls;
use complab_irgen::internal::trace::{Trace, run_traced};
use complab_irgen::internal::{code_of, code_of_mut, place_of};
use complab_irgen::{Compilation, FreeNames};
use complab_optimiser::Budget;
use complab_report::{Listing, Table};
use complab_source::{Diagnostics, counted};
use std::io::Write;
use std::sync::Arc;
use surroundings::{Output, Surroundings};

pub(super) struct Ran {
    source: Arc<Source>,
    output: Output,
    /// What it wrote to standard error, if that was not shown at once.
    error_output: String,
    steps: u64,
    /// `None` after a run-time error.
    exit_status: Option<u8>,
    /// The steps, and whether they were asked for. A page has them anyway.
    working: Option<(Working, bool)>,
    calls: Calls,
    is_page: bool,
}

enum Working {
    Instructions(Steps),
    LexYacc(complab_lexyacc::internal::Working),
}

/// A page of steps shows so much of the start of a long output, and so much of its end.
const OUTPUT_BESIDE_STEPS: usize = 16 << 10;

pub(super) fn run(context: &mut Context, command: Run, out: &mut dyn Write) -> Outcome<Ran> {
    let calls = Calls::new(context, &command)?;
    let Run { program: first, mut reading, optimise, mut input, limits, max_trace, .. } = command;
    let passes = program::passes_to_run(optimise, &command.passes);
    let first = context.decode(first)?;
    let sources = program::decode_all(context, &first, &mut reading)?;
    let mut input_name = None;
    if let Some(file) = command.input_file {
        let source = context.decode_data(file)?;
        input.extend(source.text().bytes());
        input_name = Some(source.name().into());
    }
    let detail = context.detail;
    let keeps_steps = detail.steps || calls.activations || detail.is_page && !detail.summary;
    let surroundings = Surroundings {
        input,
        input_name,
        arguments: [vec![first.name().into()], command.arguments].concat(),
        files: command.files,
        limits,
        keeps_going: command.keep_going,
        keeps_output: keeps_steps,
    };
    let is_lex_or_yacc = program::lex_or_yacc_file(&sources, &reading).is_some();
    let target = command.target;
    check_options(target, &reading, is_lex_or_yacc, calls.activations)?;
    if target.machine.is_some() && (is_lex_or_yacc || detail.steps || command.keep_going) {
        let error =
            usage_error("the simulator has no `--steps`, no `--keep-going`, and no lex or yacc");
        return Err(error.help("leave out `--target`").into());
    }
    if is_lex_or_yacc {
        return lex_yacc::run(context, &sources, &reading, passes, surroundings, out);
    }

    let mut options = reading.for_compiler();
    options.keep_tree |= target.machine == Some(Target::PCode);
    let mut compilation = program::compile_decoded(context, &sources, reading, options)?;
    let program = compilation.program_mut().ok_or(Failure::Refused)?;
    let mut diagnostics = Diagnostics::default();
    if !passes.is_empty()
        && let Some(note) =
            complab_optimiser::optimise(code_of_mut(program), passes, FreeNames::Unset, None).pop()
    {
        diagnostics.push(note);
    }
    if target.machine.is_some() {
        program::report(context, &first, &compilation, diagnostics);
        return simulate(context, (first, &compilation), target, surroundings, out);
    }
    let wanted = calls.wanted(context, max_trace);
    let ((outcome, trace), output, error_output) =
        surroundings.run(context, out, |environment| {
            if !keeps_steps {
                return Ok((program.run_in(limits, environment)?, None));
            }
            let (outcome, trace) = run_traced(code_of(program), limits, environment, wanted)?;
            Ok((outcome, Some(trace)))
        })?;

    for diagnostic in outcome.warnings.into_iter().chain(outcome.error) {
        diagnostics.push(diagnostic);
    }
    program::report(context, &first, &compilation, diagnostics);
    let (steps, exit_status) = (outcome.steps, outcome.exit_status);
    context.exit_status = exit_status;
    calls.check_step(steps)?;
    let picture = if calls.draws_stack { "stack" } else { "memory" };
    let working = trace.map(|trace| {
        (Working::Instructions(located(trace, picture, &first, &compilation)), detail.steps)
    });
    Ok(Ran {
        source: first,
        output,
        error_output,
        steps,
        exit_status,
        working,
        calls,
        is_page: detail.is_page,
    })
}

fn check_options(
    target: TargetOptions,
    reading: &ProgramOptions,
    is_lex_or_yacc: bool,
    shows_calls: bool,
) -> Outcome<()> {
    target.check(reading)?;
    if let Some(machine) = target.real_machine() {
        let error = usage_error(format!("complab has no simulator for {}", machine.title));
        let help =
            format!("use `complab compile` with `-o prog.s`, and then `{}`", machine.commands[0]);
        return Err(error.help(help).into());
    }
    if shows_calls && (is_lex_or_yacc || target.machine.is_some()) {
        let message =
            "the activation tree and the stack are not shown for lex, yacc or target code";
        return Err(usage_error(message).into());
    }
    if is_lex_or_yacc && reading.for_compiler().has_other_rules() {
        return Err(usage_error("`--parameters` and `--scope` are not for lex or yacc").into());
    }
    Ok(())
}

fn simulate(
    context: &mut Context,
    (source, compilation): (Arc<Source>, &Compilation),
    target: TargetOptions,
    surroundings: Surroundings,
    out: &mut dyn Write,
) -> Outcome<Ran> {
    let (program, budget) =
        (compilation.program().ok_or(Failure::Refused)?, &mut Budget::new(Budget::USUAL));
    let code =
        TargetCode::new(context, (&source, compilation), code_of(program).clone(), target, budget)?;
    let limits = surroundings.limits;
    let ((steps, found), output, error_output) =
        surroundings.run(context, out, |environment| code.run(limits, environment))?;

    let mut diagnostics = Diagnostics::default();
    for diagnostic in found {
        diagnostics.push(diagnostic);
    }
    let exit_status = (!diagnostics.has_errors()).then_some(0);
    context.exit_status = exit_status;
    program::report(context, &source, compilation, diagnostics);
    Ok(Ran {
        source,
        output,
        error_output,
        steps,
        exit_status,
        working: None,
        calls: Calls::default(),
        is_page: context.detail.is_page,
    })
}

/// Finds the file of each step.
fn located(
    trace: Trace,
    picture: &'static str,
    first: &Arc<Source>,
    compilation: &Compilation,
) -> Steps {
    let mut files = vec![first.clone()];
    for file in &compilation.files()[1..] {
        files.push(Arc::new(Source::new(&file.name, &file.text)));
    }
    let spans = trace.steps.iter().map(|step| step.span);
    let places = spans.map(|span| (span.end > 0).then(|| place_of(compilation, span))).collect();
    Steps { trace, files, places, picture }
}

impl Ran {
    fn listing<'a>(&'a self, output: &'a [u8]) -> Listing<'a> {
        Listing::written_by(|page| {
            for line in self.shown_output(output).lines() {
                writeln!(page, "{line}")?;
            }
            Ok(())
        })
    }
    /// The output for a document. Beside the steps on a page, a long one loses its middle.
    fn shown_output(&self, bytes: &[u8]) -> String {
        let is_bounded =
            self.is_page && matches!(self.working, Some((Working::Instructions(_), true)));
        let left_out = bytes.len().saturating_sub(2 * OUTPUT_BESIDE_STEPS);
        if !is_bounded || left_out == 0 {
            return String::from_utf8_lossy(bytes).into();
        }
        let [start, end] =
            [&bytes[..OUTPUT_BESIDE_STEPS], &bytes[OUTPUT_BESIDE_STEPS + left_out..]]
                .map(String::from_utf8_lossy);
        format!("{start}\n⋮ {} left out\n{end}", counted(left_out, "byte"))
    }
}

impl Answer for Ran {
    fn title(&self) -> String {
        format!("Running {}", self.source.short_name())
    }

    fn present<'a>(&'a self, out: &mut Out<'a>) {
        if let (Some((working, is_wanted)), Output::Kept(output)) = (&self.working, &self.output) {
            match working {
                Working::Instructions(steps) => {
                    if *is_wanted || self.is_page || self.calls.draws_stack {
                        views::run::present(out, steps, output, *is_wanted);
                    }
                    self.calls.present(out, steps, false);
                }
                Working::LexYacc(steps) => views::lex_yacc::present(out, steps, output, *is_wanted),
            }
            out.section("output", "Output");
        }
        match (&self.output, &mut *out) {
            (Output::Streamed, _) => return,
            (Output::Dropped, out) => {
                if let Some((Working::Instructions(steps), _)) = &self.working {
                    self.calls.present(out, steps, true);
                }
            }
            (Output::Kept(bytes), Out::Json(json)) => {
                json.set("output", String::from_utf8_lossy(bytes));
            }
            (Output::Kept(bytes), Out::Document(document)) => {
                document.push(self.listing(bytes));
            }
        }
        match out {
            Out::Json(json) => {
                json.set("steps", self.steps);
                json.set("exit_status", self.exit_status);
                json.set("error_output", &self.error_output);
            }
            Out::Document(document) => {
                if !self.error_output.is_empty() && matches!(self.output, Output::Kept(_)) {
                    document
                        .section("standard-error", "Standard error")
                        .push(self.listing(self.error_output.as_bytes()));
                }
                let mut facts = vec![("instructions executed", self.steps.to_string())];
                if let Some(status @ 1..) = self.exit_status {
                    facts.push(("exit status", status.to_string()));
                }
                document.push(Table::facts(facts));
            }
        }
    }

    fn status(&self) -> Status {
        Status::answered_if(self.exit_status.is_some())
    }

    fn is_whole(&self) -> bool {
        self.exit_status.is_some()
    }
}
