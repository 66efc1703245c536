//! A picture whose maker places each piece, for shapes that no layout of a graph gives.

use super::curves::{self, Point};
use super::drawing::Outline;
use super::strokes::{FONT, SMALL_FONT, Stroke, Text, width};
use crate::Shape;
use crate::visible::visible;

/// Words, lines and arrows. A place is `[x, y]` in pixels, and y grows downwards.
#[derive(Default)]
pub struct Sketch {
    pub(super) outlines: Vec<Outline>,
    pub(super) strokes: Vec<Stroke>,
}

/// The size of words.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Print {
    /// As the name of a node.
    Usual,
    /// As its notes.
    Small,
}

fn point([x, y]: [f64; 2]) -> Point {
    Point::new(x, y)
}

impl Sketch {
    /// How wide `text` is.
    pub fn width(text: &str, print: Print) -> f64 {
        width(&visible(text), if print == Print::Small { SMALL_FONT } else { FONT })
    }

    /// Adds words around `centre`.
    pub fn words(&mut self, text: &str, centre: [f64; 2], print: Print) {
        let centre = point(centre);
        self.outlines.push(Outline {
            id: self.outlines.len(),
            shape: Shape::Plain,
            tint: None,
            centre,
            size: Point::new(Sketch::width(text, print), FONT),
            texts: vec![Text {
                is_small: print == Print::Small,
                ..Text::new(&visible(text), centre)
            }],
            from_step: 0,
            source: None,
        });
    }

    /// Adds straight lines from each corner to the next.
    pub fn lines(&mut self, corners: &[[f64; 2]], is_dotted: bool) {
        let mut curve = vec![point(corners[0])];
        for pair in corners.windows(2) {
            curve.extend(&curves::straight(point(pair[0]), point(pair[1]))[1..]);
        }
        self.strokes.push(Stroke { curve, is_dotted, ..Stroke::default() });
    }

    /// Adds an arrow, whose middle hangs by about `sag` under the straight line.
    pub fn arrow(&mut self, from: [f64; 2], to: [f64; 2], sag: f64) {
        let mut curve = curves::straight(point(from), point(to));
        curve[1].y += sag;
        curve[2].y += sag;
        let arrowhead = Some(curves::arrowhead(&mut curve));
        self.strokes.push(Stroke { curve, arrowhead, ..Stroke::default() });
    }
}
