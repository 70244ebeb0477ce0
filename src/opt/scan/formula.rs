//! Shrinks a table with gaps to a [`Formula`].

use tapejit_runtime::{Formula, Source};

/// One digit of an index into a table.
#[derive(Clone, Copy)]
pub(super) struct Variable {
    pub source: Source,
    pub values: usize,
    /// What 1 in this digit adds to the index.
    pub unit: usize,
}

impl Variable {
    fn value(self, index: usize) -> usize {
        index / self.unit % self.values
    }
}

/// A formula that agrees with `table` wherever that has a value, if one is small enough.
///
/// The values of each variable in turn are merged into classes that the table does not tell apart.
/// A variable with one class drops out, so those that are dearest to read should come first.
pub(super) fn fit(mut table: Vec<Option<u8>>, variables: &[Variable]) -> Option<Formula> {
    let (mut inputs, mut size) = (Vec::new(), 1);
    for &variable in variables {
        let classes = merge(&mut table, variable);
        let count = classes.iter().max()? + 1;
        if count > 1 {
            let unit = size;
            size = Some(size * count).filter(|&size| size <= 256)?;
            inputs.push((
                variable,
                classes.iter().map(|class| (class * unit) as u8).collect::<Vec<_>>(),
            ));
        }
    }
    let mut values = vec![0; size];
    for (index, value) in
        table.iter().enumerate().filter_map(|(index, value)| Some((index, (*value)?)))
    {
        let digits = inputs.iter().map(|(variable, digits)| digits[variable.value(index)]);
        values[digits.map(usize::from).sum::<usize>()] = value;
    }
    let inputs = inputs.into_iter().map(|(variable, digits)| (variable.source, digits)).collect();
    Some(Formula { inputs, values })
}

/// The class of each value of `variable`. The entries of a class move to its first value.
fn merge(table: &mut [Option<u8>], variable: Variable) -> Vec<usize> {
    let others: Vec<usize> = (0..table.len()).filter(|&index| variable.value(index) == 0).collect();
    let mut firsts: Vec<usize> = Vec::new();
    let classify = |value: usize| {
        let own = value * variable.unit;
        let agrees = |&first: &usize| {
            let clash =
                |&at: &usize| table[at + first].zip(table[at + own]).is_some_and(|(a, b)| a != b);
            !others.iter().any(clash)
        };
        let Some(class) = firsts.iter().position(agrees) else {
            firsts.push(own);
            return firsts.len() - 1;
        };
        for &at in &others {
            table[at + firsts[class]] = table[at + own].take().or(table[at + firsts[class]]);
        }
        class
    };
    (0..variable.values).map(classify).collect()
}
