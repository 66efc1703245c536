//! The lines and the text of a drawing.
//!
//! All text is in a fixed-width font, so its size is known without the font.

use super::curves::Point;
use unicode_width::UnicodeWidthStr;

pub(crate) const FONT: f64 = 14.0;
pub(crate) const SMALL_FONT: f64 = 11.5;
pub(crate) const LINE: f64 = 17.0;
pub(crate) const SMALL_LINE: f64 = 14.0;

#[derive(Clone)]
pub(crate) struct Text {
    /// The middle of the text, or of its left end.
    pub at: Point,
    pub is_centred: bool,
    pub is_small: bool,
    pub is_title: bool,
    pub text: String,
}

pub(super) fn width(text: &str, font: f64) -> f64 {
    text.width() as f64 * font * 0.605
}

pub(super) fn widest(lines: &[String], font: f64) -> f64 {
    lines.iter().map(|line| width(line, font)).fold(0.0, f64::max)
}

impl Text {
    pub(super) fn new(text: &str, at: Point) -> Text {
        Text { at, is_centred: true, is_small: false, is_title: false, text: text.into() }
    }

    pub(super) fn corners(&self) -> [Point; 2] {
        let font = if self.is_small { SMALL_FONT } else { FONT };
        let half = Point::new(width(&self.text, font), font) * 0.5;
        let centre = self.at + Point::new(if self.is_centred { 0.0 } else { half.x }, 0.0);
        [centre - half, centre + half]
    }
}

#[derive(Clone, Default)]
pub(crate) struct Stroke {
    /// The ids of its ends. The start arrow has none.
    pub ends: Option<(usize, usize)>,
    pub curve: Vec<Point>,
    pub arrowhead: Option<[Point; 3]>,
    pub label: Option<Text>,
    pub from_step: usize,
    pub is_dotted: bool,
}
