//! A grammar that JFLAP saved. Each character is a symbol, and each capital is a nonterminal.

use super::assemble::terminal_name;
use super::start::chosen_start;
use super::{ReadOptions, Reading};
use crate::grammar::{Draft, DraftRule};
use complab_source::internal::epsilon::is_epsilon;
use complab_source::internal::jflap::{self, Field, Jflap};
use complab_source::internal::kind::Kind;
use complab_source::{Code, Diagnostic, Diagnostics, excerpt};

pub(super) fn read(
    text: &str,
    options: &ReadOptions,
    diagnostics: &mut Diagnostics,
) -> Option<Reading> {
    let (start, productions) = match jflap::read(text, Kind::Grammar, Code::Grammar) {
        Ok(Jflap::Grammar(start, productions)) => (start, productions),
        Ok(_) => unreachable!("only the wanted kind is returned"),
        Err(error) => {
            diagnostics.push(error);
            return None;
        }
    };
    let mut draft = Draft::default();
    for ((left, place), right) in &productions {
        // JFLAP saves the empty row at the end of its table.
        if left.trim().is_empty() && right.0.is_empty() {
            continue;
        }
        if left.trim().chars().count() != 1 {
            let message = format!(
                "`{}` is not one nonterminal, so the grammar is not context-free",
                excerpt(left)
            );
            diagnostics.push(Diagnostic::new(Code::Grammar, *place, message));
            return None;
        }
        add_production(&mut draft, left.trim(), right, diagnostics);
    }
    let Some(first) = draft.rules.first() else {
        diagnostics.push(Diagnostic::new(Code::Grammar, None, "the file has no rule"));
        return None;
    };
    let saved = start.and_then(|(name, _)| draft.find(name.trim()));
    let start = match &options.start {
        Some(wanted) => chosen_start(&draft, wanted, diagnostics)?,
        None => saved.unwrap_or(first.head),
    };
    let grammar = draft.finish(start);
    for terminal in grammar.terminals() {
        let name = grammar.name(terminal);
        if name.starts_with(char::is_uppercase) {
            let place =
                productions.iter().map(|(_, right)| right).find(|right| right.0.contains(name));
            let message = format!("`{name}` has no rule, so it is a terminal");
            diagnostics.push(
                Diagnostic::new(Code::UselessSymbol, place.map(|right| right.1), message)
                    .help("add its rule"),
            );
        }
    }
    Some(Reading::new(grammar, vec!["a JFLAP file".into()]))
}

fn add_production(
    draft: &mut Draft,
    left: &str,
    (right, span): &Field,
    diagnostics: &mut Diagnostics,
) {
    if right.contains('|') {
        let message = "`|` was read as a terminal, as JFLAP reads it";
        diagnostics.push(
            Diagnostic::new(Code::Ambiguous, *span, message)
                .help("give each alternative its own row"),
        );
    }
    let head = draft.name(left);
    let mut body = Vec::new();
    for symbol in right.chars().map(String::from) {
        if !symbol.trim().is_empty() && !is_epsilon(&symbol) {
            body.push(draft.name(&terminal_name(&symbol, false)));
        }
    }
    draft.rules.push(DraftRule { head, body, span: *span, precedence: None });
}
