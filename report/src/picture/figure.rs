//! The part of a graph or tree that is drawn, within the reader's limits.

use crate::sketch::Sketch;
use crate::visible::visible;
use crate::{Direction, Edge, Graph, Node, Settings, Shape, TreeNode};
use std::collections::BTreeMap;
use std::ops::Range;

/// A longer label ends in `…`. The table beside the picture has it whole.
const LONGEST_LABEL: usize = 100;
/// A box of more lines shows its first ones, and how many are left out.
const MOST_LINES: usize = 60;
/// How many edges, or lines of a sheet, may stand for one node of the limit.
const PER_NODE: usize = 5;

/// Why a picture is not drawn.
#[derive(Debug, thiserror::Error)]
pub(crate) enum TooLarge {
    #[error(
        "the picture `{name}` has {count} nodes, and the limit is {most}; \
         `--around N` draws the neighbourhood of node N, and `--max-nodes` raises the limit"
    )]
    Nodes { name: String, count: usize, most: usize },
    #[error(
        "the picture `{0}` has too many edges to read; \
         `--around N` draws the neighbourhood of node N, and `--max-nodes` raises the limit"
    )]
    Edges(String),
    #[error(
        "the result has {0} lines, too many for one picture; use another format, \
         or raise the limit with `--max-nodes`"
    )]
    Lines(usize),
    #[error(
        "the picture `{0}` is larger than Mermaid draws; `--around N` draws a part, \
         and `--format svg` the whole"
    )]
    Mermaid(String),
}

impl TooLarge {
    /// The sentence that stands in a document in place of the picture.
    pub(crate) fn note(&self) -> String {
        format!("Not drawn: {self}.")
    }
}

pub(crate) struct FigureNode {
    /// Its number in the whole graph or tree, by which a step marks it.
    pub(crate) id: usize,
    pub(crate) node: Node,
    pub(crate) source: Option<Range<u32>>,
}

pub(crate) struct Figure {
    pub(crate) name: String,
    pub(crate) direction: Direction,
    pub(crate) nodes: Vec<FigureNode>,
    /// Each edge after its source. Both ends are places in `nodes`.
    pub(crate) edges: Vec<(usize, Edge)>,
    pub(crate) start: Option<(usize, bool)>,
    pub(crate) ordered: bool,
    pub(crate) is_tree: bool,
    pub(crate) is_undirected: bool,
    /// Whether it is one node's neighbourhood.
    pub(crate) is_part: bool,
    /// If there is one, it is drawn in place of a layout of the nodes.
    pub(crate) sketch: Option<Sketch>,
}

fn label(text: &str) -> String {
    match text.char_indices().nth(LONGEST_LABEL) {
        Some((end, _)) => format!("{}…", visible(&text[..end])),
        None => visible(text).into(),
    }
}

fn tidied(node: Node) -> Node {
    let hidden = node.lines.len().saturating_sub(MOST_LINES);
    let lines = node.lines.iter().take(MOST_LINES).map(|line| label(line));
    let lines = lines.chain((hidden > 0).then(|| format!("… and {hidden} more"))).collect();
    Node { name: label(&node.name), lines, ..node }
}

impl Figure {
    fn empty(name: &str, direction: Direction) -> Figure {
        let (nodes, edges) = (Vec::new(), Vec::new());
        Figure {
            name: name.into(),
            direction,
            nodes,
            edges,
            start: None,
            ordered: false,
            is_tree: false,
            is_undirected: false,
            is_part: false,
            sketch: None,
        }
    }

    pub(crate) fn sheet(title: &str, text: &str, settings: &Settings) -> Result<Figure, TooLarge> {
        let lines: Vec<String> =
            text.lines().map(|line| visible(&line.replace('\t', "    ")).into()).collect();
        if lines.len() > settings.max_nodes.saturating_mul(PER_NODE) {
            return Err(TooLarge::Lines(lines.len()));
        }
        let node = Node::new(label(title), Shape::Box).with_lines(lines);
        Ok(Figure {
            nodes: vec![FigureNode { id: 0, node, source: None }],
            ..Figure::empty("text", Direction::Down)
        })
    }

    pub(crate) fn of_graph(mut graph: Graph, settings: &Settings) -> Result<Figure, TooLarge> {
        let centre = settings.around.as_deref().and_then(|wanted| find(&mut graph, wanted));
        if centre.is_none() && graph.count > settings.max_nodes {
            return Err(TooLarge::Nodes {
                name: graph.name,
                count: graph.count,
                most: settings.max_nodes,
            });
        }
        let mut edges = Vec::new();
        for from in 0..graph.count {
            let is_near =
                |edge: &Edge| centre.is_none_or(|centre| centre == from || centre == edge.to);
            edges.extend((graph.edges)(from).into_iter().filter(is_near).map(|edge| (from, edge)));
        }
        let mut places = BTreeMap::new();
        let mut figure = Figure {
            ordered: graph.ordered,
            is_undirected: graph.is_undirected,
            is_part: centre.is_some(),
            ..Figure::empty(&graph.name, graph.direction)
        };
        if let Some(centre) = centre {
            // What the node leads to matters more than what leads to it.
            edges.sort_by_key(|(from, _)| *from != centre);
            edges.truncate(settings.max_nodes.saturating_sub(1));
            places.extend(
                edges
                    .iter()
                    .flat_map(|(from, edge)| [*from, edge.to])
                    .chain([centre])
                    .map(|id| (id, 0)),
            );
        } else if edges.len() > settings.max_nodes.saturating_mul(PER_NODE) {
            return Err(TooLarge::Edges(graph.name));
        } else {
            places.extend((0..graph.count).map(|id| (id, 0)));
            figure.sketch = graph.sketch.and_then(|draw| draw());
        }
        for (&id, place) in &mut places {
            *place = figure.nodes.len();
            figure.nodes.push(FigureNode { id, node: tidied((graph.node)(id)), source: None });
        }
        let placed = |(from, edge): (usize, Edge)| {
            (places[&from], Edge { to: places[&edge.to], label: label(&edge.label), ..edge })
        };
        figure.edges = edges.into_iter().map(placed).collect();
        figure.start =
            graph.start.and_then(|(start, has_arrow)| Some((*places.get(&start)?, has_arrow)));
        Ok(figure)
    }

    /// The neighbourhood of a tree's node, counted in preorder, is as many levels of its subtree as
    /// the limit allows.
    pub(crate) fn of_tree(
        name: &str,
        nodes: &[TreeNode],
        settings: &Settings,
    ) -> Result<Figure, TooLarge> {
        let centre = settings
            .around
            .as_ref()
            .and_then(|wanted| wanted.parse().ok())
            .filter(|&id: &usize| id < nodes.len());
        let mut shown: Vec<usize> = match centre {
            Some(top) => [top]
                .into_iter()
                .chain((top + 1..nodes.len()).take_while(|&id| nodes[id].depth > nodes[top].depth))
                .collect(),
            None if nodes.len() <= settings.max_nodes => (0..nodes.len()).collect(),
            None => {
                return Err(TooLarge::Nodes {
                    name: name.into(),
                    count: nodes.len(),
                    most: settings.max_nodes,
                });
            }
        };
        shown.sort_by_key(|&id| nodes[id].depth);
        shown.truncate(settings.max_nodes);
        shown.sort_unstable();

        let mut figure = Figure {
            ordered: true,
            is_tree: true,
            is_part: centre.is_some(),
            ..Figure::empty(name, Direction::Down)
        };
        let mut ancestors: Vec<(usize, usize)> = Vec::new();
        for (place, &id) in shown.iter().enumerate() {
            let TreeNode { label, depth, notes, source, from_step } = nodes[id].clone();
            while ancestors.pop_if(|(_, above)| *above >= depth).is_some() {}
            if let Some(&(parent, _)) = ancestors.last() {
                figure.edges.push((
                    parent,
                    Edge::new(place, "")
                        .shown_from(from_step.max(figure.nodes[parent].node.from_step)),
                ));
            }
            ancestors.push((place, depth));
            let mut node =
                tidied(Node::new(label, Shape::Plain).with_lines(notes).shown_from(from_step));
            if nodes.get(id + 1).is_some_and(|next| next.depth > depth)
                && shown.get(place + 1) != Some(&(id + 1))
            {
                node.lines.push(format!("… node {id}"));
            }
            figure.nodes.push(FigureNode { id, node, source });
        }
        Ok(figure)
    }
}

/// The node of that name, where `4` also names `I4`, `B4` or `q4`; or the node of that number, if
/// its name has none.
pub(super) fn find(graph: &mut Graph, wanted: &str) -> Option<usize> {
    let number = wanted.parse().ok().filter(|&number| number < graph.count);
    let mut is_named = |id: usize| {
        let name = (graph.node)(id).name;
        name == wanted
            || name
                .strip_prefix(char::is_alphabetic)
                .is_some_and(|rest| rest == wanted && rest.parse::<usize>().is_ok())
    };
    let named = number.into_iter().chain(0..graph.count).find(|&id| is_named(id));
    named.or(number.filter(|&id| !(graph.node)(id).name.ends_with(|c: char| c.is_ascii_digit())))
}
