//! The marks of a class: as a table, as CSV, as Gradescope's `results.json`, and as a page for each
//! student.

use super::assignment::Task;
use super::{Graded, Mark, Student};
use crate::File;
use crate::failure::Outcome;
use crate::present::{Answer, Export, Out};
use complab_report::{Document, Format, Row, Settings, Table};
use complab_source::counted;
use std::collections::BTreeSet;

/// To hundredths, so that a total is the sum of what the table shows.
fn rounded(points: f64) -> f64 {
    (points * 100.0).round() / 100.0
}

fn points(task: &Task, mark: &Mark) -> f64 {
    rounded(task.points * mark.share)
}

impl Graded {
    fn tasks_of<'a>(&'a self, student: &'a Student) -> impl Iterator<Item = (&'a Task, &'a Mark)> {
        self.assignment.tasks.iter().zip(&student.marks)
    }

    fn total(&self, student: &Student) -> f64 {
        rounded(self.tasks_of(student).map(|(task, mark)| points(task, mark)).sum())
    }

    /// The name, the points for each task, and the total.
    fn row(&self, student: &Student) -> Vec<String> {
        let each = self.tasks_of(student).map(|(task, mark)| points(task, mark));
        [student.name.clone()]
            .into_iter()
            .chain(each.chain([self.total(student)]).map(|it| it.to_string()))
            .collect()
    }

    fn feedback<'a>(&'a self, document: &mut Document<'a>, student: &'a Student) {
        for (task, mark) in self.tasks_of(student) {
            let verdict = format!(
                "{}: {} of {}. {}",
                task.name,
                points(task, mark),
                task.points,
                mark.feedback[0]
            );
            document.verdict(mark.share == 1.0, verdict);
            for sentence in &mark.feedback[1..] {
                document.paragraph(sentence);
            }
        }
    }

    fn heading(&self, student: &Student) -> String {
        format!(
            "{}: {} of {}",
            student.name,
            self.total(student),
            rounded(self.assignment.points())
        )
    }

    /// A web page for each student, under a name that every system can store.
    pub(super) fn feedback_pages(&self) -> Outcome<Vec<File>> {
        let (mut pages, mut taken) = (Vec::new(), BTreeSet::new());
        for student in &self.students {
            let mut document = Document::new(self.title());
            document.section("student", self.heading(student));
            self.feedback(&mut document, student);
            let mut page = Vec::new();
            complab_report::write(document, Format::Html, &Settings::default(), &mut page)?;

            let is_safe = |c: char| c.is_alphanumeric() || " -_()".contains(c);
            let stem = String::from_iter(
                student.name.chars().take(50).map(|c| if is_safe(c) { c } else { '_' }),
            );
            let mut name = format!("{stem} feedback.html");
            let mut number = 1;
            while !taken.insert(name.to_lowercase()) {
                number += 1;
                name = format!("{stem} feedback {number}.html");
            }
            pages.push(File::new(name, page));
        }
        Ok(pages)
    }

    fn csv(&self) -> Outcome<String> {
        let mut writer = csv::Writer::from_writer(Vec::new());
        let mut write = |cells: Vec<String>| {
            writer.write_record(cells.into_iter().map(as_text)).map_err(std::io::Error::from)
        };
        let is_from_moodle = self.students.iter().any(|student| student.participant.is_some());
        let mut heads = vec!["name".to_string()];
        heads.extend(self.assignment.tasks.iter().map(|task| task.name.clone()));
        heads.extend(["total".into(), "to look at".into()]);
        heads.extend(is_from_moodle.then(|| "identifier".into()));
        write(heads)?;
        for student in &self.students {
            let doubts = self.tasks_of(student).filter_map(|(task, mark)| {
                Some(format!("{}: {}", task.name, mark.doubt.as_ref()?))
            });
            let mut row = self.row(student);
            row.push(Vec::from_iter(doubts).join(". "));
            // Moodle's own worksheet calls a student so.
            let identifier =
                student.participant.as_ref().map(|number| format!("Participant {number}"));
            row.extend(is_from_moodle.then(|| identifier.unwrap_or_default()));
            write(row)?;
        }
        let bytes = writer.into_inner().map_err(|error| error.into_error())?;
        Ok(String::from_utf8_lossy(&bytes).into())
    }

    fn gradescope(&self) -> String {
        let student = &self.students[0];
        let mut tests = Vec::new();
        for ((task, mark), number) in self.tasks_of(student).zip(1..) {
            tests.push(serde_json::json!({
                "name": task.name,
                "number": format!("{number}"),
                "score": points(task, mark),
                "max_score": task.points,
                "output": mark.feedback.join("\n"),
            }));
        }
        format!("{:#}\n", serde_json::json!({ "score": self.total(student), "tests": tests }))
    }
}

/// A spreadsheet would run a cell that starts like a formula.
fn as_text(cell: String) -> String {
    let is_formula =
        cell.starts_with(['\t', '\r', '\n']) || cell.trim_start().starts_with(['=', '+', '-', '@']);
    if is_formula { format!("'{cell}") } else { cell }
}

impl Answer for Graded {
    fn title(&self) -> String {
        self.assignment.title.clone().unwrap_or("Marks".into())
    }

    fn present<'a>(&'a self, out: &mut Out<'a>) {
        let out_of = rounded(self.assignment.points());
        let document = match out {
            Out::Document(document) => document,
            Out::Json(json) => {
                json.set("title", self.title());
                json.set("out_of", out_of);
                return json.objects("students", &self.students, |json, student| {
                    json.set("name", &student.name);
                    json.set("total", self.total(student));
                    json.objects("tasks", self.tasks_of(student), |json, (task, mark)| {
                        json.set("name", &task.name);
                        json.set("points", points(task, mark));
                        json.set("out_of", task.points);
                        json.set("feedback", mark.feedback.join("\n"));
                        json.set("to_look_at", &mark.doubt);
                    });
                });
            }
        };

        let mut doubts = Vec::new();
        for student in &self.students {
            for (task, mark) in self.tasks_of(student) {
                doubts.extend(mark.doubt.iter().map(|doubt| {
                    Row::from([student.name.clone(), task.name.clone(), doubt.clone()])
                        .ending_in_prose()
                }));
            }
        }
        let mean = rounded(
            self.students.iter().map(|student| self.total(student)).sum::<f64>()
                / self.students.len() as f64,
        );
        let summary = format!(
            "{}, with a mean of {mean} out of {out_of}. {} to look at.",
            counted(self.students.len(), "student"),
            counted(doubts.len(), "answer")
        );
        if self.is_summary {
            document.paragraph(summary);
            return;
        }
        let mut heads = vec!["Student".to_string()];
        heads.extend(
            self.assignment.tasks.iter().map(|task| format!("{} /{}", task.name, task.points)),
        );
        heads.push(format!("Total /{out_of}"));
        let table = Table::new(
            &Vec::from_iter(heads.iter().map(String::as_str)),
            self.students.iter().map(|student| self.row(student)),
        );
        document
            .section("marks", self.title())
            .push(table.right(&Vec::from_iter(1..heads.len())))
            .paragraph(summary);
        if !doubts.is_empty() {
            document
                .section("doubts", "To look at")
                .push(Table::new(&["Student", "Task", "Why"], doubts));
        }
        if !self.shows_feedback {
            document.paragraph("`--steps` shows each student's mistakes, and `--feedback FOLDER` writes a page for each.");
            return;
        }
        for student in &self.students {
            document.section("student", self.heading(student));
            self.feedback(document, student);
        }
    }

    fn export(&self, export: Export) -> Outcome<String> {
        match export {
            Export::Csv => self.csv(),
            Export::Gradescope => Ok(self.gradescope()),
            _ => Err(export.refusal()),
        }
    }
}
