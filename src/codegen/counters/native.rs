//! A graph as compiled code, and the call into it.

#![allow(unsafe_code)]

use super::super::code::Pages;
use super::super::isa;
use super::{Graph, Registers, lower};

type Entry = unsafe extern "C" fn(*mut Registers);

/// The most used edges of a graph, as it was when this was made.
pub(crate) struct Native {
    _pages: Pages,
    function: Entry,
}

impl Native {
    /// Compiles `graph`, if this computer allows it.
    pub fn new(graph: &Graph) -> Option<Self> {
        let (pages, address, _) = Pages::compile(lower::lower(graph, &**isa().ok()?)).ok()?;
        // SAFETY: `lower` gave the function this signature, in the platform's C convention.
        let function = unsafe { std::mem::transmute::<*const u8, Entry>(address) };
        Some(Self { _pages: pages, function })
    }

    /// Does what [`Graph::step`] does, until that would take no edge, an edge is wanted that was
    /// not compiled, or no more edges are allowed.
    pub fn run(&self, registers: &mut Registers) {
        // SAFETY: the code lives as long as its pages. It touches only the fields of `registers`,
        // since no node has more counts than they do, and it returns at a node that it lacks.
        unsafe { (self.function)(registers) }
    }
}
