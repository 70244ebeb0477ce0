//! YAML as the site's JavaScript sees it: every key is a string, and a number becomes text through
//! its value.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::yaml::Node;
use crate::source::{Diagnostic, Diagnostics, quoted};

pub(super) struct Entry<'a> {
    pub name: Cow<'a, str>,
    pub key: Node<'a>,
    pub value: Node<'a>,
}

/// The entries of a mapping in the order written, with those that `<<` merges in.
pub(super) fn object<'a>(node: Node<'a>, diagnostics: &mut Diagnostics) -> Option<Vec<Entry<'a>>> {
    let mut entries: Vec<Entry<'a>> = Vec::new();
    // Each key's place in `entries`, and whether it is merged, so that it may be overridden.
    let mut places: FxHashMap<Cow<'a, str>, (usize, bool)> = FxHashMap::default();
    for (key, value) in node.entries()? {
        if key.scalar() == Some(("<<", true)) {
            for source in value.items().map_or_else(|| vec![value], Iterator::collect) {
                let merged = object(source, diagnostics)
                    .ok_or_else(|| Diagnostic::error("`<<` merges only mappings").at(source.span));
                for entry in diagnostics.ok(merged).unwrap_or_default() {
                    places.entry(entry.name.clone()).or_insert_with(|| {
                        entries.push(entry);
                        (entries.len() - 1, true)
                    });
                }
            }
            continue;
        }
        let Some(name) = diagnostics.ok(key_text(key)) else { continue };
        let (place, is_open) = places.entry(name.clone()).or_insert((entries.len(), true));
        if !std::mem::take(is_open) {
            let fault = Diagnostic::error(format!("the key {} is repeated", quoted(&name)));
            diagnostics.push(fault.at(key.span).label(entries[*place].key.span, "first here"));
        } else if let Some(merged) = entries.get_mut(*place) {
            *merged = Entry { name, key, value };
        } else {
            entries.push(Entry { name, key, value });
        }
    }
    Some(entries)
}

/// The items of a list as the entries of an object, whose keys are their indices.
pub(super) fn array(node: Node<'_>) -> Option<Vec<Entry<'_>>> {
    let entry = |(index, item): (usize, _)| Entry {
        name: index.to_string().into(),
        key: item,
        value: item,
    };
    Some(node.items()?.enumerate().map(entry).collect())
}

/// A scalar's text, or a list's items with commas between.
pub(super) fn key_text(key: Node<'_>) -> Result<Cow<'_, str>, Diagnostic> {
    let Some(items) = key.items() else {
        if key.is_null() {
            return Ok("null".into());
        }
        return text(key)
            .ok_or_else(|| Diagnostic::error("a mapping cannot be a key").at(key.span).fatal());
    };
    let items = items.map(|item| if item.is_null() { Ok("".into()) } else { key_text(item) });
    Ok(items.collect::<Result<Vec<_>, _>>()?.join(",").into())
}

/// A scalar as text, unless it is null.
pub(super) fn text(node: Node<'_>) -> Option<Cow<'_, str>> {
    Some(match node.scalar().filter(|_| !node.is_null())? {
        ("True" | "TRUE", true) => "true".into(),
        ("False" | "FALSE", true) => "false".into(),
        (text, true) if text.len() > 1 => number(text).map_or(text.into(), |n| printed(n).into()),
        (text, _) => text.into(),
    })
}

/// The value of an unquoted scalar that js-yaml 3 takes for a number.
fn number(text: &str) -> Option<f64> {
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    if !unsigned.starts_with(|c: char| c.is_ascii_digit() || c == '.') {
        return None;
    }
    let digits = unsigned.replace('_', "");
    let whole = |digits: &str, radix: u32| {
        let add = |sum: f64, c: char| Some(sum * f64::from(radix) + f64::from(c.to_digit(radix)?));
        digits.chars().try_fold(0.0, add).filter(|_| !digits.is_empty())
    };
    let magnitude = if let Some(bits) = digits.strip_prefix("0b") {
        whole(bits, 2)?
    } else if let Some(hex) = digits.strip_prefix("0x") {
        whole(hex, 16)?
    } else if let Some((first, rest)) = digits.split_once(':') {
        let add = |sum: f64, part: &str| {
            Some(sum * 60.0 + whole(part, 10).filter(|&value| part.len() <= 2 && value < 60.0)?)
        };
        rest.split(':').try_fold(whole(first, 10).filter(|_| !first.starts_with('0'))?, add)?
    } else if digits.contains('.') {
        let exponent = digits.split_once(['e', 'E']).map(|(_, exponent)| exponent);
        let is_signed = exponent.is_none_or(|exponent| exponent.starts_with(['-', '+']));
        digits.parse().ok().filter(|_| is_signed)?
    } else if digits.starts_with('0') {
        whole(&digits, 8)?
    } else {
        whole(&digits, 10).and_then(|_| digits.parse().ok())?
    };
    Some(if text.starts_with('-') { 0.0 - magnitude } else { magnitude })
}

/// A number as JavaScript prints it.
fn printed(number: f64) -> String {
    match number.abs() {
        f64::INFINITY => number.to_string().replace("inf", "Infinity"),
        1e21.. => format!("{number:e}").replace('e', "e+"),
        0.0 | 1e-6.. => number.to_string(),
        _ => format!("{number:e}"),
    }
}

/// The key's value, if it is one of the whole numbers that an object lists before its other keys.
pub(super) fn index(key: &str) -> Option<u32> {
    key.parse().ok().filter(|_| key == "0" || !key.starts_with(['0', '+']))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_become_text_through_their_value() {
        let ones = "1".repeat(22);
        let changed = [
            ("0011", "9"),
            ("1_1", "11"),
            ("0b11", "3"),
            ("0x1f", "31"),
            ("1:10", "70"),
            ("1.10", "1.1"),
            ("+1", "1"),
            ("-0", "0"),
            (&ones, "1.1111111111111111e+21"),
        ];
        for (text, wanted) in changed {
            assert_eq!(number(text).map(printed).as_deref(), Some(wanted), "{text}");
        }
        for text in ["0019", "1e3", "1+1", "0b2", "1:60", "_1", ".", "1.1.1", "q1", "--"] {
            assert_eq!(number(text), None, "{text}");
        }
    }
}
