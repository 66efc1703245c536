//! Reading the table of a parser's moves: a stack, an input and an action on each row.

use crate::marking::symbols::{Names, form, number_at_start};
use crate::marking::unreadable;
use complab_parser::internal::{productions_in, split_row};
use complab_parser::{Grammar, Production, Symbol};
use complab_source::{Diagnostics, Folded, excerpt, is_ruling};

/// What a row says that the parser does.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Act {
    /// Bottom up, with the student's state if one is named.
    Shift(Option<usize>),
    /// Top down.
    Match,
    /// To expand or to reduce.
    Apply(Production),
    /// The same, by a production that the grammar does not have.
    Stranger(String),
    /// To expand, as in `pop B, push c`. Only the next row shows the production.
    Push,
    Accept,
    Error,
}

#[derive(Clone, Debug, Default)]
pub struct Row {
    /// From the bottom up, without `$`. It is `None` if the stack has only states.
    pub symbols: Option<Vec<Symbol>>,
    /// The student's numbers for the states of an LR parser.
    pub states: Vec<usize>,
    /// Without `$`.
    pub input: Vec<Symbol>,
    pub act: Option<Act>,
}

pub struct Rows {
    pub is_predictive: bool,
    /// One that cannot be read is `None`.
    pub rows: Vec<Option<Row>>,
}

const FORM: &str =
    "write a table with the columns Stack, Input and Action, as in `$ E + | id $ | shift`";

#[derive(Clone, Copy, PartialEq)]
enum Column {
    Stack,
    Symbols,
    Input,
    Action,
    Other,
}

fn column_named(cell: &str) -> Column {
    let cell = cell.to_lowercase();
    let has = |words: &[&str]| words.iter().any(|word| cell.contains(word));
    match () {
        () if has(&["stack"]) => Column::Stack,
        () if has(&["input", "buffer", "i/p", "remaining"]) => Column::Input,
        () if has(&["symbol"]) => Column::Symbols,
        () if has(&["action", "output", "move", "production", "operation", "rule"]) => {
            Column::Action
        }
        () => Column::Other,
    }
}

/// The separator, the columns, and the place of the line after the head.
fn head(lines: &[&str]) -> (char, Vec<Column>, usize) {
    for (at, line) in lines.iter().enumerate() {
        for separator in ['│', '|', '\t', ',', ';', ' '] {
            let columns =
                Vec::from_iter(split_row(line, separator).iter().map(|cell| column_named(cell)));
            if columns.contains(&Column::Stack) && columns.contains(&Column::Input) {
                return (separator, columns, at + 1);
            }
        }
    }
    let separator =
        ['│', '|', '\t'].into_iter().find(|&it| lines.iter().any(|line| line.contains(it)));
    (separator.unwrap_or(' '), vec![Column::Stack, Column::Input, Column::Action], 0)
}

/// The stack, the symbols, the input and the action of a line.
fn cells(line: &str, separator: char, columns: &[Column]) -> Option<[String; 4]> {
    let mut cells = split_row(line, separator);
    let cell = |cells: &[String], wanted| {
        let at = columns.iter().position(|&column| column == wanted);
        at.and_then(|at| cells.get(at)).cloned().unwrap_or_default()
    };
    if cells.len() == columns.len()
        && (separator != ' ' || cell(&cells, Column::Input).ends_with('$'))
    {
        return Some(
            [Column::Stack, Column::Symbols, Column::Input, Column::Action]
                .map(|it| cell(&cells, it)),
        );
    }
    // Where spaces hide the empty cells, the end marker shows which one is the input.
    cells.retain(|cell| !cell.is_empty());
    let is_input = |at: &usize| {
        cells[*at].ends_with('$') && !cells[..*at].iter().any(|it| it.contains(['>', '→']))
    };
    let input = (1..cells.len()).rev().find(is_input)?;
    let is_numbered = columns[0] == Column::Other
        && cells[0].trim_matches(['(', ')', '.']).parse::<u32>().is_ok();
    let (stack, symbols) = match &cells[usize::from(is_numbered && input > 1)..input] {
        [.., stack, symbols] if columns.contains(&Column::Symbols) => {
            (stack.clone(), symbols.clone())
        }
        before => (before.last()?.clone(), String::new()),
    };
    Some([stack, symbols, cells[input].clone(), cells[input + 1..].join(" ")])
}

/// For a line that starts with `(12) `, `12) ` or `12. `: the number and the rest.
fn after_number(line: &str) -> Option<(usize, &str)> {
    let line = line.trim_start();
    let (number, rest) = number_at_start(line.strip_prefix('(').unwrap_or(line))?;
    Some((number, rest.strip_prefix([')', '.'])?.strip_prefix(' ')?))
}

pub fn read(grammar: &Grammar, answer: &str, diagnostics: &mut Diagnostics) -> Option<Rows> {
    let source = Folded::new(answer);
    let lines = Vec::from_iter(source.text().lines());
    let (separator, mut columns, start) = head(&lines);
    // The column of the rows' numbers may have no head.
    let first_row = lines[start..].iter().find(|line| !is_ruling(line));
    let is_numbered = first_row.and_then(|line| after_number(line)).is_some_and(|it| it.0 == 1);
    // One space after a number is no gap between two cells, so it is widened.
    let spaced = |line: &str| match after_number(line) {
        Some((number, rest)) if is_numbered && separator == ' ' => format!("{number}  {rest}"),
        _ => line.to_string(),
    };
    let first_cell =
        first_row.and_then(|line| split_row(&spaced(line), separator).into_iter().next());
    if columns[0] != Column::Other
        && first_cell.is_some_and(|cell| cell.trim_matches(['(', ')', '.']) == "1")
    {
        columns.insert(0, Column::Other);
    }
    let mut written = Vec::new();
    for &line in &lines[start..] {
        let is_ruling = is_ruling(line) || line.trim_start().starts_with("//");
        match cells(&spaced(line), separator, &columns).filter(|_| !is_ruling) {
            Some(cells) if cells.iter().all(String::is_empty) => {}
            Some(cells) => written.push((line, Some(cells))),
            None if !is_ruling && line.contains('$') => written.push((line, None)),
            None => {}
        }
        // Text may follow the table.
        let has_ended = written
            .last()
            .and_then(|it| it.1.as_ref())
            .is_some_and(|it| it[3].to_lowercase().starts_with("acc"));
        if has_ended && line.trim().is_empty() {
            break;
        }
    }

    let reader = Reader { grammar, names: Names::new(grammar) };
    let first_stack =
        written.iter().find_map(|(_, cells)| Some(cells.as_ref()?[0].as_str())).unwrap_or_default();
    let has_states = matches!(
        number_at_start(bare_stack(grammar, first_stack).trim_start_matches(['I', 's', 'S'])),
        Some((_, ""))
    );
    let is_empty =
        form(grammar, &bare_stack(grammar, first_stack)).is_ok_and(|symbols| symbols.is_empty());
    let is_predictive = !has_states && !is_empty;
    let is_top_left = is_predictive && !first_stack.trim_start_matches('[').starts_with('$');

    let mut rows = Vec::new();
    for (line, cells) in written {
        let row = cells
            .ok_or("this row does not fit the head".into())
            .and_then(|cells| reader.row(&cells, has_states, is_top_left));
        match row {
            Ok(row) => rows.push(Some(row)),
            Err(message) => {
                diagnostics.push(unreadable(source.span(line.trim()), message, FORM));
                rows.push(None);
            }
        }
    }
    if rows.iter().all(Option::is_none) {
        if rows.is_empty() {
            diagnostics.push(unreadable(None, "the answer has no row of a trace", FORM));
        }
        return None;
    }
    // Figure 4.21 writes each action beside its result, and so has none on its first row.
    if rows.len() > 1 && rows[0].as_ref().is_some_and(|row| row.act.is_none()) {
        for at in 1..rows.len() {
            let act = rows[at].as_mut().and_then(|row| row.act.take());
            if let Some(row) = &mut rows[at - 1] {
                row.act = act;
            }
        }
    }
    Some(Rows { is_predictive, rows })
}

/// A stack without its `$`, and without the signs of a list: `[$, B, A]`.
fn bare_stack(grammar: &Grammar, stack: &str) -> String {
    let is_sign = |c: char| "[],".contains(c) && grammar.symbol(&c.to_string()).is_none();
    stack.replace(is_sign, " ").trim_matches(['$', ' ']).into()
}

struct Reader<'a> {
    grammar: &'a Grammar,
    names: Names,
}

impl Reader<'_> {
    fn row(
        &self,
        [stack, symbols, input, action]: &[String; 4],
        has_states: bool,
        is_top_left: bool,
    ) -> Result<Row, String> {
        let mut row = Row {
            input: form(self.grammar, input.trim_end_matches(['$', ' ']))?,
            ..Row::default()
        };
        let stack = &bare_stack(self.grammar, stack);
        if has_states {
            (row.states, row.symbols) = self.with_states(stack)?;
            if !symbols.is_empty() {
                row.symbols = Some(form(self.grammar, symbols.trim_matches(['$', ' ']))?);
            }
        } else {
            let mut symbols = form(self.grammar, stack)?;
            if is_top_left {
                symbols.reverse();
            }
            row.symbols = Some(symbols);
        }
        row.act = self.act(action)?;
        Ok(row)
    }

    /// `0 E 1 + 6`, `0E1+6` or `0 1 6`.
    fn with_states(&self, mut text: &str) -> Result<(Vec<usize>, Option<Vec<Symbol>>), String> {
        let (mut states, mut symbols) = (Vec::new(), Vec::new());
        while !text.is_empty() {
            let state = number_at_start(
                text.strip_prefix(['I', 's', 'S'])
                    .filter(|_| states.len() == symbols.len())
                    .unwrap_or(text),
            );
            match (state, self.names.at_start(text)) {
                (Some((state, rest)), symbol)
                    if states.len() == symbols.len() || symbol.is_none() =>
                {
                    states.push(state);
                    text = rest;
                }
                (_, Some((symbol, rest))) => {
                    symbols.push(symbol);
                    text = rest;
                }
                _ => return Err(format!("`{}` is neither a state nor a symbol", excerpt(text))),
            }
            text = text.trim_start();
        }
        let has_symbols = !symbols.is_empty() || states.len() <= 1;
        Ok((states, has_symbols.then_some(symbols)))
    }

    fn act(&self, text: &str) -> Result<Option<Act>, String> {
        let lower = text.to_lowercase();
        let starts = |words: &[&str]| words.iter().any(|word| lower.starts_with(word));
        let number =
            |text: &str| number_at_start(&text[text.find(char::is_numeric)?..]).map(|it| it.0);
        let is_short = |letter| {
            lower.strip_prefix(letter).is_some_and(|rest: &str| {
                rest.is_empty() || number_at_start(rest.trim_start()).is_some()
            })
        };
        if let Some(arrow) = text.find(['→', '>']).filter(|_| !starts(&["match", "shift", "error"]))
        {
            return Ok(Some(self.production(text, arrow)));
        }
        Ok(Some(match () {
            () if lower.is_empty() || lower == "-" => return Ok(None),
            () if starts(&["acc", "success", "done", "halt", "✓"])
                || lower.contains("accepted") =>
            {
                Act::Accept
            }
            () if starts(&["err", "reject", "fail"]) => Act::Error,
            () if lower.contains("push") && !starts(&["shift"]) => Act::Push,
            () if starts(&["reduce "]) && text[7..].contains(" to ") => {
                let (body, head) = text[7..].rsplit_once(" to ").unwrap_or_default();
                let production = format!("{} → {body}", head.trim());
                self.production(&production, head.trim().len() + 1)
            }
            () if starts(&["match", "pop", "advance"]) => Act::Match,
            () if starts(&["shift"]) || is_short('s') => {
                // `shift 0` may name a terminal.
                let rest = lower.trim_start_matches("shift").trim();
                Act::Shift(number(rest).filter(|_| {
                    rest.trim_start_matches(['s', 'i', ' ']).chars().all(char::is_numeric)
                }))
            }
            () if starts(&["reduce"]) || is_short('r') => {
                let number = number(text).ok_or("this reduction names no production")?;
                self.grammar
                    .production(number)
                    .filter(|_| number > 0)
                    .map_or(Act::Stranger(excerpt(text)), Act::Apply)
            }
            () => return Err(format!("`{}` is not an action", excerpt(text))),
        }))
    }

    /// The production whose arrow is at `arrow`, among other words.
    fn production(&self, text: &str, arrow: usize) -> Act {
        let before = text[..arrow].trim_end_matches(['-', '=']).trim_end();
        let head =
            before.trim_end_matches(|c: char| c.is_alphanumeric() || "_'<>".contains(c)).len();
        let written = &text[head..];
        // The production may stand in brackets, or have `, goto 3` after it.
        let without_goto =
            written.to_ascii_lowercase().find("goto").map_or(written, |at| &written[..at]);
        let shorter = without_goto.trim_end_matches([',', ';', ' ']);
        let without_remark = shorter.rsplit_once(" (").map_or(shorter, |(before, _)| before);
        for candidate in
            [written, shorter, shorter.strip_suffix([')', ']']).unwrap_or(shorter), without_remark]
        {
            if let Some([Ok(production)]) =
                productions_in(self.grammar, self.grammar.start(), candidate).as_deref()
            {
                return Act::Apply(*production);
            }
        }
        Act::Stranger(excerpt(written))
    }
}
