//! A parser's moves as the blackboard shows them: stack, input and action.

use super::tree;
use crate::json::Object;
use complab_parser::{
    Configuration, Direction, Grammar, Move, ParseNode, ParseTree, Symbol, Trace,
};
use complab_report::{Mark, Panel, Row, Stepper, Table, Tone, Tree, TreeNode};
use std::io;

/// A stack or an input is cut to this many symbols, so that a trace grows with its length and not
/// with the square.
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
    pub fn new(
        grammar: &'a Grammar,
        direction: Direction,
        moves: &[Move],
        input: Vec<String>,
    ) -> Self {
        Self::with_tree(grammar, direction, moves, input, ParseTree::from_moves(grammar, moves))
    }

    pub fn with_tree(
        grammar: &'a Grammar,
        direction: Direction,
        moves: &[Move],
        input: Vec<String>,
        tree: Option<ParseTree>,
    ) -> Self {
        TraceView {
            grammar,
            direction,
            trace: Trace::new(grammar, direction, moves),
            input,
            tree,
            shown: LONGEST,
        }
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
                (state.is_none() || symbol != self.grammar.end())
                    .then(|| self.grammar.name(symbol).to_string()),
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
            Move::Restart => format!("error: start again with {}", name(self.grammar.start())),
            Move::Retreat(line) => format!("no match: back to step {}", line + 1),
            Move::Accept => "accept".into(),
            _ => "error".into(),
        }
    }

    fn cells(&self, line: &Configuration) -> [String; 3] {
        [self.stack(line), self.remaining(line.position), self.action(line.next)]
    }

    /// `relation` gives what an operator-precedence parser went by.
    pub fn json(
        &self,
        object: &mut Object,
        key: &str,
        relation: impl Fn(&Configuration) -> Option<String>,
    ) -> io::Result<()> {
        object.objects(key, self.trace.lines(), |object, line| {
            ["stack", "input", "action"]
                .into_iter()
                .zip(self.cells(line))
                .try_for_each(|(key, text)| object.set(key, text))?;
            relation(line).into_iter().try_for_each(|relation| object.set("relation", relation))
        })
    }

    /// The steps, beside `panels`. `marks` says what each line points at in them, and `relation`
    /// adds a column.
    pub fn stepper(
        &'a self,
        panels: Vec<Panel<'a>>,
        marks: impl Fn(&Configuration) -> Vec<Mark> + 'a,
        relation: Option<impl Fn(&Configuration) -> String + 'a>,
    ) -> Stepper<'a> {
        let heads: Vec<&str> = ["#", "Stack", "Input"]
            .into_iter()
            .chain(relation.is_some().then_some("Relation"))
            .chain(["Action"])
            .collect();
        let row = move |(line, number): (&Configuration, usize)| {
            let [stack, input, action] = self.cells(line);
            let cells = [number.to_string(), stack, input]
                .into_iter()
                .chain(relation.as_ref().map(|relation| relation(line)))
                .chain([action]);
            Row::from(cells.collect::<Vec<_>>())
                .marking([marks(line), vec![Mark::Tape(line.position)]].concat())
        };
        let steps = Table::new(&heads, self.trace.lines().iter().zip(1..).map(row)).right(&[0, 2]);
        Stepper::new(steps, self.input.iter().cloned().chain(["$".into()]).collect(), panels)
    }

    /// The cell that a line reads in the LL(1) or LR table of panel 0, and its move in the
    /// automaton of panel 1.
    pub fn table_marks(
        &self,
        line: &Configuration,
        next: Symbol,
        has_automaton: bool,
    ) -> Vec<Mark> {
        let state = match self.trace.stack(line).next() {
            Some((_, Some(state))) => state as usize,
            top => {
                let row = top
                    .and_then(|(top, _)| top.index().checked_sub(self.grammar.lookaheads().len()));
                return Vec::from_iter(row.map(|row| Mark::Cell(0, row, next.index())));
            }
        };
        let mut marks = vec![Mark::Cell(0, state, next.index())];
        if has_automaton {
            if let Move::Shift(_, Some(target)) = line.next {
                marks.extend([
                    Mark::Edge(1, state, target as usize),
                    Mark::Node(1, target as usize, Tone::Third),
                ]);
            }
            marks.push(Mark::Node(1, state, Tone::Main));
        }
        marks
    }

    /// Each right-sentential form of a bottom-up parse, with its handle.
    pub fn handles(&'a self) -> Table<'a> {
        let rows = self.trace.lines().iter().filter_map(|line| {
            let form = format!(
                "{} {}",
                self.stack(line).trim_start_matches('$'),
                self.remaining(line.position).trim_end_matches('$')
            );
            let form = if form.trim().is_empty() { "ε" } else { form.trim() }.to_string();
            match line.next {
                Move::Reduce(production, _) => Some([
                    form,
                    self.grammar.spell(self.grammar.body(production)),
                    self.grammar.show(production),
                ]),
                made => (made == Move::Accept).then(|| [form, String::new(), String::new()]),
            }
        });
        Table::new(&["Right-sentential form", "Handle", "Reducing production"], rows)
    }

    /// The parse tree, each of whose nodes appears at the step that makes it.
    pub fn growing_tree(&'a self) -> Option<Tree<'a>> {
        let (parsed, moves) = (
            self.tree.as_ref()?,
            self.trace.lines().iter().map(|line| line.next).collect::<Vec<_>>(),
        );
        let steps = Move::surviving(&moves);
        // A parser makes one move for each node: in preorder top down, and in postorder bottom up.
        // An operator-precedence parser makes none for a unit production, whose node comes with its
        // child.
        let is_top_down = self.direction == Direction::TopDown;
        let order: Vec<usize> = if is_top_down {
            (0..parsed.nodes().len()).collect()
        } else {
            parsed.rightmost_nodes().into_iter().rev().collect()
        };
        let is_unit = |node: usize| {
            parsed.nodes()[node].production.is_some_and(
                |p| matches!(*self.grammar.body(p), [only] if !self.grammar.is_terminal(only)),
            )
        };
        let (skips_units, mut made, mut step_of) =
            (steps.len() <= order.len(), 0, vec![0; order.len()]);
        for node in order {
            made += usize::from(!(skips_units && is_unit(node)));
            step_of[node] = steps[made - 1];
        }
        let mut appears = step_of.clone();
        if is_top_down {
            (0..step_of.len()).for_each(|node| {
                parsed.children(node).for_each(|child| appears[child] = step_of[node])
            });
        }
        let dress = move |shown: TreeNode, place: usize, node: &ParseNode| match shown.depth()
            > node.depth
        {
            true => shown.shown_from(step_of[place]),
            false => shown
                .noted(tree::lexeme(self.grammar, node, &self.input))
                .shown_from(appears[place]),
        };
        Some(Tree::new("parse-tree", tree::nodes(self.grammar, parsed, dress)))
    }
}

/// The input from `position` on, with its end marker.
pub fn remaining(input: &[String], position: usize, most: usize) -> String {
    let rest = &input[position.min(input.len())..];
    let shown = rest.iter().take(most).map(|text| complab_source::excerpt(text));
    shown
        .chain((rest.len() > most).then(|| "…".into()))
        .chain(["$".into()])
        .collect::<Vec<_>>()
        .join(" ")
}
