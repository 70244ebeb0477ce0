use super::*;

/// A rule for each state and symbol, the symbols of one state together.
struct Table(Vec<Rule>, usize);

impl Rules for Table {
    fn rule(&self, state: u32, symbol: u8) -> Option<Rule> {
        Some(self.0[state as usize * self.1 + usize::from(symbol)])
    }
}

#[test]
fn every_width_takes_the_steps_that_the_rules_take() {
    crate::guard_stores();
    let (mut random, mut widths) = (fastrand::Rng::with_seed(1), std::collections::BTreeSet::new());
    for shape in [Shape::Carried, Shape::Single].repeat(150) {
        let (states, symbols) = (random.u32(2..6), random.u8(2..4));
        let rule = |_| Rule {
            write: random.u8(0..symbols),
            shift: *random.choice(&[-1, -1, -1, 0, 1, 1, 1]).unwrap(),
            steps: random.u8(1..3),
            next: random.u32(0..states),
        };
        let table = Table((0..states * u32::from(symbols)).map(rule).collect(), symbols.into());
        let mut tables = ChunkTables::new(shape, 1 << random.u8(4..12));
        let mut tape = Tape::new(random.i64(-999..999), vec![1; random.usize(0..2_000)], 0);
        let (mut wanted, mut state, mut wanted_state) = (tape.clone(), 0, 0);
        for _ in 0..150 {
            // This is what a lack of memory does, though these tables never grow so large.
            if random.u8(..100) == 0 {
                tables.ladder.forget_from(random.usize(..=RUNGS));
            }
            let fuel = random.u64(0..40_000) >> random.u32(0..8);
            let (mut steps, stuck) =
                tables.run(&table, &mut tape, &mut state, fuel, random.u64(1..3_000));
            assert!(steps <= fuel && (!stuck || fuel - steps < 2));
            while steps > 0 {
                let rule = table.rule(wanted_state, wanted.read()).unwrap();
                wanted.write(rule.write);
                wanted.shift(rule.shift.into());
                (wanted_state, steps) = (rule.next, steps - u64::from(rule.steps));
            }
            assert!(
                (state, tape.head(), tape.written())
                    == (wanted_state, wanted.head(), wanted.written())
            );
            widths.insert((shape == Shape::Carried, tables.width()));
        }
    }
    assert_eq!(widths.len(), 2 * RUNGS, "{widths:?}");
}

#[test]
fn a_counter_takes_far_more_steps_than_look_ups() {
    // It adds 1 to the binary number left of a 2, and comes back.
    let rule = |write, shift, next| Rule { write, shift, steps: 1, next };
    let rules = [
        rule(1, 1, 1),
        rule(0, -1, 0),
        rule(2, -1, 0),
        rule(0, 1, 1),
        rule(1, 1, 1),
        rule(2, -1, 0),
    ];
    let (table, mut tables) = (Table(rules.to_vec(), 3), ChunkTables::new(Shape::Carried, 1_000));
    let (mut tape, mut state, mut fuel) = (Tape::new(0, vec![2], -1), 0, (4 << 26) - 2);
    for _ in 0..1_000 {
        fuel -= tables.run(&table, &mut tape, &mut state, fuel, 1_000).0;
    }
    // Counting to n takes 4n steps, less two for each of its ones.
    let ones: Vec<i64> = (-60..0).filter(|&position| tape.get(position) == 1).collect();
    assert_eq!((fuel, ones, tape.head(), state), (0, vec![-27], -1, 0));
}
