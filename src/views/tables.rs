//! LL(1), LR and operator-precedence tables, and the LR automaton.

use complab_parser::{Action, Grammar, Item, LlTable, LrTable, PrecedenceTable, Symbol};
use complab_report::{Direction, Edge, Graph, Grid, GridRow, Node, Shape};
use std::cmp::Ordering;

/// A box of more items than this shows the first, and how many are left out.
const MOST_ITEMS: usize = 24;
/// Vermilion, among the colours of a picture.
const CONFLICT_COLOUR: usize = 6;

pub fn column_heads(grammar: &Grammar, symbols: impl Iterator<Item = Symbol>) -> Vec<String> {
    symbols.map(|symbol| grammar.name(symbol).into()).collect()
}

/// With `synch`, the cells where panic mode gives up a nonterminal say so.
pub fn ll_grid<'a>(grammar: &'a Grammar, table: &'a LlTable, synch: bool) -> Grid<'a> {
    let rows = grammar.nonterminals().map(move |head| {
        let mut row = GridRow::new([grammar.name(head).to_string()]);
        for (terminal, productions) in table.row(head) {
            let shown: Vec<String> =
                productions.iter().map(|&production| grammar.show(production)).collect();
            row.set(terminal.index(), shown.join(",  "), productions.len() > 1);
        }
        if synch {
            for terminal in synch_terminals(table, head) {
                row.set(terminal.index(), "synch".into(), false);
            }
        }
        row
    });
    Grid::new(&["M"], column_heads(grammar, grammar.lookaheads()), rows)
}

pub fn synch_terminals(table: &LlTable, head: Symbol) -> impl Iterator<Item = Symbol> {
    table.follow().of(head).filter(move |&terminal| table.is_synch(head, terminal))
}

/// A symbol's column is its index.
pub fn lr_grid<'a>(grammar: &'a Grammar, table: &'a LrTable) -> Grid<'a> {
    lr_rows(grammar, table, 0..table.automaton().state_count())
}

/// The rows of some states.
pub fn lr_rows<'a>(
    grammar: &'a Grammar,
    table: &'a LrTable,
    states: impl Iterator<Item = usize> + 'a,
) -> Grid<'a> {
    named_lr_rows(grammar, table, states, |state| state.to_string())
}

/// The same, where the states have other names than their numbers.
pub fn named_lr_rows<'a>(
    grammar: &'a Grammar,
    table: &'a LrTable,
    states: impl Iterator<Item = usize> + 'a,
    name: impl Fn(usize) -> String + 'a,
) -> Grid<'a> {
    let rows = states.map(move |state| {
        let mut row = GridRow::new([name(state)]);
        let spell = |action: &Action| match *action {
            Action::Shift(target) => format!("s{}", name(target)),
            other => other.to_string(),
        };
        for (terminal, cell) in table.row(grammar, state) {
            match &cell.actions[..] {
                [] => {}
                [only] => row.set(terminal.index(), spell(only), false),
                all => {
                    let all: Vec<String> = all.iter().map(spell).collect();
                    row.set(terminal.index(), all.join("/"), true);
                }
            }
        }
        for (nonterminal, target) in gotos(grammar, table, state) {
            row.set(nonterminal.index(), name(target), false);
        }
        row
    });
    let columns = column_heads(grammar, grammar.lookaheads().chain(grammar.nonterminals()));
    let groups = [("ACTION", grammar.lookaheads().len()), ("GOTO", grammar.nonterminals().len())];
    Grid::new(&["State"], columns, rows).grouped(&groups)
}

/// `s5`, `r2`, `acc`
pub fn action_names(actions: &[Action]) -> Vec<String> {
    actions.iter().map(Action::to_string).collect()
}

/// A state's row of the GOTO table.
pub fn gotos(
    grammar: &Grammar,
    table: &LrTable,
    state: usize,
) -> impl Iterator<Item = (Symbol, usize)> {
    table.automaton().transitions(state).filter(|&(symbol, _)| !grammar.is_terminal(symbol))
}

/// `A → x · y,  a/b`
pub fn show_item(grammar: &Grammar, item: Item, lookaheads: &[Symbol]) -> String {
    if lookaheads.is_empty() {
        return item.show(grammar);
    }
    let names: Vec<&str> = lookaheads.iter().map(|&terminal| grammar.name(terminal)).collect();
    let separator = if names.contains(&"/") { " " } else { "/" };
    format!("{},  {}", item.show(grammar), names.join(separator))
}

/// The transitions that the parser can take: declared precedence may have cut a shift.
pub fn live_transitions(grammar: &Grammar, table: &LrTable, state: usize) -> Vec<(Symbol, usize)> {
    let is_cut = |symbol| {
        grammar.is_terminal(symbol)
            && grammar.precedence(symbol).is_some()
            && matches!(table.cell(grammar, state, symbol).overruled[..], [Action::Shift(_), ..])
    };
    table.automaton().transitions(state).filter(|&(symbol, _)| !is_cut(symbol)).collect()
}

/// A state with a conflict is coloured, and says so. `other_names` has one for each state, or is empty.
pub fn lr_graph<'a>(
    grammar: &'a Grammar,
    table: &'a LrTable,
    other_names: &'a [String],
) -> Graph<'a> {
    // The item sets are worked out only if the picture is drawn.
    let mut item_sets = None;
    let node = move |state| {
        let items = item_sets.get_or_insert_with(|| table.item_sets(grammar))(state);
        let mut lines = Vec::new();
        for (item, lookaheads) in items.iter().take(MOST_ITEMS) {
            lines.push(show_item(grammar, *item, lookaheads));
        }
        if items.len() > MOST_ITEMS {
            lines.push(format!("… and {} more", items.len() - MOST_ITEMS));
        }
        if let Some(name) = other_names.get(state) {
            lines.push(format!("the book's I{name}"));
        }
        let mut node = Node::new(format!("I{state}"), Shape::Box);
        let mut row = table.row(grammar, state);
        row.retain(|(_, cell)| cell.actions.len() > 1);
        if !row.is_empty() {
            let terminals: Vec<&str> = row.iter().map(|&(own, _)| grammar.name(own)).collect();
            lines.push(format!("conflict on {}", terminals.join(" ")));
            node = node.coloured(CONFLICT_COLOUR);
        }
        node.with_lines(lines)
    };
    let edges = move |state| {
        let transitions = live_transitions(grammar, table, state).into_iter();
        transitions.map(|(symbol, target)| Edge::new(target, grammar.name(symbol))).collect()
    };
    Graph::new("automaton", Direction::Right, table.automaton().state_count(), node, edges)
        .starting_at(0)
}

/// The textbook's dotted signs, in characters that every terminal font has.
pub fn dotted(relation: Ordering) -> &'static str {
    match relation {
        Ordering::Less => "<·",
        Ordering::Equal => "=·",
        Ordering::Greater => "·>",
    }
}

pub fn precedence_grid<'a>(grammar: &'a Grammar, table: &'a PrecedenceTable) -> Grid<'a> {
    let rows = grammar.lookaheads().map(move |a| {
        let mut row = GridRow::new([grammar.name(a).to_string()]);
        for b in grammar.lookaheads() {
            let signs: Vec<&str> = table.between(a, b).into_iter().map(dotted).collect();
            if !signs.is_empty() {
                row.set(b.index(), signs.join(" "), signs.len() > 1);
            }
        }
        row
    });
    Grid::new(&[""], column_heads(grammar, grammar.lookaheads()), rows)
}
