//! The second line of a checkpoint: everything but the cells, as JSON.

use std::fmt::Display;
use std::io::{self, BufRead, Read, Write};
use std::str::FromStr;

use dashu_int::{IBig, UBig};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::{Fault, Origin, Point};

/// Room for the largest source with every character escaped, and the names of all its variables.
const LONGEST: u64 = 1 << 30;

#[derive(Serialize, Deserialize)]
pub(super) struct Header {
    pub steps: Decimal<UBig>,
    pub state: Option<Point>,
    pub tapes: Vec<Tape>,
    pub registers: Vec<Register>,
    /// The variables that hold 1.
    pub ones: Vec<String>,
    pub machine: Origin,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Tape {
    pub head: Decimal<IBig>,
    pub start: Decimal<IBig>,
    pub legend: Vec<String>,
    pub stretches: u64,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Register {
    pub name: String,
    pub legend: Vec<String>,
}

impl Header {
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut line = serde_json::to_vec(self)?;
        line.push(b'\n');
        if line.len() as u64 > LONGEST {
            return Err(io::Error::other("the machine and its names are over 1 GiB long"));
        }
        out.write_all(&line)
    }

    pub fn read(contents: &mut impl BufRead) -> Result<Self, Fault> {
        let mut line = Vec::new();
        contents.take(LONGEST).read_until(b'\n', &mut line)?;
        let mut header: Self = serde_json::from_slice(&line)
            .map_err(|error| Fault::damaged(format!("its header is malformed ({error})")))?;
        if let [tape] = &header.tapes[..] {
            header.machine.migrate(tape.legend.len());
        }
        Ok(header)
    }
}

/// An integer of any size, as a string of digits.
pub(super) struct Decimal<T>(pub T);

impl<T: Display> Serialize for Decimal<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&self.0)
    }
}

impl<'de, T: FromStr<Err: Display>> Deserialize<'de> for Decimal<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map(Self).map_err(de::Error::custom)
    }
}
