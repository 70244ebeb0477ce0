//! The transition function of a Turing machine that simulates a NAND-TM program.
//!
//! Index k is the machine's cell k + 1, whose symbol holds that index of every array. The state
//! holds the scalars that outlive a pass, and the cells that the program names by number. Where `i`
//! can name such a cell too, the symbol there carries its index, which tells the machine to use the
//! state's copy. A pass of the program is one step, and one more if it tries to go below index 0.

use std::collections::BTreeSet;

use cranelift_entity::{EntityRef, EntitySet};
use rustc_hash::FxHashMap;

use crate::ir::Direction::{Left, Right};
use crate::lang::barak::syntax::Move;
use crate::lang::nand::{Array, Plain, Var};

/// A symbol other than the start marker.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Cell {
    /// The arrays that are 1 here.
    pub set: BTreeSet<Array>,
    /// Which index this is, where the machine has to know.
    pub index: Option<u32>,
}

impl Cell {
    /// A bit as the input gives it. The output is written with the same two symbols.
    pub fn bit(value: bool) -> Self {
        let set = [Array::X_NONBLANK].into_iter().chain(value.then_some(Array::X)).collect();
        Self { set, index: None }
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Control {
    pub phase: Phase,
    /// The variables held in the state that are 1, in order.
    pub set: Vec<Var>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Phase {
    /// Taking the numbered cells of the input into the state, and marking indices.
    Load {
        index: u32,
        past_input: bool,
    },
    /// Going back to index 0 for the first pass.
    Rewind,
    Run,
    /// Going back to index 0 for the output.
    Finish,
    /// Replacing each cell by its bit of the output. `index` stops after the numbered cells.
    Emit {
        index: u32,
    },
}

/// What a rule does, given a cell: the next state, the new cell and the move.
type Transition = (Control, Cell, Move);

pub(super) struct Simulation<'a> {
    plain: &'a Plain,
    /// The variables that the state holds, in order.
    held: Vec<Var>,
    /// The variables for cells at `i`.
    tracks: Vec<(Array, Var)>,
    numbered: FxHashMap<(Array, u32), Var>,
    /// The indices at which `i` meets a numbered cell.
    marked: BTreeSet<u32>,
    /// How many cells to load, and how many of the output may be numbered.
    loaded: u32,
    emitted: u32,
    /// The variables of the numbered cells of the output.
    outputs: EntitySet<Var>,
}

impl<'a> Simulation<'a> {
    pub fn new(plain: &'a Plain) -> Self {
        let (mut held, mut tracks, mut numbered) = (plain.carried(), vec![], FxHashMap::default());
        let (mut tracked, mut outputs) = (EntitySet::new(), EntitySet::new());
        for (var, array, index) in plain.cells() {
            if let Some(index) = index {
                held.push(var);
                numbered.insert((array, index), var);
                outputs.extend([Array::Y, Array::Y_NONBLANK].contains(&array).then_some(var));
            } else {
                tracks.push((array, var));
                tracked.insert(array);
            }
        }
        held.sort_unstable();
        let shared = numbered.keys().filter(|&&(array, _)| tracked.contains(array));
        let marked: BTreeSet<u32> = shared.map(|&(_, index)| index).collect();
        let width = |one, other| plain.width(one).max(plain.width(other)) as u32;
        let loaded =
            width(Array::X, Array::X_NONBLANK).max(marked.last().map_or(0, |last| last + 1));
        let emitted = width(Array::Y, Array::Y_NONBLANK);
        Self { plain, held, tracks, numbered, marked, loaded, emitted, outputs }
    }

    /// The state to start in, on the start marker.
    pub fn start(&self) -> Control {
        let load = Phase::Load { index: 0, past_input: false };
        Control { phase: if self.loaded == 0 { Phase::Run } else { load }, set: Vec::new() }
    }

    /// The state in which to step right off the start marker, if `state` can meet that.
    pub fn at_marker(&self, state: &Control) -> Option<Control> {
        let phase = match state.phase {
            Phase::Load { index: 0, .. } => state.phase,
            Phase::Rewind | Phase::Run => Phase::Run,
            Phase::Finish => Phase::Emit { index: 0 },
            Phase::Load { .. } | Phase::Emit { .. } => return None,
        };
        Some(Control { phase, set: state.set.clone() })
    }

    /// What `state` does on `cell`, if it can meet that.
    pub fn at_cell(&self, state: &Control, cell: &Cell) -> Option<Transition> {
        match state.phase {
            Phase::Load { index, past_input } => self.load(state, cell, index, past_input),
            Phase::Rewind | Phase::Finish => Some((state.clone(), cell.clone(), Move::Go(Left))),
            Phase::Run => self.pass(state, cell),
            Phase::Emit { index } => Some(self.emit(state, cell, index)),
        }
    }

    fn load(
        &self,
        state: &Control,
        cell: &Cell,
        index: u32,
        past_input: bool,
    ) -> Option<Transition> {
        let blank = *cell == Cell::default();
        if !blank && (past_input || ![false, true].map(Cell::bit).contains(cell)) {
            return None;
        }
        let (mut set, mut cell) = (state.set.clone(), cell.clone());
        set.extend(cell.set.iter().filter_map(|&array| self.numbered.get(&(array, index))));
        set.sort_unstable();
        cell.index = self.marked.get(&index).copied();
        let (phase, direction) = match index + 1 {
            index if index < self.loaded => (Phase::Load { index, past_input: blank }, Right),
            _ => (Phase::Rewind, Left),
        };
        Some((Control { phase, set }, cell, Move::Go(direction)))
    }

    fn pass(&self, state: &Control, cell: &Cell) -> Option<Transition> {
        let mut values = vec![false; self.plain.variables.len()];
        // The variable that stands for each: itself, unless it is at `i` and numbered as well.
        let mut slots: Vec<Var> = self.plain.variables.keys().collect();
        state.set.iter().for_each(|var| values[var.index()] = true);
        for &(array, var) in &self.tracks {
            match cell.index.and_then(|index| self.numbered.get(&(array, index))) {
                Some(&numbered) => slots[var.index()] = numbered,
                None => values[var.index()] = cell.set.contains(&array),
            }
        }
        let slot = |var: Var| slots[var.index()].index();
        for line in &self.plain.lines {
            let [left, right] = line.operands.map(|var| values[slot(var)]);
            values[slot(line.target)] = !(left && right);
        }

        let mut cell = cell.clone();
        for &(array, var) in &self.tracks {
            _ = if values[var.index()] { cell.set.insert(array) } else { cell.set.remove(&array) };
        }
        let mut set: Vec<Var> =
            self.held.iter().copied().filter(|var| values[var.index()]).collect();
        let (phase, movement) = match self.plain.jump?.map(|var| values[slot(var)]) {
            [true, true] => (Phase::Run, Move::Go(Right)),
            [false, true] => (Phase::Run, Move::Go(Left)),
            [true, false] => (Phase::Run, Move::Stay),
            [false, false] => {
                set.retain(|&var| self.outputs.contains(var));
                (Phase::Finish, Move::Go(Left))
            }
        };
        Some((Control { phase, set }, cell, movement))
    }

    fn emit(&self, state: &Control, cell: &Cell, index: u32) -> Transition {
        let mut set = state.set.clone();
        let [value, nonblank] =
            [Array::Y, Array::Y_NONBLANK].map(|array| match self.numbered.get(&(array, index)) {
                Some(var) => set.binary_search(var).map(|at| set.remove(at)).is_ok(),
                None => cell.set.contains(&array),
            });
        if !nonblank {
            return (state.clone(), Cell::default(), Move::Halt);
        }
        let phase = Phase::Emit { index: self.emitted.min(index + 1) };
        (Control { phase, set }, Cell::bit(value), Move::Go(Right))
    }
}
