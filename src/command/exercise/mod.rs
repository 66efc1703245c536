//! `complab exercise`

mod moodle;
pub(super) mod request;
mod solution;
pub(super) mod task;

use super::{automata, compile};
use crate::command::{self, Emit, MakeExercise, TargetOptions};
use crate::context::Context;
use crate::failure::{Outcome, usage_error};
use crate::json::Json;
use crate::line::word_for;
use crate::loaded::shell_word;
use crate::present::{Answer, Export, Out};
use crate::{Format, Options};
use complab_course::exercise::Topic;
use complab_report::{Listing, Table};
use request::{MOST_PROBLEMS, TOPICS};
use solution::Solution;
use task::Task;

struct Problem {
    task: Task,
    solution: Solution,
    /// The result of the command that solves it, if it is to be shown.
    working: Option<Box<dyn Answer>>,
}

pub(super) struct Sheet {
    problems: Vec<Problem>,
    command: MakeExercise,
}

pub(super) fn run(context: &mut Context, command: MakeExercise) -> Outcome<Sheet> {
    if !(1..=3).contains(&command.level) {
        return Err(usage_error("the level is 1, 2 or 3").into());
    }
    let seeds = match command.count {
        None => vec![command.seed.clone()],
        Some(count @ 1..=MOST_PROBLEMS) => {
            (1..=count).map(|number| format!("{}-{number}", command.seed)).collect()
        }
        Some(_) => {
            return Err(usage_error(format!("`--count` is from 1 to {MOST_PROBLEMS}")).into());
        }
    };
    let shows_working =
        command.solution && !matches!(context.options.format, Format::Json | Format::Moodle);
    let mut problems = Vec::new();
    for seed in seeds {
        let task = Task::new(command.topic, command.level, &seed);
        // What the engines say of a file that the student has never seen would only puzzle.
        let options = Options { format: context.options.format, ..Options::default() };
        let solution = Solution::new(&mut Context::new(options.clone(), None), &task)?;
        let working = if shows_working { working(&task, options)? } else { None };
        problems.push(Problem { task, solution, working });
    }
    Ok(Sheet { problems, command })
}

/// With these, no value of a problem has to be stored and loaded again.
fn enough_registers() -> TargetOptions {
    TargetOptions { registers: 16, ..TargetOptions::default() }
}

/// The general command's view of a problem, where it says more than the solution's own steps.
fn working(task: &Task, mut options: Options) -> Outcome<Option<Box<dyn Answer>>> {
    options.steps = matches!(task.topic, Topic::Dfa | Topic::Live);
    let (context, file) = (&mut Context::new(options, None), task.file());
    let mut compile = command::Compile::new(file.clone());
    compile.live_out = task.check.live_out.clone();
    compile.emit = match task.topic {
        Topic::Dfa => {
            return Ok(Some(Box::new(automata::of_regex(context, command::Regex::new(file))?)));
        }
        Topic::Live => vec![Emit::Live],
        Topic::Tac | Topic::Postfix => vec![Emit::Ast],
        _ => return Ok(None),
    };
    Ok(Some(Box::new(compile::run(context, compile, &mut std::io::sink())?)))
}

impl Problem {
    fn name(&self) -> String {
        let Task { topic, level, seed, .. } = &self.task;
        format!("{}, level {level}, seed {seed}", word_for(TOPICS, *topic).label)
    }

    fn check_command(&self) -> String {
        let mut words = Vec::from_iter(self.task.check.words().iter().map(|word| shell_word(word)));
        words.insert(1, "problem.txt answer.txt".into());
        format!("complab check {}", words.join(" "))
    }

    fn json(&self, json: &mut Json, with_solution: bool) {
        let Problem { task, solution, .. } = self;
        json.set("kind", word_for(TOPICS, task.topic).text);
        json.set("level", task.level);
        json.set("seed", &task.seed);
        json.set("statement", &task.statement);
        json.set("problem", &task.text);
        json.set("check", task.check.words());
        json.set("grid", &solution.grid);
        if with_solution {
            json.set("answer", solution.text());
            json.set("steps", &solution.steps);
        }
    }

    fn present_solution<'a>(&'a self, out: &mut Out<'a>, suffix: &str) {
        let Out::Document(document) = out else { return };
        let Solution { lines, grid, steps } = &self.solution;
        let is_own_working = self.working.is_none() || self.task.topic == Topic::Postfix;
        if let Some(working) = &self.working {
            document.section("working", format!("Working{suffix}"));
            working.present(out);
        }
        let Out::Document(document) = out else { return };
        if is_own_working && steps != lines && self.task.topic != Topic::Items {
            if self.working.is_none() {
                document.section("working", format!("Working{suffix}"));
            }
            document
                .push(Listing::new(steps.iter().flat_map(|step| step.lines()).map(String::from)));
        }
        document.section("answer", format!("Answer{suffix}"));
        if self.task.topic == Topic::Dfa {
            document
                .paragraph("This is the minimal DFA above, with its states named afresh in order.");
        }
        match grid {
            Some(grid) => document.push(Table::new(
                &Vec::from_iter(grid.heads.iter().map(String::as_str)),
                grid.rows(),
            )),
            None => document.push(Listing::new(lines.iter().cloned())),
        };
    }
}

impl Answer for Sheet {
    fn title(&self) -> String {
        format!("{}, level {}", word_for(TOPICS, self.command.topic).label, self.command.level)
    }

    fn present<'a>(&'a self, out: &mut Out<'a>) {
        let MakeExercise { solution, count, .. } = self.command;
        if let Out::Json(json) = out {
            self.problems[0].json(json, solution);
            if count.is_some() {
                json.objects("problems", &self.problems, |json, problem| {
                    problem.json(json, solution);
                });
            }
            return;
        }
        for (problem, number) in self.problems.iter().zip(1..) {
            let Out::Document(document) = out else { return };
            let heading = match count {
                Some(_) => format!("Problem {number}, seed {}", problem.task.seed),
                None => problem.name(),
            };
            document.section("statement", heading).paragraph(&problem.task.statement);
            document.push(Listing::new(problem.task.text.lines().map(String::from)));
            if solution {
                problem.present_solution(
                    out,
                    &if count.is_some() { format!(" {number}") } else { String::new() },
                );
            }
        }
        if let (Out::Document(document), None, false) = (out, count, solution) {
            document.section("vary", "To mark your answer").paragraph(
                "Save the problem and your answer as two files. `--solution` shows the working.",
            );
            document.push(Listing::new([self.problems[0].check_command()]));
        }
    }

    fn export(&self, export: Export) -> Outcome<String> {
        match export {
            Export::Moodle => Ok(moodle::bank(&self.problems)),
            _ => Err(export.refusal()),
        }
    }
}
