//! What the rows of a table ask for.

use super::column::Column;
use super::sheet::{self, Row, Sheet, Stored};
use super::subject::Subject;
use super::words::{self, Fate, answer, fate, truth, verdict};
use crate::lang::Start;
use crate::lang::notation::Spelling;
use crate::source::{Diagnostic, Diagnostics, Span, counted, quoted};
use crate::state::Count;

pub(super) struct Case {
    /// Its line in the table, or its number among a model's inputs.
    pub line: usize,
    pub span: Span,
    /// It has at least one input, so that an empty one replaces the machine's own.
    pub start: Start,
    pub max_steps: Option<Count>,
    pub points: f64,
    /// At least one.
    pub wants: Vec<Want>,
}

impl Case {
    /// Whether a run that does not stop may pass it.
    pub fn may_go_on(&self) -> bool {
        matches!(
            self.wants[..],
            [Want::Fate(Fate::NeverHalts | Fate::Undefined | Fate::Unaccepted)]
        )
    }
}

#[derive(Clone, PartialEq, Eq)]
pub(super) enum Want {
    Fate(Fate),
    /// A cell such as `1` or `N`, which is one machine's verdict and another's output.
    Answer(bool, String),
    Output(String),
    /// The word for a tape or register, its number from 1, and what it holds.
    Store(&'static str, usize, String),
    State(String),
    Steps(Count),
}

pub(super) fn listed(wants: &[Want]) -> String {
    let text = |want: &Want| match want {
        Want::Fate(Fate::Verdict(true)) => "accept".to_owned(),
        Want::Fate(Fate::Verdict(false)) => "reject".to_owned(),
        Want::Fate(Fate::Halts) => "halts".to_owned(),
        Want::Fate(Fate::NeverHalts) => "never-halts".to_owned(),
        Want::Fate(Fate::Undefined) => "undefined".to_owned(),
        Want::Fate(Fate::Unaccepted) => "reject or never-halts".to_owned(),
        Want::Output(output) | Want::Answer(_, output) => output.clone(),
        Want::Store(store, number, held) if held.is_empty() => format!("{store} {number} empty"),
        Want::Store(store, number, held) => format!("{store} {number} = {held}"),
        Want::State(name) => format!("state {name}"),
        Want::Steps(steps) => format!("{steps} steps"),
    };
    wants.iter().map(text).collect::<Vec<_>>().join(", ")
}

pub(super) fn read(
    sheet: &Sheet,
    rows: &[Row],
    columns: &[Column],
    subject: &Subject<'_>,
    faults: &mut Diagnostics,
) -> Vec<Case> {
    let is_case = |row: &&Row| {
        let mut cells = row.cells.iter().enumerate();
        let is_aside = |at| columns.get(at).is_some_and(|column: &Column| column.is_aside());
        if is_total(row, rows.last().is_some_and(|last| last.line == row.line), columns, subject) {
            return false;
        }
        cells.any(|(at, cell)| !cell.is_empty() && !is_aside(at)) || {
            let warning =
                Diagnostic::warning("this row is skipped: it has no input and expects nothing");
            faults.push(warning.at(row.span).help("write ε for an empty input"));
            false
        }
    };
    let rows: Vec<&Row> = rows.iter().filter(is_case).collect();
    if rows.is_empty() {
        let help = "write a row for each input, as in `0110,accept`";
        faults.push(Diagnostic::error("the table has no cases").help(help));
    }
    let holds_only = |is: &dyn Fn(&str) -> bool| {
        let holds = |at: usize| {
            let cells = rows.iter().filter_map(|row| row.cells.get(at));
            let mut cells = cells.filter(|cell| !cell.is_empty()).peekable();
            cells.peek().is_some() && cells.all(|cell| fate(cell).is_some() || is(cell))
        };
        (0..columns.len()).map(holds).collect()
    };
    let (all_fates, all_answers) = (holds_only(&|_| false), holds_only(&|it| answer(it).is_some()));
    let has_verdicts = |at: usize| {
        let verdicts = rows.iter().filter_map(|row| verdict(row.cells.get(at)?));
        2 * verdicts.count() > rows.len()
    };
    let (mostly_verdicts, doubted) = ((0..columns.len()).map(has_verdicts).collect(), Vec::new());
    let mut reader = Reader {
        sheet,
        columns,
        subject,
        all_fates,
        all_answers,
        mostly_verdicts,
        doubted,
        faults,
    };
    let mut case = |row: &Row| {
        let case = reader.case(row).map_err(|fault| fault.at(row.span));
        reader.faults.ok(case)
    };
    rows.into_iter().filter_map(&mut case).collect()
}

/// Whether `row` has a label such as `Total` and no input. If it has something where a result
/// would be, it must also be the last, and that must be a number.
fn is_total(row: &Row, is_last: bool, columns: &[Column], subject: &Subject<'_>) -> bool {
    let Some(label) = row.cells.iter().position(|cell| words::is_total(cell)) else { return false };
    let column = |at: usize| columns.get(at).copied().unwrap_or(Column::Remark);
    let fits = |(at, cell): (usize, &String)| match column(at) {
        column if column.is_aside() || cell.is_empty() => true,
        _ if at == label => !subject.can_spell(cell),
        Column::Input(_) if column(label).is_aside() => false,
        _ => is_last && cell.starts_with(|c: char| c.is_ascii_digit()),
    };
    row.cells.iter().enumerate().all(fits)
}

struct Reader<'a> {
    sheet: &'a Sheet,
    columns: &'a [Column],
    subject: &'a Subject<'a>,
    /// For each column, whether it holds only words such as `accept` and `loops`.
    all_fates: Vec<bool>,
    /// Whether it holds only those, and answers such as `1` and `N`.
    all_answers: Vec<bool>,
    /// Whether most rows have a verdict in it.
    mostly_verdicts: Vec<bool>,
    /// The columns of which a warning has been given.
    doubted: Vec<usize>,
    faults: &'a mut Diagnostics,
}

impl Reader<'_> {
    fn case(&mut self, row: &Row) -> Result<Case, Diagnostic> {
        self.check_width(row)?;
        let start = Start { inputs: vec![String::new()], ..Start::default() };
        let (line, span, wants) = (row.line, row.span, Vec::new());
        let mut case = Case { line, span, start, max_steps: None, points: 1.0, wants };
        let mut may_want_nothing = false;
        for (at, &column) in self.columns.iter().enumerate() {
            let cell = row.cell(at);
            match column {
                Column::Remark => {}
                Column::Points => case.points = self.points(row, cell),
                Column::Expected | Column::Output if cell.is_empty() => {
                    self.check_cell(row, at)?;
                    may_want_nothing |= !self.all_fates[at];
                }
                _ => {
                    self.check_cell(row, at)?;
                    self.take(&mut case, at, cell)?;
                }
            }
        }
        let is_result =
            |want: &Want| matches!(want, Want::Fate(_) | Want::Answer(..) | Want::Output(_));
        if may_want_nothing && !case.wants.iter().any(is_result) {
            case.wants.push(Want::Output(String::new()));
        } else if case.wants.is_empty() {
            return Err(Diagnostic::error("this row expects nothing"));
        }
        Ok(case)
    }

    /// Adds to `case` what the `cell` of column number `at` says.
    fn take(&self, case: &mut Case, at: usize, cell: &str) -> Result<(), Diagnostic> {
        let wrong = |what: &str| Diagnostic::error(format!("{} is not {what}", quoted(cell)));
        let count = || words::whole(cell).parse().map_err(|_| wrong("a count"));
        let want = match self.columns[at] {
            Column::Store(number) => Want::Store(self.subject.store(), number, self.value(cell)),
            _ if cell.is_empty() => return Ok(()),
            Column::Input(Some(number)) => {
                let (inputs, text) = (&mut case.start.inputs, self.value(cell));
                if !text.is_empty() {
                    inputs.resize(inputs.len().max(number), String::new());
                    inputs[number - 1] = text;
                }
                return Ok(());
            }
            Column::Start => {
                case.start.state = Some(cell.to_owned());
                return Ok(());
            }
            Column::MostSteps => return count().map(|most| case.max_steps = Some(most)),
            Column::Expected | Column::Output => match self.result(at, cell) {
                // No machine could pass this row, so it is a slip of the pen.
                Want::Output(text)
                    if self.mostly_verdicts[at]
                        && text.contains(char::is_alphabetic)
                        && !self.subject.can_spell(&text) =>
                {
                    return Err(wrong("`accept` or `reject`"));
                }
                want => want,
            },
            column @ (Column::Verdict | Column::Rejection) => {
                let answered = truth(cell).map(|yes| yes == (column == Column::Verdict));
                let said = answered.map(Fate::Verdict).or(fate(cell));
                Want::Fate(said.ok_or_else(|| wrong("`accept` or `reject`"))?)
            }
            column @ (Column::Halts | Column::Loops) => {
                let halts = truth(cell).map(|yes| yes == (column == Column::Halts));
                let said = halts.map(|halts| if halts { Fate::Halts } else { Fate::NeverHalts });
                Want::Fate(said.or(fate(cell)).ok_or_else(|| wrong("`yes` or `no`"))?)
            }
            Column::State => Want::State(cell.to_owned()),
            Column::Steps => Want::Steps(count()?),
            Column::Input(None) | Column::Points | Column::Remark => return Ok(()),
        };
        case.wants.push(want);
        Ok(())
    }

    /// What a cell of outputs or of results expects. A word that the machines could write is an
    /// output, unless its column is of results and has only such words.
    fn result(&self, at: usize, cell: &str) -> Want {
        let is_open = self.columns[at] == Column::Expected || !self.subject.can_spell(cell);
        let is_word = (self.all_fates[at] && is_open) || !self.subject.can_spell(cell);
        match (fate(cell), answer(cell)) {
            (Some(fate), None) if is_word => Want::Fate(fate),
            (Some(fate), Some(_)) if !self.subject.can_spell(cell) => Want::Fate(fate),
            (_, Some(yes))
                if self.all_answers[at] && is_open && !self.subject.is(Spelling::Unary) =>
            {
                Want::Answer(yes, self.value(cell))
            }
            _ => Want::Output(self.value(cell)),
        }
    }

    /// An input or an output, as it was before a spreadsheet wrote it.
    fn value(&self, cell: &str) -> String {
        let has = |symbols: &str| self.subject.can_spell(symbols);
        match cell {
            _ if words::is_empty_word(cell) && !has(cell) => String::new(),
            _ if self.subject.is(Spelling::Unary) => {
                words::natural(cell).unwrap_or_else(|| cell.into())
            }
            _ if cell.matches(['.', ',']).any(has) => cell.into(),
            _ if cell.contains(',') && self.subject.is(Spelling::Array) => cell.into(),
            _ => words::whole(cell).into(),
        }
    }

    fn points(&mut self, row: &Row, cell: &str) -> f64 {
        words::points(cell).unwrap_or_else(|| {
            let problem = match cell {
                "" => "this row has no points".to_owned(),
                _ => format!("{} is not a number, so this row has no points", quoted(cell)),
            };
            self.faults.push(Diagnostic::warning(problem).at(row.span));
            0.0
        })
    }

    fn check_width(&self, row: &Row) -> Result<(), Diagnostic> {
        let needed = self.columns.iter().rposition(|it| !it.is_aside()).map_or(0, |at| at + 1);
        if row.cells.len() >= needed && row.filled() <= self.columns.len() {
            return Ok(());
        }
        let (found, wanted) = (counted(row.cells.len(), "cell"), self.columns.len());
        let help = match row.cells.len() {
            1 => {
                "give the input and then what is expected, parted by a comma, a semicolon or a tab"
            }
            _ => "give the input and then what is expected; put a cell with a comma in quotes",
        };
        let problem = format!("this row has {found}, and the table needs {wanted}");
        Err(Diagnostic::error(problem).help(help))
    }

    /// Refuses a cell that a spreadsheet has spoilt, and warns of a column in which it may have.
    fn check_cell(&mut self, row: &Row, at: usize) -> Result<(), Diagnostic> {
        const RETYPE: &str = "format the column as text and type it again";
        let (cell, column) = (row.cell(at), self.columns[at]);
        let address = || format!("{}{}", sheet::letters(at), row.line);
        // A step limit is meant to be round.
        if sheet::is_rounded(cell) && column != Column::MostSteps && !self.subject.can_spell(cell) {
            let problem = format!("a spreadsheet has rounded a long number to {}", quoted(cell));
            return Err(Diagnostic::error(problem).help(RETYPE));
        }
        let has_words = match column {
            Column::Expected | Column::Output => !self.all_answers[at],
            column => matches!(column, Column::Input(_) | Column::Store(_)),
        };
        let is_error = sheet::is_error(cell) && !self.subject.can_spell(cell);
        let stored = self.sheet.stored.get(&(row.line, at)).copied();
        match stored.or(is_error.then_some(Stored::ERROR)) {
            Some(Stored::Lost(how)) => {
                return Err(Diagnostic::error(format!("cell {} {how}", address())).help(RETYPE));
            }
            Some(Stored::Number)
                if has_words && !self.doubted.contains(&at) && self.subject.has_leading_zeros() =>
            {
                self.doubted.push(at);
                let problem = format!(
                    "cell {} holds {} as a number, so its column may have lost leading zeros",
                    address(),
                    quoted(cell)
                );
                self.faults.push(Diagnostic::warning(problem).at(row.span).help(RETYPE));
            }
            _ => {}
        }
        Ok(())
    }
}
