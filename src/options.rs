//! The options that every command takes.

use complab_report::Settings;
use complab_source::{Diagnostic, Limit};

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
        }
    }
}

impl Options {
    /// The error for a file that is larger than `max_input`. A front end can give it without
    /// reading all of the file.
    pub fn input_too_large(&self) -> Diagnostic {
        Limit { work: "the input", limit: self.max_input, unit: "MiB", flag: "--max-input" }.into()
    }

    pub(crate) fn detail(&self) -> Detail {
        Detail {
            summary: self.summary && self.format != Format::Jflap,
            steps: self.steps && !self.summary,
            // A page's panels are pictures that can be asked for too.
            is_page: self.format == Format::Html || self.picture.is_some(),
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

/// How much a result is to show.
#[derive(Clone, Copy)]
pub(crate) struct Detail {
    pub summary: bool,
    pub steps: bool,
    /// A page can step through working that other formats show only on request.
    pub is_page: bool,
}
