//! Three-address code as input: what the compiler prints, or a textbook's listing or table.
//!
//! `frame` takes away what stands around the code. A table is then rewritten as a listing by
//! `tables`, and `reader` reads the lines. If the code has the `marks` of a mistake, the other
//! forms are tried.

mod declarations;
mod dialect;
mod frame;
mod instructions;
mod marks;
mod operands;
mod phi_webs;
mod phis;
mod reader;
mod tables;
mod tokens;
mod words;

pub use tables::{has_rows, starts_as_table};

use crate::ir::{Instruction, Program};
use complab_source::internal::retry::{self, Attempt, Other, Use};
use complab_source::{Code, Diagnostic, Diagnostics, Span};
use reader::{Setting, read_lines};
use tables::{Reading, Table};

type Outcome<T = ()> = Result<T, Diagnostic>;

/// A way to read the text.
#[derive(Clone, Copy, PartialEq)]
enum Form {
    /// With the number of the first line, for lines that have none.
    Lines(u32),
    Rows(Reading),
}

/// Reads a listing or a table. The top-level variables of `beside` are known to it without a
/// declaration. A table may leave something open that only `beside` can settle, and then there is
/// a program for each reading.
pub fn read(
    text: &str,
    implicit_types: bool,
    beside: Option<&Program>,
    diagnostics: &mut Diagnostics,
) -> Vec<Program> {
    let text = &frame::without_frame(text, diagnostics);
    let setting = Setting { implicit_types, beside, first_number: 1 };
    let table = std::cell::LazyCell::new(|| Table::new(text, beside));
    let read_as = |form, diagnostics: &mut Diagnostics| match form {
        Form::Lines(first_number) => {
            read_lines(text, Setting { first_number, ..setting }, diagnostics)
        }
        Form::Rows(reading) => read_rows(&table, reading, setting, diagnostics),
    };
    let attempt = |form| {
        Attempt::new(|diagnostics| {
            let program = read_as(form, diagnostics)?;
            let marks = marks::count(&program);
            Some(((program, form), marks))
        })
    };

    let is_table = has_rows(text);
    let usual = if is_table { Form::Rows(table.readings()[0]) } else { Form::Lines(1) };
    let others = || other_forms(&table, is_table).filter(|other| other.convention != usual);
    let Some((program, form)) = retry::read(usual, others, attempt, diagnostics) else {
        return Vec::new();
    };
    let mut programs = vec![program];
    if let (Some(_), Form::Rows(taken)) = (beside, form) {
        for reading in table.readings() {
            let reading = Reading { result_first: taken.result_first, ..reading };
            if reading != taken {
                programs.extend(read_as(Form::Rows(reading), &mut Diagnostics::default()));
            }
        }
    }
    programs
}

fn other_forms(table: &Table, is_table: bool) -> impl Iterator<Item = Other<Form>> + use<> {
    let taken = |convention, warning| Other { convention, usage: Use::Take, warning };
    let mut forms = Vec::new();
    if !is_table {
        forms.extend([0, 100].map(|first| taken(Form::Lines(first), None)));
    }
    // Lines such as `ADD a b t1` do not show at once that they are rows.
    if is_table || table.has_an_operator() {
        let readings = table.readings();
        forms.extend(readings.iter().map(|&reading| taken(Form::Rows(reading), None)));
        let message = "the rows were read with the result before the operands";
        let warning = Diagnostic::new(Code::Ambiguous, table.first_row(), message)
            .help("a first row such as `op, arg1, arg2, result` says which order is meant");
        for reading in readings.into_iter().filter(|_| table.may_have_result_first()) {
            let reading = Reading { result_first: true, ..reading };
            forms.push(taken(Form::Rows(reading), Some(warning.clone())));
        }
    }
    forms.into_iter()
}

fn read_rows(
    table: &Table,
    reading: Reading,
    setting: Setting,
    diagnostics: &mut Diagnostics,
) -> Option<Program> {
    let mut errors = Diagnostics::default();
    let rewritten = table.rewrite(reading, &mut errors);
    // A jump to a row with an error would only give a second one.
    let mut program = None;
    if !errors.has_errors() {
        program = read_lines(&rewritten.text, setting, &mut errors);
        for error in errors.kept_mut() {
            error.span = error.span.map(|span| rewritten.row_of(span));
        }
    }
    diagnostics.append(errors);
    program.as_mut()?.move_spans(|span| rewritten.row_of(span));
    table.note_numbering(reading, diagnostics);
    program
}

impl Program {
    /// Whether an instruction assigns a name such as `t1`.
    pub fn assigns_a_temporary(&self) -> bool {
        self.instructions().filter_map(Instruction::defined).any(|name| self.is_temporary(name))
    }

    fn move_spans(&mut self, moved: impl Fn(Span) -> Span) {
        for line in self.routines.iter_mut().flat_map(|routine| &mut routine.code) {
            *line = Instruction::new(line.op, line.result, line.a, line.b, moved(line.span()));
        }
        for routine in &mut self.routines {
            routine.end = moved(routine.end);
        }
        for id in self.symbols.ids() {
            self.symbols[id].span = moved(self.symbols[id].span);
        }
    }
}
