//! What a picture is to show, and how.

use std::ops::RangeInclusive;
use std::time::Duration;

use super::{Format, Framing, Picture, Size, TimeScale};
use crate::engine::EngineKind;
use crate::lang::{Machine, Start, Started};
use crate::run::{Branch, Limits, Run};
use crate::source::Error;
use crate::state::Count;

/// Without a step limit, enough steps for the five-state champion to halt, ...
const DEFAULT_SPAN: u64 = 100_000_000;
/// ... or fewer if they take longer than this.
const DEFAULT_TIMEOUT: Duration = Duration::from_secs(20);

/// How to draw a [`Picture`]. By default it is a PNG from step 0, of up to 1,000 pixels each way.
#[derive(Clone, Debug)]
#[must_use]
pub struct Drawing {
    from: Count,
    scale: TimeScale,
    size: Size,
    format: Format,
    engine: EngineKind,
}

impl Default for Drawing {
    fn default() -> Self {
        let size = Size { width: 1000, height: 1000 };
        Self {
            from: 0.into(),
            scale: TimeScale::Linear,
            size,
            format: Format::Png,
            engine: EngineKind::Auto,
        }
    }
}

impl Drawing {
    /// The widths and heights that may be asked for.
    pub(crate) const SIDES: RangeInclusive<usize> = 32..=8000;

    /// Starts the picture at this step.
    pub fn from(self, from: Count) -> Self {
        Self { from, ..self }
    }

    /// Gives the diagram at most so many pixels without its axes, from 32 to 8,000 each way.
    pub fn size(self, width: usize, height: usize) -> Self {
        Self { size: Size { width, height }, ..self }
    }

    /// Spreads the steps from top to bottom by their logarithm.
    pub fn logarithmic(self, is_logarithmic: bool) -> Self {
        Self { scale: if is_logarithmic { TimeScale::Log } else { TimeScale::Linear }, ..self }
    }

    /// Makes an SVG file, which is only for a run so short that each step has a row.
    pub fn svg(self, is_svg: bool) -> Self {
        Self { format: if is_svg { Format::Svg } else { Format::Png }, ..self }
    }

    /// Runs on this engine.
    pub fn engine(self, engine: EngineKind) -> Self {
        Self { engine, ..self }
    }

    /// `limits`, with a time limit if they would otherwise let a picture take very long.
    pub(crate) fn bounded(limits: &Limits) -> Limits {
        let default = limits.max_steps.is_none().then_some(DEFAULT_TIMEOUT);
        Limits { timeout: limits.timeout.or(default), ..limits.clone() }
    }

    /// Draws a run as far as it gets within `limits`. There is no picture if that is interrupted.
    pub(crate) fn picture(
        &self,
        started: &Started,
        limits: &Limits,
    ) -> Result<Option<Picture>, Error> {
        let Self { from: Count(from), scale, size, format, engine } = self.clone();
        if !Self::SIDES.contains(&size.width) || !Self::SIDES.contains(&size.height) {
            let (least, most) = Self::SIDES.into_inner();
            return Err(Error::new(format!(
                "a picture's width and height are from {least} to {most}"
            )));
        }
        let last = limits.max_steps.clone().map_or_else(|| &from + DEFAULT_SPAN, |last| last.0);
        let mut run = Run::at(&started.machine, &started.snapshot, engine, limits)?;
        Picture::of(&mut run, &Framing { steps: from..=last, scale, size, format }, limits)
    }
}

impl Picture {
    /// Draws the stores of `machine` over time, as far as it gets from `start` within `limits`.
    /// Without a step limit that is 100 million steps, and without any limit at most 20 seconds.
    ///
    /// # Errors
    ///
    /// The run cannot start, has nothing to draw, does not suit `drawing`, or is interrupted.
    pub fn draw(
        machine: &Machine,
        start: &Start,
        drawing: &Drawing,
        limits: &Limits,
    ) -> Result<Self, Error> {
        let limits = Drawing::bounded(limits);
        let branch = Branch::of(machine.start(start)?, drawing.engine, &limits)?;
        drawing.picture(&branch.started, &limits)?.ok_or_else(Error::interrupted)
    }
}
