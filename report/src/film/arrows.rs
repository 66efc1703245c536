//! The ways of a scene's arrows. None goes through a card that it has nothing to do with.
//!
//! An arrow inside one column runs along its side, in a *lane*. A short arrow gets a lane near the
//! cards, so that a long one goes round it.

use super::layout::{ABOVE_STRIP, Heights, LANE, ROW, Stage, TITLE};
use super::{Accent, Arrow, ArrowKind, Card};

/// Further arrows share the last lane.
const MOST_LANES: i32 = 10;
const CORNER: i32 = 6;
const HEAD: i32 = 7;

/// Where lanes are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    /// Left of the left column.
    Outer,
    /// Right of it.
    Middle,
    /// Right of the right column.
    Far,
}

pub(super) struct Route {
    /// The card and the row that it starts in.
    from: (usize, usize),
    pub arrow: Arrow,
    pub accent: Option<Accent>,
    /// The heights at which it leaves and arrives.
    start: i32,
    end: i32,
    pub lane: Option<(Side, i32)>,
}

/// An arrow as it is drawn: a dot, a line in SVG's notation, and the corners of a head.
pub(super) struct Line {
    pub dot: (i32, i32),
    pub path: String,
    pub head: [(i32, i32); 3],
}

pub(super) fn routes(scene: &[Card], heights: &[Heights]) -> Vec<Route> {
    let mut routes = Vec::new();
    for (number, card) in scene.iter().enumerate() {
        for (place, row) in card.rows.iter().enumerate() {
            let Some((arrow, cell)) = row.cells.first().and_then(|cell| Some((cell.arrow?, cell)))
            else {
                continue;
            };
            let (start, end) =
                (heights[number].rows[place] + ROW / 2, arrival(scene, heights, arrow));
            let is_to_next =
                arrow.card == number + 1 && arrow.cell.is_none() && place + 1 == card.rows.len();
            let side = match (arrow.kind, card.column, scene[arrow.card].column) {
                (ArrowKind::Pointer, 0, 0) => Some(Side::Middle),
                (ArrowKind::Pointer, 1, 1) if !is_to_next => Some(Side::Far),
                (ArrowKind::Pointer, ..) => None,
                _ => Some(Side::Outer),
            };
            let lane = side.map(|side| (side, 0));
            routes.push(Route {
                from: (number, place),
                arrow,
                accent: cell.accent,
                start,
                end,
                lane,
            });
        }
    }
    routes.sort_by_key(|route| route.start.abs_diff(route.end));
    for next in 0..routes.len() {
        let (placed, rest) = routes.split_at_mut(next);
        let Some((side, _)) = rest[0].lane else { continue };
        let is_free = |&lane: &i32| {
            !placed
                .iter()
                .any(|other| other.lane == Some((side, lane)) && other.is_in_the_way_of(&rest[0]))
        };
        rest[0].lane = Some((side, (0..MOST_LANES).find(is_free).unwrap_or(MOST_LANES)));
    }
    routes
}

/// The height at which an arrow comes to its card.
fn arrival(scene: &[Card], heights: &[Heights], arrow: Arrow) -> i32 {
    let target = &heights[arrow.card];
    match (arrow.cell, arrow.kind) {
        (Some((row, _)), _) if scene[arrow.card].rows[row].is_strip() => target.rows[row] + 3,
        // A little above the middle, where an arrow may start.
        (Some((row, _)), _) => target.rows[row] + ROW / 2 - 4,
        (None, ArrowKind::Pointer) => target.top + TITLE / 2,
        (None, ArrowKind::WeakLink) => target.top + TITLE - 6,
        (None, ArrowKind::StrongLink) => target.top + 7,
    }
}

impl Route {
    /// Arrows to one place may join.
    fn is_in_the_way_of(&self, other: &Route) -> bool {
        self.end != other.end
            && self.start.min(self.end) <= other.start.max(other.end)
            && other.start.min(other.end) <= self.start.max(self.end)
    }

    pub fn line(&self, stage: &Stage, scene: &[Card], heights: &[Heights]) -> Line {
        let (from, to) = (scene[self.from.0].column, scene[self.arrow.card].column);
        let (own, other) = (stage.columns[from], stage.columns[to]);
        let (start, end) = (self.start, self.end);
        let mut dot = (own.right() - 16, start);
        // The path as far as the edge of the target's card, and whether it goes right from there.
        let (path, edge, goes_right) = match self.lane {
            Some((Side::Outer, lane)) => {
                dot.0 = own.left + 11;
                (along_lane(dot, own.left - (lane + 2) * LANE + 2, end), own.left, true)
            }
            Some((_, lane)) => {
                (along_lane(dot, own.right() + (lane + 2) * LANE - 2, end), own.right(), false)
            }
            None if from == to => {
                let tip = (dot.0, heights[self.arrow.card].top);
                return Line {
                    dot,
                    path: format!("M{} {start}V{}", dot.0, tip.1 - HEAD),
                    head: head_down(tip),
                };
            }
            None if from == 0 => {
                let across = curve((stage.end_of_lanes, start), (other.left - HEAD, end));
                (format!("M{} {start}H{}{across}", dot.0, stage.end_of_lanes), other.left, true)
            }
            None => {
                dot.0 = own.left;
                (
                    format!("M{} {start}{}", dot.0, curve(dot, (stage.end_of_lanes + HEAD, end))),
                    other.right(),
                    false,
                )
            }
        };

        let target = &scene[self.arrow.card];
        if let Some((row, cell)) = self.arrow.cell
            && target.rows[row].is_strip()
        {
            let (left, width) = stage.cell(target, &target.rows[row], cell);
            let tip = (left + width / 2, heights[self.arrow.card].rows[row] + ABOVE_STRIP);
            return Line { dot, path: format!("{path}H{}v3", tip.0), head: head_down(tip) };
        }
        let base = if goes_right { edge - HEAD } else { edge + HEAD };
        Line {
            dot,
            path: format!("{path}H{base}"),
            head: [(edge, end), (base, end - 4), (base, end + 4)],
        }
    }
}

fn head_down((x, y): (i32, i32)) -> [(i32, i32); 3] {
    [(x, y), (x - 4, y - HEAD), (x + 4, y - HEAD)]
}

/// Sideways to the lane at `x`, along it to the height `end`, and round the corner.
fn along_lane((from, start): (i32, i32), x: i32, end: i32) -> String {
    let radius = CORNER.min((end - start).abs() / 2);
    let (back, on) = (x - radius * (x - from).signum(), radius * (end - start).signum());
    format!(
        "M{from} {start}H{back}Q{x} {start} {x} {}V{}Q{x} {end} {back} {end}",
        start + on,
        end - on
    )
}

/// A curve that leaves and arrives level.
fn curve((x1, y1): (i32, i32), (x2, y2): (i32, i32)) -> String {
    let middle = (x1 + x2) / 2;
    format!("C{middle} {y1} {middle} {y2} {x2} {y2}")
}
