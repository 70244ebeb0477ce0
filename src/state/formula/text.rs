//! Formulas as text, such as `(3^((3^22146 + 13)/8) - 11)/2`.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use dashu_int::ops::UnsignedAbs;
use dashu_int::{IBig, UBig};

use super::powers::{Factor, Power};
use super::{Formula, Powers};

/// A sum of powers whose text is longer gets a name, so that it is written once.
const LONGEST: usize = 320;

impl Powers {
    /// `formula` in full. The sums that have names follow a `where`, the outermost first.
    pub fn text(&self, formula: &Formula) -> String {
        let powers = |formula: &Formula| Vec::from_iter(formula.terms.iter().map(|term| term.0));
        let (mut used, mut pending) = (BTreeSet::new(), powers(formula));
        while let Some(power) = pending.pop() {
            if used.insert(power) {
                pending
                    .extend(self.table[power].factors.iter().flat_map(|it| powers(&it.exponent)));
            }
        }
        let (mut sums, mut named) = (BTreeMap::new(), Vec::new());
        for power in used {
            let exponents = self.table[power].factors.iter().map(|factor| {
                let sum = self.sum(&factor.exponent, &sums);
                if sum.len() <= LONGEST {
                    return sum;
                }
                named.push(format!("n{} = {sum}", named.len() + 1));
                format!("n{}", named.len())
            });
            let exponents = exponents.collect();
            sums.insert(power, exponents);
        }
        named.reverse();
        let whole = whole(&self.sum(formula, &sums), &formula.constant, &formula.divisor);
        if named.is_empty() { whole } else { format!("{whole} where {}", named.join(", ")) }
    }

    /// The terms of `formula`, given those of each exponent. A factor that a coefficient shares with
    /// its power goes into the exponent.
    fn sum(&self, formula: &Formula, sums: &BTreeMap<Power, Vec<String>>) -> String {
        let term = |(power, coefficient): &(Power, IBig)| {
            let (sign, mut rest) = coefficient.clone().into_parts();
            let factors = self.table[*power].factors.iter().zip(&sums[power]);
            let factors = factors.map(|(Factor { prime, exponent, .. }, sum)| {
                let more = rest.remove(&UBig::from(*prime)).unwrap_or(0);
                let constant = &exponent.constant + &exponent.divisor * more;
                match whole(sum, &constant, &exponent.divisor) {
                    text if text.chars().all(char::is_alphanumeric) => format!("{prime}^{text}"),
                    text => format!("{prime}^({text})"),
                }
            });
            let text = factors.collect::<Vec<_>>().join("*");
            (IBig::from_parts(sign, rest), text)
        };
        let terms: Vec<_> = formula.terms.iter().rev().map(term).collect();
        signed_sum(terms.iter().map(|(times, text)| (times, text)), "*")
    }
}

/// `(sum + constant)/divisor`, with nothing that is not needed.
fn whole(sum: &str, constant: &IBig, divisor: &UBig) -> String {
    let first = IBig::from(sum != "0");
    let text = signed_sum([(&first, sum), (constant, "")].into_iter(), "");
    if divisor.is_one() { text } else { format!("({text})/{divisor}") }
}

/// A sum such as `2x - y + 3`, from each coefficient and what it multiplies, with `times` between.
pub(crate) fn signed_sum<'a>(
    terms: impl Iterator<Item = (&'a IBig, impl AsRef<str>)>,
    times: &str,
) -> String {
    let mut text = String::new();
    for (coefficient, name) in terms.filter(|term| !term.0.is_zero()) {
        text += match (text.is_empty(), *coefficient < IBig::ZERO) {
            (true, false) => "",
            (true, true) => "-",
            (false, false) => " + ",
            (false, true) => " - ",
        };
        let _ = match (coefficient.unsigned_abs(), name.as_ref()) {
            (size, "") => write!(text, "{size}"),
            (size, name) if size.is_one() => write!(text, "{name}"),
            (size, name) => write!(text, "{size}{times}{name}"),
        };
    }
    if text.is_empty() { "0".to_owned() } else { text }
}
