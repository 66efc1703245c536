//! Precedence functions, from the graph of the relations (Dragon book, first edition, algorithm 4.6).
//!
//! An edge goes from the node that must have the larger value to the other:
//!
//! ```text
//!   a ⋗ b      f(a) ──▶ g(b)
//!   a ⋖ b      f(a) ◀── g(b)
//!   a ≐ b      f(a) and g(b) are one node
//! ```

use crate::{PrecedenceTable, Symbol, digraph};
use complab_source::Lists;
use std::cmp::Ordering;

/// The functions f and g, or why there are none.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum PrecedenceFunctions {
    /// The values of f and of g for each terminal, with `$` last.
    Exist(Vec<usize>, Vec<usize>),
    /// A cycle of the graph: each node's terminal, and whether it is a node of f.
    Cycle(Vec<(Symbol, bool)>),
}

/// The graph whose longest paths are the functions.
pub struct FunctionGraph {
    /// The members of each node: a terminal, and whether it is f of it.
    pub groups: Vec<Vec<(Symbol, bool)>>,
    /// The successors of each node.
    pub edges: Lists<u32>,
    /// For each node, the next on a longest path from it. It is empty if the graph has a cycle.
    pub next: Vec<Option<usize>>,
    /// The result.
    pub functions: PrecedenceFunctions,
}

impl PrecedenceTable {
    /// The precedence functions f and g.
    pub fn functions(&self) -> PrecedenceFunctions {
        FunctionGraph::new(self).functions
    }
}

impl FunctionGraph {
    /// Algorithm 4.6.
    pub fn new(table: &PrecedenceTable) -> FunctionGraph {
        // Step 1: each terminal a has the symbols f(a) and g(a).
        let count = table.terminals as u32;
        let f = |a: Symbol| a.0;
        let g = |a: Symbol| count + a.0;
        let member = |symbol: u32| (Symbol(symbol % count), symbol < count);

        // Step 2: a ≐ b puts f(a) and g(b) in one group.
        let mut same = Vec::new();
        for (a, b) in table.pairs(Ordering::Equal) {
            same.extend([(f(a), g(b)), (g(b), f(a))]);
        }
        let mut groups = Vec::new();
        let mut group_of = vec![0; 2 * table.terminals];
        for component in digraph::components(&digraph::edges(group_of.len(), &same)).iter() {
            let mut symbols = component.to_vec();
            symbols.sort_unstable();
            for &symbol in &symbols {
                group_of[symbol as usize] = groups.len() as u32;
            }
            groups.push(symbols.into_iter().map(member).collect());
        }

        // Step 3: the edges.
        let mut arrows = Vec::new();
        for (a, b) in table.pairs(Ordering::Greater) {
            arrows.push((f(a), g(b)));
        }
        for (a, b) in table.pairs(Ordering::Less) {
            arrows.push((g(b), f(a)));
        }
        let node = |symbol: u32| group_of[symbol as usize];
        let mut edges: Vec<_> = arrows.iter().map(|&(from, to)| (node(from), node(to))).collect();
        edges.sort_unstable();
        edges.dedup();
        let edges = digraph::edges(groups.len(), &edges);

        // Step 4: with a cycle there are no functions. Else each value is the length of the longest
        // path from its group.
        let (functions, next) = match longest_paths(&edges) {
            Some((length, next)) => {
                let mut f_values: Vec<usize> =
                    group_of.iter().map(|&own| length[own as usize]).collect();
                let g_values = f_values.split_off(table.terminals);
                (PrecedenceFunctions::Exist(f_values, g_values), next)
            }
            None => {
                let symbols = cycle(group_of.len(), &arrows, &same);
                (PrecedenceFunctions::Cycle(symbols.into_iter().map(member).collect()), Vec::new())
            }
        };
        FunctionGraph { groups, edges, next, functions }
    }
}

/// For each node, the length of a longest path from it, and the next node on that path. `None` if
/// there is a cycle.
fn longest_paths(edges: &Lists<u32>) -> Option<(Vec<usize>, Vec<Option<usize>>)> {
    if !digraph::cyclic_components(edges).is_empty() {
        return None;
    }
    let (mut length, mut next) = (vec![0; edges.len()], vec![None; edges.len()]);
    // In this order, a node comes after all that it reaches.
    for &from in digraph::components(edges).items() {
        let from = from as usize;
        for &to in &edges[from] {
            let to = to as usize;
            if length[to] + 1 > length[from] {
                length[from] = length[to] + 1;
                next[from] = Some(to);
            }
        }
    }
    Some((length, next))
}

/// A cycle through the symbols themselves, with one of the `arrows` in it at least.
fn cycle(count: usize, arrows: &[(u32, u32)], same: &[(u32, u32)]) -> Vec<u32> {
    let all = digraph::edges(count, &[same, arrows].concat());
    let arrows = digraph::edges(count, arrows);
    for component in digraph::components(&all).iter() {
        for &from in component {
            if let Some(&to) = arrows[from as usize].iter().find(|to| component.contains(to)) {
                return [vec![from], digraph::path(&all, to, from)].concat();
            }
        }
    }
    Vec::new()
}
