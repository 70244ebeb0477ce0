//! Lowers a table to the IR.
//!
//! A state becomes a tree of switches, one level for each tape that its rules look at, whose leaves
//! are one block for each rule, or a choice among such blocks. Symbols that leave the same rules
//! in play share a subtree.

use cranelift_entity::EntityRef;
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::{Read, Rule, StateKind, Table, TableState};
use crate::ir::{
    Block, Builder, Inst, Insts, Program, StateId, Stop, TapeDecl, TapeId, Terminator,
};
use crate::source::{Diagnostic, limits};

/// The indices of the rules that may still match, in order.
type Candidates = SmallVec<[u32; 4]>;

pub(super) fn lower(table: &Table) -> Result<Program, Diagnostic> {
    limits::TAPES.check(table.tapes)?;
    let mut lowering =
        Lowering { table, builder: Builder::default(), subtrees: FxHashMap::default(), cases: 0 };
    for _ in 0..table.tapes {
        lowering.builder.tape(TapeDecl { symbols: table.alphabet.len() as u16, edge: table.edge });
    }
    for state in table.states.values() {
        lowering.builder.state(&state.name, state.span);
    }
    for (id, state) in &table.states {
        lowering.subtrees.clear();
        let terminator = match state.kind {
            StateKind::Working => {
                lowering.dispatch(id, 0, (0..state.rules.len() as u32).collect())?
            }
            StateKind::Halting | StateKind::Undefined => lowering.stop(state, Stop::Halt),
        };
        lowering.builder.fill(lowering.builder.entry(id), [], terminator);
    }
    let entry = lowering.builder.entry(table.start);
    Ok(lowering.builder.finish(entry))
}

struct Lowering<'a> {
    table: &'a Table,
    builder: Builder,
    /// The current state's blocks, by the first tape still to be read and the rules in play.
    subtrees: FxHashMap<(usize, Candidates), Block>,
    /// The switch targets made so far, which wildcards on several tapes can multiply.
    cases: usize,
}

impl Lowering<'_> {
    /// A stop in `state`, which is the `usual` one unless it ends a search.
    fn stop(&self, state: &TableState, usual: Stop) -> Terminator {
        let accepts = self.table.is_nondeterministic && state.accepting;
        Terminator::Stop(if accepts { Stop::Accept } else { usual })
    }

    /// Chooses among `candidates`, which all match the tapes before `tape`.
    fn dispatch(
        &mut self,
        id: StateId,
        tape: usize,
        candidates: Candidates,
    ) -> Result<Terminator, Diagnostic> {
        let state = &self.table.states[id];
        let (tape, candidates) = self.narrow(state, tape, candidates);
        if candidates.is_empty() {
            return Ok(state.fallback.map_or(self.stop(state, self.table.no_rule), |next| {
                Terminator::Jump(self.builder.entry(next))
            }));
        }
        if tape == self.table.tapes && candidates.len() > 1 {
            let ways = candidates.iter().map(|&rule| self.subtree(id, tape, smallvec![rule]));
            return ways.collect::<Result<_, _>>().map(Terminator::Choose);
        } else if tape == self.table.tapes {
            return self.subtree(id, tape, candidates).map(Terminator::Jump);
        }
        // Each wildcard but the last is carried into the subtree of every symbol.
        let is_wild = |rule: &&u32| state.rules[**rule as usize].actions[tape].read.is_wild();
        let carried = candidates.iter().filter(is_wild).count().saturating_sub(1);
        let symbols = self.table.alphabet.len();
        self.cases += symbols.max(candidates.len()) + carried * symbols;
        limits::RULES.check(self.cases).map_err(|fault| fault.at(state.span))?;
        let targets = self.table.alphabet.symbols().map(|symbol| {
            let matches =
                |&rule: &u32| state.rules[rule as usize].actions[tape].read.matches(symbol);
            self.subtree(id, tape + 1, candidates.iter().copied().filter(matches).collect())
        });
        Ok(Terminator::Switch {
            tape: TapeId::new(tape),
            targets: targets.collect::<Result<_, _>>()?,
        })
    }

    /// The block that chooses among `candidates`, or applies the only one.
    fn subtree(
        &mut self,
        id: StateId,
        tape: usize,
        candidates: Candidates,
    ) -> Result<Block, Diagnostic> {
        let state = &self.table.states[id];
        let key = self.narrow(state, tape, candidates);
        if let Some(&block) = self.subtrees.get(&key) {
            return Ok(block);
        }
        let block = match (key.0 == self.table.tapes, &key.1[..]) {
            (true, &[rule]) => {
                let rule = &state.rules[rule as usize];
                self.builder.add(
                    id,
                    rule.span,
                    effects(rule),
                    Terminator::Jump(self.builder.entry(rule.next)),
                )
            }
            _ => {
                let terminator = self.dispatch(id, key.0, key.1.clone())?;
                self.builder.add(id, state.span, [], terminator)
            }
        };
        self.subtrees.insert(key, block);
        Ok(block)
    }

    /// Drops the rules after one that is sure to match, but for its rivals, and skips the tapes that
    /// no rule looks at.
    fn narrow(
        &self,
        state: &TableState,
        tape: usize,
        mut candidates: Candidates,
    ) -> (usize, Candidates) {
        let actions = |rule: u32| &state.rules[rule as usize].actions;
        if let Some(sure) = candidates
            .iter()
            .position(|&rule| actions(rule)[tape..].iter().all(|action| action.read == Read::Any))
        {
            let rule = |index: &u32| &state.rules[*index as usize];
            let is_rival = |other: &&u32| state.are_rivals(rule(&candidates[sure]), rule(other));
            let rivals = candidates[sure + 1..].iter().take_while(is_rival).count();
            candidates.truncate(sure + 1 + rivals);
        }
        let looked_at =
            |&tape: &usize| candidates.iter().any(|&rule| actions(rule)[tape].read != Read::Any);
        ((tape..self.table.tapes).find(looked_at).unwrap_or(self.table.tapes), candidates)
    }
}

fn effects(rule: &Rule) -> Insts {
    let mut insts = Insts::from_elem(Inst::Step, 1);
    for (index, action) in rule.actions.iter().enumerate() {
        let tape = TapeId::new(index);
        insts.extend(
            action
                .write
                .filter(|&symbol| action.read != Read::Is(symbol))
                .map(|symbol| Inst::Write { tape, symbol }),
        );
        insts.extend(action.direction.map(|direction| Inst::Move { tape, direction }));
    }
    insts
}
