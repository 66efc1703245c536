//! The ACTION and GOTO table. The four methods differ only in their automaton and in the lookaheads
//! of its reductions, so those are what is stored, and a cell is worked out when it is asked for.

use super::clr::{self, Planner};
use super::items::{Closure, Item};
use super::lalr::Follows;
use super::lr0::LrAutomaton;
use crate::bits::{self, BitRows};
use crate::{Associativity, First, Follow, Grammar, Production, Symbol};
use complab_source::{Limit, ListSet, Lists};
use std::cmp::Ordering;
use std::fmt;

/// A way to build an LR table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum LrMethod {
    /// Reduce on every terminal.
    Lr0,
    /// Reduce on FOLLOW of the head.
    Slr,
    /// Reduce on what can follow in this LR(0) state.
    Lalr,
    /// Canonical LR(1).
    Clr,
}

impl LrMethod {
    /// All four, weakest first.
    pub const ALL: [LrMethod; 4] = [LrMethod::Lr0, LrMethod::Slr, LrMethod::Lalr, LrMethod::Clr];

    /// The name of the class of grammars, such as `SLR(1)`.
    pub fn title(self) -> &'static str {
        ["LR(0)", "SLR(1)", "LALR(1)", "LR(1)"][self as usize]
    }
}

/// An entry of the ACTION table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Action {
    /// Shift, and go to this state.
    Shift(usize),
    /// The input is a sentence.
    Accept,
    /// Reduce by this production.
    Reduce(Production),
}

/// `s5`, `r2` or `acc`.
impl fmt::Display for Action {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Action::Shift(state) => write!(out, "s{state}"),
            Action::Accept => out.write_str("acc"),
            Action::Reduce(production) => write!(out, "r{}", production.number()),
        }
    }
}

/// A cell of the ACTION table.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cell {
    /// What is left after declared precedence, with yacc's choice first: a shift, then the earliest
    /// production.
    pub actions: Vec<Action>,
    /// What declared precedence took out.
    pub overruled: Vec<Action>,
    /// `%nonassoc` made the cell an error.
    forbidden: bool,
}

impl Cell {
    /// The action that the parser takes.
    pub fn choice(&self) -> Option<Action> {
        self.actions.first().copied().filter(|_| !self.forbidden)
    }
}

/// A cell that had more than one entry before declared precedence.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LrConflict {
    /// The row.
    pub state: usize,
    /// The column.
    pub terminal: Symbol,
    /// The entries.
    pub cell: Cell,
}

impl LrConflict {
    /// Whether more than one entry is left.
    pub fn is_open(&self) -> bool {
        self.cell.actions.len() > 1
    }

    /// "shift/reduce", "reduce/reduce" or "accept/reduce".
    pub fn kind(&self) -> &'static str {
        let entries =
            self.cell.actions.iter().chain(self.cell.overruled.iter().filter(|_| !self.is_open()));
        match entries.min() {
            Some(Action::Shift(_)) => "shift/reduce",
            Some(Action::Accept) => "accept/reduce",
            _ => "reduce/reduce",
        }
    }
}

/// An LR parsing table, with the automaton behind it.
#[derive(Clone, Debug)]
pub struct LrTable {
    method: LrMethod,
    automaton: LrAutomaton,
    sets: Lists<u64>,
    /// The lookahead set of each of the automaton's reductions.
    reduction_sets: Vec<u32>,
    /// Canonical LR(1) only: see [`clr::Canonical::states`].
    kernel_sets: Lists<u32>,
}

impl LrTable {
    /// Builds the table, conflicts and all.
    pub fn new(grammar: &Grammar, method: LrMethod, max_states: usize) -> Result<LrTable, Limit> {
        if method == LrMethod::Clr {
            let clr::Canonical { automaton, sets, reduction_sets, states } =
                clr::canonical(grammar, max_states)?;
            return Ok(LrTable { method, automaton, sets, reduction_sets, kernel_sets: states });
        }
        let automaton = LrAutomaton::lr0(grammar, max_states)?;
        let mut fixed = BitRows::new(2, grammar.lookaheads().len());
        bits::insert(fixed.row_mut(0), grammar.end());
        grammar.lookaheads().for_each(|terminal| bits::insert(fixed.row_mut(1), terminal));
        let follow = (method == LrMethod::Slr).then(|| Follow::new(grammar, &First::new(grammar)));
        let lalr = (method == LrMethod::Lalr)
            .then(|| Follows::new(grammar, &automaton).of_reductions(grammar, &automaton));

        let mut sets = ListSet::default();
        let lookaheads = |(index, &production): (usize, &Production)| match (&follow, &lalr) {
            _ if production == Production::AUGMENTED => fixed.row(0),
            (Some(follow), _) => follow.set(grammar.head(production)),
            (_, Some(lalr)) => lalr.row(index),
            _ => fixed.row(1),
        };
        let reduction_sets = automaton
            .reductions
            .items()
            .iter()
            .enumerate()
            .map(lookaheads)
            .map(|set| sets.insert(set).0)
            .collect();
        Ok(LrTable {
            method,
            automaton,
            sets: sets.into_lists(),
            reduction_sets,
            kernel_sets: Lists::default(),
        })
    }

    /// The method that built the table.
    pub fn method(&self) -> LrMethod {
        self.method
    }

    /// The item sets and their transitions, which are also the GOTO table.
    pub fn automaton(&self) -> &LrAutomaton {
        &self.automaton
    }

    fn reductions(&self, state: usize) -> impl Iterator<Item = (Production, &[u64])> {
        let reductions = &self.automaton.reductions;
        let sets = self.reduction_sets[reductions.range(state)]
            .iter()
            .map(|&set| &self.sets[set as usize]);
        reductions[state].iter().copied().zip(sets)
    }

    /// ACTION[`state`, `terminal`].
    pub fn cell(&self, grammar: &Grammar, state: usize, terminal: Symbol) -> Cell {
        let mut cell = Cell::default();
        let mut shift = self.automaton.goto(state, terminal).map(Action::Shift);
        for (production, _) in
            self.reductions(state).filter(|(_, set)| bits::contains(set, terminal))
        {
            let reduce = if production == Production::AUGMENTED {
                Action::Accept
            } else {
                Action::Reduce(production)
            };
            let ranks = shift.and_then(|_| {
                grammar.precedence(terminal).zip(grammar.production_precedence(production))
            });
            let (keep_shift, keep_reduce) = match ranks
                .map(|(token, rule)| (token.level.cmp(&rule.level), token.associativity))
            {
                None | Some((Ordering::Equal, Associativity::Unspecified)) => (true, true),
                Some((Ordering::Greater, _) | (Ordering::Equal, Associativity::Right)) => {
                    (true, false)
                }
                Some((Ordering::Less, _) | (Ordering::Equal, Associativity::Left)) => (false, true),
                Some((Ordering::Equal, Associativity::Forbidden)) => (false, false),
            };
            cell.forbidden |= !keep_shift && !keep_reduce;
            cell.overruled.extend(shift.take_if(|_| !keep_shift));
            if keep_reduce { cell.actions.push(reduce) } else { cell.overruled.push(reduce) }
        }
        cell.actions.splice(0..0, shift);
        cell
    }

    /// The cells of a state that have or had an entry.
    pub fn row(&self, grammar: &Grammar, state: usize) -> Vec<(Symbol, Cell)> {
        let mut used = self.shifts(grammar, state);
        self.reductions(state).for_each(|(_, set)| bits::unite(&mut used, set));
        bits::members(&used)
            .map(|terminal| (terminal, self.cell(grammar, state, terminal)))
            .collect()
    }

    fn shifts(&self, grammar: &Grammar, state: usize) -> Vec<u64> {
        let mut set = vec![0; grammar.lookaheads().len().div_ceil(64)];
        let terminals = self
            .automaton
            .transitions(state)
            .take_while(|&(symbol, _)| grammar.is_terminal(symbol));
        terminals.for_each(|(terminal, _)| bits::insert(&mut set, terminal));
        set
    }

    /// The conflicts in order, both those left open and those that declared precedence settled.
    pub fn conflicts(&self, grammar: &Grammar) -> impl Iterator<Item = LrConflict> {
        let automaton = &self.automaton;
        let may_clash = |&state: &usize| {
            let reductions = automaton.reductions[state].len();
            reductions > 1 || reductions == 1 && !automaton.transitions[state].is_empty()
        };
        (0..automaton.state_count()).filter(may_clash).flat_map(move |state| {
            let mut used = self.shifts(grammar, state);
            let mut twice = vec![0; used.len()];
            for (_, set) in self.reductions(state) {
                twice
                    .iter_mut()
                    .zip(used.iter().zip(set))
                    .for_each(|(twice, (used, more))| *twice |= used & more);
                bits::unite(&mut used, set);
            }
            let terminals: Vec<Symbol> = bits::members(&twice).collect();
            terminals.into_iter().map(move |terminal| LrConflict {
                state,
                terminal,
                cell: self.cell(grammar, state, terminal),
            })
        })
    }

    /// Drops the states that no input reaches once precedence has taken shifts out, and renumbers,
    /// as Bison does.
    pub fn without_unreachable_states(mut self, grammar: &Grammar) -> LrTable {
        let is_cut = |conflict: &LrConflict| {
            conflict.cell.overruled.iter().any(|action| matches!(action, Action::Shift(_)))
        };
        let automaton = &self.automaton;
        let mut cut = vec![false; automaton.transitions.items().len()];
        let cuts = self
            .conflicts(grammar)
            .filter(is_cut)
            .filter_map(|c| automaton.transition_index(c.state, c.terminal));
        cuts.for_each(|index| cut[index] = true);
        let mut reached = vec![false; automaton.state_count()];
        let mut pending = vec![0];
        reached[0] = true;
        while let Some(state) = pending.pop() {
            let targets = automaton
                .transitions
                .range(state)
                .filter(|&index| !cut[index])
                .map(|index| automaton.transitions.items()[index].1 as usize);
            pending
                .extend(targets.filter(|&target| !std::mem::replace(&mut reached[target], true)));
        }
        if reached.contains(&false) {
            self.keep_states(&reached);
        }
        self
    }

    /// A shift that was overruled keeps its place in the row, so that its cell is settled the same
    /// way again.
    fn keep_states(&mut self, kept: &[bool]) {
        let old = &self.automaton;
        let states = || (0..kept.len()).filter(|&state| kept[state]);
        let mut numbers = vec![0; kept.len()];
        states().zip(0..).for_each(|(state, number)| numbers[state] = number);
        let (mut transitions, mut reductions, mut kernel_sets) =
            (Lists::default(), Lists::default(), Lists::default());
        let mut reduction_sets = Vec::new();
        for state in states() {
            transitions
                .push(old.transitions(state).map(|(symbol, target)| (symbol, numbers[target])));
            reductions.push(old.reductions[state].iter().copied());
            reduction_sets.extend(&self.reduction_sets[old.reductions.range(state)]);
            if self.method == LrMethod::Clr {
                kernel_sets.push(self.kernel_sets[state].iter().copied());
            }
        }
        self.automaton.kernel_of = states().map(|state| self.automaton.kernel_of[state]).collect();
        (self.automaton.transitions, self.automaton.reductions) = (transitions, reductions);
        (self.reduction_sets, self.kernel_sets) = (reduction_sets, kernel_sets);
    }

    /// A function from a state to its items, kernel first, each with its lookaheads (none for LR(0)
    /// and SLR).
    pub fn item_sets<'a>(
        &'a self,
        grammar: &'a Grammar,
    ) -> impl FnMut(usize) -> Vec<(Item, Vec<Symbol>)> + 'a {
        let automaton = &self.automaton;
        let mut closure = Closure::new(grammar);
        let mut planner =
            (self.method >= LrMethod::Lalr).then(|| Planner::new(grammar, &automaton.items));
        // The LR(0) automaton is built anew, as this one may have lost states. Kernels keep their
        // numbers.
        let whole = (self.method == LrMethod::Lalr)
            .then(|| LrAutomaton::lr0(grammar, usize::MAX).ok())
            .flatten();
        let lalr = whole.map(|whole| Follows::new(grammar, &whole).of_kernels(grammar, &whole));
        move |state| {
            let kernel = automaton.kernel_numbers(state);
            let Some(planner) = &mut planner else {
                closure.compute(grammar, &automaton.items, kernel, |_| true);
                return closure
                    .items
                    .iter()
                    .map(|&item| (automaton.items.item(item), Vec::new()))
                    .collect();
            };
            let mut sorted = kernel.to_vec();
            sorted.sort_unstable();
            let kernel_set = |(place, item): (usize, &u32)| match &lalr {
                Some(lalr) => lalr.row(
                    automaton.kernels.range(automaton.kernel_of[state] as usize).start + place,
                ),
                None => {
                    &self.sets[self.kernel_sets[state]
                        [1 + sorted.partition_point(|other| other < item)]
                        as usize]
                }
            };
            let mut sets = ListSet::default();
            let mut lookaheads: Vec<u32> =
                kernel.iter().enumerate().map(kernel_set).map(|set| sets.insert(set).0).collect();
            let plan = planner.plan(kernel, lalr.is_none());
            plan.complete(&mut lookaheads, &mut sets, &mut Vec::new());
            let members = |source: u32| {
                bits::members(&sets.lists()[lookaheads[source as usize] as usize]).collect()
            };
            plan.items
                .iter()
                .zip(&plan.sources)
                .map(|(&item, &source)| (automaton.items.item(item), members(source)))
                .collect()
        }
    }
}
