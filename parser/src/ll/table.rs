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
    /// "FIRST/FIRST", "FIRST/FOLLOW" or "FOLLOW/FOLLOW": how the terminal brings the first two
    /// there.
    pub kind: &'static str,
}

impl LlTable {
    /// Builds the table, conflicts and all.
    pub fn new(grammar: &Grammar) -> LlTable {
        let first = First::new(grammar);
        let follow = Follow::new(grammar, &first);
        let mut rows = Lists::default();
        grammar.lookaheads().for_each(|_| rows.push([]));
        let (mut predict, mut row) = (first.empty_set(), Vec::new());
        for head in grammar.nonterminals() {
            for &production in grammar.alternatives(head) {
                predict.fill(0);
                if first.add_to(&mut predict, grammar.body(production)) {
                    bits::unite(&mut predict, follow.set(head));
                }
                row.extend(bits::members(&predict).map(|terminal| (terminal, production)));
            }
            row.sort_unstable();
            rows.push(row.drain(..));
        }
        LlTable { rows, first, follow }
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
        let cells =
            grammar.nonterminals().flat_map(|head| self.row(head).map(move |cell| (head, cell)));
        cells.filter(|(_, (_, productions))| productions.len() > 1).map(
            |(nonterminal, (terminal, productions))| {
                let by_first = productions
                    .iter()
                    .filter(|&&p| self.first.starts(grammar.body(p), terminal))
                    .count();
                let kind = ["FOLLOW/FOLLOW", "FIRST/FOLLOW", "FIRST/FIRST"][by_first.min(2)];
                LlConflict { nonterminal, terminal, productions, kind }
            },
        )
    }
}
