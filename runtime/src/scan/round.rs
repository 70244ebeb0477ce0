//! The rule that a scan repeats.

/// One round of a loop in which each of some heads reads a cell, may rewrite it, and moves on.
///
/// The loop may pass through several states, as long as the state of each round follows from its
/// *phase*, which is its number modulo the period, and from what the last few rounds read. Every
/// round can then be worked out without waiting for the one before.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Round {
    /// The heads that move. The rest of the rule numbers them in this order.
    pub heads: Vec<Head>,
    /// The other tapes that the loop reads, each with the symbol that must be under its head.
    pub guards: Vec<(u32, u8)>,
    /// From 1 to 8. A scan takes a whole number of periods.
    pub period: usize,
    /// The steps of each round. Not 0.
    pub steps: usize,
    /// Not 0 where a round stops the scan, though no head's `stops` says so.
    pub stop: Option<Formula>,
    /// The heads that write, and what. No formula reads the cells of a head that is listed earlier.
    pub writes: Vec<(usize, Formula)>,
    /// The number of the state in which a round of phase 0 starts, where there are several.
    pub state: Option<Formula>,
    /// In place of all the formulas, for one head whose state follows from no such history: what
    /// each state does on each symbol, unless it stops. The rounds are then taken one by one.
    pub serial: Option<Vec<Vec<Option<Move>>>>,
}

/// What a state does on a symbol.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Move {
    /// What it leaves in the cell.
    pub write: u8,
    /// The number of the state that follows.
    pub next: u8,
}

/// A head that moves one cell in each [`Round`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Head {
    /// Its tape.
    pub tape: u32,
    /// Which way it goes.
    pub rightward: bool,
    /// Whether it must stop at cell 0.
    pub meets_edge: bool,
    /// For each symbol, a bit for each phase in which reading it stops the scan.
    pub stops: Vec<u8>,
    /// Symbols that would have led to the first state, nearest first. The first rounds see these
    /// behind the head.
    pub history: Vec<u8>,
}

/// A function of a round: `values[digits₁[source₁] + digits₂[source₂] + …]`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Formula {
    /// Each source with its digits.
    pub inputs: Vec<(Source, Vec<u8>)>,
    /// At most 256.
    pub values: Vec<u8>,
}

/// Something that a round can depend on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    /// Its phase.
    Phase,
    /// What a head read, this many rounds ago.
    Cell {
        /// The head's number.
        head: usize,
        /// 0 for the cell under it, and at most the length of its history.
        behind: usize,
    },
}

impl Round {
    /// The longest history.
    pub const MOST_HISTORY: usize = 3;
    /// The most states of a serial scan.
    pub const MOST_SERIAL_STATES: usize = 10;
    /// The most heads.
    pub const MOST_HEADS: usize = 8;

    /// The tapes of the heads and then those of the guards.
    pub fn tapes(&self) -> impl Iterator<Item = u32> + '_ {
        self.heads.iter().map(|head| head.tape).chain(self.guards.iter().map(|&(tape, _)| tape))
    }

    /// Whether 16 rounds can be worked out from their own cells alone, by one shuffle for each table.
    #[must_use]
    pub fn fits_a_vector(&self) -> bool {
        let is_simple =
            |head: &Head| head.stops.len() <= 16 && head.history.is_empty() && !head.meets_edge;
        self.period.is_power_of_two()
            && !self.has_several_exits()
            && self.heads.iter().all(is_simple)
            && self.formulas().all(|formula| formula.values.len() <= 16)
    }

    /// Whether it can end in another state than it began in.
    #[must_use]
    pub fn has_several_exits(&self) -> bool {
        self.state.is_some() || self.serial.is_some()
    }

    fn formulas(&self) -> impl Iterator<Item = &Formula> {
        self.writes.iter().map(|(_, formula)| formula).chain(&self.stop).chain(&self.state)
    }

    /// Whether a scan by this rule stays within its margin and its arguments.
    pub(super) fn is_well_formed(&self) -> bool {
        let mut inputs = self.formulas().flat_map(|formula| &formula.inputs);
        (1..=8).contains(&self.period)
            && self.steps > 0
            && self.serial.as_ref().is_none_or(|moves| {
                moves.len() <= Self::MOST_SERIAL_STATES && self.heads.len() == 1
            })
            && !self.heads.is_empty()
            && self.heads.len() <= Self::MOST_HEADS
            && self.tapes().all(|tape| self.tapes().filter(|&other| other == tape).count() == 1)
            && self.heads.iter().all(|head| head.history.len() <= Self::MOST_HISTORY)
            && self.writes.iter().all(|&(head, _)| head < self.heads.len())
            && inputs.all(|(source, _)| match *source {
                Source::Phase => true,
                Source::Cell { head, behind } => {
                    self.heads.get(head).is_some_and(|head| behind <= head.history.len())
                }
            })
    }
}

impl Head {
    /// How far a round moves it.
    #[must_use]
    pub fn stride(&self) -> isize {
        if self.rightward { 1 } else { -1 }
    }
}

impl Formula {
    /// Its value where each source is as `read` says.
    pub fn value(&self, read: impl Fn(Source) -> u8) -> u8 {
        let digit = |(source, digits): &(Source, Vec<u8>)| digits[usize::from(read(*source))];
        self.values[self.inputs.iter().map(digit).map(usize::from).sum::<usize>()]
    }
}
