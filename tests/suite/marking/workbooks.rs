//! Tables in .xlsx and .ods files.

use std::io::{Cursor, Write};

use serde_json::json;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::{Desk, each, example};
use crate::support::Output;

fn zipped(files: &[(&str, &str)]) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in files {
        zip.start_file(*name, SimpleFileOptions::default().compression_level(Some(1))).unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// A workbook with a sheet of notes, and then one of these rows. Style 1 shows four digits.
fn xlsx(rows: &str) -> Vec<u8> {
    xlsx_sharing("", rows)
}

/// The same with a text that its cells may share.
fn xlsx_sharing(shared: &str, rows: &str) -> Vec<u8> {
    const KINDS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let link =
        |id, kind, to| format!("<Relationship Id='{id}' Type='{KINDS}/{kind}' Target='{to}'/>");
    let links = |links: String| format!("<Relationships>{links}</Relationships>");
    let sheet = |rows: &str| format!("<worksheet><sheetData>{rows}</sheetData></worksheet>");
    let book = format!(
        "<workbook xmlns:r='{KINDS}'><sheets><sheet name='Notes' r:id='a'/>\
         <sheet name='Cases' r:id='b'/></sheets></workbook>"
    );
    let styles = "<styleSheet><numFmts><numFmt numFmtId='164' formatCode='0000'/></numFmts>\
        <cellXfs><xf numFmtId='0'/><xf numFmtId='164'/></cellXfs></styleSheet>";
    let header = format!("<row r='2'>{}{}</row>", text("input"), text("output"));
    zipped(&[
        ("[Content_Types].xml", "<Types/>"),
        ("_rels/.rels", &links(link("w", "officeDocument", "xl/workbook.xml"))),
        ("xl/workbook.xml", &book),
        (
            "xl/_rels/workbook.xml.rels",
            &links(
                link("a", "worksheet", "worksheets/a.xml")
                    + &link("b", "worksheet", "worksheets/b.xml"),
            ),
        ),
        ("xl/styles.xml", styles),
        ("xl/sharedStrings.xml", &format!("<sst><si><t>{shared}</t></si></sst>")),
        ("xl/worksheets/a.xml", &sheet(&format!("<row>{}</row>", text("Week 3")))),
        ("xl/worksheets/b.xml", &sheet(&(header + rows))),
    ])
}

fn text(cell: &str) -> String {
    format!("<c t='inlineStr'><is><t>{cell}</t></is></c>")
}

fn ods(rows: &str) -> Vec<u8> {
    let content = format!(
        "<office:document-content><table:table table:name='Cases'>{rows}</table:table>\
         </office:document-content>"
    );
    zipped(&[
        ("mimetype", "application/vnd.oasis.opendocument.spreadsheet"),
        ("META-INF/manifest.xml", "<manifest/>"),
        ("content.xml", &content),
    ])
}

fn test(book: Vec<u8>, flags: &str) -> Output {
    let desk = Desk::with(&[("m", &example("turingmachine.io/decrement.yaml"))]);
    desk.put("book", book);
    desk.run(format!("test m book --json {flags}").trim_end())
}

#[test]
fn the_sheet_with_the_cases_is_read_with_its_row_numbers_and_its_zeros() {
    let rows = format!(
        "<row>{}{}</row><row r='6'><c s='1'><v>11</v></c><c s='1'><v>10</v></c></row>",
        text("010"),
        text("001")
    );
    let output = test(xlsx(&rows), "");
    assert_eq!(each(&output, "cases", "inputs"), json!([["010"], ["0011"]]));
    assert_eq!((output.code, each(&output, "cases", "line")), (Some(0), json!([3, 6])));
    assert_eq!(output.stderr, "");
    assert!(test(xlsx(&rows), "--sheet Week").refusal().contains("it has `Notes`, `Cases`"));
}

#[test]
fn a_number_cell_may_have_lost_its_zeros() {
    let number =
        |value| format!("<table:table-cell office:value-type='float' office:value='{value}'/>");
    let books = [
        xlsx("<row><c><v>11</v></c><c><v>10</v></c></row>"),
        ods(&format!("<table:table-row>{}{}</table:table-row>", number(11), number(10))),
    ];
    for (book, cell) in books.into_iter().zip(["A3", "A1"]) {
        let output = test(book, "");
        let warning = format!("cell {cell} holds `11` as a number");
        assert!(output.code == Some(0) && output.stderr.contains(&warning), "{output:?}");
    }
}

#[test]
fn a_cell_whose_text_is_lost_is_refused() {
    for (cell, words) in [
        ("<c><v>1.0101010101010101E+18</v></c>", "rounded"),
        ("<c t='e'><v>#NAME?</v></c>", "cell B3 holds an error"),
        ("<c><f>A3-1</f></c>", "cell B3 has a formula"),
    ] {
        let output = test(xlsx(&format!("<row>{}{cell}</row>", text("11"))), "");
        assert!(output.refusal().contains(words), "{output:?}");
    }
}

#[test]
fn a_long_formula_that_many_cells_share_is_read_once() {
    let (input, formula) = (text("11"), "A3+".repeat(1 << 20));
    let first = format!("<f t='shared' si='0' ref='B3:B20003'>{formula}0</f><v>10</v>");
    let rest = format!("<row>{input}<c><f t='shared' si='0'/></c></row>").repeat(20_000);
    let output = test(xlsx(&format!("<row>{input}<c>{first}</c></row>{rest}")), "");
    assert!(output.refusal().contains("cell B4 has a formula"), "{output:?}");
}

#[test]
fn a_workbook_beyond_the_limits_is_refused() {
    let repeated = "<table:table-row table:number-rows-repeated='1000000'><table:table-cell \
        table:number-columns-repeated='90' office:value-type='float' office:value='1'/></table:table-row>";
    for book in [
        zipped(&[("content.xml", &" ".repeat(65 << 20))]),
        ods(repeated),
        xlsx_sharing(&"\u{feff}".repeat(100_000), &"<row><c t='s'><v>0</v></c></row>".repeat(250)),
        xlsx("<row r='1000000'><c r='XFD1000000'><v>1</v></c></row>"),
    ] {
        let output = test(book, "");
        assert!(output.refusal().contains("over the limit"), "{output:?}");
    }
    assert!(test(zipped(&[("a.tm", "")]), "").refusal().contains("no .xlsx or .ods"));
}
