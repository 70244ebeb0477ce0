//! The flags and commands behind the remedies that the library's messages offer.

use crate::source::{ChangedSetting, Remedy};

pub(super) fn advice(remedy: &Remedy) -> String {
    match remedy {
        Remedy::NameLanguage => "--lang names the language".into(),
        Remedy::ForceLanguage(name) => format!("`--lang {name}` runs it all the same"),
        Remedy::StartInState => "start in another with --state".into(),
        Remedy::GiveTape => "--tape gives the cells themselves".into(),
        Remedy::Branch => {
            "keep one of them; following them all (--nondeterministic) is not supported yet".into()
        }
        Remedy::RunList => "to run a list of machines, use `tapejit batch`".into(),
        Remedy::UnpackList => "unpack it into a pipe: zcat LIST | tapejit batch -".into(),
        Remedy::ChangeEngine => "use --engine auto, jit or interp".into(),
        Remedy::AllowMemory => "raise --max-memory".into(),
        Remedy::MakeCheckpoint => "`tapejit run MACHINE --checkpoint FILE` makes one".into(),
        Remedy::SaveElsewhere => {
            "save elsewhere with --checkpoint, or nowhere with --no-checkpoint".into()
        }
        Remedy::Resume(path) => format!("go on with `tapejit resume {}`", path.display()),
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
