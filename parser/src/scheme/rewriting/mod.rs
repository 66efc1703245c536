//! Transforming a grammar together with its actions (Dragon book, sections 2.5.2 and 5.4.4).
//!
//! An action is treated as a terminal, so it keeps its place in every sentence:
//!
//! ```text
//!   E → E + T {print('+')} | T      becomes      E  → T E'
//!                                                E' → + T {print('+')} E' | ε
//! ```
//!
//! That is not enough for an action that speaks of attributes. `recursion.rs` rewrites those of
//! immediate left recursion. Any other must still find its symbols in its new production.

mod recursion;

use super::{Op, Owner, Reference, Scheme};
use crate::grammar::{Draft, DraftRule};
use crate::write::write_scheme;
use crate::{Grammar, Production, Reading, Symbol, Transform};
use complab_source::{Diagnostics, Span, excerpt};
use rustc_hash::{FxHashMap, FxHashSet};

/// Why the actions cannot be kept.
pub struct Lost {
    /// The action that is in the way, if one is.
    pub span: Option<Span>,
    /// The end of a sentence.
    pub reason: String,
}

/// A symbol or an action, in a body.
#[derive(Clone)]
struct Part {
    /// A symbol's name, or an action with its braces.
    name: String,
    /// How it is written, where that is with a digit as in `E1`.
    written: Option<String>,
    action: Option<Action>,
}

#[derive(Clone)]
struct Action {
    span: Span,
    /// Each attribute that it speaks of, with its place in the file, and whether it is set.
    references: Vec<(Reference, Span, bool)>,
    /// The symbols that it needs beside it. With `None` it needs its whole production.
    needs: Option<Vec<String>>,
}

/// A production with its actions.
struct Rule {
    head: String,
    parts: Vec<Part>,
}

/// The lines of the scheme in `text` after `transforms`. Its grammar alone has become `result`.
pub fn transform_scheme(
    (reading, text): (&Reading, &str),
    transforms: &[Transform],
    result: &Grammar,
    max_size: usize,
) -> Result<Vec<String>, Lost> {
    let grammar = &reading.grammar;
    let scheme = Scheme::new(reading, text, &mut Diagnostics::default());
    let mut rules: Vec<Rule> = grammar
        .productions()
        .map(|production| with_actions(reading, text, scheme.as_ref(), production))
        .collect();
    if transforms.contains(&Transform::LeftRecursion) {
        rules = recursion::remove_immediate(grammar, text, rules)?;
    }

    let mut woven = as_terminals(grammar, &rules);
    for transform in transforms {
        woven = transform
            .apply(&woven, max_size, None, &mut Diagnostics::default())
            .map_err(|_| Lost { span: None, reason: "with them the result is too large".into() })?;
    }
    let actions = actions_by_name(&rules);
    let is_action = |symbol: Symbol| actions.contains_key(woven.name(symbol));
    if spelt(&woven, &is_action).collect::<FxHashSet<_>>() != spelt(result, &|_| false).collect() {
        let reason = "a parser would have to run one before it knows the production".into();
        return Err(Lost { span: None, reason });
    }

    // A production that no transform has touched is written as it was.
    let mut untouched = FxHashMap::default();
    for rule in &rules {
        let names = rule.parts.iter().map(|part| &part.name[..]);
        untouched.insert([&rule.head[..]].into_iter().chain(names).collect::<Vec<_>>(), rule);
    }
    let mut origins = vec![None];
    for (production, names) in woven.productions().zip(spelt(&woven, &|_| false)) {
        let origin = untouched.get(&names);
        if origin.is_none() {
            check_moved_actions(&names, &actions)?;
        }
        debug_assert_eq!(origins.len(), production.number());
        origins.push(origin);
    }
    let own_spelling = |production: Production, place: usize| {
        let symbol = woven.body(production)[place];
        let as_before =
            origins[production.number()].and_then(|rule| rule.parts[place].written.clone());
        as_before.or_else(|| is_action(symbol).then(|| woven.name(symbol).into()))
    };
    Ok(write_scheme(&woven, result, &own_spelling))
}

fn with_actions(
    reading: &Reading,
    text: &str,
    scheme: Option<&Scheme>,
    production: Production,
) -> Rule {
    let grammar = &reading.grammar;
    let body = grammar.body(production);
    let first = reading.actions.partition_point(|action| action.production < production);
    let own = reading.actions[first..].iter().take_while(|action| action.production == production);
    let mut own = own.peekable();

    let mut parts = Vec::new();
    for place in 0..=body.len() {
        while let Some(action) = own.next_if(|action| action.place == place) {
            let written = &text[action.span.range()];
            let references = scheme.map(|scheme| references_in(scheme, production, action.span));
            let needs = match &references {
                Some(references) => needed_symbols(grammar, production, references),
                // An action that cannot be read may move if it seems to have no attribute.
                None => (!written.contains(['.', '$'])).then(Vec::new),
            };
            let references = references.unwrap_or_default();
            let name = in_braces(&action.as_meant(written));
            parts.push(Part {
                name,
                written: None,
                action: Some(Action { span: action.span, references, needs }),
            });
        }
        if let Some(&symbol) = body.get(place) {
            let (name, written) = (grammar.name(symbol), reading.written(production, place));
            let written = (written != name).then(|| written.into());
            parts.push(Part { name: name.into(), written, action: None });
        }
    }
    Rule { head: grammar.name(grammar.head(production)).into(), parts }
}

/// An action on one line. The end of a line ends a statement, so a `;` takes its place.
fn in_braces(action: &str) -> String {
    let mut joined = String::new();
    for line in action.lines().map(str::trim).filter(|line| !line.is_empty()) {
        let goes_on = joined.ends_with([';', ',', '(', '{', '|', '+', '-', '*', '=', '‖'])
            || line.starts_with(['|', '+', '*', ')', '}', '‖'])
            || ["then", "else"].iter().any(|word| joined.ends_with(word) || line.starts_with(word));
        if !joined.is_empty() {
            joined += if goes_on { " " } else { "; " };
        }
        joined += line;
    }
    format!("{{ {joined} }}")
}

fn references_in(
    scheme: &Scheme,
    production: Production,
    action: Span,
) -> Vec<(Reference, Span, bool)> {
    let mut references = Vec::new();
    for statement in &scheme.statements[production.number()] {
        for (op, span) in &statement.code {
            if let Op::Load(reference) | Op::Store(reference) = op
                && reference.owner != Owner::Global
                && action.range().contains(&(span.start as usize))
            {
                references.push((reference.clone(), *span, matches!(op, Op::Store(_))));
            }
        }
    }
    references.sort_by_key(|&(_, span, _)| span);
    references
}

/// An action can go to another production only if it speaks of symbols that it will know again.
fn needed_symbols(
    grammar: &Grammar,
    production: Production,
    references: &[(Reference, Span, bool)],
) -> Option<Vec<String>> {
    let body = grammar.body(production);
    let mut names = Vec::new();
    for (reference, ..) in references {
        let Owner::Body(place) = reference.owner else { return None };
        let name = grammar.name(body[place]);
        let is_only = body.iter().filter(|&&other| other == body[place]).count() == 1;
        // A substitution replaces a leading nonterminal.
        let may_go = place == 0 && !grammar.is_terminal(body[0]);
        if !is_only || may_go || reference.symbol.as_deref() != Some(name) {
            return None;
        }
        names.push(name.into());
    }
    Some(names)
}

fn as_terminals(grammar: &Grammar, rules: &[Rule]) -> Grammar {
    let mut draft = Draft::default();
    for terminal in grammar.terminals() {
        let name = draft.name(grammar.name(terminal));
        draft.precedence.extend(grammar.precedence(terminal).map(|precedence| (name, precedence)));
    }
    for rule in rules {
        let head = draft.name(&rule.head);
        let body = rule.parts.iter().map(|part| draft.name(&part.name)).collect();
        draft.rules.push(DraftRule { head, body, span: Span::default(), precedence: None });
    }
    let start = draft.name(grammar.name(grammar.start()));
    draft.finish(start)
}

/// Actions with the same text are one terminal, so the one that needs most stands for them.
fn actions_by_name(rules: &[Rule]) -> FxHashMap<&str, &Action> {
    let mut actions: FxHashMap<&str, &Action> = FxHashMap::default();
    for part in rules.iter().flat_map(|rule| &rule.parts) {
        if let Some(action) = &part.action
            && (action.needs.is_none() || !actions.contains_key(&part.name[..]))
        {
            actions.insert(&part.name, action);
        }
    }
    actions
}

/// The names of each production's head and body, without those that are left out.
fn spelt<'a>(
    grammar: &'a Grammar,
    is_left_out: &'a dyn Fn(Symbol) -> bool,
) -> impl Iterator<Item = Vec<&'a str>> {
    grammar.productions().map(move |production| {
        let mut symbols = [&[grammar.head(production)], grammar.body(production)].concat();
        symbols.retain(|&symbol| !is_left_out(symbol));
        symbols.into_iter().map(|symbol| grammar.name(symbol)).collect()
    })
}

/// `names` are the head and the body of a new production.
fn check_moved_actions(names: &[&str], actions: &FxHashMap<&str, &Action>) -> Result<(), Lost> {
    for name in names {
        let Some(action) = actions.get(name) else { continue };
        let is_there_once = |needed: &String| {
            names[0] != needed && names.iter().filter(|other| *other == needed).count() == 1
        };
        if !action.needs.as_ref().is_some_and(|needs| needs.iter().all(is_there_once)) {
            let reason =
                format!("`{}` would be parted from the symbols that it speaks of", excerpt(name));
            return Err(Lost { span: Some(action.span), reason });
        }
    }
    Ok(())
}
