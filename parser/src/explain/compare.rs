//! Whether two grammars have the same sentences, length by length. In Chomsky normal form, the
//! strings of one length are made of those of shorter ones.

use crate::transform::DEFAULT_MAX_SIZE;
use crate::{Grammar, Transform};
use complab_source::{Diagnostics, Limit, ListSet};
use rustc_hash::FxHashMap;

/// How two languages compare.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Comparison {
    /// They have the same sentences up to this length.
    SameUpTo(usize),
    /// A shortest sentence that only one has, and whether that is the first.
    Differ(Vec<String>, bool),
}

/// The symbols that may be joined, over all lengths.
const BUDGET: usize = 150_000_000;

/// A grammar in Chomsky normal form, and for each length the strings of each of its symbols.
struct Language {
    grammar: Grammar,
    strings: Vec<Vec<Vec<u32>>>,
}

struct Pool {
    strings: ListSet<u32>,
    terminals: FxHashMap<String, u32>,
    names: Vec<String>,
    work: usize,
    budget: usize,
}

/// Compares the sentences of up to `length` terminals, or as far as a fixed budget allows.
pub fn compare_languages(
    first: &Grammar,
    second: &Grammar,
    length: usize,
) -> Result<Comparison, Limit> {
    let mut languages = [Language::of(first)?, Language::of(second)?];
    let mut pool = Pool::new(BUDGET);
    for length in 0..=length {
        let [Some(a), Some(b)] = languages.each_mut().map(|language| language.grow(&mut pool))
        else {
            return Ok(Comparison::SameUpTo(length.saturating_sub(1)));
        };
        let only = |own: &'_ [u32], other: &[u32]| {
            own.iter()
                .copied()
                .filter(|string| other.binary_search(string).is_err())
                .min_by_key(|&s| &pool.strings.lists()[s as usize])
        };
        if let Some((string, in_first)) =
            only(a, b).zip(Some(true)).or_else(|| only(b, a).zip(Some(false)))
        {
            return Ok(Comparison::Differ(pool.spell(string), in_first));
        }
    }
    Ok(Comparison::SameUpTo(length))
}

/// The first `most` sentences, by length. There are fewer if the search has to end.
pub fn shortest_sentences(grammar: &Grammar, most: usize) -> Vec<Vec<String>> {
    const LONGEST: usize = 20;
    let mut sentences = Vec::new();
    let Ok(mut language) = Language::of(grammar) else { return sentences };
    let mut pool = Pool::new(BUDGET / 500);
    while sentences.len() < most
        && language.strings.len() <= LONGEST
        && let Some(strings) = language.grow(&mut pool)
    {
        let mut of_this_length: Vec<_> = strings.iter().map(|&string| pool.spell(string)).collect();
        of_this_length.sort();
        sentences.extend(of_this_length);
    }
    sentences.truncate(most);
    sentences
}

impl Pool {
    fn new(budget: usize) -> Pool {
        Pool {
            strings: ListSet::default(),
            terminals: FxHashMap::default(),
            names: Vec::new(),
            work: 0,
            budget,
        }
    }

    fn spell(&self, string: u32) -> Vec<String> {
        let terminals = self.strings.lists()[string as usize].iter();
        terminals.map(|&terminal| self.names[terminal as usize].clone()).collect()
    }
}

impl Language {
    fn of(grammar: &Grammar) -> Result<Language, Limit> {
        let grammar =
            Transform::Cnf.apply(grammar, DEFAULT_MAX_SIZE, None, &mut Diagnostics::default())?;
        Ok(Language { grammar, strings: Vec::new() })
    }

    /// Adds the next length, and returns its sentences, sorted by number.
    fn grow(&mut self, pool: &mut Pool) -> Option<&[u32]> {
        let (grammar, length) = (&self.grammar, self.strings.len());
        let mut strings = vec![Vec::new(); grammar.symbol_count()];
        let mut joined = Vec::new();
        for production in grammar.productions() {
            let own = &mut strings[grammar.head(production).index()];
            pool.work += length;
            match *grammar.body(production) {
                [] if length == 0 => own.push(pool.strings.insert(&[]).0),
                [terminal] if length == 1 => {
                    let name = grammar.name(terminal);
                    // Quotes only mark a terminal that shares its name with a nonterminal.
                    let name = name
                        .strip_prefix('\'')
                        .and_then(|name| name.strip_suffix('\''))
                        .unwrap_or(name);
                    let number =
                        *pool.terminals.entry(name.into()).or_insert(pool.names.len() as u32);
                    if number as usize == pool.names.len() {
                        pool.names.push(name.into());
                    }
                    own.push(pool.strings.insert(&[number]).0);
                }
                [left, right] => {
                    for split in 1..length {
                        let (heads, tails) = (
                            &self.strings[split][left.index()],
                            &self.strings[length - split][right.index()],
                        );
                        pool.work = pool.work.saturating_add(
                            heads.len().saturating_mul(tails.len()).saturating_mul(length + 16),
                        );
                        (pool.work <= pool.budget).then_some(())?;
                        for (&head, &tail) in
                            heads.iter().flat_map(|head| tails.iter().map(move |tail| (head, tail)))
                        {
                            joined.clear();
                            joined.extend(
                                [head, tail]
                                    .iter()
                                    .flat_map(|&part| &pool.strings.lists()[part as usize]),
                            );
                            own.push(pool.strings.insert(&joined).0);
                        }
                    }
                }
                _ => {}
            }
        }
        for own in &mut strings {
            own.sort_unstable();
            own.dedup();
        }
        self.strings.push(strings);
        (pool.work <= pool.budget || length == 0)
            .then(|| &self.strings[length][self.grammar.start().index()][..])
    }
}
