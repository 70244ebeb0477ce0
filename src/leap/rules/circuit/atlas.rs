//! The shapes that a tape has taken and the passages between them, as a counter machine.

use dashu_int::UBig;
use rustc_hash::FxHashMap;

use super::Context;
use super::passage::Passage;
use crate::codegen::counters::{Graph, MOST_COUNTS, Registers};
use crate::leap::method::Work;
use crate::leap::rules::algebra::Linear;
use crate::leap::rules::tape::{Quantity, Run, Tape};
use crate::leap::rules::words::{Head, Word};

/// A run that needs more edges than this is no small loop.
const MOST_EDGES: usize = 2_000;
/// A count that is known to be no greater than this is part of the shape, and needs no guards.
const MOST_FIXED: u8 = 3;
const MOST_RUNS: usize = 40;
/// The work of proving a passage.
const PASSAGE: Work = 15_000;
/// About what an edge and its node hold.
const EDGE_BYTES: usize = 1_000;

/// A whole tape, with only its fixed counts.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Shape {
    head: Head,
    sides: [Vec<(Word, Option<u8>)>; 2],
}

/// A node's counts are those that its shape leaves open, the left side's first.
#[derive(Default)]
pub(super) struct Atlas {
    pub graph: Graph,
    shapes: Vec<Shape>,
    nodes: FxHashMap<Shape, usize>,
    pub edges: usize,
}

impl Atlas {
    /// The node of `tape` and its counts, unless they are too many or too large.
    pub fn registers(&mut self, tape: &Tape<UBig>) -> Option<Registers> {
        let fits = |run: &Run<UBig>| i64::try_from(&run.count).is_ok();
        (tape.runs() <= MOST_RUNS && tape.sides.iter().flatten().all(fits)).then_some(())?;
        let (node, counts) = self.node(tape, |count| count.try_into().ok())?;
        let mut registers = Registers { node: node as u64, ..Registers::default() };
        for (register, count) in registers.counts.iter_mut().zip(counts) {
            *register = count.try_into().ok()?;
        }
        Some(registers)
    }

    pub fn tape(&self, registers: &Registers) -> Tape<UBig> {
        let counts =
            registers.counts.iter().map(|&it| it.try_into().expect("every run has a word"));
        self.with_counts(registers.node as usize, counts, UBig::from)
    }

    /// Adds the edge that `registers` take, if there is room and it can be proved.
    pub fn extend(&mut self, context: &mut Context<'_>, registers: &Registers) -> Option<()> {
        let (node, counts) = (registers.node as usize, &registers.counts);
        (!self.is_full()).then_some(())?;
        context.work += PASSAGE;
        let mut tape = self.with_counts(node, (0..).map(Linear::variable), Linear::constant);
        let passage = Passage::prove(
            context.table,
            context.notebook,
            &mut tape,
            &counts[..self.graph.nodes[node].counts],
        )?;
        let known =
            |count: &Linear| (&count.constant).try_into().ok().filter(|_| count.terms.is_empty());
        let (target, next) = self.node(&tape, known)?;
        let edge = passage.edge(target, &next)?;
        self.graph.add_edge(node, edge)?;
        self.edges += 1;
        Some(())
    }

    /// The work that its passages took to prove.
    pub fn proving(&self) -> Work {
        self.edges as Work * PASSAGE
    }

    pub fn is_full(&self) -> bool {
        self.edges.max(self.shapes.len()) >= MOST_EDGES
    }

    pub fn bytes(&self) -> usize {
        self.edges.max(self.shapes.len()) * EDGE_BYTES
    }

    /// The node of `tape` and its counts, given those that are `known`.
    fn node<'a, C: Quantity>(
        &mut self,
        tape: &'a Tape<C>,
        known: impl Fn(&C) -> Option<u8>,
    ) -> Option<(usize, Vec<&'a C>)> {
        (tape.runs() <= MOST_RUNS).then_some(())?;
        let fixed = |count: &C| known(count).filter(|&count| count <= MOST_FIXED);
        let counts = tape.sides.iter().flatten().map(|run| &run.count);
        let open: Vec<_> = counts.filter(|count| fixed(count).is_none()).collect();
        (open.len() <= MOST_COUNTS).then_some(())?;
        let side = |runs: &Vec<Run<C>>| runs.iter().map(|it| (it.word, fixed(&it.count))).collect();
        let shape = Shape { head: tape.head, sides: tape.sides.each_ref().map(side) };
        let node = self.nodes.entry(shape).or_insert_with_key(|shape| {
            self.shapes.push(shape.clone());
            self.graph.add_node(open.len())
        });
        Some((*node, open))
    }

    fn with_counts<C: Quantity>(
        &self,
        node: usize,
        mut open: impl Iterator<Item = C>,
        fixed: fn(u8) -> C,
    ) -> Tape<C> {
        let Shape { head, sides } = &self.shapes[node];
        let mut tape = Tape::new(*head);
        for (side, runs) in sides.iter().enumerate() {
            for &(word, count) in runs {
                let count = count.map(fixed).or_else(|| open.next());
                tape.stack(side, word, count.expect("there is one for each open count"));
            }
        }
        tape
    }
}
