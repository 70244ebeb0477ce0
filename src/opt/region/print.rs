//! Prints a region.

use std::fmt::{self, Display, Formatter};

use tapejit_runtime::{END, Round};

use super::graph::{Commit, Op, OpId, Region, Test};
use crate::ir::Point;
use crate::opt::bulk::Bulk;
use crate::opt::path::Place;

impl Display for Region {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        for &(point, op) in &self.entries {
            writeln!(f, "enter {} at {}", Target(self, op), At(point))?;
        }
        for id in self.reachable() {
            match &self.ops[id] {
                Op::Test(test) => self.test(f, id, test)?,
                Op::Commit(commit) => self.commit(f, id, commit)?,
                Op::Exit(_) => {}
            }
        }
        Ok(())
    }
}

impl Region {
    fn test(&self, f: &mut Formatter<'_>, id: OpId, test: &Test) -> fmt::Result {
        writeln!(f, "{id}: test {}", Cell(test.place))?;
        for (values, target) in &test.cases {
            let values: Vec<String> = values
                .iter()
                .map(|value| word(&value.to_le_bytes()[..test.width.into()]))
                .collect();
            writeln!(f, "    {} -> {}", values.join(" | "), Target(self, *target))?;
        }
        test.otherwise
            .iter()
            .try_for_each(|&target| writeln!(f, "    else -> {}", Target(self, target)))
    }

    fn commit(&self, f: &mut Formatter<'_>, id: OpId, commit: &Commit) -> fmt::Result {
        writeln!(f, "{id}: steps {}", commit.effects.steps)?;
        for (place, bytes) in &commit.effects.writes {
            writeln!(f, "    write {}, {}", Cell(*place), word(bytes))?;
        }
        for (cursor, offset) in &commit.effects.moves {
            writeln!(f, "    move {cursor}, {offset:+}")?;
        }
        match &commit.bulk {
            None => {}
            Some(Bulk::Sweep { tape, sweep, steps }) => {
                let shift = sweep.shift();
                let [context, from, to] =
                    [&shift.context, &shift.from, &shift.to].map(|cells| word(cells));
                writeln!(
                    f,
                    "    sweep t{tape}, {:+}, {context}({from})* to ({to})*{context}, {steps} steps each",
                    sweep.stride()
                )?;
            }
            Some(Bulk::Scan(found)) => scan(f, found.scan.round())?,
            Some(Bulk::Drain(drain)) => {
                writeln!(
                    f,
                    "    drain q{}, {} or {} steps each",
                    drain.source, drain.steps[0], drain.steps[1]
                )?;
                for sink in &drain.sinks {
                    writeln!(
                        f,
                        "        into q{} as ({}) or ({})",
                        sink.queue,
                        word(&sink.words[0]),
                        word(&sink.words[1])
                    )?;
                }
            }
            Some(Bulk::Gates(gates)) => {
                gates.iter().try_for_each(|gate| writeln!(f, "    {gate}"))?
            }
        }
        let next: Vec<String> =
            commit.next.iter().map(|&op| Target(self, op).to_string()).collect();
        writeln!(f, "    jump {}", next.join(" | "))
    }
}

fn scan(f: &mut Formatter<'_>, round: &Round) -> fmt::Result {
    let memory = match &round.serial {
        Some(_) => "unbounded".to_owned(),
        None => round.heads[0].history.len().to_string(),
    };
    writeln!(f, "    scan period {}, memory {memory}, {} steps a cell", round.period, round.steps)?;
    for (index, head) in round.heads.iter().enumerate() {
        write!(f, "        t{}, {:+}, over ", head.tape, head.stride())?;
        for phase in 0..round.period {
            let passing =
                (0..=u8::MAX).zip(&head.stops).filter(|(_, stops)| *stops >> phase & 1 == 0);
            write!(f, "[{}]", word(&passing.map(|(symbol, _)| symbol).collect::<Vec<_>>()))?;
        }
        let writes = round.writes.iter().any(|&(writer, _)| writer == index);
        writeln!(f, "{}", if writes { ", rewriting" } else { "" })?;
    }
    for &(tape, symbol) in &round.guards {
        writeln!(f, "        t{tape}, at {}", word(&[symbol]))?;
    }
    round.stop.iter().try_for_each(|_| writeln!(f, "        while the cells fit together"))
}

fn word(bytes: &[u8]) -> String {
    let text = |&byte: &u8| match byte {
        ..10 => byte.to_string(),
        END => "$".to_owned(),
        _ => format!("<{byte}>"),
    };
    bytes.iter().map(text).collect()
}

struct Target<'a>(&'a Region, OpId);
struct Cell(Place);
struct At(Point);

impl Display for Target<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.0.ops[self.1] {
            Op::Exit(exit) => write!(f, "exit to {}", At(exit.point())),
            _ => self.1.fmt(f),
        }
    }
}

impl Display for Cell {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{}[{:+}]", self.0.cursor, self.0.offset)
    }
}

impl Display for At {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}", self.0.block, self.0.index)
    }
}
