//! The page that `tapejit --help` prints, and a tip for those who have not read it.

use std::fmt::Write;
use std::path::Path;

use clap::Command;
use clap::error::{ContextKind, ContextValue};

use super::{console, examples};
use crate::lang;
use crate::source::printable;

/// The commands, under the people who use them most.
const GROUPS: [(&str, &[&str]); 5] = [
    ("For anyone", &["run", "check", "trace", "debug", "draw", "convert", "examples"]),
    ("For students and teachers", &["test"]),
    ("For researchers", &["search", "batch", "explain", "resume", "verify"]),
    ("For looking inside", &["emit", "compare", "bench"]),
    ("For your shell", &["completions"]),
];

const FIRST_STEPS: &str = "  tapejit run 1RB1LC_1RC1RB_1RD0LE_1LA1LD_1RZ0LA
  tapejit examples --copy machines
  tapejit run machines/jflap/anbn.jff aabb
  tapejit test machines/jflap/anbn.jff machines/jflap/anbn.csv";

/// `program` with its commands in groups, for which clap has no setting.
pub(super) fn grouped(program: Command) -> Command {
    let styles = program.get_styles();
    let (header, literal) = (styles.get_header(), styles.get_literal());
    let mut page = "{about-with-newline}\n{usage-heading} {usage}\n".to_owned();
    for (group, names) in GROUPS {
        let _ = writeln!(page, "\n{header}{group}:{header:#}");
        for name in names {
            let about = program.find_subcommand(name).and_then(Command::get_about);
            let about = about.expect("each name is that of a command with a description");
            let _ = writeln!(page, "  {literal}{name:11}{literal:#}  {about}");
        }
    }
    let _ = write!(page, "\n{header}Options:{header:#}\n{{options}}{{after-help}}");
    let end = format!(
        "{header}Languages{header:#}, which are told from a file's content:\n{}.\n\n\
         `tapejit COMMAND --help` gives a command's flags, with examples.\n\n\
         Examples:\n{FIRST_STEPS}",
        examples::languages().join(", ")
    );
    program.help_template(page).after_help(end)
}

/// `error` with a tip, if a machine was given in place of a command.
pub(super) fn with_tip(mut error: clap::Error) -> clap::Error {
    if let Some(ContextValue::String(word)) = error.get(ContextKind::InvalidSubcommand)
        && (Path::new(word).is_file() || lang::is_inline(word))
    {
        let tip = format!("to run it: tapejit run {}", printable(&console::shell_word(word)));
        error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![tip.into()]));
    }
    error
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    use super::*;
    use crate::cli::Cli;

    #[test]
    fn every_command_is_in_one_group() {
        let program = Cli::command();
        let mut commands = Vec::from_iter(program.get_subcommands().map(Command::get_name));
        let mut listed = GROUPS.map(|(_, names)| names).concat();
        commands.sort_unstable();
        listed.sort_unstable();
        assert_eq!(listed, commands);
    }
}
