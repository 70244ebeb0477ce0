//! Going forward and back through a run, as a simulator does.

use tapejit::{Arrival, EngineKind, Limits, Machine, Start, Status, Stepper};

use crate::Outcome;

pub fn forward_and_back() -> Outcome {
    let source = tapejit::text_of(b"0 a A r 0\r\n0 _ _ l back\r\nback A A l back\r\n")?.0;
    let machine = Machine::parse(&source)?;
    let start = Start::default().inputs(["aaa"]);
    let mut stepper = Stepper::new(&machine, &start, EngineKind::Auto, &Limits::default())?;

    stepper.toggle_state("back")?;
    while stepper.proceed(None)? == Arrival::Underway {}
    let scene = stepper.scene(3);
    assert_eq!((scene.steps.to_u64(), scene.state.as_str()), (Some(4), "back"));
    assert_eq!(scene.rule.map(|place| place.line), Some(3));
    assert_eq!(scene.stores[0].cells.concat(), "_AAA___");

    while stepper.seek(&1.into())? == Arrival::Underway {}
    assert_eq!(stepper.scene(2).stores[0].cells.concat(), "_Aaa_");

    let mut arrival = Arrival::Underway;
    while arrival == Arrival::Underway {
        arrival = stepper.seek(&1000.into())?;
    }
    assert!(matches!(arrival, Arrival::Stopped(Status::Halted | Status::Improper)));
    assert_eq!(stepper.run().steps().readable(), "7");
    Ok(())
}
