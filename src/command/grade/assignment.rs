//! The file that lists an assignment's tasks. Teachers keep it, so it carries its format's version.

use crate::File;
use crate::command::check::request::{ANALYSES, EXERCISES, METHODS, REQUIREMENTS};
use crate::command::exercise::request::TOPICS;
use crate::command::{Check, Topic};
use crate::line::Choices;
use complab_source::{Code, Diagnostic, Span, excerpt, joined};
use serde::Deserialize;
use toml::Spanned;

/// The newest format that this release reads.
const FORMAT: i64 = 1;

pub(super) struct Assignment {
    pub title: Option<String>,
    pub tasks: Vec<Task>,
}

pub(super) struct Task {
    pub name: String,
    pub points: f64,
    /// The names of the student's files. `*` stands for any characters, and `?` for one.
    pub patterns: Vec<String>,
    pub work: Work,
    /// Where a fault of its problem or its options is shown.
    pub span: Span,
}

pub(super) enum Work {
    /// Everybody answers one problem. The `Check` has only the name of its file.
    Written(Box<Check>),
    /// Each student answers the problem that their name gives, at this level.
    Seeded(Topic, usize),
    Program(Vec<Test>),
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Test {
    pub name: Option<String>,
    #[serde(default)]
    pub input: String,
    #[serde(default)]
    pub arguments: Vec<String>,
    pub output: Option<String>,
    pub contains: Option<Texts>,
}

#[derive(Clone, Deserialize)]
#[serde(untagged, expecting = "a text in quotes, or a list of them")]
pub(super) enum Texts {
    One(String),
    Several(Vec<String>),
}

impl Texts {
    pub fn all(&self) -> &[String] {
        match self {
            Texts::One(text) => std::slice::from_ref(text),
            Texts::Several(texts) => texts,
        }
    }
}

#[derive(Deserialize)]
struct Version {
    format: Option<Spanned<i64>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Written {
    #[serde(rename = "format")]
    _format: i64,
    title: Option<String>,
    #[serde(default)]
    task: Vec<WrittenTask>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
struct WrittenTask {
    name: Spanned<String>,
    points: Spanned<f64>,
    check: Option<Spanned<String>>,
    problem: Option<Spanned<String>>,
    exercise: Option<Spanned<String>>,
    level: Option<Spanned<usize>>,
    answer: Option<Spanned<Texts>>,
    require: Option<Spanned<Texts>>,
    method: Option<Spanned<String>>,
    input: Option<Spanned<String>>,
    analysis: Option<Spanned<String>>,
    live_out: Option<Spanned<Texts>>,
    run: Option<Spanned<Texts>>,
    #[serde(default)]
    test: Vec<Spanned<Test>>,
}

fn span_of<T>(value: &Spanned<T>) -> Span {
    Span::new(value.span().start, value.span().end)
}

pub(super) fn fault(span: impl Into<Option<Span>>, message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Code::Assignment, span, message)
}

fn parse<T: serde::de::DeserializeOwned>(text: &str) -> Result<T, Diagnostic> {
    toml::from_str(text).map_err(|error| {
        fault(
            error.span().map(|span| Span::new(span.start, span.end)),
            error.message().trim().replace('\n', "; "),
        )
    })
}

fn chosen<T: Copy>(choices: &Choices<T>, text: &str, span: Span) -> Result<T, Diagnostic> {
    let found = choices.iter().find(|(_, word)| word.text == text || word.alias == Some(text));
    found.map(|&(value, _)| value).ok_or_else(|| {
        let all = joined(choices.iter().map(|(_, word)| word.text), "or");
        fault(span, format!("`{}` is not known here", excerpt(text)))
            .help(format!("it may be {all}"))
    })
}

fn chosen_by<T: Copy>(choices: &Choices<T>, value: &Spanned<String>) -> Result<T, Diagnostic> {
    chosen(choices, value.get_ref(), span_of(value))
}

/// The words of `"a, b"` or of `["a", "b"]`.
fn words(texts: &Spanned<Texts>) -> impl Iterator<Item = &str> {
    texts
        .get_ref()
        .all()
        .iter()
        .flat_map(|text| text.split([',', ' ']))
        .filter(|word| !word.is_empty())
}

impl Assignment {
    pub fn read(text: &str) -> Result<Assignment, Diagnostic> {
        match parse::<Version>(text)?.format {
            Some(format) if *format.get_ref() == FORMAT => {}
            Some(format) => {
                let message = format!(
                    "this complab reads format {FORMAT}, and the file has format {}",
                    format.get_ref()
                );
                return Err(
                    fault(span_of(&format), message).help("a newer format needs a newer complab")
                );
            }
            None => {
                let error = fault(Span::new(0, 0), "the assignment does not say its format");
                return Err(error.help(format!("make `format = {FORMAT}` its first line")));
            }
        }
        let written: Written = parse(text)?;
        let mut tasks: Vec<Task> = Vec::new();
        for task in written.task {
            if tasks.iter().any(|earlier| earlier.name == *task.name.get_ref()) {
                return Err(fault(span_of(&task.name), "an earlier task has this name"));
            }
            tasks.push(task.checked()?);
        }
        if tasks.is_empty() {
            return Err(fault(Span::new(0, 0), "the assignment has no task")
                .help("start each with `[[task]]`"));
        }
        Ok(Assignment { title: written.title, tasks })
    }

    pub fn problem_files(&self) -> impl Iterator<Item = &str> {
        self.tasks.iter().filter_map(|task| match &task.work {
            Work::Written(check) => Some(check.problem.name()),
            _ => None,
        })
    }

    pub fn asks_for(&self, file: &str) -> bool {
        self.tasks.iter().any(|task| task.asks_for(file))
    }

    pub fn points(&self) -> f64 {
        self.tasks.iter().map(|task| task.points).sum()
    }
}

impl Task {
    /// `file` may be in a folder of the student's own.
    pub fn asks_for(&self, file: &str) -> bool {
        let letters = |text: &str| Vec::from_iter(text.to_lowercase().chars());
        // A browser calls a second download `sets (1).txt`.
        let file =
            &(1..10).fold(file.to_string(), |name, copy| name.replace(&format!(" ({copy})."), "."));
        let (whole, last) = (letters(file), letters(super::last_name(file)));
        self.patterns.iter().any(|pattern| {
            fits(&letters(pattern), if pattern.contains('/') { &whole } else { &last })
        })
    }
}

fn fits(pattern: &[char], name: &[char]) -> bool {
    // `fitting[n]` says whether the pattern so far fits the first n characters.
    let mut fitting = vec![false; name.len() + 1];
    fitting[0] = true;
    for &sign in pattern {
        if sign == '*' {
            let first = fitting.iter().position(|&fits| fits).unwrap_or(fitting.len());
            fitting[first..].fill(true);
            continue;
        }
        for at in (0..name.len()).rev() {
            fitting[at + 1] = fitting[at] && (sign == '?' || sign == name[at]);
        }
        fitting[0] = false;
    }
    fitting[name.len()]
}

impl WrittenTask {
    fn checked(self) -> Result<Task, Diagnostic> {
        let (name, points) = (span_of(&self.name), *self.points.get_ref());
        if !(0.0..=1e6).contains(&points) {
            return Err(fault(
                span_of(&self.points),
                "the points are a number from 0 to a million",
            ));
        }
        let files = self.run.as_ref().or(self.answer.as_ref());
        let Some(patterns) =
            files.map(|files| files.get_ref().all().to_vec()).filter(|all| !all.is_empty())
        else {
            let help = "give `answer = \"sets.*\"` for a written answer, or `run = [\"*.l\"]` for a program";
            return Err(fault(name, "this task names none of the student's files").help(help));
        };
        let span = self.problem.as_ref().map_or(name, span_of);
        let work = match (&self.run, &self.exercise) {
            (Some(_), _) => {
                self.refuse_keys("a task with `run`", |key| key != "run" && key != "test")?;
                Work::Program(checked_tests(self.test, name)?)
            }
            (None, Some(exercise)) => self.seeded(exercise)?,
            (None, None) => self.written()?,
        };
        Ok(Task { name: self.name.into_inner(), points, patterns, work, span })
    }

    /// A key that would have no effect is a mistake.
    fn refuse_keys(&self, kind: &str, is_refused: impl Fn(&str) -> bool) -> Result<(), Diagnostic> {
        let keys = [
            ("check", self.check.as_ref().map(span_of)),
            ("problem", self.problem.as_ref().map(span_of)),
            ("exercise", self.exercise.as_ref().map(span_of)),
            ("level", self.level.as_ref().map(span_of)),
            ("answer", self.answer.as_ref().map(span_of)),
            ("require", self.require.as_ref().map(span_of)),
            ("method", self.method.as_ref().map(span_of)),
            ("input", self.input.as_ref().map(span_of)),
            ("analysis", self.analysis.as_ref().map(span_of)),
            ("live-out", self.live_out.as_ref().map(span_of)),
            ("test", self.test.first().map(span_of)),
        ];
        match keys.into_iter().find(|&(key, span)| span.is_some() && is_refused(key)) {
            Some((key, span)) => Err(fault(span, format!("{kind} takes no `{key}`"))),
            None => Ok(()),
        }
    }

    fn seeded(&self, exercise: &Spanned<String>) -> Result<Work, Diagnostic> {
        let (topic, level) =
            (chosen_by(TOPICS, exercise)?, self.level.as_ref().map_or(1, |level| *level.get_ref()));
        if !(1..=3).contains(&level) {
            return Err(fault(self.level.as_ref().map(span_of), "the level is 1, 2 or 3"));
        }
        self.refuse_keys("a task with `exercise`", |key| {
            ["problem", "input", "live-out", "test"].contains(&key)
        })?;
        // An exercise says itself how it is marked. The task may repeat that, but not say otherwise.
        let own = crate::command::exercise::task::Task::new(topic, level, "").check.words();
        let mut said = Vec::from_iter(
            [&self.check, &self.method, &self.analysis]
                .into_iter()
                .flatten()
                .map(|it| (it.get_ref().as_str(), span_of(it))),
        );
        said.extend(
            self.require.iter().flat_map(|it| words(it).map(move |word| (word, span_of(it)))),
        );
        if let Some(&(word, span)) =
            said.iter().find(|&&(word, _)| word != "complete" && !own.iter().any(|it| it == word))
        {
            let message = format!("`{}` does not go with this exercise", excerpt(word));
            return Err(fault(span, message)
                .help("leave this line out: an exercise says itself how it is marked"));
        }
        Ok(Work::Seeded(topic, level))
    }

    fn written(&self) -> Result<Work, Diagnostic> {
        let (Some(kind), Some(problem)) = (&self.check, &self.problem) else {
            let help = "give both `check` and `problem`, or else `exercise`";
            return Err(fault(
                span_of(&self.name),
                "this task does not say what the answer is to be",
            )
            .help(help));
        };
        self.refuse_keys("a task with `problem`", |key| key == "level" || key == "test")?;
        let mut check = Check::new(
            chosen_by(EXERCISES, kind)?,
            File::new(problem.get_ref(), []),
            File::new("", []),
        );
        let at = |span| move |error: Diagnostic| fault(span, error.message.replace("`--", "`"));
        if let Some(require) = &self.require {
            for word in words(require) {
                check.require.push(chosen(REQUIREMENTS, word, span_of(require))?);
            }
            check.check_options().map_err(at(span_of(require)))?;
        }
        if let Some(method) = &self.method {
            check.set_method(chosen_by(METHODS, method)?);
            check.check_options().map_err(at(span_of(method)))?;
        }
        if let Some(analysis) = &self.analysis {
            check.analysis = Some(chosen_by(ANALYSES, analysis)?);
            check.check_options().map_err(at(span_of(analysis)))?;
        }
        if let Some(input) = &self.input {
            check.input = Some(input.get_ref().clone());
            check.check_options().map_err(at(span_of(input)))?;
        }
        check.live_out = self
            .live_out
            .as_ref()
            .map(|names| words(names).filter(|&it| it != "none").map(String::from).collect());
        Ok(Work::Written(Box::new(check)))
    }
}

fn checked_tests(tests: Vec<Spanned<Test>>, task: Span) -> Result<Vec<Test>, Diagnostic> {
    if tests.is_empty() {
        return Err(fault(task, "this task has no test").help("start each with `[[task.test]]`"));
    }
    for test in &tests {
        let Test { output, contains, .. } = test.get_ref();
        let wanted = contains.iter().flat_map(Texts::all);
        if output.is_none() && wanted.clone().all(|text| text.trim().is_empty()) {
            return Err(fault(span_of(test), "every program would pass this test")
                .help("give `output` or `contains`"));
        }
    }
    Ok(tests.into_iter().map(Spanned::into_inner).collect())
}
