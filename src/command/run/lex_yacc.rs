//! `complab run calc.l calc.y`

use super::surroundings::Surroundings;
use super::{Ran, Working};
use crate::Source;
use crate::command::ProgramOptions;
use crate::context::Context;
use crate::failure::{Failure, Outcome};
use crate::log::Log;
use crate::program::Headers;
use complab_irgen::Pass;
use complab_lexyacc::{Options, Program, Report};
use std::io::Write;
use std::sync::Arc;

pub(super) fn run(
    context: &mut Context,
    sources: &[Arc<Source>],
    reading: &ProgramOptions,
    passes: &[Pass],
    surroundings: Surroundings,
    out: &mut dyn Write,
) -> Outcome<Ran> {
    let detail = context.detail;
    let mut options = Options::default();
    options.compiler = reading.for_compiler();
    options.max_states = context.options.max_states;
    options.keeps_steps = surroundings.keeps_output;

    let files: Vec<(&str, &str)> =
        sources.iter().map(|source| (source.name(), source.text())).collect();
    let mut reports = Vec::new();
    let mut headers = Headers { given: &reading.headers, context };
    let program = Program::compile(&files, Some(&mut headers), options, &mut reports);
    add_all(&mut context.log, reports);
    let mut program = program.ok_or(Failure::Refused)?;
    if !passes.is_empty() {
        add_all(&mut context.log, program.optimise(passes));
    }

    // A syntax error in the input is shown at once, if the front end can do that.
    let mut show = context.host.as_mut().and_then(|host| host.message_output());
    let (limits, mut room) = (surroundings.limits, context.options.max_diagnostics);
    let mut rejections = Log::default();
    let mut on_rejection = |report| {
        add_all(&mut rejections, [report]);
        if let Some(show) = &mut show
            && room > 0
        {
            room -= 1;
            show(&rejections.take_new(1));
        }
    };
    let (outcome, output, error_output) = surroundings
        .run(context, out, |environment| program.run(limits, environment, &mut on_rejection))?;

    context.log.append(rejections);
    add_all(&mut context.log, outcome.reports);
    context.exit_status = outcome.exit_status;
    Ok(Ran {
        source: sources[0].clone(),
        output,
        error_output,
        steps: outcome.steps,
        exit_status: outcome.exit_status,
        working: outcome.working.map(|working| (Working::LexYacc(working), detail.steps)),
        calls: Default::default(),
        is_page: detail.is_page,
    })
}

pub(crate) fn add_all(log: &mut Log, reports: impl IntoIterator<Item = Report>) {
    for Report { name, text, diagnostics, .. } in reports {
        let source = (!name.is_empty()).then(|| Arc::new(Source::new(name, text)));
        log.add(source.as_ref(), diagnostics);
    }
}
