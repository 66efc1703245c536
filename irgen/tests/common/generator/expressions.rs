//! Random values, places and conditions.

use super::{FLOATING, Function, Generator, Variable, is_floating};

impl Generator {
    pub(super) fn constant(&mut self, ty: &str) -> String {
        match ty {
            _ if is_floating(ty) => {
                self.pick(&["0.5", "1.5", "0.1", "3.14", "2.5f", "0.3f", "1e2", "7", "0.0"]).into()
            }
            _ if self.chance(6) => self
                .pick(&[
                    "2147483647",
                    "16777217",
                    "0x7f",
                    "'a'",
                    "100000",
                    "5000000000L",
                    "true",
                    "3u",
                    "0xFFFFFFFF",
                ])
                .into(),
            _ => self.rng.u32(0..10).to_string(),
        }
    }

    pub(super) fn place(&mut self, variable: &Variable, depth: u32) -> String {
        let index = |size: &u32| match self.whole(depth.min(1)) {
            index if self.slips() => format!("[{index} % 4]"),
            _ if self.chance(3) => format!("[{}]", self.rng.u32(..size)),
            index => format!("[({index} & 255) % {size}]"),
        };
        variable.name.clone() + &variable.dimensions.iter().map(index).collect::<String>()
    }

    fn operand(&mut self, floating: bool, depth: u32) -> String {
        let visible: Vec<Variable> = self
            .visible(0)
            .into_iter()
            .filter(|v| is_floating(v.ty) == floating && (depth > 0 || v.dimensions.is_empty()))
            .collect();
        if visible.is_empty() || self.chance(4) {
            return self.constant(if floating { "double" } else { "int" });
        }
        let variable = self.pick(&visible);
        self.place(&variable, depth.saturating_sub(1))
    }

    /// The variables from `from` on that no later one hides.
    pub(super) fn visible(&self, from: usize) -> Vec<Variable> {
        let is_hidden = |at: usize| {
            self.variables[at + 1..].iter().any(|later| later.name == self.variables[at].name)
        };
        (from..self.variables.len())
            .filter(|&at| !is_hidden(at))
            .map(|at| self.variables[at].clone())
            .collect()
    }

    pub(super) fn whole(&mut self, depth: u32) -> String {
        if depth == 0 || self.chance(5) {
            return self.operand(false, depth);
        }
        let (a, b) = (self.whole(depth - 1), self.whole(depth - 1));
        match self.rng.u32(..14) {
            0..=3 => format!("({a} {} {b})", self.pick(&["+", "-", "*", "+", "&", "|", "^"])),
            4 => format!(
                "({a} {} {b} {} {})",
                self.pick(&["+", "*", "<", "&&", "|"]),
                self.pick(&["-", "*", "==", "||", "&"]),
                self.whole(0)
            ),
            5 if self.slips() => format!("({a} / {b})"),
            5 => format!("({a} {} (({b} & 7) + 1))", self.pick(&["/", "%"])),
            6 => format!("({a} {} ({b} & 7))", self.pick(&["<<", ">>"])),
            7 => self.condition(depth - 1),
            8 => format!(
                "({} {a})",
                self.pick(&[
                    "-",
                    "~",
                    "!",
                    "+",
                    "(char)",
                    "(short)",
                    "(long)",
                    "(bool)",
                    "(unsigned)"
                ])
            ),
            9 => format!("({} ? {a} : {b})", self.condition(depth - 1)),
            10 => format!("(int) (({a} & 1023) * {})", self.constant("double")),
            11 => format!("({a} {})", self.pick(&["+ 0", "* 1", "* 0", "- 0", "/ 1", "* 2"])),
            _ => self.call(true, Some(false), depth - 1).unwrap_or(a),
        }
    }

    pub(super) fn floating(&mut self, depth: u32) -> String {
        if depth == 0 || self.chance(4) {
            return self.operand(true, depth);
        }
        let (a, b) = (self.floating(depth - 1), self.number(depth - 1));
        match self.rng.u32(..8) {
            0 | 1 => format!("({a} {} {b})", self.pick(&["+", "-", "*"])),
            2 => format!("({b} {} {a})", self.pick(&["+", "-", "*"])),
            3 => format!("({b} / {})", self.pick(&["3.0", "7.0f", "0.7"])),
            4 => format!("(({}) {b})", self.pick(&FLOATING)),
            5 => format!("({} ? {a} : {b})", self.condition(depth - 1)),
            6 => format!("(- {a})"),
            _ => self.call(true, Some(true), depth - 1).unwrap_or(a),
        }
    }

    fn number(&mut self, depth: u32) -> String {
        if self.chance(3) { self.floating(depth) } else { self.whole(depth) }
    }

    pub(super) fn value(&mut self, ty: &str, depth: u32) -> String {
        if is_floating(ty) { self.number(depth) } else { self.whole(depth) }
    }

    pub(super) fn condition(&mut self, depth: u32) -> String {
        match self.rng.u32(..6) {
            0 | 1 if depth > 0 => {
                format!(
                    "({} {} {})",
                    self.condition(depth - 1),
                    self.pick(&["&&", "||"]),
                    self.condition(depth - 1)
                )
            }
            2 if depth > 0 => format!("!{}", self.condition(depth - 1)),
            3 => self.whole(depth),
            _ => format!(
                "({} {} {})",
                self.number(depth),
                self.pick(&["<", "<=", ">", ">=", "==", "!="]),
                self.number(depth)
            ),
        }
    }

    pub(super) fn call(
        &mut self,
        pure: bool,
        floating: Option<bool>,
        depth: u32,
    ) -> Option<String> {
        let fits = |f: &Function| {
            f.is_pure == pure && floating.is_none_or(|wanted| wanted == is_floating(f.result))
        };
        let fitting: Vec<usize> =
            (0..self.functions.len()).filter(|&at| fits(&self.functions[at])).collect();
        let chosen = (!fitting.is_empty() && self.loops < 2).then(|| self.pick(&fitting))?;
        let mut arguments = Vec::new();
        for parameter in self.functions[chosen].parameters.clone() {
            let same = |v: &&Variable| v.ty == parameter.ty && v.dimensions == parameter.dimensions;
            arguments.push(if parameter.dimensions.is_empty() {
                self.value(parameter.ty, depth)
            } else {
                self.visible(0).iter().rfind(same)?.name.clone()
            });
        }
        Some(format!("{}({})", self.functions[chosen].name, arguments.join(", ")))
    }
}
