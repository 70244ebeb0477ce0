//! What the rows say, and which lines get one.

use serde_json::Value;
use tapejit::{EngineKind, Limits, Machine, Run};

use super::{BB2, BB3, ENDLESS, Folder, random_list, rows, timeless};
use crate::support::{piped, tapejit};

/// The row without `line` and `machine`, as text so that the order of its fields counts.
fn result_of(mut row: Value) -> String {
    for field in ["line", "machine"] {
        row.as_object_mut().unwrap().shift_remove(field).unwrap();
    }
    row.to_string()
}

#[test]
fn random_machines_end_as_on_the_interpreter() {
    for (limit, count) in [(0, 50), (1, 50), (7, 500), (300, 2000), (5000, 200)] {
        let (list, max_steps) = (random_list(limit, count), limit.to_string());
        let json = piped(&["batch", "-", "--max-steps", &max_steps, "--json"], &list);
        let text = piped(&["batch", "-", "--max-steps", &max_steps], &list);
        let (json, text) = (rows(&json.stdout), rows(&text.stdout));
        assert_eq!((json.len(), text.len()), (count, count));
        for ((line, json), text) in list.lines().zip(json).zip(text) {
            let machine = Machine::parse(line).unwrap();
            let mut run = Run::new(&machine, &[], EngineKind::Interp).unwrap();
            let halted = run.advance(&Limits::default().max_steps(limit)).is_answer();
            let (report, word) = (run.report(), if halted { "Halt" } else { "StepLimit" });
            assert_eq!(
                text,
                format!("{line} {word} {} {}", report.steps, report.tapes[0].nonblank)
            );
            assert_eq!(json["machine"], line);
            let expected = timeless(serde_json::to_value(report).unwrap());
            assert_eq!(result_of(json), expected.to_string(), "{line}");
        }
    }
}

#[test]
fn every_path_gives_what_run_gives() {
    let lines = [
        BB2,
        "1rb1lb_1la---",
        "1RB1LB_1LA... Halt 6 4",
        "https://bbchallenge.org/1RB1LB_1LA0LC_1RZ1LD_1RD0RA&status=halt",
        "1RB 2LB 1RZ  2LA 2RB 1LB",
        "1RZ0LA",
        "\u{200b}1RB\u{a0}1LB\u{a0} 1LA\u{a0}1RZ",
        // It halts, but only after 3,932,964 steps.
        "1RB2LA1RA1RA_1LB1LA3RB1RZ",
        "1RB1RZ_0RA1RZ",
        "1RB1LA_0LA0RB",
        "1#11##11##111##",
        "1# 111###",
    ];
    for flags in [
        "--max-steps 107",
        "--max-steps 1e5",
        "--max-steps 4e6",
        "--max-steps 50000 --engine jit",
        "--max-steps 50000 --engine leap",
        "--max-steps 50000 --engine interp",
        "--max-steps 1e5 --max-memory 1M --engine interp",
        "--max-steps 1000 --left-edge halt",
        "--max-steps 1000 --lang standard",
    ] {
        let flags: Vec<&str> = flags.split(' ').chain(["--json"]).collect();
        let batch = rows(&piped(&[&["batch", "-"], &flags[..]].concat(), lines.join("\n")).stdout);
        assert_eq!(batch.len(), lines.len());
        for (line, row) in lines.into_iter().zip(batch) {
            let run = piped(&[&["run", "-"], &flags[..]].concat(), line);
            if run.code == Some(2) {
                assert_eq!(row["status"], "error", "{line} {flags:?}");
            } else {
                assert_eq!(result_of(row), timeless(run.json()).to_string(), "{line} {flags:?}");
            }
        }
    }
}

#[test]
fn a_line_with_a_slip_is_read_as_run_reads_it() {
    let mut rng = fastrand::Rng::with_seed(1);
    let slip = |line: &str| {
        let at = rng.usize(1..line.len());
        let typed = rng.choice(["", "_", " ", "-", ".", "9", "l", "R", "é", "#", ",", "1RA"]);
        let mut line = line.to_owned();
        line.replace_range(at..at + rng.usize(0..2), typed.unwrap());
        line
    };
    let lines: Vec<String> = random_list(1, 1500).lines().map(slip).collect();
    let args = ["batch", "-", "--max-steps", "50", "--json", "--lang", "standard"];
    let batch = rows(&piped(&args, lines.join("\n")).stdout);
    assert_eq!(batch.len(), lines.len());
    let mut errors = 0;
    for (line, row) in lines.iter().zip(batch) {
        let Ok(machine) = Machine::parse_as(line, "standard") else {
            assert_eq!(row["status"], "error", "{line}");
            errors += 1;
            continue;
        };
        let mut run = Run::new(&machine, &[], EngineKind::Interp).unwrap();
        run.advance(&Limits::default().max_steps(50));
        let expected = timeless(serde_json::to_value(run.report()).unwrap());
        assert_eq!(result_of(row), expected.to_string(), "{line}");
    }
    assert!((100..1450).contains(&errors), "{errors}");
}

#[test]
fn proofs_end_runs_only_when_asked_or_unlimited() {
    let list = format!("1RB1RZ_0RA1RZ\n{BB2}\n");
    for (flags, expected) in [
        (&["--max-steps", "1e5"][..], "step-limit"),
        (&["--max-steps", "1e5", "--prove"], "never-halts"),
        (&["--timeout", "20s"], "never-halts"),
    ] {
        let batch = rows(&piped(&[&["batch", "-", "--json"], flags].concat(), &list).stdout);
        assert_eq!([&batch[0]["status"], &batch[1]["status"]], [expected, "halted"], "{flags:?}");
        let run = tapejit(&[&["run", "1RB1RZ_0RA1RZ", "--json"], flags].concat());
        assert_eq!(result_of(batch[0].clone()), timeless(run.json()).to_string());
    }
}

#[test]
fn a_slow_machine_keeps_its_place_and_its_time_limit() {
    let list = format!("{BB2}\n{ENDLESS}\n{}", format!("{BB3}\n").repeat(5000));
    let output = piped(&["batch", "-", "--timeout", "100ms", "--jobs", "3"], list);
    let rows: Vec<&str> = output.stdout.lines().collect();
    assert_eq!((output.code, rows[0]), (Some(0), "1RB1LB_1LA1RZ Halt 6 4"));
    assert!(rows[1].starts_with(&format!("{ENDLESS} TimeLimit ")), "{}", rows[1]);
    assert_eq!(rows[2..], [format!("{BB3} Halt 21 5").as_str(); 5000]);
}

#[test]
fn a_bad_line_gets_a_row_and_the_rest_go_on() {
    let list = b"# list\n1RB1XB_1LA2RZ\nno \xff\x1b machine\n0RA1RB_1LA0LC\n1RB1LB_1LA1RZ";
    let output = piped(&["batch", "-", "--max-steps", "9"], list);
    assert_eq!(output.code, Some(2));
    let expected = [
        "1RB1XB_1LA2RZ Error line 2: `1XB` moves neither L nor R; this writes 2, which has no column",
        "no␣\u{fffd}␣␣machine Error line 3: this is not a machine in standard text, a link or a 1# word",
        "0RA1RB_1LA0LC StepLimit 9 0",
        "1RB1LB_1LA1RZ Halt 6 4",
    ];
    assert_eq!(rows(&output.stdout), expected);
    for part in
        ["error: line 2: `1XB`", "a row may be missing", "4 machines in", "1 halted", "2 error"]
    {
        assert!(output.stderr.contains(part), "{part}: {}", output.stderr);
    }
    let json = rows(&piped(&["batch", "-", "--max-steps", "9", "--json"], list).stdout);
    let reason = expected[0].split_once(": ").unwrap().1;
    let first = serde_json::json!(
        {"line": 2, "machine": "1RB1XB_1LA2RZ", "status": "error", "reason": reason}
    );
    assert_eq!(json[0], first);
}

#[test]
fn machines_that_may_have_lost_a_row_are_counted() {
    let list = format!("{BB2}\n1RB1LB_1LA1RH\n1RB1LB_1LA1RC\n1rb 1lc  1la 1rd\n1RB1LB_1LA2RC\n");
    let folder = Folder::new();
    let file = folder.path("rows");
    for flags in [&[][..], &["--engine", "leap"], &["-o", &file], &["-o", &file]] {
        let output = piped(&[&["batch", "-", "--max-steps", "9"], flags].concat(), &list);
        let warnings = output.stderr.lines().filter(|line| line.starts_with("warning"));
        let wanted = "warning: a row may be missing from 2 machines with a halting letter other \
                      than H or Z, first on line 3";
        assert_eq!(Vec::from_iter(warnings), [wanted], "{flags:?}");
    }
    assert!(super::read(&file).contains("\n1RB1LB_1LA1RC Halt 6 4\n"));
}

#[test]
fn lists_are_read_however_they_were_saved() {
    let plain = format!("# café\n{BB2}\n\n\t{BB3} \n");
    let marked = format!("\u{feff}{}", plain.replace('\n', "\r\n"));
    for list in [
        plain.replace('\n', "\r").into_bytes(),
        format!("\u{feff}{BB2}\n\u{feff}{BB3}").into_bytes(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        plain.chars().map(|latin1| latin1 as u8).collect(),
        marked.into_bytes(),
        // The rows are a list too.
        piped(&["batch", "-", "--max-steps", "3"], &plain).stdout.into_bytes(),
    ] {
        let output = piped(&["batch", "-"], &list);
        assert_eq!(output.stdout, format!("{BB2} Halt 6 4\n{BB3} Halt 21 5\n"), "{list:?}");
    }
    let empty = piped(&["batch", "-"], "");
    assert_eq!((empty.code, empty.stdout.as_str()), (Some(0), ""));
}

#[test]
fn bad_requests_are_refused() {
    for (args, message) in [
        (&["missing.list"][..], "cannot read `missing.list`"),
        (&["machines"], "cannot read `machines`"),
        (&["-", "--shard", "4/4"], "the last is 3/4"),
        (&["-", "--shard", "0/0"], "write K/N"),
        (&["-", "--jobs", "0"], "from 1 to"),
        (&["-", "-o", "machines"], "cannot open `machines`"),
    ] {
        let output = tapejit(&[&["batch"], args].concat());
        assert!(output.refusal().contains(message), "{output:?}");
    }
    assert!(piped(&["batch", "-"], b"\x1f\x8b\x08").refusal().contains("compressed"));
}

#[cfg(unix)]
#[test]
fn shards_merged_equal_the_whole() {
    let folder = Folder::new();
    let machines = [random_list(2, 3000), random_list(3, 1000)];
    let list = folder.write("list", machines.join("\n# note\nbad line\n1RB 1LB  1LA 1RZ\n"));
    for (form, shards) in [(&[][..], 7), (&["--json"], 3)] {
        let args = [&["batch", &list, "--max-steps", "100"], form].concat();
        let whole = rows(&tapejit(&[&args[..], &["--jobs", "1"]].concat()).stdout);
        assert_eq!(whole.len(), 4002);
        let results = Folder::new();
        for index in 0..shards {
            let (shard, file) =
                (format!("{index}/{shards}"), results.path(&format!("{index}.rows")));
            tapejit(&[&args[..], &["--shard", &shard, "--jobs", "3", "-o", &file]].concat());
        }
        let merge = || {
            let script = concat!(env!("CARGO_MANIFEST_DIR"), "/scripts/merge-shards.sh");
            let mut command = std::process::Command::new("sh");
            command.args([script, &results.path(""), &shards.to_string()]);
            crate::support::Output::from(command.output().unwrap())
        };
        assert!(rows(&merge().stdout) == whole);
        results.write("1.rows", "");
        assert_eq!(merge().stderr, "error: shard 1 is unfinished\n");
    }
}
