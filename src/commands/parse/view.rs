//! One parsed input, as JSON and as a document.

use super::engine::{Engine, LONGEST_WHOLE_CHART, Method, Tables};
use crate::json::{self, Object};
use crate::views::grammar::names;
use crate::views::tables::{dotted, ll_grid, lr_graph, lr_grid, precedence_grid};
use crate::views::trace::TraceView;
use crate::views::tree;
use complab_parser::{Configuration, Cyk, Earley, Move, ParseTree, Production, Symbol, TreeCount};
use complab_report::{Block, Document, Grid, GridRow, Mark, Panel, Stepper, Table, Tree};
use complab_source::counted;
use serde_json::json;
use std::io;

pub enum Work<'a> {
    None,
    Stack(Box<TraceView<'a>>),
    Triangle(Cyk),
    Chart(Earley),
}

pub struct Parsed<'a> {
    pub(super) engine: &'a Engine<'a>,
    pub lexemes: Vec<String>,
    pub(super) input: Vec<Symbol>,
    pub(super) work: Work<'a>,
    /// The first few.
    pub trees: Vec<ParseTree>,
    pub count: Option<TreeCount>,
}

impl<'a> Parsed<'a> {
    pub fn accepted(&self) -> bool {
        !self.trees.is_empty()
    }

    /// The relation between the topmost terminal and the next of the input.
    fn relation(
        &self,
        trace: &TraceView,
        line: &Configuration,
    ) -> Option<(Symbol, Symbol, String)> {
        let (Tables::Op(table), grammar) = (&self.engine.tables, trace.grammar) else {
            return None;
        };
        let (top, _) = trace.trace.stack(line).find(|&(symbol, _)| grammar.is_terminal(symbol))?;
        let next = self.terminal_at(line.position);
        let text = match table.between(top, next).first() {
            Some(&relation) => {
                format!("{} {} {}", grammar.name(top), dotted(relation), grammar.name(next))
            }
            None if line.next == Move::Accept => String::new(),
            None => "none".into(),
        };
        Some((top, next, text))
    }

    fn terminal_at(&self, position: usize) -> Symbol {
        self.input.get(position).copied().unwrap_or(self.engine.loaded.grammar().end())
    }

    pub fn json(&self, object: &mut Object) -> io::Result<()> {
        let grammar = self.engine.grammar();
        object.set("accepted", self.accepted())?;
        self.count.iter().try_for_each(|count| object.set("tree_count", count.to_string()))?;
        if self.engine.summary {
            return Ok(());
        }
        match &self.work {
            Work::Stack(trace) => trace
                .json(object, "steps", |line| self.relation(trace, line).map(|(.., text)| text))?,
            _ => object.array("steps", [(); 0])?,
        }
        match &self.work {
            Work::Triangle(cyk) => {
                let length = self.lexemes.len();
                object.array(
                    "triangle",
                    (1..=length).map(|span| {
                        (0..=length - span).map(|start| names(grammar, cyk.cell(start, span))).collect::<Vec<_>>()
                    }),
                )?;
            }
            Work::Chart(earley) => object.array(
                "chart",
                earley
                    .items()
                    .map(|(set, item, origin)| json!({"set": set, "item": item.show(grammar), "origin": origin})),
            )?,
            _ => {}
        }
        let Some(first) = self.trees.first() else {
            return ["tree", "leftmost", "rightmost"]
                .into_iter()
                .try_for_each(|key| object.set(key, ()));
        };
        json::tree(object.key("tree")?, tree::plain(grammar, first))?;
        object.array("leftmost", first.leftmost().into_iter().map(Production::number))?;
        object.array("rightmost", first.rightmost().into_iter().map(Production::number))?;
        if self.count.is_some() {
            json::array(object.key("trees")?, &self.trees, |out, found| {
                json::tree(out, tree::plain(grammar, found))
            })?;
        }
        Ok(())
    }

    pub fn verdict(&self) -> String {
        match &self.count {
            _ if !self.accepted() => "The input is rejected.".into(),
            Some(count) if count.is_ambiguous() => format!(
                "The input is accepted, with {} parse trees.",
                count.to_string().replace("infinite", "infinitely many")
            ),
            _ => "The input is accepted.".into(),
        }
    }

    /// The work and the tree. A document that is `whole` has a heading for each part, and the
    /// derivations.
    pub fn document(&'a self, whole: bool) -> Document<'a> {
        let (engine, grammar) = (self.engine, self.engine.grammar());
        let mut document = Document::new("");
        let heading =
            |document: &mut Document, text: String| _ = whole.then(|| document.heading(text));
        if !engine.summary {
            heading(
                &mut document,
                format!(
                    "{} parse of {}",
                    engine.method.title(),
                    crate::views::trace::remaining(&self.lexemes, 0, 30)
                        .trim_end_matches('$')
                        .trim_end()
                ),
            );
        }
        match &self.work {
            _ if engine.summary => {}
            Work::Stack(trace) => _ = document.push(self.stepper(trace)),
            Work::Triangle(cyk) if !self.lexemes.is_empty() => {
                _ = document.push(self.triangle(cyk))
            }
            Work::Chart(earley) => {
                if self.lexemes.len() > LONGEST_WHOLE_CHART {
                    document.paragraph(
                        "The input is long, so a nonterminal is completed only where the next terminal can follow it.",
                    );
                }
                document.push(self.chart(earley));
            }
            _ => {}
        }
        if whole {
            document.paragraph(self.verdict());
        }
        let Some(first) = self.trees.first().filter(|_| !engine.summary) else { return document };
        if let (Work::Stack(trace), Method::ShiftReduce) = (&self.work, engine.method) {
            heading(&mut document, "Handles".into());
            document.push(trace.handles());
        }
        let is_cut = self
            .count
            .as_ref()
            .is_some_and(|count| count.to_string() != self.trees.len().to_string());
        heading(
            &mut document,
            if is_cut {
                format!("The first {}", counted(self.trees.len(), "parse tree"))
            } else {
                format!("Parse tree{}", if self.trees.len() > 1 { "s" } else { "" })
            },
        );
        let picture = |(found, number): (&'a ParseTree, usize)| {
            let nodes = tree::nodes(grammar, found, move |shown, _, node| {
                shown.noted(tree::lexeme(grammar, node, &self.lexemes))
            });
            Tree::new(
                if number == 1 { "parse-tree".into() } else { format!("parse-tree-{number}") },
                nodes,
            )
        };
        document.push(Block::Trees(self.trees.iter().zip(1..).map(picture).collect()));
        if whole {
            document.heading("Leftmost derivation").push(tree::derivation(
                grammar,
                first.leftmost(),
                false,
            ));
            document.heading("Rightmost derivation").push(tree::derivation(
                grammar,
                first.rightmost(),
                true,
            ));
        }
        document
    }

    fn stepper(&'a self, trace: &'a TraceView<'a>) -> Stepper<'a> {
        let (engine, grammar) = (self.engine, trace.grammar);
        let uses_table = engine.is_page && engine.method != Method::ShiftReduce;
        let mut panels = match &engine.tables {
            Tables::Ll(table) if uses_table => {
                vec![Panel::beside("LL(1) table", ll_grid(grammar, table, engine.recover))]
            }
            Tables::Lr(table) if uses_table => vec![
                Panel::beside("Table", lr_grid(grammar, table)),
                Panel::beside("Automaton", lr_graph(grammar, table)),
            ],
            Tables::Op(table) if uses_table => {
                vec![Panel::beside("Relations", precedence_grid(grammar, table))]
            }
            _ => Vec::new(),
        };
        panels.extend(
            engine
                .is_page
                .then(|| trace.growing_tree())
                .flatten()
                .map(|tree| Panel::beside("Parse tree", tree)),
        );
        let marks = move |line: &Configuration| {
            let next = self.terminal_at(line.position);
            match &engine.tables {
                _ if !uses_table => Vec::new(),
                Tables::Ll(_) | Tables::Lr(_) => trace.table_marks(line, next, true),
                _ => self
                    .relation(trace, line)
                    .map(|(top, next, _)| Mark::Cell(0, top.index(), next.index()))
                    .into_iter()
                    .collect(),
            }
        };
        let relation = (engine.method == Method::Op).then_some(move |line: &Configuration| {
            self.relation(trace, line).map_or(String::new(), |(.., text)| text)
        });
        trace.stepper(panels, marks, relation)
    }

    /// The longest stretch on top, as on the blackboard.
    fn triangle(&'a self, cyk: &'a Cyk) -> Grid<'a> {
        let (grammar, length) = (self.engine.grammar(), self.lexemes.len());
        let row = move |span: usize| {
            let mut row = GridRow::new([span.to_string()]);
            for start in 0..=length - span {
                let cell = names(grammar, cyk.cell(start, span)).join(", ");
                row.set(start, if cell.is_empty() { "∅".into() } else { cell }, false);
            }
            row
        };
        let columns = self
            .lexemes
            .iter()
            .zip(1..)
            .map(|(lexeme, number)| format!("{number}: {lexeme}"))
            .collect();
        Grid::new(&["Length"], columns, (1..=length).rev().map(row))
    }

    fn chart(&'a self, earley: &'a Earley) -> Table<'a> {
        let grammar = self.engine.grammar();
        let mut last_set = None;
        let row = move |(set, item, origin): (usize, complab_parser::Item, usize)| {
            let name = match set.checked_sub(1) {
                _ if last_set.replace(set) == Some(set) => String::new(),
                Some(before) => format!("S{set}, after {}", self.lexemes[before]),
                None => "S0".into(),
            };
            let reason =
                match item.dot.checked_sub(1).map(|before| grammar.body(item.production)[before]) {
                    None => "predict".into(),
                    Some(symbol) => format!(
                        "{} {}",
                        if grammar.is_terminal(symbol) { "scan" } else { "complete" },
                        grammar.name(symbol)
                    ),
                };
            [name, item.show(grammar), origin.to_string(), reason]
        };
        Table::new(&["Set", "Item", "From", "By"], earley.items().map(row)).right(&[2])
    }
}
