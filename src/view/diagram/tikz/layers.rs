//! Lays a circuit out in layers from left to right. A wire that passes a layer has a place of its
//! own there, so that it runs through no gate.

use std::collections::BTreeMap;

use crate::view::diagram::circuit::{Circuit, Node};

/// The height, in centimetres, that a node and a passing wire take.
const NODE: f64 = 0.8;
const WIRE: f64 = 0.22;

pub(super) struct Layers {
    pub of_node: Vec<usize>,
    /// For each node, the last layer that reads it.
    pub last_reader: Vec<usize>,
    /// For each layer, the height of its nodes and of the wires from earlier ones.
    heights: Vec<BTreeMap<usize, f64>>,
}

impl Layers {
    pub fn of(Circuit { nodes }: &Circuit) -> Self {
        let mut of_node: Vec<usize> = Vec::new();
        for node in nodes {
            of_node.push(node.operands().iter().map(|&it| of_node[it] + 1).max().unwrap_or(0));
        }
        let last = of_node.iter().copied().max().unwrap_or(0);
        let mut last_reader = vec![0; nodes.len()];
        for (node, layer) in nodes.iter().zip(&mut of_node) {
            if let Node::Output(..) = node {
                *layer = last;
            }
            node.operands().iter().for_each(|&it| last_reader[it] = last_reader[it].max(*layer));
        }
        let mut layers = Self { of_node, last_reader, heights: Vec::new() };
        (0..=last).for_each(|layer| layers.stack(nodes, layer));
        layers
    }

    pub fn count(&self) -> usize {
        self.heights.len()
    }

    /// The height of `node`, or of the wire from it, in a layer that has either.
    pub fn height(&self, node: usize, layer: usize) -> f64 {
        self.heights[layer][&node]
    }

    /// Puts each member of the next `layer` as near to level with its sources as there is room.
    fn stack(&mut self, nodes: &[Node], layer: usize) {
        let member = |(index, node): (usize, &Node)| match self.of_node[index] {
            0 if layer == 0 => Some((index, 0.0, NODE)),
            own if own == layer => {
                let sum: f64 = node.operands().iter().map(|&it| self.height(it, layer - 1)).sum();
                Some((index, sum / node.operands().len() as f64, NODE))
            }
            own if own < layer && layer < self.last_reader[index] => {
                Some((index, self.height(index, layer - 1), WIRE))
            }
            _ => None,
        };
        let mut members: Vec<(usize, f64, f64)> =
            nodes.iter().enumerate().filter_map(member).collect();
        // The inputs and the outputs keep the order of their indices.
        if members.iter().any(|&(index, ..)| !matches!(nodes[index], Node::Output(..))) {
            members.sort_by(|one, other| other.1.total_cmp(&one.1));
        }
        // Neighbours that would overlap form a block, which stands at the mean of their wishes.
        let (mut blocks, mut depth, mut depths) = (Vec::<(f64, usize)>::new(), 0.0, Vec::new());
        for &(_, wish, room) in &members {
            depths.push(depth + room / 2.0);
            let mut block = (wish + depth + room / 2.0, 1);
            let mean = |(sum, count): (f64, usize)| sum / count as f64;
            while let Some(above) = blocks.pop_if(|above| mean(*above) < mean(block)) {
                block = (block.0 + above.0, block.1 + above.1);
            }
            blocks.push(block);
            depth += room;
        }
        let tops =
            blocks.iter().flat_map(|&(sum, count)| std::iter::repeat_n(sum / count as f64, count));
        let heights = tops.zip(depths).map(|(top, depth)| top - depth);
        self.heights.push(members.iter().map(|member| member.0).zip(heights).collect());
    }
}
