//! The class of a definition, and its dependency graph for one input.

use super::translation::action_text;
use crate::loaded::Loaded;
use crate::options::Detail;
use crate::present::Out;
use complab_parser::ParseTree;
use complab_parser::internal::{AttributeName, Class, Classification, Dependencies, Instance};
use complab_report::internal::{Print, Sketch};
use complab_report::{Direction, Edge, Graph, Node, Shape, Table};
use complab_source::{Lists, excerpt};
use std::collections::BTreeSet;

pub fn class(out: &mut Out, loaded: &Loaded, found: &Classification) {
    let grammar = loaded.grammar();
    let names = |attributes: &BTreeSet<AttributeName>| -> Vec<String> {
        attributes
            .iter()
            .map(|(symbol, name)| format!("{}.{name}", grammar.name(*symbol)))
            .collect()
    };
    let cause = found.rule.map_or(String::new(), |(production, span)| {
        let (number, rule) = (production.number(), action_text(loaded, span));
        format!("in production {number}, the rule `{rule}` {}", found.reason)
    });
    let (word, sentence) = match found.class {
        Class::SAttributed => (
            "S-attributed",
            "It is S-attributed, and so L-attributed too: no rule sets an attribute of a symbol in a body.".into(),
        ),
        Class::LAttributed => (
            "L-attributed",
            format!("It is L-attributed: inherited attributes come only from above and from the left. \
                     It is not S-attributed: {cause}."),
        ),
        Class::Neither => ("neither", format!("It is neither S-attributed nor L-attributed: {cause}.")),
    };
    match out {
        Out::Json(json) => {
            json.set("class", word);
            json.set("class_reason", sentence);
            json.set("synthesized", names(&found.synthesized));
            json.set("inherited", names(&found.inherited));
        }
        Out::Document(document) => {
            let listed = |attributes| {
                let names = names(attributes);
                if names.is_empty() { "none".into() } else { names.join(", ") }
            };
            let kinds = [
                ("Synthesized", listed(&found.synthesized)),
                ("Inherited", listed(&found.inherited)),
            ];
            document.section("class", "Class of the definition").paragraph(sentence);
            document.push(Table::facts(kinds));
        }
    }
}

#[derive(Clone, Copy)]
pub struct DependencyView<'a> {
    pub loaded: &'a Loaded,
    pub tree: &'a ParseTree,
    pub graph: &'a Dependencies,
    pub detail: Detail,
}

/// A larger tree would not be readable under the graph.
const LARGEST_TREE: usize = 1000;
const ROW: f64 = 70.0;
const GAP: f64 = 10.0;

impl<'a> DependencyView<'a> {
    pub fn present(self, out: &mut Out<'a>) {
        let instances = &self.graph.instances;
        let needs =
            |instance: &Instance| instance.needs.iter().map(|place| place + 1).collect::<Vec<_>>();
        let rule =
            move |instance: &Instance| instance.rule.map(|span| action_text(self.loaded, span));
        match out {
            Out::Json(json) => json.objects("dependencies", instances, |json, instance| {
                json.set("attribute", self.full_name(instance));
                json.set("node", instance.node);
                json.set("needs", needs(instance));
                json.set("rule", rule(instance));
            }),
            Out::Document(_) if instances.is_empty() => {}
            Out::Document(document) => {
                document.section("dependencies", "Dependency graph");
                document.paragraph(match self.graph.evaluated {
                    count if count == instances.len() => "The numbers are an order of evaluation.".into(),
                    count => format!("An error stopped the evaluation, so the numbers after {count} are no order."),
                });
                document.push(self.picture());
                if self.detail.steps {
                    let rows =
                        instances.iter().zip(1..).map(move |(instance, number): (_, usize)| {
                            let needs: Vec<String> =
                                needs(instance).iter().map(usize::to_string).collect();
                            let rule = rule(instance).unwrap_or_default();
                            [number.to_string(), self.full_name(instance), needs.join(", "), rule]
                        });
                    document
                        .push(Table::new(&["#", "Attribute", "Needs", "Rule"], rows).right(&[0]));
                }
            }
        }
    }

    fn symbol(self, node: usize) -> &'a str {
        self.loaded.grammar().name(self.tree.nodes()[node].symbol)
    }

    /// `val`, or for a dummy the start of its rule.
    fn name(self, instance: &Instance) -> String {
        if let Some(name) = &instance.name {
            return excerpt(name);
        }
        let rule = instance.rule.map(|span| action_text(self.loaded, span)).unwrap_or_default();
        format!("{}()", excerpt(rule.split(['(', ' ']).next().unwrap_or_default()))
    }

    fn full_name(self, instance: &Instance) -> String {
        let (symbol, name) = (self.symbol(instance.node), self.name(instance));
        if instance.name.is_some() {
            format!("{symbol}.{name}")
        } else {
            format!("{name} at {symbol}")
        }
    }

    fn picture(self) -> Graph<'a> {
        let instances = &self.graph.instances;
        let mut users = Vec::new();
        for (place, instance) in instances.iter().enumerate() {
            users.extend(instance.needs.iter().map(|&needed| (needed, place)));
        }
        let users = Lists::grouped(instances.len(), users.iter().copied());
        let node = move |place: usize| {
            Node::new(format!("{} {}", place + 1, self.full_name(&instances[place])), Shape::Plain)
        };
        let edges = move |place: usize| users[place].iter().map(|&to| Edge::new(to, "")).collect();
        Graph::new("dependencies", Direction::Down, instances.len(), node, edges).sketched(
            move || (self.tree.nodes().len() <= LARGEST_TREE).then(|| self.over_the_tree()),
        )
    }

    /// As figure 5.7: the tree is dotted, with the inherited attributes on the left of each symbol
    /// and the synthesized ones on its right.
    fn over_the_tree(self) -> Sketch {
        let (nodes, instances) = (self.tree.nodes(), &self.graph.instances);
        // The words of each node from left to right. `None` is its symbol.
        let mut words: Vec<Vec<Option<usize>>> = vec![vec![None]; nodes.len()];
        for (place, instance) in instances.iter().enumerate() {
            let own = &mut words[instance.node];
            own.insert(if instance.is_inherited { 0 } else { own.len() }, Some(place));
        }
        let text = |node: usize, word: Option<usize>| match word {
            Some(place) => {
                (format!("{} {}", place + 1, self.name(&instances[place])), Print::Small)
            }
            None => (excerpt(self.symbol(node)), Print::Usual),
        };
        let width = |node: usize, word: Option<usize>| {
            let (text, print) = text(node, word);
            Sketch::width(&text, print) + GAP
        };
        let own_widths: Vec<f64> = (0..nodes.len())
            .map(|node| words[node].iter().map(|&word| width(node, word)).sum())
            .collect();

        let mut sketch = Sketch::default();
        let (mut symbol_at, mut instance_at) = (Vec::new(), vec![[0.0; 2]; instances.len()]);
        for (node, mut x) in self.left_ends(&own_widths).into_iter().enumerate() {
            for &word in &words[node] {
                let centre = [x + width(node, word) / 2.0, nodes[node].depth as f64 * ROW];
                let (text, print) = text(node, word);
                sketch.words(&text, centre, print);
                match word {
                    Some(place) => instance_at[place] = centre,
                    None => symbol_at.push(centre),
                }
                x += width(node, word);
            }
        }
        let moved = |[x, y]: [f64; 2], down: f64| [x, y + down];
        for (node, &own) in symbol_at.iter().enumerate() {
            for child in self.tree.children(node) {
                sketch.lines(&[moved(own, GAP), moved(symbol_at[child], -GAP)], true);
            }
            if nodes[node].production.is_some() && self.tree.children(node).next().is_none() {
                sketch.lines(&[moved(own, GAP), moved(own, ROW - GAP)], true);
                sketch.words("ε", moved(own, ROW), Print::Usual);
            }
        }
        for (instance, &to) in instances.iter().zip(&instance_at) {
            for &needed in &instance.needs {
                let from = instance_at[needed];
                if from[1] != to[1] {
                    let down = (to[1] - from[1]).signum() * GAP;
                    sketch.arrow(moved(from, down), moved(to, -down), 0.0);
                    continue;
                }
                // Within a node the arrow passes under the symbol, and between two it goes above.
                let side = if instances[needed].node == instance.node { GAP } else { -GAP };
                let apart = if from == to { GAP } else { 0.0 };
                let (from, to) = ([from[0] - apart, from[1]], [to[0] + apart, to[1]]);
                sketch.arrow(moved(from, side), moved(to, side), 2.0 * side);
            }
        }
        sketch
    }

    /// Where each node starts. It stands in the middle of the room that its subtree takes.
    fn left_ends(self, own_widths: &[f64]) -> Vec<f64> {
        let count = own_widths.len();
        let mut room = vec![0.0; count];
        let below = |node: usize, room: &[f64]| {
            self.tree.children(node).map(|child| room[child]).sum::<f64>()
        };
        for node in (0..count).rev() {
            room[node] = below(node, &room).max(own_widths[node] + 2.0 * GAP);
        }
        let mut start = vec![0.0; count];
        for node in 0..count {
            let mut x = start[node] + (room[node] - below(node, &room)) / 2.0;
            for child in self.tree.children(node) {
                start[child] = x;
                x += room[child];
            }
        }
        (0..count).map(|node| start[node] + (room[node] - own_widths[node]) / 2.0).collect()
    }
}
