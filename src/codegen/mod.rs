//! Turns a [`Region`] into native code with Cranelift, and owns that code. It knows no language.
//!
//! Without the `jit` feature, `absent.rs` takes the place of this file.

mod bulk;
mod call;
mod code;
pub(crate) mod counters;
mod drain;
mod gates;
mod layout;
mod lower;
mod registers;
mod scan;

use std::sync::LazyLock;

use cranelift_codegen::Context;
use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::isa::{self, OwnedTargetIsa};
use cranelift_codegen::settings::{self, Configurable};
use target_lexicon::{Endianness, PointerWidth, Triple};

pub(crate) use call::{Ran, Room};
pub(crate) use code::Code;

use self::layout::Layout;
use crate::opt::Region;
use crate::source::{Diagnostic, Error, quoted};

/// The processor that this process runs on, if Cranelift supports it.
static ISA: LazyLock<Result<OwnedTargetIsa, String>> =
    LazyLock::new(|| finish(&cranelift_native::builder()?));

fn finish(processor: &isa::Builder) -> Result<OwnedTargetIsa, String> {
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
    processor.finish(settings::Flags::new(flags)).map_err(|error| error.to_string())
}

fn isa() -> Result<&'static OwnedTargetIsa, Error> {
    ISA.as_ref().map_err(failure)
}

fn failure(cause: impl std::fmt::Display) -> Error {
    Error::new(format!("cannot compile to native code: {cause}"))
}

/// A processor and a calling convention to show code for.
pub(crate) struct Target(OwnedTargetIsa);

impl Target {
    pub fn host() -> Result<Self, Error> {
        isa().cloned().map(Self)
    }

    /// The target that `name` is the triple of, with only the instructions that all its processors
    /// have.
    pub fn named(name: &str) -> Result<Self, Error> {
        let refusal = |why: &str| {
            Diagnostic::error(format!("cannot compile for {}: {why}", quoted(name))).help(
                "the targets are x86-64 and AArch64, \
                 as in x86_64-pc-windows-msvc or aarch64-apple-darwin",
            )
        };
        let triple: Triple = name.parse().map_err(|_| refusal("that is not a target triple"))?;
        // Paths compare several cells as one word, and cursors are 64 bits wide.
        let suits = triple.pointer_width() == Ok(PointerWidth::U64)
            && triple.endianness() == Ok(Endianness::Little);
        let processor = suits.then(|| isa::lookup(triple).ok()).flatten();
        let processor = processor.ok_or_else(|| refusal("tapejit has no back end for it"))?;
        finish(&processor).map(Self).map_err(failure)
    }
}

/// `region` in Cranelift's IR.
pub(crate) fn clif(region: &Region, Target(isa): &Target) -> String {
    lower::lower(region, &Layout::of(region), &**isa).to_string()
}

/// `region` in the target's assembly language.
pub(crate) fn assembly(region: &Region, Target(isa): &Target) -> Result<String, Error> {
    let isa = &**isa;
    let mut context = Context::for_function(lower::lower(region, &Layout::of(region), isa));
    context.set_disasm(true);
    let compiled =
        context.compile(isa, &mut ControlPlane::default()).map_err(|error| failure(error.inner))?;
    Ok(compiled.vcode.clone().unwrap_or_default())
}
