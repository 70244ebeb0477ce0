//! `tapejit draw`.

use std::path::{Path, PathBuf};
use std::time::Duration;

use super::args::{LimitArgs, StartArgs, engine};
use super::{Exit, Outcome, console};
use crate::engine::EngineKind;
use crate::run::Run;
use crate::source::{Diagnostic, Error, printable, quoted};
use crate::state::Count;
use crate::view::{Picture, Size, TimeScale};

/// Without `--max-steps`, enough steps for the five-state champion to halt, ...
const DEFAULT_SPAN: u64 = 100_000_000;
/// ... or fewer if they take longer than this.
const DEFAULT_TIMEOUT: Duration = Duration::from_secs(20);

/// Draw the space-time diagram of a run as a PNG file
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  tapejit draw machines/standard/bb5.txt -o bb5.png\n  \
        tapejit draw 1RB2RA1LC_2LC1RB2RB_---2LA1LA --max-steps 1e9 --time log -o bigfoot.png",
    mut_arg("max_steps", |arg| arg.help("Draw this many steps, unless it stops sooner [default: 1e8]")),
    mut_arg("timeout", |arg| arg.help("Stop after this long [default: 20s without --max-steps]"))
)]
pub(super) struct Args {
    #[command(flatten)]
    start: StartArgs,

    /// The PNG file to write
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,

    /// How the steps are spread from top to bottom
    #[arg(long, value_name = "SCALE", default_value = "linear")]
    time: TimeScale,

    /// The most pixels that the diagram takes, without its axes
    #[arg(long, value_name = "WxH", value_parser = size, default_value = "1000x1000")]
    size: Size,

    #[command(flatten)]
    limits: LimitArgs,

    /// How to run it
    #[arg(long, default_value = "auto", value_parser = engine())]
    engine: EngineKind,
}

impl Args {
    pub fn execute(self) -> Outcome {
        check_output(&self.output)?;
        let started = self.start.start()?;
        let mut limits = self.limits.limits();
        if limits.max_steps.is_none() {
            limits.timeout.get_or_insert(DEFAULT_TIMEOUT);
        }
        let Count(span) = limits.max_steps.clone().unwrap_or(DEFAULT_SPAN.into());
        let mut run = Run::at(&started.machine, &started.snapshot, self.engine, &limits)?;
        let Some(picture) = Picture::of(&mut run, &span, &limits, self.time, self.size)? else {
            console::say("interrupted: nothing was drawn\n");
            return Ok(Exit::Interrupted);
        };
        let name = self.output.to_string_lossy();
        std::fs::write(&self.output, picture.png()?)
            .map_err(|error| Error::new(format!("cannot write {}: {error}", quoted(&name))))?;
        console::print(&format!("drew {}\n{}", printable(&name), picture.caption))?;
        Ok(Exit::Success)
    }
}

/// Refuses before the run what would be a pity to find after it, such as a machine overwritten.
fn check_output(path: &Path) -> Result<(), Diagnostic> {
    let name = quoted(&path.to_string_lossy());
    if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("png")) {
        let fault = Diagnostic::error(format!("{name} is not the name of a PNG file"));
        return Err(fault.help("end the name in .png"));
    }
    match path.parent().filter(|folder| *folder != "" && !folder.is_dir()) {
        Some(_) => {
            Err(Diagnostic::error(format!("cannot write {name}: its folder does not exist")))
        }
        None => Ok(()),
    }
}

fn size(text: &str) -> Result<Size, String> {
    let side = |text: &str| text.trim().parse().ok().filter(|side| (32..=8000).contains(side));
    text.split_once(['x', 'X', '×'])
        .and_then(|(width, height)| Some(Size { width: side(width)?, height: side(height)? }))
        .ok_or_else(|| "write a width and a height from 32 to 8000, like 1600x900".to_owned())
}
