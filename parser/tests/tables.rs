//! The sets and tables against the textbook's own slow algorithms, and the evidence for conflicts
//! and ambiguity.

mod common;

use common::{counted_sentences, grammar, is_tree_of, random_grammars};
use complab_parser::*;
use std::collections::{BTreeMap, BTreeSet, VecDeque};

fn table(grammar: &Grammar, method: LrMethod) -> LrTable {
    LrTable::new(grammar, method, 100_000).unwrap()
}

fn is_reduced(grammar: &Grammar) -> bool {
    let useless = Useless::new(grammar);
    useless.unproductive.is_empty() && useless.unreachable.is_empty()
}

/// FIRST, with `None` for ε, and FOLLOW, by applying the rules until nothing changes.
fn slow_sets(grammar: &Grammar) -> [Vec<BTreeSet<Option<Symbol>>>; 2] {
    let mut sets = [(); 2].map(|()| vec![BTreeSet::new(); grammar.symbol_count()]);
    for terminal in grammar.lookaheads() {
        sets[0][terminal.index()].insert(Some(terminal));
    }
    sets[1][grammar.start().index()].insert(Some(grammar.end()));
    loop {
        let [first, follow] = sets.clone();
        for production in grammar.productions() {
            let (head, body) = (grammar.head(production).index(), grammar.body(production));
            sets[0][head].extend(first_of(&first, body));
            for (at, symbol) in body.iter().enumerate() {
                let rest = first_of(&first, &body[at + 1..]);
                sets[1][symbol.index()].extend(rest.iter().filter(|member| member.is_some()));
                if rest.contains(&None) {
                    sets[1][symbol.index()].extend(&follow[head]);
                }
            }
        }
        if sets == [first, follow] {
            return sets;
        }
    }
}

fn first_of(first: &[BTreeSet<Option<Symbol>>], symbols: &[Symbol]) -> BTreeSet<Option<Symbol>> {
    let mut set = BTreeSet::from([None]);
    for symbol in symbols {
        if set.remove(&None) {
            set.extend(&first[symbol.index()]);
        }
    }
    set
}

#[test]
fn first_and_follow_agree_with_iteration_and_every_member_has_a_reason() {
    for (context, grammar) in random_grammars(1500) {
        let ([slow_first, slow_follow], ll) = (slow_sets(&grammar), LlTable::new(&grammar));
        let reasons = Reasons::new(&grammar, ll.first());
        for symbol in grammar.nonterminals() {
            let first: BTreeSet<_> = ll
                .first()
                .of(symbol)
                .map(Some)
                .chain(ll.first().nullable().contains(symbol).then_some(None))
                .collect();
            let follow: BTreeSet<_> = ll.follow().of(symbol).map(Some).collect();
            assert_eq!(
                (&first, &follow),
                (&slow_first[symbol.index()], &slow_follow[symbol.index()]),
                "{context}"
            );
            for (kind, set) in [(SetKind::First, first), (SetKind::Follow, follow)] {
                for member in
                    grammar.lookaheads().map(Some).chain((kind == SetKind::First).then_some(None))
                {
                    assert_eq!(
                        !reasons.chain(kind, symbol, member).is_empty(),
                        set.contains(&member),
                        "{context}"
                    );
                }
            }
        }
    }
}

#[test]
fn canonical_states_agree_with_the_textbooks_closure_and_numbering() {
    for (context, grammar) in random_grammars(600) {
        let [first, _] = slow_sets(&grammar);
        let closure = |mut items: Vec<(Item, Symbol)>| {
            let mut next = 0;
            while let Some(&(item, lookahead)) = items.get(next) {
                next += 1;
                let Some(symbol) = item.next(&grammar) else { continue };
                let rest = [&grammar.body(item.production)[item.dot + 1..], &[lookahead]].concat();
                for &production in grammar.alternatives(symbol) {
                    let added = first_of(&first, &rest)
                        .into_iter()
                        .flatten()
                        .map(|terminal| (Item { production, dot: 0 }, terminal));
                    for item in added {
                        if !items.contains(&item) {
                            items.push(item);
                        }
                    }
                }
            }
            items
        };
        let set = |items: &[(Item, Symbol)]| items.iter().copied().collect::<BTreeSet<_>>();
        let mut states = vec![closure(vec![(
            Item { production: Production::AUGMENTED, dot: 0 },
            grammar.end(),
        )])];
        let mut next = 0;
        while let Some(items) = states.get(next).cloned() {
            next += 1;
            for symbol in items.iter().filter_map(|(item, _)| item.next(&grammar)) {
                let moved = items.iter().filter(|(item, _)| item.next(&grammar) == Some(symbol));
                let target = closure(
                    moved
                        .map(|&(item, lookahead)| (Item { dot: item.dot + 1, ..item }, lookahead))
                        .collect(),
                );
                if !states.iter().any(|known| set(known) == set(&target)) {
                    states.push(target);
                }
            }
        }
        let table = table(&grammar, LrMethod::Clr);
        let flat = |items: Vec<(Item, Vec<Symbol>)>| {
            items
                .into_iter()
                .flat_map(|(item, all)| all.into_iter().map(move |one| (item, one)))
                .collect()
        };
        let found: Vec<BTreeSet<_>> =
            (0..table.automaton().state_count()).map(table.item_sets(&grammar)).map(flat).collect();
        assert_eq!(found, states.iter().map(|items| set(items)).collect::<Vec<_>>(), "{context}");
    }
}

#[test]
fn lalr_is_canonical_lr_merged() {
    for (context, grammar) in random_grammars(3000).filter(|(_, grammar)| is_reduced(grammar)) {
        let (lalr, clr) = (table(&grammar, LrMethod::Lalr), table(&grammar, LrMethod::Clr));
        let (mut lalr_items, mut clr_items) = (lalr.item_sets(&grammar), clr.item_sets(&grammar));
        for (state, merged) in lalr.automaton().merged_from(clr.automaton()).iter().enumerate() {
            let reductions = |table: &LrTable, state| {
                let cells = table.row(&grammar, state).into_iter();
                cells.flat_map(|(terminal, cell)| {
                    cell.actions
                        .into_iter()
                        .filter(|a| !matches!(a, Action::Shift(_)))
                        .map(move |a| (terminal, a))
                })
            };
            let expected: BTreeSet<_> =
                merged.iter().flat_map(|&part| reductions(&clr, part)).collect();
            assert_eq!(
                reductions(&lalr, state).collect::<BTreeSet<_>>(),
                expected,
                "state {state} {context}"
            );
            let pairs = |items: Vec<(Item, Vec<Symbol>)>| {
                items
                    .into_iter()
                    .flat_map(|(item, all)| all.into_iter().map(move |one| (item, one)))
            };
            let expected: BTreeSet<_> =
                merged.iter().flat_map(|&part| pairs(clr_items(part))).collect();
            assert_eq!(
                pairs(lalr_items(state)).collect::<BTreeSet<_>>(),
                expected,
                "state {state} {context}"
            );
        }
    }
}

/// Whether a parser that may take any entry of each cell can come to `goal` with only the last of
/// `input` left. `moves` gives the stacks that a stack can become, each with whether the terminal
/// was consumed.
fn reaches<T: Clone + Ord>(
    start: Vec<T>,
    input: &[Symbol],
    goal: T,
    moves: impl Fn(&[T], Symbol) -> Vec<(Vec<T>, bool)>,
) -> bool {
    let (mut queue, mut seen) = (VecDeque::from([(start, 0)]), BTreeSet::new());
    while let Some((stack, position)) = queue.pop_front() {
        if position + 1 == input.len() && stack.last() == Some(&goal) {
            return true;
        }
        if position < input.len()
            && stack.len() < 16
            && seen.len() < 200_000
            && seen.insert((stack.clone(), position))
        {
            queue.extend(
                moves(&stack, input[position])
                    .into_iter()
                    .map(|(stack, consumed)| (stack, position + usize::from(consumed))),
            );
        }
    }
    false
}

#[test]
fn every_lr_example_reaches_its_conflict() {
    let mut examples_seen = 0;
    for (context, grammar) in random_grammars(400).filter(|(_, grammar)| is_reduced(grammar)) {
        for table in [LrMethod::Lr0, LrMethod::Slr, LrMethod::Lalr, LrMethod::Clr]
            .map(|method| table(&grammar, method))
        {
            let moves = |stack: &[usize], terminal| {
                let step = |action| match action {
                    Action::Shift(target) => Some(([stack, &[target]].concat(), true)),
                    Action::Reduce(production) => {
                        let rest = &stack[..stack.len() - grammar.body(production).len()];
                        Some((
                            [
                                rest,
                                &[table
                                    .automaton()
                                    .goto(rest[rest.len() - 1], grammar.head(production))?],
                            ]
                            .concat(),
                            false,
                        ))
                    }
                    Action::Accept => None,
                };
                table
                    .cell(&grammar, stack[stack.len() - 1], terminal)
                    .actions
                    .into_iter()
                    .filter_map(step)
                    .collect()
            };
            let mut examples = LrExamples::new(&grammar, &table);
            for conflict in table.conflicts(&grammar).take(6) {
                // FOLLOW can put a conflict in an SLR cell that no input leads to.
                let Some(example) = examples.example(&conflict) else {
                    assert_eq!(table.method(), LrMethod::Slr, "{conflict:?} {context}");
                    continue;
                };
                assert_eq!(example.last(), Some(&conflict.terminal));
                assert!(
                    reaches(vec![0], &example, conflict.state, moves),
                    "{:?} {conflict:?} by {} {context}",
                    table.method(),
                    grammar.spell(&example)
                );
                examples_seen += 1;
            }
        }
    }
    assert!(examples_seen > 1000);
}

#[test]
fn every_ll_example_reaches_its_conflict() {
    let mut examples_seen = 0;
    for (context, grammar) in random_grammars(800).filter(|(_, grammar)| is_reduced(grammar)) {
        let table = LlTable::new(&grammar);
        let moves = |stack: &[Symbol], terminal| match stack.split_last() {
            Some((&top, rest)) if grammar.is_terminal(top) => {
                Vec::from_iter((top == terminal).then(|| (rest.to_vec(), true)))
            }
            Some((&top, rest)) => table
                .cell(top, terminal)
                .map(|p| {
                    (rest.iter().chain(grammar.body(p).iter().rev()).copied().collect(), false)
                })
                .collect(),
            None => Vec::new(),
        };
        let mut examples = LlExamples::new(&grammar, &table);
        for conflict in table.conflicts(&grammar) {
            let example = examples.example(&conflict).unwrap();
            assert!(
                reaches(vec![grammar.start()], &example, conflict.nonterminal, moves),
                "{conflict:?} by {} {context}",
                grammar.spell(&example)
            );
            examples_seen += 1;
        }
    }
    assert!(examples_seen > 300);
}

#[test]
fn an_ambiguous_sentence_has_two_trees_and_none_is_shorter() {
    let mut outcomes: BTreeMap<bool, usize> = BTreeMap::new();
    for (context, grammar) in random_grammars(500)
        .filter(|(_, grammar)| table(grammar, LrMethod::Clr).conflicts(grammar).next().is_some())
    {
        let shortest = counted_sentences(&grammar, 5, 2)
            .into_iter()
            .filter(|(_, trees)| *trees > 1)
            .map(|(sentence, _)| sentence.len())
            .min();
        let found = find_ambiguity(&grammar);
        *outcomes.entry(matches!(found, Ambiguity::Found(_))).or_default() += 1;
        match found {
            Ambiguity::Found(trees) => {
                let sentence = trees[0].sentence();
                assert!(
                    trees[0] != trees[1]
                        && trees.iter().all(|tree| is_tree_of(&grammar, tree, &sentence)),
                    "{context}"
                );
                assert_eq!(
                    shortest,
                    Some(sentence.len()).filter(|&length| length <= 5),
                    "{context}"
                );
            }
            Ambiguity::NoneUpTo(_) => assert_eq!(shortest, None, "{context}"),
        }
    }
    assert!(outcomes[&true] > 100 && outcomes[&false] > 10, "{outcomes:?}");
}

#[test]
fn the_dangling_else_is_found_among_many_levels_of_expressions() {
    let levels: String = (0..12)
        .map(|level| {
            format!("e{level} -> e{level} op{level} e{} | e{}\n", level + 1, level + 1)
                .replace("op", "op_")
        })
        .collect();
    let statements = "program -> program stmt | ε\nstmt -> if ( e0 ) stmt | if ( e0 ) stmt else stmt | \
         while ( e0 ) stmt | { program } | id = e0 ; | e0 ;";
    let grammar = grammar(&format!("{statements}\n{levels}e12 -> id | num | ( e0 ) | id ( e0 )"));
    let Ambiguity::Found(trees) = find_ambiguity(&grammar) else { panic!("no ambiguity found") };
    assert_eq!(grammar.spell(&trees[0].sentence()).matches(' ').count() + 1, 13);
}

#[test]
fn precedence_functions_satisfy_the_relations_or_a_cycle_forbids_them() {
    let mut diagnostics = complab_source::Diagnostics::default();
    let mut cycles = 0;
    for (context, grammar) in random_grammars(3000) {
        let Some(table) = PrecedenceTable::new(&grammar, &mut diagnostics) else { continue };
        let pairs = grammar.lookaheads().flat_map(|a| grammar.lookaheads().map(move |b| (a, b)));
        match table.functions() {
            PrecedenceFunctions::Exist(f, g) => {
                for (a, b) in pairs {
                    assert!(
                        table
                            .between(a, b)
                            .iter()
                            .all(|&relation| f[a.index()].cmp(&g[b.index()]) == relation),
                        "{context}"
                    );
                }
            }
            PrecedenceFunctions::Cycle(nodes) => {
                let descends = |pair: &[(Symbol, bool)]| match (pair[0], pair[1]) {
                    ((a, true), (b, _)) => {
                        table.between(a, b).iter().any(|relation| relation.is_ge())
                    }
                    ((b, false), (a, _)) => {
                        table.between(a, b).iter().any(|relation| relation.is_le())
                    }
                };
                assert!(
                    nodes.first() == nodes.last() && nodes.windows(2).all(descends),
                    "{context}"
                );
                cycles += 1;
            }
        }
    }
    assert!(cycles > 10);
}
