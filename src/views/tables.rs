//! LL(1), LR and operator-precedence tables, and the LR automaton.

use complab_parser::{Action, Grammar, LlTable, LrMethod, LrTable, PrecedenceTable, Symbol};
use complab_report::{Direction, Edge, Graph, Grid, GridRow, Node, Shape};
use std::cmp::Ordering;

fn column_heads(grammar: &Grammar, symbols: impl Iterator<Item = Symbol>) -> Vec<String> {
    symbols.map(|symbol| grammar.name(symbol).into()).collect()
}

/// With `synch`, the cells where panic mode gives up a nonterminal say so.
pub fn ll_grid<'a>(grammar: &'a Grammar, table: &'a LlTable, synch: bool) -> Grid<'a> {
    let row = move |head| {
        let mut row = GridRow::new([grammar.name(head).to_string()]);
        for (terminal, productions) in table.row(head) {
            let shown: Vec<String> =
                productions.iter().map(|&production| grammar.show(production)).collect();
            row.set(terminal.index(), shown.join(",  "), productions.len() > 1);
        }
        let synchs =
            table.follow().of(head).filter(|&terminal| synch && table.is_synch(head, terminal));
        synchs.for_each(|terminal| row.set(terminal.index(), "synch".into(), false));
        row
    };
    Grid::new(&["M"], column_heads(grammar, grammar.lookaheads()), grammar.nonterminals().map(row))
}

/// A symbol's column is its index.
pub fn lr_grid<'a>(grammar: &'a Grammar, table: &'a LrTable) -> Grid<'a> {
    let row = move |state: usize| {
        let mut row = GridRow::new([state.to_string()]);
        for (terminal, cell) in
            table.row(grammar, state).into_iter().filter(|(_, cell)| !cell.actions.is_empty())
        {
            let text = match cell.actions[..] {
                [only] => only.to_string(),
                _ => cell.actions.iter().map(Action::to_string).collect::<Vec<_>>().join("/"),
            };
            row.set(terminal.index(), text, cell.actions.len() > 1);
        }
        let gotos = table
            .automaton()
            .transitions(state)
            .filter(|&(symbol, _)| !grammar.is_terminal(symbol));
        gotos.for_each(|(symbol, target)| row.set(symbol.index(), target.to_string(), false));
        row
    };
    let columns = column_heads(grammar, grammar.lookaheads().chain(grammar.nonterminals()));
    let grid = Grid::new(&["State"], columns, (0..table.automaton().state_count()).map(row));
    grid.grouped(&[("ACTION", grammar.lookaheads().len()), ("GOTO", grammar.nonterminals().len())])
}

/// `A → x · y, a/b`
pub fn show_item(
    grammar: &Grammar,
    (item, lookaheads): &(complab_parser::Item, Vec<Symbol>),
) -> String {
    let names: Vec<&str> = lookaheads.iter().map(|&terminal| grammar.name(terminal)).collect();
    let separator = if names.contains(&"/") { " " } else { "/" };
    item.show(grammar) + if names.is_empty() { "" } else { ",  " } + &names.join(separator)
}

/// The transitions that the parser can take: declared precedence may have cut a shift.
pub fn live_transitions<'a>(
    grammar: &'a Grammar,
    table: &'a LrTable,
    state: usize,
) -> impl Iterator<Item = (Symbol, usize)> + 'a {
    let is_cut = move |symbol| {
        grammar.is_terminal(symbol)
            && grammar.precedence(symbol).is_some()
            && matches!(table.cell(grammar, state, symbol).overruled[..], [Action::Shift(_), ..])
    };
    table.automaton().transitions(state).filter(move |&(symbol, _)| !is_cut(symbol))
}

/// A box of more items than this shows the first, and how many are left out.
const MOST_ITEMS: usize = 24;

pub fn lr_graph<'a>(grammar: &'a Grammar, table: &'a LrTable) -> Graph<'a> {
    let mut item_sets = None;
    let node = move |state| {
        let items = item_sets.get_or_insert_with(|| table.item_sets(grammar))(state);
        let mut lines: Vec<String> =
            items.iter().take(MOST_ITEMS).map(|item| show_item(grammar, item)).collect();
        lines.extend(
            (items.len() > MOST_ITEMS).then(|| format!("… and {} more", items.len() - MOST_ITEMS)),
        );
        Node::new(format!("I{state}"), Shape::Box).with_lines(lines)
    };
    let edges = move |state| {
        live_transitions(grammar, table, state)
            .map(|(symbol, target)| Edge::new(target, grammar.name(symbol)))
            .collect()
    };
    Graph::new("automaton", Direction::Right, table.automaton().state_count(), node, edges)
        .starting_at(0)
}

pub fn relation_sign(relation: Ordering) -> &'static str {
    ["<", "=", ">"][(relation as i8 + 1) as usize]
}

/// `<·`, `=·` and `·>`, which every terminal font has, where the textbook has dotted signs.
pub fn dotted(relation: Ordering) -> &'static str {
    ["<·", "=·", "·>"][(relation as i8 + 1) as usize]
}

pub fn precedence_grid<'a>(grammar: &'a Grammar, table: &'a PrecedenceTable) -> Grid<'a> {
    let row = move |a| {
        let mut row = GridRow::new([grammar.name(a).to_string()]);
        for (b, relations) in grammar
            .lookaheads()
            .map(|b| (b, table.between(a, b)))
            .filter(|(_, relations)| !relations.is_empty())
        {
            row.set(
                b.index(),
                relations.iter().map(|&relation| dotted(relation)).collect::<Vec<_>>().join(" "),
                relations.len() > 1,
            );
        }
        row
    };
    Grid::new(&[""], column_heads(grammar, grammar.lookaheads()), grammar.lookaheads().map(row))
}

/// The name that `--method` takes.
pub fn method_name(method: LrMethod) -> &'static str {
    ["lr0", "slr", "lalr", "clr"][method as usize]
}
