//! The front ends: each reads one language, lowers it to the IR, encodes its input and reads its
//! output. They know nothing of engines.

mod a_machine;
mod barak;
mod delta;
mod detect;
mod export;
mod formats;
mod frontend;
mod grid;
pub(crate) mod intake;
mod ir_text;
mod machine;
mod nand;
pub(crate) mod notation;
mod onesharp;
mod reading;
mod rewriter;
pub(crate) mod run_length;
mod smtm;
pub(crate) mod standard;
mod t;
pub(crate) mod table;

pub(crate) use detect::is_inline;
use detect::{Fit, Likeness};
pub use frontend::Start;
pub(crate) use frontend::{Frontend, Names};
pub use intake::text_of;
pub(crate) use machine::{Choices, Started, no_such_state};
pub use machine::{Machine, Options};
pub use reading::TapeReport;
pub(crate) use reading::{Reading, Row};
pub(crate) use rewriter::{Rewriter, Stride};

use crate::source::{Diagnostic, Diagnostics, quoted};

/// Every language, in the order that settles a tie in detection.
pub(crate) static LANGUAGES: &[&Language] = &[
    &ir_text::IR,
    &formats::JFLAP,
    &formats::PARSIMONY,
    &formats::NQL,
    &formats::FT_TURING,
    &formats::NJU,
    &formats::TEXTBOOK,
    &formats::TMIO,
    &formats::UGARTE,
    &formats::MORPHETT,
    &standard::STANDARD,
    &onesharp::ONESHARP,
    &smtm::SMTM,
    &nand::NAND_TM,
    &nand::NAND_CIRC,
    &a_machine::A_MACHINE,
    &t::T,
    &t::QUADRUPLES,
    &barak::BARAK,
];

/// A language's name and its reader.
#[derive(Debug)]
pub(crate) struct Language {
    /// What `--lang` takes and results report.
    pub name: &'static str,
    pub aliases: &'static [&'static str],
    /// Whether a machine may stand on the command line in place of a path.
    pub inline: bool,
    /// A machine of a few lines, for messages.
    example: &'static str,
    /// How much of a text it explains. The text may be only parts of a long one.
    fit: fn(&str) -> Fit,
    pub parse: Parser,
    /// The reader that takes rules which compete for choices, if the language has a meaning for them.
    parse_branching: Option<Parser>,
    /// How `convert` writes a machine in this language, if it can.
    pub write: Option<Writer>,
}

/// Reads on after an error where it can. It returns `None` only after reporting an error, and what
/// it returns is dropped if it reported any.
type Parser = fn(&str, &mut Diagnostics) -> Option<Box<dyn Frontend>>;

/// Gives the text of a machine that does the same, or says what does not fit.
pub(crate) type Writer = fn(&Machine, &mut Diagnostics) -> Result<String, Diagnostic>;

impl Language {
    pub fn named(name: &str) -> Result<&'static Self, Diagnostic> {
        let answers = |language: &&Self| {
            [language.name]
                .iter()
                .chain(language.aliases)
                .any(|known| known.eq_ignore_ascii_case(name))
        };
        LANGUAGES.iter().copied().find(answers).ok_or_else(|| {
            Diagnostic::error(format!("there is no language called {}", quoted(name)))
                .help(format!("the languages are {}", names(|_| true)))
        })
    }

    /// This language's reader, or a refusal that lists the languages that can be nondeterministic.
    fn parser(&self, is_nondeterministic: bool) -> Result<Parser, Diagnostic> {
        let parser = if is_nondeterministic { self.parse_branching } else { Some(self.parse) };
        parser.ok_or_else(|| {
            let able = names(|language| language.parse_branching.is_some());
            Diagnostic::error(format!("a machine in {} cannot be nondeterministic", self.name))
                .help(format!("the languages that have choices are {able}"))
        })
    }

    /// This language's writer, or a refusal that lists the languages that have one.
    pub fn writer(&self) -> Result<Writer, Diagnostic> {
        self.write.ok_or_else(|| {
            Diagnostic::error(format!("cannot convert to {}", self.name))
                .help(format!("the targets are {}", names(|language| language.write.is_some())))
        })
    }
}

/// The names of the languages that are `wanted`, as a list for people.
pub(crate) fn names(wanted: fn(&Language) -> bool) -> String {
    LANGUAGES
        .iter()
        .filter(|language| wanted(language))
        .map(|language| language.name)
        .collect::<Vec<_>>()
        .join(", ")
}
