//! Names and symbols that stay data in the target.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Export, ExportedState};
use crate::lang::intake;
use crate::source::{Diagnostic, Diagnostics, is_unsafe, quoted};

impl Export {
    /// A character for each symbol: `blank` for the blank, and for each other its own if that
    /// `fits`.
    pub fn symbols(
        &self,
        blank: char,
        fits: fn(char) -> bool,
        warnings: &mut Diagnostics,
    ) -> Vec<char> {
        let own = |symbol| {
            let own = self.alphabet.text(symbol).parse::<char>().ok()?;
            // A combining mark would join the character before it.
            let stands_alone = !unicode_normalization::char::is_combining_mark(own);
            (own != blank && fits(own) && !is_unsafe(own) && stands_alone).then_some(own)
        };
        let taken: FxHashSet<char> = self.alphabet.symbols().filter_map(own).collect();
        let mut spare = ('A'..='Z').chain('a'..='z').chain('Ā'..).filter(|c| !taken.contains(c));
        let mut symbols = vec![blank];
        for symbol in self.alphabet.symbols().skip(1) {
            symbols.extend(own(symbol).or_else(|| spare.next()));
        }
        self.warn_of_renaming(&symbols, warnings);
        symbols
    }

    /// Lists the symbols, other than the blank, that are written differently as `symbols`.
    pub fn warn_of_renaming(&self, symbols: &[char], warnings: &mut Diagnostics) {
        let changes: Vec<String> = (self.alphabet.symbols().zip(symbols).skip(1))
            .filter(|&(symbol, &new)| self.alphabet.text(symbol).parse() != Ok(new))
            .map(|(symbol, new)| format!("{} becomes `{new}`", quoted(self.alphabet.text(symbol))))
            .collect();
        if !changes.is_empty() {
            let warning =
                format!("symbols are renamed for {}: {}", self.target, changes.join(", "));
            warnings.push(Diagnostic::warning(warning).help("write inputs with the new symbols"));
        }
    }

    /// A different name for each state: the `wanted` one for its index, with `_` for each character
    /// that does not `fit`, and a number after it if it is taken.
    pub fn names(
        &self,
        wanted: impl Fn(usize, &ExportedState) -> String,
        fits: fn(char) -> bool,
    ) -> Vec<String> {
        let mut uses: FxHashMap<String, usize> = FxHashMap::default();
        let name = |(index, state)| {
            let wanted = wanted(index, state);
            let safe = |c: char| if fits(c) && !is_unsafe(c) { c } else { '_' };
            let mut name: String = intake::plain(&wanted).chars().map(safe).collect();
            if name.trim().is_empty() {
                name = "unnamed".to_owned();
            }
            while let Some(count) = uses.get_mut(&name) {
                *count += 1;
                name = format!("{name}-{count}");
            }
            uses.insert(name.clone(), 1);
            name
        };
        self.states.iter().enumerate().map(name).collect()
    }
}
