//! LL(1) tables: `M[E, id] = E -> T E'` on each line, or a Markdown or CSV table.

use super::{
    Marking, Mistake, is_title, sheet, spells_epsilon, symbol_named, unreadable, written_lines,
};
use crate::{Grammar, LlTable, Production, Symbol};
use complab_source::{Diagnostics, Folded, Span, excerpt};
use std::collections::{BTreeMap, BTreeSet};

/// A production of the grammar, or one that the answer made up.
pub type Entry = Result<Production, String>;

const FORM: &str =
    "write a cell on each line, as in `M[E, id] = E -> T E'`, or a Markdown or CSV table";
const ARROWS: [&str; 7] = ["-->", "::=", "->", "=>", "→", "=", ":"];

/// `M[E, id] = …` or `M[E][id] = …` as its three parts. The terminal may be a comma or a bracket.
pub(super) fn cell_line(line: &str) -> Option<(&str, &str, &str)> {
    let inside =
        line.trim_start_matches(char::is_alphabetic).trim_start().strip_prefix(['[', '('])?;
    let (row, rest) = inside.split_at(inside.find([',', ']'])?);
    let rest = rest.strip_prefix(',').or(rest.strip_prefix("]["))?.trim_start();
    let mut ends = rest.char_indices().skip(1).take(200).filter(|(_, c)| [']', ')'].contains(c));
    ends.find_map(|(at, _)| {
        let content = ["->", "→", "=", ":"]
            .iter()
            .find_map(|sign| rest[at + 1..].trim_start().strip_prefix(sign))?;
        Some((row.trim(), rest[..at].trim(), content.trim()))
    })
}

/// The cells of a line, which may give several, or give one content to several:
/// `M[E, (] = M[E, id] = …`.
fn cells_of_line(mut line: &str) -> Option<Vec<(&str, &str, &str)>> {
    let (mut cells, mut filled) = (Vec::new(), 0);
    while !line.is_empty() {
        let (row, column, rest) = cell_line(line)?;
        let next =
            rest.match_indices("M[").map(|(at, _)| at).find(|&at| cell_line(&rest[at..]).is_some());
        let (content, later) = rest.split_at(next.unwrap_or(rest.len()));
        cells.push((row, column, ""));
        if next != Some(0) {
            for cell in &mut cells[filled..] {
                cell.2 = content.trim_end();
            }
            filled = cells.len();
        }
        line = later;
    }
    Some(cells)
}

/// The productions in a cell of `row`, which may stand in braces or end in a full stop.
pub fn entries(grammar: &Grammar, row: Symbol, text: &str) -> Option<Vec<Entry>> {
    let bare =
        text.strip_prefix('{').and_then(|inner| inner.strip_suffix('}')).or(text.strip_suffix('.'));
    let is_known = |entries: &Vec<Entry>| !entries.is_empty() && entries.iter().all(Result::is_ok);
    let as_written = productions(grammar, row, text);
    as_written.clone().filter(is_known).or_else(|| productions(grammar, row, bare?)).or(as_written)
}

/// Productions of `row`: whole, as bodies, or by number.
fn productions(grammar: &Grammar, row: Symbol, text: &str) -> Option<Vec<Entry>> {
    const SEPARATORS: [char; 4] = [',', ';', '/', '|'];
    let squeezed = |text: &str| text.split_whitespace().collect::<String>();
    let spellings = |symbol: Symbol| {
        let name = squeezed(grammar.name(symbol));
        [format!("<{name}>"), format!("'{name}'"), format!("\"{name}\""), name]
    };
    let after_symbol = |rest: &'_ str, symbol| {
        spellings(symbol)
            .iter()
            .find_map(|name| Some(rest.len() - rest.strip_prefix(name.as_str())?.len()))
    };
    // How much of `text` the production takes, if a separator or the end comes next.
    let length = |text: &str, production: Production| {
        let head = after_symbol(text, grammar.head(production)).and_then(|at| {
            ARROWS
                .iter()
                .find(|&&arrow| text[at..].starts_with(arrow))
                .map(|arrow| at + arrow.len())
        });
        let start = head.or((grammar.head(production) == row).then_some(0))?;
        let word = text[start..].split(SEPARATORS).next().unwrap_or_default();
        let end = match grammar.body(production) {
            [] if word.is_empty() && head.is_some()
                || (spells_epsilon(word) && grammar.symbol(word).is_none() || word == "$") =>
            {
                start + word.len()
            }
            [] => return None,
            body => body
                .iter()
                .try_fold(start, |at, &symbol| Some(at + after_symbol(&text[at..], symbol)?))?,
        };
        (end == text.len() || text[end..].starts_with(SEPARATORS)).then_some(end)
    };
    let all = squeezed(text);
    let (mut rest, mut entries) = (&all[..], Vec::new());
    while !rest.is_empty() {
        let number = rest.split(SEPARATORS).next().unwrap_or_default();
        let numbered = || {
            Some((
                number.len(),
                grammar.production(
                    number.trim_matches(['(', ')']).parse().ok().filter(|&number| number > 0)?,
                )?,
            ))
        };
        let longest = |productions: &mut dyn Iterator<Item = Production>| {
            productions.filter_map(|production| Some((length(rest, production)?, production))).max()
        };
        let own = longest(&mut grammar.alternatives(row).iter().copied());
        let Some((taken, production)) =
            own.or_else(numbered).or_else(|| longest(&mut grammar.productions()))
        else {
            // Something with a head and an arrow is a wrong production. Anything else is no
            // production at all.
            let has_head = |symbol| {
                after_symbol(rest, symbol)
                    .is_some_and(|at| ARROWS.iter().any(|arrow| rest[at..].starts_with(arrow)))
            };
            return grammar.nonterminals().any(has_head).then(|| {
                [entries, vec![Err(excerpt(if rest == all { text } else { rest }))]].concat()
            });
        };
        entries.push(Ok(production));
        rest = rest[taken..].strip_prefix(SEPARATORS).unwrap_or_default();
    }
    Some(entries)
}

/// Each filled cell as written: its row, its column, its text and its line.
fn written_cells(
    grammar: &Grammar,
    source: &Folded,
    diagnostics: &mut Diagnostics,
) -> Option<Vec<(String, String, String, Span)>> {
    let written: Vec<&str> = written_lines(source.text()).collect();
    let mut cells = Vec::new();
    if !written.iter().any(|line| cell_line(line).is_some()) {
        let is_row = |name: &str| {
            symbol_named(grammar, name).is_some_and(|symbol| !grammar.is_terminal(symbol))
        };
        for row in sheet::by_symbol(grammar, source.original(), &is_row, diagnostics)? {
            cells.extend(row.cells.into_iter().map(|(column, text)| {
                (row.name.clone(), grammar.name(column).into(), text, row.span)
            }));
        }
        return Some(cells);
    }
    for line in written {
        let Some(found) = cells_of_line(line) else {
            if !is_title(grammar, line) {
                diagnostics.push(unreadable(source.span(line), "this line is not a cell", FORM));
            }
            continue;
        };
        let filled = found
            .into_iter()
            .filter(|&(_, column, text)| !sheet::is_empty_cell(text) || text == column);
        cells.extend(filled.map(|(row, column, text)| {
            (row.into(), column.into(), text.into(), source.span(line))
        }));
    }
    Some(cells)
}

/// Marks a whole table: a cell that `answer` leaves out is empty.
pub fn mark_ll1(grammar: &Grammar, answer: &str, diagnostics: &mut Diagnostics) -> Option<Marking> {
    let marking = mark_readable_ll1(grammar, answer, diagnostics)?;
    diagnostics.unless_errors(marking)
}

/// Gives `None` only if there are errors and no cell can be read.
pub fn mark_readable_ll1(
    grammar: &Grammar,
    answer: &str,
    diagnostics: &mut Diagnostics,
) -> Option<Marking> {
    let table = LlTable::new(grammar);
    let mut cells: BTreeMap<(Symbol, Symbol), BTreeSet<Entry>> = BTreeMap::new();
    for (row, column, text, span) in written_cells(grammar, &Folded::new(answer), diagnostics)? {
        let mut fail = |text: &str, what: &str| {
            diagnostics.push(unreadable(span, format!("`{}` is not {what}", excerpt(text)), FORM));
        };
        let nonterminal =
            symbol_named(grammar, &row).filter(|&symbol| !grammar.is_terminal(symbol));
        match (
            nonterminal,
            symbol_named(grammar, &column).filter(|&symbol| grammar.is_terminal(symbol)),
        ) {
            (None, _) => fail(&row, "a nonterminal of the grammar"),
            (_, None) => fail(&column, "a terminal of the grammar, or `$`"),
            (Some(row), Some(column)) => match entries(grammar, row, &text) {
                Some(entries) => cells.entry((row, column)).or_default().extend(entries),
                None => fail(&text, "a production"),
            },
        }
    }
    if cells.is_empty() {
        diagnostics.unless_errors(())?;
    }
    let rows_begun = BTreeSet::from_iter(cells.keys().map(|&(row, _)| row));
    for row in grammar.nonterminals() {
        for (column, _) in table.row(row) {
            cells.entry((row, column)).or_default();
        }
    }

    let show = |entries: &BTreeSet<Entry>| {
        entries
            .iter()
            .map(|entry| {
                entry.clone().map_or_else(|text| text, |production| grammar.show(production))
            })
            .collect::<Vec<_>>()
            .join(", ")
    };
    let mut marking = Marking { compared: cells.len(), ..Marking::default() };
    marking.tally.total = cells.len();
    for (&(row, column), given) in &cells {
        let expected: BTreeSet<Entry> = table.cell(row, column).map(Ok).collect();
        let reasons: Vec<String> = given
            .difference(&expected)
            .chain(expected.difference(given))
            .map(|entry| reason(grammar, &table, row, column, entry))
            .collect();
        if !reasons.is_empty() {
            if rows_begun.contains(&row) {
                marking.tally.wrong += 1;
            } else {
                marking.tally.missing += 1;
            }
            let place = format!("M[{}, {}]", grammar.name(row), grammar.name(column));
            marking.mistakes.push(Mistake {
                place,
                expected: show(&expected),
                given: show(given),
                reason: reasons.join(". "),
            });
        }
    }
    Some(marking)
}

/// Why `entry` is, or is not, in its cell.
fn reason(
    grammar: &Grammar,
    table: &LlTable,
    row: Symbol,
    column: Symbol,
    entry: &Entry,
) -> String {
    let production = match entry {
        Ok(production) => *production,
        Err(text) => return format!("{text} is not a production of the grammar"),
    };
    let (shown, head, terminal, body) = (
        grammar.show(production),
        grammar.name(row),
        grammar.name(column),
        grammar.body(production),
    );
    let first = format!("FIRST({})", grammar.spell(body));
    let follow = format!("FOLLOW({head}) = {}", grammar.show_set(table.follow().of(row), false));
    let starts = grammar.show_set(
        grammar.terminals().filter(|&other| table.first().starts(body, other)),
        table.first().nullable().all(body),
    );
    match (
        table.first().starts(body, column),
        table.first().nullable().all(body),
        table.follow().contains(row, column),
    ) {
        _ if grammar.head(production) != row => {
            format!("{shown} does not belong, as this row has only productions of {head}")
        }
        (true, ..) => format!("{shown} belongs here, as {terminal} is in {first} = {starts}"),
        (_, true, true) => {
            format!("{shown} belongs here, as it derives ε and {terminal} is in {follow}")
        }
        (_, true, false) if body.is_empty() => {
            format!("{shown} does not belong, as {terminal} is not in {follow}")
        }
        (_, true, false) => {
            format!(
                "{shown} does not belong, as {terminal} is neither in {first} = {starts} nor \
                 in {follow}"
            )
        }
        (_, false, true) => format!(
            "{shown} does not belong, as {terminal} is not in {first} = {starts}; \
             FOLLOW counts only for a body that derives ε"
        ),
        (_, false, false) => {
            format!("{shown} does not belong, as {terminal} is not in {first} = {starts}")
        }
    }
}
