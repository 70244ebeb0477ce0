//! Cuts a tape into runs of words, and puts it together again.

use std::borrow::Cow;

use dashu_int::ops::DivRem;
use dashu_int::{IBig, UBig};

use super::tape::{LEFT, Tape};
use super::words::{Head, Word, Words};
use crate::ir::Symbol;
use crate::leap::scene::Scene;
use crate::leap::window::{primitive_root, split};
use crate::state::{Stretch, TapeImage, length};

/// The tape of `scene` and the position of its first word, unless more than `allowance` runs
/// would have to be read.
pub(super) fn cut(
    scene: &Scene,
    words: &mut Words,
    mut allowance: usize,
) -> Option<(Tape<UBig>, IBig)> {
    let [mut left, right] = split(&scene.tape, &scene.tape.head);
    left.reverse();
    let mut sides = [Vec::new(), Vec::new()];
    for (side, stretches) in [left, right].into_iter().enumerate() {
        let (mirrored, allowance) = (side == LEFT, &mut allowance);
        let mut cutter = Cutter { words, allowance, mirrored, cells: Vec::new(), runs: Vec::new() };
        for stretch in stretches {
            cutter.read(&stretch)?;
        }
        sides[side] = cutter.finish()?;
    }

    let mut behind = Word::BLANK;
    if let Some((word, count)) = sides[LEFT].first_mut() {
        behind = *word;
        *count -= 1u8;
    }
    let before_head = sides[LEFT].iter().map(|run| &run.1).sum::<UBig>() + 1u8;
    let mut tape = Tape::new(Head { state: scene.state, behind, rightward: true });
    for (side, runs) in sides.into_iter().enumerate() {
        for (word, count) in runs.into_iter().rev().filter(|run| !run.1.is_zero()) {
            tape.stack(side, word, count);
        }
    }
    Some((tape, &scene.tape.head - before_head * words.size))
}

/// The cells of `tape`, whose first word is at position `start`.
pub(super) fn join(tape: &Tape<UBig>, words: &Words, start: IBig) -> TapeImage<'static> {
    let [left, right] = &tape.sides;
    let mut stretches: Vec<Stretch<'static>> = Vec::new();
    let one = UBig::ONE;
    let runs = left.iter().map(|run| (run.word, &run.count));
    let runs = runs.chain([(tape.head.behind, &one)]);
    for (word, count) in runs.chain(right.iter().rev().map(|run| (run.word, &run.count))) {
        match stretches.last_mut() {
            Some(last) if last.count.is_one() && count.is_one() => {
                last.pattern.to_mut().extend(words.cells(word))
            }
            _ => stretches
                .push(Stretch { pattern: words.cells(word).to_vec().into(), count: count.clone() }),
        }
    }
    let behind = &start + left.iter().map(|run| &run.count).sum::<UBig>() * words.size;
    let head = if tape.head.rightward { behind + words.size } else { behind - 1u8 };
    TapeImage { head, start, stretches }
}

/// Reads one side of a tape, from the head outward.
struct Cutter<'a> {
    words: &'a mut Words,
    /// How many more runs may be read.
    allowance: &'a mut usize,
    /// Whether outward is leftward.
    mirrored: bool,
    /// The start of the next word.
    cells: Vec<Symbol>,
    runs: Vec<(Word, UBig)>,
}

impl Cutter<'_> {
    fn read(&mut self, stretch: &Stretch<'_>) -> Option<()> {
        let size = self.words.size;
        let mut pattern = Cow::Borrowed(&*stretch.pattern);
        if self.mirrored {
            pattern.to_mut().reverse();
        }
        if stretch.count.is_one() {
            return self.spell(&pattern);
        }
        let root = primitive_root(&pattern);
        let mut cells = root.iter().copied().cycle();
        let mut remaining = length(std::slice::from_ref(stretch));
        if size.is_multiple_of(root.len()) && remaining >= UBig::from(2 * size) {
            let missing = size - self.cells.len();
            self.cells.extend(cells.by_ref().take(missing));
            self.end_word(UBig::ONE)?;
            let (count, rest) = (remaining - missing).div_rem(size);
            self.cells.extend(cells.by_ref().take(size));
            self.end_word(count)?;
            remaining = rest.into();
        }
        let remaining = usize::try_from(remaining).ok().filter(|n| n / size <= *self.allowance)?;
        self.spell(&cells.take(remaining).collect::<Vec<_>>())
    }

    /// Reads `cells`, taking each run of equal words as one.
    fn spell(&mut self, mut cells: &[Symbol]) -> Option<()> {
        let size = self.words.size;
        while let Some((word, rest)) = cells.split_at_checked(size - self.cells.len()) {
            let copies = if word.len() == size { common_start(cells, rest) / size } else { 0 };
            self.cells.extend(word);
            self.end_word((1 + copies).into())?;
            cells = &rest[copies * size..];
        }
        self.cells.extend(cells);
        Some(())
    }

    fn end_word(&mut self, count: UBig) -> Option<()> {
        *self.allowance = self.allowance.checked_sub(1)?;
        if self.mirrored {
            self.cells.reverse();
        }
        match self.runs.last_mut() {
            Some((last, total)) if self.words.cells(*last) == self.cells => *total += count,
            _ => self.runs.push((self.words.word(&self.cells), count)),
        }
        self.cells.clear();
        Some(())
    }

    fn finish(mut self) -> Option<Vec<(Word, UBig)>> {
        self.cells.resize(self.words.size, 0);
        self.end_word(UBig::ONE)?;
        self.runs.pop_if(|run| run.0 == Word::BLANK);
        Some(self.runs)
    }
}

/// How many cells are the same at the start of both.
fn common_start(ours: &[Symbol], theirs: &[Symbol]) -> usize {
    let blocks = ours.as_chunks::<32>().0.iter().zip(theirs.as_chunks::<32>().0);
    let same = 32 * blocks.take_while(|(ours, theirs)| ours == theirs).count();
    same + ours[same..].iter().zip(&theirs[same..]).take_while(|(a, b)| a == b).count()
}
