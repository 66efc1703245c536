//! Whether a grammar, as it is written, is LL(1), LR(0), SLR(1), LALR(1) and LR(1).
//!
//! A grammar is in a class if that class's table has no conflict. The LR classes lie inside one
//! another,
//!
//! ```text
//!   LR(0) ⊂ SLR(1) ⊂ LALR(1) ⊂ LR(1)
//! ```
//!
//! so once a grammar is in one of them, the larger tables need not be built.

use crate::{Grammar, LlTable, LrMethod, LrTable, Method, Production, Useless, left_recursion};
use complab_source::joined;

/// Whether a grammar is in a class.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Membership {
    /// Its table has no conflict.
    Yes,
    /// Its table has conflicts, but declared precedence settles them all. This describes the first.
    OnlyWithPrecedence(String),
    /// Its table has conflicts. This describes the first.
    No(String),
    /// Its table is too large to build. This names the limit.
    Undecided(String),
}

impl Membership {
    /// Whether the grammar is in the class without the help of precedence, if that is known.
    pub fn holds(&self) -> Option<bool> {
        match self {
            Membership::Yes => Some(true),
            Membership::OnlyWithPrecedence(_) | Membership::No(_) => Some(false),
            Membership::Undecided(_) => None,
        }
    }

    /// Why it is not, or why that is not known.
    pub fn reason(&self) -> Option<&str> {
        match self {
            Membership::Yes => None,
            Membership::OnlyWithPrecedence(reason)
            | Membership::No(reason)
            | Membership::Undecided(reason) => Some(reason),
        }
    }
}

/// A grammar's membership of each class, from LL(1) to LR(1). A class is named by its method.
pub fn classify(grammar: &Grammar, max_states: usize) -> Vec<(Method, Membership)> {
    let mut classes = vec![(Method::Ll1, ll1_membership(grammar))];
    // What is known of the next class without building its table.
    let mut known = None;
    for method in LrMethod::ALL {
        let membership = match known.take() {
            Some(membership) => membership,
            None => match LrTable::new(grammar, method, max_states) {
                Ok(table) => {
                    known = inherited_by_lr1(grammar, &table);
                    lr_membership(grammar, &table)
                }
                Err(limit) => {
                    Membership::Undecided(format!("{limit}; `{} N` raises it", limit.flag))
                }
            },
        };
        if membership.holds() != Some(false) {
            known = Some(membership.clone());
        }
        classes.push((method.into(), membership));
    }
    classes
}

fn ll1_membership(grammar: &Grammar) -> Membership {
    let table = LlTable::new(grammar);
    let Some(conflict) = table.conflicts(grammar).next() else { return Membership::Yes };
    let (row, column) = (grammar.name(conflict.nonterminal), grammar.name(conflict.terminal));
    let productions =
        conflict.productions.iter().take(3).map(|&production| grammar.show(production));
    Membership::No(format!(
        "M[{row}, {column}] has {} ({})",
        joined(productions, "and"),
        conflict.kind
    ))
}

/// "A left-recursive grammar is never LL(1)" holds only if the recursion is of use. For a grammar
/// whose LL(1) table has no conflict, this is a sentence on its left recursion, if it has any.
pub fn useless_left_recursion(grammar: &Grammar) -> Option<String> {
    let recursion = left_recursion(grammar).into_iter().next()?;
    Some(format!(
        "The left recursion ({}) causes no conflict only because no sentence uses it. \
         `complab transform --reduce` removes it.",
        recursion.show(grammar)
    ))
}

/// A sentence on two alternatives that can start with the same terminal, though they start with
/// different symbols. Left factoring does not see such a prefix.
pub fn hidden_common_prefix(grammar: &Grammar) -> Option<String> {
    let recursions = left_recursion(grammar);
    let table = LlTable::new(grammar);
    for conflict in table.conflicts(grammar).filter(|conflict| conflict.kind == "FIRST/FIRST") {
        let is_left_recursive =
            recursions.iter().any(|found| found.symbols.contains(&conflict.nonterminal));
        let starts_with_terminal = |&&production: &&Production| {
            table.first().starts(grammar.body(production), conflict.terminal)
        };
        let pair: Vec<Production> =
            conflict.productions.iter().filter(starts_with_terminal).take(2).copied().collect();
        let mut first_symbols = pair.iter().map(|&production| grammar.body(production)[0]);
        if let Some(leader) = first_symbols.find(|&symbol| !grammar.is_terminal(symbol))
            && pair.len() == 2
            && !is_left_recursive
        {
            return Some(format!(
                "A common prefix is left, hidden behind {}: \
                 `{}` and `{}` can both start with `{}`.",
                grammar.name(leader),
                grammar.show(pair[0]),
                grammar.show(pair[1]),
                grammar.name(conflict.terminal)
            ));
        }
    }
    None
}

fn lr_membership(grammar: &Grammar, table: &LrTable) -> Membership {
    let Some(conflict) = table.conflicts(grammar).next() else { return Membership::Yes };
    let entries = conflict.cell.actions.iter().chain(&conflict.cell.overruled);
    let actions: Vec<String> =
        entries.take(3).map(|&action| table.explain(grammar, action)).collect();
    let terminal = grammar.name(conflict.terminal);
    with_conflicts(
        grammar,
        table,
        format!("state {}, on {terminal}: {}", conflict.state, actions.join("; or ")),
    )
}

/// Up to this many LR(0) states the canonical table is built even if its verdict is known, to cite
/// its own states.
const FEW_STATES: usize = 300;

/// Merging states makes no shift/reduce conflict (Dragon book, section 4.7.4). So if the LALR table
/// has one, the canonical table has it too, and need not be built.
fn inherited_by_lr1(grammar: &Grammar, table: &LrTable) -> Option<Membership> {
    if table.method() != LrMethod::Lalr || table.automaton().state_count() <= FEW_STATES {
        return None;
    }
    // With such symbols, LALR has items that the canonical states lack.
    if !Useless::new(grammar).unproductive.is_empty() {
        return None;
    }
    let conflict = table.conflicts(grammar).find(|conflict| conflict.kind() == "shift/reduce")?;
    let (state, terminal) = (conflict.state, grammar.name(conflict.terminal));
    let reason = format!(
        "the shift/reduce conflict of LALR state {state} on {terminal} is in a canonical state too"
    );
    Some(with_conflicts(grammar, table, reason))
}

fn with_conflicts(grammar: &Grammar, table: &LrTable, reason: String) -> Membership {
    match table.open_conflicts(grammar).next() {
        Some(_) => Membership::No(reason),
        None => Membership::OnlyWithPrecedence(reason),
    }
}
