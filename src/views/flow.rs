//! Basic blocks, flow graphs, DAGs, and the working of the optimiser.

use crate::json::Object;
use complab_irgen::{BasicBlock, PassReport};
use complab_report::{Direction, Document, Edge, Graph, Listing, Node, Row, Shape, Table};
use serde_json::json;
use std::io;

fn name(block: usize) -> String {
    format!("B{}", block + 1)
}

fn lines(block: &BasicBlock) -> impl Iterator<Item = String> {
    block
        .labels
        .iter()
        .map(|label| format!("{label}:"))
        .chain(block.instructions.iter().map(|(line, _)| line.clone()))
}

pub fn blocks_json(object: &mut Object, blocks: &[BasicBlock]) -> io::Result<()> {
    let entry = |(number, block): (usize, &BasicBlock)| {
        let instructions: Vec<&String> = block.instructions.iter().map(|(line, _)| line).collect();
        json!({"instructions": instructions, "successors": block.successors, "name": name(number), "function": block.function, "labels": block.labels})
    };
    object.array("blocks", blocks.iter().enumerate().map(entry))
}

pub fn dags_json(object: &mut Object, blocks: &[BasicBlock]) -> io::Result<()> {
    let nodes = |block: &BasicBlock| {
        block
            .dag
            .iter()
            .map(
                |node| json!({"label": node.label, "children": node.children, "names": node.names}),
            )
            .collect::<Vec<_>>()
    };
    object.array(
        "dag",
        blocks
            .iter()
            .enumerate()
            .map(|(number, block)| json!({"block": number, "nodes": nodes(block)})),
    )
}

/// For the top level and each function: its blocks with their leaders, and its flow graph.
pub fn blocks(blocks: &[BasicBlock]) -> Document<'_> {
    let mut document = Document::new("");
    let mut first = 0;
    for routine in blocks.chunk_by(|a, b| a.function == b.function) {
        let rows = routine.iter().zip(first..).flat_map(|(block, number)| {
            let next = block
                .successors
                .iter()
                .map(|&next| name(next))
                .chain(block.is_exit.then(|| "exit".into()))
                .collect::<Vec<_>>()
                .join(", ");
            let labels: String = block.labels.iter().map(|label| format!("{label}: ")).collect();
            let mut leading =
                [name(number), labels.trim_end().into(), block.reasons.join("; "), next];
            block.instructions.iter().map(move |(line, span)| {
                let [name, labels, reasons, next] = leading.each_mut().map(std::mem::take);
                Row::from([name, labels, line.clone(), reasons, next]).linked(span.start..span.end)
            })
        });
        routine[0]
            .function
            .iter()
            .for_each(|function| _ = document.paragraph(format!("Function {function}")));
        document
            .push(Table::new(&["Block", "", "Code", "The leader is", "Next"], rows))
            .push(flow_graph(routine, first));
        first += routine.len();
    }
    document
}

/// The blocks, then the entry and the exit.
fn flow_graph(routine: &[BasicBlock], first: usize) -> Graph<'_> {
    let (entry, exit) = (routine.len(), routine.len() + 1);
    let node = move |at: usize| match routine.get(at) {
        Some(block) => Node::new(name(first + at), Shape::Box).with_lines(lines(block).collect()),
        None => Node::new(if at == entry { "ENTRY" } else { "EXIT" }, Shape::Box),
    };
    let edges = move |at: usize| {
        let targets = routine.get(at).into_iter().flat_map(|block| {
            block.successors.iter().map(|next| next - first).chain(block.is_exit.then_some(exit))
        });
        targets.chain((at == entry).then_some(0)).map(|target| Edge::new(target, "")).collect()
    };
    let title = routine[0]
        .function
        .as_ref()
        .map_or("flow-graph".into(), |function| format!("flow-graph-{function}"));
    let graph = Graph::new(
        title,
        Direction::Down,
        entry + 1 + usize::from(routine.iter().any(|block| block.is_exit)),
        node,
        edges,
    )
    .rooted_at(entry);
    if routine[0].function.as_deref() == Some("main") { graph.main() } else { graph }
}

pub fn dags(blocks: &[BasicBlock]) -> Document<'_> {
    let mut document = Document::new("");
    for (number, BasicBlock { dag, .. }) in blocks.iter().enumerate() {
        let row = |(at, node): (usize, &complab_irgen::DagNode)| {
            let operands: Vec<String> =
                node.children.iter().map(|child| format!("n{}", child + 1)).collect();
            [format!("n{}", at + 1), node.label.clone(), operands.join(", "), node.names.join(", ")]
        };
        document.paragraph(format!("Block {}", name(number))).push(Table::new(
            &["Node", "Label", "Operands", "Held by"],
            dag.iter().enumerate().map(row),
        ));
        let node = |at: usize| {
            let names =
                Vec::from_iter((!dag[at].names.is_empty()).then(|| dag[at].names.join(", ")));
            Node::new(
                &dag[at].label,
                if dag[at].children.is_empty() { Shape::Plain } else { Shape::Circle },
            )
            .with_lines(names)
        };
        let edges =
            |at: usize| dag[at].children.iter().map(|&child| Edge::new(child, "")).collect();
        document.push(
            Graph::new(format!("dag-{}", name(number)), Direction::Down, dag.len(), node, edges)
                .ordered(),
        );
    }
    document
}

pub fn passes_json(object: &mut Object, reports: &[PassReport]) -> io::Result<()> {
    let entry = |report: &PassReport| {
        let block = |[generated, killed, ins, outs]: &[Vec<String>; 4]| json!({"gen": generated, "kill": killed, "in": ins, "out": outs});
        let sets = report
            .sets
            .as_ref()
            .map(|sets| json!({"analysis": sets.title, "blocks": sets.blocks.iter().map(block).collect::<Vec<_>>()}));
        let before: Vec<&String> = report.before.iter().map(|(_, line)| line).collect();
        json!({"pass": report.pass.title(), "function": report.function, "before": before, "after": report.after, "changes": report.changes, "sets": sets})
    };
    object.array("passes", reports.iter().map(entry))
}

pub fn passes(reports: &[PassReport]) -> Document<'_> {
    let mut document = Document::new("");
    if reports.is_empty() {
        document.heading("Passes").paragraph("No pass finds anything to change.");
    }
    for (PassReport { pass, function, before, after, changes, sets, .. }, number) in
        reports.iter().zip(1..)
    {
        document.heading(format!(
            "Pass {number}: {}{}",
            pass.title(),
            function.as_ref().map_or(String::new(), |function| format!(", in {function}"))
        ));
        let row = |at: usize| {
            let (block, line) =
                before.get(at).map_or((None, ""), |(block, line)| (Some(*block), line.as_str()));
            let starts_block = block.filter(|&block| at == 0 || before[at - 1].0 != block);
            [
                starts_block.map_or(String::new(), name),
                block.map_or(String::new(), |_| format!("({})", at + 1)),
                line.into(),
                after.get(at).cloned().unwrap_or_default(),
            ]
        };
        document.push(
            Table::new(
                &["Block", "", "Before", "After"],
                (0..before.len().max(after.len())).map(row),
            )
            .right(&[1]),
        );
        if let Some(sets) = sets {
            let row = |(block, sets): (usize, &[Vec<String>; 4])| {
                [name(block)]
                    .into_iter()
                    .chain(sets.iter().map(|set| format!("{{{}}}", set.join(", "))))
                    .collect::<Vec<_>>()
            };
            document.push(Table::new(
                &[sets.title, "gen", "kill", "in", "out"],
                sets.blocks.iter().enumerate().map(row),
            ));
        }
        document.push(Listing::new(changes.iter().cloned()));
    }
    document
}
