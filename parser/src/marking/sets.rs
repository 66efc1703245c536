//! FIRST and FOLLOW sets: `FIRST(E') = { +, ε }`, or a table with a column for each kind.

use super::{Marking, Mistake, is_remark, is_title, sheet, spells_epsilon, symbol_named, unreadable};
use crate::read::is_word_char;
use crate::{Grammar, LlTable, Reading, Reasons, SetKind, Symbol};
use complab_source::{Diagnostics, Folded, Span, excerpt, lines};
use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Member {
    Symbol(Symbol),
    Epsilon,
    Unknown(String),
}

struct Reader<'a> {
    grammar: &'a Grammar,
    /// Whether the grammar's own file writes `$` for ε.
    dollar_is_epsilon: bool,
    longest_name: usize,
    sets: BTreeMap<(SetKind, Symbol), BTreeSet<Member>>,
    diagnostics: &'a mut Diagnostics,
}

const FORM: &str = "write a set on each line, as in `FIRST(E') = { +, ε }`";

fn kind_named(word: &str) -> Option<SetKind> {
    [("first", SetKind::First), ("follow", SetKind::Follow)]
        .into_iter()
        .find(|(name, _)| word.eq_ignore_ascii_case(name))
        .map(|(_, kind)| kind)
}

/// `FIRST(E) =` or `first of E :`, and what follows it.
fn heading(text: &str) -> Option<(SetKind, &str, &str)> {
    let (word, rest) = text.split_at(text.find(|c: char| !c.is_ascii_alphabetic())?);
    let (kind, rest) = (kind_named(word)?, rest.trim_start());
    let rest = rest.strip_prefix("of ").map_or(rest, str::trim_start);
    let (name, rest) = match rest.strip_prefix(['(', '[']) {
        Some(inner) => inner.split_once([')', ']'])?,
        None => rest.split_at(rest.find(|c| !is_word_char(c))?),
    };
    Some((
        kind,
        name.trim(),
        ["=>", "->", ":=", "=", ":", "→", "is"]
            .iter()
            .find_map(|sign| rest.trim_start().strip_prefix(sign))?
            .trim_start(),
    ))
}

impl Reader<'_> {
    fn line(&mut self, mut line: &str, span: Span) {
        while !line.is_empty() {
            // The textbook writes `FIRST(E) = FIRST(T) = { (, id }`.
            let mut owners = Vec::new();
            while let Some((kind, name, rest)) = heading(line) {
                owners.push((kind, name));
                line = rest;
            }
            let end = line
                .char_indices()
                .find(|&(at, c)| matches!(c, 'f' | 'F') && heading(&line[at..]).is_some())
                .map_or(line.len(), |(at, _)| at);
            let set = line[..end].trim_end();
            let set = set
                .strip_suffix([',', ';', '.'])
                .filter(|inner| inner.trim_end().ends_with('}'))
                .map_or(set, str::trim_end);
            if owners.is_empty() || set.is_empty() {
                return self.diagnostics.push(unreadable(span, "this line is not a set", FORM));
            }
            owners.into_iter().for_each(|(kind, name)| self.add(kind, name, set, span));
            line = &line[end..];
        }
    }

    fn add(&mut self, kind: SetKind, name: &str, set: &str, span: Span) {
        let grammar = self.grammar;
        let Some(owner) =
            symbol_named(grammar, name).filter(|&symbol| kind == SetKind::First || !grammar.is_terminal(symbol))
        else {
            return self.diagnostics.push(unreadable(
                span,
                format!("`{}` is not a nonterminal of the grammar", excerpt(name)),
                FORM,
            ));
        };
        let inner =
            [('{', '}'), ('[', ']')].into_iter().find_map(|(open, close)| set.strip_prefix(open)?.strip_suffix(close));
        if inner.is_none() && set.contains(['{', '}']) && grammar.symbol("{").is_none() && grammar.symbol("}").is_none()
        {
            return self.diagnostics.push(unreadable(span, "the braces of this set do not match", FORM));
        }
        let members = self.members(inner.unwrap_or(set), kind);
        if self.sets.insert((kind, owner), members.clone()).is_some_and(|earlier| earlier != members) {
            self.diagnostics.push(unreadable(
                span,
                format!("{} is given twice, in two ways", kind.of(grammar, owner)),
                "keep the one that you mean",
            ));
        }
    }

    /// A comma parts members, except where a member is due and the grammar has the comma for a terminal.
    fn members(&self, mut text: &str, kind: SetKind) -> BTreeSet<Member> {
        let (mut members, mut member_is_due) = (BTreeSet::new(), true);
        text = if ["∅", "φ", "Φ"].contains(&text.trim()) { "" } else { text.trim() };
        while let Some(first) = text.chars().next() {
            let word = &text[..text.find(|c: char| c.is_whitespace() || c == ',').unwrap_or(text.len())];
            let prefixes = (1..=text.len().min(self.longest_name + 2)).rev().filter_map(|length| text.get(..length));
            let mut whole = prefixes
                .filter(|prefix| !(prefix.ends_with(is_word_char) && text[prefix.len()..].starts_with(is_word_char)));
            let known = whole.find_map(|prefix| Some((prefix.len(), symbol_named(self.grammar, prefix)?)));
            let (length, member) = match known {
                _ if first == ',' && (known.is_none() || !member_is_due && text.len() > 1) => (1, None),
                Some((1, _)) if first == '$' && kind == SetKind::First && self.dollar_is_epsilon => {
                    (1, Some(Member::Epsilon))
                }
                Some((length, symbol)) if length >= word.len() || !spells_epsilon(word) => {
                    (length, Some(Member::Symbol(symbol)))
                }
                _ if spells_epsilon(word) => (word.len(), Some(Member::Epsilon)),
                _ => (word.len(), Some(Member::Unknown(excerpt(word)))),
            };
            member_is_due = member.is_none();
            members.extend(member);
            text = text[length..].trim_start();
        }
        members
    }
}

/// Marks the sets that `answer` gives.
pub fn mark_sets(reading: &Reading, answer: &str, diagnostics: &mut Diagnostics) -> Option<Marking> {
    let (grammar, source) = (&reading.grammar, Folded::new(answer));
    let dollar_is_epsilon = reading.conventions.iter().any(|convention| convention == "`$` is ε");
    let longest_name =
        grammar.lookaheads().chain(grammar.nonterminals()).map(|symbol| grammar.name(symbol).len()).max().unwrap_or(1);
    let mut reader = Reader { grammar, dollar_is_epsilon, longest_name, sets: BTreeMap::new(), diagnostics };
    let column_kind = |cell: &String| {
        kind_named(cell.split(|c: char| !c.is_ascii_alphabetic()).next()?).filter(|_| heading(cell).is_none())
    };
    if let Some((head, rows)) = sheet::rows(&source, |cells| {
        heading(&cells[0]).is_none() && cells[1..].iter().any(|cell| column_kind(cell).is_some())
    }) {
        for row in rows {
            let sets = head.cells.iter().zip(&row.cells).skip(1).filter(|(_, set)| !set.is_empty());
            sets.filter_map(|(column, set)| Some((column_kind(column)?, set)))
                .for_each(|(kind, set)| reader.add(kind, &row.cells[0], set, row.span));
        }
    } else {
        for (line, _) in lines(source.text())
            .filter(|(line, _)| !is_remark(line) && (heading(line).is_some() || !is_title(line) || line.contains('(')))
        {
            reader.line(line.trim_start_matches(|c: char| c.is_ascii_digit() || ".) ".contains(c)), source.span(line));
        }
    }
    let sets = reader.sets;
    if sets.is_empty() && !diagnostics.has_errors() {
        diagnostics.push(unreadable(lines(answer).next().map(|(_, span)| span), "the answer gives no set", FORM));
    }
    diagnostics.unless_errors(()).map(|()| mark(grammar, &sets))
}

fn mark(grammar: &Grammar, sets: &BTreeMap<(SetKind, Symbol), BTreeSet<Member>>) -> Marking {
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
    let left_out = all.filter(|key| !sets.contains_key(key)).map(|(kind, symbol)| kind.of(grammar, symbol)).collect();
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
                format!("{} does not belong: {}", name(member), slip(grammar, &table, kind, owner, member))
            } else {
                let chain = reasons
                    .chain(kind, owner, if let Member::Symbol(terminal) = member { Some(*terminal) } else { None })
                    .join("; ");
                let hint = if chain.contains(", as ") { ". Look past a symbol that can derive ε" } else { "" };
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
fn slip(grammar: &Grammar, table: &LlTable, kind: SetKind, owner: Symbol, member: &Member) -> String {
    let (first, follow, own) = (table.first(), table.follow(), grammar.name(owner));
    let solid = |symbols: &[Symbol]| {
        symbols.iter().find(|&&symbol| !first.nullable().contains(symbol)).map_or("", |&symbol| grammar.name(symbol))
    };
    let terminal = match (member, kind) {
        (Member::Epsilon, SetKind::Follow) => {
            return "FOLLOW never holds ε. Where the rest of a body can vanish, FOLLOW of its head takes ε's place"
                .into();
        }
        (Member::Epsilon, _) => {
            return format!("{own} cannot derive ε, as each of its bodies has a symbol that cannot vanish");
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
        let later = grammar.alternatives(owner).iter().find_map(|&production| hidden_behind(production, 0));
        let follows = (!grammar.is_terminal(owner) && follow.contains(owner, terminal))
            .then(|| format!("it can follow {own}, but FIRST has only what {own} itself starts with"));
        return later.or(follows).unwrap_or_else(|| format!("nothing that {own} derives starts with {name}"));
    }
    let uses = || {
        grammar.productions().flat_map(|p| {
            grammar.body(p).iter().enumerate().filter(|(_, symbol)| **symbol == owner).map(move |(at, _)| (p, at + 1))
        })
    };
    let not_last = uses().find(|&(production, _)| follow.contains(grammar.head(production), terminal)).map(
        |(production, after)| {
            format!(
                "it follows {}, but in {} {own} is not last, as {} cannot derive ε",
                grammar.name(grammar.head(production)),
                grammar.show(production),
                solid(&grammar.body(production)[after..])
            )
        },
    );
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
