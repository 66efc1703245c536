//! The way of a request: run its command, write the result, and collect the response.

use crate::command::{self, Command};
use crate::context::Context;
use crate::failure::{Failure, Outcome, usage_error};
use crate::json::Json;
use crate::present::{Answer, Export, Out};
use crate::record::{self, Plan};
use crate::{Format, Host, Options, Response, Status, Written, views};
use complab_report::Document;
use complab_source::{Code, Diagnostic, Severity};
use std::io::Write;

/// A command with its files, and the options that all commands share.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Request {
    /// What to do.
    pub command: Command,
    /// How to show it.
    pub options: Options,
}

impl Request {
    /// A request with the default options.
    pub fn new(command: impl Into<Command>) -> Request {
        Request { command: command.into(), options: Options::default() }
    }
}

/// Runs a request, and writes its result to `out`. It makes many small writes, so give a file a
/// buffer.
pub fn answer(request: Request, out: &mut dyn Write) -> Response {
    respond(request, out, None)
}

/// As [`answer`], with a front end that a running program can talk to.
pub fn answer_with(request: Request, out: &mut dyn Write, host: &mut dyn Host) -> Response {
    respond(request, out, Some(host))
}

/// The response for a request that a front end could not put together, as when a file is missing.
/// In JSON, the error is also written to `out`.
pub fn refuse(error: Diagnostic, options: Options, out: &mut dyn Write) -> Response {
    finish(Context::new(options, None), Err(error.into()), out)
}

fn respond(request: Request, out: &mut dyn Write, host: Option<&mut dyn Host>) -> Response {
    let mut context = Context::new(request.options, host);
    let outcome = run_and_write(&mut context, request.command, out);
    finish(context, outcome, out)
}

fn run_and_write(
    context: &mut Context,
    command: Command,
    out: &mut dyn Write,
) -> Outcome<(Status, Written)> {
    if context.options.picture.is_some()
        && !matches!(context.options.format, Format::Dot | Format::Svg | Format::Jflap)
    {
        let error = usage_error("`--picture` needs a format that holds one picture");
        return Err(error.help("add `--format svg` or `--format dot`").into());
    }
    let plan = context.options.is_record().then(|| Plan::new(&command));
    context.detail.steps |=
        plan.as_ref().is_some_and(|plan| plan.wants_steps) && !context.detail.summary;
    let answer = command::run(context, command, out)?;
    write(context, &*answer, plan, out)?;
    let written = if answer.is_whole() { Written::Whole } else { Written::Part };
    Ok((answer.status(), written))
}

fn finish(
    mut context: Context,
    outcome: Outcome<(Status, Written)>,
    out: &mut dyn Write,
) -> Response {
    let mut io_error = None;
    let (mut status, mut written) = match outcome {
        Ok(ending) => ending,
        Err(Failure::Refused) => (Status::Refused, Written::Nothing),
        Err(Failure::Malformed) => (Status::Failed, Written::Nothing),
        Err(Failure::Because(error)) => {
            context.log.add(None, (*error).into());
            (Status::Failed, Written::Nothing)
        }
        Err(Failure::Io(error)) => {
            io_error = Some(error);
            (Status::Failed, Written::Nothing)
        }
    };
    // A program that asked for JSON gets an object, whatever went wrong.
    if written == Written::Nothing && io_error.is_none() && context.options.format == Format::Json {
        match write(&context, &NoResult, None, out) {
            Err(Failure::Io(error)) => io_error = Some(error),
            _ => written = Written::Part,
        }
    }
    if io_error.is_some() || context.log.has(Code::Limit) {
        status = Status::Failed;
    }
    let messages = context.log.take_new(context.options.max_diagnostics);
    Response {
        status,
        messages,
        written,
        files: context.files,
        exit_status: context.exit_status,
        io_error,
        language: context.language,
    }
}

/// Writes a result in the format that the request asks for.
fn write(
    context: &Context,
    answer: &dyn Answer,
    plan: Option<Plan>,
    writer: &mut dyn Write,
) -> Outcome<()> {
    let mut export = |export| Ok(writer.write_all(answer.export(export)?.as_bytes())?);
    let format = match context.options.format {
        Format::Json => return write_json(context, answer, writer),
        Format::Jflap => return export(Export::Jflap(context.options.picture.as_deref())),
        Format::Moodle => return export(Export::Moodle),
        Format::Csv => return export(Export::Csv),
        Format::Gradescope => return export(Export::Gradescope),
        Format::Text => complab_report::Format::Text,
        Format::Markdown => complab_report::Format::Markdown,
        Format::Latex => complab_report::Format::Latex,
        Format::Html => complab_report::Format::Html,
        Format::Dot => complab_report::Format::Dot,
        Format::Svg => complab_report::Format::Svg,
    };
    if let Out::Document(document) =
        present(context, answer, Out::Document(Document::new(answer.title())))
    {
        let document = match plan {
            Some(plan) => plan.lay_out(document, &context.given, &context.options),
            None => record::titled(document, &context.options),
        };
        complab_report::write(document, format, &context.options.settings(), writer)?;
    }
    Ok(())
}

fn write_json(context: &Context, answer: &dyn Answer, writer: &mut dyn Write) -> Outcome<()> {
    let mut json = Json::start(writer);
    json.set("schema", 1);
    if let Out::Json(json) = present(context, answer, Out::Json(json)) {
        json.finish()?;
    }
    Ok(())
}

fn present<'a>(context: &Context, answer: &'a dyn Answer, mut out: Out<'a>) -> Out<'a> {
    answer.present(&mut out);
    // These formats are read away from the terminal that shows the diagnostics.
    let Options { format, max_diagnostics, .. } = context.options;
    let is_read_elsewhere =
        matches!(format, Format::Json | Format::Markdown | Format::Latex | Format::Html);
    if is_read_elsewhere || context.detail.is_record && !answer.is_whole() {
        let mut messages = context.log.all(max_diagnostics);
        if context.options.is_record() {
            messages.shown.retain(|message| message.diagnostic.severity() != Severity::Note);
            for message in &mut messages.shown {
                message.diagnostic.help.take_if(|help| record::is_advice(help));
            }
        }
        views::diagnostics::present(&mut out, &messages);
    }
    out
}

/// The result of a command that failed.
struct NoResult;

impl Answer for NoResult {
    fn title(&self) -> String {
        String::new()
    }

    fn present(&self, _: &mut Out) {}
}
