//! Derivations: `E ⇒ E + E ⇒ id + E ⇒ id + id` (Dragon book, section 4.2.3).
//!
//! Each step is marked from the form that the student has before it, so one slip costs one step.

use super::symbols::form;
use super::{Marks, mistake, unreadable};
use complab_parser::internal::{is_title, written_lines};
use complab_parser::{Grammar, Mistake, Production, Symbol};
use complab_source::{Diagnostics, Folded, joined};

/// The marks of a derivation.
pub struct Derivation {
    /// A unit is a step.
    pub marks: Marks,
    /// The first step that does not replace the leftmost nonterminal, if there is one.
    pub not_leftmost: Option<String>,
    /// The same for the rightmost.
    pub not_rightmost: Option<String>,
}

const FORM: &str = "write sentential forms with `=>` between them, as in `E => E + T => T + T`";

/// Marks `answer`. If a `sentence` is given, the derivation must end in it.
pub fn mark(
    grammar: &Grammar,
    answer: &str,
    sentence: Option<&[Symbol]>,
    diagnostics: &mut Diagnostics,
) -> Option<Derivation> {
    let forms = read(grammar, answer, diagnostics)?;
    let mut result =
        Derivation { marks: Marks::default(), not_leftmost: None, not_rightmost: None };
    let mut follows_mistake = false;
    for number in 1..forms.len() {
        // A form that cannot be read has had its error, and hides the steps on both sides.
        let (Some(before), Some(after)) = (&forms[number - 1], &forms[number]) else { continue };
        let places = replacements(grammar, before, after);
        if places.is_empty() {
            // A form that was miscopied spoils the step from it too.
            let earlier = number.checked_sub(2).and_then(|at| forms[at].as_ref());
            let is_mended =
                follows_mistake && earlier.is_some_and(|it| is_two_steps(grammar, it, after));
            if !is_mended {
                result.marks.charge(wrong_step(grammar, number, before, after));
            }
            follows_mistake = !is_mended;
            continue;
        }
        follows_mistake = false;
        let nonterminals = nonterminal_places(grammar, before);
        let out_of_order = |wanted: usize, side: &str| {
            let (own, other) = (grammar.name(before[places[0]]), grammar.name(before[wanted]));
            let form = grammar.spell(before);
            let reason = format!(
                "step {number} replaces {own}, but the {side} nonterminal of {form} is {other}, its symbol {}",
                wanted + 1
            );
            (!places.contains(&wanted)).then_some(reason)
        };
        if result.not_leftmost.is_none() {
            result.not_leftmost = out_of_order(nonterminals[0], "leftmost");
        }
        if result.not_rightmost.is_none() {
            result.not_rightmost = out_of_order(nonterminals[nonterminals.len() - 1], "rightmost");
        }
    }

    let last = forms.iter().flatten().last()?;
    let marks = &mut result.marks;
    // Each nonterminal that is left takes a step at least, and so does each terminal that is due.
    marks.tally.missing = nonterminal_places(grammar, last).len();
    if marks.tally.missing > 0 {
        let due = sentence.map_or(0, |sentence| sentence.len().saturating_sub(last.len()));
        marks.tally.missing += due;
        marks.left_out.push(format!("the steps after {}", grammar.spell(last)));
    }
    marks.tally.total = forms.len() - 1 + marks.tally.missing;
    if let Some(sentence) = sentence
        && !can_become(grammar, last, sentence)
    {
        let reason = "the derivation must end in the sentence of the problem";
        // With no slip to blame, it is the answer to another question.
        if marks.mistakes.is_empty() {
            marks.tally.wrong = marks.tally.total;
        }
        marks.mistakes.push(mistake(
            "the end",
            grammar.spell(last),
            grammar.spell(sentence),
            reason,
        ));
    }
    Some(result)
}

/// Whether the terminals at both ends of `form` are those of `sentence`.
fn can_become(grammar: &Grammar, form: &[Symbol], sentence: &[Symbol]) -> bool {
    let places = nonterminal_places(grammar, form);
    match (places.first(), places.last()) {
        (Some(&first), Some(&last)) => {
            sentence.starts_with(&form[..first]) && sentence.ends_with(&form[last + 1..])
        }
        _ => form == sentence,
    }
}

fn nonterminal_places(grammar: &Grammar, form: &[Symbol]) -> Vec<usize> {
    (0..form.len()).filter(|&at| !grammar.is_terminal(form[at])).collect()
}

/// The places of `before` that could have been replaced, each with what would stand there then.
fn changes<'a>(
    grammar: &Grammar,
    before: &[Symbol],
    after: &'a [Symbol],
) -> Vec<(usize, &'a [Symbol])> {
    let same_start = before.iter().zip(after).take_while(|(a, b)| a == b).count();
    let same_end = before.iter().rev().zip(after.iter().rev()).take_while(|(a, b)| a == b).count();
    let mut changes = Vec::new();
    for at in nonterminal_places(grammar, before) {
        let kept_end = before.len() - at - 1;
        if at <= same_start && kept_end <= same_end && at + kept_end <= after.len() {
            changes.push((at, &after[at..after.len() - kept_end]));
        }
    }
    changes
}

/// The places at which one production turns `before` into `after`.
fn replacements(grammar: &Grammar, before: &[Symbol], after: &[Symbol]) -> Vec<usize> {
    let mut places = Vec::new();
    for (at, body) in changes(grammar, before, after) {
        if grammar.alternatives(before[at]).iter().any(|&own| grammar.body(own) == body) {
            places.push(at);
        }
    }
    places
}

fn applied(grammar: &Grammar, form: &[Symbol], at: usize, production: Production) -> Vec<Symbol> {
    [&form[..at], grammar.body(production), &form[at + 1..]].concat()
}

/// The form that stands between two others, if they are two steps apart.
fn form_between(grammar: &Grammar, before: &[Symbol], after: &[Symbol]) -> Option<Vec<Symbol>> {
    // Nobody writes a longer form by hand.
    const LONGEST: usize = 200;
    if before.len() > LONGEST {
        return None;
    }
    for at in nonterminal_places(grammar, before) {
        for &production in grammar.alternatives(before[at]).iter().take(LONGEST) {
            let middle = applied(grammar, before, at, production);
            if !replacements(grammar, &middle, after).is_empty() {
                return Some(middle);
            }
        }
    }
    None
}

fn is_two_steps(grammar: &Grammar, before: &[Symbol], after: &[Symbol]) -> bool {
    form_between(grammar, before, after).is_some()
}

fn wrong_step(grammar: &Grammar, number: usize, before: &[Symbol], after: &[Symbol]) -> Mistake {
    let place = format!("step {number}");
    let (from, given) = (grammar.spell(before), grammar.spell(after));
    if let Some(middle) = form_between(grammar, before, after) {
        let reason =
            format!("a step replaces one nonterminal, and {given} is two steps from {from}");
        return mistake(place, given, grammar.spell(&middle), reason);
    }
    let expected = format!("{from}, with one nonterminal replaced");
    let reason = match changes(grammar, before, after).first() {
        _ if before == after => "the form is the same as the one before".into(),
        _ if nonterminal_places(grammar, before).is_empty() => {
            format!("{from} has no nonterminal, so the derivation ends there")
        }
        Some(&(at, body)) => {
            let head = grammar.name(before[at]);
            let bodies = grammar.alternatives(before[at]).iter().take(12);
            let bodies = joined(bodies.map(|&own| grammar.spell(grammar.body(own))), "or");
            format!(
                "{head} → {} is not a production; {head} can become {bodies}",
                grammar.spell(body)
            )
        }
        None => {
            format!("a step keeps all of {from} but one nonterminal, and this one changes more")
        }
    };
    mistake(place, given, expected, reason)
}

/// The forms, from the start symbol on. One that cannot be read is `None`.
fn read(
    grammar: &Grammar,
    answer: &str,
    diagnostics: &mut Diagnostics,
) -> Option<Vec<Option<Vec<Symbol>>>> {
    let source = Folded::new(answer);
    let has_double = source.text().contains('⇒') || source.text().contains("=>");
    let arrows: &[&str] = if has_double { &["⇒", "==>", "=>"] } else { &["→", "-->", "->"] };
    let start = vec![grammar.start()];
    let (mut forms, mut is_anything_read) = (vec![Some(start.clone())], false);
    for line in written_lines(source.text()) {
        let pieces = pieces(line, arrows);
        let is_prose = |word: &str| {
            word.len() > 3
                && word.chars().all(char::is_alphabetic)
                && grammar.symbol(word).is_none()
        };
        // A long word may be a string of one-letter terminals.
        let is_letters = form(grammar, line).is_ok_and(|symbols| symbols.len() > line.len() / 2);
        if pieces.len() == 1
            && is_title(grammar, line)
            && line.split([' ', ':']).any(is_prose)
            && !is_letters
        {
            continue;
        }
        for (place, piece) in pieces.iter().enumerate() {
            let text = without_remark(piece, has_double);
            if text.is_empty() {
                continue;
            }
            let read = form(grammar, text);
            // A line may begin with the start symbol again, or with the form before it.
            let is_repeated = |symbols: &Vec<Symbol>| {
                let is_last = forms.last().is_some_and(|last| last.as_ref() == Some(symbols));
                place == 0 && (is_last || *symbols == start && pieces.len() > 1)
            };
            is_anything_read |= read.is_ok();
            match read {
                Ok(symbols) if is_repeated(&symbols) => {}
                Ok(symbols) => forms.push(Some(symbols)),
                Err(message) => {
                    diagnostics.push(unreadable(source.span(text), message, FORM));
                    forms.push(None);
                }
            }
        }
    }
    if !is_anything_read && !diagnostics.has_errors() {
        diagnostics.push(unreadable(None, "the answer has no sentential form", FORM));
    }
    is_anything_read.then_some(forms)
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
            ["lm ", "rm ", "_lm ", "_rm "].iter().find(|&it| line[start..].starts_with(it))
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
