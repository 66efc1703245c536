//! A call that changes a variable which the same expression uses.
//!
//! In `v = v - next()`, neither C nor Pascal says whether `v` is read before the call or after it.
//! Each statement is searched for such a pair. Whether `next` changes `v`, perhaps through the
//! functions that it calls, is known only at the end of the program.

mod call_graph;

use super::Checker;
use crate::ast::{Kind, NodeId};
use call_graph::CallGraph;
use complab_source::{Code, Diagnostic, Span, excerpt};
use complab_tac::library;
use complab_tac::symbols::{Storage, SymbolId};
use complab_tac::types::Form;
use rustc_hash::FxHashSet;

/// The search is a help and no proof, so a huge program gets only this many steps of it.
const MOST_WORK: usize = 20_000_000;
/// For the same reason, only the statements within so many nodes of the start are searched.
const MOST_NODES: usize = 1_000_000;
/// Of a long operand, only so many calls and so many nodes are looked at.
const NEAREST_CALLS: usize = 4;
const NEAREST_NODES: u32 = 200;

/// A variable, or the member of it with this spelling. For a parameter that holds an address, it
/// is what lies there.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Variable {
    symbol: SymbolId,
    member: Option<u32>,
}

impl Variable {
    fn overlaps(self, other: Variable) -> bool {
        let members = self.member.zip(other.member);
        self.symbol == other.symbol && members.is_none_or(|(own, other)| own == other)
    }
}

/// Something that a function does.
#[derive(Clone, Copy)]
enum Effect {
    Changes(Variable),
    Calls(SymbolId),
    /// It gives the address of a variable to a function, as the argument in this place.
    Lends(Variable, SymbolId, usize),
}

/// A use of a variable, and a call that may come before it or after it.
struct Doubt {
    variable: Variable,
    usage: Span,
    callee: SymbolId,
    call: Span,
    /// The argument that is the variable's address.
    lent_as: Option<usize>,
}

#[derive(Default)]
pub(super) struct Effects {
    /// Each with its function.
    list: Vec<(SymbolId, Effect)>,
    doubts: Vec<Doubt>,
    work: usize,
    nodes_searched: usize,
    /// In the statement at hand: the effects whose function has not ended yet, and the calls.
    pending: Vec<(NodeId, Effect)>,
    calls: Vec<(NodeId, SymbolId)>,
}

impl Checker<'_> {
    /// Goes through a statement of the top level that has been checked.
    pub fn note_effects(&mut self, statement: NodeId) {
        if self.repairs.count > 0 || self.effects.nodes_searched > MOST_NODES {
            return;
        }
        let mut next = self.ast.first(statement);
        self.effects.nodes_searched += (statement.0 - next.0) as usize;
        while let Some(node) = self.next_that_matters(next, statement) {
            next = NodeId(node.0 + 1);
            let kind = self.ast[node].kind;
            let has_operands_in_any_order = matches!(
                kind,
                Kind::Binary(_) | Kind::Index | Kind::Assign | Kind::Compound(_) | Kind::Call
            );
            if has_operands_in_any_order
                && self
                    .effects
                    .calls
                    .last()
                    .is_some_and(|(call, _)| call.0 >= self.ast.first(node).0)
            {
                self.find_doubts(node);
            }
            match kind {
                Kind::Assign | Kind::Compound(_) => self.note_change(self.ast.parts::<2>(node)[0]),
                Kind::PreStep(_) | Kind::PostStep(_) => self.note_change(self.ast.last_child(node)),
                Kind::Count(_) | Kind::Each => self.note_change(self.ast.first(node)),
                Kind::Read | Kind::ReadLine => {
                    for target in self.ast.listed(node) {
                        self.note_change(target);
                    }
                }
                Kind::Call | Kind::BareCall => self.note_call(node),
                Kind::Function | Kind::Routine => self.end_effects_of(node),
                Kind::Expression => self.effects.calls.clear(),
                _ => {}
            }
        }
        self.effects.pending.clear();
        self.effects.calls.clear();
    }

    /// The first node from `first` to `last` that may change a variable, or may have a call in it.
    fn next_that_matters(&self, first: NodeId, last: NodeId) -> Option<NodeId> {
        use Kind::*;
        let nodes = &self.ast.nodes[first.0 as usize..last.0 as usize + 1];
        if !self.effects.calls.is_empty() && !nodes.is_empty() {
            return Some(first);
        }
        let place = nodes.iter().position(|node| {
            matches!(
                node.kind,
                Assign
                    | Compound(_)
                    | PreStep(_)
                    | PostStep(_)
                    | Count(_)
                    | Each
                    | Read
                    | ReadLine
                    | Call
                    | BareCall
                    | Function
                    | Routine
            )
        })?;
        Some(NodeId(first.0 + place as u32))
    }

    /// The variable that `place` is a part of. With `may_follow`, also through a pointer.
    #[inline]
    fn variable_of(&self, mut place: NodeId, may_follow: bool) -> Option<Variable> {
        let mut member = None;
        let mut is_followed = false;
        loop {
            let inner = match self.ast[place].kind {
                Kind::Symbol => break,
                Kind::Dereference => self.ast.last_child(place),
                Kind::Index => self.ast.parts::<2>(place)[0],
                Kind::Dot | Kind::Arrow => {
                    member = Some(self.ast[self.ast.last_child(place)].data);
                    self.ast.parts::<2>(place)[0]
                }
                _ => return None,
            };
            if is_followed {
                return None;
            }
            is_followed = self.ast[inner].ty.is_pointer();
            place = inner;
        }
        let symbol = SymbolId(self.ast[place].data);
        let is_parameter = self.symbols[symbol].storage == Storage::Parameter;
        (!is_followed || may_follow && is_parameter).then_some(Variable { symbol, member })
    }

    fn note_change(&mut self, place: NodeId) {
        let Some(variable) = self.variable_of(place, true) else { return };
        let symbol = &self.symbols[variable.symbol];
        let is_through_pointer = symbol.ty.is_pointer() && self.ast[place].kind != Kind::Symbol;
        if self.is_shared(variable) || symbol.is_reference || is_through_pointer {
            self.effects.pending.push((place, Effect::Changes(variable)));
        }
    }

    /// Whether more than one function can name the variable.
    fn is_shared(&self, variable: Variable) -> bool {
        self.symbols.is_static(variable.symbol) || self.symbols[variable.symbol].is_captured
    }

    fn callee_of(&self, call: NodeId) -> Option<SymbolId> {
        let name = self.ast[self.ast.first(call)];
        let is_named = matches!(name.kind, Kind::Symbol | Kind::BareCall);
        Some(SymbolId(name.data)).filter(|&symbol| is_named && self.symbols.is_function(symbol))
    }

    /// The variables whose addresses a call passes, each with its place among the arguments.
    fn lent_variables(&self, call: NodeId, callee: SymbolId) -> Vec<(usize, Variable)> {
        let mut lent = Vec::new();
        for (place, argument) in self.ast.children(call).into_iter().skip(1).enumerate() {
            let ty = self.ast[argument].ty;
            let variable = if self.found.routines.contains_key(&callee) {
                self.variable_of(argument, false).filter(|_variable| self.is_var(callee, place))
            } else if self.ast[argument].kind == Kind::Address {
                self.variable_of(self.ast.last_child(argument), true)
            } else if ty.is_array() || ty.is_pointer() && self.ast[argument].kind == Kind::Symbol {
                let is_parameter =
                    |found: &Variable| self.symbols[found.symbol].storage == Storage::Parameter;
                self.variable_of(argument, true)
                    .filter(|found| ty.is_array() || is_parameter(found))
            } else {
                None
            };
            lent.extend(variable.map(|variable| (place, variable)));
        }
        lent
    }

    fn is_var(&self, routine: SymbolId, place: usize) -> bool {
        let formal = self.found.routines.get(&routine).and_then(|own| own.formals.get(place));
        formal.is_some_and(|formal| formal.is_reference)
    }

    fn note_call(&mut self, call: NodeId) {
        if let Some(&standard) = self.found.standard_calls.get(&call) {
            for (place, argument) in self.ast.children(call).into_iter().skip(1).enumerate() {
                if standard.changes_argument(place) {
                    self.note_change(argument);
                }
            }
            return;
        }
        let Some(callee) = self.callee_of(call) else { return };
        let is_built_in = self.symbols[callee].storage == Storage::BuiltIn;
        if is_built_in && !library::may_store(self.symbols.name(callee)) {
            return;
        }
        for (place, variable) in self.lent_variables(call, callee) {
            if !is_built_in {
                self.effects.pending.push((call, Effect::Lends(variable, callee, place)));
            } else if self.symbols.name(callee).ends_with("scanf") && place > 0 {
                self.effects.pending.push((call, Effect::Changes(variable)));
            }
        }
        if !is_built_in {
            self.effects.pending.push((call, Effect::Calls(callee)));
            self.effects.calls.push((call, callee));
        }
    }

    /// A nested routine has ended before the one around it, and has taken its own effects.
    fn end_effects_of(&mut self, function: NodeId) {
        let name = match self.ast[function].kind {
            Kind::Routine => Some(self.ast.first(function)),
            _ => self.ast.declared_name(self.ast.children(function)[1]),
        };
        let Some(name) = name.filter(|&leaf| self.ast[leaf].kind == Kind::Symbol) else { return };
        let (symbol, first) = (SymbolId(self.ast[name].data), self.ast.first(function));
        let Effects { list, pending, .. } = &mut self.effects;
        while let Some((_, effect)) = pending.pop_if(|(node, _)| node.0 >= first.0) {
            list.push((symbol, effect));
        }
    }

    /// Pairs each call in one operand of `operator` with the variables of the other operands.
    fn find_doubts(&mut self, operator: NodeId) {
        let (kind, first) = (self.ast[operator].kind, self.ast.first(operator));
        let called = if kind == Kind::Call { self.callee_of(operator) } else { None };
        let operands = self.ast.children(operator);
        for back in 1..=NEAREST_CALLS.min(self.effects.calls.len()) {
            let (call, callee) = self.effects.calls[self.effects.calls.len() - back];
            if call.0 < first.0 || self.effects.work > MOST_WORK {
                return;
            }
            for (place, &operand) in operands.iter().enumerate() {
                let start = self.ast.first(operand).0;
                // A target and a `var` argument are not read, but their indices are.
                let is_only_a_place = kind == Kind::Assign && place == 0
                    || called.is_some_and(|called| place > 0 && self.is_var(called, place - 1));
                if !(start..=operand.0).contains(&call.0) {
                    let end = operand.0 + u32::from(!is_only_a_place);
                    self.pair(call, callee, start.max(end.saturating_sub(NEAREST_NODES))..end);
                }
            }
        }
    }

    fn pair(&mut self, call: NodeId, callee: SymbolId, nodes: std::ops::Range<u32>) {
        self.effects.work += 1 + nodes.len();
        let mut lent = None;
        for node in nodes.map(NodeId) {
            let is_value =
                self.ast[node].ty.is_scalar() || self.found.forms.get(&node) == Some(&Form::STRING);
            let is_read = is_value && self.ast[NodeId(node.0 + 1)].kind != Kind::Address;
            let Some(variable) = self.variable_of(node, false).filter(|_variable| is_read) else {
                continue;
            };
            let lent = lent.get_or_insert_with(|| self.lent_variables(call, callee));
            // To lend what a pointer points to does not lend the pointer.
            let is_pointer = self.ast[node].kind == Kind::Symbol
                && self.ast[node].ty.is_pointer()
                && self.symbols[variable.symbol].storage == Storage::Parameter;
            let own = lent.iter().find(|(_, other)| variable.overlaps(*other) && !is_pointer);
            let lent_as = own.map(|&(place, _)| place);
            self.effects.work += lent.len();
            if lent_as.is_some() || self.is_shared(variable) {
                let (usage, call) = (self.span(node), self.span(call));
                self.effects.doubts.push(Doubt { variable, usage, callee, call, lent_as });
                self.effects.work += 20;
            }
        }
    }

    /// Settles the doubts, once every function is known.
    pub fn warn_of_undefined_order(&mut self) {
        let Effects { list, doubts, .. } = std::mem::take(&mut self.effects);
        if doubts.is_empty() || self.diagnostics.has_errors() {
            return;
        }
        let mut graph = CallGraph::new(self, &list);
        let mut told = FxHashSet::default();
        let mut certain = Vec::new();
        for doubt in doubts {
            let is_changed = doubt
                .lent_as
                .is_some_and(|place| graph.changes_argument(doubt.callee, place))
                || self.is_shared(doubt.variable) && graph.changes(doubt.callee, doubt.variable);
            if is_changed && told.insert(doubt.call) {
                certain.push(doubt);
            }
        }
        for Doubt { usage, callee, call, .. } in certain {
            let (used, name) =
                (excerpt(&self.text[usage.range()]), self.symbols.source_name(callee));
            let message = format!(
                "`{name}` may change `{used}`, and the order of the call and this use is not defined"
            );
            let help = "compilers differ here; keep the result of the call in a variable first";
            let warning = Diagnostic::new(Code::Suspicious, usage, message);
            self.diagnostics.push(warning.related(call, "the call").help(help));
        }
    }
}
