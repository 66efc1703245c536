//! Global common subexpressions (Dragon book, section 9.1.4): an expression that is available is
//! not computed again.

use super::analyses::{Available, Claim};
use super::facts::Facts;
use super::unit::Unit;
use crate::ir::{Instruction, Op, Operand};
use crate::value::Value;
use complab_source::Lists;
use rustc_hash::FxHashMap;

type Expression = (Op, Operand, Operand);

fn expression(unit: &Unit, &Instruction { op, a, b, .. }: &Instruction) -> Option<Expression> {
    let is_scaling = matches!(unit.program.pool.value(b), Some(Value::Stride { .. }));
    match op {
        Op::Binary(binary) if binary.commutes() && !is_scaling => Some((op, a.min(b), a.max(b))),
        Op::Binary(_) | Op::Unary(_) | Op::Convert(_) | Op::Load => Some((op, a, b)),
        _ => None,
    }
}

pub(super) fn run(unit: &mut Unit, facts: &Facts) {
    // There is a claim that an expression is available, and one for each name that may still hold
    // its value.
    let (mut claims, mut numbers, mut made) = (Vec::new(), FxHashMap::default(), Lists::default());
    let mut examples = Vec::new();
    let mut holders: FxHashMap<Expression, Vec<usize>> = FxHashMap::default();
    for instruction in &unit.code {
        let lasting = expression(unit, instruction)
            .filter(|&(_, a, b)| a != instruction.result && b != instruction.result);
        let is_held = lasting.is_some()
            && facts.number(instruction.result).is_some()
            && facts.stores_exactly(unit, instruction);
        let keys = lasting.into_iter().flat_map(|own| {
            [(own, Operand::NONE)].into_iter().chain(is_held.then_some((own, instruction.result)))
        });
        made.push(keys.map(|key @ ((op, a, b), holder)| {
            *numbers.entry(key).or_insert_with(|| {
                if holder != Operand::NONE {
                    holders.entry(key.0).or_default().push(claims.len());
                }
                claims.push(Claim { names: [holder, a, b], array: (op == Op::Load).then_some(a) });
                examples.push(*instruction);
                claims.len() - 1
            })
        }));
    }
    let (available, sets) = Available::solve(unit, facts, &claims, made);
    unit.show_sets("Available expressions", &sets, |program, claim| {
        (claims[claim].names[0] == Operand::NONE).then(|| program.show_right_side(&examples[claim]))
    });

    let expressions: Vec<Option<Expression>> =
        unit.code.iter().map(|instruction| expression(unit, instruction)).collect();
    // The expressions that no one name holds on all paths. Each computation of them is saved in a
    // new temporary.
    let mut saved: FxHashMap<Expression, Operand> = FxHashMap::default();
    let mut is_redundant = vec![false; unit.code.len()];
    let reachable = facts.graph.reachable();
    for ((block, mut set), _) in facts
        .graph
        .blocks
        .iter()
        .zip(sets.ins)
        .zip(reachable)
        .filter(|(_, is_reachable)| *is_reachable)
    {
        for at in block.clone() {
            if let Some(own) = expressions[at]
                .filter(|&own| numbers.get(&(own, Operand::NONE)).is_some_and(|&claim| set[claim]))
            {
                let holder = holders[&own]
                    .iter()
                    .find(|&&claim| set[claim])
                    .map(|&claim| claims[claim].names[0]);
                let holder = holder
                    .unwrap_or_else(|| *saved.entry(own).or_insert_with(|| unit.new_temporary()));
                let old = unit.code[at];
                unit.replace(at, old.with(Op::Copy, holder, Operand::NONE), |program| {
                    format!("{} is available", program.show_right_side(&old))
                });
                is_redundant[at] = true;
            }
            available.step(facts, at, &mut set);
        }
    }
    if saved.is_empty() {
        return;
    }
    let mut code = Vec::new();
    for (at, own) in expressions.into_iter().enumerate() {
        let mut instruction = unit.code[at];
        if let Some(&temporary) = own.filter(|_| !is_redundant[at]).and_then(|own| saved.get(&own))
        {
            unit.note(at, |program| {
                format!("saves its value in {}", program.show_operand(temporary))
            });
            code.push(Instruction::new(
                instruction.op,
                temporary,
                instruction.a,
                instruction.b,
                instruction.span(),
            ));
            instruction = instruction.with(Op::Copy, temporary, Operand::NONE);
        }
        code.push(instruction);
    }
    unit.code = code;
}
