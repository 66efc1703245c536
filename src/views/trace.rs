//! A parser's moves as the blackboard shows them: stack, input and action.

use super::tables::{dotted, ll_grid, lr_graph, lr_grid, lr_rows, precedence_grid};
use super::tree;
use crate::json::Json;
use complab_parser::{
    Configuration, Direction, Grammar, LlTable, LrTable, Move, ParseTree, PrecedenceTable, Symbol,
    Trace,
};
use complab_report::{Mark, Panel, Row, Stepper, Table, Tone, Tree};
use complab_source::excerpt;
use std::collections::BTreeSet;

/// The places of the panels beside the steps.
const TABLE_PANEL: usize = 0;
const AUTOMATON_PANEL: usize = 1;

#[derive(Clone, Copy)]
pub struct TraceView<'a> {
    pub grammar: &'a Grammar,
    pub trace: &'a Trace,
    /// The text of each token.
    pub lexemes: &'a [String],
    /// The terminal of each token, as far as it is known.
    pub terminals: &'a [Symbol],
    pub tree: Option<&'a ParseTree>,
    /// The table that the parser goes by, if it is to be shown.
    pub table: Option<ParserTable<'a>>,
    /// The stack and the input are cut to this many symbols, so that a trace grows with its length
    /// and not its square.
    pub most_symbols: usize,
}

/// A parser's table, and how a page shows it.
#[derive(Clone, Copy)]
pub enum ParserTable<'a> {
    Ll {
        table: &'a LlTable,
        synch: bool,
    },
    Lr(&'a LrTable),
    /// An SLR table without its automaton, which would be too large to draw.
    Slr(&'a LrTable),
    Op(&'a PrecedenceTable),
}

impl<'a> TraceView<'a> {
    pub fn json(self, json: &mut Json, key: &str) {
        json.objects(key, self.trace.lines(), |json, line| {
            json.set("stack", self.stack(line));
            json.set("input", self.remaining(line));
            json.set("action", self.action(line.next));
            if let Some(relation) = self.relation(line) {
                json.set("relation", relation);
            }
        });
    }

    /// The steps. A page shows the table and the growing tree beside them.
    pub fn stepper(self, is_page: bool) -> Stepper<'a> {
        let heads: &[&str] = match self.table {
            Some(ParserTable::Op(_)) => &["#", "Stack", "Input", "Relation", "Action"],
            _ => &["#", "Stack", "Input", "Action"],
        };
        let states = if is_page { self.visited_states() } else { Vec::new() };
        let panels = if is_page { self.panels(states.clone()) } else { Vec::new() };
        let rows = self.trace.lines().iter().zip(1..).map(move |(line, number): (_, usize)| {
            let mut cells = vec![number.to_string(), self.stack(line), self.remaining(line)];
            cells.extend(self.relation(line));
            cells.push(self.action(line.next));

            let mut marks = if is_page { self.table_marks(line, &states) } else { Vec::new() };
            marks.push(Mark::Tape(line.position));
            Row::from(cells).marking(marks)
        });
        let mut tape = self.lexemes.to_vec();
        tape.push("$".into());

        Stepper::new(Table::new(heads, rows).right(&[0, 2]), tape, panels)
    }

    fn stack(self, line: &Configuration) -> String {
        // From the top down.
        let mut words = Vec::new();
        for (depth, (symbol, state)) in self.trace.stack(line).enumerate() {
            if depth == self.most_symbols {
                words.push("…".into());
                break;
            }
            if let Some(state) = state {
                words.push(state.to_string());
            }
            // An LR stack starts with its state 0, and shows no `$`.
            if state.is_none() || symbol != self.grammar.end() {
                words.push(self.grammar.name(symbol).to_string());
            }
        }
        words.reverse();
        words.join(" ")
    }

    fn remaining(self, line: &Configuration) -> String {
        let rest = &self.lexemes[line.position.min(self.lexemes.len())..];
        let mut words = shortened(rest, self.most_symbols);
        words.push("$".into());
        words.join(" ")
    }

    fn action(self, next: Move) -> String {
        let grammar = self.grammar;
        match next {
            Move::Shift(_, Some(state)) => format!("shift {state}"),
            Move::Shift(_, None) => "shift".into(),
            Move::Reduce(production, _) => format!("reduce {}", grammar.show(production)),
            Move::Expand(production) => grammar.show(production),
            Move::Match(terminal) => format!("match {}", grammar.name(terminal)),
            Move::Skip(terminal) => format!("error: skip {}", grammar.name(terminal)),
            Move::Pop(symbol) if self.trace.direction() != Direction::TopDown => {
                format!("error: pop {}", grammar.name(symbol))
            }
            Move::Assume(symbol, state) => {
                format!("error: push {} and its GOTO, {state}", grammar.name(symbol))
            }
            Move::Pop(symbol) if grammar.is_terminal(symbol) => {
                format!("error: pop {}, which is missing", grammar.name(symbol))
            }
            Move::Pop(symbol) => format!("error: synch, pop {}", grammar.name(symbol)),
            Move::Restart => format!("error: start again with {}", grammar.name(grammar.start())),
            Move::Retreat(line) => format!("no match: back to step {}", line + 1),
            Move::Accept => "accept".into(),
            _ => "error".into(),
        }
    }

    /// For an operator-precedence parser, the relation between its topmost terminal and the next of
    /// the input.
    fn relation(self, line: &Configuration) -> Option<String> {
        let Some(ParserTable::Op(table)) = self.table else { return None };
        let (a, b) = (self.topmost_terminal(line)?, self.lookahead(line)?);
        Some(match table.between(a, b).first() {
            Some(&relation) => {
                format!("{} {} {}", self.grammar.name(a), dotted(relation), self.grammar.name(b))
            }
            None if line.next == Move::Accept => String::new(),
            None => "none".into(),
        })
    }

    fn topmost_terminal(self, line: &Configuration) -> Option<Symbol> {
        self.trace
            .stack(line)
            .map(|(symbol, _)| symbol)
            .find(|&symbol| self.grammar.is_terminal(symbol))
    }

    fn lookahead(self, line: &Configuration) -> Option<Symbol> {
        if line.position >= self.lexemes.len() {
            return Some(self.grammar.end());
        }
        self.terminals.get(line.position).copied()
    }

    /// The states that come to the top of an LR parser's stack, in the order of their numbers.
    fn visited_states(self) -> Vec<usize> {
        let tops = self.trace.lines().iter().filter_map(|line| self.trace.stack(line).next()?.1);
        tops.map(|state| state as usize).collect::<BTreeSet<_>>().into_iter().collect()
    }

    fn panels(self, visited_states: Vec<usize>) -> Vec<Panel<'a>> {
        let grammar = self.grammar;
        let mut panels = match self.table {
            Some(ParserTable::Ll { table, synch }) => {
                vec![Panel::beside("LL(1) table", ll_grid(grammar, table, synch))]
            }
            Some(ParserTable::Lr(table)) => {
                vec![
                    Panel::beside("Table", lr_grid(grammar, table)),
                    Panel::beside("Automaton", lr_graph(grammar, table, &[])),
                ]
            }
            Some(ParserTable::Slr(table)) => {
                let rows = lr_rows(grammar, table, visited_states.into_iter());
                vec![Panel::beside("SLR(1) table: the states that are used", rows)]
            }
            Some(ParserTable::Op(table)) => {
                vec![Panel::beside("Relations", precedence_grid(grammar, table))]
            }
            None => Vec::new(),
        };
        if let Some(tree) = self.growing_tree() {
            panels.push(Panel::beside("Parse tree", tree));
        }
        panels
    }

    /// The cell that a line reads in the table, and its move in the automaton.
    fn table_marks(self, line: &Configuration, visited_states: &[usize]) -> Vec<Mark> {
        let (Some(table), Some(lookahead), Some((top, state))) =
            (self.table, self.lookahead(line), self.trace.stack(line).next())
        else {
            return Vec::new();
        };
        let row = match table {
            // The rows of the nonterminals come after the terminals' numbers.
            ParserTable::Ll { .. } => top.index().checked_sub(self.grammar.lookaheads().len()),
            ParserTable::Lr(_) => state.map(|state| state as usize),
            ParserTable::Slr(_) => {
                state.and_then(|state| visited_states.binary_search(&(state as usize)).ok())
            }
            ParserTable::Op(_) => self.topmost_terminal(line).map(Symbol::index),
        };
        let Some(row) = row else { return Vec::new() };

        let mut marks = vec![Mark::Cell(TABLE_PANEL, row, lookahead.index())];
        if let ParserTable::Lr(_) = table {
            if let Move::Shift(_, Some(target)) = line.next {
                marks.push(Mark::Edge(AUTOMATON_PANEL, row, target as usize));
                marks.push(Mark::Node(AUTOMATON_PANEL, target as usize, Tone::Third));
            }
            marks.push(Mark::Node(AUTOMATON_PANEL, row, Tone::Main));
        }
        marks
    }

    /// Each right-sentential form of a bottom-up parse, with its handle and the production that
    /// reduces it.
    pub fn handles(self) -> impl Iterator<Item = [String; 3]> + 'a {
        self.trace.lines().iter().filter_map(move |line| {
            let (handle, production) = match line.next {
                Move::Reduce(production, _) => (
                    self.grammar.spell(self.grammar.body(production)),
                    self.grammar.show(production),
                ),
                Move::Accept => (String::new(), String::new()),
                _ => return None,
            };
            let (stack, input) = (self.stack(line), self.remaining(line));
            let form = format!("{} {}", stack.trim_start_matches('$'), input.trim_end_matches('$'));
            let form = if form.trim().is_empty() { "ε" } else { form.trim() };
            Some([form.into(), handle, production])
        })
    }

    /// The parse tree, each of whose nodes appears at the step that makes it.
    pub fn growing_tree(self) -> Option<Tree<'a>> {
        let parsed = self.tree?;
        let own_step = self.step_of_each_node(parsed);
        // Top down, a node appears when its parent is expanded.
        let mut appears = own_step.clone();
        if self.trace.direction() == Direction::TopDown {
            for (node, &step) in own_step.iter().enumerate() {
                for child in parsed.children(node) {
                    appears[child] = step;
                }
            }
        }
        let nodes = tree::decorated(self.grammar, parsed, move |shown, place| {
            let node = &parsed.nodes()[place];
            let is_epsilon_leaf = shown.depth() > node.depth;
            if is_epsilon_leaf {
                return shown.shown_from(own_step[place]);
            }
            shown
                .noted(tree::lexeme_note(self.grammar, node, self.lexemes))
                .shown_from(appears[place])
        });
        Some(Tree::new("parse-tree", nodes))
    }

    /// A parser makes one move for each node: in preorder top down, and in postorder bottom up.
    fn step_of_each_node(self, tree: &ParseTree) -> Vec<usize> {
        let moves: Vec<Move> = self.trace.lines().iter().map(|line| line.next).collect();
        let steps = Move::surviving(&moves);
        let order: Vec<usize> = match self.trace.direction() {
            Direction::TopDown => (0..tree.nodes().len()).collect(),
            _ => tree.rightmost_nodes().into_iter().rev().collect(),
        };
        // An operator-precedence parser makes no move for a unit production, whose node comes with
        // its child.
        let skips_units = steps.len() <= order.len();

        let mut step_of = vec![0; order.len()];
        let mut moves_made = 0;
        for node in order {
            let is_unit = tree.nodes()[node]
                .production
                .is_some_and(|production| self.grammar.is_unit(production));
            if !(skips_units && is_unit) {
                moves_made += 1;
            }
            step_of[node] = steps[moves_made - 1];
        }
        step_of
    }
}

/// The first `most` of `lexemes`, and `…` if there are more.
pub fn shortened(lexemes: &[String], most: usize) -> Vec<String> {
    let mut words: Vec<String> = lexemes.iter().take(most).map(|text| excerpt(text)).collect();
    if lexemes.len() > most {
        words.push("…".into());
    }
    words
}
