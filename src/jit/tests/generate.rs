//! Random programs and configurations, biased towards those that do something.

use cranelift_entity::EntityRef;
use fastrand::Rng;
use tapejit_runtime::{Queue, Stores, Tape};

use crate::interp;
use crate::ir::{
    self, Bit, Block, Builder, Direction, Edge, Gate, Inst, Program, QueueDecl, QueueId, Stop,
    TapeDecl, TapeId, Terminator, Track,
};
use crate::source::Span;
use crate::state::Configuration;

/// The first program from `make` that runs a while. Most must also keep moving, though not just in
/// one direction.
pub fn lively(random: &mut Rng, make: fn(&mut Rng) -> Program) -> (Program, Configuration) {
    let (fussy, least) = (random.u8(0..4) > 0, if random.u8(0..8) > 0 { 1_000 } else { 100 });
    loop {
        let program = make(random);
        assert!(ir::verify(&program).is_empty(), "{program}");
        let start = configuration(random, &program);
        let mut trial = start.clone();
        if interp::run(&program, &mut trial, least) < least {
            continue;
        }
        let before = trial.stores.tapes.first().map(Tape::head);
        interp::run(&program, &mut trial, 500);
        let moved = before.map_or(10, |before| (trial.stores.tapes[0].head() - before).abs());
        if !fussy || (4..100).contains(&moved) {
            return (program, start);
        }
    }
}

/// A one-tape machine as the busy-beaver game has them, sometimes with an edge or wildcards.
pub fn machine(random: &mut Rng) -> Program {
    let mut builder = Builder::default();
    let symbols = *random.choice(&[2, 2, 2, 3, 3, 4, 6]).unwrap();
    let edge =
        *random.choice(&[Edge::Open, Edge::Open, Edge::Open, Edge::Stay, Edge::Halt]).unwrap();
    let tape = builder.tape(TapeDecl { symbols, edge });
    let states: Vec<_> = (0..random.usize(2..7))
        .map(|index| builder.state(&index.to_string(), Span::default()))
        .collect();
    let halt = builder.add(states[0], Span::default(), [], Terminator::Stop(Stop::Halt));
    for &state in &states {
        let mut targets = ir::Targets::new();
        for _ in 0..symbols {
            let next = if random.u8(0..20) == 0 {
                halt
            } else {
                builder.entry(*random.choice(&states).unwrap())
            };
            let write = (random.u8(0..4) > 0)
                .then(|| Inst::Write { tape, symbol: random.u8(0..symbols as u8) });
            let step =
                (random.u8(0..20) > 0).then(|| Inst::Move { tape, direction: direction(random) });
            let rule = builder.add(
                state,
                Span::default(),
                [Some(Inst::Step), write, step].into_iter().flatten(),
                Terminator::Jump(next),
            );
            targets.push(
                random.choice(&targets).copied().filter(|_| random.u8(0..10) == 0).unwrap_or(rule),
            );
        }
        builder.fill(builder.entry(state), [], Terminator::Switch { tape, targets });
    }
    let entry = builder.entry(states[0]);
    builder.finish(entry)
}

/// Anything that the verifier allows.
pub fn anything(random: &mut Rng) -> Program {
    let shape = Shape {
        tapes: random.usize(0..4),
        queues: random.usize(0..3) * random.usize(0..3),
        bits: random.usize(0..2) * random.usize(1..6),
        fixed: true,
    };
    program(random, shape)
}

/// Gates on the cells under the heads, which can be specialised.
pub fn circuit(random: &mut Rng) -> Program {
    let shape =
        Shape { tapes: random.usize(1..3), queues: 0, bits: random.usize(1..5), fixed: false };
    program(random, shape)
}

/// A ring of loops that each empty one queue into others.
pub fn registers(random: &mut Rng) -> Program {
    let mut builder = Builder::default();
    let queues: Vec<_> =
        (0..random.usize(2..5)).map(|_| builder.queue(QueueDecl { symbols: 2 })).collect();
    let loops: Vec<_> = (0..queues.len() * 2)
        .map(|index| builder.state(&index.to_string(), Span::default()))
        .collect();
    for (index, &state) in loops.iter().enumerate() {
        let (head, empty) = (builder.entry(state), builder.entry(loops[(index + 1) % loops.len()]));
        let (sink, plain) = (queues[(index + 1) % queues.len()], random.bool());
        let tallies = random.u8(0..12) == 0;
        let counter = (tallies && queues.len() > 2).then(|| queues[(index + 2) % queues.len()]);
        let targets = [0, 1].map(|symbol| {
            let mut next = head;
            for _ in 0..usize::from(!plain) * random.usize(0..3) {
                let push =
                    Inst::Push { queue: *random.choice(&queues).unwrap(), symbol: random.u8(0..2) };
                next = builder.add(
                    state,
                    Span::default(),
                    [Inst::Step].into_iter().chain((random.u8(0..8) == 0).then_some(push)),
                    Terminator::Jump(next),
                );
            }
            let pushed = if tallies { 1 } else { symbol ^ u8::from(!plain) };
            builder.add(
                state,
                Span::default(),
                [Inst::Push { queue: sink, symbol: pushed }].into_iter().chain(
                    counter.filter(|_| symbol == 0).map(|queue| Inst::Push { queue, symbol }),
                ),
                Terminator::Jump(next),
            )
        });
        builder.fill(
            head,
            [Inst::Step],
            Terminator::Pop {
                queue: queues[index % queues.len()],
                targets: targets[..].into(),
                empty,
            },
        );
    }
    let entry = builder.entry(loops[0]);
    builder.finish(entry)
}

struct Shape {
    tapes: usize,
    queues: usize,
    bits: usize,
    /// Whether fixed cells and edges that halt may occur.
    fixed: bool,
}

fn program(random: &mut Rng, shape: Shape) -> Program {
    let mut builder = Builder::default();
    let edges =
        [Edge::Open, Edge::Open, Edge::Stay, if shape.fixed { Edge::Halt } else { Edge::Stay }];
    let sizes: &[u16] =
        if shape.fixed { &[1, 2, 2, 2, 3, 4, 4, 8, 70, 255, 256] } else { &[2, 4, 8] };
    let tapes: Vec<u16> = (0..shape.tapes).map(|_| *random.choice(sizes).unwrap()).collect();
    let queues: Vec<u16> =
        (0..shape.queues).map(|_| *random.choice(&[1, 2, 2, 3, 255]).unwrap()).collect();
    let mut halting = Vec::new();
    for &symbols in &tapes {
        // A full alphabet leaves no byte to mark an edge, so such a program is only interpreted.
        let edge = if symbols == 256 && random.u8(0..8) > 0 {
            Edge::Open
        } else {
            *random.choice(&edges).unwrap()
        };
        let tape = builder.tape(TapeDecl { symbols, edge });
        halting.extend((edge == Edge::Halt).then_some(tape));
    }
    queues.iter().for_each(|&symbols| _ = builder.queue(QueueDecl { symbols }));
    (0..shape.bits).for_each(|_| _ = builder.bit());

    let count = random.usize(2..12);
    let steps: Vec<bool> = (0..count).map(|index| index == 0 || random.bool()).collect();
    (0..=count).for_each(|index| _ = builder.state(&index.to_string(), Span::default()));
    for index in 0..count {
        // Only a step may lie on a way back, and the last block stops.
        let allowed: Vec<Block> =
            (0..count).filter(|&other| steps[other] || other > index).map(Block::new).collect();
        let target = |random: &mut Rng| {
            if random.u8(0..40) == 0 {
                Block::new(count)
            } else {
                *random.choice(&allowed).unwrap()
            }
        };
        let table = |random: &mut Rng, symbols: u16| (0..symbols).map(|_| target(random)).collect();
        let mut insts: Vec<Inst> = steps[index].then_some(Inst::Step).into_iter().collect();
        for _ in 0..random.usize(0..7) {
            let comes_back = |inst: &Inst| {
                matches!(*inst, Inst::Move { tape, direction: Direction::Right }
                    if halting.contains(&tape)
                        && insts.contains(&Inst::Move { tape, direction: Direction::Left }))
            };
            let inst = instruction(random, &shape, &tapes, &queues).filter(|it| !comes_back(it));
            insts.extend(inst);
        }
        let terminator = match (
            random.u8(0..8),
            pick(random, &tapes),
            pick(random, &queues),
            random.choice(0..shape.bits),
        ) {
            (0..3, _, Some((queue, symbols)), _) => Terminator::Pop {
                queue: QueueId::new(queue),
                targets: table(random, symbols),
                empty: target(random),
            },
            (3..5, _, _, Some(bit)) => Terminator::Branch {
                bit: Bit::new(bit),
                set: target(random),
                clear: target(random),
            },
            (0..7, Some((tape, symbols)), ..) => {
                Terminator::Switch { tape: TapeId::new(tape), targets: table(random, symbols) }
            }
            _ => Terminator::Jump(target(random)),
        };
        builder.fill(Block::new(index), insts, terminator);
    }
    builder.finish(Block::new(0))
}

fn instruction(random: &mut Rng, shape: &Shape, tapes: &[u16], queues: &[u16]) -> Option<Inst> {
    let bit = |random: &mut Rng| random.choice(0..shape.bits).map(Bit::new);
    let track = |random: &mut Rng| {
        let (tape, symbols) =
            pick(random, tapes).filter(|(_, symbols)| symbols.is_power_of_two())?;
        let cell = (shape.fixed && random.u8(0..3) == 0)
            .then(|| *random.choice(&[0, 1, 5, 3_000]).unwrap());
        Some(Track {
            tape: TapeId::new(tape),
            cell,
            digit: random.choice(0..symbols.ilog2() as u8)?,
        })
    };
    Some(match random.u8(0..10) {
        0..2 => pick(random, tapes).map(|(tape, symbols)| Inst::Write {
            tape: TapeId::new(tape),
            symbol: random.u16(0..symbols) as u8,
        })?,
        2..5 => {
            Inst::Move { tape: TapeId::new(pick(random, tapes)?.0), direction: direction(random) }
        }
        5 => pick(random, queues).map(|(queue, symbols)| Inst::Push {
            queue: QueueId::new(queue),
            symbol: random.u16(0..symbols) as u8,
        })?,
        6 => Inst::Gate(Gate::Set { bit: bit(random)?, value: random.bool() }),
        7 => Inst::Gate(Gate::Nand { bit: bit(random)?, left: bit(random)?, right: bit(random)? }),
        8 => Inst::Gate(Gate::Load { bit: bit(random)?, track: track(random)? }),
        _ => Inst::Gate(Gate::Store { track: track(random)?, bit: bit(random)? }),
    })
}

/// The start of `program`, at rest, on stores that are empty, noisy or periodic in stretches.
fn configuration(random: &mut Rng, program: &Program) -> Configuration {
    let contents = |random: &mut Rng, symbols: u16| -> Vec<u8> {
        let stretch = |random: &mut Rng| {
            let period = if random.bool() { random.usize(1..4) } else { random.usize(1..14) };
            (0..period)
                .map(|_| random.u16(0..symbols) as u8)
                .collect::<Vec<_>>()
                .repeat(if random.bool() { 1 } else { random.usize(1..300) / period })
        };
        (0..random.usize(0..5)).flat_map(|_| stretch(random)).collect()
    };
    let tape = |declared: &TapeDecl| {
        let cells = contents(random, declared.symbols);
        let head = random.i64(0..=cells.len() as i64);
        Tape::new(0, cells, head)
    };
    let stores = Stores {
        tapes: program.tapes.values().map(tape).collect(),
        queues: program
            .queues
            .values()
            .map(|queue| Queue::new(contents(random, queue.symbols)))
            .collect(),
        bits: (0..program.bits).map(|_| random.u8(0..2)).collect(),
    };
    let mut configuration = Configuration { block: program.entry, stores };
    interp::run(program, &mut configuration, 0);
    configuration
}

fn pick(random: &mut Rng, alphabets: &[u16]) -> Option<(usize, u16)> {
    random.choice(0..alphabets.len()).map(|index| (index, alphabets[index]))
}

fn direction(random: &mut Rng) -> Direction {
    if random.bool() { Direction::Left } else { Direction::Right }
}
