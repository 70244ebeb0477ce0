//! Reading machines and running them.

use tapejit::{CheckpointFile, EngineKind, Limits, Machine, Run, Start, Status};

use crate::{CHAMPION, ENDS_IN_B, Outcome};

/// A run that is reset keeps its compiled code.
pub fn many_inputs() -> Outcome {
    let machine = Machine::parse(ENDS_IN_B)?;
    let mut run = Run::new(&machine, &[], EngineKind::Auto)?;
    for input in ["ab", "ba", "aaab"] {
        run.reset(&machine, &Start::default().inputs([input]))?;
        run.advance(&Limits::default());
        let report = run.report();
        println!("{input}: {} after {} steps", report.reason, report.steps);
        assert_eq!(report.accepted, Some(input.ends_with('b')));
    }
    Ok(())
}

pub fn stop_and_resume() -> Outcome {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("champion.ckpt");
    let mut run = Run::new(&Machine::parse(CHAMPION)?, &[], EngineKind::Auto)?;
    assert_eq!(run.advance(&Limits::default().max_steps(1_000_000)), Status::StepLimit);
    CheckpointFile::new(&path).save(&run)?;

    let mut run = CheckpointFile::new(&path).resume(EngineKind::Auto)?;
    assert_eq!(run.advance(&Limits::default()), Status::Halted);
    let ones = run.cells(0)?.symbols.iter().filter(|&&symbol| symbol == 1).count();
    println!("the champion leaves {ones} ones after {} steps", run.steps());
    assert_eq!((ones, run.steps().to_u64()), (4098, Some(47_176_870)));
    Ok(())
}

/// An error displays as the command's do, and its messages have their places.
pub fn a_mistake() {
    let error =
        Machine::parse(ENDS_IN_B.replace("_, L)", "_, Up)")).expect_err("there is no such move");
    println!("{error}");
    let place = error.messages()[0].place.expect("it is in the source");
    assert_eq!((place.line, place.column, place.end_column), (4, 24, 26));
}
