//! The JIT.

use std::sync::Arc;
use std::time::Duration;

use crate::interp;
use crate::ir::Program;
use crate::state::Configuration;

pub(crate) struct Jit {
    program: Arc<Program>,
    steps: u64,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Statistics(u64);

impl Statistics {
    pub fn steps(&self) -> u64 {
        self.0
    }

    pub fn absorb(&mut self, other: Self) {
        self.0 += other.0;
    }

    pub fn compile_time(&self) -> Duration {
        Duration::ZERO
    }
}

impl Jit {
    pub fn new(program: &Arc<Program>) -> Self {
        Self { program: program.clone(), steps: 0 }
    }

    pub fn run(&mut self, configuration: &mut Configuration, fuel: u64) -> u64 {
        let steps = interp::run(&self.program, configuration, fuel.min(1 << 12));
        self.steps += steps;
        steps
    }

    pub fn statistics(&self) -> Statistics {
        Statistics(self.steps)
    }
}
