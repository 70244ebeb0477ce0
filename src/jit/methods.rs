//! The list of the JIT's methods, and what any method tells the driver of itself.

use std::sync::Arc;
use std::time::Duration;

use tapejit_runtime::Shape;

use super::chunks::Chunks;
use super::paths::Paths;
use super::{Jit, Tuning};
use crate::ir::Program;

/// An entry here is all that the engines need to try another method.
pub(crate) const METHODS: &[MethodDecl] = &[
    MethodDecl {
        name: "paths",
        claims: Claims {
            prospect: Prospect::new(5e10, 32),
            if_large: Prospect::new(5e10, 10),
            ceiling: 1e13,
            warm_up: Duration::from_millis(8),
            proves: false,
        },
        applies: |_| true,
        start: |program, tuning| Box::new(Jit::new(program, tuning, Paths::new(program, tuning))),
    },
    MethodDecl {
        name: "pairs of chunks",
        claims: Claims {
            prospect: Prospect::new(1e11, 12),
            if_large: Prospect::new(2e8, 128),
            ceiling: 1e13,
            warm_up: Duration::from_millis(2),
            proves: false,
        },
        applies: Chunks::suit,
        start: |program, tuning| {
            Box::new(Jit::new(program, tuning, Chunks::new(Shape::Carried, tuning)))
        },
    },
    MethodDecl {
        name: "single chunks",
        claims: Claims {
            prospect: Prospect::new(5e9, 32),
            if_large: Prospect::new(5e8, 64),
            ceiling: 1e11,
            warm_up: Duration::from_millis(2),
            proves: false,
        },
        applies: Chunks::suit,
        start: |program, tuning| {
            Box::new(Jit::new(program, tuning, Chunks::new(Shape::Single, tuning)))
        },
    },
];

/// What there is to know of a method before it is started.
pub(crate) struct MethodDecl {
    /// What users are told that it is called.
    pub name: &'static str,
    pub claims: Claims,
    pub applies: fn(&Program) -> bool,
    /// Starts it on a program that it applies to.
    pub start: fn(&Arc<Program>, &Tuning) -> Box<Jit>,
}

/// What a method says of itself, from which the driver decides when to try it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Claims {
    pub prospect: Prospect,
    /// What takes the place of `prospect` on a machine that is larger than a busy beaver.
    pub if_large: Prospect,
    /// The steps a second that it cannot beat, so that it need not be tried against more.
    pub ceiling: f64,
    /// About how long it takes to get up to speed. A first try costs that, and is not judged sooner.
    pub warm_up: Duration,
    /// Whether it looks for proofs of never halting.
    pub proves: bool,
}

/// How likely a method is to be the fastest.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Prospect {
    /// The steps a second to expect until it has run. It is tried at once against less, and the
    /// method that expects most goes first.
    pub usual: f64,
    /// The share of a run that its trials may lose.
    pub share: f64,
}

impl Prospect {
    /// With one of `parts` equal parts as its share.
    pub const fn new(usual: f64, parts: u32) -> Self {
        Self { usual, share: 1.0 / parts as f64 }
    }
}
