//! Directed graphs, described a node at a time so that a huge one costs only the part that is
//! drawn.

use crate::sketch::Sketch;

/// Which way a graph's edges mostly run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// Left to right, as automata are drawn.
    Right,
    /// Top to bottom.
    Down,
}

/// The outline of a node.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Shape {
    /// A state or an operator.
    #[default]
    Circle,
    /// An accepting state.
    DoubleCircle,
    /// A box of lines under the node's name.
    Box,
    /// The name alone.
    Plain,
}

/// A node of a [`Graph`].
#[derive(Clone, Debug, Default)]
pub struct Node {
    pub(crate) name: String,
    pub(crate) shape: Shape,
    /// The lines in a box, or the small print beside any other shape.
    pub(crate) lines: Vec<String>,
    pub(crate) from_step: usize,
    /// Its colour, as red, green and blue.
    pub(crate) tint: Option<[u8; 3]>,
}

impl Node {
    /// A node that shows `name`.
    pub fn new(name: impl Into<String>, shape: Shape) -> Node {
        Node { name: name.into(), shape, ..Node::default() }
    }

    /// Adds the lines of a box, or small print beside any other shape.
    pub fn with_lines(self, lines: Vec<String>) -> Node {
        Node { lines, ..self }
    }

    /// Fills it with the colour of this number. After eight, the colours repeat.
    #[doc(hidden)]
    pub fn coloured(self, colour: usize) -> Node {
        const TINTS: [u32; 8] =
            [0xe69f00, 0x56b4e9, 0x009e73, 0xcc79a7, 0xf0e442, 0x0072b2, 0xd55e00, 0x999999];
        let [_, red, green, blue] = TINTS[colour % TINTS.len()].to_be_bytes();
        Node { tint: Some([red, green, blue]), ..self }
    }

    /// In a stepper, hides the node before this step.
    pub fn shown_from(self, from_step: usize) -> Node {
        Node { from_step, ..self }
    }
}

/// An edge of a [`Graph`], from the node that lists it.
#[derive(Clone, Debug, Default)]
pub struct Edge {
    pub(crate) to: usize,
    pub(crate) label: String,
    pub(crate) from_step: usize,
}

impl Edge {
    /// An edge to the node of that number. The label may be empty.
    pub fn new(to: usize, label: impl Into<String>) -> Edge {
        Edge { to, label: label.into(), from_step: 0 }
    }

    /// In a stepper, hides the edge before this step.
    pub fn shown_from(self, from_step: usize) -> Edge {
        Edge { from_step, ..self }
    }
}

/// A directed graph whose nodes count from 0.
pub struct Graph<'a> {
    pub(crate) name: String,
    pub(crate) direction: Direction,
    pub(crate) count: usize,
    /// The node that comes first, and whether an arrow from nowhere points at it.
    pub(crate) start: Option<(usize, bool)>,
    pub(crate) node: Box<dyn FnMut(usize) -> Node + 'a>,
    pub(crate) edges: Box<dyn FnMut(usize) -> Vec<Edge> + 'a>,
    /// Whether the order of a node's edges means something, as that of an operator's operands does.
    pub(crate) ordered: bool,
    pub(crate) is_undirected: bool,
    pub(crate) is_main: bool,
    pub(crate) on_request: bool,
    pub(crate) sketch: Option<Box<dyn FnOnce() -> Option<Sketch> + 'a>>,
}

impl<'a> Graph<'a> {
    /// A graph of `count` nodes. `name` picks it among a document's pictures.
    pub fn new(
        name: impl Into<String>,
        direction: Direction,
        count: usize,
        node: impl FnMut(usize) -> Node + 'a,
        edges: impl FnMut(usize) -> Vec<Edge> + 'a,
    ) -> Self {
        Graph {
            name: name.into(),
            direction,
            count,
            start: None,
            node: Box::new(node),
            edges: Box::new(edges),
            ordered: false,
            is_undirected: false,
            is_main: false,
            on_request: false,
            sketch: None,
        }
    }

    /// Draws an arrow from nowhere into this node, and puts the node first.
    pub fn starting_at(self, start: usize) -> Self {
        Graph { start: Some((start, true)), ..self }
    }

    /// Puts this node first.
    pub fn rooted_at(self, root: usize) -> Self {
        Graph { start: Some((root, false)), ..self }
    }

    /// Makes each node's edges leave it from left to right in their order.
    pub fn ordered(self) -> Self {
        Graph { ordered: true, ..self }
    }

    /// Draws the edges as plain lines, between nodes that stand in a ring.
    #[doc(hidden)]
    pub fn undirected(self) -> Self {
        Graph { is_undirected: true, ..self }
    }

    /// Draws the whole graph as `sketch` has it, if that gives one. DOT and Mermaid place the nodes
    /// themselves, so they still get the graph.
    #[doc(hidden)]
    pub fn sketched(self, sketch: impl FnOnce() -> Option<Sketch> + 'a) -> Self {
        Graph { sketch: Some(Box::new(sketch)), ..self }
    }

    /// Leaves the picture out of documents. A picture format still shows it.
    pub fn on_request(self) -> Self {
        Graph { on_request: true, ..self }
    }

    /// Makes this the picture that a picture format shows unless another is named. Otherwise that
    /// is the first.
    pub fn main(self) -> Self {
        Graph { is_main: true, ..self }
    }
}
