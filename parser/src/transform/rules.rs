//! A grammar in the form that transforms rewrite.

use super::Step;
use crate::grammar::{Draft, DraftRule, Name};
use crate::{Grammar, Precedence, Symbol};
use complab_source::{Limit, Lists, Span};
use rustc_hash::{FxHashMap, FxHashSet};

/// A new name takes at most this many characters from the name that it comes from.
pub(super) const LONGEST_STEM: usize = 100;

pub(crate) type Body = Vec<Name>;

#[derive(Clone)]
pub(crate) struct Rules {
    /// The names and the declared precedence; its own rules stay empty.
    draft: Draft,
    pub start: Name,
    /// `None` for a terminal, and for a nonterminal that was removed.
    alternatives: Vec<Option<Vec<Body>>>,
    /// Nonterminals are listed by rank, then by age, so a new one stands after the one that it came
    /// from.
    rank: Vec<u32>,
    /// The `%prec` of productions, which holds as long as they stay as they are.
    overrides: FxHashMap<(Name, Body), Precedence>,
    primes_used: FxHashMap<String, usize>,
    size: usize,
    max_size: usize,
    pub steps: Option<Vec<Step>>,
}

impl Rules {
    /// A symbol and its name have the same number.
    pub fn new(grammar: &Grammar, max_size: usize, record_steps: bool) -> Rules {
        let mut draft = Draft::default();
        let names =
            |symbols: &[Symbol]| symbols.iter().map(|symbol| Name(symbol.0)).collect::<Body>();
        for terminal in grammar.lookaheads() {
            let name = draft.name(grammar.name(terminal));
            draft
                .precedence
                .extend(grammar.precedence(terminal).map(|precedence| (name, precedence)));
        }
        let mut alternatives = vec![None; draft.names.len()];
        for head in grammar.nonterminals() {
            draft.name(grammar.name(head));
            alternatives.push(Some(
                grammar.alternatives(head).iter().map(|&p| names(grammar.body(p))).collect(),
            ));
        }
        let key = |production| (Name(grammar.head(production).0), names(grammar.body(production)));
        let size = grammar.body_symbols().len() + grammar.productions().len();
        Rules {
            start: Name(grammar.start().0),
            rank: (1..=alternatives.len() as u32).collect(),
            overrides: grammar
                .productions()
                .filter_map(|p| grammar.precedence_override(p).map(|o| (key(p), o)))
                .collect(),
            primes_used: FxHashMap::default(),
            size,
            max_size: max_size.saturating_add(size).min(u32::MAX as usize / 2),
            steps: record_steps.then(Vec::new),
            draft,
            alternatives,
        }
    }

    pub fn name_count(&self) -> usize {
        self.alternatives.len()
    }

    pub fn name(&self, name: Name) -> &str {
        &self.draft.names[name.index()]
    }

    pub fn is_nonterminal(&self, name: Name) -> bool {
        self.alternatives[name.index()].is_some()
    }

    /// The nonterminals, in the order in which they are listed.
    pub fn heads(&self) -> Vec<Name> {
        let mut heads: Vec<Name> =
            (0..self.name_count() as u32).map(Name).filter(|&n| self.is_nonterminal(n)).collect();
        heads.sort_by_key(|head| self.rank[head.index()]);
        heads
    }

    pub fn bodies(&self, head: Name) -> &[Body] {
        self.alternatives[head.index()].as_deref().unwrap_or_default()
    }

    /// Fails if the grammar could not grow by this many symbols.
    pub fn room_for(&self, symbols: usize) -> Result<(), Limit> {
        let limit = Limit {
            work: "the transformed grammar",
            limit: self.max_size as u64,
            unit: "symbols",
            flag: "--max-size",
        };
        if self.size.saturating_add(symbols) > self.max_size { Err(limit) } else { Ok(()) }
    }

    /// Gives `head` these alternatives, each once.
    pub fn set(&mut self, head: Name, mut bodies: Vec<Body>) -> Result<(), Limit> {
        let mut seen = FxHashSet::default();
        bodies.retain(|body| seen.insert(body.clone()));
        self.remove(head);
        self.size += size_of_bodies(&bodies);
        self.alternatives[head.index()] = Some(bodies);
        self.room_for(0)
    }

    pub fn remove(&mut self, head: Name) {
        self.size -=
            self.alternatives[head.index()].take().map_or(0, |bodies| size_of_bodies(&bodies));
    }

    /// A new symbol with the first of `candidates` that is free. It is a terminal until it is
    /// [`set`](Self::set).
    pub fn fresh(&mut self, candidates: impl IntoIterator<Item = String>, place: Place) -> Name {
        let text = candidates
            .into_iter()
            .find(|text| self.draft.find(text).is_none())
            .expect("candidates never run out");
        self.alternatives.push(None);
        self.rank.push(match place {
            Place::First => 0,
            Place::After(other) => self.rank[other.index()],
            Place::Last => u32::MAX,
        });
        self.draft.name(&text)
    }

    /// `E'`, then `E''`. Past a handful the primes are counted, `E'5`, so that names stay short.
    pub fn primed(&mut self, origin: Name) -> Name {
        self.primed_at(origin, Place::After(origin))
    }

    pub fn primed_at(&mut self, origin: Name, place: Place) -> Name {
        let name = self.name(origin);
        // A name with both kinds of quote, or a very long one, could not be written in quotes.
        let stem: String = name
            .chars()
            .take_while(|&c| c != '\'')
            .filter(|&c| c != '"')
            .take(LONGEST_STEM)
            .collect();
        let stem = if stem.trim().is_empty() { "X" } else { stem.trim_start() }.to_string();
        let mut count = self.primes_used.get(&stem).copied().unwrap_or(0);
        let next = || {
            count += 1;
            if count <= 4 {
                format!("{stem}{}", "'".repeat(count))
            } else {
                format!("{stem}'{count}")
            }
        };
        let primed = self.fresh(std::iter::repeat_with(next), place);
        self.primes_used.insert(stem, count);
        primed
    }

    pub fn spell(&self, body: &[Name]) -> String {
        let names: Vec<&str> = body.iter().map(|&name| self.name(name)).collect();
        if names.is_empty() { "ε".into() } else { names.join(" ") }
    }

    /// Records a step, with the rules of `changed` as they now stand.
    pub fn record_step(&mut self, note: impl FnOnce(&Rules) -> String, changed: &[Name]) {
        if self.steps.is_none() {
            return;
        }
        let mut rules = Vec::new();
        for &head in changed {
            let bodies: Vec<String> =
                self.bodies(head).iter().map(|body| self.spell(body)).collect();
            if !bodies.is_empty() {
                rules.push(format!("{} → {}", self.name(head), bodies.join(" | ")));
            }
        }
        let step = Step { note: note(self), rules };
        self.steps.get_or_insert_default().push(step);
    }

    /// Removes each nonterminal that has no alternative left, and every alternative that uses one.
    pub fn prune(&mut self) {
        let heads = self.heads();
        let mut empty: Vec<Name> =
            heads.iter().copied().filter(|&head| self.bodies(head).is_empty()).collect();
        if empty.is_empty() {
            return;
        }
        // The alternatives are numbered through all nonterminals.
        let mut head_of = Vec::new();
        let mut uses = Vec::new();
        let mut alternatives_left = vec![0; self.name_count()];
        for &head in &heads {
            for body in self.bodies(head) {
                uses.extend(body.iter().map(|name| (name.index(), head_of.len())));
                head_of.push(head);
                alternatives_left[head.index()] += 1;
            }
        }
        let uses_of = Lists::grouped(self.name_count(), uses.iter().copied());

        // Dropping an alternative can leave its own head empty.
        let mut is_dropped = vec![false; head_of.len()];
        while let Some(name) = empty.pop() {
            for &alternative in &uses_of[name.index()] {
                if is_dropped[alternative] {
                    continue;
                }
                is_dropped[alternative] = true;
                let head = head_of[alternative];
                alternatives_left[head.index()] -= 1;
                if alternatives_left[head.index()] == 0 {
                    empty.push(head);
                }
            }
        }

        // Without a sentence, the other rules have nothing to be part of.
        let language_is_empty = alternatives_left[self.start.index()] == 0;
        let mut is_dropped = is_dropped.into_iter();
        for head in heads {
            self.retain(head, |_| is_dropped.next() == Some(false));
            if head != self.start && (language_is_empty || alternatives_left[head.index()] == 0) {
                self.remove(head);
            }
        }
    }

    /// Removes the nonterminals that the start symbol never leads to, and returns them.
    pub fn remove_unreachable(&mut self) -> Vec<Name> {
        let is_reachable = self.reachable();
        let mut unreachable = self.heads();
        unreachable.retain(|head| !is_reachable[head.index()]);
        for &head in &unreachable {
            self.remove(head);
        }
        unreachable
    }

    /// Removes the nonterminals that a transform has put out of use. If the grammar had unreachable
    /// rules before, those may still need them, so nothing is removed.
    pub fn remove_newly_unreachable(&mut self, was_reachable: &[bool]) {
        let was_unreachable = |head: &Name| was_reachable.get(head.index()) == Some(&false);
        if !self.heads().iter().any(was_unreachable) {
            self.remove_unreachable();
        }
    }

    /// Runs `work` with room for at most `symbols` more.
    pub fn with_growth_limit<T>(
        &mut self,
        symbols: usize,
        work: impl FnOnce(&mut Rules) -> T,
    ) -> T {
        let max_size = self.max_size;
        self.max_size = max_size.min(self.size + symbols);
        let result = work(self);
        self.max_size = max_size;
        result
    }

    pub fn retain(&mut self, head: Name, keep: impl FnMut(&Body) -> bool) {
        if let Some(bodies) = &mut self.alternatives[head.index()] {
            self.size -= size_of_bodies(bodies);
            bodies.retain(keep);
            self.size += size_of_bodies(bodies);
        }
    }

    /// Whether the start symbol leads to each name.
    pub fn reachable(&self) -> Vec<bool> {
        let mut reached = vec![false; self.name_count()];
        let mut pending = vec![self.start];
        while let Some(name) = pending.pop() {
            if !reached[name.index()] {
                reached[name.index()] = true;
                pending.extend(self.bodies(name).iter().flatten());
            }
        }
        reached
    }

    pub fn forget_precedence(&mut self) {
        self.draft.precedence.clear();
        self.overrides.clear();
    }

    /// The grammar of these rules, without the symbols that are not `kept`. Call
    /// [`prune`](Self::prune) first.
    pub fn grammar_of(&self, kept: impl Fn(Name) -> bool) -> Grammar {
        let mut draft = self.draft.clone();
        for head in self.heads() {
            for body in self.bodies(head) {
                let mut precedence = None;
                if !self.overrides.is_empty() {
                    precedence = self.overrides.get(&(head, body.clone())).copied();
                }
                let body = body.iter().copied().filter(|&name| kept(name)).collect();
                draft.rules.push(DraftRule { head, body, precedence, span: Span::default() });
            }
        }
        draft.finish(self.start)
    }

    pub fn grammar(&self) -> Grammar {
        self.grammar_of(|_| true)
    }

    /// The name of a symbol of [`grammar`](Self::grammar), by its text.
    pub fn find(&self, text: &str) -> Name {
        self.draft.find(text).expect("the grammar was made from these rules")
    }

    /// Whether each name derives ε.
    pub fn nullable(&self) -> Vec<bool> {
        let grammar = self.grammar();
        let nullable = crate::Nullable::new(&grammar);
        let mut flags = vec![false; self.name_count()];
        for symbol in grammar.nonterminals() {
            flags[self.find(grammar.name(symbol)).index()] = nullable.contains(symbol);
        }
        flags
    }
}

/// Where a new nonterminal is listed.
#[derive(Clone, Copy)]
pub(crate) enum Place {
    First,
    After(Name),
    Last,
}

fn size_of_bodies(bodies: &[Body]) -> usize {
    bodies.iter().map(|body| body.len() + 1).sum()
}
