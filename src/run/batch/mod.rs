//! Runs lists of machines.
