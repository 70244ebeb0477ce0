use dashu_int::UBig;
use fastrand::Rng;

use super::*;
use crate::ir::Symbol;
use crate::source::Diagnostic;
use crate::state::Stretch;

fn image(stretches: &[(&[Symbol], UBig)], head: usize) -> TapeImage<'static> {
    let stretch = |(pattern, count): &(&[Symbol], UBig)| Stretch {
        pattern: pattern.to_vec().into(),
        count: count.clone(),
    };
    TapeImage {
        head: head.into(),
        start: IBig::ZERO,
        stretches: stretches.iter().map(stretch).collect(),
    }
}

fn read(text: &str, alphabet: &Alphabet) -> Result<(TapeImage<'static>, Option<char>), Diagnostic> {
    let spell =
        |run: &str, alphabet: &mut Alphabet| run.chars().map(|c| alphabet.intern_char(c)).collect();
    parse(text, alphabet.text(0) == "0", &mut alphabet.clone(), &spell)
}

/// A tape that starts with a mark, as stretches and as cells.
fn random_tape(random: &mut Rng, symbols: u8) -> [TapeImage<'static>; 2] {
    let mut stretches = vec![Stretch { pattern: vec![1].into(), count: UBig::ONE }];
    for _ in 0..random.usize(1..6) {
        let longest = *random.choice(&[2, 4, 9, 300]).unwrap();
        let root: Vec<Symbol> =
            (0..random.usize(..=longest)).map(|_| random.u8(..symbols)).collect();
        let most = *random.choice(&[3, 40, 9000 / longest]).unwrap();
        let pattern = root.repeat(random.usize(1..4)).into();
        stretches.push(Stretch { pattern, count: random.usize(..most).into() });
    }
    let spelt = |it: &Stretch<'_>| it.pattern.repeat(usize::try_from(&it.count).unwrap());
    let cells: Vec<Symbol> = stretches.iter().flat_map(spelt).collect();
    let head = random.usize(..cells.len());
    [TapeImage { head: head.into(), start: IBig::ZERO, stretches }, TapeImage::new(0, cells, head)]
}

#[test]
fn the_text_depends_on_the_cells_alone_and_reads_back() {
    let mut random = Rng::with_seed(1);
    let mut long_powers = 0;
    for alphabet in
        [Alphabet::digits(2), Alphabet::of([" ", "(", ")", "[", "]", "^", "\\", "…", "7"])]
    {
        for _ in 0..200 {
            let [cut, whole] = random_tape(&mut random, alphabet.len() as u8);
            let text = compressed(&cut, &alphabet).unwrap();
            assert_eq!(text, compressed(&whole, &alphabet).unwrap());
            let from_start = TapeImage { head: IBig::ZERO, ..whole.clone() };
            assert_eq!(read(&text, &alphabet).unwrap().0, from_start, "{text}");
            long_powers += text
                .split(' ')
                .filter(|term| term.rsplit_once('^').is_some_and(|(_, count)| count.len() > 3))
                .count();

            let text = around_head(&cut, &alphabet, usize::MAX);
            assert_eq!(text, around_head(&whole, &alphabet, usize::MAX));
            assert!(has_marks(&text) && read(&text, &alphabet).unwrap().0 == whole, "{text}");
        }
    }
    assert!(long_powers > 20, "{long_powers}");
}

#[test]
fn stretches_longer_than_memory_are_joined_and_split() {
    let (many, alphabet) = (UBig::from(10u8).pow(20), Alphabet::digits(3));
    let tape = image(&[(&[1], UBig::ONE), (&[2, 1, 2, 1], many.clone()), (&[2, 1], many)], 11);
    assert_eq!(compressed(&tape, &alphabet).unwrap(), "(12)^300000000000000000000 1");
    let text = around_head(&tape, &alphabet, 9);
    assert_eq!(text, "1 (21)^5 [2] (12)^299999999999999999994 1");
    assert_eq!(read(&text, &alphabet).unwrap().0, tape);
    assert_eq!(around_head(&tape, &alphabet, 1), "… (21)^5 [2] (12)^299999999999999999994 …");
}

#[test]
fn a_long_irregular_pattern_is_given_up_on() {
    let mut random = Rng::with_seed(1);
    let pattern: Vec<Symbol> = (0..1000).map(|_| random.u8(..2)).collect();
    let tape = image(&[(&pattern, UBig::from(10u8).pow(20))], 1 << 30);
    assert_eq!(compressed(&tape, &Alphabet::digits(2)), None);
    assert!(around_head(&tape, &Alphabet::digits(2), 3).len() < 200);
}

#[test]
fn powers_and_heads_are_read() {
    let alphabet = Alphabet::digits(3);
    for (text, cells, head, state) in [
        ("01^3", "010101", 0, None),
        ("1 0^2 (1 (20)^2)^{2}", "1001202012020", 0, None),
        ("0^inf 1^2B>2 0^∞", "112", 2, Some('B')),
        ("11 <c 2", "112", 1, Some('C')),
        ("0^inf <A 1", "1", -1, Some('A')),
        ("D 11[2]1^0", "112", 2, Some('D')),
    ] {
        let cells: Vec<Symbol> = cells.bytes().map(|digit| digit - b'0').collect();
        assert_eq!(
            read(text, &alphabet).unwrap(),
            (TapeImage::new(0, cells, head), state),
            "{text}"
        );
    }
    for (text, cause) in [
        ("1^inf", "only the blanks"),
        ("1 0^inf 1", "only the blanks"),
        ("1^", "a whole number"),
        ("1^2^3", "cells before it"),
        ("A1B", "marked twice"),
        ("(1A)^2", "inside a power"),
        ("[11]", "one cell"),
        ("…1[1]", "left out"),
        ("((1)^99999)^2 (((1)^99999)^99999)^2", "cells of input"),
    ] {
        let message = read(text, &alphabet).unwrap_err().message;
        assert!(message.contains(cause), "{text}: {message}");
    }
}
