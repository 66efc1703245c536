//! `--keep-going`. Each output is what gcc's binary prints, or would print with zeros in its memory.

mod common;

use complab_irgen::internal::trace::{Wanted, run_traced};
use complab_irgen::internal::{code_of, run_plainly};
use complab_irgen::{Environment, Outcome, Pass, Program, RunLimits};
use complab_source::Code;

fn program(body: &str) -> Program {
    common::program(&format!(
        "#include <stdio.h>\n#include <stdlib.h>\n#include <string.h>\n{body}"
    ))
}

fn run_by(way: impl Fn(RunLimits, Environment) -> Outcome) -> (String, Outcome) {
    let (mut input, mut output) = (&b"a-long-word"[..], Vec::new());
    let mut environment = Environment::new(&mut input, &mut output);
    environment.keeps_going = true;
    let mut limits = RunLimits::default();
    (limits.max_steps, limits.max_memory) = (1_000_000, 4);
    let outcome = way(limits, environment);
    (String::from_utf8_lossy(&output).into(), outcome)
}

/// The fast way, the plain way and the steps all end the same.
fn run(program: &Program) -> (String, Outcome) {
    let fast = run_by(|limits, world| program.run_in(limits, world).unwrap());
    assert_eq!(fast, run_by(|limits, world| run_plainly(code_of(program), limits, world).unwrap()));
    let wanted = Wanted { most_steps: 40, snapshots: true, ..Wanted::default() };
    assert_eq!(
        fast,
        run_by(|limits, world| run_traced(code_of(program), limits, world, wanted).unwrap().0)
    );
    fast
}

#[test]
fn the_program_goes_on_and_each_error_is_told_once() {
    // The program, what it prints, and how many places have an error.
    let cases = [
        ("int main() { int n, i; for (i = 0; i < 9; i++) n++; printf(\"%d\", n); }", "9", 1),
        (
            "int v[3], w = 7; int main() { for (int i = -2; i < 6; i++) v[i] = i; printf(\"%d %d %d\", v[-2], v[5], w); }",
            "-2 5 7",
            3,
        ),
        (
            "int m[2][3] = {1, 2, 3, 4, 5, 6}, j = 4; int main() { printf(\"%d\", m[0][j]); }",
            "5",
            1,
        ),
        (
            "int main() { char *p = malloc(2); strcpy(p, \"12345\"); printf(\"%s %d\", p, atoi(p)); }",
            "12345 12345",
            3,
        ),
        ("int main() { char s[4]; scanf(\"%s\", s); puts(strtok(s, \"w\")); }", "a-long-\n", 3),
        ("int main() { char *s; scanf(\"%s\", s); puts(s); }", "a-long-word\n", 2),
        ("int main() { char s[9]; s[0] = 'a'; puts(s); }", "a\n", 1),
        (
            "struct n { long a, b, c; }; int main() { struct n *p = malloc(sizeof p), q = {1, 2, 3}; *p = q; printf(\"%ld\", p->c); }",
            "3",
            2,
        ),
        ("int main() { int *p = calloc(9, 4); p[8] = 5; free(p); printf(\"%d\", p[8]); }", "5", 1),
        (
            "int main() { int *p = malloc(4); p[1] = 5; p = realloc(p, 8); printf(\"%d\", p[1]); }",
            "5",
            1,
        ),
        (
            "char *f() { char s[9] = \"gone\", *p = s; return p; } int main() { puts(f()); }",
            "gone\n",
            1,
        ),
        ("int f() {} int main() { printf(\"<\"); printf(\"%d\", f()); }", "<0", 1),
        (
            "int gcd(int a, int b) { if (!b) return -a; gcd(b, a % b); } int main() { printf(\"%d\", gcd(12, 18)); }",
            "-6",
            1,
        ),
        (
            "char *copy(char *s) { char *t = strdup(s); } int main() { puts(copy(\"a\")); }",
            "a\n",
            1,
        ),
        ("int main() { char *p = 0; printf(\"[%s]\", p); printf(\"%d\"); }", "[(null)]0", 2),
        (
            "int main() { FILE *f = tmpfile(); fclose(f); printf(\"%d\", getc(f)); fclose(f); }",
            "-1",
            2,
        ),
        ("int main(int n, char **v) { puts(fopen(v[1], \"r\") ? \"yes\" : \"no\"); }", "no\n", 1),
        (
            "int less(int *a, int *b) { return *a - *b; } int main() { int v[2] = {2, 1}; qsort(v, 3, 4, less); printf(\"%d%d\", v[0], v[1]); }",
            "01",
            2,
        ),
    ];
    for (body, printed, errors) in cases {
        let program = program(body);
        let (output, outcome) = run(&program);
        assert_eq!((&output[..], &outcome.error), (printed, &None), "{body}");
        assert!(outcome.warnings.iter().all(|warning| warning.code == Code::KeptGoing));
        assert_eq!(outcome.warnings.len(), errors, "{body}: {:#?}", outcome.warnings);
        assert_eq!(run(&common::optimised(&program, Pass::EVERY)).0, printed, "{body}");

        // Without the flag, the run stops at the first of them.
        let stop = program.run(RunLimits::default(), &mut &b"a-long-word"[..], &mut Vec::new());
        let stop = stop.unwrap().error.unwrap();
        assert_eq!(
            (&stop.message, stop.span),
            (&outcome.warnings[0].message, outcome.warnings[0].span)
        );
        assert!(stop.help.unwrap().ends_with("`--keep-going` warns of this and goes on"), "{body}");
    }
}

#[test]
fn what_would_crash_still_ends_the_run() {
    for body in [
        "int *p; int main() { return *p; }",
        "int n; int main() { return 1 / n; }",
        "int main() { char *s = \"a\"; *s = 0; }",
        "int main() { char *p = malloc(1); free(p); free(p); }",
        "int v[1]; int main() { for (int i = 0;; i++) v[i] = 1; }",
        "char s[1]; int main() { memset(s, 0, -1); }",
        "int main() { return getc(fopen(\"none\", \"r\")); }",
    ] {
        let program = program(body);
        let help = run(&program).1.error.unwrap().help.unwrap();
        assert!(help.ends_with("even `--keep-going` stops here"), "{body}: {help}");
    }
}

#[test]
fn what_is_written_outside_blocks_counts_against_the_limit() {
    let (_, outcome) = run(&program("int main() { for (;;) ((char *) malloc(1))[60000] = 1; }"));
    assert_eq!(outcome.error.unwrap().code, Code::Limit);
}

#[test]
fn a_right_program_runs_as_it_does_without_the_flag() {
    for seed in 0..20 {
        let program = common::program(&common::generator::program(seed, "", false));
        let (output, outcome) = run(&program);
        if outcome.error.is_none() {
            assert_eq!((output, outcome.warnings), (common::output(&program, ""), Vec::new()));
        }
    }
}
