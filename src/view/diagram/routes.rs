//! Gives each edge the course, and its label the place, that covers least of the rest. Lengths are
//! in centimetres.

use super::grid::Place;
use super::latex;
use super::states::{Edge, States};

/// The width of a character in a state and in a label, and the height of a label's line.
const NAME_CHARACTER: f64 = 0.185;
const LABEL_CHARACTER: f64 = 0.15;
pub(super) const LABEL_LINE: f64 = 0.34;
/// How far a loop stands out from its state.
const LOOP: f64 = 0.75;
/// How far the control points of a bend are from its ends, as a share of its length.
pub(super) const REACH: f64 = 0.3915;
/// How many points stand for a curve.
const SAMPLES: usize = 24;

#[derive(Clone, Copy, Default)]
pub(super) struct Point(pub f64, pub f64);

pub(super) struct Plan {
    /// Those of the states.
    pub areas: Vec<Area>,
    /// The side of the start state on which its arrow is, by name and as a direction.
    pub entry: (&'static str, Point),
    pub routes: Vec<Route>,
}

#[derive(Clone, Default)]
pub(super) struct Route {
    pub course: Course,
    /// How far along it the label is, from 0 to 1, and on which side of that point.
    pub along: f64,
    pub side: &'static str,
    pub curve: Vec<Point>,
    pub label: Area,
}

/// Angles are in degrees, anticlockwise.
#[derive(Clone, Copy)]
pub(super) enum Course {
    Bend(i32),
    Loop(i32),
}

impl Default for Course {
    fn default() -> Self {
        Self::Bend(0)
    }
}

/// A rectangle, by its centre and half its size.
#[derive(Clone, Copy, Default)]
pub(super) struct Area(pub Point, pub Point);

impl Plan {
    /// The greatest distance from the origin at which a label or a state ends.
    pub fn extent(&self) -> f64 {
        let labels = self.routes.iter().map(|route| route.label);
        let areas = labels.chain(self.areas.iter().map(|area| Area(area.0, Point(5.0, 1.0))));
        areas
            .map(|Area(at, half)| (at.0.abs() + half.0).max(at.1.abs() + half.1))
            .fold(0.0, f64::max)
    }
}

pub(super) fn plan(diagram: &States, places: &[Place]) -> Plan {
    let States { states, start, edges } = diagram;
    let half =
        |name: &str| Point((latex::width(name) as f64 * NAME_CHARACTER * 0.71 + 0.1).max(0.5), 0.5);
    let halves: Vec<Point> = states.iter().map(|state| half(&state.name)).collect();
    let most = |all: &mut dyn Iterator<Item = Point>| {
        all.fold(Point::default(), |most, it| Point(most.0.max(it.0), most.1.max(it.1)))
    };
    let (state, label) =
        (most(&mut halves.iter().copied()), most(&mut edges.iter().map(label_size)));
    let pitch = Point(2.0 * state.0 + 2.4 * label.0 + 1.0, 2.4 + 2.0 * label.1.min(1.5));
    let least = |of: fn(&Place) -> i32| places.iter().map(of).min().unwrap_or(0);
    let (left, top) = (least(|place| place.0), least(|place| place.1));
    let centre =
        |&(x, y): &Place| Point(f64::from(x - left) * pitch.0, f64::from(top - y) * pitch.1);
    let centres: Vec<Point> = places.iter().map(centre).collect();
    let mut areas: Vec<Area> =
        centres.iter().zip(&halves).map(|(&at, &half)| Area(at, half)).collect();

    let Area(at, half) = areas[*start];
    let arrows =
        [("left", -1.0, 0.0), ("above", 0.0, 1.0), ("below", 0.0, -1.0), ("right", 1.0, 0.0)];
    let arrows = arrows.map(|(side, x, y)| {
        (
            (side, Point(x, y)),
            Area(Point(at.0 + x * (half.0 + 0.3), at.1 + y * (half.1 + 0.3)), Point(0.3, 0.3)),
        )
    });
    let straight = edges.iter().filter(|edge| edge.from != edge.to);
    let lines: Vec<Point> = straight.flat_map(|it| bent(areas[it.from], areas[it.to], 0)).collect();
    let covers = |(_, arrow): &(_, Area)| lines.iter().filter(|&&point| arrow.has(point)).count();
    let (entry, arrow) = arrows.into_iter().min_by_key(covers).unwrap_or(arrows[0]);
    areas.push(arrow);

    // The second round lets each edge make way for those that came after it.
    let mut routes = vec![Route::default(); edges.len()];
    for index in (0..edges.len()).chain(0..edges.len()) {
        let edge = &edges[index];
        let is_two_way = edges.iter().any(|other| (other.from, other.to) == (edge.to, edge.from));
        routes[index] = Route::default();
        let judged = candidates(edge, &areas, is_two_way)
            .map(|(route, price)| (price + route.clashes(edge, &areas, &routes), route));
        let best = judged.min_by(|one, other| one.0.total_cmp(&other.0));
        routes[index] = best.map(|(_, route)| route).unwrap_or_default();
    }
    areas.pop();
    Plan { areas, entry, routes }
}

/// The ways to draw `edge`, each with a price for being less usual.
fn candidates(edge: &Edge, areas: &[Area], is_two_way: bool) -> impl Iterator<Item = (Route, f64)> {
    let (from, to, half) = (areas[edge.from], areas[edge.to], label_size(edge));
    let route = |course, curve: &[Point], along, at: Point, toward: Point| {
        let sign = |part: f64| if part.abs() < 0.3 { 0.0 } else { part.signum() };
        let (x, y) = (sign(toward.0), sign(toward.1));
        let side = [
            ["below left", "below", "below right"],
            ["left", "above", "right"],
            ["above left", "above", "above right"],
        ][(y + 1.0) as usize][(x + 1.0) as usize];
        let label = Area(Point(at.0 + x * half.0, at.1 + y * half.1), half);
        Route { course, along, side, curve: curve.to_vec(), label }
    };
    let mut all = Vec::new();
    if edge.from == edge.to {
        for (rank, angle) in [90, 270, 0, 180, 45, 135, 315, 225].into_iter().enumerate() {
            let toward = Point(1.0, 0.0).turned(angle);
            let out = |reach: f64| from.beyond(toward, reach);
            let curve = [0.3, 0.6, 0.9].map(|share| out(share * LOOP));
            all.push((
                route(Course::Loop(angle), &curve, 0.5, out(LOOP), toward),
                0.1 * rank as f64,
            ));
        }
        return all.into_iter();
    }
    let bends: &[i32] = if is_two_way { &[12, 25, 40] } else { &[0, 20, -20, 35, -35] };
    for (rank, &bend) in bends.iter().enumerate() {
        let curve = bent(from, to, bend);
        for (along, side) in
            [0.5, 0.33, 0.67, 0.25].into_iter().flat_map(|it| [(it, 90), (it, -90)])
        {
            let at = (along * SAMPLES as f64).round() as usize;
            let toward = curve[at - 1].toward(curve[at + 1]).turned(side);
            let is_inside = bend * side < 0;
            let price = 2.0 * rank as f64 + 3.0 * (along - 0.5f64).abs() + f64::from(is_inside)
                - 0.1 * toward.1;
            all.push((route(Course::Bend(bend), &curve, along, curve[at], toward), price));
        }
    }
    all.into_iter()
}

impl Route {
    /// How badly it runs into the states, and into the `others` that have been routed.
    fn clashes(&self, edge: &Edge, areas: &[Area], others: &[Self]) -> f64 {
        let hits =
            |curve: &[Point], area: Area| f64::from(curve.iter().any(|&point| area.has(point)));
        let mut cost = 0.0;
        for (index, &area) in areas.iter().enumerate() {
            let is_end = index == edge.from || index == edge.to;
            cost += 20.0 * f64::from(self.label.meets(area));
            cost += if is_end { 0.0 } else { 30.0 * hits(&self.curve, area.grown(0.15)) };
        }
        for other in others.iter().filter(|other| !other.curve.is_empty()) {
            cost += 20.0 * f64::from(self.label.grown(0.08).meets(other.label));
            cost += 8.0 * (hits(&self.curve, other.label) + hits(&other.curve, self.label));
            if let Course::Loop(_) = self.course {
                cost += 6.0 * hits(&other.curve, Area(self.curve[1], Point(0.35, 0.35)));
            }
        }
        cost
    }
}

/// Half the size of the label of `edge`.
fn label_size(edge: &Edge) -> Point {
    let widest = edge.labels.iter().map(|label| latex::width(label)).max();
    widest.map_or(Point::default(), |characters| {
        let (width, height) =
            (characters as f64 * LABEL_CHARACTER, edge.labels.len() as f64 * LABEL_LINE);
        Point(width / 2.0 + 0.08, height / 2.0 + 0.08)
    })
}

/// Points along the curve that TikZ draws for `bend left=angle`.
fn bent(from: Area, to: Area, angle: i32) -> Vec<Point> {
    let (out, back) = (from.0.toward(to.0).turned(angle), to.0.toward(from.0).turned(-angle));
    let (first, last) = (from.beyond(out, 0.0), to.beyond(back, 0.0));
    let reach = REACH * (last.0 - first.0).hypot(last.1 - first.1);
    let controls = [first, first.plus(out, reach), last.plus(back, reach), last];
    let point = |sample: usize| {
        let t = sample as f64 / SAMPLES as f64;
        let weights =
            [(1.0 - t).powi(3), 3.0 * t * (1.0 - t).powi(2), 3.0 * t * t * (1.0 - t), t.powi(3)];
        controls
            .iter()
            .zip(weights)
            .fold(Point::default(), |sum, (&it, weight)| sum.plus(it, weight))
    };
    (0..=SAMPLES).map(point).collect()
}

impl Point {
    fn plus(self, other: Self, times: f64) -> Self {
        Self(self.0 + other.0 * times, self.1 + other.1 * times)
    }

    /// The direction of `other`, with length 1.
    fn toward(self, other: Self) -> Self {
        let way = other.plus(self, -1.0);
        Self::default().plus(way, way.0.hypot(way.1).max(f64::EPSILON).recip())
    }

    pub fn turned(self, degrees: i32) -> Self {
        let (sine, cosine) = f64::from(degrees).to_radians().sin_cos();
        Self(self.0 * cosine - self.1 * sine, self.0 * sine + self.1 * cosine)
    }
}

impl Area {
    fn has(self, point: Point) -> bool {
        self.meets(Self(point, Point::default()))
    }

    fn meets(self, Self(at, half): Self) -> bool {
        (self.0.0 - at.0).abs() < self.1.0 + half.0 && (self.0.1 - at.1).abs() < self.1.1 + half.1
    }

    pub fn grown(self, margin: f64) -> Self {
        Self(self.0, self.1.plus(Point(1.0, 1.0), margin))
    }

    /// The point that lies `distance` outside the ellipse in it, in `direction`.
    pub fn beyond(self, direction: Point, distance: f64) -> Point {
        let radius = (direction.0 / self.1.0).hypot(direction.1 / self.1.1).recip();
        self.0.plus(direction, radius + distance)
    }
}
