//! Counts what a series of runs compiled, so that a test can show that its optimisation fired.

use std::collections::{BTreeMap, BTreeSet};

use tapejit_runtime::{Cursor, Round, Sink};

use crate::jit::Statistics;
use crate::opt::{Bulk, Commit, Length, Op, Region};

/// The kinds of scan that are told apart.
pub const SCANS: [&str; 17] = [
    "plain scan",
    "inline scan",
    "inline rewriting",
    "inline comparison",
    "inline phases",
    "large alphabet",
    "rewriting",
    "phases",
    "slow rounds",
    "several exits",
    "several heads",
    "opposite heads",
    "several writes",
    "comparison",
    "serial",
    "guard",
    "edge",
];

#[derive(Debug, Default)]
pub struct Seen {
    pub statistics: Statistics,
    /// In how many of the runs each kind of code was compiled.
    runs: BTreeMap<&'static str, u64>,
}

impl Seen {
    pub fn runs(&self, kind: &str) -> u64 {
        self.runs.get(kind).copied().unwrap_or(0)
    }

    #[track_caller]
    pub fn assert_each(&self, kinds: &[&str], least: u64) {
        for kind in kinds {
            assert!(self.runs(kind) >= least, "too few runs had `{kind}`: {self:?}");
        }
    }

    pub fn note(&mut self, region: &Region) {
        let mut kinds = BTreeSet::new();
        let place = |op: &Op| if let Op::Test(test) = op { Some(test.place) } else { None };
        for op in region.reachable().into_iter().map(|op| &region.ops[op]) {
            let tested_next: Vec<_> =
                op.successors().filter_map(|next| place(&region.ops[next])).collect();
            let found = match op {
                Op::Test(test) => vec![
                    ("unrolled", !tested_next.is_empty()),
                    ("retested", tested_next.contains(&test.place)),
                    ("fused", test.width > 1),
                    (
                        "fused front",
                        test.width > 1 && matches!(test.place.cursor, Cursor::Front(_)),
                    ),
                ],
                Op::Commit(commit) => of_commit(commit),
                Op::Exit(_) => Vec::new(),
            };
            kinds.extend(found.into_iter().filter(|&(_, holds)| holds).map(|(kind, _)| kind));
        }
        kinds.into_iter().for_each(|kind| *self.runs.entry(kind).or_default() += 1);
    }
}

/// Kinds of code, each with whether `commit` is of that kind.
pub fn of_commit(commit: &Commit) -> Vec<(&'static str, bool)> {
    match &commit.bulk {
        None => Vec::new(),
        Some(Bulk::Sweep { sweep, .. }) => {
            let shift = sweep.shift();
            vec![
                ("sweep", true),
                ("zigzag", !shift.context.is_empty() && shift.from != shift.to),
                ("odd period", !shift.from.len().is_power_of_two()),
            ]
        }
        Some(Bulk::Scan(found)) => {
            let Round { heads, guards, period, steps, stop, writes, state, serial } =
                found.scan.round();
            let is_inline = commit.length == Length::Short
                && found.scan.round().fits_a_vector()
                && found.scan.plain_callee().is_none();
            vec![
                ("scan", true),
                (
                    "plain scan",
                    !is_inline
                        && commit.length != Length::Long
                        && found.scan.plain_callee().is_some(),
                ),
                ("inline scan", is_inline),
                ("inline rewriting", is_inline && !writes.is_empty()),
                ("inline comparison", is_inline && stop.is_some()),
                ("inline phases", is_inline && *period > 1),
                ("large alphabet", heads[0].stops.len() > 16),
                ("rewriting", !writes.is_empty()),
                ("phases", *period > 1),
                ("slow rounds", *steps > 1),
                ("serial", serial.is_some()),
                ("several exits", state.is_some()),
                ("several heads", heads.len() > 1),
                ("opposite heads", heads.iter().any(|head| head.rightward != heads[0].rightward)),
                ("several writes", writes.len() > 1),
                ("comparison", stop.is_some()),
                ("guard", !guards.is_empty()),
                ("edge", heads.iter().any(|head| head.meets_edge)),
            ]
        }
        Some(Bulk::Drain(drain)) => vec![
            ("drain", true),
            ("inline drain", drain.is_simple()),
            ("inline tally", drain.is_simple() && !drain.sinks.iter().all(Sink::copies)),
        ],
        Some(Bulk::Gates(_)) => vec![("gates", true)],
    }
}
