//! The LL(1) table (Dragon book, algorithm 4.31).

use crate::{First, Follow, Grammar, Production, Symbol, bits};
use complab_source::Lists;

/// The table M[A, a] of a predictive parser.
#[derive(Clone, Debug)]
pub struct LlTable {
    /// For each symbol, its entries in the order of the terminals.
    rows: Lists<(Symbol, Production)>,
    first: First,
    follow: Follow,
}

/// A cell with more than one production.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LlConflict {
    /// The row.
    pub nonterminal: Symbol,
    /// The column.
    pub terminal: Symbol,
    /// The productions in the cell.
    pub productions: Vec<Production>,
    /// "FIRST/FIRST" if two or more of the bodies can start with the terminal, "FIRST/FOLLOW" if
    /// one can, and "FOLLOW/FOLLOW" if none can.
    pub kind: &'static str,
}

impl LlTable {
    /// Builds the table, conflicts and all.
    pub fn new(grammar: &Grammar) -> LlTable {
        let first = First::new(grammar);
        let follow = Follow::new(grammar, &first);

        // A row's number is that of its symbol, so the terminals have empty rows.
        let mut rows = Lists::default();
        for _ in grammar.lookaheads() {
            rows.push([]);
        }
        let mut columns = first.empty_set();
        let mut row = Vec::new();
        for head in grammar.nonterminals() {
            for &production in grammar.alternatives(head) {
                // Rule 1: A → α goes in M[A, a] for each terminal a in FIRST(α).
                columns.fill(0);
                let first_has_epsilon = first.add_to(&mut columns, grammar.body(production));
                // Rule 2: if ε is in FIRST(α), it also goes in M[A, b] for each b in FOLLOW(A).
                if first_has_epsilon {
                    bits::unite(&mut columns, follow.set(head));
                }
                for terminal in bits::members(&columns) {
                    row.push((terminal, production));
                }
            }
            row.sort_unstable();
            rows.push(row.drain(..));
        }
        LlTable { rows, first, follow }
    }

    /// How many entries the table of `grammar` would have.
    #[doc(hidden)]
    pub fn size_of(grammar: &Grammar) -> usize {
        let first = First::new(grammar);
        let follow = Follow::new(grammar, &first);
        let (mut columns, mut size) = (first.empty_set(), 0);
        for production in grammar.productions() {
            columns.fill(0);
            if first.add_to(&mut columns, grammar.body(production)) {
                bits::unite(&mut columns, follow.set(grammar.head(production)));
            }
            size += columns.iter().map(|word| word.count_ones() as usize).sum::<usize>();
        }
        size
    }

    /// The FIRST sets behind the table.
    pub fn first(&self) -> &First {
        &self.first
    }

    /// The FOLLOW sets behind the table.
    pub fn follow(&self) -> &Follow {
        &self.follow
    }

    /// The cells of a row that are not empty.
    pub fn row(&self, nonterminal: Symbol) -> impl Iterator<Item = (Symbol, Vec<Production>)> {
        let cells = self.rows[nonterminal.index()].chunk_by(|a, b| a.0 == b.0);
        cells.map(|cell| (cell[0].0, cell.iter().map(|&(_, production)| production).collect()))
    }

    /// The productions in M[`nonterminal`, `terminal`].
    pub fn cell(
        &self,
        nonterminal: Symbol,
        terminal: Symbol,
    ) -> impl Iterator<Item = Production> + Clone {
        let row = &self.rows[nonterminal.index()];
        let from = &row[row.partition_point(|&(column, _)| column < terminal)..];
        from.iter()
            .take_while(move |&&(column, _)| column == terminal)
            .map(|&(_, production)| production)
    }

    /// Whether panic mode gives up `nonterminal` on `terminal`: the cell is empty and the terminal
    /// follows it.
    pub fn is_synch(&self, nonterminal: Symbol, terminal: Symbol) -> bool {
        self.cell(nonterminal, terminal).next().is_none()
            && self.follow.contains(nonterminal, terminal)
    }

    /// The production that the parser takes. In a conflict, one that reads the terminal goes before
    /// one that derives ε (as yacc prefers to shift), and then the earlier.
    pub fn choice(
        &self,
        grammar: &Grammar,
        nonterminal: Symbol,
        terminal: Symbol,
    ) -> Option<Production> {
        self.cell(nonterminal, terminal)
            .min_by_key(|&production| !self.first.starts(grammar.body(production), terminal))
    }

    /// The conflicts, row by row.
    pub fn conflicts(&self, grammar: &Grammar) -> impl Iterator<Item = LlConflict> {
        grammar.nonterminals().flat_map(|nonterminal| self.conflicts_of(grammar, nonterminal))
    }

    fn conflicts_of(&self, grammar: &Grammar, nonterminal: Symbol) -> Vec<LlConflict> {
        let mut conflicts = Vec::new();
        for (terminal, productions) in self.row(nonterminal) {
            if productions.len() > 1 {
                let is_by_first = |&&production: &&Production| {
                    self.first.starts(grammar.body(production), terminal)
                };
                let kind = match productions.iter().filter(is_by_first).count() {
                    0 => "FOLLOW/FOLLOW",
                    1 => "FIRST/FOLLOW",
                    _ => "FIRST/FIRST",
                };
                conflicts.push(LlConflict { nonterminal, terminal, productions, kind });
            }
        }
        conflicts
    }
}
