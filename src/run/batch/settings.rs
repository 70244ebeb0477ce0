//! What a results file was made with. It is stored beside the file, so that the file is only rows.

use std::fmt;
use std::io::{self, BufRead, BufReader, Read};
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::Form;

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
    /// Each setting in which `self` differs from `other`, as it would be asked for.
    pub(super) fn differences(&self, other: &Self) -> Vec<String> {
        let pairs = self.flags().into_iter().zip(other.flags());
        pairs.filter(|(own, other)| own != other).map(|(own, _)| own).collect()
    }

    fn flags(&self) -> [String; 8] {
        fn flag(name: &str, value: Option<impl fmt::Display>) -> String {
            let given = |value| format!("{name} {value}").trim_end().to_owned();
            value.map_or_else(|| format!("no {name}"), given)
        }
        [
            flag("--json", (self.form == Form::Json).then_some("")),
            flag("--max-steps", self.max_steps.as_ref()),
            // Formatting to the microsecond hides any rounding on the way through JSON.
            flag("--timeout", self.timeout_seconds.map(|seconds| (seconds * 1e6).round() / 1e6)),
            flag("--max-memory", self.max_memory),
            flag("--prove", self.prove.then_some("")),
            flag("--lang", self.lang.as_ref()),
            flag("--left-edge", self.left_edge.as_ref()),
            flag("--shard", Some(self.shard).filter(|shard| shard.count > 1)),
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
    pub(super) fn holds(self, earlier: u64) -> bool {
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
