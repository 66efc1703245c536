//! Marking the lex and yacc programs of a class.

use crate::Bench;
use anyhow::{Result, ensure};

const STUDENTS: usize = 100;

const TESTS: [(&str, &str); 5] = [
    ("2 + 3 * 4", "14"),
    ("(1 - 8) / 2", "-3.5"),
    ("9 - 4 - 3", "2"),
    ("-2 * -3", "6"),
    ("1 + * 2", "syntax error"),
];

/// Builds each student's calculator, and prints how many tests pass in all. One process works for each
/// of two halves of the class, since complab has two threads.
const SCRIPT: &str = r#"mark() {
    for folder in "$@"; do (
        cd "$folder" && flex calc.l && bison -d -o y.tab.c calc.y && gcc -w lex.yy.c y.tab.c -lfl -o calc || exit
        for test in 1 2 3 4 5; do
            [ "$(./calc < "../../input$test")" = "$(cat "../../output$test")" ] && echo passed
        done
        rm lex.yy.c y.tab.c y.tab.h calc
    ) done
}
{ mark class/*[02468] & mark class/*[13579]; wait; } | wc -l
"#;

pub fn run(bench: &Bench) -> Result<()> {
    let sample = |name| std::fs::read_to_string(bench.root.join("samples/lexyacc").join(name));
    let (scanner, grammar) = (sample("calc.l")?, sample("calc.y")?);
    for student in 0..STUDENTS {
        // No two files are the same, and every third student has the wrong associativity.
        let mut own = format!("{grammar}\nint student_{student};\n");
        if student % 3 == 0 {
            own = own.replace("%left '+' '-'", "%right '+' '-'");
        }
        std::fs::create_dir_all(bench.folder.join(format!("class/s{student}")))?;
        bench.write(&format!("class/s{student}/calc.y"), own)?;
        bench.write(&format!("class/s{student}/calc.l"), format!("/* {student} */\n{scanner}"))?;
    }
    let mut assignment = String::from(
        "format = 1\n[[task]]\nname = \"calc\"\npoints = 5\nrun = [\"*.l\", \"*.y\"]\n",
    );
    for ((input, output), number) in TESTS.iter().zip(1..) {
        assignment += &format!("[[task.test]]\ninput = \"{input}\\n\"\noutput = \"{output}\"\n");
        bench.write(&format!("input{number}"), format!("{input}\n"))?;
        bench.write(&format!("output{number}"), output)?;
    }
    bench.write("calc.toml", assignment)?;
    bench.write("mark.sh", SCRIPT)?;

    let entrants =
        [("complab", "complab grade calc.toml class"), ("flex, Bison and gcc", "sh mark.sh")];
    let marks = bench.json(entrants[0].1)?;
    let totals = marks["students"].as_array().into_iter().flatten();
    let own: f64 = totals.filter_map(|student| student["total"].as_f64()).sum();
    let theirs: f64 = bench.output(entrants[1].1)?.trim().parse()?;
    ensure!(own == theirs && own > 0.0, "{own} tests pass for complab, and {theirs} for gcc");
    bench.race(&format!("Marking {STUDENTS} calculators, with 5 tests each"), &entrants)?;
    Ok(())
}
