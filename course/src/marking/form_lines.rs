//! Reading the sentential forms of a derivation.

use super::symbols::form;
use super::unreadable;
use complab_parser::internal::{is_title, split_row, written_lines};
use complab_parser::{Grammar, Symbol};
use complab_source::{Diagnostics, Folded};

const FORM: &str = "write sentential forms with `=>` between them, as in `E => E + T => T + T`";

/// The forms, from the start symbol on. One that cannot be read is `None`.
pub fn read(
    grammar: &Grammar,
    answer: &str,
    diagnostics: &mut Diagnostics,
) -> Option<Vec<Option<Vec<Symbol>>>> {
    let source = Folded::new(answer);
    let has_double = source.text().contains('⇒') || source.text().contains("=>");
    let arrows: &[&str] = if has_double { &["⇒", "==>", "=>"] } else { &["→", "-->", "->"] };
    let start = vec![grammar.start()];
    let (mut forms, mut is_anything_read) = (vec![Some(start.clone())], false);
    let mut had_epsilon = false;
    for written in written_lines(source.text()) {
        let cell = cell_with_form(grammar, written);
        let line = without_production(grammar, cell.as_deref().unwrap_or(written));
        let pieces = pieces(line, arrows);
        if pieces.len() == 1 && is_heading(grammar, line) {
            continue;
        }
        for (place, piece) in pieces.iter().enumerate() {
            let mut text = without_remark(piece, has_double).trim_end_matches([' ', '✓']);
            if grammar.symbol(".").is_none() {
                text = text.trim_end_matches('.');
            }
            if text.is_empty() {
                continue;
            }
            let read = form(grammar, text);
            // A line may begin with the start symbol again, or with the form before it.
            let is_repeated = |symbols: &Vec<Symbol>| {
                let is_last = forms.last().is_some_and(|last| last.as_ref() == Some(symbols));
                // `a ε b ⇒ a b` only tidies up.
                is_last && had_epsilon
                    || place == 0 && (is_last || *symbols == start && pieces.len() > 1)
            };
            is_anything_read |= read.is_ok();
            match read {
                Ok(symbols) if is_repeated(&symbols) => {}
                Ok(symbols) => forms.push(Some(symbols)),
                Err(message) => {
                    diagnostics.push(unreadable(source.span(written), message, FORM));
                    forms.push(None);
                }
            }
            had_epsilon = text.contains(['ε', 'ϵ', 'λ']);
        }
    }
    if !is_anything_read && !diagnostics.has_errors() {
        diagnostics.push(unreadable(None, "the answer has no sentential form", FORM));
    }
    is_anything_read.then_some(forms)
}

fn is_heading(grammar: &Grammar, line: &str) -> bool {
    let is_prose = |word: &str| {
        word.len() > 3
            && word.chars().all(|c| c.is_ascii_alphabetic())
            && grammar.symbol(word).is_none()
    };
    // A long word may be a string of one-letter terminals.
    let is_letters = form(grammar, line).is_ok_and(|symbols| symbols.len() > line.len() / 2);
    is_title(grammar, line) && line.split([' ', ':']).any(is_prose) && !is_letters
}

/// In a row of a table, the form is the first cell that is no step's number.
fn cell_with_form(grammar: &Grammar, line: &str) -> Option<String> {
    if !line.starts_with('|') || grammar.symbol("|").is_some() {
        return None;
    }
    split_row(line, '|').into_iter().find(|cell| !cell.chars().all(|c| c.is_ascii_digit()))
}

/// A line without a production in brackets at its end: `-> T + T   (E -> T)`.
fn without_production<'t>(grammar: &Grammar, line: &'t str) -> &'t str {
    for (at, _) in line.match_indices(['(', '[']).filter(|_| line.ends_with([')', ']'])) {
        let inside = line[at + 1..].trim_start();
        let (head, rest) = inside.split_at(inside.find([' ', '-', '→']).unwrap_or(0));
        let has_arrow = rest.trim_start().starts_with("->") || rest.trim_start().starts_with('→');
        if has_arrow && grammar.symbol(head).is_some_and(|head| !grammar.is_terminal(head)) {
            return line[..at].trim_end();
        }
    }
    line
}

/// What stands between the arrows of a line.
fn pieces<'t>(line: &'t str, arrows: &[&str]) -> Vec<&'t str> {
    let (mut pieces, mut start) = (Vec::new(), 0);
    for (at, _) in line.char_indices() {
        let Some(arrow) = arrows.iter().find(|&arrow| at >= start && line[at..].starts_with(arrow))
        else {
            continue;
        };
        pieces.push(line[start..at].trim());
        start = at + arrow.len();
        // `⇒lm` says which kind of step it is.
        if let Some(kind) =
            ["lm ", "rm ", "_lm ", "_rm ", "* "].iter().find(|&it| line[start..].starts_with(it))
        {
            start += kind.len();
        }
    }
    pieces.push(line[start..].trim());
    pieces
}

/// A form without the production that is noted after it: `by E → T`, or `[E -> T]`.
fn without_remark(piece: &str, may_have_production: bool) -> &str {
    let words = [" by ", " using ", " (by ", " (using ", " [by ", " [using ", " (rule ", " //"];
    let mut end = words.iter().filter_map(|word| piece.find(word)).min().unwrap_or(piece.len());
    let arrow = piece[..end].find("->").or_else(|| piece[..end].find('→'));
    if may_have_production && let Some(arrow) = arrow {
        let before_head = piece[..arrow].trim_end().rfind([' ', '\t', '(', '[', '{']).unwrap_or(0);
        let opening = piece[..before_head].trim_end();
        // The bracket may stand apart from the head.
        let is_bracket =
            piece[before_head..].starts_with([' ', '\t']) && piece.ends_with([')', ']', '}']);
        end = match opening.strip_suffix(['(', '[', '{']) {
            Some(form) if is_bracket => form.len(),
            _ => before_head,
        };
    }
    piece[..end].trim()
}
