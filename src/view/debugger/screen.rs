//! The screen: the stores, the source, a line of status and the keys.

use ratatui::Frame;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::style::Stylize;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, BorderType, Padding, Paragraph};
use unicode_width::UnicodeWidthStr;

use super::keys::LEGEND;
use super::{Debugger, Motion, SPEEDS, panes};
use crate::lang::Row;
use crate::source::{self, counted, grouped, printable};
use crate::state::{Count, Position};
use crate::view::stepper::Breakpoint;

/// The lines of source kept in view above and below the cursor.
const CONTEXT: usize = 2;

impl Debugger {
    pub fn draw(&mut self, frame: &mut Frame<'_>) {
        let area = frame.area();
        let rows = self.stepper.run().rows(usize::from(area.width) + self.pan.unsigned_abs());
        let fields = self.machine().frontend.fields(&self.stepper.run().snapshot(), false);
        let legend = legend(area.width.into());
        let [status, stores, source, notice, keys] = area.layout(&Layout::vertical([
            Constraint::Length(1),
            Constraint::Length(
                (rows.len() + fields.len())
                    .min(usize::from(area.height / 2).saturating_sub(2).max(1))
                    as u16
                    + 2,
            ),
            Constraint::Fill(1),
            Constraint::Length(1),
            Constraint::Length((legend.len() as u16).min(area.height / 4)),
        ]));
        frame.render_widget(self.status(), status);
        self.draw_stores(frame, stores, &rows, &fields);
        self.draw_source(frame, source);
        self.draw_notice(frame, notice);
        frame.render_widget(Paragraph::new(legend), keys);
    }

    fn status(&self) -> Line<'static> {
        let snapshot = self.stepper.run().snapshot();
        let state = printable(self.machine().program.state_name(snapshot.block)).into_owned();
        let mut spans = vec![" step ".dim(), Count(snapshot.steps).readable().bold()];
        spans.extend(["   state ".dim(), state.bold()]);
        if let [tape] = &snapshot.tapes[..] {
            spans.extend(["   head ".dim(), Position(tape.head.clone()).readable().bold()]);
        }
        spans.extend(["   speed ".dim(), format!("{}/s", grouped(SPEEDS[self.speed])).into()]);
        spans.into()
    }

    fn draw_stores(
        &self,
        frame: &mut Frame<'_>,
        area: Rect,
        rows: &[Row],
        fields: &[(String, String)],
    ) {
        let hidden =
            (rows.len() + fields.len()).saturating_sub(usize::from(area.height.saturating_sub(2)));
        let mut pane = pane(self.machine().language());
        if hidden > 0 {
            pane = pane.title_bottom(format!(" {} more in a taller window ", grouped(hidden)));
        } else if self.pan != 0 {
            let side = if self.pan < 0 { "left" } else { "right" };
            pane = pane.title_bottom(format!(
                " panned {} {side} ",
                counted(self.pan.unsigned_abs(), "cell")
            ));
        }
        let width = usize::from(pane.inner(area).width);
        let labels = rows.iter().map(|row| &row.label).chain(fields.iter().map(|(name, _)| name));
        let labels = labels.map(|label| printable(label).width()).max().unwrap_or(0);
        let line = |row: &Row| {
            let label = printable(&row.label);
            let mut line = panes::store(row, width.saturating_sub(labels + 1), self.pan);
            line.spans.insert(0, format!("{label}{} ", " ".repeat(labels - label.width())).cyan());
            line
        };
        let field = |(name, value): &(String, String)| {
            Line::from(vec![format!("{name:labels$}  ").cyan(), value.clone().into()])
        };
        let lines = rows.iter().map(line).chain(fields.iter().map(field));
        let lines: Vec<Line<'_>> = lines.take(area.height.into()).collect();
        frame.render_widget(Paragraph::new(lines).block(pane), area);
    }

    fn draw_source(&mut self, frame: &mut Frame<'_>, area: Rect) {
        let (cursor, height) = (self.cursor(), usize::from(area.height.saturating_sub(2)));
        let context = CONTEXT.min(height.saturating_sub(1) / 2);
        self.top = (self.top.max((cursor + context + 1).saturating_sub(height)))
            .min(cursor.saturating_sub(context))
            .min(self.stepper.listing.len().saturating_sub(height));

        let machine = self.machine();
        let mut pane = pane(&machine.source.name);
        let states = Vec::from_iter(self.stepper.state_breakpoints().into_iter().map(printable));
        if !states.is_empty() {
            pane = pane.title_bottom(format!(" ◆ breaks in {} ", states.join(", ")));
        }
        let span = machine.program.blocks[self.stepper.run().block()].span;
        let width = usize::from(pane.inner(area).width);
        let lines = (self.top..self.stepper.listing.len()).take(height);
        let lines: Vec<Line<'_>> = lines.map(|line| self.source_line(line, span, width)).collect();
        frame.render_widget(Paragraph::new(lines).block(pane), area);
    }

    /// A line after its breakpoint, its number, and an arrow if the `current` rule starts there.
    fn source_line(&self, line: usize, current: source::Span, width: usize) -> Line<'static> {
        let set = |breakpoint| self.stepper.breakpoints.set.contains(&breakpoint);
        let mark = if set(Breakpoint::Line(line)) || set(Breakpoint::After(line)) {
            "●"
        } else if self.stepper.listing.states_on(line).any(|state| set(Breakpoint::State(state))) {
            "◆"
        } else {
            " "
        };
        let digits = self.stepper.listing.len().to_string().len();
        let number = format!("{:>digits$}", line + 1);
        let number = if self.picked == Some(line) { number.reversed() } else { number.dim() };
        let lines = self.stepper.listing.lines_of(current);
        let arrow = if lines.clone().next() == Some(line) { " ▸ " } else { "   " };
        // A page of reversed text is hard to read.
        let style = if lines.len() > 1 { panes::CURRENT.not_reversed() } else { panes::CURRENT };
        let mut spans = vec![mark.red(), " ".into(), number, arrow.yellow()];
        let parts = self.stepper.listing.split(line, current);
        spans.extend(panes::source(parts, style, width.saturating_sub(digits + 5)));
        spans.into()
    }

    fn draw_notice(&self, frame: &mut Frame<'_>, area: Rect) {
        let text = match (&self.prompt, &self.notice, &self.motion) {
            (Some(prompt), ..) => format!("{}{}", prompt.question(), prompt.answer),
            (_, Some(notice), _) => notice.clone(),
            (.., Motion::Seeking(step)) => {
                format!("going to step {}; space pauses", step.readable())
            }
            (.., Motion::Running) => "running; space pauses".to_owned(),
            (.., Motion::Playing(_)) => "playing; space pauses".to_owned(),
            (.., Motion::Paused) => self.verdict().or_else(|| self.choice()).unwrap_or_default(),
        };
        let line = Line::from(format!(" {}", printable(&text)).bold());
        if self.prompt.is_some() {
            frame.set_cursor_position((line.width().min(area.width.into()) as u16, area.y));
        }
        frame.render_widget(line, area);
    }

    /// The choice that the next step makes, if it makes one.
    fn choice(&self) -> Option<String> {
        let choice = self.machine().choice_at(self.stepper.run().block())?;
        Some(format!("several rules apply here, and this run takes {choice}"))
    }

    /// How the run ended, if it has.
    fn verdict(&self) -> Option<String> {
        /// A longer output is read more easily in the stores' pane.
        const LONGEST_OUTPUT: usize = 40;
        self.stepper.run().snapshot().ending(&self.machine().program)?;
        let report = self.stepper.run().report();
        let status = match report.accepted {
            Some(accepted) => if accepted { "accepted" } else { "rejected" }.to_owned(),
            None => report.status.to_string(),
        };
        let output = report.output.filter(|output| (1..=LONGEST_OUTPUT).contains(&output.len()));
        let output = output.map(|output| format!("; output {output}")).unwrap_or_default();
        Some(format!("{status}: {}{output}", report.reason))
    }
}

fn pane(title: &str) -> Block<'static> {
    let pane = Block::bordered().border_type(BorderType::Rounded).padding(Padding::horizontal(1));
    pane.title(format!(" {} ", printable(title)))
}

/// The keys, on as many lines as `width` calls for.
fn legend(width: usize) -> Vec<Line<'static>> {
    let mut lines: Vec<Line<'_>> = Vec::new();
    for (key, meaning) in LEGEND {
        let entry = [Span::raw(" "), key.cyan().bold(), Span::raw(format!(" {meaning} "))];
        match lines.last_mut() {
            Some(line) if line.width() + key.width() + meaning.width() + 2 <= width => {
                line.extend(entry)
            }
            _ => lines.push(Line::from_iter(entry)),
        }
    }
    lines
}
