//! The Rust interface of 0.1.0. A program that was written against it must go on building.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::str::FromStr;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use serde::Serialize;
use tapejit::{
    Comparison, Count, EngineKind, Error, Limits, Machine, Position, Proof, Report, Run, Status,
    TapeReport, compare,
};

/// Builds only if each of the types has the traits.
macro_rules! have {
    ($($type:ty),+ : $($traits:tt)+) => {
        const _: () = {
            const fn has<T: $($traits)+>() {}
            $(has::<$type>();)+
        };
    };
}

have!(Run: Debug + Send + Unpin);
have!(Machine, Limits, Error: Clone + Debug + Send + Sync + Unpin);
have!(Limits, Error: UnwindSafe + RefUnwindSafe);
have!(Comparison, Count, EngineKind, Position, Proof, Report, Status, TapeReport:
    Clone + Debug + Serialize + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
have!(Count, EngineKind, Position, Proof, Status: Eq + Display);
have!(TapeReport: Eq);
have!(EngineKind, Status: Copy + Hash);
have!(Count, Position: Ord + Hash);
have!(Count, EngineKind, Limits, Position: Default);
have!(Count, EngineKind: FromStr<Err = Error>);
have!(Count: From<u64>);
have!(Error: std::error::Error);

const _: fn(&Machine, &[&str], EngineKind) -> Result<Run, Error> = Run::new;
const _: fn(&mut Run, &Limits) -> Status = Run::advance;
const _: fn(&Run) -> Count = Run::steps;
const _: fn(&Machine) -> &'static str = Machine::language;
const _: fn(&Position) -> Option<i64> = Position::to_i64;

#[test]
fn variants_keep_their_names_and_their_numbers() {
    let engines = [EngineKind::Auto, EngineKind::Interp, EngineKind::Jit, EngineKind::Leap];
    assert_eq!(engines.map(|engine| engine as u8), [0, 1, 2, 3]);
    assert_eq!(engines.map(|engine| engine.to_string()), ["auto", "interp", "jit", "leap"]);
    let answers = [Status::Halted, Status::Improper, Status::NeverHalts];
    let others = [Status::StepLimit, Status::TimeLimit, Status::MemoryLimit, Status::Interrupted];
    assert_eq!(answers.map(|it| (it as u8, it.is_answer())), [0, 1, 2].map(|it| (it, true)));
    assert_eq!(others.map(|it| (it as u8, it.is_answer())), [3, 4, 5, 6].map(|it| (it, false)));
}

#[test]
fn results_keep_their_fields() -> Result<(), Error> {
    let limits = Limits::default().max_steps(100).timeout(Duration::MAX).max_memory(1 << 30);
    let limits = limits.prove(false).interrupt(Arc::new(AtomicBool::new(false)));
    let machine = Machine::parse_as(b"1RB1LB_1LA1RZ", "standard")?;
    let [left, right] = [EngineKind::Interp, EngineKind::Jit].map(|on| Run::new(&machine, &[], on));
    let Comparison { agree, steps, status, results: [report, _], .. } =
        compare(&mut left?, &mut right?, &limits);
    assert_eq!((agree, steps.to_u64(), status), (true, Some(6), Status::Halted));

    let Report { status, reason, steps, state, output, accepted, tapes, .. } = report;
    let _: (Status, String, Count, String, Option<String>, Option<bool>, &Vec<TapeReport>) =
        (status, reason, steps, state, output, accepted, &tapes);
    let Report { registers, lines, proof, language, engine, .. } = report;
    let _: (Option<Vec<String>>, Option<Count>, Option<Proof>, &'static str, EngineKind) =
        (registers, lines, proof, language, engine);
    let _: [f64; 2] = [report.compile_seconds, report.run_seconds];
    let TapeReport { head, start, nonblank, cells, compressed, .. } = tapes[0].clone();
    let _: ([Position; 2], Count, [Option<String>; 2]) =
        ([head, start], nonblank, [cells, compressed]);
    Ok(())
}

#[test]
fn proofs_keep_their_fields() -> Result<(), Error> {
    let mut run = Run::new(&Machine::parse("1RB---_0RA---")?, &[], EngineKind::Leap)?;
    run.advance(&Limits::default());
    let figures: Option<(Vec<Count>, Option<Position>)> = match run.report().proof {
        Some(Proof::NoHaltReachable) => Some((Vec::new(), None)),
        Some(Proof::Cycle { period, .. }) => Some((vec![period], None)),
        Some(Proof::TranslatedCycle { period, offset, .. }) => Some((vec![period], Some(offset))),
        Some(Proof::EndlessRule { block_size, steps, before, after, .. }) => {
            Some(([vec![block_size, steps], before, after].concat(), None))
        }
        _ => None,
    };
    let (counts, offset) = figures.unwrap();
    assert_eq!((counts, offset.unwrap().to_i64()), (vec![2.into()], Some(2)));
    Ok(())
}
