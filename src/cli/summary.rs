//! A result as a person reads it.

use std::fmt::{Display, Write};

use crate::run::{Report, Run};
use crate::source::{grouped, printable};
use crate::state::{Huge, approximate};
use crate::view::row_text;

/// How many cells to show on each side of a head.
const RADIUS: usize = 32;
/// The most characters of a value that is shown whole. `--json` has all of a longer one.
const LONGEST: usize = 400;
/// A longer label does not push the other values aside.
const WIDEST_LABEL: usize = 40;

/// How the run ended, its steps, output and stores, the time it took, and its language.
pub(super) fn summary(run: &Run, report: &Report) -> String {
    let mut fields = report.huge.as_ref().map_or_else(|| configuration(run, report), huge);
    let compiling = if report.compile_seconds > 0.0 {
        format!(", of which {} compiling", seconds(report.compile_seconds))
    } else {
        String::new()
    };
    let time = seconds(report.compile_seconds + report.run_seconds);
    fields.push(("time".to_owned(), format!("{time} on {}{compiling}", report.engine)));
    fields.push(("lang".to_owned(), report.language.to_owned()));
    format!("{}: {}\n{}", report.status, printable(&report.reason), aligned(&fields))
}

/// What is known of a halt whose counts are too long to write.
pub(super) fn huge(Huge { state, nonblank, steps }: &Huge) -> Vec<(String, String)> {
    let fields = [
        ("steps", Some(format!("≈10↑↑{:.2}, an estimate", steps.tower))),
        ("state", Some(state.clone())),
        ("score", Some(format!("≈10↑↑{:.4} non-blank cells", nonblank.tower))),
        ("ends in", nonblank.last_digits.as_ref().map(|digits| format!("…{digits}"))),
        ("exactly", nonblank.formula.clone()),
    ];
    fields.into_iter().filter_map(|(label, value)| Some((label.to_owned(), value?))).collect()
}

fn configuration(run: &Run, report: &Report) -> Vec<(String, String)> {
    let mut fields = vec![
        ("steps".to_owned(), report.steps.readable()),
        ("state".to_owned(), report.state.clone()),
    ];
    let mut add = |label: &str, value: Option<String>| {
        fields.extend(value.map(|value| (label.to_owned(), value)))
    };
    add("seen", report.configurations.as_ref().map(|seen| seen.of("configuration")));
    add("lines", report.lines.as_ref().map(|lines| lines.readable()));
    add(
        "verdict",
        report.accepted.map(|accepted| if accepted { "accepted" } else { "rejected" }.to_owned()),
    );
    add("output", report.output.as_ref().map(|output| output_text(output, report)));

    let is_binary = run.machine().frontend.table().is_some_and(|table| {
        table.alphabet.symbols().all(|symbol| matches!(table.alphabet.text(symbol), "0" | "1"))
            && table.alphabet.text(0) == "0"
    });
    for (index, row) in run.rows(RADIUS).iter().enumerate() {
        add(&row.label, Some(row_text(row)));
        if let Some(tape) = report.tapes.get(index) {
            let nonblank = tape.nonblank.of(if is_binary { "one" } else { "non-blank cell" });
            add("", Some(format!("{nonblank}, head on cell {}", tape.head.readable())));
            add("", tape.compressed.as_deref().map(with_short_counts));
        }
    }
    fields
}

fn output_text(output: &str, report: &Report) -> String {
    let is_tape = report.tapes.first().is_some_and(|tape| tape.cells.as_deref() == Some(output));
    match output.chars().count() {
        0 => "(empty)".to_owned(),
        // The start of a long tape is no more use here than the cells around its head below.
        cells if cells > LONGEST && is_tape => {
            format!("the tape's {} cells; --json has them all", grouped(cells))
        }
        _ => output.to_owned(),
    }
}

/// A line for each label and its value, with the values in a column.
pub(super) fn aligned(fields: &[(String, String)]) -> String {
    let widths = fields.iter().map(|(label, _)| label.chars().count());
    let width = widths.filter(|&width| width <= WIDEST_LABEL).max().unwrap_or(0);
    let mut text = String::new();
    for (label, value) in fields {
        let _ = writeln!(text, "{:width$}  {}", printable(label), printable(&shortened(value)));
    }
    text
}

/// A line for each status with its count, in a column as wide as `total`.
pub(super) fn by_status(
    counts: impl IntoIterator<Item = (impl Display, u64)>,
    total: u64,
) -> String {
    let width = grouped(total).len();
    let line = |(status, count)| format!("  {:>width$} {status}\n", grouped(count));
    counts.into_iter().map(line).collect()
}

/// The last words of a batch or a search that a signal has ended.
pub(super) fn interrupted(can_continue: bool) -> String {
    let advice = if can_continue { "; the same command goes on from here" } else { "" };
    format!("interrupted{advice}\n")
}

/// A compressed tape with each count that would fill a line written as a power of ten.
fn with_short_counts(tape: &str) -> String {
    let as_power = |word: &str| {
        let (pattern, count) = word.rsplit_once('^')?;
        Some(format!("{pattern}^({})", approximate(count)?))
    };
    let shorten = |word: &str| as_power(word).unwrap_or_else(|| word.to_owned());
    tape.split(' ').map(shorten).collect::<Vec<_>>().join(" ")
}

fn shortened(value: &str) -> String {
    match value.char_indices().nth(LONGEST) {
        Some((cut, _)) => format!(
            "{}… ({} characters; --json has them all)",
            &value[..cut],
            grouped(value.chars().count())
        ),
        None => value.to_owned(),
    }
}

/// A duration to about three figures.
pub(super) fn seconds(seconds: f64) -> String {
    match seconds {
        ..0.001 => format!("{:.0} µs", seconds * 1e6),
        ..1.0 => format!("{:.1} ms", seconds * 1e3),
        _ => format!("{seconds:.2} s"),
    }
}

/// A number of steps a second to three figures, such as `1.25 billion`.
pub(super) fn rate(per_second: f64) -> String {
    match per_second {
        ..1e6 => grouped(per_second.round()),
        ..1e9 => format!("{:.1} million", per_second / 1e6),
        ..1e12 => format!("{:.2} billion", per_second / 1e9),
        _ => format!("{per_second:.2e}"),
    }
}
