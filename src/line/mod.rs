//! How a command declares its options, and gets their values.
//!
//! Each command has one function that asks a [`Line`] for each of its options:
//!
//! ```text
//!   grammar.why = line.switch(flag("--why", "For each member …").on_page("Explain each set"));
//! ```
//!
//! That function runs twice. The first line is empty, and only notes what it is asked for. The
//! help, the parser of the command line and the workbench's controls are made from those notes.
//! The second line has what the user typed.
//!
//! So the function must ask for all its options, whatever the values of the earlier ones are.

mod flag;
mod surroundings;

pub(crate) use flag::{Choices, Control, Flag, Rule, Takes, flag, word, word_for};
pub use surroundings::{Access, Inputs, Submission};

use crate::{File, LongText};
use complab_source::Diagnostic;
use std::ffi::{OsStr, OsString};
use std::sync::Arc;

/// What was typed for the option with this name. A switch that is set has one value.
pub(crate) type Typed<'a> = &'a dyn Fn(&str) -> Vec<OsString>;

/// A command line, as far as one command sees it.
#[derive(Default)]
pub(crate) struct Line<'a> {
    /// The options that have been asked for.
    pub flags: Vec<Flag>,
    /// The values have been checked against `flags` already.
    pub typed: Option<Typed<'a>>,
    pub inputs: Option<&'a mut dyn Inputs>,
    pub access: Access,
}

impl Line<'_> {
    fn values(&mut self, flag: Flag, takes: Takes) -> Vec<OsString> {
        let name = flag.name;
        self.flags.push(Flag { takes, ..flag });
        self.typed.map_or(Vec::new(), |typed| typed(name))
    }

    fn strings(&mut self, flag: Flag, takes: Takes) -> Vec<String> {
        self.values(flag, takes).iter().map(|value| value.to_string_lossy().into()).collect()
    }

    pub fn switch(&mut self, flag: Flag) -> bool {
        !self.values(flag, Takes::Nothing).is_empty()
    }

    pub fn text(&mut self, flag: Flag) -> Option<String> {
        self.strings(flag, Takes::Text).pop()
    }

    pub fn texts(&mut self, flag: Flag) -> Vec<String> {
        self.strings(flag.with(Rule::Repeats), Takes::Text)
    }

    pub fn character(&mut self, flag: Flag) -> Option<char> {
        self.strings(flag, Takes::Character).pop()?.pop()
    }

    pub fn number<N: Number>(&mut self, flag: Flag) -> Option<N> {
        self.number_up_to(N::LARGEST, flag)
    }

    pub fn number_up_to<N: Number>(&mut self, largest: u64, flag: Flag) -> Option<N> {
        self.strings(flag, Takes::Number(largest)).pop()?.parse().ok()
    }

    /// A number whose default is the present value of `field`.
    pub fn set_number<N: Number>(&mut self, field: &mut N, flag: Flag) {
        if let Some(number) = self.number(Flag { default: Some(field.to_string()), ..flag }) {
            *field = number;
        }
    }

    /// As [`set_number`](Line::set_number), for the part of the help that lists the limits.
    pub fn limit<N: Number>(&mut self, field: &mut N, spelling: &'static str, help: &'static str) {
        self.set_number(field, flag(spelling, help).under("Limits"));
    }

    fn chosen<T: Copy>(&mut self, choices: &Choices<T>, flag: Flag) -> Vec<T> {
        let words = choices.iter().map(|&(_, word)| word).collect();
        let mut chosen = Vec::new();
        for typed in self.strings(flag, Takes::OneOf(words)) {
            for &(value, word) in choices {
                if word.text == typed || word.alias == Some(&typed) {
                    chosen.push(value);
                }
            }
        }
        chosen
    }

    pub fn choice<T: Copy>(&mut self, choices: &Choices<T>, flag: Flag) -> Option<T> {
        self.chosen(choices, flag).pop()
    }

    pub fn required_choice<T: Copy>(&mut self, choices: &Choices<T>, flag: Flag) -> T {
        self.choice(choices, flag.with(Rule::Required)).unwrap_or(choices[0].0)
    }

    /// A choice whose default is the present value of `field`.
    pub fn set_choice<T: Copy + PartialEq>(
        &mut self,
        field: &mut T,
        choices: &Choices<T>,
        flag: Flag,
    ) {
        let default = Some(word_for(choices, *field).text.into());
        if let Some(value) = self.choice(choices, Flag { default, ..flag }) {
            *field = value;
        }
    }

    /// Any number of choices, with commas between.
    pub fn list<T: Copy>(&mut self, choices: &Choices<T>, flag: Flag) -> Vec<T> {
        self.chosen(choices, flag.with(Rule::Repeats).with(Rule::Commas))
    }

    /// The name of a file or a folder.
    pub fn name(&mut self, flag: Flag) -> Option<OsString> {
        self.values(flag, Takes::Name).pop()
    }

    pub fn names(&mut self, flag: Flag) -> Vec<OsString> {
        self.values(flag.with(Rule::Repeats), Takes::Name)
    }

    /// The file with this name. An empty line has only empty files.
    pub fn read(&mut self, name: &OsStr) -> Result<File, Diagnostic> {
        match &mut self.inputs {
            Some(inputs) => inputs.file(name),
            None => Ok(File::new("", "")),
        }
    }

    /// The files in the folder with this name, if there is one.
    pub fn folder(&mut self, name: &OsStr) -> Result<Option<Vec<OsString>>, Diagnostic> {
        self.inputs.as_mut().map_or(Ok(None), |inputs| inputs.folder(name))
    }

    /// The work of a class. An empty line has none.
    pub fn submissions(
        &mut self,
        folder: &OsStr,
        student: Option<&str>,
        wanted: &dyn Fn(&str) -> bool,
    ) -> Result<Vec<Submission>, Diagnostic> {
        self.inputs
            .as_mut()
            .map_or(Ok(Vec::new()), |inputs| inputs.submissions(folder, student, wanted))
    }

    pub fn file(&mut self, flag: Flag) -> Result<File, Diagnostic> {
        let name = self.name(flag.with(Rule::Required));
        self.read(&name.unwrap_or_default())
    }

    /// A long file is left for the command to read. The [`File`] then has only its name.
    pub fn file_or_long_text(
        &mut self,
        flag: Flag,
    ) -> Result<(File, Option<Arc<dyn LongText>>), Diagnostic> {
        let name = self.name(flag.with(Rule::Required)).unwrap_or_default();
        // A record shows its input.
        let is_record = self.typed.is_some_and(|typed| !typed("--record").is_empty());
        let inputs = self.inputs.as_ref().filter(|_| !is_record);
        match inputs.and_then(|inputs| inputs.long_text(&name)) {
            Some(text) => Ok((File::new(name.to_string_lossy(), []), Some(text))),
            None => Ok((self.read(&name)?, None)),
        }
    }

    pub fn optional_file(&mut self, flag: Flag) -> Result<Option<File>, Diagnostic> {
        self.name(flag).map(|name| self.read(&name)).transpose()
    }

    /// Text that stands on the command line, or on standard input for `-`, or in the file that
    /// `--input-file` names. Messages call it `name`.
    pub fn text_or_file(
        &mut self,
        name: &str,
        argument: Flag,
        file_help: &'static str,
    ) -> Result<File, Diagnostic> {
        let in_file = flag("--input-file FILE", file_help).with(Rule::ConflictsWith(argument.name));
        let argument = argument.with(Rule::RequiredUnless(in_file.name));
        let text = self.text(argument.with(Rule::MayStartWithMinus)).unwrap_or_default();
        if let Some(file) = self.optional_file(in_file)? {
            return Ok(file);
        }
        if text == "-" && self.inputs.as_ref().is_some_and(|inputs| inputs.has_stdin()) {
            return self.read(OsStr::new("-"));
        }
        Ok(File::typed(name, text))
    }
}

/// A type of whole numbers.
pub(crate) trait Number: std::str::FromStr + ToString {
    const LARGEST: u64;
}

impl Number for u32 {
    const LARGEST: u64 = u32::MAX as u64;
}

impl Number for u64 {
    const LARGEST: u64 = u64::MAX;
}

impl Number for usize {
    const LARGEST: u64 = usize::MAX as u64;
}
