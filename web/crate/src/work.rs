//! A machine and its input, as the page sends them.

use serde::Deserialize;
use tapejit::{Error, Machine, Options, Start};
use wasm_bindgen::UnwrapThrowExt;

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Work {
    source: String,
    /// If this is empty, the language is told from the source.
    language: String,
    /// If this is empty, the tapes have the edge that their language gives them.
    left_edge: String,
    nondeterministic: bool,
    inputs: Vec<String>,
    /// Unless this is empty, it gives the cells of the first tape in place of inputs.
    tape: String,
}

impl Work {
    pub fn of(json: &str) -> Self {
        serde_json::from_str(json).expect_throw("the page sends well-formed work")
    }

    pub fn machine(&self) -> Result<Machine, Error> {
        let mut options = Options::default().nondeterministic(self.nondeterministic);
        if !self.language.is_empty() {
            options = options.language(&self.language)?;
        }
        if !self.left_edge.is_empty() {
            options = options.left_edge(self.left_edge.parse()?);
        }
        Machine::load("machine", self.source.as_bytes(), options)
    }

    pub fn start(&self) -> Start {
        let start = Start::default().inputs(&self.inputs);
        if self.tape.is_empty() { start } else { start.tape(&self.tape) }
    }
}
