//! As much of a shell as the manual uses: quotes, `|`, `>`, `cat` and `tapejit` itself.

use std::fs;
use std::path::Path;

use crate::support::{Output, command, fed};

/// Runs `line` in `folder`. The commands of a pipe run in turn, and only the last may fail.
pub fn run(line: &str, folder: &Path) -> Output {
    let words = words(line);
    let words = Vec::from_iter(words.iter().map(String::as_str));
    let (pipe, file) = match words[..] {
        [ref pipe @ .., ">", file] => (pipe, Some(file)),
        ref pipe => (pipe, None),
    };
    let mut all = Output { code: Some(0), stdout: String::new(), stderr: String::new() };
    for stage in pipe.split(|&word| word == "|") {
        assert_eq!(all.code, Some(0), "{line}: {all:?}");
        match stage {
            ["cat", file] => {
                // A terminal does not show a byte-order mark.
                all.stdout = fs::read_to_string(folder.join(file)).unwrap().replace('\u{feff}', "");
            }
            ["tapejit", args @ ..] => {
                let output = fed(command(args).current_dir(folder), &all.stdout);
                all = Output { stderr: all.stderr + &output.stderr, ..output };
            }
            _ => panic!("cannot run {line}"),
        }
    }
    if let Some(file) = file {
        fs::write(folder.join(file), std::mem::take(&mut all.stdout)).unwrap();
    }
    all
}

/// Splits at spaces outside quotes.
fn words(command: &str) -> Vec<String> {
    let (mut words, mut quote) = (vec![String::new()], None);
    for character in command.chars() {
        match (quote, character) {
            (None, '\'' | '"') => quote = Some(character),
            (None, ' ') => words.push(String::new()),
            (Some(open), _) if open == character => quote = None,
            _ => words.last_mut().unwrap().push(character),
        }
    }
    words
}
