//! `emit --as c`: the program is built, run, and checked against `run`. Where there is no C
//! compiler, only its text is checked.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use tempfile::TempDir;

use crate::support::{Output, has_c_compiler, piped};

/// A machine and its program.
struct Built {
    text: String,
    flags: Vec<String>,
    folder: TempDir,
}

impl Built {
    /// `machine` is a path or the machine's text. It is `None` without a C compiler.
    fn new(machine: &str, flags: &[&str], compiler_flags: &[&str]) -> Option<Self> {
        let path = PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("machines").join(machine);
        let text = fs::read_to_string(path).unwrap_or_else(|_| machine.to_owned());
        let emitted = piped(&[&["emit", "-", "--as", "c"], flags].concat(), &text);
        assert_eq!(emitted.code, Some(0), "{machine}: {emitted:?}");
        assert!(emitted.stdout.is_ascii() && emitted.stdout.contains("int main("), "{machine}");
        if !has_c_compiler() {
            return None;
        }
        let folder = TempDir::new().unwrap();
        fs::write(folder.path().join("machine.c"), emitted.stdout).unwrap();
        let mut compiler = Command::new("cc");
        compiler.args(["-std=c99", "-Wall", "-o", "machine.exe", "machine.c"]).args(compiler_flags);
        let built: Output = compiler.current_dir(&folder).output().unwrap().into();
        assert_eq!((built.code, built.stderr.as_str()), (Some(0), ""), "{machine}");
        Some(Self { text, flags: flags.iter().map(|&flag| flag.to_owned()).collect(), folder })
    }

    fn run(&self, args: &[&str]) -> Output {
        Command::new(self.folder.path().join("machine.exe")).args(args).output().unwrap().into()
    }

    /// Checks the program against `run` on the same arguments, and gives its exit code.
    #[track_caller]
    fn check(&self, args: &[&str]) -> i32 {
        let flags: Vec<&str> = self.flags.iter().map(String::as_str).collect();
        let command = [&["run", "-", "--json", "--engine", "interp"], &flags[..], args].concat();
        let (wanted, found) =
            (piped(&command, &self.text), self.run(&[&["--whole"], args].concat()));
        let context = format!("{args:?}\n{}\n{wanted:?}\n{found:?}", self.text);
        assert_eq!(found.code, wanted.code, "{context}");
        if wanted.code == Some(2) {
            assert!(found.refusal().starts_with("error: "), "{context}");
            return 2;
        }
        let (result, lines) = (wanted.json(), found.stdout.lines());
        let fields = |label: &str| -> Vec<String> {
            let labelled =
                lines.clone().filter_map(|line| line.strip_prefix(&format!("{label:7}  ")));
            labelled.map(str::to_owned).collect()
        };
        let field = |label| fields(label).pop();
        let number = |label| field(label).map(|number| number.replace(',', ""));
        assert_eq!(lines.clone().next(), result["status"].as_str(), "{context}");
        assert_eq!(number("steps").as_deref(), result["steps"].as_str(), "{context}");
        assert_eq!(number("lines").as_deref(), result["lines"].as_str(), "{context}");
        assert_eq!(field("state").as_deref(), result["state"].as_str(), "{context}");
        let verdict = field("verdict").map(|verdict| verdict == "accepted");
        assert_eq!(verdict, result["accepted"].as_bool(), "{context}");
        let output = field("output").map(|output| output.replace("(empty)", ""));
        assert_eq!(output.as_deref(), result["output"].as_str(), "{context}");

        let tapes = result["tapes"].as_array().unwrap();
        let (notes, rows) = (fields(""), lines.clone().filter(|line| line.starts_with("tape ")));
        assert_eq!(notes.len(), tapes.len(), "{context}");
        for ((tape, note), row) in tapes.iter().zip(notes).zip(rows) {
            let words: Vec<String> = note.split(' ').map(|word| word.replace(',', "")).collect();
            assert!(tape["nonblank"] == words[0] && tape["head"] == words[6], "{context}");
            let bare = |cells: &str| cells.replace(['[', ']'], "");
            assert!(bare(row).contains(&bare(tape["cells"].as_str().unwrap())), "{context}");
        }
        for (index, word) in result["registers"].as_array().into_iter().flatten().enumerate() {
            let row =
                fields(&format!("R{}", index + 1)).pop().or(fields(&format!("q{index}")).pop());
            assert_eq!(*word, row.unwrap_or_default(), "{context}");
        }
        found.code.unwrap()
    }
}

/// Checks `machine` on each list of inputs, to the end and at several limits, and on each that it
/// must refuse.
#[track_caller]
fn check(machine: &str, flags: &[&str], taken: &[&[&str]], refused: &[&[&str]]) {
    let Some(built) = Built::new(machine, flags, &[]) else { return };
    for inputs in taken {
        for limit in ["0", "7", "2e5"] {
            assert_ne!(built.check(&[&["--max-steps", limit], *inputs].concat()), 2, "{inputs:?}");
        }
    }
    for inputs in refused {
        assert_eq!(built.check(inputs), 2, "{inputs:?}");
    }
}

#[test]
fn turing_machines_take_inputs_as_their_formats_write_them() {
    check(
        "standard/bb5.txt",
        &[],
        &[&[], &["11 0c1"], &["101"]],
        &[&["1A1B"], &["Q"], &["1", "1"]],
    );
    check("t/add.t", &[], &[&[], &["2", " 3"], &["70000", "0", "1"]], &[&["two"], &["1", ""]]);
    check("a-machine/invert.js", &[], &[&["[1, 0.0,'a',]"], &["0112"], &["[]"]], &[&["[1 1]"]]);
    check("barak/palindrome.tm", &[], &[&[], &["0110"], &[" 01_>Φ"], &["0z"]], &[&["0", "1"]]);
    check("morphett/reverse.tm", &[], &[&[], &["ab *ba*"], &["éøab"], &[""]], &[]);
    check("jflap/anbn.jff", &[], &[&["aabb"], &["aab"], &["abc"]], &[]);
    check("programs/product.txt", &[], &[&["1101*101"], &["1*1", "1", "0"]], &[&["", "", "", ""]]);
    check("parsimony/beaver.tm2", &[], &[&[]], &[]);
    check("ft-turing/halve.json", &[], &[&["111"], &[""]], &[&["1.1"], &["12"], &["é"]]);
    check("nju/balanced.tm", &[], &[&["abba"], &["ab", "o"]], &[&["abo"], &["a_"]]);
}

#[test]
fn other_models_take_inputs_as_their_languages_write_them() {
    check("programs/fibonacci.1sharp", &[], &[&["111 ; three"], &[&"1".repeat(500)]], &[&["10"]]);
    check("111#11111###", &[], &[&[], &["1", "#", "1#", "", "##"]], &[]);
    check("programs/rule110.nand", &[], &[&[], &[&"0110".repeat(80)]], &[&["012"], &["0", "1"]]);
    check("nand-tm/majority.nand", &[], &[&["1101001"], &["100"]], &[]);
    check("nand-circ/add4.nand", &[], &[&["11010110"]], &[&[], &["110"]]);
    check("ir/unload.ir", &[], &[&[], &["1(1)01"], &["1", "01"]], &[&["2"], &["(1"]]);
}

#[test]
fn a_self_modifying_machine_follows_its_table_as_it_changes() {
    check("smtm/invert.smtm", &[], &[&[], &["110100"], &[&"011".repeat(100)]], &[&["2"]]);
    check("smtm/countdown.smtm", &[], &[&["1011"], &[&"1".repeat(20)]], &[]);
}

#[test]
fn the_flags_of_emit_are_built_in() {
    check("standard/bb5.txt", &["--left-edge", "halt"], &[&[], &["0011C1"]], &[]);
    check("standard/bb5.txt", &["--left-edge", "stay", "--state", "D"], &[&[], &["11"]], &[]);
    check("jflap/anbn.jff", &["--left-edge", "halt"], &[&["ab"]], &[]);
    check("morphett/reverse.tm", &["--state", "carry-b"], &[&[], &["ab*a"]], &[]);
    check("t/add.t", &["--tape", "11011"], &[&[]], &[]);
    check("onesharp/copy.1sharp", &["1#", "", "", "", "#"], &[&[]], &[]);
}

#[test]
fn stores_grow_until_they_reach_their_limit() {
    for machine in ["1LA1LA", "1RA1RA", "1#1####"] {
        let Some(built) = Built::new(machine, &[], &["-DMOST_CELLS=2000000"]) else { return };
        assert_eq!(built.check(&["--max-steps", "900,000"]), 3);
        let endless = built.run(&[]);
        assert!(
            endless.code == Some(3) && endless.stdout.starts_with("memory-limit"),
            "{endless:?}"
        );
    }
}

#[test]
fn inputs_come_from_a_file_and_mistakes_are_refused() {
    let Some(built) = Built::new("t/add.t", &[], &[]) else { return };
    let path = built.folder.path().join("inputs");
    fs::write(&path, "\u{feff}20\r\n22 \r\n\r\n").unwrap();
    assert!(built.run(&["--input-file", path.to_str().unwrap()]).stdout.contains("output   42"));
    assert!(built.run(&["100", "1", "--max-steps", "2^5"]).stdout.contains("steps    32"));
    for args in [&["--max-steps", "1.25e1"][..], &["--max-steps"], &["--input-file", "missing"]] {
        assert!(built.run(args).refusal().starts_with("error: "), "{args:?}");
    }
}

#[test]
fn names_stay_text() {
    let name = r#"*/ \"); exit(7); /* %n ??/"#;
    let machine = format!("[['{name}', 0, 'é\\n\u{1b}[31m\u{202e}\\\\', PRINT]]");
    let Some(built) = Built::new(&machine, &[], &[]) else { return };
    assert_eq!(built.check(&["--max-steps", "0"]), 3);
    let printed = built.run(&["[0, '\u{1b}%s']"]).stdout;
    assert!(printed.contains(r"state    é\n\u{1b}[31m\u{202e}\"), "{printed}");
    assert!(printed.contains(r#"output   [1,"\u{1b}%s"]"#), "{printed}");
}
