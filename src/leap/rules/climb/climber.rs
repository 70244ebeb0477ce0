//! Moves and rules on words of one size, with counts that are formulas.

use std::sync::Arc;

use dashu_int::{IBig, UBig};

use super::formulas::Formulas;
use super::{LEAST_EXPONENT, Outcome, Solution};
use crate::leap::method::{Method, Pause, Work};
use crate::leap::rules::arithmetic::Arithmetic;
use crate::leap::rules::notebook::Notebook;
use crate::leap::rules::rule::{Repeated, Rule, Times};
use crate::leap::rules::tape::{Run, Tape};
use crate::leap::rules::words::LINGERING;
use crate::leap::rules::{Rules, cut};
use crate::leap::scene::Scene;
use crate::leap::scout::Scout;
use crate::leap::table::Table;
use crate::state::formula::{Estimate, Formula, Powers, Unproved};
use crate::state::{Beyond, Count, HugeTape, Order, Progress, Proof};

/// The work of a move, and of applying a rule, when the formulas are short.
const MOVE: Work = 100;
const RULE: Work = 3_000;
/// A tape with more runs than this has been cut into words of the wrong size.
const MOST_RUNS: usize = 1 << 16;
/// A machine that is still running after this many storeys is unlikely to stop at the next.
const MOST_POWERS: usize = 1 << 18;
/// How much of a formula is quoted in a message.
const QUOTED: usize = 200;

pub(in crate::leap::rules) struct Climber {
    pub notebook: Notebook,
    formulas: Formulas,
    tape: Tape<Formula>,
    /// Whether the last move turned the head round, and rules have yet to be tried.
    turned: bool,
    /// The steps of the longest leap, which dwarf all the others.
    steps: Estimate,
}

impl Climber {
    /// A climber at `scene`, if its tape can be held as runs of words of `size` cells.
    pub fn new(scene: &Scene, size: usize, least_exponent: usize) -> Option<Self> {
        let mut notebook = Notebook::new(size);
        let (tape, _) = cut::cut(scene, &mut notebook.words, MOST_RUNS)?;
        Some(Self::on(notebook, &tape, scene.steps.clone(), least_exponent))
    }

    /// A climber that goes on from where `rules` are, with all that they have proved.
    pub fn after(rules: Rules) -> Self {
        let Rules { notebook, tape, steps, .. } = rules;
        Self { turned: true, ..Self::on(notebook, &tape, steps, LEAST_EXPONENT) }
    }

    fn on(notebook: Notebook, tape: &Tape<UBig>, steps: UBig, least_exponent: usize) -> Self {
        let powers = Powers::new(least_exponent);
        Self {
            notebook,
            steps: powers.estimate(&steps.into()),
            formulas: Formulas { powers, doubt: None },
            tape: tape.map(|count| count.clone().into()),
            turned: false,
        }
    }

    /// Goes on for about `allowed` work, and gives the work that it took.
    pub fn run(&mut self, table: &mut Table, allowed: Work) -> (Work, Option<Outcome>) {
        let mut work = 0;
        while work < allowed {
            match self.advance(table) {
                Ok(spent) => work += spent,
                Err(outcome) => return (work, Some(outcome)),
            }
            work += std::mem::take(&mut self.notebook.words.work);
            work += std::mem::take(&mut self.formulas.powers.work);
        }
        let why = match self.tape.runs() {
            _ if self.is_exhausted() => "the machine is still running",
            MOST_RUNS.. => "the tape has grown too irregular",
            _ => return (work, None),
        };
        (work, Some(Outcome::Stuck(why.to_owned())))
    }

    /// Makes a move, applies a rule or looks for one.
    fn advance(&mut self, table: &mut Table) -> Result<Work, Outcome> {
        let inner = self.tape.sides.iter().flat_map(|runs| runs.last());
        let handling = inner.map(|run| run.count.bytes() as Work / 2).sum::<Work>();
        let spent = if !std::mem::take(&mut self.turned) {
            let rightward = self.tape.head.rightward;
            if self.tape.step(table, &mut self.notebook.words, &mut self.formulas).is_none() {
                return Err(self.doubt().unwrap_or_else(|| self.finish(table)));
            }
            self.turned = self.tape.head.rightward != rightward;
            self.notebook.moves += 1;
            MOVE + handling
        } else if self.apply_rule()? {
            self.turned = true;
            RULE + 16 * handling
        } else {
            let work;
            let samples = &mut |counts: &[&_], moduli: &[_]| self.formulas.samples(counts, moduli);
            (work, self.turned) = self.notebook.watch(table, &self.tape, samples);
            return Ok(work);
        };
        self.notebook.credit += spent as i64;
        Ok(spent)
    }

    /// Applies the newest rule that fits as often as it does, and tells whether there was one.
    fn apply_rule(&mut self) -> Result<bool, Outcome> {
        let rules = self.notebook.book.get_mut(&self.tape.outlook()).into_iter().flatten();
        let (sides, formulas) = (&self.tape.sides, &mut self.formulas);
        let found =
            rules.rev().find_map(|rule| Some((rule.bind_in(formulas, sides, Clone::clone)?, rule)));
        let Some(((values, times), rule)) = found else {
            return self.doubt().map_or(Ok(false), Err);
        };
        // Another rule fits, so it does not matter whether that one does.
        formulas.doubt = None;
        let Times::Exactly(times, _) = times else { return Err(self.endless()) };
        // A rule that uses a count up takes as long as one that builds it.
        let before = values.iter().map(|value| formulas.powers.estimate(value));
        let before = before.fold(Estimate::ZERO, Estimate::max);
        let next = match repeat(rule, values, times, formulas) {
            Some(next) => next,
            None => {
                let why = "a rule mixes its counts in a way that no formula here can hold";
                return Err(self.doubt().unwrap_or_else(|| Outcome::Stuck(why.to_owned())));
            }
        };
        let largest = next.iter().map(|value| formulas.powers.estimate(value));
        let largest = largest.fold(before, Estimate::max);
        let is_steady = matches!(rule.repeated, Repeated::Steady(_));
        self.steps =
            self.steps.max(largest.pow(rule.once.steps.degree().max(1) + usize::from(is_steady)));
        rule.set(&mut self.tape, next, |value, modulus, residue| {
            let mut count = Formulas::constant(residue);
            count.add(&value, modulus);
            count
        });
        Ok(true)
    }

    /// What comes of a move that could not be made, though nothing was in doubt.
    fn finish(&mut self, table: &mut Table) -> Outcome {
        let (head, ahead) = self.tape.outlook();
        let words = &mut self.notebook.words;
        if words.get(table, head, ahead).is_some() {
            // It crosses blanks for ever.
            return self.endless();
        }
        // The head stays within two words, so one word of each run is as good as all of them.
        let mut tape = cut::join(&self.tape.map(|_| UBig::ONE), words, IBig::ZERO);
        // A climber keeps no positions. They matter only to a left edge, whose fence is on cell -1.
        if let Some(fence) = tape.extent(|symbol| Some(symbol) == table.fence()) {
            tape.start -= &fence.end;
            tape.head -= fence.end;
        }
        let mut scout = Scout::new(Scene { state: head.state, steps: UBig::ZERO, tape });
        let order = Order { until: None, horizon: None, memory: usize::MAX, prove: true };
        let (pause, scene) = (scout.run(table, &order, &mut { LINGERING }), scout.scene());
        let position = scene.tape.head.clone();
        let end = scene.settle(table);
        let ending = end.ending(table.program()).filter(|_| end.tapes[0].head == position);
        let (Err(Pause::Stop), Some(ending)) = (pause, ending) else {
            return Outcome::Stuck("the head lingers on a few cells".to_owned());
        };
        let kept = end.tapes[0].stretches.iter();
        let kept = kept.map(|it| (it.pattern.to_vec(), it.count.clone().into()));
        let left_out =
            |run: &Run<Formula>| (words.cells(run.word).to_vec(), run.count.clone().plus(-1));
        let runs = kept.chain(self.tape.sides.iter().flatten().map(left_out)).collect();
        let powers = std::mem::replace(&mut self.formulas.powers, Powers::new(0));
        let tape = Arc::new(HugeTape::new(runs, powers, self.steps));
        Outcome::Answer(Progress::Beyond(Beyond::Ended { block: end.block, ending, tape }))
    }

    fn endless(&self) -> Outcome {
        Outcome::Answer(Progress::NeverHalts(Proof::HugeEndlessRule {
            block_size: Count(self.notebook.words.size.into()),
            height: (self.height() as u64).into(),
        }))
    }

    /// The question that could not be answered, if there was one.
    fn doubt(&mut self) -> Option<Outcome> {
        let doubt = self.formulas.doubt.take()?;
        let quoted = |formula: &Formula| {
            let text = self.formulas.powers.text(formula);
            if text.len() > QUOTED { format!("{}…", &text[..QUOTED]) } else { text }
        };
        Some(Outcome::Stuck(match doubt {
            Unproved::Sign(formula) => {
                format!("the sign of {} could not be proved", quoted(&formula))
            }
            Unproved::Remainder(formula, divisor) => {
                format!("the remainder by {divisor} of {} could not be found", quoted(&formula))
            }
        }))
    }

    /// How many powers it has made.
    pub fn powers(&self) -> usize {
        self.formulas.powers.len()
    }

    pub fn is_exhausted(&self) -> bool {
        self.powers() >= MOST_POWERS
    }

    /// Its steps are about 10↑↑ this.
    pub fn height(&self) -> f64 {
        self.steps.tower()
    }

    pub fn bytes(&self) -> usize {
        let counts = self.tape.sides.iter().flatten().map(|run| run.count.bytes());
        self.notebook.bytes() + self.formulas.powers.bytes() + counts.sum::<usize>()
    }
}

/// The variables of `rule` after `times` applications, or after one if they are few.
fn repeat(
    rule: &mut Rule,
    mut values: Vec<Formula>,
    times: Formula,
    formulas: &mut Formulas,
) -> Option<Vec<Formula>> {
    let forms = match &rule.repeated {
        Repeated::Steady(effect) => {
            rule.uses.note(times.plain());
            values.push(times);
            &effect.next
        }
        Repeated::Compound(_) if formulas.is_at_least(&times, &Solution::REPEATS.into())? => {
            let solution = rule.solution.get_or_init(|| Solution::of(&rule.once.next)).as_ref()?;
            rule.uses.note(times.plain());
            let next = solution.at(&values, &times, &mut formulas.powers);
            return formulas.proved(next);
        }
        Repeated::Compound(_) => {
            rule.uses.note(Some(&IBig::ONE));
            &rule.once.next
        }
    };
    Some(forms.iter().map(|form| Formulas::at(form, &values)).collect())
}
