//! Work on all cores, with the results in order.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::thread;

use crate::run::threads;

/// How many of so many `items` are worked on at once.
pub(super) fn jobs(items: usize) -> usize {
    threads::cores().get().min(items).max(1)
}

/// Gives `take` the result of `work` on each of `items` in turn, until it fails.
pub(super) fn in_order<'a, T: Sync, R: Send, E>(
    items: &'a [T],
    work: impl Fn(&'a T) -> R + Sync,
    mut take: impl FnMut(&'a T, R) -> Result<(), E>,
) -> Result<(), E> {
    let next = AtomicUsize::new(0);
    let claim = || {
        let index = next.fetch_add(1, Ordering::Relaxed);
        Some((index, work(items.get(index)?)))
    };
    thread::scope(|scope| {
        let (sender, results) = mpsc::channel();
        for _ in 0..jobs(items.len()) {
            let (sender, claim) = (sender.clone(), &claim);
            let worker = move || std::iter::from_fn(claim).all(|done| sender.send(done).is_ok());
            // What a thread that cannot be started would have done is left to the others.
            let _ = threads::worker().spawn_scoped(scope, worker);
        }
        drop(sender);
        let (mut early, mut taken) = (BTreeMap::new(), 0);
        for (index, result) in results.into_iter().chain(std::iter::from_fn(&claim)) {
            early.insert(index, result);
            while let Some(result) = early.remove(&taken) {
                take(&items[taken], result)?;
                taken += 1;
            }
        }
        Ok(())
    })
}
