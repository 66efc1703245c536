//! The class of a definition, its dependency graph, and what a transform makes of it.

use crate::translate;
use complab_parser::internal::{Class, transform_scheme};
use complab_parser::*;
use complab_source::Diagnostics;
use fastrand::Rng;

fn read(text: &str) -> (Reading, Scheme) {
    let mut options = ReadOptions::default();
    options.scheme = true;
    let mut diagnostics = Diagnostics::default();
    let reading = read_grammar(text, &options, &mut diagnostics).unwrap();
    let scheme = Scheme::new(&reading, text, &mut diagnostics).unwrap();
    (reading, scheme)
}

#[test]
fn each_rule_of_section_5_2_4_decides_the_class() {
    let leaves = "\nB -> b { B.s = B.i; B.t = 1 }\nC -> c { C.s = 2 }";
    for (rules, class, deciding) in [
        ("A.s = B.s + C.s", Class::SAttributed, ""),
        ("B.i = A.i; C.i = B.s", Class::LAttributed, "B.i = A.i"),
        ("B.i = 1; B.j = B.i", Class::LAttributed, "B.i = 1"),
        ("B.i = B.t", Class::LAttributed, "B.i = B.t"),
        ("B.i = B.s", Class::Neither, "B.i = B.s"),
        ("A.s = B.s; B.i = f(C.s, A.s)", Class::Neither, "B.i = f(C.s, A.s)"),
        ("A.s = 1; C.i = A.s", Class::Neither, "C.i = A.s"),
        ("x = C.s; B.i = x", Class::Neither, "B.i = x"),
    ] {
        let text = format!("A -> B C {{ {rules} }}{leaves}");
        let (reading, scheme) = read(&text);
        let found = scheme.classify(&reading);
        let rule = found.rule.map_or("", |(_, span)| &text[span.range()]);
        assert_eq!((found.class, rule), (class, deciding), "{rules}");
    }
}

#[test]
fn the_dependency_graph_is_figure_5_7() {
    let (reading, scheme) = read(
        "T -> F T' { T'.inh = F.val; T.val = T'.syn }
         T' -> * F T1' { T1'.inh = T'.inh * F.val; T'.syn = T1'.syn }
         T' -> ε { T'.syn = T'.inh }
         F -> digit { F.val = digit.lexval }",
    );
    let (grammar, mut diagnostics) = (&reading.grammar, Diagnostics::default());
    let engine = Engine::new(&reading, ParseOptions::default(), &mut diagnostics).unwrap().unwrap();
    let tree = engine
        .parse("3*5", &split_input(grammar, "3*5"), &mut diagnostics)
        .unwrap()
        .trees
        .remove(0);
    let translation = scheme.translate(grammar, &tree, &["3", "*", "5"], false, 1000).unwrap();
    let graph = scheme.dependencies(&tree, &translation);
    let nodes =
        graph.instances.iter().map(|own| format!("{}{:?}", own.name.as_ref().unwrap(), own.needs));
    assert_eq!(
        nodes.collect::<Vec<_>>().join(" "),
        "lexval[] val[0] lexval[] val[2] inh[1] inh[4, 3] syn[5] syn[6] val[7]"
    );
    assert_eq!(graph.evaluated, 9);
}

/// The transformed scheme, or why its actions are lost.
fn transformed(text: &str, transforms: &[Transform]) -> Result<String, String> {
    let (reading, _) = read(text);
    let mut result = reading.grammar.clone();
    for transform in transforms {
        result =
            transform.apply(&result, DEFAULT_MAX_SIZE, None, &mut Diagnostics::default()).unwrap();
    }
    let lines = transform_scheme((&reading, text), transforms, &result, DEFAULT_MAX_SIZE);
    lines.map(|lines| lines.join("\n")).map_err(|lost| lost.reason)
}

#[test]
fn left_recursion_goes_as_in_section_5_4_4() {
    let scheme = "A -> A1 y { A.a = g(A1.a, y.lexeme) } | x { A.a = f(x.lexeme) }";
    assert_eq!(
        transformed(scheme, &[Transform::LeftRecursion]).unwrap(),
        "A -> x { A'.inh = f(x.lexeme) } A' { A.a = A'.syn }\n\
         A' -> y { A'1.inh = g(A'.inh, y.lexeme) } A'1 { A'.syn = A'1.syn } | ε { A'.syn = A'.inh }"
    );
    for (scheme, reason) in [
        ("E -> { print('+') } E + a | a", "stands before"),
        ("D -> L { L.t = 1 }\nL -> L1 a { L1.t = L.t } | a { print(L.t) }", "inherited"),
        ("L -> L1 a { print(1) } | a { L.n = 1 }", "only some"),
    ] {
        assert!(
            transformed(scheme, &[Transform::LeftRecursion]).unwrap_err().contains(reason),
            "{scheme}"
        );
    }
    let too_early = "S -> a { print(1) } b c | a { print(2) } b d";
    assert!(
        transformed(too_early, &[Transform::LeftFactor]).unwrap_err().contains("before it knows")
    );
}

/// A production of S, A or B with actions, and the terminal that tells it from the others.
fn random_production(
    rng: &mut Rng,
    head: char,
    mark: char,
    has_values: bool,
) -> (Vec<char>, String) {
    let mut body = match rng.u32(..4) {
        0 => vec![head],
        1 => vec![*rng.choice(&['S', 'A', 'B', 'z']).unwrap()],
        _ => Vec::new(),
    };
    body.push(mark);
    if rng.bool() {
        body.extend([*rng.choice(&['A', 'B']).unwrap(), 'z']);
    }
    let (mut text, mut value) = (String::new(), format!("'{mark}'"));
    for (symbol, number) in body.iter().zip(1..) {
        if symbol.is_uppercase() && has_values {
            text += &format!("{symbol}{number} ");
            value = format!("f({value}, {symbol}{number}.v)");
        } else {
            text += &format!("{symbol} ");
        }
        if (*symbol == mark || number > 2) && rng.bool() {
            text += &format!("{{ print('{mark}{number}') }} ");
        }
    }
    let last =
        if has_values { format!("{head}.n = 1; {head}.v = {value}") } else { "print('.')".into() };
    (body, format!("{head} -> {text}{{ {last} }}\n"))
}

#[test]
fn a_scheme_that_keeps_its_actions_gives_the_same_translations() {
    let mut kept = 0;
    for seed in 0..300 {
        let mut rng = Rng::with_seed(seed);
        let (mut text, mut productions) = (String::new(), Vec::new());
        for (head, marks) in [('S', "abc"), ('A', "dkf"), ('B', "ghi")] {
            for mark in marks.chars().skip(1) {
                let (body, line) = random_production(&mut rng, head, mark, seed % 2 == 0);
                productions.push((head, body));
                text += &line;
            }
            let leaf = marks.chars().next().unwrap();
            let last = if seed % 2 == 0 {
                format!("{head}.n = 2; {head}.v = 0")
            } else {
                "print(0)".into()
            };
            text += &format!("{head} -> {leaf} {{ {last} }}\n");
            productions.push((head, vec![leaf]));
        }
        let Ok(after) = transformed(&text, &[Transform::LeftRecursion, Transform::LeftFactor])
        else {
            continue;
        };
        kept += usize::from(after.contains("S'") || after.contains("A'"));
        for _ in 0..4 {
            let mut form = vec!['S'];
            while let Some(at) = form.iter().position(|symbol| symbol.is_uppercase()) {
                let own: Vec<_> =
                    productions.iter().filter(|(head, _)| *head == form[at]).collect();
                let (_, body) = own[if form.len() > 12 { 2 } else { rng.usize(..3) }];
                form.splice(at..=at, body.iter().copied());
            }
            let input = String::from_iter(form);
            let [before, now] = [&text, &after].map(|text| translate(text, &input));
            assert_eq!(before, now, "{input}\n{text}\n{after}");
        }
    }
    assert!(kept > 50, "{kept}");
}

#[test]
fn occurrences_may_have_their_numbers_in_brackets() {
    let leaf = "\nE -> num { E.v = num.lexval }";
    for rule in
        ["E -> E(1) - E(2) { E.v = E(1).v - E(2).v }", "E -> E - E   E(1).v = E(2).v - E(3).v"]
    {
        assert_eq!(translate(&format!("%left -\n{rule}{leaf}"), "9-5-1"), "v = 3", "{rule}");
    }
}
