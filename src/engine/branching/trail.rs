//! The choices that led to each branch, as a tree in which branches share their past.

/// A branch. One that was opened earlier has a lower number.
pub(super) type Serial = u32;

pub(super) struct Trail {
    /// For each branch, the one that it came from and the way that it took. The first is the root.
    forks: Vec<(Serial, u8)>,
}

impl Trail {
    pub const ROOT: Serial = 0;

    pub fn new() -> Self {
        Self { forks: vec![(Self::ROOT, 0)] }
    }

    /// A new branch, which takes way number `index` at the choice that `parent` has come to.
    pub fn open(&mut self, parent: Serial, index: u8) -> Serial {
        self.forks.push((parent, index));
        Serial::try_from(self.forks.len() - 1).expect("the frontier's memory is limited")
    }

    /// The ways that `branch` took, from the first.
    pub fn choices(&self, mut branch: Serial) -> Vec<u8> {
        let mut choices = Vec::new();
        while branch != Self::ROOT {
            let (parent, index) = self.forks[branch as usize];
            choices.push(index);
            branch = parent;
        }
        choices.reverse();
        choices
    }

    /// Forgets all but the `live` branches and their past, and gives each one's new number by its
    /// old. The order stays as it is.
    pub fn keep(&mut self, live: impl Iterator<Item = Serial>) -> Vec<Serial> {
        let mut is_kept = vec![false; self.forks.len()];
        is_kept[Self::ROOT as usize] = true;
        for mut branch in live {
            while !std::mem::replace(&mut is_kept[branch as usize], true) {
                branch = self.forks[branch as usize].0;
            }
        }
        let (mut renumbered, mut kept) = (vec![Self::ROOT; self.forks.len()], 0);
        for old in (0..self.forks.len()).filter(|&old| is_kept[old]) {
            let (parent, index) = self.forks[old];
            self.forks[kept as usize] = (renumbered[parent as usize], index);
            (renumbered[old], kept) = (kept, kept + 1);
        }
        self.forks.truncate(kept as usize);
        renumbered
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.forks)
    }
}
