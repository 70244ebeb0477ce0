//! A machine's states and transitions, or a circuit's gates, for Graphviz, for LaTeX or as SVG.

mod circuit;
mod dot;
mod grid;
mod latex;
mod routes;
mod states;
mod svg;
mod tikz;

use std::str::FromStr;

use self::circuit::Circuit;
use self::states::States;
use crate::lang::{Machine, Start};
use crate::source::{Diagnostic, Diagnostics, Error, grouped, printable, quoted};

/// A way of writing a machine's diagram. It parses from `svg`, `dot` and `tikz`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DiagramForm {
    /// A picture, of up to 80 states and not of a circuit.
    Svg,
    /// The input of Graphviz.
    Dot,
    /// A LaTeX document, of up to 80 states.
    Tikz,
}

pub(crate) struct Diagram(Kind);

enum Kind {
    States(States),
    Circuit(Circuit),
}

impl Diagram {
    /// The diagram of `machine` as `start` begins it, and what is doubtful about that. A circuit's
    /// is the same for every input.
    pub fn of(machine: &Machine, start: &Start) -> Result<(Self, Diagnostics), Error> {
        if let Some(circuit) = Circuit::of(machine) {
            return Ok((Self(Kind::Circuit(circuit)), Diagnostics::default()));
        }
        let started = machine.start(start)?;
        let states = States::of(&started.machine, started.snapshot.block);
        Ok((Self(Kind::States(states)), started.warnings))
    }

    pub fn written(&self, form: DiagramForm) -> Result<String, Error> {
        Ok(match (&self.0, form) {
            (Kind::States(states), DiagramForm::Svg) => svg::states(states)?,
            (Kind::States(states), DiagramForm::Dot) => dot::states(states),
            (Kind::States(states), DiagramForm::Tikz) => tikz::states(states)?,
            (Kind::Circuit(_), DiagramForm::Svg) => {
                return Err(Error::new("a circuit is drawn only in DOT and in TikZ"));
            }
            (Kind::Circuit(circuit), DiagramForm::Dot) => dot::circuit(circuit),
            (Kind::Circuit(circuit), DiagramForm::Tikz) => tikz::circuit(circuit)?,
        })
    }
}

impl Machine {
    /// Its states and transitions, or a circuit's gates.
    ///
    /// # Errors
    ///
    /// The diagram does not suit `form`, or the machine cannot start without an input.
    pub fn diagram(&self, form: DiagramForm) -> Result<String, Error> {
        Diagram::of(self, &Start::default())?.0.written(form)
    }
}

impl FromStr for DiagramForm {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        match name {
            "svg" => Ok(Self::Svg),
            "dot" => Ok(Self::Dot),
            "tikz" => Ok(Self::Tikz),
            _ => {
                Err(Error::new(format!("a diagram is svg, dot or tikz, and not {}", quoted(name))))
            }
        }
    }
}

/// A name or a label without control characters, and cut short if it is long.
fn shortened(text: &str) -> String {
    const LONGEST: usize = 60;
    let text = printable(text);
    let more = text.chars().nth(LONGEST).map(|_| '…');
    text.chars().take(LONGEST).chain(more).collect()
}

/// Refuses a `count` of `what` that is too large to be laid out here.
fn fits(count: usize, most: usize, what: &str) -> Result<(), Diagnostic> {
    if count <= most {
        return Ok(());
    }
    let (count, most) = (grouped(count), grouped(most));
    let problem = format!("the diagram has {count} {what}, and one in TikZ or SVG may have {most}");
    Err(Diagnostic::error(problem).help("Graphviz can lay out a larger one from DOT"))
}
