//! What students type around an answer: labels, remarks, and the marks of Markdown and LaTeX.
//!
//! Each line keeps its number, so that a message still points at the right one.

mod labels;
mod latex;

use std::collections::BTreeSet;

/// What an answer is written in. A sign that is a mark in one has a meaning in another.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Script {
    /// A grammar's symbols, or names and operators.
    Symbols,
    /// Three-address code.
    Code,
    /// Target code.
    Assembly,
    /// An automaton or a regular expression.
    Automaton,
}

/// The answer alone. What the `problem` has too is taken for its own, and stays.
pub fn plain(answer: &str, problem: &str, script: Script) -> String {
    let mut text = labels::without_labels(answer, problem);
    if script == Script::Symbols || script == Script::Automaton && text.contains("\\begin{") {
        text = latex::without_latex(&text, problem);
    }
    let mut own_words = BTreeSet::from_iter(words(problem));
    // A rule's head is a symbol, wherever else it stands.
    own_words.extend(
        text.lines()
            .filter(|line| line.contains(['>', '→', ':']))
            .filter_map(|line| words(line).next()),
    );
    let has_bullets = text.lines().all(|line| line.trim().is_empty() || line.starts_with("- "));
    // The problem may be long, so it is searched once and not for each line.
    let own_marks: String = ["`", "**"].into_iter().filter(|mark| problem.contains(mark)).collect();

    let mut result = String::new();
    for line in text.lines() {
        match script {
            Script::Symbols => {
                result += without_remark(&without_emphasis(line, &own_marks), &own_words);
            }
            Script::Automaton => result += line,
            Script::Code | Script::Assembly => {
                let line = if has_bullets { line.trim_start_matches("- ") } else { line };
                // `(R1 = a)` stands well apart, unlike the `(R1)` of an address.
                let remark = line
                    .find("  (")
                    .filter(|&at| script == Script::Assembly && line[at..].contains('='));
                result += &line[..remark.unwrap_or(line.len())];
            }
        }
        result.push('\n');
    }
    result
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

/// Whether a line that no reader can read is a sentence or a name, and no part of the answer.
pub fn is_aside(line: &str, problem: &str) -> bool {
    let own_words = BTreeSet::from_iter(words(problem));
    let is_foreign = |word: &&str| word.len() > 1 && !own_words.contains(word);
    let is_keyword = |word: &str| {
        ["if", "goto", "iffalse", "param", "call", "first", "follow"]
            .contains(&&*word.to_lowercase())
    };
    let is_prose =
        |word: &&str| word.chars().all(char::is_alphabetic) && word.chars().any(char::is_lowercase);
    let has_signs = line.contains(['{', '[', '|', '→', '>', '$', '⇒']);
    let is_sentence =
        words(line).filter(is_foreign).filter(is_prose).count() >= 2 && !line.contains(',');
    let is_name = !line.contains(['=', ','])
        && words(line).next().is_some()
        && words(line).all(|word| is_foreign(&word));
    !has_signs && !words(line).any(is_keyword) && (is_sentence || is_name)
}

/// A line without Markdown's backticks and bold type, and without ticks. The problem's `own_marks`
/// stay.
fn without_emphasis(line: &str, own_marks: &str) -> String {
    if line.trim_start().starts_with("```") {
        return line.into();
    }
    // In an LR table, a tick alone means to accept.
    let mut line = line.replace(['✅', '✔'], "✓");
    for word in ["accept ✓", "Accept ✓", "** ✓", "  ✓"] {
        line = line.replace(word, word.trim_end_matches([' ', '✓']));
    }
    if !own_marks.contains('`') {
        line = line.replace('`', "");
    }
    let (mut result, mut rest) = (String::new(), line.as_str());
    while let Some((before, after)) = rest.split_once("**") {
        let can_open =
            before.chars().next_back().is_none_or(|c| c.is_whitespace() || "|({".contains(c));
        match after.split_once("**") {
            Some((bold, later))
                if can_open
                    && !bold.is_empty()
                    && bold.trim() == bold
                    && !own_marks.contains("**") =>
            {
                result.extend([before, bold]);
                rest = later;
            }
            _ => {
                result.extend([before, "**"]);
                rest = after;
            }
        }
    }
    result + rest
}

/// A line without a remark in brackets at its end: `FOLLOW(S) = { $ } (start symbol)`.
fn without_remark<'t>(line: &'t str, own_words: &BTreeSet<&str>) -> &'t str {
    let Some((before, remark)) =
        line.trim_end().strip_suffix(')').and_then(|it| it.rsplit_once(" ("))
    else {
        return line;
    };
    // A word with no vowel, or with few letters, is more likely a string of terminals.
    let is_prose = |word: &str| {
        word.len() > 4
            && word.chars().all(|c| c.is_ascii_lowercase())
            && word.contains(['e', 'i', 'o', 'u'])
            && !own_words.contains(word)
    };
    if words(remark).any(is_prose) && !remark.contains(')') { before.trim_end() } else { line }
}
