//! Removing immediate left recursion from a scheme (Dragon book, section 5.4.4).
//!
//! What went up the left edge of the tree now goes down its right edge, and then back up:
//!
//! ```text
//!   A → A1 Y { A.a = g(A1.a, Y.y) }        A  → X { A'.inh = f(X.x) } A' { A.a = A'.syn }
//!   A → X { A.a = f(X.x) }                 A' → Y { A'1.inh = g(A'.inh, Y.y) } A'1 { A'.syn = A'1.syn }
//!                                          A' → ε { A'.syn = A'.inh }
//! ```

use super::{Action, Lost, Part, Rule, in_braces};
use crate::scheme::{Owner, Reference};
use crate::transform::Rules;
use crate::{Grammar, left_recursion};
use complab_source::Span;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;
use std::rc::Rc;

/// Rewrites each nonterminal that starts with itself, and with no other that starts with it.
pub(super) fn remove_immediate(
    grammar: &Grammar,
    text: &str,
    rules: Vec<Rule>,
) -> Result<Vec<Rule>, Lost> {
    // The new nonterminals get the names that they have without the actions.
    let mut names = Rules::new(grammar, 0, false);
    let mut recursive = FxHashSet::default();
    for recursion in left_recursion(grammar) {
        if recursion.symbols.len() == 1 && recursion.kind() == "immediate" {
            recursive.insert(recursion.symbols[0]);
        }
    }
    let mut by_head: FxHashMap<String, Vec<Rule>> = FxHashMap::default();
    for rule in rules {
        by_head.entry(rule.head.clone()).or_default().push(rule);
    }
    let mut result = Vec::new();
    for symbol in grammar.nonterminals() {
        let a = grammar.name(symbol);
        let own = by_head.remove(a).unwrap_or_default();
        if !recursive.contains(&symbol) {
            result.extend(own);
            continue;
        }
        let a_prime = names.primed(names.find(a));
        let attributes = attributes_of(&own)?;
        result.extend(Rewriter { text, a, a_prime: names.name(a_prime), attributes }.rewrite(&own));
    }
    Ok(result)
}

fn is_recursive(rule: &Rule) -> bool {
    rule.parts
        .iter()
        .find(|part| part.action.is_none())
        .is_some_and(|first| first.name == rule.head)
}

fn actions(rule: &Rule) -> impl Iterator<Item = &Action> {
    rule.parts.iter().filter_map(|part| part.action.as_ref())
}

/// The attributes of A. They must be synthesized, by each of its rules.
fn attributes_of(rules: &[Rule]) -> Result<BTreeSet<Rc<str>>, Lost> {
    let lost = |span: Span, reason: String| Err(Lost { span: Some(span), reason });
    let set_by = |rule: &Rule| -> BTreeSet<Rc<str>> {
        let references = actions(rule).flat_map(|action| &action.references);
        let set = references.filter(|(own, _, is_set)| *is_set && own.owner == Owner::Head);
        set.map(|(own, ..)| own.name.clone()).collect()
    };
    let attributes = set_by(&rules[0]);
    for rule in rules {
        let a = &rule.head;
        if is_recursive(rule)
            && let Some(action) = &rule.parts[0].action
        {
            return lost(action.span, format!("this one stands before the recursive `{a}`"));
        }
        for action in actions(rule) {
            if action.needs.is_none() && action.references.is_empty() {
                return lost(action.span, "`complab translate` cannot read this one".into());
            }
            for (reference, span, is_set) in &action.references {
                let is_first = is_recursive(rule) && reference.owner == Owner::Body(0);
                let is_of_a = is_first || reference.owner == Owner::Head;
                let is_synthesized =
                    rules.iter().any(|rule| set_by(rule).contains(&reference.name));
                if is_of_a && (!is_synthesized || is_first && *is_set) {
                    let reason = format!(
                        "`{a}.{}` is inherited, and the book's method is for synthesized attributes",
                        reference.name
                    );
                    return lost(*span, reason);
                }
                if is_of_a && reference.symbol.is_none() {
                    return lost(*span, format!("`return` names no attribute of `{a}`"));
                }
            }
        }
        if let Some(name) = set_by(rule).symmetric_difference(&attributes).next() {
            let reason = format!("only some productions of `{a}` set `{a}.{name}`");
            return Err(Lost { span: None, reason });
        }
    }
    Ok(attributes)
}

struct Rewriter<'a> {
    text: &'a str,
    a: &'a str,
    a_prime: &'a str,
    attributes: BTreeSet<Rc<str>>,
}

impl Rewriter<'_> {
    fn rewrite(&self, rules: &[Rule]) -> Vec<Rule> {
        let (a, a_prime) = (self.a, self.a_prime);
        let mut result = Vec::new();
        for beta in rules.iter().filter(|rule| !is_recursive(rule)) {
            // A → β A' { A.a = A'.syn }
            let mut parts = self.renamed(beta, a_prime);
            parts.push(Part { name: a_prime.into(), written: None, action: None });
            parts.extend(
                self.copy(|name| format!("{a}.{name} = {}", self.of(a_prime, name, "syn"))),
            );
            result.push(Rule { head: a.into(), parts });
        }
        let tail = format!("{a_prime}1");
        for alpha in rules.iter().filter(|rule| is_recursive(rule)) {
            // A' → α A'1 { A'.syn = A'1.syn }
            let mut parts = self.renamed(alpha, &tail).split_off(1);
            let written = (!self.attributes.is_empty()).then(|| tail.clone());
            parts.push(Part { name: a_prime.into(), written, action: None });
            parts.extend(self.copy(|name| {
                format!("{} = {}", self.of(a_prime, name, "syn"), self.of(&tail, name, "syn"))
            }));
            result.push(Rule { head: a_prime.into(), parts });
        }
        // A' → ε { A'.syn = A'.inh }
        let turn = self.copy(|name| {
            format!("{} = {}", self.of(a_prime, name, "syn"), self.of(a_prime, name, "inh"))
        });
        result.push(Rule { head: a_prime.into(), parts: turn.into_iter().collect() });
        result
    }

    /// `A'.inh`, or `A'.code_inh` if A has several attributes.
    fn of(&self, symbol: &str, attribute: &str, way: &str) -> String {
        if self.attributes.len() == 1 {
            return format!("{symbol}.{way}");
        }
        format!("{symbol}.{attribute}_{way}")
    }

    /// An action with one statement for each attribute.
    fn copy(&self, statement: impl Fn(&str) -> String) -> Option<Part> {
        let statements: Vec<String> = self.attributes.iter().map(|name| statement(name)).collect();
        let action = Action { span: Span::default(), references: Vec::new(), needs: None };
        let name = in_braces(&statements.join("; "));
        (!statements.is_empty()).then_some(Part { name, written: None, action: Some(action) })
    }

    /// The parts of a rule, in which what was set for A is now handed down to `tail`.
    fn renamed(&self, rule: &Rule, tail: &str) -> Vec<Part> {
        let mut parts = rule.parts.clone();
        let symbols: Vec<usize> =
            (0..parts.len()).filter(|&at| parts[at].action.is_none()).collect();
        let skipped = usize::from(is_recursive(rule));
        // The symbols that the actions speak of are numbered anew, where a name is not enough.
        let mut spellings = FxHashMap::default();
        for (place, &at) in symbols.iter().enumerate().skip(skipped) {
            let name = rule.parts[at].name.clone();
            let is_same = |other: &&usize| rule.parts[**other].name == name;
            let is_alone = symbols[skipped..].iter().filter(is_same).count() == 1;
            let number = symbols[skipped..=place].iter().filter(is_same).count();
            let mut references = actions(rule).flat_map(|action| &action.references);
            let is_spoken_of = references.any(|(own, ..)| own.owner == Owner::Body(place));
            let is_plain = !is_spoken_of || is_alone && (skipped == 1 || name != self.a);
            parts[at].written = (!is_plain).then(|| format!("{name}{number}"));
            spellings.insert(place, parts[at].written.clone().unwrap_or(name));
        }

        let new_name = |reference: &Reference| match reference.owner {
            Owner::Head => Some(self.of(tail, &reference.name, "inh")),
            Owner::Body(0) if skipped == 1 => Some(self.of(self.a_prime, &reference.name, "inh")),
            Owner::Body(place) => Some(format!("{}.{}", spellings[&place], reference.name)),
            Owner::Local | Owner::Global => None,
        };
        for part in &mut parts {
            let Some(action) = &mut part.action else { continue };
            if action.references.is_empty() {
                continue;
            }
            let (mut text, mut copied) = (String::new(), action.span.start as usize);
            for (reference, span, _) in &action.references {
                let Some(name) = new_name(reference) else { continue };
                text += &self.text[copied..span.start as usize];
                text += &name;
                text.extend(reference.fields.iter().map(|field| format!(".{field}")));
                copied = span.end as usize;
            }
            part.name = in_braces(&(text + &self.text[copied..action.span.end as usize]));
            if parts_are_numbered(&spellings, action) {
                action.needs = None;
            }
        }
        parts
    }
}

/// Whether an action now speaks of a symbol by a name with a digit.
fn parts_are_numbered(spellings: &FxHashMap<usize, String>, action: &Action) -> bool {
    let is_known = |name: &String| spellings.values().any(|spelling| spelling == name);
    !action.needs.iter().flatten().all(is_known)
}
