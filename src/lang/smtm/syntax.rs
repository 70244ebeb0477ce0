//! Reads the bits of a program and of its input.

use crate::lang::{Fit, Likeness};
use crate::source::{Diagnostic, Diagnostics, Span, counted, limits, quoted};

pub(super) fn fit(text: &str) -> Fit {
    /// A few digits among other things are more likely another language.
    const FEWEST_BITS: usize = 8;
    let likeness = |line: &str| {
        let (all, bits) = (line.chars().filter(|c| !c.is_whitespace()).count(), bits(line).count());
        (all > 0)
            .then(|| Likeness::of(bits == all, bits >= FEWEST_BITS && bits >= 3 * (all - bits)))
    };
    code(text).filter_map(likeness).collect()
}

/// The bits of a program. Whatever else a line has is reported once.
pub(super) fn program(text: &str, diagnostics: &mut Diagnostics) -> Vec<u8> {
    for code in code(text) {
        let stray = code.trim_matches(|c: char| c.is_whitespace() || bit(c).is_some());
        if !stray.is_empty() {
            let fault = Diagnostic::error(format!("expected bits, and found {}", quoted(stray)));
            let help = "a program has only 0 and 1, and a comment starts with `//`";
            diagnostics.push(fault.at(Span::of(stray, text)).help(help));
        }
        if diagnostics.is_over() {
            break;
        }
    }
    bits(text).collect()
}

/// The bits of the one input, if there is one.
pub(super) fn input(inputs: &[String]) -> Result<Vec<u8>, Diagnostic> {
    if inputs.len() > 1 {
        let given = counted(inputs.len(), "input");
        return Err(Diagnostic::error(format!(
            "the machine takes one input and was given {given}"
        ))
        .help("put quotes around an input that has spaces in it"));
    }
    let input = inputs.first().map_or("", String::as_str);
    limits::INPUT_CELLS.check(2 * input.len())?;
    let read = |(place, character): (usize, char)| {
        bit(character).ok_or_else(|| {
            let found = quoted(&character.to_string());
            Diagnostic::error(format!("the input has {found} at character {place}"))
                .help("the input is a string of 0 and 1")
        })
    };
    (1..).zip(input.chars()).filter(|(_, character)| !character.is_whitespace()).map(read).collect()
}

/// Each line without its comment.
fn code(text: &str) -> impl Iterator<Item = &str> {
    text.lines().map(|line| line.split_once("//").map_or(line, |(code, _)| code))
}

fn bits(text: &str) -> impl Iterator<Item = u8> {
    code(text).flat_map(str::chars).filter_map(bit)
}

fn bit(character: char) -> Option<u8> {
    character.to_digit(2).map(|digit| digit as u8)
}
