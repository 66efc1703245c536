//! `complab table --method op`

use super::{Verdict, title};
use crate::context::Context;
use crate::failure::Outcome;
use crate::loaded::Loaded;
use crate::options::Detail;
use crate::present::{Answer, Out};
use crate::views::grammar::{self, Augmented, by_nonterminal, names};
use crate::views::tables::{column_heads, precedence_grid};
use complab_parser::internal::FunctionGraph;
use complab_parser::{Method, PrecedenceFunctions, PrecedenceTable, Symbol};
use complab_report::{Direction, Edge, Graph, Grid, GridRow, Node, Shape, Table};
use std::cmp::Ordering;

pub(super) struct Precedence {
    loaded: Loaded,
    table: PrecedenceTable,
    graph: Option<FunctionGraph>,
    verdict: Verdict,
    detail: Detail,
}

pub(super) fn build(context: &mut Context, loaded: Loaded) -> Outcome<Precedence> {
    let grammar = loaded.grammar();
    let table = context
        .run_reader(&loaded.source, |diagnostics| PrecedenceTable::new(grammar, diagnostics))?;
    let conflict_count = table.conflicts(grammar).count();
    let verdict = Verdict {
        method: Method::Op,
        state_count: None,
        conflict_count,
        settled_count: Some(table.settled()),
        bison_counts: None,
    };
    let graph = (!context.detail.summary).then(|| FunctionGraph::new(&table));
    Ok(Precedence { loaded, table, graph, verdict, detail: context.detail })
}

impl Answer for Precedence {
    fn title(&self) -> String {
        title(&self.loaded, "operator-precedence", self.detail)
    }

    fn present<'a>(&'a self, out: &mut Out<'a>) {
        let Some(graph) = &self.graph else {
            self.verdict.present(out, &self.loaded, self.detail);
            return;
        };
        grammar::as_read(out, &self.loaded, Augmented::No);
        self.leading_and_trailing(out);
        self.relations(out);
        self.verdict.present(out, &self.loaded, self.detail);
        out.section("functions", "Precedence functions");
        match &graph.functions {
            PrecedenceFunctions::Exist(f, g) => {
                self.functions(out, [("f", f), ("g", g)]);
                if self.detail.steps || self.detail.is_page {
                    self.longest_paths(out, graph);
                }
            }
            PrecedenceFunctions::Cycle(nodes) => self.cycle(out, nodes),
        }
        if let (Out::Document(document), false) = (out, self.detail.is_usual_picture) {
            document.push(self.picture(graph));
        }
    }
}

impl Precedence {
    fn leading_and_trailing<'a>(&'a self, out: &mut Out<'a>) {
        let (grammar, table) = (self.loaded.grammar(), &self.table);
        match out {
            Out::Json(json) => {
                by_nonterminal(json, "leading", grammar, |symbol| {
                    names(grammar, table.leading(symbol))
                });
                by_nonterminal(json, "trailing", grammar, |symbol| {
                    names(grammar, table.trailing(symbol))
                });
            }
            Out::Document(document) => {
                let rows = grammar.nonterminals().map(|symbol| {
                    let leading = grammar.show_set(table.leading(symbol), false);
                    let trailing = grammar.show_set(table.trailing(symbol), false);
                    [grammar.name(symbol).into(), leading, trailing]
                });
                document
                    .section("leading", "LEADING and TRAILING")
                    .push(Table::new(&["Nonterminal", "LEADING", "TRAILING"], rows));
            }
        }
    }

    fn relations<'a>(&'a self, out: &mut Out<'a>) {
        let (grammar, table) = (self.loaded.grammar(), &self.table);
        match out {
            Out::Json(json) => {
                json.object("relations", |json| {
                    for a in grammar.lookaheads() {
                        json.object(grammar.name(a), |json| {
                            for b in grammar.lookaheads() {
                                let signs = self.signs(a, b);
                                if !signs.is_empty() {
                                    json.set(grammar.name(b), signs);
                                }
                            }
                        });
                    }
                });
                json.objects("conflicts", table.conflicts(grammar), |json, (a, b)| {
                    json.set("state", grammar.name(a));
                    json.set("symbol", grammar.name(b));
                    json.set("kind", self.signs(a, b));
                    json.set_null("example");
                });
            }
            // The grid marks its conflicts itself.
            Out::Document(document) => {
                document
                    .section("table", "Precedence relations")
                    .push(precedence_grid(grammar, table));
            }
        }
    }

    /// The relations from `a` to `b` without their dots, such as `<>`.
    fn signs(&self, a: Symbol, b: Symbol) -> String {
        let sign = |relation| match relation {
            Ordering::Less => '<',
            Ordering::Equal => '=',
            Ordering::Greater => '>',
        };
        self.table.between(a, b).into_iter().map(sign).collect()
    }

    fn functions(&self, out: &mut Out, functions: [(&str, &Vec<usize>); 2]) {
        let grammar = self.loaded.grammar();
        match out {
            Out::Json(json) => json.object("functions", |json| {
                for (name, values) in functions {
                    json.object(name, |json| {
                        for (terminal, value) in grammar.lookaheads().zip(values) {
                            json.set(grammar.name(terminal), value);
                        }
                    });
                }
            }),
            Out::Document(document) => {
                let rows = functions.map(|(name, values)| {
                    let mut row = GridRow::new([name.to_string()]);
                    for (column, value) in values.iter().enumerate() {
                        row.set(column, value.to_string(), false);
                    }
                    row
                });
                document.push(Grid::new(&[""], column_heads(grammar, grammar.lookaheads()), rows));
            }
        }
    }

    /// `f(+)`
    fn member_name(&self, &(terminal, is_f): &(Symbol, bool)) -> String {
        format!("{}({})", if is_f { 'f' } else { 'g' }, self.loaded.grammar().name(terminal))
    }

    fn node_name(&self, graph: &FunctionGraph, node: usize) -> String {
        let members = graph.groups[node].iter().map(|member| self.member_name(member));
        members.collect::<Vec<_>>().join(" = ")
    }

    fn picture<'a>(&'a self, graph: &'a FunctionGraph) -> Graph<'a> {
        let node = |node| {
            let mut lines = Vec::new();
            if !graph.next.is_empty() {
                lines.push(format!("longest: {}", longest_path(graph, node).len() - 1));
            }
            Node::new(self.node_name(graph, node), Shape::Box).with_lines(lines)
        };
        let edges =
            |node: usize| graph.edges[node].iter().map(|&to| Edge::new(to as usize, "")).collect();
        Graph::new("functions", Direction::Down, graph.groups.len(), node, edges)
    }

    fn longest_paths<'a>(&'a self, out: &mut Out<'a>, graph: &'a FunctionGraph) {
        let names = move |nodes: Vec<usize>| -> Vec<String> {
            nodes.into_iter().map(|node| self.node_name(graph, node)).collect()
        };
        let successors = |node: usize| graph.edges[node].iter().map(|&to| to as usize).collect();
        let nodes = 0..graph.groups.len();
        match out {
            Out::Json(json) => json.objects("graph", nodes, |json, node| {
                json.set("node", self.node_name(graph, node));
                json.set("edges", names(successors(node)));
                json.set("longest_path", names(longest_path(graph, node)));
            }),
            Out::Document(document) => {
                let rows = nodes.map(move |node| {
                    let path = names(longest_path(graph, node));
                    let length = (path.len() - 1).to_string();
                    [path[0].clone(), names(successors(node)).join(", "), path.join(" → "), length]
                });
                document.paragraph(
                    "a ·> b gives an edge from f(a) to g(b), and a <· b one from g(b) to f(a). \
                     a =· b makes f(a) and g(b) one node.",
                );
                document.push(
                    Table::new(&["Node", "Edges to", "A longest path", "Length"], rows).right(&[3]),
                );
            }
        }
    }

    fn cycle(&self, out: &mut Out, members: &[(Symbol, bool)]) {
        let cycle: Vec<String> = members.iter().map(|member| self.member_name(member)).collect();
        match out {
            Out::Json(json) => {
                json.set_null("functions");
                json.set("cycle", cycle);
            }
            Out::Document(document) => {
                let cycle = cycle.join(" → ");
                document.paragraph(format!(
                    "There are none, as the graph of the relations has a cycle: {cycle}."
                ));
            }
        }
    }
}

fn longest_path(graph: &FunctionGraph, from: usize) -> Vec<usize> {
    std::iter::successors(Some(from), |&node| graph.next[node]).collect()
}
