//! Commands that have no peer, each against a simpler command of complab's own.

use crate::{Bench, inputs};
use anyhow::{Result, ensure};

pub fn run(bench: &Bench) -> Result<()> {
    bench.write("grammar.y", inputs::yacc(1))?;
    let table = "complab table grammar.y --method lalr";
    let states = bench.json(&format!("{table} --summary"))?["state_count"].clone();
    bench.write("table.md", bench.output(&format!("{table} --format markdown"))?)?;
    let check = "complab check lr grammar.y table.md";
    ensure!(bench.json(check)?["score"] == 1.0, "the table is not marked as right");
    bench.race(
        &format!("Marking a right LALR table of {states} states"),
        &[("with --method", &format!("{check} --method lalr")), ("without it", check)],
    )?;

    for (shape, text) in [
        ("many functions", inputs::program(30_000)),
        ("one function", inputs::long_function(14_400)),
    ] {
        let title = format!("Optimising {} lines in {shape}", text.lines().count());
        bench.write("long.c", text)?;
        let steps = "complab compile long.c -O --steps";
        bench
            .race(&title, &[("run -O", "complab run long.c -O"), ("compile -O --steps", steps)])?;
    }

    let text = inputs::long_function(480_000);
    let title = format!("One function of {} lines", text.lines().count());
    bench.write("long.c", text)?;
    let compile = "complab compile long.c --summary";
    bench.race(&title, &[("compile --summary", compile), ("run", "complab run long.c")])?;
    Ok(())
}
