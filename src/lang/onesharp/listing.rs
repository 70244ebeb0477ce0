//! Writes a 1# program with one explained instruction a line.

use std::any::Any;
use std::fmt::Write;

use super::OneSharp;
use super::syntax::{Instruction, Operation};
use crate::lang::Machine;
use crate::source::{Diagnostic, Diagnostics, limits};

/// Longer instructions push their own comments to the right, and no others.
const WIDEST_COLUMN: usize = 32;

pub(super) fn write(machine: &Machine, _: &mut Diagnostics) -> Result<String, Diagnostic> {
    let frontend: &dyn Any = &*machine.frontend;
    let Some(OneSharp { instructions, .. }) = frontend.downcast_ref() else {
        let language = machine.language();
        return Err(Diagnostic::error(format!(
            "only a 1# program can be listed as 1#, and this machine is in {language}"
        ))
        .help("1# has registers of 1 and # in place of a tape"));
    };
    let words: Vec<String> = instructions.iter().map(Instruction::text).collect();
    let width = words.iter().map(String::len).max().unwrap_or(0).min(WIDEST_COLUMN);
    let digits = instructions.len().to_string().len();
    let mut listing = String::new();
    for (number, (word, instruction)) in (1..).zip(words.iter().zip(instructions)) {
        let explanation = explain(instruction, number, instructions.len());
        let _ = writeln!(listing, "{word:width$}  ; {number:digits$}: {explanation}");
    }
    limits::SOURCE_BYTES
        .check(listing.len())
        .map_err(|fault| fault.help("the listing would be too long to read back"))?;
    Ok(listing)
}

/// What instruction `number` does in a program of `length` instructions.
fn explain(instruction: &Instruction, number: usize, length: usize) -> String {
    let place = |target: isize| match usize::try_from(target) {
        Ok(target) if (1..=length).contains(&target) => target.to_string(),
        Ok(target) if target == length + 1 => format!("{target} (halt)"),
        _ => format!("{target} (outside the program)"),
    };
    let (summary, targets) = (instruction.summary(), instruction.targets(number));
    match instruction.operation {
        Operation::Append(_) => summary,
        Operation::Forward | Operation::Backward => format!("{summary}, to {}", place(targets[0])),
        Operation::Cases => {
            let [hash, one, empty] = [0, 1, 2].map(|way| place(targets[way]));
            format!("{summary}: empty to {empty}, 1 to {one}, # to {hash}")
        }
    }
}
