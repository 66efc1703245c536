//! One call of the program: its inputs, its diagnostics, its one result and its exit code.

use crate::cli::{Common, Format};
use crate::input::{self, Source, without_code};
use crate::json::Object;
use crate::output::Output;
use crate::render;
use complab_report::{Document, Listing, Settings, Table};
use complab_source::{Code, Diagnostic, Diagnostics, Limit, Severity, counted};
use serde_json::json;
use std::io;
use std::path::Path;
use std::process::ExitCode;
use std::rc::Rc;

/// How a command that could do its work ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// Exit 0.
    Answered,
    /// Exit 1: the program has errors, the input is rejected, the answer is wrong.
    Refused,
}

impl Verdict {
    pub fn of(is_fine: bool) -> Verdict {
        if is_fine { Verdict::Answered } else { Verdict::Refused }
    }
}

/// Why a command could not do its work. Exit 2.
#[derive(Debug)]
pub enum Failure {
    /// The session has the diagnostics already.
    Reported,
    Because(Box<Diagnostic>),
    Output(io::Error),
}

impl From<Diagnostic> for Failure {
    fn from(diagnostic: Diagnostic) -> Failure {
        Failure::Because(Box::new(diagnostic))
    }
}

impl From<Limit> for Failure {
    fn from(limit: Limit) -> Failure {
        Diagnostic::from(limit).into()
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Failure {
        Failure::Output(error)
    }
}

impl From<complab_report::Error> for Failure {
    fn from(error: complab_report::Error) -> Failure {
        use complab_report::Error;
        let message = error.to_string();
        match error {
            Error::Output(error) => error.into(),
            Error::TooLarge(_) => Diagnostic::new(Code::Limit, None, message).into(),
            Error::NoSuchPicture { names, .. } if !names.is_empty() => {
                let more = if names.len() > 20 { ", …" } else { "" };
                usage(message)
                    .help(format!(
                        "the pictures are {}{more}",
                        names[..names.len().min(20)].join(", ")
                    ))
                    .into()
            }
            _ => usage(message).into(),
        }
    }
}

pub type Outcome<T = Verdict> = Result<T, Failure>;

pub fn usage(message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Code::Usage, None, message)
}

/// What a lab puts around the result of the command that it stands for.
pub struct Frame {
    pub title: String,
    pub statement: String,
    /// The commands that do the same.
    pub closing: Vec<String>,
    /// An object, whose members join the JSON.
    pub keys: serde_json::Value,
}

impl Frame {
    fn around<'a>(&self, inner: Document<'a>) -> Document<'a> {
        let mut opening = Document::new("");
        opening.heading(&self.title).paragraph(&self.statement);
        let mut document = inner.framed(&self.title, opening);
        document.heading("To vary the problem").paragraph(
            "The first command writes this lab's files, and the second is the general command that does the same.",
        );
        document.push(Listing::new(self.closing.clone()));
        document
    }
}

pub struct Session {
    pub frame: Option<Frame>,
    pub options: Common,
    pub format: Format,
    reports: Vec<(Option<Rc<Source>>, Diagnostics)>,
    /// How many of `reports` are on standard error already.
    printed: usize,
    has_answered: bool,
    has_read_stdin: bool,
}

impl Session {
    pub fn new(mut options: Common) -> Session {
        options.output.take_if(|path| input::is_stdin(path));
        let format = options
            .format
            .or_else(|| Format::of_extension(options.output.as_ref()?))
            .unwrap_or(Format::Text);
        Session {
            frame: None,
            options,
            format,
            reports: Vec::new(),
            printed: 0,
            has_answered: false,
            has_read_stdin: false,
        }
    }

    pub fn check_output(&self) -> Outcome<()> {
        match &self.options.output {
            Some(path) if self.options.format.is_none() && Format::of_extension(path).is_none() => {
                let error = usage(format!("the extension of `{}` names no format", path.display()));
                Err(error
                    .help("use .txt, .json, .md, .tex, .html, .dot or .svg, or give `--format`")
                    .into())
            }
            _ if self.options.picture.is_some()
                && !matches!(self.format, Format::Dot | Format::Svg) =>
            {
                Err(usage("`--picture` needs a format that holds one picture")
                    .help("add `--format svg` or `--format dot`")
                    .into())
            }
            _ => Ok(()),
        }
    }

    /// Reads a file, or standard input for `-`.
    pub fn read(&mut self, path: &Path) -> Outcome<Rc<Source>> {
        if input::is_stdin(path) && std::mem::replace(&mut self.has_read_stdin, true) {
            return Err(usage("only one input can be `-`, standard input").into());
        }
        let real = |path: &Path| path.canonicalize().ok();
        if self
            .options
            .output
            .as_deref()
            .and_then(real)
            .is_some_and(|output| Some(output) == real(path))
        {
            self.options.output = None;
            return Err(usage(format!(
                "`{}` is an input, so it cannot be the output",
                path.display()
            ))
            .into());
        }
        let (source, note) = input::read(path, self.options.max_input)?;
        let source = Rc::new(source);
        note.into_iter().for_each(|note| self.report(&source, note.into()));
        Ok(source)
    }

    /// Text that is given on the command line, or in a file, or on standard input for `-`.
    pub fn argument(
        &mut self,
        name: &str,
        text: Option<&str>,
        file: Option<&Path>,
    ) -> Outcome<Rc<Source>> {
        match (text, file) {
            (_, Some(file)) => self.read(file),
            (Some("-"), _) if !self.has_read_stdin => self.read(Path::new("-")),
            (text, _) => Ok(Rc::new(Source::new(name, text.unwrap_or_default()))),
        }
    }

    /// Whether the result is a page, which can step through working that other formats show only on
    /// request.
    pub fn is_page(&self) -> bool {
        // A page's panels are pictures that can be asked for too.
        self.format == Format::Html || self.options.picture.is_some()
    }

    pub fn report(&mut self, source: &Rc<Source>, diagnostics: Diagnostics) {
        self.reports.push((Some(source.clone()), diagnostics));
    }

    /// Runs a stage on `source`, and keeps its diagnostics.
    pub fn with<T>(&mut self, source: &Rc<Source>, stage: impl FnOnce(&mut Diagnostics) -> T) -> T {
        let mut diagnostics = Diagnostics::default();
        let result = stage(&mut diagnostics);
        self.report(source, diagnostics);
        result
    }

    /// Runs a reader on `source`, and fails if it gives nothing.
    pub fn need<T>(
        &mut self,
        source: &Rc<Source>,
        reader: impl FnOnce(&mut Diagnostics) -> Option<T>,
    ) -> Outcome<T> {
        self.with(source, reader).ok_or(Failure::Reported)
    }

    /// Fails with a diagnostic that points into `source`.
    pub fn fail(&mut self, source: &Rc<Source>, diagnostic: Diagnostic) -> Failure {
        self.report(source, diagnostic.into());
        Failure::Reported
    }

    /// Writes the result, building only the form that the format needs.
    pub fn answer<'a>(
        &mut self,
        json: impl FnOnce(&mut Object) -> io::Result<()>,
        document: impl FnOnce() -> Document<'a>,
    ) -> Outcome<()> {
        let mut output = Output::open(self.options.output.as_deref())?;
        self.has_answered = true;
        let document = || {
            let mut document =
                self.frame.iter().fold(document(), |document, frame| frame.around(document));
            // A report is read away from the terminal that shows the diagnostics.
            if let Some(table) =
                matches!(self.format, Format::Markdown | Format::Latex | Format::Html)
                    .then(|| self.diagnostics_table())
                    .flatten()
            {
                document.heading("Diagnostics").push(table);
            }
            document
        };
        let format = match self.format {
            Format::Json => None,
            Format::Text => Some(complab_report::Format::Text),
            Format::Markdown => Some(complab_report::Format::Markdown),
            Format::Latex => Some(complab_report::Format::Latex),
            Format::Html => Some(complab_report::Format::Html),
            Format::Dot => Some(complab_report::Format::Dot),
            Format::Svg => Some(complab_report::Format::Svg),
        };
        match format {
            Some(format) => {
                complab_report::write(document(), format, &self.settings(), output.writer())?
            }
            None => self.write_json(&mut output, json)?,
        }
        Ok(output.commit()?)
    }

    /// Keeps an existing `--output` file from being replaced by the little that a failed command
    /// has to say.
    pub fn spare_output(&mut self) {
        self.options.output.take_if(|path| path.is_file());
    }

    /// Hands over the output itself, for a result that is written while it is computed.
    pub fn raw_output(&mut self) -> Outcome<Output> {
        self.has_answered = true;
        Ok(Output::open(self.options.output.as_deref())?)
    }

    fn settings(&self) -> Settings {
        let mut settings = Settings::default();
        let terminal =
            || terminal_size::terminal_size_of(io::stdout()).map(|(width, _)| width.0.into());
        let columns = std::env::var("COLUMNS")
            .ok()
            .and_then(|columns| columns.parse().ok())
            .or_else(terminal);
        settings.width =
            columns.filter(|_| self.options.output.is_none()).unwrap_or(settings.width);
        (settings.picture, settings.around) =
            (self.options.picture.clone(), self.options.around.clone());
        settings.max_nodes = self.options.max_nodes;
        settings
    }

    fn diagnostics_table(&self) -> Option<Table<'static>> {
        let (shown, omitted) = self.shown(0);
        let row = |(source, diagnostic): (Option<&Source>, &Diagnostic)| {
            let position = source.zip(diagnostic.span).map(|(source, span)| source.position(span));
            let place = position
                .map_or(String::new(), |position| format!("{}:{}", position.line, position.column));
            let kind = format!("{:?} {}", diagnostic.severity(), diagnostic.code.id());
            [place, kind, diagnostic.message.clone()]
        };
        let more =
            (omitted > 0).then(|| [String::new(), String::new(), format!("… and {omitted} more")]);
        let rows: Vec<_> = shown.into_iter().map(row).chain(more).collect();
        (!rows.is_empty()).then(|| Table::new(&["At", "Kind", "Message"], rows))
    }

    fn write_json(
        &self,
        output: &mut Output,
        fill: impl FnOnce(&mut Object) -> io::Result<()>,
    ) -> io::Result<()> {
        let (shown, omitted) = self.shown(0);
        let entry = |&(source, diagnostic): &(Option<&Source>, &Diagnostic)| {
            let position = source.zip(diagnostic.span).map(|(source, span)| source.position(span));
            json!({
                "severity": format!("{:?}", diagnostic.severity()).to_lowercase(),
                "code": diagnostic.code.id(),
                "message": diagnostic.message,
                "file": source.map(|source| &source.name),
                "line": position.map(|position| position.line),
                "column": position.map(|position| position.column),
                "help": diagnostic.help,
            })
        };
        Object::write(output.writer(), |object| {
            object.set("schema", 1)?;
            self.frame
                .iter()
                .filter_map(|frame| frame.keys.as_object())
                .flatten()
                .try_for_each(|(key, value)| object.set(key, value))?;
            fill(object)?;
            object.array("diagnostics", shown.iter().map(entry))?;
            object.set("diagnostics_omitted", omitted)
        })?;
        output.writer().write_all(b"\n")
    }

    /// The diagnostics to print from report `from` on, and how many more there are. Warnings never
    /// crowd out an error.
    fn shown(&self, from: usize) -> (Vec<(Option<&Source>, &Diagnostic)>, usize) {
        let reports = &self.reports[from..];
        let count = |severity| {
            reports.iter().map(|(_, diagnostics)| diagnostics.count(severity)).sum::<usize>()
        };
        let most = self.options.max_diagnostics.min(Diagnostics::KEPT);
        let mut room = [most, most.saturating_sub(count(Severity::Error))];
        let all = reports.iter().flat_map(|(source, diagnostics)| {
            diagnostics.sorted().into_iter().map(|d| (source.as_deref(), d))
        });
        let has_room = |(_, diagnostic): &(_, &Diagnostic)| {
            let room = &mut room[usize::from(diagnostic.severity() != Severity::Error)];
            std::mem::replace(room, room.saturating_sub(1)) > 0
        };
        let shown: Vec<_> = all.filter(has_room).collect();
        let omitted =
            [Severity::Error, Severity::Warning, Severity::Note].map(count).iter().sum::<usize>()
                - shown.len();
        (shown, omitted)
    }

    /// Prints the diagnostics that are not yet on standard error.
    pub fn print_diagnostics(&mut self) {
        let (shown, omitted) = self.shown(self.printed);
        if omitted > 0 || !shown.is_empty() {
            let closing = (omitted > 0).then(|| {
                format!(
                    "… and {}; `--max-diagnostics N` shows more",
                    counted(omitted, "more diagnostic")
                )
            });
            render::print(shown.into_iter(), closing);
        }
        self.printed = self.reports.len();
    }

    pub fn finish(mut self, outcome: Outcome) -> ExitCode {
        let failed = |diagnostic: Diagnostic| (2, Some(diagnostic));
        let (mut code, last) = match outcome {
            Ok(verdict) => (verdict as u8, None),
            Err(Failure::Reported) => (2, None),
            Err(Failure::Because(diagnostic)) => failed(*diagnostic),
            Err(Failure::Output(error)) if error.kind() == io::ErrorKind::BrokenPipe => {
                return ExitCode::SUCCESS;
            }
            Err(Failure::Output(error)) => {
                let name = self
                    .options
                    .output
                    .take()
                    .map_or("the output".into(), |path| format!("`{}`", path.display()));
                failed(Diagnostic::new(
                    Code::Unreadable,
                    None,
                    format!("cannot write {name}: {}", without_code(&error)),
                ))
            }
        };
        self.reports.extend(last.map(|diagnostic| (None, diagnostic.into())));
        if self.reports.iter().any(|(_, diagnostics)| diagnostics.has(Code::Limit)) {
            code = 2;
        }
        if self.format == Format::Json && !self.has_answered {
            self.spare_output();
            // The exit code and standard error already tell of a failure.
            let _ = self.answer(|_| Ok(()), || Document::new(""));
        }
        self.print_diagnostics();
        ExitCode::from(code)
    }
}
