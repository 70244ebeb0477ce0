//! Sums up trials, as a table or as JSON.

use std::collections::BTreeMap;

use serde::Serialize;

use super::suite::Class;
use super::trial::Trial;
use crate::cli::summary::{rate, seconds};
use crate::source::printable;
use crate::state::Count;

/// What the baseline is called among the engines.
pub(super) const C: &str = "c";

#[derive(Serialize)]
pub(super) struct Results {
    pub agree: bool,
    /// Whether any two engines reached the same step, so that `agree` says something.
    compared: bool,
    max_steps: Count,
    repeats: u32,
    machines: Vec<MachineResults>,
    /// Each engine's geometric mean of its ratios, over the machines that have a C baseline.
    mean_ratio_to_c: Means,
    /// The same for each class of the built-in suite.
    mean_ratio_to_c_by_class: BTreeMap<Class, Means>,
}

/// A number for each engine.
type Means = BTreeMap<String, f64>;

#[derive(Serialize)]
pub(super) struct MachineResults {
    machine: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    class: Option<Class>,
    agree: bool,
    compared: bool,
    /// The engine that ratios are taken against: the first that ran.
    baseline: Option<String>,
    engines: Vec<Entry>,
}

/// One engine on one machine.
#[derive(Serialize)]
pub(super) struct Entry {
    engine: String,
    /// Why it did not run.
    #[serde(skip_serializing_if = "Option::is_none")]
    skipped: Option<String>,
    #[serde(flatten)]
    figures: Option<Figures>,
    #[serde(skip)]
    trials: Vec<Trial>,
}

/// The figures of the trial with the median speed.
#[derive(Serialize)]
struct Figures {
    steps: String,
    cut_short: bool,
    seconds: f64,
    compile_seconds: f64,
    steps_per_second: f64,
    /// The fastest trial's speed less the slowest's, as a fraction of the median.
    spread: f64,
    peak_bytes: Option<u64>,
    /// `None` unless both this engine and the baseline took a step.
    ratio: Option<f64>,
}

impl Entry {
    pub fn new(engine: String) -> Self {
        Self { engine, skipped: None, figures: None, trials: Vec::new() }
    }

    pub fn wants_more(&self) -> bool {
        self.skipped.is_none() && self.trials.iter().all(|trial| !trial.cut_short)
    }

    pub fn add(&mut self, trial: Result<Trial, String>) {
        match trial {
            Ok(trial) => self.trials.push(trial),
            Err(why) => self.skipped = Some(why),
        }
    }

    fn sum_up(&mut self, baseline: Option<f64>) {
        let speed = |trial: &Trial| {
            (trial.steps.parse::<f64>().unwrap_or(0.0) / trial.seconds.max(1e-9)).min(f64::MAX)
        };
        self.trials.sort_by(|left, right| speed(left).total_cmp(&speed(right)));
        self.figures = self.trials.get(self.trials.len() / 2).map(|median| Figures {
            steps: median.steps.clone(),
            cut_short: median.cut_short,
            seconds: median.seconds,
            compile_seconds: median.compile_seconds,
            steps_per_second: speed(median),
            spread: (speed(&self.trials[self.trials.len() - 1]) - speed(&self.trials[0]))
                / speed(median).max(f64::MIN_POSITIVE),
            peak_bytes: median.peak_bytes,
            ratio: Some(speed(median) / baseline.unwrap_or(speed(median)))
                .filter(|ratio| ratio.is_normal()),
        });
    }

    fn row(&self) -> String {
        let Some(figures) = &self.figures else {
            return format!(
                "  {:6}  skipped: {}\n",
                self.engine,
                printable(self.skipped.as_deref().unwrap_or_default())
            );
        };
        let or_dash = |text: Option<String>| text.unwrap_or_else(|| "-".to_owned());
        let steps = figures
            .steps
            .parse::<Count>()
            .map_or_else(|_| figures.steps.clone(), |steps| steps.readable());
        let cells = [
            steps,
            seconds(figures.seconds),
            format!("{:.0}%", figures.spread * 100.0),
            or_dash((figures.compile_seconds > 0.0).then(|| seconds(figures.compile_seconds))),
            or_dash((figures.steps_per_second > 0.0).then(|| rate(figures.steps_per_second))),
            or_dash(figures.peak_bytes.map(|bytes| format!("{} MiB", bytes >> 20))),
            or_dash(figures.ratio.map(ratio)),
        ];
        row(&self.engine, cells.each_ref().map(String::as_str))
            + if figures.cut_short { "  (cut short)\n" } else { "\n" }
    }
}

impl MachineResults {
    pub fn new(machine: String, class: Option<Class>, mut engines: Vec<Entry>) -> Self {
        let mut baseline: Option<(String, f64)> = None;
        for entry in &mut engines {
            entry.sum_up(baseline.as_ref().map(|&(_, speed)| speed));
            baseline = baseline
                .or_else(|| Some((entry.engine.clone(), entry.figures.as_ref()?.steps_per_second)));
        }
        let mut seen = BTreeMap::new();
        let mut findings =
            engines.iter().flat_map(|entry| &entry.trials).flat_map(|trial| &trial.findings);
        let agree = findings.all(|(place, found)| *seen.entry(place).or_insert(found) == found);
        let reached = |entry: &&Entry, place| {
            entry.trials.iter().any(|trial| trial.findings.contains_key::<String>(place))
        };
        let compared =
            seen.keys().any(|place| engines.iter().filter(|it| reached(it, place)).count() > 1);
        Self {
            machine,
            class,
            agree,
            compared,
            baseline: baseline.map(|(engine, _)| engine),
            engines,
        }
    }

    pub fn table(&self) -> String {
        let heading = row(
            "engine",
            ["steps", "time", "spread", "compiling", "steps a second", "memory", "ratio"],
        );
        let figures = || self.engines.iter().flat_map(|entry| &entry.figures);
        let verdict = if !self.agree {
            "  the engines disagree; `tapejit compare` finds the step\n"
        } else if figures().count() > 0 && figures().all(|figures| figures.steps == "0") {
            "  no step was taken, so there is nothing to time\n"
        } else {
            ""
        };
        format!(
            "{}\n{heading}\n{}{verdict}\n",
            printable(&self.machine),
            self.engines.iter().map(Entry::row).collect::<String>()
        )
    }
}

impl Results {
    pub fn new(max_steps: &Count, repeats: u32) -> Self {
        Self {
            agree: true,
            compared: false,
            max_steps: max_steps.clone(),
            repeats,
            machines: Vec::new(),
            mean_ratio_to_c: Means::new(),
            mean_ratio_to_c_by_class: BTreeMap::new(),
        }
    }

    pub fn add(&mut self, machine: MachineResults) {
        self.agree &= machine.agree;
        self.compared |= machine.compared;
        let class = machine.class;
        self.machines.push(machine);
        self.mean_ratio_to_c = means(self.machines.iter());
        if let Some(class) = class {
            let members = self.machines.iter().filter(|machine| machine.class == Some(class));
            self.mean_ratio_to_c_by_class.insert(class, means(members));
        }
    }

    pub fn conclusion(&self) -> String {
        let line = |over: &str, means: &Means| {
            let means: Vec<String> =
                means.iter().map(|(engine, &mean)| format!("{engine} {}", ratio(mean))).collect();
            (!means.is_empty())
                .then(|| format!("geometric mean against C{over}: {}\n", means.join(", ")))
        };
        let by_class = self.mean_ratio_to_c_by_class.iter().map(|(class, means)| match class {
            Class::Beavers => line(", on busy beavers", means),
            Class::Programs => line(", on written programs", means),
        });
        let means: Option<String> =
            if by_class.len() > 0 { by_class.collect() } else { line("", &self.mean_ratio_to_c) };
        means.unwrap_or_default()
            + match (self.agree, self.compared) {
                (false, _) => "the engines disagree\n",
                (true, true) => "the engines agree\n",
                (true, false) => "no two engines reached the same step, so none was checked\n",
            }
    }
}

/// Each engine's geometric mean of the ratios that it has against C.
fn means<'a>(machines: impl Iterator<Item = &'a MachineResults>) -> Means {
    let mut logarithms: BTreeMap<&str, Vec<f64>> = BTreeMap::new();
    let against_c = machines.filter(|machine| machine.baseline.as_deref() == Some(C));
    for entry in against_c.flat_map(|machine| &machine.engines).filter(|entry| entry.engine != C) {
        if let Some(ratio) = entry.figures.as_ref().and_then(|figures| figures.ratio) {
            logarithms.entry(&entry.engine).or_default().push(ratio.ln());
        }
    }
    let mean = |values: Vec<f64>| (values.iter().sum::<f64>() / values.len() as f64).exp();
    logarithms.into_iter().map(|(engine, values)| (engine.to_owned(), mean(values))).collect()
}

fn row(engine: &str, [steps, time, spread, compiling, rate, memory, ratio]: [&str; 7]) -> String {
    format!(
        "  {engine:6}  {steps:>14}  {time:>9}  {spread:>6}  {compiling:>9}  {rate:>14}  {memory:>8}  {ratio:>8}"
    )
}

fn ratio(ratio: f64) -> String {
    match ratio {
        ..0.1 => format!("{ratio:.3}×"),
        ..100.0 => format!("{ratio:.2}×"),
        ..1e6 => format!("{ratio:.0}×"),
        _ => format!("{ratio:.0e}×"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn entry(engine: &str, times: &[f64], found: &str) -> Entry {
        let mut entry = Entry::new(engine.to_owned());
        for &seconds in times {
            entry.add(Ok(Trial {
                steps: "1200".into(),
                seconds,
                findings: [("last".into(), found.into())].into(),
                ..Trial::default()
            }));
        }
        entry
    }

    #[test]
    fn figures_come_from_the_median_trial() {
        let results = MachineResults::new(
            "m".into(),
            None,
            vec![entry(C, &[12.0], "same"), entry("jit", &[2.0, 6.0, 3.0], "same")],
        );
        let jit = results.engines[1].figures.as_ref().unwrap();
        assert_eq!(
            (results.agree, jit.seconds, jit.ratio, jit.spread),
            (true, 3.0, Some(4.0), 1.0)
        );
    }

    #[test]
    fn a_different_finding_is_a_disagreement() {
        let mut results = Results::new(&1200.into(), 1);
        results.add(MachineResults::new(
            "m".into(),
            None,
            vec![entry(C, &[1.0], "one"), entry("jit", &[1.0], "other")],
        ));
        assert!(!results.agree && results.conclusion().contains("disagree"));
    }

    #[test]
    fn each_class_has_its_own_mean() {
        let mut results = Results::new(&1200.into(), 1);
        for (class, c) in [(Class::Beavers, 2.0), (Class::Programs, 3.0), (Class::Beavers, 8.0)] {
            let entries = vec![entry(C, &[c], "same"), entry("jit", &[1.0], "same")];
            results.add(MachineResults::new("m".into(), Some(class), entries));
        }
        assert_eq!(
            results.conclusion(),
            "geometric mean against C, on busy beavers: jit 4.00×\n\
             geometric mean against C, on written programs: jit 3.00×\nthe engines agree\n"
        );
    }

    #[test]
    fn agreement_takes_two_engines() {
        for (engines, words) in [(&["jit"][..], "none was checked"), (&[C, "jit"], "engines agree")]
        {
            let entries = engines.iter().map(|engine| entry(engine, &[1.0, 2.0], "same")).collect();
            let mut results = Results::new(&1200.into(), 2);
            results.add(MachineResults::new("m".into(), None, entries));
            assert!(results.conclusion().contains(words), "{engines:?}");
        }
    }
}
