//! Random machines in Barak's model, and a direct way to run them.

use std::collections::BTreeMap;
use std::fmt::{self, Display, Formatter};

use fastrand::Rng;

use super::Outcome;

/// From a state and a symbol to the next state, the new symbol and the move. State 0 starts.
pub struct Turing(BTreeMap<(u8, char), (u8, char, char)>);

impl Turing {
    /// A few of its rules are missing, and any may overwrite the start marker.
    pub fn random(random: &mut Rng) -> Self {
        let states = random.u8(1..5);
        let symbols = &['▷', '∅', '0', '1', '×', '#', 'y'][..random.usize(4..8)];
        let mut rules = BTreeMap::new();
        for case in (0..states).flat_map(|state| symbols.iter().map(move |&read| (state, read))) {
            if case == (0, '▷') || random.u8(0..30) > 0 {
                let write = *random
                    .choice([symbols, &['0', '1']])
                    .and_then(|from| random.choice(from))
                    .unwrap();
                let movement = random.choice(['R', 'R', 'R', 'R', 'L', 'L', 'S', 'H']).unwrap();
                rules.insert(case, (random.u8(0..states), write, movement));
            }
        }
        Self(rules)
    }

    /// The outcome within `limit` steps, and the head's cell.
    pub fn evaluate(&self, input: &str, limit: u64) -> (Outcome, usize) {
        let mut tape: Vec<char> = format!("▷{input}").chars().collect();
        tape.resize(tape.len() + limit as usize, '∅');
        let (mut state, mut head, mut outcome) = (0, 0, Outcome { steps: 0, output: None });
        while outcome.steps < limit && outcome.output.is_none() {
            let Some(&(next, write, movement)) = self.0.get(&(state, tape[head])) else { break };
            (state, tape[head]) = (next, write);
            outcome.steps += 1;
            match movement {
                'L' => head = head.saturating_sub(1),
                'R' => head += 1,
                'H' => {
                    outcome.output = Some(tape[1..].iter().take_while(|c| c.is_digit(2)).collect())
                }
                _ => {}
            }
        }
        (outcome, head)
    }
}

impl Display for Turing {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|((state, read), (next, write, movement))| {
            writeln!(f, "q{state} {read} q{next} {write} {movement}")
        })
    }
}
