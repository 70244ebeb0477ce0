//! The files of other simulators.
