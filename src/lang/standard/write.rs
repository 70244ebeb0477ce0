//! Writes standard text.

use super::{MOST_STATES, MOST_SYMBOLS};
use crate::ir::{Direction, Symbol};
use crate::lang::Machine;
use crate::lang::export::{Export, ExportedState, Step};
use crate::lang::table::StateKind;
use crate::source::{Diagnostic, Diagnostics, counted, quoted};

pub(super) fn write(machine: &Machine, warnings: &mut Diagnostics) -> Result<String, Diagnostic> {
    let export = Export::of(machine, "standard")?;
    let rows = rows(&export)?;
    let columns = columns(&export)?;
    let mut digits = vec!['1'; export.alphabet.len()];
    for (&symbol, digit) in columns.iter().zip('0'..) {
        digits[usize::from(symbol)] = digit;
    }
    // A letter past the last state halts. With all 26 in use, only `---` does.
    let last = letter(rows.len() - 1);
    let next = |step: Step| {
        let own = export.states[step.next].name.parse().ok().filter(char::is_ascii_uppercase);
        let halt = own.filter(|&own| own > last).or((last < 'Z').then_some('Z'));
        rows.iter().position(|&row| row == step.next).map(letter).or(halt)
    };
    let cell = |state: &ExportedState, read: Symbol| {
        let step = state.steps[usize::from(read)].ok_or_else(|| {
            let (name, symbol) = (quoted(&state.name), quoted(export.alphabet.text(read)));
            (export.misfit(format!("state {name} has no rule for {symbol}")).at(state.span))
                .help("stopping for lack of a rule takes no step, whereas `---` writes and counts")
        })?;
        let write = digits[usize::from(step.write.unwrap_or(read))];
        let is_undefined = export.states[step.next].kind == StateKind::Undefined;
        match (write, export.direction(step)?, next(step).filter(|_| !is_undefined)) {
            (_, Direction::Left, Some(next)) => Ok(format!("{write}L{next}")),
            (_, Direction::Right, Some(next)) => Ok(format!("{write}R{next}")),
            ('1', Direction::Right, None) => Ok("---".to_owned()),
            _ => Err(export.misfit("26 states leave no letter to halt with").at(step.span)),
        }
    };
    let row =
        |&index: &usize| columns.iter().map(|&read| cell(&export.states[index], read)).collect();
    let rows = rows.iter().map(row).collect::<Result<Vec<String>, _>>()?;
    export.warn_of_renaming(&digits, warnings);
    export.warn_of_wildcards(export.states.iter(), warnings);
    export.warn_of_lost_input(&digits, warnings);
    Ok(super::syntax::joined(&rows))
}

fn letter(row: usize) -> char {
    char::from(b'A' + row as u8)
}

/// The indices of the states that have rules, in the order of their rows.
fn rows(export: &Export) -> Result<Vec<usize>, Diagnostic> {
    let states = &export.states;
    let mut rows: Vec<usize> = (0..states.len()).filter(|&index| !states[index].is_end()).collect();
    if states[0].is_end() {
        return Err(export.misfit("the machine stops before its first step").at(states[0].span));
    } else if rows.len() > MOST_STATES {
        let states = counted(rows.len(), "state");
        return Err(
            export.misfit(format!("the machine has {states}, and {MOST_STATES} is the most"))
        );
    }
    if rows[1..].iter().all(|&index| states[index].name.len() == 1) {
        rows[1..].sort_by_key(|&index| &states[index].name);
    }
    Ok(rows)
}

/// The symbols in the order of their columns.
fn columns(export: &Export) -> Result<Vec<Symbol>, Diagnostic> {
    // In a machine of one column, `---` writes a 1 that no rule reads.
    let only_blank = |(read, step): (Symbol, Step)| {
        let is_undefined = export.states[step.next].kind == StateKind::Undefined;
        read == 0 && (step.write.unwrap_or(read) == 0 || is_undefined)
    };
    let mut columns: Vec<Symbol> = export.alphabet.symbols().collect();
    if columns.len() > MOST_SYMBOLS {
        let symbols = counted(columns.len(), "symbol");
        return Err(
            export.misfit(format!("the machine has {symbols}, and {MOST_SYMBOLS} is the most"))
        );
    } else if columns.len() == 2
        && export.states.iter().flat_map(ExportedState::rules).all(only_blank)
    {
        columns.pop();
    }
    // Digits keep their own columns as far as they can.
    columns[1..].sort_by_key(|&symbol| {
        let text = export.alphabet.text(symbol);
        (!("1"..="9").contains(&text), text)
    });
    Ok(columns)
}
