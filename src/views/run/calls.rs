//! The activation tree, and the stack at one step (Dragon book, section 7.2).

use super::Steps;
use crate::present::Out;
use crate::views::rows_under;
use complab_irgen::internal::trace::{Activation, Holder, Row};
use complab_report::{Table, Tree, TreeNode};
use complab_source::counted;

pub fn activations<'a>(out: &mut Out<'a>, steps: &'a Steps, is_summary: bool) {
    let (all, count) = (&steps.trace.activations, steps.trace.activation_count);
    let deepest = steps.trace.most_in_progress;
    match out {
        Out::Json(json) => {
            json.set("activation_count", count);
            json.set("most_in_progress", deepest);
            if !is_summary {
                json.objects("activations", all, |json, activation| {
                    json.set("call", &activation.call);
                    json.set("depth", activation.depth);
                    json.set("step", activation.step);
                    json.set("ended", activation.has_ended);
                    json.set("result", &activation.result);
                });
            }
        }
        Out::Document(document) => {
            let mut sentence = format!(
                "{}, and at most {deepest} on the stack at once.",
                counted(count as usize, "activation")
            );
            if !is_summary {
                document.section("activations", "Activation tree").push(tree(all));
                if count > all.len() as u64 {
                    sentence += &format!(
                        " The tree has the first {}, and `--max-nodes` shows more.",
                        all.len()
                    );
                }
            }
            document.paragraph(sentence);
        }
    }
}

fn tree(all: &[Activation]) -> Tree<'_> {
    // In C the root is `main`. Elsewhere the program's own statements make the calls.
    let is_main_root = all.first().is_some_and(|first| first.call.starts_with("main("))
        && all.iter().filter(|own| own.depth == 0).count() == 1;
    let root = (!is_main_root).then(|| TreeNode::new("program", 0));
    let nodes = all.iter().map(move |own| {
        TreeNode::new(&own.call, own.depth + usize::from(!is_main_root)).noted(notes(own))
    });
    Tree::new("activations", root.into_iter().chain(nodes))
}

fn notes(activation: &Activation) -> Vec<String> {
    let mut notes = vec![format!("step {}", activation.step)];
    notes.extend(activation.result.iter().map(|result| format!("= {result}")));
    if !activation.has_ended {
        notes.push("in progress".into());
    }
    notes
}

/// The memory after the last step that is kept. A page and SVG have it as a picture.
pub fn stack<'a>(out: &mut Out<'a>, steps: &'a Steps, number: u64) {
    let Some(last) = steps.trace.steps.last() else { return };
    let Some(snapshot) = &last.snapshot else { return };
    let holders = &snapshot.holders;
    match out {
        Out::Json(json) => json.objects("stack", holders, |json, holder| {
            json.set("title", &holder.title);
            json.set("in_heap", holder.is_in_heap);
            json.objects("rows", &holder.rows, |json, row| {
                json.set("name", &row.name);
                json.set("value", value(holders, row));
            });
        }),
        Out::Document(document) => {
            let rows = holders.iter().flat_map(move |holder| {
                let lines =
                    holder.rows.iter().map(|row| format!("{}: {}", row.name, value(holders, row)));
                let mut lines: Vec<String> = lines.collect();
                if lines.is_empty() {
                    lines.push(String::new());
                }
                rows_under(vec![holder.title.clone()], lines)
            });
            let instruction = steps.trace.code[last.code_line].trim();
            document.section("stack", format!("The stack after step {number}"));
            document
                .paragraph(format!("That step is `{instruction}`. The latest call is the last."));
            document.push(Table::new(&["Record", "Holds"], rows));
        }
    }
}

fn value(holders: &[Holder], row: &Row) -> String {
    let cells = row.cells.iter().map(|cell| match cell.points_to {
        Some((holder, None)) if cell.index.is_none() => format!("→ {}", holders[holder].title),
        _ => cell.text.clone(),
    });
    cells.collect::<Vec<_>>().join(" ")
}
