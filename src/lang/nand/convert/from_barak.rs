//! A NAND-TM program that simulates one of Barak's Turing machines.
//!
//! The machine's cell k + 1 is index k, with its symbol coded in several arrays. Two of those are
//! `Y` and `Y_nonblank`, so the output is in place whenever the machine halts. Cell 0 is held in
//! scalars, and each state is a scalar. The program copies the input to `Y`, returns to index 0,
//! and from then on takes one pass for each step of the machine.

use cranelift_entity::SecondaryMap;

use crate::ir::{Direction, StateId, Symbol};
use crate::lang::nand::gates::{Gates, ONE, Value};
use crate::lang::nand::plain::{Array, Plain, Var};
use crate::lang::table::{Alphabet, Read, StateKind, Table};
use crate::source::{Diagnostic, Diagnostics, limits, quoted};

pub(super) fn simulation(table: &Table, warnings: &mut Diagnostics) -> Result<Plain, Diagnostic> {
    warn_of_missing_rule(table, warnings);
    let mut gates = Gates::new();
    let prologue = Prologue::new(&mut gates);
    let codes = codes(&table.alphabet);
    let tape = Tape::new(&mut gates, &codes);
    let working = table.states.iter().filter(|(_, state)| state.kind == StateKind::Working);
    let states: Vec<(StateId, Var)> =
        working.map(|(id, _)| (id, gates.scalar(&format!("state_{}", id.as_u32())))).collect();

    // At most one rule fires. Each effect is the list of the rules that have it.
    let reading = tape.read(&mut gates, &codes);
    let mut entering: SecondaryMap<StateId, Vec<Value>> = SecondaryMap::new();
    let mut setting = vec![Vec::new(); tape.digits.len()];
    let (mut firing, mut left, mut right, mut halt) = (vec![], vec![], vec![], vec![]);
    for &(id, var) in &states {
        for rule in &table.states[id].rules {
            let action = rule.actions[0];
            let Read::Is(read) = action.read else {
                unreachable!("Barak's rules have no wildcard")
            };
            let fires = gates.and(Value::Of(var), reading[usize::from(read)]);
            firing.push(fires);
            let code = codes[usize::from(action.write.unwrap_or(read))];
            for (digit, rules) in setting.iter_mut().enumerate() {
                rules.extend((code >> digit & 1 == 1).then_some(fires));
            }
            match action.direction {
                Some(Direction::Left) => left.push(fires),
                Some(Direction::Right) => right.push(fires),
                None => {}
            }
            match table.states[rule.next].kind {
                StateKind::Working => entering[rule.next].push(fires),
                _ => halt.push(fires),
            }
        }
        limits::RULES.check(gates.lines())?;
    }
    let [fired, left, right, halt] = [firing, left, right, halt].map(|rules| gates.any(rules));

    entering[table.start].push(prologue.ending);
    for (id, var) in states {
        let entered = gates.any(entering[id].iter().copied());
        gates.store(var, entered);
    }
    let written: Vec<Value> = setting.into_iter().map(|rules| gates.any(rules)).collect();
    tape.write(&mut gates, fired, &written);
    let onward = tape.shift(&mut gates, left, right, prologue.at_zero);

    // 01 goes back, 11 on, 00 halts and 10 stays.
    let back = gates.or(left, prologue.returning);
    let stop_or_back = gates.or(halt, back);
    let jump = [gates.not(stop_or_back), gates.any([back, onward, prologue.copying])];
    Ok(gates.finish(Some(jump)))
}

/// NAND-TM has no improper stop, so where the machine has no output the program has none by never
/// halting.
fn warn_of_missing_rule(table: &Table, warnings: &mut Diagnostics) {
    let mut working = table.states.values().filter(|state| state.kind == StateKind::Working);
    let gap = working.find_map(|state| {
        let covered = |symbol| state.rules.iter().any(|rule| rule.actions[0].read.matches(symbol));
        Some((state, table.alphabet.symbols().find(|&symbol| !covered(symbol))?))
    });
    if let Some((state, symbol)) = gap {
        let warning = "where the machine stops for want of a rule, the program will never halt";
        let gap = format!("this state has no rule for {}", quoted(table.alphabet.text(symbol)));
        warnings.push(Diagnostic::warning(warning).label(state.span, gap));
    }
}

/// The code of the start marker.
const START: u16 = 0b01;

/// A code for each symbol. Digit 0 is `Y` and digit 1 is `Y_nonblank`, which only the bits set.
fn codes(alphabet: &Alphabet) -> Vec<u16> {
    let mut others = (0b100..).filter(|code| code & 0b10 == 0);
    let code = |symbol: Symbol| match alphabet.text(symbol) {
        "∅" => Some(0),
        "▷" => Some(START),
        "0" => Some(0b10),
        "1" => Some(0b11),
        _ => others.next(),
    };
    alphabet.symbols().filter_map(code).collect()
}

/// What the passes before the machine's first step are doing.
struct Prologue {
    at_zero: Value,
    copying: Value,
    returning: Value,
    /// This is the last of them.
    ending: Value,
}

impl Prologue {
    fn new(gates: &mut Gates) -> Self {
        let [started, copied, ready] =
            ["started", "copied", "ready"].map(|name| gates.scalar(name));
        let marks = gates.array("Atzero");
        let mark = gates.cell(marks, None);
        let first = gates.not(Value::Of(started));
        let at_zero = gates.or(Value::Of(mark), first);
        gates.store(mark, at_zero);
        gates.store(started, ONE);

        let within = gates.cell(Array::X_NONBLANK, None);
        let copying = gates.without(Value::Of(within), Value::Of(copied));
        for (from, to) in [(Array::X, Array::Y), (Array::X_NONBLANK, Array::Y_NONBLANK)] {
            let (from, to) = (gates.cell(from, None), gates.cell(to, None));
            let value = gates.choose(copying, Value::Of(from), Value::Of(to));
            gates.store(to, value);
        }
        let done = gates.not(copying);
        gates.store(copied, done);

        let waiting = gates.without(done, Value::Of(ready));
        let (returning, ending) = (gates.without(waiting, at_zero), gates.and(waiting, at_zero));
        let is_ready = gates.or(Value::Of(ready), ending);
        gates.store(ready, is_ready);
        Self { at_zero, copying, returning, ending }
    }
}

/// The machine's tape and head.
struct Tape {
    /// Whether the head is on cell `i` + 1, as opposed to cell 0.
    inside: Var,
    /// For each digit of a code, the variable for cell `i` + 1 and the one for cell 0. The second
    /// holds the difference from the start marker, since variables begin at 0.
    digits: Vec<(Var, Var)>,
}

impl Tape {
    fn new(gates: &mut Gates, codes: &[u16]) -> Self {
        let highest = codes.iter().filter_map(|code| code.checked_ilog2()).fold(1, u32::max);
        let digit = |digit| {
            let array = match digit {
                0 => Array::Y,
                1 => Array::Y_NONBLANK,
                _ => gates.array(&format!("Tape_{digit}")),
            };
            (gates.cell(array, None), gates.scalar(&format!("first_{digit}")))
        };
        Self { digits: (0..=highest).map(digit).collect(), inside: gates.scalar("inside") }
    }

    /// For each of `codes`, whether it is under the head.
    fn read(&self, gates: &mut Gates, codes: &[u16]) -> Vec<Value> {
        let mut matches = vec![ONE; codes.len()];
        for (digit, &(cell, first)) in self.digits.iter().enumerate() {
            let first = against_start(gates, Value::Of(first), digit);
            let set = gates.choose(Value::Of(self.inside), Value::Of(cell), first);
            let clear = gates.not(set);
            for (so_far, code) in matches.iter_mut().zip(codes) {
                *so_far = gates.and(*so_far, if code >> digit & 1 == 1 { set } else { clear });
            }
        }
        matches
    }

    /// Writes the digits of `code` under the head if `fired`.
    fn write(&self, gates: &mut Gates, fired: Value, code: &[Value]) {
        let inside = Value::Of(self.inside);
        let (on_cell, on_first) = (gates.and(fired, inside), gates.without(fired, inside));
        for (digit, (&(cell, first), &value)) in self.digits.iter().zip(code).enumerate() {
            let difference = against_start(gates, value, digit);
            for (var, here, value) in [(cell, on_cell, value), (first, on_first, difference)] {
                let value = gates.choose(here, value, Value::Of(var));
                gates.store(var, value);
            }
        }
    }

    /// Moves the head between cells 0 and 1, which share index 0. Gives whether `i` must go up.
    fn shift(&self, gates: &mut Gates, left: Value, right: Value, at_zero: Value) -> Value {
        let onward = gates.and(right, Value::Of(self.inside));
        let leaving = gates.and(left, at_zero);
        let staying = gates.without(Value::Of(self.inside), leaving);
        let inside = gates.or(staying, right);
        gates.store(self.inside, inside);
        onward
    }
}

/// Whether `value` differs from the start marker's `digit`.
fn against_start(gates: &mut Gates, value: Value, digit: usize) -> Value {
    if START >> digit & 1 == 1 { gates.not(value) } else { value }
}
