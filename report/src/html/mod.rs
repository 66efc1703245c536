//! One HTML file that needs no network, and shows everything without its script.

mod tables;

use crate::picture::{Drawing, Figure, TooLarge, svg};
use crate::text::{code_spans, tree_lines, visible, visible_code};
use crate::{Block, Document, Settings, Stepper, Tree};
use maud::{DOCTYPE, Markup, PreEscaped, html};
use std::io::{self, Write};

const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

fn put(markup: Markup, out: &mut dyn Write) -> io::Result<()> {
    out.write_all(markup.0.as_bytes())
}

pub(crate) fn write(
    document: Document,
    settings: &Settings,
    out: &mut dyn Write,
) -> io::Result<()> {
    let title = visible(&document.title).into_owned();
    let head = html! {
        meta charset="utf-8";
        meta name="viewport" content="width=device-width, initial-scale=1";
        meta http-equiv="Content-Security-Policy" content=(POLICY);
        title { (title) }
        style { (PreEscaped(include_str!("page.css"))) }
    };
    let opening = html! {
        (DOCTYPE)
        (PreEscaped("\n<html lang=\"en\">"))
        head { (head) }
        (PreEscaped("<body>"))
        h1 { (title) }
    };
    put(opening, out)?;
    out.write_all(b"\n<main>\n")?;
    let mut is_open = false;
    for each in document.shown() {
        let is_heading = matches!(each, Block::Heading(_));
        if is_heading || !is_open {
            out.write_all(if is_open { b"</section>\n<section>" } else { b"<section>" })?;
            is_open = true;
        }
        block(each, settings, out)?;
    }
    out.write_all(if is_open { b"</section>\n" } else { b"" })?;
    let scripts = [include_str!("stepper.js"), include_str!("links.js")];
    writeln!(
        out,
        "</main>\n<script type=\"module\">\n{}</script>\n</body></html>",
        scripts.join("</script>\n<script type=\"module\">\n")
    )
}

fn paragraph(text: &str) -> Markup {
    html! {
        p {
            @for (text, is_code) in code_spans(text) {
                @if is_code { code { (visible(text)) } } @else { (visible(text)) }
            }
        }
    }
}

/// What may overflow is in a frame that the keyboard can scroll.
fn framed(content: Markup) -> Markup {
    html! { div.frame tabindex="0" { (content) } "\n" }
}

fn drawn(figure: Result<Figure, TooLarge>, settings: &Settings) -> Result<Markup, Markup> {
    let drawing = figure.and_then(|figure| Drawing::new(&figure, settings));
    drawing
        .map(|drawing| framed(svg::markup(&drawing, false)))
        .map_err(|reason| paragraph(&reason.note()))
}

fn block(block: Block, settings: &Settings, out: &mut dyn Write) -> io::Result<()> {
    let markup = match block {
        Block::Heading(text) => html! { h2 { (visible(&text)) } "\n" },
        Block::Paragraph(text) => paragraph(&text),
        Block::Table(table) => return tables::table(table, out),
        Block::Grid(grid) => return tables::grid(grid, out),
        Block::Stepper(steps) => return stepper(steps, settings, out),
        Block::Listing(listing) => {
            let text = listing.into_text()?;
            framed(html! { pre { @for line in text.lines() { "\n" (visible_code(line)) } } })
        }
        Block::Source(text) => source(text),
        Block::Film(film) => framed(crate::film::svg::of_all_scenes(&film)),
        Block::Growing(pieces) => growing(&pieces),
        Block::Graph(graph) => {
            drawn(Figure::of_graph(graph, settings), settings).unwrap_or_else(|note| note)
        }
        Block::Trees(trees) => {
            html! { div.trees { @for each in trees { (tree(each, settings)) } } }
        }
    };
    put(markup, out)
}

/// A tree that is too large to draw is indented text, which links and grows as the picture would.
fn tree(tree: Tree, settings: &Settings) -> Markup {
    let nodes: Vec<_> = tree.nodes.collect();
    let note = match drawn(Figure::of_tree(&tree.name, &nodes, settings), settings) {
        Ok(picture) => return picture,
        Err(note) => note,
    };
    let mut links = Vec::new();
    for node in &nodes {
        let span = node.source.as_ref().map(svg::span_attribute);
        let from_step = (node.from_step > 0).then_some(node.from_step);
        links.push((span, from_step));
    }
    let lines = html! {
        pre {
            @for (id, (line, (span, from_step))) in tree_lines(nodes).zip(links).enumerate() {
                span data-node=(id) data-span=[span] data-from=[from_step] { (line) } "\n"
            }
        }
    };
    html! { div { (note) (framed(lines)) } }
}

fn source(text: &str) -> Markup {
    // Control characters are replaced by as many bytes, so that offsets hold.
    let printable = |c| {
        if !char::is_control(c) || c == '\t' {
            c
        } else if c.is_ascii() {
            '?'
        } else {
            '¿'
        }
    };
    let mut lines = Vec::new();
    let mut start = 0;
    for line in text.split_inclusive('\n') {
        let shown: String = line.trim_end_matches(['\r', '\n']).chars().map(printable).collect();
        lines.push((start, shown));
        start += line.len();
    }
    framed(html! {
        pre.source {
            @for (start, line) in lines {
                span.line data-at=(start) { (line) } "\n"
            }
        }
    })
}

fn growing(pieces: &[(usize, String)]) -> Markup {
    let lines = |text: &str| text.split('\n').map(visible_code).collect::<Vec<_>>().join("\n");
    framed(html! {
        pre.growing { @for (step, text) in pieces { span data-steps=(step) { (lines(text)) } } }
    })
}

fn stepper(stepper: Stepper, settings: &Settings, out: &mut dyn Write) -> io::Result<()> {
    out.write_all(b"<div class=\"stepper\">")?;
    let buttons = [("first", "First"), ("back", "← Back"), ("next", "Next →"), ("last", "Last")];
    let controls = html! {
        div.controls hidden {
            @for (name, label) in buttons {
                button type="button" name=(name) { (label) }
            }
            @if let Some(unit) = &stepper.stride {
                button type="button" name="stride-back" { "↑ Previous " (unit) }
                button type="button" name="stride" { "Next " (unit) " ↓" }
            }
            input type="range" min="0" value="0" aria-label="Step";
            output aria-live="polite" {}
            @if !stepper.tape.is_empty() {
                div.frame.tape aria-label="Input" {
                    @for item in &stepper.tape { span { (visible(item)) } }
                }
            }
            dl {}
        }
    };
    put(controls, out)?;
    out.write_all(b"\n<div class=\"panels\"><div class=\"steps\"><h3>Steps</h3>")?;
    tables::table(stepper.steps, out)?;
    for panel in stepper.panels {
        put(html! { (PreEscaped("</div><div class=\"panel\">")) h3 { (panel.title) } }, out)?;
        block(panel.block, settings, out)?;
    }
    out.write_all(b"</div></div></div>\n")
}
