//! A grammar as a file that reads back the same.

use crate::read::is_word_char;
use crate::{Grammar, Precedence, Production, ReadOptions, Symbol, read_grammar};
use complab_source::{Code, Diagnostics};
use std::collections::BTreeMap;

/// The lines of a grammar file. Terminals are quoted only if the plainer text would be read
/// otherwise, or with doubt.
pub fn write_grammar(grammar: &Grammar) -> Vec<String> {
    lines(grammar, needs_quotes(grammar), &|_, _| None)
}

/// How a scheme writes the part at a place of a body, if that is not as its grammar would.
pub(crate) type OwnSpelling<'a> = &'a dyn Fn(Production, usize) -> Option<String>;

/// The lines of a scheme, whose actions are terminals of `woven`. Without them it is `grammar`.
pub(crate) fn write_scheme(woven: &Grammar, grammar: &Grammar, own: OwnSpelling) -> Vec<String> {
    let has_brace = grammar.terminals().any(|terminal| grammar.name(terminal).contains(['{', '}']));
    lines(woven, has_brace || needs_quotes(grammar), own)
}

fn needs_quotes(grammar: &Grammar) -> bool {
    let plain = lines(grammar, false, &|_, _| None);
    let mut diagnostics = Diagnostics::default();
    let reread = read_grammar(&plain.join("\n"), &ReadOptions::default(), &mut diagnostics);
    let spelt = |grammar: &Grammar| {
        let symbols = |production| [&[grammar.head(production)], grammar.body(production)].concat();
        let name =
            |&symbol: &Symbol| (grammar.name(symbol).to_string(), grammar.is_terminal(symbol));
        grammar
            .productions()
            .map(|production| symbols(production).iter().map(name).collect::<Vec<_>>())
            .collect::<Vec<_>>()
    };
    let is_clear = !diagnostics.has(Code::Ambiguous) && !diagnostics.has(Code::UselessSymbol);
    !is_clear || reread.is_none_or(|reading| spelt(&reading.grammar) != spelt(grammar))
}

fn quoted(name: &str) -> String {
    match name.strip_prefix('\'').and_then(|name| name.strip_suffix('\'')) {
        Some(inner) if !inner.is_empty() && !inner.replace("\\'", "").contains('\'') => name.into(),
        _ if name.contains('\'') => format!("\"{name}\""),
        _ => format!("'{name}'"),
    }
}

fn lines(grammar: &Grammar, quote_terminals: bool, own: OwnSpelling) -> Vec<String> {
    let write = |symbol: Symbol| {
        let name = grammar.name(symbol);
        let needs_quotes = if grammar.is_terminal(symbol) {
            quote_terminals
                || name.contains(['|', '"', ' '])
                || name == "'"
                || name.starts_with("//")
                || name.starts_with('%') && name.len() > 1
        } else {
            // Without quotes, `S' -> S` would be taken for the added production 0.
            let is_unit =
                matches!(grammar.alternatives(symbol), &[only] if grammar.body(only).len() == 1);
            quote_terminals && is_unit && name.ends_with('\'')
                || !name.starts_with(|c: char| c.is_alphabetic() || c == '_')
                || name.ends_with('-')
                || !name.chars().all(|c| is_word_char(c) || c == '-')
        };
        if needs_quotes { quoted(name) } else { name.into() }
    };

    let mut levels: BTreeMap<u32, (Precedence, Vec<String>)> = BTreeMap::new();
    for (terminal, precedence) in
        grammar.terminals().filter_map(|terminal| Some((terminal, grammar.precedence(terminal)?)))
    {
        levels.entry(precedence.level).or_insert((precedence, Vec::new())).1.push(write(terminal));
    }
    let mut rules: Vec<(Symbol, Vec<String>)> = Vec::new();
    for production in grammar.productions() {
        let mut words = Vec::new();
        let mut has_symbol = false;
        for (place, &symbol) in grammar.body(production).iter().enumerate() {
            let spelling = own(production, place);
            has_symbol |= spelling.as_ref().is_none_or(|own| !own.starts_with('{'));
            words.push(spelling.unwrap_or_else(|| write(symbol)));
        }
        if !has_symbol {
            words.insert(0, "ε".into());
        }
        if let Some(precedence) =
            grammar.precedence_override(production).filter(|precedence| precedence.level > 0)
        {
            let (_, names) = levels
                .entry(precedence.level)
                .or_insert_with(|| (precedence, vec![format!("LEVEL_{}", precedence.level)]));
            words.push(format!("%prec {}", names[0]));
        }
        match rules.last_mut() {
            Some((head, bodies)) if *head == grammar.head(production) => {
                bodies.push(words.join(" "));
            }
            _ => rules.push((grammar.head(production), vec![words.join(" ")])),
        }
    }

    let mut lines: Vec<String> = levels
        .values()
        .map(|(precedence, names)| {
            format!("{} {}", precedence.associativity.directive(), names.join(" "))
        })
        .collect();
    if rules.first().is_none_or(|(head, _)| *head != grammar.start()) {
        lines.push(format!("%start {}", write(grammar.start())));
    }
    for (head, bodies) in rules {
        let is_long = bodies.iter().map(|body| body.len() + 3).sum::<usize>() > 90;
        let (first, others) = bodies.split_at(if is_long { 1 } else { bodies.len() });
        lines.push(format!("{} -> {}", write(head), first.join(" | ")));
        lines.extend(others.iter().map(|body| format!("    | {body}")));
    }
    lines
}
