//! Which optimisations are on, and how eagerly they are used.

use tapejit_runtime::Lanes;

/// What a forest may do, and how eagerly it grows.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Settings {
    pub passes: Passes,
    pub lanes: Lanes,
    /// The most steps in one path. Fewer than that before a limit are left to the interpreter.
    pub path_steps: u32,
    /// The visits after which a leaf is hot in a forest that has no paths yet.
    pub hot: u64,
    /// The cells that a kernel must cross on average to be faster than unrolled paths, where those
    /// compare eight cells at once.
    pub sweep_cells: u64,
    /// The same where they test each cell for a class of symbols.
    pub scan_cells: u64,
    /// The cells that a scan must cross on average for a call to be faster than an inline loop.
    pub call_cells: u64,
    /// The same for a summary to be faster than reading.
    pub summary_cells: u64,
    /// The symbols that a drain must move on average, unless it is inline.
    pub drain_symbols: u64,
}

/// With none, the code is the program's literal translation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Passes {
    /// Lengthen hot paths, forwarding the cells they have read and written.
    pub unroll: bool,
    /// Cross periodic stretches of tape with a vector kernel.
    pub sweep: bool,
    /// Cross data with a vector kernel.
    pub scan: bool,
    /// Let scans skip cells that have not changed since they read them.
    pub summarise: bool,
    /// Empty queues with a bulk copy.
    pub drain: bool,
    /// Test a cell for the edge and for its symbol at once.
    pub merge: bool,
    /// Test neighbouring cells with one comparison.
    pub fuse: bool,
}

impl Passes {
    pub const ALL: Self = Self {
        unroll: true,
        sweep: true,
        scan: true,
        summarise: true,
        drain: true,
        merge: true,
        fuse: true,
    };
}
