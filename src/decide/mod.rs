//! Deciders: proofs that a one-tape machine never halts, of kinds that a short program can check.
//!
//! A [`Problem`] is a table and a start tape. A [`Walk`] finds its [`loops`]. The [`ladder`] looks
//! for a [`closed_set`] of its configurations: with the [`closure`] engine under one [`strategy`]
//! after another, including those that [`far`] finds, and with the weights of [`wfar`]. Either kind
//! of proof can be written as a [`certificate`]. `docs/deciders.md` says why each is sound.
//!
//! Nothing here has a clock, a thread or a file, or knows a language.

mod certificate;
mod closed_set;
mod closure;
mod far;
mod ladder;
mod loops;
pub(crate) mod mitmwfar;
mod periods;
mod problem;
mod strategy;
#[cfg(test)]
pub(crate) mod tests;
mod wfar;

pub(crate) use certificate::{Claim, FORMAT, MOST_STEPS, Subject};
pub(crate) use ladder::{Climb, Ladder};
pub(crate) use loops::{Found, Walk};
pub(crate) use problem::{Problem, Row, Rule};

/// Counted work, in units of about a nanosecond.
pub(crate) type Work = u64;

/// What one step of a search for a proof came to.
enum Step {
    Found,
    Exhausted,
    Going(Work),
}
