//! What can be wrong with a grammar's shape: useless symbols, cycles, left recursion and common
//! prefixes.

use crate::nullable::derives_only;
use crate::{Grammar, Nullable, Production, Symbol, digraph};
use complab_source::{Code, Diagnostic, Diagnostics, Lists, excerpt};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;

/// The nonterminals that take part in no sentence.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Useless {
    /// Those that derive no string of terminals.
    pub unproductive: Vec<Symbol>,
    /// Those that the start symbol never leads to.
    pub unreachable: Vec<Symbol>,
}

impl Useless {
    /// Finds the useless nonterminals of the grammar as it is written.
    pub fn new(grammar: &Grammar) -> Useless {
        let (productive, reachable) = (productive(grammar), reachable(grammar, |_| true));
        let lacking = |flags: &[bool]| {
            grammar.nonterminals().filter(|symbol| !flags[symbol.index()]).collect()
        };
        Useless { unproductive: lacking(&productive), unreachable: lacking(&reachable) }
    }

    /// Warns of each, at its first production.
    pub fn warn(&self, grammar: &Grammar, diagnostics: &mut Diagnostics) {
        let start = excerpt(grammar.name(grammar.start()));
        let mut warn = |symbol: Symbol, predicate: &str, help: &str| {
            let span = grammar
                .alternatives(symbol)
                .first()
                .and_then(|&production| grammar.span(production));
            let message = format!("`{}` {predicate}", excerpt(grammar.name(symbol)));
            diagnostics.push(Diagnostic::new(Code::UselessSymbol, span, message).help(help));
        };
        for &symbol in &self.unproductive {
            let empty = if symbol == grammar.start() { ", so the language is empty" } else { "" };
            warn(
                symbol,
                &format!("derives no string of terminals{empty}"),
                "it needs an alternative that ends the recursion",
            );
        }
        if let Some(root) = self.likely_start(grammar) {
            let name = excerpt(grammar.name(root));
            let predicate =
                format!("is never reached from `{start}`, so it may be the start symbol");
            let help = format!("put its rule first, or give `--start {name}`");
            warn(root, &predicate, &help);
            return;
        }
        // One slip can cut off many rules. Then only the first of each group gets a warning.
        let is_many = self.unreachable.len() > 3;
        for symbol in if is_many { self.roots(grammar) } else { self.unreachable.clone() } {
            let help = "`--start` names another start symbol; \
                 `complab transform --reduce` removes useless symbols";
            warn(symbol, &format!("is never reached from `{start}`"), help);
        }
    }

    /// An unreachable nonterminal that leads to all the others, as when the rules are sorted by
    /// name.
    fn likely_start(&self, grammar: &Grammar) -> Option<Symbol> {
        // If there is one, no root can come after it.
        let candidate = self.roots(grammar).pop()?;
        let mut reached = vec![false; grammar.symbol_count()];
        mark_reachable(grammar, candidate, |_| true, &mut reached);
        grammar.nonterminals().all(|symbol| reached[symbol.index()]).then_some(candidate)
    }

    /// The unreachable nonterminals that no earlier one leads to.
    fn roots(&self, grammar: &Grammar) -> Vec<Symbol> {
        let mut reached = vec![false; grammar.symbol_count()];
        let mut roots = Vec::new();
        for &symbol in &self.unreachable {
            if !reached[symbol.index()] {
                mark_reachable(grammar, symbol, |_| true, &mut reached);
                roots.push(symbol);
            }
        }
        roots
    }
}

/// Whether each symbol derives a string of terminals.
pub(crate) fn productive(grammar: &Grammar) -> Vec<bool> {
    let witnesses = derives_only(grammar, |symbol| grammar.is_terminal(symbol));
    witnesses
        .iter()
        .zip(0..)
        .map(|(witness, symbol)| witness.is_some() || grammar.is_terminal(Symbol(symbol)))
        .collect()
}

/// Whether the start symbol leads to each symbol, by the productions that are `usable`.
pub(crate) fn reachable(grammar: &Grammar, usable: impl Fn(Production) -> bool) -> Vec<bool> {
    let mut reached = vec![false; grammar.symbol_count()];
    mark_reachable(grammar, grammar.start(), usable, &mut reached);
    reached
}

fn mark_reachable(
    grammar: &Grammar,
    from: Symbol,
    usable: impl Fn(Production) -> bool,
    reached: &mut [bool],
) {
    let mut pending = vec![from];
    while let Some(symbol) = pending.pop() {
        if reached[symbol.index()] {
            continue;
        }
        reached[symbol.index()] = true;
        for &production in grammar.alternatives(symbol) {
            if usable(production) {
                pending.extend(grammar.body(production));
            }
        }
    }
}

/// Whether each production takes part in some sentence.
pub(crate) fn useful_productions(grammar: &Grammar) -> Vec<bool> {
    let productive = productive(grammar);
    let derives =
        |production| grammar.body(production).iter().all(|symbol| productive[symbol.index()]);
    let reachable = reachable(grammar, derives);
    grammar
        .augmented_productions()
        .map(|p| derives(p) && reachable[grammar.head(p).index()])
        .collect()
}

/// Nonterminals that lead back to themselves.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Recursion {
    /// The nonterminals that lead to one another.
    pub symbols: Vec<Symbol>,
    /// A shortest way from the first of them back to itself: each production, and the place in its
    /// body that goes on.
    pub chain: Vec<(Production, usize)>,
}

impl Recursion {
    /// "immediate", "indirect" or "hidden behind ε".
    pub fn kind(&self) -> &'static str {
        match self.chain[..] {
            _ if self.chain.iter().any(|&(_, place)| place > 0) => "hidden behind ε",
            [_] => "immediate",
            _ => "indirect",
        }
    }

    /// The productions of the chain, with commas between.
    pub fn show(&self, grammar: &Grammar) -> String {
        self.chain
            .iter()
            .map(|&(production, _)| grammar.show(production))
            .collect::<Vec<_>>()
            .join(", ")
    }
}

/// Each group of nonterminals with A ⇒⁺ A α.
pub fn left_recursion(grammar: &Grammar) -> Vec<Recursion> {
    let nullable = Nullable::new(grammar);
    recursions(grammar, |body| 0..nullable.leading(body).len())
}

/// Each group of nonterminals with A ⇒⁺ A.
pub fn cycles(grammar: &Grammar) -> Vec<Recursion> {
    let nullable = Nullable::new(grammar);
    recursions(grammar, |body| {
        let last_solid = body.iter().rposition(|&symbol| !nullable.contains(symbol));
        last_solid.unwrap_or(0)..nullable.leading(body).len()
    })
}

fn recursions(
    grammar: &Grammar,
    places: impl Fn(&[Symbol]) -> std::ops::Range<usize>,
) -> Vec<Recursion> {
    let links: Vec<(Production, usize)> = grammar
        .productions()
        .flat_map(|p| places(grammar.body(p)).map(move |place| (p, place)))
        .collect();
    let target = |(production, place): (Production, usize)| grammar.body(production)[place];
    let pairs: Vec<(u32, u32)> =
        links.iter().map(|&link| (grammar.head(link.0).0, target(link).0)).collect();
    let links = Lists::grouped(
        grammar.symbol_count(),
        links.iter().map(|&link| (grammar.head(link.0).index(), link)),
    );
    let shortest_cycle = |symbols: &[Symbol]| {
        let mut came_by = FxHashMap::default();
        let mut queue = VecDeque::from([symbols[0]]);
        while let Some(symbol) = queue.pop_front() {
            for &link in links[symbol.index()]
                .iter()
                .filter(|&&link| symbols.binary_search(&target(link)).is_ok())
            {
                came_by.entry(target(link)).or_insert_with(|| {
                    queue.push_back(target(link));
                    link
                });
            }
        }
        let before = |link: &(Production, usize)| {
            Some(grammar.head(link.0)).filter(|&h| h != symbols[0]).map(|h| came_by[&h])
        };
        let mut chain: Vec<_> = std::iter::successors(Some(came_by[&symbols[0]]), before).collect();
        chain.reverse();
        chain
    };
    let groups = digraph::cyclic_components(&digraph::edges(grammar.symbol_count(), &pairs));
    let groups = groups.into_iter().map(|group| group.into_iter().map(Symbol).collect::<Vec<_>>());
    groups.map(|symbols| Recursion { chain: shortest_cycle(&symbols), symbols }).collect()
}

/// Alternatives of one nonterminal that start alike.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CommonPrefix {
    /// The alternatives.
    pub productions: Vec<Production>,
    /// How many symbols they all share.
    pub length: usize,
}

/// Each group of alternatives that start with the same symbol.
pub fn common_prefixes(grammar: &Grammar) -> Vec<CommonPrefix> {
    let groups = grammar
        .nonterminals()
        .flat_map(|head| by_first(grammar.alternatives(head), |&p| grammar.body(p).first()));
    let prefix = |group: Vec<&Production>| CommonPrefix {
        length: shared_length(group.iter().map(|&&production| grammar.body(production))),
        productions: group.into_iter().copied().collect(),
    };
    groups.filter(|group| group.len() > 1).map(prefix).collect()
}

/// Groups `items` by a key, in order of appearance. Each item with no key is a group of its own.
pub(crate) fn by_first<'a, T, K: Eq + std::hash::Hash>(
    items: &'a [T],
    key: impl Fn(&'a T) -> Option<K>,
) -> Vec<Vec<&'a T>> {
    let mut groups: Vec<Vec<&T>> = Vec::new();
    let mut group_of = FxHashMap::default();
    for item in items {
        let group =
            key(item).map_or(groups.len(), |key| *group_of.entry(key).or_insert(groups.len()));
        groups.resize_with(groups.len().max(group + 1), Vec::new);
        groups[group].push(item);
    }
    groups
}

pub(crate) fn shared_length<'a, T: PartialEq + 'a>(
    mut bodies: impl Iterator<Item = &'a [T]>,
) -> usize {
    let first = bodies.next().unwrap_or_default();
    bodies.fold(first.len(), |length, body| {
        first[..length].iter().zip(body).take_while(|(a, b)| a == b).count()
    })
}

/// The productions that repeat an earlier one.
pub(crate) fn duplicates(grammar: &Grammar) -> impl Iterator<Item = Production> {
    let mut seen = FxHashSet::default();
    grammar.productions().filter(move |&production| {
        !seen.insert((grammar.head(production), grammar.body(production)))
    })
}
