//! One instruction of a listing.

use super::reader::{Reader, Target};
use super::tokens::{Kind, Line};
use super::{Outcome, words};
use crate::ir::{Instruction, Op, Operand};
use crate::library;
use crate::operators::{BinaryOp, UnaryOp};
use crate::types::Type;
use crate::value::Value;
use complab_source::{Code, Diagnostic, Span, excerpt};

const NONE: Operand = Operand::NONE;

impl<'a> Reader<'a> {
    pub(super) fn instruction(&mut self, line: &mut Line<'a>) -> Outcome {
        let (span, keyword) = (line.span(), line.keyword());
        let (written, place) = (line.text(0), line.here());
        line.skip(usize::from(keyword.is_some()));
        let (op, result, a, b) = match keyword.as_deref() {
            // The `if` above has fallen through.
            Some("else") if line.words().len() > 1 && line.need_goto().is_ok() => {
                return self.jump(line, "goto", span);
            }
            Some("go") if line.eat("to") => return self.jump(line, "goto", span),
            Some(word @ ("goto" | "if" | "iffalse")) => return self.jump(line, word, span),
            Some(word) if word.ends_with("if") => return self.jump(line, "if", span),
            Some("nop") if line.words().len() <= 1 => {
                line.skip(1);
                return Ok(());
            }
            Some("param" | "arg") => {
                let argument = self.bracketed(line, Self::operand)?;
                self.draft().arguments += 1;
                (Op::Param, NONE, argument, NONE)
            }
            Some("call") => self.call(line, NONE)?,
            Some("return" | "halt" | "end") if line.is_done() => (Op::Return, NONE, NONE, NONE),
            Some("return") => (Op::Return, NONE, self.bracketed(line, Self::operand)?, NONE),
            Some("print") => {
                line.eat("<<");
                (Op::Print, NONE, self.bracketed(line, Self::operand)?, NONE)
            }
            Some("read") => {
                line.eat(">>");
                (Op::Read, self.bracketed(line, Self::name)?, NONE, NONE)
            }
            Some(_) => return self.unknown_instruction(line, written, place),
            None => self.assignment(line)?,
        };
        if op == Op::Copy && self.takes_result_of_call(result, a) {
            return Ok(());
        }
        let instruction = Instruction::new(op, result, a, b, span);
        // The optimiser counts on an array's name meaning that array.
        let assigned = instruction.defined().and_then(Operand::as_symbol);
        if let Some(array) = assigned.filter(|&id| self.symbols[id].ty.is_array()) {
            let message = format!(
                "`{}` is an array, and cannot be assigned",
                excerpt(self.symbols.name(array))
            );
            return Err(Diagnostic::new(Code::NotAssignable, span, message)
                .help("give the offset of an element"));
        }
        self.draft().code.push(instruction);
        Ok(())
    }

    /// One error names the word, however many lines start with it.
    fn unknown_instruction(&mut self, line: &mut Line<'a>, word: &'a str, place: Span) -> Outcome {
        line.skip(line.words().len());
        if !self.unknown_words.insert(word) {
            return Ok(());
        }
        let message = format!("`{}` is not an instruction", excerpt(word));
        Err(Diagnostic::new(Code::Listing, place, message).help(
            "the instructions are `x = …`, `goto`, `if`, `ifFalse`, `param`, `call`, `return`, \
             `read` and `print`",
        ))
    }

    /// `x = _ret` after a call names the result of that call.
    fn takes_result_of_call(&mut self, result: Operand, value: Operand) -> bool {
        let name = value.as_symbol().map_or("", |id| self.symbols.name(id));
        let is_result = ["return", "retval", "returnvalue"].contains(&words::ours(name).as_str());
        match self.draft().code.last_mut() {
            Some(call) if is_result && call.op == Op::Call && call.result == NONE => {
                call.result = result;
                true
            }
            _ => false,
        }
    }

    /// Adds an instruction that computes a part of the line into a new temporary.
    pub(super) fn computed_first(&mut self, op: Op, a: Operand, b: Operand, span: Span) -> Operand {
        let result = self.new_temporary(span);
        self.draft().code.push(Instruction::new(op, result, a, b, span));
        result
    }

    fn assignment(&mut self, line: &mut Line<'a>) -> Outcome<(Op, Operand, Operand, Operand)> {
        if !matches!(line.kind(0), Some(Kind::Name | Kind::Hashed)) && line.text(0) != "*" {
            return Err(line.expected("an instruction"));
        }
        let is_through_pointer = line.eat("*");
        let result = self.name(line)?;
        let offset = if is_through_pointer { Some(NONE) } else { self.index(line)? };
        let has_sign = ["=", ":=", "←"].iter().any(|sign| line.eat(sign));
        if !(has_sign || line.eat("<") && line.eat("-")) {
            return Err(line.expected("`=`"));
        }
        if let Some(offset) = offset {
            return Ok((Op::Store, result, offset, self.operand(line)?));
        }
        let word = words::ours(line.text(0));
        let has_operand = line.kind(1).is_some_and(|kind| kind != Kind::Mark && kind != Kind::Text)
            && line.kind(2).is_none_or(|_| word == "call")
            || line.text(1) == "(";
        let (op, b) = match &word[..] {
            "call" if has_operand => {
                line.skip(1);
                return self.call(line, result);
            }
            "&" | "*" if self.dialect.is_c_minus_minus && line.words().len() > 2 => {
                let a = self.operand(line)?;
                return self.after_first_operand(line, result, a);
            }
            "**" if line.text(1) == "(" && !self.dialect.declares_variables => {
                return self.power(line, result);
            }
            "φ" | "ϕ" | "phi"
                if line.text(1) == "(" && !self.dialect.functions.contains(line.text(0)) =>
            {
                return self.phi(line, result);
            }
            "addr" if line.text(1) == "(" && !self.dialect.functions.contains(line.text(0)) => {
                return self.address_of_array(line, result);
            }
            "read" if line.words()[1..] == ["(", ")"] => {
                line.skip(3);
                return Ok((Op::Read, result, NONE, NONE));
            }
            "&" if line.text(0) == "&" => {
                line.skip(1);
                return Ok((
                    Op::Address,
                    result,
                    self.addressed(line)?,
                    self.index(line)?.unwrap_or(NONE),
                ));
            }
            "*" if line.text(0) == "*" => {
                line.skip(1);
                return Ok((Op::Load, result, self.name(line)?, NONE));
            }
            "(" if line.is_at_cast() => return self.conversion(line, result),
            "-" if line.text(0) == "-"
                && (line.kind(1) != Some(Kind::Number) || !line.is_tight()) =>
            {
                (Op::Unary(UnaryOp::Negate), NONE)
            }
            "uminus" if has_operand => (Op::Unary(UnaryOp::Negate), NONE),
            "!" => (Op::Unary(UnaryOp::Not), NONE),
            "not" if has_operand => (Op::Unary(UnaryOp::Not), NONE),
            "~" => (Op::Unary(UnaryOp::Complement), NONE),
            "inttofloat" if has_operand => (Op::Convert, Operand::of_type(Type::FLOAT)),
            // In an answer that is marked, the `param`s are a part of the exercise.
            _ if line.kind(0) == Some(Kind::Name)
                && line.text(1) == "("
                && !self.is_beside_a_program =>
            {
                return self.call(line, result);
            }
            _ => {
                let a = self.operand(line)?;
                return self.after_first_operand(line, result, a);
            }
        };
        line.skip(1);
        Ok((op, result, self.bracketed(line, Self::operand)?, b))
    }

    /// `pow(a, 2)`
    fn power(
        &mut self,
        line: &mut Line<'a>,
        result: Operand,
    ) -> Outcome<(Op, Operand, Operand, Operand)> {
        line.skip(2);
        let base = self.operand(line)?;
        line.need(",")?;
        let exponent = self.operand(line)?;
        line.need(")")?;
        Ok((Op::Binary(BinaryOp::Power), result, base, exponent))
    }

    /// `addr(a)` and `addr(a) - 4`, as older books write `&a[0]` and `&a[-4]`.
    fn address_of_array(
        &mut self,
        line: &mut Line<'a>,
        result: Operand,
    ) -> Outcome<(Op, Operand, Operand, Operand)> {
        line.skip(2);
        let array = self.name(line)?;
        line.need(")")?;
        let offset = if line.eat("+") {
            self.operand(line)?
        } else if line.eat("-") {
            match line.whole() {
                Some(bytes) if bytes < 1 << 24 => self.pool.constant(Value::int(-(bytes as i32))),
                _ => return Err(line.expected("a number of bytes")),
            }
        } else {
            Operand::small(0)
        };
        Ok((Op::Address, result, array, offset))
    }

    /// `φ(a, b)`, in the form that [`phis`](super::phis) takes.
    fn phi(
        &mut self,
        line: &mut Line<'a>,
        result: Operand,
    ) -> Outcome<(Op, Operand, Operand, Operand)> {
        line.skip(2);
        let mut arguments = vec![self.plain_operand(line)?];
        while line.eat(",") {
            arguments.push(self.plain_operand(line)?);
        }
        line.need(")")?;
        self.phis.push(arguments);
        Ok((Op::Copy, result, NONE, Operand::small(self.phis.len() as i32 - 1)))
    }

    /// `x = (float) y`, or an operation that starts with a constant such as `(short) 5`.
    fn conversion(
        &mut self,
        line: &mut Line<'a>,
        result: Operand,
    ) -> Outcome<(Op, Operand, Operand, Operand)> {
        let ty = self.cast(line)?;
        let a = self.bracketed(line, Self::operand)?;
        if line.is_done() || !a.is_constant() {
            return Ok((Op::Convert, result, a, Operand::of_type(ty)));
        }
        let a = self.typed_constant(ty, a, line)?;
        self.after_first_operand(line, result, a)
    }

    fn after_first_operand(
        &mut self,
        line: &mut Line<'a>,
        result: Operand,
        a: Operand,
    ) -> Outcome<(Op, Operand, Operand, Operand)> {
        if a.is_name()
            && let Some(offset) = self.index(line)?
        {
            return Ok((Op::Load, result, a, offset));
        }
        match self.operator(line) {
            Some(op) => Ok((Op::Binary(op), result, a, self.operand(line)?)),
            None => Ok((Op::Copy, result, a, NONE)),
        }
    }

    /// The variable or the function after a `&`.
    fn addressed(&mut self, line: &mut Line<'a>) -> Outcome<Operand> {
        let (name, span) = line.name()?;
        let is_function = self.dialect.functions.contains(name)
            || self.dialect.declares_variables && library::has_function(name);
        if is_function && self.known_variable(name).is_none() {
            return Ok(Operand::symbol(self.function(name, span)));
        }
        Ok(self.variable(name, span))
    }

    /// A function, or a variable that points to one.
    fn callee(&mut self, name: &'a str, span: Span) -> Operand {
        let may_point = |id| {
            let symbol: crate::symbols::Symbol = self.symbols[id];
            symbol.ty.is_pointer()
                || symbol.ty == Type::ANY
                    && !self.dialect.functions.contains(name)
                    && !library::has_function(name)
        };
        match self.known_variable(name) {
            Some(id) if may_point(id) => Operand::symbol(id),
            _ => Operand::symbol(self.function(name, span)),
        }
    }

    /// `f, 2`, `(f, 2)` or `f(a, b)`. Without the count, the call takes the `param`s since the last
    /// one.
    fn call(
        &mut self,
        line: &mut Line<'a>,
        result: Operand,
    ) -> Outcome<(Op, Operand, Operand, Operand)> {
        let is_bracketed = line.eat("(");
        let (name, span) = line.name()?;
        if line.eat("(") {
            self.arguments(line)?;
        }
        let pending = std::mem::take(&mut self.draft().arguments);
        let mut count = pending;
        if line.eat(",") || line.kind(0) == Some(Kind::Number) {
            match line.whole() {
                Some(given) if given < 1 << 28 => count = given as i32,
                _ => return Err(line.expected("the number of arguments")),
            }
        }
        if is_bracketed {
            line.need(")")?;
        }
        // `call f, 2, t1`
        let result = if result == NONE && line.eat(",") { self.name(line)? } else { result };
        if self.dialect.passes_last_first && pending > 1 {
            self.turn_arguments(pending as usize);
        }
        Ok((Op::Call, result, self.callee(name, span), Operand::small(count)))
    }

    /// Makes a `param` of each operand up to `)`.
    fn arguments(&mut self, line: &mut Line<'a>) -> Outcome {
        while !line.eat(")") {
            let (span, argument) = (line.here(), self.operand(line)?);
            let draft = self.draft();
            draft.code.push(Instruction::new(Op::Param, NONE, argument, NONE, span));
            draft.arguments += 1;
            if line.text(0) != ")" {
                line.need(",")?;
            }
        }
        Ok(())
    }

    /// Puts the last `count` of the `param`s in the opposite order, after what computes them.
    fn turn_arguments(&mut self, count: usize) {
        let draft = self.draft();
        let mut arguments = Vec::new();
        let mut at = draft.code.len();
        while arguments.len() < count && at > 0 {
            at -= 1;
            if draft.code[at].op == Op::Param {
                arguments.push(draft.code.remove(at));
            }
        }
        draft.code.extend(arguments);
    }

    fn jump(&mut self, line: &mut Line<'a>, keyword: &str, span: Span) -> Outcome {
        let (mut op, mut a, mut b) = (Op::Goto, NONE, NONE);
        if keyword != "goto" {
            let mut is_inverted = keyword == "iffalse"
                || !["goto", "go"].contains(&words::ours(line.text(1)).as_str())
                    && line.kind(1) != Some(Kind::Mark)
                    && (line.eat("false") || line.eat("not"))
                || line.eat("!")
                || line.text(1) == "(" && line.eat("not");
            (op, a, b) = self.bracketed(line, |reader, line| {
                let has_one_operand = line.text(2) == ")";
                is_inverted ^= has_one_operand && (line.eat("not") || line.eat("!"));
                let (a, here) = (reader.operand(line)?, line.here());
                match reader.operator(line) {
                    Some(relation) if relation.is_relation() => {
                        Ok((Op::IfFloat(relation), a, reader.operand(line)?))
                    }
                    Some(_) => Err(Diagnostic::new(Code::Listing, here, "a jump can only compare")
                        .help("compute the value into a temporary first")),
                    None => Ok((Op::IfTrue, a, NONE)),
                }
            })?;
            if is_inverted && let Some(negated) = op.negated() {
                op = negated;
            }
            line.eat("then");
            line.eat(",");
            line.need_goto()?;
        }
        let (target, place) = self.bracketed(line, |_, line| {
            let place = line.here();
            let target = line
                .whole()
                .map(Target::Line)
                .or_else(|| line.name().ok().map(|(name, _)| Target::Label(name)));
            target
                .map(|target| (target, place))
                .ok_or_else(|| line.expected("a label or a line number"))
        })?;
        // `goto L1:`
        line.eat(":");
        let draft = self.draft();
        draft.jumps.push((draft.code.len(), target, place));
        draft.code.push(Instruction::new(op, NONE, a, b, span));
        if keyword != "goto" && line.eat("else") {
            return line.need_goto().and_then(|()| self.jump(line, "goto", span));
        }
        Ok(())
    }
}
