//! Translation schemes, each with its result.

mod book;
mod conventions;
mod questions;

use complab_parser::*;
use complab_source::{Code, Diagnostics};

/// What is printed, then the root's attributes; or the first error and the text that it points at.
fn translate(text: &str, input: &str) -> String {
    let mut options = ReadOptions::default();
    options.scheme = true;
    let mut diagnostics = Diagnostics::default();
    let show = |error: &complab_source::Diagnostic| {
        format!("{} at `{}`", error.message, error.span.map_or("", |span| &text[span.range()]))
    };
    let reading = read_grammar(text, &options, &mut diagnostics);
    let Some((scheme, reading)) =
        reading.and_then(|reading| Some((Scheme::new(&reading, text, &mut diagnostics)?, reading)))
    else {
        return show(diagnostics.sorted()[0]);
    };
    let doubts = diagnostics.sorted().into_iter().filter(|found| found.code == Code::Ambiguous);
    let doubts: String = doubts.map(|doubt| show(doubt) + "; ").collect();
    let (grammar, tokens) = (&reading.grammar, split_input(&reading.grammar, input));
    let engine = Engine::new(&reading, ParseOptions::default(), &mut diagnostics).unwrap().unwrap();
    let tree = engine.parse(input, &tokens, &mut diagnostics).unwrap().trees.remove(0);
    let lexemes: Vec<&str> = tokens.iter().map(|token| &input[token.span.range()]).collect();
    let translation = scheme.translate(grammar, &tree, &lexemes, true, DEFAULT_MAX_STEPS).unwrap();
    match &translation.error {
        Some(error) => show(error),
        None => doubts + &translation.output + &translation.annotations[0].join(", "),
    }
}

#[track_caller]
fn check(cases: &[(&str, &str, &str)]) {
    let results =
        cases.iter().map(|(text, input, expected)| (text, translate(text, input), expected));
    let wrong: Vec<String> = results
        .filter(|(_, found, expected)| found != *expected)
        .map(|(text, found, _)| format!("{text:?}: {found:?}"))
        .collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn actions_run_where_they_stand() {
    check(&[
        (
            "E -> T R\nR -> + T {print('+')} R | - T {print('-')} R | ε\nT -> num \
             {print(num.lexval)}",
            "9-5+2",
            "95-2+",
        ),
        ("E -> {print(\"+\")} E + T | T\nT -> id {print(id.lexeme)}", "a+b+c", "++abc"),
        ("S -> xxW {printf(1);} | y {printf(2);}\nW -> Sz {printf(3);}", "xxxxyzz", "23131"),
        ("S -> a {\n  x = 2 ^ 3 ^ 2\n  printf(\"%d %.1f%%\", x, 7 / 2)\n}", "a", "512 3.5%"),
        (
            "S -> a { if (1 < 2) { print(“y”); print('e') } else print('n'); \
             print(1 > 2 ? 'x' : 's') }",
            "a",
            "yes",
        ),
    ]);
}

#[test]
fn occurrences_with_and_without_digits() {
    check(&[
        ("E -> E_1 - E_2 { E.v = E_1.v - E_2.v } | num { E.v = num.lval }", "9-5-2", "v = 2"),
        ("E->E1+T {E.v:=E1.v+T.v} | T {E.v:=T.v}\nT->num {T.v:=num.val}", "1+2", "v = 3"),
        (
            "E -> E - E { E.v = E.v - E.v } | num { E.v = num.lval }",
            "9-5",
            "the body has `E` 2 times, and they were taken from left to right at `E.v`; v = 4",
        ),
        ("E -> E + num { E.v = E1.v + num.lval } | num { E.v = num.lval }", "1+2", "v = 3"),
        (
            "T -> num { R.i = num.lval } R { T.v = R.s }\nR -> * num { R.i = R.i * num.lval } \
             R { R.s = R.s } | ε { R.s = R.i }",
            "2*3*4",
            "v = 24",
        ),
        (
            "N -> N1 B { N.v = 2 * N1.v + B.v } | B { N.v = B.v }\nB -> 0 { B.v = 0 } | 1 { \
             B.v = 1 }",
            "1101",
            "v = 13",
        ),
        (
            "S -> id1 = id2 { S.code = gen(id1.name '=' id2.name) || \"end\" }",
            "a = b",
            "code = \"a = b\\nend\"",
        ),
    ]);
}

#[test]
fn attributes_may_flow_in_any_direction() {
    check(&[
        (
            "D -> T L { L.in = T.type }\nT -> int { T.type = integer }\nL -> L1 , \
             id { L1.in = L.in; addtype(id.entry, L.in) } | id { addtype(id.entry, L.in) }",
            "int p, q",
            "p: integer\nq: integer\n",
        ),
        (
            "S -> A B { A.i = B.s; S.v = A.s }\nA -> a { A.s = A.i + 1 }\nB -> b { B.s = 41 }",
            "ab",
            "v = 42",
        ),
        (
            "E -> E1 + id { E.n = mknode(E1.n, '+', mknode(null, id.name, \
             null)) } | id { E.n = mkleaf(id, id.entry) }",
            "p+q",
            "n = (+ p q)",
        ),
    ]);
}

#[test]
fn faults_point_into_the_scheme() {
    check(&[
        (
            "S -> A { S.v = A.v }\nA -> a",
            "a",
            "`A.v` has no value: no action gives it one where `A → a` is used at `A.v`",
        ),
        (
            "S -> A { A.i = A.s }\nA -> a { A.s = A.i }",
            "a",
            "`A.s` depends on itself: it needs A.i, which needs A.s at `A.s`",
        ),
        (
            "S -> a { S.v = \"x\" * 2 }",
            "a",
            "this needs a number, but gets the string \"x\" at `*`",
        ),
        ("S -> a { S.v = 1 / 0 }", "a", "division by zero at `/`"),
        ("S -> a { S.v = 9 ^ 99 }", "a", "the result is too large, or is not a number at `^`"),
        ("S -> a { S.v = T.v }", "a", "`T` is not a symbol of `S → a` at `T.v`"),
        ("S -> a { S.v = (1 + }", "a", "expected a value, found the end of the action at ``"),
        (
            "S -> a { prnt(1) }",
            "a",
            "there is no function `prnt`, so this builds a term at `prnt`; prnt(1)\n",
        ),
        (
            "S -> a { print(x) } b { x = 1 } | c { x = 2 }",
            "ab",
            "`x` has no value: no action has assigned it yet at `x`",
        ),
        (
            "E -> E1 + a { stack[top-2].val = 1 } | a",
            "a",
            "an action cannot reach into the parser's stack, or into any array at `stack`",
        ),
        (
            "S -> a { print(1) }\n...\nT -> b",
            "a",
            "it is not clear which rules these dots stand for at `...`",
        ),
        ("S -> a { print(1)", "a", "this action never ends at `{`"),
        (
            "S -> A A { S.v = A.v }\nA -> a { A.v = 1 }",
            "aa",
            "the body has `A` 2 times, and it is not clear which is meant at `A.v`",
        ),
    ]);
}

#[test]
fn depth_needs_no_stack() {
    let nested = format!(
        "S -> a {{ {}S.v = {}1{} }}",
        "if 1 then ".repeat(20_000),
        "(".repeat(20_000),
        ")".repeat(20_000)
    );
    assert_eq!(translate(&nested, "a"), "v = 1");
    let inherited = "S -> L { L.depth = 0; S.v = L.v }\nL -> a L1 { L1.depth = L.depth + 1; \
         L.v = L1.v } | ε { L.v = L.depth }";
    assert_eq!(translate(inherited, &"a".repeat(50_000)), "v = 50000");
}
