//! Moss's 1#: text register machines, whose programs and data are both words of `1` and `#`.

mod listing;
mod lower;
mod registers;
mod syntax;
mod text;

use cranelift_entity::EntityRef;

use self::registers::Registers;
use self::syntax::{Instruction, LETTERS};
use super::frontend::Names;
use super::{Frontend, Language, Reading, Row, Start};
use crate::ir::{Block, Program, Stop, Symbol};
use crate::lang::notation::Notation;
use crate::source::{Diagnostic, Diagnostics, counted, grouped};
use crate::state::{Ending, Snapshot};

pub(super) static ONESHARP: Language = Language {
    name: "1#",
    aliases: &["onesharp"],
    inline: true,
    write: Some(listing::write),
    example: "1##### ; cases on R1\n1### 1### 1###",
    fit: text::fit,
    parse,
    parse_branching: None,
};

fn parse(text: &str, diagnostics: &mut Diagnostics) -> Option<Box<dyn Frontend>> {
    let instructions = syntax::instructions(text, diagnostics)?;
    let registers = Registers::new(instructions.iter().filter_map(Instruction::register));
    Some(Box::new(OneSharp { instructions, registers }))
}

struct OneSharp {
    instructions: Vec<Instruction>,
    registers: Registers,
}

impl Frontend for OneSharp {
    fn lower(&self) -> Result<Program, Diagnostic> {
        Ok(lower::lower(&self.instructions, &self.registers))
    }

    fn encode(
        &self,
        program: &Program,
        start: &Start,
        _: &mut Diagnostics,
    ) -> Result<Snapshot<'static>, Diagnostic> {
        if start.tape.is_some() {
            return Err(Diagnostic::error("a 1# machine has registers and no tape")
                .help("give the words for R1, R2, … as inputs"));
        }
        let mut snapshot = Snapshot::blank(program);
        for (register, input) in (1..).zip(&start.inputs) {
            let word = syntax::word(input, register)?.into();
            match self.registers.queue(register) {
                Some(queue) => snapshot.queues[queue.index()] = word,
                None => snapshot.queues.push(word),
            }
        }
        Ok(snapshot)
    }

    fn decode(&self, program: &Program, snapshot: &Snapshot<'_>) -> Reading {
        let mut filled = self.registers.contents(snapshot);
        filled.retain(|(_, word)| !word.is_empty());
        let mut registers = vec![String::new(); filled.last().map_or(0, |&(last, _)| last)];
        for &(register, word) in &filled {
            registers[register - 1] = letters(word).collect();
        }
        let others: Vec<usize> =
            filled.iter().map(|&(register, _)| register).filter(|&register| register > 1).collect();
        let (reason, output) = match snapshot.ending(program) {
            None => (None, None),
            Some(Ending::Stop(Stop::Improper)) => (self.escape(program, snapshot.block), None),
            Some(_) if others.is_empty() => {
                (Some(HALTED.to_owned()), Some(registers.first().cloned().unwrap_or_default()))
            }
            Some(_) => {
                let why = format!("{HALTED}; there is no output, because {}", not_empty(&others));
                (Some(why), None)
            }
        };
        Reading { reason, output, registers: Some(registers), ..Reading::default() }
    }

    fn notation(&self) -> Notation<'_> {
        Notation::Registers(self.registers.numbers().take(self.registers.count()).collect())
    }

    fn rows(&self, snapshot: &Snapshot<'_>, radius: usize) -> Vec<Row> {
        /// With more registers than this, the empty ones are left out.
        const FEW: usize = 16;
        let mut contents = self.registers.contents(snapshot);
        if contents.len() > FEW {
            contents.retain(|(_, word)| !word.is_empty());
        }
        let row = |(register, word): (usize, &[Symbol])| {
            let shown = &word[..word.len().min(radius.saturating_mul(2))];
            Row {
                label: format!("R{register}"),
                cells: letters(shown).map(String::from).collect(),
                head: None,
                cut: (false, shown.len() < word.len()),
            }
        };
        contents.into_iter().map(row).collect()
    }

    fn names(&self, _: &Program, queues: usize) -> Names {
        let named = |register| (format!("R{register}"), LETTERS.map(String::from).into());
        let registers = self.registers.numbers().take(queues.max(self.registers.count()));
        Names { queues: registers.map(named).collect(), ..Names::default() }
    }

    fn place(&self, program: &Program, _: &str, block: Block) -> Option<String> {
        self.jump(program, block).map(|(_, target)| format!("jumped to {target}"))
    }
}

const HALTED: &str = "reached the end of the program";

impl OneSharp {
    /// The number of the instruction that leads to `exit`, one of its own blocks, and its target.
    fn jump(&self, program: &Program, exit: Block) -> Option<(usize, isize)> {
        let state = program.blocks[exit].state;
        let (number, instruction) = (state.index() + 1, self.instructions.get(state.index())?);
        let mut ways = program.blocks[program.states[state].entry].terminator.successors();
        Some((number, instruction.targets(number)[ways.position(|way| way == exit)?]))
    }

    /// Says which instruction left the program by way of the block `exit`, and where it went.
    fn escape(&self, program: &Program, exit: Block) -> Option<String> {
        let (number, target) = self.jump(program, exit)?;
        let (instruction, length) = (&self.instructions[number - 1], self.instructions.len());
        Some(format!(
            "instruction {number} ({}) jumped to {target}, outside a program of {}; \
             only reaching {} halts it",
            instruction.summary(),
            counted(length, "instruction"),
            length + 1
        ))
    }
}

fn letters(word: &[Symbol]) -> impl Iterator<Item = char> {
    word.iter().map(|&symbol| LETTERS[usize::from(symbol)])
}

/// Says that `registers`, of which there is at least one, are not empty.
fn not_empty(registers: &[usize]) -> String {
    const MOST_NAMED: usize = 5;
    let mut names: Vec<String> =
        registers.iter().take(MOST_NAMED).map(|register| format!("R{register}")).collect();
    if registers.len() > MOST_NAMED {
        names.push(format!("{} more", grouped(registers.len() - MOST_NAMED)));
    }
    match names.split_at(names.len() - 1) {
        ([], only) => format!("{} is not empty", only[0]),
        (first, last) => format!("{} and {} are not empty", first.join(", "), last[0]),
    }
}
