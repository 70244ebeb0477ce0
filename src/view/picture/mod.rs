//! The space-time diagram: the stores from left to right, and time downward.
//!
//! The run is [exposed](exposure) once, into rows whose size depends only on the picture's. The
//! rows are then [plotted](plot), now that it is known how wide the stores became.

mod axis;
mod canvas;
mod drawing;
mod exposure;
mod font;
mod lane;
mod legend;
mod palette;
mod plot;
mod strip;
mod surface;
mod svg;

use std::fmt::Write;
use std::ops::{Range, RangeInclusive};

use dashu_int::{IBig, UBig};

use crate::ir::StateId;
use crate::lang::Machine;
use crate::run::{Allowance, Limits, Run, Status};
use crate::source::{Diagnostic, Error, counted, printable};
use crate::state::{Count, Position};
use axis::TimeAxis;
pub(crate) use axis::TimeScale;
use canvas::Canvas;
pub use drawing::Drawing;
use exposure::Exposure;
use plot::Plot;
use svg::Svg;

/// How many entries of a key to the colours are listed.
const LONGEST_KEY: usize = 12;

/// The most pixels that a diagram may take, without its axes.
#[derive(Clone, Copy, Debug)]
struct Size {
    pub width: usize,
    pub height: usize,
}

/// What to draw.
#[derive(Clone, Debug)]
struct Framing {
    /// The first step and the last, unless the run ends sooner.
    pub steps: RangeInclusive<UBig>,
    pub scale: TimeScale,
    pub size: Size,
    pub format: Format,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Format {
    Png,
    /// Only for a picture in which each step has a row, and each cell a column.
    Svg,
}

/// A space-time diagram: a run's stores from left to right, and time downward.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Picture {
    /// A PNG or SVG file, which has the caption as its description.
    pub file: Vec<u8>,
    /// What it shows and what its colours mean, in lines of text.
    pub caption: String,
    /// The first step that it shows, and the last.
    pub steps: RangeInclusive<Count>,
    /// The rows of pixels, counted from the top, over which those steps are spread.
    pub rows: Range<usize>,
}

impl Picture {
    /// Draws `run`, which is at its start, as far as it gets within `limits`. There is no picture
    /// if it is interrupted.
    fn of(run: &mut Run, framing: &Framing, limits: &Limits) -> Result<Option<Self>, Error> {
        let Framing { ref steps, scale, size, .. } = *framing;
        let (from, allowance) = (steps.start(), Allowance::new(limits.clone()));
        super::check_steps(from, steps.end())?;
        if !from.is_zero() {
            match allowance.advance(run, from) {
                Status::Interrupted => return Ok(None),
                _ if run.steps().0 == *from => {}
                status => {
                    let (why, at, from) = (status.in_words(), run.steps(), Count(from.clone()));
                    let (at, from) = (at.readable(), from.readable());
                    return Err(Error::new(format!("{why} at step {at}, before step {from}")));
                }
            }
        }
        let start = run.snapshot().into_owned();
        let mut axis = TimeAxis::new(from, steps.end(), scale);
        // A run that falls short is run again to fill the picture, which takes as long again.
        let mut limits = allowance.rest();
        limits.timeout = limits.timeout.map(|all| all / 2);
        let (mut ending, mut window) = (None, Vec::new());
        loop {
            let allowance = Allowance::new(limits.clone());
            let (exposure, status) = Exposure::of(run, &allowance, &axis, size, window.clone());
            if status == Status::Interrupted {
                return Ok(None);
            }
            if status != Status::StepLimit {
                ending = Some(status);
            }
            match exposure {
                None => axis = TimeAxis::new(from, &run.steps().0, scale),
                Some(exposure) => {
                    let may_close_in = !from.is_zero() && !exposure.is_close_up();
                    match exposure.close_up().filter(|_| may_close_in) {
                        Some(close_up) => window = close_up,
                        None => {
                            return Self::plot(run.machine(), &exposure, &axis, framing, ending)
                                .map(Some);
                        }
                    }
                }
            }
            limits.timeout = None;
            run.restart(&start, &limits)?;
        }
    }

    fn plot(
        machine: &Machine,
        exposure: &Exposure,
        axis: &TimeAxis,
        framing: &Framing,
        ending: Option<Status>,
    ) -> Result<Self, Error> {
        if exposure.cells().is_zero() {
            return Err(Error::new(
                "there is nothing to draw: the run uses no tape, array indexed by i or register",
            ));
        }
        let plot = Plot::new(exposure, &machine.program, axis, framing.size);
        let (caption, (width, height)) =
            (caption(machine, exposure, &plot, axis, ending), plot.page());
        let file = match framing.format {
            Format::Png => {
                let mut canvas = Canvas::new(width, height);
                plot.paint(&mut canvas);
                let failed = |error| Error::new(format!("cannot encode the picture: {error}"));
                canvas.png(&caption).map_err(failed)?
            }
            Format::Svg if plot.is_exact() => {
                let mut svg = Svg::new(width, height, &caption);
                plot.paint(&mut svg);
                svg.file()
            }
            Format::Svg => {
                let problem = "SVG is for short runs on a linear axis, in which each step and each \
                               cell has a pixel of its own";
                return Err(Diagnostic::error(problem)
                    .help("draw fewer steps, or a PNG file")
                    .into());
            }
        };
        let steps = Count(axis.from.clone())..=Count(&axis.from + &axis.span);
        Ok(Self { file, caption, steps, rows: plot.y })
    }
}

fn caption(
    machine: &Machine,
    exposure: &Exposure,
    plot: &Plot<'_>,
    axis: &TimeAxis,
    ending: Option<Status>,
) -> String {
    let [first, last] = [axis.from.clone(), &axis.from + &axis.span].map(|at| Count(at).readable());
    let mut text = format!("steps    {first} to {last}");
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
    if exposure.is_close_up() {
        text += "; only those near a head";
    }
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
    if !exposure.states.is_empty() {
        let name = |state: StateId| format!("in state {}", machine.program.states[state].name);
        let states = exposure.states.iter().enumerate();
        let colours = states.map(|(index, &state)| (name(state), palette::of_state(index).name));
        let _ = write!(text, "\nhead     {}", key(colours));
    }
    if exposure.has_choices() {
        text += "\nchoices  a red dot on the axis of the steps";
    }
    text + "\n"
}

fn key(entries: impl ExactSizeIterator<Item = (String, &'static str)>) -> String {
    let more = if entries.len() > LONGEST_KEY { ", …" } else { "" };
    let entry = |(name, colour): (String, &str)| format!("{colour} {}", printable(&name));
    entries.take(LONGEST_KEY).map(entry).collect::<Vec<_>>().join(", ") + more
}
