//! The rule that a sweep repeats.

/// The rule `context from → to context`, by which a head crosses one period of a tape.
///
/// Cells are listed in the order in which the head passes them, so backwards for a sweep to the
/// left. Applied `n` times, the rule turns `context fromⁿ` into `toⁿ context`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Shift {
    /// Whether the head travels to the right.
    pub rightward: bool,
    /// How far ahead of the head `from` starts; negative if behind.
    pub ahead: i32,
    /// The cells before `from` that the head also visits, and carries along.
    pub context: Vec<u8>,
    /// One period before the head crosses it. Not empty.
    pub from: Vec<u8>,
    /// One period afterwards, as long as `from`.
    pub to: Vec<u8>,
}
