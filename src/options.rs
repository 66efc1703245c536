//! The options that every command takes.

use crate::line::{Choices, Flag, Line, Rule, flag, word};
use complab_report::Settings;
use complab_source::{Diagnostic, Limit};
use std::ffi::OsString;

/// The form in which a result is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Plain text for a terminal.
    #[default]
    Text,
    /// One JSON object, with the diagnostics in it.
    Json,
    /// Markdown for GitHub.
    Markdown,
    /// A document for pdflatex.
    Latex,
    /// A page in one file.
    Html,
    /// One picture, for Graphviz.
    Dot,
    /// One picture.
    Svg,
    /// One automaton, as a file for JFLAP.
    Jflap,
    /// The problems of `exercise`, as a question bank in Moodle's XML.
    Moodle,
    /// The marks of `grade`, for a spreadsheet.
    Csv,
    /// The marks of `grade` for one student, as Gradescope's `results.json`.
    Gradescope,
}

/// How much to show, in which form, and within which limits.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The form of the result.
    pub format: Format,
    /// Show the working.
    pub steps: bool,
    /// Show counts and verdicts alone. It overrides `steps`.
    pub summary: bool,
    /// The encoding of the files, such as "windows-1253", or `None` to guess it.
    pub encoding: Option<String>,
    /// In SVG, DOT or JFLAP's format, the picture to give in place of the main one.
    pub picture: Option<String>,
    /// Draw only the neighbourhood of this state or node.
    pub around: Option<String>,
    /// In text, the columns that a table may take before it is written row by row.
    pub width: usize,
    /// The most states of a DFA or an LR automaton.
    pub max_states: usize,
    /// The most nodes in a picture.
    pub max_nodes: usize,
    /// The largest file, in MiB.
    pub max_input: u64,
    /// The most diagnostics that are shown. The others are counted.
    pub max_diagnostics: usize,
    /// Lay a report out to be handed in, with an aim, a method, the program and the input.
    pub record: bool,
    /// The title of a report, in place of its own.
    pub title: Option<String>,
    /// Names and values to put under the title, such as a roll number.
    pub fields: Vec<(String, String)>,
}

impl Default for Options {
    fn default() -> Self {
        let settings = Settings::default();
        Options {
            format: Format::Text,
            steps: false,
            summary: false,
            encoding: None,
            picture: None,
            around: None,
            width: settings.width,
            max_states: complab_lexer::DEFAULT_MAX_STATES,
            max_nodes: settings.max_nodes,
            max_input: 1024,
            max_diagnostics: 50,
            record: false,
            title: None,
            fields: Vec::new(),
        }
    }
}

impl Options {
    /// The error for a file that is larger than `max_input`. A front end can give it without
    /// reading all of the file.
    pub fn input_too_large(&self) -> Diagnostic {
        Limit { work: "the input", limit: self.max_input, unit: "MiB", flag: "--max-input" }.into()
    }

    /// Only a report can be laid out as a record.
    pub(crate) fn is_record(&self) -> bool {
        self.record
            && matches!(self.format, Format::Text | Format::Markdown | Format::Latex | Format::Html)
    }

    /// Whether a result in text may go out bare while it is made.
    pub(crate) fn may_stream(&self) -> bool {
        self.format == Format::Text
            && !self.record
            && self.title.is_none()
            && self.fields.is_empty()
    }

    pub(crate) fn detail(&self) -> Detail {
        Detail {
            summary: self.summary && self.format != Format::Jflap,
            steps: self.steps && !self.summary,
            // A page's panels are pictures that can be asked for too.
            is_page: self.format == Format::Html && !self.record || self.picture.is_some(),
            is_record: self.is_record(),
            is_usual_picture: matches!(self.format, Format::Svg | Format::Dot)
                && self.picture.is_none(),
        }
    }

    pub(crate) fn settings(&self) -> Settings {
        let mut settings = Settings::default();
        settings.width = self.width;
        settings.picture = self.picture.clone();
        settings.around = self.around.clone();
        settings.max_nodes = self.max_nodes;
        settings
    }
}

const FORMATS: &Choices<Format> = &[
    (Format::Text, word("text", "Text")),
    (Format::Json, word("json", "JSON")),
    (Format::Markdown, word("markdown", "Markdown").or("md")),
    (Format::Latex, word("latex", "LaTeX").or("tex")),
    (Format::Html, word("html", "Web page")),
    (Format::Dot, word("dot", "Graphviz")),
    (Format::Svg, word("svg", "SVG")),
    (Format::Jflap, word("jflap", "JFLAP").or("jff")),
    (Format::Moodle, word("moodle", "Moodle XML").or("xml")),
    (Format::Csv, word("csv", "CSV")),
    (Format::Gradescope, word("gradescope", "Gradescope")),
];

/// The options on a command line that all commands share.
pub struct Common {
    /// Those for the library.
    pub options: Options,
    /// Whether `--format` was given.
    pub names_format: bool,
    /// The value of `--output`.
    pub output: Option<OsString>,
}

impl Common {
    pub(crate) fn flags() -> Vec<Flag> {
        let mut line = Line::default();
        Common::from_line(&mut line);
        line.flags
    }

    pub(crate) fn from_line(line: &mut Line) -> Common {
        let of_output = |spelling, help| flag(spelling, help).under("Output");
        let mut options = Options::default();

        let help = "The output format [default: by the extension of --output, or text]";
        let format = line.choice(FORMATS, of_output("--format FORMAT", help));
        options.format = format.unwrap_or_default();
        let output = of_output("--output FILE", "Write the result to FILE");
        let output = line.name(output.with(Rule::Short('o')));

        let steps = of_output("--steps", "Show the working").with(Rule::ConflictsWith("--summary"));
        options.steps = line.switch(steps.on_page("Show the working").only_with("lab"));
        options.summary = line.switch(of_output("--summary", "Print counts and verdicts alone"));
        let help = "In SVG, DOT or JFLAP's format, give this picture in place of the main one";
        options.picture = line.text(of_output("--picture NAME", help));
        let help = "Draw only the neighbourhood of the state or node N";
        options.around = line.text(of_output("--around N", help));
        let help =
            "Lay the report out as a lab record, with an aim, a method, the program and the input";
        options.record = line.switch(of_output("--record", help));
        options.title = line.text(of_output("--title TEXT", "The title of the report"));
        for field in line.texts(of_output(
            "--field NAME=VALUE",
            "A line under the title, such as Name=Ann. Give it once for each",
        )) {
            // A name alone leaves a blank, to be filled in by hand.
            let (name, value) = field.split_once('=').unwrap_or((&field, ""));
            options.fields.push((name.trim().into(), value.trim().into()));
        }
        let help = "The encoding of the files, such as windows-1253 or gbk [default: a guess]";
        options.encoding = line.text(flag("--encoding NAME", help).under("Input"));

        let help = "The most states of a DFA or an LR automaton";
        line.limit(&mut options.max_states, "--max-states N", help);
        line.limit(&mut options.max_nodes, "--max-nodes N", "The most nodes in a picture");
        let size = flag("--max-input N", "The largest input file, in MiB").under("Limits");
        let size = Flag { default: Some(options.max_input.to_string()), ..size };
        // A span counts bytes in 32 bits.
        options.max_input = line.number_up_to(4095, size).unwrap_or(options.max_input);
        let help = "The most diagnostics that are printed";
        line.limit(&mut options.max_diagnostics, "--max-diagnostics N", help);

        Common { options, names_format: format.is_some(), output }
    }
}

/// How much a result is to show.
#[derive(Clone, Copy)]
pub(crate) struct Detail {
    pub summary: bool,
    pub steps: bool,
    /// A page can step through working that other formats show only on request.
    pub is_page: bool,
    /// A record needs a heading over each part, even if there is only one.
    pub is_record: bool,
    /// The format holds one picture, and none is named. A result that is usually drawn as its text
    /// then leaves out its other pictures.
    pub is_usual_picture: bool,
}
