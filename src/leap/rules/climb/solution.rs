//! A rule's counts after any number of applications, in closed form.
//!
//! Let T put a rule's next counts into a linear form. If (T − λ₀)(T − λ₁)… sends a variable to 0,
//! then on that variable Tⁿ is its own interpolation at those roots. In Newton's form, that is the
//! sum of (T − λ₀)…(T − λₖ₋₁) times the divided difference of λⁿ at λ₀, …, λₖ.

use dashu_int::UBig;

use super::formulas::Formulas;
use crate::leap::rules::algebra::Linear;
use crate::leap::rules::arithmetic::Arithmetic;
use crate::state::formula::{Formula, Powers, Unproved};

/// For each variable, its roots in order, each with the product of the factors before it.
#[derive(Debug)]
pub(in crate::leap::rules) struct Solution(Vec<Vec<(u32, Linear)>>);

impl Solution {
    /// How often a root may be repeated. It holds for this many applications or more.
    pub const REPEATS: usize = 3;

    /// The solution, if its roots are 1 and the factors by which variables multiply themselves.
    pub fn of(next: &[Linear]) -> Option<Self> {
        let own = next.iter().enumerate().map(|(index, form)| form.coefficient(index).try_into());
        let mut all: Vec<u32> = own.chain([Ok(1)]).collect::<Result<_, _>>().ok()?;
        all.sort_unstable();
        all.dedup();
        let expand = |variable: usize, roots: &[u32]| {
            let (mut form, mut terms) = (Linear::variable(variable), Vec::new());
            for &root in roots {
                let mut lowered = form.substitute(next);
                lowered.add(&form, &(-i64::from(root)).into());
                terms.push((root, std::mem::replace(&mut form, lowered)));
            }
            (form == Linear::default()).then_some(terms)
        };
        let solve = |variable: usize| {
            let mut roots: Vec<_> = all.iter().flat_map(|&root| [root; Self::REPEATS]).collect();
            for index in (0..roots.len()).rev() {
                let root = roots.remove(index);
                if expand(variable, &roots).is_none() {
                    roots.insert(index, root);
                }
            }
            expand(variable, &roots)
        };
        (0..next.len()).map(solve).collect::<Option<_>>().map(Self)
    }

    /// The variables after `times` applications, if they were `values`.
    pub fn at(
        &self,
        values: &[Formula],
        times: &Formula,
        powers: &mut Powers,
    ) -> Result<Vec<Formula>, Unproved> {
        let variable = |terms: &Vec<(u32, Linear)>| {
            // The divided differences that end at the latest root, the shortest first.
            let (mut sum, mut differences) = (Formula::from(0), Vec::<Formula>::new());
            for (last, (root, form)) in terms.iter().enumerate() {
                let mut row =
                    vec![if *root == 0 { 0.into() } else { powers.power(*root, times)? }];
                for (order, earlier) in (1..).zip(&differences) {
                    let shorter = &row[order - 1];
                    row.push(match root - terms[last - order].0 {
                        // At one root it is C(n, k)·λ^(n − k).
                        0 => powers
                            .product(shorter, &times.clone().plus(1 - order as isize))?
                            .over(&(UBig::from((*root).max(1)) * order)),
                        gap => shorter.clone().minus(earlier).over(&gap.into()),
                    });
                }
                sum.add(&powers.product(&row[last], &Formulas::at(form, values))?, &1.into());
                differences = row;
            }
            Ok(sum)
        };
        self.0.iter().map(variable).collect()
    }
}

#[cfg(test)]
mod tests {
    use dashu_int::IBig;

    use super::*;

    #[test]
    fn a_solution_is_the_rule_repeated() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut solved = 0;
        for _ in 0..150 {
            let mut form = |index: usize| {
                let mut form = Linear::constant(random.i8(-2..5));
                for variable in 0..=index {
                    form.add(&Linear::variable(variable), &random.u8(..5).into());
                }
                form
            };
            let next = [form(0), form(1), form(2)];
            let Some(solution) = Solution::of(&next) else { continue };
            let mut powers = Powers::new(1);
            let start = [(2, 3), (3, 1), (6, 2)].map(|(b, e)| powers.power(b, &e.into()).unwrap());
            let times = powers.power(2, &3.into()).unwrap().plus(random.i8(-5..5));
            let mut values = [8, 3, 36].map(IBig::from);
            for _ in 0..u8::try_from(powers.value(&times).unwrap()).unwrap() {
                values = next.each_ref().map(|form| form.at(&values));
            }
            let found = solution.at(&start, &times, &mut powers).unwrap();
            let found: Vec<_> = found.iter().map(|it| powers.value(it).unwrap()).collect();
            assert_eq!(found, values, "{next:?}");
            solved += 1;
        }
        assert!(solved > 140, "{solved}");
    }

    #[test]
    fn counts_that_feed_each_other_have_none() {
        let mut sum = Linear::variable(0);
        sum.add(&Linear::variable(1), &IBig::ONE);
        assert!(Solution::of(&[Linear::variable(1), sum]).is_none());
    }
}
