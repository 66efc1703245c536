//! From the checked syntax tree to three-address code (Dragon book, chapter 6).
//!
//! Each construct has a function, under the book's translation scheme for it. The code is generated
//! *incrementally* (section 6.4.2): there is no attribute `code`, and each instruction is added to
//! the routine as soon as it is made. So a function does its work in the order in which the
//! instructions stand in the listing.
//!
//! | In the book | Here |
//! |---|---|
//! | `S.code`, with `S.nextlist` | [`Lowering::statement`] |
//! | `E.code` and `E.addr` | [`Lowering::value`], which returns the address |
//! | `B.code`, with `B.truelist` and `B.falselist` | [`Lowering::condition`] |
//! | `L.code`, `L.array` and `L.addr` | [`Lowering::place`] |
//! | `gen(…)` | [`Lowering::emit`] |
//! | `t = new Temp(); gen(t '=' …)` | [`Lowering::compute`] |
//! | `makelist`, `merge`, `backpatch`, and the markers M and N | [`backpatching`] |
//!
//! The schemes make some labels and jumps that turn out not to be needed. [`finishing`] removes
//! those.

mod assignments;
mod backpatching;
mod calls;
mod chains;
mod conditions;
mod conversions;
mod declarations;
mod expressions;
mod finishing;
mod generator;
mod input_output;
mod other_rules;
mod pascal;
mod places;
mod pointers;
mod special_operators;
mod statements;
mod transfers;

pub(crate) use finishing::{Draft, Finisher};
pub(crate) use generator::{Generator, lower};
pub(crate) use other_rules::OtherRules;

use crate::ast::{Ast, Kind, NodeId};
use crate::check::{Findings, Unit};
use crate::front::Conventions;
use crate::journal::Journal;
use crate::options::Jumps;
use backpatching::List;
use complab_tac::ir::{Instruction, Numbering, Op, Operand, Pool, Routine};
use complab_tac::symbols::{Scope, SymbolId, Symbols};
use complab_tac::types::{Type, Types};
use rustc_hash::FxHashMap;

/// An empty field of an instruction.
const NONE: Operand = Operand::NONE;

/// The translation of one routine.
struct Lowering<'a> {
    ast: &'a Ast,
    found: &'a Findings,
    /// Those of the file at hand.
    conventions: Conventions,
    implicit_types: bool,
    symbols: &'a mut Symbols,
    journal: Option<&'a mut Journal>,

    /// What all routines share. See [`Generator`].
    jumps: Jumps,
    pool: &'a mut Pool,
    temporaries: &'a mut Numbering,
    library: &'a mut FxHashMap<&'static str, SymbolId>,
    has_real_division: &'a mut bool,
    other_rules: Option<&'a mut OtherRules>,

    /// Whether the code at hand runs before any `const` has its value.
    is_before_start: bool,

    /// The routine, and its code so far.
    function: Option<SymbolId>,
    code: Vec<Instruction>,
    label_count: u32,
    /// The scope of its declared temporaries, once it has one.
    scope: Option<u32>,
    transfers: transfers::Transfers,
    done: chains::Done,
}

impl Lowering<'_> {
    /// The statements that stand outside the functions, in all the files.
    fn top_level(&mut self, units: &[Unit]) {
        self.initialise_static_variables();
        self.bind_globals(units[0].root);
        for unit in units {
            self.conventions = unit.conventions;
            let mut nextlist = List::default();
            for statement in self.ast.children(unit.root) {
                if self.ast[statement].kind != Kind::Function {
                    self.ast.prefetch(statement);
                    nextlist = self.followed_by(nextlist, statement);
                }
            }
            self.backpatch_to_next(nextlist, unit.root);
            self.transfers.forget_labels();
        }
    }

    /// F → T id ( parameters ) S
    fn function(&mut self, node: NodeId) {
        let declarator = self.ast.children(node)[1];
        self.function = Some(self.declared_symbol(declarator));

        // In `f(int n, int m[][n])`, the width of a row is worked out on entry.
        if !self.found.by_node.lengths.is_empty() {
            for inner in self.ast.first(declarator).0..declarator.0 {
                self.compute_lengths(NodeId(inner));
            }
        }
        let nextlist = self.statement(self.ast.last_child(node));
        self.backpatch_to_next(nextlist, node);
    }

    /// Ends the routine, whose source is `node`.
    fn into_draft(mut self, node: Option<NodeId>) -> Draft {
        if let Some(journal) = &mut self.journal {
            journal.end_routine(&self.code);
        }
        self.temporaries.last = 0;
        let end = node.map(|node| self.ast[node].span.after()).unwrap_or_default();
        Draft {
            routine: Routine { function: self.function, code: self.code, end },
            label_count: self.label_count as usize,
        }
    }

    /// The book's `gen`. The instruction points to `node` in the source.
    #[inline]
    fn emit(&mut self, op: Op, result: Operand, a: Operand, b: Operand, node: NodeId) {
        self.code.push(Instruction::new(op, result, a, b, self.ast[node].span));
    }

    #[inline]
    fn new_temporary(&mut self) -> Operand {
        Operand::temporary(self.temporaries.fresh())
    }

    /// A temporary for an instruction that does not show the type of its result.
    fn declared_temporary(&mut self, ty: Type, node: NodeId) -> Operand {
        let number = self.temporaries.fresh();
        let id = self.symbols.add_temporary(number, ty.unqualified(), self.ast[node].span);
        self.symbols[id].scope = *self.scope.get_or_insert_with(|| {
            self.symbols.scopes.push(Scope { function: self.function, block: 0 });
            self.symbols.scopes.len() as u32 - 1
        });
        Operand::symbol(id)
    }

    /// A temporary for a value of the type `ty`, from an instruction that shows the type `shown`.
    #[inline]
    fn temporary_for(&mut self, ty: Type, shown: Type, node: NodeId) -> Operand {
        if ty.is_scalar() && (ty == shown || self.types().are_same_in_code(ty, shown)) {
            self.new_temporary()
        } else {
            self.declared_temporary(ty, node)
        }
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

    #[inline]
    fn types(&self) -> &Types {
        &self.symbols.types
    }

    /// The type of the value of `e`. That of an array is a pointer.
    #[inline]
    fn type_of(&mut self, e: NodeId) -> Type {
        self.symbols.types.decayed(self.ast[e].ty)
    }

    #[inline]
    fn symbol(&self, leaf: NodeId) -> SymbolId {
        SymbolId(self.ast[leaf].data)
    }

    fn declared_symbol(&self, declarator: NodeId) -> SymbolId {
        self.symbol(
            self.ast
                .declared_name(declarator)
                .expect("the checker refuses a declaration with no name"),
        )
    }
}
