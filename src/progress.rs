//! A spinner on the terminal, for work that goes on for more than a second with nothing else to
//! see.

use indicatif::{HumanDuration, ProgressBar};
use std::io::{self, IsTerminal, Read, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

const PATIENCE: Duration = Duration::from_secs(1);
const TICK: Duration = Duration::from_millis(100);

struct Silence {
    /// When the program last read or wrote. `None` while it does, and once it has ended.
    since: Option<Instant>,
    /// Whether the cursor stands in the middle of a line of output, which the spinner would rub
    /// out.
    is_in_line: bool,
    spinner: Option<ProgressBar>,
}

static SILENCE: Mutex<Silence> =
    Mutex::new(Silence { since: None, is_in_line: false, spinner: None });

fn silence() -> MutexGuard<'static, Silence> {
    SILENCE.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn begin(activity: &'static str) {
    if !io::stderr().is_terminal() {
        return;
    }
    let started = Instant::now();
    silence().since = Some(started);
    let watch = move || {
        loop {
            std::thread::sleep(TICK);
            let mut silence = silence();
            if silence.since.is_some_and(|since| since.elapsed() > PATIENCE) && !silence.is_in_line
            {
                let spinner = silence.spinner.get_or_insert_with(ProgressBar::new_spinner);
                spinner.set_message(format!("{activity}: {}", HumanDuration(started.elapsed())));
                spinner.tick();
            }
        }
    };
    // The work goes on without a spinner if no thread can be had.
    let _ = std::thread::Builder::new().spawn(watch);
}

pub fn end() {
    let mut silence = silence();
    silence.since = None;
    silence.spinner.take().inspect(|spinner| spinner.finish_and_clear());
}

/// Clears the spinner while `work` uses the terminal, and starts the second afresh.
pub fn aside<T>(work: impl FnOnce() -> T) -> T {
    end();
    let result = work();
    silence().since = Some(Instant::now());
    result
}

/// Standard input or output, which keeps the spinner out of its way.
pub struct Hushing<T>(pub T);

impl<T: Read + IsTerminal> Read for Hushing<T> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.0.is_terminal() { aside(|| self.0.read(buffer)) } else { self.0.read(buffer) }
    }
}

impl<T: Write> Write for Hushing<T> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        aside(|| {
            let count = self.0.write(bytes)?;
            bytes[..count].last().inspect(|&&last| silence().is_in_line = last != b'\n');
            Ok(count)
        })
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
