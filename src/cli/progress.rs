//! A spinner on the terminal, for work that goes on for more than a second with nothing else to
//! see.

use indicatif::{HumanDuration, ProgressBar};
use std::io::{self, IsTerminal, Read, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

const DELAY: Duration = Duration::from_secs(1);
const TICK: Duration = Duration::from_millis(100);

struct State {
    /// When the program last read or wrote. `None` while it does, and once it has ended.
    quiet_since: Option<Instant>,
    /// Whether the cursor stands in the middle of a line of output, which the spinner would rub
    /// out.
    is_in_line: bool,
    spinner: Option<ProgressBar>,
    /// How many parts of the work are done, and how many it has.
    parts: Option<(usize, usize)>,
}

static STATE: Mutex<State> =
    Mutex::new(State { quiet_since: None, is_in_line: false, spinner: None, parts: None });

fn state() -> MutexGuard<'static, State> {
    STATE.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn begin(activity: &'static str) {
    if !io::stderr().is_terminal() {
        return;
    }
    let started = Instant::now();
    state().quiet_since = Some(started);
    let watch = move || {
        loop {
            std::thread::sleep(TICK);
            let mut state = state();
            if state.quiet_since.is_some_and(|since| since.elapsed() > DELAY) && !state.is_in_line {
                let parts = state.parts.map(|(done, total)| format!("{done} of {total}, "));
                let (parts, time) = (parts.unwrap_or_default(), HumanDuration(started.elapsed()));
                let spinner = state.spinner.get_or_insert_with(ProgressBar::new_spinner);
                spinner.set_message(format!("{activity}: {parts}{time}"));
                spinner.tick();
            }
        }
    };
    // The work goes on without a spinner if no thread can be had.
    let _ = std::thread::Builder::new().spawn(watch);
}

pub fn count(done: usize, total: usize) {
    state().parts = Some((done, total));
}

pub fn end() {
    let mut state = state();
    state.quiet_since = None;
    if let Some(spinner) = state.spinner.take() {
        spinner.finish_and_clear();
    }
}

/// Clears the spinner while `work` uses the terminal, and starts the second afresh.
pub fn without_spinner<T>(work: impl FnOnce() -> T) -> T {
    end();
    let result = work();
    state().quiet_since = Some(Instant::now());
    result
}

/// Standard input or output, which keeps the spinner out of its way.
pub struct WithoutSpinner<T>(pub T);

impl<T: Read + IsTerminal> Read for WithoutSpinner<T> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.0.is_terminal() {
            without_spinner(|| self.0.read(buffer))
        } else {
            self.0.read(buffer)
        }
    }
}

impl<T: Write> Write for WithoutSpinner<T> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        without_spinner(|| {
            let count = self.0.write(bytes)?;
            if let Some(&last) = bytes[..count].last() {
                state().is_in_line = last != b'\n';
            }
            Ok(count)
        })
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
