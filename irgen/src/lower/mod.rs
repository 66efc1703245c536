//! From the checked syntax tree to three-address code (Dragon book, chapter 6).
//!
//! Each construct has a function, under the book's translation scheme for it. The code is generated
//! *incrementally* (section 6.4.2): there is no attribute `code`, and each instruction is added to
//! the routine as soon as it is made. So a function does its work in the order in which the
//! instructions stand in the listing.
//!
//! | In the book | Here |
//! |---|---|
//! | `S.code` | [`Lowering::statement`] |
//! | `E.code` and `E.addr` | [`Lowering::value`], which returns the address |
//! | `B.code`, with `B.true` and `B.false` | [`Lowering::condition`] |
//! | `L.code`, `L.array` and `L.addr` | [`Lowering::place`] |
//! | `gen(…)` | [`Lowering::emit`] |
//! | `t = new Temp(); gen(t '=' …)` | [`Lowering::compute`] |
//! | `newlabel()` and `label(L)` | [`Lowering::new_label`] and [`Lowering::label`] |
//!
//! Jumps go to labels that are made in advance and passed down, as in section 6.6. So there is no
//! need for backpatching (section 6.7).
//!
//! The schemes make some labels and jumps that turn out not to be needed. Those are removed when a
//! routine is finished.

mod assignments;
mod calls;
mod conditions;
mod conversions;
mod declarations;
mod expressions;
mod input_output;
mod places;
mod statements;

use crate::ast::{Ast, Kind, NodeId};
use crate::check::Checked;
use crate::ir::{Instruction, Numbering, Op, Operand, Pool, Program, Routine, tidy_jumps};
use crate::symbols::{SymbolId, Symbols};
use crate::types::Scalar;
use rustc_hash::FxHashMap;

/// An empty field of an instruction.
const NONE: Operand = Operand::NONE;

/// A label of the routine at hand. Labels get their printed numbers once the needless ones are
/// gone.
type Label = Operand;

/// Translates the whole program: first the statements of the top level, and then each function.
pub(crate) fn lower(checked: &Checked, symbols: Symbols) -> Program {
    let ast = &checked.ast;
    let (functions, statements): (Vec<NodeId>, Vec<NodeId>) =
        ast.children(ast.root()).into_iter().partition(|&node| ast[node].kind == Kind::Function);

    let mut lowering = Lowering::new(checked, symbols);
    let mut routines = vec![lowering.routine(None, &statements)];
    for function in functions {
        let [_type, prototype, body] = ast.parts(function);
        routines.push(lowering.routine(Some(lowering.symbol_at_start(prototype)), &[body]));
    }

    Program {
        routines,
        symbols: lowering.symbols,
        pool: lowering.pool,
        temporaries: lowering.temporaries,
        labels: lowering.labels,
        label_names: FxHashMap::default(),
        power: checked.conventions.power,
        real_division: lowering.has_real_division,
    }
}

struct Lowering<'a> {
    checked: &'a Checked,
    ast: &'a Ast,
    symbols: Symbols,
    pool: Pool,
    temporaries: Numbering,
    labels: Numbering,
    /// The library routines behind `print`, `read` and `write`, by name.
    library: FxHashMap<&'static str, SymbolId>,
    /// See [`Program::real_division`].
    has_real_division: bool,

    /// The code of the routine at hand, so far.
    code: Vec<Instruction>,
    label_count: u32,
    result_type: Scalar,
    /// Where `break` and `continue` go, with the innermost last.
    break_labels: Vec<Label>,
    continue_labels: Vec<Label>,
    case_labels: FxHashMap<NodeId, Label>,
}

impl<'a> Lowering<'a> {
    fn new(checked: &'a Checked, symbols: Symbols) -> Self {
        let names = || symbols.ids().map(|id| symbols.name(id));
        Lowering {
            checked,
            ast: &checked.ast,
            temporaries: Numbering::avoiding('t', names()),
            labels: Numbering::avoiding('L', names()),
            symbols,
            pool: Pool::default(),
            library: FxHashMap::default(),
            has_real_division: false,
            code: Vec::new(),
            label_count: 0,
            result_type: Scalar::Any,
            break_labels: Vec::new(),
            continue_labels: Vec::new(),
            case_labels: FxHashMap::default(),
        }
    }

    /// The code of a function, or with `None` of the top level.
    fn routine(&mut self, function: Option<SymbolId>, statements: &[NodeId]) -> Routine {
        self.temporaries.last = 0;
        self.label_count = 0;
        self.result_type = function.map_or(Scalar::Any, |function| self.symbols[function].ty);

        for &statement in statements {
            self.ast.prefetch(statement);
            self.statement(statement);
        }
        if self.label_count > 0 {
            tidy_jumps(&mut self.code, self.label_count as usize, |_| true, |_| false);
            self.number_labels();
        }
        Routine { function, code: self.take_code() }
    }

    /// Gives the labels the numbers that the listing shows, in order of appearance.
    fn number_labels(&mut self) {
        let mut numbers = vec![None; self.label_count as usize];
        for instruction in &mut self.code {
            if instruction.op == Op::Label || instruction.op.is_jump() {
                let number = &mut numbers[instruction.result.number() as usize];
                instruction.result =
                    Operand::label(*number.get_or_insert_with(|| self.labels.next()));
            }
        }
    }

    /// A small routine gets a vector of its own size, and a large one is not copied.
    fn take_code(&mut self) -> Vec<Instruction> {
        if self.code.len() < 4096 {
            self.code.drain(..).collect()
        } else {
            std::mem::take(&mut self.code)
        }
    }

    /// The book's `gen`. The instruction points to `node` in the source.
    #[inline]
    fn emit(&mut self, op: Op, result: Operand, a: Operand, b: Operand, node: NodeId) {
        self.code.push(Instruction::new(op, result, a, b, self.ast[node].span));
    }

    #[inline]
    fn new_temporary(&mut self) -> Operand {
        Operand::temporary(self.temporaries.next())
    }

    /// `t = a op b`, for a new temporary `t`, which it returns.
    #[inline]
    fn compute(&mut self, op: Op, a: Operand, b: Operand, node: NodeId) -> Operand {
        let t = self.new_temporary();
        self.emit(op, t, a, b, node);
        t
    }

    /// `target = value`
    #[inline]
    fn copy(&mut self, target: Operand, value: Operand, node: NodeId) {
        self.emit(Op::Copy, target, value, NONE, node);
    }

    fn new_label(&mut self) -> Label {
        self.label_count += 1;
        Operand::label(self.label_count - 1)
    }

    /// `label:`
    fn label(&mut self, label: Label, node: NodeId) {
        self.emit(Op::Label, label, NONE, NONE, node);
    }

    /// `goto label`
    fn goto(&mut self, label: Label, node: NodeId) {
        self.emit(Op::Goto, label, NONE, NONE, node);
    }

    /// The name that `node` starts with: the `a` of `a[i]`, the `f` of `f(x)`, or a declared name.
    #[inline]
    fn symbol_at_start(&self, node: NodeId) -> SymbolId {
        SymbolId(self.ast[self.ast.first(node)].data)
    }
}
