//! A machine accepts if it ever reached a final state, wherever it stops. The table remembers that
//! in its state: whatever follows a final state is a copy, of the same name, that accepts.

use cranelift_entity::SecondaryMap;

use crate::ir::StateId;
use crate::lang::table::Table;
use crate::source::Diagnostic;

/// Makes `table` accept from when it first enters an accepting state.
pub(super) fn make_lasting(table: &mut Table) -> Result<(), Diagnostic> {
    let finals = table.states.iter().filter(|(_, state)| state.accepting);
    let mut pending: Vec<StateId> = finals.map(|(id, _)| id).collect();
    let mut copies: SecondaryMap<StateId, Option<StateId>> = SecondaryMap::new();
    while let Some(id) = pending.pop() {
        for index in 0..table.states[id].rules.len() {
            let next = table.states[id].rules[index].next;
            if table.states[next].accepting {
                continue;
            }
            let copy = match copies[next] {
                Some(copy) => copy,
                None => {
                    let original = table.states[next].clone();
                    let copy = table.add_state(original.name, original.span, original.kind)?;
                    (table.states[copy].rules, table.states[copy].accepting) =
                        (original.rules, true);
                    pending.push(copy);
                    *copies[next].insert(copy)
                }
            };
            table.states[id].rules[index].next = copy;
        }
    }
    Ok(())
}
