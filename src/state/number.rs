//! Integers of any size, as the public interface shows them.

use std::fmt;
use std::str::FromStr;

use dashu_int::ops::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};
use serde::{Serialize, Serializer};

use crate::source::{Diagnostic, Error, grouped, quoted};

/// A number of steps or cells, of any size. It displays and serialises as decimal digits.
///
/// It parses from `1000000`, `1,000,000`, `1_000_000`, `1e6`, `2.5e6` and `10^6`.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Count(pub(crate) UBig);

/// A cell's place on a tape, counted from the first input cell. It displays and serialises as
/// decimal digits.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position(pub(crate) IBig);

impl Count {
    /// So many of `noun`, for people.
    pub(crate) fn of(&self, noun: &str) -> String {
        format!("{} {noun}{}", self.readable(), if self.0.is_one() { "" } else { "s" })
    }

    /// The count, if it fits.
    #[must_use]
    pub fn to_u64(&self) -> Option<u64> {
        u64::try_from(&self.0).ok()
    }

    /// For people: `47,176,870`, or `≈7.4×10^36534` when the digits would not fit on a line.
    #[must_use]
    pub fn readable(&self) -> String {
        readable("", &self.0)
    }

    /// For programs that read floating point: `7.4121e36534`, if it has over 20 digits.
    pub(crate) fn rounded(&self) -> String {
        let (first, length) = first_digits(&self.0);
        if length <= 20 {
            return first;
        }
        let six: u32 = first[..6].parse().expect("they are digits");
        let five = ((six + 5) / 10).to_string();
        format!("{}.{}e{}", &five[..1], &five[1..5], length + five.len() - 6)
    }
}

impl Position {
    /// The position, if it fits.
    #[must_use]
    pub fn to_i64(&self) -> Option<i64> {
        i64::try_from(&self.0).ok()
    }

    /// For people, like [`Count::readable`].
    #[must_use]
    pub fn readable(&self) -> String {
        readable(if self.0 < IBig::ZERO { "-" } else { "" }, &(&self.0).unsigned_abs())
    }
}

/// The most digits that fit on a line.
const LINE_DIGITS: usize = 30;

/// All the digits of `number`, or more than would fit on a line, and how many it has. Writing
/// every digit of a huge number would take far longer.
fn first_digits(number: &UBig) -> (String, usize) {
    let about = (number.bit_len() as f64 * std::f64::consts::LOG10_2) as usize;
    let dropped = about.saturating_sub(LINE_DIGITS + 2);
    let first = ((number >> dropped) / UBig::from(5u8).pow(dropped)).to_string();
    let length = first.len() + dropped;
    (first, length)
}

fn readable(sign: &str, number: &UBig) -> String {
    match first_digits(number) {
        (digits, ..=LINE_DIGITS) => format!("{sign}{}", grouped(digits)),
        (first, length) => scientific(sign, &first, length),
    }
}

/// `≈7.4×10^36534`, if `digits` are digits and would not fit on a line.
pub(crate) fn approximate(digits: &str) -> Option<String> {
    (digits.len() > LINE_DIGITS && digits.bytes().all(|byte| byte.is_ascii_digit()))
        .then(|| scientific("", digits, digits.len()))
}

fn scientific(sign: &str, first: &str, length: usize) -> String {
    format!("≈{sign}{}.{}×10^{}", &first[..1], &first[1..2], length - 1)
}

impl From<u64> for Count {
    fn from(count: u64) -> Self {
        Self(count.into())
    }
}

impl FromStr for Count {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        parse_count(text.trim()).map(Self).ok_or_else(|| {
            let fault = Diagnostic::error(format!(
                "{} is not a whole number of at most a million digits",
                quoted(text)
            ));
            fault.help("write it like 1000000, 1,000,000, 1_000_000, 1e6 or 10^6").into()
        })
    }
}

fn parse_count(text: &str) -> Option<UBig> {
    const MOST_DIGITS: f64 = 1e6;
    let power = |base: UBig, exponent: usize| {
        let digits = base.to_f64().value().max(1.0).log10() * exponent as f64;
        (digits <= MOST_DIGITS).then(|| base.pow(exponent))
    };
    let exponent = |text: &str| usize::try_from(integer(text)?).ok();
    if let Some((base, raised)) = text.split_once('^') {
        return power(integer(base)?, exponent(raised)?);
    }
    let Some((mantissa, raised)) = text.split_once(['e', 'E']) else { return integer(text) };
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let (whole, fraction) = (digits(whole)?, digits(fraction).filter(|_| !fraction.contains(','))?);
    let fraction = fraction.trim_end_matches('0');
    let shift =
        exponent(raised.strip_prefix('+').unwrap_or(raised))?.checked_sub(fraction.len())?;
    Some(integer(&format!("{whole}{fraction}"))? * power(UBig::from(10u8), shift)?)
}

fn integer(text: &str) -> Option<UBig> {
    digits(text)?.parse().ok()
}

/// Commas must part groups of three, so that a decimal comma is never read as nothing.
fn digits(text: &str) -> Option<String> {
    let digits = text.replace([',', '_'], "");
    let well_formed = text.split(',').skip(1).all(|group| group.len() == 3)
        && digits.bytes().all(|byte| byte.is_ascii_digit());
    well_formed.then_some(digits)
}

macro_rules! decimal {
    ($name:ident) => {
        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.0.fmt(f)
            }
        }

        impl Serialize for $name {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_str(self)
            }
        }
    };
}
decimal!(Count);
decimal!(Position);

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_are_read_in_every_spelling() {
        for text in ["2500000", "2,500,000", "2_500_000", "25e5", "2.5e6", "2.50E+6", " 2500000^1"]
        {
            assert_eq!(text.parse::<Count>().unwrap().to_u64(), Some(2_500_000), "{text}");
        }
        assert_eq!("1.000_001e7".parse::<Count>().unwrap().to_u64(), Some(10_000_010));
        assert_eq!("10^100".parse::<Count>().unwrap(), "1e100".parse().unwrap());
    }

    #[test]
    fn anything_else_is_refused() {
        for text in [
            "",
            "-1",
            "+1",
            "1.5",
            "1,5",
            "1.55e1",
            "1,00.5e1",
            "e5",
            "1e",
            "1e-3",
            "0x10",
            "1e9999999999",
            "9^9^9",
        ] {
            assert!(text.parse::<Count>().is_err(), "{text}");
        }
    }

    #[test]
    fn huge_numbers_are_shortened_for_people() {
        assert_eq!(Count::from(47_176_870).readable(), "47,176,870");
        assert_eq!(Position((-123_456).into()).readable(), "-123,456");
        assert_eq!("74e36533".parse::<Count>().unwrap().readable(), "≈7.4×10^36534");
        let nines = Count(UBig::from(10u8).pow(500) - 1u8);
        assert_eq!([nines.readable(), nines.rounded()], ["≈9.9×10^499", "1.0000e500"]);
        let rounded =
            ["741207e30", "1e20", "1e19"].map(|it| it.parse::<Count>().unwrap().rounded());
        assert_eq!(rounded, ["7.4121e35", "1.0000e20", "10000000000000000000"]);
    }
}
