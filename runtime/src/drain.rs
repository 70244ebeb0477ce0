//! The kernel for loops that empty a two-symbol queue into other queues.

use std::slice;

use crate::cells::END;
use crate::frame::Callee;
use crate::queue::Queue;

/// A loop that pops a symbol, pushes a word that depends only on that symbol to each of some other
/// queues, and repeats.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Drain {
    /// The queue that is emptied. Its symbols are 0 and 1.
    pub source: u32,
    /// The steps that a round takes, for each symbol. Neither is 0.
    pub steps: [usize; 2],
    /// The queues that are filled. None is the source.
    pub sinks: Vec<Sink>,
}

/// One queue that a [`Drain`] fills.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sink {
    /// The queue.
    pub queue: u32,
    /// What is pushed, for each symbol popped.
    pub words: [Vec<u8>; 2],
}

impl Drain {
    /// Runs as many rounds as the source has symbols, or as are sure to fit in `fuel`. Returns the
    /// rounds and the steps.
    pub fn run(&self, queues: &mut [Queue], fuel: usize) -> (usize, usize) {
        let source = self.source as usize;
        let rounds = queues[source].symbols().len().min(fuel / self.most_steps());
        for sink in &self.sinks {
            let [from, to] = queues
                .get_disjoint_mut([source, sink.queue as usize])
                .expect("a sink is not the source");
            to.reserve(rounds * sink.longest());
            to.back += sink.pour(&from.symbols()[..rounds], &mut to.cells[to.back..]);
        }
        let steps = total(&queues[source].symbols()[..rounds], self.steps);
        queues[source].front += rounds;
        (rounds, steps)
    }

    /// Whether every sink gets either what is popped, or at most one of its one symbol.
    #[must_use]
    pub fn is_simple(&self) -> bool {
        self.sinks
            .iter()
            .all(|sink| sink.copies() || (sink.longest() == 1 && sink.only_symbol().is_some()))
    }

    /// The most steps that a round can take.
    #[must_use]
    pub fn most_steps(&self) -> usize {
        self.steps[0].max(self.steps[1])
    }

    /// For compiled code: takes the front's address and a number of rounds, for which there must be
    /// symbols, and returns their steps.
    #[must_use]
    pub fn callee(&self) -> Callee {
        Callee::new(Self::cost_at as *const (), self)
    }

    unsafe extern "C" fn cost_at(&self, front: *const u8, rounds: usize) -> usize {
        // SAFETY: the caller vouches for the range.
        total(unsafe { slice::from_raw_parts(front, rounds) }, self.steps)
    }
}

impl Sink {
    /// Whether it gets just what is popped.
    #[must_use]
    #[inline]
    pub fn copies(&self) -> bool {
        matches!((&self.words[0][..], &self.words[1][..]), ([0], [1]))
    }

    /// The symbol that it gets, if it never gets another.
    #[must_use]
    #[inline]
    pub fn only_symbol(&self) -> Option<u8> {
        let mut symbols = self.words.iter().flatten().copied();
        symbols.next().filter(|&first| symbols.all(|symbol| symbol == first))
    }

    fn longest(&self) -> usize {
        self.words[0].len().max(self.words[1].len())
    }

    /// Writes the words for `symbols` and then an end mark, and returns the length of the words.
    fn pour(&self, symbols: &[u8], out: &mut [u8]) -> usize {
        let mut length = symbols.len();
        match (&self.words[0][..], &self.words[1][..]) {
            ([0], [1]) => out[..length].copy_from_slice(symbols),
            (zero, one) if let Some(symbol) = self.only_symbol() => {
                length = total(symbols, [zero.len(), one.len()]);
                out[..length].fill(symbol);
            }
            (&[zero], &[one]) => {
                for (cell, &symbol) in out[..length].iter_mut().zip(symbols) {
                    *cell = if symbol == 0 { zero } else { one };
                }
            }
            (zero, one) => {
                length = 0;
                for &pushed in
                    symbols.iter().flat_map(|&symbol| if symbol == 0 { zero } else { one })
                {
                    out[length] = pushed;
                    length += 1;
                }
            }
        }
        out[length] = END;
        length
    }

    /// For compiled code: takes the source's front, a number of rounds and this queue's back, pushes
    /// the words, and returns how far the back moves. The source must have a symbol for each round,
    /// and this queue room for the longer word in each.
    #[must_use]
    pub fn callee(&self) -> Callee {
        Callee::new(Self::pour_at as *const (), self)
    }

    unsafe extern "C" fn pour_at(&self, front: *const u8, rounds: usize, back: *mut u8) -> usize {
        // SAFETY: the caller vouches for both ranges, and that they are apart.
        let (symbols, out) = unsafe {
            (
                slice::from_raw_parts(front, rounds),
                slice::from_raw_parts_mut(back, rounds * self.longest() + 1),
            )
        };
        self.pour(symbols, out)
    }
}

/// The sum of each symbol's weight.
#[inline]
fn total(symbols: &[u8], [zero, one]: [usize; 2]) -> usize {
    let ones = if zero == one { 0 } else { bytecount::count(symbols, 1) };
    (symbols.len() - ones) * zero + ones * one
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn does_what_the_loop_would() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..2_000 {
            let mut word = |most: usize| {
                (0..random.usize(0..=most)).map(|_| random.u8(0..2)).collect::<Vec<_>>()
            };
            let mut queues = [Queue::new(word(100)), Queue::new(word(5)), Queue::new(word(5))];
            let sinks = [1, 2].map(|queue| Sink { queue, words: [word(2), word(2)] }).to_vec();
            let drain = Drain { source: 0, steps: [random.usize(1..4), random.usize(1..4)], sinks };
            let (fuel, mut model) = (random.usize(0..400), queues.clone());

            let (rounds, steps) = drain.run(&mut queues, fuel);
            assert!(
                steps <= fuel
                    && (queues[0].symbols().is_empty() || (rounds + 1) * drain.most_steps() > fuel)
            );
            let mut counted = 0;
            for _ in 0..rounds {
                let symbol = usize::from(model[0].pop().unwrap());
                counted += drain.steps[symbol];
                for sink in &drain.sinks {
                    sink.words[symbol]
                        .iter()
                        .for_each(|&pushed| model[sink.queue as usize].push(pushed));
                }
            }
            assert_eq!(steps, counted);
            for (queue, model) in queues.iter().zip(&model) {
                assert_eq!((queue.symbols(), queue.cells[queue.back]), (model.symbols(), END));
            }
        }
    }
}
