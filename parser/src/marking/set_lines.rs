//! Reading FIRST and FOLLOW sets: `FIRST(E') = { +, ε }`, or a table with a column for each kind.

use super::sheet::{Shape, Sheet};
use super::{is_title, spells_epsilon, symbol_named, unreadable, written_lines};
use crate::read::is_word_char;
use crate::{Grammar, Reading, SetKind, Symbol};
use complab_source::{Diagnostics, Folded, Span, excerpt, lines};
use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Member {
    Symbol(Symbol),
    Epsilon,
    Unknown(String),
}

pub(super) type Sets = BTreeMap<(SetKind, Symbol), BTreeSet<Member>>;

struct Reader<'a> {
    grammar: &'a Grammar,
    /// Whether the grammar's own file writes `$` for ε.
    dollar_is_epsilon: bool,
    /// Whether the answer has no `$`, so that `#` in FOLLOW is its end marker.
    hash_is_end: bool,
    longest_name: usize,
    sets: Sets,
    diagnostics: &'a mut Diagnostics,
}

const FORM: &str = "write a set on each line, as in `FIRST(E') = { +, ε }`";

fn kind_named(word: &str) -> Option<SetKind> {
    match word.to_ascii_lowercase().as_str() {
        "first" | "fi" | "fst" => Some(SetKind::First),
        "follow" | "fo" | "fol" | "flw" => Some(SetKind::Follow),
        _ => None,
    }
}

/// `FIRST(E)` or `first of E`, and what follows it.
fn set_name(text: &str) -> Option<(SetKind, &str, &str)> {
    let (word, rest) = text.split_at(text.find(|c: char| !c.is_ascii_alphabetic())?);
    let (kind, rest) = (kind_named(word)?, rest.trim_start());
    let rest = rest.strip_prefix("of ").map_or(rest, str::trim_start);
    let (name, rest) = match rest.strip_prefix(['(', '[']) {
        Some(inner) => inner.split_once([')', ']'])?,
        None => rest.split_at(rest.find(|c| !is_word_char(c))?),
    };
    Some((kind, name.trim(), rest.trim_start()))
}

fn after_sign(text: &str) -> Option<&str> {
    let signed =
        ["=>", "->", ":=", "=", ":", "→", "is "].iter().find_map(|sign| text.strip_prefix(sign));
    signed.map(str::trim_start).or(text.starts_with('{').then_some(text))
}

/// `FIRST(E) =`, and what follows it.
fn heading(text: &str) -> Option<(SetKind, &str, &str)> {
    set_name(text)
        .and_then(|(kind, name, rest)| Some((kind, name, after_sign(rest)?)))
        .filter(|(_, name, _)| !name.is_empty())
}

/// The kind that a line such as `FOLLOW sets:` announces.
fn section(line: &str) -> Option<SetKind> {
    let mut words = line.split([' ', ':', '#', '(', ')']).filter(|word| !word.is_empty());
    let kind = kind_named(words.next()?)?;
    for word in words {
        if word.to_lowercase().trim_end_matches('s') != "set" {
            return None;
        }
    }
    Some(kind)
}

/// The first word of `text` that starts with an F and is wanted.
fn find_set_name(text: &str, is_wanted: impl Fn(usize) -> bool) -> Option<usize> {
    let mut starts = text
        .match_indices(['f', 'F'])
        .map(|(at, _)| at)
        .filter(|&at| !text[..at].ends_with(is_word_char));
    starts.find(|&at| is_wanted(at))
}

impl Reader<'_> {
    fn lines(&mut self, source: &Folded) {
        let mut announced = None;
        for written in written_lines(source.text()) {
            let bare =
                written.replace("**", "").replace('`', "").replace("\\{", "{").replace("\\}", "}");
            // Those marks may be terminals, but not in a line that opens with them.
            let line = if written.starts_with(['*', '`']) || written.ends_with("\\}") {
                &bare
            } else {
                written
            };
            let (name, rest) = line.split_at(line.find([' ', '\t', '=', ':', '{']).unwrap_or(0));
            match (section(line), announced.zip(after_sign(rest.trim_start()))) {
                (Some(kind), _) => announced = Some(kind),
                _ if heading(line).is_some() => self.line(line, source.span(written)),
                _ if is_title(self.grammar, line) => {}
                (_, Some((kind, set))) => self.add(kind, name, set, source.span(written)),
                _ => self.diagnostics.push(unreadable(
                    source.span(written),
                    "this line is not a set",
                    FORM,
                )),
            }
        }
    }

    fn line(&mut self, mut line: &str, span: Span) {
        while !line.is_empty() {
            // The textbook writes `FIRST(E) = FIRST(T) = { (, id }`.
            let mut owners = Vec::new();
            while let Some((kind, name, rest)) = heading(line) {
                owners.push((kind, name));
                line = rest;
            }
            // After `U`, the name of a set is working, and starts no new answer.
            let starts_next = |at: usize| {
                heading(&line[at..]).is_some()
                    && !line[..at].trim_end().ends_with(['U', 'u', '∪', '+', '='])
            };
            let end = find_set_name(line, starts_next).unwrap_or(line.len());
            if line[..end].trim().is_empty() {
                return self.diagnostics.push(unreadable(
                    span,
                    "this set has no members; `{ }` is the empty set",
                    FORM,
                ));
            }
            for (kind, name) in owners {
                self.add(kind, name, line[..end].trim_end(), span);
            }
            line = &line[end..];
        }
    }

    /// What stands between the braces of the set that `text` comes to, after any working.
    fn result<'t>(&self, text: &'t str) -> Result<&'t str, &'static str> {
        let is_terminal = |name| self.grammar.symbol(name).is_some();
        let has_braces = is_terminal("{") || is_terminal("}");
        let is_result =
            |&(at, _): &(usize, &str)| !has_braces && text[at + 1..].trim_start().starts_with('{');
        let set = text
            .rmatch_indices('=')
            .find(is_result)
            .map_or(text, |(at, _)| text[at + 1..].trim_start());
        let set = set
            .strip_suffix([',', ';', '.'])
            .map(str::trim_end)
            .filter(|set| set.ends_with('}'))
            .unwrap_or(set);
        let between = |open, close| set.strip_prefix(open)?.strip_suffix(close);
        let round = || if is_terminal("(") { None } else { between('(', ')') };
        let square = || {
            between('[', ']')
                .filter(|inner| !is_terminal("[") || !inner.trim_start().starts_with(','))
        };
        let inner = between('{', '}').or_else(square).or_else(round).unwrap_or(set);
        let names_set =
            |at: usize| set_name(&inner[at..]).is_some_and(|(_, name, _)| is_terminal(name));
        match inner.matches(['{', '}']).count() {
            _ if find_set_name(inner, names_set).is_some() => {
                Err("this set is not worked out; end it with its members")
            }
            count if has_braces || count == 0 => Ok(inner),
            count if count % 2 == 0 => Err("this set is not worked out; end it with its members"),
            _ => Err("the braces of this set do not match"),
        }
    }

    fn add(&mut self, kind: SetKind, name: &str, set: &str, span: Span) {
        let grammar = self.grammar;
        let Some(owner) = symbol_named(grammar, name)
            .filter(|&symbol| kind == SetKind::First || !grammar.is_terminal(symbol))
        else {
            return self.diagnostics.push(unreadable(
                span,
                format!("`{}` is not a nonterminal of the grammar", excerpt(name)),
                FORM,
            ));
        };
        let members = match self.result(set) {
            Ok(inner) => self.members(inner, kind),
            Err(problem) => return self.diagnostics.push(unreadable(span, problem, FORM)),
        };
        if self
            .sets
            .insert((kind, owner), members.clone())
            .is_some_and(|earlier| earlier != members)
        {
            self.diagnostics.push(unreadable(
                span,
                format!("{} is given twice, in two ways", kind.of(grammar, owner)),
                "keep the one that you mean",
            ));
        }
    }

    /// A comma parts members, except where a member is due and the grammar has the comma for a
    /// terminal.
    fn members(&self, mut text: &str, kind: SetKind) -> BTreeSet<Member> {
        let (mut members, mut member_is_due) = (BTreeSet::new(), true);
        text = if ["∅", "φ", "Φ"].contains(&text.trim()) { "" } else { text.trim() };
        while let Some(first) = text.chars().next() {
            let word = &text[..text
                .find(|c: char| c.is_whitespace() || c == ',' || c == ';')
                .unwrap_or(text.len())];
            let word = if word.is_empty() { &text[..1] } else { word };
            let prefixes = (1..=text.len().min(self.longest_name + 2))
                .rev()
                .filter_map(|length| text.get(..length));
            let mut whole = prefixes.filter(|prefix| {
                !(prefix.ends_with(is_word_char) && text[prefix.len()..].starts_with(is_word_char))
            });
            let known =
                whole.find_map(|prefix| Some((prefix.len(), symbol_named(self.grammar, prefix)?)));
            let (length, member) = match known {
                _ if first == ',' && (known.is_none() || !member_is_due && text.len() > 1) => {
                    (1, None)
                }
                None if first == ';' => (1, None),
                None if word == "and" => (word.len(), None),
                Some((1, _))
                    if first == '$' && kind == SetKind::First && self.dollar_is_epsilon =>
                {
                    (1, Some(Member::Epsilon))
                }
                Some((length, symbol)) if length >= word.len() || !spells_epsilon(word) => {
                    (length, Some(Member::Symbol(symbol)))
                }
                _ if word == "#" && kind == SetKind::Follow && self.hash_is_end => {
                    (1, Some(Member::Symbol(self.grammar.end())))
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

fn column_kind(cell: &str) -> Option<SetKind> {
    if heading(cell).is_some() {
        return None;
    }
    kind_named(cell.split(|c: char| !c.is_ascii_alphabetic()).next()?)
}

pub(super) fn read_sets(
    reading: &Reading,
    answer: &str,
    diagnostics: &mut Diagnostics,
) -> Option<Sets> {
    let (grammar, source) = (&reading.grammar, Folded::new(answer));
    let is_column = |cell: &str| {
        column_kind(cell).is_some() && (cell.len() < 12 || cell.ends_with(')'))
            || cell == "Nullable"
    };
    let shape =
        Shape { is_column: &is_column, is_row: &|cell| symbol_named(grammar, cell).is_some() };
    // Lines of sets may stand under a title that looks like the head of a table.
    let is_set = |line: &str| {
        heading(line.trim_start_matches(['*', '`'])).is_some() || section(line).is_some()
    };
    let sheets = if written_lines(source.text()).any(is_set) {
        Vec::new()
    } else {
        shape.sheets(answer, diagnostics)
    };

    let dollar_is_epsilon = reading.conventions.iter().any(|convention| convention == "`$` is ε");
    let longest_name = grammar
        .lookaheads()
        .chain(grammar.nonterminals())
        .map(|symbol| grammar.name(symbol).len())
        .max()
        .unwrap_or(1);
    let mut reader = Reader {
        grammar,
        dollar_is_epsilon,
        hash_is_end: !answer.contains('$'),
        longest_name,
        sets: BTreeMap::new(),
        diagnostics,
    };
    if sheets.is_empty() {
        reader.lines(&source);
    }
    for Sheet { head, rows } in sheets {
        for row in rows {
            let sets = head.cells.iter().zip(&row.cells).filter(|(_, set)| !set.is_empty());
            let sets = sets.filter_map(|(column, set)| Some((column_kind(column)?, set)));
            for (kind, set) in sets {
                reader.add(kind, &row.name, set, row.span);
            }
            // Appel's tables have this column in place of ε.
            let mut cells = head.cells.iter().zip(&row.cells);
            if cells.any(|(column, cell)| {
                column.eq_ignore_ascii_case("nullable") && cell.starts_with(['y', 'Y', 't', 'T'])
            }) && let Some(owner) = symbol_named(grammar, &row.name)
                && let Some(first) = reader.sets.get_mut(&(SetKind::First, owner))
            {
                first.insert(Member::Epsilon);
            }
        }
    }
    let sets = reader.sets;
    if sets.is_empty() && !diagnostics.has_errors() {
        diagnostics.push(unreadable(
            lines(answer).next().map(|(_, span)| span),
            "the answer gives no set",
            FORM,
        ));
    }
    (!sets.is_empty()).then_some(sets)
}
