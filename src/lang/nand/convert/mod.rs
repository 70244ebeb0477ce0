//! Writes machines as plain NAND programs.

mod from_barak;

use std::any::Any;
use std::borrow::Cow;

use super::frontend::Nand;
use super::gates::{Gates, Value, ZERO};
use super::plain::{Array, Plain};
use crate::lang::Machine;
use crate::source::{Diagnostic, Diagnostics};

pub(super) fn write_machine(
    machine: &Machine,
    warnings: &mut Diagnostics,
) -> Result<String, Diagnostic> {
    match (looping_program(machine), machine.frontend.table()) {
        (Some(plain), _) => plain.text(),
        (None, Some(table)) if machine.language() == "barak" => {
            from_barak::simulation(table, warnings)?.text()
        }
        _ => Err(Diagnostic::error(format!(
            "cannot convert {} to nand-tm: its input and output follow other conventions",
            machine.language()
        ))
        .help("barak, nand-tm and nand-circ can be converted to nand-tm")),
    }
}

pub(super) fn write_circuit(machine: &Machine, _: &mut Diagnostics) -> Result<String, Diagnostic> {
    let circuit = program(machine).filter(|plain| plain.jump.is_none()).ok_or_else(|| {
        Diagnostic::error(format!(
            "cannot convert {} to nand-circ: a circuit has no loop, and takes inputs of one length",
            machine.language()
        ))
    })?;
    circuit.text()
}

/// `machine` as plain NAND-TM, if it is in either NAND language. A circuit becomes a program that
/// marks its output and halts.
pub(in crate::lang) fn looping_program(machine: &Machine) -> Option<Cow<'_, Plain>> {
    let plain = program(machine)?;
    if plain.jump.is_some() {
        return Some(Cow::Borrowed(plain));
    }
    let (width, mut gates) = (plain.width(Array::Y), Gates::after(plain.clone()));
    let marks = plain.width(Array::Y_NONBLANK).clamp(width, width + 1);
    for index in 0..marks {
        let mark = gates.cell(Array::Y_NONBLANK, Some(index as u32));
        gates.store(mark, Value::Constant(index < width));
    }
    Some(Cow::Owned(gates.finish(Some([ZERO; 2]))))
}

fn program(machine: &Machine) -> Option<&Plain> {
    let frontend: &dyn Any = &*machine.frontend;
    frontend.downcast_ref::<Nand>().map(|nand| &nand.plain)
}
