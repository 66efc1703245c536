//! SVG, as a file of its own or inside a page. A page restyles it through `color` and the classes.

use super::curves::Point;
use super::drawing::{Drawing, Outline};
use super::strokes::{FONT, SMALL_FONT, Stroke, Text};
use crate::Shape;
use maud::{Markup, PreEscaped, html};
use std::ops::Range;

/// Rounded, to keep the file small.
fn number(value: f64) -> f64 {
    (value * 10.0).round() / 10.0 + 0.0
}

fn points(points: &[Point]) -> String {
    points
        .iter()
        .map(|point| format!("{},{}", number(point.x), number(point.y)))
        .collect::<Vec<_>>()
        .join(" ")
}

fn text(text: &Text) -> Markup {
    let font = if text.is_small { SMALL_FONT } else { FONT };
    html! {
        text x=(number(text.at.x)) y=(number(text.at.y + font * 0.33))
            text-anchor=[(!text.is_centred).then_some("start")]
            font-size=[text.is_small.then_some(SMALL_FONT)]
            font-weight=[text.is_title.then_some("bold")]
            xml:space="preserve" {
            (text.text)
        }
    }
}

fn outline(outline: &Outline) -> Markup {
    let ring = |inset: f64| {
        let (corner, size) =
            (outline.centre - outline.size * 0.5, outline.size - Point::new(inset, inset) * 2.0);
        let radius =
            if matches!(outline.shape, Shape::Box | Shape::Plain) { 3.0 } else { size.y / 2.0 };
        html! {
            rect x=(number(corner.x + inset)) y=(number(corner.y + inset))
                width=(number(size.x)) height=(number(size.y)) rx=(radius)
                fill=(outline.tint.map_or("none".into(), |[r, g, b]| format!("#{r:02x}{g:02x}{b:02x}")))
                fill-opacity=[outline.tint.map(|_| 0.4)]
                stroke=[(outline.shape != Shape::Plain).then_some("currentColor")] {}
        }
    };
    html! {
        g.node data-node=(outline.id)
            data-from=[(outline.from_step > 0).then_some(outline.from_step)]
            data-span=[outline.source.as_ref().map(span_attribute)] {
            (ring(0.0))
            @if outline.shape == Shape::DoubleCircle { (ring(3.5)) }
            @for line in &outline.texts { (text(line)) }
        }
        "\n"
    }
}

fn stroke(stroke: &Stroke) -> Markup {
    html! {
        g.edge data-edge=[stroke.ends.map(|(from, to)| format!("{from}.{to}"))]
            data-from=[(stroke.from_step > 0).then_some(stroke.from_step)] {
            path d={ "M" (points(&stroke.curve[..1])) "C" (points(&stroke.curve[1..])) }
                fill="none" stroke="currentColor" stroke-dasharray=[stroke.is_dotted.then_some("1.5 4")] {}
            @if let Some(head) = &stroke.arrowhead { polygon points=(points(head)) {} }
            @if let Some(label) = &stroke.label { (text(label)) }
        }
        "\n"
    }
}

/// A picture that `stands_alone` brings its own white ground, so that it reads on a dark page too.
pub(crate) fn markup(drawing: &Drawing, stands_alone: bool) -> Markup {
    let (width, height) = (drawing.size.x.ceil(), drawing.size.y.ceil());
    // On a narrow screen a picture shrinks a little, and then scrolls.
    let least = (!stands_alone).then(|| format!("--least:{}px", (width * 0.6).ceil()));
    html! {
        svg xmlns=[stands_alone.then_some("http://www.w3.org/2000/svg")]
            width=(width) height=(height) viewBox={ "0 0 " (width) " " (height) }
            role="img" aria-label=(crate::visible::visible(&drawing.name)) style=[least]
            font-family="'DejaVu Sans Mono', Menlo, Consolas, monospace"
            font-size=(FONT) text-anchor="middle"
            stroke-width="1.1" fill="currentColor" color=[stands_alone.then_some("#111")] {
            "\n"
            @if stands_alone { rect width="100%" height="100%" fill="#fff" {} }
            @for edge in &drawing.strokes { (stroke(edge)) }
            @for node in &drawing.outlines { (outline(node)) }
        }
        (PreEscaped("\n"))
    }
}

/// A range of the source's bytes, as the script of a page reads it.
pub(crate) fn span_attribute(range: &Range<u32>) -> String {
    format!("{} {}", range.start, range.end)
}
