//! Puts states on the points of a grid, so that edges are short and clear of each other.

use std::collections::{BTreeSet, VecDeque};

use super::states::States;

/// A column and a row.
pub(super) type Place = (i32, i32);

/// What each fault costs, beside the square of an edge's length.
const CROSSING: i32 = 6;
const THROUGH_STATE: i32 = 14;
const START_COLUMN: i32 = 3;
/// How many pairs of edges are looked at in all, which keeps a large diagram to about a second.
const EFFORT: usize = 40_000_000;
const MOST_ATTEMPTS: usize = 24;

/// The place of each state: the best of several descents, which start from different orders.
pub(super) fn places(diagram: &States) -> Vec<Place> {
    let pairs = diagram.edges.iter().map(|edge| (edge.from.min(edge.to), edge.from.max(edge.to)));
    let links = Vec::from_iter(pairs.filter(|(from, to)| from != to).collect::<BTreeSet<_>>());
    let count = diagram.states.len();
    let columns = (count as f64 * 1.5).sqrt().ceil() as usize + 1;
    let rows = count.div_ceil(columns) + 1;
    let mut grid = Grid { links, start: diagram.start, count, places: Vec::new(), effort: 0 };
    let (order, mut best) = (grid.by_distance(), None::<(i32, Vec<Place>)>);
    for attempt in 0..MOST_ATTEMPTS {
        // Down one column and up the next, from a different point each time.
        let point = |at: usize| {
            let (column, row) = (at / rows, at % rows);
            (column as i32, if column % 2 == 0 { row } else { rows - 1 - row } as i32)
        };
        let mut points: Vec<Place> = (0..columns * rows).map(point).collect();
        (0..points.len())
            .for_each(|at| points.swap(at, (at * (attempt + 1) + attempt) % (columns * rows)));
        grid.places = points.clone();
        order.iter().zip(&points).for_each(|(&state, &point)| grid.places[state] = point);
        grid.descend();
        let cost = grid.cost(|_| true);
        if best.as_ref().is_none_or(|(least, _)| cost < *least) {
            best = Some((cost, grid.places[..count].to_vec()));
        }
        if grid.effort > EFFORT {
            break;
        }
    }
    best.map(|(_, places)| places).unwrap_or_default()
}

struct Grid {
    /// The pairs of states that an edge joins.
    links: Vec<(usize, usize)>,
    start: usize,
    count: usize,
    /// Those of the states, and then the free ones.
    places: Vec<Place>,
    effort: usize,
}

impl Grid {
    /// The states, nearest to the start first.
    fn by_distance(&self) -> Vec<usize> {
        let (mut order, mut pending) = (Vec::new(), VecDeque::from([self.start]));
        while let Some(state) = pending.pop_front() {
            if !order.contains(&state) {
                order.push(state);
                let other =
                    |&(a, b): &(usize, usize)| (a == state || b == state).then(|| a + b - state);
                pending.extend(self.links.iter().filter_map(other));
            }
        }
        let rest: Vec<usize> = (0..self.count).filter(|state| !order.contains(state)).collect();
        [order, rest].concat()
    }

    /// Exchanges two places for as long as that helps.
    fn descend(&mut self) {
        let mut has_gained = true;
        while std::mem::take(&mut has_gained) {
            for one in 0..self.count {
                for other in one + 1..self.places.len() {
                    if self.effort > EFFORT {
                        return;
                    }
                    let is_moved = |state| state == one || state == other;
                    let before = self.cost(is_moved);
                    self.places.swap(one, other);
                    if self.cost(is_moved) < before {
                        has_gained = true;
                    } else {
                        self.places.swap(one, other);
                    }
                }
            }
        }
    }

    /// The cost of all that involves a state which `is_counted`.
    fn cost(&mut self, is_counted: impl Fn(usize) -> bool) -> i32 {
        let ends = |&(a, b): &(usize, usize)| [self.places[a], self.places[b]];
        let touches = |&(a, b): &(usize, usize)| is_counted(a) || is_counted(b);
        let counted: Vec<usize> = (0..self.count).filter(|&state| is_counted(state)).collect();
        let mut cost = START_COLUMN * self.places[self.start].0;
        for (index, link) in self.links.iter().enumerate() {
            let [from, to] = ends(link);
            let is_on_it = |&place: &Place| is_between(from, to, place);
            if !touches(link) {
                let places = counted.iter().map(|&state| self.places[state]);
                cost += THROUGH_STATE * places.filter(is_on_it).count() as i32;
                continue;
            }
            let others =
                self.links.iter().enumerate().filter(|(at, it)| *at < index || !touches(it));
            let crossings = others.filter(|(_, other)| crosses([from, to], ends(other))).count();
            let through = self.places[..self.count].iter().copied().filter(is_on_it).count();
            cost += (to.0 - from.0).pow(2) + (to.1 - from.1).pow(2);
            cost += CROSSING * crossings as i32 + THROUGH_STATE * through as i32;
            self.effort += self.links.len() + self.count;
        }
        cost
    }
}

/// Positive if `point` is to the left of the line from `from` to `to`.
fn turn(from: Place, to: Place, point: Place) -> i32 {
    (to.0 - from.0) * (point.1 - from.1) - (to.1 - from.1) * (point.0 - from.0)
}

fn is_between(from: Place, to: Place, point: Place) -> bool {
    let inward = (point.0 - from.0) * (point.0 - to.0) + (point.1 - from.1) * (point.1 - to.1);
    inward < 0 && turn(from, to, point) == 0
}

fn crosses([a, b]: [Place; 2], [c, d]: [Place; 2]) -> bool {
    turn(a, b, c) * turn(a, b, d) < 0 && turn(c, d, a) * turn(c, d, b) < 0
}
