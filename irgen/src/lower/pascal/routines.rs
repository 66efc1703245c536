//! Nested routines and their access links (Dragon book, sections 7.3.5 and 7.3.6), and `var`
//! parameters.
//!
//! A variable of a routine that is k levels further out is reached by following k links:
//!
//! ```text
//!   k = 0      frame[8] = 1
//!   k = 1      link[8] = 1
//!   k = 2      t1 = link[0]
//!              t1[8] = 1
//! ```

use crate::ast::NodeId;
use crate::check::Formal;
use crate::lower::backpatching::List;
use crate::lower::expressions::Wanted;
use crate::lower::other_rules::Results;
use crate::lower::places::{Access, Place};
use crate::lower::{Lowering, NONE};
use complab_tac::ir::{Op, Operand};
use complab_tac::symbols::{Storage, SymbolId};
use complab_tac::types::Form;

impl Lowering<'_> {
    /// The code of a procedure or a function.
    pub fn routine(&mut self, symbol: SymbolId) {
        let routine = &self.found.routines[&symbol];
        let parts = self.ast.children(routine.node.expect("only a routine with a body is listed"));
        let name = self.ast.first(parts[0]);
        self.function = Some(symbol);

        // The parameters that nested routines use move into the frame.
        for &variable in routine
            .captured
            .iter()
            .filter(|&&variable| self.symbols[variable].storage == Storage::Parameter)
            .collect::<Vec<_>>()
        {
            let place = self.place_in_frame(variable, name);
            let place = self.settled(place, name);
            self.store(place, Operand::symbol(variable), name);
        }
        for &(parameter, copy) in &routine.copies {
            let place = self.place_of(copy, name);
            let place = self.settled(place, name);
            let (to, is_string) =
                (self.address(place, name), self.symbols[copy].form == Form::STRING);
            self.copy_array(to, place.ty, &[Operand::symbol(parameter)], is_string, name);
        }
        let mut nextlist = List::default();
        for &statement in &parts[1..] {
            nextlist = self.followed_by(nextlist, statement);
        }
        self.backpatch_to_next(nextlist, name);
        if self.symbols.result_type(symbol) != complab_tac::types::Type::VOID {
            self.leave_routine(None, name);
        }
    }

    /// Returns from the routine at hand. A function gives what its result variable holds.
    pub fn leave_routine(&mut self, value: Option<NodeId>, node: NodeId) {
        let mut returned = NONE;
        if let Some(result) =
            self.function.and_then(|function| self.found.routines.get(&function)?.result_variable)
        {
            let place = self.place_of(result, node);
            let place = self.settled(place, node);
            if let Some(e) = value {
                self.assign_value_of(node, place, e, Wanted::EffectOnly);
            }
            if !place.ty.is_array() {
                returned = self.load(place, node);
            }
        }
        self.emit(Op::Return, NONE, returned, NONE, node);
    }

    /// Whether a name is not simply a name in the code.
    #[inline]
    pub fn is_indirect(&self, id: SymbolId) -> bool {
        let symbol = &self.symbols[id];
        symbol.is_captured
            || symbol.is_reference
            || symbol.storage == Storage::Field
            || self.other_rules.is_some() && self.has_other_meaning(id)
    }

    pub(in crate::lower) fn place_of(&mut self, id: SymbolId, node: NodeId) -> Place {
        if self.is_indirect(id) {
            self.indirect_place(id, node)
        } else {
            Place::variable(Operand::symbol(id), self.symbols[id].ty.unqualified())
        }
    }

    pub(in crate::lower) fn indirect_place(&mut self, id: SymbolId, node: NodeId) -> Place {
        if self.has_other_meaning(id) {
            return self.other_place(id, node);
        }
        let symbol = self.symbols[id];
        if symbol.storage == Storage::Field {
            let (pointer, offset) = self.found.fields[&id];
            return self.target_of_variable(pointer).part(offset, symbol.ty);
        }
        if !symbol.is_captured {
            return self.target_of_variable(id);
        }
        let place = self.place_in_frame(id, node);
        if !symbol.is_reference {
            return place;
        }
        let place = self.settled(place, node);
        Place::target(self.load(place, node), self.types().target(symbol.ty))
    }

    fn target_of_variable(&self, pointer: SymbolId) -> Place {
        Place::target(Operand::symbol(pointer), self.types().target(self.symbols[pointer].ty))
    }

    pub(in crate::lower) fn place_in_frame(&mut self, variable: SymbolId, node: NodeId) -> Place {
        let (owner, offset) = self.found.fields[&variable];
        self.frame_of(owner, node).part(offset, self.symbols[variable].ty)
    }

    /// The frame of `owner`, which is the routine at hand or one around it.
    pub(in crate::lower) fn frame_of(&mut self, owner: SymbolId, node: NodeId) -> Place {
        const NESTED: &str = "the checker lets a routine see only those around it";
        let routines = &self.found.routines;
        if let Some(frame) = self.place_through_closure(routines[&owner].frame.expect(NESTED), node)
        {
            return frame;
        }
        let mut routine = &routines[&self.function.expect(NESTED)];
        if self.function == Some(owner) {
            return self.place_of(routine.frame.expect(NESTED), node);
        }
        let mut frame = self.target_of_variable(routine.link.expect(NESTED));
        while routine.parent != Some(owner) {
            routine = &routines[&routine.parent.expect(NESTED)];
            let pointer = self.symbols[routine.link.expect(NESTED)].ty;
            let link = self.settled(frame.part(0, pointer), node);
            frame = Place::target(self.load(link, node), self.types().target(pointer));
        }
        frame
    }

    /// The caller works out the callee's access link: it is the frame of the routine that declares
    /// the callee.
    pub(in crate::lower) fn routine_call(
        &mut self,
        node: NodeId,
        symbol: SymbolId,
        arguments: &[NodeId],
        wanted: Wanted,
    ) -> Operand {
        let routine = &self.found.routines[&symbol];
        let (mut addresses, mut results) = (Vec::new(), Results::default());
        for (&formal, &e) in routine.formals.iter().zip(arguments) {
            addresses.push(
                match self.other_parameter(symbol, arguments.len() - 1 - addresses.len()) {
                    Some(parameter) => self.other_argument(parameter, e, &mut results),
                    None => self.argument(formal, e),
                },
            );
        }
        let (mut result, mut returned) = (NONE, NONE);
        match routine.result {
            Some(array) if array.ty.is_array() => {
                result = self.declared_temporary(array.ty, node);
                addresses.insert(0, result);
            }
            Some(other) if wanted == Wanted::Value => {
                result = self.temporary_for(other.ty, other.ty, node);
                returned = result;
            }
            _ => {}
        }
        if let Some(parent) = routine.parent {
            let frame = self.frame_of(parent, node);
            addresses.insert(0, self.address(frame, node));
        }
        let lent = self.lend_variables(node);
        self.emit_call(returned, Operand::symbol(symbol), &addresses, node);
        self.take_back(lent, node);
        self.copy_back(results, node);
        result
    }

    fn argument(&mut self, formal: Formal, e: NodeId) -> Operand {
        if formal.is_reference {
            let place = self.place(e, Access::Contents);
            return self.address(place, e);
        }
        if formal.ty.form == Form::STRING && !self.is_text(e) {
            // A character becomes a string.
            return self.joined_text(e);
        }
        self.value_to_store(e, formal.ty.ty)
    }
}
