use std::fmt::Write;
use std::time::Duration;

use insta::assert_snapshot;
use ratatui::Terminal;
use ratatui::backend::TestBackend;
use ratatui::crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use ratatui::style::Modifier;
use web_time::Instant;

use super::{Debugger, Motion};
use crate::engine::EngineKind;
use crate::lang::{Machine, Start};
use crate::run::{Limits, Run};

const BB4: &str = include_str!("../../../machines/standard/bb4.txt");
const BB5: &str = "1RB1LC_1RC1RB_1RD0LE_1LA1LD_1RZ0LA";
const ADD: &str = include_str!("../../../machines/t/add.t");
const MOVE: &str = include_str!("../../../machines/onesharp/move.1sharp");

fn open(source: &str, inputs: &[&str]) -> Debugger {
    let inputs = inputs.iter().map(|&input| input.to_owned()).collect();
    let started = Machine::parse(source).unwrap().start(&Start { inputs, ..Start::default() });
    Debugger::new(&started.unwrap(), EngineKind::Auto, &Limits::default()).unwrap()
}

impl Debugger {
    /// Presses `keys`, waiting after each until it has got where it is going.
    fn typed(mut self, keys: &str) -> Self {
        for key in keys.chars() {
            let code = match key {
                '→' => KeyCode::Right,
                '←' => KeyCode::Left,
                '↓' => KeyCode::Down,
                '\n' => KeyCode::Enter,
                _ => KeyCode::Char(key),
            };
            assert!(self.press(code.into(), Instant::now()).is_continue());
            while matches!(self.motion, Motion::Seeking(_) | Motion::Running) {
                self.work(Instant::now());
            }
        }
        self
    }

    fn step(&self) -> u64 {
        self.steps().try_into().unwrap()
    }

    /// The screen, with a line of carets under each line that has highlighted cells.
    fn screen(&mut self, width: u16, height: u16) -> String {
        let mut terminal = Terminal::new(TestBackend::new(width, height)).unwrap();
        terminal.draw(|frame| self.draw(frame)).unwrap();
        let mut text = String::new();
        for cells in terminal.backend().buffer().content.chunks(width.max(1).into()) {
            let line: String = cells.iter().map(|cell| cell.symbol()).collect();
            let lit = cells.iter().map(|cell| cell.modifier.contains(Modifier::REVERSED));
            let carets: String = lit.map(|lit| if lit { '^' } else { ' ' }).collect();
            let _ = writeln!(text, "{}", format!("{}\n{carets}", line.trim_end()).trim_end());
        }
        text
    }
}

#[test]
fn a_table_shows_the_rule_about_to_be_applied() {
    assert_snapshot!(open(BB4, &[]).typed("g21\n←").screen(80, 16));
}

#[test]
fn a_halted_machine_shows_its_result() {
    assert_snapshot!(open(ADD, &["2", "3"]).typed("c").screen(80, 16));
}

#[test]
fn a_self_modifying_machine_shows_its_fields_as_they_change() {
    let mut debugger = open(include_str!("../../../machines/smtm/invert.smtm"), &[]);
    let before = debugger.screen(80, 24);
    assert!(before.contains("state    7, in 3 bits") && before.contains("go to 6"), "{before}");
    let after = debugger.typed("→").screen(80, 24);
    assert!(after.contains("state    6, in 3 bits") && after.contains("pointer  3,"), "{after}");
}

#[test]
fn registers_are_shown_at_a_breakpoint_on_a_line() {
    assert_snapshot!(open(MOVE, &["", "1#1"]).typed("↓↓↓bc").screen(80, 20));
}

#[test]
fn a_narrow_screen_follows_the_rule_along_its_line() {
    assert_snapshot!(open(BB5, &[]).typed("sE\ng1e3\nc<g+5").screen(40, 14));
}

#[test]
fn every_size_of_screen_can_be_drawn() {
    let mut debugger = open(MOVE, &["", "1#1"]).typed("→s");
    for (width, height) in (0..24).flat_map(|width| (0..12).map(move |height| (width, height))) {
        assert!(debugger.screen(width, height).lines().count() <= 2 * usize::from(height));
    }
}

#[test]
fn control_characters_are_shown_as_escapes() {
    let screen = open("[['\u{1b}[2J', 0, 'b', PRINT]] // \u{7}", &[]).screen(80, 12);
    assert_eq!(screen.matches(r"\u{1b}[2J").count(), 2, "{screen}");
    assert!(screen.contains(r"// \u{7}"), "{screen}");
}

#[test]
fn mistakes_are_explained_and_change_nothing() {
    for (keys, notice) in [
        ("gsoon\n", "`soon` is not a number of steps"),
        ("sQ\n", "the machine has no state called `Q`"),
        ("sZ\n", "state `Z` takes no steps to pause before"),
        ("kb", "no step begins on line 2"),
    ] {
        let debugger = open(BB4, &[]).typed(keys);
        assert_eq!(debugger.notice.as_deref(), Some(notice));
        assert_eq!(debugger.typed("c").step(), 107);
    }
}

#[test]
fn any_order_of_steps_gives_the_interpreters_configurations() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut debugger = open(BB5, &[]);
    for _ in 0..12 {
        let step = random.u64(2..1_500_000);
        debugger = debugger.typed(&format!("g{step}\n←←→"));
        let mut oracle = Run::new(debugger.machine(), &[], EngineKind::Interp).unwrap();
        oracle.advance(&Limits::default().max_steps(step - 1));
        assert_eq!(debugger.stepper.run().snapshot(), oracle.snapshot());
    }
    assert_eq!(debugger.typed("r←").step(), 0);
}

#[test]
fn continuing_pauses_wherever_the_interpreter_is_in_the_state() {
    let mut debugger = open(BB5, &[]).typed("sE\ng30000\n");
    let mut oracle = Run::new(debugger.machine(), &[], EngineKind::Interp).unwrap();
    let mut pauses = 0;
    for step in 30_001..120_000 {
        oracle.advance(&Limits::default().max_steps(step));
        if oracle.machine().program.state_name(oracle.snapshot().block) == "E" {
            debugger = debugger.typed("c");
            assert_eq!(debugger.stepper.run().snapshot(), oracle.snapshot());
            pauses += 1;
        }
    }
    assert!(pauses > 100);
}

#[test]
fn a_machine_that_rewrites_itself_pauses_in_a_state() {
    let source = include_str!("../../../machines/smtm/invert.smtm");
    let debugger = open(source, &["10"]).typed("s6\ncc");
    assert_eq!((debugger.step(), debugger.notice.as_deref()), (3, Some("paused at a breakpoint")));
}

#[test]
fn morphetts_breakpoint_pauses_after_its_rule() {
    let source = "0 a a r 0\n0 b X r 0 !\n0 _ _ * halt\n";
    let mut debugger = open(source, &["baabba"]).typed("c");
    assert_snapshot!(debugger.screen(80, 12));
    for step in [4, 5, 7] {
        debugger = debugger.typed("c");
        assert_eq!(debugger.step(), step);
    }
    assert_eq!(debugger.typed("rbc").step(), 7);
}

#[test]
fn a_nand_program_shows_its_arrays() {
    let source = "seen = NAND(X[i], seen)\nY[i] = NAND(seen, seen)\nY_nonblank[i] = NAND(no, no)\n\
                  MODANDJUMP(X_nonblank[i], X_nonblank[i])\n";
    assert_snapshot!(open(source, &["1101"]).typed("→→").screen(80, 20));
}

#[test]
fn play_keeps_to_its_speed_and_pauses_at_a_breakpoint() {
    let (mut debugger, began) = (open(BB4, &[]).typed("-"), Instant::now());
    assert!(debugger.press(KeyCode::Char(' ').into(), began).is_continue());
    let play = |debugger: &mut Debugger, from: u64, to: u64| {
        for tenth in from..=to {
            debugger.work(began + Duration::from_millis(100 * tenth));
        }
    };
    play(&mut debugger, 0, 8);
    assert_eq!(debugger.step(), 4);
    debugger.stepper.toggle_state("D").unwrap();
    play(&mut debugger, 9, 100);
    assert_eq!((debugger.step(), debugger.motion), (7, Motion::Paused));
}

#[test]
fn control_c_pauses_a_run_and_then_quits() {
    let (mut debugger, now) = (open(BB5, &[]).typed(" "), Instant::now());
    let key = KeyEvent::new(KeyCode::Char('c'), KeyModifiers::CONTROL);
    assert!(debugger.press(key, now).is_continue());
    assert_eq!(debugger.idle_time(now), None);
    assert!(debugger.press(key, now).is_break());
}
