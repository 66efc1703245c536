//! A regular expression as a user gives it: typed, or in a file that may have several.

use super::{Regex, Syntax, warn_of_doubts};
use complab_source::internal::guess::Guesses;
use complab_source::internal::jflap::{self, Jflap};
use complab_source::internal::kind::{Kind, read_as};
use complab_source::internal::parts;
use complab_source::{Code, Diagnostics, Span, lines};

/// What is known about an expression besides its text.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ExpressionOptions {
    /// Its syntax, or `None` to guess it.
    pub syntax: Option<Syntax>,
    /// The syntax of an expression that the same person wrote with it. A guess leans to that.
    pub beside: Option<Syntax>,
    /// Whether the text is a file, where each line is an expression of its own.
    pub is_file: bool,
    /// Which expression of a file to read, counted from 1.
    pub part: Option<usize>,
}

/// A regular expression, and how it was read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Expression {
    /// The expression.
    pub regex: Regex,
    /// The syntax that it was read in.
    pub syntax: Syntax,
    /// Its text, without the rest of the file.
    pub text: String,
}

impl Expression {
    /// Reads an expression or a JFLAP file. Unlike [`Regex::parse`], it guesses the syntax and
    /// warns of likely mistakes.
    pub fn read(
        text: &str,
        options: &ExpressionOptions,
        diagnostics: &mut Diagnostics,
    ) -> Option<Expression> {
        if !options.is_file {
            let whole = parts::choose(
                &[Span::new(0, text.len())],
                options.part,
                "expression",
                diagnostics,
            )?;
            return read_part(text, whole, options, diagnostics);
        }
        let text = parts::unfenced(text);
        if jflap::is_jflap(&text) {
            return read_jflap(&text, diagnostics);
        }
        read_as(Kind::Regex, &text, diagnostics, |diagnostics| {
            let part = parts::choose(&expressions(&text), options.part, "expression", diagnostics)?;
            read_part(&text, part, options, diagnostics)
        })
    }
}

/// Where each expression of a file stands. One that is not finished goes on in the next line.
fn expressions(text: &str) -> Vec<Span> {
    let mut found: Vec<Span> = Vec::new();
    let mut depth = 0;
    let mut ends_in_operator = false;
    for (line, span) in lines(text) {
        if line.starts_with("// ") || line.starts_with("# ") {
            continue;
        }
        match found.last_mut() {
            Some(last) if depth > 0 || ends_in_operator || line.starts_with(['|', '*', '+']) => {
                *last = last.to(span);
            }
            _ => {
                found.push(span);
                depth = 0;
            }
        }
        let count = |mark: &str| line.matches(mark).count() as i64;
        depth += count("(") - count("\\(") - count(")") + count("\\)");
        ends_in_operator = line.ends_with('|') && !line.ends_with("\\|");
    }
    if found.is_empty() {
        found.push(Span::new(0, 0));
    }
    found
}

fn read_part(
    file: &str,
    part: Span,
    options: &ExpressionOptions,
    diagnostics: &mut Diagnostics,
) -> Option<Expression> {
    let text = &file[part.range()];
    let (syntax, doubt) = match options.syntax {
        Some(syntax) => (syntax, None),
        None => Syntax::guess(text, options.beside),
    };
    // A doubt is often the cause of an error too.
    warn_of_doubts(text, part.start, &|_| false, &mut Guesses::default(), diagnostics);
    match Regex::parse(text, syntax) {
        Ok(regex) => {
            if let Some(doubt) = doubt {
                diagnostics.push(doubt.shifted(part.start));
            }
            Some(Expression { regex, syntax, text: text.trim().into() })
        }
        Err(error) => {
            diagnostics.push(error.shifted(part.start));
            None
        }
    }
}

/// JFLAP has `+` for a union, `*`, brackets, and `!` for ε. Every other character stands for
/// itself.
fn read_jflap(file: &str, diagnostics: &mut Diagnostics) -> Option<Expression> {
    let (written, span) = match jflap::read(file, Kind::Regex, Code::Regex) {
        Ok(Jflap::Regex(field)) => field,
        Ok(_) => unreachable!("only the wanted kind is returned"),
        Err(error) => {
            diagnostics.push(error);
            return None;
        }
    };
    let mut text = String::new();
    for c in written.trim().chars() {
        match c {
            '!' => text.push('ε'),
            '|' | '.' | '?' | '[' | ']' | '{' | '}' | '^' | '\\' => text.extend(['\\', c]),
            _ => text.push(c),
        }
    }
    match Regex::parse(&text, Syntax::Textbook) {
        Ok(regex) => Some(Expression { regex, syntax: Syntax::Textbook, text }),
        Err(mut error) => {
            error.span = Some(span);
            diagnostics.push(error);
            None
        }
    }
}
