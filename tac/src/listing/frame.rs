//! What stands around a listing or a table: a title, its underline, a count, a symbol table.

use super::tables::is_head;
use super::words::is_keyword;
use crate::types::TypeText;
use complab_source::internal::parts::only;
use complab_source::{Code, Diagnostic, Diagnostics, Span, is_ruling, lines};
use rustc_hash::FxHashSet;
use std::borrow::Cow;

/// So many lines can stand above the code.
const MOST_ABOVE: usize = 10;
/// Alone before a `:`, these are titles and not labels.
const TITLES: [&str; 9] =
    ["tac", "icg", "ir", "code", "output", "ans", "answer", "solution", "quadruples"];

/// `text` with blanks in place of those lines.
pub(super) fn without_frame<'a>(text: &'a str, diagnostics: &mut Diagnostics) -> Cow<'a, str> {
    let all: Vec<(&str, Span)> = lines(text).collect();
    let mut kept: Vec<(&str, Span)> = all.clone();
    kept.retain(|(line, _)| !is_banner(line));
    let is_comment = |line: &str| line.starts_with("//") || line.starts_with("# ");

    let mut names = FxHashSet::default();
    for (line, _) in kept.iter().filter(|(line, _)| is_code(line) && !is_comment(line)).take(200) {
        names.extend(words(line.split(['"', '#']).next().unwrap_or_default()));
    }
    let (mut comments, mut above) = (Vec::new(), 0);
    while comments.len() < MOST_ABOVE && above + 1 < kept.len() {
        let (line, span) = kept[above];
        let is_count =
            line.parse::<u32>().is_ok() && !kept[above + 1].0.starts_with(char::is_numeric);
        if is_comment(line) {
            comments.push((line, span));
        } else if is_count || is_prose(line, &names) {
            let what = if is_count { "a count" } else { "a title" };
            let message = format!("this line was read as {what}");
            diagnostics.push(Diagnostic::new(Code::Reading, span, message));
        } else {
            break;
        }
        above += 1;
    }
    kept.splice(..above, comments);

    let last_code = kept.iter().rposition(|(line, _)| is_code(line)).unwrap_or(usize::MAX);
    let is_heading = |line: &str| words(line).count() > 1 && is_prose(line, &names);
    let below = (0..kept.len()).find(|&at| at > last_code && is_heading(kept[at].0));
    if let Some(below) = below {
        let message = "from here on the lines are no instructions, and were passed over";
        let warning = Diagnostic::new(Code::Ambiguous, kept[below].1, message);
        diagnostics.push(warning.help("start a remark with `//`"));
        kept.truncate(below);
    }
    if kept.len() == all.len() {
        return text.into();
    }
    only(text, &kept.into_iter().map(|(_, span)| span).collect::<Vec<_>>()).into()
}

fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

/// `-----` or `=== Code ===`
fn is_banner(line: &str) -> bool {
    let is_framed = |mark: &&str| line.starts_with(mark) && line.ends_with(mark);
    is_ruling(line) || ["==", "--", "**", "~~"].iter().any(is_framed) && !line.contains(',')
}

/// Whether a line has a sign that only an instruction has.
fn is_code(line: &str) -> bool {
    let has_sign = line.contains(['=', '←', '"', '+', '*']) || line.contains("<-");
    has_sign && !line.ends_with(':') || words(line).take(2).any(is_keyword) && !line.ends_with(':')
}

/// Words that are mostly not the `names` of the code, and that start no instruction.
fn is_prose(line: &str, names: &FxHashSet<&str>) -> bool {
    let own: Vec<&str> = words(line).filter(|word| word.starts_with(char::is_alphabetic)).collect();
    let Some(&first) = own.first() else { return false };
    let is_title = own.len() == 1 && TITLES.contains(&first.to_lowercase().as_str());
    let known = own.iter().filter(|word| names.contains(**word)).count();
    let is_label = line.strip_suffix(':').is_some_and(|name| name.trim_end() == first);
    let is_convention = line.ends_with(" division")
        || line.ends_with(" constants")
        || line.ends_with(" arithmetic");
    if is_title && known == 0 {
        return true;
    }
    let is_declaration = is_keyword(first) || TypeText::starts_type(first) || is_convention;
    let is_remark_or_row = !line.starts_with(char::is_alphanumeric)
        || line.starts_with(char::is_numeric) && line.contains(',');
    let is_instruction = is_code(line) || line.contains([';', '[']);
    !(is_instruction || is_label || is_declaration || is_remark_or_row || is_head(line))
        && (known * 2 < own.len() || line.ends_with(':'))
}
