//! Why an input is rejected.
//!
//! Earley's parser knows exactly where an input goes wrong, and what could have come there. So it
//! is asked, whatever the method was.

use super::{Engine, Method, Tables};
use crate::{
    Chart, Configuration, Direction, Earley, Grammar, InputToken, Move, Rejection, Run, Symbol,
    Trace,
};
use complab_source::{Code, Diagnostic, Diagnostics, Span, excerpt, joined};

/// At most this many terminals are listed in a message.
const MOST_LISTED: usize = 12;

/// Reports the first token that is no terminal, or with `all` each of them. Returns whether there
/// is one.
pub(super) fn report_strays(
    grammar: &Grammar,
    text: &str,
    tokens: &[InputToken],
    all: bool,
    diagnostics: &mut Diagnostics,
) -> bool {
    let mut has_stray = false;
    for token in tokens.iter().filter(|token| token.terminal.is_none()) {
        has_stray = true;
        diagnostics.push_with(Code::Rejected, || {
            let stray = excerpt(&text[token.span.range()]);
            let message = format!("`{stray}` is not a terminal of the grammar");
            let terminals: Vec<Symbol> = grammar.terminals().collect();
            let help = format!("the terminals are {}", listed(grammar, &terminals, "and"));
            Diagnostic::new(Code::Rejected, token.span, message).help(help)
        });
        if !all {
            break;
        }
    }
    has_stray
}

/// An input that an engine has rejected.
pub(super) struct Rejected<'a> {
    pub engine: &'a Engine,
    pub text: &'a str,
    pub spans: &'a [Span],
    pub terminals: &'a [Symbol],
}

/// What Earley's parser says of the input.
enum SecondOpinion {
    Rejects(Rejection),
    Accepts,
    PastLimit,
}

impl Rejected<'_> {
    /// The error for a method that has no moves to go by.
    pub fn explain(&self) -> Diagnostic {
        match self.second_opinion() {
            SecondOpinion::Rejects(rejection) => {
                self.unexpected(rejection.position, &rejection.expected)
            }
            _ => {
                Diagnostic::new(Code::Rejected, None, "the input is not a sentence of the grammar")
            }
        }
    }

    /// Reports the errors of a parser with a stack. Panic mode may have found several.
    pub fn report_run(&self, run: &Run, direction: Direction, diagnostics: &mut Diagnostics) {
        let trace = Trace::new(&self.engine.grammar, direction, &run.moves);
        let errors = error_lines(&trace);
        let Some((first, later)) = errors.split_first() else { return };
        diagnostics.push(self.first_error(run, &trace, first));
        for line in later {
            diagnostics.push_with(Code::Rejected, || {
                self.unexpected(line.position, &self.allowed(&trace, line))
            });
        }
    }

    fn first_error(&self, run: &Run, trace: &Trace, line: &Configuration) -> Diagnostic {
        let engine = self.engine;
        let allowed = if run.looped { Vec::new() } else { self.allowed(trace, line) };
        let own_error = self.unexpected(line.position, &allowed);
        // An LL or LR parser that stops elsewhere than Earley's does so because of a conflict. Its
        // own place is then the one that its trace shows. The other methods may notice an error
        // late, so Earley's place is the better.
        let stops_at_error = matches!(engine.tables, Tables::Ll(_) | Tables::Lr(_))
            && engine.method != Method::ShiftReduce;

        match self.second_opinion() {
            SecondOpinion::Rejects(rejection)
                if rejection.position == line.position || !stops_at_error =>
            {
                self.unexpected(rejection.position, &rejection.expected)
            }
            SecondOpinion::Accepts => {
                let cause = if engine.conflict_count > 0 {
                    "the way that a conflict was settled"
                } else {
                    "the precedence"
                };
                let effect = if run.looped {
                    "makes this parser reduce for ever"
                } else {
                    "keeps this parser from finding its tree"
                };
                own_error.help(format!(
                    "the input is in the language, but {cause} {effect}; \
                     `--method earley` parses it"
                ))
            }
            _ => own_error,
        }
    }

    fn second_opinion(&self) -> SecondOpinion {
        let Engine { grammar, options, .. } = self.engine;
        let Ok(earley) = Earley::new(grammar, self.terminals, Chart::Pruned, options.max_steps)
        else {
            return SecondOpinion::PastLimit;
        };
        match earley.result() {
            Ok(_) => SecondOpinion::Accepts,
            Err(rejection) => SecondOpinion::Rejects(rejection.clone()),
        }
    }

    /// The terminals that the parser's own table allows in a configuration.
    fn allowed(&self, trace: &Trace, line: &Configuration) -> Vec<Symbol> {
        let grammar = &self.engine.grammar;
        match (&self.engine.tables, trace.stack(line).next()) {
            (Tables::Ll(_), Some((top, _))) if grammar.is_terminal(top) => vec![top],
            (Tables::Ll(table), Some((top, _))) => {
                table.row(top).map(|(terminal, _)| terminal).collect()
            }
            (Tables::Lr(table), Some((_, Some(state)))) => {
                let mut row = table.row(grammar, state as usize);
                row.retain(|(_, cell)| cell.choice().is_some());
                row.into_iter().map(|(terminal, _)| terminal).collect()
            }
            _ => Vec::new(),
        }
    }

    /// "expected `a` or `b`, found `c`", at the token of this position.
    fn unexpected(&self, position: usize, expected: &[Symbol]) -> Diagnostic {
        unexpected(&self.engine.grammar, (self.text, self.spans), position, expected)
    }
}

pub(super) fn unexpected(
    grammar: &Grammar,
    (text, spans): (&str, &[Span]),
    position: usize,
    expected: &[Symbol],
) -> Diagnostic {
    let (span, found) = match spans.get(position) {
        Some(&span) => (span, format!("`{}`", excerpt(&text[span.range()]))),
        None => {
            let end = spans.last().map_or(Span::default(), |last| last.after());
            (end, "the end of the input".into())
        }
    };
    let message = if expected.is_empty() {
        format!("no sentence can go on with {found}")
    } else {
        format!("expected {}, found {found}", listed(grammar, expected, "or"))
    };
    Diagnostic::new(Code::Rejected, span, message)
}

/// The lines at which errors are found. The moves of one recovery, up to the next match or shift, are one
/// error.
fn error_lines(trace: &Trace) -> Vec<&Configuration> {
    let mut lines = Vec::new();
    let mut is_recovering = false;
    for line in trace.lines() {
        match line.next {
            Move::Error | Move::Skip(_) | Move::Pop(_) | Move::Restart | Move::Assume(..)
                if !is_recovering =>
            {
                lines.push(line);
                is_recovering = true;
            }
            Move::Match(_) | Move::Shift(..) => is_recovering = false,
            _ => {}
        }
    }
    lines
}

fn listed(grammar: &Grammar, terminals: &[Symbol], conjunction: &str) -> String {
    let mut names = Vec::new();
    for &terminal in terminals.iter().take(MOST_LISTED) {
        if terminal == grammar.end() {
            names.push("the end of the input".into());
        } else {
            names.push(format!("`{}`", grammar.name(terminal)));
        }
    }
    if terminals.len() > MOST_LISTED {
        names.push(format!("{} more", terminals.len() - MOST_LISTED));
    }
    joined(names, conjunction)
}
