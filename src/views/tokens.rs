//! The token listing of a compilation.

use crate::input::Source;
use crate::json::Object;
use complab_irgen::{Compilation, SourceToken};
use complab_lexer::{DEFAULT_MAX_STATES, Scanner, Spec, Syntax};
use complab_report::{Row, Table};
use complab_source::Diagnostics;
use serde::Serialize;
use std::io;

/// The classes of lab problems 6, 4 and 5, in that order so that `ch_` and `bn_` names take their
/// own.
const LAB_SPECS: [&str; 3] = [
    include_str!("../../samples/labs/06/tokens.txt"),
    include_str!("../../samples/labs/04/tokens.txt"),
    include_str!("../../samples/labs/05/tokens.txt"),
];

#[derive(Serialize)]
struct Listed<'a> {
    class: &'a str,
    lab_class: Option<String>,
    text: &'a str,
    line: u32,
    column: u32,
}

fn listed<'a>(
    source: &'a Source,
    compilation: &'a Compilation,
) -> impl Iterator<Item = (Listed<'a>, SourceToken<'a>)> {
    const TESTED: &str = "the labs' specs are tested to be well formed";
    let mut ignored = Diagnostics::default();
    let spec = Spec::read(&LAB_SPECS.concat(), Some(Syntax::Sheet), &mut ignored).expect(TESTED);
    let mut labs = Scanner::new(spec, DEFAULT_MAX_STATES, &mut ignored).expect(TESTED);
    compilation.tokens().map(move |token| {
        let (text, position) = (source.at(token.span), source.position(token.span));
        let lab_class = token
            .is_operand
            .then(|| labs.classify(text))
            .flatten()
            .map(|class| labs.spec().classes()[class as usize].name.clone());
        (
            Listed {
                class: token.class,
                lab_class,
                text,
                line: position.line,
                column: position.column,
            },
            token,
        )
    })
}

pub fn json(object: &mut Object, source: &Source, compilation: &Compilation) -> io::Result<()> {
    object.array("tokens", listed(source, compilation).map(|(listed, _)| listed))
}

pub fn table<'a>(source: &'a Source, compilation: &'a Compilation) -> Table<'a> {
    let row = |(listed, token): (Listed, SourceToken)| {
        let Listed { class, lab_class, text, line, column } = listed;
        Row::from([
            format!("{line}:{column}"),
            text.into(),
            class.into(),
            lab_class.unwrap_or_default(),
        ])
        .linked(token.span.start..token.span.end)
    };
    Table::new(&["At", "Lexeme", "Class", "Lab class"], listed(source, compilation).map(row))
}
