//! The Cocke–Younger–Kasami algorithm (Dragon book, exercise 4.4.9).
//!
//! The grammar is in Chomsky normal form. The table has a cell for each stretch of the input, with
//! the nonterminals that derive that stretch. It is filled from the shortest stretches to the
//! longest:
//!
//! ```text
//!   length 3   S                    S → A B     B → B C
//!   length 2   S    B               A → a       B → b      C → c
//!   length 1   A    B    C
//!              a    b    c
//! ```
//!
//! The input is a sentence if the start symbol is in the top cell.

use super::check_steps;
use super::forest::{Forest, ForestBuilder, LEAF};
use crate::{Grammar, Production, Symbol, breaks_cnf};
use complab_source::{Limit, Lists};
use rustc_hash::FxHashMap;

/// The triangle of an input: the nonterminals that derive each stretch of it.
#[derive(Clone, Debug)]
pub struct Cyk {
    /// Row by row from the shortest stretches: each nonterminal with its node of the forest,
    /// sorted.
    cells: Lists<(Symbol, u32)>,
    input_length: usize,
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
        let n = input.len();
        let mut table = Cyk { cells: Lists::default(), input_length: n, forest: None };
        let mut cell = Cell::new(grammar, n, max_steps)?;

        // Length 1: A derives the terminal a if A → a.
        for &terminal in input {
            if let Some(a) = terminal {
                cell.add_terminal_rules(a);
            }
            table.cells.push(cell.finish()?);
        }

        // Longer stretches: A derives one if A → B C, B derives its left part, and C derives the
        // rest.
        for length in 2..=n {
            for start in 0..=n - length {
                for left_length in 1..length {
                    let left = table.entries(start, left_length);
                    let right = table.entries(start + left_length, length - left_length);
                    cell.add_binary_rules(left, right);
                }
                table.cells.push(cell.finish()?);
            }
        }

        let top = if n == 0 { cell.for_empty_input()? } else { table.entries(0, n).to_vec() };
        if let Some(&(_, root)) = top.iter().find(|&&(symbol, _)| symbol == grammar.start()) {
            table.forest = Some(cell.forest.finish(root));
        }
        Ok(table)
    }

    fn entries(&self, start: usize, length: usize) -> &[(Symbol, u32)] {
        // The rows below have n, n − 1, … cells.
        let cells_below = (length - 1) * (2 * self.input_length + 2 - length) / 2;
        &self.cells[cells_below + start]
    }

    /// The nonterminals that derive the `span` terminals from `start` on.
    pub fn cell(&self, start: usize, span: usize) -> impl Iterator<Item = Symbol> {
        self.entries(start, span).iter().map(|&(symbol, _)| symbol)
    }

    /// The trees, if the input is a sentence.
    pub fn forest(&self) -> Option<&Forest> {
        self.forest.as_ref()
    }
}

/// The cell that is being filled. Each way to derive its stretch also goes into the forest.
struct Cell<'a> {
    grammar: &'a Grammar,
    /// For each symbol, the productions whose bodies start with it.
    starting_with: Lists<Production>,
    nonterminals: FxHashMap<Symbol, u32>,
    forest: ForestBuilder,
    steps: usize,
    max_steps: usize,
}

impl<'a> Cell<'a> {
    fn new(grammar: &'a Grammar, input_length: usize, max_steps: usize) -> Result<Self, Limit> {
        // The splits alone are cubic, so a long input is refused before any work.
        let steps = input_length.saturating_pow(3) / 48;
        check_steps("CYK", steps, max_steps)?;
        let first_symbols =
            grammar.productions().filter_map(|p| Some((grammar.body(p).first()?.index(), p)));
        Ok(Cell {
            grammar,
            starting_with: Lists::grouped(grammar.symbol_count(), first_symbols),
            nonterminals: FxHashMap::default(),
            forest: ForestBuilder::default(),
            steps,
            max_steps,
        })
    }

    /// Adds each A with A → `a`.
    fn add_terminal_rules(&mut self, a: Symbol) {
        for place in self.starting_with.range(a.index()) {
            self.add(self.starting_with.items()[place], [LEAF, LEAF]);
        }
    }

    /// Adds each A with A → B C, for a B in the cell `left` and a C in the cell `right`.
    fn add_binary_rules(&mut self, left: &[(Symbol, u32)], right: &[(Symbol, u32)]) {
        if right.is_empty() {
            return;
        }
        for &(b, b_node) in left {
            for place in self.starting_with.range(b.index()) {
                self.steps += 1;
                let production = self.starting_with.items()[place];
                let c = self.grammar.body(production)[1];
                if let Ok(found) = right.binary_search_by_key(&c, |&(symbol, _)| symbol) {
                    let (_, c_node) = right[found];
                    self.add(production, [b_node, c_node]);
                }
            }
        }
    }

    /// The empty input has no triangle. It is a sentence if S → ε.
    fn for_empty_input(&mut self) -> Result<Vec<(Symbol, u32)>, Limit> {
        for production in self.grammar.productions() {
            if self.grammar.body(production).is_empty() {
                self.add(production, [LEAF, LEAF]);
            }
        }
        self.finish()
    }

    /// Adds the head of `production`, whose body is these two nodes of the forest.
    fn add(&mut self, production: Production, parts: [u32; 2]) {
        let head = self.grammar.head(production);
        let node = *self.nonterminals.entry(head).or_insert_with(|| self.forest.new_node());
        self.forest.add_way(node, Some(production), parts);
    }

    /// Gives the cell's entries, and leaves it empty for the next stretch.
    fn finish(&mut self) -> Result<Vec<(Symbol, u32)>, Limit> {
        check_steps("CYK", self.steps + self.forest.way_count(), self.max_steps)?;
        let mut entries: Vec<(Symbol, u32)> = self.nonterminals.drain().collect();
        entries.sort_unstable();
        Ok(entries)
    }
}
