#![allow(dead_code, reason = "each test file uses a part")]

use complab_parser::{Grammar, ParseTree, ReadOptions, Symbol, read_grammar};
use complab_source::Diagnostics;
use fastrand::Rng;
use std::collections::{BTreeMap, BTreeSet};

pub fn grammar(text: &str) -> Grammar {
    let mut diagnostics = Diagnostics::default();
    let reading = read_grammar(text, &ReadOptions::default(), &mut diagnostics);
    reading.unwrap_or_else(|| panic!("{:#?}\nin\n{text}", diagnostics.sorted())).grammar
}

/// `A → x y; B → ε`
pub fn spelt(grammar: &Grammar) -> String {
    grammar.productions().map(|production| grammar.show(production)).collect::<Vec<_>>().join("; ")
}

/// A small grammar that may have ε rules, cycles and useless symbols.
pub fn random_text(seed: u64) -> String {
    let mut rng = Rng::with_seed(seed);
    let heads = &["S", "A", "B", "C"][..rng.usize(1..=4)];
    let terminals = &["a", "b", "c", "d"][..rng.usize(2..=4)];
    let nonterminal_share = rng.u32(25..60);
    let rule = |head: &&str| {
        let mut bodies = BTreeSet::new();
        for _ in 0..rng.usize(1..=3) {
            let length = [0, 1, 1, 2, 2, 2, 3, 3, 4][rng.usize(..9)];
            let symbols = (0..length).map(|_| {
                if rng.u32(..100) < nonterminal_share {
                    heads[rng.usize(..heads.len())]
                } else {
                    terminals[rng.usize(..terminals.len())]
                }
            });
            bodies.insert(symbols.collect::<Vec<_>>().join(" "));
        }
        format!("{head} -> {}\n", bodies.into_iter().collect::<Vec<_>>().join(" | "))
    };
    heads.iter().map(rule).collect()
}

pub fn random_grammars(count: u64) -> impl Iterator<Item = (String, Grammar)> {
    (0..count).map(random_text).map(|text| (format!("in\n{text}"), grammar(&text)))
}

/// Each sentence of up to `length` terminals, with its number of trees, where `most` stands for any
/// more. It applies the productions until nothing changes, and shares nothing with the parsers.
pub fn counted_sentences(
    grammar: &Grammar,
    length: usize,
    most: u32,
) -> BTreeMap<Vec<Symbol>, u32> {
    let mut derives: Vec<BTreeMap<Vec<Symbol>, u32>> =
        vec![BTreeMap::new(); grammar.symbol_count()];
    loop {
        let mut next = vec![BTreeMap::new(); grammar.symbol_count()];
        for terminal in grammar.terminals() {
            next[terminal.index()].insert(vec![terminal], 1);
        }
        for production in grammar.productions() {
            let mut strings = BTreeMap::from([(Vec::new(), 1)]);
            for symbol in grammar.body(production) {
                let mut longer: BTreeMap<Vec<Symbol>, u32> = BTreeMap::new();
                for ((head, a), (tail, b)) in strings
                    .iter()
                    .flat_map(|head| derives[symbol.index()].iter().map(move |tail| (head, tail)))
                {
                    if head.len() + tail.len() <= length {
                        let count = longer.entry([&head[..], tail].concat()).or_default();
                        *count = (*count + a * b).min(most);
                    }
                }
                strings = longer;
            }
            for (string, count) in strings {
                let total = next[grammar.head(production).index()].entry(string).or_default();
                *total = (*total + count).min(most);
            }
        }
        if next == derives {
            return next.swap_remove(grammar.start().index());
        }
        derives = next;
    }
}

pub fn sentences(grammar: &Grammar, length: usize) -> BTreeSet<String> {
    counted_sentences(grammar, length, 1).keys().map(|sentence| grammar.spell(sentence)).collect()
}

/// Whether the tree starts at the start symbol and every node has the children that its production
/// says.
pub fn is_tree_of(grammar: &Grammar, tree: &ParseTree, sentence: &[Symbol]) -> bool {
    let fits = |(at, node): (usize, &complab_parser::ParseNode)| {
        let children: Vec<Symbol> =
            tree.children(at).map(|child| tree.nodes()[child].symbol).collect();
        node.production.map_or(grammar.is_terminal(node.symbol), |p| {
            grammar.head(p) == node.symbol && grammar.body(p) == children
        })
    };
    tree.nodes()[0].symbol == grammar.start()
        && tree.nodes().iter().enumerate().all(fits)
        && tree.sentence() == sentence
}
