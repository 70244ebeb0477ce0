//! Folds a program's bits into its blocks, which makes a NAND-TM loop a Turing machine.
//!
//! Each block at which a run can rest gets a version for every value of the bits that can reach it.
//! A version evaluates the gates now, and switches on a cell where one is first needed. What is
//! left of an iteration is one switch, one write and one move, however many gates it had.

use std::sync::Arc;

use cranelift_entity::{EntityRef, SecondaryMap};
use rustc_hash::FxHashMap;

use crate::ir::{
    self, Block, Builder, Edge, Gate, Inst, Insts, Point, Program, Symbol, TapeId, Targets,
    Terminator, Track,
};

/// The most instructions to evaluate, about a tenth of a second's worth.
const WORK_BUDGET: usize = 20_000_000;
/// The most blocks to make.
const BLOCK_BUDGET: usize = 1 << 16;
/// The most cells that one step may depend on, which bounds the recursion.
const DEPTH_BUDGET: usize = 16;

type Bits = Arc<[u8]>;

/// A program without bits that takes the same steps as its original. It keeps the state ids.
pub(crate) struct Specialisation {
    pub program: Arc<Program>,
    versions: FxHashMap<(Block, Bits), Block>,
    origins: SecondaryMap<Block, Option<(Block, Bits)>>,
}

impl Specialisation {
    /// The block that stands for `block` entered with `bits`.
    pub fn version(&self, block: Block, bits: &[u8]) -> Option<Block> {
        self.versions.get(&(block, bits.into())).copied()
    }

    /// The block and bits that `version`, at which a run rests, stands for.
    pub fn origin(&self, version: Block) -> (Block, &[u8]) {
        let (block, bits) =
            self.origins[version].as_ref().expect("a run rests only at the version of a block");
        (*block, bits)
    }
}

/// Specialises `program` for runs that rest at `block` with `bits`.
///
/// Gives `None` over budget, and for programs with fixed cells, queues or an edge that halts, where
/// the bits are not the only state outside the cells under the heads.
pub(crate) fn specialise(program: &Program, block: Block, bits: &[u8]) -> Option<Specialisation> {
    if !program.queues.is_empty() || program.tapes.values().any(|tape| tape.edge == Edge::Halt) {
        return None;
    }
    let mut pass = Pass {
        program,
        builder: Builder::default(),
        versions: FxHashMap::default(),
        pending: Vec::new(),
        tails: FxHashMap::default(),
        work: 0,
    };
    program.tapes.values().for_each(|&tape| _ = pass.builder.tape(tape));
    for state in program.states.values() {
        pass.builder.state(&state.name, program.blocks[state.entry].span);
    }
    let entry = pass.version(block, bits);
    let mut origins = SecondaryMap::new();
    while let Some((version, block, bits)) = pass.pending.pop() {
        let known =
            Known { bits: bits.to_vec(), cells: vec![Cell::default(); program.tapes.len()] };
        let (insts, terminator) = pass.evaluate(Point::start_of(block), known, 0)?;
        pass.builder.fill(version, insts, terminator);
        origins[version] = Some((block, bits));
    }
    let program = pass.builder.finish(entry);
    debug_assert!(ir::verify(&program).is_empty());
    Some(Specialisation { program: Arc::new(program), versions: pass.versions, origins })
}

struct Pass<'a> {
    program: &'a Program,
    builder: Builder,
    versions: FxHashMap<(Block, Bits), Block>,
    /// Versions that are declared and not yet filled.
    pending: Vec<(Block, Block, Bits)>,
    /// The blocks after a switch, shared so that symbols with the same effect have one target.
    tails: FxHashMap<(Insts, Terminator), Block>,
    work: usize,
}

#[derive(Clone)]
struct Known {
    bits: Vec<u8>,
    /// The cell under each head.
    cells: Vec<Cell>,
}

#[derive(Clone, Copy, Default)]
struct Cell {
    /// What the emitted code has left in it.
    stored: Option<Symbol>,
    /// What the original program would have left in it.
    current: Option<Symbol>,
}

impl Cell {
    /// Brings the stored symbol up to date.
    fn flush(&mut self, tape: TapeId) -> Option<Inst> {
        let stale = std::mem::replace(&mut self.stored, self.current) != self.current;
        self.current.filter(|_| stale).map(|symbol| Inst::Write { tape, symbol })
    }
}

impl Pass<'_> {
    fn version(&mut self, block: Block, bits: &[u8]) -> Block {
        self.work += bits.len();
        *self.versions.entry((block, bits.into())).or_insert_with_key(|(_, bits)| {
            let data = &self.program.blocks[block];
            let version = self.builder.block(data.state, data.span);
            self.pending.push((version, block, bits.clone()));
            version
        })
    }

    /// The code that does what the original does from `point` until it next rests.
    fn evaluate(
        &mut self,
        mut point: Point,
        mut known: Known,
        depth: usize,
    ) -> Option<(Insts, Terminator)> {
        let mut insts = Insts::new();
        loop {
            self.work += 1;
            if self.work > WORK_BUDGET || self.versions.len() + self.tails.len() > BLOCK_BUDGET {
                return None;
            }
            let terminator = &self.program.blocks[point.block].terminator;
            let needed = match (self.program.inst(point), terminator) {
                (Some(Inst::Gate(Gate::Load { track, .. } | Gate::Store { track, .. })), _) => {
                    track.cell.is_none().then_some(Some(track.tape))?
                }
                (None, Terminator::Switch { tape, .. }) => Some(*tape),
                _ => None,
            };
            if let Some(tape) = needed.filter(|tape| known.cells[tape.index()].current.is_none()) {
                return Some((insts, self.fork(tape, point, &known, depth)?));
            }
            if let Some(inst) = self.program.inst(point) {
                known.apply(inst, &mut insts);
                point = point.next();
                continue;
            }
            let next = match terminator {
                Terminator::Jump(next) => *next,
                Terminator::Switch { tape, targets } => {
                    targets[usize::from(known.cells[tape.index()].current?)]
                }
                Terminator::Branch { bit, set, clear } => {
                    *if known.bits[bit.index()] == 0 { clear } else { set }
                }
                Terminator::Stop(stop) => return Some((insts, Terminator::Stop(*stop))),
                Terminator::Pop { .. } | Terminator::Choose(_) => return None,
            };
            let data = &self.program.blocks[next];
            if data.takes_step() || matches!(data.terminator, Terminator::Stop(_)) {
                insts.extend(
                    self.program
                        .tapes
                        .keys()
                        .zip(&mut known.cells)
                        .filter_map(|(tape, cell)| cell.flush(tape)),
                );
                return Some((insts, Terminator::Jump(self.version(next, &known.bits))));
            }
            point = Point::start_of(next);
        }
    }

    /// A switch on the cell under `tape`'s head, each target going on from `point`.
    fn fork(
        &mut self,
        tape: TapeId,
        point: Point,
        known: &Known,
        depth: usize,
    ) -> Option<Terminator> {
        if depth == DEPTH_BUDGET {
            return None;
        }
        let mut targets = Targets::new();
        for symbol in (0..=Symbol::MAX).take(self.program.tapes[tape].symbols.into()) {
            let mut known = known.clone();
            known.cells[tape.index()] = Cell { stored: Some(symbol), current: Some(symbol) };
            self.work += known.bits.len() / 16;
            let tail = self.evaluate(point, known, depth + 1)?;
            let data = &self.program.blocks[point.block];
            targets.push(*self.tails.entry(tail).or_insert_with_key(|(insts, terminator)| {
                self.builder.add(data.state, data.span, insts.iter().copied(), terminator.clone())
            }));
        }
        let same = targets.iter().all(|&target| target == targets[0]);
        Some(if same { Terminator::Jump(targets[0]) } else { Terminator::Switch { tape, targets } })
    }
}

impl Known {
    /// Evaluates `inst`, whose cell is known if it needs one, and adds what remains to `insts`.
    fn apply(&mut self, inst: Inst, insts: &mut Insts) {
        match inst {
            Inst::Step | Inst::Push { .. } => insts.push(inst),
            Inst::Write { tape, symbol } => self.cells[tape.index()].current = Some(symbol),
            Inst::Move { tape, .. } => {
                insts.extend(std::mem::take(&mut self.cells[tape.index()]).flush(tape));
                insts.push(inst);
            }
            Inst::Gate(Gate::Set { bit, value }) => self.bits[bit.index()] = value.into(),
            Inst::Gate(Gate::Nand { bit, left, right }) => {
                self.bits[bit.index()] = 1 - (self.bits[left.index()] & self.bits[right.index()])
            }
            Inst::Gate(Gate::Load { bit, track: Track { tape, digit, .. } }) => {
                self.bits[bit.index()] =
                    self.cells[tape.index()].current.map_or(0, |symbol| symbol >> digit & 1);
            }
            Inst::Gate(Gate::Store { track: Track { tape, digit, .. }, bit }) => {
                let cell = &mut self.cells[tape.index()].current;
                *cell = cell.map(|symbol| symbol & !(1 << digit) | self.bits[bit.index()] << digit);
            }
        }
    }
}
