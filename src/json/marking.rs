//! Marking, from machines that have been read to their rows.

use crate::lang::Machine;
use crate::run::marking::{Exam, Row, Sheet, Survey, Terms};
use crate::source::{Diagnostics, Error, Style};

/// What machines are marked against.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Against<'a> {
    /// A table of cases, as CSV or TSV, or with the `workbooks` feature as .xlsx or .ods.
    Table {
        /// What messages call it.
        name: &'a str,
        /// Its file.
        bytes: &'a [u8],
    },
    /// A machine to agree with on all short inputs.
    Model(&'a Machine),
}

/// Marks `machines`, each with its name, and gives for each its entry of `machines` in
/// `tapejit test --json`. One that could not be read gets its reason.
///
/// # Errors
///
/// The table or the model is at fault, or the marking is interrupted.
pub fn test(
    machines: &[(&str, Result<Machine, Error>)],
    against: Against<'_>,
    terms: &Terms,
) -> Result<Vec<String>, Error> {
    let terms = Terms { is_class: machines.len() != 1, ..terms.clone() };
    let (mut doubts, mut notes) = (Diagnostics::default(), Vec::new());
    let exam = match against {
        Against::Table { name, bytes } => {
            let read = Vec::from_iter(machines.iter().flat_map(|(_, machine)| machine));
            let sheet = Sheet::read(name, bytes, None, &mut doubts)?;
            Exam::read(&sheet, &read, &mut doubts, |note| notes.push(note.to_owned()))?
        }
        Against::Model(model) => {
            let exam = Exam::against(model, &Survey::default(), &terms)?;
            let (exam, scope) = exam.ok_or_else(Error::interrupted)?;
            notes.push(scope);
            exam
        }
    };
    let row = |(name, machine): &(&str, Result<Machine, Error>)| {
        let machine = machine.as_ref().map_err(Error::clone);
        let row = match machine.and_then(|machine| Ok((machine, exam.mark(machine, &terms)?))) {
            Ok((machine, marks)) => {
                // There is no other place for what is said of the table.
                let mut marks = marks.ok_or_else(Error::interrupted)?;
                marks.notes.splice(..0, notes.iter().cloned());
                marks.notes.extend(doubts.iter().map(|it| it.brief(exam.source(), Style::LIBRARY)));
                Row::marked(name, machine, marks, Style::LIBRARY)
            }
            Err(error) => Row::refused(name, &error, Style::LIBRARY),
        };
        Ok(row.json(&exam).to_string())
    };
    machines.iter().map(row).collect()
}
