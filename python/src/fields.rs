//! One field of a JSON object, which is far quicker to find than the whole is to parse.

use std::fmt;

use pyo3::prelude::*;
use serde::Deserializer;
use serde::de::{IgnoredAny, MapAccess, Visitor};
use serde_json::Value;

#[derive(IntoPyObject)]
pub enum Scalar {
    Text(String),
    Truth(bool),
}

/// The field of `object` that has this `name`, if it is a string or a boolean.
#[pyfunction]
pub fn scalar(object: &str, name: &str) -> Option<Scalar> {
    let mut found = None;
    // The rest of the object is left unread, which the parser takes for an error.
    let _ = serde_json::Deserializer::from_str(object).deserialize_map(Finder(name, &mut found));
    match found? {
        Value::String(text) => Some(Scalar::Text(text)),
        Value::Bool(truth) => Some(Scalar::Truth(truth)),
        _ => None,
    }
}

struct Finder<'a>(&'a str, &'a mut Option<Value>);

impl<'de> Visitor<'de> for Finder<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<M: MapAccess<'de>>(self, mut fields: M) -> Result<(), M::Error> {
        while let Some(name) = fields.next_key::<&str>()? {
            if name == self.0 {
                return fields.next_value().map(|value| *self.1 = Some(value));
            }
            fields.next_value::<IgnoredAny>()?;
        }
        Ok(())
    }
}
