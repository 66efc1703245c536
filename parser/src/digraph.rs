//! Sets that include one another: FIRST, FOLLOW, LEADING, TRAILING and the LALR lookaheads are all
//! solved here.

use crate::bits::BitRows;
use complab_source::Lists;

/// A directed graph: the successors of each node.
pub(crate) type Edges = Lists<u32>;

pub(crate) fn edges(count: usize, pairs: &[(u32, u32)]) -> Edges {
    Lists::grouped(count, pairs.iter().map(|&(from, to)| (from as usize, to)))
}

/// The strongly connected components, each after all that it reaches (Tarjan, 1972, with an
/// explicit stack).
pub(crate) fn components(edges: &Edges) -> Lists<u32> {
    const DONE: u32 = u32::MAX;
    let mut low = vec![0u32; edges.len()];
    let mut components = Lists::default();
    let mut open: Vec<u32> = Vec::new();
    // A node, how many of its edges are followed, and its height in `open`.
    let mut calls: Vec<(u32, usize, u32)> = Vec::new();
    for root in 0..edges.len() as u32 {
        let mut entering = (low[root as usize] == 0).then_some(root);
        loop {
            if let Some(node) = entering.take() {
                open.push(node);
                low[node as usize] = open.len() as u32;
                calls.push((node, 0, open.len() as u32));
            }
            let Some(&mut (node, ref mut followed, height)) = calls.last_mut() else { break };
            match edges[node as usize].get(*followed) {
                Some(&next) if low[next as usize] == 0 => entering = Some(next),
                Some(&next) => {
                    low[node as usize] = low[node as usize].min(low[next as usize]);
                    *followed += 1;
                }
                None => {
                    calls.pop();
                    if low[node as usize] == height {
                        components.push(
                            open.drain(height as usize - 1..)
                                .inspect(|&node| low[node as usize] = DONE),
                        );
                    }
                }
            }
        }
    }
    components
}

/// The components that hold a cycle.
pub(crate) fn cyclic_components(edges: &Edges) -> Vec<Vec<u32>> {
    let is_cyclic =
        |nodes: &&[u32]| nodes.len() > 1 || edges[nodes[0] as usize].contains(&nodes[0]);
    let mut cyclic: Vec<Vec<u32>> =
        components(edges).iter().filter(is_cyclic).map(<[u32]>::to_vec).collect();
    cyclic.iter_mut().for_each(|nodes| nodes.sort_unstable());
    cyclic.sort_unstable();
    cyclic
}

/// Adds to each node's set the sets of all that it reaches, with one union an edge (DeRemer and
/// Pennello's `Digraph`).
pub(crate) fn close(sets: &mut BitRows, includes: &Edges) {
    for component in components(includes).iter() {
        let first = component[0] as usize;
        for &node in component {
            sets.merge(first, node as usize);
            includes[node as usize].iter().for_each(|&other| sets.merge(first, other as usize));
        }
        component[1..].iter().for_each(|&node| sets.merge(node as usize, first));
    }
}

/// The nodes of a shortest path, with both its ends. `to` must be reachable.
pub(crate) fn path(edges: &Edges, from: u32, to: u32) -> Vec<u32> {
    let mut came_from = vec![None; edges.len()];
    let mut queue = std::collections::VecDeque::from([from]);
    while let Some(node) = queue.pop_front() {
        for &next in edges[node as usize].iter().filter(|&&next| next != from) {
            came_from[next as usize].get_or_insert_with(|| {
                queue.push_back(next);
                node
            });
        }
    }
    let mut path: Vec<u32> =
        std::iter::successors(Some(to), |&node| came_from[node as usize]).collect();
    path.reverse();
    path
}
