//! `tapejit test`.

use std::path::PathBuf;
use std::sync::Arc;

use serde_json::json;
use unicode_width::UnicodeWidthStr;

use super::args::machine::read;
use super::args::{LimitArgs, MachineArgs, engine};
use super::{Exit, Outcome, check, console};
use crate::engine::EngineKind;
use crate::lang::{Machine, intake};
use crate::run::marking::{Case, Exam, Judged};
use crate::source::{Diagnostics, Error, Source, grouped, printable};

/// Run a machine on each row of a table, and check the verdicts or outputs
#[derive(clap::Args)]
#[command(
    after_help = "Each case stops after 100,000,000 steps, unless --max-steps or --timeout is given.

Example:
  tapejit test machines/jflap/anbn.jff machines/jflap/anbn.csv"
)]
pub(super) struct Args {
    #[command(flatten)]
    machine: MachineArgs,

    /// A CSV or TSV file, or `-`: a row a case, with the inputs and then what is expected
    table: PathBuf,

    #[command(flatten)]
    limits: LimitArgs,

    /// How to run it
    #[arg(long, default_value = "auto", value_parser = engine())]
    engine: EngineKind,

    /// Print the results as one JSON object
    #[arg(long)]
    json: bool,
}

impl Args {
    pub fn execute(self) -> Outcome {
        self.machine.check_apart(&self.table, "table")?;
        let machine = self.machine.load()?;
        check::warn(&machine, &mut Diagnostics::default());
        let exam = self.exam(machine)?;
        exam.custom().iter().for_each(|custom| note(custom));
        let layout = Layout::of(&exam.cases);
        if !self.json {
            console::print(&layout.header())?;
        }

        let (limits, mut results) = (self.limits.limits(), Vec::new());
        for judged in exam.mark(self.engine, &limits) {
            let judged = results.push_mut(judged?);
            if !self.json {
                console::print(&layout.row(judged))?;
            }
        }
        if results.len() < exam.cases.len() {
            return Ok(Exit::Interrupted);
        }

        let passed = results.iter().filter(|judged| judged.passed).count();
        let failed = results.len() - passed;
        if self.json {
            console::print_json(&json!({"passed": passed, "failed": failed, "cases": results}))?;
        } else {
            console::print(&format!("{} passed, {} failed\n", grouped(passed), grouped(failed)))?;
        }
        Ok(if failed == 0 { Exit::Success } else { Exit::Mismatch })
    }

    fn exam(&self, machine: Machine) -> Result<Exam, Error> {
        let mut faults = Diagnostics::default();
        let text = intake::text(&read(&self.table)?, &mut faults)?;
        let path = self.table.to_string_lossy();
        let name = if path == "-" { "standard input" } else { &path }.to_owned();
        let source = Arc::new(Source { name, text });
        let exam = Exam::read(machine, &source, &mut faults, note)?;
        console::warnings(&faults, Some(&source));
        Ok(exam)
    }
}

fn note(text: &str) {
    console::say(&format!("note: {}\n", printable(text)));
}

/// The widths of the columns, which are known before any case has run.
struct Layout {
    widths: [usize; 3],
}

const TITLES: [&str; 3] = ["line", "input", "expected"];

impl Layout {
    fn of(cases: &[Case]) -> Self {
        let mut widths = TITLES.map(str::len);
        for case in cases {
            for (width, cell) in
                widths.iter_mut().zip(cells(case.line, &case.start.inputs, &case.expected()))
            {
                *width = cell.width().max(*width);
            }
        }
        Self { widths }
    }

    fn header(&self) -> String {
        self.line("", TITLES.map(str::to_owned), "result")
    }

    fn row(&self, judged: &Judged<'_>) -> String {
        let cells = cells(judged.line, judged.inputs, &judged.expected);
        let plural = if judged.steps.to_u64() == Some(1) { "" } else { "s" };
        let steps = format!("{} step{plural}", judged.steps.readable());
        if judged.passed {
            return self.line("ok", cells, &steps);
        }
        let hint =
            if judged.lacks_zeros { " (did a spreadsheet drop the leading zeros?)" } else { "" };
        let (got, reason) = (shown(&judged.got, 200), printable(&judged.reason));
        self.line("FAIL", cells, &format!("{got} after {steps}: {reason}{hint}"))
    }

    fn line(&self, mark: &str, cells: [String; 3], result: &str) -> String {
        let mut line = format!("{mark:4}  ");
        for (cell, width) in cells.iter().zip(self.widths) {
            line.extend([cell.as_str(), &" ".repeat(width + 2 - cell.width())]);
        }
        line + result + "\n"
    }
}

fn cells(line: usize, inputs: &[String], expected: &str) -> [String; 3] {
    const WIDEST: usize = 30;
    [grouped(line), shown(&inputs.join(", "), WIDEST), shown(expected, WIDEST)]
}

fn shown(text: &str, longest: usize) -> String {
    match text.char_indices().nth(longest) {
        _ if text.is_empty() => "(empty)".to_owned(),
        Some((cut, _)) => format!("{}…", printable(&text[..cut])),
        None => printable(text).into_owned(),
    }
}
