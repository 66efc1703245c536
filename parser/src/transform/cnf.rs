//! Chomsky normal form, in the course's five steps.
//!
//! In that form every production is A → B C or A → a. The start symbol may also have S → ε, if it
//! stands in no body.

use super::reduce::reduce;
use super::rules::{Body, LONGEST_STEM, Place, Rules};
use crate::grammar::Name;
use crate::{Grammar, Production};
use complab_source::Limit;
use rustc_hash::{FxHashMap, FxHashSet};

/// Removing ε rules makes 2ⁿ bodies of one with n nullable symbols. With more than this many, it is
/// split first.
const MOST_NULLABLE: usize = 6;

pub(super) fn cnf(rules: &mut Rules) -> Result<(), Limit> {
    reduce(rules);
    if rules.bodies(rules.start).is_empty() {
        return Ok(());
    }
    step(rules, "1. The start symbol stands in no body", add_new_start)?;

    let nullable = rules.nullable();
    let has_many_nullable =
        |body: &Body| body.iter().filter(|name| nullable[name.index()]).count() > MOST_NULLABLE;
    if any_body(rules, has_many_nullable) {
        let title = "Bodies with many nullable symbols are split first, \
             or the next step would multiply them";
        step(rules, title, |rules| split_long_bodies(rules, has_many_nullable))?;
    }

    step(rules, "2. No ε rule, except for the start symbol", remove_epsilon_rules)?;
    step(rules, "3. No unit rule", remove_unit_rules)?;
    reduce(rules);
    step(rules, "4. No terminal beside another symbol", separate_terminals)?;
    step(rules, "5. No body of more than two symbols", |rules| split_long_bodies(rules, |_| true))
}

/// Step 1. If S stands in a body, the new start symbol is S', with S' → S.
fn add_new_start(rules: &mut Rules) -> Result<(), Limit> {
    let old_start = rules.start;
    if any_body(rules, |body| body.contains(&old_start)) {
        rules.start = rules.primed_at(old_start, Place::First);
        rules.set(rules.start, vec![vec![old_start]])?;
    }
    Ok(())
}

/// Step 2. With a nullable B, A → B c B becomes A → B c B | B c | c B | c.
fn remove_epsilon_rules(rules: &mut Rules) -> Result<(), Limit> {
    let nullable = rules.nullable();
    for head in rules.heads() {
        let mut bodies: Vec<Body> = Vec::new();
        let mut added = 0;
        for body in rules.bodies(head) {
            for variant in with_and_without(body, &nullable) {
                added += body.len();
                rules.room_for(added)?;
                if !variant.is_empty() {
                    bodies.push(variant);
                }
            }
        }
        if head == rules.start && nullable[head.index()] {
            bodies.push(Vec::new());
        }
        rules.set(head, bodies)?;
    }
    Ok(())
}

/// `body` with each choice of its nullable symbols left out.
fn with_and_without(body: &Body, nullable: &[bool]) -> Vec<Body> {
    let mut variants = vec![Vec::new()];
    for &name in body {
        let mut longer = Vec::new();
        for mut variant in variants {
            let without = nullable[name.index()].then(|| variant.clone());
            variant.push(name);
            longer.push(variant);
            longer.extend(without);
        }
        variants = longer;
    }
    variants
}

/// Step 3. A → B gives way to the alternatives of B.
///
/// It works down from the start symbol, so that a long chain of unit rules is not copied into each
/// of its links.
fn remove_unit_rules(rules: &mut Rules) -> Result<(), Limit> {
    let before = rules.clone();
    let mut is_done = vec![false; rules.name_count()];
    // The steps show every nonterminal, as an answer by hand would.
    let mut pending = if rules.steps.is_some() { rules.heads() } else { vec![rules.start] };
    let mut work = 0;
    while let Some(head) = pending.pop() {
        if is_done[head.index()] {
            continue;
        }
        is_done[head.index()] = true;

        let bodies = bodies_past_units(&before, head, &mut work);
        rules.room_for(work / 32)?;
        pending.extend(bodies.iter().flatten().filter(|&&name| before.is_nonterminal(name)));
        rules.set(head, bodies)?;
    }
    for head in rules.heads() {
        if !is_done[head.index()] {
            rules.remove(head);
        }
    }
    Ok(())
}

/// The bodies that `head` reaches by unit rules alone, and that are no units themselves.
fn bodies_past_units(rules: &Rules, head: Name, work: &mut usize) -> Vec<Body> {
    let mut seen = FxHashSet::from_iter([head]);
    let mut stack: Vec<&Body> = rules.bodies(head).iter().rev().collect();
    let mut bodies = Vec::new();
    while let Some(body) = stack.pop() {
        *work += 1;
        match body[..] {
            [unit] if rules.is_nonterminal(unit) => {
                if seen.insert(unit) {
                    stack.extend(rules.bodies(unit).iter().rev());
                }
            }
            _ => bodies.push(body.clone()),
        }
    }
    bodies
}

/// Step 4. A → a B becomes A → X_a B and X_a → a.
fn separate_terminals(rules: &mut Rules) -> Result<(), Limit> {
    let mut stand_ins: FxHashMap<Name, Name> = FxHashMap::default();
    for head in rules.heads() {
        let mut bodies = rules.bodies(head).to_vec();
        for name in bodies.iter_mut().filter(|body| body.len() > 1).flatten() {
            let terminal = *name;
            if rules.is_nonterminal(terminal) {
                continue;
            }
            let new_stand_in = || rules.fresh(stand_in_names(rules.name(terminal)), Place::Last);
            let stand_in = *stand_ins.entry(terminal).or_insert_with(new_stand_in);
            rules.set(stand_in, vec![vec![terminal]])?;
            *name = stand_in;
        }
        rules.set(head, bodies)?;
    }
    Ok(())
}

/// `X_a` for `a` and `X_plus` for `+`, and then the same with numbers. A dozen primed names would
/// say nothing of what each stands for.
fn stand_in_names(terminal: &str) -> impl Iterator<Item = String> + use<> {
    let word: String = match name_of_mark(terminal) {
        Some(word) => word.into(),
        None => terminal.chars().filter(|c| c.is_alphanumeric()).take(LONGEST_STEM).collect(),
    };
    let first = if word.is_empty() { "X_1".into() } else { format!("X_{word}") };
    let numbered = (2..).map(move |number| format!("X_{word}{number}"));
    [first].into_iter().chain(numbered)
}

fn name_of_mark(mark: &str) -> Option<&'static str> {
    Some(match mark {
        "+" => "plus",
        "-" => "minus",
        "*" => "star",
        "/" => "slash",
        "(" => "open",
        ")" => "close",
        "," => "comma",
        ";" => "semi",
        "=" => "eq",
        "<" => "lt",
        ">" => "gt",
        "^" => "power",
        "." => "dot",
        _ => return None,
    })
}

/// Step 5. A → B C D becomes A → B A' and A' → C D. Equal tails share their nonterminal.
fn split_long_bodies(rules: &mut Rules, is_chosen: impl Fn(&Body) -> bool) -> Result<(), Limit> {
    let mut tails: FxHashMap<[Name; 2], Name> = FxHashMap::default();
    for head in rules.heads() {
        let mut bodies = rules.bodies(head).to_vec();
        for body in bodies.iter_mut().filter(|body| is_chosen(body)) {
            while let [_, .., c, d] = body[..] {
                let tail =
                    *tails.entry([c, d]).or_insert_with(|| rules.primed_at(head, Place::Last));
                rules.set(tail, vec![vec![c, d]])?;
                body.truncate(body.len() - 2);
                body.push(tail);
            }
        }
        rules.set(head, bodies)?;
    }
    Ok(())
}

/// Applies `rewrite`, and records it as a step.
fn step(
    rules: &mut Rules,
    title: &str,
    rewrite: impl FnOnce(&mut Rules) -> Result<(), Limit>,
) -> Result<(), Limit> {
    let before = rules.steps.is_some().then(|| all_bodies(rules));
    rewrite(rules)?;
    rules.prune();
    if before.is_some_and(|before| before == all_bodies(rules)) {
        rules.record_step(|_| format!("{title}: nothing to do"), &[]);
    } else {
        rules.record_step(|_| title.into(), &rules.heads());
    }
    Ok(())
}

fn all_bodies(rules: &Rules) -> Vec<Vec<Body>> {
    rules.heads().into_iter().map(|head| rules.bodies(head).to_vec()).collect()
}

fn any_body(rules: &Rules, test: impl Fn(&Body) -> bool) -> bool {
    rules.heads().into_iter().flat_map(|head| rules.bodies(head)).any(test)
}

/// The first production that is not `A → B C`, `A → a`, or `S → ε` for a start symbol that no body
/// uses.
pub fn breaks_cnf(grammar: &Grammar) -> Option<Production> {
    let start = grammar.start();
    let start_is_used =
        grammar.productions().any(|production| grammar.body(production).contains(&start));
    let is_allowed = |production| match *grammar.body(production) {
        [] => grammar.head(production) == start && !start_is_used,
        [a] => grammar.is_terminal(a),
        [b, c] => !grammar.is_terminal(b) && !grammar.is_terminal(c),
        _ => false,
    };
    grammar.productions().find(|&production| !is_allowed(production))
}
