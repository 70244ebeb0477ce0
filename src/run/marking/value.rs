//! A table's inputs and outputs in the spelling of one machine's language.

use std::borrow::Cow;

use super::subject::{has_registers, spelling};
use super::words::{answer, is_digits};
use crate::lang::Machine;
use crate::lang::notation::Spelling;
use crate::lang::table::Alphabet;

/// What the formats write for a blank cell.
const BLANKS: [&str; 6] = ["_", " ", "□", "⊔", "␣", "∅"];

pub(super) struct Values {
    spelling: Option<Spelling>,
    has_registers: bool,
    /// The machine's blank, and the other spellings of a blank that are not symbols of its own.
    blank: String,
    other_blanks: Vec<&'static str>,
}

impl Values {
    pub fn of(machine: &Machine) -> Self {
        let alphabet = machine.frontend.table().map(|table| &table.alphabet);
        let blank = alphabet.map_or("", |alphabet| alphabet.text(0)).to_owned();
        let lacks = |alphabet: &Alphabet, text: &str| alphabet.find(text).is_none();
        let is_other =
            |text: &&str| BLANKS.contains(&&*blank) && alphabet.is_some_and(|it| lacks(it, text));
        let other_blanks = BLANKS.iter().copied().filter(is_other).collect();
        let (spelling, has_registers) = (spelling(machine), has_registers(machine));
        Self { spelling, has_registers, blank, other_blanks }
    }

    pub fn input(&self, text: &str) -> String {
        match self.spelling {
            Some(Spelling::Array) if !text.starts_with('[') && text.contains([',', ' ']) => {
                array(text)
            }
            _ => self.cells(text).into_owned(),
        }
    }

    /// `text` as a result would give the same output.
    pub fn output(&self, text: &str) -> String {
        match self.spelling {
            Some(Spelling::Array) => array(text),
            Some(Spelling::Unary) if is_digits(text) => {
                let digits = text.trim_start_matches('0');
                if digits.is_empty() { "0" } else { digits }.to_owned()
            }
            Some(Spelling::Unary) => text.to_owned(),
            _ => self.store(text),
        }
    }

    /// `text` as a result would give the same tape or register.
    pub fn store(&self, text: &str) -> String {
        match self.spelling {
            None if self.has_registers && text.contains('#') => text.split_whitespace().collect(),
            // An output of a format whose blank is `0` may be a number that ends in it.
            _ if !BLANKS.contains(&&*self.blank) => text.to_owned(),
            _ => {
                let cells = self.cells(text);
                cells.trim_start_matches(&self.blank).trim_end_matches(&self.blank).to_owned()
            }
        }
    }

    /// The verdict that `output` is, if it is one bit or a word such as `Y`.
    pub fn bit(&self, output: &str) -> Option<bool> {
        match self.spelling {
            Some(Spelling::Array) => {
                let cells = output.trim_matches(['[', ']']);
                answer(cells.split_once(',').map_or(cells, |(first, rest)| {
                    if rest.contains(|c| !"0,".contains(c)) { cells } else { first }
                }))
            }
            None if self.has_registers && output == "#" => Some(false),
            _ if output.contains(['.', ',']) => None,
            _ => answer(output),
        }
    }

    /// Whether the language itself gives the answer to a question as one bit of output.
    pub fn answers_in_bits(&self) -> bool {
        self.spelling.map_or(!self.has_registers, |spelling| spelling == Spelling::Marked)
    }

    /// Whether the output is just the first tape.
    pub fn outputs_tape(&self) -> bool {
        matches!(self.spelling, Some(Spelling::Characters | Spelling::Starred | Spelling::Digits))
    }

    fn cells<'a>(&self, text: &'a str) -> Cow<'a, str> {
        let present = self.other_blanks.iter().filter(|other| text.contains(**other));
        present.fold(text.into(), |text, other| text.replace(other, &self.blank).into())
    }
}

/// `[1,1,0]`, for that, `[1, 1, 0,]`, `1 1 0` or `110`.
fn array(text: &str) -> String {
    let inner = text.strip_prefix('[').and_then(|text| text.strip_suffix(']'));
    let items: Vec<&str> = match inner {
        None if is_digits(text) => text.matches(|_| true).collect(),
        _ => inner.unwrap_or(text).split([',', ' ']).filter(|item| !item.is_empty()).collect(),
    };
    if items.iter().all(|item| is_digits(item)) {
        format!("[{}]", items.join(","))
    } else {
        text.into()
    }
}
