//! A figure as outlines, curves and text at fixed places, which SVG and TikZ both draw.

use super::curves::{self, Point};
use super::layout;
use super::router::Router;
use super::strokes::{FONT, LINE, SMALL_FONT, SMALL_LINE, Stroke, Text, widest, width};
use super::{Figure, TooLarge};
use crate::{Direction, Node, Settings, Shape};
use std::ops::Range;

const MARGIN: f64 = 8.0;

#[derive(Clone)]
pub(crate) struct Outline {
    pub id: usize,
    pub shape: Shape,
    pub tint: Option<[u8; 3]>,
    pub centre: Point,
    pub size: Point,
    pub texts: Vec<Text>,
    pub from_step: usize,
    pub source: Option<Range<u32>>,
}

pub(crate) struct Drawing {
    pub name: String,
    pub size: Point,
    pub outlines: Vec<Outline>,
    pub strokes: Vec<Stroke>,
}

/// A state with a long name is an oval with straight sides.
fn size_of(node: &Node, is_tree: bool) -> Point {
    let (name, lines) = (width(&node.name, FONT), node.lines.len() as f64);
    match node.shape {
        Shape::Box => {
            Point::new(name.max(widest(&node.lines, FONT)) + 18.0, (lines + 1.0) * LINE + 10.0)
        }
        Shape::Plain if is_tree => {
            Point::new(name.max(widest(&node.lines, SMALL_FONT)) + 6.0, 22.0 + lines * SMALL_LINE)
        }
        Shape::Plain => Point::new((name + 6.0).max(20.0), 22.0),
        Shape::Circle | Shape::DoubleCircle => Point::new((name + 16.0).max(36.0), 36.0),
    }
}

fn texts_of(node: &Node, centre: Point, size: Point, figure: &Figure) -> Vec<Text> {
    let top = centre.y - size.y / 2.0;
    let line = |(text, row): (&String, u32)| {
        let row = f64::from(row);
        let small = |x, y| Text { is_small: true, ..Text::new(text, Point::new(x, y)) };
        match (node.shape, figure.direction) {
            (Shape::Box, _) => Text {
                is_centred: false,
                ..Text::new(
                    text,
                    Point::new(centre.x - size.x / 2.0 + 9.0, top + 5.0 + (row + 1.5) * LINE),
                )
            },
            _ if figure.is_tree => small(centre.x, top + 26.0 + row * SMALL_LINE),
            (_, Direction::Right) => small(centre.x, top + size.y + 9.0 + row * SMALL_LINE),
            (_, Direction::Down) => Text {
                is_centred: false,
                ..small(centre.x + size.x / 2.0 + 4.0, centre.y + row * SMALL_LINE)
            },
        }
    };
    let height = match node.shape {
        Shape::Box => top + 5.0 + LINE / 2.0,
        Shape::Plain => top + 11.0,
        _ => centre.y,
    };
    let name = Text {
        is_title: node.shape == Shape::Box,
        ..Text::new(&node.name, Point::new(centre.x, height))
    };
    [name].into_iter().chain(node.lines.iter().zip(0..).map(line)).collect()
}

impl Drawing {
    pub(crate) fn new(figure: &Figure, settings: &Settings) -> Result<Drawing, TooLarge> {
        if let Some(sketch) = &figure.sketch {
            let (outlines, strokes) = sketch.drawn();
            let drawing =
                Drawing { name: figure.name.clone(), size: Point::default(), outlines, strokes };
            return Ok(drawing.framed());
        }
        let sizes: Vec<Point> =
            figure.nodes.iter().map(|shown| size_of(&shown.node, figure.is_tree)).collect();
        let placed = if figure.is_tree {
            tree(figure, &sizes)
        } else if figure.is_undirected {
            Some(ring(figure, &sizes))
        } else {
            Router::place(figure, &sizes, settings)
        };
        let (centres, strokes) = placed.ok_or_else(|| TooLarge::Edges(figure.name.clone()))?;
        let outline = |(place, shown): (usize, &super::figure::FigureNode)| Outline {
            id: shown.id,
            shape: shown.node.shape,
            tint: shown.node.tint,
            centre: centres[place],
            size: sizes[place],
            texts: texts_of(&shown.node, centres[place], sizes[place], figure),
            from_step: shown.node.from_step,
            source: shown.source.clone(),
        };
        let outlines = figure.nodes.iter().enumerate().map(outline).collect();
        Ok(Drawing { name: figure.name.clone(), size: Point::default(), outlines, strokes }
            .framed())
    }

    /// Moves everything into a frame that starts at the origin.
    fn framed(mut self) -> Drawing {
        let outlines = self.outlines.iter().flat_map(|outline| {
            let corners =
                [outline.centre - outline.size * 0.5, outline.centre + outline.size * 0.5];
            corners.into_iter().chain(outline.texts.iter().flat_map(Text::corners))
        });
        let strokes = self.strokes.iter().flat_map(|stroke| {
            stroke.curve.iter().copied().chain(stroke.label.iter().flat_map(Text::corners))
        });
        let widen = |(low, high): (Point, Point), (point, _): (Point, Point)| {
            (
                Point::new(low.x.min(point.x), low.y.min(point.y)),
                Point::new(high.x.max(point.x), high.y.max(point.y)),
            )
        };
        let (low, high) =
            outlines.chain(strokes).map(|point| (point, point)).reduce(widen).unwrap_or_default();
        let shift = Point::new(MARGIN, MARGIN) - low;
        self.size = high - low + Point::new(MARGIN, MARGIN) * 2.0;
        let outlines = self.outlines.iter_mut().flat_map(|outline| {
            outline.texts.iter_mut().map(|text| &mut text.at).chain([&mut outline.centre])
        });
        let strokes =
            self.strokes.iter_mut().flat_map(|Stroke { curve, arrowhead, label, .. }| {
                curve
                    .iter_mut()
                    .chain(arrowhead.iter_mut().flatten())
                    .chain(label.iter_mut().map(|text| &mut text.at))
            });
        for point in outlines.chain(strokes) {
            *point = *point + shift;
        }
        self
    }
}

/// On a ring, a straight edge passes no other node's middle.
fn ring(figure: &Figure, sizes: &[Point]) -> (Vec<Point>, Vec<Stroke>) {
    let widest = sizes.iter().map(|size| size.x).fold(0.0, f64::max);
    let step = std::f64::consts::TAU / sizes.len() as f64;
    let radius = 1.3 * widest / step + widest / 2.0;
    let angles = (0..sizes.len()).map(|place| step * place as f64);
    let centres =
        Vec::from_iter(angles.map(|it| Point::new(libm::sin(it), -libm::cos(it)) * radius));

    // Where the line to another node leaves the oval of this one.
    let border = |node: usize, other: usize| {
        let (way, half) = (centres[other] - centres[node], sizes[node] * 0.5);
        let is_inside = |part: f64| {
            let x = ((way.x * part).abs() - half.x + half.y).max(0.0);
            Point::new(x, way.y * part).length() < half.y
        };
        let mut parts = (0..500).map(|part| f64::from(part) / 1000.0);
        centres[node] + way * parts.find(|&part| !is_inside(part)).unwrap_or(0.5)
    };
    let stroke = |(from, edge): &(usize, crate::Edge)| Stroke {
        ends: Some((figure.nodes[*from].id, figure.nodes[edge.to].id)),
        curve: curves::straight(border(*from, edge.to), border(edge.to, *from)),
        from_step: edge.from_step,
        ..Stroke::default()
    };
    let strokes = figure.edges.iter().map(stroke).collect();
    (centres, strokes)
}

fn tree(figure: &Figure, sizes: &[Point]) -> Option<(Vec<Point>, Vec<Stroke>)> {
    let mut centres =
        layout::tree(sizes, figure.edges.iter().map(|(parent, edge)| (*parent, edge.to)))?;
    // The nodes of a row hang from one line, and edges fan out only below the tallest of them.
    let rows: Vec<f64> = centres.iter().map(|centre| centre.y).collect();
    let mut tallest = std::collections::HashMap::new();
    for (row, size) in rows.iter().zip(sizes) {
        let height = tallest.entry(row.round() as i64).or_insert(0.0);
        *height = size.y.max(*height);
    }
    let half_row = |node: usize| tallest[&(rows[node].round() as i64)] / 2.0;
    for (node, centre) in centres.iter_mut().enumerate() {
        centre.y += sizes[node].y / 2.0 - half_row(node);
    }
    let stroke = |(parent, edge): &(usize, crate::Edge)| {
        let foot = centres[*parent] + Point::new(0.0, sizes[*parent].y / 2.0);
        let fork = Point::new(foot.x, rows[*parent] + half_row(*parent));
        let mut curve =
            if fork.y - foot.y > 1.0 { curves::straight(foot, fork) } else { vec![fork] };
        curve.extend(
            &curves::straight(fork, centres[edge.to] - Point::new(0.0, sizes[edge.to].y / 2.0))
                [1..],
        );
        let ends = Some((figure.nodes[*parent].id, figure.nodes[edge.to].id));
        Stroke { ends, curve, from_step: edge.from_step, ..Stroke::default() }
    };
    let strokes = figure.edges.iter().map(stroke).collect();
    Some((centres, strokes))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Edge, Graph};

    fn samples(curve: &[Point]) -> impl Iterator<Item = Point> {
        let at = |piece: &[Point], t: f64| {
            let u = 1.0 - t;
            piece[0] * (u * u * u)
                + piece[1] * (3.0 * u * u * t)
                + piece[2] * (3.0 * u * t * t)
                + piece[3] * (t * t * t)
        };
        curve
            .windows(4)
            .step_by(3)
            .flat_map(move |piece| (0..=30).map(move |step| at(piece, f64::from(step) / 30.0)))
    }

    fn covers(outline: &Outline, point: Point) -> bool {
        let (offset, half) = (point - outline.centre, outline.size * 0.5);
        let radius = if outline.shape == Shape::Box { 0.5 } else { half.y };
        Point::new(
            (offset.x.abs() - half.x + radius).max(0.0),
            (offset.y.abs() - half.y + radius).max(0.0),
        )
        .length()
            < radius
    }

    #[test]
    fn no_text_overlaps_or_leaves_the_frame_and_no_edge_crosses_a_node() {
        for seed in 0..150 {
            let mut random = fastrand::Rng::with_seed(seed);
            let (count, shape) =
                (random.usize(1..12), [Shape::Circle, Shape::Box][seed as usize % 2]);
            let lines: Vec<Vec<String>> = (0..count)
                .map(|_| vec!["x".repeat(random.usize(1..16)); random.usize(0..2)])
                .collect();
            let edges = |_| {
                let targets: std::collections::BTreeSet<usize> =
                    (0..random.usize(0..4)).map(|_| random.usize(0..count)).collect();
                targets.into_iter().map(|to| Edge::new(to, "a".repeat(1 + to % 3 * 3))).collect()
            };
            let node = |id: usize| Node::new(id.to_string(), shape).with_lines(lines[id].clone());
            let graph = Graph::new("random", Direction::Right, count, node, edges).starting_at(0);
            let settings = Settings::default();
            let drawing =
                Drawing::new(&Figure::of_graph(graph, &settings).unwrap(), &settings).unwrap();

            let labels = drawing.strokes.iter().filter_map(|stroke| stroke.label.as_ref());
            let texts: Vec<_> = drawing
                .outlines
                .iter()
                .flat_map(|outline| &outline.texts)
                .chain(labels)
                .map(Text::corners)
                .collect();
            for (at, [low, high]) in texts.iter().enumerate() {
                assert!(
                    low.x >= 0.0
                        && low.y >= 0.0
                        && high.x <= drawing.size.x
                        && high.y <= drawing.size.y,
                    "seed {seed}"
                );
                let meets = |[a, b]: &[Point; 2]| {
                    a.x < high.x && low.x < b.x && a.y < high.y && low.y < b.y
                };
                assert!(!texts[..at].iter().any(meets), "seed {seed}: texts overlap");
            }
            for stroke in &drawing.strokes {
                let Some((from, to)) = stroke.ends else { continue };
                for outline in
                    drawing.outlines.iter().filter(|outline| ![from, to].contains(&outline.id))
                {
                    assert!(
                        !samples(&stroke.curve).any(|point| covers(outline, point)),
                        "seed {seed}: {from} to {to}"
                    );
                }
            }
        }
    }
}
