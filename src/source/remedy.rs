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
    /// Name the accepting states, of which this may be one.
    NameAccepting(Option<String>),
    /// Say of some states whether they accept or reject.
    NameVerdicts,
    /// Give the symbols of the inputs on which a model is tried.
    NameAlphabet,
    ShortenInputs,
    CompareOutputs,
    NameSheet,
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
    pub advice: Option<fn(&Remedy) -> Option<String>>,
}

impl Style {
    /// For callers of the public interface, whose options are named alike in Rust and in Python.
    pub const LIBRARY: Self = Self { colour: false, advice: Some(by_option) };
}

fn by_option(remedy: &Remedy) -> Option<String> {
    let advice = match remedy {
        Remedy::NameLanguage | Remedy::ForceLanguage(_) => "an option names the language",
        Remedy::StartInState => "the option `state` starts in another",
        Remedy::NameAccepting(_) | Remedy::NameVerdicts => {
            "`accept` and `reject` give the verdicts"
        }
        Remedy::GiveTape => "the option `tape` gives the cells themselves",
        Remedy::Branch => "the option `nondeterministic` follows every rule that matches",
        Remedy::RunList => "`batch` runs a list of machines",
        Remedy::ChangeEngine => "choose the engine auto, jit or interp",
        Remedy::AllowMemory => "raise `max_memory`",
        _ => return None,
    };
    Some(advice.to_owned())
}
