//! Diagrams in Graphviz's DOT language.

use std::fmt::Write;

use super::circuit::{Circuit, Node};
use super::states::{State, States};
use crate::source::printable;

pub(super) fn states(States { states, start, edges }: &States) -> String {
    let is_short = states.iter().all(|state| state.name.chars().count() <= 3);
    let shape = if is_short { "circle" } else { "ellipse" };
    let mut dot = format!(
        "digraph machine {{
    graph [rankdir=LR, nodesep=0.5]
    node [shape={shape}, fontname=Helvetica]
    edge [fontname=Helvetica, fontsize=11, arrowsize=0.8]
    start [shape=none, label=\"\", width=0, height=0]
"
    );
    for State { id, name, accepts, stops } in states {
        let _ = writeln!(
            dot,
            "    {id} [label=\"{}\"{}{}]",
            escaped(name),
            if *accepts { ", peripheries=2" } else { "" },
            if *stops { ", style=filled, fillcolor=gray88" } else { "" },
        );
    }
    let _ = writeln!(dot, "    start -> {}", states[*start].id);
    for edge in edges {
        let lines: Vec<String> = edge.labels.iter().map(|label| escaped(label)).collect();
        let (from, to) = (states[edge.from].id, states[edge.to].id);
        let _ = writeln!(dot, "    {from} -> {to} [label=\"{}\"]", lines.join("\\n"));
    }
    dot + "}\n"
}

pub(super) fn circuit(Circuit { nodes }: &Circuit) -> String {
    let mut dot = "digraph circuit {
    graph [rankdir=LR]
    node [shape=box, style=rounded, fontname=Helvetica]
    edge [arrowsize=0.8]
"
    .to_owned();
    let mut ranks = [("source", String::new()), ("sink", String::new())];
    for (index, node) in nodes.iter().enumerate() {
        let shape = if matches!(node, Node::Nand(_)) { "" } else { ", shape=plaintext" };
        let _ = writeln!(dot, "    n{index} [label=\"{node}\"{shape}]");
        for operand in node.operands() {
            let _ = writeln!(dot, "    n{operand} -> n{index}");
        }
        match node {
            Node::Input(_) => ranks[0].1 += &format!(" n{index}"),
            Node::Output(..) => ranks[1].1 += &format!(" n{index}"),
            Node::Constant(_) | Node::Nand(_) => {}
        }
    }
    for (rank, members) in ranks {
        let _ = writeln!(dot, "    {{rank={rank};{members}}}");
    }
    dot + "}\n"
}

/// `text` for use between double quotes, where Graphviz also reads escapes and entities.
fn escaped(text: &str) -> String {
    printable(text).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}
