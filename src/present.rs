//! How a command's result becomes JSON or a document.
//!
//! Each command has one typed result, with one function that goes through its parts. That function
//! runs for both forms. So whether a part is shown is decided once, and the part itself is a
//! `match` that must give both forms:
//!
//! ```text
//!   match out {
//!       Out::Json(json) => json.set("conflict_count", count),
//!       Out::Document(document) => { document.paragraph(verdict(count)); }
//!   }
//! ```

use crate::Status;
use crate::failure::{Failure, Outcome, usage_error};
use crate::json::Json;
use complab_report::Document;

/// The result of a command.
pub(crate) trait Answer {
    /// The title of its document.
    fn title(&self) -> String;

    /// Adds each part of the result to `out`.
    fn present<'a>(&'a self, out: &mut Out<'a>);

    /// The result as a file for another program.
    fn export(&self, export: Export) -> Outcome<String> {
        Err(export.refusal())
    }

    fn status(&self) -> Status {
        Status::Answered
    }

    /// False if an error cut the result short.
    fn is_whole(&self) -> bool {
        true
    }
}

/// A format that only some results have.
#[derive(Clone, Copy)]
pub(crate) enum Export<'a> {
    /// The automaton that the picture's name means, or else the main one.
    Jflap(Option<&'a str>),
    Moodle,
    Csv,
    Gradescope,
}

impl Export<'_> {
    /// The error for a result that does not have this format.
    pub fn refusal(self) -> Failure {
        let (lacking, help) = match self {
            Export::Jflap(_) => {
                ("automaton for JFLAP", "`regex` and `automaton` write JFLAP files")
            }
            Export::Moodle => ("questions for Moodle", "`exercise` writes a question bank"),
            Export::Csv => ("marks for a spreadsheet", "`grade` writes CSV"),
            Export::Gradescope => ("marks for Gradescope", "`grade` writes Gradescope's results"),
        };
        usage_error(format!("this result has no {lacking}")).help(help).into()
    }
}

/// The form that a result is being given in. A document becomes text, Markdown, LaTeX, HTML, DOT or
/// SVG.
pub(crate) enum Out<'a> {
    Json(Json<'a>),
    Document(Document<'a>),
}

impl Out<'_> {
    /// Starts a section. In JSON the keys do that.
    pub fn section(&mut self, id: &'static str, heading: impl Into<String>) {
        if let Out::Document(document) = self {
            document.section(id, heading);
        }
    }

    /// Adds parts that JSON keeps in an object of their own.
    pub fn nested(&mut self, key: &str, present: impl FnOnce(&mut Self)) {
        self.in_json(|json| json.key(key));
        self.as_object(present);
    }

    /// Adds parts for each item. JSON keeps them in an array of objects.
    pub fn each<T>(
        &mut self,
        key: &str,
        items: impl IntoIterator<Item = T>,
        mut present: impl FnMut(&mut Self, T),
    ) {
        self.in_json(|json| json.key(key));
        self.in_json(|json| json.open("["));
        for item in items {
            self.as_object(|out| present(out, item));
        }
        self.in_json(|json| json.close("]"));
    }

    fn as_object(&mut self, present: impl FnOnce(&mut Self)) {
        self.in_json(|json| json.open("{"));
        present(self);
        self.in_json(|json| json.close("}"));
    }

    fn in_json(&mut self, write: impl FnOnce(&mut Json)) {
        if let Out::Json(json) = self {
            write(json);
        }
    }
}
