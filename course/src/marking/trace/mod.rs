//! The moves of a predictive, shift-reduce or LR parser (Dragon book, figures 4.21, 4.28 and 4.38).
//!
//! A row is right if it follows from the row before it, and has the right action. So one slip costs
//! one row.

mod parser;
mod rows;

use super::{Marks, mistake};
use complab_parser::{Grammar, LlTable, LrMethod, Mistake, Reading, Symbol};
use complab_source::{Diagnostics, Limit};
use parser::{Configuration, Parser, Tables};
use rows::{Act, Row, Rows};
use std::collections::BTreeMap;

/// A trace as a student wrote it.
pub struct Answer(Rows);

/// Each row holds its stack and input whole, so the work grows with the square of this.
const LONGEST_INPUT: usize = 500;

impl Answer {
    /// Reads a table of stack, input and action.
    pub fn read(grammar: &Grammar, text: &str, diagnostics: &mut Diagnostics) -> Option<Answer> {
        let rows = rows::read(grammar, text, diagnostics)?;
        if rows.rows.iter().flatten().any(|row| row.input.len() > LONGEST_INPUT) {
            let message =
                format!("the input of a trace may have {LONGEST_INPUT} terminals at most");
            diagnostics.push(super::unreadable(None, message, "`complab parse` takes longer ones"));
            return None;
        }
        Some(Answer(rows))
    }

    /// Whether it is the trace of a predictive parser.
    pub fn is_predictive(&self) -> bool {
        self.0.is_predictive
    }

    /// A unit is a row. Without an `input`, that of the first row is taken.
    pub fn mark(
        &self,
        reading: &Reading,
        method: Option<LrMethod>,
        input: Option<&[Symbol]>,
        max_states: usize,
    ) -> Result<Marks, Limit> {
        let grammar = &reading.grammar;
        let own_input = self.0.rows.iter().flatten().map(|row| &row.input[..]).next();
        let input = input.or(own_input).unwrap_or_default();
        let mark =
            |tables| Marker::new(Parser { grammar, tables }, input).mark(&self.0.rows, input);
        if self.0.is_predictive {
            return Ok(mark(Tables::Predictive(LlTable::new(grammar))));
        }
        let with = |method| Ok(mark(Tables::Lr(Box::new(reading.lr_table(method, max_states)?))));
        let mut best = with(method.unwrap_or(LrMethod::Lalr))?;
        // The parsers differ in their states, and in how soon they see an error.
        for other in [LrMethod::Slr, LrMethod::Clr] {
            if method.is_none() && !best.mistakes.is_empty() {
                // A table that is too large to build is not the one that was worked by hand.
                best = with(other)
                    .ok()
                    .filter(|it| it.mistakes.len() < best.mistakes.len())
                    .unwrap_or(best);
            }
        }
        Ok(best)
    }
}

/// The right trace: for each row its stack, input and action, and the reason for the action. With no
/// `method`, the parser is the predictive one.
pub fn solution(
    reading: &Reading,
    method: Option<LrMethod>,
    input: &[Symbol],
    max_states: usize,
) -> Result<Vec<[String; 4]>, Limit> {
    let tables = match method {
        Some(method) => Tables::Lr(Box::new(reading.lr_table(method, max_states)?)),
        None => Tables::Predictive(LlTable::new(&reading.grammar)),
    };
    let parser = Parser { grammar: &reading.grammar, tables };
    let shown = |(at, act): &(Configuration, Act)| {
        [
            parser.show_stack(&at.stack),
            parser.show_input(&at.input),
            parser.show_act(at, act),
            parser.why(at, act),
        ]
    };
    Ok(parser.trace(input).iter().map(shown).collect())
}

struct Marker<'a> {
    parser: Parser<'a>,
    /// What the next row may be. After a slip, a student may go on from it, or from what was meant.
    expected: Vec<Configuration>,
    /// How the row before led to it.
    cause: String,
    /// The state that the row before said it would shift.
    shifted: Option<usize>,
    /// Which state each of the student's numbers stands for, and the other way round.
    meanings: BTreeMap<usize, usize>,
    numbers: BTreeMap<usize, usize>,
    /// Whether a wrong row has left the parser where no action is right.
    is_astray: bool,
    marks: Marks,
}

impl<'a> Marker<'a> {
    fn new(parser: Parser<'a>, input: &[Symbol]) -> Marker<'a> {
        Marker {
            expected: vec![parser.start(input)],
            parser,
            cause: "the parser starts with all of the input".into(),
            shifted: None,
            meanings: BTreeMap::new(),
            numbers: BTreeMap::new(),
            is_astray: false,
            marks: Marks::default(),
        }
    }

    fn mark(mut self, rows: &[Option<Row>], input: &[Symbol]) -> Marks {
        let right = self.parser.trace(input);
        let mut has_ended = false;
        for (at, row) in rows.iter().enumerate() {
            if let Some(row) = row {
                has_ended = self.row(
                    at + 1,
                    row,
                    at + 1 == rows.len(),
                    right.last().is_some_and(|it| it.1 == Act::Accept),
                );
            } else {
                // Its error has been reported. It is taken to have had the usual action.
                let step = |at: &Configuration| self.parser.after(at, &self.parser.actions(at)[0]);
                (self.expected, self.shifted) =
                    (self.expected.iter().filter_map(step).collect(), None);
            }
        }
        let mut marks = self.marks;
        // An ambiguous grammar may have a shorter parse than the usual one.
        if !has_ended || !marks.mistakes.is_empty() {
            let skipped = right.len().saturating_sub(rows.len());
            // A row that was skipped has been paid for as a mistake in the next.
            marks.tally.missing =
                if has_ended { skipped.saturating_sub(marks.tally.wrong) } else { skipped.max(1) };
        }
        if !has_ended {
            marks.left_out.push(format!("the moves after row {}", rows.len()));
        }
        marks.tally.total = rows.len() + marks.tally.missing;
        marks
    }

    /// Marks a row, and says whether the parse ends there.
    fn row(&mut self, number: usize, row: &Row, is_last: bool, is_sentence: bool) -> bool {
        let fits = |it: &&Configuration| {
            it.input == row.input
                && row
                    .symbols
                    .as_ref()
                    .map_or(it.stack.len() + 1 == row.states.len(), |own| *own == it.stack)
        };
        let meant = self.expected.iter().find(fits).or(self.expected.first()).cloned();
        let stack =
            row.symbols.clone().or(meant.as_ref().map(|it| it.stack.clone())).unwrap_or_default();
        let given = Configuration { stack, input: row.input.clone() };

        let mut found = match &meant {
            Some(meant) if fits(&meant) => self.wrong_state(number, row, &given),
            Some(meant) => Some(self.wrong_configuration(number, row, &given, meant)),
            None => None,
        };
        let meant = meant.unwrap_or(given.clone());
        let right = self.parser.actions(&meant);
        let act = match &row.act {
            Some(Act::Shift(_)) => Some(Act::Shift(None)),
            // The book leaves the last action of a predictive parser blank.
            None if right == [Act::Accept] && meant.stack.is_empty() => Some(Act::Accept),
            // Its first edition has only the productions in that column.
            None if right == [Act::Match] => Some(Act::Match),
            Some(Act::Push) if matches!(right[0], Act::Apply(_) | Act::Shift(_)) => {
                Some(right[0].clone())
            }
            act => act.clone(),
        };
        match (&found, &act) {
            (None, Some(act)) => found = self.wrong_action(number, &given, act, is_sentence),
            (None, None) if !is_last => {
                let (expected, reason) =
                    (self.parser.show_act(&meant, &right[0]), self.parser.why(&meant, &right[0]));
                found = Some(mistake(format!("row {number}, action"), "", expected, reason));
            }
            _ => {}
        }
        self.is_astray |= found.is_some();
        if let Some(mistake) = found {
            self.marks.charge(mistake);
        }

        self.expected.clear();
        for from in [&given, &meant] {
            for way in act.iter().chain(&right) {
                self.expected.extend(self.parser.after(from, way));
            }
        }
        let shown = self.parser.show_act(&given, act.as_ref().unwrap_or(&right[0]));
        self.cause = format!("this is what `{shown}` makes of row {number}");
        if matches!((&self.parser.tables, &act), (Tables::Predictive(_), Some(Act::Apply(_)))) {
            self.cause += "; the body goes on the stack with its first symbol on top";
        }
        self.shifted = if let Some(Act::Shift(state)) = row.act { state } else { None };
        matches!(act, Some(Act::Accept | Act::Error))
    }

    fn wrong_configuration(
        &self,
        number: usize,
        row: &Row,
        given: &Configuration,
        meant: &Configuration,
    ) -> Mistake {
        let parser = &self.parser;
        if given.input != meant.input && given.stack == meant.stack {
            let place = format!("row {number}, input");
            return mistake(
                place,
                parser.show_input(&given.input),
                parser.show_input(&meant.input),
                &self.cause,
            );
        }
        let mut yours = parser.show_stack(&given.stack);
        if row.symbols.is_none() {
            yours = Vec::from_iter(row.states.iter().map(usize::to_string)).join(" ");
        }
        mistake(format!("row {number}, stack"), yours, parser.show_stack(&meant.stack), &self.cause)
    }

    /// The states may have any numbers, but each must keep its own.
    fn wrong_state(&mut self, number: usize, row: &Row, given: &Configuration) -> Option<Mistake> {
        let states = self.parser.states(&given.stack).filter(|_| !row.states.is_empty())?;
        let place = format!("row {number}, stack");
        if states.len() != row.states.len() {
            let yours = format!("{} states", row.states.len());
            return Some(mistake(
                place,
                yours,
                format!("{} states", states.len()),
                "each symbol has a state after it",
            ));
        }
        let top = row.states[row.states.len() - 1];
        if let Some(shifted) = self.shifted.filter(|&shifted| shifted != top) {
            let reason = format!("row {} shifts state {shifted}", number - 1);
            return Some(mistake(
                place,
                format!("state {top}"),
                format!("state {shifted}"),
                reason,
            ));
        }
        for (depth, (&state, &own)) in states.iter().zip(&row.states).enumerate() {
            let prefix = self.parser.show_stack(&given.stack[..depth]);
            if let Some(earlier) = self.numbers.get(&state).filter(|&&earlier| earlier != own) {
                let reason =
                    format!("{prefix} leads to the state that you called {earlier} before");
                return Some(mistake(
                    place,
                    format!("state {own}"),
                    format!("state {earlier}"),
                    reason,
                ));
            }
            if *self.meanings.entry(own).or_insert(state) != state {
                let reason =
                    format!("{prefix} leads to a state with other items than your state {own}");
                return Some(mistake(place, format!("state {own}"), "another state", reason));
            }
            self.numbers.insert(state, own);
        }
        None
    }

    fn wrong_action(
        &self,
        number: usize,
        at: &Configuration,
        act: &Act,
        is_sentence: bool,
    ) -> Option<Mistake> {
        let (parser, place) = (&self.parser, format!("row {number}, action"));
        let (right, given) = (parser.actions(at), parser.show_act(at, act));
        if *act == Act::Error && is_sentence && !self.is_astray && right == [Act::Error] {
            let reason = "the input is a sentence, so an earlier choice between two moves led here";
            return Some(mistake(place, given, "another choice before", reason));
        }
        let body_is_on_top = |production| {
            let grammar = parser.grammar;
            match parser.tables {
                Tables::Lr(_) => at.stack.ends_with(grammar.body(production)),
                Tables::Predictive(_) => at.stack.last() == Some(&grammar.head(production)),
            }
        };
        let fault = match act {
            _ if right.contains(act) => return None,
            Act::Stranger(_) => format!("{given} is not a production of the grammar; "),
            &Act::Apply(production) if !body_is_on_top(production) => {
                "that production does not fit the top of the stack; ".into()
            }
            // After a slip, no move may be right. Those that can be made follow from it.
            Act::Shift(_) | Act::Apply(_) if self.is_astray && right == [Act::Error] => {
                return None;
            }
            _ => String::new(),
        };
        Some(mistake(
            place,
            given,
            parser.show_act(at, &right[0]),
            fault + &parser.why(at, &right[0]),
        ))
    }
}
