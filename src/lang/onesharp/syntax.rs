//! Reads 1# programs and words.

use std::iter::Peekable;

use smallvec::{SmallVec, smallvec};

use crate::ir::Symbol;
use crate::lang::Likeness;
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

pub(super) fn detect(text: &str) -> Likeness {
    let (mut ones, mut hashes, mut others) = (0usize, 0usize, 0usize);
    for (_, character) in significant(text) {
        match character {
            '1' => ones += 1,
            '#' => hashes += 1,
            _ => others += 1,
        }
    }
    let starts_well = significant(text).next().is_some_and(|(_, first)| first == '1');
    match (ones.min(hashes), others) {
        (0, _) => Likeness::Unlike,
        (_, 0) if starts_well => Likeness::Certain,
        (_, 0) => Likeness::Resembles,
        _ if starts_well && ones + hashes >= 2 * others => Likeness::Resembles,
        // Notes whose `;` was forgotten can outweigh the program, but not its first word.
        _ => match significant(text).find(|&(_, character)| character != '1') {
            Some((_, '#')) if starts_well => Likeness::Resembles,
            _ => Likeness::Unlike,
        },
    }
}

/// The instructions of a program, of which there is at least one.
pub(super) fn instructions(text: &str, diagnostics: &mut Diagnostics) -> Option<Vec<Instruction>> {
    report_strays(text, diagnostics);
    // Reading the ones of a stray `R1` as an instruction would only add a second error.
    let sound = words(text).filter(|word| word.chars().all(|c| LETTERS.contains(&c)));
    let mut letters = characters(sound, text).peekable();
    let mut instructions = Vec::new();
    while let Some(&(start, _)) = letters.peek() {
        let mut end = start;
        let [ones, hashes] = ['1', '#'].map(|letter| run(&mut letters, letter, &mut end));
        let span = Span::new(start..end);
        let operation = diagnostics.ok(operation(ones, hashes).map_err(|fault| fault.at(span)));
        instructions.extend(operation.map(|operation| Instruction { ones, operation, span }));
        diagnostics.ok(limits::STATES.check(instructions.len()).map_err(|fault| fault.at(span)))?;
    }
    if instructions.is_empty() && !diagnostics.has_errors() {
        let fault = Diagnostic::error("the program has no instructions");
        diagnostics.push(fault.help("the shortest program that does nothing is 1###"));
    }
    (!diagnostics.has_errors()).then_some(instructions)
}

/// The symbols of the input for `register`. It may be laid out and commented like a program.
pub(super) fn word(input: &str, register: usize) -> Result<Vec<Symbol>, Diagnostic> {
    let symbol = |(offset, character): (usize, char)| {
        LETTERS.iter().position(|&letter| letter == character).map(|at| at as Symbol).ok_or_else(
            || {
                Diagnostic::error(format!(
                    "the input for R{register} has {} at character {}",
                    quoted(&character.to_string()),
                    input[..offset].chars().count() + 1
                ))
                .help("a register holds a word of 1 and #")
            },
        )
    };
    significant(input).map(symbol).collect()
}

fn operation(ones: usize, hashes: usize) -> Result<Operation, Diagnostic> {
    let fault = match (ones, hashes) {
        (0, _) => "the program starts with `#`".to_owned(),
        (_, 0) => "the last instruction has no `#`".to_owned(),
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
    for code in code(text) {
        let stray = code.trim_matches(|c: char| c.is_whitespace() || LETTERS.contains(&c));
        if !stray.is_empty() {
            let fault = Diagnostic::error(format!("{} is not part of 1#", quoted(stray)));
            let help = "a program has only 1 and #, and a comment starts with `;`";
            diagnostics.push(fault.at(Span::of(stray, text)).help(help));
        }
    }
}

/// Each line without its comment.
fn code(text: &str) -> impl Iterator<Item = &str> {
    text.lines().map(|line| line.split_once(';').map_or(line, |(code, _)| code))
}

/// What lies between white space, outside comments.
fn words(text: &str) -> impl Iterator<Item = &str> {
    code(text).flat_map(str::split_whitespace)
}

/// The characters outside comments that are not white space, with their offsets.
fn significant(text: &str) -> impl Iterator<Item = (usize, char)> {
    characters(words(text), text)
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
