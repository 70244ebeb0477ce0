//! `tapejit debug`.

use std::collections::BTreeSet;
use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

use ratatui::DefaultTerminal;
use ratatui::crossterm::event::{self, Event};

use super::args::values::count;
use super::args::{EngineArgs, LimitArgs, StartArgs};
use super::{Exit, Outcome};
use crate::run::Limits;
use crate::source::{Diagnostic, Error};
use crate::state::Count;
use crate::view::Debugger;

/// The longest wait for a key before a look at the signals.
const PATIENCE: Duration = Duration::from_millis(100);
/// How long work may go on without the screen showing it. Shorter work never flickers past.
const FRAME: Duration = Duration::from_millis(40);

/// Step through a run in the terminal, forward and backward
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tapejit debug 1RB1LC_1RC1RB_1RD0LE_1LA1LD_1RZ0LA --from 47e6
  tapejit examples --copy machines
  tapejit debug machines/t/add.t 2 3 --break C3")]
pub(super) struct Args {
    #[command(flatten)]
    start: StartArgs,

    /// Open at this step
    #[arg(long, value_name = "N", value_parser = count, default_value = "0")]
    from: Count,

    /// Set a breakpoint on this state; may be repeated
    #[arg(long = "break", value_name = "STATE")]
    states: Vec<String>,

    /// Set a breakpoint on this line of the source; may be repeated
    #[arg(long = "break-line", value_name = "LINE")]
    lines: Vec<usize>,

    #[command(flatten)]
    engine: EngineArgs,
}

impl Args {
    pub fn execute(self) -> Outcome {
        let limits = LimitArgs::default().interruptible();
        let started = self.start.branch(self.engine.kind, &limits)?;
        let mut debugger = Debugger::new(&started, self.engine.kind, &limits)?;
        for state in BTreeSet::from_iter(self.states) {
            debugger.stepper.toggle_state(&state)?;
        }
        for line in BTreeSet::from_iter(self.lines) {
            debugger.stepper.toggle_line(line)?;
        }
        debugger.go_to(self.from);
        if !io::stdout().is_terminal() {
            let fault = Diagnostic::error("`debug` needs a terminal");
            return Err(fault.help("`tapejit trace` prints the steps to a file or a pipe").into());
        }
        // This also makes a panic restore the terminal before it prints.
        let exit = ratatui::try_init().and_then(|terminal| converse(terminal, debugger, &limits));
        let restored = ratatui::try_restore();
        restored
            .and(exit)
            .map_err(|error| Error::new(format!("cannot use the terminal: {error}")).into())
    }
}

/// Works, draws and passes on keys until the user quits or a signal comes.
fn converse(
    mut terminal: DefaultTerminal,
    mut debugger: Debugger,
    limits: &Limits,
) -> io::Result<Exit> {
    let (mut shown, mut is_stale) = (Instant::now(), true);
    while !limits.is_interrupted() {
        is_stale |= debugger.work(Instant::now());
        let idle = debugger.idle_time(Instant::now());
        if is_stale && (idle != Some(Duration::ZERO) || shown.elapsed() >= FRAME) {
            terminal.draw(|frame| debugger.draw(frame))?;
            (shown, is_stale) = (Instant::now(), false);
        }
        if event::poll(idle.map_or(PATIENCE, |idle| idle.min(PATIENCE)))? {
            // Any other event, such as a change of size, only calls for a new drawing.
            is_stale = true;
            if let Event::Key(key) = event::read()?
                && !key.is_release()
            {
                if debugger.press(key, Instant::now()).is_break() {
                    return Ok(Exit::Success);
                }
                if idle.is_none() {
                    shown = Instant::now();
                }
            }
        }
    }
    Ok(Exit::Interrupted)
}
