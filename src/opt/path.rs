//! Symbolic execution of the IR along one path.
//!
//! A path runs the program without touching the stores. Cells that it has read or written are
//! forwarded, so it pauses only at a cell it knows nothing about; told what is there, it goes on.
//! What it has done so far can be applied to the stores at any time as one set of [`Effects`].

use smallvec::SmallVec;
use tapejit_runtime::{Cursor, END};

use super::window::{Cell, Window};
use crate::ir::{Block, Direction, Edge, Inst, Point, Program, Terminator};

/// No path touches a cell further than this from where its cursor began.
pub(crate) const MAX_OFFSET: i32 = 160;

#[derive(Clone, Debug)]
pub(super) struct Path {
    /// Where it has got to.
    pub point: Point,
    pub steps: u32,
    pub windows: SmallVec<[Window; 1]>,
}

/// A byte of a store, by its offset from a cursor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Place {
    pub cursor: Cursor,
    pub offset: i32,
}

/// Why a path goes no further.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Pause {
    /// It needs the byte at this place.
    Asks(Place),
    /// Its effects must be applied first, and another path can go on from there.
    Full,
    /// The interpreter must go on: the program stops, or a head leaves an edge that halts.
    Leaves,
}

/// Everything that a path does. The writes come before the moves.
#[derive(Clone, Debug, Default)]
pub(crate) struct Effects {
    pub steps: u32,
    pub writes: SmallVec<[(Place, Vec<u8>); 1]>,
    pub moves: SmallVec<[(Cursor, i32); 1]>,
}

impl Path {
    pub fn new(point: Point) -> Self {
        Self { point, steps: 0, windows: SmallVec::new() }
    }

    /// Executes as far as it can, and until it has taken `most_steps` steps in all.
    pub fn run(&mut self, program: &Program, most_steps: u32) -> Pause {
        loop {
            let next = match program.inst(self.point) {
                Some(Inst::Step) if self.steps >= most_steps => Err(Pause::Full),
                Some(inst) => self.execute(program, inst).map(|()| self.point.next()),
                None => {
                    self.branch(&program.blocks[self.point.block].terminator).map(Point::start_of)
                }
            };
            match next {
                Ok(point) => self.point = point,
                Err(pause) => return pause,
            }
        }
    }

    /// Which answers to the path's question lead the same way as `byte` does. They share a path.
    pub fn class_of<'a>(&self, program: &'a Program, byte: u8) -> impl Fn(u8) -> bool + use<'a> {
        let at_edge = program.inst(self.point).is_some();
        let terminator = &program.blocks[self.point.block].terminator;
        let way = move |byte: u8| (byte == END, target(terminator, byte).filter(|_| !at_edge));
        let wanted = way(byte);
        move |other| way(other) == wanted
    }

    /// Tells the path that `place`, which it asked for, holds `byte` or another of its class.
    pub fn answer(&mut self, program: &Program, place: Place, byte: u8) {
        let terminator = &program.blocks[self.point.block].terminator;
        let has_classmates = match program.inst(self.point) {
            // The only instruction that asks is a move, and it asks whether the edge is next.
            Some(_) if byte != END => return self.window(place.cursor).inside = place.offset,
            Some(_) => false,
            None => {
                let class = self.class_of(program, byte);
                let mut answers = (0..=u8::MAX).zip(terminator.successors());
                answers.any(|(other, _)| other != byte && class(other))
            }
        };
        let window = self.window(place.cursor);
        if has_classmates {
            // The path knows where to go and not what the cell holds, so it goes there now.
            window.is_vague = true;
            window.at += i32::from(matches!(terminator, Terminator::Pop { .. }));
            self.point = Point::start_of(target(terminator, byte).expect("the byte is a symbol"));
        } else {
            *window.cell_mut(place.offset) = Cell { before: Some(byte), now: Some(byte) };
        }
    }

    pub fn effects(&self) -> Effects {
        let writes = self.windows.iter().flat_map(|window| {
            window.changes().map(|(offset, bytes)| (Place { cursor: window.cursor, offset }, bytes))
        });
        let moves = self
            .windows
            .iter()
            .filter(|window| window.at != 0)
            .map(|window| (window.cursor, window.at));
        Effects { steps: self.steps, writes: writes.collect(), moves: moves.collect() }
    }

    /// The symbol that the cell at `offset` from `tape`'s head is known to hold once the effects
    /// are applied.
    pub fn known(&self, tape: u32, offset: i32) -> Option<u8> {
        let window = self.find(Cursor::Head(tape))?;
        window.cell(window.at + offset).now
    }

    fn execute(&mut self, program: &Program, inst: Inst) -> Result<(), Pause> {
        match inst {
            Inst::Step => self.steps += 1,
            Inst::Write { tape, symbol } => {
                let window = self.window(Cursor::Head(tape.as_u32()));
                window.cell_mut(window.at).now = Some(symbol);
            }
            Inst::Move { tape, direction } => {
                let edge = program.tapes[tape].edge;
                let window = self.window_with_room(Cursor::Head(tape.as_u32()))?;
                let to = window.at + direction.offset();
                // A cell left of `inside` is known only if it is the fence, where the head stays or halts.
                if edge == Edge::Open || direction == Direction::Right || to >= window.inside {
                    window.at = to;
                } else if window.cell(to).before.is_none() {
                    return Err(Pause::Asks(Place { cursor: window.cursor, offset: to }));
                } else if edge == Edge::Halt {
                    return Err(Pause::Leaves);
                }
            }
            Inst::Push { queue, symbol } => {
                let window = self.window_with_room(Cursor::Back(queue.as_u32()))?;
                window.cell_mut(window.at).now = Some(symbol);
                window.at += 1;
                window.cell_mut(window.at).now = Some(END);
            }
            Inst::Gate(_) => return Err(Pause::Full),
        }
        Ok(())
    }

    fn branch(&mut self, terminator: &Terminator) -> Result<Block, Pause> {
        let (window, offset) = match *terminator {
            Terminator::Jump(next) => return Ok(next),
            Terminator::Choose(_) | Terminator::Stop(_) => return Err(Pause::Leaves),
            Terminator::Switch { tape, .. } => (self.window(Cursor::Head(tape.as_u32())), 0),
            Terminator::Branch { bit, .. } => (self.window(Cursor::Bits), bit.as_u32() as i32),
            // The front may reach what the path has pushed, which is not in the queue yet.
            Terminator::Pop { queue, .. } if self.find(Cursor::Back(queue.as_u32())).is_some() => {
                return Err(Pause::Full);
            }
            Terminator::Pop { queue, .. } => {
                (self.window_with_room(Cursor::Front(queue.as_u32()))?, 0)
            }
        };
        let place = Place { cursor: window.cursor, offset: window.at + offset };
        let byte = window.cell(place.offset).now.ok_or(Pause::Asks(place))?;
        window.at += i32::from(matches!(terminator, Terminator::Pop { .. }) && byte != END);
        Ok(target(terminator, byte).expect("a store holds only its symbols"))
    }

    fn find(&self, cursor: Cursor) -> Option<&Window> {
        self.windows.iter().find(|window| window.cursor == cursor)
    }

    fn window(&mut self, cursor: Cursor) -> &mut Window {
        let index =
            self.windows.iter().position(|window| window.cursor == cursor).unwrap_or_else(|| {
                self.windows.push(Window::new(cursor));
                self.windows.len() - 1
            });
        &mut self.windows[index]
    }

    /// The window of a cursor that may move one cell more.
    fn window_with_room(&mut self, cursor: Cursor) -> Result<&mut Window, Pause> {
        Some(self.window(cursor)).filter(|window| window.at.abs() < MAX_OFFSET).ok_or(Pause::Full)
    }
}

/// Where `terminator` goes on finding `byte`, if it can find that.
fn target(terminator: &Terminator, byte: u8) -> Option<Block> {
    match terminator {
        Terminator::Pop { empty, .. } if byte == END => Some(*empty),
        Terminator::Switch { targets, .. } | Terminator::Pop { targets, .. } => {
            targets.get(usize::from(byte)).copied()
        }
        Terminator::Branch { set, clear, .. } => [*clear, *set].get(usize::from(byte)).copied(),
        Terminator::Jump(_) | Terminator::Choose(_) | Terminator::Stop(_) => None,
    }
}
