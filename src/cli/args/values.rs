//! Readers of the values that flags take. An error says what to write instead.

use std::num::NonZeroUsize;
use std::time::Duration;

use crate::state::Count;

/// A number of steps.
pub(in crate::cli) fn count(text: &str) -> Result<Count, String> {
    text.parse().map_err(|_| {
        "write a whole number of at most a million digits, like 1000000, 1,000,000, 1e6 or 10^6"
            .to_owned()
    })
}

/// A [`count`] that is not 0.
pub(in crate::cli) fn positive(text: &str) -> Result<Count, String> {
    let count = count(text)?;
    if count.0.is_zero() { Err("write a number of at least 1".to_owned()) } else { Ok(count) }
}

/// A number of threads.
pub(in crate::cli) fn jobs(text: &str) -> Result<NonZeroUsize, String> {
    const MOST: usize = 4096;
    let jobs = text.parse().ok().filter(|jobs: &NonZeroUsize| jobs.get() <= MOST);
    jobs.ok_or_else(|| format!("write a number from 1 to {MOST}"))
}

/// A duration with its unit, or a bare number of seconds.
pub(in crate::cli) fn duration(text: &str) -> Result<Duration, String> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds
        .or_else(|| humantime::parse_duration(text).ok())
        .ok_or_else(|| "write a duration like 500ms, 90s, 10m, 2h or 3d".to_owned())
}

/// A size whose suffixes are powers of 1024.
pub(in crate::cli) fn bytes(text: &str) -> Result<usize, String> {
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
