//! Seeded random Pascal programs whose output is defined.
//!
//! Every variable is set before it is used. Functions change only their own variables, so the order
//! of evaluation does not matter. Procedures call one another freely, until the `fuel` runs out.

use fastrand::Rng;

#[derive(Clone, Copy, PartialEq)]
enum Type {
    Integer,
    Boolean,
    Char,
    Colour,
    Text,
    Row,
    Grid,
    Item,
    Shelf,
}
use Type::*;

const TYPES: [Type; 13] =
    [Integer, Integer, Integer, Integer, Boolean, Char, Colour, Text, Row, Row, Grid, Item, Shelf];

const PRELUDE: &str = "const last = 3; greeting = 'hi';
type colour = (red, green, blue);
  words = string[12];
  row = array[-1..last] of integer;
  grid = array[1..2, colour] of integer;
  item = record count: integer; ok: boolean; code: char; cells: row end;
  shelf = array['a'..'c'] of item;
var fuel: integer; blank: item; zeros: grid;
";

const START: &str = "fuel := 40; blank.count := 1; blank.ok := true; blank.code := 'q';
for i0 := low(row) to high(row) do blank.cells[i0] := i0 * i0;
for i0 := 0 to 5 do zeros[i0 mod 2 + 1, colour(i0 div 2)] := 0;
";

impl Type {
    fn name(self) -> &'static str {
        ["integer", "boolean", "char", "colour", "words", "row", "grid", "item", "shelf"]
            [self as usize]
    }
}

#[derive(Clone)]
struct Routine {
    name: String,
    /// Each parameter's type, and whether it is `var`.
    parameters: Vec<(Type, bool)>,
    result: Option<Type>,
}

struct Generator {
    rng: Rng,
    variables: Vec<(String, Type)>,
    /// The variables before this place may not be changed.
    first_writable: usize,
    routines: Vec<Routine>,
    in_function: bool,
    names: usize,
}

pub fn program(seed: u64) -> String {
    let mut generator = Generator {
        rng: Rng::with_seed(seed),
        variables: Vec::new(),
        first_writable: 0,
        routines: Vec::new(),
        in_function: false,
        names: 0,
    };
    format!("program p{seed};\n{PRELUDE}{}.\n", generator.block(0, START, None))
}

impl Generator {
    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())].clone()
    }

    /// A new variable. Sometimes it hides an outer one.
    fn declare(&mut self, ty: Type, own_from: usize) -> String {
        self.names += 1;
        let mut name = format!("v{}", self.names);
        if own_from > 0 && self.rng.u32(..5) == 0 {
            let outer = &mut self.variables[self.rng.usize(..own_from)];
            if outer.1 == ty && !outer.0.is_empty() {
                name = std::mem::take(&mut outer.0);
            }
        }
        self.variables.push((name.clone(), ty));
        name
    }

    /// Declarations and a body.
    fn block(&mut self, level: usize, start: &str, result: Option<(&str, Type)>) -> String {
        let (mut text, mut body) = ("var i0, i1, i2: integer;\n".to_string(), start.to_string());
        let mut types = if level == 0 { TYPES.to_vec() } else { vec![Integer] };
        types.extend((0..self.rng.u32(..3)).map(|_| self.pick(&TYPES)));
        // A local variable must not have the name of a parameter, and there are at most three.
        let outer_count = self.variables.len().saturating_sub(3);
        for ty in types {
            let name = self.declare(ty, outer_count);
            text += &format!("  {name}: {};\n", ty.name());
            body += &match ty {
                Shelf => {
                    format!("{name}['a'] := blank; {name}['b'] := blank; {name}['c'] := blank;\n")
                }
                _ => format!("{name} := {};\n", self.constant(ty)),
            };
        }
        for _ in 0..[self.rng.u32(2..5), self.rng.u32(..3), self.rng.u32(..2), 0][level] {
            text += &self.routine(level + 1);
        }
        for _ in 0..self.rng.u32(2..6) + if level == 0 { 5 } else { 0 } {
            body += &format!("{};\n", self.statement(0));
        }
        if let Some((name, ty)) = result {
            body += &format!("{name} := {}\n", self.value(ty, 2));
        } else {
            for _ in 0..if level == 0 { 12 } else { 1 } {
                body += &format!("{};\n", self.output());
            }
        }
        format!("{text}begin\n{body}end")
    }

    fn routine(&mut self, level: usize) -> String {
        let outer = (self.variables.clone(), self.first_writable, self.in_function);
        let is_function = self.in_function || self.rng.u32(..3) == 0;
        self.names += 1;
        let result = is_function.then(|| self.pick(&[Integer, Integer, Boolean, Text, Row, Item]));
        let mut routine =
            Routine { name: format!("r{}", self.names), parameters: Vec::new(), result };
        let (mut formals, own_from) = (Vec::new(), self.variables.len());
        for _ in 0..self.rng.u32(..4) {
            let (ty, is_var) = (self.pick(&TYPES), !is_function && self.rng.bool());
            let name = self.declare(ty, own_from);
            formals.push(format!("{}{name}: {}", if is_var { "var " } else { "" }, ty.name()));
            routine.parameters.push((ty, is_var));
        }
        let formals =
            if formals.is_empty() { String::new() } else { format!("({})", formals.join("; ")) };
        let heading = match result {
            Some(ty) => format!("function {}{formals}: {}", routine.name, ty.name()),
            None => format!("procedure {}{formals}", routine.name),
        };
        let known = self.routines.len();
        if is_function {
            (self.first_writable, self.in_function) = (own_from, true);
        } else {
            self.routines.push(routine.clone());
        }
        let block = self.block(level, "", result.map(|ty| (&*routine.name, ty)));
        self.routines.truncate(known);
        self.routines.push(routine);
        (self.variables, self.first_writable, self.in_function) = outer;
        format!("{heading};\n{block};\n")
    }

    fn constant(&mut self, ty: Type) -> String {
        match ty {
            Integer => self.pick(&["0", "1", "2", "3", "7", "10", "last", "100", "4096", "(-5)"]),
            Boolean => self.pick(&["true", "false"]),
            Char => self.pick(&["'a'", "'c'", "'Z'", "'0'"]),
            Colour => self.pick(&["red", "green", "blue"]),
            Text => self.pick(&["''", "'it''s'", "greeting", "'abcab'"]),
            Row => "blank.cells",
            Grid => "zeros",
            Item | Shelf => "blank",
        }
        .into()
    }

    /// A number from 0 to `count` − 1.
    fn below(&mut self, count: u32, depth: u32) -> String {
        format!("(({}) mod {count} + {count}) mod {count}", self.value(Integer, depth))
    }

    /// A variable or a part of one.
    fn place(&mut self, ty: Type, is_written: bool, depth: u32) -> Option<String> {
        let inner = depth.saturating_sub(1);
        if depth > 0 && self.rng.bool() {
            let part = match (ty, self.rng.u32(..3)) {
                (Integer, 0) => Some((Row, format!("[{} - 1]", self.below(5, inner)))),
                (Integer, 1) => Some((
                    Grid,
                    format!("[{} + 1, {}]", self.below(2, inner), self.value(Colour, inner)),
                )),
                (Integer, _) => Some((Item, ".count".into())),
                (Boolean, _) => Some((Item, ".ok".into())),
                (Char, _) => Some((Item, ".code".into())),
                (Row, _) => Some((Item, ".cells".into())),
                (Item, _) => Some((Shelf, format!("[chr(97 + {})]", self.below(3, inner)))),
                _ => None,
            };
            if let Some((whole, selector)) = part
                && let Some(whole) = self.place(whole, is_written, depth)
            {
                return Some(whole + &selector);
            }
        }
        let visible = &self.variables[if is_written { self.first_writable } else { 0 }..];
        let fitting = visible.iter().filter(|(name, own)| *own == ty && !name.is_empty());
        let names: Vec<String> = fitting.map(|(name, _)| name.clone()).collect();
        (!names.is_empty()).then(|| self.pick(&names))
    }

    fn call(&mut self, result: Option<Type>, depth: u32) -> Option<String> {
        let fitting: Vec<Routine> =
            self.routines.iter().filter(|routine| routine.result == result).cloned().collect();
        let routine = (!fitting.is_empty()).then(|| self.pick(&fitting))?;
        let mut arguments = Vec::new();
        for (ty, is_var) in routine.parameters {
            arguments.push(if is_var {
                self.place(ty, true, depth)?
            } else {
                self.value(ty, depth)
            });
        }
        Some(if arguments.is_empty() {
            routine.name
        } else {
            format!("{}({})", routine.name, arguments.join(", "))
        })
    }

    fn value(&mut self, ty: Type, depth: u32) -> String {
        if depth > 0
            && self.rng.u32(..6) == 0
            && let Some(call) = self.call(Some(ty), depth - 1)
        {
            return call;
        }
        if depth > 0
            && self.rng.u32(..3) > 0
            && let Some(operation) = self.operation(ty, depth - 1)
        {
            return operation;
        }
        if ty != Shelf && self.rng.u32(..5) == 0 {
            return self.constant(ty);
        }
        self.place(ty, false, depth).expect("the program has a variable of every type")
    }

    fn operation(&mut self, ty: Type, depth: u32) -> Option<String> {
        let patterns: &[&str] = match ty {
            Integer => &[
                "(I + I)",
                "(I - I)",
                "(I * I)",
                "(I + I * I)",
                "(I div (7 + 1))",
                "(I mod (7 + 2))",
                "(-I)",
                "abs(I mod 1000)",
                "sqr(I mod 999)",
                "ord(B)",
                "ord(C)",
                "ord(E)",
                "length(T)",
                "pos('b', T)",
                "(I and 255)",
                "trunc(7 * 2.5)",
                "round(7 / 4)",
            ],
            Boolean => &[
                "(I < I)",
                "(I = I)",
                "(I >= I)",
                "(B and B)",
                "(B or B)",
                "(not B)",
                "(B <> B)",
                "odd(I)",
                "(C <= C)",
                "(E > E)",
                "(T < T)",
                "(T = T)",
                "(C in ['a'..'f', 'Z'])",
                "(B xor B)",
            ],
            Char => &["chr(65 + 7)", "upcase(C)", "succ(chr(97 + 7))"],
            Colour => &["colour(7 mod 3)", "succ(colour(7 mod 2))"],
            Text => &["(T + T)", "(T + C)", "copy(T, 7 + 1, 7)"],
            _ => return None,
        };
        // A capital stands for a value of that type, and 7 for a number below 7.
        let mut text = String::new();
        let pattern = self.pick(patterns).replace("97", "\0");
        for c in pattern.chars() {
            text += &match c {
                'I' => self.value(Integer, depth),
                'B' => self.value(Boolean, depth),
                'C' => self.value(Char, depth),
                'E' => self.value(Colour, depth),
                'T' => self.value(Text, depth),
                '7' => format!("({})", self.below(7, depth)),
                '\0' => "97".into(),
                _ => c.into(),
            };
        }
        Some(text)
    }

    fn output(&mut self) -> String {
        let ty = self.pick(&[Integer, Integer, Integer, Boolean, Char, Colour, Text]);
        let width = if ty == Colour { "" } else { self.pick(&["", "", ":7"]) };
        let real = format!("{} / 8:9:2", self.below(1000, 1));
        format!("writeln({}{width}, ' ', {}, {real})", self.value(ty, 2), self.value(Integer, 1))
    }

    fn statement(&mut self, depth: u32) -> String {
        let inner = |generator: &mut Generator| {
            format!(
                "begin {}; {} end",
                generator.statement(depth + 1),
                generator.statement(depth + 1)
            )
        };
        let is_leaf = depth >= if self.in_function { 1 } else { 2 };
        match self.rng.u32(..if is_leaf { 8 } else { 14 }) {
            0 if !self.in_function => self.output(),
            1..=3 if !self.in_function => match self.call(None, 1) {
                Some(call) => format!("if fuel > 0 then begin dec(fuel); {call} end"),
                None => self.output(),
            },
            4 => format!("inc({}, {})", self.place(Integer, true, 1).unwrap(), self.below(9, 1)),
            8 => format!("if {} then {} else {}", self.value(Boolean, 2), inner(self), inner(self)),
            9 => format!(
                "for i{depth} := {} to {} do {}",
                self.below(2, 1),
                self.below(3, 1),
                inner(self)
            ),
            10 => format!("for i{depth} := 2 downto {} do {}", self.below(4, 1), inner(self)),
            11 => format!(
                "begin i{depth} := 0; repeat {}; inc(i{depth}) until (i{depth} > 1) or {} end",
                inner(self),
                self.value(Boolean, 1)
            ),
            12 => format!(
                "case {} of 0, 5: {}; 1..2: {} else {} end",
                self.below(6, 1),
                inner(self),
                inner(self),
                inner(self)
            ),
            13 if !self.in_function => {
                let record = self.place(Item, true, 2).unwrap();
                format!(
                    "with {record} do begin count := count + {}; cells[2] := count end",
                    self.value(Integer, 1)
                )
            }
            _ => {
                let ty = self.pick(&TYPES);
                match self.place(ty, true, 2) {
                    Some(place) => format!("{place} := {}", self.value(ty, 2)),
                    None => String::new(),
                }
            }
        }
    }
}
