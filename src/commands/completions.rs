//! `complab completions`

use crate::cli::Cli;
use crate::session::{Outcome, Session, Verdict};
use clap::CommandFactory;

pub fn run(session: &mut Session, shell: clap_complete::Shell) -> Outcome {
    // The generator panics if its writer fails, as a closed pipe does, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "complab", &mut script);
    let mut output = session.raw_output()?;
    output.writer().write_all(&script)?;
    output.commit()?;
    Ok(Verdict::Answered)
}
