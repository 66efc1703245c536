//! Times complab against its peers, as whole processes in alternation, after checking that their
//! answers agree.

mod class;
mod crates;
mod inputs;
mod jobs;
mod own_costs;
mod scaling;
mod timing;
mod workbench;

use anyhow::{Context, Result, ensure};
use clap::{Parser, ValueEnum};
use std::path::{Path, PathBuf};
use std::process::Command;

/// Times complab against flex, re2c, Bison, tcc, gcc, logos and regex-automata
#[derive(Parser)]
#[command(after_help = "Example:\n  \
    cargo run --profile peers -p complab-bench --example bench -- --only tables gram.y")]
struct Arguments {
    /// Yacc files for the table jobs, besides a generated grammar
    yacc: Vec<PathBuf>,
    /// The jobs to run, with commas between [default: all]
    #[arg(long, value_delimiter = ',')]
    only: Vec<Job>,
    /// How often each program is timed
    #[arg(long, default_value_t = 7, value_parser = clap::value_parser!(u32).range(1..))]
    runs: u32,
    /// The complab to time [default: a fresh release build]
    #[arg(long)]
    complab: Option<PathBuf>,
    /// Write the generated inputs to this folder, and keep them
    #[arg(long)]
    keep: Option<PathBuf>,
    /// Act as one of the peers that are crates
    #[arg(long, hide = true, num_args = 2)]
    peer: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Job {
    Lex,
    Regex,
    Tables,
    Compile,
    Analyses,
    Run,
    Assembly,
    LexYacc,
    Grade,
    OwnCosts,
    Scaling,
    Workbench,
}

/// What every job needs.
struct Bench {
    root: &'static Path,
    complab: PathBuf,
    folder: PathBuf,
    runs: u32,
}

impl Bench {
    /// A call, in the folder of the inputs, of a program and arguments that hold no spaces.
    fn command(&self, line: &str) -> Command {
        let mut words = line.split(' ');
        let mut command = match words.next().unwrap_or_default() {
            "complab" => Command::new(&self.complab),
            "bench" => Command::new(std::env::current_exe().unwrap_or_default()),
            local if local.starts_with("./") => Command::new(self.folder.join(local)),
            other => Command::new(other),
        };
        command.args(words).current_dir(&self.folder);
        command
    }

    fn write(&self, name: &str, text: impl AsRef<[u8]>) -> Result<()> {
        std::fs::write(self.folder.join(name), text).with_context(|| format!("cannot write {name}"))
    }

    fn copy(&self, from: &Path, name: &str) -> Result<()> {
        self.write(
            name,
            std::fs::read(from).with_context(|| format!("cannot read {}", from.display()))?,
        )
    }
}

fn release_build(root: &Path) -> Result<PathBuf> {
    let cargo = std::env::var_os("CARGO").unwrap_or("cargo".into());
    let built = Command::new(cargo)
        .args(["build", "--release", "-p", "complab"])
        .current_dir(root)
        .status()?;
    ensure!(built.success(), "complab does not build");
    Ok(std::env::var_os("CARGO_TARGET_DIR")
        .map_or(root.join("target"), PathBuf::from)
        .join("release/complab"))
}

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    if let [name, argument] = &arguments.peer[..] {
        return crates::run(name, argument);
    }
    let root = Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/.."));
    let temporary = tempfile::tempdir()?;
    let folder = arguments.keep.unwrap_or_else(|| temporary.path().into());
    std::fs::create_dir_all(&folder)?;
    let complab = arguments.complab.map_or_else(|| release_build(root), Ok)?.canonicalize()?;
    let bench = Bench { root, complab, folder: folder.canonicalize()?, runs: arguments.runs };
    for job in Job::value_variants()
        .iter()
        .filter(|job| arguments.only.is_empty() || arguments.only.contains(job))
    {
        match job {
            Job::Lex => jobs::lex(&bench)?,
            Job::Regex => jobs::regex(&bench)?,
            Job::Tables => jobs::tables(&bench, &arguments.yacc)?,
            Job::Compile => jobs::compile(&bench)?,
            Job::Analyses => jobs::analyses(&bench)?,
            Job::Run => jobs::run(&bench)?,
            Job::Assembly => jobs::assembly(&bench)?,
            Job::LexYacc => jobs::lex_yacc(&bench)?,
            Job::Grade => class::run(&bench)?,
            Job::OwnCosts => own_costs::run(&bench)?,
            Job::Scaling => scaling::run(&bench)?,
            Job::Workbench => workbench::run(&bench)?,
        }
    }
    Ok(())
}
