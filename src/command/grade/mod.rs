//! `complab grade`

mod assignment;
mod output;
mod program;
pub(super) mod request;
mod view;
mod written;

use super::exercise::task;
use super::{Grade, Submission, check};
use crate::context::Context;
use crate::failure::{Failure, Outcome, usage_error};
use crate::{File, Format, Options, Severity, Source};
use assignment::{Assignment, Task, Work, fault};
use complab_course::exercise::Topic;
use complab_source::internal::threads::in_order;
use complab_source::{Code, Diagnostic, counted, joined};
use std::sync::Arc;

/// What one student gets for one task.
struct Mark {
    /// From 0 to 1.
    share: f64,
    /// The verdict, and then a sentence for each mistake.
    feedback: Vec<String>,
    /// Why the teacher should look at it.
    doubt: Option<String>,
    /// For a program that ran: whether each test has passed.
    passed: Vec<bool>,
}

impl Mark {
    /// For work that is missing or cannot be read.
    fn none(reason: String) -> Mark {
        Mark {
            share: 0.0,
            feedback: vec![format!("Not marked: {reason}.")],
            doubt: Some(reason),
            passed: Vec::new(),
        }
    }
}

struct Student {
    name: String,
    participant: Option<String>,
    /// One for each task.
    marks: Vec<Mark>,
}

pub(super) struct Graded {
    assignment: Assignment,
    /// By name.
    students: Vec<Student>,
    shows_feedback: bool,
    is_summary: bool,
}

pub(super) fn run(context: &mut Context, command: Grade) -> Outcome<Graded> {
    let Grade { assignment, problems, mut submissions, limits, feedback_pages } = command;
    let source = context.decode(assignment)?;
    let mut assignment =
        Assignment::read(source.text()).map_err(|error| context.malformed(&source, error))?;
    give_problems(context, &source, &mut assignment, &problems)?;
    if submissions.is_empty() {
        return Err(usage_error("there is no work to mark")
            .help("give each student a folder")
            .into());
    }
    if context.options.format == Format::Gradescope && submissions.len() > 1 {
        let message = format!(
            "Gradescope takes one student's result, and here are {}",
            counted(submissions.len(), "folder")
        );
        return Err(usage_error(message)
            .help("give one student's folder, with `--student NAME`")
            .into());
    }
    if feedback_pages && let Some(host) = &mut context.host {
        // A folder that cannot be made is better found before the work than after it.
        host.save(&[])?;
    }

    submissions.sort_by(|a, b| a.name.cmp(&b.name));
    let options = Options {
        encoding: context.options.encoding.clone(),
        max_states: context.options.max_states,
        ..Options::default()
    };
    let mark = |place: usize| {
        let submission = &submissions[place];
        let mut problems = Vec::new();
        let marks = assignment
            .tasks
            .iter()
            .map(|task| mark_task(task, submission, &mut problems, &options, limits));
        Student {
            name: submission.name.clone(),
            participant: submission.participant.clone(),
            marks: marks.collect(),
        }
    };
    let mut students = Vec::new();
    in_order(submissions.len(), mark, |student| -> Outcome<()> {
        students.push(student);
        if let Some(host) = &mut context.host {
            host.progress(students.len(), submissions.len());
        }
        Ok(())
    })?;

    for warning in doubtful_tests(&assignment, &students) {
        context.report(&source, warning);
    }
    let is_seeded = assignment.tasks.iter().any(|task| matches!(task.work, Work::Seeded(..)));
    if let (true, [only]) = (is_seeded, &submissions[..]) {
        let message =
            format!("the student's name, and so the seed of their exercises, is {:?}", only.seed);
        context.log.add(
            None,
            Diagnostic::new(Code::Reading, None, message)
                .help("`--student NAME` gives another")
                .into(),
        );
    }

    let detail = context.detail;
    let shows_feedback = detail.steps || !detail.summary && (detail.is_page || students.len() == 1);
    let graded = Graded { assignment, students, shows_feedback, is_summary: detail.summary };
    if feedback_pages {
        let pages = graded.feedback_pages()?;
        match &mut context.host {
            Some(host) => host.save(&pages)?,
            None => context.files = pages,
        }
    }
    Ok(graded)
}

/// Gives each task the file of its problem, and tries it.
fn give_problems(
    context: &mut Context,
    source: &Arc<Source>,
    assignment: &mut Assignment,
    problems: &[File],
) -> Outcome<()> {
    for task in &mut assignment.tasks {
        let Work::Written(request) = &mut task.work else { continue };
        let name = request.problem.name();
        let Some(file) = problems.iter().find(|file| file.name() == name) else {
            let error = fault(task.span, format!("cannot read `{name}`"));
            return Err(
                context.malformed(source, error.help("it is looked for beside the assignment"))
            );
        };
        request.problem = file.clone();
        if let Err(failure) = check::try_problem(context, request) {
            let cause = if let Failure::Because(error) = failure {
                format!(": {}", error.message)
            } else {
                String::new()
            };
            return Err(context.malformed(
                source,
                fault(task.span, format!("this problem cannot be set{cause}")),
            ));
        }
    }
    Ok(())
}

/// A student has one problem of each topic and level. It is drawn once, and kept in `problems`.
fn own_problem<'a>(
    problems: &'a mut Vec<task::Task>,
    topic: Topic,
    level: usize,
    seed: &str,
) -> &'a task::Task {
    let known = problems.iter().position(|own| own.topic == topic && own.level == level);
    let place = known.unwrap_or(problems.len());
    if known.is_none() {
        problems.push(task::Task::new(topic, level, seed));
    }
    &problems[place]
}

fn mark_task(
    task: &Task,
    submission: &Submission,
    problems: &mut Vec<task::Task>,
    options: &Options,
    limits: super::RunLimits,
) -> Mark {
    let mut files =
        Vec::from_iter(submission.files.iter().filter(|file| task.asks_for(file.name())));
    files.sort_by_key(|file| unlikeliness(file.name()));
    let unread = submission.unread.iter().find(|(name, _)| name.is_empty() || task.asks_for(name));
    let unread =
        unread.map(
            |(name, reason)| {
                if name.is_empty() { reason.clone() } else { format!("`{name}` {reason}") }
            },
        );
    if files.is_empty() {
        return Mark::none(unread.unwrap_or_else(|| nothing_fits(task, submission)));
    }
    let mut mark = match &task.work {
        Work::Written(request) => written::mark(request, &files, options),
        &Work::Seeded(topic, level) => {
            let own = own_problem(problems, topic, level, &submission.seed);
            let mut mark = written::mark(&own.check, &files, options);
            if mark.share < 1.0 {
                let problem = own.text.trim().replace('\n', ";  ");
                mark.feedback.push(format!(
                    "Your problem, from the seed {:?}, was:  {problem}",
                    submission.seed
                ));
                mark.doubt = other_seed(own, &files, options).or(mark.doubt);
            }
            mark
        }
        Work::Program(tests) => program::mark(tests, &files, &submission.files, (options, limits)),
    };
    if mark.share < 1.0 {
        mark.doubt = unread.or_else(|| with_hidden_ending(task, submission)).or(mark.doubt);
    }
    mark
}

/// The student may have typed their name otherwise than their folder has it.
fn other_seed(own: &task::Task, files: &[&File], options: &Options) -> Option<String> {
    if own.seed.contains(|c| ('\u{300}'..='\u{36f}').contains(&c)) {
        return Some("an accent in the folder's name is a character of its own, so the name as it is typed gives another problem; type the folder's name anew".into());
    }
    for seed in [own.seed.to_uppercase(), own.seed.to_lowercase()] {
        if seed != own.seed
            && let other = task::Task::new(own.topic, own.level, &seed)
            && written::mark(&other.check, files, options).share == 1.0
        {
            return Some(format!(
                "the answer is right for the seed {seed:?}; give the folder that name"
            ));
        }
    }
    None
}

/// Notepad adds `.txt` to the name of a file, and Windows hides that.
fn with_hidden_ending(task: &Task, submission: &Submission) -> Option<String> {
    let mut names = submission.files.iter().map(File::name).filter(|name| !task.asks_for(name));
    let name = names.find(|name| name.strip_suffix(".txt").is_some_and(|it| task.asks_for(it)))?;
    Some(format!("`{name}` was left out, because its name ends in `.txt`"))
}

/// Of several files that fit, the least is most likely the one that is meant.
fn unlikeliness(name: &str) -> (bool, usize, usize) {
    let is_backup = ["~", ".bak", ".old", ".orig", ".save", ".tmp", ".swp"]
        .iter()
        .any(|ending| name.to_lowercase().ends_with(ending));
    (is_backup, name.matches('/').count(), name.rfind('.').unwrap_or(name.len()))
}

/// A test that no program passes is more likely the teacher's mistake than everybody's.
fn doubtful_tests(assignment: &Assignment, students: &[Student]) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    for (place, task) in assignment.tasks.iter().enumerate() {
        let Work::Program(tests) = &task.work else { continue };
        let runs = Vec::from_iter(
            students.iter().map(|student| &student.marks[place].passed).filter(|it| !it.is_empty()),
        );
        for (at, test) in tests.iter().enumerate() {
            if runs.len() >= 3 && !runs.iter().any(|passed| passed[at]) {
                let message = format!(
                    "none of the {} programs passes test {} of this task",
                    runs.len(),
                    at + 1
                );
                let lacks_line_end = !test.input.is_empty() && !test.input.ends_with('\n');
                let help = if lacks_line_end {
                    "its input does not end with `\\n`, which a program may need"
                } else {
                    "check what it expects"
                };
                warnings.push(Diagnostic::new(Code::Ambiguous, task.span, message).help(help));
            }
        }
    }
    warnings
}

fn nothing_fits(task: &Task, submission: &Submission) -> String {
    let wanted = joined(task.patterns.iter().map(|pattern| format!("`{pattern}`")), "or");
    let names = submission
        .files
        .iter()
        .map(|file| file.name())
        .chain(submission.unread.iter().map(|(name, _)| name.as_str()));
    let names = Vec::from_iter(names.take(5).map(|name| format!("`{name}`")));
    if names.is_empty() {
        return "the folder is empty".into();
    }
    let is_packed = names.iter().any(|name| {
        [".zip`", ".rar`", ".7z`", ".gz`"]
            .iter()
            .any(|ending| name.to_lowercase().ends_with(ending))
    });
    format!(
        "no file is called {wanted}; there is {}{}",
        names.join(", "),
        if is_packed { ", and complab does not unpack files" } else { "" }
    )
}

/// The name of a file without its folders.
fn last_name(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or_default()
}

/// Why a command on a student's file has failed, on one line.
fn first_error(context: &Context, failure: Failure) -> String {
    if let Failure::Because(error) = failure {
        return error.message;
    }
    let messages = context.log.all(1).shown;
    let Some(message) =
        messages.iter().find(|message| message.diagnostic.severity() == Severity::Error)
    else {
        return "it cannot be read".into();
    };
    let place = match (&message.source, message.position()) {
        (Some(source), Some(position)) => format!("`{}`, line {}: ", source.name(), position.line),
        (Some(source), None) => format!("`{}`: ", source.name()),
        _ => String::new(),
    };
    format!("{place}{}", message.diagnostic.message)
}
