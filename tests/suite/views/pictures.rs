//! `draw`.

use std::io::Cursor;

use super::{BB2, BB5, STRIPES, printed};

type Rgb = [u8; 3];
const PAPER: Rgb = [0xf6, 0xf5, 0xf1];
const NAVY: Rgb = [0x14, 0x30, 0x5c];

/// What `draw` says, and the rows of its diagram without the axes and the legend.
fn draw(args: &[&str]) -> (String, Vec<Vec<Rgb>>) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("picture.png");
    let caption = printed(&[&["draw", "-o", path.to_str().unwrap()], args].concat());
    let file = Cursor::new(std::fs::read(path).unwrap());
    let mut reader = png::Decoder::new(file).read_info().unwrap();
    let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
    let width = reader.next_frame(&mut bytes).unwrap().width as usize;
    // The page and the axes are grey, and nothing in the diagram's outline is.
    let coloured = |&[red, _, blue]: &Rgb| red != blue;
    let crop = |row: &[Rgb]| {
        Some(row[row.iter().position(coloured)?..=row.iter().rposition(coloured)?].to_vec())
    };
    let rows = bytes.as_chunks().0.chunks(width).map(crop);
    (caption, rows.skip_while(Option::is_none).map_while(|row| row).collect())
}

#[test]
fn a_short_run_is_drawn_in_square_cells_with_its_head_coloured_by_state() {
    let (caption, rows) = draw(&[BB2, "--size", "70x70"]);
    assert!(caption.contains("0 to 6, where it stops"), "{caption}");
    let side = 70 / 7;
    assert_eq!((rows[0].len(), rows.len()), (4 * side, 7 * side));
    let letter = |pixel: Rgb| match pixel {
        PAPER => '0',
        NAVY => '1',
        [0xd5, 0x5e, 0x00] => 'A',
        [0x56, 0xb4, 0xe9] => 'B',
        [0x00, 0x9e, 0x73] => 'Z',
        _ => '?',
    };
    let cells = |offset: usize| {
        let row = |row: &Vec<Rgb>| row[offset..].iter().step_by(side).map(|&p| letter(p)).collect();
        rows[offset..].iter().step_by(side).map(row).collect::<Vec<String>>().join(" ")
    };
    assert_eq!(cells(0), "0000 0010 0011 0011 0111 1111 1111");
    assert_eq!(cells(side / 2), "00A0 001B 00A1 0B11 A111 1B11 11Z1");
}

#[test]
fn a_machine_that_halts_early_fills_the_picture() {
    let machine = ["1RB2LB1RZ_2LA2RB1LB", "--size", "90x39"];
    let (early, exact) = (["--max-steps", "1e40"], ["--max-steps", "38"]);
    let (_, rows) = draw(&[machine.as_slice(), &early].concat());
    assert_eq!((rows[0].len(), rows.len()), (90, 39));
    assert_eq!(rows, draw(&[machine.as_slice(), &exact].concat()).1);
}

#[test]
fn cells_that_share_a_pixel_are_averaged() {
    let (caption, rows) = draw(&[STRIPES, "--max-steps", "1e5", "--size", "100x100"]);
    assert!(caption.contains("0 to 100,000, still running; about 1,000 to a row"), "{caption}");
    let is_half = |pixel: Rgb| (0..3).all(|c| pixel[c].abs_diff(PAPER[c].midpoint(NAVY[c])) <= 1);
    for (y, row) in rows.iter().enumerate().take(98).skip(3) {
        assert!(row[1..y - 1].iter().all(|&pixel| is_half(pixel)), "row {y}");
        assert!(row[y + 2..].iter().all(|&pixel| pixel == PAPER), "row {y}");
    }
}

#[test]
fn a_tape_longer_than_any_memory_is_traced_and_drawn() {
    let span = [STRIPES, "--max-steps", "1e400", "--engine", "leap"];
    let trace = printed(&[&["trace", "--from", "1e400", "--run-length"], &span[..]].concat());
    assert!(
        trace.split(' ').any(|term| term.contains('^') && term.len() > 400)
            && trace.ends_with(" [0]\n"),
        "{trace}"
    );
    let (_, rows) = draw(&[&["--size", "100x100"], &span[..]].concat());
    for y in [10, 50, 90] {
        assert!(rows[y][y - 3] != PAPER && rows[y][y + 3] == PAPER, "row {y}");
    }
}

#[test]
fn a_logarithmic_axis_gives_each_power_of_ten_the_same_height() {
    let (_, rows) = draw(&[STRIPES, "--max-steps", "1e6", "--time", "log", "--size", "500x600"]);
    for (y, expected) in [(400, 5), (500, 50), (599, 495)] {
        let width = rows[y].iter().rposition(|&pixel| pixel != PAPER).unwrap();
        assert!(width.abs_diff(expected) <= 1 + expected / 40, "row {y} is {width} wide");
    }
}

#[test]
fn each_register_has_a_panel() {
    let (caption, _) = draw(&["machines/onesharp/move.1sharp", "1", "1#1"]);
    let wanted = "R1 from 0 to 3; R2 from 0 to 2\nsymbols  navy for #, gold for 1\n";
    assert!(caption.contains(wanted), "{caption}");
}

#[test]
fn a_caption_keeps_the_numbers_of_tapes_cells_symbols_and_states_apart() {
    let (caption, _) = draw(&["machines/ugarte/palindrome.txt", "0110"]);
    let wanted = "a panel each, from the left: tape 1 from -1 to 4; tape 2 from -1 to 4\n";
    assert!(caption.contains(wanted), "{caption}");
    let (caption, _) = draw(&["machines/smtm/invert.smtm", "110"]);
    let wanted = "symbols  white for 0, navy for 1\nhead     vermilion in state 0, ";
    assert!(caption.contains(wanted) && caption.contains("green in state 2"), "{caption}");
}

#[test]
fn each_array_has_a_panel() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("invert.nand");
    let source = "Y[i] = NAND(X[i], X[i])\nMODANDJUMP(X_nonblank[i], X_nonblank[i])\n";
    std::fs::write(&path, source).unwrap();
    let (caption, rows) = draw(&[path.to_str().unwrap(), "100", "--size", "200x50"]);
    let wanted = "X from 0 to 3; X_nonblank from 0 to 3; Y from 0 to 3\n";
    assert!(caption.contains(wanted), "{caption}");
    let marked = rows[rows.len() - 1].iter().filter(|&&pixel| pixel == NAVY).count();
    assert_eq!(marked, (1 + 3 + 3) * rows.len() / 5);
}

/// What `draw` says, and the pieces of text in its SVG file, parted by spaces.
fn svg(args: &[&str]) -> (String, String) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("picture.svg");
    let caption = printed(&[&["draw", "-o", path.to_str().unwrap()], args].concat());
    let file = std::fs::read_to_string(path).unwrap();
    let document = roxmltree::Document::parse(&file).unwrap();
    let texts = document.descendants().filter(|node| node.has_tag_name("text"));
    (caption, texts.map(|node| node.text().unwrap()).collect::<Vec<_>>().join(" "))
}

#[test]
fn a_short_run_has_its_symbols_titles_states_and_legend_as_text() {
    let (_, text) = svg(&[BB2, "--max-steps", "2"]);
    assert_eq!(text, "0 0 1 0 1 1 tape 0 1 step 0 2 state A B A cell symbol 0 1 head in state A B");
    let (_, text) = svg(&["machines/turingmachine.io/decrement.yaml", "<&", "--max-steps", "0"]);
    assert!(text.starts_with("< & tape"), "{text}");
}

#[test]
fn a_window_of_steps_closes_in_on_the_head() {
    let window = [BB5, "--from", "20000", "--max-steps", "20001"];
    let (caption, text) = svg(&window);
    assert!(caption.contains("20,000 to 20,001") && caption.contains("near a head"), "{caption}");
    let trace = printed(&[&["trace", "--radius", "6"], &window[..]].concat());
    for line in trace.lines() {
        let cells = line.split_whitespace().last().unwrap().replace(['…', '[', ']'], "");
        assert!(cells.len() == 13 && text.replace(' ', "").contains(&cells), "{line}: {text}");
    }
}
