//! The machines of a class, in tree normal form.
//!
//! The root has no rules. A machine that halts has a child for each way to fill the cell that it
//! reached, unless that is its last empty cell. A child may write any symbol, move either way, and
//! enter a state that is already named or the first that is not. The root's children move right.
//! So up to mirroring and renaming states, any machine of the class that can halt at all runs on a
//! blank tape as one in the tree does.

use crate::{Checked, Machine, Rule};

/// Goes through the tree, each machine before its children and those in alphabetical order.
#[derive(Default)]
pub(crate) struct Tree {
    pub machine: Machine,
    /// The cells that were filled on the way to it.
    path: Vec<usize>,
    /// The machines still to come, the next one last: how much of the path each keeps, and the cell
    /// that it then sets.
    pending: Vec<(usize, usize, Option<Rule>)>,
}

impl Tree {
    /// A whole class, before its root.
    pub fn of(states: usize, symbols: usize) -> Self {
        Self { pending: vec![(0, 0, None)], ..Self::at(Machine::undefined(states, symbols)) }
    }

    /// Only `machine` and what is below it, at `machine`.
    pub fn at(machine: Machine) -> Self {
        Self { machine, ..Self::default() }
    }

    /// Goes to the next machine, if there is one.
    pub fn advance(&mut self) -> bool {
        let Some((kept, cell, rule)) = self.pending.pop() else { return false };
        self.path.drain(kept..).for_each(|cell| self.machine.cells[cell] = None);
        self.path.push(cell);
        self.machine.cells[cell] = rule;
        true
    }

    /// Adds the children of the machine, which halts at `cell`.
    pub fn branch(&mut self, cell: usize) -> Checked {
        let Machine { cells, symbols, .. } = &self.machine;
        if cells.get(cell) != Some(&None) || cells.len() > 26 * 10 {
            return Err(format!("cell {cell} is not an empty cell of a machine in a class"));
        }
        let defined = cells.iter().flatten().count();
        if defined + 1 == cells.len() {
            return Ok(());
        }
        let named = cells.iter().flatten().map(|rule| rule.next).max().unwrap_or(0);
        let last = (named + 1).min(self.machine.states() as u32 - 1);
        for write in (0..=u8::MAX).take(*symbols).rev() {
            for side in (u8::from(defined == 0)..=1).rev() {
                for next in (0..=last).rev() {
                    self.pending.push((self.path.len(), cell, Some(Rule { write, side, next })));
                }
            }
        }
        Ok(())
    }
}
