//! The scanner's fast path takes long texts in lanes. The lazy scanner, which has no fast path, is
//! the oracle.

use complab_lexer::{DEFAULT_MAX_STATES, Lexeme, Scanner, Spec, Syntax};
use complab_source::Diagnostics;

const SPEC: &str = "Word = [a-z]+\nNumber = [0-9]+(\\.[0-9]+)?\nString = \"[^\"]*\"\nMark = [*/.]\n\
                    skip Comment = /\\*([^*]|\\*+[^*/])*\\*+/\n";

fn scanner(max_states: usize) -> Scanner {
    let mut diagnostics = Diagnostics::default();
    let spec = Spec::read(SPEC, Some(Syntax::Standard), &mut diagnostics).unwrap();
    let scanner = Scanner::new(spec, max_states, &mut diagnostics).unwrap();
    assert_eq!(scanner.dfa().is_none(), max_states == 0);
    scanner
}

fn scan(max_states: usize, text: &str) -> Vec<Lexeme> {
    let mut tokens = Vec::new();
    scanner(max_states).scan(text, |token| tokens.push(token));
    tokens
}

#[test]
fn lanes_that_start_inside_tokens_are_put_right() {
    let long_comment = format!("/* {} */", "a \" ? 1. ".repeat(150));
    let common = ["word ", "12", "3.25 ", "\"a /* ? b\"", "/* \" ? */", "* ", "\n", "x"];
    let rare = ["7.x", "?", "é", "\"", &long_comment];
    for seed in 0..60 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut piece = || {
            if random.u32(..600) == 0 { rare[random.usize(..5)] } else { common[random.usize(..8)] }
        };
        let text: String = (0..6000).map(|_| piece()).collect();
        assert_eq!(scan(DEFAULT_MAX_STATES, &text), scan(0, &text), "seed {seed}");
    }
}

#[test]
fn a_dfa_too_large_for_the_fast_path_scans_the_same() {
    let mut diagnostics = Diagnostics::default();
    let spec =
        Spec::read("Long = a{5000}\nShort = a", Some(Syntax::Standard), &mut diagnostics).unwrap();
    let mut lengths = Vec::new();
    let mut scanner = Scanner::new(spec, DEFAULT_MAX_STATES, &mut diagnostics).unwrap();
    scanner.scan(&"a".repeat(20_002), |token| lengths.push(token.span.range().len()));
    assert_eq!(lengths, [5000, 5000, 5000, 5000, 1, 1]);
}

#[test]
fn two_threads_count_what_one_finds() {
    let (clean, stray) = ("word 3.25 * \"s\"\n".repeat(40_000), "word ?\n".repeat(90_000));
    let lines = "a\n b\n".repeat(2000);
    for (front, middle, back) in [
        (&clean, format!("? {lines} é"), &clean),
        (&clean, format!("/* {lines} */"), &clean),
        (&clean, format!("\" {lines} \" ?"), &clean),
        (&clean, format!("/* {lines}"), &clean),
        (&stray, String::new(), &stray),
    ] {
        let text = format!("?{front}{middle}{back}?");
        let mut expected = ([0; 4], Vec::new());
        for token in scan(0, &text) {
            match expected.0.get_mut(token.class as usize) {
                Some(count) => *count += 1,
                None => expected.1.push(token),
            }
        }
        let mut found = ([0; 4], Vec::new());
        scanner(DEFAULT_MAX_STATES).count(&text, &mut found.0, &mut |token| found.1.push(token));
        assert!(found == expected, "{:?} and {:?}", found.0, expected.0);
    }
}

#[test]
fn any_number_of_classes_is_scanned_and_counted() {
    for class_count in [1, 31, 32, 33, 128, 129, 300] {
        let rules: String = (0..class_count).map(|n| format!("Class{n} = k{n}\n")).collect();
        let mut diagnostics = Diagnostics::default();
        let spec = Spec::read(&rules, Some(Syntax::Standard), &mut diagnostics).unwrap();
        let mut scanner = Scanner::new(spec, DEFAULT_MAX_STATES, &mut diagnostics).unwrap();

        let mut random = fastrand::Rng::with_seed(class_count.into());
        let classes: Vec<u32> = (0..20_000).map(|_| random.u32(..class_count)).collect();
        let text: String =
            classes.iter().map(|n| format!("k{n}{}", ["", " "][*n as usize % 2])).collect();
        let mut scanned = Vec::new();
        scanner.scan(&text, |token| scanned.push(token.class));
        assert!(scanned == classes, "{class_count} classes");

        // The last class gets no count, and so its tokens must be handed over.
        for counted in [class_count as usize, class_count as usize - 1] {
            let mut expected = vec![0; class_count as usize];
            for &class in &classes {
                expected[class as usize] += 1;
            }
            let mut found = vec![0; class_count as usize];
            let (counts, rest) = found.split_at_mut(counted);
            scanner.count(&text, counts, &mut |token| rest[token.class as usize - counted] += 1);
            assert_eq!(found, expected);
        }
    }
}

#[test]
fn a_file_in_pieces_has_the_counts_of_the_whole_or_is_given_up() {
    let plain = ["word ", "12 ", "3.25 ", "\"é\n? b\"", "/* \"\n€ */", "* ", "\n", "7.x"];
    let long_comment = format!("/* {} */", "a\n".repeat(400_000));
    let faults = ["", "", "", "", "", "", "?", "\r\n", "/* \0 */", &long_comment, "/* a"];
    for (seed, fault) in faults.into_iter().enumerate() {
        let mut random = fastrand::Rng::with_seed(seed as u64);
        let mut words: Vec<&str> = (0..300_000).map(|_| plain[random.usize(..8)]).collect();
        words[random.usize(..300_000)] = fault;
        let text = words.concat();
        let (mut scanner, mut counts) = (scanner(DEFAULT_MAX_STATES), vec![0; 5]);
        scanner.count(&text, &mut counts, &mut |_| {});

        let open = |at: u64| -> std::io::Result<Box<dyn std::io::Read>> {
            Ok(Box::new(std::io::Cursor::new(text.as_bytes()[at as usize..].to_vec())))
        };
        let is_plain = fault.is_empty() || fault == "/* a";
        let in_pieces = scanner.count_in_pieces(&open, text.len() as u64, 5);
        assert_eq!(in_pieces, is_plain.then_some(counts), "seed {seed}");
    }
}
