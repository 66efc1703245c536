//! Random listings, for what structured programs never have: jumps into loops, names with no type,
//! reused temporaries.

use fastrand::Rng;

/// What the listings read.
pub const INPUT: &str = "3 0 -7 2.5 5000000000 1 2 0 4 9 -1 0.0 6 2 2 1 8 3 0 5 1 1 7 2 3 4 5 6 7 8 9 1 2 3 4 5 \
     6 7 8 9";

const NAMES: [&str; 9] = ["a", "b", "c", "d", "g", "h", "t1", "t2", "t3"];
const OPERATORS: [&str; 12] = ["+", "+", "+", "-", "-", "*", "*", "*", "<", "==", "&&", "**"];
const RISKY: [&str; 5] = ["/", "%", "&", "<<", "|"];

struct Tangle {
    rng: Rng,
    /// Right sides already written, so that some come again.
    earlier: Vec<String>,
    /// One in this many choices may fail at run time.
    caution: u32,
    has_floats: bool,
}

/// A listing whose top level has about `length` instructions. It ends, as every jump back uses up
/// `fuel`.
pub fn listing(seed: u64, length: usize) -> String {
    let mut rng = Rng::with_seed(seed);
    let (is_typed, has_floats) = (rng.bool(), rng.bool());
    let mut tangle = Tangle { rng, earlier: Vec::new(), caution: length as u32 * 2, has_floats };
    let mut text = String::from("global int v[4]\nglobal int w[4]\n");
    if is_typed {
        let other = if has_floats { "float" } else { "long" };
        text += &format!("global int g\nglobal {other} h\nlocal char d\n");
    }
    text += &format!("fuel = {}\n{}", 6 + length / 20, tangle.routine(length, "L", true));
    text += &NAMES[..6].iter().map(|name| format!("print {name}\n")).collect::<String>();
    text += "t1 = v[4]\nprint t1\n";
    text + "func f(a, int w[])\nlocal b\nlocal c\nlocal d\n"
        + &tangle.routine(6, "F", false)
        + "return b\nend\n"
}

impl Tangle {
    fn pick(&mut self, items: &[&'static str]) -> &'static str {
        items[self.rng.usize(..items.len())]
    }

    fn dares(&mut self) -> bool {
        self.rng.u32(..self.caution) < 4
    }

    fn operand(&mut self) -> &'static str {
        match self.rng.u32(..20) {
            0 if self.has_floats => {
                self.pick(&["0.0", "-0.0", "1.0", "2.5f", "0.1", "1e300", "2.0f"])
            }
            1 => self.pick(&["2147483647", "-2147483648", "'a'", "1L", "0L", "true", "16777217"]),
            2..=6 => self.pick(&["0", "1", "2", "-1", "3"]),
            _ => self.pick(&NAMES),
        }
    }

    fn offset(&mut self) -> &'static str {
        if self.dares() { self.operand() } else { self.pick(&["0", "4", "4", "12"]) }
    }

    fn right_side(&mut self) -> String {
        if !self.earlier.is_empty() && self.rng.u32(..4) == 0 {
            let recent = self.earlier.len().saturating_sub(5)..self.earlier.len();
            return self.earlier[self.rng.usize(recent)].clone();
        }
        let (a, b) = (self.operand(), self.operand());
        let text = match self.rng.u32(..10) {
            _ if self.dares() => format!("{a} {} {b}", self.pick(&RISKY)),
            0..=2 => a.into(),
            3 => format!("{}[{}]", self.pick(&["v", "w"]), self.offset()),
            4 if self.has_floats => {
                format!("{} {a}", self.pick(&["-", "(float)", "(double)", "(int)"]))
            }
            4 => format!("{} {a}", self.pick(&["-", "!", "~", "(char)", "(long)"])),
            _ => match self.pick(&OPERATORS) {
                "**" => format!("{a} ** {}", self.rng.u32(..3)),
                operator => format!("{a} {operator} {b}"),
            },
        };
        self.earlier.push(text.clone());
        text
    }

    fn routine(&mut self, length: usize, stem: &str, is_top: bool) -> String {
        let mut lines = Vec::new();
        for name in NAMES.into_iter().filter(|name| is_top || !["a", "g", "h"].contains(name)) {
            lines.push(match self.rng.u32(..3) {
                _ if self.rng.u32(..self.caution) == 0 => continue,
                0 if is_top => format!("read {name}"),
                _ => format!("{name} = {}", self.rng.i32(-1..4)),
            });
        }
        for at in 0..length {
            let reach = if self.rng.u32(..50) == 0 { length / 8 + 1 } else { 6 };
            let (ahead, back) =
                (at + self.rng.usize(1..=reach), at.saturating_sub(self.rng.usize(..=reach)));
            let (ahead, name, a, b) =
                (ahead.min(length), self.pick(&NAMES), self.operand(), self.operand());
            let line = match self.rng.u32(..24) {
                0 => format!("goto {stem}{ahead}"),
                1 => format!("{} {a} goto {stem}{ahead}", self.pick(&["if", "ifFalse"])),
                2 => format!("if {a} {} {b} goto {stem}{ahead}", self.pick(&["<", ">=", "=="])),
                3 | 4 => format!("fuel = fuel - 1\nif fuel > 0 goto {stem}{back}"),
                5 => format!("{}[{}] = {a}", self.pick(&["v", "w"]), self.offset()),
                6 => format!("print {a}"),
                7 if is_top => {
                    format!("param {a}\nparam {}\n{name} = call f, 2", self.pick(&["v", "w"]))
                }
                8 if self.dares() => format!("read {name}"),
                9 if self.dares() => format!("t4 = &{name}\nparam \"%d\"\nparam t4\ncall scanf, 2"),
                _ => format!("{name} = {}", self.right_side()),
            };
            lines.push(format!("{stem}{at}: {line}"));
        }
        format!("{}\n{stem}{length}:\n", lines.join("\n"))
    }
}
