//! tapejit's public interface, for the page's workers. Requests and answers are JSON, whose shapes
//! `page/engine/types.ts` declares. Counts are decimal strings.

mod session;
mod work;

use std::time::Duration;

use serde_json::json;
use tapejit::json::{Against, Terms};
use tapejit::{Count, DiagramForm, Drawing, Error, Limits, Machine, Picture, Run};
use wasm_bindgen::prelude::*;

use crate::work::Work;

/// The most bytes that the tapes of one run may take. A phone has little more to give a page.
const MOST_MEMORY: usize = 256 << 20;
/// How long a picture may take, after which it shows the steps that there was time for.
const DRAWING_TIME: Duration = Duration::from_secs(3);

/// An error, which JavaScript catches as the JSON of its messages.
pub struct Refusal(Error);

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Self(error)
    }
}

impl From<Refusal> for JsValue {
    fn from(Refusal(error): Refusal) -> Self {
        json!(error.messages()).to_string().into()
    }
}

fn limits() -> Limits {
    Limits::default().max_memory(MOST_MEMORY)
}

fn count(digits: Option<String>) -> Result<Option<Count>, Error> {
    digits.map(|digits| digits.parse()).transpose()
}

/// The languages that can be read, and those that can be written.
#[wasm_bindgen]
pub fn catalogue() -> String {
    let [languages, targets] =
        [Vec::from_iter(Machine::languages()), Vec::from_iter(Machine::targets())];
    json!({"languages": languages, "targets": targets}).to_string()
}

/// The text of a file.
#[wasm_bindgen]
pub fn decode(bytes: &[u8]) -> Result<String, Refusal> {
    let (text, messages) = tapejit::text_of(bytes)?;
    Ok(json!({"text": text, "messages": messages}).to_string())
}

/// The digits of a count that may be written as `1e6` or `10^6`.
#[wasm_bindgen]
pub fn digits(count: &str) -> Result<String, Refusal> {
    Ok(count.parse::<Count>()?.to_string())
}

/// The machine's language, and its errors and warnings.
#[wasm_bindgen]
pub fn check(work: &str) -> String {
    let (language, is_runnable, messages) = match Work::of(work).machine() {
        Ok(machine) => {
            let messages = machine.check().unwrap_or_else(|error| error.messages());
            (Some(machine.language()), true, messages)
        }
        Err(error) => (error.language(), false, error.messages()),
    };
    json!({"language": language, "is_runnable": is_runnable, "messages": messages}).to_string()
}

/// The machine's diagram, in Graphviz's language.
#[wasm_bindgen]
pub fn diagram(work: &str) -> Result<String, Refusal> {
    Ok(Work::of(work).machine()?.diagram(DiagramForm::Dot)?)
}

/// The machine in the language `target`.
#[wasm_bindgen]
pub fn convert(work: &str, target: &str) -> Result<String, Refusal> {
    let (text, messages) = Work::of(work).machine()?.convert(target)?;
    Ok(json!({"text": text, "messages": messages}).to_string())
}

/// The machine's entry in what `tapejit test --json` prints for `table`.
#[wasm_bindgen]
pub fn test(
    work: &str,
    table: &str,
    accept: Vec<String>,
    reject: Vec<String>,
) -> Result<String, Refusal> {
    let machines = [("machine", Ok(Work::of(work).machine()?))];
    let terms = Terms::default().limits(limits()).verdicts(&accept, &reject)?;
    let table = Against::Table { name: "tests", bytes: table.as_bytes() };
    Ok(tapejit::json::test(&machines, table, &terms)?.concat())
}

/// What `tapejit run --json` prints. The conformance cases are run through this.
#[wasm_bindgen]
pub fn run(work: &str, engine: &str, max_steps: Option<String>) -> Result<String, Refusal> {
    let work = Work::of(work);
    let mut run = Run::start(&work.machine()?, &work.start(), engine.parse()?)?;
    run.advance(&count(max_steps)?.into_iter().fold(limits(), Limits::max_steps));
    Ok(json!(run.report()).to_string())
}

/// A space-time picture.
#[wasm_bindgen(getter_with_clone)]
pub struct Drawn {
    /// Its file.
    pub png: Vec<u8>,
    /// The JSON of its caption, and of where its steps are.
    pub about: String,
}

/// Draws the steps from `first` to `last`, or as many as a picture has by default.
#[wasm_bindgen]
pub fn draw(
    work: &str,
    first: &str,
    last: Option<String>,
    width: usize,
    height: usize,
) -> Result<Drawn, Refusal> {
    let (work, drawing) = (Work::of(work), Drawing::default().from(first.parse()?));
    let limits = count(last)?.into_iter().fold(limits().timeout(DRAWING_TIME), Limits::max_steps);
    let Picture { file, caption, steps, rows, .. } =
        Picture::draw(&work.machine()?, &work.start(), &drawing.size(width, height), &limits)?;
    let about = json!({
        "caption": caption,
        "first": steps.start(),
        "last": steps.end(),
        "top": rows.start,
        "bottom": rows.end,
    });
    Ok(Drawn { png: file, about: about.to_string() })
}
