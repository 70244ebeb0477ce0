//! The program as one C function of `goto`s.
//!
//! Heads, queue ends and bits are local variables, so that they stay in registers. The only check
//! is one on the fuel at each step.

use std::fmt::{self, Write};

use cranelift_entity::{EntityRef, SecondaryMap};
use rustc_hash::FxHashMap;

use super::literal::{optional_string, string};
use crate::ir::{Block, Direction, Edge, Gate, Inst, Program, Stop, Terminator, Track};
use crate::lang::Frontend;
use crate::source::printable;
use crate::state::Snapshot;

/// How the function treats a program.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    /// Whether every state only looks at the tapes before its step. A run can then go on from the
    /// state's entry, and a C compiler does better with loops that have one way in.
    pub resumes_at_states: bool,
    /// Whether the last symbol of each alphabet stands for all larger ones.
    pub has_spare_symbol: bool,
}

/// Where the function can return.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Place {
    /// It can be called again, to go on from this block.
    Before(Block),
    Stopped(Block),
    OffEdge(Block),
}

/// Writes `places` and `advance`. Place number *n* is the entry of state *n*.
pub(super) fn write(
    out: &mut String,
    program: &Program,
    frontend: &dyn Frontend,
    shape: Shape,
) -> fmt::Result {
    let mut function = Function::new(program, shape);
    let mut body = String::new();
    for block in program.blocks.keys() {
        if function.same[block] == Some(block) {
            function.block(&mut body, block)?;
        }
    }
    function.write_places(out, frontend)?;
    function.write_around(out, &body)
}

struct Function<'a> {
    program: &'a Program,
    shape: Shape,
    /// The first block of its state that does the same. Rules that treat several symbols alike then
    /// share their code, as a person would write them, and need no branch to tell them apart.
    same: SecondaryMap<Block, Option<Block>>,
    places: Vec<Place>,
    numbers: FxHashMap<Place, usize>,
}

impl<'a> Function<'a> {
    fn new(program: &'a Program, shape: Shape) -> Self {
        let (mut first, mut same) = (FxHashMap::default(), SecondaryMap::new());
        for (block, data) in &program.blocks {
            let content = (data.state, &data.insts, &data.terminator);
            same[block] = Some(*first.entry(content).or_insert(block));
        }
        let mut function =
            Self { program, shape, same, places: Vec::new(), numbers: FxHashMap::default() };
        for state in program.states.values() {
            function.number(Place::Before(state.entry));
        }
        function.number(Place::Before(program.entry));
        function
    }

    fn number(&mut self, place: Place) -> usize {
        *self.numbers.entry(place).or_insert_with(|| {
            self.places.push(place);
            self.places.len() - 1
        })
    }

    fn leave(&mut self, place: Place) -> String {
        format!("LEAVE({});", self.number(place))
    }

    fn goto(&self, block: Block) -> String {
        format!("goto {};", self.same[block].unwrap_or(block))
    }

    fn block(&mut self, out: &mut String, block: Block) -> fmt::Result {
        let data = &self.program.blocks[block];
        let state = &self.program.states[data.state];
        if state.entry == block {
            writeln!(out, "// {}", string(&state.name))?;
        }
        write!(out, "{block}:")?;
        let separator = if data.insts.len() > 8 { "\n    " } else { " " };
        let mut off_edge = Vec::new();
        for &inst in &data.insts {
            write!(out, "{separator}{}", self.statement(block, inst))?;
            if let Inst::Move { tape, direction: Direction::Left } = inst
                && self.program.tapes[tape].edge == Edge::Halt
            {
                off_edge.push(format!("{tape} < {tape}_origin"));
            }
        }
        if !off_edge.is_empty() {
            let ending = self.terminator(block, |this, next| this.leave(Place::OffEdge(next)));
            write!(out, "{separator}if ({}) {{ {ending} }}", off_edge.join(" || "))?;
        }
        writeln!(out, "{separator}{}", self.terminator(block, |this, next| this.goto(next)))
    }

    fn statement(&mut self, block: Block, inst: Inst) -> String {
        let cell = |Track { tape, cell, .. }| {
            cell.map_or_else(|| format!("*{tape}"), |index| format!("{tape}_origin[{index}]"))
        };
        match inst {
            Inst::Step => {
                let entry = self.program.states[self.program.blocks[block].state].entry;
                let again = if self.shape.resumes_at_states { entry } else { block };
                format!("STEP({});", self.number(Place::Before(again)))
            }
            Inst::Write { tape, symbol } => format!("*{tape} = {symbol};"),
            Inst::Move { tape, direction: Direction::Right } => format!("{tape}++;"),
            Inst::Move { tape, .. } if self.program.tapes[tape].edge == Edge::Stay => {
                format!("if ({tape} != {tape}_origin) {{ {tape}--; }}")
            }
            Inst::Move { tape, .. } => format!("{tape}--;"),
            Inst::Push { queue, symbol } => format!("*{queue}_back++ = {symbol};"),
            Inst::Gate(Gate::Set { bit, value }) => format!("{bit} = {};", u8::from(value)),
            Inst::Gate(Gate::Nand { bit, left, right }) => format!("{bit} = !({left} & {right});"),
            Inst::Gate(Gate::Load { bit, track }) => {
                format!("{bit} = {} >> {} & 1;", cell(track), track.digit)
            }
            Inst::Gate(Gate::Store { track, bit }) => {
                let (cell, digit) = (cell(track), track.digit);
                format!("{cell} = ({cell} & ~(1 << {digit})) | {bit} << {digit};")
            }
        }
    }

    /// The terminator of `block`, with `go` for each way out of it.
    fn terminator(&mut self, block: Block, go: impl Fn(&mut Self, Block) -> String) -> String {
        let switch = |this: &mut Self, value: String, targets: &[Block]| {
            let ways: Vec<String> = targets.iter().map(|&target| go(this, target)).collect();
            switch(&value, &ways, this.shape.has_spare_symbol)
        };
        match &self.program.blocks[block].terminator {
            Terminator::Jump(target) => go(self, *target),
            Terminator::Switch { tape, targets } => switch(self, format!("*{tape}"), targets),
            Terminator::Pop { queue, targets, empty } => format!(
                "if ({queue}_front == {queue}_back) {{ {} }} {}",
                go(self, *empty),
                switch(self, format!("*{queue}_front++"), targets)
            ),
            Terminator::Branch { bit, set, clear } => {
                format!("if ({bit}) {{ {} }} {}", go(self, *set), go(self, *clear))
            }
            Terminator::Stop(_) => self.leave(Place::Stopped(block)),
        }
    }

    /// Writes what a result says of each place. The verdicts are the front end's own.
    fn write_places(&self, out: &mut String, frontend: &dyn Frontend) -> fmt::Result {
        let program = self.program;
        let blank = Snapshot::blank(program);
        let mut off_edge = blank.clone();
        off_edge.tapes.iter_mut().for_each(|tape| tape.head = (-1).into());
        let verdict = |snapshot: &Snapshot<'_>, block| {
            frontend.table()?;
            let reading = frontend.decode(program, &Snapshot { block, ..snapshot.clone() });
            reading.accepted.map(|accepted| if accepted { "accepted" } else { "rejected" })
        };
        writeln!(out, "static const struct place places[] = {{")?;
        for &place in &self.places {
            let (block, status, verdict) = match place {
                Place::Before(block) => (block, None, None),
                Place::OffEdge(block) => (block, Some("halted"), verdict(&off_edge, block)),
                Place::Stopped(block) => {
                    let improper =
                        program.blocks[block].terminator == Terminator::Stop(Stop::Improper);
                    let status = if improper { "improper" } else { "halted" };
                    (block, Some(status), verdict(&blank, block))
                }
            };
            let state = string(&printable(program.state_name(block)));
            let [status, verdict] = [status, verdict].map(optional_string);
            writeln!(out, "    {{{state}, {status}, {verdict}}},")?;
        }
        writeln!(out, "}};\n")
    }

    /// Writes the function that holds `body`.
    fn write_around(&self, out: &mut String, body: &str) -> fmt::Result {
        let (mut load, mut store) = (String::new(), String::new());
        for tape in self.program.tapes.keys() {
            let home = format!("tapes[{}]", tape.index());
            let origin = format!("{tape}_origin");
            writeln!(
                load,
                "    cell *{origin} = origin(&{home}), *{tape} = {origin} + {home}.head;"
            )?;
            writeln!(store, "    {home}.head = {tape} - {origin};")?;
        }
        for queue in self.program.queues.keys() {
            for end in ["front", "back"] {
                writeln!(load, "    cell *{queue}_{end} = queues[{}].{end};", queue.index())?;
                writeln!(store, "    queues[{}].{end} = {queue}_{end};", queue.index())?;
            }
        }
        for bit in 0..self.program.bits {
            writeln!(load, "    int b{bit} = bits[{bit}];")?;
            writeln!(store, "    bits[{bit}] = b{bit};")?;
        }
        out.push_str(include_str!("parts/macros.c"));
        writeln!(out, "\n/* Takes at most `given` steps from `place`, and says how many. */")?;
        writeln!(out, "count advance(count given) {{\n    count fuel = given;")?;
        writeln!(out, "{load}    switch (place) {{")?;
        for (number, place) in self.places.iter().enumerate() {
            if let Place::Before(block) = place {
                writeln!(out, "    case {number}: {}", self.goto(*block))?;
            }
        }
        writeln!(out, "    default: goto leave;\n    }}\n{body}leave:")?;
        writeln!(out, "{store}    return given - most(fuel, 0);\n}}")
    }
}

/// The number of the place where a run from `block` begins, which is the entry of the program or
/// of a state.
pub(super) fn starting_place(program: &Program, block: Block) -> usize {
    let state = program.blocks[block].state;
    if program.states[state].entry == block { state.index() } else { program.states.len() }
}

/// Takes way number `value`. The default is the last way if that is to take all larger numbers, and
/// otherwise the commonest.
fn switch(value: &str, ways: &[String], last_is_default: bool) -> String {
    let mut cases: Vec<(&String, String)> = Vec::new();
    for (symbol, way) in ways.iter().enumerate() {
        match cases.iter_mut().find(|(known, _)| *known == way) {
            Some((_, labels)) => _ = write!(labels, "case {symbol}: "),
            None => cases.push((way, format!("case {symbol}: "))),
        }
    }
    let commonest = cases
        .iter()
        .map(|&(way, _)| way)
        .max_by_key(|&way| ways.iter().filter(|other| *other == way).count());
    let default = if last_is_default { ways.last() } else { commonest };
    let default = default.expect("an alphabet has a symbol");
    let others = cases.iter().filter(|(way, _)| *way != default);
    let others: String = others.map(|(way, labels)| format!("{labels}{way} ")).collect();
    format!("switch ({value}) {{ {others}default: {default} }}")
}
