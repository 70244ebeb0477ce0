//! Counter machines: a few counts in machine words, and guarded linear edges between nodes.
//!
//! [`Graph::step`] says what an edge means, on plain integers. [`Native`] does the same in a loop
//! of compiled code.

#[cfg(feature = "jit")]
mod lower;
#[cfg(feature = "jit")]
mod native;

use smallvec::SmallVec;

#[cfg(feature = "jit")]
pub(crate) use self::native::Native;

/// The most counts at a node, and the most variables of an edge.
pub(crate) const MOST_COUNTS: usize = 24;
pub(crate) const MOST_VARIABLES: usize = 48;
/// Only so many of the most used edges are compiled.
pub(crate) const MOST_COMPILED: usize = 200;
/// What an edge costs or shifts is less than 2 to the power of this, and so is the fuel.
pub(crate) const TOTAL_BITS: u32 = 125;

/// A constant plus multiples of variables. An edge's variables are the counts at its node, and then
/// its quotients.
#[derive(Clone, Debug, Default)]
pub(crate) struct Form {
    pub constant: i64,
    pub terms: SmallVec<[(u8, i64); 3]>,
}

/// A product of variables, and its coefficient.
pub(crate) type Product = (SmallVec<[u8; 8]>, i64);

#[derive(Clone, Debug)]
pub(crate) enum Op {
    /// The edge is taken only if this is not negative.
    Guard(Form),
    /// The next variable is this over the divisor. The guards fail if this is negative.
    Divide(Form, i64),
}

#[derive(Clone, Debug)]
pub(crate) struct Edge {
    pub ops: Vec<Op>,
    pub target: usize,
    /// The counts at the target. None is negative.
    pub next: Vec<Form>,
    /// What it takes from the fuel, and adds to the shift.
    pub cost: Vec<Product>,
    pub shift: Vec<Product>,
}

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub counts: usize,
    /// Any whose guards hold may be taken, and the first is.
    pub edges: Vec<Edge>,
    /// No edge overflows while every count is below 2 to the power of this.
    bits: u32,
    /// How often each edge has been taken on plain integers. They are kept in this order, the most first.
    uses: Vec<u64>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Graph {
    pub nodes: Vec<Node>,
}

/// A run of a graph. Compiled code reads and writes it in place.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[repr(C)]
pub(crate) struct Registers {
    /// No edge is taken that costs more than is left of this.
    pub fuel: i128,
    pub shift: i128,
    pub node: u64,
    /// How many more edges may be taken.
    pub edges: u64,
    pub counts: [i64; MOST_COUNTS],
}

/// Why no edge was taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Balk {
    NoEdge,
    /// A count is too large, or the fuel is too little.
    NoRoom,
}

impl Graph {
    pub fn add_node(&mut self, counts: usize) -> usize {
        assert!(counts <= MOST_COUNTS);
        self.nodes.push(Node { counts, edges: Vec::new(), bits: 62, uses: Vec::new() });
        self.nodes.len() - 1
    }

    /// Adds `edge`, unless its own numbers are too large.
    pub fn add_edge(&mut self, from: usize, edge: Edge) -> Option<()> {
        assert_eq!(edge.next.len(), self.nodes[edge.target].counts);
        let node = &mut self.nodes[from];
        let safe = (1..=node.bits).rev().find(|&bits| edge.is_safe(node.counts, bits));
        node.bits = safe?;
        node.edges.push(edge);
        node.uses.push(0);
        Some(())
    }

    /// Forgets how often its edges have been taken.
    pub fn reset_uses(&mut self) {
        self.nodes.iter_mut().for_each(|node| node.uses.fill(0));
    }

    /// Takes one edge, of which `registers` allow at least one more.
    pub fn step(&mut self, registers: &mut Registers) -> Result<(), Balk> {
        let node = &mut self.nodes[registers.node as usize];
        let mut values = [0; MOST_VARIABLES];
        values[..MOST_COUNTS].copy_from_slice(&registers.counts);
        if values[..node.counts].iter().any(|count| count >> node.bits != 0) {
            return Err(Balk::NoRoom);
        }
        let index = node.choose(&mut values).ok_or(Balk::NoEdge)?;
        let index = node.note_use(index);
        let edge = &node.edges[index];
        let total = |products: &[Product]| {
            let each = products.iter().map(|(variables, coefficient)| {
                let factors = variables.iter().map(|&it| i128::from(values[usize::from(it)]));
                factors.product::<i128>() * i128::from(*coefficient)
            });
            each.sum::<i128>()
        };
        let fuel = registers.fuel - total(&edge.cost);
        if fuel < 0 {
            return Err(Balk::NoRoom);
        }
        registers.fuel = fuel;
        registers.shift += total(&edge.shift);
        (registers.node, registers.edges) = (edge.target as u64, registers.edges - 1);
        for (count, form) in registers.counts.iter_mut().zip(&edge.next) {
            *count = form.at(&values);
        }
        Ok(())
    }
}

impl Node {
    /// The index of the edge to take when `values` begin with the counts. Its quotients are put after them.
    fn choose(&self, values: &mut [i64; MOST_VARIABLES]) -> Option<usize> {
        self.edges.iter().position(|edge| {
            let mut known = self.counts;
            edge.ops.iter().all(|op| match op {
                Op::Guard(form) => form.at(values) >= 0,
                Op::Divide(form, divisor) => {
                    values[known] = form.at(values) / divisor;
                    known += 1;
                    true
                }
            })
        })
    }

    /// Counts a use of the edge at `index`, and gives its new index.
    fn note_use(&mut self, index: usize) -> usize {
        self.uses[index] += 1;
        let place = self.uses[..index].partition_point(|&uses| uses >= self.uses[index]);
        self.uses.swap(place, index);
        self.edges.swap(place, index);
        place
    }
}

impl Edge {
    /// Whether nothing overflows on so many `counts` that are below 2^`bits`.
    fn is_safe(&self, counts: usize, bits: u32) -> bool {
        // The limits are half of what fits, which more than makes up for any rounding.
        let (mut bounds, mut largest) = (vec![2f64.powi(bits as i32); counts], 0f64);
        let mut bound = |form: &Form, bounds: &[f64]| {
            let terms = form
                .terms
                .iter()
                .map(|&(it, times)| (times as f64).abs() * bounds[usize::from(it)]);
            let bound = terms.sum::<f64>() + (form.constant as f64).abs();
            largest = largest.max(bound);
            bound
        };
        for op in &self.ops {
            match op {
                Op::Guard(form) => drop(bound(form, &bounds)),
                Op::Divide(form, by) => bounds.push((bound(form, &bounds) / *by as f64).max(1.0)),
            }
        }
        self.next.iter().for_each(|form| _ = bound(form, &bounds));
        let products = self.cost.iter().chain(&self.shift).map(|(variables, coefficient)| {
            let factors = variables.iter().map(|&it| bounds[usize::from(it)]);
            factors.product::<f64>() * (*coefficient as f64).abs()
        });
        // Compiled code sums the terms that differ only in their last variable within a word.
        let lasts = self.cost.iter().chain(&self.shift).map(|(variables, coefficient)| {
            (*coefficient as f64).abs()
                * variables.last().map_or(1.0, |&it| bounds[usize::from(it)])
        });
        largest.max(lasts.sum()) < 2f64.powi(62)
            && products.sum::<f64>() < 2f64.powi(TOTAL_BITS as i32)
    }
}

impl Form {
    fn at(&self, values: &[i64]) -> i64 {
        let terms =
            self.terms.iter().map(|&(variable, times)| times * values[usize::from(variable)]);
        terms.sum::<i64>() + self.constant
    }
}

/// Without the `jit` feature no code can be made, and [`Graph::step`] takes every edge.
#[cfg(not(feature = "jit"))]
pub(crate) enum Native {}

#[cfg(not(feature = "jit"))]
impl Native {
    pub fn new(_: &Graph) -> Option<Self> {
        None
    }

    pub fn run(&self, _: &mut Registers) {
        match *self {}
    }
}
