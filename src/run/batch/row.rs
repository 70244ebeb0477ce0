//! A machine's row in both forms: how it is written, and how it is known again in a results file.
//!
//! A row *opens* with everything before its status. Continuing a file compares openings byte for
//! byte, so they must never change.

use std::borrow::Cow;
use std::fmt;
use std::io::Write;
use std::time::Instant;

use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};

use super::list::Line;
use super::quick::Stepped;
use super::{Ledger, Unfit};
use crate::lang::standard;
use crate::run::{Report, Status};
use crate::source::printable;
use crate::state::Count;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Form {
    /// `MACHINE Halt STEPS NONZEROS`.
    Text,
    /// The same, with long counts rounded.
    Rounded,
    /// What `run --json` prints, after `line` and `machine`.
    Json,
}

/// Each kind of row: its status, which a bad line lacks, and its word as text and in JSON.
const KINDS: [(Option<Status>, &str, &str); 8] = [
    (Some(Status::Halted), "Halt", "halted"),
    (Some(Status::HaltedHuge), "HaltHuge", "halted-huge"),
    (Some(Status::Improper), "Improper", "improper"),
    (Some(Status::NeverHalts), "NeverHalts", "never-halts"),
    (Some(Status::StepLimit), "StepLimit", "step-limit"),
    (Some(Status::TimeLimit), "TimeLimit", "time-limit"),
    (Some(Status::MemoryLimit), "MemoryLimit", "memory-limit"),
    (None, "Error", "error"),
];

fn kind(status: Option<Status>) -> usize {
    KINDS.iter().position(|kind| kind.0 == status).expect("an interrupted run has no row")
}

/// How many rows there are of each kind.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Totals {
    kinds: [u64; KINDS.len()],
    /// How many machines halt with a letter other than H or Z, and the line of the first.
    pub strays: u64,
    pub first_stray: Option<u64>,
}

impl Totals {
    pub fn rows(&self) -> u64 {
        self.kinds.iter().sum()
    }

    pub fn errors(&self) -> u64 {
        self.kinds[kind(None)]
    }

    /// The statuses that occur, with their counts.
    pub fn iter(&self) -> impl Iterator<Item = (&'static str, u64)> {
        KINDS.iter().map(|kind| kind.2).zip(self.kinds).filter(|&(_, count)| count > 0)
    }

    pub fn add(&mut self, other: &Self) {
        self.kinds.iter_mut().zip(other.kinds).for_each(|(count, more)| *count += more);
        self.strays += other.strays;
        self.first_stray = self.first_stray.or(other.first_stray);
    }

    pub(super) fn count_stray(&mut self, line: Line<'_>) {
        self.strays += 1;
        self.first_stray.get_or_insert(line.number);
    }

    pub(super) fn count(&mut self, status: Option<Status>) {
        self.kinds[kind(status)] += 1;
    }
}

/// The rows of consecutive machines.
#[derive(Debug, Default)]
pub(crate) struct Rows {
    /// A line for each machine.
    pub bytes: Vec<u8>,
    pub totals: Totals,
    /// Errors and warnings for a person, each naming its line.
    pub notes: Vec<String>,
    /// The lines of their certificates, if any are wanted, and how many verdicts have none.
    pub certificates: Vec<u8>,
    pub uncertified: u64,
    /// How many of the rows are not for one machine each, and so not in the totals.
    others: u64,
}

impl Rows {
    /// One row in JSON that is not the result of a run.
    pub fn single(row: &impl Serialize, certificates: Vec<u8>) -> Self {
        let mut rows = Self { certificates, others: 1, ..Self::default() };
        json(&mut rows.bytes, row);
        rows.bytes.push(b'\n');
        rows
    }

    pub(super) fn count(&self) -> u64 {
        self.totals.rows() + self.others
    }

    /// The bytes that they hold.
    pub(super) fn size(&self) -> usize {
        self.bytes.len() + self.certificates.len()
    }

    pub(super) fn append(&mut self, mut other: Self) {
        if self.bytes.is_empty() {
            (self.bytes, self.certificates) = (other.bytes, other.certificates);
        } else {
            self.bytes.append(&mut other.bytes);
            self.certificates.append(&mut other.certificates);
        }
        self.uncertified += other.uncertified;
        self.others += other.others;
        self.totals.add(&other.totals);
        self.notes.append(&mut other.notes);
    }

    pub(super) fn push_report(&mut self, form: Form, line: Line<'_>, report: &Report) {
        let word =
            (report.language == standard::STANDARD.name).then(|| standard::one_word(line.text));
        if word.is_some() && standard::has_stray_letter(line.text) {
            self.totals.count_stray(line);
        }
        let machine = word.flatten().map_or(Cow::Borrowed(line.text), Cow::Owned);
        if form == Form::Json {
            return self.push_json(line, &machine, report);
        }
        self.begin(form, line, &machine, Some(report.status));
        let count =
            |count: &Count| if form == Form::Rounded { count.rounded() } else { count.to_string() };
        let [steps, marks] = match (&report.huge, report.tapes.first()) {
            (Some(huge), _) => {
                [&huge.steps, &huge.nonblank].map(|it| format!("10^^{:.4}", it.tower))
            }
            (None, tape) => {
                [count(&report.steps), tape.map_or("-".into(), |it| count(&it.nonblank))]
            }
        };
        self.put(format_args!(" {steps} {marks}\n"));
    }

    /// Writes what [`Self::push_report`] would. As text, it needs no [`Report`].
    pub(super) fn push_stepped(
        &mut self,
        form: Form,
        line: Line<'_>,
        stepped: &Stepped<'_>,
        began: Instant,
    ) {
        if stepped.has_stray_letter {
            self.totals.count_stray(line);
        }
        if form == Form::Json {
            return self.push_json(line, stepped.machine, &stepped.report(began.elapsed()));
        }
        self.begin(form, line, stepped.machine, Some(stepped.status()));
        self.put(format_args!(" {} {}\n", stepped.steps, stepped.nonblank()));
    }

    fn push_json(&mut self, line: Line<'_>, machine: &str, report: &Report) {
        #[derive(Serialize)]
        struct Row<'a> {
            line: u64,
            machine: &'a str,
            #[serde(flatten)]
            report: &'a Report,
        }
        json(&mut self.bytes, &Row { line: line.number, machine, report });
        self.totals.count(Some(report.status));
        self.bytes.push(b'\n');
    }

    pub(super) fn push_error(&mut self, form: Form, line: Line<'_>, reason: &str) {
        self.begin(form, line, excerpt(line.text), None);
        if form != Form::Json {
            self.put(format_args!(" line {}: {}\n", line.number, printable(reason)));
        } else {
            self.bytes.extend(br#"","reason":"#);
            json(&mut self.bytes, reason);
            self.bytes.extend(b"}\n");
        }
        self.notes.push(format!("error: line {}: {reason}", line.number));
    }

    /// Counts a row, and writes it up to the last letter of its status.
    fn begin(&mut self, form: Form, line: Line<'_>, machine: &str, status: Option<Status>) {
        self.totals.count(status);
        form.open(&mut self.bytes, line.number, machine);
        self.bytes.extend(form.word(kind(status)).as_bytes());
    }

    fn put(&mut self, text: fmt::Arguments<'_>) {
        self.bytes.write_fmt(text).expect("a vector takes any write");
    }
}

/// The rows of machines that a results file has already.
pub(crate) struct StoredRows {
    pub form: Form,
    pub totals: Totals,
}

impl Ledger for StoredRows {
    fn enter(&mut self, row: &[u8], line: Line<'_>) -> Result<(), Unfit> {
        let status = self.form.read(row, line)?;
        self.totals.count(status);
        if status.is_some() && standard::has_stray_letter(line.text) {
            self.totals.count_stray(line);
        }
        Ok(())
    }

    fn is_start_of_row(&self, part: &[u8], line: Line<'_>) -> bool {
        let mut openings = self.form.openings(line);
        openings.any(|opening| opening.starts_with(part) || part.starts_with(&opening))
    }
}

impl Form {
    /// The status in `row`, which is without its line break, if it is the row for `line`.
    fn read(self, row: &[u8], line: Line<'_>) -> Result<Option<Status>, Unfit> {
        if !self.is_whole(row) {
            return Err(Unfit::Damaged);
        }
        let rest = self.openings(line).find_map(|opening| row.strip_prefix(&opening[..]));
        let word = rest.ok_or(Unfit::Foreign)?.split(|byte| b" \"".contains(byte)).next();
        let kind = (0..KINDS.len()).find(|&kind| Some(self.word(kind).as_bytes()) == word);
        kind.map(|kind| KINDS[kind].0).ok_or(Unfit::Damaged)
    }

    fn is_whole(self, row: &[u8]) -> bool {
        if self == Self::Json {
            return serde_json::from_slice::<IgnoredAny>(row).is_ok();
        }
        let is_count = |field: &[u8]| {
            let tower = field.strip_prefix(b"10^^");
            let marks: &[u8] = if tower.is_some() || self == Self::Rounded { b".e-" } else { b"" };
            let figures = tower.unwrap_or(field);
            figures.last().is_some_and(u8::is_ascii_digit)
                && figures.iter().all(|byte| byte.is_ascii_digit() || marks.contains(byte))
        };
        let mut fields = row.splitn(4, |&byte| byte == b' ').skip(1);
        match [fields.next(), fields.next(), fields.next()] {
            _ if row.contains(&0) => false,
            [Some(b"Error"), Some(b"line"), Some(_)] => true,
            [_, Some(steps), Some(marks)] => is_count(steps) && (is_count(marks) || marks == b"-"),
            _ => false,
        }
    }

    /// Every way in which a row for `line` may open, the commonest first.
    fn openings(self, line: Line<'_>) -> impl Iterator<Item = Vec<u8>> {
        let spellings = [standard::one_word, standard::unparted::as_one_word];
        let words = spellings.into_iter().filter_map(move |spell| spell(line.text));
        let names = [line.text, excerpt(line.text)].map(Cow::Borrowed);
        names.into_iter().chain(words.map(Cow::Owned)).map(move |machine| {
            let mut opening = Vec::with_capacity(machine.len() + 64);
            self.open(&mut opening, line.number, &machine);
            opening
        })
    }

    fn open(self, bytes: &mut Vec<u8>, number: u64, machine: &str) {
        match self {
            Self::Json => {
                bytes.extend(br#"{"line":"#);
                json(bytes, &number);
                bytes.extend(br#","machine":"#);
                json(bytes, machine);
                bytes.extend(br#","status":""#);
            }
            Self::Text | Self::Rounded => {
                // The machine stays one field, whatever is in it.
                if machine.bytes().all(|byte| byte.is_ascii_graphic()) {
                    bytes.extend(machine.as_bytes());
                } else {
                    let is_unseen = |c: char| c.is_whitespace() || c.is_control();
                    bytes.extend(machine.replace(is_unseen, "␣").as_bytes());
                }
                bytes.push(b' ');
            }
        }
    }

    fn word(self, kind: usize) -> &'static str {
        if self == Self::Json { KINDS[kind].2 } else { KINDS[kind].1 }
    }
}

/// As much of a bad line as its row repeats.
fn excerpt(text: &str) -> &str {
    &text[..text.floor_char_boundary(1000)]
}

fn json(bytes: &mut Vec<u8>, value: &(impl Serialize + ?Sized)) {
    serde_json::to_writer(bytes, value).expect("a row has only strings for keys");
}
