//! Starts the built program, and leaves it running.
#![cfg(unix)]

use std::io::Write;
use std::process::{Child, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use crate::support::{Output, command};

/// The program while it runs. A failing test does not leave it behind.
pub struct Running(pub Child);

impl Running {
    pub fn new(args: &[&str]) -> Self {
        let mut command = command(args);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        Self(command.spawn().unwrap())
    }

    pub fn send(&mut self, text: &str) {
        self.0.stdin.as_mut().unwrap().write_all(text.as_bytes()).unwrap();
    }

    pub fn has_ended(&mut self) -> bool {
        self.0.try_wait().unwrap().is_some()
    }

    /// Waits for the end with standard input still open.
    pub fn end(mut self) -> Output {
        wait_until(|| self.has_ended());
        let stderr = std::io::read_to_string(self.0.stderr.take().unwrap()).unwrap();
        Output { code: self.0.wait().unwrap().code(), stdout: String::new(), stderr }
    }
}

impl Drop for Running {
    /// Sends SIGKILL.
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

#[track_caller]
pub fn wait_until(mut condition: impl FnMut() -> bool) {
    let began = Instant::now();
    while !condition() {
        assert!(began.elapsed() < Duration::from_secs(60), "it never happened");
        sleep(Duration::from_micros(200));
    }
}
