//! The verdicts that a user gives to states by name.

use std::collections::BTreeMap;

use crate::ir::StateId;
use crate::lang::table::{Table, Verdicts, is_misspelling};
use crate::lang::{Machine, intake, no_such_state};
use crate::source::{Diagnostic, Diagnostics, Error, Remedy, quoted};

#[derive(Clone, Debug, Default)]
pub(crate) struct Stated {
    /// Each name, with whether it accepts.
    names: BTreeMap<String, bool>,
}

impl Machine {
    /// This machine, with every stop giving a verdict: the states in `accept` accept, and those in
    /// `reject` reject. With no names it stays as it is.
    ///
    /// # Errors
    ///
    /// A name is in both lists, or the names leave a verdict without a state of the machine.
    pub fn with_verdicts(self, accept: &[String], reject: &[String]) -> Result<Self, Error> {
        let mut warnings = Diagnostics::clone(&self.warnings);
        let machine = Stated::new(accept, reject)?.applied(self, &mut warnings)?;
        Ok(Self { warnings: warnings.into(), ..machine })
    }
}

impl Stated {
    pub fn new(accepting: &[String], rejecting: &[String]) -> Result<Self, Error> {
        let mut names = BTreeMap::new();
        for (list, accepts) in [(accepting, true), (rejecting, false)] {
            for name in list.iter().map(|name| intake::plain(name.trim())) {
                if names.insert(name.to_string(), accepts) == Some(!accepts) {
                    let problem = format!("{} cannot both accept and reject", quoted(&name));
                    return Err(Error::new(problem));
                }
            }
        }
        Ok(Self { names })
    }

    /// `machine`, changed so that every stop gives its verdict in the result.
    pub fn applied(&self, machine: Machine, warnings: &mut Diagnostics) -> Result<Machine, Error> {
        let listed = self.states(&machine, warnings)?;
        let Some(table) = machine.frontend.table().filter(|_| !listed.is_empty()) else {
            return Ok(machine);
        };
        let mut table = table.with_verdicts(&listed);
        let verdicts = Verdicts::of(&table, &listed);
        if !table.has_verdict && verdicts.accepting().next().is_none() {
            let fault = Diagnostic::error("nothing says which of the other stops accept");
            return Err(fault.remedy(Remedy::NameAccepting(None)).into());
        }
        verdicts.accepting().for_each(|id| table.states[id].accepting = true);
        table.has_verdict = true;
        Ok(Machine { has_given_verdicts: true, ..machine.with_table(table)? })
    }

    /// The names that no machine of `class` has.
    pub fn unknown<'a>(&'a self, class: &'a [&Machine]) -> impl Iterator<Item = &'a str> {
        let has = |machine: &&Machine, name: &str| {
            machine.frontend.table().is_some_and(|it| it.states.values().any(|s| s.name == name))
        };
        self.names
            .keys()
            .map(String::as_str)
            .filter(move |name| !class.iter().any(|it| has(it, name)))
    }

    /// The states that are named. It is a mistake if `machine` has none of them.
    pub(super) fn states(
        &self,
        machine: &Machine,
        warnings: &mut Diagnostics,
    ) -> Result<BTreeMap<StateId, bool>, Error> {
        let Some(table) = machine.frontend.table() else {
            let problem = format!("{} has no states that accept or reject", machine.language());
            return if self.names.is_empty() {
                Ok(BTreeMap::new())
            } else {
                Err(Error::new(problem))
            };
        };
        let found = self.found(table);
        for name in self.unknown(&[machine]) {
            let meant = table.states.values().find(|it| is_misspelling(name, &it.name));
            let fault = no_such_state(name).suggest(meant.map(|state| &state.name));
            // The other stops would all be judged without the one that accepts.
            if !found.values().any(|&accepts| accepts == self.names[name]) {
                return Err(fault.into());
            }
            warnings.push(fault.lenient());
        }
        Ok(found)
    }

    /// The same for one of a class, in which a name such as `q5` may be given for the sake of one
    /// machine and mean something else in the next. A machine that can accept keeps the verdicts
    /// of its format, and those of its states that have rules.
    pub(super) fn for_class(&self, table: &Table) -> BTreeMap<StateId, bool> {
        let mut found = self.found(table);
        if !found.is_empty() {
            let own = Verdicts::of(table, &BTreeMap::new());
            if own.accepting().any(|id| own.reaches(id)) {
                let is_open = |id| !table.has_verdict || own.is_presumed(id);
                found.retain(|&id, _| is_open(id) && table.states[id].is_end());
            }
        }
        found
    }

    fn found(&self, table: &Table) -> BTreeMap<StateId, bool> {
        let states = table.states.iter();
        states.filter_map(|(id, state)| Some((id, *self.names.get(&state.name)?))).collect()
    }
}
