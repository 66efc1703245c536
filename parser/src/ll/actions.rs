//! One grammar for both parsers.
//!
//! An LR parser runs a production's action when it reduces. Here the action becomes a symbol at the
//! end of the body and is carried through left-recursion removal and left factoring (Dragon book,
//! section 5.4.4), so a predictive parser reaches the same actions in the same order.

use crate::grammar::Name;
use crate::transform::{Place, Rules, left_factor, remove_left_recursion, substitute};
use crate::{Grammar, LlParser, LlTable, Production};
use complab_source::{Limit, Lists};

/// The LL(1) form of a grammar, which reports the productions of the original as
/// [`Move::Complete`](crate::Move).
#[derive(Clone, Debug)]
pub struct LlScheme {
    grammar: Grammar,
    table: LlTable,
    pushes: Lists<u32>,
}

/// How often a leading nonterminal is opened up to reach a common prefix, as in `( type ) x` beside
/// `( expression )`.
const SUBSTITUTION_ROUNDS: usize = 8;

impl LlScheme {
    /// Transforms `original`. Only productions that are `reported` get an action.
    pub fn new(
        original: &Grammar,
        reported: impl Fn(Production) -> bool,
    ) -> Result<LlScheme, Limit> {
        let mut rules = Rules::new(original, 1 << 20, false);
        let mut production_of = vec![None; rules.name_count()];
        for head in original.nonterminals() {
            let mut bodies = rules.bodies(Name(head.0)).to_vec();
            for (body, &production) in
                bodies.iter_mut().zip(original.alternatives(head)).filter(|(_, p)| reported(**p))
            {
                body.push(
                    rules.fresh(
                        (0..).map(|n| format!("{{{}.{n}}}", production.number())),
                        Place::Last,
                    ),
                );
                production_of.push(Some(production));
            }
            rules.set(Name(head.0), bodies)?;
        }
        let action = |name: Name| production_of.get(name.index()).copied().flatten();

        remove_left_recursion(&mut rules)?;
        let mut round = 0;
        let (grammar, table) = loop {
            left_factor(&mut rules)?;
            let reachable = rules.reachable();
            rules
                .heads()
                .into_iter()
                .filter(|head| !reachable[head.index()])
                .for_each(|head| rules.remove(head));
            let grammar = rules.grammar_of(|name| action(name).is_none());
            let table = LlTable::new(&grammar);
            let leader = |&production: &Production| {
                grammar.body(production).first().filter(|&&s| !grammar.is_terminal(s))
            };
            let clashes =
                table.conflicts(&grammar).filter(|conflict| conflict.kind == "FIRST/FIRST");
            let mut clashes: Vec<_> = clashes
                .filter_map(|c| {
                    Some([c.nonterminal, *c.productions.iter().filter_map(leader).min()?])
                })
                .collect();
            clashes.dedup();
            round += 1;
            if clashes.is_empty() || round > SUBSTITUTION_ROUNDS {
                break (grammar, table);
            }
            for [head, leader] in
                clashes.into_iter().map(|pair| pair.map(|symbol| grammar.name(symbol)))
            {
                let [head, leader] = [head, leader].map(|name| rules.find(name));
                substitute(&mut rules, head, leader)?;
            }
        };

        let entry = |&name: &Name| match action(name) {
            Some(production) => grammar.symbol_count() as u32 + production.0,
            None => {
                grammar.symbol(rules.name(name)).expect("the grammar was made from these rules").0
            }
        };
        let mut pushes = Lists::default();
        pushes.push([]);
        for head in rules.heads() {
            rules.bodies(head).iter().for_each(|body| pushes.push(body.iter().rev().map(entry)));
        }
        Ok(LlScheme { grammar, table, pushes })
    }

    /// The transformed grammar, without its actions. Its terminals have the original's names but
    /// their own numbers.
    pub fn grammar(&self) -> &Grammar {
        &self.grammar
    }

    /// Its table.
    pub fn table(&self) -> &LlTable {
        &self.table
    }

    /// A parser at the start of its input.
    pub fn parser(&self) -> LlParser<'_> {
        LlParser::with_pushes(&self.grammar, &self.table, self.pushes.clone())
    }
}
