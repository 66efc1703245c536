//! A question bank in Moodle's XML.
//!
//! Moodle marks an answer itself where there is only one: sets, an LL(1) table, postfix. The other
//! kinds have many right answers. They become essays, with one answer and its command for the grader.

use super::Problem;
use super::request::TOPICS;
use super::solution::Grid;
use crate::line::word_for;
use complab_course::exercise::Topic;

pub(super) fn bank(problems: &[Problem]) -> String {
    let mut xml = String::from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<quiz>\n");
    if let Some(first) = problems.first() {
        // With a category of their own, a quiz can draw one of the problems for each student.
        let path = format!(
            "$course$/top/{}, level {}",
            word_for(TOPICS, first.task.topic).label,
            first.task.level
        );
        xml += &format!(
            "  <question type=\"category\">\n    <category><text>{}</text></category>\n  </question>\n",
            escaped(&path)
        );
    }
    for problem in problems {
        xml += &question(problem);
    }
    xml + "</quiz>\n"
}

/// Text for XML or HTML. XML cannot hold control characters at all.
fn escaped(text: &str) -> String {
    let mut result = String::new();
    for c in text.chars() {
        match c {
            '&' => result += "&amp;",
            '<' => result += "&lt;",
            '>' => result += "&gt;",
            '\n' => result.push(c),
            _ if c.is_control() || ('\u{FFFE}'..='\u{FFFF}').contains(&c) => {
                result.push('\u{FFFD}');
            }
            _ => result.push(c),
        }
    }
    result
}

fn html_field(name: &str, html: &str) -> String {
    format!("    <{name} format=\"html\"><text>{}</text></{name}>\n", escaped(html))
}

fn preformatted(text: &str) -> String {
    format!("<pre>{}</pre>", escaped(text))
}

fn question(problem: &Problem) -> String {
    let Problem { task, solution, .. } = problem;
    let mut text = String::from("<p>");
    for (place, part) in task.statement.split('`').enumerate() {
        text +=
            &if place % 2 == 1 { format!("<code>{}</code>", escaped(part)) } else { escaped(part) };
    }
    text += &format!("</p>{}", preformatted(&task.text));

    let (kind, own_fields) = match (task.topic, &solution.grid) {
        (Topic::Sets | Topic::Ll1 | Topic::Live, Some(grid)) => {
            text += &cloze(grid, task.topic != Topic::Ll1);
            ("cloze", String::new())
        }
        (Topic::Postfix, _) => {
            let mut fields = String::from("    <usecase>1</usecase>\n");
            let spaced = solution.lines.join(" ").replace('*', "\\*");
            for answer in [spaced.replace(' ', ""), spaced] {
                fields += &format!(
                    "    <answer fraction=\"100\" format=\"plain_text\"><text>{}</text></answer>\n",
                    escaped(&answer)
                );
            }
            text += "<p>Put one space between all symbols, or none at all.</p>";
            ("shortanswer", fields)
        }
        _ => {
            let help = format!(
                "<p>Other answers are right too. To mark one:</p>{}",
                preformatted(&problem.check_command())
            );
            let fields = "    <responseformat>monospaced</responseformat>\n    <responsefieldlines>20</responsefieldlines>\n";
            (
                "essay",
                format!(
                    "{fields}{}",
                    html_field("graderinfo", &(preformatted(&solution.text()) + &help))
                ),
            )
        }
    };
    format!(
        "  <question type=\"{kind}\">\n    <name><text>{}</text></name>\n{}{}{own_fields}  </question>\n",
        escaped(&problem.name()),
        html_field("questiontext", &text),
        html_field("generalfeedback", &preformatted(&solution.steps.join("\n"))),
    )
}

/// A table with boxes to tick in each cell if `has_sets`, and else with a list to choose from.
fn cloze(grid: &Grid, has_sets: bool) -> String {
    let mut html = String::from("<table border=\"1\"><tr>");
    for head in &grid.heads {
        html += &format!("<th>{}</th>", escaped(head));
    }
    for (name, cells) in grid.names.iter().zip(&grid.cells) {
        html += &format!("</tr><tr><th>{}</th>", escaped(name));
        for cell in cells {
            let mut right = vec![cell.as_str()];
            if has_sets {
                right = cell.trim_matches(['{', '}', ' ']).split(", ").collect();
            }
            let own_choices =
                grid.choices.iter().filter(|choice| has_sets || choice.starts_with(name.as_str()));
            // Moodle wants one right choice at least, so an empty cell has its own.
            let mut choices = Vec::new();
            for choice in own_choices.map(String::as_str).chain([""]) {
                let label = if choice.is_empty() { "(empty)" } else { choice };
                choices.push(format!(
                    "{}{}",
                    if right.contains(&choice) { "=" } else { "" },
                    escaped(label)
                ));
            }
            html += &format!(
                "<td>{{1:{}:{}}}</td>",
                if has_sets { "MULTIRESPONSE_H" } else { "MULTICHOICE" },
                choices.join("~")
            );
        }
    }
    html + "</tr></table>"
}
