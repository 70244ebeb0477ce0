//! Executes one round of a would-be scan.

use smallvec::SmallVec;

use crate::ir::{Direction, Inst, Point, Program, Symbol, TapeId, Terminator};

/// The most instructions in a round.
const MAX_WORK: usize = 256;

/// What a program does until it switches on a tape whose head has moved. If it moves that head again
/// or writes under it without looking, the transition ends before the step that does.
#[derive(Clone)]
pub(super) struct Transition {
    pub steps: u32,
    /// Sorted by tape.
    pub touches: SmallVec<[Touch; 4]>,
    pub next: Point,
}

/// What a transition does to a tape that it reads, writes or moves on.
#[derive(Clone, Copy)]
pub(super) struct Touch {
    pub tape: TapeId,
    pub before: Symbol,
    pub after: Symbol,
    pub moved: Option<Direction>,
}

impl Transition {
    /// From `point`, with `read(tape)` under each head. There is none if it uses anything but the
    /// cells under the heads, or takes no step.
    pub fn new(
        program: &Program,
        mut point: Point,
        read: impl Fn(TapeId) -> Symbol,
    ) -> Option<Self> {
        let mut this = Self { steps: 0, touches: SmallVec::new(), next: point };
        let mut before_step = None;
        for _ in 0..MAX_WORK {
            if let Some(inst) = program.inst(point) {
                let done = match inst {
                    Inst::Step => {
                        if this.steps > 0 && this.moves().next().is_some() {
                            before_step = Some(Self { next: point, ..this.clone() });
                        }
                        this.steps += 1;
                        Some(())
                    }
                    Inst::Write { tape, symbol } => {
                        this.unmoved(tape, &read).map(|touch| touch.after = symbol)
                    }
                    Inst::Move { tape, direction } => {
                        this.unmoved(tape, &read).map(|touch| touch.moved = Some(direction))
                    }
                    Inst::Push { .. } | Inst::Gate(_) => return None,
                };
                if done.is_none() {
                    return before_step;
                }
                point = point.next();
                continue;
            }
            point = Point::start_of(match &program.blocks[point.block].terminator {
                Terminator::Jump(next) => *next,
                Terminator::Switch { tape, targets } => match this.unmoved(*tape, &read) {
                    Some(touch) => *targets.get(usize::from(touch.after))?,
                    None => return (this.steps > 0).then_some(Self { next: point, ..this }),
                },
                _ => return None,
            });
        }
        None
    }

    /// The tapes whose heads move, and which way.
    pub fn moves(&self) -> impl Iterator<Item = (TapeId, Direction)> + '_ {
        self.touches.iter().filter_map(|touch| Some((touch.tape, touch.moved?)))
    }

    /// Whether it can follow `first` in a scan: it takes as many steps, moves the same heads the
    /// same way, and changes nothing under the others.
    pub fn keeps_pace_with(&self, first: &Self) -> bool {
        self.steps == first.steps
            && self.moves().eq(first.moves())
            && self.touches.iter().all(|touch| touch.moved.is_some() || touch.before == touch.after)
    }

    fn unmoved(&mut self, tape: TapeId, read: impl Fn(TapeId) -> Symbol) -> Option<&mut Touch> {
        let index =
            self.touches.binary_search_by_key(&tape, |touch| touch.tape).unwrap_or_else(|index| {
                let symbol = read(tape);
                self.touches
                    .insert(index, Touch { tape, before: symbol, after: symbol, moved: None });
                index
            });
        Some(&mut self.touches[index]).filter(|touch| touch.moved.is_none())
    }
}
