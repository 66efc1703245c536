//! `--record`: any report, laid out to be handed in.
//!
//! ```text
//!   title and fields, aim, method, program, input, working, output
//! ```
//!
//! The command gives the aim and the files. The method is read off the sections of the working, so it
//! names only what was done.

mod aim;
mod method;

use crate::command::Command;
use crate::{File, Options};
use complab_report::{Block, Document, Listing, Table};

/// What a record needs from a command, which is used up by the time that it has a result.
pub(crate) struct Plan {
    aim: String,
    /// Each with its heading. The working shows a grammar itself.
    files: Vec<(String, File)>,
    /// Steps of the method that have no section of their own.
    first_steps: Vec<&'static str>,
    /// Whether the working is of a size to hand in. That of a running program is not.
    pub wants_steps: bool,
}

impl Plan {
    pub fn new(command: &Command) -> Plan {
        aim::plan(command)
    }

    /// Lays `report` out. `typed` is what a running program has read.
    pub fn lay_out<'a>(
        self,
        report: Document<'a>,
        typed: &[u8],
        options: &Options,
    ) -> Document<'a> {
        let title = options.title.clone().unwrap_or_else(|| report.title().into());
        let (mut aim, mut steps, mut working) = (self.aim, self.first_steps, Document::new(""));
        // The grammar is given, as a program is, and so stands before the input.
        let mut given = Document::new("");
        for (id, heading, blocks) in report.into_sections() {
            let blocks = Vec::from_iter(blocks.into_iter().filter_map(without_advice));
            match (id, blocks.first()) {
                ("source" | "vary", _) => continue,
                // A lab says its own aim.
                ("statement", Some(Block::Paragraph(statement))) if blocks.len() == 1 => {
                    aim = statement.clone();
                    continue;
                }
                ("", None) => continue,
                _ => {}
            }
            let part = if matches!(id, "grammar" | "scheme") { &mut given } else { &mut working };
            part.section(id, if id.is_empty() { "Output" } else { &heading });
            for step in method::steps(id, &heading) {
                if !steps.contains(step) {
                    steps.push(step);
                }
            }
            for block in blocks {
                part.push(block);
            }
        }

        let mut record = heading(&title, options);
        record.section("aim", "Aim").paragraph(aim);
        if !steps.is_empty() {
            record.section("method", "Method");
        }
        for (step, number) in steps.into_iter().zip(1..) {
            record.paragraph(format!("Step {number}. {step}"));
        }
        record.append(given);
        let typed = (!typed.is_empty()).then(|| ("Input".into(), File::new("", typed)));
        for (heading, file) in self.files.into_iter().chain(typed) {
            if file.bytes().is_empty() {
                continue;
            }
            let text = match file.clone().decode(options.encoding.as_deref()) {
                Ok((source, _)) => source.text().into(),
                Err(_) => String::from_utf8_lossy(file.bytes()).into_owned(),
            };
            record
                .section("file", heading)
                .push(Listing::new(Vec::from_iter(text.trim_end().lines().map(String::from))));
        }
        working.framed(title, record)
    }
}

/// The title and the fields. Only text shows the title as a heading: the other formats have it anyway.
fn heading<'a>(title: &str, options: &Options) -> Document<'a> {
    let mut document = Document::new(title);
    document.push(Block::Heading(title.into()));
    if !options.fields.is_empty() {
        document.push(Table::facts(options.fields.clone()));
    }
    document
}

/// `--title` and `--field` on a report that is no record.
pub(crate) fn titled<'a>(report: Document<'a>, options: &Options) -> Document<'a> {
    if options.title.is_none() && options.fields.is_empty() {
        return report;
    }
    let title = options.title.clone().unwrap_or_else(|| report.title().into());
    report.framed(&title, heading(&title, options))
}

/// Whether `text` speaks of complab's commands, or of how it has read a file.
pub(crate) fn is_advice(text: &str) -> bool {
    let names_flag = text.split("`--").skip(1).any(|rest| rest.starts_with(char::is_alphabetic));
    names_flag || text.contains("`complab ") || text.contains("`-O`") || text.starts_with("Read as")
}

fn without_advice(block: Block) -> Option<Block> {
    let Block::Paragraph(text) = block else { return Some(block) };
    let mut kept = String::new();
    for sentence in text.split_inclusive(". ") {
        // Advice may hang on a fact, after a semicolon.
        match sentence.split_once("; ") {
            _ if !is_advice(sentence) => kept += sentence,
            Some((fact, _)) if !is_advice(fact) => kept += &format!("{fact}. "),
            _ => {}
        }
    }
    (!kept.is_empty()).then(|| Block::Paragraph(kept.trim_end().into()))
}
