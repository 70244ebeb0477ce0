//! Where steps and cells fall along an axis, and which of them get a number.

use std::ops::Range;

use dashu_int::ops::{BitTest, DivEuclid};
use dashu_int::{IBig, UBig};

use super::strip::scaled;
use crate::source::grouped;

/// How the steps are spread over the height of a picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub(crate) enum TimeScale {
    /// Each row covers as many steps as the one above
    Linear,
    /// Each row covers a constant factor more steps than the one above
    Log,
}

/// The steps from `from` through `span` more.
pub(super) struct TimeAxis {
    pub from: UBig,
    pub span: UBig,
    pub scale: TimeScale,
}

/// A numbered place on an axis.
#[derive(Debug)]
pub(super) struct Tick {
    /// How far along it is, from 0 to 1.
    pub at: f64,
    pub label: String,
}

impl TimeAxis {
    /// The steps from `from` through `last`, which is no earlier.
    pub fn new(from: &UBig, last: &UBig, scale: TimeScale) -> Self {
        Self { from: from.clone(), span: last - from, scale }
    }

    /// The steps of each of at most `most` rows. None is empty, so on a logarithmic axis the early
    /// rows repeat a step.
    pub fn rows(&self, most: usize) -> impl Iterator<Item = Range<UBig>> {
        let all = &self.span + 1u8;
        let rows = match self.scale {
            TimeScale::Linear => usize::try_from(&all).map_or(most, |all| all.min(most)),
            TimeScale::Log => most,
        };
        let height = log2(&(&all + 1u8));
        let start = move |row: usize| match self.scale {
            TimeScale::Log if row < rows => {
                (exp2(height * row as f64 / rows as f64) - 1u8).min(self.span.clone())
            }
            _ => &all * row / rows,
        };
        (0..rows).map(move |row| {
            let first = start(row);
            let end = start(row + 1).max(&first + 1u8);
            &self.from + first..&self.from + end
        })
    }

    /// About `most` round numbers of steps. They count on from the first, as in `+20`, where they
    /// would be too long or the scale is logarithmic.
    pub fn ticks(&self, most: usize) -> Vec<Tick> {
        if self.scale == TimeScale::Linear && self.from.bit_len() <= 50 {
            let first = IBig::from(self.from.clone());
            return ticks(&(first.clone()..first + &self.span + 1u8), most);
        }
        let mut ticks = self.ticks_from_zero(most);
        ticks.iter_mut().filter(|_| !self.from.is_zero()).for_each(|it| it.label.insert(0, '+'));
        ticks
    }

    fn ticks_from_zero(&self, most: usize) -> Vec<Tick> {
        if self.scale == TimeScale::Linear {
            return ticks(&(IBig::ZERO..(&self.span + 1u8).into()), most);
        }
        let height = log2(&(&self.span + 2u8));
        let digits = if self.span.is_zero() { 0 } else { self.span.to_string().len() };
        let tick = |exponent: IBig| {
            let step = UBig::from(10u8).pow(usize::try_from(exponent).ok()?);
            let at = (log2(&(&step + 1u8)) + log2(&(&step + 2u8))) / 2.0 / height;
            Some(Tick { at, label: label(&step.into(), 3) })
        };
        round_numbers(&(IBig::ZERO..digits.into()), most).filter_map(tick).collect()
    }
}

/// At most `most` round numbers of `range`, each in the middle of the width that it takes.
pub(super) fn ticks(range: &Range<IBig>, most: usize) -> Vec<Tick> {
    let length = &range.end - &range.start;
    let most_digits = if length < IBig::from(10u8).pow(10) { usize::MAX } else { 1 };
    let tick = |number: IBig| Tick {
        at: ratio(&((&number - &range.start) * 2u8 + 1u8), &(&length * 2u8)),
        label: label(&number, most_digits),
    };
    round_numbers(range, most).map(tick).collect()
}

/// The multiples in `range` of the least of 1, 2, 5, 10, 20, … that has at most `most` there.
fn round_numbers(range: &Range<IBig>, most: usize) -> impl Iterator<Item = IBig> + use<> {
    let least = (&range.end - &range.start - 1u8) / most.max(1) + 1u8;
    let unit = IBig::from(10u8).pow(least.to_string().len() - 1);
    let stride =
        [1u8, 2, 5].into_iter().map(|factor| &unit * factor).find(|stride| *stride >= least);
    let stride = stride.unwrap_or(unit * 10u8);
    let (first, end) = (-(-&range.start).div_euclid(&stride) * &stride, range.end.clone());
    std::iter::successors(Some(first), move |number| Some(number + &stride))
        .take_while(move |number| *number < end)
}

/// `-2,500`, or `-2.5×10³` if it has more than `most_digits`.
fn label(number: &IBig, most_digits: usize) -> String {
    let text = number.to_string();
    let (sign, digits) = text.split_at(usize::from(text.starts_with('-')));
    let exponent = digits.len() - 1;
    let raised = |digit: char| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit.to_digit(10)? as usize);
    let power: String = exponent.to_string().chars().filter_map(raised).collect();
    match digits.trim_end_matches('0') {
        _ if exponent < most_digits => grouped(&text),
        "1" => format!("{sign}10{power}"),
        figure if figure.len() == 1 => format!("{sign}{figure}×10{power}"),
        figures => format!("{sign}{}.{}×10{power}", &figures[..1], &figures[1..]),
    }
}

/// `part / whole`, where both may be far beyond the range of a float.
pub(super) fn ratio(part: &IBig, whole: &IBig) -> f64 {
    scaled(part, whole.bit_len()) / scaled(whole, whole.bit_len())
}

fn log2(number: &UBig) -> f64 {
    number.bit_len() as f64 + scaled(number.as_ibig(), number.bit_len()).log2()
}

/// `2^exponent` rounded down, to a float's precision.
fn exp2(exponent: f64) -> UBig {
    let shift = (exponent as usize).saturating_sub(60);
    UBig::from((exponent - shift as f64).exp2() as u64) << shift
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_run_from_the_first_step_to_the_last_without_a_gap() {
        let spans = [0u32, 1, 98, 99, 100, 12_345].map(UBig::from);
        for span in spans.into_iter().chain([UBig::from(10u8).pow(4000)]) {
            for scale in [TimeScale::Linear, TimeScale::Log] {
                let rows: Vec<_> = TimeAxis::new(&UBig::ZERO, &span, scale).rows(100).collect();
                assert!(rows.len() <= 100 && rows[0].start.is_zero());
                assert_eq!(rows[rows.len() - 1].end, &span + 1u8);
                for pair in rows.windows(2) {
                    assert!(pair[0].start <= pair[1].start && pair[1].start <= pair[0].end);
                }
            }
        }
    }

    #[test]
    fn ticks_are_round_numbers() {
        let labels = |ticks: Vec<Tick>| Vec::from_iter(ticks.into_iter().map(|tick| tick.label));
        let of = |from: i64, to: i64| labels(ticks(&(from.into()..to.into()), 5));
        assert_eq!(of(-12_243, 46), ["-10,000", "-5,000", "0"]);
        assert_eq!(of(0, 16_000_000_000), ["0", "5×10⁹", "10¹⁰", "1.5×10¹⁰"]);
        let log = TimeAxis::new(&UBig::ZERO, &UBig::from(10u8).pow(900), TimeScale::Log);
        assert_eq!(labels(log.ticks(4)), ["1", "10⁵⁰⁰"]);
    }
}
