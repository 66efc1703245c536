//! Directed graphs: their cycles, their paths, and sets that flow along their edges.

use crate::bits::BitRows;
use complab_source::Lists;
use complab_source::internal::with_growing_stack;
use std::collections::VecDeque;

/// A directed graph: the successors of each node.
pub(crate) type Edges = Lists<u32>;

pub(crate) fn edges(count: usize, pairs: &[(u32, u32)]) -> Edges {
    Lists::grouped(count, pairs.iter().map(|&(from, to)| (from as usize, to)))
}

/// The strongly connected components, each after all that it reaches (Tarjan, 1972).
pub(crate) fn components(edges: &Edges) -> Lists<u32> {
    let mut search = Search {
        edges,
        low: vec![UNSEEN; edges.len()],
        open: Vec::new(),
        components: Lists::default(),
    };
    for node in 0..edges.len() {
        if search.low[node] == UNSEEN {
            search.visit(node);
        }
    }
    search.components
}

const UNSEEN: u32 = 0;
const DONE: u32 = u32::MAX;

/// Tarjan's depth-first search.
struct Search<'a> {
    edges: &'a Edges,
    /// For each node, the lowest height in `open` that it is known to reach.
    low: Vec<u32>,
    /// The nodes that were seen and have no component yet.
    open: Vec<u32>,
    components: Lists<u32>,
}

impl Search<'_> {
    fn visit(&mut self, node: usize) {
        self.open.push(node as u32);
        let height = self.open.len();
        self.low[node] = height as u32;

        for &next in &self.edges[node] {
            if self.low[next as usize] == UNSEEN {
                with_growing_stack(|| self.visit(next as usize));
            }
            self.low[node] = self.low[node].min(self.low[next as usize]);
        }
        // A node that reaches nothing below itself forms a component with all that is above it.
        if self.low[node] == height as u32 {
            for &member in &self.open[height - 1..] {
                self.low[member as usize] = DONE;
            }
            self.components.push(self.open.drain(height - 1..));
        }
    }
}

/// The components that hold a cycle.
pub(crate) fn cyclic_components(edges: &Edges) -> Vec<Vec<u32>> {
    let mut cyclic = Vec::new();
    for component in components(edges).iter() {
        let first = component[0];
        if component.len() > 1 || edges[first as usize].contains(&first) {
            let mut nodes = component.to_vec();
            nodes.sort_unstable();
            cyclic.push(nodes);
        }
    }
    cyclic.sort_unstable();
    cyclic
}

/// Adds to each node's set the sets of all that it reaches, with one union an edge (DeRemer and
/// Pennello's `Digraph`).
pub(crate) fn close(sets: &mut BitRows, includes: &Edges) {
    for component in components(includes).iter() {
        // The nodes of a component reach one another, so they get the same set.
        let first = component[0] as usize;
        for &node in component {
            sets.merge(first, node as usize);
            for &other in &includes[node as usize] {
                sets.merge(first, other as usize);
            }
        }
        for &node in &component[1..] {
            sets.merge(node as usize, first);
        }
    }
}

/// The nodes of a shortest path, with both its ends. `to` must be reachable.
pub(crate) fn path(edges: &Edges, from: u32, to: u32) -> Vec<u32> {
    let mut came_from = vec![None; edges.len()];
    let mut queue = VecDeque::from([from]);
    while let Some(node) = queue.pop_front() {
        for &next in &edges[node as usize] {
            if next != from && came_from[next as usize].is_none() {
                came_from[next as usize] = Some(node);
                queue.push_back(next);
            }
        }
    }
    let mut path: Vec<u32> =
        std::iter::successors(Some(to), |&node| came_from[node as usize]).collect();
    path.reverse();
    path
}
