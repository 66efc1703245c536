//! Actions into stack code. Statements and expressions each keep what is open on a stack of their
//! own.

use super::builtins::Function;
use super::tokens::{Kind, Token, tokens};
use super::{Op, Operator, Owner, Reference, Statement};
use crate::ActionText;
use complab_source::{Code, Diagnostic, Span, excerpt};

type Outcome<T = ()> = Result<T, Diagnostic>;

/// A statement that has begun. The numbers are the places of jumps that have no target yet.
#[derive(Clone, Copy)]
enum OpenStatement {
    Then(usize),
    Else(usize),
    Block(&'static str),
}

/// A part of an expression that has begun.
#[derive(Clone, Copy)]
enum Open {
    Operator(Operator, u8, Span),
    Paren,
    Call(Function, usize, Span),
    /// `if`, before its `then`.
    Condition,
    Then(usize),
    Else(usize),
}

struct Parser {
    tokens: Vec<Token>,
    at: usize,
    code: Vec<(Op, Span)>,
    in_assignment: bool,
}

pub(super) fn statements(file: &str, action: &ActionText) -> Outcome<Vec<Statement>> {
    let mut parser = Parser {
        tokens: tokens(file, action.span)?,
        at: 0,
        code: Vec::new(),
        in_assignment: false,
    };
    let mut statements = Vec::new();
    loop {
        while parser.eat(";") || parser.eat(",") {}
        if parser.peek(0).kind == Kind::End {
            return Ok(statements);
        }
        let start = parser.peek(0).span;
        parser.statement()?;
        statements.push(Statement {
            place: action.place,
            code: std::mem::take(&mut parser.code),
            span: start.to(parser.tokens[parser.at - 1].span),
        });
    }
}

fn binary(text: &str) -> Option<(Operator, u8)> {
    Some(match text {
        "or" => (Operator::Or, 1),
        "||" => (Operator::Join, 1),
        "and" | "&&" => (Operator::And, 2),
        "=" | "==" => (Operator::Compare("=="), 4),
        "!=" | "<>" => (Operator::Compare("!="), 4),
        "+" | "-" => (Operator::Arithmetic(text.chars().next()?), 5),
        "*" | "/" | "%" => (Operator::Arithmetic(text.chars().next()?), 6),
        "mod" => (Operator::Arithmetic('%'), 6),
        "div" => (Operator::Arithmetic('÷'), 6),
        "^" | "**" | "↑" => (Operator::Arithmetic('^'), 8),
        _ => {
            (Operator::Compare(["<", "<=", ">", ">="].into_iter().find(|&known| known == text)?), 4)
        }
    })
}

impl Parser {
    fn peek(&self, ahead: usize) -> &Token {
        &self.tokens[(self.at + ahead).min(self.tokens.len() - 1)]
    }

    /// The text of a name or mark, which a string never passes for.
    fn word(&self, ahead: usize) -> &str {
        if self.peek(ahead).kind == Kind::Text { "\"" } else { &self.peek(ahead).text }
    }

    fn eat(&mut self, word: &str) -> bool {
        let found = self.word(0) == word;
        self.at += usize::from(found);
        found
    }

    fn expected<T>(&self, what: &str) -> Outcome<T> {
        let token = self.peek(0);
        let found = if token.kind == Kind::End {
            "the end of the action".into()
        } else {
            format!("`{}`", excerpt(&token.text))
        };
        Err(Diagnostic::new(Code::Scheme, token.span, format!("expected {what}, found {found}")))
    }

    /// Adds a jump, and returns its place.
    fn jump(&mut self, op: Op, span: Span) -> usize {
        self.code.push((op, span));
        self.code.len() - 1
    }

    /// Makes the jump at `place` lead here.
    fn land(&mut self, place: usize) {
        let here = self.code.len();
        if let Op::Jump(target) | Op::JumpUnless(target) = &mut self.code[place].0 {
            *target = here;
        }
    }

    /// Ends the branch that the jump at `test` skips, and returns the jump over the other branch.
    fn otherwise(&mut self, test: usize) -> usize {
        let over = self.jump(Op::Jump(0), self.peek(0).span);
        self.land(test);
        over
    }

    fn statement(&mut self) -> Outcome {
        let mut open: Vec<OpenStatement> = Vec::new();
        loop {
            let start = self.peek(0).span;
            if self.eat("if") {
                self.expression()?;
                let test = self.jump(Op::JumpUnless(0), start.to(self.tokens[self.at - 1].span));
                self.eat("then");
                open.push(OpenStatement::Then(test));
                continue;
            }
            match [("{", "}"), ("begin", "end")].into_iter().find(|(opener, _)| self.eat(opener)) {
                Some((_, closer)) => open.push(OpenStatement::Block(closer)),
                None => self.simple_statement()?,
            }
            loop {
                self.at += usize::from(self.word(0) == ";" && self.word(1) == "else");
                match open.pop() {
                    None => return Ok(()),
                    Some(OpenStatement::Then(test)) if self.eat("else") => {
                        break open.push(OpenStatement::Else(self.otherwise(test)));
                    }
                    Some(OpenStatement::Then(jump) | OpenStatement::Else(jump)) => self.land(jump),
                    Some(OpenStatement::Block(closer)) => {
                        while self.eat(";") {}
                        if !self.eat(closer) {
                            break open.push(OpenStatement::Block(closer));
                        }
                    }
                }
            }
        }
    }

    fn simple_statement(&mut self) -> Outcome {
        let start = self.peek(0).span;
        if self.peek(0).kind != Kind::Name {
            return self
                .expected("an assignment such as `E.val = …`, or a call such as `print(…)`");
        }
        if self.word(1) == "(" {
            self.expression()?;
            self.code.push((Op::Discard, start));
        } else if let Some(function) = Function::named(self.word(0))
            && !matches!(self.peek(1).kind, Kind::Mark | Kind::End)
        {
            // `print x`
            self.at += 1;
            self.expression()?;
            self.call(function, 1, start)?;
            self.code.push((Op::Discard, start));
        } else {
            let (target, span) = self.reference()?;
            if !self.eat("=") && !self.eat(":=") {
                return self.expected("`=`");
            }
            self.in_assignment = true;
            self.expression()?;
            self.in_assignment = false;
            self.code.push((Op::Store(target), span));
        }
        Ok(())
    }

    /// `E.val`, or a bare name.
    fn reference(&mut self) -> Outcome<(Reference, Span)> {
        let (first, start) = (self.word(0).into(), self.peek(0).span);
        self.at += 1;
        let mut reference = Reference {
            symbol: None,
            name: first,
            owner: Owner::Local,
            in_assignment: self.in_assignment,
        };
        if self.eat(".") {
            if self.peek(0).kind != Kind::Name {
                return self.expected("the name of an attribute");
            }
            reference.symbol = Some(std::mem::replace(&mut reference.name, self.word(0).into()));
            self.at += 1;
        }
        Ok((reference, start.to(self.tokens[self.at - 1].span)))
    }

    fn call(&mut self, function: Function, count: usize, start: Span) -> Outcome {
        let span = start.to(self.tokens[self.at - 1].span);
        function
            .check_count(count)
            .map_err(|message| Diagnostic::new(Code::Scheme, span, message))?;
        self.code.push((Op::Call(function, count), span));
        Ok(())
    }

    fn expression(&mut self) -> Outcome {
        let mut open: Vec<Open> = Vec::new();
        loop {
            while !self.operand(&mut open)? {}
            if !self.continuation(&mut open)? {
                return Ok(());
            }
        }
    }

    /// Reads an operand and returns `true`, or something that opens one and returns `false`.
    fn operand(&mut self, open: &mut Vec<Open>) -> Outcome<bool> {
        let Token { kind, text, span } = self.peek(0).clone();
        let opening = match self.word(0) {
            "(" => Some(Open::Paren),
            "if" => Some(Open::Condition),
            "-" if !matches!(self.word(1), "," | ")") => {
                Some(Open::Operator(Operator::Negate, 7, span))
            }
            "not" | "!" => Some(Open::Operator(Operator::Not, 3, span)),
            _ => None,
        };
        let op = match kind {
            _ if opening.is_some() || self.word(0) == "new" && self.peek(1).kind == Kind::Name => {
                None
            }
            Kind::Number => {
                let number = if text.contains('.') {
                    text.parse().ok().map(Op::Real)
                } else {
                    text.parse().ok().map(Op::Whole)
                };
                Some(number.ok_or_else(|| {
                    Diagnostic::new(Code::Scheme, span, "this number is too large")
                })?)
            }
            Kind::Text => Some(Op::Text(text.into())),
            // `mknode(+, a, b)`
            Kind::Mark
                if matches!(self.word(1), "," | ")")
                    && binary(&text).is_some()
                    && matches!(open.last(), Some(Open::Call(..))) =>
            {
                Some(Op::Text(text.into()))
            }
            Kind::Name if self.word(1) == "(" => {
                let function =
                    Function::named(&text).ok_or_else(|| Function::unknown(&text, span))?;
                self.at += 2;
                if self.eat(")") {
                    return self.call(function, 0, span).map(|()| true);
                }
                open.push(Open::Call(function, 1, span));
                return Ok(false);
            }
            Kind::Name
                if self.word(1) != "."
                    && Function::named(&text).is_some_and(|function| {
                        matches!(function, Function::NewTemp | Function::NewLabel)
                    }) =>
            {
                Function::named(&text).map(|function| Op::Call(function, 0))
            }
            Kind::Name if self.word(1) != "." && ["true", "false"].contains(&&text[..]) => {
                Some(Op::Truth(text == "true"))
            }
            Kind::Name if !["then", "else"].contains(&&text[..]) => {
                let (reference, span) = self.reference()?;
                self.code.push((Op::Load(reference), span));
                return Ok(true);
            }
            _ => return self.expected("a value"),
        };
        self.at += 1;
        open.extend(opening);
        let is_operand = op.is_some();
        self.code.extend(op.map(|op| (op, span)));
        Ok(is_operand)
    }

    /// Finishes the open operators that bind at least as tightly as `precedence`; at 0, open `else`
    /// branches too.
    fn finish(&mut self, open: &mut Vec<Open>, precedence: u8) {
        while let Some(&last) = open.last() {
            match last {
                Open::Operator(operator, own, span) if own >= precedence => {
                    self.code.push((Op::Apply(operator), span));
                }
                Open::Else(jump) if precedence == 0 => self.land(jump),
                _ => return,
            }
            open.pop();
        }
    }

    /// Reads what follows an operand. Returns whether another operand must come.
    fn continuation(&mut self, open: &mut Vec<Open>) -> Outcome<bool> {
        loop {
            let span = self.peek(0).span;
            if let Some((operator, precedence)) = binary(self.word(0)) {
                self.finish(open, precedence + u8::from(operator == Operator::Arithmetic('^')));
                open.push(Open::Operator(operator, precedence, span));
                self.at += 1;
                return Ok(true);
            }
            if self.eat("?") {
                self.finish(open, 1);
                open.push(Open::Then(self.jump(Op::JumpUnless(0), span)));
                return Ok(true);
            }
            self.finish(open, 0);
            let next = match open.pop() {
                None => return Ok(false),
                Some(Open::Paren) if self.eat(")") => continue,
                Some(Open::Call(function, count, start)) if self.eat(")") => {
                    self.call(function, count, start)?;
                    continue;
                }
                Some(Open::Call(function, count, start)) if self.eat(",") => {
                    Open::Call(function, count + 1, start)
                }
                // The textbook writes the parts of an instruction side by side:
                // `gen(t '=' a '+' b)`.
                Some(Open::Call(function @ (Function::Gen | Function::Emit), count, start))
                    if !matches!(self.peek(0).kind, Kind::Mark | Kind::End) =>
                {
                    Open::Call(function, count + 1, start)
                }
                Some(Open::Condition) if self.eat("then") => {
                    Open::Then(self.jump(Op::JumpUnless(0), span))
                }
                Some(Open::Then(test)) if self.eat("else") || self.eat(":") => {
                    Open::Else(self.otherwise(test))
                }
                Some(Open::Condition) => return self.expected("`then`"),
                Some(Open::Then(_)) => return self.expected("`else`"),
                Some(_) => return self.expected("an operator or `)`"),
            };
            open.push(next);
            return Ok(true);
        }
    }
}
