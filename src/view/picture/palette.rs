//! The colours. They are Okabe and Ito's and Paul Tol's, whose sets stay distinct under the common
//! kinds of colour blindness, and the first few symbols also differ in lightness.

pub(super) type Rgb = [u8; 3];

#[derive(Clone, Copy, Debug)]
pub(super) struct Colour {
    pub name: &'static str,
    pub rgb: Rgb,
}

const fn colour(name: &'static str, hex: u32) -> Colour {
    let [_, red, green, blue] = hex.to_be_bytes();
    Colour { name, rgb: [red, green, blue] }
}

/// Around the diagram.
pub(super) const PAGE: Rgb = [255; 3];
/// The axes and their numbers.
pub(super) const PEN: Rgb = [60; 3];
/// The lines between cells.
pub(super) const RULE: Rgb = [200; 3];
/// The mark of a choice.
pub(super) const CHOICE: Rgb = [0xc0, 0x20, 0x30];
/// A blank cell.
pub(super) const PAPER: Colour = colour("white", 0xf6f5f1);

const MARKS: [Colour; 9] = [
    colour("navy", 0x14305c),
    colour("gold", 0xddaa33),
    colour("pale blue", 0x88ccee),
    colour("rose", 0xbb5566),
    colour("teal", 0x44aa99),
    colour("grey", 0xbbbbbb),
    colour("wine", 0x882255),
    colour("olive", 0x999933),
    colour("dark green", 0x117733),
];

const STATES: [Colour; 8] = [
    colour("vermilion", 0xd55e00),
    colour("sky blue", 0x56b4e9),
    colour("green", 0x009e73),
    colour("pink", 0xcc79a7),
    colour("yellow", 0xf0e442),
    colour("orange", 0xe69f00),
    colour("blue", 0x0072b2),
    colour("black", 0x000000),
];

/// The colour of the mark with this number, from 0. The colours repeat when they run out.
pub(super) fn of_mark(index: usize) -> Colour {
    MARKS[index % MARKS.len()]
}

/// The colour of a head in the state with this number among those shown. These repeat too.
pub(super) fn of_state(index: usize) -> Colour {
    STATES[index % STATES.len()]
}

/// The colour in which a symbol can be read on `ground`.
pub(super) fn lettering(ground: Rgb) -> Rgb {
    let [red, green, blue] = ground.map(u32::from);
    if 3 * red + 6 * green + blue < 1400 { PAGE } else { [20; 3] }
}

/// How much darker than the paper each channel is, so that blank cells add nothing to an average.
pub(super) fn ink(colour: Colour) -> Rgb {
    [0, 1, 2].map(|channel| PAPER.rgb[channel].saturating_sub(colour.rgb[channel]))
}
