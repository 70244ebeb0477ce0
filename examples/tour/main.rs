//! A tour of the library, a module for each kind of use: `cargo run --example tour`.

mod looking;
mod many;
mod running;
mod stepping;

use std::error::Error;

type Outcome = Result<(), Box<dyn Error>>;

const CHAMPION: &str = "1RB1LC_1RC1RB_1RD0LE_1LA1LD_1RZ0LA";
/// It accepts the words of `a` and `b` that end in `b`.
const ENDS_IN_B: &str = "accept: yes
δ(scan, a) = (scan, a, R)
δ(scan, b) = (scan, b, R)
δ(scan, _) = (last, _, L)
δ(last, b) = (yes, b, S)";

fn main() -> Outcome {
    running::many_inputs()?;
    running::stop_and_resume()?;
    running::a_mistake();
    looking::trace()?;
    looking::pictures()?;
    stepping::forward_and_back()?;
    many::mark()?;
    many::search_and_batch()
}

#[test]
fn the_tour_runs() -> Outcome {
    main()
}
