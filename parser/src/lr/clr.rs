//! The canonical collection of LR(1) item sets (Dragon book, algorithm 4.53).
//!
//! The book closes every state item by item. Here a state is a kernel with one set of lookaheads
//! for each item, and all states with the same kernel share one [`Plan`]: which lookaheads the
//! closure makes itself, and which it passes on.

use super::items::{Closure, Items};
use super::lr0::{LrAutomaton, check_size};
use crate::bits::{self, BitRows};
use crate::{First, Grammar, Production, Symbol, digraph};
use complab_source::{Limit, ListSet, Lists};

/// How the lookaheads of a closure follow from those of its kernel. A *source* is the place of a
/// kernel item, or, past those, a nonterminal that the closure expands.
pub(super) struct Plan {
    pub items: Vec<u32>,
    /// Each item's source.
    pub sources: Vec<u32>,
    /// For each expanded nonterminal, the lookaheads that arise in the closure itself.
    spontaneous: BitRows,
    /// For each expanded nonterminal, the kernel items whose lookaheads reach it.
    inherited: Lists<u32>,
}

pub(super) struct Planner<'a> {
    grammar: &'a Grammar,
    items: &'a Items,
    closure: Closure,
    /// For each item A → α · B β: FIRST(β), and whether β derives ε.
    first_of_rest: BitRows,
    rest_is_nullable: Vec<bool>,
    source_of: Vec<u32>,
}

impl<'a> Planner<'a> {
    pub fn new(grammar: &'a Grammar, items: &'a Items) -> Self {
        let first = First::new(grammar);
        let mut first_of_rest = BitRows::new(items.len(), grammar.lookaheads().len());
        let mut rest_is_nullable = vec![true; items.len()];
        for item in (0..items.len()).rev().filter(|&item| items.next(item as u32).is_some()) {
            if let Some(after) = items.next(item as u32 + 1) {
                let passes = first.add_to(first_of_rest.row_mut(item), &[after]);
                if passes {
                    first_of_rest.merge(item, item + 1);
                }
                rest_is_nullable[item] = passes && rest_is_nullable[item + 1];
            }
        }
        let source_of = vec![0; grammar.symbol_count()];
        Planner {
            grammar,
            items,
            closure: Closure::new(grammar),
            first_of_rest,
            rest_is_nullable,
            source_of,
        }
    }

    /// With `canonical`, an item that could have no lookahead is left out, as the LR(1) closure
    /// never adds it.
    pub fn plan(&mut self, kernel: &[u32], canonical: bool) -> Plan {
        let Planner { grammar, items, first_of_rest, rest_is_nullable, .. } = self;
        let expands = |item: u32| {
            !canonical
                || rest_is_nullable[item as usize]
                || first_of_rest.row(item as usize).iter().any(|&word| word != 0)
        };
        self.closure.compute(grammar, items, kernel, expands);
        let mut sources: Vec<u32> = (0..kernel.len() as u32).collect();
        let head = |item: u32| grammar.head(items.item(item).production);
        let mut count = 0;
        for run in self.closure.items[kernel.len()..].chunk_by(|&a, &b| head(a) == head(b)) {
            self.source_of[head(run[0]).index()] = count;
            sources.extend(run.iter().map(|_| kernel.len() as u32 + count));
            count += 1;
        }

        let mut spontaneous = BitRows::new(count as usize, grammar.lookaheads().len());
        let mut inherited = BitRows::new(count as usize, kernel.len());
        let mut includes = Vec::new();
        for (&item, &source) in self.closure.items.iter().zip(&sources) {
            let Some(next) = items
                .next(item)
                .filter(|&next| !grammar.alternatives(next).is_empty() && expands(item))
            else {
                continue;
            };
            let expanded = self.source_of[next.index()];
            bits::unite(spontaneous.row_mut(expanded as usize), first_of_rest.row(item as usize));
            match source.checked_sub(kernel.len() as u32) {
                _ if !rest_is_nullable[item as usize] => {}
                Some(outer) => includes.push((expanded, outer)),
                None => bits::insert(inherited.row_mut(expanded as usize), Symbol(source)),
            }
        }
        let includes = digraph::edges(count as usize, &includes);
        digraph::close(&mut spontaneous, &includes);
        digraph::close(&mut inherited, &includes);
        let mut lists = Lists::default();
        (0..count as usize)
            .for_each(|row| lists.push(bits::members(inherited.row(row)).map(|place| place.0)));
        Plan { items: self.closure.items.clone(), sources, spontaneous, inherited: lists }
    }
}

impl Plan {
    /// Given the numbers of the kernel's lookahead sets in `sets`, appends those of the other
    /// sources.
    pub fn complete(
        &self,
        lookaheads: &mut Vec<u32>,
        sets: &mut ListSet<u64>,
        scratch: &mut Vec<u64>,
    ) {
        for (expanded, inherited) in self.inherited.iter().enumerate() {
            scratch.clear();
            scratch.extend(self.spontaneous.row(expanded));
            inherited.iter().for_each(|&place| {
                bits::unite(scratch, &sets.lists()[lookaheads[place as usize] as usize])
            });
            lookaheads.push(sets.insert(scratch).0);
        }
    }
}

/// What all states with one kernel, in one order, have in common.
struct Shape {
    plan: Plan,
    /// In the textbook's order.
    exits: Vec<Exit>,
    /// For each exit, the source of each item of the target's kernel, in sorted order.
    carried: Lists<u32>,
    reductions: Vec<(Production, u32)>,
}

struct Exit {
    symbol: Symbol,
    /// The target's kernel as found, and sorted.
    kernel: u32,
    core: u32,
    /// Where the transition stands in the state's row, which is sorted by symbol.
    place: u32,
}

pub(super) struct Canonical {
    pub automaton: LrAutomaton,
    pub sets: Lists<u64>,
    /// The set of each of the automaton's reductions.
    pub reduction_sets: Vec<u32>,
    /// For each state: its core, then the set of each kernel item in sorted order.
    pub states: Lists<u32>,
}

pub(super) fn canonical(grammar: &Grammar, max_states: usize) -> Result<Canonical, Limit> {
    let items = Items::new(grammar);
    let mut planner = Planner::new(grammar, &items);
    let (mut kernels, mut cores, mut states, mut sets) =
        (ListSet::default(), ListSet::default(), ListSet::default(), ListSet::default());
    let mut shapes: Vec<Option<Shape>> = Vec::new();
    let (mut transitions, mut reductions, mut reduction_sets) =
        (Lists::default(), Lists::default(), Vec::new());

    let start = [Items::initial(grammar, Production::AUGMENTED)];
    let mut scratch = BitRows::new(1, grammar.lookaheads().len()).row(0).to_vec();
    bits::insert(&mut scratch, grammar.end());
    states.insert(&[cores.insert(&start).0, sets.insert(&scratch).0]);
    let mut kernel_of = vec![kernels.insert(&start).0];

    let (mut lookaheads, mut key, mut row) = (Vec::new(), Vec::new(), Vec::new());
    let mut work = 0;
    while let Some(&kernel) = kernel_of.get(transitions.len()) {
        shapes.resize_with(kernels.lists().len(), || None);
        let shape = shapes[kernel as usize].get_or_insert_with(|| {
            let shape = Shape::new(&mut planner, kernel, &mut kernels, &mut cores);
            work += shape.plan.items.len() * 4;
            shape
        });
        let (found, state) =
            (&kernels.lists()[kernel as usize], &states.lists()[transitions.len()]);
        let sorted = &cores.lists()[state[0] as usize];
        lookaheads.clear();
        lookaheads.extend(
            found.iter().map(|item| state[1 + sorted.partition_point(|other| other < item)]),
        );
        shape.plan.complete(&mut lookaheads, &mut sets, &mut scratch);

        row.resize(shape.exits.len(), (Symbol(0), 0));
        for (exit, carried) in shape.exits.iter().zip(shape.carried.iter()) {
            key.clear();
            key.push(exit.core);
            key.extend(carried.iter().map(|&source| lookaheads[source as usize]));
            let (target, is_new) = states.insert(&key);
            kernel_of.extend(is_new.then_some(exit.kernel));
            row[exit.place as usize] = (exit.symbol, target);
        }
        transitions.push(row.drain(..));
        reductions.push(shape.reductions.iter().map(|&(production, _)| production));
        reduction_sets
            .extend(shape.reductions.iter().map(|&(_, source)| lookaheads[source as usize]));
        work += shape.carried.items().len() + lookaheads.len();
        check_size(kernel_of.len(), work + sets.lists().items().len(), max_states)?;
    }
    let automaton =
        LrAutomaton { items, kernels: kernels.into_lists(), kernel_of, transitions, reductions };
    Ok(Canonical {
        automaton,
        sets: sets.into_lists(),
        reduction_sets,
        states: states.into_lists(),
    })
}

impl Shape {
    fn new(
        planner: &mut Planner,
        kernel: u32,
        kernels: &mut ListSet<u32>,
        cores: &mut ListSet<u32>,
    ) -> Shape {
        let plan = planner.plan(&kernels.lists()[kernel as usize], true);
        let closure = &planner.closure;
        let mut sorted_symbols = closure.symbols.clone();
        sorted_symbols.sort_unstable();
        let mut carried = Lists::default();
        let mut exits = Vec::new();
        for &symbol in &closure.symbols {
            let mut target: Vec<u32> = closure.goto(symbol).collect();
            let kernel = kernels.insert(&target).0;
            let mut places = closure.places(symbol).to_vec();
            places.sort_unstable_by_key(|&place| plan.items[place as usize]);
            carried.push(places.iter().map(|&place| plan.sources[place as usize]));
            target.sort_unstable();
            let place = sorted_symbols.partition_point(|&other| other < symbol) as u32;
            exits.push(Exit { symbol, kernel, core: cores.insert(&target).0, place });
        }
        let complete = plan
            .items
            .iter()
            .zip(&plan.sources)
            .filter(|(item, _)| planner.items.next(**item).is_none());
        let mut reductions: Vec<_> = complete
            .map(|(&item, &source)| (planner.items.item(item).production, source))
            .collect();
        reductions.sort_unstable();
        Shape { plan, exits, carried, reductions }
    }
}
