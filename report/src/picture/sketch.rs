//! From a sketch to the outlines and strokes of a drawing.

use super::curves::{self, Point};
use super::drawing::Outline;
use super::strokes::{FONT, SMALL_FONT, Stroke, Text, width};
use crate::Shape;
use crate::sketch::{Piece, Print, Sketch};
use crate::visible::visible;

fn point([x, y]: [f64; 2]) -> Point {
    Point::new(x, y)
}

impl Sketch {
    /// How wide `text` is.
    pub fn width(text: &str, print: Print) -> f64 {
        width(&visible(text), if print == Print::Small { SMALL_FONT } else { FONT })
    }

    pub(super) fn drawn(&self) -> (Vec<Outline>, Vec<Stroke>) {
        let (mut outlines, mut strokes) = (Vec::new(), Vec::new());
        for piece in &self.pieces {
            match *piece {
                Piece::Words { ref text, centre, print } => {
                    let centre = point(centre);
                    let words = Text {
                        is_small: print == Print::Small,
                        ..Text::new(&visible(text), centre)
                    };
                    outlines.push(Outline {
                        id: outlines.len(),
                        shape: Shape::Plain,
                        tint: None,
                        centre,
                        size: Point::new(Sketch::width(text, print), FONT),
                        texts: vec![words],
                        from_step: 0,
                        source: None,
                    });
                }
                Piece::Lines { ref corners, is_dotted } => {
                    let mut curve = vec![point(corners[0])];
                    for pair in corners.windows(2) {
                        curve.extend(&curves::straight(point(pair[0]), point(pair[1]))[1..]);
                    }
                    strokes.push(Stroke { curve, is_dotted, ..Stroke::default() });
                }
                Piece::Arrow { from, to, sag } => {
                    let mut curve = curves::straight(point(from), point(to));
                    curve[1].y += sag;
                    curve[2].y += sag;
                    let arrowhead = Some(curves::arrowhead(&mut curve));
                    strokes.push(Stroke { curve, arrowhead, ..Stroke::default() });
                }
            }
        }
        (outlines, strokes)
    }
}
