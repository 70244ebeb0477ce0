//! Turns a [`Region`] into native code with Cranelift, and owns that code. It knows no language.

mod bulk;
mod call;
mod code;
mod drain;
mod gates;
mod layout;
mod lower;
mod registers;
mod scan;

use std::sync::LazyLock;

use cranelift_codegen::Context;
use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::isa::OwnedTargetIsa;
use cranelift_codegen::settings::{self, Configurable};

pub(crate) use call::{Ran, Room};
pub(crate) use code::Code;

use self::layout::Layout;
use crate::opt::Region;
use crate::source::Error;

/// The processor that this process runs on, if Cranelift supports it.
static ISA: LazyLock<Result<OwnedTargetIsa, String>> = LazyLock::new(|| {
    let mut flags = settings::builder();
    let verify = if cfg!(debug_assertions) { "true" } else { "false" };
    // A region arrives optimised, so Cranelift's own passes would only cost time.
    for (name, value) in [
        ("opt_level", "none"),
        ("enable_verifier", verify),
        ("unwind_info", "false"),
        ("log2_min_function_alignment", "6"),
    ] {
        flags.set(name, value).map_err(|error| error.to_string())?;
    }
    cranelift_native::builder()?
        .finish(settings::Flags::new(flags))
        .map_err(|error| error.to_string())
});

fn isa() -> Result<&'static OwnedTargetIsa, Error> {
    ISA.as_ref().map_err(failure)
}

fn failure(cause: impl std::fmt::Display) -> Error {
    Error::new(format!("cannot compile to native code: {cause}"))
}

/// `region` in Cranelift's IR.
pub(crate) fn clif(region: &Region) -> Result<String, Error> {
    Ok(lower::lower(region, &Layout::of(region), &**isa()?).to_string())
}

/// `region` in this processor's assembly language.
pub(crate) fn assembly(region: &Region) -> Result<String, Error> {
    let isa = &**isa()?;
    let mut context = Context::for_function(lower::lower(region, &Layout::of(region), isa));
    context.set_disasm(true);
    let compiled =
        context.compile(isa, &mut ControlPlane::default()).map_err(|error| failure(error.inner))?;
    Ok(compiled.vcode.clone().unwrap_or_default())
}
