//! The IR's text form as a language of its own.

use super::table::Alphabet;
use super::{
    Fit, Frontend, Language, Likeness, Reading, Row, Start, TapeReport, intake, run_length,
};
use crate::ir::{self, Program, Stop, Symbol};
use crate::lang::notation::Notation;
use crate::source::{Diagnostic, Diagnostics, counted, limits, quoted};
use crate::state::{Ending, Snapshot};

pub(super) static IR: Language = Language {
    name: "ir",
    aliases: &[],
    inline: false,
    write: None,
    parse_branching: Some(parse),
    example: EXAMPLE,
    fit,
    parse,
};

const EXAMPLE: &str = "tapejit-ir 1\ntape t0 symbols 2 two-way\nentry b0\nb0:\n    stop halt";

fn fit(text: &str) -> Fit {
    let first = text.lines().map(str::trim).find(|line| !line.is_empty() && !line.starts_with(';'));
    Likeness::of(first.is_some_and(|line| line.starts_with(ir::text::MAGIC)), false).into()
}

fn parse(text: &str, diagnostics: &mut Diagnostics) -> Option<Box<dyn Frontend>> {
    let program = ir::text::parse(&intake::straightened(text), diagnostics)?;
    diagnostics.ok(limits::STATES.check(program.states.len()))?;
    let mut alphabet = Alphabet::new("0");
    for symbol in 1..=Symbol::MAX {
        alphabet
            .intern(&if symbol < 10 { symbol.to_string() } else { format!("({symbol})") })
            .ok()?;
    }
    Some(Box::new(Bare { program, alphabet }))
}

/// A program with no source language behind it. Its symbols are their own numbers.
struct Bare {
    program: Program,
    alphabet: Alphabet,
}

impl Frontend for Bare {
    fn lower(&self) -> Result<Program, Diagnostic> {
        Ok(self.program.clone())
    }

    fn encode(
        &self,
        program: &Program,
        start: &Start,
        _: &mut Diagnostics,
    ) -> Result<Snapshot<'static>, Diagnostic> {
        let mut snapshot = Snapshot::blank(program);
        let mut inputs = start.tape.iter().chain(&start.inputs);
        for ((tape, declared), input) in
            snapshot.tapes.iter_mut().zip(program.tapes.values()).zip(&mut inputs)
        {
            let spell = |run: &str, _: &mut Alphabet| symbols(run, declared.symbols);
            (*tape, _) = run_length::parse(input, false, &mut self.alphabet.clone(), &spell)?;
        }
        for ((queue, declared), input) in
            snapshot.queues.iter_mut().zip(program.queues.values()).zip(&mut inputs)
        {
            *queue = symbols(input, declared.symbols)?.into();
        }
        if inputs.next().is_some() {
            let stores = counted(program.tapes.len() + program.queues.len(), "input");
            return Err(Diagnostic::error(format!(
                "the program takes at most {stores}: one for each tape, then one for each queue"
            )));
        }
        Ok(snapshot)
    }

    fn decode(&self, program: &Program, snapshot: &Snapshot<'_>) -> Reading {
        let tapes: Vec<TapeReport> =
            snapshot.tapes.iter().map(|tape| TapeReport::new(tape, &self.alphabet)).collect();
        let ending = snapshot.ending(program);
        let reason = ending.map(|ending| match ending {
            Ending::Stop(Stop::Halt) => "reached `stop halt`",
            Ending::Stop(Stop::Stuck) => "reached `stop stuck`",
            Ending::Stop(Stop::Improper) => "reached `stop improper`",
            Ending::Stop(Stop::Accept) => "reached `stop accept`",
            Ending::OffEdge => "moved off the left edge",
        });
        let queues = &snapshot.queues[..self.program.queues.len()];
        let queues: Vec<String> = queues.iter().map(|queue| self.alphabet.spell(queue)).collect();
        let has_verdict = ending.is_some() && self.program.is_nondeterministic();
        Reading {
            reason: reason.map(str::to_owned),
            output: ending
                .filter(|&ending| ending != Ending::Stop(Stop::Improper))
                .and_then(|_| tapes.first()?.cells.clone()),
            accepted: has_verdict.then(|| program.accepts(snapshot.block)),
            registers: (!queues.is_empty()).then_some(queues),
            tapes,
            ..Reading::default()
        }
    }

    fn notation(&self) -> Notation<'_> {
        Notation::Numbers(&self.alphabet)
    }

    fn rows(&self, snapshot: &Snapshot<'_>, radius: usize) -> Vec<Row> {
        let plain = |label: String, symbols: &[Symbol]| {
            let shown = &symbols[..symbols.len().min(radius.saturating_mul(2))];
            let cells = shown.iter().map(|&symbol| self.alphabet.text(symbol).to_owned()).collect();
            Row { label, cells, head: None, cut: (false, shown.len() < symbols.len()) }
        };
        let tapes =
            snapshot.tapes.iter().enumerate().map(|(index, tape)| {
                Row::of_tape(format!("t{index}"), tape, &self.alphabet, radius)
            });
        let queues = snapshot.queues[..self.program.queues.len()]
            .iter()
            .enumerate()
            .map(|(index, queue)| plain(format!("q{index}"), queue));
        let bits = (!snapshot.bits.is_empty()).then(|| plain("bits".into(), &snapshot.bits));
        tapes.chain(queues).chain(bits).collect()
    }
}

/// Reads symbols as results print them: a digit each, or a larger number in brackets.
fn symbols(input: &str, alphabet: u16) -> Result<Vec<Symbol>, Diagnostic> {
    let mut symbols = Vec::new();
    let mut rest = input.trim();
    while !rest.is_empty() {
        let bracketed = rest.strip_prefix('(').and_then(|inner| inner.split_once(')'));
        let (number, after) =
            bracketed.unwrap_or_else(|| rest.split_at(rest.ceil_char_boundary(1)));
        symbols.push(
            number.parse().ok().filter(|&symbol| u16::from(symbol) < alphabet).ok_or_else(
                || {
                    Diagnostic::error(format!(
                        "{} in the input is not a symbol below {alphabet}",
                        quoted(number)
                    ))
                    .help(
                        "write a digit for each symbol, and larger ones in brackets, as in 01(12)",
                    )
                },
            )?,
        );
        rest = after;
    }
    Ok(symbols)
}
