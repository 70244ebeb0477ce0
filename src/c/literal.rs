//! Values as C writes them.

use std::fmt::{Display, Write};

/// `text` as a string literal. It is ASCII and has no trigraph, so it is also safe in a `//`
/// comment, whatever `text` holds.
pub(super) fn string(text: &str) -> String {
    let mut literal = String::from('"');
    for byte in text.bytes() {
        match byte {
            b'"' | b'\\' | b'?' => literal.extend(['\\', char::from(byte)]),
            b' '..=b'~' => literal.push(char::from(byte)),
            _ => _ = write!(literal, "\\{byte:03o}"),
        }
    }
    literal + "\""
}

/// [`string`], or a null pointer.
pub(super) fn optional_string(text: Option<&str>) -> String {
    text.map_or_else(|| "NULL".to_owned(), string)
}

/// The initialiser of an array. C has no empty ones, so an empty list gives a lone 0.
pub(super) fn list(items: impl IntoIterator<Item = impl Display>) -> String {
    const WIDTH: usize = 90;
    let (mut text, mut line) = (String::new(), 0);
    for item in items {
        if text.len() - line > WIDTH {
            line = text.len();
            text += "\n    ";
        }
        _ = write!(text, "{item},");
    }
    format!("{{{}}}", text.strip_suffix(',').unwrap_or("0"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_string_cannot_end_its_literal_or_its_line() {
        assert_eq!(string("a\"\\??/\n1é"), r#""a\"\\\?\?/\0121\303\251""#);
    }

    #[test]
    fn an_empty_list_is_valid_c() {
        assert_eq!([list([0u8; 0]), list([1, 2])], ["{0}", "{1,2}"]);
    }
}
