//! The kernel that counts the marks on a tape.

/// How many of `cells` are `wanted`, which is asked of no symbol above the greatest of them.
pub fn count(cells: &[u8], wanted: impl Fn(u8) -> bool) -> usize {
    // All but a few symbols are wanted, or all but a few unwanted, and vector code counts the few.
    let count = |part: &[u8]| {
        let (symbols, length) = (0..=greatest(part), part.len());
        let total = |is_wanted: bool| {
            let few = symbols.clone().filter(|&symbol| wanted(symbol) == is_wanted);
            few.map(|symbol| bytecount::count(part, symbol)).sum::<usize>()
        };
        let are_few = 2 * symbols.clone().filter(|&symbol| wanted(symbol)).count() < symbols.len();
        if are_few { total(true) } else { length - total(false) }
    };
    cells.chunks(1 << 14).map(count).sum()
}

fn greatest(cells: &[u8]) -> u8 {
    cells.iter().copied().fold(0, u8::max)
}

#[cfg(test)]
mod tests {
    #[test]
    fn counts_as_a_loop_would() {
        let mut random = fastrand::Rng::with_seed(1);
        for (symbols, length) in [(1, 0), (2, 40_000), (5, 77), (255, 20_000)] {
            let cells: Vec<u8> = (0..length).map(|_| random.u8(0..=symbols)).collect();
            for wanted in [|symbol: u8| symbol != 0, |symbol: u8| symbol % 3 == 1] {
                let counted = cells.iter().filter(|&&symbol| wanted(symbol)).count();
                assert_eq!(super::count(&cells, wanted), counted);
            }
        }
    }
}
