//! The cases that a model machine sets: what it does on every short input.

use super::alphabet::input_symbols;
use super::candidate::{Candidate, Seen};
use super::cases::{Case, Want};
use super::subject::spelling;
use super::verdicts::{Asked, settle};
use super::words::Fate;
use super::{Exam, Terms};
use crate::lang::notation::{Arrays, Notation, Spelling};
use crate::lang::{Machine, Start};
use crate::run::Status;
use crate::source::{Diagnostic, Diagnostics, Error, Remedy, Span, counted, grouped, quoted};

/// Without a length, the inputs go up to this one, or as near to it as these many take them.
const DEFAULT_LENGTH: usize = 12;
const DEFAULT_INPUTS: usize = 10_000;
const MOST_INPUTS: usize = 1_000_000;
/// Where the model stops if nothing else limits it. It may run this far on every input.
const MODEL_STEPS: u64 = 1_000_000;

/// Which inputs to try, and what to compare. What is `None` is found from the model.
#[derive(Clone, Default)]
pub(crate) struct Survey {
    /// A symbol a character.
    pub alphabet: Option<String>,
    /// The most symbols in all the inputs of a case, or the greatest sum of its numbers.
    pub length: Option<usize>,
    /// How many inputs a case has.
    pub inputs: Option<usize>,
    pub aspect: Option<Aspect>,
}

/// What two machines are compared by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub(crate) enum Aspect {
    /// Whether each accepts
    Verdict,
    /// The outputs, on the inputs that the model does not reject
    Output,
}

impl Exam {
    /// The cases that `model` sets, shortest first, and what they are in words. There are none if
    /// that is interrupted.
    pub fn against(
        model: &Machine,
        survey: &Survey,
        terms: &Terms,
    ) -> Result<Option<(Self, String)>, Error> {
        let terms = Terms { is_class: true, ..terms.clone() };
        let mut candidate = Candidate::new(model, &terms, &mut Diagnostics::default())?;
        candidate.check_start()?;
        let (inputs, scope) = survey.all_inputs(&candidate.machine)?;
        let limit = terms.limits.max_steps.clone().unwrap_or(MODEL_STEPS.into());
        let case = |(index, inputs)| Case {
            line: index + 1,
            span: Span::default(),
            start: Start { inputs, ..Start::default() },
            max_steps: Some(limit.clone()),
            points: 0.0,
            wants: Vec::new(),
        };
        let mut cases: Vec<Case> = inputs.into_iter().enumerate().map(case).collect();
        cases.iter().try_for_each(|case| candidate.admit(case).map(drop))?;
        let runs = cases.iter().map(|case| candidate.sit(case));
        let Some(seen) = runs.collect::<Result<Option<Vec<Seen>>, Error>>()? else {
            return Ok(None);
        };

        let (aspect, verdicts) = aspect(&candidate, &cases, &seen, survey.aspect)?;
        for ((case, seen), verdict) in cases.iter_mut().zip(&seen).zip(verdicts) {
            case.wants.extend(match (seen.report.status, aspect) {
                (Status::NeverHalts, Aspect::Verdict) => Some(Want::Fate(Fate::Unaccepted)),
                (Status::NeverHalts, Aspect::Output) => Some(Want::Fate(Fate::Undefined)),
                _ if !seen.has_stopped() => None,
                (_, Aspect::Verdict) => verdict.map(|it| Want::Fate(Fate::Verdict(it))),
                (_, Aspect::Output) if verdict == Some(false) => None,
                (_, Aspect::Output) => seen.report.output.clone().map(Want::Output),
            });
            // A right machine may be far slower than the model.
            case.max_steps.take_if(|_| seen.has_stopped());
        }
        let all = cases.len();
        cases.retain(|case| !case.wants.is_empty());
        if cases.iter().all(Case::may_go_on) {
            return Err(Error::new(format!("the model gives no result on any of the {scope}")));
        }
        let what = if aspect == Aspect::Verdict { "verdicts" } else { "outputs" };
        let mut words = format!("comparing {what} on the {scope}");
        if cases.len() < all {
            words +=
                &format!(", but for {} on which the model gives none", grouped(all - cases.len()));
        }
        Ok(Some((Self { cases, table: None }, words)))
    }
}

/// What to compare, and the verdict of each run. A model that both accepts and rejects by its stops
/// is compared by that. Where outputs are compared, only its stops can reject an input.
fn aspect(
    model: &Candidate<'_>,
    cases: &[Case],
    seen: &[Seen],
    asked: Option<Aspect>,
) -> Result<(Aspect, Vec<Option<bool>>), Error> {
    let runs = cases.iter().zip(seen);
    let runs = runs.map(|(case, seen)| Asked { inputs: &case.start.inputs, wanted: None, seen });
    let mut settled = settle(model, &runs.collect::<Vec<_>>());
    let stopped = || settled.given.iter().zip(seen).filter(|(_, seen)| seen.has_stopped());
    let gives = |verdict| stopped().any(|(&given, _)| given == verdict);
    let has_own_output = !model.values.outputs_tape() && !model.is_told;
    let is_recogniser = seen.iter().any(|seen| seen.report.status == Status::NeverHalts);
    let decides = gives(Some(true)) && (gives(Some(false)) || is_recogniser) && !gives(None);
    let parts_ways = seen.iter().filter(|it| it.has_stopped()).any(|it| it.state != seen[0].state);
    let aspect = match asked {
        Some(aspect) => aspect,
        None if settled.are_bits && decides => Aspect::Verdict,
        None if has_own_output => Aspect::Output,
        None if decides || (gives(None) && parts_ways) => Aspect::Verdict,
        None => Aspect::Output,
    };
    if aspect == Aspect::Verdict && gives(None) {
        let fault = Diagnostic::error("nothing says which of the model's stops accept");
        return Err(fault
            .remedy(Remedy::NameAccepting(None))
            .remedy(Remedy::CompareOutputs)
            .into());
    }
    let has_stops = !settled.are_bits && !has_own_output && gives(Some(true));
    if aspect == Aspect::Output && !has_stops {
        settled.given.fill(None);
    }
    Ok((aspect, settled.given))
}

impl Survey {
    /// The inputs of each case, and all of them in words.
    fn all_inputs(&self, model: &Machine) -> Result<(Vec<Vec<String>>, String), Error> {
        let is_numeric = spelling(model) == Some(Spelling::Unary);
        let mut symbols: Vec<String> = Vec::new();
        match &self.alphabet {
            _ if is_numeric => symbols.push("1".into()),
            None => symbols = input_symbols(model),
            Some(list) => {
                let is_parted = list.chars().skip(1).step_by(2).all(|c| c == ',') && list.len() > 2;
                for symbol in list.chars().step_by(1 + usize::from(is_parted)).map(String::from) {
                    if !symbols.contains(&symbol) {
                        symbols.push(symbol);
                    }
                }
            }
        }
        if symbols.is_empty() {
            let fault = Diagnostic::error("nothing says which symbols the model's inputs have");
            return Err(fault.remedy(Remedy::NameAlphabet).into());
        }
        let width = match model.frontend.notation() {
            Notation::Arrays(Arrays { widths: Some([bits, _]), .. }) => Some(bits),
            _ => None,
        };
        let (arity, longest) = (self.inputs.unwrap_or(1), width.or(self.length));
        let most = if longest.is_some() { MOST_INPUTS } else { DEFAULT_INPUTS };
        let (mut all, mut reached) = (Vec::new(), 0);
        // The words of each length. A number's length is its value.
        let mut words = vec![vec![String::from(if is_numeric { "0" } else { "" })]];
        for length in width.unwrap_or(0)..=longest.unwrap_or(DEFAULT_LENGTH) {
            let count = count(symbols.len(), length, arity);
            if all.len().saturating_add(count) <= most {
                for next in words.len()..=length {
                    words.push(match is_numeric {
                        true => vec![next.to_string()],
                        false => longer(&words[next - 1], &symbols),
                    });
                }
                all.extend(tuples(&words, length, arity));
                reached = length;
            } else if longest.is_some() {
                let (length, most) = (grouped(length), grouped(most));
                let problem = format!("there are over {most} inputs up to length {length}");
                return Err(Diagnostic::error(problem).remedy(Remedy::ShortenInputs).into());
            } else {
                break;
            }
        }
        let inputs = counted(all.len(), "input");
        let scope = if is_numeric {
            format!("{inputs} of {} with a sum up to {reached}", counted(arity, "number"))
        } else {
            let bound = if width.is_some() { "of" } else { "up to" };
            format!("{inputs} over {} {bound} length {reached}", quoted(&symbols.concat()))
        };
        Ok((all, scope))
    }
}

/// How many tuples [`tuples`] gives, or `usize::MAX` if they are more.
fn count(symbols: usize, length: usize, arity: usize) -> usize {
    let cuts = (1..arity).try_fold(1usize, |ways, k| Some(ways.checked_mul(length + k)? / k));
    let words = symbols.saturating_pow(u32::try_from(length).unwrap_or(u32::MAX));
    words.saturating_mul(cuts.unwrap_or(usize::MAX))
}

/// Every tuple of `arity` words whose lengths add up to `length`, given the `words` of each length.
fn tuples(words: &[Vec<String>], length: usize, arity: usize) -> Vec<Vec<String>> {
    if arity <= 1 {
        return words[length].iter().map(|word| vec![word.clone()]).collect();
    }
    let mut all = Vec::new();
    for (used, firsts) in words[..=length].iter().enumerate() {
        let rests = tuples(words, length - used, arity - 1);
        for first in firsts {
            all.extend(rests.iter().map(|rest| [std::slice::from_ref(first), rest].concat()));
        }
    }
    all
}

/// Each of `words` with each of `symbols` after it.
fn longer(words: &[String], symbols: &[String]) -> Vec<String> {
    words.iter().flat_map(|word| symbols.iter().map(move |last| word.clone() + last)).collect()
}
