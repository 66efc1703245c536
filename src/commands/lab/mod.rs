//! `complab lab`. A lab is a folder under `samples/labs/`, which names one of the general commands
//! and gives it data.

mod lines;

use super::parse::Method;
use super::{grammar, lex, table};
use crate::input::{Source, without_code};
use crate::session::{Frame, Outcome, Session, Verdict, usage};
use crate::views::grammar::{Loaded, Notation};
use clap::Args;
use complab_report::{Document, Table};
use complab_source::{Code, Diagnostic};
use include_dir::{Dir, include_dir};
use serde::Deserialize;
use serde_json::json;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::rc::Rc;

static LABS: Dir = include_dir!("$CARGO_MANIFEST_DIR/samples/labs");

#[derive(Args)]
pub struct Arguments {
    /// The problem's number on the lab sheet [default: list them]
    number: Option<u32>,
    /// Your own input, or - for standard input [default: the lab's sample]
    file: Option<PathBuf>,
    /// Write the lab's files to a new folder, to vary them
    #[arg(long, value_name = "FOLDER", requires = "number", conflicts_with = "file")]
    export: Option<PathBuf>,
    #[command(flatten)]
    notation: Notation,
}

/// A lab's `lab.toml`.
#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
struct About {
    title: String,
    statement: String,
    /// What the input holds.
    input: String,
    engine: Engine,
    method: Option<Method>,
    /// Whether the input may start with a grammar of its own.
    #[serde(default)]
    own_grammar: bool,
    /// Whether each line gets its verdict alone, unless `--steps` asks for the work.
    #[serde(default)]
    verdicts_only: bool,
    /// The general command, with `{}` for the lab's folder.
    same_as: String,
}

#[derive(Clone, Copy, Deserialize, PartialEq, Eq)]
#[serde(rename_all = "kebab-case")]
enum Engine {
    Words,
    Tokens,
    Grammar,
    Ll1Table,
    Parse,
    Translate,
}

struct Lab {
    number: u32,
    about: About,
    folder: &'static Dir<'static>,
}

impl Lab {
    fn all() -> Vec<Lab> {
        let lab = |folder: &'static Dir| {
            let about =
                toml::from_str(folder.get_file(folder.path().join("lab.toml"))?.contents_utf8()?)
                    .ok()?;
            Some(Lab { number: folder.path().to_str()?.parse().ok()?, about, folder })
        };
        LABS.dirs()
            .map(|folder| lab(folder).expect("the labs are tested to be well formed"))
            .collect()
    }

    fn file(&self, name: &str) -> Option<Rc<Source>> {
        let text = self.folder.get_file(self.folder.path().join(name))?.contents_utf8()?;
        Some(Rc::new(Source::new(format!("lab{}/{name}", self.number), text)))
    }
}

pub fn run(session: &mut Session, arguments: &Arguments) -> Outcome {
    let labs = Lab::all();
    let Some(number) = arguments.number else { return list(session, &labs) };
    let unknown = || {
        usage(format!("there is no lab {number}")).help(format!(
            "the labs are {} to {}; `complab lab` lists them",
            labs[0].number,
            labs[labs.len() - 1].number
        ))
    };
    let lab = labs.iter().find(|lab| lab.number == number).ok_or_else(unknown)?;
    if let Some(folder) = &arguments.export {
        return export(session, lab, folder);
    }
    let input = match &arguments.file {
        Some(path) => session.read(path)?,
        None => lab.file("input.txt").ok_or_else(unknown)?,
    };
    let (title, command) = (
        format!("Lab {number}: {}", lab.about.title),
        lab.about.same_as.replace("{}", &format!("lab{number}")),
    );
    session.frame = Some(Frame {
        keys: json!({"lab": number, "title": lab.about.title, "same_as": command}),
        statement: lab.about.statement.split_whitespace().collect::<Vec<_>>().join(" "),
        closing: vec![format!("complab lab {number} --export lab{number}"), command],
        title,
    });
    let options = arguments.notation.options();
    match lab.about.engine {
        Engine::Words | Engine::Tokens => lex::lex(
            session,
            lab.file("tokens.txt"),
            &input,
            lex::Mode { words: lab.about.engine == Engine::Words, ..lex::Mode::default() },
        ),
        Engine::Grammar => Loaded::new(session, input, &options)
            .and_then(|loaded| grammar::analyse(session, &loaded, false)),
        Engine::Ll1Table => Loaded::new(session, input, &options)
            .and_then(|loaded| table::ll(session, &loaded, false)),
        Engine::Parse | Engine::Translate => lines::run(session, lab, &input, options),
    }
}

fn list(session: &mut Session, labs: &[Lab]) -> Outcome {
    let entry = |lab: &Lab| json!({"number": lab.number, "title": lab.about.title, "input": lab.about.input});
    let document = || {
        let mut document = Document::new("The labs");
        let rows = labs
            .iter()
            .map(|lab| [lab.number.to_string(), lab.about.title.clone(), lab.about.input.clone()]);
        document.push(Table::new(&["No.", "Exercise", "The input holds"], rows).right(&[0]));
        document.paragraph(
            "`complab lab 5` runs one on its sample, and `complab lab 5 input.txt` on your file.",
        );
        document
    };
    session.answer(|object| object.array("labs", labs.iter().map(entry)), document)?;
    Ok(Verdict::Answered)
}

fn export(session: &mut Session, lab: &Lab, folder: &Path) -> Outcome {
    let files = lab.folder.files().filter_map(|file| {
        Some((
            folder.join(file.path().file_name().filter(|&name| name != "lab.toml")?),
            file.contents(),
        ))
    });
    let files: Vec<(PathBuf, &[u8])> = files.collect();
    if let Some((path, _)) = files.iter().find(|(path, _)| path.exists()) {
        return Err(usage(format!("`{}` exists already", path.display()))
            .help("name a new folder")
            .into());
    }
    let write =
        |(path, contents): &(PathBuf, &[u8])| std::fs::File::create_new(path)?.write_all(contents);
    let written = std::fs::create_dir_all(folder).and_then(|()| files.iter().try_for_each(write));
    written.map_err(|error| {
        Diagnostic::new(
            Code::Unreadable,
            None,
            format!("cannot write to `{}`: {}", folder.display(), without_code(&error)),
        )
    })?;
    let names: Vec<String> = files.iter().map(|(path, _)| path.display().to_string()).collect();
    let document = || {
        let mut document = Document::new("A lab's files");
        let command = lab.about.same_as.replace("{}", &folder.display().to_string());
        document.paragraph(format!(
            "Wrote {}. Run them with `{command}`.",
            complab_source::joined(&names, "and")
        ));
        document
    };
    session.answer(|object| object.set("files", &names), document)?;
    Ok(Verdict::Answered)
}
