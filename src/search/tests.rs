//! Whole small classes, against the counts of Coq-BB5 and against the checker.

use super::*;
use crate::decide::tests::verified;

/// The findings of a class, and its certificates.
fn searched(class: &str) -> (Findings, Vec<u8>) {
    let (mut whole, mut certificates) = (Findings::default(), Vec::new());
    for root in class.parse::<Class>().unwrap().parts() {
        let (mut search, mut findings) =
            (Search::new(root, &Limits::default()), Findings::default());
        while let Some(verdict) = search.next() {
            findings.count(search.machine(), &verdict);
            search.certify(&verdict, &mut certificates);
        }
        whole.add(findings);
    }
    (whole, certificates)
}

#[test]
fn the_small_classes_have_their_known_counts_and_champions() {
    for (class, counts, records) in [
        ("2x2", [61, 19, 0], [6u8, 4]),
        ("3x2", [5_417, 1_772, 0], [21, 6]),
        ("2x3", [6_019, 1_816, 0], [38, 9]),
        ("4x2", [858_909, 249_693, 0], [107, 13]),
    ] {
        let (findings, certificates) = searched(class);
        assert_eq!([findings.machines, findings.halted, findings.undecided], counts);
        let found = [findings.most_steps.unwrap().steps, findings.most_nonblank.unwrap().nonblank];
        assert_eq!(found, records.map(Into::into));

        let summary = verified(&format!("class {class} shard 0/1"), &certificates).unwrap();
        assert_eq!(
            [summary.halted + summary.never_halts, summary.halted, summary.undecided],
            counts
        );
        assert!(summary.complete.is_some());
    }
}

#[test]
fn a_class_that_lacks_any_machine_or_repeats_one_is_not_accepted() {
    let (_, certificates) = searched("2x2");
    let lines = Vec::from_iter(certificates.split_inclusive(|&byte| byte == b'\n'));
    for index in 0..lines.len() {
        for (before, after) in [(index, index + 1), (index + 1, index)] {
            let changed = [&lines[..before], &lines[after..]].concat().concat();
            assert!(verified("class 2x2 shard 0/1", &changed).is_err(), "line {index}");
        }
    }
}

#[test]
fn the_children_of_a_late_halter_fill_the_cell_that_it_reached() {
    // The 2x4 champion with a third state, which it never enters.
    let machine = Problem::standard("1RB2LA1RA1RA_1LB1LA3RB---_------------").unwrap();
    let verdict = Runner::new(&Limits::default().max_steps(5_000_000)).look(&machine);
    assert_eq!(
        verdict,
        Verdict::Halts { steps: 3_932_964.into(), nonblank: 2_050.into(), cell: 7 }
    );
    // The same, with the idle state second.
    let machine = Problem::standard("1RC2LA1RA1RA_------------_1LC1LA3RC---").unwrap();
    let verdict = Runner::new(&Limits::default().max_steps(5_000_000)).look(&machine);
    assert!(matches!(verdict, Verdict::Halts { cell: 11, .. }), "{verdict:?}");
    let verdict = Runner::new(&Limits::default().max_steps(3_000_000)).look(&machine);
    assert_eq!(verdict, Verdict::Undecided);
}
