//! What reading a table needs to know of the machines that it is for.

use crate::lang::Machine;
use crate::lang::notation::{Notation, Spelling};

/// A table is read once, as it would be for most of these, so that all get the same cases.
pub(super) struct Subject<'a>(pub &'a [&'a Machine]);

impl Subject<'_> {
    /// `tape` or `register`.
    pub fn store(&self) -> &'static str {
        if self.mostly(has_registers) { "register" } else { "tape" }
    }

    /// How many tapes or registers a result may give.
    pub fn stores(&self) -> usize {
        let stores = |machine: &&Machine| match machine.frontend.table() {
            None if has_registers(machine) => usize::MAX,
            table => table.map_or(0, |table| table.tapes),
        };
        self.0.iter().map(stores).max().unwrap_or(usize::MAX)
    }

    pub fn can_spell(&self, text: &str) -> bool {
        self.mostly(|machine| can_spell(machine, text))
    }

    /// Whether inputs and outputs are written in this way.
    pub fn is(&self, wanted: Spelling) -> bool {
        self.mostly(|machine| spelling(machine) == Some(wanted))
    }

    /// Whether an input or an output may begin with `0`.
    pub fn has_leading_zeros(&self) -> bool {
        let has_zero = |machine: &Machine| match machine.frontend.table() {
            Some(table) => table.alphabet.find("0").is_some(),
            None => !has_registers(machine),
        };
        !self.is(Spelling::Unary) && self.mostly(has_zero)
    }

    fn mostly(&self, is: impl Fn(&Machine) -> bool) -> bool {
        2 * self.0.iter().filter(|machine| is(machine)).count() > self.0.len()
    }
}

/// Whether `machine` is a Turing machine that has a symbol for each character of `text`.
pub(super) fn can_spell(machine: &Machine, text: &str) -> bool {
    let table = machine.frontend.table();
    text.matches(|_| true).all(|cell| table.is_some_and(|it| it.alphabet.find(cell).is_some()))
}

/// How a Turing machine's inputs and outputs are written.
pub(super) fn spelling(machine: &Machine) -> Option<Spelling> {
    match machine.frontend.table().map(|_| machine.frontend.notation())? {
        Notation::Tapes(spelling, ..) => Some(spelling),
        _ => None,
    }
}

pub(super) fn has_registers(machine: &Machine) -> bool {
    !machine.program.queues.is_empty()
}
