//! `tapejit explain`.

use std::fmt::Write;

use super::args::{LimitArgs, StartArgs};
use super::{Exit, Outcome, console, summary};
use crate::explain::{Explanation, explain};
use crate::leap::{Described, variable_name};
use crate::source::{grouped, printable};
use crate::state::Count;

/// How many rules are printed for a person.
const MOST_RULES: usize = 40;

/// Show the rules and cycles that a run follows
///
/// It gives the rules that leap proves, a cycler's least period and where that starts, the first
/// step with a blank tape, and the last use of each state that is never used again.
#[derive(clap::Args)]
#[command(
    after_help = "Examples:
  tapejit explain 1RB1LC_1RC1RB_1RD0LE_1LA1LD_1RZ0LA
  tapejit explain 1RB0RB_1LA0RA --json",
    mut_arg("timeout", |arg| arg.help("Stop looking after this long, such as 90s or 2h [default: 6s]"))
)]
pub(super) struct Args {
    #[command(flatten)]
    start: StartArgs,

    #[command(flatten)]
    limits: LimitArgs,

    /// Print the explanation as one JSON object
    #[arg(long)]
    json: bool,
}

impl Args {
    pub fn execute(self) -> Outcome {
        let (started, limits) = (self.start.start()?, self.limits.interruptible());
        let explanation = explain(&started.machine, &started.snapshot, &limits)?;
        if self.json {
            console::print_json(&explanation)?;
        } else {
            console::print(&(facts(&explanation) + &rules(&explanation)))?;
        }
        Ok(if limits.is_interrupted() { Exit::Interrupted } else { Exit::Success })
    }
}

fn facts(it: &Explanation) -> String {
    let steps = || vec![("steps".to_owned(), it.steps.readable())];
    let mut fields = it.huge.as_ref().map_or_else(steps, summary::huge);
    if let Some((period, offset)) = it.period.as_ref().zip(it.offset.as_ref()) {
        let from = it.cycle_start.as_ref().map(|step| format!(" from step {}", step.readable()));
        let text = format!(
            "period {}{}, offset {}",
            period.readable(),
            from.unwrap_or_default(),
            offset.readable()
        );
        fields.push(("cycle".to_owned(), text));
    }
    let blank = match &it.blank_at {
        Some(step) => format!("first at step {}", step.readable()),
        None if it.never_blank => "never after the start".to_owned(),
        None => "not found".to_owned(),
    };
    fields.push(("blank tape".to_owned(), blank));
    for (index, (state, step)) in it.last_use.iter().enumerate() {
        let when =
            step.as_ref().map_or("a step not found".into(), |it| format!("step {}", it.readable()));
        let label = if index == 0 { "last use" } else { "" };
        fields.push((label.to_owned(), format!("{state} at {when}")));
    }
    format!("{}: {}\n{}", it.status, printable(&it.reason), summary::aligned(&fields))
}

fn rules(it: &Explanation) -> String {
    if it.rules.is_empty() {
        return "\nno rule was proved\n".to_owned();
    }
    let counted = it
        .counted_to
        .as_ref()
        .map(|step| format!(", with their uses up to step {}", step.readable()));
    let mut text = format!("\nrules for all a, b, … from 0 up{}\n", counted.unwrap_or_default());
    for (rule, number) in it.rules.iter().take(MOST_RULES).zip(1..) {
        let _ = write!(text, "\nrule {number}\n{}", rule_text(rule));
    }
    if it.rules.len() > MOST_RULES {
        let _ = writeln!(text, "\n--json has all {} rules", grouped(it.rules.len()));
    }
    text
}

fn rule_text(rule: &Described) -> String {
    let leaps = rule.leaps.of("leap");
    let used = match &rule.applications {
        _ if rule.leaps.to_u64() == Some(0) => "not yet, when the count ended".to_owned(),
        Some(times) => format!("{} in {leaps}", times.of("time")),
        None => format!("too many times to write, in {leaps}"),
    };
    let first = rule.first.as_ref().map(|first| {
        let values = first.values.iter().enumerate();
        let values =
            values.map(|(index, it)| format!(", {} = {}", variable_name(index), it.readable()));
        let [from, to] = [&first.from_step, &first.to_step].map(Count::readable);
        format!("from step {from} to step {to}{}", values.collect::<String>())
    });
    let fields = [
        ("  from", Some(rule.from.clone())),
        ("  to", Some(rule.to.clone())),
        ("  if", (!rule.conditions.is_empty()).then(|| rule.conditions.join(", "))),
        ("  steps", Some(rule.steps.clone())),
        ("  used", Some(used)),
        ("  first", first),
    ];
    let fields = fields.into_iter().filter_map(|(label, value)| Some((label.to_owned(), value?)));
    summary::aligned(&Vec::from_iter(fields))
}
