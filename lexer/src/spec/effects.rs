//! A lex file as a token spec. No action is run, but each is searched for two things: the token
//! that it returns, and the start condition that it begins.

use crate::lex_file::LexFile;
use complab_source::internal::c_words::c_words;
use rustc_hash::FxHashMap;

/// What the action of a rule would do with a lexeme.
#[derive(Clone, Debug)]
pub(super) struct Effect {
    pub class: String,
    pub is_skipped: bool,
    /// `return yytext[0];`
    pub returns_first_character: bool,
    pub next_condition: Option<usize>,
}

/// The effect of each rule. In a file that returns no token, a class is named after its pattern.
pub(super) fn of_rules(file: &LexFile, text: &str) -> Vec<Effect> {
    let conditions: FxHashMap<&str, usize> =
        file.conditions.iter().zip(0..).map(|(known, number)| (&known.name[..], number)).collect();
    let actions = file.rules.iter().filter_map(|rule| rule.action);
    let mut words = actions.flat_map(|action| c_words(&text[action.range()]));
    let has_tokens = words.any(|word| word == "return");

    // The last rule comes first, since `|` stands for the action of the next rule.
    let mut effects: Vec<Effect> = Vec::new();
    let (mut token, mut next_condition, mut does_nothing) = (None, None, false);
    for rule in file.rules.iter().rev() {
        if let Some(action) = rule.action {
            let words: Vec<&str> = c_words(&text[action.range()]).collect();
            token = returned_token(&words);
            next_condition = match operand_of("BEGIN", &words).as_deref() {
                Some("0") => Some(0),
                name => name.and_then(|name| conditions.get(name).copied()),
            };
            does_nothing = words.iter().all(|word| ["{", "}", ";"].contains(word));
        }
        let returns_first_character = matches!(token.as_deref(), Some("yytext[0]" | "*yytext"));
        effects.push(Effect {
            class: token.clone().unwrap_or_else(|| text[rule.span.range()].into()),
            is_skipped: token.is_none() && (has_tokens || does_nothing),
            returns_first_character,
            next_condition,
        });
    }
    effects.reverse();
    effects
}

/// What an action returns. Of several, the last is the usual one.
fn returned_token(words: &[&str]) -> Option<String> {
    operand_of("return", words).filter(|token| !token.is_empty())
}

/// What stands between the last `keyword` and its `;`, without brackets around it.
fn operand_of(keyword: &str, words: &[&str]) -> Option<String> {
    let after = &words[words.iter().rposition(|&word| word == keyword)? + 1..];
    let mut operand = after.split(|&word| word == ";" || word == "}").next()?;
    while let ["(", inner @ .., ")"] = operand {
        operand = inner;
    }
    Some(operand.concat())
}
