//! Reads a tape that has powers or a marked head.

use std::iter::Peekable;
use std::str::CharIndices;

use dashu_int::{IBig, UBig};
use rustc_hash::FxHashSet;

use super::{CUT, SPACE};
use crate::ir::Symbol;
use crate::lang::table::Alphabet;
use crate::source::{Diagnostic, limits, quoted};
use crate::state::{Stretch, TapeImage, length};

/// Gives the symbols that a run of characters spells.
type Speller<'a> = &'a dyn Fn(&str, &mut Alphabet) -> Result<Vec<Symbol>, Diagnostic>;

/// Whether `text` has a power, or a cell in square brackets.
pub(in crate::lang) fn has_marks(text: &str) -> bool {
    let is_count =
        |rest: &str| rest.starts_with(|c: char| c.is_ascii_digit() || "{(i∞".contains(c));
    let is_head = |rest: &str| rest.strip_prefix('\\').unwrap_or(rest).chars().nth(1) == Some(']');
    text.match_indices('^').any(|(at, _)| at > 0 && is_count(&text[at + 1..]))
        || text.match_indices('[').any(|(at, _)| is_head(&text[at + 1..]))
}

/// The tape that `text` describes, from position 0. With `has_states` a letter is a state, which is
/// given too, and marks the head.
pub(in crate::lang) fn parse(
    text: &str,
    has_states: bool,
    alphabet: &mut Alphabet,
    spell: Speller<'_>,
) -> Result<(TapeImage<'static>, Option<char>), Diagnostic> {
    let mut reader = Reader {
        text,
        rest: text.char_indices().peekable(),
        alphabet,
        spell,
        run: String::new(),
        stretches: Vec::new(),
        groups: Vec::new(),
        spelt_out: 0,
        head: None,
        state: None,
    };
    reader.read(has_states).map_err(|mut fault| {
        fault.message.insert_str(0, &format!("cannot read the tape {}: ", quoted(text)));
        fault
    })?;
    let Reader { stretches, head, state, .. } = reader;
    let (state, before) = state.unzip();
    let head = head.or(before).unwrap_or_default();
    Ok((TapeImage { head, start: IBig::ZERO, stretches }, state))
}

/// The offsets of the round brackets that enclose the base of a power. Any others are symbols.
fn grouping_brackets(text: &str) -> FxHashSet<usize> {
    let (mut open, mut found) = (Vec::new(), FxHashSet::default());
    let mut characters = text.char_indices();
    while let Some((at, character)) = characters.next() {
        match character {
            '\\' | '[' => _ = characters.next(),
            '(' => open.push(at),
            ')' => {
                let pair = open.pop().filter(|_| text[at + 1..].starts_with('^'));
                found.extend(pair.into_iter().flat_map(|open| [open, at]));
            }
            _ => {}
        }
    }
    found
}

struct Reader<'a> {
    text: &'a str,
    rest: Peekable<CharIndices<'a>>,
    alphabet: &'a mut Alphabet,
    spell: Speller<'a>,
    /// The cells since the last space or mark.
    run: String,
    stretches: Vec<Stretch<'static>>,
    /// How many stretches there were at each bracket that is open.
    groups: Vec<usize>,
    /// The cells that powers inside others have been expanded to.
    spelt_out: usize,
    head: Option<IBig>,
    /// A state, and where it puts the head unless a cell is marked.
    state: Option<(char, IBig)>,
}

impl Reader<'_> {
    fn read(&mut self, has_states: bool) -> Result<(), Diagnostic> {
        let grouping = grouping_brackets(self.text);
        while let Some((at, character)) = self.rest.next() {
            match character {
                '(' if grouping.contains(&at) => {
                    self.end_run()?;
                    self.groups.push(self.stretches.len());
                    limits::NESTING.check(self.groups.len())?;
                }
                ')' if grouping.contains(&at) => {
                    self.end_run()?;
                    self.rest.next();
                    let pattern = self.close_group()?;
                    self.power(pattern)?;
                }
                '^' => {
                    let pattern = (self.spell)(&std::mem::take(&mut self.run), self.alphabet)?;
                    self.power(pattern)?;
                }
                '[' => self.marked_cell()?,
                '<' if has_states => {
                    let letter = self.rest.find(|(_, c)| !c.is_whitespace()).map(|(_, c)| c);
                    let letter = letter.filter(char::is_ascii_alphabetic);
                    self.state(
                        letter.ok_or_else(|| Diagnostic::error("`<` needs a state after it"))?,
                        1,
                    )?;
                }
                _ if has_states && character.is_ascii_alphabetic() => {
                    self.rest.next_if(|&(_, next)| next == '>');
                    self.state(character, 0)?;
                }
                _ if character.is_whitespace() => self.end_run()?,
                _ => self.cell(character)?,
            }
        }
        self.end_run()
    }

    /// Adds the cell that starts with `first` to the run.
    fn cell(&mut self, first: char) -> Result<(), Diagnostic> {
        let symbol = match first {
            '\\' => (self.rest.next_if(|(_, next)| !next.is_alphanumeric()).map(|(_, next)| next))
                .ok_or_else(|| Diagnostic::error("a backslash needs a mark after it"))?,
            SPACE if self.alphabet.find(" ").is_some() => ' ',
            _ if CUT.starts_with(first) => {
                return Err(Diagnostic::error("`…` stands for cells that were left out")
                    .help("print the tape again with a larger radius"));
            }
            _ => first,
        };
        self.run.push(symbol);
        Ok(())
    }

    fn end_run(&mut self) -> Result<(), Diagnostic> {
        if !self.run.is_empty() {
            let pattern = (self.spell)(&std::mem::take(&mut self.run), self.alphabet)?;
            self.stretches.push(Stretch { pattern: pattern.into(), count: UBig::ONE });
        }
        Ok(())
    }

    /// The position of the next cell, which is to have the head.
    fn here(&mut self, is_first: bool) -> Result<IBig, Diagnostic> {
        self.end_run()?;
        if !self.groups.is_empty() {
            return Err(Diagnostic::error("the head cannot be inside a power"));
        } else if !is_first {
            return Err(Diagnostic::error("the head is marked twice"));
        }
        Ok(length(&self.stretches).into())
    }

    fn marked_cell(&mut self) -> Result<(), Diagnostic> {
        self.head = Some(self.here(self.head.is_none())?);
        while let Some((_, next)) = self.rest.next_if(|&(_, next)| next != ']') {
            self.cell(next)?;
        }
        let before = self.stretches.len();
        self.end_run()?;
        match (self.rest.next(), &self.stretches[before..]) {
            (Some(_), [only]) if only.pattern.len() == 1 => Ok(()),
            _ => Err(Diagnostic::error("square brackets hold one cell, the one under the head")),
        }
    }

    /// Takes a state whose head is so many cells `back` from the next.
    fn state(&mut self, letter: char, back: u8) -> Result<(), Diagnostic> {
        self.state = Some((letter.to_ascii_uppercase(), self.here(self.state.is_none())? - back));
        Ok(())
    }

    /// The cells since the last open bracket, spelt out.
    fn close_group(&mut self) -> Result<Vec<Symbol>, Diagnostic> {
        let first = self.groups.pop().unwrap_or(self.stretches.len());
        let mut cells = Vec::new();
        for Stretch { pattern, count } in self.stretches.drain(first..) {
            let count = usize::try_from(count).unwrap_or(usize::MAX);
            self.spelt_out = self.spelt_out.saturating_add(count.saturating_mul(pattern.len()));
            limits::INPUT_CELLS.check(self.spelt_out)?;
            cells.extend(pattern.repeat(count));
        }
        Ok(cells)
    }

    /// Reads the count after a `^`, and adds so many of `pattern`.
    fn power(&mut self, pattern: Vec<Symbol>) -> Result<(), Diagnostic> {
        let rest = self.rest.peek().map_or("", |&(at, _)| &self.text[at..]);
        let (is_braced, inside) = (rest.starts_with('{'), rest.strip_prefix('{').unwrap_or(rest));
        let endless = ["inf", "∞"].into_iter().find(|word| inside.starts_with(word));
        let digits = inside.len() - inside.trim_start_matches(|c: char| c.is_ascii_digit()).len();
        let (count, after) = inside.split_at(endless.map_or(digits, str::len));
        let after = if is_braced { after.strip_prefix('}') } else { Some(after) };
        let Some(after) = after.filter(|_| !count.is_empty() && !pattern.is_empty()) else {
            return Err(Diagnostic::error("`^` needs cells before it and a whole number after it")
                .help("1^3 is 111, and 01^3 and (01)^3 are 010101"));
        };
        while self.rest.next_if(|&(at, _)| at < self.text.len() - after.len()).is_some() {}
        if let Ok(count) = count.parse() {
            self.stretches.push(Stretch { pattern: pattern.into(), count });
            return Ok(());
        }
        let marks = self.alphabet.marks();
        let is_first = self.stretches.is_empty() && self.state.is_none() && self.groups.is_empty();
        if (is_first || after.trim().is_empty())
            && !pattern.iter().any(|&it| marks[usize::from(it)])
        {
            return Ok(());
        }
        Err(Diagnostic::error("only the blanks at either end go on for ever"))
    }
}
