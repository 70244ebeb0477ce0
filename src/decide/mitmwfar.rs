//! Rewrites a closed set that has been checked as a full certificate for Iijil's MITMWFAR.
//!
//! That wants deterministic automata, which the subset construction gives, and entries with the
//! square under the head taken off its half.

use std::collections::BTreeSet;
use std::fmt::Write;

use rustc_hash::{FxHashMap, FxHashSet};
use tapejit_verify::{ClosedSet, Machine, UNBOUNDED};

/// Its reader stops at a line of this length.
const LINE_BYTES: usize = 64 << 10;
/// No line that is short enough has more states or entries than this.
const MOST_ITEMS: usize = LINE_BYTES / 4;

/// The six lines, unless the machine is not standard text on a blank tape, the graphs have weights
/// and are not deterministic, or a line would be too long.
pub(crate) fn certificate(machine: &Machine, set: &ClosedSet) -> Option<String> {
    if machine.states() > 26 || machine.symbols > 10 || machine.tape != [vec![], vec![0]] {
        return None;
    }
    let has_weights = set.edges.iter().flatten().any(|edge| edge.weight != 0);
    let [left, right] = [0, 1].map(|side| Automaton::of(set, side, machine.symbols, has_weights));
    let automata = [left?, right?];
    let signs = [0, 1].map(|side| automata[side].signs(set, side));
    let lines = [
        machine.to_string(),
        automata[0].line(),
        automata[1].line(),
        signs[0].each_ref().map(|states| listed(states, ",")).join("_"),
        signs[1].each_ref().map(|states| listed(states, ",")).join("_"),
        accepted(machine, set, &automata, has_weights.then_some(&signs))?,
    ];
    lines.iter().all(|line| line.len() < LINE_BYTES).then(|| lines.join("\n") + "\n")
}

/// A graph made deterministic and total. State 0 is for a blank half.
struct Automaton {
    /// The nodes that each state stands for.
    nodes: Vec<BTreeSet<u32>>,
    /// The target and weight for each state and symbol.
    edges: Vec<Vec<(usize, i16)>>,
}

/// The states whose weight is never negative, and those whose weight is never positive.
type Signs = [Vec<usize>; 2];

impl Automaton {
    fn of(set: &ClosedSet, side: usize, symbols: usize, has_weights: bool) -> Option<Self> {
        let leaving = |nodes: &BTreeSet<u32>, symbol| {
            Vec::from_iter(nodes.iter().flat_map(|&node| set.leaving(side, node, symbol)))
        };
        let (mut blank, mut fresh) = (BTreeSet::new(), BTreeSet::from([0]));
        while !fresh.is_empty() {
            blank.extend(&fresh);
            let targets = leaving(&fresh, 0).into_iter().map(|edge| edge.to);
            fresh = targets.filter(|node| !blank.contains(node)).collect();
        }
        let mut states = FxHashMap::from_iter([(blank.clone(), 0)]);
        let mut automaton = Self { nodes: vec![blank], edges: Vec::new() };
        while let Some(nodes) = automaton.nodes.get(automaton.edges.len()).cloned() {
            let mut row = Vec::new();
            for symbol in 0..symbols as u8 {
                let edges = leaving(&nodes, symbol);
                if (has_weights && edges.len() > 1) || states.len() > MOST_ITEMS / symbols {
                    return None;
                }
                let targets = edges.iter().map(|edge| edge.to).collect();
                let target = *states.entry(targets).or_insert_with_key(|targets: &BTreeSet<_>| {
                    automaton.nodes.push(targets.clone());
                    automaton.nodes.len() - 1
                });
                row.push((target, edges.first().map_or(0, |edge| edge.weight)));
            }
            automaton.edges.push(row);
        }
        (automaton.edges[0][0] == (0, 0)).then_some(automaton)
    }

    fn signs(&self, set: &ClosedSet, side: usize) -> Signs {
        [-1, 1].map(|sign| {
            let signed = set.after(side, sign);
            let has_other = |nodes: &BTreeSet<_>| !nodes.is_empty() && nodes.is_disjoint(&signed);
            (0..self.nodes.len()).filter(|&state| has_other(&self.nodes[state])).collect()
        })
    }

    fn line(&self) -> String {
        let edge = |&(target, weight): &(usize, i16)| format!("{target},{weight}");
        listed(self.edges.iter().map(|row| listed(row.iter().map(edge), ";")), "_")
    }

    /// The edges into each state, as their source, symbol and weight.
    fn arriving(&self) -> Vec<Vec<(usize, u8, i16)>> {
        let mut arriving = vec![Vec::new(); self.edges.len()];
        for (from, row) in self.edges.iter().enumerate() {
            (0..).zip(row).for_each(|(symbol, &(to, it))| arriving[to].push((from, symbol, it)));
        }
        arriving
    }
}

/// The line of the entries that the start leads to. With `signs`, they have bounds.
fn accepted(
    machine: &Machine,
    set: &ClosedSet,
    automata: &[Automaton; 2],
    signs: Option<&[Signs; 2]>,
) -> Option<String> {
    // The bounds of the entries of `set` that read `symbol` from either side, without its weight.
    let bounds = |state: u32, symbol: u8, at: [usize; 2]| {
        let Some(signs) = signs else { return Some([-UNBOUNDED, UNBOUNDED]) };
        let both = |sign: usize| (0..2).all(|side| signs[side][sign].contains(&at[side]));
        let entries = set.entries.iter().filter(|entry| entry.state == state).filter_map(|entry| {
            let (mut at, side) = (at, usize::from(entry.side));
            let weight;
            (at[side], weight) = automata[side].edges[at[side]][usize::from(symbol)];
            let rest = entry.plus(-i64::from(weight));
            let least = if both(0) { rest.least.max(0) } else { rest.least };
            let most = if both(1) { rest.most.min(0) } else { rest.most };
            let is_at = (0..2).all(|it| automata[it].nodes[at[it]].contains(&entry.nodes[it]));
            (is_at && least <= most).then_some([least, most])
        });
        entries.reduce(|one, other| [one[0].min(other[0]), one[1].max(other[1])])
    };

    let arriving = automata.each_ref().map(Automaton::arriving);
    let (mut line, mut pending) = (String::new(), vec![(0, 0, [0, 0])]);
    let mut seen = FxHashSet::from_iter(pending.iter().copied());
    while let Some((state, symbol, mut at)) = pending.pop() {
        let Some(bounds) = bounds(state, symbol, at) else { continue };
        let [least, most] =
            bounds.map(|it| if it.abs() == UNBOUNDED { "-".into() } else { it.to_string() });
        let letter = char::from(b'A' + state as u8);
        let _ = write!(line, "_{letter},{symbol},{},{},{least},{most}", at[0], at[1]);

        let rule = machine.cells[state as usize * machine.symbols + usize::from(symbol)]?;
        let (ahead, behind) = (usize::from(rule.side), usize::from(1 - rule.side));
        at[behind] = automata[behind].edges[at[behind]][usize::from(rule.write)].0;
        for &(from, symbol, _) in &arriving[ahead][at[ahead]] {
            at[ahead] = from;
            pending.extend(Some((rule.next, symbol, at)).filter(|&next| seen.insert(next)));
        }
        if seen.len() > MOST_ITEMS {
            return None;
        }
    }
    line.strip_prefix('_').map(str::to_owned)
}

fn listed(items: impl IntoIterator<Item = impl ToString>, between: &str) -> String {
    Vec::from_iter(items.into_iter().map(|item| item.to_string())).join(between)
}
