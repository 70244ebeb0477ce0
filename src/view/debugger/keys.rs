//! What each key does.

use std::ops::ControlFlow;

use dashu_int::{IBig, UBig};
use ratatui::crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use web_time::Instant;

use super::{Debugger, Motion, SPEEDS};
use crate::source::{Error, quoted};
use crate::state::Count;

/// The keys as the screen lists them.
pub(super) const LEGEND: [(&str, &str); 11] = [
    ("q", "quit"),
    ("←→", "step"),
    ("space", "play"),
    ("+-", "speed"),
    ("c", "continue"),
    ("g", "go to"),
    ("r", "restart"),
    ("↑↓", "pick line"),
    ("b", "break on line"),
    ("s", "break on state"),
    ("<>", "pan"),
];

/// The lines that Page Up and Page Down move by.
const PAGE: isize = 10;
/// The cells that the tapes are panned by.
const PAN: isize = 16;

/// A question, and what has been typed in answer.
pub(super) struct Prompt {
    question: Question,
    pub answer: String,
}

#[derive(Clone, Copy)]
enum Question {
    Step,
    State,
}

impl Prompt {
    pub fn question(&self) -> &'static str {
        match self.question {
            Question::Step => "go to step (1000, 47e6, +50, -50): ",
            Question::State => "set or clear a breakpoint on state: ",
        }
    }
}

impl Debugger {
    /// Obeys `key`, and breaks if it asks to quit.
    pub fn press(&mut self, key: KeyEvent, now: Instant) -> ControlFlow<()> {
        let is_busy = self.motion != Motion::Paused || self.prompt.is_some();
        let code = match key.code {
            KeyCode::Char('c') if key.modifiers == KeyModifiers::CONTROL => {
                if is_busy {
                    KeyCode::Esc
                } else {
                    KeyCode::Char('q')
                }
            }
            _ if key.modifiers == KeyModifiers::CONTROL => return ControlFlow::Continue(()),
            code => code,
        };
        let outcome = match self.prompt.take() {
            Some(prompt) => self.answer(prompt, code),
            None if code == KeyCode::Char('q') => return ControlFlow::Break(()),
            None => self.command(code, now),
        };
        self.notice = outcome.err().map(|error| error.summary());
        ControlFlow::Continue(())
    }

    fn command(&mut self, code: KeyCode, now: Instant) -> Result<(), Error> {
        let ask = |question| Some(Prompt { question, answer: String::new() });
        match code {
            KeyCode::Right | KeyCode::Char('l') => self.go_by(IBig::ONE),
            KeyCode::Left | KeyCode::Char('h') => self.go_by(IBig::NEG_ONE),
            KeyCode::Char(' ') if self.motion == Motion::Paused => {
                self.motion = Motion::Playing(now)
            }
            KeyCode::Char(' ') | KeyCode::Esc => self.motion = Motion::Paused,
            KeyCode::Char('+' | '=') => self.speed = (self.speed + 1).min(SPEEDS.len() - 1),
            KeyCode::Char('-') => self.speed = self.speed.saturating_sub(1),
            KeyCode::Char('c') | KeyCode::End => self.motion = Motion::Running,
            KeyCode::Char('r') | KeyCode::Home => self.go_to(Count::default()),
            KeyCode::Char('g') => self.prompt = ask(Question::Step),
            KeyCode::Char('s') => self.prompt = ask(Question::State),
            KeyCode::Char('b') => return self.stepper.toggle_line(self.cursor() + 1),
            KeyCode::Up | KeyCode::Char('k') => self.pick(-1),
            KeyCode::Down | KeyCode::Char('j') => self.pick(1),
            KeyCode::PageUp => self.pick(-PAGE),
            KeyCode::PageDown => self.pick(PAGE),
            KeyCode::Char('<' | ',') => self.pan -= PAN,
            KeyCode::Char('>' | '.') => self.pan += PAN,
            _ => {}
        }
        Ok(())
    }

    fn answer(&mut self, mut prompt: Prompt, code: KeyCode) -> Result<(), Error> {
        match (code, prompt.question) {
            (KeyCode::Esc, _) => return Ok(()),
            (KeyCode::Enter, _) if prompt.answer.is_empty() => return Ok(()),
            (KeyCode::Enter, Question::Step) => return self.go_to_typed(prompt.answer.trim()),
            (KeyCode::Enter, Question::State) => return self.stepper.toggle_state(&prompt.answer),
            (KeyCode::Backspace, _) => drop(prompt.answer.pop()),
            (KeyCode::Char(character), _) => prompt.answer.push(character),
            _ => {}
        }
        self.prompt = Some(prompt);
        Ok(())
    }

    /// Goes to a step, or with a sign by that many.
    fn go_to_typed(&mut self, text: &str) -> Result<(), Error> {
        let count: Count = (text.strip_prefix(['+', '-']).unwrap_or(text).parse())
            .map_err(|_| Error::new(format!("{} is not a number of steps", quoted(text))))?;
        match text.chars().next() {
            Some('+') => self.go_by(count.0.into()),
            Some('-') => self.go_by(-count.0),
            _ => self.go_to(count),
        }
        Ok(())
    }

    /// Steps count from where it is already going, so that none is lost when keys come quickly.
    fn go_by(&mut self, steps: IBig) {
        let from = match &self.motion {
            Motion::Seeking(step) => step.0.clone(),
            _ => self.steps(),
        };
        self.go_to(Count(UBig::try_from(from + steps).unwrap_or_default()));
    }

    fn pick(&mut self, lines: isize) {
        self.picked =
            Some(self.cursor().saturating_add_signed(lines).min(self.stepper.listing.len() - 1));
    }
}
