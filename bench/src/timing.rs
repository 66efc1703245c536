//! Running and timing whole processes.

use crate::Bench;
use anyhow::{Context, Result, ensure};
use std::fs::File;
use std::io::{Write, stdout};
use std::time::Instant;
use wait4::Wait4;

/// The median time of a command, and its peak memory.
#[derive(Clone, Copy)]
pub struct Cost {
    pub seconds: f64,
    pub megabytes: f64,
}

impl Bench {
    /// The standard output of a command that has to succeed.
    pub fn output(&self, line: &str) -> Result<String> {
        let output = self
            .command(line)
            .output()
            .with_context(|| format!("cannot run `{line}`; is it installed?"))?;
        ensure!(
            output.status.success(),
            "`{line}` failed: {}",
            String::from_utf8_lossy(&output.stderr)
        );
        Ok(String::from_utf8(output.stdout)?)
    }

    pub fn json(&self, line: &str) -> Result<serde_json::Value> {
        Ok(serde_json::from_str(&self.output(&format!("{line} --format json"))?)?)
    }

    /// An empty file. An older one is removed and not emptied, as a file system may hurry to store
    /// a file that was emptied and written again.
    fn new_file(&self, name: &str) -> Result<File> {
        let path = self.folder.join(name);
        if path.exists() {
            std::fs::remove_file(&path)?;
        }
        Ok(File::create(path)?)
    }

    /// Runs the commands in turn, again and again, so that a change in the machine's load falls on
    /// all of them.
    pub fn costs(&self, lines: &[&str], runs: u32, exit_code: i32) -> Result<Vec<Cost>> {
        let mut samples = vec![Vec::new(); lines.len()];
        for _ in 0..runs {
            for (line, samples) in lines.iter().zip(&mut samples) {
                // On Linux a child starts with its parent's peak of memory, unless that is reset.
                let _ = std::fs::write("/proc/self/clear_refs", "5");
                // tcc must write a file, so every program pays for writing its output.
                let mut command = self.command(line);
                command.stdout(self.new_file("output.txt")?).stderr(self.new_file("errors.txt")?);
                let started = Instant::now();
                let ended = command.spawn()?.wait4()?;
                samples.push(Cost {
                    seconds: started.elapsed().as_secs_f64(),
                    megabytes: ended.rusage.maxrss as f64 / 1e6,
                });
                ensure!(
                    ended.status.code() == Some(exit_code),
                    "`{line}` ended with {}",
                    ended.status
                );
            }
        }
        for samples in &mut samples {
            samples.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        }
        Ok(samples.iter().map(|samples| samples[samples.len() / 2]).collect())
    }

    /// Prints the cost of complab's command, which comes first, and of each peer's as a ratio to
    /// it.
    pub fn race(&self, title: &str, entrants: &[(&str, &str)]) -> Result<Vec<Cost>> {
        let costs =
            self.costs(&entrants.iter().map(|&(_, line)| line).collect::<Vec<_>>(), self.runs, 0)?;
        writeln!(stdout(), "\n{title}")?;
        for ((name, _), cost) in entrants.iter().zip(&costs) {
            let ratio = cost.seconds / costs[0].seconds;
            writeln!(
                stdout(),
                "  {name:<22}{:>9.1} ms{:>7.0} MB{ratio:>8.2} × complab's time",
                cost.seconds * 1e3,
                cost.megabytes
            )?;
        }
        Ok(costs)
    }
}
