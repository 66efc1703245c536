//! The search for a shortest ambiguous sentence. No algorithm decides ambiguity, so it has a
//! budget.
//!
//! Two leftmost derivations run side by side from one nonterminal. A state is what each has left to
//! derive; what both start with is cancelled. A* takes states in the order of the shortest sentence
//! that they could end in, so the first pair that has parted and meets again gives a shortest one.
//!
//! Most of a grammar is not at fault. A nonterminal that is LALR(1) on its own, and cannot run on
//! into what follows it, derives the same on both sides, so the search steps over it whole.

use super::shortest::{NEVER, Routes, Shortest};
use super::tails::WithTails;
use crate::{First, Grammar, LrMethod, LrTable, ParseTree, Production, Symbol, bits};
use complab_source::ListSet;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// What the search found.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ambiguity {
    /// Two different trees of one shortest ambiguous sentence.
    Found(Box<[ParseTree; 2]>),
    /// Every sentence up to this length has one tree. Nothing is known of longer ones.
    NoneUpTo(usize),
}

/// The symbols that the search may store, over all its states.
const BUDGET: usize = 12_000_000;
/// The largest table that is built to show one nonterminal unambiguous.
const MOST_STATES: usize = 1000;

#[derive(Clone, Copy)]
enum Step {
    From(Symbol),
    /// Both sides derive the shortest string of their first symbol.
    Cancel(Symbol),
    Expand([Option<Production>; 2]),
}

#[derive(Clone, Copy)]
struct Visit {
    /// The length of the context and of what has been cancelled.
    length: u32,
    before: u32,
    step: Step,
}

struct Search<'a> {
    shortest: Shortest<'a>,
    first: First,
    /// Both forms with `$` between them; one form alone while the derivations have not parted.
    states: ListSet<Symbol>,
    visits: Vec<Visit>,
    /// The bound on the sentence, the state's size, and the state.
    heap: BinaryHeap<Reverse<(u32, u32, u32)>>,
    starts: [Vec<u64>; 2],
    /// For each nonterminal that is known to be unambiguous: the terminals that can carry one of
    /// its sentences on.
    extenders: Vec<Option<Vec<u64>>>,
    work: usize,
}

/// Searches within a fixed budget of steps.
pub fn find_ambiguity(original: &Grammar) -> Ambiguity {
    let with_tails = WithTails::new(original);
    let grammar = &with_tails.grammar;
    let (shortest, first) = (Shortest::new(grammar), First::new(grammar));
    let contexts = shortest.routes(vec![(0, grammar.start(), None)], true, |_| true);
    let starts = [first.empty_set(), first.empty_set()];
    let extenders = extenders(grammar);
    let mut search = Search {
        shortest,
        first,
        states: ListSet::default(),
        visits: Vec::new(),
        heap: BinaryHeap::new(),
        starts,
        extenders,
        work: 0,
    };
    for symbol in grammar.nonterminals() {
        search.offer(
            &[symbol],
            None,
            Visit { length: contexts[symbol.index()].0, before: 0, step: Step::From(symbol) },
        );
    }
    let mut bound = 0;
    while let Some(Reverse((next_bound, _, state))) = search.heap.pop() {
        bound = next_bound;
        let symbols = search.states.lists()[state as usize].to_vec();
        match symbols
            .iter()
            .position(|&symbol| symbol == grammar.end())
            .map(|at| (&symbols[..at], &symbols[at + 1..]))
        {
            Some((left, right)) if left == right => match search.trees(state, left, &contexts) {
                Some(trees) => {
                    return Ambiguity::Found(Box::new(
                        trees.map(|tree| with_tails.original_tree(original, &tree)),
                    ));
                }
                None => break,
            },
            _ if search.work > BUDGET => break,
            Some((left, right)) => search.after_parting(state, left, right),
            None => search.before_parting(state, &symbols),
        }
    }
    Ambiguity::NoneUpTo(bound.saturating_sub(1) as usize)
}

/// With the nonterminal for its start symbol, a parser with no conflict reads `w` and `w t …` alike
/// until, in some state, it acts on `t` otherwise than on `$`.
fn extenders(grammar: &Grammar) -> Vec<Option<Vec<u64>>> {
    let mut extenders = vec![None; grammar.symbol_count()];
    let mut work = 0;
    // Nonterminals that are listed last tend to be the small ones.
    for symbol in grammar.nonterminals().rev() {
        let part = grammar.with_start(symbol);
        let table = LrTable::new(&part, LrMethod::Lalr, MOST_STATES);
        work += grammar.body_symbols().len()
            + table.as_ref().map_or(MOST_STATES, |table| table.automaton().state_count())
                * grammar.lookaheads().len();
        if work > BUDGET / 2 {
            break;
        }
        let Some(table) = table.ok().filter(|table| table.conflicts(&part).next().is_none()) else {
            continue;
        };
        let set =
            extenders[symbol.index()].insert(vec![0; grammar.lookaheads().len().div_ceil(64)]);
        for state in 0..table.automaton().state_count() {
            let Some(at_end) = table.cell(&part, state, part.end()).choice() else { continue };
            let others = table
                .row(&part, state)
                .into_iter()
                .filter(|(_, cell)| cell.choice() != Some(at_end));
            for (terminal, _) in others {
                bits::insert(set, terminal);
            }
        }
    }
    extenders
}

impl Search<'_> {
    /// Whether `symbol` must cover the same terminals in the same way on both sides, given what
    /// follows it on each.
    fn is_settled(&mut self, symbol: Symbol, rests: [&[Symbol]; 2]) -> bool {
        let (Some(extenders), next) = (&self.extenders[symbol.index()], &mut self.starts[0]) else {
            return false;
        };
        next.fill(0);
        for rest in rests {
            self.first.add_to(next, rest);
        }
        next.iter().zip(extenders).all(|(next, extender)| next & extender == 0)
    }

    fn offer(&mut self, left: &[Symbol], right: Option<&[Symbol]>, visit: Visit) {
        let grammar = self.shortest.grammar;
        self.work += 2 + self.starts[0].len();
        let mut rest = self.shortest.length(left);
        if let Some(right) = right {
            rest = rest.max(self.shortest.length(right));
            let [a, b] = &mut self.starts;
            a.fill(0);
            b.fill(0);
            let both_vanish = self.first.add_to(a, left) & self.first.add_to(b, right);
            if !both_vanish && a.iter().zip(b).all(|(a, b)| a & *b == 0) {
                return;
            }
        }
        let bound = visit.length.saturating_add(rest);
        if bound == NEVER {
            return;
        }
        let key =
            right.map_or_else(|| left.to_vec(), |right| [left, &[grammar.end()], right].concat());
        self.work += key.len();
        let (state, is_new) = self.states.insert(&key);
        if is_new {
            self.visits.push(visit);
        }
        if is_new || visit.length < self.visits[state as usize].length {
            self.visits[state as usize] = visit;
            self.heap.push(Reverse((bound, key.len() as u32, state)));
        }
    }

    fn after(&self, state: u32, step: Step) -> Visit {
        let cancelled =
            if let Step::Cancel(symbol) = step { self.shortest.length(&[symbol]) } else { 0 };
        Visit {
            length: self.visits[state as usize].length.saturating_add(cancelled),
            before: state,
            step,
        }
    }

    fn before_parting(&mut self, state: u32, form: &[Symbol]) {
        let (grammar, Some((&first, rest))) = (self.shortest.grammar, form.split_first()) else {
            return;
        };
        self.offer(rest, None, self.after(state, Step::Cancel(first)));
        if self.is_settled(first, [rest; 2]) {
            return;
        }
        let alternatives = grammar.alternatives(first);
        for (at, &one) in alternatives.iter().enumerate() {
            let left = [grammar.body(one), rest].concat();
            self.offer(&left, None, self.after(state, Step::Expand([Some(one); 2])));
            for &other in &alternatives[at + 1..] {
                if self.work > BUDGET {
                    return;
                }
                self.offer(
                    &left,
                    Some(&[grammar.body(other), rest].concat()),
                    self.after(state, Step::Expand([Some(one), Some(other)])),
                );
            }
        }
    }

    fn after_parting(&mut self, state: u32, left: &[Symbol], right: &[Symbol]) {
        let grammar = self.shortest.grammar;
        if let Some(&first) = left.first().filter(|&first| Some(first) == right.first()) {
            self.offer(&left[1..], Some(&right[1..]), self.after(state, Step::Cancel(first)));
            if self.is_settled(first, [&left[1..], &right[1..]]) {
                return;
            }
        }
        // Either side will do. The nonterminal listed first tends to lead to the other, which can
        // then be cancelled whole.
        let heads = [left, right]
            .map(|form| form.first().copied().filter(|&symbol| !grammar.is_terminal(symbol)));
        let Some((head, side)) =
            heads.into_iter().zip(0..).filter_map(|(head, side)| Some((head?, side))).min()
        else {
            return;
        };
        for &production in grammar.alternatives(head) {
            let (mut forms, mut productions) = ([left, right], [None; 2]);
            let expanded = [grammar.body(production), &forms[side][1..]].concat();
            (forms[side], productions[side]) = (&expanded, Some(production));
            self.offer(forms[0], Some(forms[1]), self.after(state, Step::Expand(productions)));
        }
    }

    /// The two trees, from the steps that led to `state`, in which both sides have `rest` left.
    fn trees(&self, mut state: u32, rest: &[Symbol], contexts: &Routes) -> Option<[ParseTree; 2]> {
        let grammar = self.shortest.grammar;
        let mut steps = Vec::new();
        let mut symbol = loop {
            match self.visits[state as usize] {
                Visit { step: Step::From(symbol), .. } => break symbol,
                Visit { step, before, .. } => {
                    steps.push(step);
                    state = before;
                }
            }
        };
        let mut context = Vec::new();
        while let Some((production, place)) = contexts[symbol.index()].1 {
            context.push((production, place));
            symbol = grammar.head(production);
        }
        let tree = |side: usize| {
            let mut derivation = Vec::new();
            for &(production, place) in context.iter().rev() {
                derivation.push(production);
                self.shortest.derive(&grammar.body(production)[..place], &mut derivation)?;
            }
            for step in steps.iter().rev() {
                match *step {
                    Step::Cancel(symbol) => self.shortest.derive(&[symbol], &mut derivation)?,
                    Step::Expand(productions) => derivation.extend(productions[side]),
                    Step::From(_) => {}
                }
            }
            self.shortest.derive(rest, &mut derivation)?;
            for &(production, place) in &context {
                self.shortest.derive(&grammar.body(production)[place + 1..], &mut derivation)?;
            }
            Some(ParseTree::from_leftmost(grammar, derivation))
        };
        Some([tree(0)?, tree(1)?])
    }
}
