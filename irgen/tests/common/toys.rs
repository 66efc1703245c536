//! Seeded random programs in PL/0 and TINY, each with the same program in C.

use complab_irgen::Language;
use fastrand::Rng;

const VARIABLES: [&str; 3] = ["a", "b", "c"];

/// The program in `language`, and in C.
pub fn program(language: Language, seed: u64) -> (String, String) {
    let mut generator =
        Generator { rng: Rng::with_seed(seed), is_tiny: language == Language::Tiny, procedures: 0 };
    let (mut own, mut c) =
        (String::new(), "#include <stdio.h>\nint a, b, c, k0, k1, k2;\n".to_string());
    if !generator.is_tiny {
        own += "const ten = 10;\nvar a, b, c, k0, k1, k2;\n";
        for number in 0..2 {
            let (body, c_body) = generator.statements(2);
            own += &format!("procedure p{number};\n  var b;\nbegin b := a; {body} end;\n");
            c += &format!("void p{number}(void) {{ int b = a; {c_body} }}\n");
            generator.procedures += 1;
        }
    }
    let (body, c_body) = generator.statements(0);
    let body = format!("a := 1; b := 2; c := 3; {body}; write a");
    own += &if generator.is_tiny { body } else { format!("begin {body} end.") };
    (own, format!("{c}int main(void) {{ a = 1; b = 2; c = 3; {c_body} printf(\"%d\\n\", a); }}\n"))
}

struct Generator {
    rng: Rng,
    is_tiny: bool,
    procedures: u32,
}

impl Generator {
    /// An expression, which is written the same in all three languages.
    fn expression(&mut self, depth: u32) -> String {
        match self.rng.u32(..if depth == 0 { 2 } else { 6 }) {
            0 => self.rng.u32(..20).to_string(),
            1 => VARIABLES[self.rng.usize(..3)].into(),
            2 => format!("({}) / {}", self.expression(depth - 1), self.rng.u32(1..5)),
            operator => {
                let (left, right) = (self.expression(depth - 1), self.expression(depth - 1));
                format!("{left} {} ({right})", ["+", "-", "*"][operator as usize - 3])
            }
        }
    }

    fn statements(&mut self, depth: u32) -> (String, String) {
        let (own, c): (Vec<_>, Vec<_>) =
            (0..self.rng.u32(2..6)).map(|_| self.statement(depth)).unzip();
        (own.join(";\n"), c.join("\n"))
    }

    fn statement(&mut self, depth: u32) -> (String, String) {
        let (e, f) = (self.expression(2), self.expression(1));
        match self.rng.u32(..if depth < 2 { 7 } else { 4 }) {
            0 | 1 => (
                format!("{} {e}", if self.is_tiny { "write" } else { "!" }),
                format!("printf(\"%d\\n\", {e});"),
            ),
            2 if self.procedures > 0 => {
                let number = self.rng.u32(..self.procedures);
                (format!("call p{number}"), format!("p{number}();"))
            }
            4 | 5 => {
                let [(yes, c_yes), (no, c_no)] = [(); 2].map(|()| self.statements(depth + 1));
                let own = if self.is_tiny {
                    format!("{yes} else {no} end")
                } else {
                    format!("begin {yes} end else begin {no} end")
                };
                (
                    format!("if {e} < {f} then {own}"),
                    format!("if ({e} < {f}) {{ {c_yes} }} else {{ {c_no} }}"),
                )
            }
            6 => {
                let (k, (body, c_body)) = (format!("k{depth}"), self.statements(depth + 1));
                let own = if self.is_tiny {
                    format!("{k} := 0; repeat {body}; {k} := {k} + 1 until {k} = 3")
                } else {
                    format!("{k} := 0; while {k} # 3 do begin {body}; {k} := {k} + 1 end")
                };
                (own, format!("for ({k} = 0; {k} != 3; {k}++) {{ {c_body} }}"))
            }
            _ => {
                let variable = VARIABLES[self.rng.usize(..3)];
                (format!("{variable} := {e}"), format!("{variable} = {e};"))
            }
        }
    }
}
