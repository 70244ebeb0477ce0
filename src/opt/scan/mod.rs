//! Finds the scan, if there is one, that a run is about to make.
//!
//! The run is traced ahead for as long as its heads keep going one way. The states that it passes
//! suggest a few [`automaton`]s, each with every transition among its states and not only those that
//! were seen. The simplest that gets about as far as any becomes the scan: in vectors if it is
//! [`local`], and otherwise a cell at a time.

mod automaton;
mod formula;
mod local;
mod transition;

use std::sync::Arc;

use cranelift_entity::EntityRef;
use rustc_hash::FxHashMap;
use tapejit_runtime::{Scan, Stores, Tape};

use self::automaton::Automaton;
use self::local::Local;
use self::transition::Transition;
use super::bulk::ScanLoop;
use super::settings::Settings;
use crate::ir::{Direction, Edge, Point, Program, Symbol, TapeId, Terminator};

/// The scans that have been looked for in one program.
#[derive(Default)]
pub(super) struct Scans(FxHashMap<Search, Option<Candidate>>);

#[derive(PartialEq, Eq, Hash)]
struct Search {
    start: Point,
    moves: Vec<(TapeId, Direction)>,
    steps: u32,
    /// The symbol under each head that does not move.
    still: Vec<Symbol>,
    /// The points that it may pass, or none for any.
    allowed: Option<Vec<Point>>,
}

#[derive(Clone)]
struct Candidate {
    found: Arc<ScanLoop>,
    points: Arc<[Point]>,
}

impl Scans {
    /// The best scan from `start`, with how many of the next `ahead` rounds it takes, if that is at
    /// least `least`. Also gives the transitions that were spent looking.
    pub fn find(
        &mut self,
        program: &Program,
        start: Point,
        stores: &Stores,
        [least, ahead]: [usize; 2],
        settings: &Settings,
    ) -> (Option<(Arc<ScanLoop>, usize)>, usize) {
        let Some((first, trace)) = trace(program, start, stores, ahead) else { return (None, 1) };
        let (mut best, mut spent) = (None, trace.len());
        let Some(cycle) = trace.iter().position(|&point| point == start) else {
            return (None, spent);
        };
        let moves: Vec<_> = first.moves().collect();
        let mut still: Vec<Symbol> = stores.tapes.iter().map(Tape::read).collect();
        moves.iter().for_each(|(tape, _)| still[tape.index()] = 0);

        // The loops to try, simplest first: one state, the first cycle, every state that keeps pace,
        // and those that the trace passed. Each must go twice as far as the last that was taken.
        let mut wanted = least.max(2);
        for allowed in [Some(&[start][..]), Some(&trace[..=cycle]), None, Some(&trace)] {
            if wanted > trace.len() {
                break;
            }
            let allowed = allowed.map(|points| {
                let mut points = points.to_vec();
                points.sort_unstable_by_key(|point| point.block);
                points.dedup();
                points
            });
            let search = Search {
                start,
                moves: moves.clone(),
                steps: first.steps,
                still: still.clone(),
                allowed,
            };
            let candidate = self.0.entry(search).or_insert_with_key(|search| {
                let allowed = |point| search.allowed.as_ref().is_none_or(|it| it.contains(&point));
                let automaton = Automaton::explore(program, start, &first, &search.still, allowed)?;
                spent += automaton.points.len() * automaton.letters;
                prepare(program, &automaton, settings)
            });
            let Some(Candidate { found, points }) = candidate else { continue };
            let rounds = trace.iter().take_while(|point| points.contains(point)).count();
            // A serial scan is so much slower that it is only a last resort.
            let is_serial = found.scan.round().serial.is_some();
            if rounds >= wanted && !(is_serial && wanted > ahead / 4) {
                (best, wanted) = (Some((found.clone(), rounds)), 2 * rounds);
            }
        }
        (best, spent)
    }
}

/// The first transition from `start`, and the point after each of up to `most` that keep pace.
fn trace(
    program: &Program,
    start: Point,
    stores: &Stores,
    most: usize,
) -> Option<(Transition, Vec<Point>)> {
    let (None, Terminator::Switch { .. }) =
        (program.inst(start), &program.blocks[start.block].terminator)
    else {
        return None;
    };
    let first = Transition::new(program, start, |tape| stores.tapes[tape.index()].read())?;
    let position = |tape: TapeId, round: usize| {
        let direction = first.moves().find(|&(moved, _)| moved == tape);
        let stride = direction.map_or(0, |(_, direction)| direction.offset());
        stores.tapes[tape.index()].head() + round as i64 * i64::from(stride)
    };
    let mut points = Vec::new();
    for round in 0..most {
        let read = |tape: TapeId| stores.tapes[tape.index()].get(position(tape, round));
        let falls =
            |(tape, _)| program.tapes[tape].edge != Edge::Open && position(tape, round + 1) < 0;
        match Transition::new(program, *points.last().unwrap_or(&start), read) {
            Some(next) if next.keeps_pace_with(&first) && !first.moves().any(falls) => {
                points.push(next.next)
            }
            _ => break,
        }
    }
    Some((first, points))
}

fn prepare(program: &Program, automaton: &Automaton, settings: &Settings) -> Option<Candidate> {
    let local = Local::new(automaton).and_then(|it| Some((it.round(program)?, it.exits())));
    let serial = || Some((automaton.serial_round(program)?, automaton.points.clone()));
    let (round, exits) = local.or_else(serial)?;
    // Gates write fixed cells, which are not under the head.
    let summarise = settings.passes.summarise && program.bits == 0;
    let found = ScanLoop {
        scan: Scan::new(round, settings.lanes, summarise),
        exits,
        crosses_data: (0..automaton.points.len()).any(|state| automaton.edges(state).count() > 1),
    };
    Some(Candidate { found: Arc::new(found), points: automaton.points[..].into() })
}
