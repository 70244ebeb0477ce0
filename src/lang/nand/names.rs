//! The names under which checkpoints hold a program's variables, wherever its layout puts them.

use cranelift_entity::EntityRef;
use rustc_hash::FxHashMap;

use super::layout::Layout;
use super::plain::{Plain, Variable};
use crate::ir::TapeDecl;
use crate::lang::frontend::Names;

pub(super) fn names(plain: &Plain, layout: &Layout) -> Names {
    let tapes = layout.tapes.iter().enumerate();
    Names {
        tapes: tapes.map(|(index, tape)| symbols(plain, layout, index, tape)).collect(),
        queues: Vec::new(),
        bits: bits(plain, layout),
        one_head: true,
    }
}

/// A symbol is written as the arrays that hold 1 there, in alphabetical order.
fn symbols(plain: &Plain, layout: &Layout, index: usize, tape: &TapeDecl) -> Vec<String> {
    let tracks = layout.arrays.iter().filter_map(|(array, home)| {
        let track = home.track.filter(|track| track.tape.index() == index)?;
        Some((&*plain.arrays[array], track.digit))
    });
    let mut tracks: Vec<(&str, u8)> = tracks.collect();
    tracks.sort_unstable();
    let text = |symbol: u16| {
        let set = tracks.iter().filter(|(_, digit)| symbol >> digit & 1 == 1);
        set.map(|&(name, _)| name).collect::<Vec<_>>().join(" ")
    };
    (0..tape.symbols).map(text).collect()
}

/// A scalar that expansion made is counted among those of its role, as in `pc 2`, so that its name
/// does not depend on how many gates the sugar takes.
fn bits(plain: &Plain, layout: &Layout) -> Vec<String> {
    let mut names = vec![String::new(); layout.bits as usize];
    let mut made = FxHashMap::default();
    for (var, variable) in &plain.variables {
        let ordinal = match *variable {
            Variable::Made(role) => {
                Some((role, *made.entry(role).and_modify(|last| *last += 1).or_insert(0u32)))
            }
            Variable::Scalar | Variable::Cell(..) => None,
        };
        if let Some(bit) = layout.scalars.get(&var) {
            names[bit.index()] = match ordinal {
                Some((role, ordinal)) => format!("{} {ordinal}", role.stem()),
                None => plain.scalars[&var].to_string(),
            };
        }
    }
    for (array, home) in layout.arrays.iter() {
        for (index, bit) in &home.bits {
            names[bit.index()] = format!("{}[{index}]", plain.arrays[array]);
        }
    }
    names
}
