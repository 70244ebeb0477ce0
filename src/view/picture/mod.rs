//! The space-time diagram: the stores from left to right, and time downward.
//!
//! The run is [exposed](exposure) once, into rows whose size depends only on the picture's. The
//! rows are then [plotted](plot), now that it is known how wide the stores became.

mod axis;
mod canvas;
mod exposure;
mod lane;
mod numerals;
mod palette;
mod plot;
mod strip;

use std::collections::BTreeSet;
use std::fmt::Write;

use dashu_int::{IBig, UBig};

use crate::ir::StateId;
use crate::lang::Machine;
use crate::run::{Allowance, Limits, Run, Status};
use crate::source::{Error, counted, printable};
use crate::state::{Count, Position};
use axis::TimeAxis;
pub(crate) use axis::TimeScale;
use canvas::Canvas;
use exposure::Exposure;
use plot::Plot;

/// How many entries of a key to the colours are listed.
const LONGEST_KEY: usize = 12;

/// The most pixels that a diagram may take, without its axes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Size {
    pub width: usize,
    pub height: usize,
}

/// A finished diagram.
pub(crate) struct Picture {
    canvas: Canvas,
    /// What it shows and what its colours mean, in lines of text.
    pub caption: String,
}

impl Picture {
    /// Draws `run`, which is at its start, through step `span` or as far as it gets within
    /// `limits`. There is no picture if it is interrupted.
    pub fn of(
        run: &mut Run,
        span: &UBig,
        limits: &Limits,
        scale: TimeScale,
        size: Size,
    ) -> Result<Option<Self>, Error> {
        let start = run.snapshot().into_owned();
        let mut axis = TimeAxis::new(span.clone(), scale);
        // A run that falls short is run again to fill the picture, which takes as long again.
        let mut limits = Limits { timeout: limits.timeout.map(|all| all / 2), ..limits.clone() };
        let mut ending = None;
        loop {
            let (exposure, status) =
                Exposure::of(run, &Allowance::new(limits.clone()), &axis, size);
            if status == Status::Interrupted {
                return Ok(None);
            }
            if status != Status::StepLimit {
                ending = Some(status);
            }
            if let Some(exposure) = exposure {
                if exposure.cells().is_zero() {
                    return Err(Error::new(
                        "there is nothing to draw: the run uses no tape, array indexed by i or register",
                    ));
                }
                let plot = Plot::new(&exposure, &axis, size);
                let caption = caption(run.machine(), &exposure, &plot, &axis, ending);
                return Ok(Some(Self { canvas: plot.paint(), caption }));
            }
            axis = TimeAxis::new(run.steps().0, scale);
            limits.timeout = None;
            run.restart(&start, &limits)?;
        }
    }

    /// The picture as a PNG file, with its caption as the description.
    pub fn png(&self) -> Result<Vec<u8>, Error> {
        let failed = |error| Error::new(format!("cannot encode the picture: {error}"));
        self.canvas.png(&self.caption).map_err(failed)
    }
}

fn caption(
    machine: &Machine,
    exposure: &Exposure,
    plot: &Plot<'_>,
    axis: &TimeAxis,
    ending: Option<Status>,
) -> String {
    let mut text = format!("steps    0 to {}", Count(axis.span.clone()).readable());
    text += match ending {
        None => ", still running",
        Some(Status::TimeLimit) => ", as many as there was time for",
        Some(Status::MemoryLimit) => ", as many as there was memory for",
        Some(_) => ", where it stops",
    };
    let _ = match axis.scale {
        TimeScale::Log => writeln!(text, "; on a logarithmic axis"),
        TimeScale::Linear if axis.span < exposure.rows.len().into() => {
            writeln!(text, "; a row each")
        }
        TimeScale::Linear => {
            let each = Count((&axis.span + exposure.rows.len() / 2) / exposure.rows.len());
            writeln!(text, "; about {} to a row", each.readable().trim_start_matches('≈'))
        }
    };

    let position = |cell: IBig| Position(cell).readable();
    let panels = plot.panels().map(|(lane, cells)| {
        let (first, last) = (position(cells.start.clone()), position(&cells.end - 1u8));
        format!("{} from {first} to {last}", printable(&lane.label))
    });
    let panels: Vec<String> = panels.collect();
    let order = if panels.len() > 1 { "a panel each, from the left: " } else { "" };
    let _ = write!(text, "cells    {order}{}", panels.join("; "));
    if exposure.omitted > 0 {
        let _ = write!(text, "; without {}", counted(exposure.omitted, "further store"));
    }

    if let Some((lane, _)) = plot.panels().next() {
        let name = |index: usize, text: &str| match text.trim() {
            "" if index == 0 => "for a blank".to_owned(),
            "" => "for a space".to_owned(),
            _ => format!("for {text}"),
        };
        let symbols = lane.symbols.iter().enumerate();
        let colours = symbols.map(|(index, (text, colour))| (name(index, text), colour.name));
        let _ = write!(text, "\nsymbols  {}", key(colours));
    }
    let heads = exposure.rows.iter().flat_map(|row| &row.heads);
    let states: BTreeSet<_> = heads.map(|head| head.state).collect();
    if !states.is_empty() {
        let name = |state: StateId| format!("in state {}", machine.program.states[state].name);
        let colours = states.into_iter().map(|state| (name(state), palette::of_state(state).name));
        let _ = write!(text, "\nhead     {}", key(colours));
    }
    text + "\n"
}

fn key(entries: impl ExactSizeIterator<Item = (String, &'static str)>) -> String {
    let more = if entries.len() > LONGEST_KEY { ", …" } else { "" };
    let entry = |(name, colour): (String, &str)| format!("{colour} {}", printable(&name));
    entries.take(LONGEST_KEY).map(entry).collect::<Vec<_>>().join(", ") + more
}
