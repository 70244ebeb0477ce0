use std::sync::Arc;

use smallvec::smallvec;
use tapejit_runtime::{Drain, Lanes, Shift, Sink, Sweep};

use super::*;
use crate::codegen::Code;
use crate::ir::{Bit, Block, Point};
use crate::opt::bulk::Length;
use crate::opt::path::Effects;
use crate::opt::region::Exit;

const HEAD: Cursor = Cursor::Head(0);
const FRONT: Cursor = Cursor::Front(0);
const BACK: Cursor = Cursor::Back(1);

/// A loop that pops a symbol, pushes one, and writes and moves on a tape, all in one step.
fn region(damage: impl FnOnce(&mut Test, &mut Commit)) -> Region {
    let [test_op, commit_op, exit] = [0, 1, 2].map(OpId::from_u32);
    let at = |cursor| Place { cursor, offset: 0 };
    let mut test = Test {
        place: at(FRONT),
        width: 1,
        cases: vec![(vec![1], commit_op)],
        otherwise: Some(exit),
    };
    let mut commit = Commit {
        effects: Effects {
            steps: 1,
            writes: smallvec![(at(HEAD), vec![1]), (at(BACK), vec![1, END])],
            moves: smallvec![(HEAD, -1), (BACK, 1), (FRONT, 1)],
        },
        bulk: None,
        length: Length::Short,
        next: smallvec![test_op],
        starved: exit,
        is_fallback: false,
        visits: 1,
    };
    damage(&mut test, &mut commit);
    let point = Point::start_of(Block::from_u32(0));
    Region {
        ops: [Op::Test(test), Op::Commit(commit), Op::Exit(Exit::Miss(point))]
            .into_iter()
            .collect(),
        entries: vec![(point, test_op)],
        reach: 1,
        bits: 1,
    }
}

#[test]
fn each_broken_rule_is_named_and_stops_the_compilation() {
    assert!(Code::new(region(|_, _| {})).is_ok());
    let sweep = |steps| {
        let shift =
            Shift { rightward: true, ahead: 0, context: vec![], from: vec![1; 3], to: vec![0; 3] };
        Some(Bulk::Sweep { tape: 0, sweep: Arc::new(Sweep::new(shift, Lanes::Portable)), steps })
    };
    assert_eq!(region(|_, commit| commit.bulk = sweep(3)).verify(), Ok(()));
    let sinks = vec![Sink { queue: 1, words: [vec![0], vec![1, 1]] }];
    let drain = Some(Bulk::Drain(Arc::new(Drain { source: 0, steps: [2, 1], sinks })));
    let gates = Some(Bulk::Gates([Gate::Set { bit: Bit::from_u32(1), value: true }].into()));
    let broken = [
        ("no such target", region(|test, _| test.otherwise = Some(OpId::from_u32(9)))),
        ("lacks a target", region(|_, commit| commit.next.clear())),
        ("without fuel", region(|_, commit| commit.starved = commit.next[0])),
        ("malformed", region(|test, _| test.width = 3)),
        (
            "tests a byte out",
            region(|test, _| test.place = Place { cursor: Cursor::Bits, offset: 1 }),
        ),
        ("writes out", region(|_, commit| commit.effects.writes[0].0.offset = -MAX_OFFSET - 1)),
        ("writes out", region(|_, commit| commit.effects.writes[1].1 = vec![1, 1])),
        ("may not", region(|_, commit| commit.effects.moves.push((HEAD, -1)))),
        ("end of a queue", region(|test, _| test.place.offset = 1)),
        ("end of a queue", region(|test, _| test.cases[0].0.push(END.into()))),
        ("end of a queue", region(|test, _| test.otherwise = None)),
        ("end of a queue", region(|_, commit| commit.effects.moves[2].1 = 2)),
        ("further than its steps", region(|_, commit| commit.effects.moves[0].1 = -2)),
        ("further than its steps", region(|_, commit| commit.effects.steps = 0)),
        ("goes too far", region(|_, commit| commit.bulk = sweep(2))),
        ("goes too far", region(|_, commit| commit.bulk = drain)),
        ("goes too far", region(|_, commit| commit.bulk = gates)),
    ];
    for (rule, region) in broken {
        let error = Code::new(region).err().unwrap_or_else(|| panic!("`{rule}` was not found"));
        assert!(error.to_string().contains(rule), "{error} is not `{rule}`");
    }
}
