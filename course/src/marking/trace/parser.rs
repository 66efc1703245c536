//! The moves that a predictive or an LR parser may make, and why.

use super::rows::Act;
use complab_parser::{Action, Grammar, LlTable, LrTable, Symbol};

/// The stack from the bottom up, and the rest of the input. Neither has `$`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Configuration {
    pub stack: Vec<Symbol>,
    pub input: Vec<Symbol>,
}

pub enum Tables {
    Predictive(LlTable),
    Lr(Box<LrTable>),
}

pub struct Parser<'a> {
    pub grammar: &'a Grammar,
    pub tables: Tables,
}

impl Parser<'_> {
    pub fn start(&self, input: &[Symbol]) -> Configuration {
        let stack = match self.tables {
            Tables::Predictive(_) => vec![self.grammar.start()],
            Tables::Lr(_) => Vec::new(),
        };
        Configuration { stack, input: input.to_vec() }
    }

    fn lookahead(&self, at: &Configuration) -> Symbol {
        at.input.first().copied().unwrap_or(self.grammar.end())
    }

    /// The states of an LR parser with this stack, if it can have such a stack.
    pub fn states(&self, stack: &[Symbol]) -> Option<Vec<usize>> {
        let Tables::Lr(table) = &self.tables else { return None };
        let mut states = vec![0];
        for &symbol in stack {
            states.push(table.automaton().goto(states[states.len() - 1], symbol)?);
        }
        Some(states)
    }

    /// The right actions, with the usual choice first. A conflict allows several.
    pub fn actions(&self, at: &Configuration) -> Vec<Act> {
        let (grammar, next) = (self.grammar, self.lookahead(at));
        let mut actions = Vec::new();
        match (&self.tables, at.stack.last()) {
            _ if !grammar.is_terminal(next) => {}
            (Tables::Predictive(_), None) => {
                actions.extend(at.input.is_empty().then_some(Act::Accept));
            }
            (Tables::Predictive(_), Some(&top)) if grammar.is_terminal(top) => {
                actions.extend((top == next).then_some(Act::Match));
            }
            (Tables::Predictive(table), Some(&top)) => {
                actions.extend(table.cell(top, next).map(Act::Apply));
            }
            (Tables::Lr(table), _) => {
                let state = self.states(&at.stack).and_then(|mut states| states.pop());
                for action in
                    state.map(|state| table.cell(grammar, state, next).actions).unwrap_or_default()
                {
                    actions.push(match action {
                        Action::Shift(_) => Act::Shift(None),
                        Action::Reduce(production) => Act::Apply(production),
                        Action::Accept => Act::Accept,
                    });
                }
            }
        }
        if actions.is_empty() { vec![Act::Error] } else { actions }
    }

    /// What `act` makes of a configuration, whether or not it is the right action.
    pub fn after(&self, at: &Configuration, act: &Act) -> Option<Configuration> {
        let Configuration { mut stack, mut input } = at.clone();
        match (act, &self.tables) {
            (Act::Shift(_), Tables::Lr(_)) if !input.is_empty() => stack.push(input.remove(0)),
            (Act::Match, Tables::Predictive(_)) if !input.is_empty() => {
                stack.pop()?;
                input.remove(0);
            }
            (&Act::Apply(production), Tables::Predictive(_)) => {
                stack.pop()?;
                stack.extend(self.grammar.body(production).iter().rev());
            }
            (&Act::Apply(production), Tables::Lr(_)) => {
                stack.truncate(stack.len().checked_sub(self.grammar.body(production).len())?);
                stack.push(self.grammar.head(production));
            }
            _ => return None,
        }
        Some(Configuration { stack, input })
    }

    /// The rows of the parse with the usual choices. Left recursion cuts it short.
    pub fn trace(&self, input: &[Symbol]) -> Vec<(Configuration, Act)> {
        let most_rows = (input.len() + 1) * self.grammar.nonterminals().len().clamp(4, 20);
        let (mut rows, mut next) = (Vec::new(), Some(self.start(input)));
        while let Some(at) = next.filter(|_| rows.len() < 2 * most_rows) {
            let act = self.actions(&at).remove(0);
            next = self.after(&at, &act);
            rows.push((at, act));
        }
        rows
    }

    pub fn show_stack(&self, stack: &[Symbol]) -> String {
        let names = stack.iter().map(|&symbol| self.grammar.name(symbol));
        Vec::from_iter(["$"].into_iter().chain(names)).join(" ")
    }

    pub fn show_input(&self, input: &[Symbol]) -> String {
        let names = input.iter().map(|&symbol| self.grammar.name(symbol));
        Vec::from_iter(names.chain(["$"])).join(" ")
    }

    pub fn show_act(&self, at: &Configuration, act: &Act) -> String {
        match (act, &self.tables) {
            (Act::Shift(_), _) => "shift".into(),
            (Act::Match, _) => format!("match {}", self.grammar.name(self.lookahead(at))),
            (&Act::Apply(production), Tables::Lr(_)) => {
                format!("reduce {}", self.grammar.show(production))
            }
            (&Act::Apply(production), _) => self.grammar.show(production),
            (Act::Stranger(text), _) => text.clone(),
            (Act::Push, _) => "push".into(),
            (Act::Accept, _) => "accept".into(),
            (Act::Error, _) => "error".into(),
        }
    }

    /// Why `act`, which must be one of [`actions`](Self::actions), is right.
    pub fn why(&self, at: &Configuration, act: &Act) -> String {
        let grammar = self.grammar;
        let next = grammar.name(self.lookahead(at));
        let top = at.stack.last().map_or("$", |&top| grammar.name(top));
        let table = match (&self.tables, act) {
            (Tables::Lr(table), _) => table,
            (Tables::Predictive(table), &Act::Apply(production)) => {
                let (shown, body) = (grammar.show(production), grammar.body(production));
                if table.first().starts(body, self.lookahead(at)) {
                    return format!(
                        "M[{top}, {next}] is {shown}, as {next} is in FIRST({})",
                        grammar.spell(body)
                    );
                }
                return format!(
                    "M[{top}, {next}] is {shown}, as it derives ε and {next} is in FOLLOW({top})"
                );
            }
            (_, Act::Match) => {
                return format!("the terminal {top} is on top, and is next in the input");
            }
            (_, Act::Accept) => return "the stack and the input have both come to $".into(),
            _ if at.stack.last().is_some_and(|&top| !grammar.is_terminal(top)) => {
                return format!("M[{top}, {next}] is empty");
            }
            _ => return format!("{top} is on top, but {next} is next in the input"),
        };
        let Some(state) = self.states(&at.stack).and_then(|mut states| states.pop()) else {
            return format!("{} is no viable prefix", grammar.spell(&at.stack));
        };
        match act {
            Act::Shift(_) => {
                let mut items = table.item_sets(grammar)(state).into_iter().map(|(item, _)| item);
                let item = items.find(|item| item.next(grammar) == Some(self.lookahead(at)));
                format!(
                    "the handle is not complete: {} waits for {next}",
                    item.map(|item| item.show(grammar)).unwrap_or_default()
                )
            }
            &Act::Apply(production) => {
                let (body, head) = (
                    grammar.spell(grammar.body(production)),
                    grammar.name(grammar.head(production)),
                );
                format!("the handle {body} is on top, and {next} can follow {head} here")
            }
            Act::Accept => {
                "the start symbol is alone on the stack, and the input has come to $".into()
            }
            _ => format!("{next} cannot come after {}", grammar.spell(&at.stack)),
        }
    }
}
