//! Marking FIRST and FOLLOW sets, with the reason for each missing member and the likely slip
//! behind each extra one.

use super::set_lines::{Member, Sets, read_sets};
use super::{Marking, Mistake, Slip, Tally, slips_that_follow};
use crate::{Grammar, LlTable, Production, Reading, Reasons, SetKind, Symbol};
use complab_source::Diagnostics;
use std::collections::BTreeSet;

/// Marks the sets that `answer` gives.
pub fn mark_sets(
    reading: &Reading,
    answer: &str,
    diagnostics: &mut Diagnostics,
) -> Option<Marking> {
    let marking = mark_readable_sets(reading, answer, diagnostics)?;
    diagnostics.unless_errors(marking)
}

/// Gives `None` only if no set can be read.
pub fn mark_readable_sets(
    reading: &Reading,
    answer: &str,
    diagnostics: &mut Diagnostics,
) -> Option<Marking> {
    read_sets(reading, answer, diagnostics).map(|sets| mark(&reading.grammar, &sets))
}

fn mark(grammar: &Grammar, sets: &Sets) -> Marking {
    let table = LlTable::new(grammar);
    let reasons = Reasons::new(grammar, table.first());
    let uses = uses_of_symbols(grammar);
    let name = |member: &Member| match member {
        Member::Symbol(symbol) => grammar.name(*symbol).to_string(),
        Member::Epsilon => "ε".into(),
        Member::Unknown(text) => text.clone(),
    };
    let show = |set: &BTreeSet<Member>| {
        if set.is_empty() {
            "{ }".into()
        } else {
            format!("{{ {} }}", set.iter().map(name).collect::<Vec<_>>().join(", "))
        }
    };
    let all = [SetKind::First, SetKind::Follow]
        .into_iter()
        .flat_map(|kind| grammar.nonterminals().map(move |symbol| (kind, symbol)));
    let left_out: Vec<String> = all
        .filter(|key| !sets.contains_key(key))
        .map(|(kind, symbol)| kind.of(grammar, symbol))
        .collect();
    let following = sets_that_follow(grammar, &table, sets);
    let tally =
        Tally { total: 2 * grammar.nonterminals().len(), wrong: 0, missing: left_out.len() };
    let mut marking = Marking { mistakes: Vec::new(), left_out, compared: sets.len(), tally };
    for (&(kind, owner), given) in sets {
        let expected = right_set(grammar, &table, kind, owner);
        let follows = following.contains(&(kind, owner));
        if expected != *given && !follows {
            marking.tally.wrong += 1;
        }
        for member in expected.symmetric_difference(given) {
            let mut reason = if given.contains(member) {
                format!(
                    "{} does not belong: {}",
                    name(member),
                    slip(grammar, &table, &uses[owner.index()], kind, owner, member)
                )
            } else {
                let chain = reasons
                    .chain(
                        kind,
                        owner,
                        if let Member::Symbol(terminal) = member { Some(*terminal) } else { None },
                    )
                    .join("; ");
                let hint = if chain.contains(", as ") {
                    ". Look past a symbol that can derive ε"
                } else {
                    ""
                };
                format!(
                    "{} is missing: {}{hint}",
                    name(member),
                    if chain.is_empty() { "a terminal starts itself" } else { &chain }
                )
            };
            if follows {
                reason += ". This follows from another of your sets, so it costs nothing more";
            }
            marking.mistakes.push(Mistake {
                place: kind.of(grammar, owner),
                expected: show(&expected),
                given: show(given),
                reason,
            });
        }
    }
    marking
}

/// Where a symbol stands in a body: the production, and the place after the symbol.
type Use = (Production, usize);

fn uses_of_symbols(grammar: &Grammar) -> Vec<Vec<Use>> {
    let mut uses = vec![Vec::new(); grammar.symbol_count()];
    for production in grammar.productions() {
        for (at, symbol) in grammar.body(production).iter().enumerate() {
            uses[symbol.index()].push((production, at + 1));
        }
    }
    uses
}

fn right_set(grammar: &Grammar, table: &LlTable, kind: SetKind, owner: Symbol) -> BTreeSet<Member> {
    match kind {
        _ if grammar.is_terminal(owner) => [Member::Symbol(owner)].into(),
        SetKind::First => {
            let epsilon = table.first().nullable().contains(owner).then_some(Member::Epsilon);
            table.first().of(owner).map(Member::Symbol).chain(epsilon).collect()
        }
        SetKind::Follow => table.follow().of(owner).map(Member::Symbol).collect(),
    }
}

/// The wrong sets that the rules give from the student's other sets.
fn sets_that_follow(
    grammar: &Grammar,
    table: &LlTable,
    sets: &Sets,
) -> BTreeSet<(SetKind, Symbol)> {
    // An answer with more wrong sets than this is no slip.
    const MOST: usize = 100;
    let is_wrong = |&(&(kind, owner), given): &(&(SetKind, Symbol), &BTreeSet<Member>)| {
        *given != right_set(grammar, table, kind, owner)
    };
    let wrong = Vec::from_iter(sets.iter().filter(is_wrong).take(MOST));
    let mut slips = Vec::new();
    for &(&(kind, owner), given) in &wrong {
        let obeys_rules = !grammar.is_terminal(owner)
            && *given == by_the_rules(grammar, table, sets, (kind, owner));
        slips.push(Slip { obeys_rules, is_empty: given.is_empty() });
    }
    let right = sets.len() - wrong.len();
    let follows = wrong.into_iter().zip(slips_that_follow(&slips, right));
    follows.filter(|&(_, follows)| follows).map(|((&key, _), _)| key).collect()
}

/// One set, worked out from the student's other sets.
fn by_the_rules(
    grammar: &Grammar,
    table: &LlTable,
    sets: &Sets,
    wanted: (SetKind, Symbol),
) -> BTreeSet<Member> {
    let theirs = |kind, owner| match sets.get(&(kind, owner)) {
        // With left recursion, a set would vouch for itself.
        Some(given) if (kind, owner) == wanted => {
            given.iter().filter(|&member| *member == Member::Epsilon).cloned().collect()
        }
        Some(given) => given.clone(),
        None => right_set(grammar, table, kind, owner),
    };
    // Adds FIRST of the symbols without ε, and says whether they can all vanish.
    let add_first = |result: &mut BTreeSet<Member>, symbols: &[Symbol]| {
        for &symbol in symbols {
            let mut first = theirs(SetKind::First, symbol);
            let can_vanish = first.remove(&Member::Epsilon);
            result.extend(first);
            if !can_vanish {
                return false;
            }
        }
        true
    };

    let (kind, owner) = wanted;
    let mut result = BTreeSet::new();
    if kind == SetKind::First {
        for &production in grammar.alternatives(owner) {
            if add_first(&mut result, grammar.body(production)) {
                result.insert(Member::Epsilon);
            }
        }
        return result;
    }
    if owner == grammar.start() {
        result.insert(Member::Symbol(grammar.end()));
    }
    for production in grammar.productions() {
        let body = grammar.body(production);
        for at in (0..body.len()).filter(|&at| body[at] == owner) {
            if add_first(&mut result, &body[at + 1..]) {
                result.extend(theirs(SetKind::Follow, grammar.head(production)));
            }
        }
    }
    result.remove(&Member::Epsilon);
    result
}

/// The likeliest way for `member` to have got into a set where it does not belong.
fn slip(
    grammar: &Grammar,
    table: &LlTable,
    uses: &[Use],
    kind: SetKind,
    owner: Symbol,
    member: &Member,
) -> String {
    match (member, kind) {
        (Member::Epsilon, SetKind::Follow) => "FOLLOW never holds ε. \
             Where the rest of a body can vanish, FOLLOW of its head takes ε's place"
            .into(),
        (Member::Epsilon, _) => {
            let owner = grammar.name(owner);
            format!(
                "{owner} cannot derive ε, as each of its bodies has a symbol that cannot vanish"
            )
        }
        (Member::Unknown(_), _) => "it is not a symbol of the grammar".into(),
        (&Member::Symbol(symbol), _) if !grammar.is_terminal(symbol) => {
            "these sets hold terminals only, so its own FIRST takes its place".into()
        }
        (&Member::Symbol(terminal), SetKind::First) => {
            slip_in_first(grammar, table, owner, terminal)
        }
        (&Member::Symbol(terminal), SetKind::Follow) => {
            slip_in_follow(grammar, table, uses, owner, terminal)
        }
    }
}

fn slip_in_first(grammar: &Grammar, table: &LlTable, owner: Symbol, terminal: Symbol) -> String {
    if terminal == grammar.end() {
        return "the end marker is only ever in FOLLOW".into();
    }
    for &production in grammar.alternatives(owner) {
        if let Some(reason) = looked_too_far(grammar, table, production, 0, terminal) {
            return reason;
        }
    }
    let own = grammar.name(owner);
    if !grammar.is_terminal(owner) && table.follow().contains(owner, terminal) {
        return format!("it can follow {own}, but FIRST has only what {own} itself starts with");
    }
    format!("nothing that {own} derives starts with {}", grammar.name(terminal))
}

fn slip_in_follow(
    grammar: &Grammar,
    table: &LlTable,
    uses: &[Use],
    owner: Symbol,
    terminal: Symbol,
) -> String {
    let (follow, own) = (table.follow(), grammar.name(owner));
    for &(production, after) in uses {
        let head = grammar.head(production);
        if follow.contains(head, terminal) {
            return format!(
                "it follows {}, but in {} {own} is not last, as {} cannot derive ε",
                grammar.name(head),
                grammar.show(production),
                first_not_nullable(grammar, table, &grammar.body(production)[after..])
            );
        }
    }
    for &(production, after) in uses {
        if let Some(reason) = looked_too_far(grammar, table, production, after, terminal) {
            return reason;
        }
    }
    for &production in grammar.alternatives(owner) {
        if let Some(&last) = grammar.body(production).last()
            && !grammar.is_terminal(last)
            && follow.contains(last, terminal)
        {
            return format!(
                "{} passes FOLLOW from its head to its last symbol, and not the other way",
                grammar.show(production)
            );
        }
    }
    if table.first().starts(&[owner], terminal) {
        return format!("it can start {own}, but FOLLOW has only what comes after {own}");
    }
    format!("no production lets {} come straight after {own}", grammar.name(terminal))
}

/// The slip of looking past a symbol that cannot derive ε, in the body from place `from` on.
fn looked_too_far(
    grammar: &Grammar,
    table: &LlTable,
    production: Production,
    from: usize,
    terminal: Symbol,
) -> Option<String> {
    let rest = &grammar.body(production)[from..];
    if !rest.iter().any(|&symbol| table.first().starts(&[symbol], terminal)) {
        return None;
    }
    Some(format!(
        "in {}, {} cannot derive ε, so what comes after it does not count",
        grammar.show(production),
        first_not_nullable(grammar, table, rest)
    ))
}

fn first_not_nullable<'a>(grammar: &'a Grammar, table: &LlTable, symbols: &[Symbol]) -> &'a str {
    for &symbol in symbols {
        if !table.first().nullable().contains(symbol) {
            return grammar.name(symbol);
        }
    }
    ""
}
