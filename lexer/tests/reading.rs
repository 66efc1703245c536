//! Automata, regexes and token specs as people type them, and where the errors in them point.

use complab_lexer::*;
use complab_source::{Diagnostics, Severity};

fn dfa(nfa: &Nfa) -> Dfa {
    subset_construction(nfa, DEFAULT_MAX_STATES).unwrap().dfa().clone()
}

/// The first diagnostic of that severity: the text that it points at, and its message.
fn first<'a>(
    text: &'a str,
    diagnostics: &Diagnostics,
    severity: Severity,
) -> Option<(&'a str, String)> {
    let found =
        diagnostics.sorted().into_iter().find(|diagnostic| diagnostic.severity() == severity)?;
    Some((found.span.map_or("", |span| &text[span.range()]), found.message.clone()))
}

fn assert_language(text: &str, regex: &str, states: usize) {
    let mut diagnostics = Diagnostics::default();
    let automaton = Automaton::read(text, &mut diagnostics);
    let automaton = automaton
        .unwrap_or_else(|| panic!("{:?} in\n{text}", first(text, &diagnostics, Severity::Error)));
    let wanted =
        thompson(&Regex::parse(regex, Syntax::Standard).unwrap(), DEFAULT_MAX_STATES).unwrap();
    assert_eq!(
        difference(&dfa(&automaton.nfa), &dfa(&wanted), DEFAULT_MAX_STATES).unwrap(),
        None,
        "in\n{text}"
    );
    assert_eq!(automaton.names.len(), states, "in\n{text}");
    assert_eq!(first(text, &diagnostics, Severity::Warning), None, "in\n{text}");
}

#[test]
fn a_table_reads_the_same_however_it_is_typed() {
    for text in [
        "0 1\n->q0 {q0,q1} q0\nq1 - q2\n*q2 - -",
        "δ 0 1\n→q0 {q0, q1} {q0}\nq1 ∅ {q2}\n*q2 ∅ ∅",
        "State/Input 0 1\n-> q0 q0,q1 q0\nq1 – q2\n* q2 - -",
        "Q 0 1\n->q0 q0, q1 q0\nq1 - q2\n*q2 - -",
        "| State | 0 | 1 |\n|---|---|---|\n| ->q0 | q0, q1 | q0 |\n| q1 | | q2 |\n| \\*q2 | | |",
        ",0,1\n->q0,\"q0,q1\",q0\nq1,,q2\n*q2,,",
        "\t0\t1\n->q0\tq0,q1\tq0\nq1\t\tq2\n*q2\t\t",
        "Present state\t0\t1\n->q0\tq0,q1\tq0\nq1\t-\tq2\n*q2\t-\t-",
        "Present State | Input 0 | Input 1\n->A|B|A\nB|B|C\n*C|B|A",
        "State,Next state,\n,0,1\n->A,B,A\nB,B,C\n*C,B,A",
        "sep=;\nMy automaton;;;\n;;;\nstate;0;1;\n->A;B;A;\nB;B;C;\n*C;B;A;",
        "```\nstate,0,1\n->A,B,A\nB,B,C\n*C,B,A\n```",
        "NFA for 01\n0 1\n⟶A: B A\nB: B C\nC*: B A",
        "States 0 1\n->0 1 0\n1 1 2\n*2 1 0",
        "state 0 1\nB B C\n->A B A\n*C B A",
        "0 1\n->A B A\nB B C\nC B A\nfinal C",
        "start A\nfinal C\nstate 0 1\nA B A\nB B C\nC B A",
        "start A\nfinal C\nStates 0 1\nA B A\nB B C\nC B A",
        "start A\nfinal C\n0 1\nA B A\nB B C\nC B A",
        "0 1\n->start one start\none one final\n*final one start",
        "0 1\n->[p] [p,q] [p]\n[p,q] [p,q] [p,r]\n*[p,r] [p,q] [p]",
        "Minimal DFA: 3 states\n=====\nState │ Merges │ 0 │ 1\n──┼──┼──\n→ A │ {A} │ B │ A\n  \
         B │ {B} │ B │ C\n *C │ {C} │ B │ A",
    ] {
        assert_language(text, "(0|1)*01", 3);
    }
    assert_language("+ -\n->A B B\n*B - -", "[-+]", 2);
    assert_language(
        "state letter digit ε\n->A B - -\nB B B C\n*C - - -",
        "[a-zA-Z][a-zA-Z0-9]*",
        3,
    );
}

#[test]
fn a_list_reads_the_same_however_it_is_typed() {
    for moves in [
        "p 0 p\np 1 p\np 0 q\nq 1 r",
        "p, 0, p\np,1,p\np,0,q\nq,1,r",
        "p 0,1 p\np 0 q # the last zero\nq 1 r // done",
        "p 0, 1 p\np 0 q\nq 1 r",
        "p 0|1 p;\np 0 q;\nq 1 r.\nend",
        "δ(p,0)={p,q}\nδ(p, 1) = p\nδ(q,1)=r\nδ(q,0)=∅",
        "p -0-> p\np --1--> p\np, 0 -> q\nq 1 → r",
        "p -> p on 0, 1\np -> q : 0\nq -> r on 1",
        "(p,0,p)\n(p, 1, p)\n(p,0,q)\n(q,1,r)",
        "from symbol to\n1. p 0 p q\n2. p 1 p\n3. q 1 r",
    ] {
        for head in [
            "start p\nfinal r",
            "States: p, q, r\nStart state: p\nFinal states: {r}",
            "Q = {p, q, r}\nΣ = {0, 1}\nq0 = p\nF = {r}",
        ] {
            assert_language(&format!("{head}\n{moves}"), "(0|1)*01", 3);
        }
    }
    assert_language("start 0\nfinal 2\n0 0 0\n0 1 0\n0 0 1\n1 1 2", "(0|1)*01", 3);
    assert_language(
        "start start\nfinal final\nstart # final\nfinal , final\nfinal eps start",
        "(#,*)+",
        2,
    );
}

#[test]
fn a_slip_in_an_automaton_is_pointed_at() {
    use Severity::{Error, Warning};
    for (text, severity, place, message) in [
        ("0 1\n->A B A\n*B B", Error, "*B B", "has 1 cell"),
        ("0 1\n->A B X\n*B B A", Error, "X", "has no row"),
        ("0 1\n->A B A\n\"\"\n*B B A", Error, "\"\"", "has 0 cells"),
        ("a a\n->A B A\n*B B A", Error, "a", "two columns"),
        ("state 00 1\nA B A\n->B B A", Error, "00", "not an input symbol"),
        ("0 1\n->A B A\n->B B A", Error, "B", "second start"),
        ("0 1\n->A A A\nfinal Z", Error, "Z", "has no row"),
        ("start p\nfinal q\np ab q", Error, "ab", "not an input symbol"),
        ("start p\nfinal q\np a q\nq b", Error, "q b", "not a move"),
        ("0 1\nA B A\n*B B A", Warning, "A", "taken for the start"),
        ("start P\nfinal q\np a q", Warning, "P", "has no move"),
        ("start p\nfinal q\np a q, p b q", Warning, "b", "has no move"),
        ("start p\nfinal z\np a p", Warning, "z", "no move leads"),
    ] {
        let mut diagnostics = Diagnostics::default();
        assert_eq!(
            Automaton::read(text, &mut diagnostics).is_none(),
            severity == Error,
            "in\n{text}"
        );
        let found = first(text, &diagnostics, severity);
        assert!(
            found.as_ref().is_some_and(|found| found.0 == place && found.1.contains(message)),
            "{found:?} in\n{text}"
        );
    }
}

#[test]
fn an_error_in_a_regex_points_at_its_cause() {
    // Each regex is cut where the fault starts.
    for (before, rest) in [
        ("a", "(b|c"),
        ("ab", ")c"),
        ("a|", "*b"),
        ("", "+a"),
        ("é ক", "[a-z"),
        ("a[", "z-a]"),
        ("ab", "\\"),
        ("ab", "\\q"),
        ("a", "{3,2}"),
        ("a", "(?=b)"),
        ("a’ ", ")"),
    ] {
        let regex = format!("{before}{rest}");
        let error = Regex::parse(&regex, Syntax::Standard).unwrap_err();
        assert_eq!(
            error.span.map(|span| span.start as usize),
            Some(before.len()),
            "{regex}: {}",
            error.message
        );
    }
}

#[test]
fn a_fault_in_a_spec_points_at_its_cause() {
    use Severity::{Error, Warning};
    for (before, rest, severity) in [
        ("Name = [a-z]+\nNumber = ", "([0-9]+", Error),
        ("// ক\nNumber = x", "{digit}+", Error),
        ("Name = a\n", "just words", Error),
        ("let d = 0\n", "let d = 1\nNumber = {d}", Error),
        ("A = a\nB = Otherwise\n", "C = Otherwise", Error),
        ("Name = [a-z]+\n", "Keyword = if", Warning),
        ("Name = a\n", "Number = [0-9]*", Warning),
    ] {
        let (text, mut diagnostics) = (format!("{before}{rest}"), Diagnostics::default());
        let spec = Spec::read(&text, None, &mut diagnostics);
        let scanner =
            spec.map(|spec| Scanner::new(spec, DEFAULT_MAX_STATES, &mut diagnostics).unwrap());
        assert_eq!(scanner.is_none(), severity == Error, "in\n{text}");
        let found = diagnostics.sorted()[0];
        assert_eq!(
            (found.severity(), found.span.unwrap().start as usize),
            (severity, before.len()),
            "in\n{text}"
        );
    }
}
