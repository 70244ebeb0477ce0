//! Reads T's commands, written as a list, as a table or as Boolos and Jeffrey do.

use super::boolos;
use super::name::Name;
use crate::ir::{Direction, Symbol};
use crate::lang::grid::{self, Separator};
use crate::lang::table::{Action, Read};
use crate::lang::{Fit, Likeness};
use crate::source::{Diagnostic, Diagnostics, Span, counted, quoted};

/// `name,read,action,next`.
pub(super) struct Command<'a> {
    pub name: Name<'a>,
    pub action: Action,
    pub next: Name<'a>,
    pub span: Span,
}

/// The way of writing commands by which a language is detected. Either language reads either way.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Manner {
    Suber,
    Boolos,
}

pub(super) fn fit(text: &str, manner: Manner) -> Fit {
    let (mut reader, mut has_attempt) = (Reader::new(text), false);
    let likeness = |line| {
        let (is_sound, is_boolos) = (reader.line(line).is_empty(), boolos::is_attempt(line));
        let resembles = is_boolos || is_attempt(line);
        let is_own = is_boolos == (manner == Manner::Boolos);
        has_attempt |= resembles && is_own;
        Likeness::of(is_sound && is_own, resembles)
    };
    let fit: Fit = lines(text).map(likeness).collect();
    let has_command = !reader.commands.is_empty() && (has_attempt || manner == Manner::Suber);
    fit.at_most(Likeness::of(has_command, has_attempt))
}

/// Whether `line` has about the fields of a command, or of a row of a table.
fn is_attempt(line: &str) -> bool {
    let fields: Vec<&str> =
        line.split([',', ' ', '\t', '|']).filter(|it| !it.is_empty()).take(6).collect();
    let is_action = |field: &&str| matches!(*field, "0" | "1" | "L" | "R");
    let has_shape = match fields[..] {
        [_, "0" | "1", action, next] if is_action(&action) => next.len() > 1 || line.contains(','),
        _ => (3..=4).contains(&line.split(',').take(5).count()) || line.contains('|'),
    };
    has_shape && fields.iter().any(is_action) && !line.contains(['(', '[', '{', '=', ':'])
}

/// Every command that is well formed, in the order of the file.
pub(super) fn commands<'a>(text: &'a str, diagnostics: &mut Diagnostics) -> Vec<Command<'a>> {
    let mut reader = Reader::new(text);
    for line in lines(text) {
        reader.line(line).into_iter().for_each(|fault| diagnostics.push(fault));
        if diagnostics.is_over() {
            return reader.commands;
        }
    }
    if let Some(comment) = text.lines().find_map(lost_command) {
        let doubt = Diagnostic::error("this command is ignored, because `;` starts a comment");
        diagnostics.doubt(doubt.at(Span::of(comment, text)).help("write one command a line"));
    }
    reader.commands
}

/// A command that follows another on its line, after a `;`.
fn lost_command(line: &str) -> Option<&str> {
    let (code, comment) = line.split_once(';')?;
    let command = lines(comment).next()?;
    let has_code = !code.trim().is_empty() && !code.contains(['#', '/']);
    let mut reader = Reader::new(line);
    (has_code && reader.line(command).is_empty() && !reader.commands.is_empty()).then_some(command)
}

/// The lines that hold anything once comments, and the mark of a quotation, are cut off.
fn lines(text: &str) -> impl Iterator<Item = &str> {
    let end = |line: &str| {
        ["#", "//", ";"].iter().filter_map(|mark| line.find(mark)).min().unwrap_or(line.len())
    };
    let code = grid::lines(text).map(move |line| line[..end(line)].trim_start());
    code.map(|line| line.strip_prefix('>').unwrap_or(line).trim()).filter(|line| !line.is_empty())
}

struct Reader<'a> {
    text: &'a str,
    commands: Vec<Command<'a>>,
    /// The symbol of each column, once a row of a table has been seen.
    columns: Option<[Symbol; 2]>,
}

impl<'a> Reader<'a> {
    fn new(text: &'a str) -> Self {
        Self { text, commands: Vec::new(), columns: None }
    }

    /// Takes the commands of one line and returns its faults.
    fn line(&mut self, line: &'a str) -> Vec<Diagnostic> {
        let name_alone = self.columns.is_some() && !line.contains([',', ' ']);
        if boolos::is_attempt(line) && !line.contains('|') {
            self.quadruples(line)
        } else if line.contains('|') {
            self.row(line, &Separator::Bar.cells(line))
        } else if name_alone
            || line.split_once('\t').is_some_and(|(first, rest)| {
                !first.contains(',') && !rest.trim_start().starts_with(',')
            })
        {
            self.row(line, &Separator::Tab.cells(line))
        } else {
            self.listed(line)
        }
    }

    fn quadruples(&mut self, mut line: &'a str) -> Vec<Diagnostic> {
        while !line.trim().is_empty() {
            let start = line.trim_start();
            match boolos::quadruple(&mut line) {
                Ok([name, read, action, next]) => {
                    let (read, whole) =
                        (Symbol::from(read == "1"), &start[..start.len() - line.len()]);
                    self.command(self.name(name), Ok(read), action, next, whole);
                }
                Err(wanted) => {
                    let fault = Diagnostic::error(format!("expected {wanted} here"));
                    let help = "a quadruple is state, read, action and next, as in q1 S0 R q2";
                    return vec![fault.at(self.span(&line.trim_start()[..0])).help(help)];
                }
            }
        }
        Vec::new()
    }

    fn listed(&mut self, line: &'a str) -> Vec<Diagnostic> {
        let fields: Vec<&str> = line.split(',').map(str::trim).take(5).collect();
        let [name, read, action, next] = fields[..] else {
            let count = line.split(',').count();
            let fault = Diagnostic::error(format!("a command has 4 fields, and this has {count}"));
            return vec![
                fault
                    .at(self.span(line))
                    .help("write one command a line as name,read,action,next, such as C1,0,1,C2"),
            ];
        };
        let read = match read {
            "0" => Ok(0),
            "1" => Ok(1),
            _ => Err(self
                .wrong(read, "a symbol")
                .help("the second field is what the command reads: 0 or 1")),
        };
        self.command(self.name(name), read, action, next, line)
    }

    fn row(&mut self, line: &'a str, filled: &[&'a str]) -> Vec<Diagnostic> {
        let columns = *self.columns.get_or_insert([0, 1]);
        match filled {
            ["0", "1"] | [_, "0", "1"] => self.columns = Some([0, 1]),
            ["1", "0"] | [_, "1", "0"] => self.columns = Some([1, 0]),
            _ if grid::is_ruler(filled) => {}
            [name, entries @ ..] if entries.len() <= 2 => {
                let name = match self.name(name) {
                    Ok(name) => name,
                    Err(fault) => return vec![fault],
                };
                let entries =
                    columns.into_iter().zip(entries).filter(|(_, entry)| !entry.is_empty());
                let mut faults = entries.map(|(read, entry)| self.entry(name, read, entry));
                return faults.find(|faults| !faults.is_empty()).unwrap_or_default();
            }
            _ => {
                let fault = Diagnostic::error(format!(
                    "this row has {} after its name",
                    counted(filled.len() - 1, "cell")
                ));
                return vec![
                    fault
                        .at(self.span(line))
                        .help("a row is a name, a cell for reading 0 and a cell for reading 1"),
                ];
            }
        }
        Vec::new()
    }

    fn entry(&mut self, name: Name<'a>, read: Symbol, entry: &'a str) -> Vec<Diagnostic> {
        match entry.split_once(',') {
            Some((action, next)) => {
                self.command(Ok(name), Ok(read), action.trim(), next.trim(), entry)
            }
            None => vec![
                self.wrong(entry, "a cell of the table")
                    .help("a cell is empty, or action,next as in R,C2"),
            ],
        }
    }

    fn command(
        &mut self,
        name: Result<Name<'a>, Diagnostic>,
        read: Result<Symbol, Diagnostic>,
        action: &'a str,
        next: &'a str,
        whole: &'a str,
    ) -> Vec<Diagnostic> {
        let effect = match action {
            "0" => Ok((Some(0), None)),
            "1" => Ok((Some(1), None)),
            "L" | "l" => Ok((None, Some(Direction::Left))),
            "R" | "r" => Ok((None, Some(Direction::Right))),
            _ => Err(self
                .wrong(action, "an action")
                .help("an action is 0 or 1 to write, or L or R to move")),
        };
        match (name, read, effect, self.name(next)) {
            (Ok(name), Ok(read), Ok((write, direction)), Ok(next)) => {
                let action = Action { read: Read::Is(read), write, direction };
                self.commands.push(Command { name, action, next, span: self.span(whole) });
                Vec::new()
            }
            (name, read, effect, next) => {
                [name.err(), read.err(), effect.err(), next.err()].into_iter().flatten().collect()
            }
        }
    }

    fn name(&self, text: &'a str) -> Result<Name<'a>, Diagnostic> {
        let name = Name { text, span: self.span(text) };
        let allowed = |c: char| {
            !(c.is_whitespace() || c.is_control() || c.is_ascii_punctuation()) || "_-+'".contains(c)
        };
        if text.is_empty() || !name.key().chars().all(allowed) {
            return Err(self
                .wrong(text, "a name")
                .help("a name is one word of letters and digits, such as C1 or Rewind"));
        }
        Ok(name)
    }

    fn wrong(&self, found: &'a str, wanted: &str) -> Diagnostic {
        let message = if found.is_empty() {
            format!("{wanted} is missing here")
        } else {
            format!("{} is not {wanted}", quoted(found))
        };
        Diagnostic::error(message).at(self.span(found))
    }

    fn span(&self, part: &str) -> Span {
        Span::of(part, self.text)
    }
}
