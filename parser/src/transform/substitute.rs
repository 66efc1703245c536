//! Substitution: putting the alternatives of a nonterminal in its place.
//!
//! Left factoring sees a common prefix only if it is written out. A nonterminal can hide one:
//!
//! ```text
//!   S → A c | a d       substitute A:      S → a b c | a d       factor:      S  → a S'
//!   A → a b                                                                   S' → b c | d
//! ```
//!
//! This does not always help. For an ambiguous grammar it can go on for ever. So each nonterminal
//! with such a conflict is tried for a few rounds, and the result is kept only if that conflict is
//! gone and the LL(1) table has fewer conflicts than before.

use super::left_factor::left_factor;
use super::rules::Rules;
use crate::grammar::Name;
use crate::{Grammar, LlTable, Production, Symbol};
use complab_source::Limit;
use rustc_hash::FxHashSet;

/// The rounds of substituting and factoring that one nonterminal gets.
const MOST_ROUNDS: usize = 8;
/// The symbols that those rounds may add.
const MOST_GROWTH: usize = 2000;
/// Each round builds an LL(1) table. The search ends once their symbols and conflicts add up to
/// this.
const MOST_WORK: usize = 400_000;
/// A grammar with more symbols than this is left as it is, as one table could take too long.
const MOST_SYMBOLS: usize = 5000;

/// Replaces each `head → leader γ` by `head → δ γ`, for every `leader → δ`.
pub(super) fn substitute(rules: &mut Rules, head: Name, leader: Name) -> Result<(), Limit> {
    let mut bodies = Vec::new();
    let mut added = 0;
    for body in rules.bodies(head) {
        if body.first() != Some(&leader) {
            bodies.push(body.clone());
            continue;
        }
        let gamma = &body[1..];
        for delta in rules.bodies(leader) {
            added += delta.len() + body.len();
            rules.room_for(added)?;
            bodies.push([delta, gamma].concat());
        }
    }
    rules.set(head, bodies)?;
    rules.record_step(
        |rules| {
            format!(
                "Put the alternatives of {} where {} starts with it",
                rules.name(leader),
                rules.name(head)
            )
        },
        &[head],
    );
    Ok(())
}

/// Brings hidden common prefixes to light and factors them out, wherever that removes conflicts.
/// The rules must be left-factored. A name that is not `is_symbol` is an action, which derives ε.
pub(crate) fn substitute_leaders(rules: &mut Rules, is_symbol: &dyn Fn(Name) -> bool) {
    if rules.name_count() > MOST_SYMBOLS {
        return;
    }
    let mut search = Search { is_symbol, work: 0 };
    let mut conflicts = search.conflicts(rules);
    let mut tried = FxHashSet::default();

    while let Some(&(head, _)) =
        conflicts.hidden_prefixes.iter().find(|(head, _)| !tried.contains(head))
    {
        if search.work > MOST_WORK {
            return;
        }
        tried.insert(head);
        let mut attempt = rules.clone();
        let outcome = attempt
            .with_growth_limit(MOST_GROWTH, |attempt| search.resolve(attempt, head, &conflicts));
        if let Ok(Some(left)) = outcome
            && left.count < conflicts.count
        {
            *rules = attempt;
            conflicts = left;
        }
    }
}

#[derive(Clone)]
struct Conflicts {
    /// The cells of the LL(1) table that have more than one production.
    count: usize,
    /// For each FIRST/FIRST conflict: its row, and a nonterminal that one of its bodies starts
    /// with.
    hidden_prefixes: Vec<(Name, Name)>,
}

struct Search<'a> {
    is_symbol: &'a dyn Fn(Name) -> bool,
    work: usize,
}

impl Search<'_> {
    /// Substitutes and factors until neither `head` nor a nonterminal made from it hides a prefix.
    /// Returns the conflicts that the grammar then has, or `None` if the rounds ran out.
    fn resolve(
        &mut self,
        rules: &mut Rules,
        head: Name,
        before: &Conflicts,
    ) -> Result<Option<Conflicts>, Limit> {
        let first_new_name = rules.name_count();
        let is_own = |name: Name| name == head || name.index() >= first_new_name;

        let mut conflicts = before.clone();
        for _ in 0..MOST_ROUNDS {
            let was_reachable = rules.reachable();
            for &(row, leader) in &conflicts.hidden_prefixes {
                if is_own(row) {
                    substitute(rules, row, leader)?;
                }
            }
            left_factor(rules)?;
            rules.remove_newly_unreachable(&was_reachable);

            conflicts = self.conflicts(rules);
            if !conflicts.hidden_prefixes.iter().any(|&(row, _)| is_own(row)) {
                return Ok(Some(conflicts));
            }
        }
        Ok(None)
    }

    fn conflicts(&mut self, rules: &Rules) -> Conflicts {
        let grammar = rules.grammar_of(self.is_symbol);
        let mut conflicts = Conflicts { count: 0, hidden_prefixes: Vec::new() };
        for conflict in LlTable::new(&grammar).conflicts(&grammar) {
            conflicts.count += 1;
            if conflict.kind == "FIRST/FIRST"
                && let Some(leader) = outermost_leader(&grammar, &conflict.productions)
            {
                let row = rules.find(grammar.name(conflict.nonterminal));
                conflicts.hidden_prefixes.push((row, rules.find(grammar.name(leader))));
            }
        }
        conflicts.hidden_prefixes.dedup();
        self.work += grammar.body_symbols().len() + conflicts.count;
        conflicts
    }
}

/// Of the nonterminals that these productions start with, the one to open first. That is one whose
/// own rule starts with another of them, or else the earliest, which is usually the outermost.
fn outermost_leader(grammar: &Grammar, productions: &[Production]) -> Option<Symbol> {
    let leader_of = |&production: &Production| grammar.body(production).first().copied();
    let mut leaders: Vec<Symbol> = productions.iter().filter_map(leader_of).collect();
    leaders.retain(|&symbol| !grammar.is_terminal(symbol));
    leaders.sort_unstable();
    let hides_another = |&&leader: &&Symbol| {
        let mut inner = grammar.alternatives(leader).iter().filter_map(leader_of);
        inner.any(|symbol| symbol != leader && leaders.binary_search(&symbol).is_ok())
    };
    leaders.iter().find(hides_another).or(leaders.first()).copied()
}
