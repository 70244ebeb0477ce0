//! The description that a memory holds, decoded for people.

use super::layout::{Entry, Layout};
use super::memory::Memory;
use crate::source::{counted, grouped};
use crate::state::Count;

/// A longer table is shown only at the entry in use.
const MOST_LISTED: u64 = 64;

/// The fields that the next step depends on, each with its name.
pub(super) fn current(memory: &Memory) -> Vec<(String, String)> {
    let lane = if memory.get(1) == 0 {
        "0, so the fields are on even addresses"
    } else {
        "1, so the fields are on odd addresses"
    };
    let mut fields = vec![("parity", lane.to_owned())];
    match Layout::of(memory) {
        None => fields.push(("table", "reaches past the last address".to_owned())),
        Some(layout) => {
            let bits = |width: u64| counted(width as usize, "bit");
            let state = layout.state.get(memory).unwrap_or_default();
            let pointer = Count(layout.pointer.get_big(memory));
            fields.push(("state", format!("{}, in {}", grouped(state), bits(layout.state.width))));
            fields.push((
                "pointer",
                format!("{}, in {}", pointer.readable(), bits(layout.pointer.width)),
            ));
            if let Some(bit) = pointer.to_u64().map(|address| u64::from(memory.get(address))) {
                fields.push((
                    "entry",
                    format!("on {bit}: {}", entry(memory, &layout, 2 * state + bit)),
                ));
            }
            fields.push(("data", format!("from address {}", grouped(layout.end()))));
        }
    }
    fields.into_iter().map(|(name, value)| (name.to_owned(), value)).collect()
}

/// What each state does, if there are few.
pub(super) fn table(memory: &Memory) -> Vec<(String, String)> {
    let layout =
        Layout::of(memory).filter(|layout| layout.state.width <= MOST_LISTED.ilog2().into());
    let Some(layout) = layout else { return Vec::new() };
    let row = |state: u64| {
        let [zero, one] = [0, 1].map(|bit| entry(memory, &layout, 2 * state + bit));
        (format!("state {state}"), format!("on 0: {zero:26}  on 1: {one}"))
    };
    (0..1 << layout.state.width).map(row).collect()
}

fn entry(memory: &Memory, layout: &Layout, index: u64) -> String {
    let Entry { flip, up, next } = Entry::read(layout.entry(index).bits(memory));
    let movement = up.map_or("stay", |up| if up { "move up" } else { "move down" });
    format!("{}, {movement}, go to {next}", if flip { "flip" } else { "keep" })
}
