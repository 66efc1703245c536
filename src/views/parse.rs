//! A parser, and what it made of one input.

use super::grammar::{self, Augmented, names, numbers};
use super::trace::{ParserTable, TraceView, shortened};
use super::tree::{self, Side};
use crate::loaded::Loaded;
use crate::options::Detail;
use crate::present::Out;
use complab_parser::{Chart, Cyk, Earley, Engine, Item, Method, Parse, ParseTree, Tables, Work};
use complab_report::{Block, Grid, GridRow, Table, Tree};
use complab_source::counted;

/// How many symbols of the stack and of the remaining input a step shows.
const TRACE_SYMBOLS: usize = 40;
/// How many tokens of the input a heading shows.
const HEADING_TOKENS: usize = 30;

/// The grammar as it was read, and what was chosen for it or done to it.
pub fn engine<'a>(out: &mut Out<'a>, loaded: &'a Loaded, engine: &'a Engine, detail: Detail) {
    let method = engine.method();
    let is_chosen_for_user = engine.options().method.is_none();
    let is_converted = matches!(engine.tables(), Tables::Cnf(_));

    match (detail.summary, is_converted) {
        (true, _) => {}
        // The JSON's own `productions` are those that the trees use.
        (false, true) => out.nested("original", |out| grammar::as_read(out, loaded, Augmented::No)),
        (false, false) => grammar::as_read(out, loaded, Augmented::No),
    }
    match out {
        Out::Json(json) => {
            json.set("method", method.name());
            json.set("method_was_chosen", is_chosen_for_user);
            json.set("converted", is_converted);
        }
        Out::Document(document) if is_chosen_for_user && !detail.summary => {
            let reason = if method == Method::Earley {
                "no table-driven method fits"
            } else {
                "it is the simplest that fits"
            };
            let (title, name) = (method.title(), method.name());
            let flag = if detail.is_page { String::new() } else { format!(" (`--method {name}`)") };
            document.paragraph(format!("The method is {title}{flag}, as {reason}."));
        }
        Out::Document(_) => {}
    }
    if is_converted && !detail.summary {
        match out {
            Out::Json(json) => grammar::productions_json(json, engine.tree_grammar()),
            Out::Document(document) => {
                document.section("cnf", "In Chomsky normal form").paragraph(
                    "CYK needs that form, so the grammar was converted. \
                     The trees and derivations use these productions.",
                );
                document.push(grammar::productions_table(engine.tree_grammar(), Augmented::No));
            }
        }
    }
}

#[derive(Clone, Copy)]
pub struct ParseView<'a> {
    pub engine: &'a Engine,
    pub parse: &'a Parse,
    pub detail: Detail,
    /// Whether it is the only input. Then the document has a heading for each part, the verdict and
    /// the derivations.
    pub stands_alone: bool,
}

impl<'a> ParseView<'a> {
    pub fn present(self, out: &mut Out<'a>) {
        if self.detail.summary {
            self.verdict(out);
            return;
        }
        self.working(out);
        self.verdict(out);
        match self.parse.trees.first() {
            Some(first) => {
                self.handles(out);
                self.trees(out, first);
                self.derivations(out, first);
            }
            None => no_tree(out),
        }
    }

    fn section(self, out: &mut Out, id: &'static str, heading: impl Into<String>) {
        if self.stands_alone {
            out.section(id, heading);
        }
    }

    fn verdict(self, out: &mut Out) {
        match out {
            Out::Json(json) => {
                json.set("accepted", self.parse.is_accepted());
                if let Some(count) = &self.parse.tree_count {
                    json.set("tree_count", count.to_string());
                }
            }
            Out::Document(document) if self.stands_alone => {
                let verdict = match &self.parse.tree_count {
                    _ if !self.parse.is_accepted() => "The input is rejected.".into(),
                    Some(count) if count.is_ambiguous() => {
                        let count = count.to_string().replace("infinite", "infinitely many");
                        format!("The input is accepted, with {count} parse trees.")
                    }
                    _ => "The input is accepted.".into(),
                };
                document.verdict(self.parse.is_accepted(), verdict);
            }
            Out::Document(_) => {}
        }
    }

    fn working(self, out: &mut Out<'a>) {
        let input = shortened(&self.parse.lexemes, HEADING_TOKENS).join(" ");
        self.section(out, "parse", format!("{} parse of {input}", self.engine.method().title()));
        match (&mut *out, self.trace()) {
            (Out::Json(json), Some(trace)) => trace.json(json, "steps"),
            (Out::Json(json), None) => json.set("steps", [(); 0]),
            (Out::Document(document), Some(trace)) => {
                document.push(trace.stepper(self.detail.is_page));
            }
            (Out::Document(_), None) => {}
        }
        match &self.parse.work {
            Work::Triangle(cyk) => self.triangle(out, cyk),
            Work::Chart(earley, chart) => self.chart(out, earley, *chart),
            _ => {}
        }
    }

    fn trace(self) -> Option<TraceView<'a>> {
        let Work::Stack(trace, tree) = &self.parse.work else { return None };
        let table = match self.engine.tables() {
            // Its moves come from the tree, and not from the table.
            _ if self.engine.method() == Method::ShiftReduce => None,
            Tables::Ll(table) => {
                Some(ParserTable::Ll { table, synch: self.engine.options().recover })
            }
            Tables::Lr(table) => Some(ParserTable::Lr(table)),
            Tables::Op(table) => Some(ParserTable::Op(table)),
            _ => None,
        };
        Some(TraceView {
            grammar: self.engine.tree_grammar(),
            trace,
            lexemes: &self.parse.lexemes,
            terminals: &self.parse.terminals,
            tree: tree.as_ref(),
            table,
            most_symbols: TRACE_SYMBOLS,
        })
    }

    fn triangle(self, out: &mut Out<'a>, cyk: &'a Cyk) {
        let (grammar, lexemes) = (self.engine.tree_grammar(), &self.parse.lexemes);
        let n = lexemes.len();
        let cells = move |length: usize| -> Vec<Vec<&str>> {
            (0..=n - length).map(|start| names(grammar, cyk.cell(start, length))).collect()
        };
        match out {
            Out::Json(json) => json.array("triangle", (1..=n).map(cells)),
            Out::Document(_) if n == 0 => {}
            Out::Document(document) => {
                // The longest stretch is on top, as on the blackboard.
                let rows = (1..=n).rev().map(move |length| {
                    let mut row = GridRow::new([length.to_string()]);
                    for (start, cell) in cells(length).into_iter().enumerate() {
                        let text = if cell.is_empty() { "∅".into() } else { cell.join(", ") };
                        row.set(start, text, false);
                    }
                    row
                });
                let columns =
                    lexemes.iter().zip(1..).map(|(lexeme, number)| format!("{number}: {lexeme}"));
                document.push(Grid::new(&["Length"], columns.collect(), rows));
            }
        }
    }

    fn chart(self, out: &mut Out<'a>, earley: &'a Earley, chart: Chart) {
        let grammar = self.engine.tree_grammar();
        match out {
            Out::Json(json) => {
                json.set("chart_is_pruned", chart == Chart::Pruned);
                json.objects("chart", earley.items(), |json, (set, item, origin)| {
                    json.set("set", set);
                    json.set("item", item.show(grammar));
                    json.set("origin", origin);
                    json.set("by", self.earley_operation(item));
                });
            }
            Out::Document(document) => {
                if chart == Chart::Pruned {
                    document.paragraph(
                        "The input is long, so a nonterminal is completed only \
                         where the next terminal can follow it.",
                    );
                }
                let mut last_set = None;
                let rows = earley.items().map(move |(set, item, origin)| {
                    let name = match set {
                        _ if last_set == Some(set) => String::new(),
                        0 => "S0".into(),
                        _ => format!("S{set}, after {}", self.parse.lexemes[set - 1]),
                    };
                    last_set = Some(set);
                    [name, item.show(grammar), origin.to_string(), self.earley_operation(item)]
                });
                document.push(Table::new(&["Set", "Item", "From", "By"], rows).right(&[2]));
            }
        }
    }

    /// The symbol before the dot tells which operation added an item.
    fn earley_operation(self, item: Item) -> String {
        let grammar = self.engine.tree_grammar();
        match grammar.body(item.production)[..item.dot].last() {
            None => "predict".into(),
            Some(&symbol) if grammar.is_terminal(symbol) => {
                format!("scan {}", grammar.name(symbol))
            }
            Some(&symbol) => format!("complete {}", grammar.name(symbol)),
        }
    }

    fn handles(self, out: &mut Out<'a>) {
        let (Method::ShiftReduce, Some(trace)) = (self.engine.method(), self.trace()) else {
            return;
        };
        self.section(out, "handles", "Handles");
        match out {
            Out::Json(json) => {
                json.objects("handles", trace.handles(), |json, [form, handle, production]| {
                    json.set("form", form);
                    json.set("handle", handle);
                    json.set("production", production);
                });
            }
            Out::Document(document) => {
                let heads = ["Right-sentential form", "Handle", "Reducing production"];
                document.push(Table::new(&heads, trace.handles()));
            }
        }
    }

    fn trees(self, out: &mut Out<'a>, first: &ParseTree) {
        let (grammar, Parse { trees, tree_count, lexemes, .. }) =
            (self.engine.tree_grammar(), self.parse);
        if tree_count.as_ref().is_some_and(|count| count.to_string() != trees.len().to_string()) {
            self.section(out, "trees", format!("The first {}", counted(trees.len(), "parse tree")));
        } else {
            self.section(out, "trees", if trees.len() > 1 { "Parse trees" } else { "Parse tree" });
        }
        match out {
            Out::Json(json) => {
                json.tree("tree", tree::plain(grammar, first));
                if tree_count.is_some() {
                    json.array_with("trees", trees, |json, found| {
                        json.tree_value(tree::plain(grammar, found));
                    });
                }
            }
            Out::Document(document) => {
                let mut pictures = Vec::new();
                for (found, number) in trees.iter().zip(1..) {
                    let name = if number == 1 {
                        "parse-tree".into()
                    } else {
                        format!("parse-tree-{number}")
                    };
                    let nodes = tree::decorated(grammar, found, move |shown, place| {
                        shown.noted(tree::lexeme_note(grammar, &found.nodes()[place], lexemes))
                    });
                    pictures.push(Tree::new(name, nodes));
                }
                document.push(Block::Trees(pictures));
            }
        }
    }

    fn derivations(self, out: &mut Out<'a>, first: &'a ParseTree) {
        let grammar = self.engine.tree_grammar();
        match out {
            Out::Json(json) => {
                json.set("leftmost", numbers(&first.leftmost()));
                json.set("rightmost", numbers(&first.rightmost()));
            }
            Out::Document(document) if self.stands_alone => {
                document.section("leftmost", "Leftmost derivation");
                document.push(tree::derivation(grammar, first, Side::Leftmost));
                document.section("rightmost", "Rightmost derivation");
                document.push(tree::derivation(grammar, first, Side::Rightmost));
            }
            Out::Document(_) => {}
        }
    }
}

/// JSON keeps its keys for a rejected input.
fn no_tree(out: &mut Out) {
    if let Out::Json(json) = out {
        for key in ["tree", "leftmost", "rightmost"] {
            json.set_null(key);
        }
    }
}
