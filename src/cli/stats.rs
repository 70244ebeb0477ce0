//! What `run --stats` shows: where the steps went, which method ran when, and what was compiled.

use dashu_int::UBig;

use super::summary::{rate, seconds};
use crate::engine::{Change, Reason, Tally};
use crate::run::{Census, Run};
use crate::source::{counted, grouped, printable};
use crate::state::Count;

const MOST_STATES: usize = 12;

/// The statistics of a run that `census` has sampled.
pub(super) fn describe(run: &Run, census: &Census) -> String {
    let tally = run.tally();
    let sections = [
        by_state(run, census),
        by_technique(&tally),
        changes(&tally),
        growth(&tally),
        compilations(&tally),
    ];
    sections
        .into_iter()
        .filter(|lines| lines.len() > 1)
        .map(|lines| format!("\n{}\n", lines.join("\n  ")))
        .collect()
}

fn by_state(run: &Run, census: &Census) -> Vec<String> {
    let states = census.states();
    let total = UBig::from(states.iter().map(|&(_, steps)| steps).sum::<u64>());
    let (named, others) = states.split_at(states.len().min(MOST_STATES));
    let mut lines =
        vec![format!("steps by state (sampled over {})", Count(total.clone()).readable())];
    for &(state, steps) in named {
        lines.push(format!(
            "{}  {}",
            percent(&steps.into(), &total),
            printable(&run.machine().program.states[state].name)
        ));
    }
    if !others.is_empty() {
        let steps: u64 = others.iter().map(|&(_, steps)| steps).sum();
        lines.push(format!(
            "{}  {}",
            percent(&steps.into(), &total),
            counted(others.len(), "other state")
        ));
    }
    lines
}

fn by_technique(tally: &Tally) -> Vec<String> {
    let jit = &tally.details;
    let shares = [
        ("interpreter", &tally.interp + jit.interpreted),
        ("paths, while profiling", jit.walked.in_paths.into()),
        ("paths, in native code", jit.native.in_paths.into()),
        ("vector kernels", (jit.native.in_kernels + jit.walked.in_kernels).into()),
        ("chunk tables", jit.in_chunks.into()),
        ("leap", tally.leap.clone()),
    ];
    let total: UBig = shares.iter().map(|(_, steps)| steps).sum();
    let lines = shares.into_iter().filter(|(_, steps)| !steps.is_zero());
    let lines = lines.map(|(name, steps)| {
        format!("{}  {name} ({})", percent(&steps, &total), Count(steps.clone()).readable())
    });
    let skipped = (jit.skipped > 0).then(|| {
        format!("kernels passed {} unchanged cells without reading them", grouped(jit.skipped))
    });
    ["steps by technique".to_owned()].into_iter().chain(lines).chain(skipped).collect()
}

fn changes(tally: &Tally) -> Vec<String> {
    let line = |Change { step, method, reason }: &Change| {
        let reason = match *reason {
            Reason::First => "to begin with".to_owned(),
            Reason::Proof => "to look for a proof".to_owned(),
            Reason::Promising { best } => format!("which usually beats {}/s", rate(best)),
            Reason::Trial { best } => format!("on trial against {}/s", rate(best)),
            Reason::Fastest { rate: best, last } => {
                format!("the fastest, at {}/s against {}/s", rate(best), rate(last))
            }
            Reason::Memory => "to stay within the memory limit".to_owned(),
        };
        format!("from step {}: {method}, {reason}", Count(step.clone()).readable())
    };
    let mut lines = Vec::from_iter(tally.changes.iter().map(line));
    if tally.dropped_changes > 0 {
        let dropped = format!("({})", counted(tally.dropped_changes, "more change"));
        lines.insert(Tally::KEPT_CHANGES, dropped);
    }
    ["changes of method".to_owned()].into_iter().chain(lines).collect()
}

fn growth(tally: &Tally) -> Vec<String> {
    let jit = &tally.details;
    let line = (jit.growths > 0).then(|| {
        format!(
            "grew {} under the JIT, to {} bytes",
            counted(jit.growths as usize, "time"),
            grouped(jit.most_bytes)
        )
    });
    ["stores".to_owned()].into_iter().chain(line).collect()
}

fn compilations(tally: &Tally) -> Vec<String> {
    let jit = &tally.details;
    let mut lines = vec![format!(
        "compiled {}; native code left for want of a path {}",
        counted(jit.compilation_count, "time"),
        counted(jit.misses as usize, "time")
    )];
    lines.extend(jit.compilations.iter().map(|made| {
        let parts = [
            (made.paths, "path"),
            (made.tests, "test"),
            (made.kernels, "kernel"),
            (made.bytes, "byte"),
        ];
        let parts = parts.map(|(count, noun)| counted(count, noun)).join(", ");
        format!(
            "after {} steps: {parts}, in {}",
            grouped(made.at_step),
            seconds(made.time.as_secs_f64())
        )
    }));
    lines.extend(jit.failure.iter().map(|why| printable(why).to_string()));
    lines
}

fn percent(part: &UBig, whole: &UBig) -> String {
    format!("{:5.1}%", (part * 100_000u32 / whole).to_f64().value() / 1e3)
}
