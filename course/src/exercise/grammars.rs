//! Small grammars, as an exam has them.

use super::dice::Dice;
use super::{Level, Problem, Topic};
use complab_parser::internal::grammar_of;
use complab_parser::{
    Grammar, LlTable, LrMethod, LrTable, Production, Symbol, common_prefixes, cycles,
    left_recursion,
};
use smallvec::SmallVec;
use std::collections::BTreeSet;

const NONTERMINALS: &[u8] = b"SABCD";
/// There is no `e`, which some people write for ε.
const TERMINALS: &[u8] = b"abcdfgh";
/// Each production is used in a sentence of this length, so a comparison of languages sees them all.
const LONGEST_FIRST_USE: usize = 7;

/// A symbol is one letter. Thousands of candidates are drawn for one problem, so these two lists
/// stay off the heap.
type Body = SmallVec<[u8; 8]>;
/// The alternatives of each nonterminal.
type Rules = Vec<SmallVec<[Body; 4]>>;

#[derive(Clone, Copy)]
struct Shape {
    nonterminals: usize,
    terminals: usize,
    productions: usize,
    /// How many of them are ε-productions.
    empty: usize,
}

fn draw_body(dice: &mut Dice, shape: Shape) -> Body {
    let mut body = Body::new();
    for _ in 0..dice.pick(&[1, 2, 2, 2, 3, 3, 3]) {
        let letters = if dice.one_in(2) {
            &NONTERMINALS[..shape.nonterminals]
        } else {
            &TERMINALS[..shape.terminals]
        };
        body.push(dice.pick(letters));
    }
    body
}

fn draw_rules(dice: &mut Dice, shape: Shape) -> Rules {
    let mut rules = vec![SmallVec::new(); shape.nonterminals];
    for number in 0..shape.productions - shape.empty {
        let head =
            if number < shape.nonterminals { number } else { dice.below(shape.nonterminals) };
        rules[head].push(draw_body(dice, shape));
    }
    for _ in 0..shape.empty {
        rules[1 + dice.below(shape.nonterminals - 1)].push(Body::new());
    }
    rules
}

/// Names the symbols in the order in which they are met, as a teacher would.
fn renamed(rules: &Rules) -> Option<Rules> {
    let (mut heads, mut terminals) = (vec![b'S'], Vec::new());
    let mut result = Rules::new();
    while let Some(head) = heads.get(result.len()) {
        let mut bodies = rules[NONTERMINALS.iter().position(|own| own == head)?].clone();
        for letter in bodies.iter_mut().flatten() {
            let (met, names) = if letter.is_ascii_uppercase() {
                (&mut heads, NONTERMINALS)
            } else {
                (&mut terminals, TERMINALS)
            };
            if !met.contains(letter) {
                met.push(*letter);
            }
            *letter = names[met.iter().position(|own| own == letter)?];
        }
        let is_repeated = |number: usize| bodies[..number].contains(&bodies[number]);
        if bodies.len() > 4 || (0..bodies.len()).any(is_repeated) {
            return None;
        }
        result.push(bodies);
    }
    (result.len() == rules.len() && terminals.len() >= 2).then_some(result)
}

fn spelt(body: &[u8]) -> Vec<String> {
    body.iter().map(|&letter| char::from(letter).into()).collect()
}

fn text_of(rules: &Rules) -> String {
    let mut text = String::new();
    for (bodies, &head) in rules.iter().zip(NONTERMINALS) {
        let shown = |body: &Body| if body.is_empty() { "ε".into() } else { spelt(body).join(" ") };
        text += &format!(
            "{} -> {}\n",
            char::from(head),
            Vec::from_iter(bodies.iter().map(shown)).join(" | ")
        );
    }
    text
}

/// Whether each production is used in a sentence of at most [`LONGEST_FIRST_USE`] terminals.
fn is_all_used_soon(rules: &Rules) -> bool {
    const TOO_LONG: usize = LONGEST_FIRST_USE + 1;
    let number_of = |letter: &u8| NONTERMINALS.iter().position(|own| own == letter);
    // For each nonterminal: the length of the shortest string that it derives.
    let mut shortest = [TOO_LONG; NONTERMINALS.len()];
    let length = |body: &Body, shortest: &[usize]| -> usize {
        body.iter().map(|letter| number_of(letter).map_or(1, |number| shortest[number])).sum()
    };
    for _ in 0..rules.len() {
        for (head, bodies) in rules.iter().enumerate() {
            for body in bodies {
                shortest[head] = length(body, &shortest).min(shortest[head]);
            }
        }
    }

    // For each nonterminal: the fewest terminals that can stand around it in a sentence.
    let mut around = [TOO_LONG; NONTERMINALS.len()];
    around[0] = 0;
    let mut longest = 0;
    for _ in 0..rules.len() {
        longest = 0;
        for (head, bodies) in rules.iter().enumerate() {
            for body in bodies {
                let sentence = around[head] + length(body, &shortest);
                longest = longest.max(sentence);
                for inner in body.iter().filter_map(number_of) {
                    around[inner] = around[inner].min(sentence - shortest[inner]);
                }
            }
        }
    }
    longest <= LONGEST_FIRST_USE
}

/// The grammar, if it has no useless part and no cycle.
fn tidy_grammar(rules: &Rules) -> Option<Grammar> {
    // `A → B` alone only gives B another name.
    let only_renames = rules.iter().any(|bodies| matches!(&bodies[..], [only] if only.len() < 2));
    if only_renames || !is_all_used_soon(rules) {
        return None;
    }
    let mut productions = Vec::new();
    for (bodies, &head) in rules.iter().zip(NONTERMINALS) {
        productions.extend(bodies.iter().map(|body| (char::from(head).into(), spelt(body))));
    }
    let grammar = grammar_of("S", &productions);
    cycles(&grammar).is_empty().then_some(grammar)
}

/// The number of states, if the table has no conflict.
fn states(grammar: &Grammar, method: LrMethod) -> Option<usize> {
    let table = LrTable::new(grammar, method, 1000).ok()?;
    table.conflicts(grammar).next().is_none().then_some(table.automaton().state_count())
}

fn has_states(
    grammar: &Grammar,
    method: LrMethod,
    wanted: std::ops::RangeInclusive<usize>,
) -> bool {
    states(grammar, method).is_some_and(|count| wanted.contains(&count))
}

fn shape_for(dice: &mut Dice, topic: Topic, level: Level) -> Shape {
    let [nonterminals, terminals, productions, empty] = match topic {
        Topic::Sets => level.of([[3, 4, 6, 1], [4, 5, 8, 2], [5, 6, 10, 3]]),
        Topic::Ll1 => level.of([[3, 5, 6, 1], [4, 6, 8, 2], [5, 7, 9, 2]]),
        Topic::Slr | Topic::Items => {
            level.of([[3, 3, 5, dice.below(2)], [3, 4, 6, dice.below(2)], [4, 5, 7, 1]])
        }
        Topic::Lalr | Topic::Clr => level.of([
            [2 + dice.below(2), 4, 4, dice.below(2)],
            [3, 4, 5, dice.below(2)],
            [3, 4, 6, 1],
        ]),
        Topic::Trace => level.of([[3, 5, 6, 1], [3, 4, 5, 0], [4, 5, 7, 1]]),
        Topic::LeftRecursion => level.of([[2, 5, 4, 0], [3, 6, 5, 0], [3, 6, 6, 0]]),
        _ => level.of([[2, 5, 4, 0], [3, 6, 5, 0], [3, 6, 5, 0]]),
    };
    Shape { nonterminals, terminals, productions, empty }
}

/// Adds what a transform is to remove.
fn spoil(dice: &mut Dice, rules: &mut Rules, topic: Topic, level: Level, shape: Shape) {
    let mut heads = Vec::from_iter(0..rules.len());
    dice.shuffle(&mut heads);
    if topic == Topic::LeftRecursion {
        // At the last level, each of two nonterminals starts with the other.
        let leaders =
            level.of([vec![(0, 0)], vec![(0, 0), (0, 0), (1, 1)], vec![(0, 0), (0, 1), (1, 0)]]);
        for (head, leader) in leaders {
            let mut body = Body::new();
            body.push(NONTERMINALS[heads[leader]]);
            body.push(dice.pick(&TERMINALS[..shape.terminals]));
            body.extend(draw_body(dice, shape));
            body.truncate(2 + dice.below(2));
            rules[heads[head]].insert(0, body);
        }
    }
    if topic == Topic::LeftFactor {
        // At the last level, a second prefix hides behind the first.
        for head in level.of([&[0][..], &[0, 1], &[0, 0, 1]]) {
            let bodies = &mut rules[heads[*head]];
            let kept = bodies[0].len().saturating_sub(dice.below(2)).max(1);
            let mut body = Body::from(&bodies[0][..kept]);
            body.extend(draw_body(dice, shape));
            body.truncate(kept + 2);
            bodies.insert(0, body);
        }
    }
}

/// This only saves time: most candidates have two alternatives that start alike, or `A → A α`.
fn is_plainly_not_ll1(rules: &Rules) -> bool {
    for (bodies, head) in rules.iter().zip(NONTERMINALS) {
        for (number, body) in bodies.iter().enumerate() {
            let starts_alike = |other: &Body| other.first() == body.first();
            if body.first() == Some(head) || bodies[..number].iter().any(starts_alike) {
                return true;
            }
        }
    }
    false
}

fn draw(dice: &mut Dice, topic: Topic, level: Level) -> (Rules, Grammar) {
    loop {
        let shape = shape_for(dice, topic, level);
        let mut rules = draw_rules(dice, shape);
        spoil(dice, &mut rules, topic, level, shape);
        if topic == Topic::Ll1 && is_plainly_not_ll1(&rules) {
            continue;
        }
        if let Some(rules) = renamed(&rules)
            && let Some(grammar) = tidy_grammar(&rules)
        {
            return (rules, grammar);
        }
    }
}

pub fn grammar(dice: &mut Dice, topic: Topic, level: Level) -> String {
    loop {
        let (rules, grammar) = draw(dice, topic, level);
        if teaches(&grammar, topic, level) {
            return text_of(&rules);
        }
    }
}

fn teaches(grammar: &Grammar, topic: Topic, level: Level) -> bool {
    let merges = || states(grammar, LrMethod::Clr) > states(grammar, LrMethod::Lalr);
    match topic {
        Topic::Sets => {
            let table = LlTable::new(grammar);
            let size = |owner| table.first().of(owner).count() + table.follow().of(owner).count();
            let members: usize = grammar.nonterminals().map(size).sum();
            level.of([9..=13, 17..=22, 27..=34]).contains(&members)
                && (level.0 == 3 || left_recursion(grammar).is_empty())
                && table.first().of(grammar.start()).count() > 1
                && epsilon_reaches_follow(grammar, &table)
        }
        Topic::Ll1 => {
            let table = LlTable::new(grammar);
            let cells: usize = grammar.nonterminals().map(|row| table.row(row).count()).sum();
            table.conflicts(grammar).next().is_none()
                && level.of([7..=9, 10..=13, 14..=17]).contains(&cells)
        }
        // FOLLOW settles a conflict that LR(0) has.
        Topic::Slr => {
            has_states(grammar, LrMethod::Slr, level.of([8..=9, 11..=13, 15..=17]))
                && states(grammar, LrMethod::Lr0).is_none()
        }
        Topic::Lalr => {
            has_states(grammar, LrMethod::Lalr, level.of([8..=9, 10..=11, 12..=14]))
                && has_states(grammar, LrMethod::Clr, level.of([10..=16, 14..=20, 18..=26]))
                && merges()
        }
        Topic::Clr => {
            has_states(grammar, LrMethod::Clr, level.of([12..=15, 16..=19, 20..=24])) && merges()
        }
        Topic::Items if level.0 == 3 => {
            has_states(grammar, LrMethod::Clr, 14..=17) && has_deep_closure(grammar)
        }
        Topic::Items => {
            has_states(grammar, LrMethod::Lalr, level.of([8..=9, 11..=13, 0..=0]))
                && has_deep_closure(grammar)
        }
        // With a conflict, the grammar might be ambiguous, and a lost production might not show.
        Topic::LeftRecursion => {
            let is_indirect = grammar.productions().any(|it| is_indirect_recursion(grammar, it));
            is_indirect == (level.0 == 3) && states(grammar, LrMethod::Lalr).is_some()
        }
        _ => {
            left_recursion(grammar).is_empty()
                && !common_prefixes(grammar).is_empty()
                && states(grammar, LrMethod::Lalr).is_some()
        }
    }
}

/// Whether some A → α B β gives B a follower only because β can vanish.
fn epsilon_reaches_follow(grammar: &Grammar, table: &LlTable) -> bool {
    for production in grammar.productions() {
        let body = grammar.body(production);
        for at in 1..body.len() {
            let (before, rest) = (body[at - 1], &body[at..]);
            let head = grammar.head(production);
            let mut followers = table.follow().of(head);
            if !grammar.is_terminal(before)
                && before != head
                && table.first().nullable().all(rest)
                && followers.any(|it| !table.first().starts(rest, it))
            {
                return true;
            }
        }
    }
    false
}

/// The nonterminal that a production starts with, if that is not its head.
fn other_leader(grammar: &Grammar, production: Production) -> Option<Symbol> {
    let first = *grammar.body(production).first()?;
    (!grammar.is_terminal(first) && first != grammar.head(production)).then_some(first)
}

/// Whether a closure has to add the productions of one nonterminal for those of another.
fn has_deep_closure(grammar: &Grammar) -> bool {
    grammar.productions().any(|production| other_leader(grammar, production).is_some())
}

/// Whether the nonterminal that a production starts with can in turn start with its head.
fn is_indirect_recursion(grammar: &Grammar, production: Production) -> bool {
    let mut leaders = Vec::from_iter(other_leader(grammar, production));
    let mut next = 0;
    while let Some(&leader) = leaders.get(next) {
        for further in
            grammar.alternatives(leader).iter().filter_map(|&own| other_leader(grammar, own))
        {
            if !leaders.contains(&further) {
                leaders.push(further);
            }
        }
        next += 1;
    }
    leaders.contains(&grammar.head(production))
}

/// A grammar and a sentence. It is for a predictive parser at level 1, and then for shift-reduce.
pub fn with_input(dice: &mut Dice, level: Level) -> Problem {
    let wanted_rows = level.of([11..=13, 13..=15, 18..=21]);
    loop {
        let (rules, grammar) = draw(dice, Topic::Trace, level);
        let fits = match level.0 {
            1 => LlTable::new(&grammar).conflicts(&grammar).next().is_none(),
            _ => states(&grammar, LrMethod::Slr).is_some(),
        };
        for _ in 0..if fits { 20 } else { 0 } {
            let Some((sentence, used)) = draw_sentence(dice, &grammar) else { continue };
            // A row for each terminal, one for each production, and one to accept.
            let rows = sentence.len() + used.len() + 1;
            if wanted_rows.contains(&rows) && BTreeSet::from_iter(&used).len() >= 4 {
                return Problem { text: text_of(&rules), input: Some(grammar.spell(&sentence)) };
            }
        }
    }
}

/// A short sentence, with the productions of its leftmost derivation.
fn draw_sentence(dice: &mut Dice, grammar: &Grammar) -> Option<(Vec<Symbol>, Vec<Production>)> {
    const MOST_STEPS: usize = 14;
    let (mut form, mut used) = (vec![grammar.start()], Vec::new());
    while let Some(at) = form.iter().position(|&symbol| !grammar.is_terminal(symbol)) {
        if used.len() == MOST_STEPS {
            return None;
        }
        let production = dice.pick(grammar.alternatives(form[at]));
        form.splice(at..=at, grammar.body(production).iter().copied());
        used.push(production);
    }
    Some((form, used))
}
