//! The edges of a graph, as curves between outlines.

use super::Figure;
use super::curves::{self, Point};
use super::layout::{self, Lane, Layered, Request};
use super::strokes::{FONT, LINE, SMALL_FONT, SMALL_LINE, Stroke, Text, widest, width};
use crate::{Direction, Settings, Shape};

const LOOP_HEIGHT: f64 = 24.0;
const START_ARROW: f64 = 30.0;
/// An edge runs level through a layer that reaches further than this from its middle.
const NARROW_LAYER: f64 = 24.0;
const WAYPOINTS_PER_NODE: usize = 25;

/// Draws a graph's edges along their lanes. It works left to right, and turns the result if the
/// graph runs downwards.
pub(super) struct Router<'a> {
    figure: &'a Figure,
    sizes: Vec<Point>,
    layered: Layered,
    /// The figure's edges that are not loops, in the order of the lanes.
    routed: Vec<usize>,
}

impl Router<'_> {
    pub(super) fn place(
        figure: &Figure,
        sizes: &[Point],
        settings: &Settings,
    ) -> Option<(Vec<Point>, Vec<Stroke>)> {
        let turn = |point: Point| {
            if figure.direction == Direction::Down { point.transposed() } else { point }
        };
        let sizes: Vec<Point> = sizes.iter().map(|&size| turn(size)).collect();
        let label_size = |label: &str| {
            if label.is_empty() {
                Point::default()
            } else {
                turn(Point::new(width(label, FONT), LINE))
            }
        };
        // Room is kept on both sides of a node, so that its centre stays in line with its edges.
        let mut rooms = sizes.clone();
        let mut keep = |node: usize, beside: Point| {
            rooms[node] = Point::new(
                rooms[node].x.max(beside.x),
                rooms[node].y.max(sizes[node].y + 2.0 * beside.y),
            );
        };
        for (place, shown) in
            figure.nodes.iter().enumerate().filter(|(_, shown)| shown.node.shape != Shape::Box)
        {
            keep(
                place,
                turn(Point::new(
                    widest(&shown.node.lines, SMALL_FONT),
                    shown.node.lines.len() as f64 * SMALL_LINE,
                )),
            );
        }
        for (from, edge) in figure.edges.iter().filter(|(from, edge)| *from == edge.to) {
            keep(*from, label_size(&edge.label) + Point::new(0.0, LOOP_HEIGHT));
        }
        let routed: Vec<usize> = (0..figure.edges.len())
            .filter(|&edge| figure.edges[edge].0 != figure.edges[edge].1.to)
            .collect();
        let request = |&edge: &usize| {
            let (from, edge) = &figure.edges[edge];
            let size = label_size(&edge.label);
            (*from, edge.to, Point::new(size.x.max(2.0), 2.0 * size.y + 2.0))
        };
        let has_boxes = figure.nodes.iter().any(|shown| shown.node.shape == Shape::Box);
        let crowding = (routed.len() as f64 / sizes.len().max(1) as f64 - 1.5).clamp(0.0, 4.0);
        let place = if figure.ordered { layout::ordered } else { layout::layered };
        let layered = place(&Request {
            edges: routed.iter().map(request).collect(),
            sizes: rooms,
            first: figure.start.map(|(start, _)| start),

            layer_gap: if has_boxes && figure.direction == Direction::Right {
                36.0
            } else if has_boxes {
                24.0
            } else {
                18.0
            } + 14.0 * crowding,
            most_waypoints: settings.max_nodes.saturating_mul(WAYPOINTS_PER_NODE),
        })?;
        let router = Router { figure, sizes, layered, routed };
        let mut strokes = router.lanes(label_size);
        strokes.extend(router.loops(label_size).chain(router.start_arrow()));
        for stroke in &mut strokes {
            for point in
                stroke.curve.iter_mut().chain(stroke.label.iter_mut().map(|text| &mut text.at))
            {
                *point = turn(*point);
            }
            // The operands of a DAG's node hang below it, and need no arrows.
            stroke.arrowhead = (!figure.ordered).then(|| curves::arrowhead(&mut stroke.curve));
        }
        Some((router.layered.centres.iter().map(|&centre| turn(centre)).collect(), strokes))
    }

    fn is_round(&self, node: usize) -> bool {
        matches!(self.figure.nodes[node].node.shape, Shape::Circle | Shape::DoubleCircle)
    }

    fn ends(&self, lane: usize) -> [usize; 2] {
        let (from, edge) = &self.figure.edges[self.routed[lane]];
        if self.layered.lanes[lane].is_reversed { [edge.to, *from] } else { [*from, edge.to] }
    }

    /// For both ends of each lane, how far from the middle of the node's side it meets the node.
    fn ports(&self) -> Vec<[f64; 2]> {
        let mut sides = vec![[Vec::new(), Vec::new()]; self.sizes.len()];
        for (lane, Lane { crossings, .. }) in self.layered.lanes.iter().enumerate() {
            for (end, node) in self.ends(lane).into_iter().enumerate() {
                let towards =
                    crossings[end * (crossings.len() - 1)].at - self.layered.centres[node];
                let is_box = self.figure.nodes[node].node.shape == Shape::Box;
                sides[node][end].push((
                    lane,
                    if is_box { towards.y } else { 18.0 * towards.y / towards.length() },
                ));
            }
        }
        let mut ports = vec![[0.0; 2]; self.routed.len()];
        for (node, end) in (0..sides.len()).flat_map(|node| [(node, 0), (node, 1)]) {
            let side = &mut sides[node][end];
            if !(self.figure.ordered && end == 0) {
                side.sort_by(|a, b| a.1.total_cmp(&b.1));
            }
            let mut offsets: Vec<f64> = side.iter().map(|&(_, offset)| offset).collect();
            curves::spread(
                &mut offsets,
                if self.is_round(node) { 14.5 } else { self.sizes[node].y / 2.0 - 6.0 },
            );
            for (&(lane, _), offset) in side.iter().zip(offsets) {
                ports[lane][end] = offset;
            }
        }
        ports
    }

    /// The points from a node's outline out of its layer, and the slope at the outline. `sign` is 1
    /// for its right side.
    fn exit(&self, node: usize, offset: f64, sign: f64) -> (Vec<Point>, f64) {
        let (centre, half, (left, right)) =
            (self.layered.centres[node], self.sizes[node] * 0.5, self.layered.sides[node]);
        let (radius, side) = (half.x.min(half.y), if sign > 0.0 { right } else { left });
        let rise = (offset.abs() - (half.y - radius)).max(0.0).copysign(offset);
        let run = if self.is_round(node) { (radius * radius - rise * rise).sqrt() } else { radius };
        let port = centre + Point::new(sign * (half.x - radius + run), offset);
        if (side - centre.x).abs() > half.x + 8.0 {
            return (vec![port, Point::new(side, port.y)], 0.0);
        }
        (
            vec![port],
            if self.figure.nodes[node].node.shape == Shape::Box { 0.0 } else { sign * rise / run },
        )
    }

    fn lanes(&self, label_size: impl Fn(&str) -> Point) -> Vec<Stroke> {
        let ports = self.ports();
        let stroke = |(number, lane): (usize, &Lane)| {
            let ((from, edge), [left, right]) =
                (&self.figure.edges[self.routed[number]], self.ends(number));
            let ((mut points, first), (ending, last)) =
                (self.exit(left, ports[number][0], 1.0), self.exit(right, ports[number][1], -1.0));
            let (size, mut label_place) = (label_size(&edge.label), 0);
            for (at, crossing) in lane.crossings.iter().enumerate() {
                if at == lane.labelled {
                    label_place = points.len();
                }
                if crossing.reach > NARROW_LAYER || at == lane.labelled && size.x > 20.0 {
                    points.extend(
                        [-1.0, 1.0]
                            .map(|sign| crossing.at + Point::new(sign * crossing.reach, 0.0)),
                    );
                } else {
                    points.push(crossing.at);
                }
            }
            points.extend(ending.into_iter().rev());
            let chord = points[points.len() - 1] - points[0];
            let chord_slope = chord.y / chord.x;
            let bend = points[0].y + (points[1].x - points[0].x) * chord_slope - points[1].y;
            let (steepest, slack) = if self.figure.ordered { (2.5, 30.0) } else { (1.2, 7.0) };
            let is_box = self.figure.nodes[left].node.shape == Shape::Box;
            let is_straight =
                points.len() == 3 && !is_box && chord_slope.abs() < steepest && bend.abs() < slack;
            let (mut curve, slope, shift) = if is_straight {
                (curves::straight(points[0], points[2]), chord_slope, bend)
            } else {
                (curves::through(&points, [first, last]), curves::slope(&points, label_place), 0.0)
            };
            // A label stands above its edge, or below one that sags, where the curve leaves it more
            // room.
            let sags = points[label_place].y
                > points[label_place - 1].y.max(points[label_place + 1].y) + 4.0;
            // At a corner it moves along the level side, clear of the steep one.
            let level = |side: usize| {
                f64::from(u8::from((points[side].y - points[label_place].y).abs() < 2.0))
            };
            let aside = if size.x > 20.0 {
                0.0
            } else {
                10.0 * (level(label_place + 1) - level(label_place - 1))
            };
            let beside = Point::new(
                slope * 8.0 + aside,
                shift + (size.y / 2.0 + 1.0) * if sags { 1.0 } else { -1.0 },
            );
            let label = (!edge.label.is_empty())
                .then(|| Text::new(&edge.label, lane.crossings[lane.labelled].at + beside));
            if lane.is_reversed {
                curve.reverse();
            }
            let ends = Some((self.figure.nodes[*from].id, self.figure.nodes[edge.to].id));
            Stroke { ends, curve, label, from_step: edge.from_step, ..Stroke::default() }
        };
        self.layered.lanes.iter().enumerate().map(stroke).collect()
    }

    fn loops(&self, label_size: impl Fn(&str) -> Point) -> impl Iterator<Item = Stroke> {
        self.figure.edges.iter().filter(|(from, edge)| *from == edge.to).map(move |(node, edge)| {
            let top = self.layered.centres[*node] - Point::new(0.0, self.sizes[*node].y / 2.0);
            let dip = if self.is_round(*node) && self.sizes[*node].x < 44.0 { 1.5 } else { 0.0 };
            let shape =
                [(-7.0, dip), (-22.0, -LOOP_HEIGHT - 4.0), (20.0, -LOOP_HEIGHT - 8.0), (7.0, dip)];
            let at = top - Point::new(0.0, LOOP_HEIGHT - 1.0 + label_size(&edge.label).y / 2.0);
            Stroke {
                is_dotted: false,
                ends: Some((self.figure.nodes[*node].id, self.figure.nodes[*node].id)),
                curve: shape.map(|(x, y)| top + Point::new(x, y)).into(),
                arrowhead: None,
                label: (!edge.label.is_empty()).then(|| Text::new(&edge.label, at)),
                from_step: edge.from_step,
            }
        })
    }

    fn start_arrow(&self) -> Option<Stroke> {
        let (start, _) = self.figure.start.filter(|&(_, has_arrow)| has_arrow)?;
        let tip = self.layered.centres[start] - Point::new(self.sizes[start].x / 2.0, 0.0);
        let curve = curves::straight(tip - Point::new(START_ARROW, 0.0), tip);
        Some(Stroke { curve, ..Stroke::default() })
    }
}
