//! Runs proved rules as a loop on machine words.
//!
//! The run goes round a few shapes of the tape. Each [passage](super::passage) from one to the next
//! is proved once, and together they make a counter machine, the [`Atlas`]. That is run on plain
//! integers until compiling its most used edges is worth the time.

use super::atlas::Atlas;
use super::{Context, Course};
use crate::codegen::counters::{Balk, MOST_COMPILED, Native, Registers, TOTAL_BITS};
use crate::leap::method::Work;
use crate::leap::rules::effect::SCALE;
use crate::leap::rules::room;

/// The work of taking an edge on plain integers, and in native code.
const PLAIN_EDGE: Work = 80;
const NATIVE_EDGE: Work = 3;
/// The work of compiling one edge.
const COMPILING: Work = 100_000;
/// An atlas that has filled up was worth its proofs if it ran for this many times as long.
const WORTHWHILE: Work = 3;

#[derive(Default)]
pub(in crate::leap::rules) struct WordLoop {
    atlas: Atlas,
    /// The work of running on it.
    worked: Work,
    native: Option<Native>,
    /// How often it has been compiled, and the work on plain integers since.
    compiled: u32,
    plain: Work,
    /// Whether the tape has turned out to take too many shapes.
    has_given_up: bool,
    is_eager: bool,
    /// How many edges were taken on plain integers, and how many in native code.
    #[cfg(test)]
    pub taken: [u64; 2],
}

impl WordLoop {
    #[cfg(test)]
    pub fn eager() -> Self {
        Self { is_eager: true, ..Self::default() }
    }

    /// Begins a new atlas.
    pub fn forget(&mut self) {
        (self.atlas, self.worked, self.native, self.compiled, self.plain, self.has_given_up) =
            Default::default();
    }

    /// Advances `course` for `allowed` work, or gives `None` once it has gone as far as it can.
    pub(super) fn run(
        &mut self,
        context: &mut Context<'_>,
        course: &mut Course<'_>,
        allowed: Work,
    ) -> Option<()> {
        if self.atlas.is_full() {
            let has_given_up = self.worked < WORTHWHILE * self.atlas.proving();
            self.forget();
            self.has_given_up = has_given_up;
        }
        (!self.has_given_up).then_some(())?;
        let most = 1 << TOTAL_BITS;
        let room = course.until.and_then(|it| i128::try_from(room(course.steps, it) * SCALE).ok());
        let fuel = room.map_or(most, |room| room.min(most));
        let edges = allowed / NATIVE_EDGE + 1;
        let mut registers = Registers { fuel, edges, ..self.atlas.registers(course.tape)? };
        let goes_on = self.go(context, &mut registers, allowed);
        self.worked += context.work;
        self.compile_when_due(context);
        course.pay((fuel - registers.fuel).into(), registers.shift.into())?;
        *course.tape = self.atlas.tape(&registers);
        goes_on
    }

    fn go(
        &mut self,
        context: &mut Context<'_>,
        registers: &mut Registers,
        allowed: Work,
    ) -> Option<()> {
        while context.work < allowed {
            let before = registers.edges;
            if let Some(native) = &self.native {
                native.run(registers);
            }
            let natively = before - registers.edges;
            context.work += natively * NATIVE_EDGE + PLAIN_EDGE;
            if registers.edges == 0 {
                break;
            }
            self.plain += PLAIN_EDGE;
            let step = self.atlas.graph.step(registers);
            #[cfg(test)]
            {
                self.taken = [self.taken[0] + u64::from(step.is_ok()), self.taken[1] + natively];
            }
            match step {
                Ok(()) => {}
                Err(Balk::NoEdge) => self.atlas.extend(context, registers)?,
                Err(Balk::NoRoom) => return None,
            }
        }
        Some(())
    }

    /// Compiles the atlas once plain integers have taken as long as that will. If they are then
    /// needed for twice as long, they have the whole run for a while, to find the most used edges.
    fn compile_when_due(&mut self, context: &mut Context<'_>) {
        let edges = self.atlas.edges.min(MOST_COMPILED) as Work;
        let compiling = edges * if self.is_eager { PLAIN_EDGE } else { COMPILING };
        if self.plain > compiling << self.compiled {
            if self.native.take().is_none() {
                (self.native, self.compiled) = (Native::new(&self.atlas.graph), self.compiled + 1);
                context.work += compiling;
            }
            self.plain = 0;
            self.atlas.graph.reset_uses();
        }
    }

    pub fn bytes(&self) -> usize {
        self.atlas.bytes()
    }
}
