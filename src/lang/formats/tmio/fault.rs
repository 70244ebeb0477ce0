//! Says what is wrong with text that is not YAML.

use saphyr_parser::ScanError;

use super::layer::Layer;
use crate::source::{Diagnostic, limits};

pub(super) fn syntax_error(error: &ScanError, layer: &Layer) -> Diagnostic {
    let (marker, info) = (error.marker(), error.info());
    let line = layer.text.lines().nth(marker.line().saturating_sub(1)).unwrap_or_default();
    let fault = if info.contains("recursion limit") {
        limits::NESTING.passed()
    } else if line.trim_start_matches(' ').starts_with('\t') || info.contains("tab") {
        Diagnostic::error("this is indented with a tab, and other lines with spaces")
            .help("indent with spaces only")
    } else if let Some((at, open)) = unclosed(&layer.text).filter(|&(at, _)| at <= marker.index()) {
        let close = if open == '{' { '}' } else { ']' };
        return Diagnostic::error(format!("this `{open}` is never closed"))
            .at(layer.span(at..at + 1))
            .help(format!("add `{close}`, and put quotes around symbols such as '#' or '{open}'"));
    } else {
        Diagnostic::error(format!("this is not valid YAML: {info}"))
            .help("line up the rules of a state, and put quotes around symbols such as '#' or '*'")
    };
    fault.at(layer.span(marker.index()..marker.index()))
}

/// The first bracket that is opened and never closed, with its index in characters. The parser only
/// finds out at some later line.
fn unclosed(text: &str) -> Option<(usize, char)> {
    let mut open: Vec<(usize, char)> = Vec::new();
    // The mark that ends the string or comment being passed, and the last character but a space.
    let (mut until, mut last, mut previous) = (None, '\n', '\n');
    for (index, character) in text.chars().enumerate() {
        let starts_value = "\n:,[{".contains(last);
        match character {
            '\n' => until = None,
            '"' if until == Some('"') && previous == '\\' => {}
            _ if until.is_some() => until = until.filter(|&end| end != character),
            '#' if previous.is_whitespace() => until = Some('\n'),
            '\'' | '"' if starts_value || character == previous => until = Some(character),
            '[' | '{' if open.len() > limits::NESTING.most => return None,
            '[' | '{' if starts_value || !open.is_empty() => open.push((index, character)),
            ']' => _ = open.pop_if(|(_, bracket)| *bracket == '['),
            '}' => _ = open.pop_if(|(_, bracket)| *bracket == '{'),
            _ => {}
        }
        (last, previous) = (if character == ' ' { last } else { character }, character);
    }
    open.first().copied()
}
