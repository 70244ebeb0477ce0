//! The flags that bound a run, and the signals that end one.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

use signal_hook::consts::{SIGINT, SIGTERM};

use crate::run::Limits;
use crate::state::Count;

#[derive(clap::Args)]
pub(in crate::cli) struct LimitArgs {
    /// Stop after exactly this many steps, such as 1000, 1e12 or 10^100
    #[arg(long, value_name = "N", value_parser = count)]
    pub max_steps: Option<Count>,

    /// Stop after this long, such as 90s or 2h
    #[arg(long, value_name = "DURATION", value_parser = duration)]
    pub timeout: Option<Duration>,

    /// Stop before using more memory, such as 512M or 8G [default: half the computer's]
    #[arg(long, value_name = "BYTES", value_parser = bytes)]
    pub max_memory: Option<usize>,
}

impl LimitArgs {
    /// These limits, with SIGINT and SIGTERM ending the run instead of the process.
    pub fn limits(&self) -> Limits {
        let flag = Arc::new(AtomicBool::new(false));
        for signal in [SIGINT, SIGTERM] {
            // Where a handler cannot be set, the signal ends the process as usual.
            let _ = signal_hook::flag::register(signal, flag.clone());
        }
        Limits {
            max_steps: self.max_steps.clone(),
            timeout: self.timeout,
            max_memory: self.max_memory,
            prove: false,
            interrupt: Some(flag),
        }
    }
}

/// Lets Ctrl-C end the process at once, from a moment after a signal has asked the run to stop.
///
/// The moment is for programs such as `timeout`, which send their one signal twice.
pub(in crate::cli) fn quit_on_second_interrupt(limits: &Limits) {
    const MOMENT: Duration = Duration::from_millis(500);
    let Some(flag) = limits.interrupt.clone() else { return };
    // Without the thread, a second Ctrl-C does no more than the first.
    let _ = thread::Builder::new().spawn(move || {
        while !flag.load(Ordering::Relaxed) {
            thread::sleep(MOMENT);
        }
        thread::sleep(MOMENT);
        signal_hook::flag::register_conditional_default(SIGINT, flag)
    });
}

pub(in crate::cli) fn count(text: &str) -> Result<Count, String> {
    text.parse().map_err(|_| {
        "write a whole number of at most a million digits, like 1000000, 1,000,000, 1e6 or 10^6"
            .to_owned()
    })
}

/// A duration with its unit, or a bare number of seconds.
pub(in crate::cli) fn duration(text: &str) -> Result<Duration, String> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds
        .or_else(|| humantime::parse_duration(text).ok())
        .ok_or_else(|| "write a duration like 500ms, 90s, 10m, 2h or 3d".to_owned())
}

/// A size whose suffixes are powers of 1024.
fn bytes(text: &str) -> Result<usize, String> {
    /// Compiled code wants this much for the margins of its tapes.
    const LEAST: f64 = (1 << 20) as f64;
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let unit = unit.to_ascii_uppercase();
    let power = ["", "K", "M", "G", "T"]
        .iter()
        .position(|prefix| matches!(unit.strip_prefix(prefix), Some("" | "B" | "IB")));
    match number
        .trim()
        .parse::<f64>()
        .ok()
        .zip(power)
        .map(|(number, power)| number * 1024f64.powi(power as i32))
    {
        Some(bytes) if bytes >= LEAST => Ok(bytes as usize),
        _ => Err("write a size of at least 1M, like 512M or 8G".to_owned()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_and_durations_are_read() {
        assert_eq!(
            ["512M", "0.5g", "512 MiB", "536870912"].map(bytes),
            [const { Ok(512 << 20) }; 4]
        );
        assert!(["", "M", "-1G", "12", "5X"].map(bytes).iter().all(Result::is_err));
        assert_eq!(
            ["90s", "90", "1m 30s", "1.5m"].map(duration),
            [const { Ok(Duration::from_secs(90)) }; 4]
        );
        assert!(["", "-1", "soon", "inf"].map(duration).iter().all(Result::is_err));
    }
}
