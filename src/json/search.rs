//! A search as an iterator.

use std::fmt::Write;
use std::time::Duration;

use web_time::Instant;

use crate::run::Limits;
use crate::search::{Class, Search, Verdict};
use crate::source::Error;

/// An item has at most this many lines, and is not held back for longer than this for more.
const MOST_LINES: usize = 256;
const PATIENCE: Duration = Duration::from_millis(10);

/// Decides each machine of a `class` such as `4x2`, in the order of the tree and on this thread.
///
/// Each item is one or more lines. A line has a `machine` and a `status`, which is `halted`, with
/// `steps` and `nonblank`, or `never-halts` or `undecided`. The `limits` are for each machine that
/// the deciders leave. An interruption is an error that ends the iterator.
///
/// # Errors
///
/// There is no such class.
pub fn search(
    class: &str,
    limits: &Limits,
) -> Result<impl Iterator<Item = Result<String, Error>> + Send + use<>, Error> {
    let (mut parts, limits) = (class.parse::<Class>().map_err(Error::new)?.parts(), limits.clone());
    let mut search = parts.next().map(|root| Search::new(root, &limits));
    Ok(std::iter::from_fn(move || {
        let (mut text, mut lines, began) = (String::new(), 0, Instant::now());
        while let Some(part) = &mut search
            && (lines == 0 || (lines < MOST_LINES && began.elapsed() < PATIENCE))
        {
            let Some(verdict) = part.next() else {
                search = parts.next().map(|root| Search::new(root, &limits));
                continue;
            };
            // A verdict that was cut short would lose the machines below it.
            if limits.is_interrupted() {
                search = None;
                return Some(Err(Error::interrupted()));
            }
            let _ = write!(text, r#"{{"machine":"{}","status":"#, part.machine());
            let _ = match verdict {
                Verdict::Halts { steps, nonblank, .. } => {
                    writeln!(text, r#""halted","steps":"{steps}","nonblank":"{nonblank}"}}"#)
                }
                Verdict::Undecided => writeln!(text, r#""undecided"}}"#),
                Verdict::Loops { .. } | Verdict::Closed | Verdict::NeverHalts => {
                    writeln!(text, r#""never-halts"}}"#)
                }
            };
            lines += 1;
        }
        (lines > 0).then_some(Ok(text))
    }))
}
