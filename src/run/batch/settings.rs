//! What a results file was made with. It is stored beside the file, so that the file is only rows.

use std::fmt;
use std::io::{self, BufRead, BufReader, Read};
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::Form;
use crate::run::Limits;
use crate::source::ChangedSetting;

/// Everything but the list that decides which rows a batch gives. The engine and the number of
/// jobs do not.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Settings {
    pub form: Form,
    /// In decimal digits.
    pub max_steps: Option<String>,
    pub timeout_seconds: Option<f64>,
    /// Only if it was asked for, since the default differs from one computer to the next.
    pub max_memory: Option<usize>,
    pub prove: bool,
    pub lang: Option<String>,
    pub left_edge: Option<String>,
    pub shard: Shard,
}

impl Settings {
    /// These limits, as they were asked for, with no language or edge.
    pub fn new(form: Form, limits: &Limits, shard: Shard) -> Self {
        Self {
            form,
            max_steps: limits.max_steps.as_ref().map(ToString::to_string),
            timeout_seconds: limits.timeout.map(|timeout| timeout.as_secs_f64()),
            max_memory: limits.max_memory,
            prove: limits.prove,
            lang: None,
            left_edge: None,
            shard,
        }
    }

    /// Each setting in which `now` differs from these.
    pub(super) fn changes(&self, now: &Self) -> Vec<ChangedSetting> {
        let pairs = self.values().into_iter().zip(now.values());
        let changed = pairs.filter(|(then, now)| then != now);
        changed.map(|((name, then), (_, now))| ChangedSetting { name, then, now }).collect()
    }

    fn values(&self) -> [(&'static str, Option<String>); 9] {
        // Rounding to the microsecond hides any rounding on the way through JSON.
        let timeout = self.timeout_seconds.map(|seconds| (seconds * 1e6).round() / 1e6);
        [
            ("json", (self.form == Form::Json).then(String::new)),
            ("rounded", (self.form == Form::Rounded).then(String::new)),
            ("max steps", self.max_steps.clone()),
            ("timeout", timeout.map(|seconds| seconds.to_string())),
            ("max memory", self.max_memory.map(|bytes| bytes.to_string())),
            ("prove", self.prove.then(String::new)),
            ("lang", self.lang.clone()),
            ("left edge", self.left_edge.clone()),
            ("shard", (self.shard.count > 1).then(|| self.shard.to_string())),
        ]
    }
}

/// Every `count`th machine of a list, from the one numbered `index`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Shard {
    index: u64,
    count: u64,
}

impl Shard {
    /// Whether it has the machine that follows `earlier` others.
    pub fn holds(self, earlier: u64) -> bool {
        earlier % self.count == self.index
    }
}

impl Default for Shard {
    fn default() -> Self {
        Self { index: 0, count: 1 }
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let numbers = text.split_once('/').and_then(|(k, n)| k.parse().ok().zip(n.parse().ok()));
        match numbers {
            Some((index, count)) if index < count => Ok(Self { index, count }),
            Some((_, count @ 1..)) => {
                Err(format!("shards count from 0, so the last is {}/{count}", count - 1))
            }
            _ => Err("write K/N with K from 0 to N - 1, like 0/8".to_owned()),
        }
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}

/// Tells one list from another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Fingerprint {
    bytes: u64,
    crc32: u32,
}

impl Fingerprint {
    pub fn of(input: impl Read) -> io::Result<Self> {
        let mut input = BufReader::with_capacity(64 << 10, input);
        let (mut hasher, mut bytes) = (crc32fast::Hasher::new(), 0);
        while let block @ [_, ..] = input.fill_buf()? {
            let length = block.len();
            hasher.update(block);
            input.consume(length);
            bytes += length as u64;
        }
        Ok(Self { bytes, crc32: hasher.finalize() })
    }
}
