//! Reads 1# programs and words.

use std::iter::{Peekable, repeat_n};

use smallvec::{SmallVec, smallvec};

use super::text::{self, Word};
use crate::ir::Symbol;
use crate::source::{Diagnostic, Diagnostics, Span, limits, quoted};

/// How each symbol is written. `#` comes first because binary numerals use it for 0.
pub(super) const LETTERS: [char; 2] = ['#', '1'];

/// The operation of an instruction with one hash, two hashes, and so on.
const OPERATIONS: [Operation; 5] = [
    Operation::Append(1),
    Operation::Append(0),
    Operation::Forward,
    Operation::Backward,
    Operation::Cases,
];

#[derive(Clone, Copy, Debug)]
pub(super) struct Instruction {
    /// A register's number or a distance.
    pub ones: usize,
    pub operation: Operation,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operation {
    Append(Symbol),
    Forward,
    Backward,
    Cases,
}

impl Instruction {
    pub fn register(&self) -> Option<usize> {
        matches!(self.operation, Operation::Append(_) | Operation::Cases).then_some(self.ones)
    }

    /// The numbers of the instructions that may follow, if this one is `number`. Cases has three:
    /// for `#`, for `1` and for an empty register, which is the order of a `pop`'s successors.
    pub fn targets(&self, number: usize) -> SmallVec<[isize; 3]> {
        let (number, distance) = (number.cast_signed(), self.ones.cast_signed());
        match self.operation {
            Operation::Append(_) => smallvec![number + 1],
            Operation::Forward => smallvec![number + distance],
            Operation::Backward => smallvec![number - distance],
            Operation::Cases => smallvec![number + 3, number + 2, number + 1],
        }
    }

    /// The instruction as a word.
    pub fn text(&self) -> String {
        let fewer = OPERATIONS.iter().take_while(|&&other| other != self.operation).count();
        "1".repeat(self.ones) + &"#".repeat(fewer + 1)
    }

    /// What the instruction does, in a few words.
    pub fn summary(&self) -> String {
        let ones = self.ones;
        match self.operation {
            Operation::Append(symbol) => format!("add {} to R{ones}", LETTERS[usize::from(symbol)]),
            Operation::Forward => format!("go forward {ones}"),
            Operation::Backward => format!("go back {ones}"),
            Operation::Cases => format!("cases on R{ones}"),
        }
    }
}

/// The instructions of a program, of which there is at least one.
pub(super) fn instructions(text: &str, diagnostics: &mut Diagnostics) -> Option<Vec<Instruction>> {
    report_strays(text, diagnostics);
    let (mut instructions, mut length) = (Vec::new(), 0);
    // Reading the ones of a stray `R1` as an instruction would only add a second error.
    let mut words =
        text::lines(text).flatten().filter(|word| !matches!(word, Word::Stray(_))).peekable();
    while words.peek().is_some() && !diagnostics.is_over() {
        let mut add = |(ones, hashes): (usize, usize),
                       span: Span,
                       diagnostics: &mut Diagnostics| {
            length += ones + hashes;
            let within = limits::STATES
                .check(instructions.len() + 1)
                .and(limits::SOURCE_BYTES.check(length));
            let operation = within.and_then(|()| operation(ones, hashes));
            let operation = diagnostics.ok(operation.map_err(|fault| fault.at(span)));
            instructions.extend(operation.map(|operation| Instruction { ones, operation, span }));
            (!diagnostics.is_over()).then_some(())
        };
        let run_together =
            std::iter::from_fn(|| match words.next_if(|word| !matches!(word, Word::Named(_)))? {
                Word::Letters(word) | Word::Named(word) | Word::Stray(word) => Some(word),
            });
        let mut letters = characters(run_together, text).peekable();
        while let Some(&(start, _)) = letters.peek() {
            let mut end = start;
            let [ones, hashes] = ['1', '#'].map(|letter| run(&mut letters, letter, &mut end));
            add((ones, hashes), Span::new(start..end), diagnostics)?;
        }
        drop(letters);
        if let Some(Word::Named(name)) = words.next() {
            let span = Span::of(name, text);
            // The name may be part of a note that has lost its `;`.
            let named =
                text::named(name).map_err(|fault| diagnostics.push_if_first(fault.at(span)));
            for instruction in named.ok()? {
                add(instruction, span, diagnostics)?;
            }
        }
    }
    if instructions.is_empty() {
        let fault = Diagnostic::error("the program has no instructions");
        diagnostics.push_if_first(fault.help("the shortest program that does nothing is 1###"));
    }
    (!diagnostics.has_errors()).then_some(instructions)
}

/// The symbols of the input for `register`. It may be written in any way that a program may.
pub(super) fn word(input: &str, register: usize) -> Result<Vec<Symbol>, Diagnostic> {
    let mut symbols = Vec::new();
    for word in text::lines(input).flatten() {
        match word {
            Word::Letters(letters) => {
                symbols.extend(letters.bytes().map(|it| Symbol::from(it == b'1')))
            }
            Word::Named(name) => {
                for (ones, hashes) in text::named(name)? {
                    symbols.extend(repeat_n(1, ones).chain(repeat_n(0, hashes)));
                }
            }
            Word::Stray(stray) => {
                let rest = stray.trim_start_matches(LETTERS);
                let place = input[..Span::of(rest, input).range().start].chars().count() + 1;
                let found = quoted(&rest[..rest.ceil_char_boundary(1)]);
                let problem = format!("the input for R{register} has {found} at character {place}");
                return Err(Diagnostic::error(problem).help("a register holds a word of 1 and #"));
            }
        }
        limits::INPUT_CELLS.check(symbols.len())?;
    }
    Ok(symbols)
}

fn operation(ones: usize, hashes: usize) -> Result<Operation, Diagnostic> {
    let fault = match (ones, hashes) {
        (0, _) => "this instruction starts with `#`".to_owned(),
        (_, 0) => "this instruction has no `#`".to_owned(),
        (_, 1..=5) => return Ok(OPERATIONS[hashes - 1]),
        _ => format!("this instruction has {hashes} hashes"),
    };
    Err(Diagnostic::error(fault).help(
        "an instruction is one or more ones and then one to five hashes; white space does not end it",
    ))
}

/// Takes as many of `letter` as come next, moves `end` past them and counts them.
fn run(
    letters: &mut Peekable<impl Iterator<Item = (usize, char)>>,
    letter: char,
    end: &mut usize,
) -> usize {
    let mut count = 0;
    while let Some((offset, _)) = letters.next_if(|&(_, next)| next == letter) {
        (count, *end) = (count + 1, offset + 1);
    }
    count
}

/// Reports, once for each line, the text from its first character that is not 1# to its last.
fn report_strays(text: &str, diagnostics: &mut Diagnostics) {
    for line in text::lines(text) {
        let strays = line.filter_map(|word| match word {
            Word::Stray(stray) => Some(Span::of(stray.trim_matches(LETTERS), text)),
            _ => None,
        });
        if let Some(span) = strays.reduce(Span::to) {
            let fault =
                Diagnostic::error(format!("{} is not part of 1#", quoted(&text[span.range()])));
            let help = "a program has only 1 and #, and a comment starts with `;`";
            diagnostics.push(fault.at(span).help(help));
        }
        if diagnostics.is_over() {
            return;
        }
    }
}

/// The characters of `words`, with their offsets in `text`.
fn characters<'a>(
    words: impl Iterator<Item = &'a str>,
    text: &'a str,
) -> impl Iterator<Item = (usize, char)> {
    words.flat_map(move |word| {
        let start = Span::of(word, text).range().start;
        word.char_indices().map(move |(offset, character)| (start + offset, character))
    })
}
