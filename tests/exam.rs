//! The book's answers to questions of an exam, from the command line.

mod support;

use serde_json::{Value, json};
use support::complab;

const FIBONACCI: &str = "int f(int n) { return n < 2 ? n : f(n - 1) + f(n - 2); }
    int main(void) { return f(3) - 2; }";

fn json_of(arguments: &[&str], input: &str) -> Value {
    complab(&[arguments, &["--format=json"]].concat(), input).json()
}

fn each(list: &Value, key: &str) -> Value {
    list.as_array().unwrap().iter().map(|item| item[key].clone()).collect()
}

#[test]
fn merged_states_have_the_names_of_figure_4_43() {
    let answer = json_of(&["table", "-", "--method=lalr"], "S -> C C\nC -> c C | d");
    assert_eq!(answer["merged_names"], json!(["0", "1", "2", "36", "47", "5", "89"]));
}

#[test]
fn an_slr_conflict_names_its_follow_set_and_is_marked() {
    let call = ["table", "samples/grammars/assignments.txt", "--method=slr"];
    assert_eq!(
        json_of(&call, "")["conflicts"][0]["causes"],
        json!(["= is in FOLLOW(R) = { =, $ }"])
    );
    let picture = complab(&[&call[..], &["--format=dot"]].concat(), "").ok();
    assert_eq!(
        (picture.matches("conflict on =").count(), picture.matches("filled").count()),
        (1, 1)
    );
}

#[test]
fn each_precedence_function_is_its_longest_path() {
    let grammar = "%left +\n%left *\nE -> E + E | E * E | id";
    let answer = json_of(&["table", "-", "--method=op", "--steps"], grammar);
    let from_id =
        answer["graph"].as_array().unwrap().iter().find(|node| node["node"] == "g(id)").unwrap();
    assert_eq!(from_id["longest_path"], json!(["g(id)", "f(*)", "g(*)", "f(+)", "g(+)", "f($)"]));
    assert_eq!(answer["functions"]["g"]["id"], 5);
}

#[test]
fn a_nonterminal_in_a_sentence_gets_a_note() {
    let notes = |input| complab(&["parse", "samples/grammars/expressions.txt", input], "").err;
    assert!(notes("E + id").contains("--sentential"));
    assert_eq!(notes("Each + id"), "");
}

#[test]
fn the_activation_tree_has_each_call_in_preorder() {
    let answer = json_of(&["run", "-", "--activations"], FIBONACCI);
    assert_eq!(
        each(&answer["activations"], "call"),
        json!(["main()", "f(3)", "f(2)", "f(1)", "f(0)", "f(1)"])
    );
    assert_eq!(each(&answer["activations"], "depth"), json!([0, 1, 2, 3, 3, 2]));
    assert_eq!(each(&answer["activations"], "result"), json!(["0", "2", "1", "1", "0", "1"]));
    assert_eq!(answer["most_in_progress"], 4);
}

#[test]
fn the_stack_at_a_step_is_the_path_to_its_activation() {
    let step =
        json_of(&["run", "-", "--activations"], FIBONACCI)["activations"][4]["step"].to_string();
    let answer = json_of(&["run", "-", "--at-step", &step, "--max-trace=3"], FIBONACCI);
    assert_eq!(each(&answer["stack"], "title"), json!(["main()", "f(3)", "f(2)", "f(0)"]));
    assert_eq!(each(&answer["activations"], "ended"), json!([false, false, false, true, false]));
    let picture = complab(&["run", "-", "--at-step", &step, "--format=svg"], FIBONACCI).ok();
    assert!(picture.contains("f(0)") && !picture.contains("f(1)"));
    assert_eq!(complab(&["run", "-", "--at-step=1000"], FIBONACCI).code, Some(2));
}

#[test]
fn lost_actions_get_a_warning() {
    for file in ["samples/schemes/types.txt", "samples/lexyacc/calc.y"] {
        assert!(complab(&["transform", file], "").err.contains("W0608"), "{file}");
    }
    assert_eq!(complab(&["transform", "samples/schemes/calculator.txt"], "").err, "");
}

#[test]
fn t_diagrams_fit_or_point_at_the_one_that_does_not() {
    let answer = json_of(&["bootstrap", "L -> N in C", "C -> M in M"], "");
    assert_eq!(answer["result"], json!({"source": "L", "target": "N", "written_in": "M"}));
    let misfit = complab(&["bootstrap", "L -> N in P", "C -> M in M"], "");
    assert_eq!(misfit.code, Some(1));
    assert!(misfit.err.contains("<diagrams>:2:1"));
}

#[test]
fn a_grammar_in_two_columns_shows_its_shortest_sentences() {
    let answer = json_of(&["grammar", "-"], "S → aB      S → bA\nB → b       A → a");
    assert_eq!(answer["shortest_sentences"], json!([["a", "b"], ["b", "a"]]));
}

#[test]
fn items_in_place_of_a_grammar_get_a_warning() {
    let finished = complab(&["grammar", "-"], "X → c.X, c/d\nX → .cX, c/d\nX → .d, c/d");
    assert!(finished.err.contains("as an LR item has"), "{}", finished.err);
}

#[test]
fn the_dag_of_figure_8_12_has_six_nodes() {
    let block = "a = b + c\nb = a - d\nc = b + c\nd = a - d";
    let summary = complab(&["compile", "-", "--emit=dag", "--summary"], block).ok();
    assert!(summary.contains("nodes  6\nedges  6"), "{summary}");
}
