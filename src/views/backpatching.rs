//! Backpatching, step by step (Dragon book, section 6.7).

use crate::json::Json;
use crate::present::Out;
use complab_irgen::internal::{AnnotatedNode, Backpatching, PatchStep, RoutineWorking};
use complab_report::{Document, Listing, Mark, Panel, Row, Stepper, Table, Tone, Tree, TreeNode};
use complab_source::{Span, excerpt};
use std::collections::HashMap;
use std::rc::Rc;

/// A step lists so many of the jumps that it fills, and a page marks so many.
const MOST_LISTED: usize = 2;
const MOST_MARKED: usize = 40;

const CODE_PANEL: usize = 0;
const TREE_PANEL: usize = 1;

/// `source` is the text of the program's first file.
pub fn present<'a>(out: &mut Out<'a>, working: &'a Backpatching, source: &'a str, is_page: bool) {
    let routines = working.routines();
    match out {
        Out::Json(json) => json.object("backpatch", |json| {
            let steps = routines.iter().flat_map(RoutineWorking::steps);
            let calls = steps.filter_map(|step| step.patched).filter(|(list, _)| !list.is_empty());
            json.objects("calls", calls, |json, (list, target)| {
                json.set("list", list);
                json.set("target", target);
            });
            json.objects("routines", &routines, |json, routine| {
                routine_json(json, routine, source);
            });
            super::code::listing_json(json, working.program());
        }),
        Out::Document(document) => {
            if routines.is_empty() {
                document.paragraph("The code has no jump, so there is nothing to backpatch.");
            }
            for routine in routines {
                routine_document(document, Rc::new(routine), source, is_page);
            }
            document.paragraph("The finished code:");
            document.push(Listing::written_by(|out| working.program().write_listing(out)));
        }
    }
}

fn routine_json(json: &mut Json, routine: &RoutineWorking, source: &str) {
    json.set("function", routine.function);
    json.objects("steps", routine.steps(), |json, step| {
        json.set("source", quote(source, step.span));
        json.set("action", &step.action);
        json.set("values", &step.values);
        json.set("code", changed_lines(routine, &step));
    });
    json.objects("nodes", routine.tree(), |json, node| {
        json.set("symbol", label(&node, source));
        json.set("depth", node.depth);
        for (name, value) in &node.attributes {
            json.set(name, value);
        }
    });
}

fn routine_document<'a>(
    document: &mut Document<'a>,
    routine: Rc<RoutineWorking<'a>>,
    source: &'a str,
    is_page: bool,
) {
    let mut name = "backpatch".to_string();
    if let Some(function) = routine.function {
        document.paragraph(format!("Function {function}"));
        name += &format!("-{function}");
    }
    let nodes = routine.tree();
    let mut marker = Marker::default();
    let mut panels = Vec::new();
    if is_page {
        panels.push(Panel::beside("Code", marker.code_with_holes(&routine)));
        for (place, node) in nodes.iter().enumerate() {
            marker.nodes.extend(node.construct.map(|construct| (construct, place)));
        }
    }
    let tree = Tree::new(name, nodes.into_iter().map(|node| tree_node(node, source)));
    if is_page {
        panels.push(Panel::beside("Annotated tree", tree));
    } else {
        document.push(tree);
    }

    let rows = (0..routine.step_count()).map(move |number| {
        let step = routine.step(number);
        let (code, marks) =
            (changed_lines(&routine, &step).join(";  "), marker.marks(&step, number));
        Row::from([
            (number + 1).to_string(),
            quote(source, step.span),
            step.action,
            step.values,
            code,
        ])
        .marking(marks)
    });
    let steps = Table::new(&["#", "For", "Action", "Values", "Code"], rows).right(&[0]);
    document.push(Stepper::new(steps, Vec::new(), panels));
}

/// The start of a part of the source, on one line.
fn quote(source: &str, span: Span) -> String {
    let start: String = source.get(span.range()).unwrap_or_default().chars().take(200).collect();
    let words: Vec<&str> = start.split_whitespace().collect();
    let line = words.join(" ");
    match line.char_indices().nth(22) {
        Some((end, _)) => excerpt(line[..end].trim_end()) + "…",
        None => excerpt(&line),
    }
}

fn label(node: &AnnotatedNode, source: &str) -> String {
    node.label.clone().unwrap_or_else(|| quote(source, node.span))
}

fn tree_node(node: AnnotatedNode, source: &str) -> TreeNode {
    let notes = node.attributes.iter().map(|(name, value)| format!("{name} = {value}")).collect();
    TreeNode::new(label(&node, source), node.depth).noted(notes).shown_from(node.from_step)
}

/// The instructions that a step generates or fills in.
fn changed_lines(routine: &RoutineWorking, step: &PatchStep) -> Vec<String> {
    let mut lines = Vec::new();
    if let Some((number, has_hole)) = step.generated {
        lines.push(routine.line(number, has_hole));
    }
    if let Some((jumps, _)) = &step.patched {
        lines.extend(jumps.iter().take(MOST_LISTED).map(|&jump| routine.line(jump, false)));
        if jumps.len() > MOST_LISTED {
            lines.push("…".into());
        }
    }
    lines
}

/// Where the instructions and the constructs are in a page's panels.
#[derive(Default)]
struct Marker {
    /// By instruction: its row, and for a jump with a hole the step that fills it. The filled jump
    /// is the next row.
    rows: HashMap<i64, (usize, Option<usize>)>,
    nodes: HashMap<usize, usize>,
}

impl Marker {
    fn code_with_holes<'a>(&mut self, routine: &RoutineWorking) -> Table<'a> {
        let mut filled_at = HashMap::new();
        for (number, step) in routine.steps().enumerate() {
            for jump in step.patched.map(|(jumps, _)| jumps).unwrap_or_default() {
                filled_at.insert(jump, number);
            }
        }
        let mut rows = Vec::new();
        for (mut from, step) in routine.steps().enumerate() {
            let Some((number, _)) = step.generated else { continue };
            let filled = filled_at.get(&number).copied();
            self.rows.insert(number, (rows.len(), filled));
            if let Some(filled) = filled {
                rows.push(Row::from([routine.line(number, true)]).shown_at(from..filled));
                from = filled;
            }
            rows.push(Row::from([routine.line(number, false)]).shown_at(from..usize::MAX));
        }
        Table::new(&[""], rows)
    }

    fn marks(&self, step: &PatchStep, now: usize) -> Vec<Mark> {
        let mut marks = Vec::new();
        let mut mark_lines = |numbers: &[i64], tone| {
            for number in numbers.iter().take(MOST_MARKED) {
                if let Some(&(row, filled)) = self.rows.get(number) {
                    let is_filled = filled.is_some_and(|filled| filled <= now);
                    marks.push(Mark::Row(CODE_PANEL, row + usize::from(is_filled), tone));
                }
            }
        };
        mark_lines(&step.listed, Tone::Second);
        if let Some((number, _)) = step.generated {
            mark_lines(&[number], Tone::Main);
        }
        if let Some((jumps, target)) = &step.patched {
            mark_lines(&[*target], Tone::Third);
            mark_lines(jumps, Tone::Main);
        }
        if let Some(&node) = self.nodes.get(&step.construct) {
            marks.push(Mark::Node(TREE_PANEL, node, Tone::Main));
        }
        marks
    }
}
