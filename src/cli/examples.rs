//! `tapejit examples`, and the copy of `machines/` that is built into the program.

use std::fs::{self, File};
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use include_dir::{Dir, include_dir};
use serde::Deserialize;

use super::console::shell_word;
use super::{Exit, Outcome, console, files};
use crate::source::{Diagnostic, counted, printable, quoted, quoted_path};

static FOLDER: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/machines");
/// Where the manual, the help and the examples' own comments expect the files to be.
const USUAL_PLACE: &str = "machines/";
const INDEX: &str = "index.json";

/// List the example machines, print one, or copy them all into a folder
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tapejit examples
  tapejit examples anbncn
  tapejit examples anbncn | tapejit run - aabbcc
  tapejit examples --copy machines")]
pub(super) struct Args {
    /// The example to print, such as t/add.t; its folder and its ending may be left out
    name: Option<String>,

    /// Copy every example into this folder, without changing any file that is there
    #[arg(long, value_name = "FOLDER", conflicts_with = "name")]
    copy: Option<PathBuf>,
}

/// A machine of the index.
#[derive(Deserialize)]
struct Entry {
    file: String,
    title: String,
    language: String,
    inputs: Vec<String>,
    #[serde(default)]
    nondeterministic: bool,
}

/// A file's path within the folder, and its content.
type Example = (&'static str, &'static [u8]);

impl Args {
    pub fn execute(self) -> Outcome {
        match (self.name, self.copy) {
            (Some(name), _) => console::print(named(&name)?.1)?,
            (_, Some(folder)) => console::print(&copy(&folder)?)?,
            _ => console::print(&listing())?,
        }
        Ok(Exit::Success)
    }
}

/// The names that people know the languages by. Each language has an example.
pub(super) fn languages() -> Vec<String> {
    let mut names = Vec::from_iter(index().into_iter().map(|entry| entry.language));
    names.dedup();
    names
}

/// How to get the file at `path`, if that is where the manual has an example.
pub(super) fn hint(path: &Path) -> Option<&'static str> {
    FOLDER.get_entry(path.strip_prefix(USUAL_PLACE).ok()?)?;
    Some("`tapejit examples --copy machines` writes the examples there")
}

fn index() -> Vec<Entry> {
    let file = FOLDER.get_file(INDEX).expect("the index is built in");
    serde_json::from_slice(file.contents()).expect("the index is valid")
}

/// Every file but the index, and any that a system or an editor left where the program was built.
fn all() -> Vec<Example> {
    let (mut examples, mut folders) = (Vec::new(), vec![&FOLDER]);
    while let Some(folder) = folders.pop() {
        folders.extend(folder.dirs());
        let kept = folder.files().filter(|file| !file.path().iter().any(files::is_litter));
        examples.extend(kept.filter_map(|file| Some((file.path().to_str()?, file.contents()))));
    }
    examples.retain(|&(path, _)| path != INDEX);
    examples.sort_unstable();
    examples
}

fn listing() -> String {
    let (index, mut text, mut language) = (index(), String::new(), "");
    for entry in &index {
        if entry.language != language {
            language = &entry.language;
            text += &format!("{language}\n");
        }
        let mut words = vec![entry.file.clone()];
        words.extend(entry.inputs.iter().map(|input| shell_word(input)));
        words.extend(entry.nondeterministic.then(|| "--nondeterministic".to_owned()));
        text += &format!("  {:38}  {}\n", words.join(" "), entry.title);
    }
    text += "For `tapejit test` and `tapejit batch`\n";
    for (path, _) in all() {
        if index.iter().all(|entry| entry.file != path) {
            text += &format!("  {path}\n");
        }
    }
    text + "
Each machine is shown with inputs to try. To read one, or to copy them all and run one:
  tapejit examples jflap/anbn.jff
  tapejit examples --copy machines
  tapejit run machines/jflap/anbn.jff aabb
"
}

/// The names that the example at `path` answers to.
fn names(path: &str) -> [&str; 4] {
    let file = path.rsplit_once('/').map_or(path, |(_, file)| file);
    let [bare_path, bare_file] = [path, file].map(|it| it.rsplit_once('.').map_or(it, |it| it.0));
    [path, file, bare_path, bare_file]
}

fn named(name: &str) -> Result<Example, Diagnostic> {
    /// A name that is less like an example's than this is no slip for it.
    const LEAST_LIKENESS: f64 = 0.6;
    let (examples, wanted) = (all(), name.to_lowercase());
    let wanted = wanted.strip_prefix(USUAL_PLACE).unwrap_or(&wanted);
    let likeness = |&(path, _): &Example| {
        let each = names(path).map(|it| strsim::normalized_damerau_levenshtein(it, wanted));
        each.into_iter().fold(0.0, f64::max)
    };
    let best = examples.iter().map(likeness).fold(LEAST_LIKENESS, f64::max);
    let nearest = Vec::from_iter(examples.into_iter().filter(|it| likeness(it) >= best));
    let choices = Vec::from_iter(nearest.iter().map(|&(path, _)| quoted(path))).join(" or ");
    let fault = match nearest[..] {
        [only] if best == 1.0 => return Ok(only),
        _ if best == 1.0 => format!("several examples are called {}", quoted(name)),
        _ => format!("there is no example called {}", quoted(name)),
    };
    Err(Diagnostic::error(fault).help(match nearest[..] {
        [] => "`tapejit examples` lists them".to_owned(),
        _ => format!("did you mean {choices}?"),
    }))
}

/// Writes the examples that `folder` lacks, and says what it did.
fn copy(folder: &Path) -> Result<String, Diagnostic> {
    let (examples, mut written) = (all(), 0);
    for &(name, content) in &examples {
        let path = folder.join(name);
        let parent = path.parent().unwrap_or(folder);
        fs::create_dir_all(parent).map_err(|error| files::unwritable(parent, error))?;
        match File::create_new(&path).and_then(|mut file| file.write_all(content)) {
            Ok(()) => written += 1,
            Err(error) if error.kind() != ErrorKind::AlreadyExists => {
                return Err(files::unwritable(&path, error));
            }
            Err(_) if path.is_file() && fs::read(&path).is_ok_and(|it| it == content) => {}
            Err(_) => {
                console::note(&format!(
                    "{} differs from the example, and was kept",
                    quoted_path(&path)
                ));
            }
        }
    }
    let place = printable(&quoted_path(folder)).into_owned();
    Ok(match examples.len() - written {
        0 => format!("wrote {} in {place}\n", counted(written, "file")),
        kept => {
            format!("wrote {} in {place}, which already had {kept}\n", counted(written, "file"))
        }
    })
}
