//! The source, the code and the output that stand beside the steps of a run.
//!
//! Of a long text they show the lines that the steps come near, so that the page stays small.

use super::{Steps, printed};
use complab_irgen::internal::trace::Trace;
use complab_report::{Mark, Table, Tone};
use std::collections::{BTreeSet, HashMap};

const SOURCE_PANEL: usize = 0;
const CODE_PANEL: usize = 1;

/// A text with more lines is not shown whole.
const MOST_LINES: usize = 600;
const LINES_AROUND: usize = 3;
const LONGEST_LINE: usize = 200;
/// The most bytes that are shown of what one step prints, or of what is printed between two.
pub(super) const MOST_PRINTED: usize = 400;

/// The row that each line has in its panel.
#[derive(Default)]
pub(super) struct Panels {
    /// By file and line.
    source_rows: HashMap<(usize, u32), usize>,
    code_rows: HashMap<usize, usize>,
}

/// Which of `count` lines are shown, counted from 0. `None` stands for some that are not.
fn shown_lines(count: usize, visited: impl Iterator<Item = usize>) -> Vec<Option<usize>> {
    if count <= MOST_LINES {
        return (0..count).map(Some).collect();
    }
    let near = |line: usize| line.saturating_sub(LINES_AROUND)..count.min(line + LINES_AROUND + 1);
    let (mut lines, mut next) = (Vec::new(), 0);
    for line in visited.flat_map(near).collect::<BTreeSet<usize>>() {
        if line != next {
            lines.push(None);
        }
        lines.push(Some(line));
        next = line + 1;
    }
    lines
}

/// A line as it is shown. A tab becomes four spaces, and any other control character one.
fn plain(line: &str) -> String {
    let mut shown = String::new();
    for (place, c) in line.chars().enumerate() {
        match c {
            _ if place == LONGEST_LINE => return shown + "…",
            '\t' => shown += "    ",
            _ if c.is_control() => shown.push(' '),
            _ => shown.push(c),
        }
    }
    shown
}

impl Panels {
    pub fn source<'a>(&mut self, steps: &Steps) -> Table<'a> {
        let mut rows = Vec::new();
        let visits: Vec<(usize, u32)> =
            (0..steps.places.len()).filter_map(|step| steps.line(step)).collect();
        for file in visits.iter().map(|&(file, _)| file).collect::<BTreeSet<usize>>() {
            let source = &steps.files[file];
            if file > 0 {
                rows.push([String::new(), format!("── {} ──", source.name())]);
            }
            let own =
                visits.iter().filter(|visit| visit.0 == file).map(|visit| visit.1 as usize - 1);
            for line in shown_lines(source.text().lines().count(), own) {
                let Some(number) = line.map(|line| line as u32 + 1) else {
                    rows.push(["⋮".into(), String::new()]);
                    continue;
                };
                self.source_rows.insert((file, number), rows.len());
                rows.push([
                    number.to_string(),
                    plain(&source.text()[source.line_span(number).range()]),
                ]);
            }
        }
        Table::new(&["", ""], rows).right(&[0])
    }

    pub fn code<'a>(&mut self, trace: &Trace) -> Table<'a> {
        let mut rows = Vec::new();
        for line in shown_lines(trace.code.len(), trace.steps.iter().map(|step| step.code_line)) {
            self.code_rows.extend(line.map(|line| (line, rows.len())));
            rows.push([line.map_or("⋮".into(), |line| plain(&trace.code[line]))]);
        }
        Table::new(&[""], rows)
    }

    /// The instruction of a step, its line of the source, and the part of that line.
    pub fn marks(&self, steps: &Steps, step: usize) -> Vec<Mark> {
        let mut marks = Vec::new();
        if let Some(&row) = self.code_rows.get(&steps.trace.steps[step].code_line) {
            marks.push(Mark::Row(CODE_PANEL, row, Tone::Main));
        }
        if let (Some((file, span)), Some(line)) = (steps.places[step], steps.line(step))
            && let Some(&row) = self.source_rows.get(&line)
        {
            let (text, whole) = (steps.files[file].text(), steps.files[file].line_span(line.1));
            let column = |offset: u32| {
                let before = text.get(whole.start as usize..offset.min(whole.end) as usize);
                plain(before.unwrap_or_default()).chars().count()
            };
            marks.push(Mark::Row(SOURCE_PANEL, row, Tone::Third));
            marks.push(Mark::Text(SOURCE_PANEL, row, column(span.start), column(span.end)));
        }
        marks
    }
}

/// Each piece of the output, with the row of the step that prints it.
pub(super) fn output(steps: &Steps, output: &[u8]) -> Vec<(usize, String)> {
    let (mut pieces, mut shown) = (Vec::new(), 0);
    for (place, step) in steps.trace.steps.iter().enumerate() {
        let row = place + usize::from(steps.gap().is_some_and(|gap| gap <= place));
        // The steps that are left out have printed this.
        let missed = output.get(shown..step.output.start).unwrap_or_default();
        if !missed.is_empty() {
            let cut = missed.len().saturating_sub(MOST_PRINTED);
            let dots = if cut > 0 { "\n⋮\n" } else { "" };
            pieces.push((
                row.saturating_sub(1),
                format!("{dots}{}", String::from_utf8_lossy(&missed[cut..])),
            ));
        }
        if !step.output.is_empty() {
            let dots = if step.output.len() > MOST_PRINTED { "…\n" } else { "" };
            pieces.push((row, printed(step, output) + dots));
        }
        shown = step.output.end;
    }
    pieces
}
