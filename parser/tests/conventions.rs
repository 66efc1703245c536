//! Random grammars, written in random mixes of the conventions. Each must be read as it was meant,
//! or get a warning.

mod common;

use complab_parser::{Grammar, ReadOptions, read_grammar};
use complab_source::{Code, Diagnostics, Severity};
use fastrand::Rng;
use std::collections::BTreeSet;

const LETTER_HEADS: [&str; 6] = ["S", "A", "B", "T", "E", "E'"];
const WORD_HEADS: [&str; 6] = ["program", "stmt", "expr", "term", "arg_list", "tail"];
const SHORT_TERMINALS: [&str; 12] = ["a", "b", "c", "0", "1", "+", "*", "-", "=", ",", "id", "num"];
const WORD_TERMINALS: [&str; 6] = ["if", "then", "while", "<=", ":=", "print"];
const ARROWS: [&str; 9] = ["->", "-->", "=>", "→", "::=", "::", ":", "=", "-"];
const EPSILONS: [&str; 23] = [
    "ε", "ϵ", "∈", "€", "λ", "eps", "epsilon", "null", "empty", "%empty", "''", "\\L", "", "#",
    "@", "~", "&", "^", "$", "e", "{e}", "<null>", "vazio",
];

fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

/// Each head with its alternatives.
type Rules = Vec<(&'static str, Vec<Vec<&'static str>>)>;

#[derive(Clone, Copy, PartialEq)]
enum Symbols {
    Packed,
    Spaced,
    AngledHeads,
    QuotedTerminals,
}

fn random_rules(rng: &mut Rng, symbols: Symbols) -> Rules {
    let has_words = symbols != Symbols::Packed && rng.bool();
    let heads = &(if has_words { WORD_HEADS } else { LETTER_HEADS })[..rng.usize(1..=6)];
    let mut terminals: Vec<&str> = (0..4).map(|_| pick(rng, &SHORT_TERMINALS)).collect();
    if symbols != Symbols::Packed {
        terminals.push(pick(rng, &WORD_TERMINALS));
    }
    let mut rules = Rules::new();
    for (index, &head) in heads.iter().enumerate() {
        let mut bodies = Vec::new();
        for _ in 0..rng.usize(1..=3) {
            let mut body = Vec::new();
            for _ in 0..pick(rng, &[0, 1, 1, 2, 2, 3, 4]) {
                let choices = if rng.u32(..3) == 0 { heads } else { &terminals };
                body.push(pick(rng, choices));
            }
            if !body.is_empty() && rng.u32(..8) == 0 {
                body = [&["("], &body[..], &[")"]].concat();
            }
            if !bodies.contains(&body) {
                bodies.push(body);
            }
        }
        // Every rule is used, as in a real grammar.
        if let Some(&next) = heads.get(index + 1)
            && !bodies.iter().flatten().any(|&name| name == next)
        {
            bodies[0].push(next);
        }
        rules.push((head, bodies));
    }
    rules
}

fn written(rng: &mut Rng, rules: &Rules, symbols: Symbols) -> String {
    let (arrow, mut epsilon) = (pick(rng, &ARROWS), pick(rng, &EPSILONS));
    // In `Op -> + | ^`, the mark is an operator like the others.
    let lists_operators = |bodies: &Vec<Vec<&str>>| {
        bodies.iter().flatten().all(|name| !name.contains(char::is_alphanumeric))
    };
    if ["~", "&", "^"].contains(&epsilon) && rules.iter().any(|(_, bodies)| lists_operators(bodies))
    {
        epsilon = "ε";
    }
    let gap = if symbols == Symbols::Packed && rng.bool() { "" } else { " " };
    let spell = |name: &&str| {
        let is_head = rules.iter().any(|(head, _)| head == name);
        match symbols {
            Symbols::AngledHeads if is_head => format!("<{name}>"),
            Symbols::QuotedTerminals if !is_head => format!("\"{name}\""),
            _ => name.to_string(),
        }
    };
    let (layout, closer) = (rng.usize(..7), pick(rng, &["", "", "", ";", " ;", " ."]));
    let remarks =
        ["  // see the notes", "   # as in class", "  -- first form", " /* hm */", " (* note *)"];
    let (is_numbered, has_remarks, has_odds) =
        (rng.u32(..6) == 0, rng.u32(..4) == 0, rng.u32(..12) == 0);

    let mut lines = Vec::new();
    for (head, bodies) in rules {
        let mut texts = Vec::new();
        for body in bodies {
            let names: Vec<String> = body.iter().map(spell).collect();
            let text = names.join(if symbols == Symbols::Packed { "" } else { " " });

            let text = if body.is_empty() { epsilon.into() } else { text };
            texts.push(if has_odds { text + " [0.5]" } else { text });
        }
        let rule_bodies = match layout {
            0 => texts,
            1 => vec![texts.join("\n    | ")],
            2 if !epsilon.is_empty() => vec![texts.join(" |\n      ")],
            3 if !epsilon.is_empty() => vec![texts.join(&format!("{gap}/{gap}"))],
            _ => vec![texts.join(&format!("{gap}|{gap}"))],
        };
        for body in rule_bodies {
            // `S::=a` could not be told from `S :: = a`.
            let body = if gap.is_empty() && body.starts_with(['=', '-']) {
                format!(" {body}")
            } else {
                body
            };
            let number = if is_numbered { format!("{}. ", lines.len() + 1) } else { String::new() };
            let remark = if has_remarks && rng.bool() { pick(rng, &remarks) } else { "" };
            lines.push(format!("{number}{}{gap}{arrow}{gap}{body}{closer}{remark}", spell(head)));
        }
    }
    let heads: Vec<String> = rules.iter().map(|(head, _)| spell(head)).collect();
    let above = match rng.usize(..14) {
        0 => format!("{}\n", lines.len()),
        1 => format!("{} {}\n", heads.len(), lines.len()),
        2 => format!("N = {{{}}}\n", heads.join(", ")),
        3 => format!("{}\n", heads[0]),
        4 => "Grammar for the third exercise\n".into(),
        5 => "// from the slides\n\n".into(),
        _ => String::new(),
    };
    let between = pick(rng, &["\n", "\n", "\n", "\n\n"]);
    let text = above + &lines.join(between) + pick(rng, &["", "\n", "\n\n", "\nend\n"]);
    if rng.u32(..10) == 0 { format!("```\n{text}\n```\n") } else { text }
}

/// The grammar, if no error or doubt was reported. A useless symbol is no doubt about the reading.
fn read_in_silence(text: &str) -> Option<Grammar> {
    let mut diagnostics = Diagnostics::default();
    let reading = read_grammar(text, &ReadOptions::default(), &mut diagnostics)?;
    let has_doubt = diagnostics.count(Severity::Warning) > 0 && diagnostics.has(Code::Ambiguous);
    if has_doubt { None } else { Some(reading.grammar) }
}

#[test]
fn a_grammar_is_read_as_it_was_meant_or_with_a_warning() {
    const COUNT: usize = 20_000;
    let (mut right, mut misread) = (0, Vec::new());
    for seed in 0..COUNT {
        let rng = &mut Rng::with_seed(seed as u64);
        let symbols = pick(
            rng,
            &[Symbols::Packed, Symbols::Spaced, Symbols::AngledHeads, Symbols::QuotedTerminals],
        );
        let rules = random_rules(rng, symbols);
        let text = written(rng, &rules, symbols);
        let Some(grammar) = read_in_silence(&text) else { continue };

        let mut meant = Vec::new();
        for (head, bodies) in &rules {
            for body in bodies {
                let body = if body.is_empty() { "ε".into() } else { body.join(" ") };
                meant.push(format!("{head} → {body}"));
            }
        }
        let (meant, found) = (meant.join("; "), common::spelt(&grammar));
        if found == meant && grammar.name(grammar.start()) == rules[0].0 {
            right += 1;
        } else {
            misread.push(format!("{text}\n  meant {meant}\n  found {found}\n"));
        }
    }
    misread.sort_by_key(String::len);
    assert!(
        misread.is_empty(),
        "{} misread:\n{}",
        misread.len(),
        misread[..misread.len().min(12)].join("\n")
    );
    // A reader that warned of everything would pass the test above.
    assert!(right * 100 > COUNT * 70, "only {right} were read with no warning");
}

/// An EBNF expression.
enum Ebnf {
    Terminal(char),
    Sequence(Box<Ebnf>, Box<Ebnf>),
    Choice(Box<Ebnf>, Box<Ebnf>),
    /// With `?`, `*` or `+`.
    Repeat(char, Box<Ebnf>),
}

const LONGEST_SENTENCE: usize = 4;

fn concatenations(left: &BTreeSet<String>, right: &BTreeSet<String>) -> BTreeSet<String> {
    let pairs =
        left.iter().flat_map(|first| right.iter().map(move |second| format!("{first}{second}")));
    pairs.filter(|sentence| sentence.len() <= LONGEST_SENTENCE).collect()
}

impl Ebnf {
    fn random(rng: &mut Rng, depth: u32) -> Ebnf {
        let kind = if depth == 0 { 0 } else { rng.u32(..7) };
        let mark = pick(rng, &['?', '*', '+']);
        let terminal = pick(rng, &['a', 'b', '+', '(', ',', '{']);
        let mut part = || Box::new(Ebnf::random(rng, depth - 1));
        match kind {
            0 => Ebnf::Terminal(terminal),
            1..=3 => Ebnf::Sequence(part(), part()),
            4 => Ebnf::Choice(part(), part()),
            _ => Ebnf::Repeat(mark, part()),
        }
    }

    fn written(&self, has_braces: bool, between: &str) -> String {
        let write = |part: &Ebnf| part.written(has_braces, between);
        match self {
            Ebnf::Terminal(c) => format!("\"{c}\""),
            Ebnf::Sequence(first, second) => format!("{}{between}{}", write(first), write(second)),
            Ebnf::Choice(first, second) => format!("( {} | {} )", write(first), write(second)),
            Ebnf::Repeat('*', part) if has_braces => format!("{{ {} }}", write(part)),
            Ebnf::Repeat('?', part) if has_braces => format!("[ {} ]", write(part)),
            Ebnf::Repeat(mark, part) if matches!(**part, Ebnf::Terminal(_)) => {
                format!("{}{mark}", write(part))
            }
            Ebnf::Repeat(mark, part) => format!("({}){mark}", write(part)),
        }
    }

    fn sentences(&self) -> BTreeSet<String> {
        match self {
            Ebnf::Terminal(c) => [c.to_string()].into(),
            Ebnf::Sequence(first, second) => {
                concatenations(&first.sentences(), &second.sentences())
            }
            Ebnf::Choice(first, second) => &first.sentences() | &second.sentences(),
            Ebnf::Repeat(mark, part) => {
                let once = part.sentences();
                let mut all = once.clone();
                if *mark != '?' {
                    for _ in 1..LONGEST_SENTENCE {
                        all = &all | &concatenations(&all, &once);
                    }
                }
                if *mark != '+' {
                    all.insert(String::new());
                }
                all
            }
        }
    }
}

#[test]
fn ebnf_keeps_its_language_or_gets_a_warning() {
    const COUNT: usize = 1500;
    let mut right = 0;
    for seed in 0..COUNT {
        let rng = &mut Rng::with_seed(seed as u64);
        let (outer, inner) = (Ebnf::random(rng, 2), Ebnf::random(rng, 3));
        let (arrow, between, closer) = pick(
            rng,
            &[
                ("=", ", ", " ;"),
                ("=", " ", " ."),
                ("::=", " ", ""),
                ("->", " ", ""),
                (":", " ", ";"),
            ],
        );
        let has_braces = rng.bool();
        let [first, second] = [&outer, &inner].map(|part| part.written(has_braces, between));
        let text =
            format!("whole {arrow} {first}{between}part{closer}\npart {arrow} {second}{closer}\n");
        let Some(grammar) = read_in_silence(&text) else { continue };

        let found = common::sentences(&grammar, LONGEST_SENTENCE);
        let found: BTreeSet<String> =
            found.iter().map(|sentence| sentence.replace([' ', 'ε'], "")).collect();
        assert_eq!(found, concatenations(&outer.sentences(), &inner.sentences()), "in\n{text}");
        right += 1;
    }
    assert!(right * 100 > COUNT * 90, "only {right} were read with no warning");
}
