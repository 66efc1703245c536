//! Runs the actions over a parse tree.
//!
//! Statements run in the order of a walk of the tree. One that reads an attribute with no value yet
//! waits while the statement that assigns it runs early, so any definition without a cycle works,
//! L-attributed or not.

use super::builtins::State;
use super::values::{Arena, Attribute, Value};
use super::{Op, Operator, Owner, Reference, Scheme, Statement};
use crate::{Grammar, ParseTree};
use complab_source::{Code, Diagnostic, Limit, Lists, Span, excerpt};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// What the actions made of an input.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Translation {
    /// What they printed.
    pub output: String,
    /// The attributes of the root.
    pub attributes: Vec<(String, Attribute)>,
    /// For each node of the tree, its attributes as `name = value`, cut short. Empty unless asked
    /// for.
    pub annotations: Vec<Vec<String>>,
    /// Each statement as it finished: its node, and where it stands in the scheme.
    pub order: Vec<(usize, Span)>,
    /// What stopped the actions: a call of `error`, a missing attribute, a cycle or a type error.
    pub error: Option<Diagnostic>,
}

/// The attributes that a token has by itself, in any letter case: its text, and its value.
const LEXEME: [&str; 8] = ["lexeme", "name", "entry", "text", "place", "addr", "op", "string"];
const LEXVAL: [&str; 4] = ["lexval", "lval", "val", "value"];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Progress {
    Waiting,
    Running,
    Done,
}

/// A statement that is running at a node.
#[derive(Clone, Copy)]
struct Frame {
    node: usize,
    statement: usize,
    next_op: usize,
}

struct Evaluator<'a> {
    scheme: &'a Scheme,
    grammar: &'a Grammar,
    tree: &'a ParseTree,
    lexemes: &'a [&'a str],
    children: Lists<u32>,
    /// Each node's parent, and its place in the parent's body.
    parents: Vec<(u32, u32)>,
    /// By node: each attribute, with whether it is only a variable of the node's production.
    attributes: Vec<Vec<(Rc<str>, bool, Value)>>,
    /// By node: for each of its statements, its turn in the walk and how far it has got.
    turns: Lists<u32>,
    progress: Vec<Progress>,
    frames: Vec<Frame>,
    stack: Vec<Value>,
    arena: Arena,
    globals: FxHashMap<Rc<str>, Value>,
    state: State,
    order: Vec<(usize, Span)>,
    steps_left: usize,
}

enum Stop {
    Fault(Box<Diagnostic>),
    Steps,
}

impl Scheme {
    /// Translates the input whose tree and tokens are given. Errors point into the scheme.
    pub fn translate(
        &self,
        grammar: &Grammar,
        tree: &ParseTree,
        lexemes: &[&str],
        annotate: bool,
        max_steps: usize,
    ) -> Result<Translation, Limit> {
        let count = tree.nodes().len();
        let (mut children, mut parents) = (Lists::default(), vec![(0, 0); count]);
        for node in 0..count {
            children.push(tree.children(node).map(|child| child as u32));
            for (child, place) in tree.children(node).zip(0..) {
                parents[child] = (node as u32, place);
            }
        }
        let walk = self.walk(tree, &children);
        let (frames, stack, arena, globals, order) = Default::default();
        let mut state = State::default();
        state.has_numbers = self.has_numbers;
        let mut evaluator = Evaluator {
            scheme: self,
            attributes: vec![Vec::new(); count],
            turns: Lists::grouped(
                count,
                walk.iter().zip(0..).map(|(&(node, _), turn)| (node, turn)),
            ),
            progress: vec![Progress::Waiting; walk.len()],
            steps_left: max_steps.saturating_mul(4),
            grammar,
            tree,
            lexemes,
            children,
            parents,
            frames,
            stack,
            arena,
            globals,
            state,
            order,
        };
        let too_long = Limit {
            work: "the translation",
            limit: max_steps as u64,
            unit: "steps",
            flag: "--max-steps",
        };
        let mut error = None;
        for &(node, statement) in &walk {
            match evaluator.run(node, statement) {
                Ok(()) => {}
                Err(Stop::Steps) => return Err(too_long),
                Err(Stop::Fault(fault)) => {
                    error = Some(*fault);
                    break;
                }
            }
        }
        let Evaluator { state, mut arena, attributes, order, .. } = evaluator;
        let mut printed = state.printed;
        printed.sort_by_key(|&(turn, _)| turn);
        let printed = arena
            .join_all(&printed.iter().map(|&(_, text)| text).collect::<Vec<_>>(), "")
            .map_err(|_| too_long)?;
        let own = |node: usize| {
            attributes[node]
                .iter()
                .filter(|(_, is_local, _)| !is_local)
                .map(|(name, _, value)| (name, *value))
        };
        Ok(Translation {
            output: arena.show(printed),
            attributes: own(0)
                .map(|(name, value)| (name.to_string(), arena.attribute(value)))
                .collect(),
            annotations: (0..if annotate { count } else { 0 })
                .map(|node| {
                    own(node)
                        .map(|(name, value)| format!("{name} = {}", arena.preview(value)))
                        .collect()
                })
                .collect(),
            order,
            error,
        })
    }

    pub(super) fn statements_at(&self, tree: &ParseTree, node: usize) -> &[Statement] {
        tree.nodes()[node]
            .production
            .map_or(&[], |production| &self.statements[production.number()])
    }

    /// Each node's statements, between its children as they stand in the body.
    fn walk(&self, tree: &ParseTree, children: &Lists<u32>) -> Vec<(usize, usize)> {
        let mut walk = Vec::new();
        // A node, its next child and its next statement.
        let mut open = vec![(0, 0, 0)];
        while let Some((node, child, statement)) = open.pop() {
            if self.statements_at(tree, node).get(statement).is_some_and(|next| next.place <= child)
            {
                walk.push((node, statement));
                open.push((node, child, statement + 1));
            } else if let Some(&next) = children[node].get(child) {
                open.extend([(node, child + 1, statement), (next as usize, 0, 0)]);
            }
        }
        walk
    }
}

impl<'a> Evaluator<'a> {
    fn progress(&mut self, node: usize, statement: usize) -> &mut Progress {
        &mut self.progress[self.turns[node][statement] as usize]
    }

    fn start(&mut self, node: usize, statement: usize) {
        if *self.progress(node, statement) == Progress::Waiting {
            *self.progress(node, statement) = Progress::Running;
            self.frames.push(Frame { node, statement, next_op: 0 });
        }
    }

    fn run(&mut self, node: usize, statement: usize) -> Result<(), Stop> {
        self.start(node, statement);
        while let Some(&frame) = self.frames.last() {
            let statement = &self.scheme.statements_at(self.tree, frame.node)[frame.statement];
            self.steps_left = self
                .steps_left
                .checked_sub(1 + std::mem::take(&mut self.arena.copied) / 8)
                .ok_or(Stop::Steps)?;
            let Some((op, span)) = statement.code.get(frame.next_op) else {
                *self.progress(frame.node, frame.statement) = Progress::Done;
                self.order.push((frame.node, statement.span));
                self.frames.pop();
                continue;
            };
            let depth = self.frames.len() - 1;
            self.frames[depth].next_op = self
                .step(frame, op)
                .map_err(|message| Stop::Fault(Box::new(self.error(frame.node, *span, message))))?;
        }
        Ok(())
    }

    fn error(&self, node: usize, span: Span, message: String) -> Diagnostic {
        let (name, text) = self.describe(node);
        Diagnostic::new(Code::Action, span, message)
            .label(format!("at the `{name}` that derives `{text}`"))
    }

    fn describe(&self, node: usize) -> (&'a str, String) {
        let (nodes, own) = (self.tree.nodes(), self.tree.nodes()[node]);
        let below = nodes[node + 1..]
            .iter()
            .take(2000)
            .take_while(|inner| inner.depth > own.depth)
            .filter(|inner| inner.production.is_none());
        let words: Vec<&str> = below.take(40).map(|leaf| self.lexemes[leaf.position]).collect();
        (
            self.grammar.name(own.symbol),
            if words.is_empty() { "ε".into() } else { excerpt(&words.join(" ")) },
        )
    }

    fn pop(&mut self) -> Value {
        self.stack.pop().expect("the code of an action pushes each operand")
    }

    /// Performs one operation, and returns the place of the next.
    fn step(&mut self, frame: Frame, op: &Op) -> Result<usize, String> {
        let value = match op {
            Op::Whole(number) => Some(Value::Whole(*number)),
            Op::Real(number) => Some(Value::Real(*number)),
            Op::Truth(truth) => Some(Value::Truth(*truth)),
            Op::Text(text) => Some(self.arena.text(text.clone())),
            Op::Load(reference) => {
                match self.load_fields(frame.node, reference, &reference.fields)? {
                    Some(value) => Some(value),
                    None => return Ok(frame.next_op),
                }
            }
            Op::Store(reference) => {
                if let Some((last, fields)) = reference.fields.split_last() {
                    let Some(record) = self.load_fields(frame.node, reference, fields)? else {
                        return Ok(frame.next_op);
                    };
                    let value = self.pop();
                    self.arena.set_field(record, last, value)?;
                } else {
                    self.store(frame.node, reference);
                }
                None
            }
            Op::Duplicate => self.stack.last().copied(),
            Op::Apply(operator) => {
                let right = self.pop();
                let left = if matches!(operator, Operator::Negate | Operator::Not) {
                    right
                } else {
                    self.pop()
                };
                Some(self.arena.apply(*operator, left, right)?)
            }
            Op::Call(function, count) => {
                let arguments = self.stack.split_off(self.stack.len() - count);
                self.state.turn = self.turns[frame.node][frame.statement];
                Some(function.call(&arguments, &mut self.arena, &mut self.state)?)
            }
            Op::Discard => {
                self.stack.pop();
                None
            }
            Op::Jump(target) => return Ok(*target),
            Op::JumpUnless(target) => {
                let condition = self.pop();
                return Ok(if self.arena.truth(condition)? { frame.next_op + 1 } else { *target });
            }
        };
        self.stack.extend(value);
        Ok(frame.next_op + 1)
    }

    fn owner(&self, node: usize, reference: &Reference) -> usize {
        if let Owner::Body(place) = reference.owner {
            self.children[node][place] as usize
        } else {
            node
        }
    }

    fn store(&mut self, node: usize, reference: &Reference) {
        let (value, name) = (self.pop(), reference.name.clone());
        if reference.owner == Owner::Global {
            self.globals.insert(name, value);
            return;
        }
        let (owner, is_local) = (self.owner(node, reference), reference.owner == Owner::Local);
        let attributes = &mut self.attributes[owner];
        match attributes.iter_mut().find(|(own, local, _)| *own == name && *local == is_local) {
            Some((.., known)) => *known = value,
            None => attributes.push((name, is_local, value)),
        }
    }

    /// As [`load`](Self::load), and then one field after the other.
    fn load_fields(
        &mut self,
        node: usize,
        reference: &Reference,
        fields: &[Rc<str>],
    ) -> Result<Option<Value>, String> {
        let Some(mut value) = self.load(node, reference)? else { return Ok(None) };
        for field in fields {
            value = self.arena.field(value, field)?;
        }
        Ok(Some(value))
    }

    fn global(&mut self, name: &str) -> Result<Value, String> {
        match self.globals.get(name) {
            Some(&value) => Ok(value),
            None if name == "top" => Ok(Value::Record(self.arena.first_table())),
            None => Err(format!("`{name}` has no value: no action has assigned it yet")),
        }
    }

    /// An attribute that a token has by itself.
    fn of_token(&mut self, lexeme: &str, attribute: &str) -> Option<Value> {
        let attribute = &attribute.to_lowercase()[..];
        let is_number =
            LEXVAL.contains(&attribute) && lexeme.starts_with(|c: char| c.is_ascii_digit());
        if is_number && let Ok(whole) = lexeme.parse() {
            Some(Value::Whole(whole))
        } else if is_number && let Ok(real) = lexeme.parse() {
            Some(Value::Real(real))
        } else if attribute == "code" {
            // The book's token `assign` stands for a whole statement.
            Some(self.arena.text(format!("{lexeme}\n")))
        } else {
            (LEXEME.contains(&attribute) || LEXVAL.contains(&attribute))
                .then(|| self.arena.text(lexeme))
        }
    }

    /// The attribute's value; or `None` once the statement that assigns it has been started.
    fn load(&mut self, node: usize, reference: &Reference) -> Result<Option<Value>, String> {
        if reference.owner == Owner::Global {
            return self.global(&reference.name).map(Some);
        }
        let (owner, is_local, name) =
            (self.owner(node, reference), reference.owner == Owner::Local, &reference.name);
        if let Some(&(.., value)) = self.attributes[owner]
            .iter()
            .find(|(known, local, _)| known == name && *local == is_local)
        {
            return Ok(Some(value));
        }
        let own = self.tree.nodes()[owner];
        if own.production.is_none()
            && let Some(value) = self.of_token(self.lexemes[own.position], name)
        {
            return Ok(Some(value));
        }

        let (parent, place) = self.parents[owner];
        let from_above =
            (owner > 0 && !is_local).then_some((parent as usize, Owner::Body(place as usize)));
        let mut is_running = false;
        for (holder, role) in [(owner, if is_local { Owner::Local } else { Owner::Head })]
            .into_iter()
            .chain(from_above)
        {
            let definers = self.tree.nodes()[holder]
                .production
                .and_then(|production| self.scheme.definers.get(&(production, role, name.clone())));
            for &statement in definers.into_iter().flatten() {
                match *self.progress(holder, statement) {
                    Progress::Waiting => {
                        self.start(holder, statement);
                        return Ok(None);
                    }
                    progress => is_running |= progress == Progress::Running,
                }
            }
        }
        let subject = if is_local {
            name.to_string()
        } else {
            format!("{}.{name}", self.grammar.name(own.symbol))
        };
        Err(match own.production {
            _ if is_running => {
                format!("`{subject}` depends on itself: {}", self.cycle(owner, name))
            }
            None => format!("`{subject}` has no value: a token has `.lexeme` and `.lexval`"),
            Some(production) => format!(
                "`{subject}` has no value: no action gives it one where `{}` is used",
                excerpt(&self.grammar.show(production))
            ),
        })
    }

    /// The attributes that the running statements wait for, from the one that would assign this
    /// attribute on.
    fn cycle(&self, owner: usize, name: &Rc<str>) -> String {
        let code =
            |frame: &Frame| &self.scheme.statements_at(self.tree, frame.node)[frame.statement].code;
        let assigns = |frame: &Frame| {
            code(frame).iter().any(|(op, _)| match op {
                Op::Store(to) => to.name == *name && self.owner(frame.node, to) == owner,
                _ => false,
            })
        };
        let from = self.frames.iter().rposition(assigns).unwrap_or(0);
        let awaited =
            self.frames[from..].iter().filter_map(|frame| match &code(frame)[frame.next_op].0 {
                Op::Load(reference) => Some(format!(
                    "{}.{}",
                    self.grammar.name(self.tree.nodes()[self.owner(frame.node, reference)].symbol),
                    reference.name
                )),
                _ => None,
            });
        format!("it needs {}", awaited.take(12).collect::<Vec<_>>().join(", which needs "))
    }
}
