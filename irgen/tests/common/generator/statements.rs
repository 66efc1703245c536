//! Random declarations and statements.

use super::{Function, Generator, Variable, is_floating};

impl Generator {
    pub(super) fn declaration(&mut self, depth: usize, is_global: bool) {
        let ty = self.any_type();
        let dimensions =
            self.pick(&[vec![], vec![], vec![], vec![], vec![4], vec![12], vec![2, 3]]);
        let stem = self.pick(&["v", "t", "L"]);
        let name = self.fresh(stem);
        let value = |generator: &mut Self| {
            if is_global { generator.constant(ty) } else { generator.value(ty, 2) }
        };
        let initialiser = match dimensions[..] {
            _ if is_global && self.chance(3) || self.slips() => String::new(),
            [] => format!(" = {}", value(self)),
            [_, _] if self.chance(2) => {
                format!(" = {{{{{}}}, {{{}, {}}}}}", value(self), value(self), value(self))
            }
            _ => format!(
                " = {{{}}}",
                (0..self.rng.u32(1..5)).map(|_| value(self)).collect::<Vec<_>>().join(", ")
            ),
        };
        let brackets: String = dimensions.iter().map(|size| format!("[{size}]")).collect();
        self.line(depth, &format!("{ty} {name}{brackets}{initialiser};"));
        self.variables.push(Variable { name, ty, dimensions, is_fixed: false });
    }

    pub(super) fn function(&mut self) {
        let outer = self.variables.len();
        (self.is_pure, self.result) = (self.chance(2), self.any_type());
        let name = self.fresh("f");
        let arrays: Vec<Variable> = self
            .variables
            .iter()
            .filter(|variable| !variable.dimensions.is_empty())
            .cloned()
            .collect();
        if !arrays.is_empty() && self.chance(2) {
            let array = Variable { name: self.fresh("a"), ..self.pick(&arrays) };
            self.variables.push(array);
        }
        self.read_only = if self.is_pure { self.variables.len() } else { 0 };
        for _ in 0..self.rng.u32(0..3) {
            let parameter = Variable {
                name: self.fresh("p"),
                ty: self.any_type(),
                dimensions: Vec::new(),
                is_fixed: false,
            };
            self.variables.push(parameter);
        }
        let parameters = self.variables[outer..].to_vec();
        let declared = |p: &Variable| {
            format!(
                "{} {}{}",
                p.ty,
                p.name,
                p.dimensions.iter().map(|size| format!("[{size}]")).collect::<String>()
            )
        };
        self.line(
            0,
            &format!(
                "{} {name}({}) {{",
                self.result,
                parameters.iter().map(declared).collect::<Vec<_>>().join(", ")
            ),
        );
        self.statements(1, 4);
        let result = self.value(self.result, 2);
        self.line(1, &format!("return {result};\n}}"));
        self.variables.truncate(outer);
        self.functions.push(Function {
            name,
            result: self.result,
            parameters,
            is_pure: self.is_pure,
        });
    }

    pub(super) fn statements(&mut self, depth: usize, most: u32) {
        for _ in 0..self.rng.u32(1..=most) {
            match self.rng.u32(..16) {
                0..=2 => self.declaration(depth, false),
                3 | 4 => self.pointer(depth),
                5 => self.record(depth),
                _ => self.statement(depth),
            }
        }
    }

    /// Declares a pointer to something that may be assigned. `(*p)` is a variable from then on.
    fn pointer(&mut self, depth: usize) {
        let mut targets = self.visible(self.read_only);
        targets.retain(|variable| !variable.is_fixed);
        if targets.is_empty() {
            return;
        }
        let (target, name) = (self.pick(&targets), self.fresh("q"));
        targets.retain(|other| other.ty == target.ty);
        let (other, ty) = (self.pick(&targets), target.ty);
        let (first, second, condition) =
            (self.place(&target, 1), self.place(&other, 1), self.condition(1));
        self.line(depth, &format!("{ty} *{name} = &{first}, **{name}_ = &{name};"));
        let alias = match self.rng.u32(..3) {
            0 => format!("(*{name})"),
            1 => {
                self.line(depth, &format!("if ({condition}) *{name}_ = &{second};"));
                format!("(**{name}_)")
            }
            _ => {
                let step = if self.slips() { "+= 2" } else { "++" };
                self.line(depth, &format!("{name}{step};"));
                format!("(*({name} - 1))")
            }
        };
        self.variables.push(Variable { name: alias, ty, dimensions: Vec::new(), is_fixed: false });
    }

    /// Declares a struct with a union in it, and a copy. Their members are variables from then on.
    fn record(&mut self, depth: usize) {
        let (name, first, second) = (self.fresh("s"), self.any_type(), self.any_type());
        let (a, b, c) = (self.value(first, 1), self.value(second, 1), self.whole(1));
        let members =
            format!("{first} a; {second} b[4]; union {{ unsigned w; unsigned char h[4]; }} u;");
        self.line(
            depth,
            &format!("struct {name} {{ {members} }} {name} = {{{a}, .b[1] = {b}, .u = {{{c}}}}};"),
        );
        let (index, condition) = (self.rng.u32(..2), self.condition(1));
        self.line(depth, &format!("struct {name} {name}s[2] = {{{name}}}, *{name}p = {condition} ? &{name} : {name}s + 1;"));
        self.line(depth, &format!("{name}s[{index}] = *{name}p;"));
        for whole in [format!("{name}."), format!("{name}p->"), format!("{name}s[{index}].")] {
            let (member, ty, dimensions) = self.pick(&[
                ("a", first, vec![]),
                ("b", second, vec![4]),
                ("u.w", "unsigned", vec![]),
                ("u.h", "unsigned char", vec![4]),
            ]);
            self.variables.push(Variable {
                name: format!("{whole}{member}"),
                ty,
                dimensions,
                is_fixed: false,
            });
        }
    }

    /// The statements of a block whose `{` is written, and its `}`. It may hide a variable of an
    /// outer block.
    fn block(&mut self, depth: usize, closing: &str) {
        let outer = self.variables.len();
        let hidden = self.pick(&self.variables.clone());
        if self.chance(5) && !hidden.is_alias() {
            let name = hidden.name;
            let value = self.constant("int");
            self.line(depth + 1, &format!("int {name} = {value};"));
            self.variables.push(Variable {
                name,
                ty: "int",
                dimensions: Vec::new(),
                is_fixed: false,
            });
        }
        self.statements(depth + 1, 3);
        self.variables.truncate(outer);
        self.line(depth, closing);
    }

    pub(super) fn show(&mut self, depth: usize, variable: &Variable) {
        let place = self.place(variable, 0);
        self.print(depth, is_floating(variable.ty), &place);
    }

    fn print(&mut self, depth: usize, floating: bool, value: &str) {
        let statement = if floating {
            format!(
                "printf(\"{}\\n\", {value} == {value} ? (double) {value} : 0.0);",
                self.pick(&["%.17g", "%f", "%12.3e", "%g", "%+08.2f"])
            )
        } else {
            format!(
                "printf(\"{}\\n\", (long) {value});",
                self.pick(&["%ld", "%ld", "%6ld|", "%-6ld|", "%lx", "%05ld"])
            )
        };
        self.line(depth, &statement);
    }

    fn statement(&mut self, depth: usize) {
        let choice = self.rng.u32(..if depth > 3 { 10 } else { 16 });
        let condition = self.condition(2);
        match choice {
            0 | 1 if !self.is_pure => {
                let floating = self.chance(3);
                let value = if floating { self.floating(3) } else { self.whole(3) };
                self.print(depth, floating, &value);
            }
            2 if !self.is_pure => {
                if let Some(call) = self.call(false, None, 2) {
                    self.line(depth, &format!("{call};"));
                }
            }
            3 if self.loops > 0 => {
                let jump = self.pick(&["break", "continue"]);
                self.line(depth, &format!("if ({condition}) {jump};"));
            }
            4 if depth > 2 && self.chance(4) => {
                let value = self.value(self.result, 1);
                self.line(depth, &format!("if ({condition}) return {value};"));
            }
            10 | 11 => {
                self.line(depth, &format!("if ({condition}) {{"));
                if self.chance(2) {
                    self.block(depth, "} else {");
                }
                self.block(depth, "}");
            }
            12..=14 => self.repetition(depth, choice),
            15 => {
                let value = self.whole(2);
                self.line(depth, &format!("switch ({value} & 3) {{"));
                for label in ["case 0: {", "default: {", "case 2: {", "case 1 + 2: {"] {
                    self.line(depth, label);
                    let closing = self.pick(&["} break;", "}"]);
                    self.block(depth, closing);
                }
                self.line(depth, "}");
            }
            _ => self.assignment(depth),
        }
    }

    fn repetition(&mut self, depth: usize, choice: u32) {
        let (name, count) = (self.fresh("i"), self.rng.u32(0..5));
        let (opening, closing) = match choice {
            12 => (format!("for (int {name} = 0; {name} < {count}; {name}++) {{"), "}".into()),
            13 => (format!("int {name} = {count}; while ({name}-- > 0) {{"), "}".into()),
            _ => (format!("int {name} = 0; do {{"), format!("}} while (++{name} < {count});")),
        };
        self.line(depth, &opening);
        self.variables.push(Variable { name, ty: "int", dimensions: Vec::new(), is_fixed: true });
        self.loops += 1;
        self.block(depth, &closing);
        self.loops -= 1;
        self.variables.pop();
    }

    fn assignment(&mut self, depth: usize) {
        let targets: Vec<Variable> = self
            .visible(self.read_only)
            .into_iter()
            .filter(|variable| !variable.is_fixed)
            .collect();
        if targets.is_empty() {
            return self.line(depth, ";");
        }
        let (target, other) = (self.pick(&targets), self.pick(&targets));
        let (place, value) = (self.place(&target, 1), self.value(target.ty, 3));
        let are_apart = other.name != target.name
            && !other.is_alias()
            && !target.is_alias()
            && other.dimensions.is_empty()
            && (is_floating(other.ty) || !is_floating(target.ty));
        let statement = match self.rng.u32(..8) {
            0 => format!("{place}{};", self.pick(&["++", "--"])),
            1 | 2 => format!("{place} {} {value};", self.pick(&["+=", "-=", "*="])),
            3 if are_apart => {
                format!("{} = {place} {} {value};", other.name, self.pick(&["=", "+="]))
            }
            4 if are_apart => format!(
                "{} = {};",
                other.name,
                self.pick(&[format!("{place}++"), format!("--{place}")])
            ),
            _ => format!("{place} = {value};"),
        };
        self.line(depth, &statement);
    }
}
