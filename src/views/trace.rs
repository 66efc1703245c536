//! A parser's moves as the blackboard shows them: stack, input and action.

use super::tree;
use crate::json::Object;
use complab_parser::{Configuration, Direction, Grammar, Move, ParseTree, Trace};
use complab_report::{Mark, Panel, Row, Stepper, Table, Tree};
use serde_json::json;
use std::io;

/// A stack or an input is cut to this many symbols, so that a trace grows with its length and not with the square.
const LONGEST: usize = 40;

pub struct TraceView<'a> {
    pub grammar: &'a Grammar,
    pub direction: Direction,
    pub trace: Trace,
    /// The text of each token.
    pub input: Vec<String>,
    pub tree: Option<ParseTree>,
    /// How many symbols of the stack and of the remaining input are shown.
    pub shown: usize,
}

impl<'a> TraceView<'a> {
    pub fn new(grammar: &'a Grammar, direction: Direction, moves: &[Move], input: Vec<String>) -> Self {
        let (trace, tree) = (Trace::new(grammar, direction, moves), ParseTree::from_moves(grammar, moves));
        TraceView { grammar, direction, trace, input, tree, shown: LONGEST }
    }

    fn stack(&self, line: &Configuration) -> String {
        let mut words = Vec::new();
        for (depth, (symbol, state)) in self.trace.stack(line).take(self.shown + 1).enumerate() {
            if depth == self.shown {
                words.push("…".into());
                break;
            }
            words.extend(state.map(|state| state.to_string()));
            words.extend(
                (state.is_none() || symbol != self.grammar.end()).then(|| self.grammar.name(symbol).to_string()),
            );
        }
        words.reverse();
        words.join(" ")
    }

    pub fn remaining(&self, position: usize) -> String {
        remaining(&self.input, position, self.shown)
    }

    fn action(&self, made: Move) -> String {
        let name = |symbol| self.grammar.name(symbol);
        match made {
            Move::Shift(_, Some(state)) => format!("shift {state}"),
            Move::Shift(_, None) => "shift".into(),
            Move::Reduce(production, _) => format!("reduce {}", self.grammar.show(production)),
            Move::Expand(production) => self.grammar.show(production),
            Move::Match(terminal) => format!("match {}", name(terminal)),
            Move::Skip(terminal) => format!("error: skip {}", name(terminal)),
            Move::Pop(symbol) if self.grammar.is_terminal(symbol) => {
                format!("error: pop {}, which is missing", name(symbol))
            }
            Move::Pop(symbol) => format!("error: synch, pop {}", name(symbol)),
            Move::Accept => "accept".into(),
            _ => "error".into(),
        }
    }

    fn cells(&self, line: &Configuration) -> [String; 3] {
        [self.stack(line), self.remaining(line.position), self.action(line.next)]
    }

    pub fn json(&self, object: &mut Object, key: &str) -> io::Result<()> {
        let step = |[stack, input, action]: [String; 3]| json!({"stack": stack, "input": input, "action": action});
        object.array(key, self.trace.lines().iter().map(|line| step(self.cells(line))))
    }

    /// The steps, beside `panels`. `marks` says what each line points at in them.
    pub fn stepper(&'a self, panels: Vec<Panel<'a>>, marks: impl Fn(&Configuration) -> Vec<Mark> + 'a) -> Stepper<'a> {
        let row = move |line: &Configuration| {
            Row::from(self.cells(line)).marking([marks(line), vec![Mark::Tape(line.position)]].concat())
        };
        let steps = Table::new(&["Stack", "Input", "Action"], self.trace.lines().iter().map(row)).right(&[1]);
        Stepper::new(steps, self.input.iter().cloned().chain(["$".into()]).collect(), panels)
    }

    /// The parse tree, each of whose nodes appears at the step that makes it.
    pub fn growing_tree(&'a self) -> Option<Tree<'a>> {
        let parsed = self.tree.as_ref()?;
        let is_top_down = self.direction == Direction::TopDown;
        // Both kinds of parser make one move for each node: in preorder top down, and in postorder bottom up.
        let mut step_of: Vec<usize> = (0..parsed.nodes().len()).collect();
        if !is_top_down {
            parsed.rightmost_nodes().into_iter().rev().enumerate().for_each(|(step, node)| step_of[node] = step);
        }
        let mut appears = step_of.clone();
        if is_top_down {
            (0..step_of.len()).for_each(|node| parsed.children(node).for_each(|child| appears[child] = step_of[node]));
        }
        let mut last = None;
        let places = parsed.nodes().iter().enumerate().flat_map(|(place, node)| {
            let is_empty = node.production.is_some_and(|production| self.grammar.body(production).is_empty());
            std::iter::repeat_n(place, 1 + usize::from(is_empty))
        });
        let nodes = tree::nodes(self.grammar, parsed, |shown, _, node| {
            shown.noted(tree::lexeme(self.grammar, node, &self.input))
        });
        let timed = nodes.zip(places).map(move |(shown, place)| {
            let is_epsilon = last.replace(place) == Some(place);
            shown.shown_from(if is_epsilon { step_of[place] } else { appears[place] })
        });
        Some(Tree::new("parse-tree", timed))
    }
}

/// The input from `position` on, with its end marker.
pub fn remaining(input: &[String], position: usize, most: usize) -> String {
    let rest = &input[position.min(input.len())..];
    let shown = rest.iter().take(most).map(|text| complab_source::excerpt(text));
    shown.chain((rest.len() > most).then(|| "…".into())).chain(["$".into()]).collect::<Vec<_>>().join(" ")
}
