//! One grammar for both parsers.
//!
//! An LR parser runs a production's action when it reduces. Here the action becomes a symbol at the
//! end of the body. It is carried through the transforms like a terminal (Dragon book, section
//! 5.4.4), so a predictive parser reaches the same actions in the same order:
//!
//! ```text
//!   E → E + T {add} | T      becomes      E → T E'      E' → + T {add} E' | ε
//! ```

use crate::grammar::Name;
use crate::ll::action_entry;
use crate::transform::{Place, Rules, left_factor, remove_left_recursion, substitute_leaders};
use crate::{Grammar, LlParser, LlTable, Production};
use complab_source::{Limit, Lists};
use rustc_hash::FxHashMap;

/// The LL(1) form of a grammar, which reports the productions of the original as
/// [`Move::Complete`](crate::Move).
#[derive(Clone, Debug)]
pub struct LlScheme {
    grammar: Grammar,
    table: LlTable,
    /// Each production's symbols and actions, last first.
    reversed_bodies: Lists<u32>,
}

/// The most symbols that the transforms may add.
const MAX_SIZE: usize = 1 << 20;

impl LlScheme {
    /// Transforms `original`. Only productions that are `reported` get an action.
    pub fn new(
        original: &Grammar,
        reported: impl Fn(Production) -> bool,
    ) -> Result<LlScheme, Limit> {
        let mut rules = Rules::new(original, MAX_SIZE, false);
        let actions = add_actions(&mut rules, original, reported)?;
        let is_symbol = |name| !actions.contains_key(&name);

        // The same three steps as `complab transform`.
        remove_left_recursion(&mut rules)?;
        left_factor(&mut rules)?;
        rules.remove_unreachable();
        substitute_leaders(&mut rules, &is_symbol);

        let grammar = rules.grammar_of(is_symbol);
        let entry = |name: &Name| match actions.get(name) {
            Some(&production) => action_entry(&grammar, production),
            None => {
                grammar.symbol(rules.name(*name)).expect("the grammar was made from these rules").0
            }
        };
        // The parser never expands production 0.
        let mut reversed_bodies = Lists::default();
        reversed_bodies.push([]);
        for head in rules.heads() {
            for body in rules.bodies(head) {
                reversed_bodies.push(body.iter().rev().map(entry));
            }
        }
        Ok(LlScheme { table: LlTable::new(&grammar), grammar, reversed_bodies })
    }

    /// The transformed grammar, without its actions. Its terminals have the original's names but
    /// their own numbers.
    pub fn grammar(&self) -> &Grammar {
        &self.grammar
    }

    /// The LL(1) table of the transformed grammar.
    pub fn table(&self) -> &LlTable {
        &self.table
    }

    /// A parser at the start of its input.
    pub fn parser(&self) -> LlParser<'_> {
        LlParser::with_bodies(&self.grammar, &self.table, self.reversed_bodies.clone())
    }
}

/// Ends each reported production with a new symbol. Returns the production that each of those
/// stands for.
fn add_actions(
    rules: &mut Rules,
    original: &Grammar,
    reported: impl Fn(Production) -> bool,
) -> Result<FxHashMap<Name, Production>, Limit> {
    let mut actions = FxHashMap::default();
    for head in original.nonterminals() {
        let mut bodies = rules.bodies(Name(head.0)).to_vec();
        for (body, &production) in bodies.iter_mut().zip(original.alternatives(head)) {
            if reported(production) {
                let candidates = (0..).map(|n| format!("{{{}.{n}}}", production.number()));
                let action = rules.fresh(candidates, Place::Last);
                actions.insert(action, production);
                body.push(action);
            }
        }
        rules.set(Name(head.0), bodies)?;
    }
    Ok(actions)
}
