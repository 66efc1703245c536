//! Derivations: `E ⇒ E + E ⇒ id + E ⇒ id + id` (Dragon book, section 4.2.3).
//!
//! Each step is marked from the form that the student has before it, so one slip costs one step.

use super::form_lines::read;
use super::{Marks, mistake};
use complab_parser::internal::{Tally, grammar_of};
use complab_parser::{Chart, Earley, Grammar, Mistake, Production, Symbol};
use complab_source::{Diagnostics, joined};

/// The marks of a derivation.
pub struct Derivation {
    /// A unit is a step.
    pub marks: Marks,
    /// The first step that does not replace the leftmost nonterminal, if there is one.
    pub not_leftmost: Option<String>,
    /// The same for the rightmost.
    pub not_rightmost: Option<String>,
}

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
    // Each nonterminal that is left takes a step at least.
    marks.tally.missing = nonterminal_places(grammar, last).len();
    if marks.tally.missing > 0 {
        marks.left_out.push(format!("the steps after {}", grammar.spell(last)));
    }
    marks.tally.total = forms.len() - 1 + marks.tally.missing;
    if let Some(sentence) =
        sentence.filter(|&sentence| last != sentence || !marks.mistakes.is_empty())
    {
        count_towards(grammar, &forms, sentence, marks);
    }
    Some(result)
}

/// Scores a derivation by how far it comes towards `sentence`. Steps that lead elsewhere earn nothing.
fn count_towards(
    grammar: &Grammar,
    forms: &[Option<Vec<Symbol>>],
    sentence: &[Symbol],
    marks: &mut Marks,
) {
    // Each form takes a parse, and nobody writes more by hand.
    const MOST_FORMS: usize = 200;
    let Some(total) =
        steps_to(grammar, &[grammar.start()], sentence).filter(|_| forms.len() <= MOST_FORMS)
    else {
        let reason = "complab finds no derivation of that sentence that is like yours";
        marks.mistakes.push(mistake("the end", "", grammar.spell(sentence), reason));
        marks.tally.wrong = marks.tally.total;
        return;
    };
    let (mut earned, mut was_on_the_way, mut steps_left) = (0, true, total);
    for (number, pair) in (1..).zip(forms.windows(2)) {
        let Some(after) = &pair[1] else { continue };
        let is_a_step =
            pair[0].as_ref().is_some_and(|before| !replacements(grammar, before, after).is_empty());
        let still_needed = steps_to(grammar, after, sentence);
        if is_a_step && was_on_the_way && still_needed.is_none() {
            let reason = format!(
                "this is a step, but {} cannot be derived from it",
                grammar.spell(sentence)
            );
            marks.mistakes.push(mistake(
                format!("step {number}"),
                grammar.spell(after),
                "another production",
                reason,
            ));
        }
        earned += usize::from(is_a_step && still_needed.is_some());
        // The step that mends a miscopied form is no second mistake.
        earned += usize::from(
            !is_a_step
                && !was_on_the_way
                && still_needed.is_some_and(|left| left + 2 == steps_left),
        );
        was_on_the_way = still_needed.is_some();
        steps_left = still_needed.unwrap_or(steps_left);
    }
    let earned = earned.min(total.saturating_sub(1));
    let missing = if was_on_the_way { steps_left.min(total - earned) } else { 0 };
    marks.tally = Tally { total, missing, wrong: total - earned - missing };
}

/// The fewest steps from `form` to `sentence`, if it can be derived.
fn steps_to(grammar: &Grammar, form: &[Symbol], sentence: &[Symbol]) -> Option<usize> {
    const MOST_WORK: usize = 1_000_000;
    let names = |symbols: &[Symbol]| {
        Vec::from_iter(symbols.iter().map(|&symbol| grammar.name(symbol).to_string()))
    };
    // No name has a space in it.
    let mut productions = vec![("the form".to_string(), names(form))];
    for production in grammar.productions() {
        productions
            .push((grammar.name(grammar.head(production)).into(), names(grammar.body(production))));
    }
    let from_form = grammar_of("the form", &productions);
    let input =
        names(sentence).iter().map(|name| from_form.symbol(name)).collect::<Option<Vec<_>>>()?;
    let parse = Earley::new(&from_form, &input, Chart::Pruned, MOST_WORK).ok()?;
    let smallest = parse.result().ok()?.trees(&from_form, 1, MOST_WORK).ok()?.pop()?;
    Some(smallest.leftmost().len() - 1)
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
