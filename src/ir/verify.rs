//! The verifier. Engines rely on its rules, compiled code for its memory safety.
//!
//! 1. Every block, state and store that is mentioned exists.
//! 2. A tape has 1 to 256 symbols and a queue 1 to 255; every symbol is within its alphabet.
//! 3. A `switch` or `pop` has one target for each symbol.
//! 4. A track is a digit of an alphabet whose size is a power of two, and a fixed cell is at most
//!    [`MAX_FIXED_CELL`].
//! 5. `step` stands only first in a block, and a block that stops holds no instructions.
//! 6. Every cycle of blocks holds a `step`, so a step limit bounds every run.
//! 7. On a tape whose edge halts, no block moves right after moving left. So a head that leaves
//!    the tape ends the run, and the cell beyond the edge is free for an engine's own use.
//! 8. A block that chooses holds no instructions, and has from 2 to [`MOST_CHOICES`] targets, each
//!    of which takes a step. A nondeterministic program has no stores but tapes.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashSet;

use super::{
    Bit, Block, BlockData, Direction, Edge, Gate, Inst, MOST_CHOICES, Program, QueueId, Symbol,
    TapeId, Terminator, Track,
};
use crate::source::Diagnostic;

/// The furthest cell that a track may name. A tape is dense, so naming a cell allocates up to it.
pub(crate) const MAX_FIXED_CELL: u32 = 10_000_000;

/// Every rule that `program` breaks.
pub(crate) fn verify(program: &Program) -> Vec<Diagnostic> {
    let mut faults: Vec<Diagnostic> =
        declarations(program).err().map(Diagnostic::error).into_iter().collect();
    for data in program.blocks.values() {
        if let Err(message) = Checker(program).block(data) {
            faults.push(Diagnostic::error(message).at(data.span));
        }
    }
    if faults.is_empty()
        && let Err(block) = step_order(program)
    {
        let fault = Diagnostic::error("this block is on a cycle that takes no step");
        faults.push(
            fault.at(program.blocks[block].span).help("begin one block of the cycle with `step`"),
        );
    }
    faults
}

/// The blocks, each after all its successors that take no step; or a block on a cycle without one.
pub(crate) fn step_order(program: &Program) -> Result<Vec<Block>, Block> {
    #[derive(Clone, Copy, Default, PartialEq)]
    enum Mark {
        #[default]
        New,
        Open,
        Done,
    }
    let mut marks: SecondaryMap<Block, Mark> = SecondaryMap::with_capacity(program.blocks.len());
    let mut order = Vec::with_capacity(program.blocks.len());
    let mut stack = Vec::new();
    let open = |block: Block| (block, program.blocks[block].terminator.successors());
    for root in program.blocks.keys() {
        if marks[root] == Mark::New {
            marks[root] = Mark::Open;
            stack.push(open(root));
        }
        while let Some((block, successors)) = stack.last_mut() {
            match successors
                .find(|&next| !program.blocks[next].takes_step() && marks[next] != Mark::Done)
            {
                Some(next) if marks[next] == Mark::Open => return Err(next),
                Some(next) => {
                    marks[next] = Mark::Open;
                    stack.push(open(next));
                }
                None => {
                    marks[*block] = Mark::Done;
                    order.push(*block);
                    stack.pop();
                }
            }
        }
    }
    Ok(order)
}

type Checked<T = ()> = Result<T, String>;

fn ensure(holds: bool, message: impl FnOnce() -> String) -> Checked {
    if holds { Ok(()) } else { Err(message()) }
}

fn declarations(program: &Program) -> Checked {
    for (id, tape) in &program.tapes {
        ensure((1..=256).contains(&tape.symbols), || format!("{id} must have 1 to 256 symbols"))?;
    }
    for (id, queue) in &program.queues {
        ensure((1..=255).contains(&queue.symbols), || format!("{id} must have 1 to 255 symbols"))?;
    }
    ensure(
        program.queues.is_empty() && program.bits == 0 || !program.is_nondeterministic(),
        || "a program with `choose` or `stop accept` may have no queues or bits".into(),
    )?;
    let mut entries = program.states.values().map(|state| state.entry).chain([program.entry]);
    entries.try_for_each(|block| Checker(program).target(block))
}

struct Checker<'a>(&'a Program);

impl Checker<'_> {
    fn block(&self, data: &BlockData) -> Checked {
        ensure(self.0.states.is_valid(data.state), || format!("{} is not declared", data.state))?;
        for (index, &inst) in data.insts.iter().enumerate() {
            match inst {
                Inst::Step => ensure(index == 0, || "`step` must come first in its block".into())?,
                Inst::Write { tape, symbol } => within(symbol, self.tape(tape)?)?,
                Inst::Move { tape, .. } => _ = self.tape(tape)?,
                Inst::Push { queue, symbol } => within(symbol, self.queue(queue)?)?,
                Inst::Gate(gate) => self.gate(gate)?,
            }
        }
        self.edges(&data.insts)?;
        match &data.terminator {
            Terminator::Jump(_) => {}
            Terminator::Switch { tape, targets } => covers(targets, self.tape(*tape)?)?,
            Terminator::Pop { queue, targets, .. } => covers(targets, self.queue(*queue)?)?,
            Terminator::Branch { bit, .. } => self.bit(*bit)?,
            Terminator::Choose(targets) => self.choice(data, targets)?,
            Terminator::Stop(_) => {
                ensure(data.insts.is_empty(), || "a block that stops may hold nothing else".into())?
            }
        }
        data.terminator.successors().try_for_each(|block| self.target(block))
    }

    fn choice(&self, data: &BlockData, targets: &[Block]) -> Checked {
        ensure(data.insts.is_empty(), || "a block that chooses may hold nothing else".into())?;
        ensure((2..=MOST_CHOICES).contains(&targets.len()), || {
            format!("a choice must have 2 to {MOST_CHOICES} ways, not {}", targets.len())
        })?;
        let steps = |&target: &Block| self.0.blocks.get(target).is_none_or(BlockData::takes_step);
        ensure(targets.iter().all(steps), || "each target of `choose` must take a step".into())
    }

    fn edges(&self, insts: &[Inst]) -> Checked {
        let mut gone_left = FxHashSet::default();
        for &inst in insts {
            match inst {
                Inst::Move { tape, direction: Direction::Left }
                    if self.0.tapes[tape].edge == Edge::Halt =>
                {
                    _ = gone_left.insert(tape)
                }
                Inst::Move { tape, .. } => ensure(!gone_left.contains(&tape), || {
                    format!("{tape} halts at its edge, so one block may not move it left and back")
                })?,
                _ => {}
            }
        }
        Ok(())
    }

    fn gate(&self, gate: Gate) -> Checked {
        match gate {
            Gate::Set { bit, .. } => self.bit(bit),
            Gate::Nand { bit, left, right } => {
                [bit, left, right].into_iter().try_for_each(|bit| self.bit(bit))
            }
            Gate::Load { bit, track } | Gate::Store { track, bit } => {
                self.bit(bit).and(self.track(track))
            }
        }
    }

    fn track(&self, Track { tape, cell, digit }: Track) -> Checked {
        let symbols = self.tape(tape)?;
        ensure(symbols.is_power_of_two() && u32::from(digit) < symbols.ilog2(), || {
            format!("{tape} has {symbols} symbols, so it has no track {digit}")
        })?;
        ensure(cell.unwrap_or(0) <= MAX_FIXED_CELL, || {
            format!("a fixed cell must be at most {MAX_FIXED_CELL}")
        })
    }

    fn tape(&self, id: TapeId) -> Checked<u16> {
        self.0.tapes.get(id).map(|tape| tape.symbols).ok_or_else(|| format!("{id} is not declared"))
    }

    fn queue(&self, id: QueueId) -> Checked<u16> {
        self.0
            .queues
            .get(id)
            .map(|queue| queue.symbols)
            .ok_or_else(|| format!("{id} is not declared"))
    }

    fn bit(&self, bit: Bit) -> Checked {
        ensure(bit.as_u32() < self.0.bits, || format!("{bit} is not declared"))
    }

    fn target(&self, block: Block) -> Checked {
        ensure(self.0.blocks.is_valid(block), || format!("{block} does not exist"))
    }
}

fn within(symbol: Symbol, symbols: u16) -> Checked {
    ensure(u16::from(symbol) < symbols, || {
        format!("symbol {symbol} is outside an alphabet of {symbols}")
    })
}

fn covers(targets: &[Block], symbols: u16) -> Checked {
    ensure(targets.len() == usize::from(symbols), || {
        format!("an alphabet of {symbols} needs {symbols} targets, not {}", targets.len())
    })
}
