//! Claims that are checked by running the machine.

use crate::{Checked, Machine};

const MOST_STEPS: u64 = 1_000_000_000;
/// How far the head may go from where it began.
const MOST_DISTANCE: usize = 1 << 27;

/// A run. It is kept from one machine to the next for its allocations.
#[derive(Default)]
pub(crate) struct Replay {
    tape: Tape,
    earlier: Tape,
    head: i64,
    state: usize,
}

/// The squares at positions 0, -1, 1, -2, 2 and so on. All the others are blank.
#[derive(Default)]
struct Tape(Vec<u8>);

impl Tape {
    fn index(position: i64) -> usize {
        (if position < 0 { -2 * position - 1 } else { 2 * position }) as usize
    }

    fn get(&self, position: i64) -> u8 {
        self.0.get(Self::index(position)).copied().unwrap_or(0)
    }

    #[inline]
    fn square(&mut self, position: i64) -> Checked<&mut u8> {
        let index = Self::index(position);
        if index >= self.0.len() {
            if index > 2 * MOST_DISTANCE {
                return Err(format!("the head goes beyond the limit of {MOST_DISTANCE} squares"));
            }
            self.0.resize(index + 32, 0);
        }
        Ok(&mut self.0[index])
    }
}

impl Replay {
    /// Checks that step `steps` is the first to find no rule, and gives the cell that it reaches.
    pub fn halts(&mut self, machine: &Machine, steps: u64) -> Checked<usize> {
        self.begin(machine, steps)?;
        self.run(machine, steps.checked_sub(1).ok_or("steps count from 1")?)?;
        let cell = self.state * machine.symbols + usize::from(self.tape.get(self.head));
        machine.cells[cell].map_or(Ok(cell), |_| Err(format!("it does not halt at step {steps}")))
    }

    /// Checks that the machine repeats for ever what it does in `period` steps after step `start`.
    ///
    /// Those steps depend only on the state and the squares that they visit. Suppose that the state
    /// is the same afterwards, and so is every square from the hindmost of those onwards in the
    /// direction of travel, but shifted as the head is. Then the next `period` steps are the same
    /// but shifted, they leave the same true again, and so on.
    pub fn loops(&mut self, machine: &Machine, start: u64, period: u64) -> Checked {
        self.begin(machine, start + period)?;
        self.run(machine, start)?;
        let (head, state) = (self.head, self.state);
        self.earlier.0.clone_from(&self.tape.0);
        let (low, high) = self.run(machine, period)?;

        let shift = self.head - head;
        let all_blank = self.tape.0.len() as i64 / 2 + 1;
        let first = if shift < 0 { -all_blank } else { low };
        let last = if shift > 0 { all_blank } else { high };
        let is_same = |position| self.earlier.get(position) == self.tape.get(position + shift);
        if period == 0 || self.state != state || !(first..last + 1).all(is_same) {
            return Err(format!("it does not repeat {period} steps after step {start}"));
        }
        Ok(())
    }

    fn begin(&mut self, machine: &Machine, steps: u64) -> Checked {
        if steps > MOST_STEPS {
            return Err(format!("{steps} steps are beyond the limit of {MOST_STEPS}"));
        }
        (self.head, self.state) = (0, 0);
        self.tape.0.clear();
        for (distance, &symbol) in (1..).zip(machine.tape[0].iter().rev()) {
            *self.tape.square(-distance)? = symbol;
        }
        for (position, &symbol) in (0..).zip(machine.tape[1].iter().rev()) {
            *self.tape.square(position)? = symbol;
        }
        Ok(())
    }

    /// Takes `steps` steps, and gives the lowest and highest positions that the head was at.
    fn run(&mut self, machine: &Machine, steps: u64) -> Checked<(i64, i64)> {
        let (mut head, mut state) = (self.head, self.state);
        let (mut low, mut high) = (head, head);
        for _ in 0..steps {
            let square = self.tape.square(head)?;
            let cell = state * machine.symbols + usize::from(*square);
            let rule = machine.cells[cell].ok_or("it halts sooner than is claimed")?;
            *square = rule.write;
            head += 2 * i64::from(rule.side) - 1;
            state = rule.next as usize;
            (low, high) = (low.min(head), high.max(head));
        }
        (self.head, self.state) = (head, state);
        Ok((low, high))
    }
}
