//! Ways out of a fault that depend on how the library is being driven.
//!
//! A message says what is wrong in words that hold for a command line, a Python script and a web
//! page alike. Where the way out is an option, it names a [`Remedy`], and whoever shows the message
//! says how its own user takes that.

use std::path::PathBuf;

/// Something that the user can ask for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Remedy {
    /// Name the language, which was detected or could not be.
    NameLanguage,
    /// Name this language, to have the text read in spite of a doubt.
    ForceLanguage(&'static str),
    StartInState,
    /// Give the cells of the tape in place of an input.
    GiveTape,
    /// Follow every matching rule.
    Branch,
    /// Run the lines of the text as separate machines.
    RunList,
    UnpackList,
    /// Use any engine but leap.
    ChangeEngine,
    AllowMemory,
    MakeCheckpoint,
    SaveElsewhere,
    Resume(PathBuf),
    /// Ask for what a stored result was made with.
    RepeatSettings(Vec<ChangedSetting>),
}

/// A setting that differs from its stored value. `None` is unset, and a switch that is on is empty.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct ChangedSetting {
    /// In lower-case words, such as `max steps`.
    pub name: &'static str,
    pub then: Option<String>,
    pub now: Option<String>,
}

/// How messages are shown. The default has no colour and leaves remedies out.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Style {
    pub colour: bool,
    /// Tells the user how to take a remedy.
    pub advice: Option<fn(&Remedy) -> String>,
}
