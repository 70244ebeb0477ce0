//! Takes paths by descending the forest, counting them and growing it.

use tapejit_runtime::{Cursor, Stores};

use crate::codegen::Code;
use crate::interp;
use crate::ir::{Inst, Point, Program};
use crate::opt::{Bulk, Effects, Exit, Forest, Next, NodeId};

/// What applying a path costs, counted in tests.
const WORK_PER_PATH: u64 = 6;
const WORK_PER_KERNEL: u64 = 40;

pub(super) struct Walk<'a> {
    pub program: &'a Program,
    pub forest: &'a mut Forest,
    /// False while the forest is only being measured.
    pub grow: bool,
    /// The walk ends where this can take over.
    pub code: Option<&'a Code>,
}

pub(super) struct Walked {
    /// `Miss` if the walk could have gone on.
    pub exit: Exit,
    pub steps: u64,
    pub kernel_steps: u64,
    /// What the walk cost, counted in tests.
    pub work: u64,
    /// How much of that went into adding to the forest.
    pub growing: u64,
}

impl Walk<'_> {
    /// Takes paths from `point`, at least one and then for about `work`. The tapes must have room
    /// for `fuel` steps.
    pub fn run(mut self, point: Point, stores: &mut Stores, fuel: u64, work: u64) -> Walked {
        let mut walked =
            Walked { exit: Exit::Miss(point), steps: 0, kernel_steps: 0, work: 0, growing: 0 };
        walked.exit = self.walk(point, stores, fuel, work, &mut walked);
        let growing = std::mem::take(&mut self.forest.work);
        Walked { work: walked.work + growing, growing, ..walked }
    }

    fn walk(
        &mut self,
        mut point: Point,
        stores: &mut Stores,
        fuel: u64,
        work: u64,
        walked: &mut Walked,
    ) -> Exit {
        let mut root = self.forest.root(point);
        loop {
            let Some((id, whole)) =
                self.descend(root, point, stores, fuel - walked.steps, &mut walked.work)
            else {
                return Exit::Starved(point);
            };
            let node = &mut self.forest.nodes[id];
            apply(&node.effects, stores);
            walked.steps += u64::from(node.effects.steps);
            let mut next = node.next;
            if let Some(bulk) = &node.bulk {
                let done = run_bulk(bulk, self.program, stores, (fuel - walked.steps) as usize);
                node.covered += done.covered as u64;
                walked.steps += done.steps as u64;
                walked.kernel_steps += done.steps as u64;
                next = done.elsewhere.map_or(next, |point| Next::Tree(point, None.into()));
                walked.work += WORK_PER_KERNEL;
            }
            node.visits += u64::from(whole);
            let due = whole && node.visits >= node.due;
            walked.work += WORK_PER_PATH;
            if due && self.grow {
                self.forest.promote(id, stores);
            }
            let tree;
            (point, tree) = match next {
                Next::Leave(point) => return Exit::Leave(point),
                Next::Tree(point, tree) => (point, tree.expand()),
            };
            if walked.work + self.forest.work >= work
                || self.code.is_some_and(|code| code.has_entry(point))
            {
                return Exit::Miss(point);
            }
            root = tree.unwrap_or_else(|| {
                let tree = self.forest.root(point);
                if let Next::Tree(usual, known) = &mut self.forest.nodes[id].next
                    && *usual == point
                {
                    *known = tree.into();
                }
                tree
            });
        }
    }

    /// The deepest node under `root` that the stores lead to and `fuel` covers, and whether it is a
    /// leaf. Gives `None` if no such node gets anywhere from `point`.
    #[inline]
    fn descend(
        &mut self,
        root: NodeId,
        point: Point,
        stores: &Stores,
        fuel: u64,
        work: &mut u64,
    ) -> Option<(NodeId, bool)> {
        let covered =
            |forest: &Forest, id: NodeId| u64::from(forest.nodes[id].effects.steps) <= fuel;
        let mut id = Some(root).filter(|&root| covered(self.forest, root))?;
        while let Some(fork) = self.forest.nodes[id].test {
            let child =
                self.forest.child(id, fork, stores.peek(fork.place.cursor, fork.place.offset));
            if !covered(self.forest, child) {
                return (!self.forest.nodes[id].is_idle(point)).then_some((id, false));
            }
            id = child;
            *work += 1;
        }
        Some((id, true))
    }
}

#[inline]
fn apply(effects: &Effects, stores: &mut Stores) {
    for (place, bytes) in &effects.writes {
        if let Cursor::Back(queue) = place.cursor {
            stores.queues[queue as usize].reserve(bytes.len());
        }
        stores.poke(place.cursor, place.offset, bytes);
    }
    for &(cursor, offset) in &effects.moves {
        stores.advance(cursor, offset as isize);
    }
}

/// What a bulk operation did.
#[derive(Default)]
struct Done {
    /// In cells or symbols.
    covered: usize,
    steps: usize,
    /// Where the run goes on, if a scan has ended in another state than it began in.
    elsewhere: Option<Point>,
}

fn run_bulk(bulk: &Bulk, program: &Program, stores: &mut Stores, fuel: usize) -> Done {
    match bulk {
        Bulk::Sweep { tape, sweep, steps } => {
            let periods = sweep.run(&mut stores.tapes[*tape as usize], fuel / *steps as usize);
            let covered = periods * sweep.stride().unsigned_abs();
            Done { covered, steps: periods * *steps as usize, elsewhere: None }
        }
        Bulk::Scan(found) => {
            let (rounds, state) = found.scan.run(&mut stores.tapes, fuel);
            let elsewhere = (state > 0).then(|| found.exits[state]);
            Done { covered: rounds, steps: rounds * found.scan.round().steps, elsewhere }
        }
        Bulk::Drain(drain) => {
            let (covered, steps) = drain.run(&mut stores.queues, fuel);
            Done { covered, steps, elsewhere: None }
        }
        Bulk::Gates(gates) => {
            gates.iter().for_each(|&gate| interp::execute(program, stores, Inst::Gate(gate)));
            Done::default()
        }
    }
}
