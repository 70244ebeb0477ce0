//! The machine itself: a memory, stepped by the definition or lent to its lowered table.

use dashu_int::UBig;

use super::layout::{Entry, Layout};
use super::lower::{self, FENCE, WIDEST_STATE};
use super::memory::{LAST_ADDRESS, Memory};
use crate::ir::Program;
use crate::lang::{Rewriter, Stride};
use crate::state::{Snapshot, TapeImage, TooLarge};

/// The last position that the engines' tapes can have.
const LAST_POSITION: u64 = (1 << 62) - 1;

/// How many bits of pointer one call of [`Rewriter::step`] reads. A pointer can have millions.
const EFFORT: u64 = 1 << 16;

pub(super) struct Computer {
    memory: Memory,
}

impl Computer {
    pub fn new(bits: &[u8]) -> Self {
        Self { memory: Memory::new(bits) }
    }

    /// Takes one step, decoding everything afresh. It returns the layout and the pointer that it
    /// found, or `None`, having changed nothing, if either is past the last address.
    #[inline]
    fn step_once(&mut self) -> Option<(Layout, u64)> {
        let memory = &mut self.memory;
        let layout = Layout::of(memory)?;
        let pointer = layout.pointer.get(memory).filter(|&pointer| pointer <= LAST_ADDRESS)?;
        let bit = memory.get(pointer);
        let index = 2 * layout.state.get(memory)? + u64::from(bit);
        let entry = Entry::read(layout.entry(index).bits(memory));
        if let Some(up) = entry.up {
            layout.pointer.count(memory, up);
        }
        layout.state.set(memory, entry.next);
        if entry.flip {
            memory.set(pointer, 1 - bit);
        }
        Some((layout, pointer))
    }

    /// The layout, if its table is small enough to lower.
    fn lowerable(&self) -> Option<Layout> {
        Layout::of(&self.memory).filter(|layout| layout.state.width <= WIDEST_STATE)
    }
}

impl Rewriter for Computer {
    fn load(&mut self, snapshot: &Snapshot<'_>, memory: usize) -> Result<(), TooLarge> {
        self.memory = Memory::from_image(&snapshot.tapes[0], memory)?;
        Ok(())
    }

    fn snapshot(&self, first: &Program) -> Snapshot<'_> {
        let memory = &self.memory;
        let block = if self.has_halted() {
            lower::halted(first)
        } else {
            lower::running(first, Layout::state(memory).get(memory))
        };
        let head = Layout::of(memory).map_or(UBig::ZERO, |layout| layout.pointer.get_big(memory));
        Snapshot { block, tapes: vec![memory.image(head)], ..Snapshot::blank(first) }
    }

    fn has_halted(&self) -> bool {
        self.memory.get(0) == 1
    }

    fn bytes(&self) -> usize {
        self.memory.bytes()
    }

    fn step(&mut self, fuel: u64) -> Stride {
        let (mut stride, mut effort) = (Stride { steps: 0, clear: true }, 0);
        while stride.steps < fuel && effort < EFFORT && !self.has_halted() {
            let Some((layout, pointer)) = self.step_once() else { break };
            stride.steps += 1;
            stride.clear &= pointer >= layout.end();
            effort += layout.pointer.width;
        }
        stride
    }

    fn period(&self, effort: u64) -> Option<u64> {
        /// How many bytes can be copied or compared in the time of a step.
        const BYTES_A_STEP: u64 = 1024;
        let pass = self.bytes() as u64 / BYTES_A_STEP;
        let mut left = effort.checked_sub(pass)?;
        let mut copy = Self { memory: self.memory.clone() };
        let (_, first) = copy.step_once()?;
        for period in 1.. {
            let layout = Layout::of(&copy.memory).filter(|_| !copy.has_halted())?;
            if layout.pointer.get(&copy.memory) == Some(first) {
                if copy.memory == self.memory {
                    return Some(period);
                }
                left = left.checked_sub(pass)?;
            }
            left = left.checked_sub(1 + layout.pointer.width / 16)?;
            copy.step_once()?;
        }
        None
    }

    fn code_length(&self) -> Option<u64> {
        self.lowerable().map(|layout| layout.table.width)
    }

    fn code(&self) -> Vec<u8> {
        self.lowerable().map(|layout| layout.table.bits(&self.memory).collect()).unwrap_or_default()
    }

    fn lower(&self) -> Program {
        lower::lower(&self.code())
    }

    fn lend(&self, lowered: &Program, radius: u64) -> Option<Snapshot<'static>> {
        let layout = self.lowerable()?;
        let pointer = layout.pointer.get(&self.memory)?;
        let wrap = 1u64 << layout.pointer.width.min(63);
        let low = (layout.end() - 1).max(pointer.saturating_sub(radius + 1));
        let high = wrap.min(LAST_POSITION).min(pointer.saturating_add(radius + 1));
        if !(low + 1..high).contains(&pointer) {
            return None;
        }
        let inside = (high - low - 1) as usize;
        let mut cells = vec![FENCE; inside + 2];
        self.memory.read(low + 1, &mut cells[1..=inside]);
        Some(Snapshot {
            block: lower::running(lowered, layout.state.get(&self.memory)),
            tapes: vec![TapeImage::new(low, cells, pointer)],
            ..Snapshot::blank(lowered)
        })
    }

    fn take_back(&mut self, lowered: &Program, lent: &Snapshot<'_>) {
        let tape = &lent.tapes[0];
        let layout = self.lowerable().expect("the description is as it was when memory was lent");
        let fences = tape.extent(|symbol| symbol == FENCE).expect("no rule changes a fence");
        let [low, end, head] = [&fences.start, &fences.end, &tape.head]
            .map(|position| u64::try_from(position).expect("what was lent lies at addresses"));
        self.memory.write(low + 1, &tape.window(&(low + 1).into(), (end - low - 2) as usize));
        layout.state.set(&mut self.memory, lowered.blocks[lent.block].state.as_u32().into());
        // On the upper fence, the head may be one more than the field holds, which wraps it round.
        layout.pointer.set(&mut self.memory, head);
    }
}
