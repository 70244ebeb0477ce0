//! Finds the rules that best explain a run.
//!
//! The contest that makes leap fast changes method and block size as it goes, so no one book has
//! the whole run. Here each of several sizes runs from the start, with rules alone. The slower half
//! drop out after each round, and the rules of the winner are described.

use std::sync::Arc;

use super::Rules;
use super::climb::Climber;
use super::describe::{Described, Spelling};
use super::notebook::Notebook;
use crate::ir::Program;
use crate::leap::method::{Method, Pause, Work};
use crate::leap::scene::Scene;
use crate::leap::sizes;
use crate::leap::table::Table;
use crate::state::{Count, Order, Snapshot};

const SIZES: [usize; 10] = [1, 2, 3, 4, 5, 6, 7, 8, 10, 12];
/// The work of each entrant in each round.
const ROUNDS: [Work; 4] = [2_000_000, 6_000_000, 20_000_000, 100_000_000];
const SLICE: Work = 200_000;
/// Entrants that stop within this many steps of each other have reached the same end.
const NEAR: u16 = 1 << 14;
/// Proofs may take this much work from the start, so that rules are seen on small counts.
const CREDIT: i64 = 1_000_000;

/// The rules that a run followed, in the order of their proofs.
pub(crate) struct Survey {
    pub block_size: usize,
    /// The step up to which their uses were counted, unless that is too long to write.
    pub steps: Option<Count>,
    pub rules: Vec<Described>,
}

struct Entrant {
    rules: Rules,
    work: Work,
    end: Option<Pause>,
}

impl Survey {
    /// Surveys the run from `start` within `order`, or until `is_late`. `later` is a later
    /// configuration of that run, and `symbols` has the text of each symbol and then of a left edge.
    pub fn new(
        program: &Arc<Program>,
        [start, later]: [&Snapshot<'_>; 2],
        order: &Order<'_>,
        symbols: &[String],
        is_late: &dyn Fn() -> bool,
    ) -> Self {
        let mut table = Table::new(program);
        let scene = Scene::of(start, &mut table);
        let period = sizes::period(&later.tapes[0], usize::MAX);
        let sizes = SIZES
            .into_iter()
            .chain([period, 2 * period].into_iter().filter(|it| !SIZES.contains(it)));
        let memory = order.memory / (SIZES.len() + 2);
        let enter = |size| {
            let mut rules = Rules::new(size, scene.state).without_circuit();
            rules.notebook.credit = CREDIT;
            rules.load(&table, &scene, ROUNDS[0], memory).then_some(Entrant {
                rules,
                work: 0,
                end: None,
            })
        };
        let mut field: Vec<_> = sizes.filter_map(enter).collect();
        for round in ROUNDS {
            for entrant in &mut field {
                let goal = entrant.work + round;
                while entrant.end.is_none() && entrant.work < goal && !is_late() {
                    entrant.advance(&mut table, order, memory);
                }
            }
            rank(&mut field);
            field.truncate(field.len().div_ceil(2));
            if field.first().is_none_or(|first| first.end.is_some()) {
                break;
            }
        }
        let Some(Entrant { rules, end, .. }) = field.into_iter().next() else {
            return Self { block_size: 1, steps: Some(Count(scene.steps)), rules: Vec::new() };
        };
        if !matches!(end, Some(Pause::Huge { .. })) {
            return Self::of(&rules.notebook, Some(Count(rules.steps)), &table, symbols);
        }
        let mut climber = Climber::after(rules);
        for _ in 0..4 * ROUNDS[3] / SLICE {
            if is_late()
                || climber.bytes() > order.memory
                || climber.run(&mut table, SLICE).1.is_some()
            {
                break;
            }
        }
        Self::of(&climber.notebook, None, &table, symbols)
    }

    fn of(notebook: &Notebook, steps: Option<Count>, table: &Table, symbols: &[String]) -> Self {
        let pages = notebook.book.iter();
        let mut rules: Vec<_> =
            pages.flat_map(|(key, rules)| rules.iter().map(|it| (key.0, it))).collect();
        rules.sort_by_key(|(_, rule)| rule.uses.number);
        let rules = rules.into_iter().map(|(head, rule)| {
            let state = table.program().state_name(table.point(head.state).block);
            Spelling { words: &notebook.words, symbols, head, state }.describe(rule)
        });
        Self { block_size: notebook.words.size, steps, rules: rules.collect() }
    }
}

impl Entrant {
    fn advance(&mut self, table: &mut Table, order: &Order<'_>, memory: usize) {
        // Rules that are short of memory would forget their uses, so they are stopped first.
        let (order, mut left) = (Order { memory: usize::MAX, ..*order }, SLICE);
        let end = self.rules.run(table, &order, &mut left).err();
        self.end = end.or((self.rules.bytes() > memory).then_some(Pause::Full));
        self.work += SLICE - left;
    }
}

/// Puts first those that have an answer or have got furthest, and of those the one with rules,
/// the least work and the shortest words.
fn rank(field: &mut [Entrant]) {
    let furthest = field.iter().map(|it| it.rules.steps()).max().unwrap_or_default();
    field.sort_by_cached_key(|Entrant { rules, work, end }| {
        let behind = match end {
            Some(Pause::NeverHalts(_) | Pause::Huge { .. }) => None,
            Some(Pause::Blocked) if &furthest - &rules.steps <= NEAR.into() => None,
            _ => Some(&furthest - &rules.steps),
        };
        (behind, rules.notebook.proved == 0, (work + ROUNDS[0]) * rules.notebook.words.size as Work)
    });
}
