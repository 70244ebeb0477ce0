//! A plain program as a [`Frontend`]: its input, its output and its variables for display.

use cranelift_entity::EntityRef;
use dashu_int::IBig;

use super::layout::Layout;
use super::lower::lower;
use super::plain::{Array, Plain};
use crate::ir::Program;
use crate::lang::frontend::Names;
use crate::lang::notation::{ArrayHome, Arrays, Notation};
use crate::lang::{Frontend, Reading, Row, Start};
use crate::source::{Diagnostic, Diagnostics, Span, counted, grouped, limits, quoted};
use crate::state::{Count, Snapshot, TapeImage};

pub(super) struct Nand {
    pub plain: Plain,
    layout: Layout,
    span: Span,
}

impl Nand {
    /// `span` is where the program stands in its source.
    pub fn new(plain: Plain, span: Span) -> Self {
        Self { layout: Layout::of(&plain), plain, span }
    }

    fn input(&self, start: &Start) -> Result<Vec<u8>, Diagnostic> {
        if start.tape.is_some() {
            return Err(Diagnostic::error("a NAND program has no tape to set")
                .help("give the bits of X as the input"));
        }
        let text = match &start.inputs[..] {
            [] => "",
            [text] => text.trim(),
            several => {
                let given = several.len();
                return Err(Diagnostic::error(format!(
                    "a NAND program takes 1 input, not {given}"
                ))
                .help("write all the bits as one word, such as 0110"));
            }
        };
        limits::INPUT_CELLS.check(text.len())?;
        if let Some((index, other)) = text.match_indices(|c| c != '0' && c != '1').next() {
            let (other, place) = (quoted(other), grouped(index + 1));
            let message = format!("character {place} of the input is {other}, which is not a bit");
            return Err(Diagnostic::error(message).help("the input is a word such as 0110"));
        }
        let width = self.plain.width(Array::X);
        if self.plain.jump.is_none() && text.len() != width {
            let (wanted, given) = (counted(width, "bit"), grouped(text.len()));
            return Err(Diagnostic::error(format!("the circuit takes {wanted}, not {given}"))
                .help("a circuit's input runs up to its largest index of X"));
        }
        Ok(text.bytes().map(|digit| digit - b'0').collect())
    }

    fn output(&self, snapshot: &Snapshot<'_>) -> Result<String, String> {
        let length = match self.plain.jump {
            Some(_) => self.layout.arrays[Array::Y_NONBLANK].leading_ones(snapshot),
            None => self.plain.width(Array::Y).into(),
        };
        let length = usize::try_from(&length)
            .ok()
            .filter(|&length| length <= limits::INPUT_CELLS.most)
            .ok_or_else(|| format!("its {} bits are too many to spell out", grouped(&length)))?;
        let cells = self.layout.arrays[Array::Y].window(snapshot, &IBig::ZERO, length);
        Ok(cells.into_iter().map(|cell| char::from(b'0' + cell)).collect())
    }

    /// The arrays that have tracks, over the same indices so that they line up.
    fn tracks(&self, snapshot: &Snapshot<'_>, i: &IBig, radius: usize) -> Vec<Row> {
        let extents = snapshot.tapes.iter().filter_map(|tape| tape.extent(|symbol| symbol != 0));
        let end = extents.map(|extent| extent.end).max().unwrap_or_default();
        let clamp = |cells: IBig| usize::try_from(cells.max(IBig::ZERO)).unwrap_or(usize::MAX);
        let (before, after) = (clamp(i.clone()), clamp(end - i - 1u8));
        let (head, cut) = (before.min(radius), (before > radius, after > radius));
        let length = head + 1 + after.min(radius);
        let tracked = self.layout.arrays.iter().filter(|(_, home)| home.track.is_some());
        tracked
            .map(|(array, home)| Row {
                label: self.plain.arrays[array].to_string(),
                cells: digits(home.window(snapshot, &(i - head), length)),
                head: Some(head),
                cut,
            })
            .collect()
    }

    /// The arrays that only numbers index. A dot stands for a cell that the program never names.
    fn numbered(&self, snapshot: &Snapshot<'_>, most: usize) -> impl Iterator<Item = Row> {
        self.layout.arrays.iter().filter_map(move |(array, home)| {
            let (&last, _) = home.bits.last_key_value().filter(|_| home.track.is_none())?;
            let cell = |index| match home.bits.get(&index) {
                Some(bit) => snapshot.bits[bit.index()].to_string(),
                None => "·".to_owned(),
            };
            Some(Row {
                label: self.plain.arrays[array].to_string(),
                cells: (0..=last).take(most).map(cell).collect(),
                head: None,
                cut: (false, last as usize >= most),
            })
        })
    }

    /// The source's scalars that outlive a pass, as `carry=1 seen=0`.
    fn scalars(&self, snapshot: &Snapshot<'_>, most: usize) -> Option<Row> {
        let mut named = self.layout.scalars.iter().filter_map(|(var, bit)| {
            Some(format!(" {}={}", self.plain.scalars.get(var)?, snapshot.bits[bit.index()]))
        });
        let mut cells: Vec<String> = named.by_ref().take(most).collect();
        cells.first_mut()?.remove(0);
        Some(Row {
            label: "scalars".into(),
            cells,
            head: None,
            cut: (false, named.next().is_some()),
        })
    }
}

impl Frontend for Nand {
    fn lower(&self) -> Result<Program, Diagnostic> {
        Ok(lower(&self.plain, &self.layout, self.span))
    }

    fn encode(
        &self,
        program: &Program,
        start: &Start,
        _: &mut Diagnostics,
    ) -> Result<Snapshot<'static>, Diagnostic> {
        let input = self.input(start)?;
        let mut snapshot = Snapshot::blank(program);
        let (mut tapes, bits) = (vec![Vec::new(); program.tapes.len()], snapshot.bits.to_mut());
        self.layout.arrays[Array::X].fill(&input, &mut tapes, bits);
        self.layout.arrays[Array::X_NONBLANK].fill(&vec![1; input.len()], &mut tapes, bits);
        snapshot.tapes = tapes.into_iter().map(|cells| TapeImage::new(0, cells, 0)).collect();
        Ok(snapshot)
    }

    fn decode(&self, program: &Program, snapshot: &Snapshot<'_>) -> Reading {
        let lines = Some(Count(&snapshot.steps * self.plain.length()));
        if snapshot.ending(program).is_none() {
            return Reading { lines, ..Reading::default() };
        }
        let ending = match self.plain.jump {
            Some(_) => "both operands of the jump were 0",
            None => "reached the end of the circuit",
        };
        let (reason, output) = match self.output(snapshot) {
            Ok(output) => (ending.to_owned(), Some(output)),
            Err(why) => (format!("{ending}; there is no output, because {why}"), None),
        };
        Reading { reason: Some(reason), output, lines, ..Reading::default() }
    }

    fn notation(&self) -> Notation<'_> {
        let arrays = self.plain.arrays.iter().map(|(array, name)| {
            let home = &self.layout.arrays[array];
            let bits = home.bits.iter().map(|(&index, &bit)| (index, bit)).collect();
            ArrayHome { name, track: home.track, bits }
        });
        let widths = || [Array::X, Array::Y].map(|array| self.plain.width(array));
        Notation::Arrays(Arrays {
            arrays: arrays.collect(),
            widths: self.plain.jump.is_none().then(widths),
            lines: self.plain.length(),
        })
    }

    fn rows(&self, snapshot: &Snapshot<'_>, radius: usize) -> Vec<Row> {
        let mut rows = Vec::new();
        if let Some(TapeImage { head: i, .. }) = snapshot.tapes.first() {
            rows.push(Row { label: "i".into(), cells: vec![i.to_string()], ..Row::default() });
            rows.extend(self.tracks(snapshot, i, radius));
        }
        rows.extend(self.numbered(snapshot, radius.saturating_mul(2)));
        rows.extend(self.scalars(snapshot, radius));
        rows
    }

    fn names(&self, _: &Program, _: usize) -> Names {
        super::names::names(&self.plain, &self.layout)
    }
}

fn digits(cells: Vec<u8>) -> Vec<String> {
    cells.iter().map(u8::to_string).collect()
}
