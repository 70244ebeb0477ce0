//! The JSON of an ft_turing file, opened within the limits.

use std::borrow::Cow;
use std::fmt;

use serde::de::{MapAccess, Visitor};
use serde::{Deserialize, Deserializer};

use crate::lang::intake;
use crate::source::{Diagnostic, Span, limits};

#[derive(Deserialize)]
#[serde(expecting = "an object with the keys of a machine", bound = "'de: 'a")]
pub(super) struct File<'a> {
    pub alphabet: Vec<Text<'a>>,
    pub blank: Text<'a>,
    pub states: Vec<Text<'a>>,
    pub initial: Text<'a>,
    pub finals: Vec<Text<'a>>,
    #[serde(deserialize_with = "in_order")]
    pub transitions: Transitions<'a>,
}

type Transitions<'a> = Vec<(Text<'a>, Vec<Transition<'a>>)>;

#[derive(Deserialize)]
#[serde(expecting = "an object with read, to_state, write and action", bound = "'de: 'a")]
pub(super) struct Transition<'a> {
    pub read: Text<'a>,
    pub to_state: Text<'a>,
    pub write: Text<'a>,
    pub action: Text<'a>,
}

/// A string. Unless it has an escape it is a slice of the source, which gives its place.
#[derive(Deserialize)]
pub(super) struct Text<'a>(#[serde(borrow)] Cow<'a, str>);

impl Text<'_> {
    pub fn value(&self) -> Cow<'_, str> {
        intake::plain(&self.0)
    }

    pub fn span(&self, source: &str) -> Option<Span> {
        matches!(self.0, Cow::Borrowed(_)).then(|| Span::of(&self.0, source))
    }
}

impl<'a> File<'a> {
    pub fn parse(text: &'a str) -> Result<Self, Diagnostic> {
        measure(text)?;
        serde_json::from_str(text).map_err(|error| {
            let line = text.split('\n').nth(error.line().saturating_sub(1)).unwrap_or(text);
            let column = line.floor_char_boundary(error.column().saturating_sub(1));
            let place = format!(" at line {} column {}", error.line(), error.column());
            let problem = error.to_string().replace(&place, "");
            let problem = match error.is_data() {
                true => problem.replace("field", "key").replace("a sequence", "a list"),
                false => format!("this is not valid JSON: {problem}"),
            };
            let problem = &problem[..problem.floor_char_boundary(200)];
            Diagnostic::error(problem).at(Span::of(&line[column..column], text))
        })
    }
}

/// Checks the depth and the number of items, which the parser does not.
fn measure(text: &str) -> Result<(), Diagnostic> {
    let (mut depth, mut items, mut is_in_string) = (0usize, 0, false);
    let mut bytes = text.bytes().enumerate();
    while let Some((at, byte)) = bytes.next() {
        match byte {
            b'"' => is_in_string = !is_in_string,
            b'\\' => _ = bytes.next(),
            b'\n' => is_in_string = false,
            _ if is_in_string => {}
            b'[' | b'{' => {
                depth += 1;
                limits::NESTING.check(depth).map_err(|fault| fault.at(Span::new(at..at + 1)))?;
            }
            b']' | b'}' => depth = depth.saturating_sub(1),
            b',' => items += 1,
            _ => {}
        }
    }
    limits::JSON_ITEMS.check(items)
}

/// The entries of an object as they are written, with any key that is repeated.
fn in_order<'de, D: Deserializer<'de>>(object: D) -> Result<Transitions<'de>, D::Error> {
    struct Entries;

    impl<'de> Visitor<'de> for Entries {
        type Value = Transitions<'de>;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("an object with a list of rules for each state")
        }

        fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
            std::iter::from_fn(|| map.next_entry().transpose()).collect()
        }
    }

    object.deserialize_map(Entries)
}
