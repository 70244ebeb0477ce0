//! Runs a machine on runs of words, proves rules about the loops that it makes, and applies them.
//!
//! Rules are looked for and applied only where the head has just turned round. Every loop but a
//! translated cycle has such a place.

mod account;
mod algebra;
mod arithmetic;
mod circuit;
mod climb;
mod cut;
mod describe;
mod effect;
mod notebook;
mod prover;
mod rule;
mod survey;
mod tape;
mod words;

use dashu_int::ops::BitTest;
use dashu_int::{IBig, UBig};

use super::method::{Method, Pause, Work, heap_bytes};
use super::scene::Scene;
use super::table::{Row, Table};
use crate::state::{Count, Order, Position, Proof};
use account::Account;
pub(crate) use algebra::variable_name;
use circuit::{Circuit, Course};
pub(super) use climb::Climb;
pub(crate) use describe::Described;
use effect::Change;
use notebook::Notebook;
use rule::{Repeated, Rule, Times};
pub(crate) use survey::Survey;
use tape::{Run, Tape};
use words::{Head, Word};

/// The work of a move, and of applying a rule to short counts.
const MOVE: Work = 20;
const RULE: Work = 500;
/// The longest step count, in bits: about 1.5 million digits. Multiplying and printing longer
/// numbers would hold up an interruption.
const MOST_BITS: usize = 5_000_000;

pub(super) struct Rules {
    notebook: Notebook,
    circuit: Circuit,
    tape: Tape<UBig>,
    next: Next,
    steps: UBig,
    /// The tape's first word is `origin` words right of position `anchor`.
    anchor: IBig,
    origin: IBig,
    #[cfg(test)]
    pub applied: Applied,
}

/// What to try next.
#[derive(Clone, Copy)]
enum Next {
    Move,
    /// The last move turned the head round, or the last leap may have stopped short.
    Rule,
    Circuit,
}

/// How many times rules of each kind were applied.
#[cfg(test)]
#[derive(Debug, Default)]
pub(super) struct Applied {
    pub all: u64,
    pub nested: u64,
    pub unrolled: u64,
    pub compound: u64,
}

impl Rules {
    /// Rules over words of `size` cells, which have yet to load their first scene.
    pub fn new(size: usize, state: Row) -> Self {
        Self {
            notebook: Notebook::new(size),
            tape: Tape::new(Head { state, behind: Word::BLANK, rightward: true }),
            circuit: Circuit::new(),
            next: Next::Move,
            steps: UBig::ZERO,
            anchor: IBig::ZERO,
            origin: IBig::ZERO,
            #[cfg(test)]
            applied: Applied::default(),
        }
    }

    /// Lets proofs take all the work they like, so that even a short run is full of them.
    #[cfg(test)]
    pub fn eager(mut self) -> Self {
        self.notebook.credit = i64::MAX / 2;
        self
    }

    /// The same with no circuit, so that every leap is one rule's.
    pub fn without_circuit(self) -> Self {
        Self { circuit: Circuit::idle(), ..self }
    }

    /// The same with a circuit that has the run whenever it can.
    #[cfg(test)]
    pub fn with_eager_circuit(self) -> Self {
        Self { circuit: Circuit::eager(), ..self }
    }

    /// The edges taken on plain integers and in native code, and the flights.
    #[cfg(test)]
    pub fn circuit_uses(&self) -> [u64; 3] {
        let [plain, native] = self.circuit.word_loop.taken;
        [plain, native, self.circuit.flights]
    }

    /// Makes one move, and gives the work it took.
    fn make_move(&mut self, table: &mut Table, order: &Order<'_>) -> Result<Work, Pause> {
        let rightward = self.tape.head.rightward;
        let Self { steps, origin, notebook, .. } = self;
        let mut account = Account { steps, origin, until: order.until, work: MOVE };
        self.tape.step(table, &mut notebook.words, &mut account).ok_or(Pause::Blocked)?;
        if self.tape.head.rightward != rightward {
            self.next = Next::Rule;
        }
        notebook.moves += 1;
        notebook.credit += account.work as i64;
        Ok(account.work)
    }

    /// Applies a rule or looks for one, and gives the work it took.
    fn try_rules(&mut self, table: &mut Table, order: &Order<'_>) -> Result<Work, Pause> {
        if let Some(spent) = self.apply_rule(order)? {
            self.notebook.credit += spent as i64;
            return Ok(spent);
        }
        let (spent, is_proved) = self.notebook.watch(table, &self.tape, &mut prover::samples);
        self.next = if is_proved { Next::Rule } else { Next::Move };
        Ok(spent)
    }

    /// Lets the circuit advance the run for about `allowed` work, and gives the work it took.
    fn run_circuit(&mut self, table: &mut Table, order: &Order<'_>, allowed: Work) -> Work {
        let Self { tape, steps, origin, .. } = self;
        let course = Course { tape, steps, origin, until: order.until };
        let (spent, goes_on) = self.circuit.run(table, &mut self.notebook, course, allowed);
        self.next = if goes_on { Next::Circuit } else { Next::Rule };
        spent
    }

    /// Applies the newest rule that fits, and gives the work it took.
    fn apply_rule(&mut self, order: &Order<'_>) -> Result<Option<Work>, Pause> {
        let size = self.notebook.words.size;
        let Some(rules) = self.notebook.book.get_mut(&self.tape.outlook()) else { return Ok(None) };
        for rule in rules.iter_mut().rev() {
            let Some((values, times)) = rule.bind(&self.tape.sides, |count| count.clone().into())
            else {
                continue;
            };
            let times = match times {
                Times::Exactly(times, _)
                    if order.until.is_none() && rule.outgrows(&values, &times, MOST_BITS) =>
                {
                    return Err(Pause::Huge { size });
                }
                Times::Exactly(times, _) => Some(times),
                Times::Endless if order.endless_until().is_some() => None,
                Times::Endless => {
                    let change = rule.once.at(&values);
                    let proof = endless(rule, change, &mut self.tape, size);
                    return Err(Pause::NeverHalts(proof));
                }
            };
            let room = order.until.map(|until| room(&self.steps, until));
            let before = rule.power_bytes();
            let first = rule.uses.first.is_none().then(|| (self.steps.clone(), values.clone()));
            let change = rule.apply(values, times, room.as_ref());
            self.notebook.book_bytes += rule.power_bytes() - before;
            let Some((Change { next, steps, origin }, times)) = change else { continue };
            rule.uses.note(Some(&times));
            rule.uses.first = first.or(rule.uses.first.take());
            rule.set(&mut self.tape, next, count_of);
            if self.circuit.is_due() && matches!(rule.repeated, Repeated::Steady(_)) {
                self.next = Next::Circuit;
            }
            let length = steps.as_words().len() as Work;
            let limiting = room.map_or(0, |room| room.as_words().len() as Work);
            self.steps += steps;
            self.origin += origin;
            #[cfg(test)]
            {
                self.applied.all += 1;
                self.applied.nested += u64::from(rule.nested);
                self.applied.unrolled += u64::from(rule.unrolled);
                self.applied.compound += u64::from(rule.power_bytes() > 0);
            }
            return Ok(Some(RULE + limiting + 3 * length * length.isqrt()));
        }
        Ok(None)
    }

    /// The memory of the tape, taking every count to be as long as the longest can be.
    fn tape_bytes(&self) -> usize {
        let runs: usize = self.tape.sides.iter().map(Vec::capacity).sum();
        runs * size_of::<Run<UBig>>() + heap_bytes(self.tape.runs() + 8, &self.steps)
    }
}

/// The steps from `steps` to `until`, or fewer that are still plenty for one leap. Subtracting from
/// a limit of a million digits would take far longer than the leap.
fn room(steps: &UBig, until: &UBig) -> UBig {
    let plenty = 8 * steps.bit_len() + 512;
    if plenty + 2 < until.bit_len() { UBig::ONE << plenty } else { until - steps }
}

fn count_of(value: IBig, modulus: &IBig, residue: &IBig) -> UBig {
    let count = if modulus.is_one() { value } else { value * modulus + residue };
    count.try_into().expect("a rule leaves every run with a word")
}

/// The proof that `rule`, which makes `change` next, applies to `tape` for ever.
fn endless(rule: &Rule, change: Change, tape: &mut Tape<UBig>, size: usize) -> Proof {
    let left = rule.sides[0].slots.iter().filter(|slot| slot.1.is_variable()).count();
    let mut counts: Vec<_> = (rule.variables(&mut tape.sides).zip(change.next))
        .map(|((count, modulus, residue), next)| {
            (Count(count.clone()), Count(count_of(next, modulus, residue)))
        })
        .collect();
    counts[left..].reverse();
    let (before, after): (Vec<_>, _) =
        counts.into_iter().filter(|(before, after)| before != after).unzip();
    let steps = Count(change.steps);
    match change.origin * size {
        _ if !before.is_empty() => {
            Proof::EndlessRule { block_size: Count(size.into()), steps, before, after }
        }
        offset if offset.is_zero() => Proof::Cycle { period: steps },
        offset => Proof::TranslatedCycle { period: steps, offset: Position(offset) },
    }
}

impl Method for Rules {
    fn load(&mut self, _: &Table, scene: &Scene, work: Work, memory: usize) -> bool {
        let affordable = usize::try_from(work / MOVE).unwrap_or(usize::MAX);
        let most_runs =
            affordable.min(memory / (4 * size_of::<Run<UBig>>() + 2 * self.notebook.words.size));
        let Some((tape, anchor)) = cut::cut(scene, &mut self.notebook.words, most_runs) else {
            return false;
        };
        (self.tape, self.anchor, self.origin) = (tape, anchor, IBig::ZERO);
        (self.steps, self.next) = (scene.steps.clone(), Next::Move);
        self.circuit.unload();
        true
    }

    fn run(&mut self, table: &mut Table, order: &Order<'_>, work: &mut Work) -> Result<(), Pause> {
        // Tables and stacks double when they grow.
        if 2 * self.bytes() > order.memory {
            let scene = self.scene();
            let mut fresh = Self::new(self.notebook.words.size, scene.state);
            if !fresh.load(table, &scene, Work::MAX, order.memory)
                || 3 * fresh.bytes() > order.memory
            {
                return Err(Pause::Full);
            }
            *self = fresh;
        }
        while *work > 0 {
            let was_in_flight = self.is_in_flight();
            let spent = match self.next {
                Next::Move => self.make_move(table, order)?,
                _ if self.steps.bit_len() > MOST_BITS => {
                    let size = self.notebook.words.size;
                    return Err(order.until.map_or(Pause::Huge { size }, |_| Pause::Full));
                }
                Next::Rule => self.try_rules(table, order)?,
                Next::Circuit => self.run_circuit(table, order, *work),
            };
            self.circuit.rest(spent);
            *work = work.saturating_sub(spent + std::mem::take(&mut self.notebook.words.work));
            if was_in_flight && !self.is_in_flight() {
                // The contest waits for a flight to land, so it must be let in before the next.
                break;
            }
        }
        Ok(())
    }

    fn is_in_flight(&self) -> bool {
        self.circuit.is_in_flight()
    }

    fn steps(&self) -> UBig {
        self.steps.clone()
    }

    fn scene(&self) -> Scene {
        let start = &self.anchor + &self.origin * self.notebook.words.size;
        let tape = cut::join(&self.tape, &self.notebook.words, start);
        Scene { state: self.tape.head.state, steps: self.steps.clone(), tape }
    }

    fn bytes(&self) -> usize {
        self.tape_bytes() + self.notebook.bytes() + self.circuit.bytes()
    }
}
