//! `complab parse`

pub(super) mod request;
mod sentential;

use crate::context::Context;
use crate::failure::{Outcome, usage_error};
use crate::loaded::Loaded;
use crate::options::Detail;
use crate::present::{Answer, Out};
use crate::views::parse::{self, ParseView};
use crate::{Status, command};
use complab_parser::internal::{note_on_nonterminal, parse_form};
use complab_parser::{Engine, Method, Parse, ParseOptions, left_recursion, split_input};
use sentential::ParsedForm;

struct Parsed {
    loaded: Loaded,
    engine: Engine,
    parse: Parse,
    /// For a record: the construction of the parser's table, which starts with the grammar.
    table: Option<Box<dyn Answer>>,
    detail: Detail,
}

pub(super) fn run(context: &mut Context, command: command::Parse) -> Outcome<Box<dyn Answer>> {
    let loaded = Loaded::from_file(context, command.grammar, &command.notation)?;
    let input = context.decode(command.input)?;
    let detail = context.detail;
    if command.sentential {
        if command.recover || command.method.is_some_and(|method| method != Method::Earley) {
            let error = usage_error("a sentential form is parsed by Earley's method alone");
            return Err(error.help("leave out `--method` and `--recover`").into());
        }
        let form = context.run_stage(&input, |diagnostics| {
            parse_form(loaded.grammar(), input.text(), command.max_steps, diagnostics)
        })?;
        return Ok(Box::new(ParsedForm { loaded, form, detail }));
    }

    let mut options = ParseOptions::default();
    options.method = match (command.method, command.recover) {
        (method, false) => method,
        (None, true) if left_recursion(loaded.grammar()).is_empty() => Some(Method::Ll1),
        (None, true) => Some(Method::Lalr),
        (Some(method), true) if method == Method::Ll1 || method.lr().is_some() => Some(method),
        (Some(_), true) => {
            let error = usage_error("`--recover` is the panic mode of a parser with a table");
            return Err(error.help("those are ll1, lr0, slr, lalr and clr").into());
        }
    };
    options.recover = command.recover;
    options.keep_work = !context.detail.summary;
    options.max_steps = command.max_steps;
    let engine = loaded.engine(context, options)?;

    let tokens = split_input(loaded.grammar(), input.text());
    let parse = context
        .run_stage(&input, |diagnostics| engine.parse(input.text(), &tokens, diagnostics))?;
    if let Some(note) = note_on_nonterminal(loaded.grammar(), input.text()) {
        context.report(&input, note);
    }
    let table = super::table::for_record(context, &loaded, &engine)?;
    Ok(Box::new(Parsed { loaded, engine, parse, table, detail }))
}

impl Answer for Parsed {
    fn title(&self) -> String {
        format!("Parsing with the grammar in {}", self.loaded.source.short_name())
    }

    fn present<'a>(&'a self, out: &mut Out<'a>) {
        match &self.table {
            Some(table) => table.present(out),
            None => parse::engine(out, &self.loaded, &self.engine, self.detail),
        }
        ParseView {
            engine: &self.engine,
            parse: &self.parse,
            detail: self.detail,
            stands_alone: true,
        }
        .present(out);
    }

    fn status(&self) -> Status {
        Status::answered_if(self.parse.is_accepted())
    }
}
