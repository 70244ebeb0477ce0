//! The flags and commands behind the remedies that the library's messages offer.

use super::console::shell_word;
use crate::source::{ChangedSetting, Remedy};

pub(super) fn advice(remedy: &Remedy) -> String {
    match remedy {
        Remedy::NameLanguage => "--lang names the language".into(),
        Remedy::ForceLanguage(name) => format!("`--lang {name}` runs it all the same"),
        Remedy::StartInState => "start in another with --state".into(),
        Remedy::NameAccepting(None) => "name the accepting states with --accept".into(),
        Remedy::NameAccepting(Some(name)) => {
            format!("name the accepting states with --accept, as in `--accept {name}`")
        }
        Remedy::NameVerdicts => "say which it does with --accept or --reject".into(),
        Remedy::NameAlphabet => "give them with --alphabet, as in `--alphabet ab`".into(),
        Remedy::ShortenInputs => "lower --max-length".into(),
        Remedy::CompareOutputs => "`--compare output` compares the outputs instead".into(),
        Remedy::NameSheet => "--sheet names another".into(),
        Remedy::GiveTape => "--tape gives the cells themselves".into(),
        Remedy::Branch => "--nondeterministic follows every rule that matches".into(),
        Remedy::RunList => "to run a list of machines, use `tapejit batch`".into(),
        Remedy::UnpackList => "unpack it into a pipe: zcat LIST | tapejit batch -".into(),
        Remedy::ChangeEngine => "use --engine auto, jit or interp".into(),
        Remedy::AllowMemory => "raise --max-memory".into(),
        Remedy::MakeCheckpoint => "`tapejit run MACHINE --checkpoint FILE` makes one".into(),
        Remedy::SaveElsewhere => {
            "save elsewhere with --checkpoint, or nowhere with --no-checkpoint".into()
        }
        Remedy::Resume(path) => {
            format!("go on with `tapejit resume {}`", shell_word(&path.to_string_lossy()))
        }
        Remedy::RepeatSettings(changes) => format!(
            "it was made with {}, and this batch has {}",
            flags(changes, |change| &change.then),
            flags(changes, |change| &change.now)
        ),
    }
}

/// One `side` of `changes`, as it would be asked for.
fn flags(changes: &[ChangedSetting], side: fn(&ChangedSetting) -> &Option<String>) -> String {
    let flag = |change: &ChangedSetting| {
        let name = change.name.replace(' ', "-");
        match side(change) {
            Some(value) => format!("--{name} {value}").trim_end().to_owned(),
            None => format!("no --{name}"),
        }
    };
    changes.iter().map(flag).collect::<Vec<_>>().join(" and ")
}
