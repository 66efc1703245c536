//! Comparing what a program has printed with what a test expects.

use super::assignment::Test;
use complab_source::excerpt;

pub(super) fn quoted(text: &str) -> String {
    format!("\"{}\"", excerpt(text))
}

/// The lines without the white space at their ends, and without empty ones before and after.
fn trimmed(text: &str) -> Vec<&str> {
    text.trim_end().lines().map(str::trim_end).skip_while(|line| line.is_empty()).collect()
}

/// The first way in which `output` fails the test. Both sides are passed through `fold`.
pub(super) fn difference(test: &Test, output: &str, fold: fn(&str) -> String) -> Option<String> {
    let output = fold(output);
    let given = trimmed(&output);
    if let Some(expected) = test.output.as_deref().map(fold)
        && let expected = trimmed(&expected)
        && expected != given
    {
        let at = expected.iter().zip(&given).take_while(|(a, b)| a == b).count();
        let shown = |lines: &[&str]| lines.get(at).map_or("nothing".into(), |line| quoted(line));
        return Some(format!(
            "line {} of the output should be {}, but is {}",
            at + 1,
            shown(&expected),
            shown(&given)
        ));
    }
    let whole = given.join("\n");
    let mut wanted = test.contains.iter().flat_map(|texts| texts.all());
    let lacking = wanted.find(|text| !contains(&whole, &trimmed(&fold(text)).join("\n")))?;
    Some(format!("the output should contain {}, but is {}", quoted(lacking), quoted(&whole)))
}

/// Whether `wanted` stands in `output`, with nothing beside it that changes its meaning.
fn contains(output: &str, wanted: &str) -> bool {
    for (at, _) in output.match_indices(wanted) {
        let (before, after) = (&output[..at], &output[at + wanted.len()..]);
        let is_changed = wanted.starts_with(is_digit) && starts_a_number(before)
            || wanted.ends_with(is_digit) && number_goes_on(wanted, after)
            || wanted.starts_with(char::is_alphabetic) && denies(before);
        if !is_changed {
            return true;
        }
    }
    false
}

fn is_digit(c: char) -> bool {
    c.is_ascii_digit()
}

/// Whether the text ends in the first part of a number, as `3`, `0.` and `-` are.
fn starts_a_number(before: &str) -> bool {
    match before.strip_suffix('-') {
        // A dash in `7-5`, `--5` or `Answer:-5` need not be a sign.
        Some(rest) => !rest.ends_with(|c: char| c.is_alphanumeric() || c == '-' || c == ':'),
        None => before.strip_suffix('.').unwrap_or(before).ends_with(is_digit),
    }
}

/// Zeros after the point change nothing, so `2.500` is `2.5`, and `5.00` is `5`.
fn number_goes_on(wanted: &str, after: &str) -> bool {
    let has_point = wanted.trim_end_matches(is_digit).ends_with('.');
    let decimals = if has_point { Some(after) } else { after.strip_prefix('.') };
    decimals.map_or(after, |decimals| decimals.trim_start_matches('0')).starts_with(is_digit)
}

/// Whether the text ends in `in`, `un`, `non` or `not`. So `valid` is no part of `Invalid`. Other
/// letters may stand before a word, since a prompt often has no end of line.
fn denies(before: &str) -> bool {
    const DENIALS: [&str; 7] = ["in", "un", "non", "non-", "not ", "not a ", "not an "];
    DENIALS.iter().any(|denial| {
        let start = before.len().saturating_sub(denial.len());
        before.split_at_checked(start).is_some_and(|(rest, end)| {
            end.eq_ignore_ascii_case(denial) && !rest.ends_with(char::is_alphabetic)
        })
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_stands_whole() {
        for output in ["5", "= 5.", "5.000000", "7-5", "Answer:-5", "--> 5", "15 5", "x5", "end.5"]
        {
            assert!(contains(output, "5"), "{output}");
        }
        for output in ["50", "15", "= -5", "-5", "5.75", "5.001", "0.5"] {
            assert!(!contains(output, "5"), "{output}");
        }
        assert!(contains("2.500", "2.5") && contains("= -5", "-5"));
        assert!(!contains("2.501", "2.5") && !contains("12.5", "2.5"));
    }

    #[test]
    fn a_word_is_not_in_its_opposite() {
        for output in ["valid", "It is valid.", "Enter a namevalid", "Try againvalid", "é valid"] {
            assert!(contains(output, "valid"), "{output}");
        }
        for output in ["Invalid", "x: invalid", "Not valid", "is not a valid name", "non-valid"] {
            assert!(!contains(output, "valid"), "{output}");
        }
        assert!(contains("is not valid", "not valid") && !contains("unbalanced", "balanced"));
    }

    #[test]
    fn a_line_end_is_shown_as_it_is_typed() {
        assert_eq!(quoted("2-7\n"), r#""2-7\n""#);
    }
}
