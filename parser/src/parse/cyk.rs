//! The Cocke–Younger–Kasami algorithm.

use super::forest::{Forest, LEAF, Way};
use super::within;
use crate::{Grammar, Production, Symbol, breaks_cnf};
use complab_source::{Limit, Lists};
use rustc_hash::FxHashMap;

/// The triangle of an input: the nonterminals that derive each stretch of it.
#[derive(Clone, Debug)]
pub struct Cyk {
    /// Row by row from the shortest stretches: each nonterminal with its node, sorted.
    cells: Lists<(Symbol, u32)>,
    length: usize,
    forest: Option<Forest>,
}

impl Cyk {
    /// Fills the triangle. `None` in the input is a token that the grammar lacks.
    ///
    /// # Panics
    ///
    /// If `grammar` is not in Chomsky normal form; see [`breaks_cnf`].
    pub fn new(
        grammar: &Grammar,
        input: &[Option<Symbol>],
        max_steps: usize,
    ) -> Result<Cyk, Limit> {
        assert!(breaks_cnf(grammar).is_none(), "CYK needs Chomsky normal form");
        let length = input.len();
        // The splits alone are cubic, so a long input is refused before any work.
        let mut work = length.saturating_pow(3) / 48;
        within("CYK", work, max_steps)?;
        let by_first = Lists::grouped(
            grammar.symbol_count(),
            grammar.productions().filter_map(|p| Some((grammar.body(p).first()?.index(), p))),
        );
        let mut cyk = Cyk { cells: Lists::default(), length, forest: None };
        let (mut ways, mut nodes) = (Vec::new(), 0);
        let mut cell: FxHashMap<Symbol, u32> = FxHashMap::default();
        for (span, start) in
            (1..=length).flat_map(|span| (0..=length - span).map(move |start| (span, start)))
        {
            let mut found = |production: Production, parts| {
                let node = *cell.entry(grammar.head(production)).or_insert(nodes);
                nodes += u32::from(node == nodes);
                ways.push(Way { node, production: Some(production), parts });
            };
            if let Some(terminal) = input[start].filter(|_| span == 1) {
                by_first[terminal.index()]
                    .iter()
                    .for_each(|&production| found(production, [LEAF; 2]));
            }
            for split in 1..span {
                let right = cyk.nodes(start + split, span - split);
                for &(symbol, left) in cyk.nodes(start, split).iter().filter(|_| !right.is_empty())
                {
                    work += by_first[symbol.index()].len();
                    for &production in &by_first[symbol.index()] {
                        if let Ok(place) = right
                            .binary_search_by_key(&grammar.body(production)[1], |&(symbol, _)| {
                                symbol
                            })
                        {
                            found(production, [left, right[place].1]);
                        }
                    }
                }
            }
            within("CYK", work + ways.len(), max_steps)?;
            let mut sorted: Vec<(Symbol, u32)> = cell.drain().collect();
            sorted.sort_unstable();
            cyk.cells.push(sorted);
        }
        let root = if length > 0 {
            cyk.nodes(0, length)
                .iter()
                .find(|(symbol, _)| *symbol == grammar.start())
                .map(|&(_, node)| node)
        } else {
            let empty =
                grammar.productions().filter(|&production| grammar.body(production).is_empty());
            ways.extend(empty.map(|production| Way {
                node: 0,
                production: Some(production),
                parts: [LEAF; 2],
            }));
            nodes = 1;
            (!ways.is_empty()).then_some(0)
        };
        cyk.forest = root.map(|root| Forest::new(nodes as usize, &ways, root));
        Ok(cyk)
    }

    fn nodes(&self, start: usize, span: usize) -> &[(Symbol, u32)] {
        let shorter = (span - 1) * (2 * self.length + 2 - span) / 2;
        &self.cells[shorter + start]
    }

    /// The nonterminals that derive the `span` terminals from `start` on.
    pub fn cell(&self, start: usize, span: usize) -> impl Iterator<Item = Symbol> {
        self.nodes(start, span).iter().map(|&(symbol, _)| symbol)
    }

    /// The trees, if the input is a sentence.
    pub fn forest(&self) -> Option<&Forest> {
        self.forest.as_ref()
    }
}
