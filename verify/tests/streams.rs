//! Whole streams, sound and damaged. Certificates with one figure changed are tested beside the
//! deciders that make them.

use std::io::{self, BufRead, BufReader, Read};

use tapejit_verify::{Fault, Summary, verify};

const CLASS: &str = include_str!("fixtures/v1-class.certificates");
const LIST: &str = include_str!("fixtures/v1-list.certificates");

fn checked(texts: &[&str]) -> Result<Summary, Fault> {
    let inputs = texts.iter().map(|text| Box::new(text.as_bytes()) as Box<dyn BufRead>).collect();
    let mut summary = Summary::default();
    verify(inputs, &mut summary, &mut |_, _| {}).map(|()| summary)
}

fn cause(line: &str) -> String {
    checked(&[&format!("tapejit-certificates 1 list\n{line}\nend 1\n")]).unwrap_err().cause
}

#[test]
fn certificates_of_version_1_are_accepted() {
    let class = checked(&[CLASS]).unwrap();
    assert_eq!((class.halted, class.never_halts, class.complete), (19, 42, Some((2, 2))));
    let list = checked(&[&LIST.replace('\n', "\r\n")]).unwrap();
    assert_eq!((list.halted, list.never_halts, list.undecided, list.uncertified), (1, 5, 4, 2));
    assert_eq!(list.complete, None);
}

#[test]
fn a_stream_that_is_cut_anywhere_is_refused() {
    for text in [CLASS, LIST] {
        assert!((0..text.len()).all(|length| checked(&[&text[..length]]).is_err()));
        assert!(checked(&[&text.repeat(2)]).unwrap_err().cause.contains("after the end"));
    }
}

#[test]
fn no_damaged_byte_makes_it_panic_or_changes_what_a_class_is_found_to_be() {
    let whole = checked(&[CLASS]).unwrap();
    for (text, at) in
        [CLASS, LIST].iter().flat_map(|text| (0..text.len()).map(move |at| (text, at)))
    {
        for damage in ["", "0", "7", " ", ",", "-", "\n", "é"] {
            let found = checked(&[&[&text[..at], damage, &text[at + 1..]].concat()]);
            if let Some(found) = found.ok().filter(|found| found.complete.is_some()) {
                assert_eq!(found, whole, "{damage:?} at {at}");
            }
        }
    }
}

#[test]
fn false_and_oversized_claims_are_refused_with_their_cause() {
    for (line, wanted) in [
        ("1RB---_1LA--- halts 0", "count from 1"),
        ("1RB---_1LA--- halts 4", "halts sooner"),
        ("1RA--- loop 0 0", "does not repeat"),
        // The sweep repeats its steps, but the marks ahead of it run out.
        ("---1RA@>1,1,1,1 loop 0 1", "does not repeat"),
        ("---1LA@1,1,1>1 loop 0 1", "does not repeat"),
        ("1RA--- loop 1000000000 1", "beyond the limit"),
        ("1RA--- halts 99999999999999999999", "not a number"),
        ("1RA--- halts -1", "not a number"),
        ("1RB--- halts 2", "that it lacks"),
        ("1RA---_--- halts 2", "rows of one length"),
        ("1RA--- closed 0,0,0 0,1,0 / 0,0,0 /", "no entry covers the start"),
        ("1RA--- closed 0,0,0 0,1,0 / 0,0,1 / 0,R,0,1", "not on a cycle"),
        ("1RA--- closed 0,0,0,1 0,1,0 / 0,0,0 / 0,R,0,0", "not on a cycle"),
        ("1RA--- closed 0,0,0 / 0,0,0 / 0,R,0,0", "leads out of the set"),
        ("1RA--- closed 0,0,0 0,1,0 / 0,0,0 0,1,0 / 0,R,0,0", "holds a halt"),
        ("1RA--- closed 0,0,0 0,1,0,1 / 0,0,0 / 0,R,0,0,0,5", "leads out of the set"),
        ("1RA--- closed 0,0,0 0,2,0 / 0,0,0 / 0,R,0,0", "machine lacks"),
        ("1RA--- closed 0,0,0 0,1,4294967296 / 0,0,0 / 0,R,0,0", "not a number"),
        ("? halts 1", "not a claim"),
        ("+ halts 1", "no machine comes next"),
    ] {
        assert!(cause(line).contains(wanted), "{line}: {}", cause(line));
    }
}

/// Looking at each edge that could be written, for each that is read, would take 10^11 look-ups.
#[test]
fn a_set_with_very_many_parallel_edges_is_checked() {
    let (left, right) = (" 0,1,0".repeat(320_000), " 0,0,0".repeat(320_000));
    let line = format!("1RA--- closed 0,0,0{left} /{right} / 0,R,0,0");
    let summary = checked(&[&format!("tapejit-certificates 1 list\n{line}\nend 1\n")]).unwrap();
    assert_eq!(summary.never_halts, 1);
}

#[test]
fn a_sum_is_not_ruled_out_while_either_half_may_have_it() {
    // It halts at once, on a 1. The 2 beside that puts the whole sum on one half.
    for sum in [-1, 1] {
        let weighted = format!("0,0,0 0,2,1,{sum}");
        for (tape, graphs, nodes) in [
            ("2>1", format!("{weighted} / 0,0,0 0,1,2"), "1,2"),
            (">1,2", format!("0,0,0 / {weighted} 1,1,2"), "0,2"),
        ] {
            let line = format!("1RA------@{tape} closed {graphs} / 0,R,{nodes},{sum},{sum}");
            assert!(cause(&line).contains("holds a halt"), "{line}: {}", cause(&line));
        }
    }
}

#[test]
fn an_endless_line_is_refused() {
    let endless = BufReader::new(b"tapejit-certificates 1 list\n".chain(io::repeat(b'1')));
    let fault = verify(vec![Box::new(endless)], &mut Summary::default(), &mut |_, _| {});
    assert!(fault.unwrap_err().cause.contains("bytes long"));
}

#[test]
fn other_files_and_later_versions_are_told_from_wrong_certificates() {
    let later = CLASS.replacen(" 1 ", " 2 ", 1);
    for (texts, wanted) in [
        (&["1RB1LB_1LA1RZ\n"][..], "does not begin"),
        (&[&later], "too new"),
        (&[CLASS, CLASS], "all the shards"),
        (&[CLASS, LIST], "all the shards"),
    ] {
        let fault = checked(texts).unwrap_err();
        assert!(fault.line == 0 && fault.cause.contains(wanted), "{fault}");
    }
}
