//! Runs a machine on runs of words, proves rules about the loops that it makes, and applies them.
//!
//! Rules are looked for and applied only where the head has just turned round. Every loop but a
//! translated cycle has such a place.

mod account;
mod algebra;
mod cut;
mod effect;
mod prover;
mod rule;
mod tape;
mod words;

use dashu_int::ops::BitTest;
use dashu_int::{IBig, UBig};
use rustc_hash::FxHashMap;

use super::method::{Method, Pause, Work};
use super::scene::Scene;
use super::table::{Row, Table};
use crate::state::{Count, Order, Position, Proof};
use account::Account;
use effect::Change;
use rule::{Rule, Times};
use tape::{Run, Tape};
use words::{Head, Word, Words};

const MOVE: Work = 20;
const TURN: Work = 30;
const RULE: Work = 500;
/// The work that proofs may take before the moves have earned them any.
const FIRST_CREDIT: i64 = 30_000;
/// The longest step count, in bits: about 1.5 million digits. Multiplying and printing longer
/// numbers would hold up an interruption.
const MOST_BITS: usize = 5_000_000;
const MOST_SHAPES: usize = 1 << 14;
/// The most rules to keep for one head and the word ahead of it.
const MOST_RULES: usize = 32;

/// The rules that begin with a head and the word ahead of it, the newest last.
type Book = FxHashMap<(Head, Word), Vec<Rule>>;

pub(super) struct Rules {
    words: Words,
    book: Book,
    book_bytes: usize,
    shapes: FxHashMap<u64, Sightings>,
    /// The moves made, which is the clock for `shapes`.
    moves: u64,
    /// The work that proofs may still take. Moves earn it.
    credit: i64,

    tape: Tape<UBig>,
    /// Whether the last move turned the head round, and rules have yet to be tried.
    turned: bool,
    steps: UBig,
    /// The tape's first word is `origin` words right of position `anchor`.
    anchor: IBig,
    origin: IBig,
    #[cfg(test)]
    pub applied: Applied,
}

/// How many times rules of each kind were applied.
#[cfg(test)]
#[derive(Debug, Default)]
pub(super) struct Applied {
    pub all: u64,
    pub nested: u64,
    pub compound: u64,
}

struct Sightings {
    last_move: u64,
    count: u32,
    /// The count at which to try a proof. It doubles with each try.
    due: u32,
}

impl Rules {
    /// Rules over words of `size` cells, which have yet to load their first scene.
    pub fn new(size: usize, state: Row) -> Self {
        Self {
            words: Words::new(size),
            book: Book::default(),
            book_bytes: 0,
            shapes: FxHashMap::default(),
            moves: 0,
            credit: FIRST_CREDIT,
            tape: Tape::new(Head { state, behind: Word::BLANK, rightward: true }),
            turned: false,
            steps: UBig::ZERO,
            anchor: IBig::ZERO,
            origin: IBig::ZERO,
            #[cfg(test)]
            applied: Applied::default(),
        }
    }

    /// Lets proofs take all the work they like, so that even a short run is full of them.
    #[cfg(test)]
    pub fn eager(self) -> Self {
        Self { credit: i64::MAX / 2, ..self }
    }

    /// Applies the newest rule that fits, and gives the work it took.
    fn apply_rule(&mut self, order: &Order<'_>) -> Result<Option<Work>, Pause> {
        let Some(rules) = self.book.get_mut(&self.tape.outlook()) else { return Ok(None) };
        for rule in rules.iter_mut().rev() {
            let Some((values, times)) = rule.bind(&self.tape.sides, |count| count.clone().into())
            else {
                continue;
            };
            let times = match times {
                Times::Exactly(times, _) => Some(times),
                Times::Endless if order.endless_until().is_some() => None,
                Times::Endless => {
                    let change = rule.once.at(&values);
                    let proof = endless(rule, change, &mut self.tape, self.words.size);
                    return Err(Pause::NeverHalts(proof));
                }
            };
            let room = order.until.map(|until| until - &self.steps);
            let before = rule.power_bytes();
            let change = rule.apply(values, times, room.as_ref());
            self.book_bytes += rule.power_bytes() - before;
            let Some(Change { next, steps, origin }) = change else { continue };
            for ((count, modulus, residue), value) in rule.variables(&mut self.tape.sides).zip(next)
            {
                *count = count_of(value, modulus, residue);
            }
            for (index, side) in rule.sides.iter().enumerate() {
                self.tape.reshape(index, side.slots.len());
            }
            let length = steps.as_words().len() as Work;
            let limiting = room.map_or(0, |room| room.as_words().len() as Work);
            self.steps += steps;
            self.origin += origin;
            #[cfg(test)]
            {
                self.applied.all += 1;
                self.applied.nested += u64::from(rule.nested);
                self.applied.compound += u64::from(rule.power_bytes() > 0);
            }
            return Ok(Some(RULE + limiting + 3 * length * length.isqrt()));
        }
        Ok(None)
    }

    /// Notes the tape's shape, tries a proof if it keeps coming back, and gives the work it took.
    fn watch(&mut self, table: &mut Table) -> Work {
        if self.shapes.len() == MOST_SHAPES {
            self.shapes.clear();
        }
        let fresh = Sightings { last_move: self.moves, count: 0, due: 2 };
        let seen = self.shapes.entry(self.tape.shape()).or_insert(fresh);
        let gap = self.moves - std::mem::replace(&mut seen.last_move, self.moves);
        seen.count = seen.count.saturating_add(1);
        if seen.count < seen.due || self.credit < 0 {
            return TURN;
        }
        seen.due = seen.count.saturating_mul(2);
        // A count may need several turns of the loop to come back to its residue class.
        let moves = 6 * gap + 16;
        let (rule, work) = prover::prove(table, &mut self.words, &self.book, &self.tape, moves);
        self.credit -= work as i64;
        if let Some(rule) = rule {
            self.book_bytes += rule.bytes();
            let rules = self.book.entry(self.tape.outlook()).or_default();
            if rules.len() == MOST_RULES {
                self.book_bytes -= rules.remove(0).bytes();
            }
            rules.push(rule);
            self.turned = true;
        }
        TURN + work
    }

    /// The memory of the tape, taking every count to be as long as the longest can be.
    fn tape_bytes(&self) -> usize {
        let runs: usize = self.tape.sides.iter().map(Vec::capacity).sum();
        runs * size_of::<Run<UBig>>()
            + (self.tape.sides.iter().map(Vec::len).sum::<usize>() + 8)
                * size_of_val(self.steps.as_words()).saturating_sub(16)
    }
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
        let most_runs = affordable.min(memory / (4 * size_of::<Run<UBig>>() + 2 * self.words.size));
        let Some((tape, anchor)) = cut::cut(scene, &mut self.words, most_runs) else {
            return false;
        };
        (self.tape, self.anchor, self.origin) = (tape, anchor, IBig::ZERO);
        (self.steps, self.turned) = (scene.steps.clone(), false);
        true
    }

    fn run(&mut self, table: &mut Table, order: &Order<'_>, work: &mut Work) -> Result<(), Pause> {
        // Tables and stacks double when they grow.
        if 2 * self.bytes() > order.memory {
            let scene = self.scene();
            let mut fresh = Self::new(self.words.size, scene.state);
            if !fresh.load(table, &scene, Work::MAX, order.memory)
                || 3 * fresh.bytes() > order.memory
            {
                return Err(Pause::Full);
            }
            *self = fresh;
        }
        while *work > 0 {
            let spent = if !std::mem::take(&mut self.turned) {
                let rightward = self.tape.head.rightward;
                let mut account = Account {
                    steps: &mut self.steps,
                    origin: &mut self.origin,
                    until: order.until,
                    work: MOVE,
                };
                self.tape.step(table, &mut self.words, &mut account).ok_or(Pause::Blocked)?;
                self.turned = self.tape.head.rightward != rightward;
                self.moves += 1;
                self.credit += account.work as i64;
                account.work
            } else if self.steps.bit_len() > MOST_BITS {
                self.turned = true;
                return Err(Pause::Full);
            } else if let Some(spent) = self.apply_rule(order)? {
                // A rule may have stopped short of its last application.
                self.turned = true;
                self.credit += spent as i64;
                spent
            } else {
                self.watch(table)
            };
            *work = work.saturating_sub(spent + std::mem::take(&mut self.words.work));
        }
        Ok(())
    }

    fn steps(&self) -> UBig {
        self.steps.clone()
    }

    fn scene(&self) -> Scene {
        let start = &self.anchor + &self.origin * self.words.size;
        let tape = cut::join(&self.tape, &self.words, start);
        Scene { state: self.tape.head.state, steps: self.steps.clone(), tape }
    }

    fn bytes(&self) -> usize {
        let shapes = self.shapes.capacity() * size_of::<(u64, Sightings)>();
        self.tape_bytes() + self.words.bytes() + self.book_bytes + shapes
    }
}
