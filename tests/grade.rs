//! `complab grade`

mod support;

use serde_json::{Value, json};
use std::path::{Path, PathBuf};
use support::{Finished, complab};

const GRAMMAR: &str = "S -> a A | b\nA -> c | ε\n";
const SETS: &str = "FIRST(S) = {a, b}\nFIRST(A) = {c, ε}\nFOLLOW(S) = {$}\nFOLLOW(A) = {$}\n";
const SETS_TASK: &str = "[[task]]\nname = \"sets\"\npoints = 4\ncheck = \"sets\"\nproblem = \"g.txt\"\nanswer = \"sets.*\"\n";
const SUM_TASK: &str = "[[task]]\nname = \"sum\"\npoints = 2\nrun = \"*.c\"\n\
    [[task.test]]\ninput = \"2 3\"\noutput = \"5\"\n[[task.test]]\ninput = \"1 1\"\ncontains = \"2\"\n";
const SUM: &str = "#include <stdio.h>\nint main() { int a, b; scanf(\"%d %d\", &a, &b); printf(\"%d  \\n\\n\", a + b); }";

struct Class(tempfile::TempDir);

impl Class {
    fn new(tasks: &str) -> Class {
        let class = Class(tempfile::tempdir().unwrap());
        class.write("a.toml", format!("format = 1\n{tasks}"));
        class.write("g.txt", GRAMMAR);
        std::fs::create_dir(class.path("in")).unwrap();
        class
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), contents).unwrap();
    }

    fn grade(&self, folder: &str, options: &[&str]) -> Finished {
        let (assignment, folder) = (self.path("a.toml"), self.path(folder));
        let words = [
            "grade",
            assignment.to_str().unwrap(),
            folder.to_str().unwrap(),
            "--max-steps",
            "200000",
        ];
        complab(&[&words, options].concat(), "")
    }

    fn students(&self) -> Vec<Value> {
        let finished = self.grade("in", &["--format", "json"]);
        assert_eq!(finished.code, Some(0), "{}", finished.out);
        finished.json()["students"].as_array().unwrap().clone()
    }

    fn totals(&self) -> Value {
        self.students().iter().map(|it| json!([it["name"], it["total"]])).collect()
    }
}

#[test]
fn nobody_of_a_thousand_loses_a_mark() {
    let class = Class::new(&format!(
        "{SETS_TASK}{SUM_TASK}\
        [[task]]\nname = \"own\"\npoints = 1\nexercise = \"postfix\"\nanswer = \"own.txt\"\n\
        [[task]]\nname = \"left\"\npoints = 8\ncheck = \"grammar\"\nproblem = \"e.txt\"\nrequire = \"no-left-recursion\"\nanswer = \"left*\"\n\
        [[task]]\nname = \"digits\"\npoints = 16\nrun = [\"*.l\", \"*.y\"]\n[[task.test]]\ninput = \"a12\"\noutput = \"aD\"\n"
    ));
    class.write("e.txt", "E -> E + id | id");
    let own = complab(
        &["exercise", "postfix", "--seed=s", "--count=1000", "--solution", "--format=json"],
        "",
    )
    .json();
    let (mut dice, mut expected) = (fastrand::Rng::with_seed(4), Vec::new());
    // Most of the time goes into compiling, so only some hand in programs unless the slow checks run.
    let programs_in = if support::runs_slow_checks("a class of 1,000 programs") { 1 } else { 10 };
    for number in 0..1000 {
        let name = format!("s-{}", number + 1);
        std::fs::create_dir(class.path(&format!("in/{name}"))).unwrap();
        // For each file: a right one and its points, and a wrong one and its points.
        let files = [
            ("Sets.TXT", (SETS, 4.0), ("Q1. Ans:\nFi(S) = {a, b}\n?? S ??", 1.0)),
            ("own.txt", (own["problems"][number]["answer"].as_str().unwrap(), 1.0), ("+", 0.0)),
            ("lab/left.txt", ("E -> id R\nR -> + id R | ε", 8.0), ("E -> E + id | id", 0.0)),
            ("sum.c", (SUM, 2.0), ("int main() { for (;;) printf(\"5\"); }", 0.0)),
            ("d.l", ("%%\n[0-9]+ printf(\"D\");", 16.0), ("%%\n[0-9] for (;;);", 0.0)),
        ];
        let (mut points, is_absent) = ([0.0; 5], dice.u8(..20) == 0);
        for (task, (file, right, wrong)) in files.into_iter().enumerate() {
            let path = format!("in/{name}/{file}");
            match dice.u16(..300) {
                _ if is_absent || task >= 3 && number % programs_in != 0 => {}
                0 => class.write(&path, "a ".repeat(600_000)),
                1..20 => class.write(&path, b"%PDF\0\x01\xff\0\0\x9c"),
                20..40 => class.write(&path, ""),
                roll => {
                    let (text, earned) = if roll < 90 { wrong } else { right };
                    class.write(&path, text);
                    points[task] = earned;
                }
            }
        }
        expected.push((name, [0, 3, 1, 2, 4].map(|task| points[task])));
    }
    expected.sort_by(|a, b| a.0.cmp(&b.0));

    let students = class.students();
    assert_eq!(students.len(), 1000);
    for (student, (name, points)) in students.iter().zip(expected) {
        let tasks = student["tasks"].as_array().unwrap();
        let given = Vec::from_iter(tasks.iter().map(|task| task["points"].as_f64().unwrap()));
        assert_eq!((&student["name"], &given[..]), (&json!(name), &points[..]), "{student}");
        assert_eq!(student["total"], points.iter().sum::<f64>());
        for task in tasks {
            let feedback = task["feedback"].as_str().unwrap();
            assert!(
                !feedback.is_empty()
                    && (!feedback.starts_with("Not marked") || task["to_look_at"].is_string())
            );
        }
    }
}

#[test]
fn moodle_s_folders_and_files_are_known_by_the_student_s_name() {
    let class = Class::new(&format!("{SETS_TASK}{SUM_TASK}"));
    class.write("in/Ann Lee_101_assignsubmission_file_/sets.txt", SETS);
    class.write("in/Ann Lee_101_assignsubmission_onlinetext_/sum.c", SUM);
    class.write("in/Bo_Wu_102_assignsubmission_file_sets.txt", SETS);
    class.write("in/Cy_103_assignsubmission_file/sets.txt", SETS);
    class.write("in/Cy_104_assignsubmission_file/work.zip", "PK");
    class.write("in/__MACOSX/._sets.txt", "");
    assert_eq!(
        class.totals(),
        json!([["Ann Lee", 6.0], ["Bo_Wu", 4.0], ["Cy (103)", 4.0], ["Cy (104)", 0.0]])
    );
    assert!(
        class.students()[3]["tasks"][0]["to_look_at"].as_str().unwrap().contains("does not unpack")
    );
}

#[test]
fn a_program_has_its_own_student_s_files_and_changes_none() {
    let class = Class::new(
        "[[task]]\nname = \"f\"\npoints = 2\nrun = \"p.c\"\n[[task.test]]\noutput = \"7\"\n[[task.test]]\noutput = \"7\"\n",
    );
    let program = |name: &str| {
        format!(
            "#include <stdio.h>\n#include \"own.h\"\nint main() {{ FILE *f = fopen(\"{name}\", \"r\"); if (!f) return 1; putchar(fgetc(f));\n\
            fclose(f); f = fopen(\"{name}\", \"w\"); fputc(OTHER, f); fclose(f); }}"
        )
    };
    for (student, file) in [("a", "data.txt"), ("b", "../a/data.txt")] {
        class.write(&format!("in/{student}/p.c"), program(file));
        class.write(&format!("in/{student}/own.h"), "#define OTHER '8'");
    }
    class.write("in/a/data.txt", "7");
    class.write("in/c/p.c", "#include \"../a/p.c\"");
    assert_eq!(class.totals(), json!([["a", 2.0], ["b", 0.0], ["c", 0.0]]));
    assert_eq!(std::fs::read(class.path("in/a/data.txt")).unwrap(), b"7");
}

#[test]
#[cfg(unix)]
fn a_link_to_another_s_work_is_not_followed() {
    let class = Class::new(SETS_TASK);
    class.write("in/a/sets.txt", SETS);
    class.write("in/b/note.md", "");
    std::os::unix::fs::symlink("../a/sets.txt", class.path("in/b/sets.txt")).unwrap();
    std::os::unix::fs::symlink("../a", class.path("in/b/inner")).unwrap();
    assert_eq!(class.totals(), json!([["a", 4.0], ["b", 0.0]]));
}

#[test]
fn a_mistake_in_the_assignment_points_at_its_line() {
    let change = |old, new| format!("format = 1\n{SETS_TASK}{SUM_TASK}").replacen(old, new, 1);
    for (assignment, line, words) in [
        (change("format = 1", "format = 2"), 1, "format 2"),
        (change("format = 1", "title = \"x\""), 1, "does not say its format"),
        (change("points = 4", "points = four"), 4, ""),
        (change("points = 4", "points = -1"), 4, "from 0"),
        (change("answer =", "answers ="), 7, "unknown field"),
        (change("check = \"sets\"", "check = \"set\""), 5, "`set` is not known"),
        (change("g.txt", "gone.txt"), 6, "cannot read `gone.txt`"),
        (change("g.txt", "a.toml\"\nmethod = \"slr"), 7, "`method` is for"),
        (change("answer =", "require = [\"complete\", \"cnf\"]\nanswer ="), 7, "check grammar"),
        (change("problem = \"g.txt\"", "exercise = \"slr\""), 5, "does not go with"),
        (change("name = \"sum\"", "name = \"sets\""), 9, "earlier task"),
        (change("output = \"5\"", ""), 12, "every program would pass"),
    ] {
        let class = Class::new("");
        class.write("a.toml", &assignment);
        class.write("in/a/sets.txt", SETS);
        let finished = class.grade("in", &["--format", "json"]);
        let (result, error) = (finished.json(), finished.json()["diagnostics"][0].clone());
        assert_eq!(
            (finished.code, result.get("students"), &error["line"]),
            (Some(2), None, &json!(line)),
            "{assignment}\n{error}"
        );
        assert!(error["message"].as_str().unwrap().contains(words), "{error}");
    }
}

#[test]
fn the_marks_go_to_a_spreadsheet_to_pages_and_to_gradescope() {
    let class = Class::new(&format!("{SETS_TASK}{SUM_TASK}"));
    class.write("in/-1,2/sets.txt", "FIRST(S) = {a, <b>}");
    class.write("in/ann/sets.txt", SETS);
    class.write("in/ann/sum.c", SUM.replace("a + b", "a * b + 1"));
    let (csv, pages) = (class.path("marks.csv"), class.path("pages"));
    class.grade("in", &["-o", csv.to_str().unwrap(), "--feedback", pages.to_str().unwrap()]).ok();
    let read = |path: &Path| std::fs::read_to_string(path).unwrap();
    let rows = Vec::from_iter(csv::Reader::from_path(&csv).unwrap().records().map(Result::unwrap));
    assert_eq!(
        (&rows[0][0], &rows[1]),
        ("'-1,2", &csv::StringRecord::from(vec!["ann", "4", "1", "5", ""]))
    );

    let page = read(&pages.join("ann feedback.html"));
    assert!(
        page.contains("should be &quot;5&quot;, but is &quot;7&quot;") && !page.contains("-1,2"),
        "{page}"
    );
    assert_eq!(pages.read_dir().unwrap().count(), 2);

    let results = class.grade("in/ann", &["--format", "gradescope"]).json();
    let test = &results["tests"][1];
    assert_eq!(
        json!([results["score"], test["name"], test["score"], test["max_score"]]),
        json!([5.0, "sum", 1.0, 2.0])
    );
    assert_eq!(class.grade("in", &["--format", "gradescope"]).code, Some(2));
    // The marks must not take the place of somebody's work.
    assert_eq!(
        class.grade("in", &["-o", class.path("in/ann/sets.txt").to_str().unwrap()]).code,
        Some(2)
    );
    assert_eq!(read(&class.path("in/ann/sets.txt")), SETS);
}

#[test]
fn what_lies_beside_an_answer_does_not_cost_its_mark() {
    let class = Class::new(&format!(
        "{SETS_TASK}{SUM_TASK}[[task]]\nname = \"own\"\npoints = 1\nexercise = \"postfix\"\nanswer = \"own.txt\"\n"
    ));
    let own =
        complab(&["exercise", "postfix", "--seed=Ann", "--solution", "--format=json"], "").json();
    let files = [
        ("sets (1).txt", SETS),
        ("sets.bak", "FIRST(S) = {}"),
        ("sum.c", &SUM.replace("printf(\"", "printf(\"\\n")),
        ("old/sum.c", "int main() {}"),
        ("y.tab.c", "#line"),
        ("own.txt", own["answer"].as_str().unwrap()),
    ];
    for (name, text) in files {
        class.write(&format!("in/Ann_1_assignsubmission_file_/{name}"), text);
    }
    // 20 does not contain 2.
    class.write("in/Ann_2_assignsubmission_file_/sum.c", SUM.replace("a + b", "20"));
    assert_eq!(class.totals(), json!([["Ann (1)", 7.0], ["Ann (2)", 0.0]]));
    assert!(class.grade("in", &["--format", "csv"]).ok().contains(",Participant 1\n"));
}

/// The reasons under "To look at".
fn to_look_at(class: &Class) -> String {
    let text = class.grade("in", &[]).ok();
    text.split_once("To look at").map_or(String::new(), |(_, reasons)| reasons.into())
}

#[test]
fn the_same_symbols_in_every_set_earn_nothing() {
    let class = Class::new(SETS_TASK);
    class.write("g.txt", "E -> T X\nX -> + T X | ε\nT -> F Y\nY -> * F Y | ε\nF -> ( E ) | id\n");
    let both = |head| {
        format!("FIRST({head}) = {{+, *, (, ), id, ε}}\nFOLLOW({head}) = {{+, *, (, ), id, $}}\n")
    };
    class.write("in/ann/sets.txt", ["E", "X", "T", "Y", "F"].map(both).concat());
    assert_eq!(class.totals()[0][1].as_f64(), Some(0.0));
}

#[test]
fn work_that_lies_loose_gets_a_row() {
    let class = Class::new(SETS_TASK);
    for name in ["ann/sets.txt", "bob_sets.txt", "zed.zip", "notes.txt"] {
        class.write(&format!("in/{name}"), SETS);
    }
    let names = Vec::from_iter(class.students().iter().map(|student| student["name"].clone()));
    assert_eq!(names, ["ann", "bob_sets.txt", "zed.zip"]);
}

#[test]
fn one_student_is_picked_from_the_class() {
    let class = Class::new(SETS_TASK);
    class.write("in/ann/sets.txt", SETS);
    class.write("in/bob/sets.txt", "FIRST(S) = {a, b}");
    let marks = class.grade("in", &["--student=bob", "--format=json"]).json();
    assert_eq!(marks["students"].as_array().unwrap().len(), 1);
    assert_eq!(marks["students"][0]["total"].as_f64(), Some(1.0));
}

#[test]
fn the_feedback_does_not_become_a_student() {
    let class = Class::new(SETS_TASK);
    class.write("in/ann/sets.txt", SETS);
    let pages = class.path("in").join("feedback");
    let refused = class.grade("in", &["--feedback", pages.to_str().unwrap()]);
    assert!(refused.code == Some(2) && refused.err.contains("taken for a student"));
    assert!(!pages.exists());
}

#[test]
fn a_mark_that_is_lost_by_a_name_or_by_letter_case_is_listed() {
    let class = Class::new(
        "[[task]]\nname = \"own\"\npoints = 1\nexercise = \"postfix\"\nanswer = \"own.txt\"\n\
        [[task]]\nname = \"c\"\npoints = 1\nrun = \"*.c\"\n[[task.test]]\ncontains = \"valid\"\n",
    );
    let own = complab(&["exercise", "postfix", "--seed=21CS4", "--solution", "--format=json"], "");
    class.write("in/21cs4/own.txt", own.json()["answer"].as_str().unwrap());
    class.write("in/21cs4/a.c", "#include <stdio.h>\nint main() { puts(\"Valid\"); }");
    class.write("in/Jose\u{301}/own.txt", "a b +");
    class.write("in/Jose\u{301}/a.c", "int f(); int main() { return f(); }");
    class.write("in/Jose\u{301}/b.c.txt", "int f() { return 0; }");
    let reasons = to_look_at(&class);
    for reason in ["the seed \"21CS4\"", "only the letter case", "an accent", "`b.c.txt` was left"]
    {
        assert!(reasons.contains(reason), "{reason}: {reasons}");
    }
}
