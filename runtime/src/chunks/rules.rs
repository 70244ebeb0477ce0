//! What chunk tables are learned from.

/// A machine with one tape. Its states are numbers below 2³¹ − 1.
pub trait Rules {
    /// What it does in `state` on `symbol`, unless it stops there.
    fn rule(&self, state: u32, symbol: u8) -> Option<Rule>;
}

/// One transition.
#[derive(Clone, Copy, Debug)]
pub struct Rule {
    /// What it leaves in the cell.
    pub write: u8,
    /// How the head moves: -1, 0 or 1.
    pub shift: i8,
    /// The steps that it counts as.
    pub steps: u8,
    /// The state that follows.
    pub next: u32,
}
