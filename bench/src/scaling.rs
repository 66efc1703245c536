//! Each command on an input, and on one ten times as large.

use crate::timing::Cost;
use crate::{Bench, inputs};
use anyhow::Result;
use std::io::{Write, stdout};

/// The arguments; the smaller size; and the input of a size. In the arguments, `@` is the input file,
/// `#` the size, and `*` the input itself. What follows a line of `====` in the input is a second file, `%`.
type Case = (&'static str, usize, fn(usize) -> String);

fn sum(terms: usize) -> String {
    vec!["id * ( id + id )"; terms].join(" + ")
}

fn arithmetic(terms: usize) -> String {
    vec!["2 * (3 + 4)"; terms].join(" + ")
}

fn ring(states: usize) -> String {
    let moves: String = (0..states)
        .map(|n| format!("q{n} a q{}\nq{n} b q{}\n", (n + 1) % states, n * 2 % states))
        .collect();
    format!("start: q0\naccept: q1\n{moves}")
}

/// Each nonterminal is left recursive, needs factoring, and has sets of a fixed size.
fn chain(rules: usize) -> String {
    (0..rules)
        .map(|n| format!("N{n} -> N{n} c | a N{0} d | a b\n", n + 1))
        .chain([format!("N{rules} -> z\n")])
        .collect()
}

/// In [`chain`], the inputs that reach the LL(1) conflicts are as long as the grammar, so the
/// answer itself is a square.
fn predictive(rules: usize) -> String {
    (0..rules)
        .map(|n| format!("N{n} -> a N{} d | b\n", n + 1))
        .chain([format!("N{rules} -> z\n")])
        .collect()
}

/// `line` for each number from 0, where `@` is the number and `$` the next.
fn numbered(count: usize, line: &str) -> String {
    let own = |n: usize| line.replace('@', &n.to_string()).replace('$', &(n + 1).to_string());
    (0..count).map(own).collect()
}

fn pascal(routines: usize) -> String {
    let routine = "function f@(n: integer): integer;\nvar r: record x: integer end;\n\
        procedure step; begin r.x := r.x + n end;\nbegin r.x := 0; step; f@ := r.x end;\n";
    let (routines, calls) =
        (numbered(routines, routine), numbered(routines, "s := f@(s) mod 7;\n"));
    format!("program p;\nvar s: integer;\n{routines}begin s := 1;\n{calls}writeln(s) end.\n")
}

fn pl0(routines: usize) -> String {
    let procedures = numbered(routines, "procedure p@; var a; begin a := s; s := a + 1 end;\n");
    format!(
        "var s;\n{procedures}begin s := 0;\n{}write(s) end.\n",
        numbered(routines, "call p@;\n")
    )
}

fn tiny(loops: usize) -> String {
    numbered(loops, "x := 3; repeat x := x - 1 until x = 0;\n") + "write x\n"
}

fn quadruples(rows: usize) -> String {
    format!("(=, 0, _, x)\n{}", numbered(rows, "(+, x, 1, t$)\n(=, t$, _, x)\n"))
}

fn ebnf(rules: usize) -> String {
    numbered(rules, "N@ ::= \"a\" [ N$ ] { \"b\" | \"c\" } \"d\"\n")
        + &format!("N{rules} ::= \"z\"\n")
}

fn jflap(states: usize) -> String {
    let state = "<state id=\"$\"><final/></state>\n\
        <transition><from>@</from><to>$</to><read>a</read></transition>\n";
    format!(
        "<structure><type>fa</type><state id=\"0\"><initial/></state>\n{}</structure>\n",
        numbered(states, state)
    )
}

/// A lex program with this many keywords, which scans its own name.
fn lex_program(keywords: usize) -> String {
    let rules = numbered(keywords, "key@  { count += $; }\n");
    let main = "int main() { yy_scan_string(\"key1\"); yylex(); printf(\"%d\", count); }";
    format!("%option noyywrap\n%{{\n#include <stdio.h>\nint count;\n%}}\n%%\n{rules}%%\n{main}\n")
}

fn scheme(rules: usize) -> String {
    numbered(rules, "N@x -> N@x_1 c { N@x.v = N@x_1.v + 1 } | a N$x { N@x.v = N$x.v }\n")
        + &format!("N{rules}x -> z {{ N{rules}x.v = 0 }}\n")
}

/// Each form is longer than the one before, so ten times the size has three times the steps.
fn derivation(size: usize) -> String {
    let terms = (size * 1000).isqrt();
    (1..terms).map(|count| format!("=> E{}\n", " + T".repeat(count))).collect()
}

fn counting_loop(turns: usize) -> String {
    format!("int s = 0;\nfor (int i = 0; i < {turns}; i++) s += i % 7;\nprint s;\n")
}

/// A long expression with no brackets.
fn statement(terms: usize) -> String {
    format!("x = {}c;\n", "a * b + ".repeat(terms))
}

/// One condition with this many `||`.
fn alternatives(count: usize) -> String {
    format!("if (a < 0{}) a = 1;\n", " || a < b".repeat(count))
}

/// [`predictive`], and an answer with these lines for each of its rules.
fn answered(rules: usize, lines: &str) -> String {
    format!("{}====\n{}", predictive(rules), numbered(rules, lines))
}

fn ll1_table(rules: usize) -> String {
    let cells = answered(rules, "M[N@, a] = N@ -> a N$ d\nM[N@, b] = N@ -> b\n");
    format!("{cells}M[N{rules}, z] = N{rules} -> z\n")
}

/// The whole SLR table of `S -> a a … a`.
fn lr_table(length: usize) -> String {
    let (shifts, end) = (numbered(length, "ACTION[@, a] = s$\n"), length + 1);
    let body = " a".repeat(length);
    format!(
        "S ->{body}\n====\n{shifts}ACTION[{length}, $] = r1\nGOTO[0, S] = {end}\nACTION[{end}, $] = acc\n"
    )
}

fn trace(length: usize) -> String {
    let row = |read| format!("${}  {}$  shift\n", " a".repeat(read), "a ".repeat(length - read));
    format!("S -> a S | a\n====\nStack  Input  Action\n{}", String::from_iter((0..length).map(row)))
}

fn postfix(terms: usize) -> String {
    format!("{}====\nx a b * {}c + =\n", statement(terms), "a b * + ".repeat(terms - 1))
}

/// Additions to `x`, and the code for each.
fn coded(count: usize, code: &str) -> String {
    format!("{}====\n{}", numbered(count, "x = x + @;\n"), numbered(count, code))
}

fn live_sets(blocks: usize) -> String {
    let listing = numbered(blocks, "L@: x = x + 1\nif x < 5 goto L@\n");
    format!("{listing}====\n{}", numbered(blocks, "IN[B$] = {x}\n"))
}

fn assignment(tasks: usize) -> String {
    let task = "[[task]]\nname = \"t@\"\npoints = 1\nexercise = \"slr\"\nanswer = \"sets.*\"\n";
    format!("format = 1\n{}", numbered(tasks, task))
}

const CASES: &[Case] = &[
    ("compile @", 5_000, inputs::program),
    ("compile @ --emit tac --parser ll1", 20_000, inputs::program),
    ("compile @ --emit tac -O", 2_000, inputs::program),
    ("compile @ --emit blocks,dag", 5_000, inputs::program),
    ("compile @ --emit tac --passes all", 2_000, inputs::program),
    ("compile @ --emit reaching,live,available --steps", 1_000, inputs::program),
    ("compile @ --emit dominators,loops,ssa,next-use --steps", 1_000, inputs::program),
    ("compile @ --emit dominators,loops,ssa,next-use --summary", 1_500, inputs::long_function),
    ("compile @ --emit asm --peephole", 2_000, inputs::program),
    ("compile @ --emit asm --allocate labels", 1_500, inputs::long_function),
    ("compile @ --emit asm --allocate colouring", 1_500, inputs::long_function),
    ("compile @ --target x86-64", 5_000, inputs::program),
    ("compile @ --target mips -O --emit asm,frames", 2_000, inputs::program),
    ("compile @ --target riscv --allocate colouring", 1_500, inputs::long_function),
    ("compile @ --emit trace,parse-tree", 500, inputs::program),
    ("compile @ --format json", 5_000, inputs::program),
    ("compile @ --format html", 2_000, inputs::program),
    ("compile @ --format latex", 2_000, inputs::program),
    ("compile @ --format markdown", 2_000, inputs::program),
    ("compile @ --emit backpatch", 1_000, inputs::program),
    ("compile @ --emit tac,quads --jumps both --number 100", 5_000, inputs::program),
    ("compile @ --emit frames", 10_000, inputs::program_with_pointers),
    ("compile @ --emit tac", 20_000, inputs::program_with_pointers),
    ("compile @ --emit tac -O --lang c", 2_000, inputs::program_with_pointers),
    ("run @", 20_000, inputs::program),
    ("run @ --lang pascal", 2_000, pascal),
    ("run @ --lang pl0", 5_000, pl0),
    ("run @ --lang tiny", 10_000, tiny),
    ("run @ --lang tac", 10_000, quadruples),
    ("run @ --max-steps 1000000", 200, lex_program),
    ("run @ --target load-store", 200_000, counting_loop),
    ("run @ --steps", 200_000, counting_loop),
    ("run @ --steps --format html", 200_000, counting_loop),
    ("grammar @ --summary", 1_000, ebnf),
    ("automaton @ --summary", 5_000, jflap),
    ("lex @", 10_000, inputs::program),
    ("automaton @", 10_000, ring),
    ("grammar @", 1_000, chain),
    ("transform @", 1_000, chain),
    ("transform @ --cnf", 1_000, chain),
    ("transform @ --remove-epsilon", 1_000, chain),
    ("grammar @ --procedures", 1_000, predictive),
    ("automaton @ --to-grammar --summary", 10_000, ring),
    ("table @ --method ll1", 1_000, predictive),
    ("table @ --method slr", 1_000, chain),
    ("table @ --method lalr", 1_000, chain),
    ("table @ --method clr", 1_000, chain),
    ("table @ --method op", 1_000, chain),
    ("parse expressions.txt --input-file @ --method slr", 1_000, sum),
    ("parse expressions.txt --input-file @ --method slr --summary", 20_000, sum),
    ("parse expressions.txt --input-file @ --method op", 1_000, sum),
    ("parse expressions.txt --input-file @ --method earley", 1_000, sum),
    ("parse predictive.txt --input-file @ --method ll1", 1_000, sum),
    ("parse predictive.txt --input-file @ --method descent", 1_000, sum),
    ("translate calculator.txt --input-file @", 2_000, arithmetic),
    ("translate calculator.txt --input-file @ --steps --format json", 2_000, arithmetic),
    ("translate @ --class", 1_000, scheme),
    ("transform @ --left-recursion", 1_000, scheme),
    ("run @ --parameters name", 5_000, inputs::program),
    ("run @ --parameters value-result --scope dynamic", 5_000, inputs::program),
    ("run @ --activations", 5_000, inputs::program),
    ("run @ --record", 20_000, inputs::program),
    ("check derivation expressions.txt @", 100, derivation),
    ("check automaton @ @ --require deterministic", 5_000, ring),
    ("check sets @ %", 2_000, |size| answered(size, "FIRST(N@) = { a, b }\n")),
    ("check ll1 @ %", 2_000, ll1_table),
    ("check items @ %", 1_000, |size| answered(size, "I@: N@ -> b .\n")),
    ("check lr @ %", 1_000, lr_table),
    ("check trace @ %", 50, trace),
    ("check postfix @ %", 5_000, postfix),
    ("check tac @ %", 200, |size| coded(size, "t$ = x + @\nx = t$\n")),
    ("check asm @ %", 200, |size| coded(size, "LD R1, x\nADD R1, R1, #@\nST x, R1\n")),
    ("check flow @ %", 500, live_sets),
    ("compile @ --emit phases", 2_000, statement),
    ("compile @ --emit asm --steps", 2_000, statement),
    ("compile @ --emit interference --allocate colouring --steps", 2_000, statement),
    ("compile @ --target 8086 --peephole --steps", 200, statement),
    ("compile @ --emit tac -O --steps", 500, inputs::long_function),
    ("compile @ --emit backpatch --format json", 2_000, alternatives),
    ("lex @ --count", 200_000, inputs::program),
    ("automaton @ --minimise partition --summary", 100, ring),
    ("transform @ --gnf", 1_000, predictive),
    ("parse expressions.txt --input-file @ --sentential", 50, sum),
    ("parse expressions.txt --input-file @ --method slr --recover", 1_000, sum),
    ("exercise slr --count # --solution", 50, statement),
    ("grade @ class", 20, assignment),
    ("bootstrap * --format html", 1_000, |size| vec!["M->M\tin\tM"; size].join(" ")),
];

pub fn run(bench: &Bench) -> Result<()> {
    for path in ["grammars/expressions.txt", "grammars/predictive.txt", "schemes/calculator.txt"] {
        bench.copy(
            &bench.root.join("samples").join(path),
            path.rsplit('/').next().unwrap_or(path),
        )?;
    }
    std::fs::create_dir_all(bench.folder.join("class/ann"))?;
    bench.write("class/ann/sets.txt", "ACTION[0, a] = s1\n")?;
    writeln!(stdout(), "\nTen times the input")?;
    for &(arguments, size, input) in CASES {
        let small = prepared(bench, arguments, "small", size, input(size))?;
        let large = prepared(bench, arguments, "large", size * 10, input(size * 10))?;
        let costs = bench.costs(&[&small, &large], bench.runs.min(3), 0)?;
        let (Cost { seconds, megabytes }, growth) = (costs[1], costs[1].seconds / costs[0].seconds);
        writeln!(
            stdout(),
            "  {arguments:<62}{:>8.0} ms{megabytes:>6.0} MB{growth:>7.1} × the time",
            seconds * 1e3
        )?;
    }
    Ok(())
}

/// Writes the files of a case, and gives its command line.
fn prepared(
    bench: &Bench,
    arguments: &str,
    name: &str,
    size: usize,
    input: String,
) -> Result<String> {
    let (first, second) = input.split_once("====\n").unwrap_or((&input, ""));
    let (file, answer) = (format!("{name}.txt"), format!("{name}-answer.txt"));
    bench.write(&file, first)?;
    bench.write(&answer, second)?;
    let words = arguments.replace('@', &file).replace('%', &answer).replace('#', &size.to_string());
    Ok(format!("complab {}", words.replace('*', first)))
}
