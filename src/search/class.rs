//! A class of machines, and how it is cut into parts.

use std::fmt;
use std::str::FromStr;

use super::tree::Tree;
use crate::decide::{Found, Problem, Walk};

/// A machine near the root is cut from its children if it halts within this many steps.
const CUT_STEPS: u64 = 1_000;

/// All the machines with so many states and symbols. It parses from, and displays as, `4x2`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Class {
    states: usize,
    symbols: usize,
}

impl Class {
    /// The roots of parts that hold each machine once, in the order of the tree. A part is a machine
    /// and those below it, or a machine alone whose children begin other parts.
    ///
    /// The parts and their order decide what is in each shard and each results file, so they must
    /// never change.
    pub fn parts(self) -> impl Iterator<Item = Problem> {
        let mut tree = Tree::new(Problem::undefined(self.states, self.symbols));
        std::iter::from_fn(move || {
            let root = tree.advance()?.0.clone();
            cut(&root).into_iter().for_each(|cell| tree.branch(cell));
            Some(root)
        })
    }
}

/// The cell at which `machine` halts, if its children begin parts of their own.
pub(super) fn cut(machine: &Problem) -> Option<usize> {
    let is_near_root = machine.cells.iter().flatten().count() < machine.cells.len() / 2;
    match is_near_root.then(|| Walk::new(machine).run(machine, CUT_STEPS, usize::MAX))? {
        Some(Found::Halt { cell }) => Some(cell),
        _ => None,
    }
}

impl FromStr for Class {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let sizes = text.split_once(['x', 'X', '×']);
        match sizes.and_then(|(states, symbols)| states.parse().ok().zip(symbols.parse().ok())) {
            Some((states @ 1..=26, symbols @ 2..=10)) => Ok(Self { states, symbols }),
            Some(_) => Err("a class has 1 to 26 states and 2 to 10 symbols".to_owned()),
            None => Err("write the states and then the symbols, like 4x2".to_owned()),
        }
    }
}

impl fmt::Display for Class {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}x{}", self.states, self.symbols)
    }
}
