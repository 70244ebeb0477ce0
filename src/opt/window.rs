//! What a path knows about the cells near one cursor.

use tapejit_runtime::Cursor;

/// The cells around a cursor, by their offset from where it stood when the path began.
#[derive(Clone, Debug)]
pub(super) struct Window {
    pub cursor: Cursor,
    /// Where the cursor is now.
    pub at: i32,
    /// On a one-way tape, the leftmost cell known not to lie beyond the edge.
    pub inside: i32,
    /// Whether the path depends on a cell of which it knows only that it is one of several symbols.
    pub is_vague: bool,
    first: i32,
    cells: Vec<Cell>,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Cell {
    /// What it held when the path began, if the path has tested it.
    pub before: Option<u8>,
    /// What it holds now, if the path has tested or written it.
    pub now: Option<u8>,
}

impl Window {
    pub fn new(cursor: Cursor) -> Self {
        Self { cursor, at: 0, inside: 0, is_vague: false, first: 0, cells: Vec::new() }
    }

    pub fn cell(&self, offset: i32) -> Cell {
        usize::try_from(offset - self.first)
            .ok()
            .and_then(|index| self.cells.get(index))
            .copied()
            .unwrap_or_default()
    }

    pub fn cell_mut(&mut self, offset: i32) -> &mut Cell {
        if self.cells.is_empty() {
            self.first = offset;
        }
        if offset < self.first {
            self.cells.splice(..0, (offset..self.first).map(|_| Cell::default()));
            self.first = offset;
        }
        let index = (offset - self.first) as usize;
        self.cells.resize(self.cells.len().max(index + 1), Cell::default());
        &mut self.cells[index]
    }

    /// The cells from the leftmost that is known to the rightmost, with their offsets.
    pub fn cells(&self) -> impl DoubleEndedIterator<Item = (i32, Cell)> + Clone + '_ {
        self.cells.iter().enumerate().map(|(index, &cell)| (self.first + index as i32, cell))
    }

    /// The stretches of known cells that cover every change, each with its offset. Unchanged cells
    /// between changes are included, so that the changes can be written with few wide stores.
    pub fn changes(&self) -> impl Iterator<Item = (i32, Vec<u8>)> + '_ {
        let mut offset = self.first;
        self.cells.split(|cell| cell.now.is_none()).filter_map(move |known| {
            let start = offset;
            offset += known.len() as i32 + 1;
            let changed = |cell: &Cell| cell.now != cell.before;
            let (first, last) = (known.iter().position(changed)?, known.iter().rposition(changed)?);
            Some((
                start + first as i32,
                known[first..=last].iter().filter_map(|cell| cell.now).collect(),
            ))
        })
    }
}
