//! Points, and smooth curves through them. A curve is its first point, then three points for each
//! cubic Bézier piece.

use std::ops::{Add, Mul, Sub};

/// A place or a size in pixels, with y growing downwards.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Point {
    pub x: f64,
    pub y: f64,
}

impl Point {
    pub(crate) const fn new(x: f64, y: f64) -> Point {
        Point { x, y }
    }

    pub(crate) fn transposed(self) -> Point {
        Point::new(self.y, self.x)
    }

    pub(super) fn length(self) -> f64 {
        (self.x * self.x + self.y * self.y).sqrt()
    }

    fn unit(self) -> Point {
        self * (1.0 / self.length().max(1e-9))
    }
}

impl Add for Point {
    type Output = Point;
    fn add(self, other: Point) -> Point {
        Point::new(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Point {
    type Output = Point;
    fn sub(self, other: Point) -> Point {
        Point::new(self.x - other.x, self.y - other.y)
    }
}

impl Mul<f64> for Point {
    type Output = Point;
    fn mul(self, factor: f64) -> Point {
        Point::new(self.x * factor, self.y * factor)
    }
}

/// A steeper curve would graze the neighbours of the place where it crosses a layer.
const STEEPEST: f64 = 0.6;

/// The slope at `points[at]` that overshoots neither neighbour.
pub(super) fn slope(points: &[Point], at: usize) -> f64 {
    let chord = |from: usize| {
        (points[from + 1].y - points[from].y) / (points[from + 1].x - points[from].x).max(1e-9)
    };
    let (before, after) = (chord(at - 1), chord(at));
    if before * after <= 0.0 {
        0.0
    } else {
        (2.0 * before * after / (before + after)).clamp(-STEEPEST, STEEPEST)
    }
}

/// A curve through points that run left to right, with the given slopes at its two ends.
pub(super) fn through(points: &[Point], [first, last]: [f64; 2]) -> Vec<Point> {
    let slope_at = |at: usize| match at {
        0 => first,
        _ if at + 1 == points.len() => last,
        _ => slope(points, at),
    };
    let mut curve = vec![points[0]];
    for (at, pair) in points.windows(2).enumerate() {
        let step = (pair[1].x - pair[0].x) * 0.45;
        curve.extend([
            pair[0] + Point::new(1.0, slope_at(at)) * step,
            pair[1] - Point::new(1.0, slope_at(at + 1)) * step,
            pair[1],
        ]);
    }
    curve
}

pub(super) fn straight(from: Point, to: Point) -> Vec<Point> {
    vec![from, from + (to - from) * 0.3, from + (to - from) * 0.6, to]
}

/// Puts an arrowhead on the end of a curve, and shortens the curve to meet the back of it.
pub(super) fn arrowhead(curve: &mut [Point]) -> [Point; 3] {
    const LENGTH: f64 = 8.0;
    let [.., start, _, control, tip] = curve else { return Default::default() };
    let (point, along) = (*tip, (*tip - *control).unit());
    let back = point - along * LENGTH;
    if (point - *control).length() < LENGTH + 3.0 {
        *control = back - along * ((back - *start).length() / 3.0).min(3.0);
    }
    *tip = back;
    let side = Point::new(-along.y, along.x) * 3.2;
    [point, back + side, back - side]
}

/// Moves offsets as little as will keep them in order, apart, and within `limit` of zero.
pub(super) fn spread(offsets: &mut [f64], limit: f64) {
    let gap = (2.0 * limit / offsets.len() as f64).min(10.0);
    let mut pushed_up = offsets.to_vec();
    let (mut floor, mut ceiling) = (-limit, limit);
    let count = offsets.len();
    for at in 0..count {
        let room = limit - gap * (count - 1 - at) as f64;
        offsets[at] = offsets[at].min(room).max(floor);
        floor = offsets[at] + gap;
        pushed_up[count - 1 - at] = pushed_up[count - 1 - at].max(-room).min(ceiling);
        ceiling = pushed_up[count - 1 - at] - gap;
    }
    for (down, up) in offsets.iter_mut().zip(pushed_up) {
        *down = (*down + up) / 2.0;
    }
}
