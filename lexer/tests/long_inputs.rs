//! The scanner's fast path takes long texts in lanes. The lazy scanner, which has no fast path, is
//! the oracle.

use complab_lexer::{DEFAULT_MAX_STATES, Lexeme, Scanner, Spec, Syntax};
use complab_source::Diagnostics;

const SPEC: &str = "Word = [a-z]+\nNumber = [0-9]+(\\.[0-9]+)?\nString = \"[^\"]*\"\nMark = [*/.]\n\
                    skip Comment = /\\*([^*]|\\*+[^*/])*\\*+/\n";

fn scan(max_states: usize, text: &str) -> Vec<Lexeme> {
    let mut diagnostics = Diagnostics::default();
    let spec = Spec::read(SPEC, Some(Syntax::Standard), &mut diagnostics).unwrap();
    let mut scanner = Scanner::new(spec, max_states, &mut diagnostics).unwrap();
    assert_eq!(scanner.dfa().is_none(), max_states == 0);
    let mut tokens = Vec::new();
    scanner.scan(text, |token| tokens.push(token));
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
