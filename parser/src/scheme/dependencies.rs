//! The dependency graph of a parse tree, and an order of evaluation (Dragon book, sections 5.2.1 and
//! 5.2.2).
//!
//! It has a node for each attribute of each node of the tree. If a rule sets A.b from X.c, an edge
//! goes from X.c to A.b. A rule such as `addtype(id.entry, L.inh)` sets nothing, and gets a dummy
//! node, as in figure 5.9.

use super::{Op, Owner, Reference, Scheme, Statement, Translation};
use crate::ParseTree;
use complab_source::Span;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// A node of the graph.
#[derive(Clone)]
pub struct Instance {
    /// Its node of the parse tree.
    pub node: usize,
    /// The attribute's name. A dummy has none.
    pub name: Option<Rc<str>>,
    /// Whether a rule of the parent's production sets it.
    pub is_inherited: bool,
    /// The rule that sets it. What the scanner gives has none.
    pub rule: Option<Span>,
    /// The nodes whose edges come to it.
    pub needs: Vec<usize>,
}

/// The graph. Its nodes stand in the order in which they were evaluated.
#[derive(Default)]
pub struct Dependencies {
    /// The nodes.
    pub instances: Vec<Instance>,
    /// How many have their place in the order. An error, such as a cycle, stopped it before the rest.
    pub evaluated: usize,
    /// The place of each attribute, by its node, its name, and whether it is only a variable.
    places: FxHashMap<(usize, Rc<str>, bool), usize>,
}

impl Scheme {
    /// The graph for `tree`, of which `translation` was made.
    #[doc(hidden)]
    pub fn dependencies(&self, tree: &ParseTree, translation: &Translation) -> Dependencies {
        let mut waiting = FxHashMap::default();
        for node in 0..tree.nodes().len() {
            for statement in self.statements_at(tree, node) {
                waiting.insert((node, statement.span), statement);
            }
        }
        let mut graph = Dependencies::default();
        for &(node, span) in &translation.order {
            if let Some(statement) = waiting.remove(&(node, span)) {
                graph.add_rule(tree, node, statement);
            }
        }
        graph.evaluated = graph.instances.len();
        let mut waiting: Vec<_> = waiting.into_iter().collect();
        waiting.sort_by_key(|&(key, _)| key);
        for ((node, _), statement) in waiting {
            graph.add_rule(tree, node, statement);
        }
        graph
    }
}

impl Dependencies {
    fn add_rule(&mut self, tree: &ParseTree, node: usize, statement: &Statement) {
        let mut needs = Vec::new();
        let mut sets_nothing = true;
        for op in statement.ops() {
            match op {
                Op::Load(source) if source.owner != Owner::Global => {
                    let source = self.instance(tree, node, source);
                    if !needs.contains(&source) {
                        needs.push(source);
                    }
                }
                Op::Store(target) if target.owner != Owner::Global && target.fields.is_empty() => {
                    sets_nothing = false;
                    let place = self.instance(tree, node, target);
                    let instance = &mut self.instances[place];
                    instance.is_inherited = matches!(target.owner, Owner::Body(_));
                    // A second rule for an attribute may use its first value, which is no cycle.
                    let is_first = instance.rule.is_none();
                    for &source in &needs {
                        if !instance.needs.contains(&source) && (is_first || source != place) {
                            instance.needs.push(source);
                        }
                    }
                    instance.rule = Some(statement.span);
                }
                _ => {}
            }
        }
        if sets_nothing && !needs.is_empty() {
            let rule = Some(statement.span);
            self.instances.push(Instance { node, name: None, is_inherited: false, rule, needs });
        }
    }

    /// The place of the attribute that a rule at `node` means by `reference`.
    fn instance(&mut self, tree: &ParseTree, node: usize, reference: &Reference) -> usize {
        let node = match reference.owner {
            Owner::Body(place) => tree.children(node).nth(place).unwrap_or(node),
            _ => node,
        };
        let name = reference.name.clone();
        let key = (node, name.clone(), reference.owner == Owner::Local);
        *self.places.entry(key).or_insert_with(|| {
            let name = Some(name);
            self.instances.push(Instance {
                node,
                name,
                is_inherited: false,
                rule: None,
                needs: Vec::new(),
            });
            self.instances.len() - 1
        })
    }
}
