//! A graph in Cranelift's IR. Each node is a block, whose parameters are its counts.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I64, I128};
use cranelift_codegen::ir::{
    AbiParam, Block, BlockArg, Function, InstBuilder, Signature, Type, UserFuncName, Value,
};
use cranelift_codegen::isa::TargetIsa;
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext, Switch, Variable};

use super::super::registers::IN_BOUNDS;
use super::{Edge, Form, Graph, MOST_COMPILED, Node, Op, Product, Registers};

/// The fields of the registers that are variables while the code runs.
const FIELDS: [(usize, Type); 3] = [
    (offset_of!(Registers, fuel), I128),
    (offset_of!(Registers, shift), I128),
    (offset_of!(Registers, edges), I64),
];

struct Lowering<'a> {
    builder: FunctionBuilder<'a>,
    registers: Value,
    fields: [Variable; 3],
    /// The block of each node that a compiled edge leaves or enters.
    nodes: BTreeMap<usize, Block>,
}

pub(super) fn lower(graph: &Graph, isa: &dyn TargetIsa) -> Function {
    let mut signature = Signature::new(isa.default_call_conv());
    signature.params.push(AbiParam::new(isa.pointer_type()));
    let mut function = Function::with_name_signature(UserFuncName::default(), signature);
    let mut context = FunctionBuilderContext::new();
    let mut builder = FunctionBuilder::new(&mut function, &mut context);
    let entry = builder.create_block();
    builder.append_block_params_for_function_params(entry);
    builder.switch_to_block(entry);
    let registers = builder.block_params(entry)[0];
    let fields = FIELDS.map(|(_, kind)| builder.declare_var(kind));
    let hot = hot_edges(graph);
    let ends = hot.iter().flat_map(|(&from, edges)| edges.iter().map(|it| it.target).chain([from]));
    let nodes =
        BTreeSet::from_iter(ends).into_iter().map(|it| (it, builder.create_block())).collect();
    let mut lowering = Lowering { builder, registers, fields, nodes };
    let leave = lowering.enter(graph);
    for index in lowering.nodes.clone().into_keys() {
        lowering.node(
            index,
            &graph.nodes[index],
            hot.get(&index).copied().unwrap_or_default(),
            leave,
        );
    }
    lowering.builder.seal_all_blocks();
    lowering.builder.finalize(isa.frontend_config());
    function
}

/// The edges to compile, by the node that they leave.
fn hot_edges(graph: &Graph) -> BTreeMap<usize, &[Edge]> {
    let mut uses: Vec<u64> = graph.nodes.iter().flat_map(|node| &node.uses).copied().collect();
    uses.sort_unstable_by_key(|&uses| Reverse(uses));
    let cold = uses.get(MOST_COMPILED).copied().unwrap_or(0);
    let hot =
        graph.nodes.iter().map(|it| &it.edges[..it.uses.partition_point(|&uses| uses > cold)]);
    hot.enumerate().filter(|(_, edges)| !edges.is_empty()).collect()
}

impl Lowering<'_> {
    /// Loads the registers and goes to their node. It gives the block that returns.
    fn enter(&mut self, graph: &Graph) -> Block {
        for ((offset, kind), field) in FIELDS.into_iter().zip(self.fields) {
            let value = self.load(kind, offset);
            self.builder.def_var(field, value);
        }
        let (mut switch, leave) = (Switch::new(), self.builder.create_block());
        let doors: Vec<_> =
            self.nodes.keys().map(|&it| (it, self.builder.create_block())).collect();
        doors.iter().for_each(|&(index, door)| switch.set_entry(index as u128, door));
        let node = self.load(I64, offset_of!(Registers, node));
        switch.emit(&mut self.builder, node, leave);
        for (index, door) in doors {
            self.builder.switch_to_block(door);
            let (block, mut counts) = (self.nodes[&index], Vec::<BlockArg>::new());
            for index in 0..graph.nodes[index].counts {
                self.builder.append_block_param(block, I64);
                counts.push(self.load(I64, count(index)).into());
            }
            self.builder.ins().jump(block, &counts);
        }
        self.builder.switch_to_block(leave);
        for ((offset, _), field) in FIELDS.into_iter().zip(self.fields) {
            let value = self.builder.use_var(field);
            self.store(value, offset);
        }
        self.builder.ins().return_(&[]);
        leave
    }

    fn node(&mut self, index: usize, node: &Node, hot: &[Edge], leave: Block) {
        self.builder.switch_to_block(self.nodes[&index]);
        let counts = self.builder.block_params(self.nodes[&index]).to_vec();
        let balk = self.builder.create_block();
        self.builder.set_cold_block(balk);
        let edges = self.builder.use_var(self.fields[2]);
        self.require(IntCC::NotEqual, edges, balk);
        if let Some(all) = counts.iter().copied().reduce(|a, b| self.builder.ins().bor(a, b)) {
            let bits = self.constant(node.bits.into());
            let excess = self.builder.ins().ushr(all, bits);
            self.require(IntCC::Equal, excess, balk);
        }
        for edge in hot {
            let otherwise = self.builder.create_block();
            self.edge(edge, counts.clone(), otherwise, balk);
            self.builder.switch_to_block(otherwise);
        }
        self.builder.ins().jump(balk, &[]);

        self.builder.switch_to_block(balk);
        counts.iter().enumerate().for_each(|(index, &value)| self.store(value, count(index)));
        let index = self.constant(index as i64);
        self.store(index, offset_of!(Registers, node));
        self.builder.ins().jump(leave, &[]);
    }

    fn edge(&mut self, edge: &Edge, mut values: Vec<Value>, otherwise: Block, balk: Block) {
        for op in &edge.ops {
            match op {
                Op::Guard(form) => {
                    let value = self.form(form, &values);
                    self.require(IntCC::SignedGreaterThanOrEqual, value, otherwise);
                }
                Op::Divide(form, divisor) => {
                    let value = self.form(form, &values);
                    values.push(if divisor.count_ones() == 1 {
                        let bits = self.constant(divisor.ilog2().into());
                        self.builder.ins().ushr(value, bits)
                    } else {
                        let divisor = self.constant(*divisor);
                        self.builder.ins().udiv(value, divisor)
                    });
                }
            }
        }
        let [fuel, shift, edges] = self.fields.map(|field| self.builder.use_var(field));
        let fuel = self.add_products(fuel, &edge.cost, -1, &values);
        let (_, high) = self.builder.ins().isplit(fuel);
        self.require(IntCC::SignedGreaterThanOrEqual, high, balk);
        let shift = self.add_products(shift, &edge.shift, 1, &values);
        let one = self.constant(1);
        let edges = self.builder.ins().isub(edges, one);
        for (field, value) in self.fields.into_iter().zip([fuel, shift, edges]) {
            self.builder.def_var(field, value);
        }
        let next: Vec<BlockArg> =
            edge.next.iter().map(|it| self.form(it, &values).into()).collect();
        self.builder.ins().jump(self.nodes[&edge.target], &next);
    }

    /// Goes on in a new block if `value` compares so with 0, and to `otherwise` if not.
    fn require(&mut self, comparison: IntCC, value: Value, otherwise: Block) {
        let (zero, then) = (self.constant(0), self.builder.create_block());
        let holds = self.builder.ins().icmp(comparison, value, zero);
        self.builder.ins().brif(holds, then, &[], otherwise, &[]);
        self.builder.switch_to_block(then);
    }

    fn form(&mut self, form: &Form, values: &[Value]) -> Value {
        let constant = (form.constant != 0).then(|| self.constant(form.constant));
        let sum = form.terms.iter().fold(constant, |sum, &(variable, coefficient)| {
            let value = values[usize::from(variable)];
            let term = match (coefficient, sum) {
                (1, _) => value,
                (-1, Some(sum)) => return Some(self.builder.ins().isub(sum, value)),
                (2, _) => self.builder.ins().iadd(value, value),
                _ => {
                    let coefficient = self.constant(coefficient);
                    self.builder.ins().imul(value, coefficient)
                }
            };
            Some(sum.map_or(term, |sum| self.builder.ins().iadd(sum, term)))
        });
        sum.unwrap_or_else(|| self.constant(0))
    }

    /// `sum`, in 128 bits, plus `sign` times `products`.
    fn add_products(
        &mut self,
        sum: Value,
        products: &[Product],
        sign: i64,
        values: &[Value],
    ) -> Value {
        let mut groups: BTreeMap<&[u8], Form> = BTreeMap::new();
        for (variables, coefficient) in products {
            let (last, others) = variables.split_last().unzip();
            let form = groups.entry(others.unwrap_or_default()).or_default();
            match last {
                Some(&last) => form.terms.push((last, coefficient * sign)),
                None => form.constant = coefficient * sign,
            }
        }
        groups.into_iter().fold(sum, |sum, (variables, form)| {
            let form = self.form(&form, values);
            let mut factors = variables.iter().map(|&variable| values[usize::from(variable)]);
            let first = match factors.next() {
                Some(factor) => {
                    let low = self.builder.ins().imul(form, factor);
                    let high = self.builder.ins().smulhi(form, factor);
                    self.builder.ins().iconcat(low, high)
                }
                None => self.builder.ins().sextend(I128, form),
            };
            let product = factors.fold(first, |product, factor| {
                let factor = self.builder.ins().uextend(I128, factor);
                self.builder.ins().imul(product, factor)
            });
            self.builder.ins().iadd(sum, product)
        })
    }

    fn constant(&mut self, value: i64) -> Value {
        self.builder.ins().iconst(I64, value)
    }

    fn load(&mut self, kind: Type, offset: usize) -> Value {
        self.builder.ins().load(kind, IN_BOUNDS, self.registers, offset as i32)
    }

    fn store(&mut self, value: Value, offset: usize) {
        self.builder.ins().store(IN_BOUNDS, value, self.registers, offset as i32);
    }
}

/// The offset of a count in the registers.
fn count(index: usize) -> usize {
    offset_of!(Registers, counts) + index * size_of::<i64>()
}
