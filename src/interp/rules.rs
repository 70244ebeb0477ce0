//! The commonest step of all, in a loop of its own: a rule of a Turing machine with one tape.
//!
//! It does what the general loop does with the same blocks, without asking each instruction what
//! it is. Any block of another shape it leaves untouched.

use tapejit_runtime::Tape;

use crate::ir::{Block, Edge, Inst, Program, TapeId, Terminator};

/// Whether [`apply`] is right for `program`, and likely to find its shapes there.
pub(super) fn may_apply(program: &Program) -> bool {
    program.tapes.len() == 1 && program.bits == 0
}

/// Applies rules from `block`, and returns the block reached and the fuel left.
///
/// It makes no move from cell 0 of a tape that has an edge, so it never meets the edge.
#[inline(never)]
pub(super) fn apply(
    program: &Program,
    tape: &mut Tape,
    mut block: Block,
    mut fuel: u64,
) -> (Block, u64) {
    let is_two_way = program.tapes[TapeId::from_u32(0)].edge == Edge::Open;
    while fuel > 0 && (is_two_way || tape.head() > 0) {
        let mut data = &program.blocks[block];
        if data.insts.is_empty() {
            block = match &data.terminator {
                Terminator::Switch { targets, .. } => targets[usize::from(tape.read())],
                Terminator::Jump(target) => *target,
                _ => break,
            };
            data = &program.blocks[block];
        }
        let Terminator::Jump(next) = data.terminator else { break };
        match data.insts[..] {
            [Inst::Step, Inst::Write { symbol, .. }, Inst::Move { direction, .. }] => {
                tape.write(symbol);
                tape.shift(direction.offset().into());
            }
            [Inst::Step, Inst::Move { direction, .. }] => tape.shift(direction.offset().into()),
            [Inst::Step, Inst::Write { symbol, .. }] => tape.write(symbol),
            [Inst::Step] => {}
            _ => break,
        }
        (block, fuel) = (next, fuel - 1);
    }
    (block, fuel)
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;
    use crate::interp::{finish_block, run};
    use crate::ir::{Builder, Direction, Point, Stop, TapeDecl, Targets};
    use crate::source::Span;
    use crate::state::{Configuration, Snapshot};

    /// The meaning of a run, a block at a time.
    fn by_definition(program: &Program, configuration: &mut Configuration, fuel: u64) -> u64 {
        let mut steps = 0;
        while configuration.ending(program).is_none() {
            if program.blocks[configuration.block].takes_step() {
                if steps == fuel {
                    break;
                }
                steps += 1;
            }
            let start = Point::start_of(configuration.block);
            configuration.block = finish_block(program, &mut configuration.stores, start);
        }
        steps
    }

    /// A machine whose rules have up to three instructions in any order, as may its states.
    fn machine(random: &mut Rng, edge: Edge) -> Program {
        let (mut builder, span) = (Builder::default(), Span::default());
        let tape = builder.tape(TapeDecl { symbols: 3, edge });
        let states = ["a", "b", "c", "d"].map(|name| builder.state(name, span));
        for state in states {
            let rule = |_| {
                if random.u8(0..12) == 0 {
                    return builder.add(state, span, [], Terminator::Stop(Stop::Stuck));
                }
                let direction = [Direction::Left, Direction::Right][random.usize(0..2)];
                let inst = |_| match random.bool() {
                    true => Inst::Write { tape, symbol: random.u8(0..3) },
                    false => Inst::Move { tape, direction },
                };
                let insts = [0; 3].map(inst).into_iter().take(random.usize(0..6) % 4);
                let next = Terminator::Jump(builder.entry(states[random.usize(0..4)]));
                builder.add(state, span, [Inst::Step].into_iter().chain(insts), next)
            };
            let targets: Targets = (0..3).map(rule).collect();
            let switch = match random.u8(0..4) {
                0 => Terminator::Jump(targets[0]),
                _ => Terminator::Switch { tape, targets },
            };
            let before = (random.u8(0..8) == 0).then_some(Inst::Write { tape, symbol: 1 });
            builder.fill(builder.entry(state), before, switch);
        }
        let entry = builder.entry(states[0]);
        builder.finish(entry)
    }

    #[test]
    fn a_run_is_the_same_with_rules_as_block_by_block() {
        for edge in [Edge::Open, Edge::Stay, Edge::Halt] {
            let mut applied = 0;
            for seed in 0..2000 {
                let random = &mut Rng::with_seed(seed);
                let program = machine(random, edge);
                let mut wanted = Snapshot::blank(&program).to_configuration(usize::MAX).unwrap();
                wanted.stores.tapes[0].shift(random.i64(0..4));
                let mut found = wanted.clone();
                applied +=
                    9 - apply(&program, &mut found.stores.tapes[0].clone(), found.block, 9).1;
                for fuel in [0, 1, 2, 7, 50] {
                    let steps = by_definition(&program, &mut wanted, fuel);
                    let taken = run(&program, &mut found, fuel);
                    let [found, wanted] = [(&found, taken), (&wanted, steps)]
                        .map(|(configuration, steps)| Snapshot::of(configuration, steps.into()));
                    assert_eq!(found, wanted, "seed {seed}\n{program}");
                }
            }
            assert!(applied > 500, "{edge:?}: {applied}");
        }
    }
}
