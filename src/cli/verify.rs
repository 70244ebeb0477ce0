//! `tapejit verify`.

use std::fmt::Write as _;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use serde_json::{Value, json};
use tapejit_verify::{ClosedSet, Machine, Summary};

use super::{Exit, Failure, Outcome, console, files, summary};
use crate::decide::mitmwfar;
use crate::run::batch::is_standard_output;
use crate::source::{Error, counted, grouped, printable, quoted_path};

/// Check certificates, with code that shares nothing with what wrote them
///
/// For a class, it goes through the tree itself, and so finds any machine that is missing. The exit
/// code is 1 if a certificate is wrong, damaged or missing.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tapejit search 2x3 --certificates - | tapejit verify -
  tapejit search 3x2 --certificates 3x2.certificates
  tapejit verify 3x2.certificates --mitmwfar 3x2.fc.txt")]
pub(super) struct Args {
    /// A file, or `-` for standard input; or the files of all the shards of a class
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,

    /// Also write the closed sets to a new file, as full certificates for Iijil's MITMWFAR checker
    #[arg(long, value_name = "FILE")]
    mitmwfar: Option<PathBuf>,

    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
}

impl Args {
    pub fn execute(self) -> Outcome {
        let (names, inputs): (Vec<_>, Vec<_>) = files::open_all(&self.files)?.into_iter().unzip();
        let mut export = self.mitmwfar.as_ref().map(Export::create).transpose()?;
        let mut summary = Summary::default();
        let checked = tapejit_verify::verify(inputs, &mut summary, &mut |machine, set| {
            export.iter_mut().for_each(|export| export.add(machine, set));
        });
        let fault = checked.as_ref().err().map(|fault| format!("{}: {fault}", names[fault.input]));
        if let (Some(fault), Err(tapejit_verify::Fault { line: 0, .. })) = (&fault, &checked) {
            return Err(Error::new(format!("cannot check {fault}")).into());
        }

        let text = match (self.json, &fault) {
            (true, _) => console::json(&as_json(&summary, fault.as_deref()))?,
            (false, Some(fault)) => format!("not valid: {}\n", printable(fault)),
            (false, None) => in_words(&summary),
        };
        console::report(&text, self.mitmwfar.as_deref().is_some_and(is_standard_output))?;
        export.map(Export::finish).transpose()?;
        Ok(if fault.is_some() { Exit::Mismatch } else { Exit::Success })
    }
}

fn as_json(summary: &Summary, fault: Option<&str>) -> Value {
    let champion =
        |(steps, machine): &(u64, _)| json!({"machine": machine, "steps": steps.to_string()});
    json!({
        "valid": fault.is_none(),
        "checked": (summary.halted + summary.never_halts).to_string(),
        "complete": summary.complete.is_some(),
        "class": summary.complete.map(|(states, symbols)| format!("{states}x{symbols}")),
        "halted": summary.halted.to_string(),
        "never_halts": summary.never_halts.to_string(),
        "undecided": summary.undecided.to_string(),
        "uncertified": summary.uncertified.to_string(),
        "most_steps": summary.most_steps.as_ref().map(champion),
        "reason": fault,
    })
}

fn in_words(summary: &Summary) -> String {
    let Summary { halted, never_halts, undecided, uncertified, .. } = *summary;
    let checked = counted((halted + never_halts) as usize, "certificate");
    let mut text = format!("valid: {checked}\n");
    let counts = [
        ("halted", halted),
        ("never-halts", never_halts),
        ("undecided", undecided - uncertified),
        ("with a verdict but no certificate", uncertified),
    ];
    let counts = counts.into_iter().filter(|&(_, count)| count > 0);
    text += &summary::by_status(counts, halted + never_halts + undecided);
    if let Some((steps, machine)) = &summary.most_steps {
        let _ = writeln!(text, "most steps: {machine}, steps {}", grouped(steps));
    }
    text + &match summary.complete {
        Some((states, symbols)) if undecided == 0 => {
            format!("complete: every machine of {states}x{symbols} is decided\n")
        }
        Some((states, symbols)) => {
            format!(
                "complete: every machine of {states}x{symbols} is listed, but it is not solved\n"
            )
        }
        None => "these are not a whole class\n".to_owned(),
    }
}

/// A file of certificates for MITMWFAR.
struct Export {
    out: BufWriter<Box<dyn Write>>,
    /// The first write that failed.
    result: io::Result<()>,
    written: usize,
    left_out: usize,
}

impl Export {
    fn create(path: &PathBuf) -> Result<Self, Error> {
        let out: Box<dyn Write> = if is_standard_output(path) {
            Box::new(io::stdout())
        } else {
            let failed =
                |error| Error::new(format!("cannot create {}: {error}", quoted_path(path)));
            Box::new(File::create_new(path).map_err(failed)?)
        };
        Ok(Self { out: BufWriter::new(out), result: Ok(()), written: 0, left_out: 0 })
    }

    fn add(&mut self, machine: &Machine, set: &ClosedSet) {
        if self.result.is_err() {
            return;
        }
        match mitmwfar::certificate(machine, set) {
            Some(text) => {
                self.result = self.out.write_all(text.as_bytes());
                self.written += 1;
            }
            None => self.left_out += 1,
        }
    }

    fn finish(mut self) -> Result<(), Failure> {
        // A reader that has gone must not turn the verdict into success.
        let unwritable = |error| Error::new(format!("cannot write for MITMWFAR: {error}"));
        self.result.and_then(|()| self.out.flush()).map_err(unwritable)?;
        let (written, left_out) = (counted(self.written, "closed set"), grouped(self.left_out));
        console::say(&format!(
            "wrote {written} for MITMWFAR, and left out {left_out} that it cannot read\n"
        ));
        Ok(())
    }
}
