//! `trace`, `draw`, `emit`, `completions` and `--help`. The debugger's screens are tested beside
//! it.

use std::io::{BufRead, BufReader, Cursor};
use std::process::Stdio;

use insta::assert_snapshot;

use crate::support::{Output, command, piped, tapejit};

const BB2: &str = "1RB1LB_1LA1RZ";
const BB5: &str = "1RB1LC_1RC1RB_1RD0LE_1LA1LD_1RZ0LA";
/// Writes `10` over and over to the right.
const STRIPES: &str = "1RB---_0RA---";

#[track_caller]
fn printed(args: &[&str]) -> String {
    let output = tapejit(args);
    assert_eq!(output.code, Some(0), "{output:?}");
    output.stdout
}

#[test]
fn a_trace_has_a_line_for_each_step() {
    let output = tapejit(&["trace", BB2]);
    assert_eq!(output.stderr, "halted: entered halting state Z\n");
    assert_snapshot!(output.stdout, @"
    0  A  [0]
    1  B  1[0]
    2  A  [1]1
    3  B  [0]11
    4  A  [0]111
    5  B  1[1]11
    6  Z  11[1]1
    ");
}

#[test]
fn a_trace_names_registers() {
    let args = ["trace", "machines/onesharp/move.1sharp", "", "111111#", "--every", "25"];
    assert_snapshot!(printed(&[&args[..], &["--run-length"]].concat()), @"
     0  1  R1=  R2=1^6 #
    25  4  R1=1^6  R2=
    29  8  R1=1^6 #  R2=
    ");
}

#[test]
fn a_trace_picks_its_steps_and_always_shows_the_last() {
    let steps = |args: &[&str]| {
        let trace = printed(&[&["trace", "machines/standard/bb4.txt"], args].concat());
        Vec::from_iter(trace.lines().map(|line| line.split_whitespace().next().unwrap())).join(" ")
    };
    assert_eq!(steps(&["--from", "7", "--every", "40"]), "7 47 87 107");
    assert_eq!(steps(&["--from", "7", "--every", "50"]), "7 57 107");
    assert_eq!(steps(&["--every", "40", "--max-steps", "50"]), "0 40 50");
    assert_eq!(steps(&["--from", "1e30"]), "107");
}

#[test]
fn a_trace_far_into_a_run_is_the_same_on_every_engine() {
    for engine in ["interp", "jit", "leap", "auto"] {
        let args = ["trace", BB5, "--from", "1e6", "--max-steps", "1e6", "--engine", engine];
        assert_eq!(printed(&[&args[..], &["--radius", "3"]].concat()), "1000000  B  …111[1]111…\n");
        assert_eq!(
            printed(&[&args[..], &["--run-length"]].concat()),
            "1000000  B  1^523 [1] 1^507 (001)^323 1\n"
        );
    }
}

#[test]
fn an_endless_trace_ends_quietly_when_its_reader_does() {
    let mut trace = command(&["trace", STRIPES]);
    let mut child = trace.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let first = BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    let output = Output::from(child.wait_with_output().unwrap());
    assert_eq!((first.trim(), output.code, output.stderr.as_str()), ("0  A  [0]", Some(0), ""));
}

#[test]
fn names_cannot_drive_the_terminal_or_graphviz() {
    let machine = "[['\u{1b}\"&lt;', 0, 'b', PRINT]]";
    assert!(piped(&["trace", "-"], machine).stdout.contains(r#"  \u{1b}"&lt;  [0]"#));
    let dot = piped(&["emit", "-", "--as", "dot"], machine).stdout;
    assert!(dot.contains(r#"[label="\\u{1b}\"&amp;lt;"]"#), "{dot}");
}

#[test]
fn a_state_diagram_merges_parallel_edges() {
    assert_snapshot!(printed(&["emit", BB2, "--as", "dot", "--state", "B"]));
}

#[test]
fn a_program_without_a_table_has_a_state_diagram() {
    assert_snapshot!(printed(&["emit", "machines/onesharp/move.1sharp", "--as", "dot"]));
}

#[test]
fn emitted_ir_runs_as_its_source_does() {
    let ir = printed(&["emit", "machines/standard/bb4.txt", "--as", "ir"]);
    assert_eq!(piped(&["run", "-", "--json"], ir).json()["steps"], "107");
}

#[test]
fn each_stage_of_compilation_is_its_own_listing() {
    let stage = |form| printed(&["emit", "machines/standard/bb4.txt", "--as", form]);
    let [paths, clif, asm] = ["opt-ir", "clif", "asm"].map(stage);
    let is_clif = |listing: &str| listing.contains("brif");
    assert!(is_clif(&clif) && !is_clif(&paths) && !is_clif(&asm));
    assert!(paths.contains("write") && asm.contains("ret"));
}

#[test]
fn a_state_diagram_marks_the_accepting_states() {
    let machine = "name: none\ninit: q\naccept: yes\n\nq,1\nyes,0,>\n";
    let dot = piped(&["emit", "-", "--as", "dot"], machine).stdout;
    let marked: Vec<_> = dot.lines().filter(|line| line.contains("peripheries=2")).collect();
    assert!(matches!(marked[..], [line] if line.contains("\"yes\"")), "{dot}");
}

type Rgb = [u8; 3];
const PAPER: Rgb = [0xf6, 0xf5, 0xf1];
const NAVY: Rgb = [0x14, 0x30, 0x5c];

/// What `draw` says, and the rows of its diagram without the axes.
fn draw(args: &[&str]) -> (String, Vec<Vec<Rgb>>) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("picture.png");
    let caption = printed(&[&["draw", "-o", path.to_str().unwrap()], args].concat());
    let file = Cursor::new(std::fs::read(path).unwrap());
    let mut reader = png::Decoder::new(file).read_info().unwrap();
    let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
    let width = reader.next_frame(&mut bytes).unwrap().width as usize;
    // The page and the axes are grey, and nothing in the diagram's outline is.
    let coloured = |&[red, _, blue]: &Rgb| red != blue;
    let crop = |row: &[Rgb]| {
        Some(row[row.iter().position(coloured)?..=row.iter().rposition(coloured)?].to_vec())
    };
    (caption, bytes.as_chunks().0.chunks(width).filter_map(crop).collect())
}

#[test]
fn a_short_run_is_drawn_in_square_cells_with_its_head_coloured_by_state() {
    let (caption, rows) = draw(&[BB2, "--size", "140x140"]);
    assert!(caption.contains("0 to 6, where it stops"), "{caption}");
    let side = 140 / 7;
    assert_eq!((rows[0].len(), rows.len()), (4 * side, 7 * side));
    let letter = |pixel: Rgb| match pixel {
        PAPER => '0',
        NAVY => '1',
        [0xd5, 0x5e, 0x00] => 'A',
        [0x56, 0xb4, 0xe9] => 'B',
        [0x00, 0x9e, 0x73] => 'Z',
        _ => '?',
    };
    let cells = |offset: usize| {
        let row = |row: &Vec<Rgb>| row[offset..].iter().step_by(side).map(|&p| letter(p)).collect();
        rows[offset..].iter().step_by(side).map(row).collect::<Vec<String>>().join(" ")
    };
    assert_eq!(cells(0), "0000 0010 0011 0011 0111 1111 1111");
    assert_eq!(cells(side / 2), "00A0 001B 00A1 0B11 A111 1B11 11Z1");
}

#[test]
fn a_machine_that_halts_early_fills_the_picture() {
    let machine = ["1RB2LB1RZ_2LA2RB1LB", "--size", "90x39"];
    let (early, exact) = (["--max-steps", "1e40"], ["--max-steps", "38"]);
    let (_, rows) = draw(&[machine.as_slice(), &early].concat());
    assert_eq!((rows[0].len(), rows.len()), (90, 39));
    assert_eq!(rows, draw(&[machine.as_slice(), &exact].concat()).1);
}

#[test]
fn cells_that_share_a_pixel_are_averaged() {
    let (caption, rows) = draw(&[STRIPES, "--max-steps", "1e5", "--size", "100x100"]);
    assert!(caption.contains("0 to 100,000, still running; about 1,000 to a row"), "{caption}");
    let is_half = |pixel: Rgb| (0..3).all(|c| pixel[c].abs_diff(PAPER[c].midpoint(NAVY[c])) <= 1);
    for (y, row) in rows.iter().enumerate().take(98).skip(3) {
        assert!(row[1..y - 1].iter().all(|&pixel| is_half(pixel)), "row {y}");
        assert!(row[y + 2..].iter().all(|&pixel| pixel == PAPER), "row {y}");
    }
}

#[test]
fn a_tape_longer_than_any_memory_is_traced_and_drawn() {
    let span = [STRIPES, "--max-steps", "1e400", "--engine", "leap"];
    let trace = printed(&[&["trace", "--from", "1e400", "--run-length"], &span[..]].concat());
    assert!(
        trace.split(' ').any(|term| term.contains('^') && term.len() > 400)
            && trace.ends_with(" [0]\n"),
        "{trace}"
    );
    let (_, rows) = draw(&[&["--size", "100x100"], &span[..]].concat());
    for y in [10, 50, 90] {
        assert!(rows[y][y - 3] != PAPER && rows[y][y + 3] == PAPER, "row {y}");
    }
}

#[test]
fn a_logarithmic_axis_gives_each_power_of_ten_the_same_height() {
    let (_, rows) = draw(&[STRIPES, "--max-steps", "1e6", "--time", "log", "--size", "500x600"]);
    for (y, expected) in [(400, 5), (500, 50), (599, 495)] {
        let width = rows[y].iter().rposition(|&pixel| pixel != PAPER).unwrap();
        assert!(width.abs_diff(expected) <= 1 + expected / 40, "row {y} is {width} wide");
    }
}

#[test]
fn each_register_has_a_panel() {
    let (caption, _) = draw(&["machines/onesharp/move.1sharp", "1", "1#1"]);
    let wanted = "R1 from 0 to 3; R2 from 0 to 2\nsymbols  navy for #, gold for 1\n";
    assert!(caption.contains(wanted), "{caption}");
}

#[test]
fn a_caption_keeps_the_numbers_of_tapes_cells_symbols_and_states_apart() {
    let (caption, _) = draw(&["machines/ugarte/palindrome.txt", "0110"]);
    let wanted = "a panel each, from the left: tape 1 from -1 to 4; tape 2 from -1 to 4\n";
    assert!(caption.contains(wanted), "{caption}");
    let (caption, _) = draw(&["machines/smtm/invert.smtm", "110"]);
    let wanted = "symbols  white for 0, navy for 1\nhead     vermilion in state 0, ";
    assert!(caption.contains(wanted) && caption.contains("green in state 2"), "{caption}");
}

#[test]
fn each_array_has_a_panel() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("invert.nand");
    let source = "Y[i] = NAND(X[i], X[i])\nMODANDJUMP(X_nonblank[i], X_nonblank[i])\n";
    std::fs::write(&path, source).unwrap();
    let (caption, rows) = draw(&[path.to_str().unwrap(), "100"]);
    let wanted = "X from 0 to 3; X_nonblank from 0 to 3; Y from 0 to 3\n";
    assert!(caption.contains(wanted), "{caption}");
    let marked = rows[rows.len() - 1].iter().filter(|&&pixel| pixel == NAVY).count();
    assert_eq!(marked, (1 + 3 + 3) * rows.len() / 5);
}

#[test]
fn mistaken_requests_are_refused() {
    for (args, message) in [
        (&["draw", BB2, "-o", "machine.txt"][..], "is not the name of a PNG file"),
        (&["draw", BB2, "-o", "nowhere/a.png"], "its folder does not exist"),
        (&["draw", BB2, "-o", "a.png", "--size", "9x9"], "from 32 to 8000"),
        (&["draw", "1###", "-o", "a.png"], "nothing to draw"),
        (&["trace", BB2, "--every", "0"], "at least 1"),
        (&["trace", BB2, "--from", "5", "--max-steps", "4"], "is beyond --max-steps"),
        (&["debug", BB2, "--break", "Q"], "no state called `Q`"),
        (&["debug", BB2, "--break-line", "2"], "no step begins on line 2"),
        (&["debug", BB2], "needs a terminal"),
    ] {
        let output = tapejit(args);
        assert!(output.refusal().contains(message), "{output:?}");
    }
}

#[test]
fn completions_know_the_commands_and_their_flags() {
    for shell in ["bash", "elvish", "fish", "powershell", "zsh"] {
        let script = printed(&["completions", shell]);
        assert!(script.contains("trace") && script.contains("run-length"), "{shell}");
    }
}
