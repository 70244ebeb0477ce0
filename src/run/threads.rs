//! How many threads to work on, and how to start them.

use std::io;
use std::num::NonZeroUsize;
use std::thread::{self, Builder};

use crate::source::Error;

pub(crate) fn cores() -> NonZeroUsize {
    thread::available_parallelism().unwrap_or(NonZeroUsize::MIN)
}

/// A thread with as much stack as the main one, on which the readers' limits of nesting were set.
pub(crate) fn worker() -> Builder {
    Builder::new().stack_size(8 << 20)
}

pub(crate) fn unstarted(error: io::Error) -> Error {
    Error::new(format!("cannot start a thread: {error}"))
}
