//! What is said of one machine in the class's list, the gradebook and the JSON.

use serde_json::{Value, json};

use super::{Exam, Marks};
use crate::lang::Machine;
use crate::source::{Diagnostics, Error, Source, Style};

pub(crate) struct Row<'a> {
    pub name: &'a str,
    /// There are none for a machine that cannot be read or started.
    pub marks: Option<Marks<'a>>,
    /// Why it has no mark, or else its first failure with the first warning that may explain that.
    pub remark: String,
    warnings: Vec<String>,
}

impl<'a> Row<'a> {
    pub fn refused(name: &'a str, error: &Error, style: Style) -> Self {
        Self { name, marks: None, remark: error.brief(style), warnings: Vec::new() }
    }

    pub fn marked(name: &'a str, machine: &Machine, marks: Marks<'a>, style: Style) -> Self {
        let brief = |all: &Diagnostics, source: Option<&Source>| {
            Vec::from_iter(all.iter().map(|warning| warning.brief(source, style)))
        };
        let own = Some(&*machine.source);
        let warnings = [
            brief(&marks.doubts, own),
            brief(&machine.warnings, own),
            brief(&marks.warnings, None),
        ];
        let warnings = warnings.concat();
        let remark = match (&marks.no_verdict, marks.first_failure(), warnings.first()) {
            (Some(doubt), ..) => doubt.brief(None, style),
            (None, Some(case), Some(warning)) => format!("{}; warning: {warning}", case.failure()),
            (None, Some(case), None) => case.failure(),
            (None, None, _) => String::new(),
        };
        Self { name, marks: Some(marks), remark, warnings }
    }

    /// Its marks, unless some are in doubt.
    pub fn mark(&self) -> Option<&Marks<'a>> {
        self.marks.as_ref().filter(|marks| marks.no_verdict.is_none())
    }

    pub fn is_right(&self) -> bool {
        self.mark().is_some_and(|marks| marks.failed() == 0)
    }

    /// An entry of `machines`.
    pub fn json(&self, exam: &Exam) -> Value {
        let mut object = json!({"machine": self.name});
        let rest = match self.mark() {
            Some(marks) => self.results(marks, exam),
            None => json!({"passed": 0, "failed": 0, "points": 0, "error": self.remark}),
        };
        if let (Value::Object(object), Value::Object(rest)) = (&mut object, rest) {
            object.extend(rest);
        }
        object
    }

    /// What `tapejit test --json` prints for one machine.
    pub fn results(&self, marks: &Marks<'_>, exam: &Exam) -> Value {
        let mut object = json!({
            "passed": marks.passed(),
            "failed": marks.failed(),
            "points": exam.earned(marks),
            "cases": marks.cases,
            "notes": marks.notes,
            "warnings": self.warnings,
        });
        if marks.no_verdict.is_some() {
            object["error"] = json!(self.remark);
        }
        object
    }
}
