//! The interpreter's fast way gives the same output, steps and errors as its plain way.

mod common;

use common::{generator, listing, optimised, pascal, program, read_listing, tangles, toys};
use complab_interpreter::run;
use complab_irgen::internal::{code_of, run_plainly};
use complab_irgen::{Environment, Language, Outcome, Pass, Program, RunLimits};

fn limited_to(max_steps: u64) -> RunLimits {
    let mut limits = RunLimits::default();
    limits.max_steps = max_steps;
    limits
}

#[track_caller]
fn same_both_ways(code: &Program, limits: RunLimits) -> Outcome {
    let [fast, plain] = [run, run_plainly].map(|run| {
        let (mut input, mut output) = ("3 4 5 6".as_bytes(), Vec::new());
        let outcome =
            run(code_of(code), limits, Environment::new(&mut input, &mut output)).unwrap();
        (outcome, String::from_utf8_lossy(&output).into_owned())
    });
    assert_eq!(fast, plain, "{limits:?}\n{}", listing(code));
    plain.0
}

#[test]
fn random_programs_end_the_same_at_any_limit() {
    let mut errors = 0;
    for seed in 0..60 {
        let sources = [
            generator::program(seed, "", false),
            generator::program(seed, "", true),
            pascal::program(seed),
            toys::program(Language::Pl0, seed).0,
            toys::program(Language::Tiny, seed).0,
        ];
        let mut programs = vec![read_listing(&tangles::listing(seed, 40))];
        for source in sources {
            let plain = program(&source);
            programs.extend([
                optimised(&plain, Pass::EVERY),
                read_listing(&listing(&plain)),
                plain,
            ]);
        }
        let mut rng = fastrand::Rng::with_seed(seed);
        for code in programs {
            let whole = same_both_ways(&code, limited_to(300_000));
            errors += usize::from(whole.error.is_some());
            same_both_ways(&code, limited_to(rng.u64(..=whole.steps)));
        }
    }
    assert!(errors > 30, "only {errors} programs tried an error");
}

#[test]
fn every_operator_and_conversion_agrees_at_the_edges_of_every_type() {
    const TYPES: [&str; 11] = [
        "_Bool",
        "char",
        "unsigned char",
        "short",
        "unsigned short",
        "int",
        "unsigned",
        "long",
        "unsigned long",
        "float",
        "double",
    ];
    const EDGES: &str = "0, 1, -1, 7, -7, 127, 128, 255, 32768, 2147483647, -2147483647 - 1, \
        4294967295, 9223372036854775807, -9223372036854775807 - 1, 16777217";
    for left in TYPES {
        for right in TYPES {
            let mut body = format!("c = b; p(c); c = a + b; p(c); p(-a); p(!a); p(({right}) a);");
            let mut operators = vec!["+", "-", "*", "/", "<", "<=", ">", ">=", "==", "!="];
            if ![left, right].iter().any(|ty| ["float", "double"].contains(ty)) {
                operators.extend(["%", "&", "|", "^", "<<", ">>"]);
                body += "p(~a);";
            }
            for op in operators {
                for other in ["b", &format!("({right}) 7"), &format!("({right}) -1")] {
                    body += &format!("if (b) {{ p(a {op} {other}); if (a {op} {other}) p(1); }}\n");
                }
            }
            let source = format!(
                "#include <stdio.h>
                #define p(x) (sum = sum * 31 + (unsigned long) (x), real = real / 2 + (x))
                long edges[] = {{ {EDGES} }};
                {left} as[15]; {right} bs[15];
                int main() {{
                    for (int i = 0; i < 15; i++) as[i] = bs[i] = edges[i];
                    for (int i = 0; i < 15; i++) for (int j = 0; j < 15; j++) {{
                        {left} a = as[i], c; {right} b = bs[j];
                        unsigned long sum = 0; double real = 0;
                        {body}
                        printf(\"%lu %.17g\\n\", sum, real);
                    }}
                }}"
            );
            assert_eq!(same_both_ways(&program(&source), RunLimits::default()).error, None);
        }
    }
}

#[test]
fn each_mistake_is_the_same_error() {
    let mistakes = [
        "int v[4]; for (int i = 0; i <= 4; i++) v[i] = i;",
        "int v[4] = {0}; for (int i = 3; i >= -1; i--) g += v[i];",
        "int v[4]; v[0] = 1; for (int i = 0; i < 2; i++) g += v[i];",
        "int m[2][3] = {0}; for (int j = 0; j < 4; j++) g += m[0][j];",
        "int m[2][3] = {0}; for (int i = 0; i < 3; i++) g += m[i][0];",
        "for (int i = 1; i <= 4; i += i) row[i] = -1;",
        "for (int i = 3; i >= -1; i--) g += row[i];",
        "for (int j = 0; j < 4; j++) g += cube[1][1][j];",
        "for (int j = 0; j < 4; j++) cube[g][j][g] = 0;",
        "for (int i = 0; i < 4; i++) g += cube[i][g][g];",
        "int v[4]; memcpy(row, v, sizeof v); g = row[g];",
        "int v[4] = {0}; long far = 1L << 32; g = v[far];",
        "int v[4] = {0}, i = 1 << 30; g = v[i];",
        "int *p = malloc(8); p[0] = 1; free(p); g = p[0];",
        "struct s { int a, b; } *p = 0; g = p->b;",
        "char *s = \"hi\"; int i = 1; s[i] = 0;",
        "int x; if (g) x = 1; g = x + 1;",
        "int i = 5; while (1) g = 100 / --i;",
        "int i = 5; while (1) g = 100 % --i;",
        "g = *gone();",
        "g = silent(0);",
        "deeper(0);",
        "for (;;) malloc(1000);",
    ];
    let mut limits = limited_to(1_000_000);
    (limits.max_depth, limits.max_memory) = (500, 1);
    for mistake in mistakes {
        let source = format!(
            "#include <stdlib.h>
            #include <string.h>
            int g, row[4], cube[2][2][3];
            int *gone(void) {{ int x = 1, *p = &x; return p; }}
            int silent(int n) {{ if (n) return 1; }}
            int deeper(int n) {{ return deeper(n + 1) + 1; }}
            int main() {{ deeper; silent(1); g = silent(1) - 1; {mistake} }}"
        );
        assert!(same_both_ways(&program(&source), limits).error.is_some(), "{mistake}");
    }
}

#[test]
fn global_and_local_arrays_of_every_rank_hold_what_is_stored() {
    let body = "
        int step = 2;
        for (int i = 0; i < 4; i += step) v[i] = -5, v[i + 1] = 1L << 40;
        for (int i = 0; i < 2; i++) for (int j = 0; j < 3; j++) {
            m[i][j] = i + j / 2.0;
            for (int k = 0; k < 4; k++) c[i][j][k] = 'a' + 12 * i + 4 * j + k;
        }
        double dot = 0;
        for (int j = 0; j < 3; j++) dot += m[0][j] * m[1][j];
        return (v[step] == -5) + (v[step + 1] >> 40) + (c[step - 1][step][step] == 'w') + 4 * dot;";
    let arrays = "long v[4]; double m[2][3]; char c[2][3][4];";
    for (global, local) in [(arrays, ""), ("", arrays)] {
        let code = program(&format!("{global} int main() {{ {local} {body} }}"));
        let whole = same_both_ways(&code, RunLimits::default());
        // The three tests hold, and the dot product is 0 × 1 + 0.5 × 1.5 + 1 × 2.
        assert_eq!(whole.exit_status, Some(3 + 11));
        for steps in 0..whole.steps {
            same_both_ways(&code, limited_to(steps));
        }
    }
}

#[test]
fn a_run_stops_at_each_step_of_its_loops_and_calls() {
    let code = program(
        "int g, v[9];
        int fib(int n) { return n < 2 ? n : fib(n - 1) + fib(n - 2); }
        void bump(void) { g = g; g++; }
        int main() {
            int n = 8;
            for (int i = 0; i <= n; i++) { if (i == 2) continue; v[i] = fib(i % 5); bump(); }
            for (int i = 8; i > 0; i -= 2) g += v[i - 1];
            return g;
        }",
    );
    let whole = same_both_ways(&code, limited_to(u64::MAX));
    // 8 calls of bump, and v[7] + v[5] + v[3] + v[1] = 1 + 0 + 2 + 1.
    assert_eq!(whole.exit_status, Some(12));
    for steps in 0..whole.steps + 50 {
        same_both_ways(&code, limited_to(steps));
    }
}

#[test]
fn calls_on_strings_agree_at_every_length_and_fault() {
    let calls = [
        "g += strlen(a + i);",
        "g += strcmp(a + i, b);",
        "g += strcmp(b, a + i);",
        "g += *(char *) memcpy(b, a, i);",
        "memcpy(a + 1, a, i); g += a[i];",
        "memcpy(b, a + i, 3); g += b[2];",
        "memcpy(b + i, \"\\377z\", 3); g += strcmp(a, b);",
        "memcpy(\"literal\", a, i);",
    ];
    for size in [8, 40, 41, 200] {
        for filling in ["memset(a, 'x', N);", "memset(a, 'x', N - 1); a[N - 1] = 0;", "a[3] = 0;"] {
            for call in calls {
                let code = program(&format!(
                    "#include <stdio.h>
                    #include <string.h>
                    #define N {size}
                    int main() {{
                        char a[N], b[N] = \"xxxxx\"; long g = 0;
                        {filling}
                        for (int i = 0; i <= N + 1; i++) {{ {call} printf(\"%ld \", g); }}
                    }}"
                ));
                let whole = same_both_ways(&code, RunLimits::default());
                assert!(whole.error.is_some(), "{call} goes past the end at last");
                for limit in (0..2 * whole.steps).step_by(size / 2) {
                    same_both_ways(&code, limited_to(limit));
                }
            }
        }
    }
}
