//! Marking FIRST and FOLLOW sets, with the reason for each missing member and the likely slip
//! behind each extra one.

use super::set_lines::{Member, Sets, read_sets};
use super::{Marking, Mistake};
use crate::{Grammar, LlTable, Reading, Reasons, SetKind, Symbol};
use complab_source::Diagnostics;
use std::collections::BTreeSet;

/// Marks the sets that `answer` gives.
pub fn mark_sets(
    reading: &Reading,
    answer: &str,
    diagnostics: &mut Diagnostics,
) -> Option<Marking> {
    read_sets(reading, answer, diagnostics).map(|sets| mark(&reading.grammar, &sets))
}

fn mark(grammar: &Grammar, sets: &Sets) -> Marking {
    let table = LlTable::new(grammar);
    let reasons = Reasons::new(grammar, table.first());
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
    let left_out = all
        .filter(|key| !sets.contains_key(key))
        .map(|(kind, symbol)| kind.of(grammar, symbol))
        .collect();
    let mut marking = Marking { mistakes: Vec::new(), left_out, compared: sets.len() };
    for (&(kind, owner), given) in sets {
        let expected: BTreeSet<Member> = match kind {
            _ if grammar.is_terminal(owner) => [Member::Symbol(owner)].into(),
            SetKind::First => table
                .first()
                .of(owner)
                .map(Member::Symbol)
                .chain(table.first().nullable().contains(owner).then_some(Member::Epsilon))
                .collect(),
            SetKind::Follow => table.follow().of(owner).map(Member::Symbol).collect(),
        };
        for member in expected.symmetric_difference(given) {
            let reason = if given.contains(member) {
                format!(
                    "{} does not belong: {}",
                    name(member),
                    slip(grammar, &table, kind, owner, member)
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

/// The likeliest way for `member` to have got into a set where it does not belong.
fn slip(
    grammar: &Grammar,
    table: &LlTable,
    kind: SetKind,
    owner: Symbol,
    member: &Member,
) -> String {
    let (first, follow, own) = (table.first(), table.follow(), grammar.name(owner));
    let solid = |symbols: &[Symbol]| {
        symbols
            .iter()
            .find(|&&symbol| !first.nullable().contains(symbol))
            .map_or("", |&symbol| grammar.name(symbol))
    };
    let terminal = match (member, kind) {
        (Member::Epsilon, SetKind::Follow) => {
            return "FOLLOW never holds ε. Where the rest of a body can vanish, FOLLOW of its head takes ε's place"
                .into();
        }
        (Member::Epsilon, _) => {
            return format!(
                "{own} cannot derive ε, as each of its bodies has a symbol that cannot vanish"
            );
        }
        (Member::Unknown(_), _) => return "it is not a symbol of the grammar".into(),
        (Member::Symbol(symbol), _) if !grammar.is_terminal(*symbol) => {
            return "these sets hold terminals only, so its own FIRST takes its place".into();
        }
        (Member::Symbol(symbol), SetKind::First) if *symbol == grammar.end() => {
            return "the end marker is only ever in FOLLOW".into();
        }
        (Member::Symbol(terminal), _) => *terminal,
    };
    let name = grammar.name(terminal);
    let hidden_behind = |production, from: usize| {
        let rest = &grammar.body(production)[from..];
        let is_later = (0..rest.len()).any(|at| first.starts(&rest[at..=at], terminal));
        is_later.then(|| {
            format!(
                "in {}, {} cannot derive ε, so what comes after it does not count",
                grammar.show(production),
                solid(rest)
            )
        })
    };
    if kind == SetKind::First {
        let later =
            grammar.alternatives(owner).iter().find_map(|&production| hidden_behind(production, 0));
        let follows =
            (!grammar.is_terminal(owner) && follow.contains(owner, terminal)).then(|| {
                format!("it can follow {own}, but FIRST has only what {own} itself starts with")
            });
        return later
            .or(follows)
            .unwrap_or_else(|| format!("nothing that {own} derives starts with {name}"));
    }
    let uses = || {
        grammar.productions().flat_map(|p| {
            grammar
                .body(p)
                .iter()
                .enumerate()
                .filter(|(_, symbol)| **symbol == owner)
                .map(move |(at, _)| (p, at + 1))
        })
    };
    let not_last = uses()
        .find(|&(production, _)| follow.contains(grammar.head(production), terminal))
        .map(|(production, after)| {
            format!(
                "it follows {}, but in {} {own} is not last, as {} cannot derive ε",
                grammar.name(grammar.head(production)),
                grammar.show(production),
                solid(&grammar.body(production)[after..])
            )
        });
    let backwards = || {
        let ends_in_follower = |&&production: &&_| {
            grammar
                .body(production)
                .last()
                .is_some_and(|&last| !grammar.is_terminal(last) && follow.contains(last, terminal))
        };
        let production = *grammar.alternatives(owner).iter().find(ends_in_follower)?;
        Some(format!(
            "{} passes FOLLOW from its head to its last symbol, and not the other way",
            grammar.show(production)
        ))
    };
    let starts = || {
        first
            .starts(&[owner], terminal)
            .then(|| format!("it can start {own}, but FOLLOW has only what comes after {own}"))
    };
    let later = || uses().find_map(|(production, after)| hidden_behind(production, after));
    not_last
        .or_else(later)
        .or_else(backwards)
        .or_else(starts)
        .unwrap_or_else(|| format!("no production lets {name} come straight after {own}"))
}
