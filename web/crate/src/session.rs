//! The run that the page shows.

use std::time::Duration;

use serde_json::{Value, json};
use tapejit::{Arrival, EngineKind, Stepper, StoreView};
use wasm_bindgen::prelude::*;

use crate::work::Work;
use crate::{Refusal, count, limits};

/// How long a nondeterministic machine is searched for a run that accepts.
const SEARCH_TIME: Duration = Duration::from_secs(10);

/// A [`Stepper`]. Its moves give `underway`, `reached`, `breakpoint` or the status of a run.
#[wasm_bindgen]
pub struct Session(Stepper);

#[wasm_bindgen]
impl Session {
    #[wasm_bindgen(constructor)]
    pub fn new(work: &str) -> Result<Self, Refusal> {
        let (work, limits) = (Work::of(work), limits().timeout(SEARCH_TIME));
        Ok(Self(Stepper::new(&work.machine()?, &work.start(), EngineKind::Auto, &limits)?))
    }

    pub fn seek(&mut self, step: &str) -> Result<String, Refusal> {
        Ok(name(self.0.seek(&step.parse()?)?))
    }

    pub fn proceed(&mut self, limit: Option<String>) -> Result<String, Refusal> {
        Ok(name(self.0.proceed(count(limit)?.as_ref())?))
    }

    pub fn toggle_line(&mut self, line: usize) -> Result<(), Refusal> {
        Ok(self.0.toggle_line(line)?)
    }

    pub fn toggle_state(&mut self, name: &str) -> Result<(), Refusal> {
        Ok(self.0.toggle_state(name)?)
    }

    /// Every digit of the steps taken.
    pub fn steps(&self) -> String {
        self.0.run().steps().to_string()
    }

    /// What is doubtful about the input.
    pub fn warnings(&self) -> String {
        json!(self.0.run().warnings()).to_string()
    }

    pub fn scene(&self, radius: usize) -> String {
        let scene = self.0.scene(radius);
        let scene = json!({
            "steps": scene.steps.readable(),
            "state": scene.state,
            "node": scene.node,
            "next_node": scene.next_node,
            "rule": scene.rule,
            "stores": Vec::from_iter(scene.stores.iter().map(store)),
            "fields": scene.fields,
            "choice": scene.choice,
            "branch": self.0.branch(),
            "has_ended": scene.has_ended,
            "line_breakpoints": self.0.line_breakpoints(),
            "state_breakpoints": self.0.state_breakpoints(),
        });
        scene.to_string()
    }

    /// The parts of the run's report that the page shows.
    pub fn outcome(&self) -> String {
        let report = self.0.run().report();
        let outcome = json!({
            "status": report.status,
            "reason": report.reason,
            "output": report.output,
            "accepted": report.accepted,
            "nonblank": Vec::from_iter(report.tapes.iter().map(|tape| tape.nonblank.readable())),
            "huge": report.huge,
        });
        outcome.to_string()
    }
}

fn store(StoreView { label, cells, head, blank, cut, .. }: &StoreView) -> Value {
    let head = head.as_ref().map(|(index, position)| {
        json!({"index": index, "cell": position.to_i64(), "place": position.readable()})
    });
    json!({"label": label, "cells": cells, "head": head, "blank": blank, "cut": cut})
}

fn name(arrival: Arrival) -> String {
    match arrival {
        Arrival::Underway => "underway".to_owned(),
        Arrival::Breakpoint => "breakpoint".to_owned(),
        Arrival::Stopped(status) => status.to_string(),
        _ => "reached".to_owned(),
    }
}
