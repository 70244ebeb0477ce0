//! Bounds on what one step can do. They let compiled code run without looking at the ends of its
//! stores: it is given no more fuel than they have room for.

use cranelift_entity::SecondaryMap;

use crate::ir::{Block, BlockData, Inst, Program, step_order};

/// How many instructions may run between looks at the clock and the memory.
const INSTRUCTIONS_AT_ONCE: usize = 1 << 22;

/// The most that happens from one `step` to the next.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reach {
    /// Cells that any one head moves, or symbols that are pushed. At least 1.
    pub cells: usize,
    /// Instructions and terminators executed.
    pub work: usize,
}

impl Reach {
    pub fn of(program: &Program) -> Self {
        let order = step_order(program).expect("the program is verified");
        let longest = |weight: &dyn Fn(&BlockData) -> usize| {
            let mut lengths: SecondaryMap<Block, usize> = SecondaryMap::with_capacity(order.len());
            for &block in &order {
                let data = &program.blocks[block];
                let within_step =
                    data.terminator.successors().filter(|&next| !program.blocks[next].takes_step());
                lengths[block] =
                    weight(data) + within_step.map(|next| lengths[next]).max().unwrap_or(0);
            }
            lengths.values().copied().fold(1, usize::max)
        };
        Self { cells: longest(&cells), work: longest(&work) }
    }

    /// How many steps may be taken between looks at the clock and the memory. At least 1.
    pub fn steps_at_once(self) -> u64 {
        (INSTRUCTIONS_AT_ONCE / self.work).max(1) as u64
    }

    /// [`Self::steps_at_once`] for `program`, but at most `most`. No step enters a block twice, so a
    /// small program needs no analysis.
    pub fn steps_at_once_up_to(program: &Program, most: u64) -> u64 {
        let all: usize = program.blocks.values().map(work).sum();
        match (all as u64).saturating_mul(most) <= INSTRUCTIONS_AT_ONCE as u64 {
            true => most,
            false => Self::of(program).steps_at_once().min(most),
        }
    }
}

fn work(data: &BlockData) -> usize {
    data.insts.len() + 1
}

fn cells(data: &BlockData) -> usize {
    let mut moved: smallvec::SmallVec<[_; 8]> = data
        .insts
        .iter()
        .filter_map(|inst| if let Inst::Move { tape, .. } = inst { Some(tape) } else { None })
        .collect();
    moved.sort_unstable();
    let moves = moved.chunk_by(|left, right| left == right).map(<[_]>::len).max().unwrap_or(0);
    moves.max(data.insts.iter().filter(|inst| matches!(inst, Inst::Push { .. })).count())
}
