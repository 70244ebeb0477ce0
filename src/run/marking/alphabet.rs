//! Which of a machine's symbols its inputs are made of.
//!
//! Few formats say. An input with one of the machine's own markers in it would set right machines
//! apart, and one without all the letters would miss faults. By custom inputs are of digits and
//! small letters, and markers are capitals, `x`, `y`, `z` or signs.

use std::collections::BTreeSet;

use super::subject::{has_registers, spelling};
use crate::ir::Symbol;
use crate::lang::notation::Spelling;
use crate::lang::table::{Read, Rule, Table, TableState};
use crate::lang::{Machine, Start};

pub(super) fn input_symbols(machine: &Machine) -> Vec<String> {
    let table = match (machine.frontend.table(), spelling(machine)) {
        (None, _) if has_registers(machine) => return vec!["1".into(), "#".into()],
        (None, _) | (_, Some(Spelling::Array | Spelling::Marked)) => {
            return vec!["0".into(), "1".into()];
        }
        (Some(table), _) => table,
    };
    let text = |symbol| table.alphabet.text(symbol).to_owned();
    let is_taken = |text: &String| {
        machine.start(&Start { inputs: vec![text.clone()], ..Start::default() }).is_ok()
    };
    // A format that refuses some of the machine's symbols has a list of its own.
    let (taken, refused): (BTreeSet<_>, _) =
        table.alphabet.symbols().skip(1).map(text).partition(is_taken);
    if !refused.is_empty() {
        return taken.into_iter().collect();
    }
    let mut symbols: BTreeSet<String> = Uses::of(table).likely().into_iter().map(text).collect();
    symbols.extend(own_symbols(machine).unwrap_or_default());
    symbols.into_iter().collect()
}

/// The marks in the input that the source holds.
fn own_symbols(machine: &Machine) -> Option<Vec<String>> {
    let own = machine.start(&Start::default()).ok()?;
    let alphabet = &own.machine.frontend.table()?.alphabet;
    let cells = own.snapshot.tapes[0].stretches.iter().flat_map(|stretch| &*stretch.pattern);
    let marks: BTreeSet<&Symbol> = cells.filter(|&&cell| cell != 0).collect();
    Some(marks.into_iter().map(|&mark| alphabet.text(mark).to_owned()).collect())
}

/// What the rules do with each mark on the first tape.
struct Uses<'a> {
    table: &'a Table,
    /// The marks that are written over another symbol.
    written: BTreeSet<Symbol>,
    /// Whether one mark is overwritten by another, directly or by way of others.
    becomes: Vec<Vec<bool>>,
}

impl<'a> Uses<'a> {
    fn of(table: &'a Table) -> Self {
        let count = table.alphabet.len();
        let (mut becomes, mut written) = (vec![vec![false; count]; count], BTreeSet::new());
        for action in table.states.values().flat_map(|it| &it.rules).map(|rule| rule.actions[0]) {
            let Some(mark @ 1..) = action.write.filter(|&it| action.read != Read::Is(it)) else {
                continue;
            };
            written.insert(mark);
            if let Read::Is(read @ 1..) = action.read {
                becomes[usize::from(read)][usize::from(mark)] = true;
            }
        }
        for via in 0..count {
            let onward = becomes[via].clone();
            for row in becomes.iter_mut().filter(|row| row[via]) {
                row.iter_mut().zip(&onward).for_each(|(it, further)| *it |= further);
            }
        }
        Self { table, written, becomes }
    }

    /// The customary letters that an input may have, with the signs that are never written. In a
    /// machine without such letters, any marks that it may have and that are not made from others.
    fn likely(&self) -> Vec<Symbol> {
        let table = self.table;
        let read = marks_read(table.states.values().flat_map(|state| &state.rules));
        let rejects = |next: &TableState| next.is_end() && next.named_verdict() == Some(false);
        let opening = table.states[table.start].rules.iter();
        let first = marks_read(opening.filter(|rule| !rejects(&table.states[rule.next])));
        let is_made = |mark: Symbol| {
            let at = usize::from(mark);
            self.becomes.iter().zip(&self.becomes[at]).any(|(other, &back)| other[at] && !back)
        };
        let may_be_given = |mark: &Symbol| {
            let is_overwritten = self.becomes[usize::from(*mark)].contains(&true);
            !self.written.contains(mark)
                || first.contains(mark)
                || (is_overwritten && !is_made(*mark))
        };
        let is = |mark: Symbol, kind: fn(char) -> bool| table.alphabet.text(mark).chars().all(kind);
        let is_letter = |mark: Symbol| is(mark, |c| matches!(c, '0'..='9' | 'a'..='w'));
        let mut marks: Vec<Symbol> = read.into_iter().filter(may_be_given).collect();
        if marks.iter().any(|&mark| is_letter(mark)) {
            let is_sign = |mark| !self.written.contains(&mark) && !is(mark, char::is_uppercase);
            marks.retain(|&mark| is_letter(mark) || is_sign(mark));
        } else {
            marks.retain(|&mark| !is_made(mark));
        }
        marks
    }
}

fn marks_read<'a>(rules: impl Iterator<Item = &'a Rule>) -> BTreeSet<Symbol> {
    let mark = |rule: &Rule| match rule.actions[0].read {
        Read::Is(mark @ 1..) => Some(mark),
        _ => None,
    };
    rules.filter_map(mark).collect()
}
