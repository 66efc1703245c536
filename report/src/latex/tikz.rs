//! TikZ figures, scaled to fit the page.

use super::{TEXT_HEIGHT, TEXT_WIDTH, escaped};
use crate::Shape;
use crate::picture::Drawing;
use crate::picture::curves::Point;
use crate::picture::strokes::{FONT, SMALL_FONT, Text};
use std::io::{self, Write};

/// Points for each pixel, which makes the figure's text as large as the page's.
const NATURAL: f64 = 10.0 / FONT;

/// The scale at which the drawing fits, as a part of its natural size, and whether it is turned on
/// its side to do so.
pub(crate) fn fit(drawing: &Drawing) -> (f64, bool) {
    let scale = |size: Point| {
        (TEXT_WIDTH / size.x).min((TEXT_HEIGHT - 70.0) / size.y).min(NATURAL) / NATURAL
    };
    let (upright, turned) = (scale(drawing.size), scale(drawing.size.transposed()));
    if upright < 0.5 && turned > upright { (turned, true) } else { (upright, false) }
}

pub(crate) fn write(drawing: &Drawing, out: &mut dyn Write) -> io::Result<()> {
    let (part, is_turned) = fit(drawing);
    // Coordinates are scaled here, as TeX cannot hold a length over 16,383 pt.
    let scale = part * NATURAL;
    let at = |point: Point| format!("({:.2},{:.2})", point.x * scale, point.y * scale);
    let label = |text: &Text, out: &mut dyn Write| {
        let font = if text.is_small { SMALL_FONT } else { FONT };
        let anchor = if text.is_centred { "base" } else { "base west" };
        let place = at(text.at + Point::new(0.0, font * 0.3));
        writeln!(
            out,
            "\\node[anchor={anchor},scale={:.3}] at {place} {{{}}};",
            (part * font / FONT).max(0.02),
            escaped(&text.text)
        )
    };
    writeln!(out, "\\begin{{center}}\\rotatebox{{{}}}{{%", if is_turned { 90 } else { 0 })?;
    writeln!(
        out,
        "\\begin{{tikzpicture}}[x=1pt,y=-1pt,inner sep=0,font=\\ttfamily,line width={:.2}pt]",
        0.6 * part
    )?;
    writeln!(out, "\\useasboundingbox (0,0) rectangle {};", at(drawing.size))?;
    for stroke in &drawing.strokes {
        let style = if stroke.is_dotted { "[dotted]" } else { "" };
        write!(out, "\\draw{style} {}", at(stroke.curve[0]))?;
        for piece in stroke.curve[1..].chunks(3) {
            write!(out, " .. controls {} and {} .. {}", at(piece[0]), at(piece[1]), at(piece[2]))?;
        }
        writeln!(out, ";")?;
        if let Some(head) = stroke.arrowhead {
            writeln!(out, "\\fill {} -- cycle;", head.map(at).join(" -- "))?;
        }
        if let Some(text) = &stroke.label {
            label(text, out)?;
        }
    }
    for outline in &drawing.outlines {
        let insets: &[f64] = match outline.shape {
            Shape::Plain => &[],
            Shape::DoubleCircle => &[0.0, 3.5],
            Shape::Circle | Shape::Box => &[0.0],
        };
        for &inset in insets {
            let half = outline.size * 0.5 - Point::new(inset, inset);
            let radius = scale * if outline.shape == Shape::Box { 3.0 } else { half.y - 0.05 };
            let fill = |[r, g, b]: [u8; 3]| {
                format!(",fill={{rgb,255:red,{r};green,{g};blue,{b}}},fill opacity=0.4")
            };
            let fill = outline.tint.map_or(String::new(), fill);
            writeln!(
                out,
                "\\draw[rounded corners={radius:.2}pt{fill}] {} rectangle {};",
                at(outline.centre - half),
                at(outline.centre + half)
            )?;
        }
        for text in &outline.texts {
            label(text, out)?;
        }
    }
    writeln!(out, "\\end{{tikzpicture}}}}\\end{{center}}")
}
