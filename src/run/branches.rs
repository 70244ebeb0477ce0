//! What a search says of a nondeterministic machine, and one of its branches as a run of its own.

use std::sync::Arc;

use super::{Limits, Report, Run, Status};
use crate::engine::{EngineKind, Findings};
use crate::lang::{Choices, Machine, Started};
use crate::source::{Diagnostic, Error, counted};
use crate::state::Count;

impl Report {
    /// Makes the report of one branch into that of the search which shows it.
    pub(super) fn tell_of(&mut self, Findings { configurations, choices }: Findings) {
        self.configurations = Some(Count(configurations));
        if choices.is_empty() {
            return;
        }
        let reason = &self.reason;
        self.reason = match self.status {
            Status::Halted if self.accepted == Some(true) => {
                format!("{reason}, after {}", counted(choices.len(), "choice"))
            }
            Status::Halted | Status::Improper => {
                self.output = None;
                format!("every branch stopped without accepting; the longest: {reason}")
            }
            Status::NeverHalts => format!("no branch accepts, and in one {reason}"),
            _ => format!("{reason} before any branch accepted"),
        };
    }
}

/// One branch of a run, which can be traced, drawn and stepped through like any other run.
pub(crate) struct Branch {
    pub started: Started,
    /// Which branch it is, in words, if the machine is nondeterministic.
    pub which: Option<String>,
}

impl Branch {
    /// The branch that a search within `limits` ends on. A deterministic run is its own.
    ///
    /// # Errors
    ///
    /// The search was cut short by anything but a step limit.
    pub fn of(started: Started, engine: EngineKind, limits: &Limits) -> Result<Self, Error> {
        let Started { machine, mut snapshot, warnings } = started;
        if !machine.is_searched() {
            return Ok(Self { started: Started { machine, snapshot, warnings }, which: None });
        }
        let mut search = Run::at(&machine, &snapshot, engine, limits)?;
        let status = search.advance(limits);
        let depth = search.steps().readable();
        let which = match status {
            Status::Halted if machine.program.accepts(search.snapshot().block) => {
                "the shortest run that accepts".to_owned()
            }
            Status::Halted | Status::Improper => "the longest run, as none accepts".to_owned(),
            Status::NeverHalts => "an endless run, as none accepts".to_owned(),
            Status::StepLimit => format!("one of the runs, as none accepts within {depth} steps"),
            _ => {
                let why = status.in_words();
                let fault = format!("the search for an accepting run {why}, at depth {depth}");
                return Err(Diagnostic::error(fault).help("a step limit bounds the depth").into());
            }
        };
        let choices = search.engine.findings().unwrap_or_default().choices;
        snapshot.queues.push(choices.into());
        let machine = Machine {
            choices: Choices::Followed(Arc::new(machine.program.chosen())),
            program: Arc::new(machine.program.reading_choices()),
            ..machine
        };
        Ok(Self { started: Started { machine, snapshot, warnings }, which: Some(which) })
    }
}
