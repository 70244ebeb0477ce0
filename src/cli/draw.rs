//! `tapejit draw`.

use std::path::{Path, PathBuf};

use super::args::values::count;
use super::args::{EngineArgs, LimitArgs, StartArgs};
use super::{Exit, Outcome, console, files};
use crate::source::{Diagnostic, printable, quoted_path};
use crate::state::Count;
use crate::view::{Drawing, TimeScale};

/// Draw the space-time diagram of a run as a PNG or SVG file
#[derive(clap::Args)]
#[command(
    after_help = "Examples:
  tapejit draw 1RB1LC_1RC1RB_1RD0LE_1LA1LD_1RZ0LA -o bb5.png
  tapejit draw 1RB2RA1LC_2LC1RB2RB_---2LA1LA --max-steps 1e6 --time log -o bigfoot.png
  tapejit examples --copy machines
  tapejit draw machines/jflap/anbn.jff aabb -o anbn.svg",
    mut_arg("max_steps", |arg| arg.help("Draw up to this step, unless it stops sooner [default: 1e8 after --from]")),
    mut_arg("timeout", |arg| arg.help("Stop after this long [default: 20s without --max-steps]"))
)]
pub(super) struct Args {
    #[command(flatten)]
    start: StartArgs,

    /// The file to write: a PNG, or for a short run an SVG
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,

    /// Start the picture at this step
    #[arg(long, value_name = "N", value_parser = count, default_value = "0")]
    from: Count,

    /// How the steps are spread from top to bottom
    #[arg(long, value_name = "SCALE", default_value = "linear")]
    time: TimeScale,

    /// The most pixels that the diagram takes, without its axes
    #[arg(long, value_name = "WxH", value_parser = size, default_value = "1000x1000")]
    size: (usize, usize),

    #[command(flatten)]
    limits: LimitArgs,

    #[command(flatten)]
    engine: EngineArgs,
}

impl Args {
    pub fn execute(self) -> Outcome {
        let drawing =
            Drawing::default().svg(is_svg(&self.output)?).from(self.from).engine(self.engine.kind);
        files::check_writable(&self.output)?;
        let drawing =
            drawing.size(self.size.0, self.size.1).logarithmic(self.time == TimeScale::Log);
        let limits = Drawing::bounded(&self.limits.interruptible());
        let Some(picture) =
            drawing.picture(&self.start.branch(self.engine.kind, &limits)?, &limits)?
        else {
            console::say("interrupted: nothing was drawn\n");
            return Ok(Exit::Interrupted);
        };
        files::write(&self.output, &picture.file)?;
        let name = self.output.to_string_lossy();
        console::print(&format!("drew {}\n{}", printable(&name), picture.caption))?;
        Ok(Exit::Success)
    }
}

/// Whether `path` names an SVG file, and not a PNG. Any other name is refused, so that a slip cannot
/// overwrite a machine.
fn is_svg(path: &Path) -> Result<bool, Diagnostic> {
    match path.extension() {
        Some(end) if end.eq_ignore_ascii_case("png") => Ok(false),
        Some(end) if end.eq_ignore_ascii_case("svg") => Ok(true),
        _ => {
            let name = quoted_path(path);
            Err(Diagnostic::error(format!("{name} is not the name of a PNG file or an SVG file"))
                .help("end the name in .png or .svg"))
        }
    }
}

fn size(text: &str) -> Result<(usize, usize), String> {
    let side = |text: &str| text.trim().parse().ok().filter(|side| Drawing::SIDES.contains(side));
    let (least, most) = Drawing::SIDES.into_inner();
    text.split_once(['x', 'X', '×'])
        .and_then(|(width, height)| side(width).zip(side(height)))
        .ok_or_else(|| format!("write a width and a height from {least} to {most}, like 1600x900"))
}
