//! Which files are read, and which are replaced.

use std::fs;

use super::{BB5, saved_steps, scratch};
use crate::support::tapejit;

const TAPE: &[u8] = include_bytes!("../../fixtures/checkpoints/v1-tape.ckpt");

/// The refusal to resume `bytes`, which must be left as they are.
#[track_caller]
fn refusal(bytes: &[u8]) -> String {
    let (_folder, file) = scratch();
    fs::write(&file, bytes).unwrap();
    let message = tapejit(&["resume", &file]).refusal().to_owned();
    assert_eq!(fs::read(&file).unwrap(), bytes);
    message
}

/// [`TAPE`] with its header and its cells edited, and sealed as the manual says.
fn edited(from: &str, to: &str, edit_cells: fn(&mut Vec<u8>)) -> Vec<u8> {
    let parts: Vec<&[u8]> = TAPE.splitn(3, |&byte| byte == b'\n').collect();
    let (header, mut cells) = (str::from_utf8(parts[1]).unwrap(), parts[2].to_vec());
    assert!(header.contains(from));
    edit_cells(&mut cells);
    let rest = [header.replacen(from, to, 1).as_bytes(), b"\n", &cells].concat();
    let seal = format!("tapejit-checkpoint 1 {:020} {:08x}\n", rest.len(), crc32fast::hash(&rest));
    [seal.into_bytes(), rest].concat()
}

#[test]
fn a_truncated_damaged_or_newer_file_is_refused_with_the_cause() {
    for length in (0..TAPE.len()).step_by(13).chain([TAPE.len() - 1]) {
        assert!(refusal(&TAPE[..length]).contains("it is truncated"), "{length}");
    }
    for at in (42..TAPE.len()).step_by(13) {
        let mut bytes = TAPE.to_vec();
        bytes[at] ^= 1;
        assert!(refusal(&bytes).contains("it is damaged"), "{at}");
    }
    assert!(refusal(&[TAPE, b"\n"].concat()).contains("it is damaged"));
    assert!(refusal(b"tapejit-checkpoint 2 of another shape").contains("newer tapejit"));
    assert!(refusal(b"1RB1LB_1LA1RZ").contains("it is not a checkpoint"));
}

#[test]
fn wrong_contents_are_refused_even_under_a_right_checksum() {
    assert_eq!(edited("", "", |_| {}), TAPE);
    for (from, to, cause) in [
        (r#""name":"C""#, r#""name":"Q""#, "no state `Q`"),
        (r#""place":null"#, r#""place":"x""#, "no place `x`"),
        (r#"["0","1"]"#, r#"["0","7"]"#, "a symbol that its machine lacks"),
        (r#"["0","1"]"#, r#"["1","0"]"#, "does not begin with the blank"),
        (r#""stretches":1"#, r#""stretches":99999999999999"#, "past the end"),
        (r#""stretches":1"#, r#""stretches":0"#, "follows the last store"),
        (r#""ones":[]"#, r#""ones":["x"]"#, "`x` is unknown"),
        (r#""left_edge":null"#, r#""left_edge":"stay""#, "cannot be in the configuration"),
        (r#""steps":""#, r#""steps":"-"#, "header is malformed"),
    ] {
        let message = refusal(&edited(from, to, |_| {}));
        assert!(message.contains(cause), "{message}");
    }
    assert!(refusal(&edited("", "", |cells| cells[..8].fill(0xff))).contains("past the end"));
}

#[test]
fn work_is_never_overwritten() {
    let (_folder, file) = scratch();
    let run = |limit| tapejit(&["run", BB5, "--checkpoint", &file, "--max-steps", limit]);
    for (bytes, cause) in [
        (&b"1RB1LB_1LA1RZ"[..], "it is not a checkpoint"),
        (&TAPE[..100], "it is truncated"),
        (TAPE, "it holds a run at step 100,000"),
    ] {
        fs::write(&file, bytes).unwrap();
        assert!(run("5").refusal().contains(cause));
        assert_eq!(fs::read(&file).unwrap(), bytes);
    }
    fs::write(&file, "").unwrap();
    assert_eq!([run("0").code, run("5").code], [Some(3); 2]);
    assert_eq!(saved_steps(&file).unwrap(), "5");
}

#[test]
fn resume_saves_where_it_read_unless_told_otherwise() {
    let ((folder, file), (_other_folder, other)) = (scratch(), scratch());
    fs::write(&file, TAPE).unwrap();
    let resume = |more: &[&str]| tapejit(&[&["resume", &file, "--max-steps"], more].concat());
    assert!(resume(&["5"]).refusal().contains("counts from the start"));
    assert!(resume(&["2e5", "--no-checkpoint", "--stats"]).stdout.contains("steps by state"));
    resume(&["3e5", "--checkpoint", &other]);
    assert!(resume(&["2e5", "--checkpoint", &other]).refusal().contains("at step 300,000"));
    assert_eq!(fs::read(&file).unwrap(), TAPE);
    assert_eq!(resume(&["4e5"]).code, Some(3));
    assert_eq!(saved_steps(&file).unwrap(), "400000");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn a_path_that_cannot_be_written_is_refused_before_the_run() {
    let (folder, file) = scratch();
    for path in [&format!("{file}/deeper"), folder.path().to_str().unwrap()] {
        assert!(tapejit(&["run", BB5, "--checkpoint", path]).refusal().contains("cannot save"));
    }
    assert!(tapejit(&["run", BB5, "--checkpoint-every", "1s"]).refusal().contains("no file"));
}
