//! A film as SVG.
//!
//! Most of a scene is as in the one before. So each shape is written once, with the steps at which
//! it is seen, and the page's script only shows and hides.

use super::arrows::{self, Route};
use super::layout::{
    self, ABOVE_STRIP, FONT, Heights, PADDING, ROW, SMALL_FONT, Stage, TITLE, shortened,
};
use super::{Accent, ArrowKind, Card, CardCell, CardRow, Film, Look};
use maud::{Markup, PreEscaped, html};
use std::collections::BTreeMap;

/// The colours on white paper. A page has its own, by the classes.
const FAINT: &str = "#5d6470";
const RULE: &str = "#c4c9d1";
const WRONG: &str = "#b42318";

/// Shapes are drawn in this order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Layer {
    Ground,
    Cells,
    Outlines,
    Arrows,
}

struct Painter<'a> {
    stage: &'a Stage,
    shapes: Vec<(Layer, Markup)>,
}

/// All scenes, of which the last shows until a script takes over.
pub(crate) fn of_all_scenes(film: &Film) -> Markup {
    let stage = Stage::new(film, &film.scenes);
    // For each shape, the steps at which it appears and disappears, in turn.
    let mut seen: BTreeMap<(Layer, String), Vec<usize>> = BTreeMap::new();
    for (step, scene) in film.scenes.iter().enumerate() {
        for (layer, shape) in paint(film, &stage, scene) {
            let steps = seen.entry((layer, shape.0)).or_default();
            match steps.last_mut() {
                Some(end) if *end >= step => *end = step + 1,
                _ => steps.extend([step, step + 1]),
            }
        }
    }
    let shapes = html! {
        @for ((_, shape), steps) in &seen {
            @let numbers: Vec<String> = steps.iter().map(usize::to_string).collect();
            g data-steps=(numbers.join(" ")) hidden[steps.last() != Some(&film.scenes.len())] {
                (PreEscaped(shape))
            }
            "\n"
        }
    };
    picture(film, &stage, shapes, false)
}

/// The last scene, as a file of its own.
pub(crate) fn of_last_scene(film: &Film) -> Markup {
    let last = &film.scenes[film.scenes.len().saturating_sub(1)..];
    let stage = Stage::new(film, last);
    let mut shapes = paint(film, &stage, last.first().map_or(&[], Vec::as_slice));
    shapes.sort_by_key(|&(layer, _)| layer);
    let shapes = html! {
        rect width="100%" height="100%" fill="#fff" {}
        @for (_, shape) in shapes { (shape) "\n" }
    };
    picture(film, &stage, shapes, true)
}

fn picture(film: &Film, stage: &Stage, shapes: Markup, stands_alone: bool) -> Markup {
    let Stage { width, height, .. } = *stage;
    // It is drawn large, for a lecture room.
    let (shown_width, shown_height) = (width * 5 / 4, height * 5 / 4);
    html! {
        svg.film xmlns=[stands_alone.then_some("http://www.w3.org/2000/svg")]
            width=(shown_width) height=(shown_height) viewBox={ "0 0 " (width) " " (height) }
            role="img" aria-label=(shortened(&film.name))
            style=[(!stands_alone).then(|| format!("--least:{}px", width * 7 / 10))]
            font-family="'DejaVu Sans Mono', Menlo, Consolas, monospace" font-size=(FONT)
            fill="currentColor" color=[stands_alone.then_some("#111")] xml:space="preserve" {
            "\n" (shapes)
        }
        "\n"
    }
}

fn paint(film: &Film, stage: &Stage, scene: &[Card]) -> Vec<(Layer, Markup)> {
    let (mut painter, heights) = (Painter { stage, shapes: Vec::new() }, layout::heights(scene));
    for (head, column) in film.heads.iter().zip(stage.columns) {
        if column.width > 0 {
            let words = shortened(head);
            let head = html! { text.faint x=(column.left) y="16" fill=(FAINT) { (words) } };
            painter.shapes.push((Layer::Ground, head));
        }
    }
    for (card, own) in scene.iter().zip(&heights) {
        painter.card(card, own);
    }
    for route in arrows::routes(scene, &heights) {
        painter.arrow(&route, scene, &heights);
    }
    painter.shapes
}

/// The line that text stands on, in a box of this height.
fn baseline(top: i32, height: i32) -> i32 {
    top + height / 2 + 4
}

fn fill_of(accent: Option<Accent>) -> (Option<&'static str>, &'static str) {
    match accent {
        None => (None, "none"),
        Some(Accent::Main) => (Some("main"), "#ffdf80"),
        Some(Accent::Second) => (Some("second"), "#d3e8ff"),
        Some(Accent::Wrong) => (Some("wrong"), "#ffc9c2"),
    }
}

impl Painter<'_> {
    fn card(&mut self, card: &Card, heights: &Heights) {
        let (column, top) = (self.stage.columns[card.column], heights.top);
        let (x, y, title) = (column.left + PADDING, baseline(top, TITLE), shortened(&card.title));
        if card.look == Look::Note {
            let note = html! { text.faint.title x=(x) y=(y) fill=(FAINT) { "⋮ " (title) } };
            return self.shapes.push((Layer::Ground, note));
        }
        let (class, fill) = match card.look {
            _ if card.is_wrong => ("wrong", fill_of(Some(Accent::Wrong)).1),
            Look::Current => ("current", "#cdeccd"),
            _ => ("head", "#eef0f3"),
        };
        let head = html! {
            rect class=(class) x=(column.left) y=(top)
                width=(column.width) height=(TITLE) fill=(fill) {}
            text.title x=(x) y=(y) font-weight="bold" { (title) }
        };
        let outline = html! {
            rect x=(column.left) y=(top) width=(column.width) height=(heights.bottom - top) rx="2"
                fill="none" stroke="currentColor"
                stroke-width=[(card.look == Look::Current).then_some(2)]
                stroke-dasharray=[(card.look == Look::Faded).then_some("4 3")] {}
        };
        self.shapes.extend([(Layer::Ground, head), (Layer::Outlines, outline)]);
        for (row, &top) in card.rows.iter().zip(&heights.rows) {
            self.row(card, row, top);
        }
    }

    fn row(&mut self, card: &Card, row: &CardRow, top: i32) {
        let column = self.stage.columns[card.column];
        let cells_top = if row.is_strip() { top + ABOVE_STRIP } else { top };
        let (x, y) = (column.left + PADDING, baseline(cells_top, ROW));
        let name = html! {
            path.rule d={ "M" (column.left) " " (top) "h" (column.width) } stroke=(RULE) {}
            @if row.is_link() {
                text.faint x=(x + 14) y=(y) fill=(FAINT) { (shortened(&row.name)) }
            } @else {
                text.name x=(x) y=(y) { (shortened(&row.name)) }
            }
        };
        self.shapes.push((Layer::Ground, name));
        if !row.is_link() {
            for (place, cell) in row.cells.iter().enumerate() {
                self.cell(cell, self.stage.cell(card, row, place), cells_top);
            }
        }
    }

    fn cell(&mut self, cell: &CardCell, (left, width): (i32, i32), top: i32) {
        let ((accent, fill), middle) = (fill_of(cell.accent), left + width / 2);
        let text = shortened(&cell.text);
        let ground = html! {
            rect class={ "cell " (accent.unwrap_or_default()) }
                x=(left) y=(top) width=(width) height=(ROW) fill=(fill) stroke=(RULE) {}
        };
        let words = html! {
            @if let Some(caption) = &cell.caption {
                text.value x=(middle) y=(baseline(top, ROW)) text-anchor="middle" { (text) }
                text.faint x=(middle) y=(top + ROW + SMALL_FONT + 1) text-anchor="middle"
                    font-size=(SMALL_FONT) fill=(FAINT) { (shortened(caption)) }
            } @else if cell.arrow.is_none() {
                text.value x=(left + PADDING) y=(baseline(top, ROW)) { (text) }
            }
        };
        self.shapes.push((Layer::Cells, ground));
        if !words.0.is_empty() {
            self.shapes.push((Layer::Outlines, words));
        }
    }

    fn arrow(&mut self, route: &Route, scene: &[Card], heights: &[Heights]) {
        let line = route.line(self.stage, scene, heights);
        let (class, colour) = match (route.arrow.kind, route.accent) {
            (ArrowKind::WeakLink, _) => ("weak-link", Some(FAINT)),
            (ArrowKind::StrongLink, _) => ("strong-link", Some("#1659b5")),
            (_, Some(Accent::Wrong)) => ("pointer bad", Some(WRONG)),
            (_, Some(Accent::Main)) => ("pointer new", Some("#b54708")),
            _ => ("pointer", None),
        };
        let head: Vec<String> = line.head.iter().map(|(x, y)| format!("{x},{y}")).collect();
        let shape = html! {
            g class=(class) color=[colour] fill="currentColor" {
                title { (shortened(&scene[route.arrow.card].title)) }
                circle cx=(line.dot.0) cy=(line.dot.1) r="3" {}
                path d=(line.path) fill="none" stroke="currentColor" stroke-width="1.3"
                    stroke-dasharray=[(route.arrow.kind == ArrowKind::WeakLink).then_some("3 3")] {}
                polygon points=(head.join(" ")) {}
            }
        };
        self.shapes.push((Layer::Arrows, shape));
    }
}
