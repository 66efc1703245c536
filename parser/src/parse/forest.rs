//! All the parse trees of an input, with common parts shared. CYK and Earley's parser both build
//! one.

use super::check_steps;
use crate::{Grammar, ParseTree, Production};
use complab_source::{Limit, Lists};
use num_bigint::BigUint;
use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};
use std::fmt;

/// In place of a part that is a terminal, or nothing.
pub(super) const LEAF: u32 = u32::MAX;

/// One way to make a node: a production if the node is a nonterminal, and two parts.
#[derive(Clone, Copy, Debug)]
struct Way {
    node: u32,
    production: Option<Production>,
    parts: [u32; 2],
}

/// Collects the nodes of a [`Forest`], and the ways to make them.
#[derive(Default)]
pub(super) struct ForestBuilder {
    node_count: u32,
    ways: Vec<Way>,
}

impl ForestBuilder {
    pub fn new_node(&mut self) -> u32 {
        self.node_count += 1;
        self.node_count - 1
    }

    pub fn add_way(&mut self, node: u32, production: Option<Production>, parts: [u32; 2]) {
        self.ways.push(Way { node, production, parts });
    }

    pub fn way_count(&self) -> usize {
        self.ways.len()
    }

    pub fn finish(self, root: u32) -> Forest {
        let by_node = self.ways.iter().map(|&way| (way.node as usize, way));
        Forest { ways: Lists::grouped(self.node_count as usize, by_node), root }
    }
}

impl Way {
    fn inner(&self) -> impl DoubleEndedIterator<Item = u32> + Clone + use<> {
        self.parts.into_iter().filter(|&part| part != LEAF)
    }
}

/// How many trees an input has.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TreeCount(Option<BigUint>);

impl TreeCount {
    /// No tree.
    pub fn zero() -> TreeCount {
        TreeCount(Some(BigUint::ZERO))
    }

    /// Whether there is more than one.
    pub fn is_ambiguous(&self) -> bool {
        self.0.as_ref().is_none_or(|count| count.bits() > 1)
    }
}

/// The number in decimal, or `infinite`.
impl fmt::Display for TreeCount {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match &self.0 {
            Some(count) => count.fmt(out),
            None => out.write_str("infinite"),
        }
    }
}

/// A shared packed parse forest. Every node in it has at least one tree.
#[derive(Clone, Debug)]
pub struct Forest {
    ways: Lists<Way>,
    root: u32,
}

impl Forest {
    /// The nodes under the root, each after its parts, and whether one of them is a part of itself.
    fn bottom_up(&self) -> (Vec<u32>, bool) {
        let (mut is_open, mut is_seen) =
            (vec![false; self.ways.len()], vec![false; self.ways.len()]);
        let (mut order, mut has_cycle) = (Vec::new(), false);
        let mut pending = vec![(self.root, false)];
        while let Some((node, is_leaving)) = pending.pop() {
            if is_leaving {
                is_open[node as usize] = false;
                order.push(node);
            } else if !is_seen[node as usize] {
                is_seen[node as usize] = true;
                is_open[node as usize] = true;
                pending.push((node, true));
                for part in self.ways[node as usize].iter().flat_map(Way::inner) {
                    has_cycle |= is_open[part as usize];
                    if !is_seen[part as usize] {
                        pending.push((part, false));
                    }
                }
            }
        }
        (order, has_cycle)
    }

    /// Counts the trees without making them.
    pub fn count(&self, max_steps: usize) -> Result<TreeCount, Limit> {
        let (order, false) = self.bottom_up() else { return Ok(TreeCount(None)) };
        let mut counts = vec![BigUint::ZERO; self.ways.len()];
        let mut work = 0usize;
        for node in order {
            let mut total = BigUint::ZERO;
            for way in &self.ways[node as usize] {
                let words = way.inner().map(|part| counts[part as usize].bits() as usize / 64 + 1);
                work = work.saturating_add(
                    words.clone().product::<usize>() / 64 + words.sum::<usize>() / 8,
                );
                check_steps("counting the trees", work, max_steps)?;
                total += way.inner().map(|part| &counts[part as usize]).product::<BigUint>();
            }
            counts[node as usize] = total;
        }
        Ok(TreeCount(Some(counts.swap_remove(self.root as usize))))
    }

    /// For each node, the place among its ways of the one with the smallest tree, and the size of
    /// the root's.
    fn smallest(&self) -> (Vec<Option<usize>>, u64) {
        let (order, has_cycle) = self.bottom_up();
        let mut best: Vec<Option<usize>> = vec![None; self.ways.len()];
        let mut sizes = vec![0u64; self.ways.len()];
        // Among equal sizes the way whose last part is smallest wins, so that operators group to
        // the left.
        let key = |sizes: &[u64], way: &Way| {
            let size = way.inner().fold(u64::from(way.production.is_some()), |size, part| {
                size.saturating_add(sizes[part as usize])
            });
            (size, way.inner().next_back().map_or(0, |last| sizes[last as usize]))
        };
        if !has_cycle {
            for node in order.into_iter().map(|node| node as usize) {
                let keys = self.ways[node].iter().map(|way| key(&sizes, way)).zip(0..);
                (sizes[node], best[node]) =
                    keys.min().map_or((0, None), |((size, _), place)| (size, Some(place)));
            }
            return (best, sizes[self.root as usize]);
        }
        // With a cycle there is no bottom-up order, so a node is settled once its cheapest way has
        // all its parts.
        let ways = self.ways.items();
        let used = || order.iter().flat_map(|&node| self.ways.range(node as usize));
        let users = Lists::grouped(
            self.ways.len(),
            used().flat_map(|way| ways[way].inner().map(move |part| (part as usize, way as u32))),
        );
        let mut missing: Vec<u8> = ways.iter().map(|way| way.inner().count() as u8).collect();
        let mut heap: BinaryHeap<_> = used()
            .filter(|&way| missing[way] == 0)
            .map(|way| Reverse((key(&sizes, &ways[way]), way)))
            .collect();
        while let Some(Reverse(((size, _), way))) = heap.pop() {
            let node = ways[way].node as usize;
            if best[node].is_none() {
                (sizes[node], best[node]) = (size, Some(way - self.ways.range(node).start));
                for user in users[node].iter().map(|&user| user as usize) {
                    missing[user] -= 1;
                    if missing[user] == 0 {
                        heap.push(Reverse((key(&sizes, &ways[user]), user)));
                    }
                }
            }
        }
        (best, sizes[self.root as usize])
    }

    /// Up to `most` different trees, a smallest one first.
    pub fn trees(
        &self,
        grammar: &Grammar,
        most: usize,
        max_steps: usize,
    ) -> Result<Vec<ParseTree>, Limit> {
        let (best, size) = self.smallest();
        check_steps("the parse tree", size.try_into().unwrap_or(usize::MAX), max_steps)?;
        let mut trees = Vec::new();
        // A tree is the choices at its nodes in preorder, where 0 is the smallest way and is taken
        // once the list ends.
        let mut queue: VecDeque<Vec<(usize, usize)>> = VecDeque::from([Vec::new()]);
        while let Some(choices) = queue.pop_front() {
            let (mut pending, mut leftmost) = (vec![self.root], Vec::new());
            for visit in 0.. {
                let Some(node) = pending.pop() else { break };
                let ways = &self.ways[node as usize];
                let choice =
                    choices.iter().find(|&&(at, _)| at == visit).map_or(0, |&(_, choice)| choice);
                let is_free = choices.last().is_none_or(|&(last, _)| visit > last);
                let room =
                    if is_free { most.saturating_sub(trees.len() + 1 + queue.len()) } else { 0 };
                queue.extend(
                    (1..ways.len())
                        .take(room)
                        .map(|other| [&choices[..], &[(visit, other)]].concat()),
                );
                let way = ways[(best[node as usize].unwrap_or(0) + choice) % ways.len()];
                leftmost.extend(way.production);
                pending.extend(way.inner().rev());
                check_steps("the parse tree", leftmost.len(), max_steps)?;
            }
            trees.push(ParseTree::from_leftmost(grammar, leftmost));
        }
        Ok(trees)
    }
}
