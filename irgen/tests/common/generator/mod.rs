//! Random programs in the part of the language that is also C, with nothing that C leaves undefined
//! (given `-fwrapv`).

mod expressions;
mod statements;

use fastrand::Rng;

const WHOLE: [&str; 12] = [
    "int",
    "int",
    "int",
    "int",
    "char",
    "short",
    "long",
    "bool",
    "unsigned",
    "unsigned char",
    "unsigned short",
    "unsigned long",
];
const FLOATING: [&str; 2] = ["float", "double"];

#[derive(Clone)]
struct Variable {
    name: String,
    ty: &'static str,
    dimensions: Vec<u32>,
    /// A loop's counter must not be assigned.
    is_fixed: bool,
}

impl Variable {
    /// Whether it is written like `(*p)` or `s.a`, so that another name may mean the same place.
    fn is_alias(&self) -> bool {
        self.name.contains(['*', '.', '>'])
    }
}

struct Function {
    name: String,
    result: &'static str,
    parameters: Vec<Variable>,
    /// A pure function may be called anywhere; any other only as a whole statement.
    is_pure: bool,
}

pub struct Generator {
    rng: Rng,
    prefix: String,
    text: String,
    variables: Vec<Variable>,
    functions: Vec<Function>,
    /// How many of `variables` the function at hand may not assign.
    read_only: usize,
    is_pure: bool,
    result: &'static str,
    loops: u32,
    names: u32,
    /// Whether to leave divisions and indices unguarded, and some variables without a value.
    may_fail: bool,
}

/// A program whose global names start with `prefix`. One that `may_fail` is not C.
pub fn program(seed: u64, prefix: &str, may_fail: bool) -> String {
    let (text, variables, functions) = Default::default();
    let rng = Rng::with_seed(seed);
    let mut generator = Generator {
        rng,
        prefix: prefix.into(),
        text,
        variables,
        functions,
        read_only: 0,
        is_pure: false,
        result: "int",
        loops: 0,
        names: 0,
        may_fail,
    };
    for _ in 0..generator.rng.u32(2..6) {
        generator.declaration(0, true);
    }
    for _ in 0..generator.rng.u32(0..4) {
        generator.function();
    }
    (generator.read_only, generator.is_pure, generator.result) = (0, false, "int");
    generator.line(0, "int main() {");
    generator.statements(1, 10);
    for variable in &generator.variables.clone() {
        generator.show(1, variable);
    }
    generator.line(1, "return 0;\n}");
    generator.text
}

fn is_floating(ty: &str) -> bool {
    FLOATING.contains(&ty)
}

impl Generator {
    fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.rng.usize(..items.len())].clone()
    }

    fn chance(&mut self, one_in: u32) -> bool {
        self.rng.u32(..one_in) == 0
    }

    fn slips(&mut self) -> bool {
        self.may_fail && self.chance(25)
    }

    fn line(&mut self, depth: usize, text: &str) {
        self.text += &format!("{}{text}\n", "    ".repeat(depth));
    }

    fn fresh(&mut self, stem: &str) -> String {
        self.names += 1;
        format!("{}{stem}{}", self.prefix, self.names)
    }

    fn any_type(&mut self) -> &'static str {
        if self.chance(4) { self.pick(&FLOATING) } else { self.pick(&WHOLE) }
    }
}
