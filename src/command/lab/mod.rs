//! `complab lab`

mod lines;
mod own_grammar;
pub(super) mod request;
mod sheet;

use super::exported::{self, Exported};
use super::{grammar, lex, table};
use crate::Status;
use crate::command::{ExportLab, Lab};
use crate::context::Context;
use crate::failure::Outcome;
use crate::loaded::Loaded;
use crate::present::{Answer, Out};
use complab_report::{Listing, Table};
use sheet::{LabEngine, Problem};

/// The result of the command that a lab stands for, with the lab's problem around it.
pub(super) struct Solved {
    problem: Problem,
    result: Box<dyn Answer>,
}

pub(super) fn run(context: &mut Context, command: Lab) -> Outcome<Solved> {
    let problem = Problem::numbered(command.number)?;
    let input = match command.input {
        Some(file) => context.decode(file)?,
        None => problem.sample_input(),
    };
    let result: Box<dyn Answer> = match problem.about.engine {
        LabEngine::Words | LabEngine::Tokens => {
            let mode = lex::Mode {
                words: problem.about.engine == LabEngine::Words,
                ..lex::Mode::default()
            };
            let spec = problem.source("tokens.txt");
            if context.detail.is_record {
                context
                    .given
                    .extend(spec.iter().map(|spec| ("Tokens to find", spec.text().into())));
                context.given.push(("Input", input.text().into()));
            }
            Box::new(lex::lex(context, spec, input, mode)?)
        }
        LabEngine::Grammar => {
            let loaded = Loaded::from_source(context, input, &command.notation)?;
            loaded.check_ll_size(context)?;
            Box::new(grammar::analyse(context, loaded, false))
        }
        LabEngine::Ll1Table => {
            let loaded = Loaded::from_source(context, input, &command.notation)?;
            loaded.check_ll_size(context)?;
            Box::new(table::ll::build(context, loaded, false))
        }
        LabEngine::Parse | LabEngine::Translate => {
            Box::new(lines::run(context, &problem, &input, &command.notation)?)
        }
    };
    Ok(Solved { problem, result })
}

impl Answer for Solved {
    fn title(&self) -> String {
        format!("Lab {}: {}", self.problem.number, self.problem.about.title)
    }

    fn present<'a>(&'a self, out: &mut Out<'a>) {
        let Problem { number, about, .. } = &self.problem;
        let statement = about.statement.split_whitespace().collect::<Vec<_>>().join(" ");
        match out {
            Out::Json(json) => {
                json.set("lab", number);
                json.set("title", &about.title);
                json.set("statement", statement);
            }
            Out::Document(document) => {
                document.section("statement", self.title()).paragraph(statement);
            }
        }

        self.result.present(out);

        let same_as = self.problem.same_as(&format!("lab{number}"));
        match out {
            Out::Json(json) => json.set("same_as", same_as),
            Out::Document(document) => {
                document.section("vary", "To vary the problem").paragraph(
                    "The first command writes this lab's files, \
                     and the second is the general command that does the same.",
                );
                document.push(Listing::new([
                    format!("complab lab {number} --export lab{number}"),
                    same_as,
                ]));
            }
        }
    }

    fn status(&self) -> Status {
        self.result.status()
    }
}

pub(super) struct Sheet(Vec<Problem>);

pub(super) fn list() -> Sheet {
    Sheet(Problem::all())
}

impl Answer for Sheet {
    fn title(&self) -> String {
        "The labs".into()
    }

    fn present<'a>(&'a self, out: &mut Out<'a>) {
        match out {
            Out::Json(json) => json.objects("labs", &self.0, |json, problem| {
                json.set("number", problem.number);
                json.set("title", &problem.about.title);
                json.set("input", &problem.about.input);
            }),
            Out::Document(document) => {
                let row = |Problem { number, about, .. }: &Problem| {
                    [number.to_string(), about.title.clone(), about.input.clone()]
                };
                document.push(
                    Table::new(&["No.", "Exercise", "The input holds"], self.0.iter().map(row))
                        .right(&[0]),
                );
                document.paragraph(
                    "`complab lab 5` runs one on its sample, \
                     and `complab lab 5 input.txt` on your file.",
                );
            }
        }
    }
}

pub(super) fn export(context: &mut Context, command: ExportLab) -> Outcome<Exported> {
    let problem = Problem::numbered(command.number)?;
    exported::export(context, problem.files(), &command.folder, problem.same_as(&command.folder))
}
