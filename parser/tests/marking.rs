//! The checker marks a right answer right however it is typed, and takes one slip for one mistake.

mod common;

use common::{grammar, random_grammars, random_text};
use complab_parser::*;
use complab_source::{Diagnostics, LineIndex, Severity};
use fastrand::Rng;
use std::collections::BTreeSet;

const PREDICTIVE: &str =
    "E -> T E'\nE' -> + T E' | ε\nT -> F T'\nT' -> * F T' | ε\nF -> ( E ) | id";
const TWO_AS: &str = "S -> A A\nA -> a A | b";
const TWO_AS_SLR: &str = "State,a,b,$,S,A\n0,s1,s2,,3,4\n1,s1,s2,,,5\n2,r3,r3,r3,,\n3,,,acc,,\n4,s1,s2,,,6\n5,r2,r2,r2,,\n6,,,r1,,\n";

/// The marking, or the line of the first error.
fn marked(
    answer: &str,
    mark: impl FnOnce(&mut Diagnostics) -> Option<Marking>,
) -> Result<Marking, u32> {
    let mut diagnostics = Diagnostics::default();
    mark(&mut diagnostics).ok_or_else(|| {
        let error = diagnostics
            .sorted()
            .into_iter()
            .find(|found| found.severity() == Severity::Error)
            .unwrap();
        error.span.map_or(0, |span| LineIndex::new(answer).line(span.start))
    })
}

fn sets(problem: &str, answer: &str) -> Result<Marking, u32> {
    let reading =
        read_grammar(problem, &ReadOptions::default(), &mut Diagnostics::default()).unwrap();
    marked(answer, |diagnostics| mark_sets(&reading, answer, diagnostics))
}

fn ll1(grammar: &Grammar, answer: &str) -> Result<Marking, u32> {
    marked(answer, |diagnostics| mark_ll1(grammar, answer, diagnostics))
}

fn lr(grammar: &Grammar, method: LrMethod, answer: &str) -> Result<Marking, u32> {
    let table = LrTable::new(grammar, method, 10_000).unwrap();
    marked(answer, |diagnostics| {
        Some(read_lr_answer(grammar, answer, diagnostics)?.mark(grammar, &table))
    })
}

fn places(marking: Result<Marking, u32>) -> Result<Vec<String>, u32> {
    marking.map(|marking| marking.mistakes.into_iter().map(|mistake| mistake.place).collect())
}

/// Rows of cells in one of the forms that a table is saved in.
fn written(rows: &[Vec<String>], form: usize) -> String {
    let line = |cells: &Vec<String>| match form % 5 {
        0 => format!("| {} |\n", cells.join(" | ")),
        1 => format!("\"{}\"\n", cells.join("\",\"")),
        2 => cells.join("\t") + "\n",
        3 => cells.join(" │ ") + "\n",
        _ => cells.iter().map(|cell| format!("{cell:44}")).collect::<String>() + "\n",
    };
    rows.iter().map(line).collect()
}

#[test]
fn one_changed_member_is_one_mistake() {
    for seed in 0..400 {
        let (text, mut rng) = (random_text(seed), Rng::with_seed(seed));
        let grammar = grammar(&text);
        let table = LlTable::new(&grammar);
        let mut all: Vec<(String, BTreeSet<&str>)> = Vec::new();
        for symbol in grammar.nonterminals() {
            let epsilon = table.first().nullable().contains(symbol).then_some("ε");
            let (name, first) = (|symbol| grammar.name(symbol), table.first().of(symbol));
            all.push((
                format!("FIRST({})", name(symbol)),
                first.map(name).chain(epsilon).collect(),
            ));
            all.push((
                format!("FOLLOW({})", name(symbol)),
                table.follow().of(symbol).map(name).collect(),
            ));
        }
        let answer = |all: &[(String, BTreeSet<&str>)]| -> String {
            all.iter()
                .map(|(name, set)| {
                    format!("{name} = {{{}}}\n", Vec::from_iter(set.clone()).join(", "))
                })
                .collect()
        };
        assert_eq!(places(sets(&text, &answer(&all))), Ok(vec![]), "in\n{text}");
        let members: Vec<&str> =
            grammar.lookaheads().map(|symbol| grammar.name(symbol)).chain(["ε"]).collect();
        let (at, member) = (rng.usize(..all.len()), rng.choice(members).unwrap());
        let was_there = all[at].1.remove(member) || !all[at].1.insert(member);
        let marking = sets(&text, &answer(&all));
        assert_eq!(places(marking.clone()), Ok(vec![all[at].0.clone()]), "in\n{text}");
        let opening =
            format!("{member} {}: ", if was_there { "is missing" } else { "does not belong" });
        assert!(marking.unwrap().mistakes[0].reason.starts_with(&opening), "in\n{text}");
    }
}

#[test]
fn one_changed_ll1_cell_is_one_mistake() {
    let mut rng = Rng::with_seed(1);
    for (form, (text, grammar)) in random_grammars(600).enumerate() {
        let table = LlTable::new(&grammar);
        let row = |head| {
            let cell = |terminal| {
                Vec::from_iter(table.cell(head, terminal).map(|p| grammar.show(p))).join(", ")
            };
            [grammar.name(head).to_string()]
                .into_iter()
                .chain(grammar.lookaheads().map(cell))
                .collect()
        };
        let head = ["M"]
            .into_iter()
            .chain(grammar.lookaheads().map(|symbol| grammar.name(symbol)))
            .map(String::from);
        let mut rows: Vec<Vec<String>> =
            [head.collect()].into_iter().chain(grammar.nonterminals().map(row)).collect();
        assert_eq!(
            places(ll1(&grammar, &written(&rows, form))),
            Ok(vec![]),
            "{text}\n{}",
            written(&rows, form)
        );
        let (row, column) = (rng.usize(1..rows.len()), rng.usize(1..rows[0].len()));
        let other = grammar.show(rng.choice(grammar.productions()).unwrap());
        rows[row][column] = if rows[row][column] == other { String::new() } else { other };
        let place = format!("M[{}, {}]", rows[row][0], rows[0][column]);
        assert_eq!(
            places(ll1(&grammar, &written(&rows, form))),
            Ok(vec![place]),
            "{text}\n{}",
            written(&rows, form)
        );
    }
}

/// The table with its states renamed and its rows shuffled.
fn renumbered(grammar: &Grammar, table: &LrTable, rng: &mut Rng) -> Vec<Vec<String>> {
    let mut names: Vec<usize> = (0..table.automaton().state_count()).collect();
    rng.shuffle(&mut names);
    let symbols = || grammar.lookaheads().chain(grammar.nonterminals());
    let entry = |action: &Action| match *action {
        Action::Shift(state) => format!("s{}", names[state]),
        Action::Reduce(production) => format!("r{}", production.number()),
        Action::Accept => "acc".into(),
    };
    let cell = |state, symbol| {
        if grammar.is_terminal(symbol) {
            Vec::from_iter(table.cell(grammar, state, symbol).actions.iter().map(entry)).join("/")
        } else {
            table
                .automaton()
                .goto(state, symbol)
                .map_or(String::new(), |target| names[target].to_string())
        }
    };
    let row = |state: usize| {
        [names[state].to_string()].into_iter().chain(symbols().map(|s| cell(state, s))).collect()
    };
    let mut rows: Vec<Vec<String>> = (0..names.len()).map(row).collect();
    rng.shuffle(&mut rows);
    rows.insert(
        0,
        ["State"]
            .into_iter()
            .chain(symbols().map(|symbol| grammar.name(symbol)))
            .map(String::from)
            .collect(),
    );
    rows
}

#[test]
fn one_changed_lr_cell_is_one_mistake_in_any_numbering() {
    let mut rng = Rng::with_seed(2);
    let mut changes = 0;
    for (form, (text, grammar)) in random_grammars(400).enumerate() {
        for method in LrMethod::ALL {
            let mut rows =
                renumbered(&grammar, &LrTable::new(&grammar, method, 10_000).unwrap(), &mut rng);
            let answer = written(&rows, form);
            assert_eq!(
                places(lr(&grammar, method, &answer)),
                Ok(vec![]),
                "{method:?} {text}\n{answer}"
            );
            let (row, column) = (rng.usize(1..rows.len()), rng.usize(1..rows[0].len()));
            let (is_action, state) =
                (column <= grammar.lookaheads().len(), rng.usize(..rows.len() - 1));
            let other = match rng.u8(..3) {
                0 => String::new(),
                1 if is_action => {
                    format!("r{}", rng.choice(grammar.productions()).unwrap().number())
                }
                _ => format!("{}{state}", if is_action { "s" } else { "" }),
            };
            if std::mem::replace(&mut rows[row][column], other.clone()) == other {
                continue;
            }
            let answer = written(&rows, form);
            let found = places(lr(&grammar, method, &answer)).unwrap();
            let place = format!(
                "{}[{}, {}]",
                if is_action { "ACTION" } else { "GOTO" },
                rows[row][0],
                rows[0][column]
            );
            assert_eq!(found, [place], "{method:?} {text}\n{answer}");
            changes += 1;
        }
    }
    assert!(changes > 1000, "{changes}");
}

#[test]
fn sets_are_read_however_they_are_typed() {
    for answer in [
        "First(E') = {+,ε}\nfollow(T)={$ ) +}",
        "FIRST(E’) = '+', 'ε'\nFollow of T is +, ) and $",
        "FIRST(E') {+; e}\tFOLLOW(T) -> [+, ), $]",
        "Name: Rahim (no. 17)\n- FIRST(E') = {+, epsilon} // nullable\n2. FOLLOW(T) = {+, ), $}.",
        "**FIRST(E')** = {+, ε}\nFOLLOW(T) = \\{+, ), $\\}",
        "FIRST\nE' = {+, #}\n\n## Follow sets:\nT: {$, ), +}",
        "FIRST(E') = {+} U {ε} = {+, ε}\nFOLLOW(T) = FIRST(E') - {ε} U FOLLOW(E) = {+, ), $}",
        "| NT | FIRST(X) | FOLLOW(X) |\n|-|-|-|\n| E' | +, ε | |\n| T | | +, ), $ |",
        ",First,Follow\nE',\"+, ε\",\nT,,\"+, ), $\"",
        "FIRST and FOLLOW\n\nNT   FIRST   FOLLOW\nE'   +, ε\nT            +, ), $",
        "NT FIRST\nE' {+, ε}\n\nNT FOLLOW\nT {+, ), $}",
    ] {
        let marking = sets(PREDICTIVE, answer)
            .map(|marking| (marking.mistakes, marking.compared, marking.left_out.len()));
        assert_eq!(marking, Ok((vec![], 2, 8)), "in\n{answer}");
    }
    let marks = "S -> { L } | [ a ]\nL -> L , S | L ; S | L = S | S";
    assert_eq!(places(sets(marks, "FIRST(S) = { {, [ }\nFOLLOW(L) = { ,, ;, =, } }")), Ok(vec![]));
}

#[test]
fn an_answer_that_cannot_be_read_is_not_marked() {
    for line in [
        "FOLLOW E $ ) id",
        "FOLOW E: $",
        "FOLLOW(E') = FOLLOW(E)",
        "FOLLOW(T) = {+} U {), $}",
        "FIRST(Z) = {a}",
        "FIRST(T) = {(",
    ] {
        assert_eq!(sets(PREDICTIVE, &format!("FIRST(E) = {{(, id}}\n{line}")), Err(2), "{line}");
    }
    let list = grammar("S -> a S | ε");
    for answer in [
        "M[S, a] = S -> a S\nM[S, z] = S -> ε",
        "M[S, a] = 1\nthen S vanishes",
        ",a,$\nS,aS,ε,aS",
        "M a $\nS aS",
    ] {
        assert_eq!(ll1(&list, answer), Err(2), "{answer}");
    }
    for (from, to, line) in
        [("acc", "yes", 5), ("\n6,", "\n5,", 8), (",S,", ",Z,", 1), ("3,,,acc,,", "three", 5)]
    {
        assert_eq!(
            lr(&grammar(TWO_AS), LrMethod::Slr, &TWO_AS_SLR.replace(from, to)),
            Err(line),
            "{to}"
        );
    }
}

#[test]
fn ll1_tables_are_read_however_they_are_typed() {
    for answer in [
        "Exercise 2\n1. M[S,a] = S->aS // by FIRST\n2. M[S][$] = S->e.",
        "M(S, a) : 1\nM[S, $] -> {S → ε}",
        "M[S,a] = S->aS, M[S,$] = ε",
        "a,$\nS,S->aS,S->ε",
        "     a         $\nS    S -> aS   S -> ε",
        "| | a | # | ε |\n|S|aS|ε|-|\n\nSo it is LL(1).",
        "┌───┬───┬───┐\n│   │ a │ $ │\n├───┼───┼───┤\n│ S │ aS │ ε │\n└───┴───┴───┘",
    ] {
        assert_eq!(places(ll1(&grammar("S -> a S | ε"), answer)), Ok(vec![]), "in\n{answer}");
    }
    for answer in [
        "M[S, +] = M[S, -] = S -> A\nM[A, +] = +\nM[A, -] = -\nM[A, $] = -",
        "|M|+|-|$|\n|S|A|A|-|\n|A|+|-|-|",
    ] {
        assert_eq!(places(ll1(&grammar("S -> A\nA -> + | -"), answer)), Ok(vec![]), "in\n{answer}");
    }
}

#[test]
fn lr_tables_are_read_however_they_are_typed() {
    let part = |columns: &[usize]| -> String {
        let cells = |line: &str| {
            Vec::from_iter(columns.iter().map(|&at| line.split(',').nth(at).unwrap())).join(",")
        };
        TWO_AS_SLR.lines().map(|line| cells(line) + "\n").collect()
    };
    for answer in [
        TWO_AS_SLR.replace(',', ";"),
        "| State | Entry | Under |\n|-|-|-|\n|0|s1|a|\n||s2|b|\n||3|S|\n||4|A|\n|1|s1|a|\n||s2|b|\n||5|A|\n|2|r3|a b \\$|\n\
         |3|acc|$|\n|4|s1|a|\n||s2|b|\n||6|A|\n|5|r2|a b $|\n|6|r1|$|".into(),
        TWO_AS_SLR.replace("State,", ""),
        TWO_AS_SLR.replace("State,", "State,ACTION,,,GOTO,\n,"),
        TWO_AS_SLR.replace("r3", "reduce A -> b").replace("r2", "r(2)").replace("s1", "S₁").replace("acc", "Accept"),
        TWO_AS_SLR.replace("\n4,", "\nI4:,").replace("\n5,", "\nS5,").replace("S,A", "S,A,S'"),
        TWO_AS_SLR.replace(",,", ",-,").replace(",,", ",-,").replace(",\n", ",-\n").replace(',', " "),
        format!("sep=,\nMy table\n\n```\n{}```\n\nNo conflicts, so it is SLR.", TWO_AS_SLR.replace('\n', "\n\n")),
        format!("ACTION\n{}\nGOTO\n{}", part(&[0, 1, 2, 3]), part(&[0, 4, 5])),
    ] {
        assert_eq!(places(lr(&grammar(TWO_AS), LrMethod::Slr, &answer)), Ok(vec![]), "in\n{answer}");
    }
}

#[test]
fn a_row_too_few_or_too_many_is_one_mistake() {
    let mark = |answer: String| places(lr(&grammar(TWO_AS), LrMethod::Slr, &answer)).unwrap();
    assert_eq!(mark(TWO_AS_SLR.replace("6,,,r1,,\n", "")), ["a missing state"]);
    assert_eq!(mark(TWO_AS_SLR.replace("4,s1", "4,s7") + "7,s7,s2,,,5"), ["ACTION[4, a]"]);
    assert_eq!(mark(TWO_AS_SLR.to_string() + "9,,,r2,,"), ["state 9"]);
}

#[test]
fn productions_numbered_from_another_start_are_one_mistake() {
    let from_0 = TWO_AS_SLR.replace("r1", "r0").replace("r2", "r1").replace("r3", "r2");
    let from_2 = TWO_AS_SLR.replace("r3", "r4").replace("r2", "r3").replace("r1", "r2");
    for answer in [from_0, from_2] {
        assert_eq!(
            places(lr(&grammar(TWO_AS), LrMethod::Slr, &answer)).unwrap(),
            ["production numbers"]
        );
    }
    assert_eq!(
        places(lr(&grammar(TWO_AS), LrMethod::Slr, &TWO_AS_SLR.replace("acc", "r0"))),
        Ok(vec![])
    );
}
