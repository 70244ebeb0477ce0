//! The flag that chooses an engine.

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use crate::engine::EngineKind;

#[derive(clap::Args)]
pub(in crate::cli) struct EngineArgs {
    /// The engine to run on; all give the same result
    #[arg(long = "engine", value_name = "ENGINE", default_value = "auto", value_parser = engine())]
    pub kind: EngineKind,
}

/// Reads an engine's name, and lists the names for help and completions.
pub(in crate::cli) fn engine() -> impl TypedValueParser<Value = EngineKind> {
    let described = |kind: EngineKind| {
        PossibleValue::new(kind.name()).help(match kind {
            EngineKind::Auto => "Whichever of the others is advancing fastest",
            EngineKind::Interp => "The reference interpreter",
            EngineKind::Jit => "Native code, compiled from a profile of the run",
            EngineKind::Leap => "Symbolic execution, for one-tape runs that no stepping can finish",
        })
    };
    PossibleValuesParser::new(EngineKind::ALL.map(described)).try_map(|name| name.parse())
}
