//! Why each member is in its FIRST or FOLLOW set, and in which round the textbook's iteration adds
//! it.
//!
//! A round applies every rule to the sets of the round before. A breadth-first search over the
//! rules finds the same rounds, and with them a shortest chain of reasons for each member.

use crate::{First, Grammar, Production, Symbol};
use complab_source::Lists;
use rustc_hash::FxHashMap;

/// FIRST or FOLLOW.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum SetKind {
    /// FIRST
    First,
    /// FOLLOW
    Follow,
}

impl SetKind {
    /// `FIRST(E)`
    pub fn of(self, grammar: &Grammar, symbol: Symbol) -> String {
        format!("{}({})", ["FIRST", "FOLLOW"][self as usize], grammar.name(symbol))
    }
}

#[derive(Clone, Copy, Debug)]
enum Reason {
    /// The symbol at this place can start the body.
    Starts(Production, usize),
    StartSymbol,
    /// The symbol at the second place can come straight after that at the first.
    Precedes(Production, usize, usize),
    /// The symbol at this place can end the body.
    Ends(Production, usize),
}

/// A terminal joins a set.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Addition {
    /// The kind of set.
    pub kind: SetKind,
    /// Whose set.
    pub nonterminal: Symbol,
    /// The new member.
    pub terminal: Symbol,
    /// From 1 for each kind.
    pub round: usize,
    reason: Reason,
}

impl Addition {
    /// The production that the rule was applied to. The start symbol's `$` needs none.
    pub fn production(&self) -> Option<Production> {
        match self.reason {
            Reason::Starts(production, _)
            | Reason::Precedes(production, ..)
            | Reason::Ends(production, _) => Some(production),
            Reason::StartSymbol => None,
        }
    }
}

/// The history of a grammar's FIRST and FOLLOW sets.
#[derive(Clone, Debug)]
pub struct Reasons<'a> {
    grammar: &'a Grammar,
    first: &'a First,
    additions: Vec<Addition>,
    index: FxHashMap<(SetKind, Symbol, Symbol), usize>,
}

/// A longer chain of reasons is cut short.
const LONGEST_CHAIN: usize = 12;

impl<'a> Reasons<'a> {
    /// Works the sets out again, keeping the reasons.
    pub fn new(grammar: &'a Grammar, first: &'a First) -> Self {
        let mut reasons =
            Reasons { grammar, first, additions: Vec::new(), index: FxHashMap::default() };
        let nullable = first.nullable();
        let mut flows = Vec::new();
        for production in grammar.productions() {
            for (place, &symbol) in nullable.leading(grammar.body(production)).iter().enumerate() {
                let (head, reason) = (grammar.head(production), Reason::Starts(production, place));
                if grammar.is_terminal(symbol) {
                    reasons.add(SetKind::First, head, symbol, 1, reason);
                } else {
                    flows.push((symbol.index(), (head, reason)));
                }
            }
        }
        reasons.spread(0, &flows);

        let (follows_start, mut flows) = (reasons.additions.len(), Vec::new());
        reasons.add(SetKind::Follow, grammar.start(), grammar.end(), 1, Reason::StartSymbol);
        for production in grammar.productions() {
            let body = grammar.body(production);
            // What can start the rest of the body, with the nearest place that gives it.
            let mut next: std::collections::BTreeMap<Symbol, usize> = Default::default();
            let mut can_end = true;
            for (place, &symbol) in body.iter().enumerate().rev() {
                if !grammar.is_terminal(symbol) {
                    for (&terminal, &from) in &next {
                        reasons.add(
                            SetKind::Follow,
                            symbol,
                            terminal,
                            1,
                            Reason::Precedes(production, place, from),
                        );
                    }
                    if can_end {
                        flows.push((
                            grammar.head(production).index(),
                            (symbol, Reason::Ends(production, place)),
                        ));
                    }
                }
                if !nullable.contains(symbol) {
                    next.clear();
                    can_end = false;
                }
                if grammar.is_terminal(symbol) {
                    next.extend([(symbol, place)]);
                } else {
                    next.extend(first.of(symbol).map(|terminal| (terminal, place)));
                }
            }
        }
        reasons.spread(follows_start, &flows);
        reasons
    }

    fn add(
        &mut self,
        kind: SetKind,
        nonterminal: Symbol,
        terminal: Symbol,
        round: usize,
        reason: Reason,
    ) {
        self.index.entry((kind, nonterminal, terminal)).or_insert_with(|| {
            self.additions.push(Addition { kind, nonterminal, terminal, round, reason });
            self.additions.len() - 1
        });
    }

    /// Carries the additions from `next` on along `flows`, which lead from one set into another.
    fn spread(&mut self, mut next: usize, flows: &[(usize, (Symbol, Reason))]) {
        let flows = Lists::grouped(self.grammar.symbol_count(), flows.iter().copied());
        while let Some(&Addition { kind, nonterminal, terminal, round, .. }) =
            self.additions.get(next)
        {
            for &(other, reason) in &flows[nonterminal.index()] {
                self.add(kind, other, terminal, round + 1, reason);
            }
            next += 1;
        }
    }

    /// Every addition: those to FIRST round by round, then those to FOLLOW.
    pub fn additions(&self) -> &[Addition] {
        &self.additions
    }

    /// The chain of rules that puts `terminal` in a set, or ε for `None`. It is empty if there is
    /// no such member.
    pub fn chain(
        &self,
        kind: SetKind,
        nonterminal: Symbol,
        terminal: Option<Symbol>,
    ) -> Vec<String> {
        let grammar = self.grammar;
        let Some(terminal) = terminal else { return self.chain_to_epsilon(nonterminal) };
        let mut chain = Vec::new();
        let mut set = Some((kind, nonterminal));
        while let Some(&addition) =
            set.and_then(|(kind, owner)| self.index.get(&(kind, owner, terminal)))
        {
            if chain.len() == LONGEST_CHAIN {
                chain.push("and so on".into());
                break;
            }
            let Addition { kind, nonterminal: owner, reason, .. } = self.additions[addition];
            let (own_set, member) = (kind.of(grammar, owner), grammar.name(terminal));
            let vanishing = |symbols: &[Symbol]| {
                if symbols.is_empty() {
                    String::new()
                } else {
                    format!(", as {} can derive ε", grammar.spell(symbols))
                }
            };
            let from_first = |production, passed: &[Symbol], source: Symbol| {
                if grammar.is_terminal(source) {
                    (
                        format!(
                            "{} puts {member} in {own_set}{}",
                            grammar.show(production),
                            vanishing(passed)
                        ),
                        None,
                    )
                } else {
                    let text = format!(
                        "{} puts {} in {own_set}{}",
                        grammar.show(production),
                        SetKind::First.of(grammar, source),
                        vanishing(passed)
                    );
                    (text, Some((SetKind::First, source)))
                }
            };
            let link;
            (link, set) = match reason {
                Reason::Starts(production, place) => from_first(
                    production,
                    &grammar.body(production)[..place],
                    grammar.body(production)[place],
                ),
                Reason::Precedes(production, place, from) => from_first(
                    production,
                    &grammar.body(production)[place + 1..from],
                    grammar.body(production)[from],
                ),
                Reason::StartSymbol => {
                    (format!("$ follows the start symbol {}", grammar.name(owner)), None)
                }
                Reason::Ends(production, place) => {
                    let (head, rest) =
                        (grammar.head(production), &grammar.body(production)[place + 1..]);
                    let text = format!(
                        "{} puts {} in {own_set}{}",
                        grammar.show(production),
                        SetKind::Follow.of(grammar, head),
                        vanishing(rest)
                    );
                    (text, Some((SetKind::Follow, head)))
                }
            };
            chain.push(link);
        }
        chain
    }

    fn chain_to_epsilon(&self, nonterminal: Symbol) -> Vec<String> {
        let mut symbols = vec![nonterminal];
        let mut chain = Vec::new();
        while let Some(production) =
            symbols.get(chain.len()).and_then(|&symbol| self.first.nullable().witness(symbol))
        {
            if chain.len() == LONGEST_CHAIN {
                chain.push("and so on".into());
                break;
            }
            let body = self.grammar.body(production);
            chain.push(
                self.grammar.show(production)
                    + if body.is_empty() { "" } else { ", all of which can derive ε" },
            );
            for &symbol in body.iter().take(LONGEST_CHAIN) {
                if !symbols.contains(&symbol) {
                    symbols.push(symbol);
                }
            }
        }
        chain
    }
}
