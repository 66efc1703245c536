//! Earley's parser (Earley, "An efficient context-free parsing algorithm", 1970). It takes any
//! grammar.
//!
//! There is a set of items S(k) for each position k in the input. An item (A → α · β, j) in S(k)
//! says: a production for A was started at position j, and α derives the input from j to k. Three
//! operations fill the sets:
//!
//! | The item in S(k) | Operation | What it adds |
//! |---|---|---|
//! | (A → α · B β, j) | predict | (B → · γ, k) to S(k), for each B → γ |
//! | (A → α · a β, j) | scan | (A → α a · β, j) to S(k + 1), if the next terminal is a |
//! | (B → γ ·, j) | complete | (A → α B · β, i) to S(k), for each (A → α · B β, i) in S(j) |
//!
//! The input is a sentence if the last set has (S → γ ·, 0). The parser also notes how each item
//! arose, which gives the forest of all parse trees.

use super::check_steps;
use super::forest::{Forest, ForestBuilder, LEAF};
use crate::{First, Follow, Grammar, Item, Production, Symbol};
use complab_source::{Limit, Lists};
use rustc_hash::FxHashMap;

/// Fills the sets, until the input ends or no item can scan it. With `follow`, the chart is pruned.
fn parse(
    grammar: &Grammar,
    input: &[Symbol],
    follow: Option<&Follow>,
    max_steps: usize,
) -> Result<Earley, Limit> {
    let mut parser = Parser::new(grammar);
    parser.add_productions_of(grammar.start());
    loop {
        let next_terminal = input.get(parser.position()).copied();

        // Predict and complete, also for the items that this adds.
        let mut place = 0;
        while let Some(&entry) = parser.current.get(place) {
            place += 1;
            check_steps("Earley's parser", parser.steps() + place, max_steps)?;
            match entry.item().next(grammar) {
                // A terminal is scanned below, once the set is whole.
                Some(symbol) if grammar.is_terminal(symbol) => {}
                Some(nonterminal) => parser.predict(entry, nonterminal),
                None => {
                    if may_end_here(follow, grammar.head(entry.production), next_terminal) {
                        parser.complete(entry);
                    }
                }
            }
        }
        let sentence = parser.completed.get(&(grammar.start(), 0)).copied();
        parser.start_next_set();

        match next_terminal {
            Some(terminal) => {
                parser.scan(terminal);
                if parser.current.is_empty() {
                    return Ok(parser.finish(None));
                }
            }
            None => return Ok(parser.finish(sentence)),
        }
    }
}

/// A pruned chart completes a nonterminal only if the next terminal can follow it.
fn may_end_here(
    follow: Option<&Follow>,
    nonterminal: Symbol,
    next_terminal: Option<Symbol>,
) -> bool {
    match (follow, next_terminal) {
        (Some(follow), Some(terminal)) => follow.contains(nonterminal, terminal),
        _ => true,
    }
}

/// An item with its origin.
#[derive(Clone, Copy, Debug)]
struct Entry {
    production: Production,
    dot: u32,
    origin: u32,
    /// The node of the forest for what stands before the dot.
    node: u32,
}

impl Entry {
    fn item(self) -> Item {
        Item { production: self.production, dot: self.dot as usize }
    }
}

struct Parser<'a> {
    grammar: &'a Grammar,
    forest: ForestBuilder,
    /// The finished sets.
    sets: Lists<Entry>,
    /// For each finished set, its entries with a nonterminal after the dot, sorted by that.
    waiting: Lists<(Symbol, Entry)>,

    /// The set S(k) that is being built.
    current: Vec<Entry>,
    /// The nodes of its entries, by production, dot and origin.
    nodes: FxHashMap<(Production, u32, u32), u32>,
    /// For each nonterminal that is predicted in it, the entries that wait for that nonterminal.
    waiting_here: FxHashMap<Symbol, Vec<Entry>>,
    /// The nodes of the nonterminals that are completed in it, by their origins.
    completed: FxHashMap<(Symbol, u32), u32>,
}

impl<'a> Parser<'a> {
    fn new(grammar: &'a Grammar) -> Self {
        Parser {
            grammar,
            forest: ForestBuilder::default(),
            sets: Lists::default(),
            waiting: Lists::default(),
            current: Vec::new(),
            nodes: FxHashMap::default(),
            waiting_here: FxHashMap::default(),
            completed: FxHashMap::default(),
        }
    }

    /// The predictor, for an entry (A → α · B β, j).
    fn predict(&mut self, entry: Entry, b: Symbol) {
        if !self.waiting_here.contains_key(&b) {
            self.add_productions_of(b);
        }
        self.waiting_here.entry(b).or_default().push(entry);

        // B may derive ε, and have been completed in this set already. The paper misses that case.
        if let Some(&empty_b) = self.completed.get(&(b, self.position() as u32)) {
            self.advance(entry, empty_b);
        }
    }

    /// The scanner. It reads the last finished set, and fills the new one.
    fn scan(&mut self, a: Symbol) {
        for place in self.sets.range(self.sets.len() - 1) {
            let entry = self.sets.items()[place];
            if entry.item().next(self.grammar) == Some(a) {
                self.advance(entry, LEAF);
            }
        }
    }

    /// The completer, for an entry (B → γ ·, j).
    fn complete(&mut self, entry: Entry) {
        let b = self.grammar.head(entry.production);
        let node = match self.completed.get(&(b, entry.origin)) {
            // Another production has completed B from j. This is one more way to derive the same
            // stretch.
            Some(&node) => node,
            None => {
                let node = self.forest.new_node();
                self.completed.insert((b, entry.origin), node);
                for waiting in self.waiting_for(b, entry.origin as usize) {
                    self.advance(waiting, node);
                }
                node
            }
        };
        self.forest.add_way(node, Some(entry.production), [entry.node, LEAF]);
    }

    /// Adds (B → · γ, k) for each production of B.
    fn add_productions_of(&mut self, b: Symbol) {
        let origin = self.position() as u32;
        for &production in self.grammar.alternatives(b) {
            self.current.push(Entry { production, dot: 0, origin, node: LEAF });
        }
        self.waiting_here.insert(b, Vec::new());
    }

    /// Adds `entry` with its dot moved over one symbol, whose node is `over`.
    fn advance(&mut self, entry: Entry, over: u32) {
        let key = (entry.production, entry.dot + 1, entry.origin);
        let node = match self.nodes.get(&key) {
            Some(&node) => node,
            None => {
                let node = self.forest.new_node();
                self.nodes.insert(key, node);
                self.current.push(Entry { dot: entry.dot + 1, node, ..entry });
                node
            }
        };
        self.forest.add_way(node, None, [entry.node, over]);
    }

    /// The entries of S(`j`) that have `b` after the dot.
    fn waiting_for(&self, b: Symbol, j: usize) -> Vec<Entry> {
        if j == self.position() {
            return self.waiting_here[&b].clone();
        }
        let all = &self.waiting[j];
        let first = all.partition_point(|&(symbol, _)| symbol < b);
        all[first..]
            .iter()
            .take_while(|&&(symbol, _)| symbol == b)
            .map(|&(_, entry)| entry)
            .collect()
    }

    fn start_next_set(&mut self) {
        let mut waiting = Vec::new();
        for (nonterminal, entries) in std::mem::take(&mut self.waiting_here) {
            waiting.extend(entries.into_iter().map(|entry| (nonterminal, entry)));
        }
        waiting.sort_by_key(|&(nonterminal, _)| nonterminal);
        self.waiting.push(waiting);
        self.sets.push(self.current.drain(..));
        self.nodes.clear();
        self.completed = FxHashMap::default();
    }

    /// The k of the set that is being built.
    fn position(&self) -> usize {
        self.sets.len()
    }

    fn steps(&self) -> usize {
        self.forest.way_count() + self.sets.items().len()
    }

    /// `sentence` is the node of the start symbol over the whole input, if there is one.
    fn finish(self, sentence: Option<u32>) -> Earley {
        let result = match sentence {
            Some(root) => Ok(self.forest.finish(root)),
            None => Err(Rejection {
                position: self.sets.len() - 1,
                expected: expected_after(self.grammar, &self.sets),
            }),
        };
        Earley { sets: self.sets, result }
    }
}

/// The terminals that the last of `sets` can scan, and `$` if the input could end there.
fn expected_after(grammar: &Grammar, sets: &Lists<Entry>) -> Vec<Symbol> {
    let mut expected = Vec::new();
    for entry in &sets[sets.len() - 1] {
        match entry.item().next(grammar) {
            Some(symbol) if grammar.is_terminal(symbol) => expected.push(symbol),
            None if entry.origin == 0 && grammar.head(entry.production) == grammar.start() => {
                expected.push(grammar.end());
            }
            _ => {}
        }
    }
    expected.sort_unstable();
    expected.dedup();
    expected
}

/// Whether a chart has to be the textbook's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Chart {
    /// Every item.
    Whole,
    /// A nonterminal is completed only if the next terminal can follow it, which keeps right
    /// recursion linear.
    Pruned,
}

/// Where an input stops being the start of any sentence.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rejection {
    /// How many terminals are fine.
    pub position: usize,
    /// The terminals that could come next, with `$` if the input could end.
    pub expected: Vec<Symbol>,
}

/// The item sets of an input, and its trees or its error.
#[derive(Clone, Debug)]
pub struct Earley {
    sets: Lists<Entry>,
    result: Result<Forest, Rejection>,
}

impl Earley {
    /// Parses `input` under any grammar.
    pub fn new(
        grammar: &Grammar,
        input: &[Symbol],
        chart: Chart,
        max_steps: usize,
    ) -> Result<Earley, Limit> {
        if chart == Chart::Whole {
            return parse(grammar, input, None, max_steps);
        }
        let follow = Follow::new(grammar, &First::new(grammar));
        let mut earley = parse(grammar, input, Some(&follow), max_steps)?;
        if let Err(rejection) = &mut earley.result {
            // The wrong terminal has pruned the last set. Without it, that set shows all that could
            // come.
            let prefix = parse(grammar, &input[..rejection.position], Some(&follow), max_steps)?;
            rejection.expected = expected_after(grammar, &prefix.sets);
        }
        Ok(earley)
    }

    /// The forest, or where the input goes wrong.
    pub fn result(&self) -> Result<&Forest, &Rejection> {
        self.result.as_ref()
    }

    /// Each item in the order in which it was added: its set, the item, and the set that it started
    /// in.
    pub fn items(&self) -> impl Iterator<Item = (usize, Item, usize)> {
        self.sets.iter().enumerate().flat_map(|(set, entries)| {
            entries.iter().map(move |entry| (set, entry.item(), entry.origin as usize))
        })
    }
}
