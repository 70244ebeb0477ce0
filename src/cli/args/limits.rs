//! The flags that bound a run, and the signals that end one.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

use signal_hook::consts::{SIGINT, SIGTERM};

use super::values::{bytes, count, duration};
use crate::run::Limits;
use crate::state::Count;

#[derive(Default, clap::Args)]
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
    pub fn interruptible(&self) -> Limits {
        let flag = Arc::new(AtomicBool::new(false));
        for signal in [SIGINT, SIGTERM] {
            // Where a handler cannot be set, the signal ends the process as usual.
            let _ = signal_hook::flag::register(signal, flag.clone());
        }
        self.given().interrupt(flag)
    }

    /// These limits alone.
    pub fn given(&self) -> Limits {
        let Self { ref max_steps, timeout, max_memory } = *self;
        Limits { max_steps: max_steps.clone(), timeout, max_memory, ..Limits::default() }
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
