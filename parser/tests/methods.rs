//! Earley's parser against counting by brute force, and every other method against Earley's.

mod common;

use common::{counted_sentences, grammar, is_tree_of, random_grammars};
use complab_parser::*;
use complab_source::Diagnostics;

const STEPS: usize = 1_000_000;

/// Every string of up to four terminals.
fn inputs(grammar: &Grammar) -> Vec<Vec<Symbol>> {
    let longer = |strings: &Vec<Vec<Symbol>>| {
        Some(
            strings
                .iter()
                .flat_map(|head| grammar.terminals().map(|last| [&head[..], &[last]].concat()))
                .collect(),
        )
    };
    std::iter::successors(Some(vec![Vec::new()]), longer).take(5).flatten().collect()
}

#[test]
fn earley_counts_the_trees_that_there_are() {
    for (context, grammar) in random_grammars(400) {
        let counts = counted_sentences(&grammar, 4, 20);
        for (input, chart) in inputs(&grammar)
            .iter()
            .flat_map(|input| [(input, Chart::Whole), (input, Chart::Pruned)])
        {
            let earley = Earley::new(&grammar, input, chart, STEPS).unwrap();
            let expected = counts.get(input).copied().unwrap_or(0);
            let Ok(forest) = earley.result() else {
                assert_eq!(expected, 0, "{context}");
                assert_eq!(
                    earley.result().err(),
                    Earley::new(&grammar, input, Chart::Whole, STEPS).unwrap().result().err(),
                    "{context}"
                );
                continue;
            };
            assert_eq!(
                forest.count(STEPS).unwrap().to_string().parse().unwrap_or(20).min(20),
                expected,
                "{} {context}",
                grammar.spell(input)
            );
            let trees = forest.trees(&grammar, 4, STEPS).unwrap();
            assert_eq!(trees.len() as u32, expected.min(4), "{context}");
            assert!(
                trees
                    .iter()
                    .enumerate()
                    .all(|(at, tree)| is_tree_of(&grammar, tree, input)
                        && !trees[..at].contains(tree)),
                "{context}"
            );
        }
    }
}

#[test]
fn every_method_that_fits_agrees_with_earley_and_none_loops() {
    let mut fitting = std::collections::BTreeMap::<&str, usize>::new();
    for (context, grammar) in random_grammars(700) {
        let (ll, can_descend) = (LlTable::new(&grammar), left_recursion(&grammar).is_empty());
        let lr = LrMethod::ALL.map(|method| LrTable::new(&grammar, method, 100_000).unwrap());
        let op = PrecedenceTable::new(&grammar, &mut Diagnostics::default());
        let cnf = Transform::Cnf
            .apply(&grammar, DEFAULT_MAX_SIZE, None, &mut Diagnostics::default())
            .unwrap();
        for input in inputs(&grammar) {
            let earley = Earley::new(&grammar, &input, Chart::Whole, STEPS).unwrap();
            let tree = earley
                .result()
                .ok()
                .map(|forest| forest.trees(&grammar, 1, STEPS).unwrap().remove(0));
            let mut check = |name, fits: bool, run: Run| {
                let about = || format!("{name} on {} {context}", grammar.spell(&input));
                assert!(
                    run.tree.as_ref().is_none_or(|found| is_tree_of(&grammar, found, &input)),
                    "{}",
                    about()
                );
                assert!(
                    !fits || run.tree.is_some() == tree.is_some() && !run.looped,
                    "{}",
                    about()
                );
                *fitting.entry(name).or_default() += usize::from(fits && tree.is_some());
            };
            if can_descend {
                check(
                    "ll1",
                    ll.conflicts(&grammar).next().is_none(),
                    parse_ll(&grammar, &ll, &input, false, STEPS).unwrap(),
                );
                check(
                    "recovery",
                    ll.conflicts(&grammar).next().is_none(),
                    parse_ll(&grammar, &ll, &input, true, STEPS).unwrap(),
                );
                check("descent", true, parse_by_descent(&grammar, &input, STEPS).unwrap());
            }
            for table in &lr {
                let fits = table.conflicts(&grammar).next().is_none()
                    && Useless::new(&grammar).unproductive.is_empty();
                check(
                    table.method().title(),
                    fits,
                    parse_lr(&grammar, table, &input, STEPS)
                        .unwrap_or_else(|_| panic!("{context}")),
                );
            }
            if let Some(op) = &op {
                check(
                    "op",
                    op.conflicts(&grammar).next().is_none(),
                    parse_by_precedence(&grammar, op, &input, STEPS).unwrap(),
                );
            }
            if let Some(tree) = &tree {
                let run = Run::shift_reduce(tree.clone());
                assert_eq!(
                    ParseTree::from_moves(&grammar, &run.moves).as_ref(),
                    Some(tree),
                    "{context}"
                );
            }
            let converted: Vec<_> =
                input.iter().map(|&terminal| cnf.symbol(grammar.name(terminal))).collect();
            assert_eq!(
                Cyk::new(&cnf, &converted, STEPS).unwrap().forest().is_some(),
                tree.is_some(),
                "cyk {context}"
            );
        }
    }
    assert!(
        fitting.len() == 8 && fitting.values().all(|&sentences| sentences > 100),
        "{fitting:?}"
    );
}

#[test]
fn an_input_is_split_by_longest_match() {
    let grammar = grammar("S -> if id <= num then S | id < id | a b | '$'");
    for (input, expected) in [
        ("if x<=12 then y<z", "if id <= num then id < id"),
        ("ifid<=numthenab", "if id <= num then a b"),
        ("iffy < about", "id < id"),
        ("a ? 1.5 $", "a ? num '$'"),
        ("ε", ""),
    ] {
        let names: Vec<&str> = split_input(&grammar, input)
            .iter()
            .map(|token| token.terminal.map_or("?", |terminal| grammar.name(terminal)))
            .collect();
        assert_eq!(names.join(" "), expected);
    }
}
