//! Tapes, registers and variables, to and from the names that the source has for them.

use std::io::{self, Read, Take, Write};

use rustc_hash::FxHashMap;

use super::Fault;
use super::cells::{self, Reader};
use super::header::{Decimal, Header, Register, Tape};
use crate::ir::Symbol;
use crate::lang::Machine;
use crate::lang::Names;
use crate::source::{limits, quoted};
use crate::state::{Snapshot, Stretch, TapeImage};

pub(super) fn tapes(names: &Names, snapshot: &Snapshot<'_>) -> Vec<Tape> {
    let entry = |(tape, legend): (&TapeImage<'_>, &Vec<String>)| Tape {
        head: Decimal(tape.head.clone()),
        start: Decimal(tape.start.clone()),
        legend: legend.clone(),
        stretches: stretches(tape).count() as u64,
    };
    snapshot.tapes.iter().zip(&names.tapes).map(entry).collect()
}

pub(super) fn registers(names: &Names) -> Vec<Register> {
    names.queues.iter().cloned().map(|(name, legend)| Register { name, legend }).collect()
}

pub(super) fn ones(names: &Names, snapshot: &Snapshot<'_>) -> io::Result<Vec<String>> {
    let set = snapshot.bits.iter().enumerate().filter(|&(_, &bit)| bit == 1);
    let named: Option<_> = set.map(|(index, _)| names.bits.get(index).cloned()).collect();
    named.ok_or_else(|| io::Error::other("a variable without a name is set"))
}

/// Writes the cells of the stores that `header` lists. Each symbol is its own code.
pub(super) fn write(
    out: &mut dyn Write,
    header: &Header,
    snapshot: &Snapshot<'_>,
) -> io::Result<()> {
    for (tape, entry) in snapshot.tapes.iter().zip(&header.tapes) {
        for stretch in stretches(tape) {
            cells::write_count(out, &stretch.count)?;
            cells::write_word(out, &stretch.pattern, entry.legend.len())?;
        }
    }
    let mut queues = snapshot.queues.iter().zip(&header.registers);
    queues.try_for_each(|(queue, entry)| cells::write_word(out, queue, entry.legend.len()))
}

/// Those that have any cells.
fn stretches<'a>(tape: &'a TapeImage<'a>) -> impl Iterator<Item = &'a Stretch<'a>> {
    tape.stretches.iter().filter(|stretch| !stretch.pattern.is_empty() && !stretch.count.is_zero())
}

/// The stores and the step count, at the program's entry.
pub(super) fn read(
    machine: &Machine,
    header: &Header,
    contents: &mut Take<impl Read>,
    memory: usize,
) -> Result<Snapshot<'static>, Fault> {
    let names = machine.frontend.names(&machine.program, header.registers.len());
    if (header.tapes.len(), header.registers.len()) != (names.tapes.len(), names.queues.len()) {
        return Err(Fault::damaged("its tapes and registers are not those of its machine"));
    }
    if names.one_head && header.tapes.windows(2).any(|pair| pair[0].head.0 != pair[1].head.0) {
        return Err(Fault::damaged("it has two values for `i`"));
    }
    let mut reader = Reader { contents, memory };
    let mut snapshot = Snapshot::blank(&machine.program);
    snapshot.steps = header.steps.0.clone();
    for (index, entry) in header.tapes.iter().enumerate() {
        snapshot.tapes[index] = read_tape(&mut reader, entry, &names.tapes[index])?;
    }

    let unknown = |name| Fault::damaged(format!("{} is unknown, or listed twice", quoted(name)));
    snapshot.queues.resize(names.queues.len(), Vec::new().into());
    let mut queues = indices(names.queues.iter().map(|(name, _)| name));
    for Register { name, legend } in &header.registers {
        let index = queues.remove(name).ok_or_else(|| unknown(name))?;
        snapshot.queues[index] = reader.word(&symbols(legend, &names.queues[index].1)?)?.into();
    }
    let mut bits = indices(names.bits.iter());
    for name in &header.ones {
        snapshot.bits.to_mut()[bits.remove(name).ok_or_else(|| unknown(name))?] = 1;
    }
    Ok(snapshot)
}

fn read_tape(
    reader: &mut Reader<'_, impl Read>,
    entry: &Tape,
    texts: &[String],
) -> Result<TapeImage<'static>, Fault> {
    let symbols = symbols(&entry.legend, texts)?;
    if symbols.first() != Some(&Some(0)) {
        return Err(Fault::damaged("a tape's legend does not begin with the blank"));
    }
    let mut stretches = Vec::new();
    for _ in 0..entry.stretches {
        reader.spend(size_of::<Stretch<'_>>())?;
        let (count, pattern) = (reader.count()?, reader.word(&symbols)?);
        if count.is_zero() || pattern.is_empty() {
            return Err(Fault::damaged("a stretch of tape is empty"));
        }
        stretches.push(Stretch { pattern: pattern.into(), count });
    }
    Ok(TapeImage { head: entry.head.0.clone(), start: entry.start.0.clone(), stretches })
}

/// The symbol for each entry of `legend`, where the machine writes its symbols as `texts`. Those
/// that are written alike are paired in order.
fn symbols(legend: &[String], texts: &[String]) -> Result<Vec<Option<Symbol>>, Fault> {
    limits::SYMBOLS.check(legend.len()).map_err(|fault| Fault::Damaged(fault.message))?;
    let mut free: Vec<_> = texts.iter().zip(0..=Symbol::MAX).collect();
    let mut take = |text| Some(free.remove(free.iter().position(|free| free.0 == text)?).1);
    Ok(legend.iter().map(&mut take).collect())
}

fn indices<'a>(names: impl Iterator<Item = &'a String>) -> FxHashMap<&'a String, usize> {
    names.zip(0..).collect()
}
