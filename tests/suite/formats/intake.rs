//! A sample of each language gives the same result however it was saved.

use encoding_rs::{Encoding, GBK, SHIFT_JIS, WINDOWS_1251, WINDOWS_1252};
use tapejit::Machine;

use super::{example, run};
use crate::support::piped;

struct Sample {
    language: &'static str,
    text: String,
    inputs: &'static [&'static str],
    /// A name in the text, or else what starts a comment.
    name: Result<&'static str, &'static str>,
    /// Each has the same meaning in the other case.
    caseless: &'static [&'static str],
}

fn samples() -> Vec<Sample> {
    let sample = |language, text: &str, inputs, name, caseless| Sample {
        language,
        text: if text.contains('\n') { text.to_owned() } else { example(text) },
        inputs,
        name,
        caseless,
    };
    let decrement = example("turingmachine.io/decrement.yaml");
    let exported =
        format!("name: \"x\"\nsource code: |\n  {}\n", decrement.trim().replace('\n', "\n  "));
    let nand = "flip = NAND(X[i], X[i])\nY[i] = NAND(flip, zero)\nY_nonblank[i] = COPY(X_nonblank[i])\n\
                MODANDJUMP(X_nonblank[i], X_nonblank[i])\n";
    let formulas = example("textbook/anbncn.txt").replace('δ', "delta");
    let barak = "go > go > R\ngo 0 go 1 R\ngo 1 go 0 R\ngo _ go _ H\n";
    let grid = "Q,a,b\n->swap,\"swap,b,R\",\"end,a,R\"\n*end,-,-\n";
    let array = "[['seek', 1, 'seek', RIGHT],\n  [\"seek\", 0, 'end', PRINT]]\n";
    vec![
        sample("morphett", "morphett/reverse.tm", &[][..], Ok("wipe"), &[" r ", " l "][..]),
        sample("turingmachine.io", &decrement, &[], Ok("borrow"), &[]),
        sample("turingmachine.io", &exported, &[], Ok("borrow"), &[]),
        sample("jflap", "jflap/anbn.jff", &["aabb"], Ok("check"), &[">R<", ">L<", ">S<"]),
        sample("ugarte", "ugarte/palindrome.txt", &["0110"], Ok("rewind"), &["init:", "accept:"]),
        sample("ft-turing", "ft-turing/halve.json", &["111"], Ok("erase"), &["LEFT", "RIGHT"]),
        sample("nju", "nju/balanced.tm", &["abba"], Ok("count"), &[" rr ", "#Q", "#N"]),
        sample("textbook", &formulas, &["abc"], Ok("findb"), &[" R)", "start:"]),
        sample("textbook", "textbook/negate.csv", &["110"], Ok("zeros"), &["left", "Move"]),
        sample("textbook", grid, &["ab"], Ok("swap"), &[",R"]),
        sample("parsimony", "parsimony/beaver.tm2", &[], Ok("back"), &["States", "START", "; R;"]),
        sample("nql", "nql/beaver.tm", &[], Ok("back"), &[" R ", " L "]),
        sample("standard", "1RB 1LB\n1LA 1RZ\n", &[], Err("#"), &["1RB", "1LA"]),
        sample(
            "t",
            "C1,1,R,C1\nC1,0,1,Back\nBack,1,L,Back\nBack,0,R,End\n",
            &["2"],
            Ok("Back"),
            &["C1", ",R,"],
        ),
        sample("a-machine", array, &["11"], Ok("seek"), &["RIGHT", "PRINT"]),
        sample("1#", "onesharp/move.1sharp", &["1#", "##1"], Err(";"), &[]),
        sample("smtm", "smtm/invert.smtm", &["110"], Err("//"), &[]),
        sample("nand-tm", nand, &["10"], Ok("flip"), &[]),
        sample(
            "nand-circ",
            "flip = NAND(X[0], X[1])\nY[0] = NAND(flip, flip)\n",
            &["11"],
            Ok("flip"),
            &[],
        ),
        sample("barak", barak, &["10"], Ok("go"), &[" R", " H"]),
        sample("ir", "ir/unload.ir", &["", "101"], Err(";"), &[]),
    ]
}

impl Sample {
    fn result(&self, bytes: &[u8]) -> Result<String, String> {
        let machine = Machine::parse(bytes).map_err(|error| error.to_string())?;
        let report = run(&machine, self.inputs, 10_000);
        assert!(report.status.is_answer() && report.steps.to_u64() > Some(0), "{report:?}");
        Ok(format!(
            "{} {:?}",
            report.language,
            (report.steps, report.output, report.accepted, report.tapes)
        ))
    }

    /// The sample with `word` in a name, or in a comment if its language has no names.
    fn with(&self, word: &str) -> String {
        match self.name {
            Ok(name) => self.text.replace(name, &format!("{name}_{word}")),
            Err(comment) => format!("{}{comment} {word}\n", self.text),
        }
    }
}

/// Asserts that each sample gives its clean result once it has been saved by `form`.
#[track_caller]
fn check<T: Into<Vec<u8>>>(form: impl Fn(&Sample) -> T) {
    let mut faults = String::new();
    for sample in samples() {
        let clean = sample.result(sample.text.as_bytes()).unwrap();
        assert!(clean.starts_with(&format!("{} ", sample.language)), "{clean}");
        let found = sample.result(&form(&sample).into());
        if found.as_ref() != Ok(&clean) {
            faults += &format!("{}: {}\n", sample.language, found.unwrap_or_else(|error| error));
        }
    }
    assert!(faults.is_empty(), "{faults}");
}

#[test]
fn unicode_encodings() {
    check(|sample| format!("\u{feff}{}", sample.with("é")));
    for mark in ["\u{feff}", ""] {
        for bytes in [u16::to_le_bytes, u16::to_be_bytes] {
            check(|sample| {
                (mark.to_owned() + &sample.with("é"))
                    .encode_utf16()
                    .flat_map(bytes)
                    .collect::<Vec<_>>()
            });
        }
    }
    check(|sample| {
        format!("\u{feff}{}", sample.text)
            .chars()
            .flat_map(|c| u32::from(c).to_le_bytes())
            .collect::<Vec<_>>()
    });
}

const LEGACY: [(&Encoding, &str); 4] = [
    (WINDOWS_1252, "début"),
    (WINDOWS_1251, "начало"),
    (SHIFT_JIS, "開始状態"),
    (GBK, "开始的状态"),
];

#[test]
fn legacy_code_pages() {
    for (encoding, word) in LEGACY {
        check(|sample| encoding.encode(&sample.with(word)).0.into_owned());
        let output =
            piped(&["run", "-", "--json"], encoding.encode(&format!("0 _ _ r {word}\n")).0);
        assert_eq!(output.json()["state"], word);
        assert!(output.stderr.contains("not UTF-8, so it is read as"));
    }
}

#[test]
fn a_delta_is_known_in_any_code_page() {
    for encoding in [GBK, SHIFT_JIS, encoding_rs::WINDOWS_1253] {
        let machine = Machine::parse(encoding.encode("δ(p, _) = (q, a, R)").0).unwrap();
        assert_eq!(run(&machine, &[], 9).output.unwrap(), "a");
    }
}

#[test]
fn symbols_that_stand_alone_are_taken_as_windows_1252() {
    let machine = Machine::parse(WINDOWS_1252.encode("0 £ § r halt").0).unwrap();
    assert_eq!(run(&machine, &["£"], 9).output.unwrap(), "§");
}

#[test]
fn accents_and_other_scripts_in_names() {
    for word in ["é", "e\u{301}", "Ж", "状態"] {
        check(|sample| sample.with(word));
    }
}

#[test]
fn line_ends_blank_lines_and_trailing_space() {
    for end in ["\r\n", "\r", "\r\r\n", " \t\n", "\n\n  \n"] {
        check(|sample| sample.text.replace('\n', end));
    }
    check(|sample| format!("\n \n{}", sample.text.trim_end()));
}

#[test]
fn tabs_and_other_spaces() {
    check(|sample| sample.text.replace("  ", "\t"));
    check(|sample| sample.text.replace(": ", ":\t").replace(", ", ",\t").replace(" r ", "\tr\t"));
    check(|sample| sample.text.replace(' ', "\u{a0}"));
    check(|sample| sample.text.replace('\n', "\u{200b}\n"));
}

#[test]
fn curly_quotes() {
    check(|sample| {
        let mut is_open = false;
        let curl = |c| match c {
            '\'' | '"' => {
                is_open = !is_open;
                [['’', '‘'], ['”', '“']][usize::from(c == '"')][usize::from(is_open)]
            }
            _ => {
                is_open &= c != '\n';
                c
            }
        };
        sample.text.chars().map(curl).collect::<String>()
    });
}

#[test]
fn the_other_letter_case() {
    let other = |word: &str| {
        if word == word.to_lowercase() { word.to_uppercase() } else { word.to_lowercase() }
    };
    check(|sample| {
        sample.caseless.iter().fold(sample.text.clone(), |text, word| {
            assert!(text.contains(word), "{word}");
            text.replace(word, &other(word))
        })
    });
}

#[test]
fn markdown_fences_and_quotations() {
    check(|sample| format!("> {}", sample.text.replace('\n', "\n> ")));
    check(|sample| format!("```yaml\n{}```\n", sample.text));
    check(|sample| format!("# Title\n\nIt is, I think:\n~~~\n{}~~~\nThanks!", sample.text));
}

#[test]
fn what_is_ambiguous_or_not_text_is_named() {
    for (bytes, cause) in [
        (&b"```\n1RA1RZ\n```\n```\n1LA1RZ\n```"[..], "several code blocks, at lines 1 and 4"),
        (b"\xff\xfe1\0R", "starts as UTF-16LE"),
        (b"{\\rtf1 0 a a r 0}", "rich-text"),
        (b"\x7fELF\0\0\0\0\0\0\xff", "not a text file"),
    ] {
        assert!(Machine::parse(bytes).unwrap_err().to_string().contains(cause), "{cause}");
    }
}

#[test]
fn a_file_with_one_mistake_is_still_recognised() {
    let mut faults = String::new();
    for sample in samples() {
        let lines: Vec<&str> = sample.text.lines().collect();
        for wrong in 1..lines.len() {
            for mistake in [format!("{} ?", lines[wrong]), lines[wrong].chars().skip(2).collect()] {
                let text = [&lines[..wrong], &[&mistake], &lines[wrong + 1..]].concat().join("\n");
                let told = |result: Result<Machine, tapejit::Error>| {
                    let note = format!("\nnote: this was read as {}", sample.language);
                    let faults = |said: String| said.split(&note).next().unwrap().to_owned();
                    result.map(|machine| machine.language()).map_err(|it| faults(it.to_string()))
                };
                // The line that is wrong may be the one that tells the two NANDs apart, or may cast
                // doubt on a language that was only detected.
                let is_telling = mistake.starts_with("DANDJUMP") || mistake.starts_with('$');
                let found = told(Machine::parse(&text));
                if !is_telling && found != told(Machine::parse_as(&text, sample.language)) {
                    faults += &format!("{} with {mistake:?}: {found:?}\n", sample.language);
                }
            }
        }
    }
    assert!(faults.is_empty(), "{faults}");
}

#[test]
fn inputs_come_in_the_same_way() {
    let machine = Machine::parse("0 é ❤️ r 0\n0 _ _ r 1\n1 é x r halt").unwrap();
    assert_eq!(run(&machine, &["e\u{301}\u{a0}é"], 9).output.unwrap(), "❤_x");
    let file: Vec<u8> = "\u{feff}aabb \r\n\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let output = piped(&["run", "machines/jflap/anbn.jff", "--input-file", "-", "--json"], file);
    assert_eq!((&output.json()["accepted"], &*output.stderr), (&true.into(), ""));
}
