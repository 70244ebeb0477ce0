//! Refuses a workbook that unpacks beyond the limits, before any of it is held in memory.

use std::io::{self, BufReader, Cursor, Read};

use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use super::damaged;
use crate::source::Diagnostic;
use crate::source::limits::{UNPACKED_BYTES, WORKBOOK_CELLS};

pub(super) enum Kind {
    Xlsx,
    Ods,
}

pub(super) fn checked(bytes: &[u8]) -> Result<Kind, Diagnostic> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let (mut unpacked, mut kind) = (0usize, None);
    for index in 0..archive.len() {
        // The size that an archive declares need not be the true one.
        let file = archive.by_index(index).map_err(damaged)?;
        let room = (UNPACKED_BYTES.most - unpacked) as u64;
        if file.size() > room {
            return Err(UNPACKED_BYTES.passed());
        }
        unpacked += io::copy(&mut file.take(room + 1), &mut io::sink()).map_err(damaged)? as usize;
        UNPACKED_BYTES.check(unpacked)?;
    }
    if archive.index_for_name("[Content_Types].xml").is_some() {
        kind = archive.index_for_name("word/document.xml").is_none().then_some(Kind::Xlsx);
    } else if let Ok(content) = archive.by_name("content.xml") {
        check_repeats(BufReader::new(content))?;
        kind = Some(Kind::Ods);
    }
    kind.ok_or_else(|| {
        Diagnostic::error("this is a zip archive or a document, and no .xlsx or .ods workbook")
    })
}

/// Cells with their repeats: as far as the last that holds anything, and then those after it.
#[derive(Clone, Copy, Default)]
struct Extent {
    filled: usize,
    all: usize,
}

impl Extent {
    fn add(&mut self, count: usize, is_filled: bool) {
        self.all = self.all.saturating_add(count);
        if is_filled {
            self.filled = self.all;
        }
    }
}

/// An .ods file says how often each cell, row and space repeats, and is read with all spelt out.
fn check_repeats(content: impl io::BufRead) -> Result<(), Diagnostic> {
    let (mut reader, mut buffer) = (quick_xml::Reader::from_reader(content), Vec::new());
    reader.config_mut().expand_empty_elements = true;
    let (mut rows, mut row) = (Extent::default(), Extent::default());
    let (mut down, mut across, mut width) = (1, 1, 0);
    let (mut earlier_cells, mut bytes) = (0usize, 0usize);
    loop {
        buffer.clear();
        let held = match reader.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Eof => return Ok(()),
            Event::Start(tag) => match tag.local_name().as_ref() {
                "table" => {
                    earlier_cells += rows.filled * width;
                    (rows, width) = Default::default();
                    0
                }
                "table-row" => {
                    (down, row) = (repeats(&tag, "number-rows-repeated"), Extent::default());
                    0
                }
                "table-cell" | "covered-table-cell" => {
                    across = repeats(&tag, "number-columns-repeated");
                    let is_filled = tag.attributes().flatten().any(|attribute| {
                        let name = attribute.key.local_name();
                        name.as_ref().contains("value") || name.as_ref() == "formula"
                    });
                    row.add(across, is_filled);
                    if is_filled { tag.attributes_raw().len() } else { 0 }
                }
                "s" => repeats(&tag, "c"),
                _ => 0,
            },
            Event::End(tag) if tag.local_name().as_ref() == "table-row" => {
                rows.add(down, row.filled > 0);
                width = width.max(row.filled);
                // Empty cells that are not the last of their row are held too, though only once.
                earlier_cells = earlier_cells.saturating_add(row.all - across.min(row.all));
                WORKBOOK_CELLS
                    .check(earlier_cells.saturating_add(rows.filled.saturating_mul(width)))?;
                (down, across) = (1, 1);
                0
            }
            Event::Text(text) => text.trim().len(),
            Event::GeneralRef(_) => 1,
            _ => 0,
        };
        bytes = bytes.saturating_add(held.saturating_mul(down).saturating_mul(across));
        UNPACKED_BYTES.check(bytes)?;
    }
}

fn repeats(tag: &BytesStart<'_>, name: &str) -> usize {
    let attribute = tag.attributes().flatten().find(|it| it.key.local_name().as_ref() == name);
    attribute.map_or(1, |attribute| attribute.value.parse().unwrap_or(usize::MAX).max(1))
}
