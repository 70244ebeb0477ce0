//! A YAML document as a flat tree. Aliases are shared and never copied, but they count against the
//! limits as if they were, so that whoever walks the tree does bounded work.

use std::cell::Cell;
use std::ops::Range;

use rustc_hash::FxHashMap;
use saphyr_parser::{Event, Parser, ScalarStyle};

use super::fault::syntax_error;
use super::layer::Layer;
use crate::lang::intake;
use crate::source::{Diagnostic, Span, limits};

pub(super) struct Document {
    /// Each collection is followed by its contents.
    nodes: Vec<Data>,
    /// The texts of all the scalars.
    texts: String,
}

struct Data {
    shape: Shape,
    span: Span,
}

#[derive(Clone, Copy)]
enum Shape {
    Scalar {
        start: u32,
        end: u32,
        is_plain: bool,
    },
    /// `end` is the index of the first node after the contents.
    Collection {
        end: u32,
        is_mapping: bool,
    },
    Alias {
        target: u32,
    },
}

/// What a node would cost with its aliases expanded.
#[derive(Clone, Copy, Default)]
struct Size {
    entries: usize,
    depth: usize,
}

/// A collection whose end has not been reached.
struct Open {
    index: usize,
    anchor: usize,
    is_mapping: bool,
    children: usize,
    size: Size,
}

impl Document {
    /// The document as the standard has it, or failing that as the site does.
    pub fn parse(layer: &Layer) -> Result<Self, Diagnostic> {
        Self::strict(layer).or_else(|fault| {
            match (!fault.is_fatal()).then(|| layer.standardised()).flatten() {
                // A quote that was never closed may seem to be, many lines on.
                Some(standard) => Self::strict(&standard)
                    .map_err(|later| if fault.message.contains("quoted") { fault } else { later }),
                None => Err(fault),
            }
        })
    }

    fn strict(layer: &Layer) -> Result<Self, Diagnostic> {
        // The parser keeps all of a bracketed collection until it knows whether that is a key.
        let held = Cell::new(0);
        let characters = layer.text.chars().take_while(|&c| {
            held.set(held.get() + usize::from(matches!(c, ',' | '[' | '{')));
            held.get() <= limits::LIST_ITEMS.most
        });
        let mut builder = Builder {
            document: Self { nodes: Vec::new(), texts: String::new() },
            open: Vec::new(),
            anchors: FxHashMap::default(),
            entries: 0,
        };
        for event in Parser::new_from_iter(characters) {
            limits::LIST_ITEMS.check(held.take())?;
            let (event, place) = event.map_err(|error| syntax_error(&error, layer))?;
            let span = layer.span(place.start.index()..place.end.index());
            builder.take(event, span).map_err(|fault| fault.at(span))?;
        }
        Ok(builder.document)
    }

    pub fn root(&self) -> Option<Node<'_>> {
        (!self.nodes.is_empty()).then(|| self.node(0))
    }

    fn node(&self, index: usize) -> Node<'_> {
        let Data { shape, span } = self.nodes[index];
        let index = if let Shape::Alias { target } = shape { target as usize } else { index };
        Node { document: self, index, span }
    }
}

struct Builder {
    document: Document,
    open: Vec<Open>,
    anchors: FxHashMap<usize, (usize, Size)>,
    /// The entries of the whole document so far, with aliases expanded.
    entries: usize,
}

impl Builder {
    fn take(&mut self, event: Event<'_>, span: Span) -> Result<(), Diagnostic> {
        let Document { nodes, texts } = &mut self.document;
        let index = nodes.len();
        let starts_node = matches!(event, Event::MappingStart(..) | Event::SequenceStart(..));
        if starts_node && self.open.is_empty() && index > 0 {
            return Err(Diagnostic::error("a second YAML document starts here")
                .help("keep one machine in a file"));
        }
        match event {
            Event::Scalar(text, style, anchor, tag) => {
                let start = texts.len() as u32;
                *texts += &intake::plain(&text);
                let is_plain =
                    style == ScalarStyle::Plain && tag.is_none_or(|tag| tag.suffix != "str");
                let shape = Shape::Scalar { start, end: texts.len() as u32, is_plain };
                nodes.push(Data { shape, span });
                // As a key, a scalar gives a rule for each comma. Reading it takes time too.
                let entries = text.matches(',').count() + text.len() / 32;
                self.close(index, anchor, Size { entries, depth: 0 }, 0)
            }
            Event::Alias(anchor) => {
                let &(target, size) = self.anchors.get(&anchor).ok_or_else(|| {
                    Diagnostic::error("this alias is inside what it refers to, so it has no end")
                })?;
                nodes.push(Data { shape: Shape::Alias { target: target as u32 }, span });
                self.close(index, 0, size, size.entries)
            }
            Event::MappingStart(anchor, _) | Event::SequenceStart(anchor, _) => {
                let is_mapping = matches!(event, Event::MappingStart(..));
                nodes.push(Data { shape: Shape::Collection { end: 0, is_mapping }, span });
                let size = Size { entries: 0, depth: 1 };
                self.open.push(Open { index, anchor, is_mapping, children: 0, size });
                limits::NESTING.check(self.open.len())
            }
            Event::MappingEnd | Event::SequenceEnd => {
                let Some(open) = self.open.pop() else { return Ok(()) };
                let last = nodes[index - 1].span;
                let data = &mut nodes[open.index];
                data.shape = Shape::Collection { end: index as u32, is_mapping: open.is_mapping };
                // Only a bracket has width; the end of a block is where the next thing starts.
                data.span = data.span.to(if span.range().len() == 1 { span } else { last });
                self.close(open.index, open.anchor, open.size, 0)
            }
            _ => Ok(()),
        }
    }

    /// Accounts for a finished node, of whose `size` so many entries are `copied`.
    fn close(
        &mut self,
        index: usize,
        anchor: usize,
        size: Size,
        copied: usize,
    ) -> Result<(), Diagnostic> {
        if anchor != 0 {
            self.anchors.insert(anchor, (index, size));
        }
        limits::NESTING.check(self.open.len() + size.depth)?;
        let Some(parent) = self.open.last_mut() else { return Ok(()) };
        let starts_entry = usize::from(!parent.is_mapping || parent.children % 2 == 0);
        parent.children += 1;
        parent.size.entries += size.entries + starts_entry;
        parent.size.depth = parent.size.depth.max(size.depth + 1);
        // No mapping of a machine is longer than its table, which has an entry a state.
        if parent.is_mapping {
            limits::STATES.check(parent.children / 2)?;
        } else {
            limits::LIST_ITEMS.check(parent.children)?;
        }
        self.entries += copied + starts_entry;
        limits::RULES.check(self.entries)
    }
}

/// A node, or what it refers to if it is an alias.
#[derive(Clone, Copy)]
pub(super) struct Node<'a> {
    document: &'a Document,
    index: usize,
    pub span: Span,
}

impl<'a> Node<'a> {
    /// A scalar's text, and whether it was written without quotes.
    pub fn scalar(self) -> Option<(&'a str, bool)> {
        let Shape::Scalar { start, end, is_plain } = self.document.nodes[self.index].shape else {
            return None;
        };
        Some((&self.document.texts[start as usize..end as usize], is_plain))
    }

    pub fn is_null(self) -> bool {
        matches!(self.scalar(), Some(("" | "~" | "null" | "Null" | "NULL", true)))
    }

    pub fn items(self) -> Option<impl Iterator<Item = Self>> {
        self.children(false)
    }

    /// A mapping's keys and values as they are written.
    pub fn entries(self) -> Option<impl Iterator<Item = (Self, Self)>> {
        let mut children = self.children(true)?;
        Some(std::iter::from_fn(move || children.next().zip(children.next())))
    }

    fn children(self, of_mapping: bool) -> Option<impl Iterator<Item = Self>> {
        let nodes = &self.document.nodes;
        let mut rest: Range<usize> = match nodes[self.index].shape {
            Shape::Collection { end, is_mapping } if is_mapping == of_mapping => {
                self.index + 1..end as usize
            }
            _ => return None,
        };
        Some(std::iter::from_fn(move || {
            let index = rest.next()?;
            if let Shape::Collection { end, .. } = nodes[index].shape {
                rest.start = end as usize;
            }
            Some(self.document.node(index))
        }))
    }
}
