//! Random programs of the kind that people write: heads that shuttle over data.

use fastrand::Rng;
use tapejit_runtime::{Stores, Tape};

use crate::interp;
use crate::ir::{
    self, Block, Builder, Direction, Edge, Inst, Program, StateId, TapeDecl, TapeId, Terminator,
};
use crate::source::Span;
use crate::state::Configuration;

/// Symbol 0 is the blank and this one a rare mark. All others are data.
const MARK: u8 = 1;

/// One trip over the data. Its state is its phase, and the parities of what its first head read in
/// the last `memory` rounds.
struct Trip {
    /// How each head moves, if it does.
    moves: Vec<Option<Direction>>,
    period: usize,
    memory: usize,
    /// Whether the latest parity is instead that of all that it has read, like a carry.
    carries: bool,
    steps: usize,
    /// Whether a mark stops it, and whether its heads must agree in parity.
    stops_at_mark: bool,
    compares: bool,
    /// For each head, what its output depends on, if it writes.
    writes: Vec<Option<Output>>,
    states: Vec<StateId>,
}

#[derive(Clone, Copy)]
enum Output {
    Head(usize),
    State,
    Both(usize),
}

/// Trips to the right and left by turns. Each leaves a symbol where it stops, so the data grows
/// until it meets the edge, if there is one.
/// A `reader` has one long tape, and most of its trips only read.
pub fn shuttle(random: &mut Rng, reader: bool) -> (Program, Configuration) {
    let tapes = if reader { 1 } else { *random.choice(&[1, 1, 1, 2, 2, 3]).unwrap() };
    let sizes: &[u8] =
        [&[4, 4, 4, 6, 6, 16, 20, 20, 70, 255][..], &[4, 4, 4, 6, 6, 17], &[4, 5]][tapes - 1];
    let symbols = if reader { 5 } else { *random.choice(sizes).unwrap() };
    let mut builder = Builder::default();
    for _ in 0..tapes {
        let edge = *random.choice(&[Edge::Open, Edge::Open, Edge::Stay, Edge::Halt]).unwrap();
        builder.tape(TapeDecl { symbols: symbols.into(), edge });
    }
    let mut trips = Vec::new();
    for _ in 0..random.usize(1..3) {
        let ways = [Some(Direction::Left), Some(Direction::Right), None];
        let there: Vec<_> = (0..tapes).map(|tape| ways[random.usize(0..2 + tape.min(1))]).collect();
        let back = there.iter().map(|way| way.map(opposite)).collect();
        trips.extend([there, back].map(|moves| Trip::new(random, &mut builder, moves, reader)));
    }
    for (index, trip) in trips.iter().enumerate() {
        let next = builder.entry(trips[(index + 1) % trips.len()].states[0]);
        let mut lowering =
            Lowering { builder: &mut builder, trip, symbols, next, salt: random.usize(0..64) };
        for (number, &state) in trip.states.iter().enumerate() {
            let switch = lowering.switch(number, &mut Vec::new());
            lowering.builder.fill(lowering.builder.entry(state), [], switch);
        }
    }
    let entry = builder.entry(trips[0].states[0]);
    let program = builder.finish(entry);
    assert!(ir::verify(&program).is_empty(), "{program}");

    let (length, start) = (
        *random.choice(if reader { &[900, 1_500][..] } else { &[30, 200, 700, 1_500] }).unwrap(),
        random.i64(1..40),
    );
    let cell = |_| if random.u16(0..600) == 0 { MARK } else { random.u8(2..symbols) };
    let data: Vec<u8> = (0..length).map(cell).collect();
    let tapes = vec![Tape::new(start, data, start + length / 2); tapes];
    let mut configuration =
        Configuration { block: entry, stores: Stores { tapes, ..Stores::default() } };
    interp::run(&program, &mut configuration, 0);
    (program, configuration)
}

impl Trip {
    fn new(
        random: &mut Rng,
        builder: &mut Builder,
        moves: Vec<Option<Direction>>,
        reader: bool,
    ) -> Self {
        let period = *random.choice(&[1, 1, 1, 1, 2, 2, 3, 8]).unwrap();
        let (memory, only_reads) = (
            *random.choice(&[0, 0, 0, 1, 2]).unwrap(),
            random.u8(0..8) < if reader { 7 } else { 4 },
        );
        let mut output = |_| {
            let head = random.usize(0..moves.len());
            let outputs =
                [None, Some(Output::Head(head)), Some(Output::State), Some(Output::Both(head))];
            random.choice(outputs).unwrap().filter(|_| !only_reads)
        };
        Self {
            writes: (0..moves.len()).map(&mut output).collect(),
            period,
            memory,
            steps: *random.choice(&[1, 1, 3]).unwrap(),
            carries: random.u8(0..3) == 0,
            stops_at_mark: random.bool(),
            compares: random.u8(0..3) == 0,
            states: (0..period << memory).map(|_| builder.state("s", Span::default())).collect(),
            moves,
        }
    }
}

struct Lowering<'a> {
    builder: &'a mut Builder,
    trip: &'a Trip,
    symbols: u8,
    /// Where the next trip starts.
    next: Block,
    salt: usize,
}

impl Lowering<'_> {
    /// Reads the next tape, in a state that has found `read` on those before.
    fn switch(&mut self, state: usize, read: &mut Vec<u8>) -> Terminator {
        let (tape, symbols) = (TapeId::from_u32(read.len() as u32), 0..self.symbols);
        let target = |symbol: u8| {
            read.push(symbol);
            let block = if read.len() == self.trip.moves.len() {
                self.rule(state, read)
            } else {
                let switch = self.switch(state, read);
                self.builder.add(self.trip.states[state], Span::default(), [], switch)
            };
            read.pop();
            block
        };
        Terminator::Switch { tape, targets: symbols.map(target).collect() }
    }

    fn rule(&mut self, state: usize, read: &[u8]) -> Block {
        let Trip { moves, period, memory, .. } = self.trip;
        let (phase, history) = (state >> memory, state & ((1 << memory) - 1));
        let moving = || read.iter().zip(moves).filter(|(_, way)| way.is_some()).map(|(&it, _)| it);
        let data = |number: usize| 2 + (number % usize::from(self.symbols - 2)) as u8;
        let stops = moving().any(|symbol| symbol == 0)
            || (self.trip.stops_at_mark
                && read[0] == MARK
                && phase == self.salt % period
                && history == 0)
            || (self.trip.compares && moving().any(|symbol| symbol % 2 != read[0] % 2));

        let mut insts = vec![Inst::Step];
        for (head, way) in moves.iter().enumerate() {
            let (tape, Some(way)) = (TapeId::from_u32(head as u32), *way) else { continue };
            let symbol = match self.trip.writes[head] {
                _ if stops && (self.salt + state).is_multiple_of(7) => Some(MARK),
                _ if stops => Some(data(self.salt + state)),
                Some(Output::Head(from)) => Some(data(self.salt + usize::from(read[from]))),
                Some(Output::State) => Some(data(state)),
                Some(Output::Both(from)) => Some(data(state + usize::from(read[from] % 3))),
                None => None,
            };
            insts.extend(symbol.map(|symbol| Inst::Write { tape, symbol }));
            insts.push(Inst::Move { tape, direction: if stops { opposite(way) } else { way } });
        }
        let history = (history << 1
            | (usize::from(read[0] % 2) ^ history & usize::from(self.trip.carries)))
            & ((1 << memory) - 1);
        let onward = self.trip.states[((phase + 1) % period) << memory | history];
        let (state, mut next) =
            (self.trip.states[state], if stops { self.next } else { self.builder.entry(onward) });
        for _ in 1..self.trip.steps {
            next = self.builder.add(state, Span::default(), [Inst::Step], Terminator::Jump(next));
        }
        self.builder.add(state, Span::default(), insts, Terminator::Jump(next))
    }
}

fn opposite(direction: Direction) -> Direction {
    if direction == Direction::Left { Direction::Right } else { Direction::Left }
}
