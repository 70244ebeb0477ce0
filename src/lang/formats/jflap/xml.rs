//! The XML of a JFLAP file, opened within the limits.

use std::borrow::Cow;

use roxmltree::{Document, Error, Node};
use rustc_hash::FxHashMap;

use crate::lang::intake;
use crate::source::{Diagnostic, Span, limits};

/// `text` with straight quotes for the curly ones in its tags, and every tag where it was.
pub(super) fn mended(text: &str) -> Cow<'_, str> {
    if text.is_ascii() {
        return text.into();
    }
    let mut mended = String::with_capacity(text.len());
    for piece in text.split_inclusive('>') {
        let (before, tag) = piece.split_at(piece.find('<').unwrap_or(piece.len()));
        mended += before;
        intake::straighten(tag, &mut mended);
    }
    mended.into()
}

pub(super) struct File<'a> {
    document: Document<'a>,
    /// The white space before the declaration, which XML does not allow.
    margin: usize,
}

impl<'a> File<'a> {
    pub fn parse(text: &'a str) -> Result<Self, Diagnostic> {
        // The tree is many times the size of its text, so this is counted first.
        let states = text.matches("<state ").count() + text.matches("<block ").count();
        limits::STATES.check(states)?;
        limits::RULES.check(text.matches('<').count())?;
        let xml = text.trim_start();
        let document = Document::parse(xml).map_err(|error| syntax_error(&error, xml, text))?;
        Ok(Self { document, margin: text.len() - xml.len() })
    }

    pub fn root(&self) -> Element<'_> {
        Element { node: self.document.root_element(), margin: self.margin }
    }

    /// The first element of each name.
    pub fn by_name(&self) -> Result<FxHashMap<&str, Element<'_>>, Diagnostic> {
        /// The levels that the outermost machine has: `structure`, `automaton`, `state` and `x`.
        const OWN_LEVELS: usize = 4;
        let (mut first, mut ends) = (FxHashMap::default(), Vec::new());
        for node in self.document.descendants().filter(Node::is_element) {
            let element = Element { node, margin: self.margin };
            first.entry(element.name()).or_insert(element);
            while ends.pop_if(|end| *end <= node.range().start).is_some() {}
            ends.push(node.range().end);
            let depth = ends.len().saturating_sub(OWN_LEVELS);
            limits::NESTING.check(depth).map_err(|fault| fault.at(element.span()))?;
        }
        Ok(first)
    }
}

fn syntax_error(error: &Error, xml: &str, text: &str) -> Diagnostic {
    if *error == Error::DtdDetected {
        let place = xml.matches("<!DOCTYPE").next().unwrap_or(&xml[..0]);
        return Diagnostic::error("a DOCTYPE and the entities that it declares are not read")
            .at(Span::of(place, text))
            .help("JFLAP never writes one; remove it");
    }
    let position = error.pos();
    let line = xml.split('\n').nth(position.row as usize - 1).unwrap_or(&xml[xml.len()..]);
    let column =
        line.char_indices().nth(position.col as usize - 1).map_or(line.len(), |(at, _)| at);
    let problem = error.to_string().replace(&format!(" at {position}"), "");
    let fault = Diagnostic::error(format!("this is not valid XML: {problem}"));
    if matches!(error, Error::UnclosedRootNode | Error::UnexpectedEndOfStream) {
        let end = xml.trim_end();
        return fault.label(Span::of(&end[end.len()..], text), "the file is cut short here");
    }
    fault.at(Span::of(&line[column..column], text))
}

#[derive(Clone, Copy)]
pub(super) struct Element<'a> {
    node: Node<'a, 'a>,
    margin: usize,
}

impl<'a> Element<'a> {
    pub fn name(self) -> &'a str {
        self.node.tag_name().name()
    }

    pub fn span(self) -> Span {
        let range = self.node.range();
        Span::new(range.start + self.margin..range.end + self.margin)
    }

    pub fn attribute(self, name: &str) -> Option<&'a str> {
        self.node.attribute(name)
    }

    pub fn children(self) -> impl Iterator<Item = Self> {
        self.node.children().filter(Node::is_element).map(move |node| Self { node, ..self })
    }

    pub fn child(self, name: &str) -> Option<Self> {
        self.children().find(|child| child.name() == name)
    }

    pub fn required(self, name: &str) -> Result<Self, Diagnostic> {
        self.child(name).ok_or_else(|| {
            Diagnostic::error(format!("this `{}` has no `{name}`", self.name())).at(self.span())
        })
    }

    /// The text directly inside, not trimmed.
    pub fn text(self) -> String {
        let pieces = self.node.children().filter(Node::is_text).filter_map(|node| node.text());
        pieces.map(intake::plain).collect()
    }
}
