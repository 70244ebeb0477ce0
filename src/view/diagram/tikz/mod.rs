//! Diagrams as LaTeX documents. They are laid out here, since pdfLaTeX cannot do that, and need no
//! package but TikZ.

mod layers;

use std::fmt::Write;

use self::layers::Layers;
use super::circuit::{Circuit, Node};
use super::routes::{self, Area, Course, Point};
use super::states::States;
use super::{fits, grid, latex};
use crate::source::Diagnostic;

/// TeX measures nothing longer than about 570 cm.
const LONGEST: f64 = 500.0;
/// TikZ's sums for `bend left` overflow on an edge of about 36 cm.
const LONGEST_BEND: f64 = 30.0;

pub(super) fn states(diagram: &States) -> Result<String, Diagnostic> {
    let States { states, start, edges } = diagram;
    diagram.check_size()?;
    let plan = routes::plan(diagram, &grid::places(diagram));
    fits(plan.extent() as usize, LONGEST as usize, "centimetres across")?;

    let mut body = String::new();
    for (index, (state, Area(Point(x, y), _))) in states.iter().zip(&plan.areas).enumerate() {
        let styles = [
            (index == *start, &*format!(", initial, initial where={}", plan.entry.0)),
            (state.accepts, ", accepting"),
            (state.stops, ", fill=black!10"),
        ]
        .map(|(applies, style)| if applies { style.to_owned() } else { String::new() });
        let (styles, name) = (styles.concat(), latex::state(&state.name));
        let _ =
            writeln!(body, "  \\node[state{styles}] (s{index}) at ({x:.1}, {y:.1}) {{{name}}};");
    }
    for (edge, route) in edges.iter().zip(&plan.routes) {
        let (from, to) = (plan.areas[edge.from].0, plan.areas[edge.to].0);
        let (length, heading) =
            ((to.0 - from.0).hypot(to.1 - from.1), (to.1 - from.1).atan2(to.0 - from.0));
        let course = match route.course {
            Course::Bend(0) => String::new(),
            Course::Bend(angle) if length > LONGEST_BEND => {
                let (heading, reach) =
                    (heading.to_degrees().round() as i32, length * routes::REACH);
                let (out, back) = (heading + angle, heading + 180 - angle);
                format!("[controls=+({out}:{reach:.1}) and +({back}:{reach:.1})]")
            }
            Course::Bend(angle) => format!("[bend left={angle}]"),
            Course::Loop(angle) => format!("[round={angle}]"),
        };
        let lines: Vec<String> = edge.labels.iter().map(|label| latex::label(label)).collect();
        let label = match lines.join(" \\\\{} ") {
            lines if lines.is_empty() => lines,
            lines => format!(" node[rule, {}, pos={}] {{{lines}}}", route.side, route.along),
        };
        let _ = writeln!(body, "  \\path[->] (s{}) edge{course}{label} (s{});", edge.from, edge.to);
    }
    let styles = "initial text={},
    state/.append style={ellipse, inner sep=2pt, minimum size=1cm},
    rule/.style={font=\\footnotesize\\frenchspacing, align=center, inner sep=3pt},
    round/.style={out=#1+20, in=#1-20, loop, distance=1cm}";
    Ok(document("automata, shapes.geometric", styles, &body))
}

pub(super) fn circuit(circuit: &Circuit) -> Result<String, Diagnostic> {
    const MOST_NODES: usize = 600;
    /// From one layer to the next, and half of what a gate takes of that.
    const PITCH: f64 = 2.2;
    const HALF: f64 = 0.5;
    fits(circuit.nodes.len(), MOST_NODES, "gates, inputs and outputs")?;
    let layers = Layers::of(circuit);
    fits(layers.count(), (LONGEST / PITCH) as usize, "layers of gates")?;

    let mut body = String::new();
    for (index, node) in circuit.nodes.iter().enumerate() {
        let layer = layers.of_node[index];
        let (x, y) = (layer as f64 * PITCH, layers.height(index, layer));
        let _ = match node {
            Node::Nand(_) => {
                writeln!(body, "  \\node[nand gate] (n{index}) at ({x:.1}, {y:.2}) {{}};")
            }
            _ => writeln!(body, "  \\node (n{index}) at ({x:.1}, {y:.2}) {{\\texttt{{{node}}}}};"),
        };
    }
    // Where the wire from `source` leaves `layer`.
    let exit = |source: usize, layer: usize| match circuit.nodes[source] {
        _ if layer > layers.of_node[source] => {
            format!("({:.1}, {:.2})", layer as f64 * PITCH + HALF, layers.height(source, layer))
        }
        Node::Nand(_) => format!("(n{source}.output)"),
        _ => format!("(n{source}.east)"),
    };
    for (index, node) in circuit.nodes.iter().enumerate() {
        let layer = layers.of_node[index];
        for passed in layer + 1..layers.last_reader[index] {
            let (x, y) = (passed as f64 * PITCH - HALF, layers.height(index, passed));
            let (from, to) = (exit(index, passed - 1), exit(index, passed));
            let _ = writeln!(body, "  \\draw {from} to[wire] ({x:.1}, {y:.2}) -- {to};");
        }
        let mut operands = node.operands().to_vec();
        let height = |source: &usize| layers.height(*source, layer - 1);
        operands.sort_by(|one, other| height(other).total_cmp(&height(one)));
        for (number, source) in (1..).zip(operands) {
            let is_gate = matches!(node, Node::Nand(_));
            let pin = if is_gate { format!("input {number}") } else { "west".to_owned() };
            let _ =
                writeln!(body, "  \\draw {} to[wire] (n{index}.{pin});", exit(source, layer - 1));
        }
    }
    let styles =
        "circuit logic US,\n    wire/.style={out=0, in=180, out distance=5mm, in distance=5mm}";
    Ok(document("circuits.logic.US", styles, &body))
}

/// A document whose one page is the size of the picture.
fn document(libraries: &str, styles: &str, body: &str) -> String {
    format!(
        r"% To use this in another document, copy the two lines that load TikZ, and the tikzpicture.
\documentclass{{article}}
\usepackage{{tikz}}
\usetikzlibrary{{arrows.meta, {libraries}}}
\begin{{document}}
\setbox0=\hbox{{%
\begin{{tikzpicture}}[>=Stealth, semithick, {styles}]
{body}\end{{tikzpicture}}}}
\ifdefined\pdfpagewidth\else\let\pdfpagewidth\pagewidth\let\pdfpageheight\pageheight\fi
\pdfpagewidth=\dimexpr\wd0+1cm\relax
\pdfpageheight=\dimexpr\ht0+\dp0+1cm\relax
\hoffset=\dimexpr5mm-1in\relax
\voffset=\hoffset
\shipout\box0
\end{{document}}
"
    )
}
