//! Stands for this module in a build without the `jit` feature. No code can be made, so the walker
//! carries on, as it does under a ban on executable memory.
//!
//! It must offer each item of `mod.rs` that such a build uses. `.ci/run` compiles that build.

mod call;
pub(crate) mod counters;

use tapejit_runtime::Stores;

pub(crate) use self::call::{Ran, Room};
use crate::ir::Point;
use crate::opt::Region;
use crate::source::Error;

pub(crate) struct Code {
    pub bytes: usize,
    never: std::convert::Infallible,
}

impl Code {
    pub fn new(_: Region) -> Result<Self, Error> {
        Err(Error::new("cannot compile to native code: this build lacks the `jit` feature"))
    }

    pub fn has_entry(&self, _: Point) -> bool {
        match self.never {}
    }

    pub fn run(&mut self, _: Point, _: &mut Stores, _: usize, _: u64) -> Option<Ran> {
        match self.never {}
    }
}

pub(crate) enum Target {}

pub(crate) fn clif(_: &Region, target: &Target) -> String {
    match *target {}
}

pub(crate) fn assembly(_: &Region, target: &Target) -> Result<String, Error> {
    match *target {}
}
