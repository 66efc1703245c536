//! Random lex files find the matches that flex finds.

use crate::peers::{compare, rounds};
use fastrand::Rng;

const ATOMS: &[&str] = &[
    "a",
    "b",
    "c",
    "a",
    "b",
    ".",
    "\\n",
    "\" \"",
    "\"ab\"",
    "[ab]",
    "[^a]",
    "[a-c]",
    "[^b\\n]",
    "[[:upper:]]",
    "[[:space:]]",
    "\\x61",
    "{pair}",
    "{either}",
    "([a-c]{-}[b])",
    "(?i:a)",
];

fn pattern(rng: &mut Rng, depth: u32) -> String {
    if depth == 0 {
        return rng.choice(ATOMS).unwrap().to_string();
    }
    let (first, second) = (pattern(rng, depth - 1), pattern(rng, depth - 1));
    match rng.u32(0..9) {
        0..3 => format!("{first}{second}"),
        3 => format!("({first}|{second})"),
        4 => format!("({first})+"),
        5 => format!("{first}({second})*"),
        6 => format!("({first})?{second}"),
        7 => format!("({first}){{1,{}}}", rng.u32(1..4)),
        _ => first,
    }
}

/// Each action consumes some input, so the scanner ends.
fn action(rng: &mut Rng, may_reject: bool, has_context: bool) -> &'static str {
    match rng.u32(0..16) {
        0 => "BEGIN(IN);",
        1 => "BEGIN(EX);",
        2 | 3 => "BEGIN 0;",
        4 | 5 if may_reject => "REJECT;",
        6 if !may_reject && !has_context => "yymore();",
        7 if !may_reject && !has_context => "if (yyleng > 1 && ++tricks < 9) yyless(yyleng - 1);",
        8 if !may_reject => "if (++tricks < 9) unput('c');",
        9 => "return 1;",
        _ => "",
    }
}

fn spec(rng: &mut Rng) -> String {
    let may_reject = rng.u32(0..4) == 0;
    let mut text = String::from("%option noyywrap yylineno\n%s IN\n%x EX\npair ab\neither a|bc\n");
    text += if rng.u32(0..5) == 0 { "%option case-insensitive\n" } else { "" };
    text += "%{\nint tricks;\n%}\n%%\n";
    let has_context = rng.bool();
    for number in 0..rng.u32(1..7) {
        let condition = ["<IN>", "<EX>", "<*>", "<INITIAL,EX>"].get(rng.usize(0..10));
        let anchor = if rng.u32(0..6) == 0 { "^" } else { "" };
        // Flex is unreliable if both the lexeme and its context can have any length.
        let context = ["$", "/a", "/[bc]\\n", "/(ab|ca)"].get(rng.usize(0..8));
        let depth = rng.u32(0..4);
        text += &format!(
            "{}{anchor}{}{} {{ printf(\"<{number}:%s:%d:%d>\", yytext, yyleng, yylineno); {} }}\n",
            condition.unwrap_or(&""),
            pattern(rng, depth),
            context.filter(|_context| has_context).unwrap_or(&""),
            action(rng, may_reject, has_context),
        );
    }
    text += "<EX><<EOF>> { puts(\"end\"); yyterminate(); }\n";
    text + "%%\nint main(void) { while (yylex()) putchar('!'); return 0; }\n"
}

#[test]
fn random_specs_agree_with_flex() {
    let mut printed = 0;
    for seed in 0..rounds() {
        let rng = &mut Rng::with_seed(seed);
        let spec = spec(rng);
        // The last input is longer than the scanner's buffer.
        let inputs = [5, 40, 200, 20_000].map(|length| -> Vec<u8> {
            (0..length).map(|_| *rng.choice(b"aaabbbccA \n").unwrap()).collect()
        });
        // With `REJECT` or `yymore`, flex cannot always take a long input.
        let is_plain = !spec.contains("REJECT") && !spec.contains("yymore");
        let inputs = &inputs[..if is_plain { 4 } else { 3 }];
        let Some(bytes) = compare(&[("a.l", &spec)], inputs) else { return };
        printed += bytes;
    }
    assert!(printed > 10_000);
}
