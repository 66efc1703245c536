//! Earley's parser (1970), which builds the forest as it goes.
//!
//! The paper misses an item that arrives in a set after the nullable symbol it waits for was
//! completed there. Here such an item is moved on when it arrives.

use super::forest::{Forest, LEAF, Way};
use super::within;
use crate::{First, Follow, Grammar, Item, Production, Symbol};
use complab_source::{Limit, Lists};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug)]
struct Entry {
    production: Production,
    dot: u32,
    origin: u32,
    node: u32,
}

impl Entry {
    fn item(self) -> Item {
        Item { production: self.production, dot: self.dot as usize }
    }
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

struct Parser<'a> {
    grammar: &'a Grammar,
    ways: Vec<Way>,
    nodes: u32,
    entries: usize,
    /// The set being built, and its entries by item and origin.
    set: Vec<Entry>,
    known: FxHashMap<(Production, u32, u32), u32>,
    /// For each finished set, its entries that wait for a nonterminal, sorted by it.
    waiting: Lists<(Symbol, Entry)>,
}

impl Earley {
    /// Parses `input` under any grammar.
    pub fn new(
        grammar: &Grammar,
        input: &[Symbol],
        chart: Chart,
        max_steps: usize,
    ) -> Result<Earley, Limit> {
        let follow = (chart == Chart::Pruned).then(|| Follow::new(grammar, &First::new(grammar)));
        let earley = Earley::run(grammar, input, follow.as_ref(), max_steps)?;
        let (Err(Rejection { position, .. }), Some(follow)) = (&earley.result, &follow) else {
            return Ok(earley);
        };
        // What could have come next shows only if the last set is whole.
        let prefix = Earley::run(grammar, &input[..*position], Some(follow), max_steps)?;
        Ok(Earley {
            result: Err(Rejection { position: *position, expected: prefix.expected(grammar) }),
            ..earley
        })
    }

    fn run(
        grammar: &Grammar,
        input: &[Symbol],
        follow: Option<&Follow>,
        max_steps: usize,
    ) -> Result<Earley, Limit> {
        let mut parser = Parser {
            grammar,
            ways: Vec::new(),
            nodes: 0,
            entries: 0,
            set: Vec::new(),
            known: FxHashMap::default(),
            waiting: Lists::default(),
        };
        let mut sets = Lists::default();
        parser.predict(grammar.start(), 0);
        loop {
            let position = sets.len();
            let next = input.get(position).copied();
            let may_end =
                |head| follow.zip(next).is_none_or(|(follow, next)| follow.contains(head, next));
            let root = parser.close(position as u32, may_end, max_steps)?;
            sets.push(parser.set.drain(..));
            parser.known.clear();
            sets[position]
                .iter()
                .filter(|entry| next.is_some() && entry.item().next(grammar) == next)
                .for_each(|&entry| parser.advance(entry, LEAF));
            if parser.set.is_empty() {
                let mut earley =
                    Earley { sets, result: Err(Rejection { position, expected: Vec::new() }) };
                earley.result = match root.filter(|_| next.is_none()) {
                    Some(root) => Ok(Forest::new(parser.nodes as usize, &parser.ways, root)),
                    None => Err(Rejection { position, expected: earley.expected(grammar) }),
                };
                return Ok(earley);
            }
        }
    }

    fn expected(&self, grammar: &Grammar) -> Vec<Symbol> {
        let is_whole =
            |entry: &Entry| entry.origin == 0 && grammar.head(entry.production) == grammar.start();
        let next =
            |entry: &Entry| entry.item().next(grammar).or(is_whole(entry).then_some(grammar.end()));
        let mut expected: Vec<Symbol> = self.sets[self.sets.len() - 1]
            .iter()
            .filter_map(next)
            .filter(|&symbol| grammar.is_terminal(symbol))
            .collect();
        expected.sort_unstable();
        expected.dedup();
        expected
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

impl Parser<'_> {
    fn node(&mut self) -> u32 {
        self.nodes += 1;
        self.nodes - 1
    }

    fn predict(&mut self, nonterminal: Symbol, origin: u32) {
        self.set.extend(self.grammar.alternatives(nonterminal).iter().map(|&production| Entry {
            production,
            dot: 0,
            origin,
            node: LEAF,
        }));
    }

    /// Moves the dot of `entry` over the symbol whose node is `over`.
    fn advance(&mut self, entry: Entry, over: u32) {
        let key = (entry.production, entry.dot + 1, entry.origin);
        let node = self.known.get(&key).copied().unwrap_or_else(|| {
            let node = self.node();
            self.set.push(Entry { dot: entry.dot + 1, node, ..entry });
            *self.known.entry(key).or_insert(node)
        });
        self.ways.push(Way { node, production: None, parts: [entry.node, over] });
    }

    /// Predicts and completes until the set is closed. Returns the node of the start symbol over
    /// all the input so far.
    fn close(
        &mut self,
        position: u32,
        may_end: impl Fn(Symbol) -> bool,
        max_steps: usize,
    ) -> Result<Option<u32>, Limit> {
        let grammar = self.grammar;
        let mut completed: FxHashMap<(Symbol, u32), u32> = FxHashMap::default();
        let mut waiting_here: FxHashMap<Symbol, Vec<Entry>> = FxHashMap::default();
        waiting_here.extend((position == 0).then(|| (grammar.start(), Vec::new())));
        let mut next = 0;
        while let Some(&entry) = self.set.get(next) {
            next += 1;
            self.entries += 1;
            within("Earley's parser", self.ways.len() + self.entries, max_steps)?;
            match entry.item().next(grammar) {
                Some(terminal) if grammar.is_terminal(terminal) => {}
                Some(nonterminal) => {
                    if !waiting_here.contains_key(&nonterminal) {
                        self.predict(nonterminal, position);
                    }
                    waiting_here.entry(nonterminal).or_default().push(entry);
                    completed
                        .get(&(nonterminal, position))
                        .into_iter()
                        .for_each(|&empty| self.advance(entry, empty));
                }
                None if may_end(grammar.head(entry.production)) => {
                    let head = grammar.head(entry.production);
                    let node = *completed.entry((head, entry.origin)).or_insert_with(|| {
                        let node = self.node();
                        let users = match entry.origin == position {
                            true => waiting_here[&head].clone(),
                            false => self.waiting_for(head, entry.origin),
                        };
                        users.into_iter().for_each(|user| self.advance(user, node));
                        node
                    });
                    self.ways.push(Way {
                        node,
                        production: Some(entry.production),
                        parts: [entry.node, LEAF],
                    });
                }
                None => {}
            }
        }
        let waits = |&entry: &Entry| {
            entry
                .item()
                .next(grammar)
                .filter(|&symbol| !grammar.is_terminal(symbol))
                .map(|symbol| (symbol, entry))
        };
        let mut waiting: Vec<(Symbol, Entry)> = self.set.iter().filter_map(waits).collect();
        waiting.sort_by_key(|&(symbol, _)| symbol);
        self.waiting.push(waiting);
        Ok(completed.get(&(grammar.start(), 0)).copied())
    }

    fn waiting_for(&self, nonterminal: Symbol, set: u32) -> Vec<Entry> {
        let all = &self.waiting[set as usize];
        let from = all.partition_point(|&(symbol, _)| symbol < nonterminal);
        all[from..]
            .iter()
            .take_while(|&&(symbol, _)| symbol == nonterminal)
            .map(|&(_, entry)| entry)
            .collect()
    }
}
