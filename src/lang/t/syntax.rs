//! Reads T's commands, written as a list or as a table.

use super::name::Name;
use crate::ir::{Direction, Symbol};
use crate::lang::Likeness;
use crate::lang::table::{Action, Read};
use crate::source::{Diagnostic, Diagnostics, Span, counted, quoted};

/// `name,read,action,next`.
pub(super) struct Command<'a> {
    pub name: Name<'a>,
    pub action: Action,
    pub next: Name<'a>,
    pub span: Span,
}

pub(super) fn detect(text: &str) -> Likeness {
    const SAMPLE: usize = 200;
    let mut reader = Reader::new(text);
    let (mut good, mut near, mut all) = (0, 0, 0);
    for line in lines(text).take(SAMPLE) {
        good += usize::from(reader.line(line).is_empty());
        let has_commas = line.contains(',') && !line.contains(['(', '[', '{', '=', ':']);
        near += usize::from(has_commas || lacks_commas(line));
        all += 1;
    }
    if !reader.commands.is_empty() && good * 2 > all {
        Likeness::Certain
    } else if !reader.commands.is_empty() || near * 2 > all {
        Likeness::Resembles
    } else {
        Likeness::Unlike
    }
}

/// Every command that is well formed, in the order of the file.
pub(super) fn commands<'a>(text: &'a str, diagnostics: &mut Diagnostics) -> Vec<Command<'a>> {
    let mut reader = Reader::new(text);
    lines(text).flat_map(|line| reader.line(line)).for_each(|fault| diagnostics.push(fault));
    for comment in text.lines().filter_map(lost_command) {
        let warning = Diagnostic::warning("this command is ignored, because `;` starts a comment");
        diagnostics.push(warning.at(Span::of(comment, text)).help("write one command a line"));
    }
    reader.commands
}

/// A command that follows another on its line, after a `;`.
fn lost_command(line: &str) -> Option<&str> {
    let (code, comment) = line.split_once(';')?;
    let command = lines(comment).next()?;
    let has_code = !code.trim().is_empty() && !code.contains(['#', '/']);
    (has_code && Reader::new(line).listed(command).is_empty()).then_some(command)
}

/// Whether `line` would be a command if it had commas for its spaces.
pub(in crate::lang) fn lacks_commas(line: &str) -> bool {
    let words: Vec<&str> = line.split_whitespace().take(5).collect();
    matches!(words[..], [_, "0" | "1", "0" | "1" | "L" | "R", next] if next.len() > 1)
}

/// The lines that hold anything once comments are cut off.
fn lines(text: &str) -> impl Iterator<Item = &str> {
    let code = |line: &'_ str| {
        ["#", "//", ";"].iter().filter_map(|mark| line.find(mark)).min().unwrap_or(line.len())
    };
    text.lines().map(move |line| line[..code(line)].trim()).filter(|line| !line.is_empty())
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
        if line.contains('|') {
            let inner = line.strip_prefix('|').unwrap_or(line);
            self.row(line, &inner.split('|').map(str::trim).collect::<Vec<_>>())
        } else if name_alone
            || line.split_once('\t').is_some_and(|(first, rest)| {
                !first.contains(',') && !rest.trim_start().starts_with(',')
            })
        {
            self.row(line, &line.split('\t').map(str::trim).collect::<Vec<_>>())
        } else {
            self.listed(line)
        }
    }

    fn listed(&mut self, line: &'a str) -> Vec<Diagnostic> {
        let fields: Vec<&str> = line.split(',').map(str::trim).collect();
        let [name, read, action, next] = fields[..] else {
            let fault =
                Diagnostic::error(format!("a command has 4 fields, and this has {}", fields.len()));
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

    fn row(&mut self, line: &'a str, cells: &[&'a str]) -> Vec<Diagnostic> {
        let filled =
            &cells[..cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)];
        let columns = *self.columns.get_or_insert([0, 1]);
        match filled {
            ["0", "1"] | [_, "0", "1"] => self.columns = Some([0, 1]),
            ["1", "0"] | [_, "1", "0"] => self.columns = Some([1, 0]),
            _ if filled.iter().all(|cell| cell.chars().all(|c| matches!(c, '-' | ':'))) => {}
            [name, entries @ ..] if entries.len() <= 2 => {
                let name = match self.name(name) {
                    Ok(name) => name,
                    Err(fault) => return vec![fault],
                };
                let entries =
                    columns.into_iter().zip(entries).filter(|(_, entry)| !entry.is_empty());
                return entries.flat_map(|(read, entry)| self.entry(name, read, entry)).collect();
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
