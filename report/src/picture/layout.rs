//! Where nodes go and which lanes edges take. This is the only module that knows the layout crate.
//!
//! A graph is always laid out left to right here. Each edge gets a node of its own half way, which
//! keeps room for its label and holds parallel edges apart.

use super::curves::Point;
use graphlay::{
    BranchStyle, CycleStrategy, Edge, Effort, GraphBuilder, Layout, LayoutOptions, Node, NodeId,
    PortSides, RankConstraint, Size, TreeOptions,
};
use std::collections::VecDeque;

/// The centre of each node of a tree that grows downwards. `sizes` are widths and heights.
pub(super) fn tree(
    sizes: &[Point],
    edges: impl Iterator<Item = (usize, usize)>,
) -> Option<Vec<Point>> {
    let mut builder = GraphBuilder::new();
    for size in sizes {
        builder.add_box(Size::new(size.x, size.y));
    }
    for (parent, child) in edges {
        builder.connect(NodeId(parent as u32), NodeId(child as u32));
    }
    let options = TreeOptions {
        sibling_gap: 16.0,
        subtree_gap: 20.0,
        row_gap: 26.0,
        ..TreeOptions::default()
    };
    let layout = graphlay::tree::layout(&builder.build(), &options).ok()?;
    Some(layout.nodes.iter().map(|node| Point::new(node.center.x, node.center.y)).collect())
}

pub(super) struct Request {
    pub sizes: Vec<Point>,
    /// The two ends, which differ, and the room for the label.
    pub edges: Vec<(usize, usize, Point)>,
    pub first: Option<usize>,

    pub layer_gap: f64,
    pub most_waypoints: usize,
}

/// Where an edge crosses a layer, and half that layer's width.
#[derive(Clone, Copy)]
pub(super) struct Crossing {
    pub at: Point,
    pub reach: f64,
}

/// An edge from its left end to its right end.
pub(super) struct Lane {
    pub is_reversed: bool,
    pub crossings: Vec<Crossing>,
    /// The crossing that has room for the label.
    pub labelled: usize,
}

pub(super) struct Layered {
    pub centres: Vec<Point>,
    /// The left and right side of each node's layer.
    pub sides: Vec<(f64, f64)>,
    pub lanes: Vec<Lane>,
}

/// Which edges point left: those that would close a cycle, when edges are taken breadth first from
/// the first node.
fn reversed_edges(request: &Request) -> Vec<bool> {
    let count = request.sizes.len();
    let mut leaving = vec![Vec::new(); count];
    for (edge, &(from, ..)) in request.edges.iter().enumerate() {
        leaving[from].push(edge);
    }
    let (mut seen, mut forward, mut others) =
        (vec![false; count], vec![Vec::new(); count], Vec::new());
    for root in request.first.into_iter().chain(0..count) {
        if seen[root] {
            continue;
        }
        seen[root] = true;
        let mut queue = VecDeque::from([root]);
        while let Some(from) = queue.pop_front() {
            for &edge in &leaving[from] {
                let to = request.edges[edge].1;
                if seen[to] {
                    others.push(edge);
                } else {
                    seen[to] = true;
                    forward[from].push(to);
                    queue.push_back(to);
                }
            }
        }
    }
    let mut reversed = vec![false; request.edges.len()];
    for edge in others {
        let (from, to, _) = request.edges[edge];
        let (mut reached, mut pending) = (vec![false; count], vec![to]);
        while let Some(node) = pending.pop() {
            for &next in &forward[node] {
                if !reached[next] {
                    reached[next] = true;
                    pending.push(next);
                }
            }
        }
        reversed[edge] = reached[from] || Some(to) == request.first;
        if reversed[edge] { forward[to].push(from) } else { forward[from].push(to) }
    }
    reversed
}

/// Lays out a DAG as a tree, which keeps operands in order. A shared node hangs from the first of
/// its lowest parents, and every other edge to it is a branch that stops one layer short.
pub(super) fn ordered(request: &Request) -> Option<Layered> {
    let count = request.sizes.len();
    let mut depths = vec![0usize; count];
    for _ in 0..count {
        let before = depths.clone();
        for &(from, to, _) in &request.edges {
            depths[to] = depths[to].max(depths[from] + 2);
        }
        if before == depths {
            break;
        }
    }
    if request
        .edges
        .iter()
        .map(|&(from, to, _)| depths[to].saturating_sub(depths[from]))
        .sum::<usize>()
        > request.most_waypoints
    {
        return None;
    }
    let mut builder = GraphBuilder::new();
    for size in &request.sizes {
        builder.add_box(Size::new(size.x, size.y));
    }
    let (mut has_parent, mut branches) = (vec![false; count], Vec::new());
    for &(from, to, _) in &request.edges {
        let mut last = NodeId(from as u32);
        let mut branch = Vec::new();
        for _ in depths[from] + 1..depths[to] {
            let next = builder.add_box(Size::new(2.0, 2.0));
            builder.connect(last, next);
            branch.push(next.index());
            last = next;
        }
        branches.push(branch);
        if depths[to] == depths[from] + 2 && !has_parent[to] {
            has_parent[to] = true;
            builder.connect(last, NodeId(to as u32));
        }
    }
    let direction = graphlay::Direction::LeftRight;
    let options = TreeOptions {
        direction,
        sibling_gap: 30.0,
        subtree_gap: 14.0,
        row_gap: 16.0,
        ..TreeOptions::default()
    };
    let layout = graphlay::tree::layout(&builder.build(), &options).ok()?;
    let centre = |node: usize| Point::new(layout.nodes[node].center.x, layout.nodes[node].center.y);
    let lane = |branch: &Vec<usize>| {
        let crossings =
            branch.iter().map(|&node| Crossing { at: centre(node), reach: 0.0 }).collect();
        (!branch.is_empty()).then_some(Lane { is_reversed: false, crossings, labelled: 0 })
    };
    Some(Layered {
        centres: (0..count).map(centre).collect(),
        sides: (0..count).map(|node| (centre(node).x, centre(node).x)).collect(),
        lanes: branches.iter().map(lane).collect::<Option<_>>()?,
    })
}

/// `None` if the edges need more waypoints than the request allows.
pub(super) fn layered(request: &Request) -> Option<Layered> {
    let reversed = reversed_edges(request);
    let mut builder = GraphBuilder::new();
    for (id, size) in request.sizes.iter().enumerate() {
        let rank =
            if request.first == Some(id) { RankConstraint::First } else { RankConstraint::Free };
        // The crate lets an edge run close along a node.
        builder.add_node(Node { size: Size::new(size.x, size.y + 12.0), rank, ..Node::default() });
    }
    for (&(from, to, room), &is_reversed) in request.edges.iter().zip(&reversed) {
        let middle = builder.add_box(Size::new(room.x, room.y));
        let [left, right] =
            if is_reversed { [to, from] } else { [from, to] }.map(|node| NodeId(node as u32));
        let weight = if is_reversed { 1.0 } else { 3.0 };
        builder.add_edge(Edge { weight, ..Edge::new(left, middle) });
        builder.add_edge(Edge { weight, ..Edge::new(middle, right) });
    }
    let mut options = LayoutOptions::layered_default();
    options.cycles.strategy = CycleStrategy::FollowFlow;
    options.routing.port_sides = PortSides::FacingOnly;
    options.coords.branch_style = BranchStyle::Symmetric;
    options.effort = if request.edges.len() > 60 { Effort::Fast } else { Effort::Balanced };
    options.limits.max_dummies = Some(request.most_waypoints);
    let spacing = &mut options.spacing;
    (spacing.layer_gap, spacing.node_gap, spacing.dummy_gap, spacing.stub) =
        (request.layer_gap, 10.0, 12.0, 4.0);
    (spacing.port_gap, spacing.port_stroke_clear, spacing.isolated_gap) = (2.0, 1.0, 20.0);
    options.routing.lane_gap = 2.0;

    let layout = graphlay::layout(&builder.build(), &options).ok()?;
    Some(read(&layout, request.sizes.len(), &reversed))
}

fn read(layout: &Layout, count: usize, reversed: &[bool]) -> Layered {
    let mut layers = vec![(f64::MAX, f64::MIN); layout.layer_count as usize];
    let span = |node: &graphlay::Placement| {
        (node.center.x - node.size.width / 2.0, node.center.x + node.size.width / 2.0)
    };
    for node in &layout.nodes {
        if let Some(layer) = node.rank.and_then(|rank| layers.get_mut(rank as usize)) {
            *layer = (layer.0.min(span(node).0), layer.1.max(span(node).1));
        }
    }
    let sides_of = |node: &graphlay::Placement| {
        node.rank.and_then(|rank| layers.get(rank as usize).copied()).unwrap_or(span(node))
    };
    let crossing = |(left, right): (f64, f64), y| Crossing {
        at: Point::new((left + right) / 2.0, y),
        reach: (right - left) / 2.0,
    };
    let crossings_of = |route: &graphlay::EdgeRoute| {
        let (start, end) = (
            route.points.first().map_or(0.0, |point| point.x),
            route.points.last().map_or(0.0, |point| point.x),
        );
        let height_at = |x| {
            route
                .points
                .windows(2)
                .find(|pair| pair[0].x <= x && x < pair[1].x)
                .map(|pair| pair[0].y)
        };
        let between =
            layers.iter().filter(|(left, right)| start < *left && *right < end && left <= right);
        between
            .filter_map(|&sides| Some(crossing(sides, height_at((sides.0 + sides.1) / 2.0)?)))
            .collect::<Vec<_>>()
    };
    let lane = |(edge, &is_reversed): (usize, &bool)| {
        let (mut crossings, middle) =
            (crossings_of(&layout.edges[2 * edge]), &layout.nodes[count + edge]);
        let labelled = crossings.len();
        crossings.push(crossing(sides_of(middle), middle.center.y));
        crossings.extend(crossings_of(&layout.edges[2 * edge + 1]));
        Lane { is_reversed, crossings, labelled }
    };
    Layered {
        centres: layout.nodes[..count]
            .iter()
            .map(|node| Point::new(node.center.x, node.center.y))
            .collect(),
        sides: layout.nodes[..count].iter().map(sides_of).collect(),
        lanes: reversed.iter().enumerate().map(lane).collect(),
    }
}
