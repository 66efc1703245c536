//! The peers that are crates. Each runs as a process of its own, as complab does.

use anyhow::{Result, anyhow};
use logos::Logos;
use regex_automata::dfa::{Automaton, StartKind, dense};
use regex_automata::{Anchored, MatchKind, util::start};
use std::collections::HashSet;

#[derive(Logos, Clone, Copy)]
#[logos(skip r"[ \t\n]+")]
#[logos(skip(r"//[^\n]*", allow_greedy = true))]
#[logos(skip r"/\*([^*]|\*+[^*/])*\*+/")]
enum Token {
    #[regex(
        "int|char|float|double|void|long|if|else|while|do|for|switch|case|default|break|continue|return"
    )]
    Keyword,
    #[regex("[A-Za-z_][A-Za-z0-9_]*")]
    Identifier,
    #[regex(r"[0-9]+(\.[0-9]+)?")]
    Number,
    #[regex(r#""([^"\\\n]|\\[^\n])*""#)]
    String,
    #[regex(r"[-+*/%&|^<>=!]=?|<<|>>|\+\+|--|&&|\|\||[~?.]")]
    Operator,
    #[regex(r"[()\[\]{},;:]")]
    Punctuation,
}

pub fn run(name: &str, argument: &str) -> Result<()> {
    if name == "logos" { count_tokens(argument) } else { count_states(argument) }
}

fn count_tokens(file: &str) -> Result<()> {
    let mut counts = [0u64; 6];
    for token in Token::lexer(&std::fs::read_to_string(file)?) {
        counts[token.map_err(|()| anyhow!("a stray character"))? as usize] += 1;
    }
    for count in &counts {
        println!("{count}");
    }
    Ok(())
}

/// The states of the minimal DFA of a regex over a and b. The `$` keeps the crate from recording
/// matches in its states.
fn count_states(regex: &str) -> Result<()> {
    let config = dense::Config::new()
        .minimize(true)
        .start_kind(StartKind::Anchored)
        .match_kind(MatchKind::All);
    let dfa = dense::Builder::new().configure(config).build(&format!("{regex}$"))?;
    let mut pending = vec![dfa.start_state(&start::Config::new().anchored(Anchored::Yes))?];
    let mut seen: HashSet<_> = pending.iter().copied().collect();
    while let Some(state) = pending.pop() {
        pending.extend(
            b"ab"
                .map(|byte| dfa.next_state(state, byte))
                .into_iter()
                .filter(|&next| seen.insert(next)),
        );
    }
    println!("{}", seen.len());
    Ok(())
}
