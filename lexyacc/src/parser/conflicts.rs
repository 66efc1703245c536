//! Conflicts are warnings, and yacc's two rules settle them (Dragon book, section 4.9.2).

use super::Parser;
use complab_parser::{Action, LrConflict, LrExamples};
use complab_source::{Code, Diagnostic, Diagnostics, counted};

const KINDS: [&str; 2] = ["shift/reduce conflict", "reduce/reduce conflict"];

/// One warning for each kind, with the first conflict as its example.
pub(super) fn warn(parser: &Parser, diagnostics: &mut Diagnostics) {
    let mut counts = [0; 2];
    let mut firsts = [None, None];
    for conflict in parser.table.open_conflicts(parser.grammar()) {
        let (shift_reduce, reduce_reduce) = conflict.counts();
        for (kind, count) in [shift_reduce, reduce_reduce].into_iter().enumerate() {
            counts[kind] += count;
            if count > 0 && firsts[kind].is_none() {
                firsts[kind] = Some(conflict.clone());
            }
        }
    }
    for (kind, first) in firsts.into_iter().enumerate() {
        if let Some(conflict) = first
            && counts[kind] != parser.settings.expected_conflicts[kind]
        {
            diagnostics.push(warning(parser, &conflict, kind, counts[kind]));
        }
    }
}

fn warning(parser: &Parser, conflict: &LrConflict, kind: usize, count: usize) -> Diagnostic {
    let grammar = parser.grammar();
    let mut reductions = Vec::new();
    for &action in &conflict.cell.actions {
        if let Action::Reduce(production) = action {
            reductions.extend(grammar.span(production));
        }
    }
    let mut message = format!("the grammar has {}", counted(count, KINDS[kind]));
    if let Some(example) = LrExamples::new(grammar, &parser.table).example(conflict) {
        let mut words: Vec<&str> = example.iter().map(|&symbol| parser.name(symbol)).collect();
        words.insert(words.len() - 1, "·");
        let cut = words.len().saturating_sub(30);
        let start = if cut > 0 { "… " } else { "" };
        message += &format!(", as at the dot in `{start}{}`", words[cut..].join(" "));
    }
    let token = parser.name(conflict.terminal);
    let list = format!("`complab table {} --method lalr` lists every conflict", parser.file.name);
    let mut warning = Diagnostic::new(Code::Conflict, reductions.first().copied(), message);
    if kind == 0 {
        warning =
            warning.label(format!("the parser could reduce by this, but it shifts `{token}`"));
        warning.help(format!("`%left`, `%right` and `%prec` make the choice yours; {list}"))
    } else {
        warning = warning.label("the earlier rule wins");
        if let Some(&loser) = reductions.get(1) {
            warning = warning.related(loser, format!("this one fits too, before `{token}`"));
        }
        warning.help(list)
    }
}
