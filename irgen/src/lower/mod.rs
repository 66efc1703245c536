//! The checked tree into three-address code (Dragon book, chapter 6).
//!
//! The book's translation schemes recurse. Here what remains to be done is a stack of [`Task`]s,
//! and the addresses of finished expressions (the book's `E.addr`) wait on a second stack.

mod conditions;
mod expressions;
mod places;
mod statements;

use crate::ast::{Ast, Kind, NodeId};
use crate::check::Checked;
use crate::ir::{Instruction, Numbering, Op, Operand, Pool, Program, Routine, tidy_jumps};
use crate::symbols::{Storage, SymbolId, Symbols};
use crate::types::{BinaryOp, Scalar};
use complab_source::Span;
use rustc_hash::FxHashMap;

/// A label of the routine at hand. Labels get their printed numbers once the idle ones are gone.
type Label = Operand;

#[derive(Clone, Copy, Debug)]
enum Task {
    Statement(NodeId),
    /// Evaluate, and leave the address on the stack.
    Value(NodeId),
    /// Evaluate, and leave nothing.
    Effect(NodeId),
    /// The operands are on the stack: do the operation, and leave its result if it is `used`.
    Finish {
        node: NodeId,
        used: bool,
    },
    /// Convert the top of the stack, which is the value of the node, as an assignment would.
    Convert(NodeId, Scalar),
    /// Leave the byte offset of an element, or nothing for a variable.
    Offset(NodeId),
    /// Multiply the index on the stack by its stride, and add it to the offset below if there is
    /// one.
    Scale {
        index: NodeId,
        array: SymbolId,
        depth: u32,
    },
    /// Jump if the condition's truth is the given one, else fall through.
    Branch(NodeId, bool, Label),
    Test(NodeId, bool, Label),
    /// One arm of `?:` is on the stack: copy it to the result, which the first arm makes.
    Arm {
        node: NodeId,
        is_first: bool,
    },
    /// The code falls through if the node is true and has jumped to the label if not: turn that
    /// into 1 or 0.
    Truth(NodeId, Label),
    Label(Label, NodeId),
    Goto(Label, NodeId),
    Discard,
    /// Store the top of the stack in an element of an array that is being initialised.
    Element(SymbolId, u32, NodeId),
    /// Read into a target whose offset is on the stack.
    Read(NodeId),
    /// Prepare the top of the stack, the value of the node, for output.
    Shown {
        item: NodeId,
        may_change: bool,
    },
    /// Step the counter of a Pascal `for`.
    Step(NodeId, BinaryOp),
    Enter(Targets),
    Leave,
}

/// Where `break` and `continue` go.
#[derive(Clone, Copy, Debug)]
struct Targets {
    exit: Label,
    next: Label,
}

struct Lowering<'a> {
    checked: &'a Checked,
    ast: &'a Ast,
    symbols: Symbols,
    pool: Pool,
    temporaries: Numbering,
    labels: Numbering,
    code: Vec<Instruction>,
    label_count: u32,
    tasks: Vec<Task>,
    values: Vec<Operand>,
    targets: Vec<Targets>,
    case_labels: FxHashMap<NodeId, Label>,
    /// The library routines behind `print`, `read` and `write`.
    helpers: FxHashMap<&'static str, SymbolId>,
    result: Scalar,
    real_division: bool,
}

pub(crate) fn lower(checked: &Checked, symbols: Symbols) -> Program {
    let names = || symbols.ids().map(|id| symbols.name(id));
    let (pool, code, tasks, values, targets, case_labels, helpers) = Default::default();
    let mut lowering = Lowering {
        checked,
        ast: &checked.ast,
        temporaries: Numbering::avoiding('t', names()),
        labels: Numbering::avoiding('L', names()),
        symbols,
        label_count: 0,
        result: Scalar::Any,
        real_division: false,
        pool,
        code,
        tasks,
        values,
        targets,
        case_labels,
        helpers,
    };
    let ast = &checked.ast;
    let (functions, statements): (Vec<NodeId>, Vec<NodeId>) =
        ast.children(ast.root()).into_iter().partition(|&node| ast[node].kind == Kind::Function);
    let mut routines = vec![lowering.routine(None, statements)];
    for function in functions {
        let [_, prototype, body] = ast.parts(function);
        routines.push(lowering.routine(Some(SymbolId(ast[ast.first(prototype)].data)), [body]));
    }
    let Lowering { symbols, pool, temporaries, labels, real_division, .. } = lowering;
    Program {
        symbols,
        routines,
        pool,
        temporaries,
        labels,
        label_names: FxHashMap::default(),
        power: checked.habits.power,
        real_division,
    }
}

impl Lowering<'_> {
    fn routine(
        &mut self,
        function: Option<SymbolId>,
        statements: impl IntoIterator<Item = NodeId>,
    ) -> Routine {
        (self.temporaries.last, self.label_count) = (0, 0);
        self.result = function.map_or(Scalar::Any, |function| self.symbols[function].ty);
        for statement in statements {
            self.ast.warm(statement);
            self.tasks.push(Task::Statement(statement));
            while let Some(task) = self.tasks.pop() {
                self.perform(task);
            }
        }
        if self.label_count > 0 {
            tidy_jumps(&mut self.code, self.label_count as usize, |_| true, |_| false);
            let mut numbers = vec![None; self.label_count as usize];
            for instruction in self
                .code
                .iter_mut()
                .filter(|instruction| instruction.op == Op::Label || instruction.op.is_jump())
            {
                let number = numbers[instruction.result.number() as usize]
                    .get_or_insert_with(|| self.labels.next());
                instruction.result = Operand::label(*number);
            }
        }
        // A small routine gets a vector of its own size, and a large one is not copied.
        let code = if self.code.len() < 4096 {
            self.code.drain(..).collect()
        } else {
            std::mem::take(&mut self.code)
        };
        Routine { function, code }
    }

    #[inline]
    fn perform(&mut self, task: Task) {
        match task {
            Task::Statement(node) => self.statement(node),
            Task::Value(node) => self.value(node),
            Task::Effect(node) => self.effect(node),
            Task::Finish { node, used } => self.finish(node, used),
            Task::Convert(node, to) => {
                let value = self.pop();
                let converted = self.assignable(value, self.ast[node].ty, to, node);
                self.values.push(converted);
            }
            Task::Offset(node) => self.offset(node),
            Task::Scale { index, array, depth } => self.scale(index, array, depth),
            Task::Branch(node, sense, label) => self.branch(node, sense, label),
            Task::Test(node, sense, label) => self.test(node, sense, label),
            Task::Arm { node, is_first } => self.arm(node, is_first),
            Task::Truth(node, if_false) => self.truth(node, if_false),
            Task::Label(label, node) => self.jump(Op::Label, label, node),
            Task::Goto(label, node) => self.jump(Op::Goto, label, node),
            Task::Discard => drop(self.pop()),
            Task::Element(array, place, node) => {
                let value = self.pop();
                self.store_element(array, place, value, node);
            }
            Task::Read(node) => self.read(node),
            Task::Shown { item, may_change } => self.shown(item, may_change),
            Task::Step(counter, op) => self.step(counter, op),
            Task::Enter(targets) => self.targets.push(targets),
            Task::Leave => drop(self.targets.pop()),
        }
    }

    /// Schedules `tasks` to run next, in the order given.
    #[inline]
    fn then<const N: usize>(&mut self, mut tasks: [Task; N]) {
        tasks.reverse();
        self.tasks.extend_from_slice(&tasks);
    }

    #[inline]
    fn pop(&mut self) -> Operand {
        self.values.pop().expect("each operand leaves an address")
    }

    fn label(&mut self) -> Label {
        self.label_count += 1;
        Operand::label(self.label_count - 1)
    }

    #[inline]
    fn emit(&mut self, op: Op, result: Operand, a: Operand, b: Operand, node: NodeId) {
        self.code.push(Instruction::new(op, result, a, b, self.ast[node].span));
    }

    fn jump(&mut self, op: Op, label: Label, node: NodeId) {
        self.emit(op, label, Operand::NONE, Operand::NONE, node);
    }

    /// Emits an instruction whose result goes to a new temporary.
    #[inline]
    fn compute(&mut self, op: Op, a: Operand, b: Operand, node: NodeId) -> Operand {
        let result = Operand::temporary(self.temporaries.next());
        self.emit(op, result, a, b, node);
        result
    }

    /// Passes the top `count` values to `function`.
    fn call(&mut self, function: SymbolId, count: usize, used: bool, node: NodeId) {
        let span = self.ast[node].span;
        let parameter =
            |value| Instruction::new(Op::Param, Operand::NONE, value, Operand::NONE, span);
        self.code.extend(self.values.drain(self.values.len() - count..).map(parameter));
        let result = if used { Operand::temporary(self.temporaries.next()) } else { Operand::NONE };
        self.emit(Op::Call, result, Operand::symbol(function), Operand::small(count as i32), node);
        self.values.extend(used.then_some(result));
    }

    fn call_helper(&mut self, name: &'static str, count: usize, node: NodeId) {
        let helper = *self.helpers.entry(name).or_insert_with(|| {
            self.symbols.add(name, 1, Scalar::Void, Storage::BuiltIn, Span::default())
        });
        self.call(helper, count, false, node);
    }
}
