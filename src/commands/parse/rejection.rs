//! What to say of an input that a parser rejects. Earley's parser knows exactly where an input goes
//! wrong and what could have come there, so it is asked whatever the method.

use super::engine::{Engine, Method, Tables};
use complab_parser::{
    Chart, Configuration, Direction, Earley, Grammar, InputToken, Move, Rejection, Run, Symbol,
    Trace,
};
use complab_source::{Code, Diagnostic, Diagnostics, Span, excerpt, joined};

/// At most this many terminals are listed as expected.
const MOST_EXPECTED: usize = 12;

fn listed(grammar: &Grammar, terminals: &[Symbol], conjunction: &str) -> String {
    let name = |&terminal: &Symbol| {
        if terminal == grammar.end() {
            "the end of the input".into()
        } else {
            format!("`{}`", grammar.name(terminal))
        }
    };
    let more = (terminals.len() > MOST_EXPECTED)
        .then(|| format!("{} more", terminals.len() - MOST_EXPECTED));
    joined(terminals.iter().take(MOST_EXPECTED).map(name).chain(more), conjunction)
}

/// Reports the first token that is no terminal, or with `all` each of them. Returns whether there
/// is one.
pub fn report_strays(
    grammar: &Grammar,
    text: &str,
    tokens: &[InputToken],
    all: bool,
    diagnostics: &mut Diagnostics,
) -> bool {
    let mut strays = tokens.iter().filter(|token| token.terminal.is_none()).peekable();
    let has_stray = strays.peek().is_some();
    for token in strays.take(if all { usize::MAX } else { 1 }) {
        diagnostics.push_with(Code::Rejected, || {
            let error = Diagnostic::new(
                Code::Rejected,
                token.span,
                format!(
                    "`{}` is not a terminal of the grammar",
                    excerpt(&text[token.span.range()])
                ),
            );
            error.help(format!(
                "the terminals are {}",
                listed(grammar, &grammar.terminals().collect::<Vec<_>>(), "and")
            ))
        });
    }
    has_stray
}

pub struct Input<'a> {
    pub engine: &'a Engine<'a>,
    pub text: &'a str,
    pub tokens: &'a [InputToken],
    pub input: &'a [Symbol],
}

impl Input<'_> {
    fn error(&self, position: usize, expected: &[Symbol]) -> Diagnostic {
        let end = self.tokens.last().map_or(Span::default(), |last| last.span.after());
        let span = self.tokens.get(position).map_or(end, |token| token.span);
        let found = if position < self.tokens.len() {
            format!("`{}`", excerpt(&self.text[span.range()]))
        } else {
            "the end of the input".into()
        };
        let message = match expected {
            [] => format!("no sentence can go on with {found}"),
            _ => format!(
                "expected {}, found {found}",
                listed(self.engine.loaded.grammar(), expected, "or")
            ),
        };
        Diagnostic::new(Code::Rejected, span, message)
    }

    /// `None` if Earley's parser passes its limit, and `Some(None)` if it accepts.
    fn second_opinion(&self) -> Option<Option<Rejection>> {
        let earley = Earley::new(
            self.engine.loaded.grammar(),
            self.input,
            Chart::Pruned,
            self.engine.max_steps,
        )
        .ok()?;
        Some(earley.result().err().cloned())
    }

    pub fn report_as_earley(&self, diagnostics: &mut Diagnostics) {
        diagnostics.push(match self.second_opinion().flatten() {
            Some(rejection) => self.error(rejection.position, &rejection.expected),
            None => {
                Diagnostic::new(Code::Rejected, None, "the input is not a sentence of the grammar")
            }
        });
    }

    /// What the parser's own table allows in a configuration.
    fn allowed(&self, trace: &Trace, line: &Configuration) -> Vec<Symbol> {
        let grammar = self.engine.loaded.grammar();
        match (&self.engine.tables, trace.stack(line).next()) {
            (Tables::Ll(_), Some((top, _))) if grammar.is_terminal(top) => vec![top],
            (Tables::Ll(table), Some((top, _))) => {
                table.row(top).map(|(terminal, _)| terminal).collect()
            }
            (Tables::Lr(table), Some((_, Some(state)))) => table
                .row(grammar, state as usize)
                .into_iter()
                .filter(|(_, cell)| cell.choice().is_some())
                .map(|(terminal, _)| terminal)
                .collect(),
            _ => Vec::new(),
        }
    }

    pub fn report(&self, run: &Run, direction: Direction, diagnostics: &mut Diagnostics) {
        let engine = self.engine;
        let trace = Trace::new(engine.loaded.grammar(), direction, &run.moves);
        // The moves of one recovery, up to the next match, are one error.
        let mut is_recovering = false;
        let mut errors = trace.lines().iter().filter(|line| match line.next {
            Move::Error | Move::Skip(_) | Move::Pop(_) | Move::Restart => {
                !std::mem::replace(&mut is_recovering, true)
            }
            made => {
                is_recovering &= !matches!(made, Move::Match(_));
                false
            }
        });
        let Some(first) = errors.next() else { return };
        let own = || {
            self.error(
                first.position,
                &if run.looped { Vec::new() } else { self.allowed(&trace, first) },
            )
        };
        let finds_first_error = matches!(engine.tables, Tables::Ll(_) | Tables::Lr(_))
            && engine.method != Method::ShiftReduce;
        diagnostics.push(match self.second_opinion() {
            Some(Some(rejection)) if rejection.position == first.position || !finds_first_error => {
                self.error(rejection.position, &rejection.expected)
            }
            Some(None) => {
                let cause = if engine.conflicts > 0 { "the way that a conflict was settled" } else { "the precedence" };
                let effect = if run.looped {
                    "makes this parser reduce for ever"
                } else {
                    "keeps this parser from finding its tree"
                };
                own().help(format!("the input is in the language, but {cause} {effect}; `--method earley` parses it"))
            }
            _ => own(),
        });
        errors.for_each(|line| {
            diagnostics.push_with(Code::Rejected, || {
                self.error(line.position, &self.allowed(&trace, line))
            })
        });
    }
}
