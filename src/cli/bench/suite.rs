//! The built-in suite.

use serde::Serialize;

/// A kind of machine. The engines do very differently on each, so each has its own mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub(super) enum Class {
    /// Small machines that run for a very long time from a blank tape
    Beavers,
    /// Written programs on large inputs
    Programs,
}

/// A machine of the suite, with its inputs.
pub(super) struct Workload {
    pub name: &'static str,
    pub class: Class,
    pub text: &'static str,
    pub inputs: Vec<String>,
}

const BEAVERS: [(&str, &str); 8] = [
    ("Antihydra", "1RB1RA_0LC1LE_1LD1LC_1LA0LB_1LF1RE_---0RA"),
    ("Bigfoot", "1RB2RA1LC_2LC1RB2RB_---2LA1LA"),
    ("Skelet #1", "1RB1RD_1LC0RC_1RA1LD_0RE0LB_---1RC"),
    ("Skelet #10", "1RB0RA_0LC1RA_1RE1LD_1LC0LD_---0RB"),
    ("Skelet #17", "1RB---_0LC1RE_0LD1LC_1RA1LB_0RB0RA"),
    ("six-state counter", "1RB1LA_1LC1RF_0RD0LD_1LE0LC_1RA---_1RE0RB"),
    ("six-state short sweeps", "1RB1RE_1LC1LE_1LD1LC_1RB0LD_1RF0RB_---0RA"),
    ("six-state irregular tape", "1RB---_0RC1RD_1LD1LF_1LE0RB_1RF1LD_1LA0LC"),
];

macro_rules! program {
    ($file:literal) => {
        include_str!(concat!("../../../machines/programs/", $file))
    };
}

/// Makes an input.
type Input = fn(&mut Chance) -> String;

/// Each halts within the default step limit, after about a second in C.
const PROGRAMS: [(&str, &str, Input); 9] = [
    ("bubble sort", program!("bubble-sort.tm"), |chance| {
        chance.word(&["a", "b", "c", "d"], 20_000)
    }),
    ("copying a word", program!("copy.yaml"), |chance| chance.bits(22_000)),
    ("binary to decimal", program!("decimal.tm"), |chance| chance.bits(27_000)),
    ("matching brackets", program!("brackets.tm"), |chance| chance.brackets(300_000)),
    ("balance of letters, two cells each", program!("balance.yaml"), |chance| {
        chance.word(&["10", "11"], 31_000)
    }),
    ("trial division, two tapes", program!("prime.txt"), |_| "1".repeat(17_989)),
    ("binary product, three tapes", program!("product.txt"), |chance| {
        format!("{}*{}", chance.bits(16_000), chance.bits(16_000))
    }),
    ("Fibonacci numbers in 1#", program!("fibonacci.1sharp"), |_| "1".repeat(13_000)),
    ("Rule 110 in NAND-TM", program!("rule110.nand"), |chance| chance.bits(3_600)),
];

/// The machines of `class`, or all of them.
pub(super) fn workloads(class: Option<Class>) -> Vec<Workload> {
    let beavers = BEAVERS.map(|(name, text)| Workload {
        name,
        class: Class::Beavers,
        text,
        inputs: Vec::new(),
    });
    let programs = PROGRAMS.map(|(name, text, input)| Workload {
        name,
        class: Class::Programs,
        text,
        inputs: vec![input(&mut Chance(1))],
    });
    let all = beavers.into_iter().chain(programs);
    all.filter(|workload| class.is_none_or(|class| workload.class == class)).collect()
}

/// Knuth's MMIX generator. It is spelt out because no crate promises the same numbers from version
/// to version, and timings can be compared only on the same inputs.
struct Chance(u64);

impl Chance {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (((self.0 >> 32) * bound as u64) >> 32) as usize
    }

    fn word(&mut self, letters: &[&str], length: usize) -> String {
        (0..length).map(|_| letters[self.below(letters.len())]).collect()
    }

    fn bits(&mut self, length: usize) -> String {
        self.word(&["0", "1"], length)
    }

    /// So many pairs of brackets, properly nested.
    fn brackets(&mut self, mut pairs: usize) -> String {
        let (mut word, mut due) = (String::new(), Vec::new());
        while pairs > 0 {
            if due.is_empty() || self.below(2) == 0 {
                let (open, close) = [('(', ')'), ('[', ']')][self.below(2)];
                word.push(open);
                due.push(close);
                pairs -= 1;
            } else {
                word.extend(due.pop());
            }
        }
        word.extend(due.iter().rev());
        word
    }
}
