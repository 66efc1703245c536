//! The steps of a run, for a reader to follow.

/// What the scanner and the parser did, as far as it was kept.
#[derive(Clone, Debug, Default)]
pub struct Working {
    /// The first steps, in order.
    pub steps: Vec<Step>,
    /// How many came after them.
    pub omitted: u64,
    /// Every symbol that was on the parser's stack in these steps.
    pub nodes: Vec<Node>,
    /// Whether the program has a parser.
    pub has_parser: bool,
    /// How long the output was when the last of the steps ended. `None` if that is all of it.
    pub output_end: Option<usize>,
    /// What recovery has popped, and no `error` stands for yet. The last is leftmost.
    pub(crate) popped: Vec<usize>,
}

/// A match of the scanner, or a move of the parser.
#[derive(Clone, Debug)]
pub struct Step {
    /// What happened.
    pub event: Event,
    /// The node on top of the stack before it.
    pub top: Option<usize>,
    /// The token that the parser had read and not yet shifted.
    pub lookahead: Option<String>,
    /// How long the output was before it.
    pub output_start: usize,
}

/// What happened in a [`Step`].
#[derive(Clone, Debug)]
pub enum Event {
    /// A rule of the scanner has matched.
    Match {
        /// The text. It is empty at the end of the input.
        lexeme: String,
        /// The pattern and its line. `None` stands for the default rule.
        rule: Option<(String, u32)>,
    },
    /// `yylex` has returned this token.
    Read(String),
    /// This node has gone on the stack.
    Shift(usize),
    /// This node has taken the place of its children, by this production.
    Reduce(usize, String),
    /// The lookahead cannot come here.
    Error,
    /// An action has said `YYERROR`.
    Failure,
    /// The lookahead is dropped.
    Discard,
    /// The top of the stack is dropped.
    Pop,
    /// `yyparse` returns 0.
    Accept,
    /// `yyparse` returns 1.
    Abort,
}

/// A symbol on the stack, and so a node of the parse tree.
#[derive(Clone, Debug)]
pub struct Node {
    /// Its name.
    pub symbol: String,
    /// Its value, if the actions use it.
    pub value: Option<String>,
    /// From left to right.
    pub children: Vec<usize>,
    /// The node under it on the stack.
    pub below: Option<usize>,
    /// The step that made it.
    pub step: usize,
}

impl Working {
    /// No reader follows more, and a page stays small.
    const MOST_STEPS: usize = 2000;

    /// Returns whether the next step is kept. If it is not, it is counted.
    pub(crate) fn takes_step(&mut self, output_length: usize) -> bool {
        if self.steps.len() < Self::MOST_STEPS {
            return true;
        }
        self.omitted += 1;
        self.output_end.get_or_insert(output_length);
        false
    }

    /// The nodes of a stack, from the top down.
    pub fn stack(&self, top: Option<usize>) -> impl Iterator<Item = usize> {
        std::iter::successors(top, |&node| self.nodes[node].below)
    }

    /// Adds a node that takes the place of `length` others on a stack, and returns it.
    pub(crate) fn push(&mut self, symbol: &str, top: Option<usize>, length: usize) -> usize {
        let mut children: Vec<usize> = self.stack(top).take(length).collect();
        children.reverse();
        let below = self.stack(top).nth(length);
        let step = self.steps.len();
        self.nodes.push(Node { symbol: symbol.into(), value: None, children, below, step });
        self.nodes.len() - 1
    }

    /// Drops the top of a stack, and returns the node under it.
    pub(crate) fn pop(&mut self, top: Option<usize>) -> Option<usize> {
        self.popped.extend(top);
        self.nodes[top?].below
    }

    /// Adds an `error`, whose children are what recovery has popped.
    pub(crate) fn push_error(&mut self, top: Option<usize>) -> usize {
        let node = self.push("error", top, 0);
        self.nodes[node].children = self.popped.drain(..).rev().collect();
        node
    }
}
