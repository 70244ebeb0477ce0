//! Many machines at once. These results are the JSON that the commands print.

use serde_json::Value;
use tapejit::json::{self, Against, Terms};
use tapejit::{EngineKind, Limits, Machine, Options};

use crate::{ENDS_IN_B, Outcome};

pub fn mark() -> Outcome {
    let model = Machine::parse(ENDS_IN_B)?;
    let attempt = Machine::parse(ENDS_IN_B.replace("δ(scan, b) = (scan", "δ(scan, b) = (yes"));
    let rows = json::test(&[("attempt", attempt)], Against::Model(&model), &Terms::default())?;
    let marks: Value = serde_json::from_str(&rows[0])?;
    println!("the attempt first differs on {}", marks["cases"][0]["inputs"]);
    assert_eq!(marks["cases"][0]["inputs"][0], "ba");
    Ok(())
}

/// Finds the two-state machines that halt, and runs them all again as a batch.
pub fn search_and_batch() -> Outcome {
    let rows = |text: String| -> Result<Vec<Value>, _> {
        text.lines().map(serde_json::from_str).collect()
    };
    let found = rows(json::search("2x2", &Limits::default())?.collect::<Result<_, _>>()?)?;
    let halting: Vec<_> = found.iter().filter(|row| row["status"] == "halted").collect();
    println!("{} of {} machines halt", halting.len(), found.len());
    assert_eq!((halting.len(), found.len()), (19, 61));

    let list = Vec::from_iter(halting.iter().filter_map(|row| row["machine"].as_str())).join("\n");
    let batch =
        json::batch(list.into(), Options::default(), EngineKind::Auto, &Limits::default(), None)?;
    let results = rows(batch.collect::<Result<_, _>>()?)?;
    assert!(results.iter().map(|row| &row["steps"]).eq(halting.iter().map(|row| &row["steps"])));
    Ok(())
}
