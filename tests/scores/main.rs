//! How `check` scores an answer.

mod kinds;
mod rules;
#[path = "../support/mod.rs"]
mod support;

use serde_json::{Value, json};
use support::complab;

const EXPRESSIONS: &str = "E -> E + T | T\nT -> T * F | F\nF -> ( E ) | id";
const PREDICTIVE: &str =
    "E -> T E'\nE' -> + T E' | ε\nT -> F T'\nT' -> * F T' | ε\nF -> ( E ) | id";
const SMALL: &str = "S -> A B\nA -> a A | ε\nB -> b B | c";
const LOOP: &str = "i = 1\nL1: if i > n goto L2\ns = s + i\ni = i + 1\ngoto L1\nL2: return s";

/// `words` are the kind and its options.
fn run(words: &str, problem: &str, answer: &str, format: &str) -> support::Finished {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("problem.txt");
    std::fs::write(&path, problem).unwrap();
    let mut arguments = Vec::from_iter(["check"].into_iter().chain(words.split(' ')));
    arguments.splice(2..2, [path.to_str().unwrap(), "-", "--format", format]);
    complab(&arguments, answer)
}

/// The score as a fraction of `units`, and the places of the mistakes.
#[track_caller]
fn marks(words: &str, problem: &str, answer: &str, units: usize) -> (usize, Vec<String>) {
    let finished = run(words, problem, answer, "json");
    let marking = finished.json();
    let mistakes = marking["mistakes"].as_array().unwrap_or_else(|| panic!("{marking}"));
    assert_eq!(finished.code, Some(i32::from(!mistakes.is_empty())));
    let right = marking["score"].as_f64().unwrap() * units as f64;
    assert!((right - right.round()).abs() < 1e-9, "{marking}");
    let mut places =
        Vec::from_iter(mistakes.iter().map(|it| it["place"].as_str().unwrap().to_string()));
    places.dedup();
    (right.round() as usize, places)
}

#[track_caller]
fn assert_marks(
    words: &str,
    problem: &str,
    answer: &str,
    (right, units): (usize, usize),
    places: &[&str],
) {
    let (score, found) = marks(words, problem, answer, units);
    assert_eq!(
        (score, Vec::from_iter(found.iter().map(String::as_str))),
        (right, places.to_vec()),
        "{answer}"
    );
}

#[track_caller]
fn assert_right(words: &str, problem: &str, answer: &str) {
    assert_marks(words, problem, answer, (1, 1), &[]);
}

fn reason(words: &str, problem: &str, answer: &str) -> Value {
    run(words, problem, answer, "json").json()["mistakes"][0]["reason"].clone()
}
