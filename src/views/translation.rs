//! A translation scheme, and what its actions did for one input.

use super::{grammar, tree};
use crate::json::Json;
use crate::loaded::Loaded;
use crate::options::Detail;
use crate::present::Out;
use complab_parser::{ActionText, Attribute, ParseTree, Production, Translation};
use complab_report::{Listing, Table, Tree, TreeNode};
use complab_source::Span;

/// The scheme as it was read.
pub fn scheme<'a>(out: &mut Out<'a>, loaded: &'a Loaded) {
    let actions = &loaded.reading.actions;
    match out {
        Out::Json(json) => {
            grammar::as_read_json(json, loaded);
            json.objects("actions", actions, |json, action| {
                json.set("production", action.production.number());
                json.set("place", action.place);
                json.set("text", action.as_meant(&action_text(loaded, action.span)));
            });
        }
        Out::Document(document) => {
            let rows = loaded.grammar().productions().map(move |production| {
                [
                    format!("({})", production.number()),
                    with_actions(loaded, production, actions_of(actions, production)),
                ]
            });
            document.section("scheme", "Scheme").push(Table::new(&["", ""], rows).right(&[0]));
            document.paragraph(grammar::how_read(loaded));
        }
    }
}

fn actions_of(all: &[ActionText], production: Production) -> &[ActionText] {
    let first = all.partition_point(|action| action.production < production);
    &all[first..all.partition_point(|action| action.production <= production)]
}

/// `E → E1 + T { print('+') }`
fn with_actions(loaded: &Loaded, production: Production, actions: &[ActionText]) -> String {
    let grammar = loaded.grammar();
    let length = grammar.body(production).len();
    let mut words = vec![grammar.name(grammar.head(production)).to_string(), "→".into()];
    if length == 0 {
        words.push("ε".into());
    }
    let mut actions = actions.iter().peekable();
    for place in 0..=length {
        while let Some(action) = actions.next_if(|action| action.place == place) {
            words.push(format!("{{ {} }}", action.as_meant(&action_text(loaded, action.span))));
        }
        if place < length {
            words.push(loaded.reading.written(production, place).into());
        }
    }
    words.join(" ")
}

/// A part of an action, on one line.
pub(super) fn action_text(loaded: &Loaded, span: Span) -> String {
    loaded.source.at(span).split_whitespace().collect::<Vec<_>>().join(" ")
}

#[derive(Clone, Copy)]
pub struct TranslationView<'a> {
    pub loaded: &'a Loaded,
    pub tree: &'a ParseTree,
    pub lexemes: &'a [String],
    pub translation: &'a Translation,
    pub detail: Detail,
}

impl<'a> TranslationView<'a> {
    /// Every part, under its heading.
    pub fn present(self, out: &mut Out<'a>) {
        if self.detail.steps {
            out.section("actions", "Actions, in the order in which they ran");
            self.steps(out);
        }
        if !self.detail.summary {
            self.annotated_tree(out);
        }
        self.output(out);
        out.section("attributes", "Attributes of the root");
        self.attributes(out, Shown::Everything);
    }

    /// For one input among many. The document has only the steps, and the trees that the actions
    /// built.
    pub fn present_briefly(self, out: &mut Out<'a>, shows_work: bool) {
        if shows_work && self.detail.steps {
            self.steps(out);
        }
        self.attributes(out, if shows_work { Shown::Trees } else { Shown::Nothing });
    }

    fn steps(self, out: &mut Out<'a>) {
        let grammar = self.loaded.grammar();
        let steps = self.translation.order.iter().map(move |&(node, span)| {
            let production = self.tree.nodes()[node].production;
            (
                production.map_or(String::new(), |production| grammar.show(production)),
                action_text(self.loaded, span),
            )
        });
        match out {
            Out::Json(json) => json.objects("steps", steps, |json, (production, action)| {
                json.set("production", production);
                json.set("action", action);
            }),
            Out::Document(document) => {
                let rows = steps.enumerate().map(|(before, (production, action))| {
                    [(before + 1).to_string(), production, action]
                });
                document.push(Table::new(&["Step", "At", "Action"], rows).right(&[0]));
            }
        }
    }

    fn annotated_tree(self, out: &mut Out<'a>) {
        let (grammar, annotations) = (self.loaded.grammar(), &self.translation.annotations);
        match out {
            Out::Json(json) => {
                json.tree("tree", tree::plain(grammar, self.tree));
                json.set("annotations", annotations);
            }
            Out::Document(document) => {
                let nodes = tree::decorated(grammar, self.tree, move |shown, place| {
                    let mut notes =
                        tree::lexeme_note(grammar, &self.tree.nodes()[place], self.lexemes);
                    notes.extend_from_slice(&annotations[place]);
                    shown.noted(notes)
                });
                document
                    .section("annotated-tree", "Annotated parse tree")
                    .push(Tree::new("annotated-tree", nodes));
            }
        }
    }

    /// The parse tree with each action as a leaf, as in figure 2.14. A walk meets them in the order in
    /// which they run.
    pub fn tree_with_actions(self, out: &mut Out<'a>) {
        let (grammar, all) = (self.loaded.grammar(), &self.loaded.reading.actions);
        let mut nodes = Vec::new();
        let mut pending = vec![Part::Node(0)];
        while let Some(next) = pending.pop() {
            let place = match next {
                Part::Node(place) => place,
                Part::Leaf(leaf) => {
                    nodes.push(leaf);
                    continue;
                }
            };
            let node = &self.tree.nodes()[place];
            let own = TreeNode::new(grammar.name(node.symbol), node.depth);
            nodes.push(own.noted(tree::lexeme_note(grammar, node, self.lexemes)));
            let Some(production) = node.production else { continue };

            let mut parts: Vec<_> = self.tree.children(place).map(Part::Node).collect();
            if parts.is_empty() {
                parts.push(Part::Leaf(TreeNode::new("ε", node.depth + 1)));
            }
            let after_epsilon = usize::from(grammar.body(production).is_empty());
            for action in actions_of(all, production).iter().rev() {
                let text =
                    format!("{{{}}}", action.as_meant(&action_text(self.loaded, action.span)));
                parts.insert(
                    action.place + after_epsilon,
                    Part::Leaf(TreeNode::new(text, node.depth + 1)),
                );
            }
            pending.extend(parts.into_iter().rev());
        }
        match out {
            Out::Json(json) => json.tree("tree_with_actions", nodes),
            Out::Document(document) => {
                document
                    .section("action-tree", "The actions as leaves")
                    .push(Tree::new("actions", nodes));
            }
        }
    }

    fn output(self, out: &mut Out<'a>) {
        let output = &self.translation.output;
        match out {
            Out::Json(json) => json.set("output", output),
            Out::Document(_) if output.is_empty() => {}
            Out::Document(document) => {
                document
                    .section("output", "Output")
                    .push(Listing::new(output.lines().map(String::from)));
            }
        }
    }

    fn attributes(self, out: &mut Out<'a>, shown: Shown) {
        let (grammar, attributes) = (self.loaded.grammar(), &self.translation.attributes);
        match out {
            Out::Json(json) => json.object("attributes", |json| {
                for (name, attribute) in attributes {
                    attribute_json(json, name, attribute);
                }
            }),
            Out::Document(_) if shown == Shown::Nothing => {}
            Out::Document(document) => {
                for (name, attribute) in attributes {
                    if shown == Shown::Everything {
                        let subject = format!("{}.{name} =", grammar.name(grammar.start()));
                        document.push(Listing::new(attribute_lines(subject, attribute)));
                    }
                    if let Attribute::Node(nodes, _) = attribute
                        && !self.detail.summary
                    {
                        document.push(Tree::new(name, tree_nodes(nodes)));
                    }
                }
            }
        }
    }
}

/// A node of the parse tree, or a leaf that is added to it.
enum Part {
    Node(usize),
    Leaf(TreeNode),
}

/// Which of the root's attributes a document shows.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Shown {
    Everything,
    Trees,
    Nothing,
}

fn attribute_json(json: &mut Json, name: &str, attribute: &Attribute) {
    match attribute {
        Attribute::Whole(number) => json.set(name, number),
        Attribute::Real(number) => json.set(name, number),
        Attribute::Truth(truth) => json.set(name, truth),
        Attribute::Text(text) => json.set(name, text),
        Attribute::Node(nodes, _) => json.tree(name, tree_nodes(nodes)),
    }
}

fn attribute_lines(subject: String, attribute: &Attribute) -> Vec<String> {
    match attribute {
        Attribute::Whole(number) => vec![format!("{subject} {number}")],
        Attribute::Real(number) => vec![format!("{subject} {number}")],
        Attribute::Truth(truth) => vec![format!("{subject} {truth}")],
        Attribute::Text(text) if text.contains('\n') => {
            let mut lines = vec![subject];
            lines.extend(text.lines().map(|line| format!("    {line}")));
            lines
        }
        Attribute::Text(text) => vec![format!("{subject} \"{text}\"")],
        Attribute::Node(_, text) => vec![format!("{subject} {text}")],
    }
}

fn tree_nodes(nodes: &[(String, usize)]) -> impl Iterator<Item = TreeNode> {
    nodes.iter().map(|(label, depth)| TreeNode::new(label, *depth))
}
