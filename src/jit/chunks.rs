//! Runs a one-tape program a chunk at a time, from a table that the interpreter fills as it goes.

use cranelift_entity::EntityRef;
use rustc_hash::FxHashMap;
use tapejit_runtime::{
    CarriedTable, ChunkState, ChunkTable, Crossing, END, NarrowTable, Stores, Tape, Travel,
};

use crate::interp;
use crate::ir::{Block, Edge, Inst, Point, Program, TapeId, Terminator};
use crate::state::Configuration;

/// A crossing that takes longer is better left to paths.
const MOST_STEPS: u16 = 1 << 12;
/// The most crossings to work out at once, so that the caller can look at the clock.
const MOST_MISSES: usize = 256;
/// Where the scratch tape's cells are, well clear of any edge.
const SCRATCH: i64 = 64;

/// How the tape is cut.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    /// Eight cells, with the eight behind the head carried in the state, so that a head which
    /// zigzags across a boundary does not pay for it.
    Carried,
    /// Four cells alone, for alphabets that make eight too various.
    Narrow,
}

impl Shape {
    /// Where the carried chunk is from the one being entered, in chunks; 0 if none is carried.
    fn side(self, rightward: bool) -> i64 {
        i64::from(self == Self::Carried) * if rightward { -1 } else { 1 }
    }

    fn width(self) -> i64 {
        if self == Self::Narrow { 4 } else { 8 }
    }
}

pub(super) struct Chunks {
    shape: Shape,
    table: Box<dyn ChunkTable>,
    states: Vec<State>,
    numbers: FxHashMap<State, ChunkState>,
}

/// How a chunk is entered.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct State {
    block: Block,
    /// The head's place in the chunk.
    head: i8,
    rightward: bool,
    /// The cells of the chunk behind, if the shape carries them. The tape's copy is out of date.
    carried: u64,
}

impl Chunks {
    pub fn new(shape: Shape) -> Self {
        Self {
            shape,
            table: match shape {
                Shape::Carried => Box::<CarriedTable>::default(),
                Shape::Narrow => Box::<NarrowTable>::default(),
            },
            states: Vec::new(),
            numbers: FxHashMap::default(),
        }
    }

    /// Whether `program` has one tape and nothing else, and ends a block wherever it moves. A
    /// crossing can then end between blocks.
    pub fn suit(program: &Program) -> bool {
        let moves_last = |insts: &[Inst], terminator: &Terminator| {
            let moved = insts.iter().position(|inst| matches!(inst, Inst::Move { .. }));
            moved.is_none_or(|index| {
                index + 1 == insts.len() && matches!(terminator, Terminator::Jump(_))
            })
        };
        (program.tapes.len(), program.queues.len(), program.bits) == (1, 0, 0)
            && program.blocks.values().all(|data| moves_last(&data.insts, &data.terminator))
    }

    /// Takes up to `fuel` steps, for which the tape must have room and its fence. Returns how many,
    /// and whether tables can go no further. The configuration is left between blocks.
    pub fn run(
        &mut self,
        program: &Program,
        configuration: &mut Configuration,
        fuel: u64,
    ) -> (u64, bool) {
        if self.table.is_full() || self.states.len() > 1 << 18 {
            *self = Self::new(self.shape);
        }
        let (width, tape) = (self.shape.width(), &mut configuration.stores.tapes[0]);
        let (chunk, head) =
            (tape.head().div_euclid(width) * width, tape.head().rem_euclid(width) as i8);
        let side = self.shape.side(true);
        let carried = if side == 0 { 0 } else { read(tape, chunk - width, width) };
        let mut travel = Travel {
            state: self.number(State {
                block: configuration.block,
                head,
                rightward: true,
                carried,
            }),
            chunk,
            rightward: true,
            fuel,
        };

        let mut beaten = false;
        for _ in 0..MOST_MISSES {
            let missing = self.table.run(tape, &mut travel);
            let Some(found) = missing.filter(|_| !self.table.is_full()) else { break };
            let Some(crossing) = self.cross(program, self.states[travel.state.index()], found)
            else {
                beaten = true;
                break;
            };
            self.table.insert(travel.state, found, crossing);
        }

        let state = self.states[travel.state.index()];
        if side != 0 {
            write(
                tape,
                travel.chunk + self.shape.side(state.rightward) * width,
                width,
                state.carried,
            );
        }
        let head = travel.chunk + i64::from(state.head);
        tape.shift(if edge(program) == Edge::Stay { head.max(0) } else { head } - tape.head());
        configuration.block = state.block;
        (fuel - travel.fuel, beaten)
    }

    fn number(&mut self, state: State) -> ChunkState {
        *self.numbers.entry(state).or_insert_with(|| {
            self.states.push(state);
            ChunkState::new(self.states.len() as u32 - 1)
        })
    }

    /// Interprets from `state` on a chunk that holds `found` until the head leaves the known cells.
    /// Gives `None` if the program ends first, or takes too long.
    fn cross(&mut self, program: &Program, state: State, found: u64) -> Option<Crossing> {
        let (width, side) = (self.shape.width(), self.shape.side(state.rightward));
        let mut tape = Tape::new(
            SCRATCH - 2 * width,
            vec![0; 5 * width as usize],
            SCRATCH + i64::from(state.head),
        );
        write(&mut tape, SCRATCH + side * width, width, state.carried);
        write(&mut tape, SCRATCH, width, found);
        let mut stores = Stores { tapes: vec![tape], ..Stores::default() };
        let known = side.min(0)..=side.max(0);
        let (mut block, mut steps) = (state.block, 0);
        let advance = loop {
            let tape = &mut stores.tapes[0];
            let chunk = (tape.head() - SCRATCH).div_euclid(width);
            if !known.contains(&chunk) {
                break chunk;
            }
            let data = &program.blocks[block];
            match (edge(program), tape.read()) {
                (Edge::Stay, END) => tape.shift(1),
                (Edge::Halt, END) => return None,
                _ if steps == MOST_STEPS || matches!(data.terminator, Terminator::Stop(_)) => {
                    return None;
                }
                _ => {
                    steps += u16::from(data.takes_step());
                    block = interp::finish_block(program, &mut stores, Point::start_of(block));
                }
            }
        };

        // The chunk that the head has just left is carried on, if any is, and the other is written.
        let (tape, rightward) = (&stores.tapes[0], advance > 0);
        let chunk = |place: i64| read(tape, SCRATCH + place * width, width);
        let side = self.shape.side(rightward);
        let carried = if side == 0 { 0 } else { chunk(advance + side) };
        let next = self.number(State {
            block,
            head: tape.head().rem_euclid(width) as i8,
            rightward,
            carried,
        });
        Some(Crossing {
            next,
            steps,
            cells: chunk(advance - advance.signum() + side),
            turns: rightward != state.rightward,
        })
    }
}

fn edge(program: &Program) -> Edge {
    program.tapes[TapeId::new(0)].edge
}

fn read(tape: &Tape, start: i64, width: i64) -> u64 {
    (start..start + width)
        .rev()
        .fold(0, |cells, position| cells << 8 | u64::from(tape.get(position)))
}

fn write(tape: &mut Tape, start: i64, width: i64, cells: u64) {
    (start..start + width)
        .zip(cells.to_le_bytes())
        .for_each(|(position, symbol)| tape.set(position, symbol));
}
