//! The request and the options of `complab grade`.

use super::assignment::Assignment;
use crate::File;
use crate::command::{Command, RunLimits, Subcommand};
use crate::failure::usage_error;
use crate::line::{Line, Rule, Submission, flag};
use complab_source::Diagnostic;
use std::ffi::OsStr;

/// Marks the work of a class.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Grade {
    /// The tasks, in TOML.
    pub assignment: File,
    /// The files that its tasks name as `problem`, each under that name.
    pub problems: Vec<File>,
    /// The work of each student.
    pub submissions: Vec<Submission>,
    /// How long and how large each test of a program may get.
    pub limits: RunLimits,
    /// Make a page of feedback for each student. They go to the [`Host`](crate::Host), or come back in
    /// [`Response::files`](crate::Response::files).
    pub feedback_pages: bool,
}

impl Grade {
    /// Marks `submissions` by `assignment`.
    pub fn new(assignment: File, submissions: Vec<Submission>) -> Grade {
        let mut limits = RunLimits::default();
        // Two students' programs run at once, and their files are held in memory.
        (limits.max_memory, limits.max_file_size) = (256, 16);
        Grade { assignment, problems: Vec::new(), submissions, limits, feedback_pages: false }
    }
}

pub(crate) const SUBCOMMAND: Subcommand = Subcommand {
    name: "grade",
    about: "Mark the written answers and the programs of a whole class",
    examples: &["complab grade samples/class/week4.toml samples/class/submissions"],
    activity: "Marking",
    from_line,
};

fn from_line(line: &mut Line) -> Result<Command, Diagnostic> {
    let mut grade = Grade::new(line.file(flag("ASSIGNMENT", "The tasks, in TOML"))?, Vec::new());
    let folder = line.name(flag("FOLDER", "It has a folder for each student").with(Rule::Required));
    let student =
        line.text(flag("--student NAME", "Mark only this student. FOLDER may be their own folder"));
    line.access.export = line.name(flag(
        "--feedback FOLDER",
        "Write a page of feedback for each student into this new folder",
    ));
    grade.feedback_pages = line.access.export.is_some();
    let limits = &mut grade.limits;
    line.limit(
        &mut limits.max_steps,
        "--max-steps N",
        "The most instructions to execute in one test",
    );
    line.limit(&mut limits.max_memory, "--max-memory N", "The most memory for one program, in MiB");

    // The command itself reports what is wrong with the assignment, and points at the line.
    let text = grade.assignment.clone().decode(None);
    let (Some(folder), Some(assignment)) =
        (folder, text.ok().and_then(|(source, _)| Assignment::read(source.text()).ok()))
    else {
        return Ok(grade.into());
    };
    if let Some(pages) = &line.access.export
        && student.is_none()
        && is_straight_inside(pages, &folder)
    {
        let (pages, folder) = (pages.display(), folder.display());
        let error = usage_error(format!("`{pages}` would be taken for a student the next time"));
        return Err(error.help(format!("give `--feedback` a folder outside `{folder}`")));
    }
    let own_name = grade.assignment.name();
    let beside = &own_name[..own_name.rfind(['/', '\\']).map_or(0, |at| at + 1)];
    for name in assignment.problem_files() {
        let is_absolute =
            name.starts_with(['/', '\\']) || name.contains(":\\") || name.contains(":/");
        let path = if is_absolute { name.into() } else { format!("{beside}{name}") };
        match line.read(path.as_ref()) {
            Ok(file) => grade.problems.push(File::new(name, file.bytes())),
            Err(error) if error.code == crate::Code::Unreadable => {}
            Err(error) => return Err(error),
        }
    }
    grade.submissions =
        line.submissions(&folder, student.as_deref(), &|name| assignment.asks_for(name))?;
    Ok(grade.into())
}

/// It goes by the names alone.
fn is_straight_inside(inner: &OsStr, folder: &OsStr) -> bool {
    let parts = |name: &OsStr| -> Vec<String> {
        let name = name.to_string_lossy();
        name.split(['/', '\\']).filter(|part| !["", "."].contains(part)).map(String::from).collect()
    };
    parts(inner).split_last().is_some_and(|(_, parent)| parent == parts(folder))
}
