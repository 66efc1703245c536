//! Random grammars with `error` rules read, reduce and recover in Bison's order.

use crate::peers::{compare, rounds};
use fastrand::Rng;

const NONTERMINALS: [&str; 4] = ["s", "x", "y", "z"];
const TERMINALS: [&str; 4] = ["'a'", "'b'", "'c'", "'d'"];

/// A conflict or a `yyerrok` can make a parser loop without end, so each action counts.
const PROLOGUE: &str = r#"%{
#include <stdio.h>
#include <stdlib.h>
int moves;
void count(void) { if (++moves > 300) exit(3); }
int yylex(void);
void yyerror(const char *message) { printf("[%s]", message); count(); }
%}
"#;

const EPILOGUE: &str = r#"%%
int yylex(void) {
    int c = getchar();
    printf("read %d;", c);
    yylloc.first_column = yylloc.last_column = yylval = ++moves;
    return c;
}
int main(void) { int result = yyparse(); printf("%d errors", yynerrs); return result; }
"#;

type Rule = (usize, Vec<&'static str>);

fn rules(rng: &mut Rng) -> Vec<Rule> {
    let mut rules = Vec::new();
    for head in 0..NONTERMINALS.len() {
        for alternative in 0..rng.u32(2..5) {
            let symbol = |rng: &mut Rng| match rng.u32(0..9) {
                // The first alternative ends the recursion.
                0..3 if alternative > 0 => rng.choice(NONTERMINALS).unwrap(),
                3 if alternative > 0 => "error",
                _ => rng.choice(TERMINALS).unwrap(),
            };
            rules.push((head, (0..rng.u32(0..4)).map(|_| symbol(rng)).collect()));
        }
    }
    rules
}

fn grammar(rng: &mut Rng, rules: &[Rule]) -> String {
    let mut text = format!("{PROLOGUE}%locations\n");
    text += if rng.bool() { "%define parse.error verbose\n" } else { "" };
    for terminal in TERMINALS {
        if let Some(directive) = ["%left", "%right", "%nonassoc"].get(rng.usize(0..6)) {
            text += &format!("{directive} {terminal}\n");
        }
    }
    text += "%%\n";
    for (number, (head, body)) in rules.iter().enumerate() {
        let mut body = body.clone();
        let first = if body.is_empty() { "0" } else { "$1" };
        if !body.is_empty() && rng.u32(0..8) == 0 {
            body.insert(1, "{ printf(\"mid %d;\", $1); count(); $$ = 0; }");
        }
        let extras = ["yyerrok;", "yyerrok;", "yyclearin;", "YYERROR;", "YYABORT;", "YYACCEPT;"];
        let is_recovery = body.contains(&"error");
        let extra = extras.get(rng.usize(0..if is_recovery { 8 } else { 50 })).unwrap_or(&"");
        text += &format!(
            "{} : {} {{ $$ = {first} + 1; count(); printf(\"rule {number} %d %d %d %d-%d;\", $$, \
             yychar, YYRECOVERING(), @$.first_column, @$.last_column); {extra} }} ;\n",
            NONTERMINALS[*head],
            body.join(" "),
        );
    }
    text + EPILOGUE
}

/// A sentence, with a few wrong characters for each `error`.
fn derive(rng: &mut Rng, rules: &[Rule], symbol: &str, depth: u32, sentence: &mut Vec<u8>) {
    if let Some(head) = NONTERMINALS.iter().position(|&name| name == symbol) {
        let own: Vec<&Rule> = rules.iter().filter(|rule| rule.0 == head).collect();
        let (_, body) = if depth == 0 { own[0] } else { own[rng.usize(..own.len())] };
        for symbol in body {
            derive(rng, rules, symbol, depth.saturating_sub(1), sentence);
        }
    } else if symbol == "error" {
        sentence.extend((0..rng.u32(0..3)).map(|_| rng.u8(b'a'..=b'e')));
    } else {
        sentence.push(symbol.as_bytes()[1]);
    }
}

#[test]
fn random_grammars_agree_with_bison() {
    let mut printed = 0;
    for seed in 0..rounds() {
        let rng = &mut Rng::with_seed(seed);
        let rules = rules(rng);
        let mut inputs = vec![Vec::new(); 10];
        for (number, input) in inputs.iter_mut().enumerate() {
            derive(rng, &rules, "s", 5, input);
            for _ in 0..number / 3 {
                input.insert(rng.usize(..=input.len()), rng.u8(b'a'..=b'e'));
            }
        }
        let Some(bytes) = compare(&[("a.y", &grammar(rng, &rules))], &inputs) else { return };
        printed += bytes;
    }
    assert!(printed > 5_000);
}
