//! Chomsky normal form, in the course's five steps.

use super::reduce::reduce;
use super::rules::{Body, Place, Rules};
use crate::grammar::Name;
use crate::{Grammar, Production};
use complab_source::Limit;
use rustc_hash::{FxHashMap, FxHashSet};

/// Removing ε rules makes 2ⁿ bodies of one with n nullable symbols. With more than this many, it is
/// split first.
const MOST_NULLABLE: usize = 6;

/// The first production that is not `A → B C`, `A → a`, or `S → ε` for a start symbol that no body
/// uses.
pub fn breaks_cnf(grammar: &Grammar) -> Option<Production> {
    let start_is_used =
        grammar.productions().any(|production| grammar.body(production).contains(&grammar.start()));
    grammar.productions().find(|&production| match *grammar.body(production) {
        [] => grammar.head(production) != grammar.start() || start_is_used,
        [only] => !grammar.is_terminal(only),
        [left, right] => grammar.is_terminal(left) || grammar.is_terminal(right),
        _ => true,
    })
}

pub(super) fn cnf(rules: &mut Rules) -> Result<(), Limit> {
    reduce(rules);
    if rules.bodies(rules.start).is_empty() {
        return Ok(());
    }
    step(rules, "1. The start symbol stands in no body", new_start)?;
    let nullable = rules.nullable();
    let explodes =
        |body: &Body| body.iter().filter(|name| nullable[name.index()]).count() > MOST_NULLABLE;
    if rules.heads().iter().any(|&head| rules.bodies(head).iter().any(explodes)) {
        step(
            rules,
            "Bodies with many nullable symbols are split first, or the next step would multiply them",
            |rules| split_long(rules, explodes),
        )?;
    }
    step(rules, "2. No ε rule, except for the start symbol", remove_empty)?;
    step(rules, "3. No unit rule", remove_units)?;
    reduce(rules);
    step(rules, "4. No terminal beside another symbol", separate_terminals)?;
    step(rules, "5. No body of more than two symbols", |rules| split_long(rules, |_| true))
}

fn step(
    rules: &mut Rules,
    title: &str,
    rewrite: impl FnOnce(&mut Rules) -> Result<(), Limit>,
) -> Result<(), Limit> {
    let all = |rules: &Rules| {
        rules.heads().into_iter().map(|head| rules.bodies(head).to_vec()).collect::<Vec<_>>()
    };
    let before = rules.steps.is_some().then(|| all(rules));
    rewrite(rules)?;
    rules.prune();
    match before {
        Some(before) if before == all(rules) => {
            rules.note(|_| format!("{title}: nothing to do"), &[])
        }
        _ => rules.note(|_| title.into(), &rules.heads()),
    }
    Ok(())
}

fn new_start(rules: &mut Rules) -> Result<(), Limit> {
    let old = rules.start;
    if rules.heads().iter().any(|&head| rules.bodies(head).iter().any(|body| body.contains(&old))) {
        rules.start = rules.primed_at(old, Place::First);
        rules.set(rules.start, vec![vec![old]])?;
    }
    Ok(())
}

fn remove_empty(rules: &mut Rules) -> Result<(), Limit> {
    let nullable = rules.nullable();
    for head in rules.heads() {
        let mut bodies: Vec<Body> = Vec::new();
        let mut added = 0;
        for body in rules.bodies(head) {
            let count = body.iter().filter(|name| nullable[name.index()]).count();
            for left_out in 0..1u32 << count {
                let mut bits = (0..count).rev().map(|bit| left_out >> bit & 1 == 1);
                bodies.push(
                    body.iter()
                        .copied()
                        .filter(|name| !nullable[name.index()] || bits.next() == Some(false))
                        .collect(),
                );
                added += body.len();
                rules.room_for(added)?;
            }
        }
        bodies.retain(|body| !body.is_empty());
        bodies.extend((head == rules.start && nullable[head.index()]).then(Vec::new));
        rules.set(head, bodies)?;
    }
    Ok(())
}

/// Works down from the start symbol, so that a long chain of unit rules is not copied into each of
/// its links.
fn remove_units(rules: &mut Rules) -> Result<(), Limit> {
    let before = rules.clone();
    let unit = |body: &Body| {
        body.first().copied().filter(|&only| body.len() == 1 && before.is_nonterminal(only))
    };
    let mut is_needed = vec![false; rules.name_count()];
    let mut pending = if rules.steps.is_some() { rules.heads() } else { vec![rules.start] };
    let mut work = 0;
    while let Some(head) = pending.pop() {
        if std::mem::replace(&mut is_needed[head.index()], true) {
            continue;
        }
        let mut seen = FxHashSet::from_iter([head]);
        let mut waiting: Vec<&Body> = before.bodies(head).iter().rev().collect();
        let mut bodies = Vec::new();
        while let Some(body) = waiting.pop() {
            match unit(body) {
                Some(other) if seen.insert(other) => {
                    waiting.extend(before.bodies(other).iter().rev())
                }
                Some(_) => work += 1,
                None => bodies.push(body.clone()),
            }
        }
        work += seen.len() + bodies.len();
        rules.room_for(work / 32)?;
        pending.extend(bodies.iter().flatten().filter(|&&name| before.is_nonterminal(name)));
        rules.set(head, bodies)?;
    }
    rules
        .heads()
        .into_iter()
        .filter(|head| !is_needed[head.index()])
        .for_each(|head| rules.remove(head));
    Ok(())
}

/// `X_a` for `a` and `X_plus` for `+`: a dozen primed names would say nothing of what each stands
/// for.
fn stand_in_names(terminal: &str) -> impl Iterator<Item = String> + use<> {
    const MARKS: &str =
        "+ plus - minus * star / slash ( open ) close , comma ; semi = eq < lt > gt ^ power . dot";
    let marks: Vec<&str> = MARKS.split(' ').collect();
    let word: String =
        terminal.chars().filter(|c| c.is_alphanumeric()).take(super::rules::LONGEST_STEM).collect();
    let word = marks.chunks(2).find(|pair| pair[0] == terminal).map_or(word, |pair| pair[1].into());
    (0..).map(move |number| {
        if number == 0 && !word.is_empty() {
            format!("X_{word}")
        } else {
            format!("X_{word}{}", number + 1)
        }
    })
}

fn separate_terminals(rules: &mut Rules) -> Result<(), Limit> {
    let mut stand_ins: FxHashMap<Name, Name> = FxHashMap::default();
    for head in rules.heads() {
        let mut bodies = rules.bodies(head).to_vec();
        for name in bodies.iter_mut().filter(|body| body.len() > 1).flatten() {
            if !rules.is_nonterminal(*name) {
                let stand_in = *stand_ins
                    .entry(*name)
                    .or_insert_with(|| rules.fresh(stand_in_names(rules.name(*name)), Place::Last));
                rules.set(stand_in, vec![vec![std::mem::replace(name, stand_in)]])?;
            }
        }
        rules.set(head, bodies)?;
    }
    Ok(())
}

/// `A → B C D` becomes `A → B A'` and `A' → C D`. Equal tails share their nonterminal.
fn split_long(rules: &mut Rules, chosen: impl Fn(&Body) -> bool) -> Result<(), Limit> {
    let mut pairs: FxHashMap<[Name; 2], Name> = FxHashMap::default();
    for head in rules.heads() {
        let mut bodies = rules.bodies(head).to_vec();
        for body in bodies.iter_mut().filter(|body| chosen(body)) {
            while let [_, .., left, right] = body[..] {
                let tail = *pairs
                    .entry([left, right])
                    .or_insert_with(|| rules.primed_at(head, Place::Last));
                rules.set(tail, vec![vec![left, right]])?;
                body.splice(body.len() - 2.., [tail]);
            }
        }
        rules.set(head, bodies)?;
    }
    Ok(())
}
