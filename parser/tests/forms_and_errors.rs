//! Sentential forms against derivations, and panic mode against the parser that stops.

mod common;

use common::random_text;
use complab_parser::internal::{SententialForm, parse_form};
use complab_parser::*;
use complab_source::{Diagnostics, Severity};
use fastrand::Rng;
use std::collections::BTreeSet;

const EXPRESSIONS: &str = "E -> E + T | T\nT -> T * F | F\nF -> ( E ) | id";

fn reading(text: &str) -> Reading {
    read_grammar(text, &ReadOptions::default(), &mut Diagnostics::default()).unwrap()
}

fn form(grammar: &Grammar, text: &str) -> Option<SententialForm> {
    parse_form(grammar, text, DEFAULT_MAX_STEPS, &mut Diagnostics::default()).unwrap()
}

fn parse(reading: &Reading, method: Method, recover: bool, input: &str) -> (Parse, Vec<usize>) {
    let mut options = ParseOptions::default();
    (options.method, options.recover) = (Some(method), recover);
    let engine = Engine::new(reading, options, &mut Diagnostics::default()).unwrap().unwrap();
    let mut diagnostics = Diagnostics::default();
    let parse =
        engine.parse(input, &split_input(&reading.grammar, input), &mut diagnostics).unwrap();
    let errors =
        diagnostics.sorted().into_iter().filter(|found| found.severity() == Severity::Error);
    (parse, errors.map(|error| error.span.unwrap().start as usize).collect())
}

#[test]
fn the_phrases_of_a_form_that_is_not_right_sentential() {
    let grammar = reading(EXPRESSIONS).grammar;
    let form = form(&grammar, "T+T*F+id").unwrap();
    let listed = |is_wanted: fn(&internal::Phrase) -> bool| -> BTreeSet<String> {
        let wanted = form.phrases.iter().filter(|phrase| is_wanted(phrase));
        wanted.map(|phrase| grammar.spell(&form.symbols[phrase.places.clone()])).collect()
    };
    let set = |phrases: &[&str]| BTreeSet::from_iter(phrases.iter().map(|own| own.to_string()));
    assert_eq!(listed(|_| true), set(&["T + T * F + id", "T + T * F", "T", "T * F", "id"]));
    assert_eq!(listed(|phrase| phrase.is_direct), set(&["T", "T * F", "id"]));
    assert_eq!(listed(|phrase| phrase.is_prime), set(&["T * F", "id"]));
    assert_eq!(form.handle().unwrap().places, 0..1);
    assert!(!form.is_right_sentential(&grammar));
}

/// In a grammar with one tree for each form, the handle is what the last rightmost step has made. The
/// LR(0) automaton accepts each viable prefix.
#[test]
fn the_handle_undoes_the_last_step_of_a_rightmost_derivation() {
    let mut handles = 0;
    for seed in 0..600 {
        let (text, mut rng) = (random_text(seed), Rng::with_seed(seed));
        let grammar = reading(&text).grammar;
        let table = LrTable::new(&grammar, LrMethod::Lr0, 10_000).unwrap();
        let mut symbols = vec![grammar.start()];
        for _ in 0..5 {
            let Some(at) = symbols.iter().rposition(|&own| !grammar.is_terminal(own)) else {
                break;
            };
            let production = *rng.choice(grammar.alternatives(symbols[at])).unwrap();
            symbols.splice(at..=at, grammar.body(production).iter().copied());

            let found =
                form(&grammar, &grammar.spell(&symbols)).unwrap_or_else(|| panic!("{text}"));
            if !found.tree_count.is_ambiguous() {
                let handle = found.handle().unwrap();
                assert_eq!((handle.production, handle.places.start), (production, at), "{text}");
                assert!(found.is_right_sentential(&grammar), "{text}");
                handles += 1;
            }
            for prefix in found.viable_prefixes() {
                let goto = |state, &symbol| table.automaton().goto(state, symbol);
                assert!(prefix.iter().try_fold(0, goto).is_some(), "{text}");
            }
        }
    }
    assert!(handles > 500);
}

#[test]
fn lr_panic_mode_finds_each_error_of_the_book_s_grammar() {
    let reading = reading(EXPRESSIONS);
    for method in [Method::Slr, Method::Lalr, Method::Clr] {
        assert_eq!(parse(&reading, method, true, "id + * id + + id").1, [5, 12]);
        assert_eq!(parse(&reading, method, true, "( id id ) + ( id").1, [5, 16]);
    }
}

#[test]
fn lr_panic_mode_ends_and_changes_no_verdict() {
    let mut with_several = 0;
    for seed in 0..400 {
        let (text, mut rng) = (random_text(seed), Rng::with_seed(seed));
        let reading = reading(&text);
        let terminals: Vec<Symbol> = reading.grammar.terminals().collect();
        let input: Vec<Symbol> =
            (0..rng.usize(1..9)).filter_map(|_| rng.choice(&terminals).copied()).collect();
        let input = reading.grammar.spell(&input);
        for method in [Method::Lr0, Method::Slr, Method::Clr] {
            let (stops, first_error) = parse(&reading, method, false, &input);
            let (goes_on, errors) = parse(&reading, method, true, &input);
            assert_eq!(goes_on.trees, stops.trees, "{input} in {text}");
            assert_eq!(errors.first(), first_error.first(), "{input} in {text}");
            with_several += usize::from(errors.len() > 1);
        }
    }
    assert!(with_several > 10, "{with_several}");
}

#[test]
fn shift_reduce_chooses_as_section_4_8_does() {
    let leftmost = |text: &str, input: &str| -> Vec<usize> {
        let (parse, _) = parse(&reading(text), Method::ShiftReduce, false, input);
        parse.trees[0].leftmost().into_iter().map(Production::number).collect()
    };
    let ambiguous = "E -> E + E | E * E | id";
    assert_eq!(leftmost(ambiguous, "id+id*id"), [1, 3, 2, 3, 3]);
    assert_eq!(leftmost(ambiguous, "id*id+id"), [1, 2, 3, 3, 3]);
    assert_eq!(leftmost(ambiguous, "id+id+id"), [1, 1, 3, 3, 3]);
    assert_eq!(leftmost("S -> i S e S | i S | a", "iiaea"), [2, 1, 3, 3]);
}
