//! What a search found among some machines. It serialises as in a row of a results file.

use dashu_int::UBig;
use serde::{Deserialize, Serialize};

use super::judge::Verdict;
use crate::decide::Problem;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Findings {
    #[serde(with = "decimal")]
    pub machines: u64,
    #[serde(with = "decimal")]
    pub halted: u64,
    #[serde(with = "decimal")]
    pub never_halts: u64,
    #[serde(with = "decimal")]
    pub undecided: u64,
    /// How many of the verdicts can have no certificate.
    #[serde(with = "decimal")]
    pub uncertified: u64,
    /// A tie goes to the better by the other measure, and then to the first in the tree.
    pub most_steps: Option<Champion>,
    pub most_nonblank: Option<Champion>,
    pub undecided_machines: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Champion {
    pub machine: String,
    #[serde(with = "decimal")]
    pub steps: UBig,
    #[serde(with = "decimal")]
    pub nonblank: UBig,
}

impl Findings {
    /// Counts the machine that comes next.
    #[inline]
    pub(super) fn count(&mut self, machine: &Problem, verdict: &Verdict) {
        self.machines += 1;
        self.uncertified += u64::from(verdict.is_uncertified());
        match verdict {
            Verdict::Halts { steps, nonblank, .. } => {
                self.halted += 1;
                self.challenge(machine, &steps.0, &nonblank.0);
            }
            Verdict::Loops { .. } | Verdict::Closed | Verdict::NeverHalts => self.never_halts += 1,
            Verdict::Undecided => {
                self.undecided += 1;
                self.undecided_machines.push(machine.to_string());
            }
        }
    }

    /// Adds the findings among the machines that come next.
    pub fn add(&mut self, mut other: Self) {
        self.machines += other.machines;
        self.halted += other.halted;
        self.never_halts += other.never_halts;
        self.undecided += other.undecided;
        self.uncertified += other.uncertified;
        for it in other.most_steps.iter().chain(&other.most_nonblank) {
            self.challenge(&it.machine, &it.steps, &it.nonblank);
        }
        self.undecided_machines.append(&mut other.undecided_machines);
    }

    /// Whether its counts agree with each other, and are such as one part could have.
    pub(super) fn is_coherent(&self) -> bool {
        let kinds = [self.halted, self.never_halts, self.undecided].map(u128::from);
        kinds.iter().sum::<u128>() == u128::from(self.machines)
            && (1..1 << 40).contains(&self.machines)
            && self.uncertified <= self.machines
            && self.undecided == self.undecided_machines.len() as u64
            && [&self.most_steps, &self.most_nonblank].map(Option::is_some) == [self.halted > 0; 2]
    }

    fn challenge(&mut self, machine: &dyn ToString, steps: &UBig, nonblank: &UBig) {
        let champion = || {
            let (steps, nonblank) = (steps.clone(), nonblank.clone());
            Some(Champion { machine: machine.to_string(), steps, nonblank })
        };
        if self.most_steps.as_ref().is_none_or(|it| (steps, nonblank) > (&it.steps, &it.nonblank)) {
            self.most_steps = champion();
        }
        let most = self.most_nonblank.as_ref();
        if most.is_none_or(|it| (nonblank, steps) > (&it.nonblank, &it.steps)) {
            self.most_nonblank = champion();
        }
    }
}

/// Counts are decimal strings, since they outgrow the numbers of JSON.
mod decimal {
    use std::fmt::Display;
    use std::str::FromStr;

    use serde::de::Error;
    use serde::{Deserialize, Deserializer, Serializer};

    pub fn serialize<S: Serializer>(count: &impl Display, to: S) -> Result<S::Ok, S::Error> {
        to.collect_str(count)
    }

    pub fn deserialize<'a, D: Deserializer<'a>, T: FromStr>(from: D) -> Result<T, D::Error> {
        String::deserialize(from)?.parse().map_err(|_| D::Error::custom("this is not a count"))
    }
}
