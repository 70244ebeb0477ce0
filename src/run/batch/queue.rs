//! Hands out a list's machines earliest first, and puts their rows back in order.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::list::{Line, Parcel};
use super::{List, Rows};
use crate::source::Error;

/// The bytes of rows, for each job, that may wait for an earlier row.
const BACKLOG: usize = 1 << 20;
/// The same once one machine has held up the rest for [`STALL`]. Only then is it worth the memory.
const STALLED_BACKLOG: usize = 32 << 20;
const STALL: Duration = Duration::from_millis(250);
/// The longest that [`Queue::collect`] waits.
const TICK: Duration = Duration::from_millis(50);

pub(super) struct Queue {
    jobs: usize,
    contents: Mutex<Contents>,
    /// What the reader, the workers and the collector each wait on.
    has_room: Condvar,
    has_work: Condvar,
    has_rows: Condvar,
}

/// Machines are numbered from 0 in the order read, and both maps go by their first machine.
struct Contents {
    waiting: BTreeMap<u64, Work>,
    finished: BTreeMap<u64, Rows>,
    /// The bytes in `finished`, and the most at which workers may still run ahead.
    backlog: usize,
    most_backlog: usize,
    /// How many machines have been read, and how many rows collected.
    read: u64,
    collected: u64,
    last_collected: Instant,
    /// How the list ended, once it has.
    end: Option<Result<(), Error>>,
    closed: bool,
}

/// Some consecutive machines.
pub(super) struct Work {
    pub first: u64,
    parcel: Arc<Parcel>,
    range: Range<usize>,
}

impl Work {
    pub fn lines(&self) -> impl Iterator<Item = Line<'_>> {
        self.range.clone().map(|index| self.parcel.line(index))
    }

    /// Keeps the first `count` machines and returns the others, if there are any.
    pub fn split_off(&mut self, count: usize) -> Option<Self> {
        (count < self.range.len()).then(|| {
            let range = self.range.start + count..self.range.end;
            self.range.end = range.start;
            Self { first: self.first + count as u64, parcel: self.parcel.clone(), range }
        })
    }
}

impl Queue {
    pub fn new(jobs: usize) -> Self {
        let contents = Contents {
            waiting: BTreeMap::new(),
            finished: BTreeMap::new(),
            backlog: 0,
            most_backlog: jobs * BACKLOG,
            read: 0,
            collected: 0,
            last_collected: Instant::now(),
            end: None,
            closed: false,
        };
        let [has_room, has_work, has_rows] = Default::default();
        Self { jobs, contents: Mutex::new(contents), has_room, has_work, has_rows }
    }

    /// Reads `list` to its end, keeping a little ahead of the workers.
    pub fn fill(&self, mut list: List) {
        let end = loop {
            let parcel = match list.next_parcel() {
                Ok(Some(parcel)) => Arc::new(parcel),
                end => break end.map(drop),
            };
            let is_full = |contents: &mut Contents| {
                contents.waiting.len() > 2 * self.jobs && !contents.closed
            };
            let mut contents = unpoisoned(self.has_room.wait_while(self.lock(), is_full));
            if contents.closed {
                return;
            }
            let first = contents.read;
            contents.read += parcel.len() as u64;
            self.offer(&mut contents, Work { first, range: 0..parcel.len(), parcel });
        };
        self.lock().end = Some(end);
        self.has_rows.notify_one();
    }

    /// Waits for up to `most` of the earliest machines. `None` means that the queue is closed.
    pub fn take(&self, most: usize) -> Option<Work> {
        let is_idle = |contents: &mut Contents| !contents.closed && !contents.may_start();
        let mut contents = unpoisoned(self.has_work.wait_while(self.lock(), is_idle));
        let (_, mut work) = contents.waiting.pop_first().filter(|_| !contents.closed)?;
        match work.split_off(most) {
            Some(rest) => self.offer(&mut contents, rest),
            None => self.has_room.notify_one(),
        }
        Some(work)
    }

    /// Returns machines that were taken and not run.
    pub fn give_back(&self, work: Work) {
        self.offer(&mut self.lock(), work);
    }

    /// Hands in the rows of the machines from `first` on.
    pub fn finish(&self, first: u64, rows: Rows) {
        if rows.count() == 0 {
            return;
        }
        let mut contents = self.lock();
        contents.backlog += rows.size();
        contents.finished.insert(first, rows);
        if first == contents.collected {
            self.has_rows.notify_one();
        }
    }

    /// The rows that come next, which may be none after a short wait. `None` follows the last.
    pub fn collect(&self) -> Result<Option<Rows>, Error> {
        let is_idle = |contents: &mut Contents| {
            !contents.finished.contains_key(&contents.collected) && !contents.is_complete()
        };
        let (mut guard, _) =
            unpoisoned(self.has_rows.wait_timeout_while(self.lock(), TICK, is_idle));
        let contents = &mut *guard;
        if contents.is_complete() {
            return contents.end.clone().transpose().map(|_| None);
        }
        let was_held_back = contents.backlog >= contents.most_backlog;
        let mut ready = Rows::default();
        while ready.size() < BACKLOG / 16
            && let Some(rows) = contents.finished.remove(&contents.collected)
        {
            contents.backlog -= rows.size();
            contents.collected += rows.count();
            contents.last_collected = Instant::now();
            ready.append(rows);
        }
        let is_stalled = contents.last_collected.elapsed() > STALL;
        contents.most_backlog = self.jobs * if is_stalled { STALLED_BACKLOG } else { BACKLOG };
        if was_held_back {
            self.has_work.notify_all();
        }
        Ok(Some(ready))
    }

    /// Sends the reader and the workers home.
    pub fn close(&self) {
        self.lock().closed = true;
        self.has_room.notify_all();
        self.has_work.notify_all();
    }

    fn offer(&self, contents: &mut Contents, work: Work) {
        contents.waiting.insert(work.first, work);
        self.has_work.notify_one();
    }

    fn lock(&self) -> MutexGuard<'_, Contents> {
        unpoisoned(self.contents.lock())
    }
}

impl Contents {
    /// The machine whose row is due may always start, or a full backlog would never drain.
    fn may_start(&self) -> bool {
        let has_room = self.backlog < self.most_backlog;
        self.waiting.keys().next().is_some_and(|&first| has_room || first == self.collected)
    }

    fn is_complete(&self) -> bool {
        self.end.is_some() && self.collected == self.read
    }
}

/// A thread that panics closes the queue, and its panic is raised again when it is joined.
fn unpoisoned<T>(result: Result<T, PoisonError<T>>) -> T {
    result.unwrap_or_else(PoisonError::into_inner)
}
