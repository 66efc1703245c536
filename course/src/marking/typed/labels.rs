//! Labels such as `Q1. Ans:`, and the student's name.

const QUESTION_WORDS: [&str; 8] =
    ["question", "ques", "qn", "q", "exercise", "ex", "problem", "task"];
const ANSWER_WORDS: [&str; 5] = ["answer", "ans", "solution", "soln", "sol"];
const PERSONAL_WORDS: [&str; 10] = [
    "name",
    "student name",
    "student id",
    "roll no",
    "roll number",
    "roll",
    "reg no",
    "date",
    "section",
    "batch",
];

/// The answer without its labels. A word that the `problem` has too is no label.
pub fn without_labels(answer: &str, problem: &str) -> String {
    let (lower_answer, lower_problem) = (answer.to_lowercase(), problem.to_lowercase());
    let count = |text: &str, word: &str| {
        text.split(|c: char| !c.is_alphanumeric()).filter(|it| *it == word).count()
    };
    // `ans:` may be the label of a jump, or the head of a rule.
    let is_free = |word: &&str| count(&lower_problem, word) == 0 && count(&lower_answer, word) <= 1;
    let free = |words: &[&'static str]| Vec::from_iter(words.iter().copied().filter(is_free));
    let (answer_words, personal_words) = (free(&ANSWER_WORDS), free(&PERSONAL_WORDS));

    let (mut result, mut is_in_picture) = (String::new(), false);
    for line in answer.split_inclusive('\n') {
        // The arrows of a picture in Markdown are no productions.
        let was_in_picture = is_in_picture;
        is_in_picture = line.starts_with("```mermaid") || is_in_picture && !line.starts_with("```");
        let text = line.trim_start().trim_start_matches("**");
        if was_in_picture || is_in_picture || after_label(text, &personal_words, &[':']).is_some() {
            result += if line.ends_with('\n') { "\n" } else { "" };
            continue;
        }
        let after_number = after_question_number(text);
        let rest = after_number.unwrap_or(text);
        let rest = after_label(after_part(rest), &answer_words, &[':', '.', ')']).or(after_number);
        match rest {
            Some(rest) => result += rest.trim_start_matches("**").trim_start_matches([' ', '\t']),
            None => result += line,
        }
    }
    result
}

fn after_word<'t>(text: &'t str, word: &str) -> Option<&'t str> {
    text.get(..word.len()).filter(|start| start.eq_ignore_ascii_case(word))?;
    Some(text[word.len()..].trim_start_matches([' ', '\t']))
}

/// What follows `Ans:`, `Ans 1.` or `Roll No.:`.
fn after_label<'t>(text: &'t str, words: &[&str], signs: &[char]) -> Option<&'t str> {
    let rest = words.iter().find_map(|word| after_word(text, word))?;
    let rest = rest.trim_start_matches(|c: char| c.is_ascii_digit() || c == ' ');
    let rest = rest.strip_prefix(".:").or_else(|| rest.strip_prefix(signs))?;
    // `:=` and `::=` go on as code or as a rule.
    (!rest.starts_with(['=', ':'])).then(|| rest.strip_prefix('-').unwrap_or(rest))
}

/// What follows `Q1.`, `Q.2)` or `Question 3:`.
fn after_question_number(text: &str) -> Option<&str> {
    let word = QUESTION_WORDS.iter().find(|word| after_word(text, word).is_some())?;
    let rest = after_word(text, word)?.trim_start_matches(['.', ' ']);
    let number = rest.find(|c: char| !c.is_ascii_digit()).filter(|&length| length > 0)?;
    let rest = &rest[number..];
    let is_alone = rest.trim().trim_end_matches([':', '*']).is_empty();
    // `q1: …` and a bare `q1` belong to an automaton.
    if is_alone && *word != "q" {
        return Some(rest.trim_start_matches([':', '*']));
    }
    let signs: &[char] = if *word == "q" { &['.', ')'] } else { &['.', ')', ':'] };
    let has_answer_word =
        |rest: &&str| after_label(after_part(rest), &ANSWER_WORDS, &[':', '.', ')']).is_some();
    let signed = rest
        .strip_prefix(signs)
        .filter(|rest| !rest.starts_with(|c: char| !c.is_whitespace() && c != '*'));
    signed.or_else(|| Some(rest.trim_start_matches([':', '.', ')'])).filter(has_answer_word))
}

/// What follows `(a)`, or else all of `text`.
fn after_part(text: &str) -> &str {
    let text = text.trim_start_matches([' ', '\t']);
    match text.as_bytes() {
        [b'(', b'a'..=b'z', b')', ..] => text[3..].trim_start_matches([' ', '\t']),
        _ => text,
    }
}
