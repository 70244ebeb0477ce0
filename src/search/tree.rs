//! Brady's tree normal form: a machine gains a rule only where its run has needed one.

use crate::decide::{Problem, Row, Rule, Walk};
use crate::ir::Direction;

/// Goes through a machine and those below it, each before its children.
pub(super) struct Tree {
    machine: Problem,
    /// How far the machine has been run. A child goes on from where its parent stood.
    walk: Walk,
    /// The first `depth` lead to the machine. The others are kept for their allocations.
    forks: Vec<Fork>,
    depth: usize,
    has_begun: bool,
}

/// A machine that halts, and whose children fill the cell that it reached.
#[derive(Default)]
struct Fork {
    cell: usize,
    /// The last state that they may name.
    last: Row,
    /// The root's children move right, since the others would be their mirror images.
    is_root: bool,
    walk: Walk,
}

impl Tree {
    pub fn new(root: Problem) -> Self {
        let walk = Walk::new(&root);
        Self { machine: root, walk, forks: Vec::new(), depth: 0, has_begun: false }
    }

    pub fn machine(&self) -> &Problem {
        &self.machine
    }

    /// Goes to the next machine, and gives it with a run of it that has begun.
    #[inline]
    pub fn advance(&mut self) -> Option<(&Problem, &mut Walk)> {
        if std::mem::replace(&mut self.has_begun, true) {
            loop {
                let fork = &self.forks[self.depth.checked_sub(1)?];
                let rule = &mut self.machine.cells[fork.cell];
                *rule = fork.after(*rule, self.machine.symbols);
                if rule.is_some() {
                    self.walk.take_up(&fork.walk);
                    break;
                }
                self.depth -= 1;
            }
        }
        Some((&self.machine, &mut self.walk))
    }

    /// Says that the machine halts at `cell`, so that its children come next. It has none if that
    /// is its only cell without a rule.
    pub fn branch(&mut self, cell: usize) {
        let Problem { cells, symbols, .. } = &self.machine;
        let rules = cells.iter().flatten();
        let (defined, named) =
            rules.fold((0, 0), |(count, last), it| (count + 1, it.next.max(last)));
        if defined + 1 == cells.len() {
            return;
        }
        if self.depth == self.forks.len() {
            self.forks.push(Fork::default());
        }
        let fork = &mut self.forks[self.depth];
        fork.last = (named + *symbols as Row).min((cells.len() - symbols) as Row);
        (fork.cell, fork.is_root) = (cell, defined == 0);
        fork.walk.take_up(&self.walk);
        self.depth += 1;
    }
}

impl Fork {
    /// The rule of the child after the one with `rule`, in the alphabetical order of standard text.
    #[inline]
    fn after(&self, rule: Option<Rule>, symbols: usize) -> Option<Rule> {
        let direction = if self.is_root { Direction::Right } else { Direction::Left };
        let first = Rule { write: 0, direction, next: 0 };
        let Some(rule) = rule else { return Some(first) };
        if rule.next < self.last {
            Some(Rule { next: rule.next + symbols as Row, ..rule })
        } else if rule.direction == Direction::Left {
            Some(Rule { direction: Direction::Right, next: 0, ..rule })
        } else {
            (usize::from(rule.write) + 1 < symbols)
                .then_some(Rule { write: rule.write + 1, ..first })
        }
    }
}
