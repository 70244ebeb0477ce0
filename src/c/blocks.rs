//! The program as one C function of `goto`s.
//!
//! Heads, queue ends and bits are local variables, so that they stay in registers. The only check
//! is one on the fuel at each step.

use std::collections::BTreeSet;
use std::fmt::{self, Write};

use cranelift_entity::{EntityRef, SecondaryMap};
use rustc_hash::FxHashMap;

use super::literal::{optional_string, string};
use crate::ir::{Block, Direction, Edge, Gate, Inst, Program, Stop, Terminator, Track};
use crate::lang::Frontend;
use crate::source::printable;
use crate::state::Snapshot;

/// Where the function can be entered. A C compiler makes worse code of a loop with several ways in,
/// by about a quarter for gcc.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Entries {
    /// At this block alone. Each step has its own call for more fuel, which saves and loads every
    /// store, so this suits programs with few stores.
    Only(Block),
    /// The same, with a second copy of the function for a run that starts in another state.
    Mostly(Block),
    /// At every state. Each must do nothing before its step but look at the tapes.
    States,
    /// At every state and every step.
    Steps,
}

/// Where the function can return.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Place {
    /// It can be called again, to go on from this block.
    Before(Block),
    Stopped(Block),
    OffEdge(Block),
}

/// Writes `places`, and `advance`, which runs from `place` and returns the fuel that it has left.
/// Place number *n* is the entry of state *n*.
///
/// With `has_spare_symbol`, the last symbol of each alphabet stands for all larger ones.
pub(super) fn write(
    out: &mut String,
    program: &Program,
    frontend: &dyn Frontend,
    entries: Entries,
    has_spare_symbol: bool,
) -> fmt::Result {
    let mut function = Function::new(program, has_spare_symbol);
    let mut code = String::new();
    if let Entries::Mostly(block) = entries {
        function.write(&mut code, "advance_from_start", Entries::Only(block))?;
        function.write(&mut code, "advance_from_any_state", Entries::States)?;
        let start = starting_place(program, block);
        writeln!(
            code,
            "\ncount advance(count fuel) {{\n    return place == {start} ? \
            advance_from_start(fuel) : advance_from_any_state(fuel);\n}}"
        )?;
    } else {
        function.write(&mut code, "advance", entries)?;
    }
    function.write_places(out, frontend)?;
    write_macros(out, program)?;
    out.write_str(&code)
}

/// Writes `LOCALS`, which declares the stores' cursors, `LOAD` and `STORE`, and the fixed macros.
fn write_macros(out: &mut String, program: &Program) -> fmt::Result {
    let [mut locals, mut load, mut store] = [const { String::new() }; 3];
    for (index, tape) in program.tapes.keys().enumerate() {
        let (home, origin) = (format!("tapes[{index}]"), format!("{tape}_origin"));
        write!(locals, " \\\n    cell *{origin}, *{tape};")?;
        write!(
            load,
            " \\\n    {origin} = {home}.memory - {home}.first, {tape} = {origin} + {home}.head;"
        )?;
        write!(store, " \\\n    {home}.head = {tape} - {origin};")?;
    }
    let ends = program.queues.keys().flat_map(|queue| {
        ["front", "back"].map(|end| {
            ("cell *", format!("{queue}_{end}"), format!("queues[{}].{end}", queue.index()))
        })
    });
    let bits = (0..program.bits).map(|bit| ("int ", format!("b{bit}"), format!("bits[{bit}]")));
    for (kind, local, home) in ends.chain(bits) {
        write!(locals, " \\\n    {kind}{local};")?;
        write!(load, " \\\n    {local} = {home};")?;
        write!(store, " \\\n    {home} = {local};")?;
    }
    writeln!(out, "#define LOCALS{locals}\n#define LOAD{load}\n#define STORE{store}\n")?;
    out.write_str(include_str!("parts/macros.c"))
}

struct Function<'a> {
    program: &'a Program,
    has_spare_symbol: bool,
    /// The first block of its state that does the same. Rules that treat several symbols alike then
    /// share their code, as a person would write them, and need no branch to tell them apart.
    same: SecondaryMap<Block, Option<Block>>,
    places: Vec<Place>,
    numbers: FxHashMap<Place, usize>,
}

impl<'a> Function<'a> {
    fn new(program: &'a Program, has_spare_symbol: bool) -> Self {
        let (mut first, mut same) = (FxHashMap::default(), SecondaryMap::new());
        for (block, data) in &program.blocks {
            let content = (data.state, &data.insts, &data.terminator);
            same[block] = Some(*first.entry(content).or_insert(block));
        }
        let mut function = Self {
            program,
            has_spare_symbol,
            same,
            places: Vec::new(),
            numbers: FxHashMap::default(),
        };
        for state in program.states.values() {
            function.number(Place::Before(state.entry));
        }
        function.number(Place::Before(program.entry));
        function
    }

    fn write(&mut self, out: &mut String, name: &str, entries: Entries) -> fmt::Result {
        let program = self.program;
        let mut pending = match entries {
            Entries::Only(block) => vec![block],
            _ => program.states.values().map(|state| state.entry).chain([program.entry]).collect(),
        };
        let mut reached = BTreeSet::new();
        while let Some(block) = pending.pop().and_then(|block| self.same[block]) {
            if reached.insert(block) {
                pending.extend(program.blocks[block].terminator.successors());
            }
        }
        let mut body = String::new();
        reached.into_iter().try_for_each(|block| self.block(&mut body, block, entries))?;

        writeln!(out, "\ncount {name}(count fuel) {{\n    LOCALS\n    LOAD")?;
        if let Entries::Only(block) = entries {
            writeln!(out, "    {}", self.goto(block))?;
        } else {
            writeln!(out, "    switch (place) {{")?;
            for (number, place) in self.places.iter().enumerate() {
                if let Place::Before(block) = place {
                    writeln!(out, "    case {number}: {}", self.goto(*block))?;
                }
            }
            writeln!(out, "    default: goto leave;\n    }}")?;
        }
        writeln!(out, "{body}leave:\n    STORE\n    return most(fuel, 0);\n}}")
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

    fn block(&mut self, out: &mut String, block: Block, entries: Entries) -> fmt::Result {
        let data = &self.program.blocks[block];
        let state = &self.program.states[data.state];
        if state.entry == block {
            writeln!(out, "// {}", string(&state.name))?;
        }
        write!(out, "{block}:")?;
        let separator = if data.insts.len() > 8 { "\n    " } else { " " };
        let mut off_edge = Vec::new();
        for &inst in &data.insts {
            write!(out, "{separator}{}", self.statement(block, inst, entries))?;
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

    fn statement(&mut self, block: Block, inst: Inst, entries: Entries) -> String {
        let cell = |Track { tape, cell, .. }| {
            cell.map_or_else(|| format!("*{tape}"), |index| format!("{tape}_origin[{index}]"))
        };
        match inst {
            Inst::Step => {
                let entry = self.program.states[self.program.blocks[block].state].entry;
                let (action, again) = match entries {
                    Entries::Only(_) | Entries::Mostly(_) => ("STEP", entry),
                    Entries::States => ("PAUSE", entry),
                    Entries::Steps => ("PAUSE", block),
                };
                format!("{action}({});", self.number(Place::Before(again)))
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
            switch(&value, &ways, this.has_spare_symbol)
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
            Terminator::Choose(_) => unreachable!("a nondeterministic machine was refused"),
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
