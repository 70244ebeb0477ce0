//! Reads the IR's text form, a line at a time.

use cranelift_entity::EntityRef;
use rustc_hash::FxHashMap;

use super::line::{Line, Parsed};
use super::{DIRECTIONS, EDGES, MAGIC, STOPS, VERSION};
use crate::ir::{
    Block, Builder, Gate, Inst, Insts, Program, QueueDecl, StateId, TapeDecl, Targets, Terminator,
};
use crate::source::{Diagnostic, Diagnostics, Span, limits, quoted};

/// Reads a program, which the caller must still verify. It stops at the first error, since a line
/// that is lost takes its block with it.
pub(crate) fn parse(text: &str, diagnostics: &mut Diagnostics) -> Option<Program> {
    let lines = || text.lines().map(|rest| Line { text, rest }).filter(|line| !line.is_done());
    diagnostics.ok(header(lines().next().unwrap_or(Line { text, rest: text })))?;

    let mut parser = Parser::default();
    for line in lines().filter(Line::is_label) {
        diagnostics.ok(parser.declare_block(line))?;
    }
    for mut line in lines().skip(1) {
        if line.is_label() {
            diagnostics.ok(parser.close_block())?;
            parser.open =
                parser.labels.get(line.word()).map(|&(block, span)| (block, span, Insts::new()));
        } else {
            diagnostics.ok(parser.statement(&mut line).and_then(|()| line.end()))?;
        }
    }
    diagnostics.ok(parser.close_block())?;
    let missing =
        || Diagnostic::error("the program has no entry").help("add a line such as `entry block0`");
    let entry = diagnostics.ok(parser.entry.ok_or_else(missing))?;
    Some(parser.builder.finish(entry))
}

fn header(mut line: Line<'_>) -> Parsed<()> {
    line.choice(&[(MAGIC, ())])
        .map_err(|fault| fault.help(format!("begin the file with `{MAGIC} {VERSION}`")))?;
    let span = line.span();
    match line.number::<u32>()? {
        1..=VERSION => line.end(),
        other => Err(Diagnostic::error(format!(
            "this is version {other} of the IR, and this tapejit reads versions 1 to {VERSION}"
        ))
        .at(span)),
    }
}

#[derive(Default)]
struct Parser<'a> {
    builder: Builder,
    labels: FxHashMap<&'a str, (Block, Span)>,
    states: FxHashMap<String, StateId>,
    entry: Option<Block>,
    bits_declared: bool,
    /// The block that is still waiting for its terminator.
    open: Option<(Block, Span, Insts)>,
}

impl<'a> Parser<'a> {
    fn declare_block(&mut self, mut line: Line<'a>) -> Parsed<()> {
        let span = line.span();
        let label = line.word();
        let name =
            if line.rest.trim_start().starts_with('"') { line.string()? } else { label.to_owned() };
        line.expect(':')?;
        line.end()?;
        let block = if let Some(&state) = self.states.get(&name) {
            self.builder.block(state, span)
        } else {
            let state = self.builder.state(&name, span);
            self.states.insert(name, state);
            self.builder.entry(state)
        };
        match self.labels.insert(label, (block, span)) {
            Some((_, first)) => {
                Err(Diagnostic::error(format!("{} is defined twice", quoted(label)))
                    .at(span)
                    .label(first, "first here"))
            }
            None => Ok(()),
        }
    }

    fn close_block(&mut self) -> Parsed<()> {
        let Some((_, span, _)) = self.open.take() else { return Ok(()) };
        let fault = Diagnostic::error("this block has no terminator").at(span);
        Err(fault.help("end it with `jump`, `switch`, `pop`, `branch`, `choose` or `stop`"))
    }

    fn statement(&mut self, line: &mut Line<'a>) -> Parsed<()> {
        let span = line.span();
        let outside = || {
            Diagnostic::error("this stands outside any block")
                .at(span)
                .help("start a block with a label, as in `block0:`")
        };
        match line.word() {
            word @ ("tape" | "queue" | "bits" | "entry") => self.declaration(word, span, line),
            word @ ("jump" | "switch" | "pop" | "branch" | "choose" | "stop") => {
                let (block, _, insts) = self.open.take().ok_or_else(outside)?;
                let terminator = self.terminator(word, line)?;
                self.builder.fill(block, insts, terminator);
                Ok(())
            }
            word => {
                let inst = instruction(word, span, line)?;
                self.open.as_mut().ok_or_else(outside)?.2.push(inst);
                Ok(())
            }
        }
    }

    fn declaration(&mut self, word: &str, span: Span, line: &mut Line<'a>) -> Parsed<()> {
        let in_order = |named: usize, declared: usize| {
            let fault = || {
                Diagnostic::error(format!("this {word} must be number {declared}"))
                    .at(span)
                    .help("number stores in order, from 0")
            };
            if named == declared { Ok(()) } else { Err(fault()) }
        };
        match word {
            "tape" => {
                let (named, symbols) = line.store("t")?;
                in_order(
                    named,
                    self.builder.tape(TapeDecl { symbols, edge: line.choice(&EDGES)? }).index(),
                )
            }
            "queue" => {
                let (named, symbols) = line.store("q")?;
                in_order(named, self.builder.queue(QueueDecl { symbols }).index())
            }
            "bits" if !self.bits_declared => {
                self.bits_declared = true;
                let count = line.number()?;
                limits::RULES.check(count).map_err(|fault| fault.at(span))?;
                (0..count).for_each(|_| _ = self.builder.bit());
                Ok(())
            }
            "entry" if self.entry.is_none() => {
                self.target(line).map(|block| self.entry = Some(block))
            }
            _ => Err(Diagnostic::error(format!("`{word}` is declared twice")).at(span)),
        }
    }

    fn terminator(&self, word: &str, line: &mut Line<'a>) -> Parsed<Terminator> {
        Ok(match word {
            "jump" => Terminator::Jump(self.target(line)?),
            "switch" => {
                Terminator::Switch { tape: line.id("t")?, targets: self.targets(line.comma()?)? }
            }
            "pop" => Terminator::Pop {
                queue: line.id("q")?,
                targets: self.targets(line.comma()?)?,
                empty: self.target(line.comma()?)?,
            },
            "branch" => Terminator::Branch {
                bit: line.bit()?,
                set: self.target(line.comma()?)?,
                clear: self.target(line.comma()?)?,
            },
            "choose" => Terminator::Choose(self.targets(line)?),
            _ => Terminator::Stop(line.choice(&STOPS)?),
        })
    }

    fn targets(&self, line: &mut Line<'a>) -> Parsed<Targets> {
        line.expect('[')?;
        let mut targets = Targets::from_elem(self.target(line)?, 1);
        while line.eat(',') {
            targets.push(self.target(line)?);
        }
        line.expect(']').map(|()| targets)
    }

    fn target(&self, line: &mut Line<'a>) -> Parsed<Block> {
        line.token("the label of a block", |label| self.labels.get(label).map(|&(block, _)| block))
    }
}

fn instruction(word: &str, span: Span, line: &mut Line<'_>) -> Parsed<Inst> {
    Ok(match word {
        "step" => Inst::Step,
        "write" => Inst::Write { tape: line.id("t")?, symbol: line.comma()?.number()? },
        "move" => Inst::Move { tape: line.id("t")?, direction: line.comma()?.choice(&DIRECTIONS)? },
        "push" => Inst::Push { queue: line.id("q")?, symbol: line.comma()?.number()? },
        "set" => Inst::Gate(Gate::Set {
            bit: line.bit()?,
            value: line.comma()?.choice(&[("0", false), ("1", true)])?,
        }),
        "nand" => Inst::Gate(Gate::Nand {
            bit: line.bit()?,
            left: line.comma()?.bit()?,
            right: line.comma()?.bit()?,
        }),
        "load" => Inst::Gate(Gate::Load { bit: line.bit()?, track: line.comma()?.track()? }),
        "store" => Inst::Gate(Gate::Store { track: line.track()?, bit: line.comma()?.bit()? }),
        _ => {
            let fault = Diagnostic::error("this is not an instruction").at(span);
            return Err(fault
                .help("the instructions are step, write, move, push, set, nand, load and store"));
        }
    })
}
