//! Machines and tapes to test on.

use std::sync::Arc;

use fastrand::Rng;

use crate::ir::{self, Builder, Direction, Edge, Inst, Program, Stop, TapeDecl, Terminator};
use crate::source::Span;
use crate::state::{Snapshot, Stretch, TapeImage};

/// For each state and symbol: what to write, whether to move right, and the next state.
/// `None` halts.
#[derive(Clone)]
pub struct Beaver(Vec<Vec<Option<(u8, bool, usize)>>>);

impl Beaver {
    pub fn undefined(states: usize, symbols: usize) -> Self {
        Self(vec![vec![None; symbols]; states])
    }

    pub fn parse(text: &str) -> Self {
        let states = text.split('_').count();
        let rule = |rule: &[u8]| {
            let next = usize::from(rule[2].wrapping_sub(b'A'));
            (next < states).then(|| (rule[0] - b'0', rule[1] == b'R', next))
        };
        Self(text.split('_').map(|row| row.as_bytes().chunks(3).map(rule).collect()).collect())
    }

    /// A machine with one way to halt.
    pub fn random(random: &mut Rng) -> Self {
        let sizes = [(3, 2), (4, 2), (5, 2), (6, 2), (2, 3), (3, 3), (2, 4), (2, 5)];
        let (states, symbols) = random.choice(sizes).unwrap();
        let mut rule = || Some((random.u8(..symbols), random.bool(), random.usize(..states)));
        let mut rows: Vec<Vec<_>> =
            (0..states).map(|_| (0..symbols).map(|_| rule()).collect()).collect();
        rows[states - 1][random.usize(..usize::from(symbols))] = None;
        Self(rows)
    }

    /// The state and symbol on which it halts from a blank tape, if it does within `steps`.
    pub fn halt(&self, steps: usize) -> Option<(usize, usize)> {
        let (mut tape, mut head, mut state) = (vec![0; 2 * steps + 1], steps, 0);
        for _ in 0..steps {
            let Some((write, right, next)) = self.0[state][usize::from(tape[head])] else {
                return Some((state, tape[head].into()));
            };
            (tape[head], state) = (write, next);
            head = if right { head + 1 } else { head - 1 };
        }
        None
    }

    /// Each way of defining the rule that it halts on, but for mirror images and other names for
    /// the states. From [`Self::undefined`] these lead to every machine.
    pub fn extensions(&self, (state, symbol): (usize, usize)) -> Vec<Self> {
        let defined = || self.0.iter().flatten().flatten();
        let states = self.0.len().min(defined().map(|rule| rule.2).max().unwrap_or(0) + 2);
        let mut extensions = Vec::new();
        for (write, next) in
            (0..self.0[0].len()).flat_map(|write| (0..states).map(move |next| (write, next)))
        {
            for right in [true, false].into_iter().take(1 + defined().count()) {
                let mut extended = self.clone();
                extended.0[state][symbol] = Some((write as u8, right, next));
                extensions.push(extended);
            }
        }
        extensions.retain(|machine| machine.0.iter().flatten().any(Option::is_none));
        extensions
    }

    pub fn program(&self, edge: Edge) -> Arc<Program> {
        let (mut builder, span) = (Builder::default(), Span::default());
        let tape = builder.tape(TapeDecl { symbols: self.0[0].len() as u16, edge });
        let states: Vec<_> =
            (0..self.0.len()).map(|index| builder.state(&format!("q{index}"), span)).collect();
        for (row, &state) in self.0.iter().zip(&states) {
            let targets = row.iter().map(|rule| match *rule {
                Some((symbol, right, next)) => {
                    let insts = [
                        Inst::Step,
                        Inst::Write { tape, symbol },
                        Inst::Move { tape, direction: direction(right) },
                    ];
                    builder.add(state, span, insts, Terminator::Jump(builder.entry(states[next])))
                }
                None => builder.add(state, span, [], Terminator::Stop(Stop::Halt)),
            });
            let targets = targets.collect();
            builder.fill(builder.entry(state), [], Terminator::Switch { tape, targets });
        }
        let entry = builder.entry(states[0]);
        Arc::new(builder.finish(entry))
    }
}

fn direction(right: bool) -> Direction {
    if right { Direction::Right } else { Direction::Left }
}

pub fn edge(random: &mut Rng) -> Edge {
    random.choice([Edge::Open, Edge::Open, Edge::Stay, Edge::Halt]).unwrap()
}

/// Any program on one tape: its blocks may take no step, move often or never, and switch after
/// they step.
pub fn program(random: &mut Rng) -> Arc<Program> {
    loop {
        let (mut builder, span) = (Builder::default(), Span::default());
        let symbols = random.choice([1, 2, 2, 2, 3, 4, 17, 255]).unwrap();
        let tape = builder.tape(TapeDecl { symbols: symbols.into(), edge: edge(random) });
        let state = builder.state("q", span);
        let mut blocks = vec![builder.entry(state)];
        blocks.extend((0..random.usize(2..9)).map(|_| builder.block(state, span)));
        // The last block is left to stop.
        for &block in &blocks[..blocks.len() - 1] {
            let mut insts = Vec::from_iter((random.u8(..4) > 0).then_some(Inst::Step));
            insts.extend((0..random.usize(..4)).map(|_| match random.bool() {
                true => Inst::Write { tape, symbol: random.u8(..symbols) },
                false => Inst::Move { tape, direction: direction(random.bool()) },
            }));
            let jumps = random.u8(..4) == 0;
            let mut target = || *random.choice(&blocks).unwrap();
            let terminator = match jumps {
                true => Terminator::Jump(target()),
                false => {
                    Terminator::Switch { tape, targets: (0..symbols).map(|_| target()).collect() }
                }
            };
            builder.fill(block, insts, terminator);
        }
        let program = builder.finish(blocks[0]);
        if ir::verify(&program).is_empty() {
            return Arc::new(program);
        }
    }
}

/// The start of `program` on a few long runs of short patterns, or on a blank tape.
pub fn start(random: &mut Rng, program: &Program) -> Snapshot<'static> {
    let symbols = program.tapes.values().next().unwrap().symbols;
    let stretch = |_| Stretch {
        pattern: (0..random.usize(1..4)).map(|_| random.u16(..symbols) as u8).collect(),
        count: random.u8(..60).into(),
    };
    let mut stretches: Vec<_> = (0..4).map(stretch).collect();
    stretches.truncate(random.usize(..5));
    let tape =
        TapeImage { head: random.u8(..100).into(), start: random.u8(..20).into(), stretches };
    Snapshot { tapes: vec![tape], ..Snapshot::blank(program) }
}

/// A machine that makes loops of loops, which few random ones do, and a start for it.
pub fn nested(random: &mut Rng) -> (Arc<Program>, Snapshot<'static>) {
    const MACHINES: [&str; 14] = [
        // The counts of these change by constants.
        "3RB3LA4LA1RA4LA_4LA0LB---3RB3LA",
        "1RD1LA_0LE1RE_0RE0RB_1LB0RE_0LA1RE_1LC---",
        "0LB1RA_1LC0RA_1RE1LC_0RC1LE_---0RA",
        "0LB0LA_1RE0RD_0RD0RD_1LA0RA_1RC---",
        "3RB2LA3RA2LB3RB_1LA2LB---0RA0RA",
        "1RD1LF_0RF0LA_0RA1RD_0RE0RE_1LE0LA_---0LC",
        // The counts of these multiply.
        "2LB2LA1RA_0RA1LB---",
        "1RB1LA2RC_2LA2LB1RB_---1RA2RB",
        "1LB1RB_0LC1RB_1RC0RA_---1LD",
        "1LD0RC_1LA0LA_1RA0LD_1LC1LA_0LD0LD_---0RA",
        "1RB0LA3LA3LA1LB_3LB0RB1RA2RB---",
        "1RB3LA3RC1RA_2RC1LA---2RB_1LC1RB1LB2RA",
        "1RB1LA3LA3RC_2LC2LB1RB1RA_2LA3LC---1LB",
        "1RB2LB4RB1LA1RB---_1LA3RA5RA4LB0RA4LA",
    ];
    let program = Beaver::parse(random.choice(MACHINES).unwrap()).program(edge(random));
    let mut start = start(random, &program);
    // Far from the edge and the marks, it gets into its stride before it meets them.
    if random.bool() {
        start.tapes[0].head += random.u16(200..800);
    }
    (program, start)
}
