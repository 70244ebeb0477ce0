//! Runs lists of machines, one a line, on several threads.
//!
//! One thread reads the [`List`] into the queue, workers turn its lines into [`Rows`], and the
//! caller's thread is handed those in the list's order. Every stage is bounded, so memory does not
//! grow with the list. The [`Output`] may be a file that a later batch can continue. A search uses
//! the same parts, with other lines and rows.

mod certificates;
mod list;
mod output;
mod pool;
mod queue;
mod quick;
mod results;
mod row;
mod settings;
mod worker;

pub(crate) use certificates::Certificates;
pub(crate) use list::{Line, List};
pub(crate) use output::{Output, is_standard_output};
pub(crate) use pool::{End, Pool};
pub(crate) use results::{Ledger, Unfit};
pub(crate) use row::{Form, Rows, StoredRows, Totals};
pub(crate) use settings::{Settings, Shard};
use worker::Worker;

use crate::engine::Setup;
use crate::lang::Options;
use crate::source::Error;

/// How to run each machine of a list.
pub(crate) struct Batch {
    pub options: Options,
    pub engine: Setup,
    pub form: Form,
    /// Whether each row comes with its certificate.
    pub certifies: bool,
    pub pool: Pool,
}

impl Batch {
    /// Runs what is left of `list`. `deliver` is given the rows in order as soon as they are
    /// known, and is called several times a second even when there are none.
    pub fn run<E: From<Error>>(
        &self,
        list: List,
        deliver: impl FnMut(&Rows) -> Result<(), E>,
    ) -> Result<End, E> {
        self.pool.run(list, &|queue, limits| Worker::new(self, limits).serve(queue), deliver)
    }
}
