//! The baseline: a Turing machine as C gotos, built with `-O2`.
//!
//! It has every advantage. Its tape is reserved in advance and never checked, it looks at the step
//! count only on jumps backwards, and neither the compiler's time nor start-up is counted.

use std::path::PathBuf;
use std::process::Command;
use std::{env, fs};

use cranelift_entity::EntityRef;
use tempfile::TempDir;

use super::trial::{RADIUS, Trial, near_head};
use crate::ir::{Block, Edge, Inst, Program, Terminator};
use crate::lang::{Machine, Start, Started};
use crate::state::Count;

/// Beyond these, a C compiler takes minutes, or the run does.
const MOST_BLOCKS: usize = 3_000;
const MOST_STEPS: u64 = 20_000_000_000;

pub(super) struct Baseline {
    binary: PathBuf,
    _folder: TempDir,
}

impl Baseline {
    /// The error says why there is no baseline.
    pub fn build(machine: &Machine, steps: &Count) -> Result<Self, String> {
        let started = machine.start(&Start::default()).map_err(|error| error.summary())?;
        let program = &started.machine.program;
        if machine.frontend.table().is_none_or(|table| table.tapes != 1 || table.edge != Edge::Open)
        {
            return Err("only for Turing machines with one two-way tape".to_owned());
        }
        let steps = steps
            .to_u64()
            .filter(|&steps| steps <= MOST_STEPS && program.blocks.len() <= MOST_BLOCKS)
            .ok_or("too many states or steps")?;

        let compiler = env::var_os("CC").unwrap_or_else(|| "cc".into());
        let failed = |error| format!("cannot run {}: {error}", compiler.display());
        let folder = TempDir::new().map_err(failed)?;
        let (path, binary) = (folder.path().join("machine.c"), folder.path().join("machine.exe"));
        fs::write(&path, source(&started, steps)).map_err(failed)?;
        let built = Command::new(&compiler)
            .args(["-O2", "-o"])
            .args([&binary, &path])
            .output()
            .map_err(failed)?;
        if built.status.success() {
            Ok(Self { binary, _folder: folder })
        } else {
            Err(format!("{} could not build it", compiler.display()))
        }
    }

    pub fn run(&self) -> Result<Trial, String> {
        let output = Command::new(&self.binary).output().map_err(|error| error.to_string())?;
        let text = String::from_utf8_lossy(&output.stdout);
        let [seconds, steps, head, cells @ ..] = &text.split_whitespace().collect::<Vec<_>>()[..]
        else {
            return Err("it could not reserve its tape".to_owned());
        };
        let cells: Vec<u8> = cells.iter().filter_map(|cell| cell.parse::<u8>().ok()).collect();
        let seconds = seconds.parse().map_err(|_| "it printed no time")?;
        Ok(Trial {
            steps: (*steps).to_owned(),
            seconds,
            findings: [near_head("last", steps, head, &cells)].into(),
            ..Trial::default()
        })
    }
}

fn source(Started { machine, snapshot, .. }: &Started, steps: u64) -> String {
    let (program, tape) = (&machine.program, &snapshot.tapes[0]);
    let length = tape
        .extent(|symbol| symbol != 0)
        .and_then(|marks| usize::try_from(marks.end).ok())
        .unwrap_or(0)
        + 1;
    let input: String =
        tape.window(&0.into(), length).iter().map(|symbol| format!("{symbol},")).collect();
    let code =
        |copy: Copy| program.blocks.keys().map(|id| block(program, id, copy)).collect::<String>();
    let (head, entry, slack) = (&tape.head, snapshot.block, program.blocks.len());
    format!(
        r#"#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
static const unsigned char input[] = {{{input}}};
static double now(void) {{
    struct timespec time;
    timespec_get(&time, TIME_UTC);
    return time.tv_sec + time.tv_nsec / 1e9;
}}
int main(void) {{
    long long reach = {steps}LL + sizeof input + {head} + {RADIUS}, fuel = {steps}LL;
    unsigned char *memory = calloc(2 * reach + 1, 1);
    if (!memory) return 1;
    unsigned char *origin = memcpy(memory + reach, input, sizeof input), *head = origin + {head};
    double began = now();
    if (fuel < {slack}) goto Careful_{entry};
    goto Fast_{entry};
{fast}{careful}done:
    printf("%.9f %lld %lld", now() - began, {steps}LL - fuel, (long long)(head - origin));
    for (int offset = -{RADIUS}; offset <= {RADIUS}; offset++) printf(" %d", head[offset]);
}}
"#,
        fast = code(Copy::Fast),
        careful = code(Copy::Careful),
    )
}

/// The program is written twice. The careful copy, which checks every step, takes the last few.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Copy {
    Fast,
    Careful,
}

fn block(program: &Program, id: Block, copy: Copy) -> String {
    let data = &program.blocks[id];
    let mut text = format!("{copy:?}_{id}:");
    for inst in &data.insts {
        text += &match *inst {
            Inst::Step if copy == Copy::Careful => {
                " if (fuel-- == 0) { fuel = 0; goto done; }".to_owned()
            }
            Inst::Step => " fuel--;".to_owned(),
            Inst::Write { symbol, .. } => format!(" *head = {symbol};"),
            Inst::Move { direction, .. } => format!(" head += {};", direction.offset()),
            Inst::Push { .. } | Inst::Gate(_) => {
                unreachable!("a table has neither queues nor bits")
            }
        };
    }
    text += &match &data.terminator {
        Terminator::Jump(next)
            if copy == Copy::Fast && program.blocks[*next].state.index() <= data.state.index() =>
        {
            format!(" if (fuel < {}) goto Careful_{next}; goto Fast_{next};", program.blocks.len())
        }
        Terminator::Jump(next) => format!(" goto {copy:?}_{next};"),
        Terminator::Switch { targets, .. } => {
            let label = |symbol: usize| {
                if symbol + 1 == targets.len() {
                    "default".to_owned()
                } else {
                    format!("case {symbol}")
                }
            };
            let cases = targets
                .iter()
                .enumerate()
                .map(|(symbol, next)| format!(" {}: goto {copy:?}_{next};", label(symbol)));
            format!(" switch (*head) {{{} }}", cases.collect::<String>())
        }
        _ => " goto done;".to_owned(),
    };
    text + "\n"
}
