//! `complab exercise`: its problems differ, its answers are right, and a seed never changes its problem.

mod support;

use serde_json::Value;
use sha2::{Digest, Sha256};
use std::collections::{BTreeMap, BTreeSet};
use std::hash::{DefaultHasher, Hash, Hasher};
use support::complab;

const KINDS: [&str; 14] = [
    "sets",
    "ll1",
    "slr",
    "lalr",
    "clr",
    "items",
    "trace",
    "left-recursion",
    "left-factor",
    "dfa",
    "postfix",
    "tac",
    "live",
    "asm",
];

fn sheet(kind: &str, level: &str, count: usize) -> Vec<Value> {
    let count = count.to_string();
    let words =
        ["exercise", kind, "--level", level, "--count", &count, "--solution", "--format", "json"];
    complab(&words, "").json()["problems"].as_array().unwrap().clone()
}

fn text<'a>(problem: &'a Value, key: &str) -> &'a str {
    problem[key].as_str().unwrap()
}

fn marking(problem: &Value, answer: &str) -> Value {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("problem.txt");
    std::fs::write(&path, text(problem, "problem")).unwrap();
    let check = problem["check"].as_array().unwrap().iter().map(|word| word.as_str().unwrap());
    let mut words = Vec::from_iter(["check"].into_iter().chain(check));
    words.splice(2..2, [path.to_str().unwrap(), "-", "--format", "json"]);
    complab(&words, answer).json()
}

fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

/// It is the same for two problems that differ only in their letters, or in the order of their rules.
fn shape(problem: &str) -> u64 {
    let mut productions = Vec::new();
    for (head, bodies) in problem.lines().filter_map(|line| line.split_once(" -> ")) {
        productions.extend(
            bodies
                .split(" | ")
                .map(|body| Vec::from_iter([head].into_iter().chain(body.split(' ')))),
        );
    }
    if productions.is_empty() {
        let mut numbers = BTreeMap::new();
        let mut renamed = |c: char| {
            let count = numbers.len() as u32;
            if c.is_ascii_lowercase() {
                *numbers.entry(c).or_insert(count)
            } else {
                1000 + c as u32
            }
        };
        return hash(Vec::from_iter(problem.chars().map(&mut renamed)));
    }
    // Each symbol is told by the productions that it stands in, and by its places there.
    let first_colour =
        |name: &str| hash((name == "S", name == "ε", name.starts_with(char::is_uppercase)));
    let mut colours =
        BTreeMap::from_iter(productions.iter().flatten().map(|&name| (name, first_colour(name))));
    for _ in 0..4 {
        let mut next = colours.clone();
        for production in &productions {
            let whole = hash(Vec::from_iter(production.iter().map(|name| colours[name])));
            for (place, name) in production.iter().enumerate() {
                next.insert(name, next[name].wrapping_add(hash((whole, place))));
            }
        }
        colours = next;
    }
    colours.values().fold(0, |sum, &colour| sum.wrapping_add(hash(colour)))
}

/// The answer with one mistake, and the place that must be named, where that is known.
fn planted(problem: &Value, dice: &mut fastrand::Rng) -> (String, Option<String>) {
    let mut lines = Vec::from_iter(text(problem, "answer").lines().map(String::from));
    let kind = text(problem, "kind");
    let mut place = None;
    if let Some(places) = problem["grid"]["places"].as_array() {
        let row = dice.usize(..places.len());
        let mut cells =
            Vec::from_iter(lines[row + 2].split('|').map(|cell| cell.trim().to_string()));
        let columns = places[row].as_array().unwrap();
        let is_usable = |&column: &usize| !columns[column].as_str().unwrap().starts_with("GOTO");
        let column = dice.choice(Vec::from_iter((0..columns.len()).filter(is_usable))).unwrap();
        let head = cells[1].clone();
        let cell = &mut cells[column + 2];
        *cell = match (kind, cell.as_str()) {
            ("sets" | "live", set) if set.contains('a') => set.replace("a, ", "").replace('a', ""),
            ("sets" | "live", set) => set.replace('{', "{a, "),
            ("ll1", "") => format!("{head} → a a a a"),
            ("trace", "accept") => "error".into(),
            ("trace", _) if column == 2 => "accept".into(),
            ("trace", symbols) => symbols.replace('$', if column == 0 { "$ a" } else { "a $" }),
            ("dfa", "A") => "B".into(),
            ("dfa", _) => "A".into(),
            (_, "") => "r1".into(),
            _ => "error".into(),
        };
        lines[row + 2] = cells.join(" | ");
        // In a DFA, another change may mend the same fault.
        place = columns[column].as_str().filter(|_| kind != "dfa").map(String::from);
    } else if kind == "items" {
        let is_item = |at: usize| lines.get(at).is_some_and(|line| line.starts_with(' '));
        let at = dice
            .choice(Vec::from_iter((1..lines.len()).filter(|&at| is_item(at) && is_item(at - 1))))
            .unwrap();
        let heading = lines[..at].iter().rfind(|line| line.starts_with('I')).unwrap();
        place = heading.split([' ', ':']).next().map(String::from);
        lines.remove(at);
    } else if kind.starts_with("left") {
        let at = dice.usize(..lines.len());
        lines[at] += " | z";
    } else {
        let swaps = [
            (" + ", " - "),
            (" *", " +"),
            (" - ", " + "),
            ("ADD", "SUB"),
            ("MUL", "ADD"),
            ("SUB", "ADD"),
        ];
        let swap = |line: &str| swaps.iter().find(|(old, _)| line.contains(old));
        let code = |at: usize| lines[at].split("//").next().unwrap();
        let at = dice
            .choice(Vec::from_iter((0..lines.len()).filter(|&at| swap(code(at)).is_some())))
            .unwrap();
        let (old, new) = swap(code(at)).unwrap();
        lines[at] = code(at).replacen(old, new, 1);
    }
    (lines.join("\n"), place)
}

fn try_seeds(kind: &str, count: usize) {
    let mut dice = fastrand::Rng::with_seed(1);
    for level in ["1", "2", "3"] {
        let problems = sheet(kind, level, count);
        let shapes =
            BTreeSet::from_iter(problems.iter().map(|problem| shape(text(problem, "problem"))));
        println!("{kind} {level}: {} of {count} differ", shapes.len());
        assert!(shapes.len() >= count * 95 / 100, "{kind} {level}: {} differ", shapes.len());
        for problem in &problems {
            let right = marking(problem, text(problem, "answer"));
            assert!(right["score"] == 1.0 && right["correct"] == true, "{problem}\n{right}");

            let (answer, place) = planted(problem, &mut dice);
            let wrong = marking(problem, &answer);
            assert!(
                wrong["score"].as_f64().is_some_and(|score| score < 1.0),
                "{problem}\n{answer}\n{wrong}"
            );
            let mut mistakes = wrong["mistakes"].as_array().unwrap().iter();
            let is_named = |it: &Value| {
                it["reason"] != "" && place.as_ref().is_none_or(|place| it["place"] == **place)
            };
            assert!(mistakes.any(is_named), "{place:?} in {answer}\n{problem}\n{wrong}");
        }
    }
}

#[test]
fn the_solution_scores_1_and_a_planted_mistake_is_named() {
    for kind in KINDS {
        try_seeds(kind, 6);
    }
}

#[test]
#[ignore = "it takes minutes"]
fn so_it_is_for_500_seeds() {
    std::thread::scope(|scope| {
        for half in KINDS.chunks(7) {
            scope.spawn(move || {
                for kind in half {
                    try_seeds(kind, 500);
                }
            });
        }
    });
}

#[test]
fn renaming_does_not_change_a_shape() {
    assert_eq!(shape("S -> a A | b\nA -> c S | ε"), shape("S -> a | c B\nB -> ε | b S"));
    assert_ne!(shape("S -> a A | b\nA -> c S | ε"), shape("S -> a A | b\nA -> a S | ε"));
    assert_eq!(shape("(a|b)*a"), shape("(b|a)*b"));
}

#[test]
fn copying_the_question_earns_nothing() {
    for kind in KINDS.into_iter().filter(|&kind| kind != "tac") {
        let problem = &sheet(kind, "1", 1)[0];
        let score = &marking(problem, text(problem, "problem"))["score"];
        assert!(score.is_null() || *score == 0.0, "{kind}: {score}");
    }
}

/// Teachers keep seeds, and students' marks depend on them. If this fails, undo the change.
#[test]
fn a_seed_gives_the_problem_that_it_has_always_given() {
    let mut digest = Sha256::new();
    for kind in KINDS {
        for level in ["1", "2", "3"] {
            for problem in sheet(kind, level, 20) {
                let mut check = problem["check"].as_array().unwrap().iter();
                digest.update(text(&problem, "problem"));
                digest.update(
                    check
                        .find(|word| **word == "--input")
                        .and_then(|_| check.next()?.as_str())
                        .unwrap_or_default(),
                );
            }
        }
    }
    assert_eq!(
        format!("{:x}", digest.finalize()),
        "da54349f790ea14eaa71224abb97d0c941a476ed81ee05b5589bc4abcf68504e"
    );
    let third = complab(&["exercise", "slr", "--seed", "1-3", "--format", "json"], "").json();
    assert_eq!(third["problem"], sheet("slr", "1", 3)[2]["problem"]);
}

#[test]
fn a_problem_has_what_it_teaches() {
    let table = |problem: &Value, method| {
        complab(&["table", "-", "--method", method, "--format", "json"], text(problem, "problem"))
            .json()
    };
    for level in ["1", "2", "3"] {
        for problem in sheet("lalr", level, 4) {
            assert!(
                table(&problem, "clr")["state_count"].as_u64()
                    > table(&problem, "lalr")["state_count"].as_u64()
            );
        }
        for problem in sheet("slr", level, 4) {
            assert!(
                table(&problem, "lr0")["conflict_count"] != 0
                    && table(&problem, "slr")["conflict_count"] == 0
            );
        }
    }
}

#[test]
fn a_bank_has_what_moodle_s_importer_reads() {
    for (kind, wanted) in [
        ("sets", "cloze"),
        ("ll1", "cloze"),
        ("live", "cloze"),
        ("postfix", "shortanswer"),
        ("slr", "essay"),
    ] {
        let xml = complab(
            &["exercise", kind, "--count", "3", "--seed", "<a&\u{1}]]>", "--format", "moodle"],
            "",
        )
        .ok();
        let bank = roxmltree::Document::parse(&xml).unwrap();
        let questions = Vec::from_iter(
            bank.root_element().children().filter(|node| node.has_tag_name("question")),
        );
        let types =
            Vec::from_iter(questions.iter().map(|question| question.attribute("type").unwrap()));
        assert_eq!(
            (bank.root_element().tag_name().name(), types),
            ("quiz", vec!["category", wanted, wanted, wanted])
        );

        let field = |name: &str| {
            let own = questions[1].children().find(|node| node.has_tag_name(name)).unwrap();
            own.children().find(|node| node.has_tag_name("text")).unwrap().text().unwrap()
        };
        assert!(field("name").ends_with("seed <a&\u{FFFD}]]>-1"));
        // The importer refuses a part that has no right choice, or only one choice.
        let parts = Vec::from_iter(
            field("questiontext").split("{1:").skip(1).map(|part| part.split_once('}').unwrap().0),
        );
        assert_eq!(parts.is_empty(), wanted != "cloze");
        for part in parts {
            assert!(part.contains('~') && (part.contains(":=") || part.contains("~=")), "{part}");
        }
        if wanted == "shortanswer" {
            assert!(field("answer").contains("\\*"), "a bare star stands for any text");
        }
    }
}
