//! The gates of a circuit, and the wires between them.

use std::fmt;

use cranelift_entity::SecondaryMap;

use crate::ir::{Bit, Gate, Inst};
use crate::lang::Machine;
use crate::lang::notation::{Arrays, Notation};

/// Each node comes after those that it reads.
pub(super) struct Circuit {
    pub nodes: Vec<Node>,
}

/// Nodes are known by their places in the list.
#[derive(Clone, Copy)]
pub(super) enum Node {
    Input(u32),
    Constant(bool),
    Nand([usize; 2]),
    Output(u32, usize),
}

impl Circuit {
    /// The circuit that `machine` is, if it is one. Constants that nothing reads are left out.
    pub fn of(machine: &Machine) -> Option<Self> {
        let Notation::Arrays(Arrays { arrays, widths: Some([inputs, _]), .. }) =
            machine.frontend.notation()
        else {
            return None;
        };
        let [x, x_nonblank, y, ..] = &arrays[..] else { return None };
        let mut wiring = Wiring::default();
        for &(index, bit) in &x.bits {
            wiring.assign(bit, Node::Input(index));
        }
        for &(index, bit) in &x_nonblank.bits {
            wiring.bits[bit] = Source::Constant((index as usize) < inputs);
        }
        let program = &machine.program;
        for inst in &program.blocks[program.entry].insts {
            match *inst {
                Inst::Gate(Gate::Set { bit, value }) => wiring.bits[bit] = Source::Constant(value),
                Inst::Gate(Gate::Nand { bit, left, right }) => {
                    let operands = [left, right].map(|bit| wiring.read(bit));
                    wiring.assign(bit, Node::Nand(operands));
                }
                _ => {}
            }
        }
        for &(index, bit) in &y.bits {
            let source = wiring.read(bit);
            wiring.nodes.push(Node::Output(index, source));
        }
        Some(Self { nodes: wiring.nodes })
    }
}

impl Node {
    /// The nodes that it reads.
    pub fn operands(&self) -> &[usize] {
        match self {
            Self::Input(_) | Self::Constant(_) => &[],
            Self::Nand(operands) => operands,
            Self::Output(_, source) => std::slice::from_ref(source),
        }
    }
}

impl fmt::Display for Node {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Input(index) => write!(f, "X[{index}]"),
            Self::Constant(value) => write!(f, "{}", u8::from(value)),
            Self::Nand(_) => f.write_str("NAND"),
            Self::Output(index, _) => write!(f, "Y[{index}]"),
        }
    }
}

#[derive(Default)]
struct Wiring {
    nodes: Vec<Node>,
    /// What each bit holds so far.
    bits: SecondaryMap<Bit, Source>,
    /// The nodes for 0 and 1, once they are read.
    constants: [Option<usize>; 2],
}

#[derive(Clone, Copy)]
enum Source {
    Constant(bool),
    Node(usize),
}

impl Default for Source {
    fn default() -> Self {
        Self::Constant(false)
    }
}

impl Wiring {
    fn assign(&mut self, bit: Bit, node: Node) {
        self.bits[bit] = Source::Node(self.nodes.len());
        self.nodes.push(node);
    }

    fn read(&mut self, bit: Bit) -> usize {
        match self.bits[bit] {
            Source::Node(node) => node,
            Source::Constant(value) => {
                *self.constants[usize::from(value)].get_or_insert_with(|| {
                    self.nodes.push(Node::Constant(value));
                    self.nodes.len() - 1
                })
            }
        }
    }
}
