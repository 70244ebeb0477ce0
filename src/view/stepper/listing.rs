//! The source, line by line, and the rules that start on each line.

use std::ops::Range;
use std::sync::Arc;

use crate::ir::StateId;
use crate::lang::Machine;
use crate::source::{Source, Span};

pub(crate) struct Listing {
    source: Arc<Source>,
    /// The offset at which each line starts.
    starts: Vec<usize>,
    /// The line and the state of each block that takes a step, in order.
    rules: Vec<(usize, StateId)>,
}

impl Listing {
    pub fn new(machine: &Machine) -> Self {
        let breaks = machine.source.text.trim_end_matches('\n').match_indices('\n');
        let starts = [0].into_iter().chain(breaks.map(|(offset, _)| offset + 1)).collect();
        let mut listing = Self { source: machine.source.clone(), starts, rules: Vec::new() };
        let placed = machine.program.blocks.values().filter(|data| !data.span.range().is_empty());
        let steps = placed.filter(|data| data.takes_step());
        listing.rules = steps.map(|data| (listing.line_of(data.span), data.state)).collect();
        listing.rules.sort_unstable();
        listing.rules.dedup();
        listing
    }

    pub fn len(&self) -> usize {
        self.starts.len()
    }

    /// The line, counted from 0, on which `span` starts.
    pub fn line_of(&self, span: Span) -> usize {
        self.starts.partition_point(|&start| start <= span.range().start) - 1
    }

    /// The lines that `span` has a part of.
    pub fn lines_of(&self, span: Span) -> Range<usize> {
        let Range { start, end } = span.range();
        if start == end {
            0..0
        } else {
            self.line_of(span)..self.starts.partition_point(|&at| at < end)
        }
    }

    /// The text of `line` before `span`, within it and after it.
    pub fn split(&self, line: usize, span: Span) -> [&str; 3] {
        let (text, start) = (self.source.text.as_str(), self.starts[line]);
        let end = self.starts.get(line + 1).copied().unwrap_or(text.len());
        let text = text[start..end].trim_end_matches(['\n', '\r']);
        let Range { start: from, end: to } = span.range();
        let [from, to] = [from, to].map(|at| text.floor_char_boundary(at.saturating_sub(start)));
        [&text[..from], &text[from..to], &text[to..]]
    }

    /// The states that have a rule on `line`.
    pub fn states_on(&self, line: usize) -> impl Iterator<Item = StateId> {
        let rules = &self.rules[self.rules.partition_point(|&(on, _)| on < line)..];
        rules.iter().take_while(move |&&(on, _)| on == line).map(|&(_, state)| state)
    }
}
