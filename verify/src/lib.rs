//! Checks certificates that Turing machines halt, or never do.
//!
//! This is all that has to be trusted. It shares no code with the search that writes certificates,
//! and uses nothing but the standard library. Read it in this order:
//!
//! 1. `machine`: what a machine is.
//! 2. `replay`: a halt or a loop, checked by running the machine.
//! 3. `closed`: a set of configurations that the machine never leaves.
//! 4. `tree`: the machines of a class, so that none can be left out.
//! 5. `stream`, and this file: the lines, and what each one claims.

#![forbid(unsafe_code)]

mod closed;
mod machine;
mod replay;
mod stream;
mod tree;

use std::fmt;
use std::io::BufRead;

pub use closed::{ClosedSet, Edge, Entry, UNBOUNDED};
pub use machine::{Machine, Rule};
use replay::Replay;
use tree::Tree;

/// What has been checked.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// The machines shown to halt.
    pub halted: u64,
    /// The machines shown never to halt.
    pub never_halts: u64,
    /// The machines of which nothing was shown.
    pub undecided: u64,
    /// Those of the undecided that have a verdict, but no certificate for it.
    pub uncertified: u64,
    /// The longest of the runs that were shown to halt, and its machine.
    pub most_steps: Option<(u64, String)>,
    /// The states and symbols of a class, if these are all its machines. Only those below an
    /// undecided machine can be missing.
    pub complete: Option<(usize, usize)>,
}

/// Why certificates were not accepted.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fault {
    /// Which of the inputs, from 0.
    pub input: usize,
    /// Its line, from 1. It is 0 if the input was not taken for certificates at all.
    pub line: u64,
    /// What is wrong, in words.
    pub cause: String,
}

/// A result whose error is a cause in words.
type Checked<T = ()> = Result<T, String>;

/// Checks one stream of certificates, several lists, or all the shards of a class, and counts them
/// in `summary`. `accepted` is shown each closed set that holds.
///
/// # Errors
///
/// The first certificate that is wrong, damaged, too large or missing.
pub fn verify(
    inputs: Vec<Box<dyn BufRead + '_>>,
    summary: &mut Summary,
    accepted: &mut dyn FnMut(&Machine, &ClosedSet),
) -> Result<(), Fault> {
    let (mut streams, class) = stream::open(inputs)?;
    let tree = class.map_or_else(Tree::default, |(states, symbols)| Tree::of(states, symbols));
    let mut checker = Checker { tree, replay: Replay::default(), summary, accepted };

    // The shards of a class take turns, each with a named machine and the `+` lines after it.
    while streams.iter().any(|stream| stream.line().is_some()) {
        for stream in &mut streams {
            while let Some(line) = stream.line() {
                let checked = checker.line(line, stream.is_list, class.is_some());
                checked.and_then(|()| stream.advance()).map_err(|cause| stream.fault(cause))?;
                if !stream.line().is_some_and(|line| line.starts_with(b"+")) {
                    break;
                }
            }
        }
    }
    if class.is_some() && checker.tree.advance() {
        return Err(streams[0].fault(format!("{} is missing", checker.tree.machine)));
    }
    summary.complete = class;
    Ok(())
}

struct Checker<'a> {
    tree: Tree,
    replay: Replay,
    summary: &'a mut Summary,
    accepted: &'a mut dyn FnMut(&Machine, &ClosedSet),
}

impl Checker<'_> {
    /// Checks a line. In a whole class, it must be about the machine that comes next in the tree.
    fn line(&mut self, line: &[u8], is_list: bool, is_whole: bool) -> Checked {
        let (name, claim) = first_word(line);
        match name {
            b"?" if is_list => return self.unchecked(claim),
            b"+" if is_list || !self.tree.advance() => return Err("no machine comes next".into()),
            b"+" => {}
            _ if !is_whole => self.tree = Tree::at(Machine::parse(name)?),
            _ if !self.tree.advance() => return Err("the class has no more machines".into()),
            _ if self.tree.machine == Machine::parse(name)? => {}
            _ => return Err(format!("{} is missing", self.tree.machine)),
        }
        let halt = self.claim(claim, is_list);
        match halt.map_err(|cause| format!("{:.200}: {cause}", self.tree.machine.to_string()))? {
            Some(cell) if !is_list => self.tree.branch(cell),
            _ => Ok(()),
        }
    }

    /// Checks what is claimed of the tree's machine, and gives the cell at which it halts, if any.
    fn claim(&mut self, claim: &[u8], is_list: bool) -> Checked<Option<usize>> {
        let (machine, summary) = (&self.tree.machine, &mut *self.summary);
        match first_word(claim) {
            (b"halts", steps) => {
                let steps = number(steps)?;
                let cell = self.replay.halts(machine, steps)?;
                if summary.most_steps.as_ref().is_none_or(|(most, _)| steps > *most) {
                    summary.most_steps = Some((steps, machine.to_string()));
                }
                summary.halted += 1;
                return Ok(Some(cell));
            }
            (b"loop", figures) => {
                let (start, period) = first_word(figures);
                self.replay.loops(machine, number(start)?, number(period)?)?;
            }
            (b"closed", text) => {
                let set = ClosedSet::parse(text, machine)?;
                set.check(machine)?;
                (self.accepted)(machine, &set);
            }
            _ => {
                // Its children are checked, but it stays undecided, as the cell may be wrong.
                let cell = claim.strip_prefix(b"uncertified halts ").filter(|_| !is_list);
                self.unchecked(if cell.is_some() { b"uncertified halts" } else { claim })?;
                return cell.map(number).transpose();
            }
        }
        summary.never_halts += 1;
        Ok(None)
    }

    fn unchecked(&mut self, claim: &[u8]) -> Checked {
        match claim {
            b"undecided" => {}
            b"uncertified halts" | b"uncertified never-halts" => self.summary.uncertified += 1,
            _ => return Err(format!("{} is not a claim", shown(claim))),
        }
        self.summary.undecided += 1;
        Ok(())
    }
}

/// The text before the first space, and the text after it.
fn first_word(text: &[u8]) -> (&[u8], &[u8]) {
    split_at(text, b' ').unwrap_or((text, b""))
}

fn split_at(text: &[u8], mark: u8) -> Option<(&[u8], &[u8])> {
    text.iter().position(|&byte| byte == mark).map(|at| (&text[..at], &text[at + 1..]))
}

/// A decimal number that fits in a `T`.
fn number<T: TryFrom<i64>>(text: &[u8]) -> Checked<T> {
    let (sign, digits) = text.strip_prefix(b"-").map_or((1, text), |digits| (-1, digits));
    let is_number = (1..=18).contains(&digits.len()) && digits.iter().all(u8::is_ascii_digit);
    let value =
        || sign * digits.iter().fold(0, |value, &digit| value * 10 + i64::from(digit - b'0'));
    let value = is_number.then(value).and_then(|value| T::try_from(value).ok());
    value.ok_or_else(|| format!("{} is not a number in range", shown(text)))
}

/// The start of `text`, made safe to print.
fn shown(text: &[u8]) -> String {
    format!("`{}`", text[..text.len().min(40)].escape_ascii())
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            0 => f.write_str(&self.cause),
            line => write!(f, "line {line}: {}", self.cause),
        }
    }
}

impl std::error::Error for Fault {}
