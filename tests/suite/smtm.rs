//! The self-modifying Turing machine, against a stepper written from its definition alone.

use std::collections::BTreeSet;

use proptest::collection::vec;
use proptest::prelude::*;
use tapejit::{EngineKind, Limits, Machine, Report, Run, Status, compare};

use crate::support::{piped, tapejit};

const ENGINES: [EngineKind; 3] = [EngineKind::Interp, EngineKind::Jit, EngineKind::Auto];
const INVERT: &str = include_str!("../../machines/smtm/invert.smtm");
const COUNTDOWN: &str = include_str!("../../machines/smtm/countdown.smtm");

/// The addresses that hold 1.
struct Plain(BTreeSet<u128>);

/// The two sizes, and where the pointer's starts in the lane.
struct Sizes {
    c: u128,
    e: u128,
    p: u128,
}

impl Plain {
    fn new(program: &[bool], input: &[bool]) -> Self {
        let bits = program.iter().copied().chain(input.iter().flat_map(|&bit| [true, bit]));
        Self((0..).zip(bits).filter_map(|(address, bit)| bit.then_some(address)).collect())
    }

    fn bit(&self, address: u128) -> u128 {
        self.0.contains(&address).into()
    }

    fn set(&mut self, address: u128, bit: u128) {
        _ = if bit == 1 { self.0.insert(address) } else { self.0.remove(&address) };
    }

    fn number(&self, from: u128, width: u128) -> u128 {
        (from..from + width).fold(0, |high, k| 2 * high + self.bit(2 * k + self.bit(1)))
    }

    fn store(&mut self, from: u128, width: u128, number: u128) {
        for digit in 0..width {
            self.set(2 * (from + width - 1 - digit) + self.bit(1), number >> digit & 1);
        }
    }

    /// `None` where the numbers would outgrow this stepper.
    fn sizes(&self) -> Option<Sizes> {
        let size = |from: u128| (1..50).find(|length| self.number(from + length - 1, 1) == 0);
        let c = size(1)?;
        let e = 1 + 2 * c + (2 << c) * (c + 3);
        Some(Sizes { c, e, p: size(e)? })
    }

    fn step(&mut self) -> Option<()> {
        let Sizes { c, e, p } = self.sizes()?;
        let pointer = self.number(e + p, p);
        let bit = self.bit(pointer);
        let entry = 1 + 2 * c + (2 * self.number(1 + c, c) + bit) * (c + 3);
        let (flags, next) = (self.number(entry, 3), self.number(entry + 3, c));
        match flags & 3 {
            3 => self.store(e + p, p, pointer + 1),
            2 => self.store(e + p, p, pointer.wrapping_sub(1)),
            _ => {}
        }
        self.store(1 + c, c, next);
        if flags >= 4 {
            self.set(pointer, 1 - bit);
        }
        Some(())
    }

    /// What a run with this step limit should report.
    fn run(mut self, limit: u64) -> Option<Outcome> {
        let mut steps = 0;
        while self.bit(0) == 0 && steps < limit {
            self.step()?;
            steps += 1;
        }
        let Sizes { e, p, .. } = self.sizes()?;
        let digit = |address: u128| if self.bit(address) == 1 { '1' } else { '0' };
        let pairs = (2 * (e + 2 * p)..).step_by(2).take_while(|&pair| self.bit(pair) == 1);
        let (start, end) =
            (self.0.first().map_or(0, |&at| at), self.0.last().map_or(0, |at| at + 1));
        Some(Outcome {
            status: if self.bit(0) == 1 { Status::Halted } else { Status::StepLimit },
            output: (self.bit(0) == 1).then(|| pairs.map(|pair| digit(pair + 1)).collect()),
            numbers: [steps.into(), self.number(e + p, p), start, self.0.len() as u128]
                .map(|number| number.to_string()),
            cells: (end - start <= 1_000_000).then(|| (start..end).map(digit).collect()),
        })
    }
}

#[derive(Debug, PartialEq)]
struct Outcome {
    status: Status,
    output: Option<String>,
    /// The steps, the pointer, the first address that holds 1, and how many do.
    numbers: [String; 4],
    cells: Option<String>,
}

impl From<Report> for Outcome {
    fn from(Report { status, output, steps, mut tapes, .. }: Report) -> Self {
        let tape = tapes.remove(0);
        let numbers = [
            steps.to_string(),
            tape.head.to_string(),
            tape.start.to_string(),
            tape.nonblank.to_string(),
        ];
        Self { status, output, numbers, cells: tape.cells }
    }
}

fn spell(bits: &[bool]) -> String {
    bits.iter().map(|&bit| if bit { '1' } else { '0' }).collect()
}

fn run(source: &str, input: &str, engine: EngineKind, limits: &Limits) -> Report {
    let mut run = Run::new(&Machine::parse_as(source, "smtm").unwrap(), &[input], engine).unwrap();
    run.advance(limits);
    run.report()
}

/// A description on the even addresses that starts in state 0. `pointer` has its width as its
/// length.
fn description(c: usize, table: &str, pointer: &str) -> String {
    let size = |width: usize| "1".repeat(width - 1) + "0";
    let lane = format!("0{}{}{table}{}{pointer}", size(c), "0".repeat(c), size(pointer.len()));
    lane.chars().filter(|&bit| bit != ' ').flat_map(|bit| [bit, '0']).collect()
}

/// Programs of random bits seldom move their pointer far, so most of these have a real description.
fn programs() -> impl Strategy<Value = Vec<bool>> {
    let described = (1..4usize, 1..10usize).prop_flat_map(|(c, p)| {
        let length = 2 * (1 + 2 * c + (2 << c) * (c + 3) + 2 * p);
        vec(any::<bool>(), length).prop_map(move |mut bits| {
            let parity = usize::from(bits[1]);
            bits[0] = false;
            for (from, width) in [(1, c), (length / 2 - 2 * p, p)] {
                (0..width).for_each(|k| bits[2 * (from + k) + parity] = k + 1 < width);
            }
            bits
        })
    });
    prop_oneof![1 => vec(any::<bool>(), 0..120), 4 => described]
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 400, failure_persistence: None, ..Default::default() })]

    #[test]
    fn every_engine_follows_the_definition(
        program in programs(),
        input in vec(any::<bool>(), 0..20),
        limit in 0..600u64,
    ) {
        let wanted = Plain::new(&program, &input).run(limit);
        prop_assume!(wanted.is_some());
        for engine in ENGINES {
            let limits = Limits::default().max_steps(limit);
            let found = run(&spell(&program), &spell(&input), engine, &limits);
            prop_assert_eq!(&Some(found.into()), &wanted, "{}", engine);
        }
    }

    #[test]
    fn the_example_inverts_any_input(input in vec(any::<bool>(), 0..40)) {
        let inverse: Vec<bool> = input.iter().map(|bit| !bit).collect();
        let report = run(INVERT, &spell(&input), EngineKind::Jit, &Limits::default());
        prop_assert_eq!(report.output, Some(spell(&inverse)));
    }
}

#[test]
fn the_example_rewrites_three_bits_of_its_table() {
    let [before, after] = [0, 10_000].map(|steps| {
        let report = run(INVERT, "", EngineKind::Interp, &Limits::default().max_steps(steps));
        let tape = &report.tapes[0];
        "0".repeat(tape.start.to_i64().unwrap() as usize) + tape.cells.as_ref().unwrap()
    });
    let table = (7..7 + 16 * 6).map(|k| 2 * k + 1);
    assert_eq!(table.filter(|&at| before.as_bytes()[at] != after.as_bytes()[at]).count(), 3);
}

#[test]
fn long_runs_are_compiled_and_agree_with_the_interpreter() {
    let far = format!("1{}", "0".repeat(40));
    let cases = [
        (COUNTDOWN.to_owned(), "1".repeat(17), Status::Halted),
        // It compiles the table that it has rewritten.
        (INVERT.to_owned(), "110".repeat(40_000), Status::Halted),
        // It fills memory upwards, wraps round and flips bit 0.
        (
            description(1, "1110 1110 0000 0000", &format!("01{}", "0".repeat(17))),
            String::new(),
            Status::Halted,
        ),
        (description(1, "1101 0000 0100 0100", &far), String::new(), Status::StepLimit),
    ];
    for (source, input, status) in cases {
        let machine = Machine::parse(&source).unwrap();
        let [mut interp, mut jit] = [EngineKind::Interp, EngineKind::Jit]
            .map(|on| Run::new(&machine, &[&input], on).unwrap());
        let found = compare(&mut interp, &mut jit, &Limits::default().max_steps(1_000_000));
        assert_eq!((found.agree, found.status), (true, status), "{source}");
        let engines = found.results.map(|report| report.engine);
        assert_eq!(engines, [EngineKind::Interp, EngineKind::Jit], "{source}");
    }
}

#[test]
fn a_machine_that_keeps_to_its_description_is_never_compiled() {
    // It goes round the 64 addresses that its pointer can reach, of which 62 are description.
    let source = description(1, "0110 0110 0000 0000", "000000");
    let report = run(&source, "", EngineKind::Jit, &Limits::default().max_steps(300_000));
    assert_eq!((report.engine, report.compile_seconds), (EngineKind::Interp, 0.0));
}

#[test]
fn a_table_of_any_size_costs_nothing_until_it_is_out_of_reach() {
    let announcing = |c: usize| format!("00{}", "10".repeat(c - 1));
    for engine in ENGINES {
        let limits = Limits::default().max_steps(1000).max_memory(1 << 20);
        let report = run(&announcing(50), "", engine, &limits);
        assert_eq!((report.status, &*report.state), (Status::StepLimit, "outside the first table"));
        for c in [56, 64, 100_000] {
            let report = run(&announcing(c), "", engine, &limits);
            assert_eq!((report.status, report.steps.to_u64()), (Status::MemoryLimit, Some(0)));
            assert_eq!(report.reason, "the next step needs an address past 2^63");
        }
    }
}

#[test]
fn a_wide_pointer_works_until_it_is_too_large() {
    let source = description(1, "0100 0100 0000 0000", &format!("{:0100b}", 5));
    for engine in ENGINES {
        let report = run(&source, "", engine, &Limits::default());
        assert_eq!((report.status, report.steps.to_u64()), (Status::MemoryLimit, Some(6)));
        assert_eq!(report.tapes[0].head.to_string(), ((1u128 << 100) - 1).to_string());
    }
}

#[test]
fn the_memory_limit_ends_a_run_that_fills_memory() {
    let source = description(1, "1110 1110 0000 0000", &format!("{:040b}", 1000));
    for engine in ENGINES {
        let report = run(&source, "", engine, &Limits::default().max_memory(300_000));
        assert_eq!(
            (report.status, &*report.reason),
            (Status::MemoryLimit, "reached the memory limit")
        );
        assert!((250_000..400_000).contains(&report.steps.to_u64().unwrap()), "{report:?}");
    }
}

#[test]
fn the_first_table_is_emitted_as_sound_ir() {
    let ir = tapejit(&["emit", "machines/smtm/countdown.smtm", "--as", "ir"]).stdout;
    assert_eq!(ir.matches("switch").count(), 8, "{ir}");
    assert_eq!(piped(&["check", "-"], &ir).code, Some(0));
}

#[test]
fn mistakes_are_explained() {
    let output = piped(&["check", "-"], "00 10 10 00 12\n10 10 00 00 00 00 10 10 # note\n");
    for words in ["found `2`", "input:1:14", "found `# note`", "input:2:25", "starts with `//`"] {
        assert!(output.refusal().contains(words), "{words}: {output:?}");
    }
    for (args, words) in [
        (&["102"][..], "`2` at character 3"),
        (&["1", "0"], "takes one input and was given 2"),
        (&["--tape", "1"], "a tape or a state"),
        (&["--state", "1"], "a tape or a state"),
        (&["--left-edge", "halt"], "two-way tapes"),
        (&["--engine", "leap"], "rewrites itself"),
    ] {
        let output = tapejit(&[&["run", "machines/smtm/invert.smtm"], args].concat());
        assert!(output.refusal().contains(words), "{words}: {output:?}");
    }
}
