//! The choice of a method, and a grammar's classes.

mod common;

use common::{grammar, random_text, sentences};
use complab_parser::*;
use complab_source::Diagnostics;

/// Grammars of the textbook, each with the simplest method that takes it.
const LADDER: &[(&str, Method)] = &[
    ("S -> a S b | c", Method::Ll1),
    ("S -> S a | b", Method::Lr0),
    ("E -> E + T | T\nT -> T * id | id", Method::Slr),
    ("S -> L = R | R\nL -> * R | id\nR -> L", Method::Lalr),
    ("S -> a A d | b B d | a B e | b A e\nA -> c\nB -> c", Method::Clr),
    ("E -> E + E | id", Method::Earley),
];

fn engine(text: &str) -> Engine {
    let mut diagnostics = Diagnostics::default();
    let reading = read_grammar(text, &ReadOptions::default(), &mut diagnostics).unwrap();
    Engine::new(&reading, ParseOptions::default(), &mut diagnostics).unwrap().unwrap()
}

#[test]
fn the_simplest_method_is_chosen_and_is_the_first_class_that_holds() {
    for &(text, simplest) in LADDER {
        assert_eq!(engine(text).method(), simplest, "{text}");
        let classes = classify(&grammar(text), 1000);
        let first = classes.iter().find(|(_, membership)| membership.holds() == Some(true));
        assert_eq!(first.map_or(Method::Earley, |&(method, _)| method), simplest, "{text}");
    }
}

#[test]
fn a_class_past_the_limit_is_undecided() {
    for (method, membership) in classify(&grammar(LADDER[4].0), 3) {
        let expected = if method == Method::Ll1 { Some(false) } else { None };
        assert_eq!(membership.holds(), expected, "{method:?}");
    }
}

#[test]
fn the_chosen_method_accepts_exactly_the_sentences_and_explains_the_rest() {
    let inputs = ["", "a", "b", "a a", "a b", "b a", "b b", "a a b", "a b a", "b a b", "b b b"];
    for text in (0..400).map(random_text) {
        let (engine, grammar) = (engine(&text), grammar(&text));
        let language = sentences(&grammar, 3);
        for input in inputs {
            let mut diagnostics = Diagnostics::default();
            let parse = engine.parse(input, &split_input(&grammar, input), &mut diagnostics);
            let is_sentence = language.contains(if input.is_empty() { "ε" } else { input });
            assert_eq!(parse.unwrap().is_accepted(), is_sentence, "`{input}` in\n{text}");
            assert_eq!(diagnostics.has_errors(), !is_sentence, "`{input}` in\n{text}");
        }
    }
}
