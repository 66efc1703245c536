//! One nonterminal for each level of precedence (Dragon book, section 2.2.6).
//!
//! Unary operators always bind tighter than binary ones, postfix before prefix. At a lower level,
//! `a * not b` would drop out of the language.

use super::rules::{Body, Place, Rules};
use crate::grammar::Name;
use crate::ranks::{Rank, assumed, rank};
use crate::{Associativity, Grammar, Symbol};
use complab_source::{Code, Diagnostic, Diagnostics, Limit};
use std::collections::BTreeMap;

/// The alternatives of a nonterminal by their shape.
#[derive(Default)]
struct Shapes {
    /// By level: how it groups, and what stands between the operands.
    binary: BTreeMap<(u32, usize), (Associativity, Vec<Body>)>,
    prefix: Vec<Body>,
    postfix: Vec<Body>,
    primary: Vec<Body>,
}

pub(super) fn disambiguate(
    rules: &mut Rules,
    grammar: &Grammar,
    diagnostics: &mut Diagnostics,
) -> Result<(), Limit> {
    let (mut undeclared, was_reachable) = (Vec::new(), rules.reachable());
    for head in grammar.nonterminals() {
        let shapes = shapes(grammar, head, &mut undeclared, diagnostics);
        if !shapes.primary.is_empty()
            && (!shapes.binary.is_empty()
                || !shapes.prefix.is_empty() && !shapes.postfix.is_empty())
        {
            build_levels(rules, Name(head.0), shapes)?;
        }
    }
    // A nonterminal that only listed operators is no longer used.
    let reachable = rules.reachable();
    if rules.heads().iter().all(|head| was_reachable.get(head.index()) != Some(&false)) {
        rules
            .heads()
            .into_iter()
            .filter(|head| !reachable[head.index()])
            .for_each(|head| rules.remove(head));
    }
    assumed(grammar, undeclared).into_iter().for_each(|warning| diagnostics.push(warning));
    Ok(())
}

fn shapes(
    grammar: &Grammar,
    head: Symbol,
    undeclared: &mut Vec<Symbol>,
    diagnostics: &mut Diagnostics,
) -> Shapes {
    let names = |symbols: &[Symbol]| symbols.iter().map(|symbol| Name(symbol.0)).collect::<Body>();
    let mut shapes = Shapes::default();
    let mut unary = Vec::new();
    for &production in grammar.alternatives(head) {
        let body = grammar.body(production);
        let middle = match body {
            [only] if *only == head => continue,
            [first, middle @ .., last] if *first == head && *last == head => middle,
            _ => {
                let is_unary = [body.first(), body.last()].contains(&Some(&head));
                unary.extend(is_unary.then_some(production));
                let list = if !is_unary {
                    &mut shapes.primary
                } else if body[0] == head {
                    &mut shapes.postfix
                } else {
                    &mut shapes.prefix
                };
                list.push(names(body));
                continue;
            }
        };
        // `E → E A E` with `A → + | *` has one operator for each alternative of `A`.
        let lists_operators = |list: Symbol| {
            grammar
                .alternatives(list)
                .iter()
                .all(|&p| matches!(*grammar.body(p), [only] if grammar.is_terminal(only)))
        };
        let middles: Vec<&[Symbol]> = match *middle {
            [list] if !grammar.is_terminal(list) && lists_operators(list) => {
                grammar.alternatives(list).iter().map(|&p| grammar.body(p)).collect()
            }
            _ => vec![middle],
        };
        for middle in middles {
            let operator = middle.iter().copied().find(|&symbol| grammar.is_terminal(symbol));
            let overridden = grammar.precedence_override(production).map(|p| Rank {
                level: (p.level, 0),
                associativity: p.associativity,
                is_declared: true,
            });
            // An operator that nobody knows, or none at all, binds tightest, in the order written.
            let unknown = Rank {
                level: (u32::MAX, shapes.binary.len()),
                associativity: Associativity::Left,
                is_declared: false,
            };
            let rank = overridden.or_else(|| rank(grammar, operator?)).unwrap_or(unknown);
            undeclared.extend(operator.filter(|_| !rank.is_declared));
            shapes
                .binary
                .entry(rank.level)
                .or_insert((rank.associativity, Vec::new()))
                .1
                .push(names(middle));
        }
    }
    let tightest =
        shapes.binary.keys().map(|&(level, _)| level).filter(|&level| level != u32::MAX).max();
    let is_declared_lower = |&production: &_| {
        grammar.production_precedence(production).is_some_and(|own| Some(own.level) < tightest)
    };
    if let Some(production) = unary.into_iter().find(is_declared_lower) {
        let message = format!(
            "`{}` was made to bind tighter than every binary operator",
            grammar.show(production)
        );
        let help = "at its declared level, some sentences would drop out of the language";
        diagnostics
            .push(Diagnostic::new(Code::Ambiguous, grammar.span(production), message).help(help));
    }
    shapes
}

fn build_levels(
    rules: &mut Rules,
    head: Name,
    Shapes { binary, prefix, postfix, primary }: Shapes,
) -> Result<(), Limit> {
    let mut candidates = "TFGHIJKLMNOPQRUVWXYZ"
        .chars()
        .map(String::from)
        .chain((1..).map(|number| format!("T{number}")));
    let mut level = head;
    for (associativity, middles) in binary.into_values() {
        let next = rules.fresh(candidates.by_ref(), Place::After(head));
        let (left, right, grouping) = match associativity {
            Associativity::Right => (next, level, "to the right"),
            Associativity::Forbidden => (next, next, "not at all"),
            _ => (level, next, "to the left"),
        };
        rules.set(
            level,
            middles
                .iter()
                .map(|middle| [&[left], &middle[..], &[right]].concat())
                .chain([vec![next]])
                .collect(),
        )?;
        let operators =
            |rules: &Rules| {
                middles
                    .iter()
                    .map(|middle| {
                        if middle.is_empty() { "juxtaposition".into() } else { rules.spell(middle) }
                    })
                    .collect::<Vec<_>>()
                    .join(", ")
            };
        rules.note(
            |rules| {
                format!(
                    "{} is the level of {}, grouping {grouping}",
                    rules.name(level),
                    operators(rules)
                )
            },
            &[level],
        );
        level = next;
    }
    let with_operand = |bodies: Vec<Body>, operand: Name, is_first: bool| {
        bodies.into_iter().map(move |mut body| {
            let place = if is_first { 0 } else { body.len() - 1 };
            body[place] = operand;
            body
        })
    };
    let mut bodies: Vec<Body> = with_operand(prefix, level, false).collect();
    if !bodies.is_empty() && !postfix.is_empty() {
        let next = rules.fresh(candidates, Place::After(head));
        rules.set(level, bodies.drain(..).chain([vec![next]]).collect())?;
        rules.note(
            |rules| format!("{} is the level of the prefix operators", rules.name(level)),
            &[level],
        );
        level = next;
    }
    rules.set(
        level,
        bodies.into_iter().chain(with_operand(postfix, level, true)).chain(primary).collect(),
    )?;
    rules.note(|rules| format!("{} is what binds tightest", rules.name(level)), &[level]);
    Ok(())
}
