//! Each way to pass parameters and to find names, against an interpreter that follows the definitions.

mod common;

use common::{listing, messages, optimised, output, program_with, read_listing};
use complab_irgen::{Options, Pass, Passing, Scoping};
use complab_source::Severity;
use fastrand::Rng;
use std::cell::Cell;
use std::rc::Rc;

const PASSINGS: [Passing; 4] =
    [Passing::Value, Passing::Reference, Passing::ValueResult, Passing::Name];
const NAMES: [char; 4] = ['a', 'b', 'c', 'i'];

fn with(passing: Passing, scoping: Scoping) -> Options {
    let mut options = Options::default();
    (options.passing, options.scoping) = (passing, scoping);
    options
}

/// What the program prints, which its optimised code and its listing must print too.
fn printed(source: &str, options: Options) -> String {
    let program = program_with(source, options);
    let printed = output(&program, "");
    assert_eq!(output(&optimised(&program, Pass::EVERY), ""), printed, "optimised\n{source}");
    assert_eq!(output(&read_listing(&listing(&program)), ""), printed, "the listing of\n{source}");
    printed.split_whitespace().collect::<Vec<_>>().join(" ")
}

enum Expression {
    Number(i64),
    Name(char),
    /// `v[e % 3]`
    Element(Box<Expression>),
    /// `(e1 + e2) % 10`
    Sum(Box<Expression>, Box<Expression>),
}

enum Statement {
    Assign(Expression, Expression),
    Print(Expression),
    Call(usize, Vec<Expression>),
}

/// The first has no parameters or variables of its own, and is the program.
struct Procedure {
    parameters: Vec<char>,
    locals: Vec<char>,
    body: Vec<Statement>,
}

fn variable(rng: &mut Rng) -> Expression {
    let name = Expression::Name(NAMES[rng.usize(..4)]);
    if rng.u32(..4) == 0 { Expression::Element(Box::new(name)) } else { name }
}

fn expression(rng: &mut Rng) -> Expression {
    match rng.u32(..6) {
        0 => Expression::Number(rng.i64(0..10)),
        1 | 2 => Expression::Sum(Box::new(variable(rng)), Box::new(expression(rng))),
        _ => variable(rng),
    }
}

/// With `is_nested`, each is declared inside the one before it, and is called only from there.
fn procedures(rng: &mut Rng, is_nested: bool) -> Vec<Procedure> {
    let mut all: Vec<Procedure> = Vec::new();
    for number in 0..4 {
        let mut names = NAMES.to_vec();
        rng.shuffle(&mut names);
        names.truncate(if number == 0 { 0 } else { rng.usize(..4) });
        let locals = names.split_off(rng.usize(..=names.len()));
        all.push(Procedure { parameters: names, locals, body: Vec::new() });
    }
    for number in 0..4 {
        for _ in 0..5 {
            let statement = match rng.u32(..3) {
                0 if number < 3 => {
                    let callee = if is_nested { number + 1 } else { rng.usize(number + 1..4) };
                    Statement::Call(
                        callee,
                        all[callee].parameters.iter().map(|_| expression(rng)).collect(),
                    )
                }
                1 => Statement::Print(expression(rng)),
                _ => Statement::Assign(variable(rng), expression(rng)),
            };
            all[number].body.push(statement);
        }
        all[number].body.extend(NAMES.map(|name| Statement::Print(Expression::Name(name))));
    }
    all
}

fn spell(e: &Expression, remainder: &str) -> String {
    match e {
        Expression::Number(number) => number.to_string(),
        Expression::Name(name) => name.to_string(),
        Expression::Element(index) => format!("v[{} {remainder} 3]", spell(index, remainder)),
        Expression::Sum(a, b) => {
            format!("(({} + {}) {remainder} 10)", spell(a, remainder), spell(b, remainder))
        }
    }
}

fn body(procedure: &Procedure, [assign, remainder, print]: [&str; 3]) -> String {
    let mut text: String =
        procedure.locals.iter().map(|name| format!("{name} {assign} 5; ")).collect();
    for statement in &procedure.body {
        text += &match statement {
            Statement::Assign(l, e) => {
                format!("{} {assign} {};\n", spell(l, remainder), spell(e, remainder))
            }
            Statement::Print(e) => format!("{print}{});\n", spell(e, remainder)),
            Statement::Call(callee, arguments) => {
                let arguments: Vec<String> =
                    arguments.iter().map(|e| spell(e, remainder)).collect();
                format!("p{callee}({});\n", arguments.join(", "))
            }
        };
    }
    text
}

fn in_c(all: &[Procedure]) -> String {
    let mut text = String::from("#include <stdio.h>\nint a, b, c, i, v[3];\n");
    for (number, procedure) in all.iter().enumerate().rev() {
        let parameters: Vec<String> =
            procedure.parameters.iter().map(|name| format!("int {name}")).collect();
        text += &if number == 0 {
            "int main() {".into()
        } else {
            format!("void p{number}({}) {{", parameters.join(", "))
        };
        text.extend(procedure.locals.iter().map(|name| format!("int {name}; ")));
        text += &(body(procedure, ["=", "%", "printf(\"%d \", "]) + "}\n");
    }
    text
}

fn in_pascal(all: &[Procedure], is_nested: bool) -> String {
    let mut inner = String::new();
    for (number, procedure) in all.iter().enumerate().rev() {
        let code = format!("begin\n{}end", body(procedure, [":=", "mod", "writeln("]));
        if number == 0 {
            return format!(
                "program p; var a, b, c, i: integer; v: array[0..2] of integer;\n{inner}{code}."
            );
        }
        let parameters: Vec<String> =
            procedure.parameters.iter().map(|name| format!("{name}: integer")).collect();
        let mut head = format!("procedure p{number}({});", parameters.join("; "));
        head.extend(procedure.locals.iter().map(|name| format!(" var {name}: integer;")));
        inner = if is_nested {
            format!("{head}\n{inner}{code};\n")
        } else {
            format!("{inner}{head}\n{code};\n")
        };
    }
    inner
}

type Place = Rc<Cell<i64>>;

#[derive(Clone)]
enum Meaning<'a> {
    Variable(Place),
    Argument(&'a Expression, Names<'a>),
}

/// The innermost is the last.
type Names<'a> = Vec<(char, Meaning<'a>)>;

struct Interpreter<'a> {
    all: &'a [Procedure],
    passing: Passing,
    /// Whether a procedure sees its caller's names. One that is nested in its caller does.
    sees_caller: bool,
    v: [Place; 3],
    printed: Vec<String>,
}

impl<'a> Interpreter<'a> {
    fn place(&self, e: &'a Expression, names: &Names<'a>) -> Place {
        match e {
            Expression::Number(number) => Rc::new(Cell::new(*number)),
            Expression::Sum(a, b) => {
                Rc::new(Cell::new((self.place(a, names).get() + self.place(b, names).get()) % 10))
            }
            Expression::Element(index) => {
                self.v[self.place(index, names).get() as usize % 3].clone()
            }
            Expression::Name(name) => {
                match &names.iter().rfind(|(own, _)| own == name).unwrap().1 {
                    Meaning::Variable(place) => place.clone(),
                    Meaning::Argument(argument, names) => self.place(argument, names),
                }
            }
        }
    }

    fn run(&mut self, procedure: &'a Procedure, mut names: Names<'a>) {
        names.extend(
            procedure.locals.iter().map(|&name| (name, Meaning::Variable(Rc::new(Cell::new(5))))),
        );
        for statement in &procedure.body {
            match statement {
                Statement::Assign(l, e) => self.place(l, &names).set(self.place(e, &names).get()),
                Statement::Print(e) => self.printed.push(self.place(e, &names).get().to_string()),
                Statement::Call(callee, arguments) => {
                    self.call(&self.all[*callee], arguments, &names);
                }
            }
        }
    }

    fn call(&mut self, callee: &'a Procedure, arguments: &'a [Expression], names: &Names<'a>) {
        let mut inside = names[..if self.sees_caller { names.len() } else { NAMES.len() }].to_vec();
        let mut results = Vec::new();
        for (&name, argument) in callee.parameters.iter().zip(arguments) {
            let place = self.place(argument, names);
            let copy = Rc::new(Cell::new(place.get()));
            if self.passing == Passing::ValueResult {
                results.push((place.clone(), copy.clone()));
            }
            inside.push((
                name,
                match self.passing {
                    Passing::Reference => Meaning::Variable(place),
                    Passing::Name => Meaning::Argument(argument, names.clone()),
                    _ => Meaning::Variable(copy),
                },
            ));
        }
        self.run(callee, inside);
        for (place, copy) in results {
            place.set(copy.get());
        }
    }
}

#[test]
fn random_programs_print_what_the_definitions_give() {
    let mut differing = 0;
    for seed in 0..90 {
        let is_nested = seed % 3 == 0;
        let all = procedures(&mut Rng::with_seed(seed), is_nested);
        let mut answers = Vec::new();
        let both =
            PASSINGS.into_iter().flat_map(|own| [(own, Scoping::Static), (own, Scoping::Dynamic)]);
        for (passing, scoping) in both.filter(|&rules| rules != (Passing::Name, Scoping::Dynamic)) {
            let sees_caller = is_nested || scoping == Scoping::Dynamic;
            let mut interpreter = Interpreter {
                all: &all,
                passing,
                sees_caller,
                v: Default::default(),
                printed: Vec::new(),
            };
            interpreter.run(
                &all[0],
                NAMES.map(|name| (name, Meaning::Variable(Place::default()))).to_vec(),
            );
            let expected = interpreter.printed.join(" ");
            for source in
                [in_pascal(&all, is_nested)].into_iter().chain((!is_nested).then(|| in_c(&all)))
            {
                assert_eq!(
                    printed(&source, with(passing, scoping)),
                    expected,
                    "{passing:?}, {scoping:?}\n{source}"
                );
            }
            answers.push(expected);
        }
        answers.sort();
        answers.dedup();
        differing += answers.len();
    }
    assert!(differing > 150, "the rules matter in too few of the programs: {differing}");
}

#[test]
fn jensen_s_device_and_knuth_s_test_work_by_name() {
    let jensen = "double sum(int k, int last, double term) {
            double s = 0; for (k = 1; k <= last; k++) s += term; return s; }
        int main() { int i, j; print sum(i, 4, i * i), sum(i, 3, sum(j, i, j)); }";
    assert_eq!(printed(jensen, with(Passing::Name, Scoping::Static)), "30 10");
    let man_or_boy = "program knuth;
        function a(k0, x1, x2, x3, x4, x5: integer): integer;
          var k: integer;
          function b: integer; begin k := k - 1; b := a(k, b(), x1, x2, x3, x4) end;
        begin k := k0; if k <= 0 then a := x4 + x5 else a := b end;
        begin writeln(a(10, 1, -1, -1, 1, 0)) end.";
    assert_eq!(printed(man_or_boy, with(Passing::Name, Scoping::Static)), "-67");
}

#[test]
fn with_dynamic_scope_an_argument_by_name_sees_the_callee_s_variables() {
    let source = "int a = 7, b = 2;
        void p(int x) { int a = 30; print x; a = 40; b = 3; print x; }
        int main() { int b = 5; p(a + b); print b; }";
    assert_eq!(printed(source, with(Passing::Name, Scoping::Dynamic)), "35 43 3");
    assert_eq!(printed(source, with(Passing::Name, Scoping::Static)), "12 12 5");
}

#[test]
fn a_block_s_variable_is_in_force_only_inside_it() {
    let source = "int x = 1; void f(void) { print x; }
        int main() { f(); { f(); int x = 2; f(); for (int x = 3; x < 4; x++) f(); f(); } f(); }";
    assert_eq!(printed(source, with(Passing::Value, Scoping::Dynamic)), "1 1 2 3 2 1");
}

#[test]
fn what_cannot_follow_the_rule_is_named() {
    let through_pointer = "void p(int x) { x++; } int main() { void (*f)(int) = p; f(1); }";
    let notes =
        messages(through_pointer, with(Passing::Reference, Scoping::Static), Severity::Note);
    assert!(notes[0].contains("still passed by value"), "{notes:?}");
    let other_type = "int x; int f(void) { return x; } int main() { double x = 2; return f(); }";
    let warnings = messages(other_type, with(Passing::Value, Scoping::Dynamic), Severity::Warning);
    assert!(warnings[0].contains("another type"), "{warnings:?}");
    let unknown_length = "void p(int x) {} int main() { int n = 2; int m[n][n]; p(m[0][1]); }";
    let errors = messages(unknown_length, with(Passing::Name, Scoping::Static), Severity::Error);
    assert!(errors[0].contains("variable length"), "{errors:?}");
}
