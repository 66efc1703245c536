//! Target code, and how it got its registers.

use crate::json::Json;
use crate::present::Out;
use crate::program::{MachineCode, TargetCode};
use crate::views::{colouring, real_target};
use complab_codegen::textbook::Machine;
use complab_codegen::textbook::working::{Allocating, DescriptorRow, LabelledTree, Working};
use complab_report::{Document, Listing, Mark, Panel, Row, Stepper, Table, Tone, Tree, TreeNode};
use complab_source::counted;
use std::collections::BTreeSet;

/// With more variables than this, their address descriptors share one column.
const MOST_COLUMNS: usize = 10;

/// Each count with its JSON key and its words.
pub fn counts(code: &MachineCode) -> [(&'static str, &'static str, usize); 3] {
    let (cost, registers_used, spills) = match code {
        MachineCode::Simulated(code) => (code.cost(), code.registers_used, code.spills),
        MachineCode::Real(code) => {
            (real_target::cost(code), code.generated.registers_used.len(), code.generated.spills)
        }
    };
    [
        ("cost", "cost", cost),
        ("registers_used", "registers used", registers_used),
        ("spills", "spills", spills),
    ]
}

pub fn lines(code: &MachineCode) -> Box<dyn Iterator<Item = &str> + '_> {
    match code {
        MachineCode::Simulated(code) => {
            Box::new(code.assembly.lines.iter().map(|line| line.text.as_str()))
        }
        MachineCode::Real(code) => Box::new(code.lines()),
    }
}

pub fn listing(code: &MachineCode) -> Listing<'_> {
    match code {
        MachineCode::Simulated(code) => listing_with_cost(code),
        MachineCode::Real(code) => real_target::listing(code),
    }
}

/// It ends with a remark on its cost, so that all of it is still code.
fn listing_with_cost(code: &TargetCode) -> Listing<'_> {
    let (sign, cost) = (code.assembly.remark_sign, code.cost());
    let (registers, spills) =
        (counted(code.registers_used, "register"), counted(code.spills, "spill"));
    let remark = code.machine.map(|_| format!("{sign} Cost {cost}, with {registers} and {spills}"));
    let spans = || code.assembly.lines.iter().map(|line| line.span.start..line.span.end).collect();
    Listing::new(code.assembly.shown().chain(remark)).linked(spans)
}

pub fn present<'a>(out: &mut Out<'a>, code: &'a MachineCode, has_peephole: bool, is_record: bool) {
    match out {
        Out::Json(json) => {
            json.array("asm", lines(code));
            for (key, _, count) in counts(code) {
                json.set(key, count);
            }
        }
        Out::Document(document) => match code {
            // Its first comment says how to run it.
            MachineCode::Real(code) if is_record => {
                let lines = code.generated.parts.iter().flat_map(|part| part.text.lines());
                document.push(Listing::new(
                    lines.skip_while(|line| line.starts_with('#')).map(String::from),
                ));
            }
            _ => drop(document.push(listing(code))),
        },
    }
    match code {
        MachineCode::Simulated(code) => working(out, code, has_peephole),
        MachineCode::Real(code) => real_target::working(out, code),
    }
}

fn working<'a>(out: &mut Out<'a>, code: &'a TargetCode, has_peephole: bool) {
    let Some(machine) = code.machine.filter(|_| !code.working.is_empty()) else { return };
    let document = match out {
        Out::Json(json) => {
            return json
                .objects("allocation", &code.working, |json, it| working_json(json, it, machine));
        }
        Out::Document(document) => document,
    };
    document.section("allocation", "Register allocation");
    for working in &code.working {
        if let Some(function) = &working.function {
            document.paragraph(format!("Function {function}"));
        }
        match &working.allocation {
            Allocating::Descriptors(rows) => drop(document.push(descriptors(rows, machine))),
            Allocating::Labels(trees) => labelled_trees(document, trees),
            Allocating::Colouring(rounds) => colouring::rounds(document, rounds, machine),
        }
    }
    if has_peephole {
        peephole(document.section("peephole", "Peephole rules"), &code.working);
    }
}

/// Figure 8.16.
fn descriptors<'a>(rows: &'a [DescriptorRow], machine: &'a Machine) -> Stepper<'a> {
    let registers = rows.first().map_or(0, |row| row.registers.len());
    let variables = Vec::from_iter(BTreeSet::from_iter(rows.iter().flat_map(variables_of)));
    let has_columns = variables.len() <= MOST_COLUMNS;

    let mut heads = vec!["Line".to_string(), "Code".into()];
    heads.extend((0..registers).map(|register| machine.register(register)));
    if has_columns {
        heads.extend(variables.iter().map(|name| name.to_string()));
    } else {
        heads.push("Not in memory".into());
    }
    heads.push("Why".into());

    let mut is_in_memory =
        Vec::from_iter(variables.iter().map(|name| has_columns && is_read_first(rows, name)));
    let table_rows = rows.iter().map(move |row| {
        let line = if row.line.is_empty() { "the end of the block" } else { &row.line };
        let mut cells = vec![line.to_string(), row.code.join("; ")];
        cells.extend(row.registers.iter().map(|held| held.join(", ")));
        if has_columns {
            for (name, is_in_memory) in variables.iter().zip(&mut is_in_memory) {
                cells.push(address_descriptor(row, name, is_in_memory, machine));
            }
        } else {
            cells.push(row.stale.join(", "));
        }
        cells.push(row.reasons.join(" "));
        Row::from(cells).linked(row.span.start..row.span.end).ending_in_prose()
    });
    Stepper::new(
        Table::new(&Vec::from_iter(heads.iter().map(String::as_str)), table_rows),
        Vec::new(),
        Vec::new(),
    )
}

fn variables_of(row: &DescriptorRow) -> impl Iterator<Item = &String> {
    row.registers.iter().flatten().chain(&row.loaded).chain(&row.stored)
}

/// Only such a variable is in memory from the start.
fn is_read_first(rows: &[DescriptorRow], name: &String) -> bool {
    let first = rows.iter().find(|row| variables_of(row).any(|other| other == name));
    first.is_some_and(|row| row.loaded.contains(name))
}

/// The places of a variable after `row`. `is_in_memory` is carried from row to row.
fn address_descriptor(
    row: &DescriptorRow,
    name: &String,
    is_in_memory: &mut bool,
    machine: &Machine,
) -> String {
    let mut places = Vec::new();
    for (register, held) in row.registers.iter().enumerate() {
        if held.contains(name) {
            places.push(machine.register(register));
        }
    }
    if places.is_empty() {
        *is_in_memory |= row.stored.contains(name) || row.loaded.contains(name);
    } else {
        *is_in_memory = !row.stale.contains(name);
    }
    if *is_in_memory {
        places.insert(0, name.clone());
    }
    places.join(", ")
}

fn labelled_trees<'a>(document: &mut Document<'a>, trees: &'a [LabelledTree]) {
    for tree in trees {
        let picture = || {
            let node = |(text, depth, label): &(String, usize, usize)| {
                TreeNode::new(text, *depth).noted(vec![label.to_string()])
            };
            Tree::new("labels", tree.nodes.iter().map(node))
        };
        let rows = tree.code.iter().map(|(text, node, is_spill)| {
            let remark =
                if *is_spill { "a spill: the other operand needs every register" } else { "" };
            let cells = [text.clone(), tree.nodes[*node].0.clone(), remark.into()];
            Row::from(cells).marking(vec![Mark::Node(0, *node, Tone::Main)])
        });
        let stepper = Stepper::new(
            Table::new(&["Code", "For", ""], rows),
            Vec::new(),
            vec![Panel::beside("Labels", picture())],
        );
        document
            .paragraph(format!("The tree of `{}` has the label {}.", tree.line, tree.nodes[0].2));
        document.on_paper_only(picture()).push(stepper);
    }
}

fn peephole<'a>(document: &mut Document<'a>, working: &'a [Working]) {
    let mut changes = working.iter().flat_map(|routine| &routine.changes).peekable();
    if changes.peek().is_none() {
        document.paragraph("No rule finds anything to change.");
        return;
    }
    let rows = changes.map(|(rule, [before, after])| {
        let after = if after.is_empty() { "nothing".into() } else { after.join("; ") };
        [rule.to_string(), before.join("; "), after]
    });
    document.push(Stepper::new(
        Table::new(&["Rule", "Before", "After"], rows),
        Vec::new(),
        Vec::new(),
    ));
}

fn working_json(json: &mut Json, working: &Working, machine: &Machine) {
    json.set("function", &working.function);
    match &working.allocation {
        Allocating::Descriptors(rows) => json.objects("descriptors", rows, |json, row| {
            json.set("line", Some(&row.line).filter(|line| !line.is_empty()));
            json.set("code", &row.code);
            json.set("registers", &row.registers);
            json.set("not_in_memory", &row.stale);
            json.set("why", &row.reasons);
        }),
        Allocating::Labels(trees) => json.objects("trees", trees, |json, tree| {
            json.set("line", &tree.line);
            json.objects("nodes", &tree.nodes, |json, (symbol, depth, label)| {
                json.set("symbol", symbol);
                json.set("depth", depth);
                json.set("label", label);
            });
            json.array("code", tree.code.iter().map(|(text, ..)| text));
        }),
        Allocating::Colouring(rounds) => json.objects("rounds", rounds, |json, round| {
            json.array("edges", colouring::named_edges(round));
            colouring::steps_json(json, round, machine);
        }),
    }
    json.objects("peephole", &working.changes, |json, (rule, [before, after])| {
        json.set("rule", rule);
        json.set("before", before);
        json.set("after", after);
    });
}
