//! Writes certificates, in the stored format that `docs/certificates.md` describes.

use std::io::Write;

use super::closed_set::{ClosedSet, Edge, Entry, Sums};
use super::problem::Problem;

/// How a stream of certificates begins.
pub(crate) const FORMAT: &str = "tapejit-certificates 1";
/// The most steps that a checker will replay.
pub(crate) const MOST_STEPS: u64 = 1_000_000_000;

/// What a certificate says of a machine.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Claim {
    /// This step finds no rule.
    Halts(u64),
    Loop {
        start: u64,
        period: u64,
    },
    Closed(ClosedSet),
    /// It halts too late to be replayed, at this cell of its table if that is known.
    UncertifiedHalt(Option<usize>),
    /// It never halts, by a proof that has no certificate.
    UncertifiedProof,
    Undecided,
}

/// Whom a certificate is about.
#[derive(Clone, Copy)]
pub(crate) enum Subject<'a> {
    Named(&'a Problem),
    /// The machine that comes next in its class's tree.
    Next(&'a Problem),
    /// One that is no [`Problem`], of which nothing can be certified.
    Other,
}

impl Claim {
    /// Adds its line to `out`.
    pub fn write(&self, subject: Subject<'_>, out: &mut Vec<u8>) {
        match subject {
            Subject::Named(problem) => name(problem, out),
            Subject::Next(_) => out.push(b'+'),
            Subject::Other => out.push(b'?'),
        }
        match (self, subject) {
            (Self::Halts(steps), _) => put(out, b" halts ", *steps),
            (Self::Loop { start, period }, _) => {
                put(out, b" loop ", *start);
                put(out, b" ", *period);
            }
            (Self::Closed(set), Subject::Named(problem) | Subject::Next(problem)) => {
                closed(set, problem, out);
            }
            (Self::UncertifiedHalt(cell), _) => {
                out.extend(b" uncertified halts");
                cell.iter().for_each(|&cell| put(out, b" ", cell));
            }
            (Self::UncertifiedProof | Self::Closed(_), _) => {
                out.extend(b" uncertified never-halts")
            }
            (Self::Undecided, _) => out.extend(b" undecided"),
        }
        out.push(b'\n');
    }
}

fn name(problem: &Problem, out: &mut Vec<u8>) {
    write!(out, "{problem}").expect("a vector takes any write");
    if !problem.starts_blank() {
        let [left, right] = &problem.tape;
        let list = |cells: &mut dyn Iterator<Item = &u8>| {
            cells.map(u8::to_string).collect::<Vec<_>>().join(",")
        };
        let (left, right) = (list(&mut left.iter()), list(&mut right.iter().rev()));
        write!(out, "@{left}>{right}").expect("a vector takes any write");
    }
}

fn closed(set: &ClosedSet, problem: &Problem, out: &mut Vec<u8>) {
    out.extend(b" closed");
    for edges in &set.edges {
        for &Edge { from, symbol, to, weight } in edges {
            put(out, b" ", from);
            put(out, b",", symbol);
            put(out, b",", to);
            if weight != 0 {
                put(out, b",", weight);
            }
        }
        out.extend(b" /");
    }
    for &Entry { row, side, nodes: [left, right], sums } in &set.entries {
        put(out, b" ", problem.state(row));
        put(out, [b",L,", b",R,"][side as usize], left);
        put(out, b",", right);
        for bound in [sums.least, sums.most].into_iter().filter(|_| sums != Sums::ANY) {
            match bound {
                i8::MIN | i8::MAX => out.extend(b",*"),
                _ => put(out, b",", bound),
            }
        }
    }
}

/// A search writes billions of numbers, and `write!` would take most of its time.
#[inline]
fn put(out: &mut Vec<u8>, before: &[u8], number: impl itoa::Integer) {
    out.extend_from_slice(before);
    out.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
}
