//! The request and the options of `complab bootstrap`.

use crate::File;
use crate::command::{Command, Subcommand};
use crate::line::{Line, Rule, flag};
use complab_source::Diagnostic;

/// Fits T-diagrams together.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Bootstrap {
    /// The compilers, one on each line, as `SOURCE -> TARGET in LANGUAGE`.
    pub diagrams: File,
}

impl Bootstrap {
    /// Compiles each of `diagrams` by the next.
    pub fn new(diagrams: File) -> Bootstrap {
        Bootstrap { diagrams }
    }
}

pub(crate) const SUBCOMMAND: Subcommand = Subcommand {
    name: "bootstrap",
    about: "Fit T-diagrams together: each compiler is compiled by the next",
    examples: &["complab bootstrap 'L -> N in C' 'C -> M in M'"],
    activity: "Drawing",
    from_line,
};

fn from_line(line: &mut Line) -> Result<Command, Diagnostic> {
    let help = "A compiler, in quotes, as 'SOURCE -> TARGET in LANGUAGE'";
    let diagrams = line.texts(flag("DIAGRAM", help).with(Rule::Required));
    Ok(Bootstrap::new(File::typed("<diagrams>", diagrams.join("\n"))).into())
}
