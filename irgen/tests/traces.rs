//! A run with its steps is the same run.

mod common;

use common::{generator, optimised, pascal, program};
use complab_irgen::internal::code_of;
use complab_irgen::internal::trace::{Event, HolderKind, Role, Trace, Wanted, run_traced};
use complab_irgen::{Environment, Pass, Program, RunLimits};

fn traced(program: &Program, input: &str, most_steps: u64) -> Trace {
    let mut limits = RunLimits::default();
    (limits.max_steps, limits.max_depth) = (1_000_000, 1000);
    let (mut plain_output, mut output, mut rest) = (Vec::new(), Vec::new(), input.as_bytes());
    let plain = program.run(limits, &mut input.as_bytes(), &mut plain_output).unwrap();
    let environment = Environment::new(&mut rest, &mut output);
    let (outcome, trace) = run_traced(
        code_of(program),
        limits,
        environment,
        Wanted { most_steps, snapshots: true, ..Wanted::default() },
    )
    .unwrap();
    assert_eq!((&outcome, &output), (&plain, &plain_output));

    let numbered = trace.steps.iter().filter(|step| step.number.is_some()).count() as u64;
    assert_eq!(numbered + trace.omitted.0, outcome.steps);
    assert_eq!(trace.steps.last().map_or(0, |step| step.output.end), output.len());
    trace
}

#[test]
fn each_instruction_of_a_random_program_is_a_step_or_is_counted_as_left_out() {
    for seed in 0..15 {
        for source in [generator::program(seed, "", false), pascal::program(seed)] {
            let plain = program(&source);
            traced(&plain, "", 200);
            traced(&optimised(&plain, Pass::EVERY), "", 200);
        }
    }
}

fn changes(trace: &Trace) -> Vec<String> {
    let all = trace.steps.iter().flat_map(|step| &step.changes);
    let own = all.filter(|(name, _)| !name.starts_with('t'));
    own.map(|(name, value)| format!("{name} = {value}")).collect()
}

#[test]
fn a_change_is_named_as_the_source_names_it() {
    let source = r#"struct p { char c; int v[2]; struct p *next; } a[2]; char s[8]; int n;
        int main() { struct p *q = malloc(sizeof *q); a[1].v[1] = 5; q->next = &a[1];
                     q->next->c = 'x'; scanf("%d %s", &n, s); int *i = &q->v[1]; *i = n; }"#;
    let expected = [
        "q = &block1",
        "a[1].v[1] = 5",
        "block1.next = &a[1]",
        "a[1].c = 'x'",
        "n = 7",
        "s = \"hi\"",
        "i = &block1.v[1]",
        "block1.v[1] = 7",
    ];
    assert_eq!(changes(&traced(&program(source), "7 hi", 100)), expected);

    let source = "type colour = (red, green); var v: array[5..6] of colour; ok: boolean;
                  begin v[6] := green; ok := v[6] = green end.";
    assert_eq!(changes(&traced(&program(source), "", 100)), ["v[6] = green", "ok = true"]);
}

#[test]
fn the_end_of_a_long_run_has_the_input_that_was_read_before_it() {
    let source = "int sum, n; while (scanf(\"%d\", &n) == 1) sum += n; sum = -sum;";
    let trace = traced(&program(source), &"3 ".repeat(10_000), 20);
    assert_eq!(changes(&trace).last().unwrap(), "sum = -30000");
}

#[test]
fn the_last_picture_marks_what_an_error_is_about() {
    let cases = [
        ("int v[3]; v[3] = 1;", "v[3]: outside"),
        ("int v[3], *p = v - 1; print *p;", "v[-1]: outside"),
        ("int m[2][3], i = 4; m[0][i] = 1;", "index 4: outside"),
        ("char s[3]; strcpy(s, \"long\");", "s[3]: outside"),
        ("int *p = 0; *p = 1;", "p: NULL"),
        ("int *p = malloc(4); free(p); *p = 1;", "block1, freed"),
        ("int *p = malloc(4); free(p); free(p);", "block1, freed"),
        ("int *f() { int x = 1, *p = &x; return p; } int *q = f(); print *q;", "x, gone"),
        ("int *p = malloc(8); p[0] = 1; print p[1];", ": ?"),
        ("int f(int n) { int x; if (n) x = 1; return x; } f(0);", "x: ?"),
    ];
    for (source, expected) in cases {
        let last = traced(&program(source), "", 100).steps.pop().unwrap();
        assert!(matches!(last.event, Event::Error(_)), "{source}");
        let mut marked = Vec::new();
        for holder in last.snapshot.unwrap().holders {
            if holder.role == Role::Wrong && holder.kind == HolderKind::Gone {
                marked.push(holder.title);
            }
            for row in holder.rows {
                let wrong = row.cells.iter().filter(|cell| cell.role == Role::Wrong);
                marked.extend(wrong.map(|cell| format!("{}: {}", row.name, cell.text)));
            }
        }
        assert!(marked.iter().any(|mark| mark == expected), "{source}: {marked:?}");
    }
}
