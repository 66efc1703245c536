//! Whether a definition is S-attributed or L-attributed (Dragon book, sections 5.2.3 and 5.2.4).
//!
//! A rule of A → X1 X2 … Xn that sets an attribute of A makes it *synthesized*. One that sets an
//! attribute of some Xi makes it *inherited*.
//!
//! - S-attributed: every attribute is synthesized.
//! - L-attributed: an inherited attribute of Xi uses only
//!   (a) inherited attributes of A,
//!   (b) attributes of X1 … Xi−1, and
//!   (c) attributes of Xi itself, if that makes no cycle.

use super::{Op, Owner, Reference, Scheme, Statement};
use crate::{Production, Reading, Symbol};
use complab_source::Span;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;
use std::rc::Rc;

/// An attribute of a symbol, such as `E.val`.
pub type AttributeName = (Symbol, Rc<str>);

/// The classes. The first is a part of the second.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    /// It can be evaluated bottom up.
    SAttributed,
    /// It can be evaluated in one walk from left to right.
    LAttributed,
    /// It needs the dependency graph.
    Neither,
}

/// The class of a definition, and why.
pub struct Classification {
    /// The narrowest class that it is in.
    pub class: Class,
    /// The attributes that the rules set for a head.
    pub synthesized: BTreeSet<AttributeName>,
    /// Those that they set for a symbol of a body.
    pub inherited: BTreeSet<AttributeName>,
    /// The first rule that keeps it out of the narrower class.
    pub rule: Option<(Production, Span)>,
    /// What that rule does, as the end of a sentence.
    pub reason: String,
}

/// "To set `target`, the rule at `span` uses `sources`."
struct Rule<'a> {
    production: Production,
    span: Span,
    target: &'a Reference,
    sources: Vec<&'a Reference>,
}

impl Scheme {
    /// Finds the class. `reading` is what the scheme was made from.
    #[doc(hidden)]
    pub fn classify(&self, reading: &Reading) -> Classification {
        let mut rules = Vec::new();
        for production in reading.grammar.productions() {
            rules.extend(rules_of(production, &self.statements[production.number()]));
        }
        let mut found = Classification {
            class: Class::SAttributed,
            synthesized: BTreeSet::new(),
            inherited: BTreeSet::new(),
            rule: None,
            reason: String::new(),
        };
        let mut uses = Uses::default();
        for rule in &rules {
            let target = attribute(reading, rule.production, rule.target);
            for source in &rule.sources {
                let source = attribute(reading, rule.production, source);
                uses.0.entry(target.clone()).or_default().push(source);
            }
            if rule.target.owner == Owner::Head {
                found.synthesized.insert(target);
            } else {
                found.inherited.insert(target);
            }
        }

        for rule in &rules {
            let Owner::Body(i) = rule.target.owner else { continue };
            let target = written(reading, rule.production, rule.target);
            if found.class == Class::SAttributed {
                found.class = Class::LAttributed;
                found.rule = Some((rule.production, rule.span));
                found.reason = format!("sets the inherited attribute {target}");
            }
            for source in &rule.sources {
                let own = attribute(reading, rule.production, source);
                let is_synthesized = found.synthesized.contains(&own);
                let makes_cycle =
                    || uses.lead(&own, &attribute(reading, rule.production, rule.target));
                let fault = match source.owner {
                    Owner::Head if is_synthesized => "a synthesized attribute of the head",
                    Owner::Body(j) if j > i => "an attribute of a symbol to its right",
                    Owner::Body(j) if j == i && is_synthesized && makes_cycle() => {
                        "which in turn depends on it"
                    }
                    _ => continue,
                };
                let source = written(reading, rule.production, source);
                found.class = Class::Neither;
                found.rule = Some((rule.production, rule.span));
                found.reason =
                    format!("makes the inherited attribute {target} depend on {source}, {fault}");
                return found;
            }
        }
        found
    }
}

/// The rules of one production. A variable such as `begin` stands for what it was made from.
fn rules_of(production: Production, statements: &[Statement]) -> Vec<Rule<'_>> {
    let mut behind_variable: FxHashMap<&str, Vec<&Reference>> = FxHashMap::default();
    let mut rules = Vec::new();
    for statement in statements {
        let mut sources: Vec<&Reference> = Vec::new();
        for op in statement.ops() {
            match op {
                Op::Load(source) if source.owner == Owner::Local => {
                    sources.extend(behind_variable.get(&*source.name).into_iter().flatten());
                }
                Op::Load(source) if source.owner != Owner::Global => sources.push(source),
                Op::Store(target) if target.fields.is_empty() && target.owner != Owner::Global => {
                    let mut seen = FxHashSet::default();
                    sources.retain(|source| seen.insert((source.owner, &source.name)));
                    let sources = sources.clone();
                    if target.owner == Owner::Local {
                        behind_variable.insert(&target.name, sources);
                    } else {
                        rules.push(Rule { production, span: statement.span, target, sources });
                    }
                }
                _ => {}
            }
        }
    }
    rules
}

/// For each attribute, those that some rule uses to set it.
#[derive(Default)]
struct Uses(FxHashMap<AttributeName, Vec<AttributeName>>);

impl Uses {
    fn lead(&self, from: &AttributeName, to: &AttributeName) -> bool {
        let (mut pending, mut seen) = (vec![from], FxHashSet::default());
        while let Some(next) = pending.pop() {
            if seen.insert(next) {
                pending.extend(self.0.get(next).into_iter().flatten());
            }
        }
        seen.contains(to)
    }
}

fn attribute(reading: &Reading, production: Production, reference: &Reference) -> AttributeName {
    let symbol = match reference.owner {
        Owner::Body(place) => reading.grammar.body(production)[place],
        _ => reading.grammar.head(production),
    };
    (symbol, reference.name.clone())
}

/// `E1.val`
fn written(reading: &Reading, production: Production, reference: &Reference) -> String {
    let head = reading.grammar.name(reading.grammar.head(production));
    format!("{}.{}", reference.symbol.as_deref().unwrap_or(head), reference.name)
}
