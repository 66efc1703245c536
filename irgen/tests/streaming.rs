//! A long C program is compiled one function at a time. The result must be that of the usual way.

mod common;

use common::{generator, listing, output, scrambled};
use complab_irgen::internal::was_streamed;
use complab_irgen::{Jumps, Options, compile};
use complab_source::Diagnostics;

/// All that a user can see of a compilation, and whether it went one function at a time.
fn result(source: &str, options: Options) -> (String, bool) {
    let mut diagnostics = Diagnostics::default();
    let compilation = compile(source, options, &mut diagnostics);
    let mut seen = format!("{:#?}\n{} tokens\n", diagnostics.sorted(), compilation.token_count());
    if let Some(program) = compilation.program() {
        seen += &listing(program);
        seen += &format!("{:?}\n{:?}\n", program.listing_spans(), program.symbols().rows());
        seen += &output(program, "3 4 5");
    }
    (seen, was_streamed(&compilation))
}

/// Compares the two ways, and returns whether the quick one got to the end.
fn streams_with(source: &str, mut options: Options) -> bool {
    options.fewest_streamed_tokens = usize::MAX;
    let (usual, was_streamed) = result(source, options);
    assert!(!was_streamed);
    options.fewest_streamed_tokens = 0;
    let (quick, was_streamed) = result(source, options);
    assert_eq!(quick, usual, "in\n{source}");
    was_streamed
}

fn streams(source: &str) -> bool {
    streams_with(source, Options::default())
}

#[test]
fn random_programs_get_the_same_code() {
    let mut streamed = 0;
    for seed in 0..60 {
        let mut options = Options::default();
        options.jumps = if seed % 3 == 0 { Jumps::Both } else { Jumps::FallThrough };
        options.first_number = if seed % 4 == 0 { Some(100) } else { None };
        streamed += usize::from(streams_with(&generator::program(seed, "", false), options));
    }
    assert!(streamed >= 50, "only {streamed} programs were compiled one function at a time");
}

#[test]
fn programs_with_slips_get_the_same_messages() {
    for seed in 0..60 {
        streams(&scrambled(&generator::program(seed, "", false), seed));
    }
}

#[test]
fn the_tours_of_the_language_get_the_same_code() {
    let tours = [
        include_str!("programs/language.c"),
        include_str!("programs/library.c"),
        include_str!("programs/macros.c"),
    ];
    let streamed = tours.map(streams);
    assert!(streamed.contains(&true));
}

#[test]
fn a_file_of_many_batches_gets_the_same_code() {
    let mut source = String::from("int f0(int n) { return n; }\n");
    for number in 1..3000 {
        let before = number - 1;
        source += &format!("int g{number}[2] = {{{number}, sizeof(long)}};\n");
        source += &format!("int f{number}(int n) {{\n");
        if number % 100 == 0 {
            source += "static int calls = 7; n += calls++;\n";
        }
        source += &format!("switch (n % 3) {{ case 1: n += g{number}[1]; }}\n");
        source += &format!("return f{before}(n + 1); }}\n");
    }
    source += "int main(void) { printf(\"%d\", f2999(0)); return 0; }\n";
    assert!(streams(&source));
}

/// The tokens after the last directive are expanded in place, a piece at a time. A directive at the
/// very end leaves none for that.
#[test]
fn macros_may_grow_and_shrink_a_long_file() {
    let head = "#define TWICE(x) ((x) + (x))\n#define FIRST(x, y) x\n#define ONE 1\n";
    let grows = "s = TWICE(TWICE(s % 7)) + ONE;\n".repeat(1500);
    let shrinks = "s = FIRST(s + ONE, (a b c d e f, g h i j k l m));\n".repeat(1500);
    let long_call = format!("s = FIRST(s, {});\n", "unused ".repeat(9000));
    for parts in [[&grows, &shrinks, &long_call], [&shrinks, &long_call, &grows]] {
        let body = parts.map(String::as_str).concat();
        let source = format!("{head}int main() {{ int s = 1;\n{body} print s; }}\n");
        let (in_place, _) = result(&source, Options::default());
        let (copied, _) = result(&format!("{source}#undef ONE\n"), Options::default());
        let from_the_code = |seen: &str| seen.split_once(" tokens\n").unwrap().1.to_string();
        assert!(from_the_code(&in_place).len() > 100_000);
        assert!(from_the_code(&in_place) == from_the_code(&copied));
    }
}

#[test]
fn both_ways_refuse_the_same_nesting() {
    let source = "int main() { int a = 1; { { return -(a + -(a + a)); } } }";
    let mut streamed = Vec::new();
    for most in 0..16 {
        let mut options = Options::default();
        options.max_nesting = most;
        streamed.push(streams_with(source, options));
    }
    assert!(!streamed[5] && streamed[15] && streamed.is_sorted(), "{streamed:?}");
}

#[test]
fn what_a_function_leaves_for_later_is_kept() {
    for source in [
        "int f(void) { static int n[2] = {4, 5}; return n[1]++; } int main() { return f(); }",
        "double f(int); int main() { print f(3); } double f(int n) { return n / 2.0; }",
        "extern int n; int f(void) { return n; } int g(void) { return 1 + 2; } int main() {}",
        "int f(void) { struct s { int a; } x = {1}; return x.a; } int main() { return f(); }",
        "struct s; int f(struct s *p) { return p != 0; } struct s { int a; }; int main() {}",
        "int t1, L1; int main() { while (t1 < 3) t1 = t1 + L1 + 1; return 0; }",
    ] {
        assert!(streams(source), "{source}");
    }
}

#[test]
fn it_gives_up_when_the_rest_of_the_file_changes_earlier_code() {
    for source in [
        "int main() { print half(3); } double half(int n) { return n / 2.0; }",
        "extern int v[]; int main() { return v[1]; } int v[4];",
        "int f(); int main() { return f(2); } int f(int n) { return n; }",
        "int main() { return 0; } int n; n = 4; print n;",
        "struct s { int t1; } x; int main() { return x.t1 * 2 + 1; }",
        "int a = 1, b = a && a; int main() { if (b) return 1; return 0; }",
        "int f(int n) { return n; } int main() { return f(1) + missing; }",
        "int f(void) { return 1; } int main() { return f() + ; }",
        "struct s { int a; int b } x; int main() { return x.b; }",
        "int f(a, b); int main() { return 0; }",
    ] {
        assert!(!streams(source), "{source}");
    }
}
