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
    /// The grammar, in case the working does not show it.
    grammar: Option<File>,
    /// Steps of the method that have no section of their own.
    first_steps: Vec<&'static str>,
    /// Whether the working is of a size to hand in. That of a running program is not.
    pub wants_steps: bool,
}

impl Plan {
    pub fn new(command: &Command) -> Plan {
        aim::plan(command)
    }

    /// Lays `report` out. `more` are texts that the command came upon, such as what a program has read.
    pub fn lay_out<'a>(
        self,
        report: Document<'a>,
        more: &[(&str, Vec<u8>)],
        options: &Options,
    ) -> Document<'a> {
        let title = options.title.clone().unwrap_or_else(|| report.title().into());
        let (mut aim, mut steps, mut working) = (self.aim, self.first_steps, Document::new(""));
        // The grammar is given, as a program is, and so stands before the input.
        let mut given = Document::new("");
        let mut sections = report.into_sections();
        // A result that is shown first on a screen comes after its working on paper.
        sections
            .sort_by_key(|(id, ..)| ["to-regex", "diagnostics"].iter().position(|last| last == id));
        let ids = Vec::from_iter(sections.iter().map(|&(id, ..)| id));
        let has = |id: &str| ids.contains(&id);
        let has_working = ids
            .iter()
            .any(|id| !["", "diagnostics", "standard-error", "statement", "vary"].contains(id));
        let headings = self
            .files
            .iter()
            .map(|(heading, _)| heading.as_str())
            .chain(more.iter().map(|it| it.0));
        let headings = Vec::from_iter(headings.map(String::from));
        let is_printed = |heading: &str| headings.iter().any(|own| own == heading);
        for (id, heading, blocks) in sections {
            let blocks = Vec::from_iter(blocks.into_iter().filter_map(without_advice));
            match (id, blocks.first()) {
                ("source" | "vary", _) => continue,
                // A lab says its own aim.
                ("statement", Some(Block::Paragraph(statement))) if blocks.len() == 1 => {
                    aim = statement.clone();
                    continue;
                }
                // These say again what a file says.
                ("rules", _) if is_printed("Tokens to find") => continue,
                ("answer", _) if is_printed("Answer") => continue,
                ("", _) if is_printed("Regular expression") => continue,
                ("", None) => continue,
                _ => {}
            }
            let (part, heading) = match id {
                "grammar" | "scheme" => (&mut given, heading.as_str()),
                "" if has("diagrams") => (&mut working, "Result"),
                "" if has_working => (&mut given, "Given"),
                "" => (&mut working, "Output"),
                _ => (&mut working, heading.as_str()),
            };
            part.section(id, heading);
            for step in method::steps(id, heading) {
                if !steps.contains(step) {
                    steps.push(step);
                }
            }
            for block in blocks {
                part.push(block);
            }
        }

        let blanks = ["Name", "Roll no.", "Date"].map(|name| (name.to_string(), String::new()));
        let mut record =
            heading(&title, if options.fields.is_empty() { &blanks } else { &options.fields });
        record.section("aim", "Aim").paragraph(aim);
        if !steps.is_empty() {
            record.section("method", "Method");
        }
        for (step, number) in steps.into_iter().zip(1..) {
            record.paragraph(format!("Step {number}. {step}"));
        }
        record.append(given);
        let grammar = self
            .grammar
            .filter(|_| !has("grammar") && !has("scheme"))
            .map(|file| ("Grammar".into(), file));
        let more =
            more.iter().map(|(heading, bytes)| (heading.to_string(), File::new("", &bytes[..])));
        for (heading, file) in grammar.into_iter().chain(self.files).chain(more) {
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
fn heading<'a>(title: &str, fields: &[(String, String)]) -> Document<'a> {
    let mut document = Document::new(title);
    document.push(Block::Heading(title.into()));
    if !fields.is_empty() {
        document.push(Table::facts(fields.to_vec()));
    }
    document
}

/// `--title` and `--field` on a report that is no record.
pub(crate) fn titled<'a>(report: Document<'a>, options: &Options) -> Document<'a> {
    if options.title.is_none() && options.fields.is_empty() {
        return report;
    }
    let title = options.title.clone().unwrap_or_else(|| report.title().into());
    report.framed(&title, heading(&title, &options.fields))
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
