//! Postfix and prefix notation: a line for each statement, with labels and jumps for the flow of
//! control.

use crate::SyntaxTree;
use crate::ast::{Kind, NodeId};
use crate::ir::Numbering;
use crate::types::BinaryOp;
use rustc_hash::FxHashMap;

/// Where an operator stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    /// After its operands.
    Postfix,
    /// Before its operands.
    Prefix,
}

/// An operand or operator that has yet to be written.
enum Item {
    Node(NodeId),
    Word(String),
    Label(u32),
    /// An operator with its operands.
    Apply(String, Vec<Item>),
}

enum Task {
    Statement(NodeId),
    Line(Item),
    Label(u32),
    /// Where `break` and `continue` go from here on.
    Targets(u32, u32),
}

struct Lines<'a> {
    tree: SyntaxTree<'a>,
    notation: Notation,
    tasks: Vec<Task>,
    /// Each label's printed number, from the first line that names it.
    numbers: Vec<Option<u32>>,
    numbering: Numbering,
    targets: (u32, u32),
    case_labels: FxHashMap<NodeId, u32>,
}

impl<'a> SyntaxTree<'a> {
    /// The program's lines in postfix or prefix.
    pub fn lines(self, notation: Notation) -> impl Iterator<Item = String> + 'a {
        let numbering =
            Numbering::avoiding('L', self.symbols.ids().map(|id| self.symbols.name(id)));
        let tasks = vec![Task::Statement(self.checked.ast.root())];
        let start = || Lines {
            tree: self,
            notation,
            tasks: Vec::new(),
            numbers: Vec::new(),
            numbering: numbering.clone(),
            targets: (0, 0),
            case_labels: FxHashMap::default(),
        };
        // A first pass finds the labels that some jump names, since a label may come before its
        // jump.
        let mut survey = Lines { tasks: vec![Task::Statement(self.checked.ast.root())], ..start() };
        let mut is_named = Vec::new();
        while let Some(task) = survey.next_output() {
            if let Task::Line(Item::Apply(_, operands)) = task
                && let Some(&Item::Label(label)) = operands.last()
            {
                is_named.resize(is_named.len().max(label as usize + 1), false);
                is_named[label as usize] = true;
            }
        }
        let mut lines = Lines { tasks, ..start() };
        std::iter::from_fn(move || {
            loop {
                match lines.next_output()? {
                    Task::Line(item) => return Some(lines.write(item)),
                    Task::Label(label) if is_named.get(label as usize) == Some(&true) => {
                        return Some(lines.write(Item::Label(label)) + ":");
                    }
                    _ => {}
                }
            }
        })
    }
}

fn apply<const N: usize>(operator: &str, operands: [Item; N]) -> Item {
    Item::Apply(operator.into(), operands.into())
}

/// An operator that takes any number of operands says how many: `print/2`.
fn counted(operator: &str, count: usize, operands: Vec<Item>) -> Item {
    Item::Apply(
        if count == 1 && operator != "call" {
            operator.into()
        } else {
            format!("{operator}/{count}")
        },
        operands,
    )
}

fn jump(label: u32) -> Task {
    Task::Line(apply("jump", [Item::Label(label)]))
}

impl Lines<'_> {
    /// The next line or label.
    fn next_output(&mut self) -> Option<Task> {
        loop {
            match self.tasks.pop()? {
                Task::Statement(node) => {
                    let tasks = self.statement(node);
                    self.tasks.extend(tasks.into_iter().rev());
                }
                Task::Targets(exit, next) => self.targets = (exit, next),
                output => return Some(output),
            }
        }
    }

    fn labels<const N: usize>(&mut self) -> [u32; N] {
        std::array::from_fn(|_| {
            self.numbers.push(None);
            self.numbers.len() as u32 - 1
        })
    }

    fn statement(&mut self, node: NodeId) -> Vec<Task> {
        use Task::{Label, Line, Statement, Targets};
        let ast = &self.tree.checked.ast;
        let line = |node: NodeId| (ast[node].kind != Kind::Empty).then_some(Line(Item::Node(node)));
        let branch = |operator, condition: NodeId, label| {
            Line(apply(operator, [Item::Node(condition), Item::Label(label)]))
        };
        let outer = Targets(self.targets.0, self.targets.1);
        match ast[node].kind {
            Kind::Program | Kind::Block | Kind::Declaration => {
                ast.children(node).into_iter().map(Statement).collect()
            }
            Kind::Expression => line(ast.parts::<1>(node)[0]).into_iter().collect(),
            Kind::Variable => ast
                .initialiser(node)
                .map(|value| Line(apply("=", [ast.first(node), value].map(Item::Node))))
                .into_iter()
                .collect(),
            Kind::Function => {
                let [_, prototype, body] = ast.parts(node);
                vec![
                    Line(Item::Word(format!("func {}", self.tree.label(ast.first(prototype))))),
                    Statement(body),
                    Line(Item::Word("end".into())),
                ]
            }
            Kind::If => match (ast.branches(node), self.labels()) {
                ((condition, yes, None), [end, _]) => {
                    vec![branch("jz", condition, end), Statement(yes), Label(end)]
                }
                ((condition, yes, Some(no)), [other, end]) => {
                    vec![
                        branch("jz", condition, other),
                        Statement(yes),
                        jump(end),
                        Label(other),
                        Statement(no),
                        Label(end),
                    ]
                }
            },
            Kind::While => {
                let ([condition, body], [top, exit]) = (ast.parts(node), self.labels());
                vec![
                    Label(top),
                    branch("jz", condition, exit),
                    Targets(exit, top),
                    Statement(body),
                    outer,
                    jump(top),
                    Label(exit),
                ]
            }
            kind @ (Kind::Do | Kind::Repeat) => {
                let ([body, condition], [top, next, exit]) = (ast.parts(node), self.labels());
                let again = branch(if kind == Kind::Do { "jnz" } else { "jz" }, condition, top);
                vec![
                    Label(top),
                    Targets(exit, next),
                    Statement(body),
                    outer,
                    Label(next),
                    again,
                    Label(exit),
                ]
            }
            Kind::For => {
                let ([opening, condition, step, body], [top, next, exit]) =
                    (ast.parts(node), self.labels());
                let head = [Statement(opening), Label(top)]
                    .into_iter()
                    .chain(line(condition).map(|_| branch("jz", condition, exit)));
                head.chain([Targets(exit, next), Statement(body), outer, Label(next)])
                    .chain(line(step))
                    .chain([jump(top), Label(exit)])
                    .collect()
            }
            Kind::Count(step) => {
                let ([counter, first, last, body], [top, exit]) = (ast.parts(node), self.labels());
                let test = apply(
                    if step == BinaryOp::Add { "<=" } else { ">=" },
                    [counter, last].map(Item::Node),
                );
                let next = apply(
                    "=",
                    [
                        Item::Node(counter),
                        apply(step.symbol(), [Item::Node(counter), Item::Word("1".into())]),
                    ],
                );
                let opening = Line(apply("=", [counter, first].map(Item::Node)));
                vec![
                    opening,
                    Label(top),
                    Line(apply("jz", [test, Item::Label(exit)])),
                    Statement(body),
                    Line(next),
                    jump(top),
                    Label(exit),
                ]
            }
            Kind::Switch => self.switch(node),
            Kind::Case | Kind::Default => vec![Label(self.case_labels[&node])],
            Kind::Break => vec![jump(self.targets.0)],
            Kind::Continue => vec![jump(self.targets.1)],
            Kind::Return => vec![Line(Item::Node(node))],
            kind @ (Kind::Print | Kind::Write | Kind::WriteLine | Kind::Read) => {
                let items: Vec<Item> = ast.listed(node).into_iter().map(Item::Node).collect();
                vec![Line(counted(kind.name(), items.len(), items))]
            }
            _ => Vec::new(),
        }
    }

    /// `switch` sets its value aside, and each `case` jumps if its constant equals that.
    fn switch(&mut self, node: NodeId) -> Vec<Task> {
        let checked = self.tree.checked;
        let ([value, body], [exit]) = (checked.ast.parts(node), self.labels());
        let mut tasks = vec![Task::Line(apply("switch", [Item::Node(value)]))];
        let mut otherwise = exit;
        for &(case, constant) in checked.cases.get(&node).into_iter().flatten() {
            let [label] = self.labels();
            self.case_labels.insert(case, label);
            match constant {
                Some(_) => tasks.push(Task::Line(apply(
                    "case",
                    [Item::Node(checked.ast.parts::<1>(case)[0]), Item::Label(label)],
                ))),
                None => otherwise = label,
            }
        }
        let (outer_exit, next) = self.targets;
        tasks.extend([
            jump(otherwise),
            Task::Targets(exit, next),
            Task::Statement(body),
            Task::Targets(outer_exit, next),
            Task::Label(exit),
        ]);
        tasks
    }

    fn write(&mut self, item: Item) -> String {
        let ast = &self.tree.checked.ast;
        let mut line = String::new();
        let mut pending = vec![item];
        while let Some(item) = pending.pop() {
            match item {
                Item::Word(word) => line.extend([if line.is_empty() { "" } else { " " }, &word]),
                Item::Label(label) => {
                    let number =
                        self.numbers[label as usize].get_or_insert_with(|| self.numbering.next());
                    pending.push(Item::Word(format!("L{number}")));
                }
                Item::Apply(operator, operands) => {
                    let (before, after) = if self.notation == Notation::Prefix {
                        (Some(operator), None)
                    } else {
                        (None, Some(operator))
                    };
                    pending.extend(
                        after
                            .map(Item::Word)
                            .into_iter()
                            .chain(operands.into_iter().rev())
                            .chain(before.map(Item::Word)),
                    );
                }
                Item::Node(node) => {
                    let children = ast
                        .children(node)
                        .into_iter()
                        .filter(|&child| ast[child].kind != Kind::Type);
                    let operands: Vec<Item> = children.map(Item::Node).collect();
                    pending.push(match ast[node].kind {
                        Kind::Call => counted("call", operands.len() - 1, operands),
                        Kind::List => Item::Apply(format!("list/{}", operands.len()), operands),
                        _ => Item::Apply(self.tree.label(node), operands),
                    });
                }
            }
        }
        line
    }
}
