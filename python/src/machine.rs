//! A machine, and what is done with one from its start.

use std::sync::{Mutex, PoisonError};

use pyo3::prelude::*;
use tapejit::json::{Against, Terms};
use tapejit::{
    DiagramForm, Drawing, EngineKind, Error, Options, Picture, Report, Run, Start, Status, Trace,
    Tracing,
};

use crate::errors::Outcome;
use crate::json;
use crate::limits::Given;
use crate::rows::Rows;

/// The language, the left edge, and whether the machine is nondeterministic.
#[derive(FromPyObject)]
pub struct Reading(Option<String>, Option<String>, bool);

impl Reading {
    pub fn options(&self) -> Result<Options, Error> {
        let Self(language, edge, is_nondeterministic) = self;
        let mut options = Options::default().nondeterministic(*is_nondeterministic);
        if let Some(edge) = edge {
            options = options.left_edge(edge.parse()?);
        }
        language.as_deref().map_or(Ok(options), |language| options.language(language))
    }
}

/// The inputs, the cells of the tape, and the state.
#[derive(FromPyObject)]
pub struct Beginning(Vec<String>, Option<String>, Option<String>);

impl Beginning {
    pub fn start(self) -> Start {
        let Self(inputs, tape, state) = self;
        let start = tape.into_iter().fold(Start::default().inputs(inputs), Start::tape);
        state.into_iter().fold(start, Start::state)
    }
}

#[pyclass(frozen, module = "tapejit._core")]
pub struct Machine {
    pub machine: tapejit::Machine,
    /// Runs that have finished, whose compiled code the next can have.
    idle: Mutex<Vec<(EngineKind, Run)>>,
}

#[pymethods]
impl Machine {
    #[new]
    fn new(
        py: Python<'_>,
        name: &str,
        source: &[u8],
        reading: Reading,
        accept: Vec<String>,
        reject: Vec<String>,
    ) -> Outcome<Self> {
        let load = || tapejit::Machine::load(name, source, reading.options()?);
        let machine = py.detach(|| load()?.with_verdicts(&accept, &reject))?;
        Ok(Self { machine, idle: Mutex::default() })
    }

    fn language(&self) -> &'static str {
        self.machine.language()
    }

    fn warnings(&self) -> String {
        json(&self.machine.warnings())
    }

    fn check(&self, py: Python<'_>) -> Outcome<String> {
        Ok(json(&py.detach(|| self.machine.check())?))
    }

    /// The text, and the warnings.
    fn convert(&self, py: Python<'_>, language: &str) -> Outcome<(String, String)> {
        let (text, warnings) = py.detach(|| self.machine.convert(language))?;
        Ok((text, json(&warnings)))
    }

    fn diagram(&self, py: Python<'_>, form: &str) -> Outcome<String> {
        Ok(py.detach(|| self.machine.diagram(form.parse::<DiagramForm>()?))?)
    }

    /// The result, and the warnings about the input.
    fn run(
        &self,
        py: Python<'_>,
        start: Beginning,
        engine: &str,
        limits: Given,
    ) -> Outcome<(String, String)> {
        let (start, engine) = (start.start(), engine.parse()?);
        limits.detach(py, |limits| {
            let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
            let found = idle().extract_if(.., |(kind, _)| *kind == engine).next();
            let mut run = match found {
                Some((_, mut run)) => run.reset(&self.machine, &start).map(|()| run)?,
                None => Run::start(&self.machine, &start, engine)?,
            };
            run.advance(limits);
            let (report, warnings) = (run.report(), json(&run.warnings()));
            if is_small(&report) {
                idle().push((engine, run));
            }
            Ok((json(&report), warnings))
        })
    }

    fn compare(
        &self,
        py: Python<'_>,
        start: Beginning,
        engines: [String; 2],
        limits: Given,
    ) -> Outcome<String> {
        let start = start.start();
        limits.detach(py, |limits| {
            let [left, right] =
                engines.map(|engine| Run::start(&self.machine, &start, engine.parse()?));
            Ok(json(&tapejit::compare(&mut left?, &mut right?, limits)))
        })
    }

    fn explain(&self, py: Python<'_>, start: Beginning, limits: Given) -> Outcome<String> {
        limits.detach(py, |limits| tapejit::json::explain(&self.machine, &start.start(), limits))
    }

    /// `tracing` is the first step, the stride, the radius, and whether repeats are powers.
    fn trace(
        &self,
        py: Python<'_>,
        start: Beginning,
        engine: &str,
        limits: Given,
        tracing: (String, String, usize, bool),
    ) -> Outcome<Rows> {
        let (from, every, radius, run_length) = tracing;
        let tracing = Tracing::default().from(from.parse()?).every(every.parse()?);
        let tracing = tracing.radius(radius).run_length(run_length).engine(engine.parse()?);
        let (limits, signals) = limits.limits()?;
        let trace = signals
            .detach(py, || Trace::new(&self.machine, &start.start(), &tracing, &limits))??;
        Ok(Rows::new(trace.map(|line| Ok(json(&line))), signals))
    }

    /// The file and its caption. `drawing` is the first step, the width and the height, whether time
    /// is logarithmic, and whether the file is SVG.
    fn draw(
        &self,
        py: Python<'_>,
        start: Beginning,
        engine: &str,
        limits: Given,
        drawing: (String, (usize, usize), bool, bool),
    ) -> Outcome<(Vec<u8>, String)> {
        let (from, (width, height), is_logarithmic, is_svg) = drawing;
        let drawing = Drawing::default().from(from.parse()?).size(width, height);
        let drawing = drawing.logarithmic(is_logarithmic).svg(is_svg).engine(engine.parse()?);
        let picture = limits
            .detach(py, |limits| Picture::draw(&self.machine, &start.start(), &drawing, limits))?;
        Ok((picture.file, picture.caption))
    }
}

/// Whether the run that gave `report` holds so little that it may wait for another input.
fn is_small(report: &Report) -> bool {
    const MOST_CELLS: i64 = 1 << 20;
    let is_near =
        |tape: &tapejit::TapeReport| tape.head.to_i64().is_some_and(|at| at.abs() < MOST_CELLS);
    matches!(report.status, Status::Halted | Status::Improper | Status::StepLimit)
        && report.tapes.iter().all(|tape| tape.cells.is_some() && is_near(tape))
}

/// A machine's name, source and way of being read.
type Submission = (String, Vec<u8>, Reading);

/// A table's name and bytes, or a model.
#[derive(FromPyObject)]
pub enum Key {
    Model(String, Vec<u8>, Reading),
    Table(String, Vec<u8>),
}

/// The marks of each machine. `terms` are the states that accept and reject, and the one that starts.
#[pyfunction]
pub fn test(
    py: Python<'_>,
    machines: Vec<Submission>,
    key: Key,
    terms: (Vec<String>, Vec<String>, Option<String>),
    engine: &str,
    limits: Given,
) -> Outcome<Vec<String>> {
    let load = |name: &str, source: &[u8], reading: &Reading| {
        tapejit::Machine::load(name, source, reading.options()?)
    };
    let (accept, reject, state) = terms;
    limits.detach(py, |limits| {
        let terms = Terms::default()
            .verdicts(&accept, &reject)?
            .engine(engine.parse()?)
            .limits(limits.clone());
        let terms = state.into_iter().fold(terms, Terms::state);
        let machines =
            machines.iter().map(|(name, source, reading)| (&**name, load(name, source, reading)));
        let machines: Vec<_> = machines.collect();
        let against = match &key {
            Key::Model(name, source, reading) => Against::Model(&load(name, source, reading)?),
            Key::Table(name, bytes) => Against::Table { name, bytes },
        };
        tapejit::json::test(&machines, against, &terms)
    })
}
