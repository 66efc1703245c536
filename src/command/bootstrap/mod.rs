//! `complab bootstrap`

pub(super) mod request;

use crate::command::Bootstrap;
use crate::context::Context;
use crate::failure::{Outcome, usage_error};
use crate::json::Json;
use crate::options::Detail;
use crate::present::{Answer, Out};
use crate::{Source, Status};
use complab_course::bootstrap::{Diagram, Step, bootstrap, read};
use complab_report::internal::{Print, Sketch};
use complab_report::{Direction, Edge, Graph, Node, Shape, Table};
use complab_source::{Code, Diagnostic, Span, excerpt};
use std::sync::Arc;

pub(super) struct Bootstrapped {
    source: Arc<Source>,
    fits: bool,
    detail: Detail,
}

pub(super) fn run(context: &mut Context, command: Bootstrap) -> Outcome<Bootstrapped> {
    let source = context.decode(command.diagrams)?;
    let diagrams = read(source.text()).map_err(|error| context.malformed(&source, error))?;
    if diagrams.is_empty() {
        let help = "write a compiler as `SOURCE -> TARGET in LANGUAGE`";
        return Err(usage_error("there is no diagram").help(help).into());
    }
    let misfit = bootstrap(&diagrams).pop().filter(|step| step.result.is_none());
    if let Some(Step { program, compiler, .. }) = misfit {
        let (language, read) = (excerpt(program.written_in), excerpt(compiler.source));
        let message =
            format!("this compiler reads {read}, but the one before it is written in {language}");
        let error =
            Diagnostic::new(Code::Misfit, Span::of(compiler.source, source.text()), message);
        context.report(
            &source,
            error.help(format!("put a compiler from {language} to {read} between them")),
        );
    }
    Ok(Bootstrapped { fits: misfit.is_none(), source: source.clone(), detail: context.detail })
}

impl Answer for Bootstrapped {
    fn title(&self) -> String {
        "Bootstrapping".into()
    }

    fn present<'a>(&'a self, out: &mut Out<'a>) {
        let diagrams = read(self.source.text()).unwrap_or_default();
        let steps = bootstrap(&diagrams);
        let result = steps.last().map_or(diagrams.first().copied(), |last| last.result);
        match out {
            Out::Json(json) => {
                diagram_json(json, "result", result);
                json.objects("steps", steps, |json, step| {
                    diagram_json(json, "program", Some(step.program));
                    diagram_json(json, "compiler", Some(step.compiler));
                    diagram_json(json, "result", step.result);
                });
            }
            Out::Document(document) => {
                document.verdict(
                    self.fits,
                    result.map_or("The diagrams do not fit.".into(), |result| {
                        verdict(result, steps.last())
                    }),
                );
                if self.detail.summary {
                    return;
                }
                let rows = steps.clone().into_iter().map(|step| {
                    let result = step.result.map_or("nothing".into(), |result| result.to_string());
                    [step.program.to_string(), step.compiler.to_string(), result]
                });
                document.section("diagrams", "T-diagrams");
                if !steps.is_empty() {
                    document.push(Table::new(&["This compiler", "compiled by", "gives"], rows));
                }
                document.push(picture(diagrams[0], &steps));
            }
        }
    }

    fn status(&self) -> Status {
        Status::answered_if(self.fits)
    }
}

fn diagram_json(json: &mut Json, key: &str, diagram: Option<Diagram>) {
    let Some(diagram) = diagram else { return json.set_null(key) };
    json.object(key, |json| {
        json.set("source", diagram.source);
        json.set("target", diagram.target);
        json.set("written_in", diagram.written_in);
    });
}

fn verdict(result: Diagram, last: Option<&Step>) -> String {
    let Diagram { source, target, written_in } = result;
    let mut words =
        format!("The result is a compiler from {source} to {target}, written in {written_in}.");
    // What a compiler makes for its own machine is the code of a machine.
    if result.is_cross_compiler() && last.is_some_and(|last| !last.compiler.is_cross_compiler()) {
        words += &format!(
            " It runs on {written_in} and makes code for {target}, so it is a cross compiler."
        );
    }
    words
}

/// The height of the bar of a T, and of its foot.
const HEIGHT: f64 = 34.0;

/// Each step is a row of three Ts. A graph of the same has the steps as its edges.
fn picture<'a>(first: Diagram<'a>, steps: &[Step<'a>]) -> Graph<'a> {
    // Each T, its corner in widths of a foot and in heights, and the T that it helps to make.
    let mut shapes = Vec::new();
    for (row, step) in steps.iter().enumerate() {
        let (y, made) = (4.0 * row as f64, step.result.map(|_| shapes.len() + 2));
        let apart = if made.is_some() { 0.0 } else { 1.5 };
        shapes.push((step.program, [0.0, y], made.map(|made| (made, "becomes"))));
        shapes.push((step.compiler, [2.0 + apart, y + 1.0], made.map(|made| (made, "makes"))));
        shapes.extend(step.result.map(|result| (result, [4.0, y], None)));
    }
    if shapes.is_empty() {
        shapes.push((first, [0.0, 0.0], None));
    }
    let (for_nodes, for_edges) = (shapes.clone(), shapes.clone());
    let node = move |at: usize| Node::new(for_nodes[at].0.to_string(), Shape::Box);
    let edges = move |at: usize| {
        for_edges[at].2.map(|(to, label)| Edge::new(to, label)).into_iter().collect()
    };
    Graph::new("diagrams", Direction::Right, shapes.len(), node, edges).sketched(move || {
        let names = shapes.iter().flat_map(|(own, ..)| [own.source, own.target, own.written_in]);
        let widths = names.map(|name| Sketch::width(&excerpt(name), Print::Usual) + 16.0);
        let foot = widths.fold(HEIGHT + 6.0, f64::max);
        let mut sketch = Sketch::default();
        for &(diagram, [left, top], _) in &shapes {
            let at = |[x, y]: [f64; 2]| [(left + x) * foot, (top + y) * HEIGHT];
            let corners = [[0, 0], [3, 0], [3, 1], [2, 1], [2, 2], [1, 2], [1, 1], [0, 1], [0, 0]];
            sketch.lines(&corners.map(|corner| at(corner.map(f64::from))), false);
            sketch.words(&excerpt(diagram.source), at([0.5, 0.5]), Print::Usual);
            sketch.arrow(at([1.15, 0.5]), at([1.85, 0.5]), 0.0);
            sketch.words(&excerpt(diagram.target), at([2.5, 0.5]), Print::Usual);
            sketch.words(&excerpt(diagram.written_in), at([1.5, 1.5]), Print::Usual);
        }
        Some(sketch)
    })
}
