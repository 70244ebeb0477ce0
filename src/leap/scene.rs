//! A configuration in the table's terms, which is how the methods hand a run to each other.

mod problem;

use dashu_int::{IBig, UBig};

use super::table::{Row, Table, successor};
use super::window::{self, Window};
use crate::ir::{Edge, Inst, Point};
use crate::state::{Snapshot, TapeImage};

/// Unlike a [`Snapshot`], it need not be at rest, and a one-way tape has its fence on cell -1.
#[derive(Clone, Debug)]
pub(super) struct Scene {
    pub state: Row,
    pub steps: UBig,
    pub tape: TapeImage<'static>,
}

impl Scene {
    /// The scene of a snapshot that has not ended.
    pub fn of(snapshot: &Snapshot<'_>, table: &mut Table) -> Self {
        let tape = &snapshot.tapes[0];
        Self {
            state: table.state(Point::start_of(snapshot.block)),
            steps: snapshot.steps.clone(),
            tape: match table.fence() {
                Some(fence) => window::insert(tape, &IBig::ZERO, window::once(vec![fence])),
                None => tape.clone().into_owned(),
            },
        }
    }

    /// Goes on to where the run rests, which takes no step.
    pub fn settle(self, table: &Table) -> Snapshot<'static> {
        let Self { state, steps, mut tape } = self;
        if table.fence().is_some() {
            tape = window::remove(&tape, &IBig::NEG_ONE);
        }
        if table.edge() == Edge::Stay {
            tape.head = tape.head.max(IBig::ZERO);
        }
        let (program, mut point) = (table.program(), table.point(state));
        let mut window = Window::new(tape, 0);
        loop {
            if point.index == 0 && table.edge() == Edge::Halt && window.position() < IBig::ZERO {
                break;
            }
            match program.inst(point) {
                Some(Inst::Step) => break,
                Some(Inst::Write { symbol, .. }) => window.cells[window.head] = symbol,
                Some(Inst::Move { direction, .. }) => {
                    let offset = direction.offset() as isize;
                    if table.edge() != Edge::Stay || window.position() + offset >= IBig::ZERO {
                        window.head = window.head.wrapping_add_signed(offset);
                    }
                    if !window.holds_head() {
                        window.widen();
                    }
                }
                Some(Inst::Push { .. } | Inst::Gate(_)) => unreachable!("there is only a tape"),
                None => {
                    let terminator = &program.blocks[point.block].terminator;
                    let Some(next) = successor(terminator, window.cells[window.head]) else {
                        break;
                    };
                    point = Point::start_of(next);
                    continue;
                }
            }
            point = point.next();
        }
        Snapshot {
            steps,
            block: point.block,
            tapes: vec![window.image()],
            ..Snapshot::blank(program)
        }
    }

    /// The memory that it holds, which also measures the work of copying it.
    pub fn bytes(&self) -> usize {
        let each = self.tape.stretches.iter().map(|stretch| {
            size_of_val(stretch) + stretch.pattern.len() + size_of_val(stretch.count.as_words())
        });
        each.sum()
    }
}
