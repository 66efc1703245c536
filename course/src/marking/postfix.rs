//! Postfix form (Dragon book, section 2.3.1).
//!
//! Both forms are worked with a stack. An operator is right if it stands between the same two
//! operands as in the problem, and its brackets are the problem's.
//!
//! ```text
//!   a b c * +    (a + (b * c))
//!   a b + c *    ((a + b) * c)     the outer brackets are right, and those of `*` are not
//! ```

use super::{Marks, mistake, unreadable};
use complab_source::{Diagnostics, Folded, excerpt, lines};
use std::collections::BTreeSet;
use std::ops::Range;

/// Other ways to write complab's operators.
const SPELLINGS: [(&str, &[&str]); 7] = [
    ("uminus", &["minus", "neg", "u-", "~", "@", "_", "-"]),
    ("^", &["↑", "**", "$"]),
    ("↑", &["^", "**", "$"]),
    ("**", &["^", "↑", "$"]),
    ("=", &[":=", "assign"]),
    (":=", &["=", "assign"]),
    ("*", &["×"]),
];

/// How many operands a word takes from the stack.
fn arity(word: &str) -> usize {
    if let Some((name, count)) = word.rsplit_once('/')
        && let Ok(count) = count.parse::<usize>()
    {
        return count.saturating_add(usize::from(name == "call"));
    }
    match word {
        "uminus" | "uplus" | "!" | "~" | "not" => 1,
        "and" | "or" | "div" | "mod" => 2,
        _ if word.starts_with(|c: char| c.is_alphanumeric() || "_'\".".contains(c)) => 0,
        _ => 2,
    }
}

/// An operator with its operands. Places count the names and numbers from the left.
struct Operation {
    word: String,
    covers: Range<usize>,
    /// Where its last operand starts.
    last_operand: usize,
    /// Its own place among the words.
    place: usize,
}

#[derive(Default)]
struct Worked {
    operations: Vec<Operation>,
    leaves: Vec<String>,
    /// What is on the stack at the end, in infix.
    results: Vec<String>,
    /// The operator that found too few operands.
    starved: Option<String>,
}

fn work(words: &[String]) -> Worked {
    // Longer infix forms would make the work quadratic, and nobody would read them.
    const LONGEST: usize = 200;
    let mut worked = Worked::default();
    let mut stack: Vec<(usize, String)> = Vec::new();
    for (place, word) in words.iter().enumerate() {
        let Some(bottom) = stack.len().checked_sub(arity(word)) else {
            worked.starved = Some(word.clone());
            break;
        };
        let operands = stack.split_off(bottom);
        let (Some(&(first, _)), Some(&(last_operand, _))) = (operands.first(), operands.last())
        else {
            stack.push((worked.leaves.len(), word.clone()));
            worked.leaves.push(word.clone());
            continue;
        };
        let infix = match &operands[..] {
            _ if operands.iter().any(|(_, text)| text.len() > LONGEST) => "(…)".into(),
            [(_, only)] => format!("({}{only})", word.replace("uminus", "-")),
            [(_, left), (_, right)] => format!("({left} {word} {right})"),
            _ => format!("{word}(…)"),
        };
        stack.push((first, infix));
        let covers = first..worked.leaves.len();
        worked.operations.push(Operation { word: word.clone(), covers, last_operand, place });
    }
    let bare = |text: &str| {
        text.strip_prefix('(').and_then(|it| it.strip_suffix(')')).unwrap_or(text).to_string()
    };
    worked.results = stack.iter().map(|(_, text)| bare(text)).collect();
    worked
}

/// The postfix form of each operator with its operands, innermost first.
pub fn steps(words: &[String]) -> Vec<String> {
    let (mut starts, mut steps) = (Vec::new(), Vec::new());
    for (place, word) in words.iter().enumerate() {
        let operands = starts.split_off(starts.len().saturating_sub(arity(word)));
        let start = operands.first().copied().unwrap_or(place);
        starts.push(start);
        if start < place {
            let part = &words[start..=place];
            steps.push(format!("{} is {}", work(part).results.join(" "), part.join(" ")));
        }
    }
    steps
}

/// Marks `answer` against the words of the right form. A unit is an operator.
pub fn mark(expected: &[String], answer: &str, diagnostics: &mut Diagnostics) -> Option<Marks> {
    let given = read(expected, answer, diagnostics)?;
    let (ours, theirs) = (work(expected), work(&given));
    let mut marks = Marks::default();
    marks.tally.total = ours.operations.len().max(1);
    if given == expected {
        return Some(marks);
    }

    let brackets =
        BTreeSet::from_iter(theirs.operations.iter().map(|it| (it.covers.start, it.covers.end)));
    let operators =
        BTreeSet::from_iter(theirs.operations.iter().map(|it| (&it.word, it.last_operand)));
    let is_wrong = |own: &&Operation| {
        !brackets.contains(&(own.covers.start, own.covers.end))
            || !operators.contains(&(&own.word, own.last_operand))
    };
    let wrong = Vec::from_iter(ours.operations.iter().filter(is_wrong));
    marks.tally.wrong = (wrong.len() + usize::from(ours.leaves != theirs.leaves)).max(1);

    let reason = if given.iter().any(|word| word == "(" || word == ")") {
        "postfix has no brackets: the order of the operators says the same".into()
    } else if let (Some(word), None) = (&theirs.starved, &ours.starved) {
        format!("`{word}` comes before it has its operands; an operator stands after them")
    } else if ours.leaves != theirs.leaves {
        format!("the operands keep their order, which is {}", excerpt(&ours.leaves.join(" ")))
    } else if theirs.results.len() > ours.results.len() {
        format!(
            "an operator is missing, as nothing joins {}",
            excerpt(&theirs.results.join(" and "))
        )
    } else if let (Some(first), [yours], [meant]) =
        (wrong.first(), &theirs.results[..], &ours.results[..])
    {
        let before = &expected[first.place - 1];
        format!(
            "yours means {yours}, and the problem is {meant}. So `{}` comes straight after `{before}`",
            first.word
        )
    } else {
        "an operator comes straight after its last operand".into()
    };
    let same = expected.iter().zip(&given).take_while(|(a, b)| a == b).count();
    marks.mistakes.push(mistake(
        format!("symbol {}", same + 1),
        given.join(" "),
        expected.join(" "),
        reason,
    ));
    Some(marks)
}

/// The answer without the working that leads to it, and without the words around it.
fn final_form(answer: &str, expected: &[String]) -> String {
    let has = |sign: &str| expected.iter().any(|word| word.contains(sign));
    let is_written = |line: &&str| {
        !(line.starts_with("//") || complab_source::is_ruling(line) && line.len() > 3)
    };
    let written = Vec::from_iter(lines(answer).map(|(line, _)| line).filter(is_written));
    let has_operator = |line: &&str| {
        let mut operators = expected.iter().filter(|word| arity(word) > 0);
        operators.any(|word| line.contains(word.as_str())) || line.contains(['↑', '×'])
    };
    // Several statements have a line each, and one symbol to a line is all one form.
    let is_one_form = work(expected).results.len() == 1
        && written.iter().any(|line| line.len() > 2 && has_operator(line));
    let lines =
        if is_one_form { Vec::from_iter(written.into_iter().rfind(has_operator)) } else { written };

    let mut text = String::new();
    for mut line in lines {
        line = if has(".") { line } else { line.trim_end_matches('.') };
        for sign in ["|", "│", "\t", "=>", "⇒", "→", " is ", ": ", "="] {
            let is_own = has(sign) || sign == "=" && has(":=");
            if let (false, Some((_, last))) =
                (is_own, line.trim_end_matches(sign).rsplit_once(sign))
            {
                line = last.trim();
            }
        }
        let is_heading = line.to_lowercase().starts_with("postfix") && !has("postfix");
        text += if is_heading { line.split_once([':', '=']).map_or("", |it| it.1) } else { line };
        text.push('\n');
    }
    text
}

/// The words of the answer, in complab's spelling.
fn read(expected: &[String], answer: &str, diagnostics: &mut Diagnostics) -> Option<Vec<String>> {
    let source = Folded::new(answer);
    let known = BTreeSet::from_iter(expected.iter().map(String::as_str));
    let lengths = BTreeSet::from_iter(known.iter().map(|word| word.len()));
    let spellings =
        |word: &str| SPELLINGS.iter().find(|(own, _)| *own == word).map_or(&[][..], |it| it.1);
    let mut words: Vec<String> = Vec::new();
    let mut text = final_form(source.text(), expected);
    if !expected.iter().any(|word| word.contains(char::is_uppercase)) {
        text = text.to_lowercase();
    }
    for mut rest in text.lines() {
        loop {
            rest = rest.trim_start_matches(|c: char| {
                c.is_whitespace() || c == ',' && !known.contains(",")
            });
            let Some(first) = rest.chars().next() else { break };
            // The word that is due has the first claim: `-` may be unary, and `ab` one name or two.
            let due = expected.get(words.len()).and_then(|word| {
                let mut ways = spellings(word).iter().copied().chain([word.as_str()]);
                let way = ways.find(|way| rest.starts_with(way))?;
                Some((word.as_str(), way.len()))
            });
            let any_known = || {
                let mut starts = lengths.iter().rev().filter_map(|&length| rest.get(..length));
                starts.find(|start| known.contains(start)).map(|start| (start, start.len()))
            };
            let respelled = || {
                let mut all = SPELLINGS.iter().filter(|(own, _)| known.contains(own));
                all.find_map(|(own, ways)| {
                    Some((*own, ways.iter().find(|&way| rest.starts_with(way))?.len()))
                })
            };
            let (word, length) = due
                .or_else(any_known)
                .or_else(respelled)
                .unwrap_or((&rest[..first.len_utf8()], first.len_utf8()));
            words.push(word.into());
            rest = &rest[length..];
        }
    }
    if words.is_empty() {
        diagnostics.push(unreadable(
            None,
            "the answer is empty",
            "write the postfix form, as in `a b c * +`",
        ));
        return None;
    }
    Some(words)
}
