//! Tables for chunks of 4, 8, 16, … cells. Each learns its crossings by running the one below it.

use super::dictionary::{self, Chunk, Dictionary, NARROWEST};
use super::rules::Rules;
use super::table::{Arrival, Crossing, Table, Walk};

/// The number of widths.
pub(super) const RUNGS: usize = 7;

/// What things cost, in look-ups.
const WORK_PER_TURN: u64 = 1;
const WORK_PER_DESCENT: u64 = 80;
const WORK_PER_RULE: u64 = 2;

#[derive(Debug, Default)]
pub(super) struct Ladder {
    tables: [Table; RUNGS],
    /// For each rung but the lowest.
    pub dictionaries: [Dictionary; RUNGS - 1],
    /// All the work so far, counted in look-ups.
    pub work: u64,
    pub usage: [Usage; RUNGS],
}

/// What a rung has been asked to do.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Usage {
    /// The crossings that it knew, and those that it left to the rung below.
    pub hits: u64,
    pub descents: u64,
    /// What the rung below was asked to do for those.
    pub look_ups_below: u64,
}

/// Where a run stands.
#[derive(Clone, Copy)]
pub(super) struct Travel {
    pub state: u32,
    pub head: isize,
    /// The steps that may still be taken.
    pub fuel: u64,
}

/// The cells in a chunk on `rung`.
#[inline]
pub(super) const fn width(rung: usize) -> usize {
    NARROWEST << rung
}

impl Ladder {
    pub fn bytes(&self) -> usize {
        let tables = self.tables.iter().map(Table::bytes);
        tables.chain(self.dictionaries.iter().map(Dictionary::bytes)).sum()
    }

    pub fn look_up_cost(&self, rung: usize) -> f64 {
        self.tables[rung].coldness() as f64 / 4.0
    }

    pub fn descent_cost(&self, rung: usize) -> f64 {
        WORK_PER_DESCENT as f64 * self.look_up_cost(rung)
    }

    /// Forgets the crossings and the chunks of `rung` and those above it.
    pub fn forget_from(&mut self, rung: usize) {
        self.tables[rung..].fill_with(Table::default);
        self.dictionaries[rung.saturating_sub(1)..].fill_with(Dictionary::default);
    }

    /// Runs on `chunks`, from whose first cell the head is counted, until the head leaves them.
    /// `CARRIES` is true for [`Shape::Carried`](super::Shape::Carried).
    /// Returns false if the rules, the fuel or the work up to `most` ran out first.
    pub fn cross<const CARRIES: bool>(
        &mut self,
        rung: usize,
        chunks: &mut [Chunk],
        travel: &mut Travel,
        rules: &impl Rules,
        most: u64,
    ) -> bool {
        let width = width(rung) as isize;
        loop {
            let mut door = Door::at::<CARRIES>(travel, chunks, width);
            if let Some(Door { arrival, index }) = door {
                let mut walk = Walk { arrival, index, fuel: travel.fuel, crossed: 0, turns: 0 };
                self.tables[rung].follow::<CARRIES>(
                    chunks,
                    &mut walk,
                    most.saturating_sub(self.work),
                );
                self.work +=
                    walk.crossed * self.tables[rung].coldness() / 4 + walk.turns * WORK_PER_TURN;
                self.usage[rung].hits += walk.crossed;
                let reached = door.insert(Door { arrival: walk.arrival, index: walk.index });
                if CARRIES {
                    chunks[reached.behind()] = walk.arrival.carried();
                }
                *travel = Travel {
                    state: walk.arrival.state(),
                    head: reached.head(width),
                    fuel: walk.fuel,
                };
            }
            if !(0..chunks.len() as isize * width).contains(&travel.head) {
                return true;
            }
            if self.work >= most {
                return false;
            }

            let first = match (CARRIES, door) {
                (false, _) => travel.head as usize >> width.trailing_zeros(),
                (true, Some(door)) => door.index.min(door.behind()),
                (true, None) => ((travel.head - width / 2).max(0) as usize
                    >> width.trailing_zeros())
                .min(chunks.len() - 2),
            };
            let found = door.map(|door| chunks[door.index]);
            let (window, fuel) = (&mut chunks[first..=first + usize::from(CARRIES)], travel.fuel);
            travel.head -= first as isize * width;
            let crossed = self.descend::<CARRIES>(rung, window, travel, rules, most);
            let rightward = travel.head > 0;
            travel.head += first as isize * width;
            if !crossed {
                return false;
            }
            if let (Some(door), Some(found), Ok(steps)) =
                (door, found, u32::try_from(fuel - travel.fuel))
            {
                let ends = [window[0], window[window.len() - 1]];
                let [left, near] = if rightward { ends } else { [ends[1], ends[0]] };
                let next = Arrival::new(travel.state, rightward, if CARRIES { near } else { 0 });
                self.tables[rung].insert(Crossing::new(door.arrival, found, next, left, steps));
            }
        }
    }

    /// [`Self::cross`] for the one or two chunks of a crossing, by their halves.
    fn descend<const CARRIES: bool>(
        &mut self,
        rung: usize,
        window: &mut [Chunk],
        travel: &mut Travel,
        rules: &impl Rules,
        most: u64,
    ) -> bool {
        self.work += WORK_PER_DESCENT * self.tables[rung].coldness() / 4;
        self.usage[rung].descents += 1;
        let Some(below) = rung.checked_sub(1) else {
            return self.step(window, travel, rules, most);
        };
        let mut halves = [[0; 2]; 2];
        let halves = &mut halves[..window.len()];
        for (pair, &chunk) in halves.iter_mut().zip(&*window) {
            *pair = self.dictionaries[below].halves(chunk);
        }
        let asked = |ladder: &Self| ladder.usage[below].hits + ladder.usage[below].descents;
        let before = asked(self);
        let crossed = self.cross::<CARRIES>(below, halves.as_flattened_mut(), travel, rules, most);
        self.usage[rung].look_ups_below += asked(self) - before;
        let mut cells = [0; width(RUNGS - 1)];
        let cells = &mut cells[..width(rung)];
        for (chunk, pair) in window.iter_mut().zip(halves) {
            if *pair != self.dictionaries[below].halves(*chunk) {
                for (&half, cells) in pair.iter().zip(cells.chunks_exact_mut(width(below))) {
                    dictionary::spell(&self.dictionaries[..below], half, cells);
                }
                *chunk = dictionary::number(&mut self.dictionaries[..rung], cells);
            }
        }
        crossed
    }

    /// [`Self::descend`] from the lowest rung, a rule at a time.
    fn step(
        &mut self,
        window: &mut [Chunk],
        travel: &mut Travel,
        rules: &impl Rules,
        most: u64,
    ) -> bool {
        let mut cells = [0, window.len() - 1].map(|index| window[index].to_ne_bytes());
        let inside = &mut cells.as_flattened_mut()[..window.len() * NARROWEST];
        let crossed = loop {
            let Some(cell) = inside.get_mut(travel.head as usize) else { break true };
            let rule = rules.rule(travel.state, *cell).filter(|_| self.work < most);
            let Some(rule) = rule.filter(|rule| u64::from(rule.steps) <= travel.fuel) else {
                break false;
            };
            *cell = rule.write;
            *travel = Travel {
                state: rule.next,
                head: travel.head + isize::from(rule.shift),
                fuel: travel.fuel - u64::from(rule.steps),
            };
            self.work += WORK_PER_RULE;
        };
        window
            .iter_mut()
            .zip(cells)
            .for_each(|(chunk, cells)| *chunk = Chunk::from_ne_bytes(cells));
        crossed
    }
}

/// A head at the near end of the chunk at `index`, where a table can take it.
#[derive(Clone, Copy)]
struct Door {
    arrival: Arrival,
    index: usize,
}

impl Door {
    fn at<const CARRIES: bool>(travel: &Travel, chunks: &[Chunk], width: isize) -> Option<Self> {
        let (index, offset) = (
            usize::try_from(travel.head).ok()? >> width.trailing_zeros(),
            travel.head & (width - 1),
        );
        let rightward = (offset == 0 || offset == width - 1).then_some(offset == 0)?;
        let door = Self { arrival: Arrival::new(travel.state, rightward, 0), index };
        let carried = if CARRIES { *chunks.get(door.behind())? } else { 0 };
        Some(Self { arrival: Arrival::new(travel.state, rightward, carried), index })
    }

    #[inline]
    fn behind(self) -> usize {
        self.index.wrapping_add_signed(if self.arrival.is_rightward() { -1 } else { 1 })
    }

    #[inline]
    fn head(self, width: isize) -> isize {
        self.index as isize * width + if self.arrival.is_rightward() { 0 } else { width - 1 }
    }
}
