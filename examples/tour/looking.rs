//! Traces, pictures and diagrams.

use tapejit::{DiagramForm, Drawing, Limits, Machine, Picture, Start, Trace, Tracing};

use crate::{CHAMPION, ENDS_IN_B, Outcome};

pub fn trace() -> Outcome {
    let (machine, start) = (Machine::parse(ENDS_IN_B)?, Start::default().tape("a^3 [b]"));
    let lines: Vec<_> =
        Trace::new(&machine, &start, &Tracing::default(), &Limits::default())?.collect();
    lines.iter().for_each(|line| println!("{}", line.text));
    let states: Vec<_> = lines.iter().map(|line| line.state.as_str()).collect();
    assert_eq!(states, ["scan", "scan", "last", "yes"]);
    Ok(())
}

pub fn pictures() -> Outcome {
    let (machine, drawing) = (Machine::parse(CHAMPION)?, Drawing::default().size(200, 200));
    let limits = Limits::default().max_steps(10_000);
    let picture = Picture::draw(&machine, &Start::default(), &drawing, &limits)?;
    print!("{}", picture.caption);
    assert!(picture.file.starts_with(b"\x89PNG"));
    assert_eq!(machine.diagram(DiagramForm::Svg)?.matches("<ellipse").count(), 6);

    let (jflap, _warnings) = machine.convert("jflap")?;
    assert_eq!(Machine::parse(jflap)?.language(), "jflap");
    Ok(())
}
