//! The types of expressions. A subtree is a run of nodes in postorder, so one loop with a stack of
//! facts checks it.

use super::{Checker, Literal, WithMessage};
use crate::ast::{Kind, NodeId};
use crate::front::Class;
use crate::literal;
use crate::symbols::{OPEN, Storage, SymbolId};
use crate::types::{BinaryOp, Scalar, UnaryOp};
use crate::value::Value;
use complab_source::{Code, counted};

/// The size assumed for the inner dimensions of an array that has no declaration.
const FREE_ROW: u32 = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    Value,
    /// A variable with this many indices applied.
    Place(SymbolId, u32),
    Text,
    /// `&` of a place.
    Address,
}

/// What is known of an expression.
#[derive(Clone, Copy, Debug)]
pub(super) struct Fact {
    pub node: NodeId,
    pub ty: Scalar,
    /// The widest of its operands before promotion: `c + 1` fits a `char` well enough to need no
    /// warning.
    pub natural: Scalar,
    pub form: Form,
    pub constant: Option<Value>,
}

impl Fact {
    pub fn new(node: NodeId, ty: Scalar) -> Fact {
        Fact { node, ty, natural: ty, form: Form::Value, constant: None }
    }
}

impl Checker<'_> {
    /// Checks an expression whose value is not used, or may be an array.
    pub fn expression(&mut self, root: NodeId) -> Fact {
        for node in (self.program.ast.first(root).0..=root.0).map(NodeId) {
            // Leaves are most nodes. Apart from the rest, their facts go straight to the stack
            // without being copied.
            match self.program.ast[node].kind {
                Kind::Name | Kind::Callee => self.record(node, Self::name),
                Kind::Literal => self.record(node, Self::literal_fact),
                Kind::Specifier => {}
                _ => self.record(node, Self::fact),
            }
        }
        self.pop()
    }

    #[inline(always)]
    fn record(&mut self, node: NodeId, check: impl FnOnce(&mut Self, NodeId) -> Fact) {
        let fact = check(self, node);
        self.program.ast[node].ty = fact.ty;
        self.facts.push(fact);
    }

    /// Checks an expression that must be a number.
    pub fn value(&mut self, root: NodeId) -> Fact {
        let fact = self.expression(root);
        self.number(fact)
    }

    pub fn constant_integer(&mut self, root: NodeId, what: &str) -> Option<i64> {
        let fact = self.value(root);
        let constant = fact.constant.and_then(Value::integer);
        if constant.is_none() && fact.ty != Scalar::Error {
            self.report(Code::NotConstant, root, |_, blank| {
                blank
                    .with_message(format!("{what} must be a whole constant"))
                    .help("use a number, a `#define` or a `const int`")
            });
        }
        constant
    }

    #[inline]
    pub fn pop(&mut self) -> Fact {
        self.facts.pop().expect("each operand leaves a fact")
    }

    #[inline]
    fn pop_number(&mut self) -> Fact {
        let fact = self.pop();
        self.number(fact)
    }

    #[inline]
    fn pop_numbers(&mut self) -> (Fact, Fact) {
        let (right, left) = (self.pop(), self.pop());
        (self.number(left), self.number(right))
    }

    #[inline]
    fn fact(&mut self, node: NodeId) -> Fact {
        match self.program.ast[node].kind {
            Kind::Type => Fact::new(node, self.named_type(node).0),
            Kind::Binary(op) => {
                let (left, right) = self.pop_numbers();
                self.binary(node, op, left, right)
            }
            Kind::Unary(op) => self.unary(node, op),
            Kind::Plus => {
                let operand = self.pop_number();
                Fact { node, ty: operand.ty.promoted(), form: Form::Value, ..operand }
            }
            kind @ (Kind::And | Kind::Or) => {
                let (left, right) = self.pop_numbers();
                let op = if kind == Kind::And { BinaryOp::Both } else { BinaryOp::Either };
                Fact { constant: fold(op, left, right), ..Fact::new(node, Scalar::Bool) }
            }
            Kind::Conditional => self.conditional(node),
            Kind::Comma => {
                let (right, _) = (self.pop(), self.pop());
                let right = if right.ty == Scalar::Void { right } else { self.number(right) };
                Fact::new(node, right.ty)
            }
            Kind::Assign => {
                let (value, target) = (self.pop_number(), self.pop());
                let ty = self.target(target);
                self.check_conversion(value, ty);
                Fact::new(node, ty)
            }
            Kind::Compound(op) => {
                let (value, target) = (self.pop_number(), self.pop());
                let ty = self.target(target);
                let result = self.binary(node, op, Fact::new(target.node, ty), value);
                self.check_conversion(result, ty);
                Fact::new(node, ty)
            }
            Kind::PreStep(_) | Kind::PostStep(_) => {
                let target = self.pop();
                Fact::new(node, self.target(target))
            }
            Kind::Cast => {
                let (operand, ty) = (self.pop(), self.pop().ty);
                let operand = if ty == Scalar::Void { operand } else { self.number(operand) };
                Fact {
                    constant: operand.constant.and_then(|value| value.convert(ty).ok()),
                    ..Fact::new(node, ty)
                }
            }
            Kind::Index => self.index(node),
            Kind::Call => self.call(node),
            Kind::Address => {
                let target = self.pop();
                let ty = if self.is_array(target) { target.ty } else { self.target(target) };
                Fact { form: Form::Address, ..Fact::new(node, ty) }
            }
            _ => Fact::new(node, Scalar::Error),
        }
    }

    #[inline]
    fn name(&mut self, node: NodeId) -> Fact {
        let Some(symbol) = self.resolve(node) else { return Fact::new(node, Scalar::Error) };
        let known = self.program.symbols[symbol];
        let constant = if known.is_const { self.constants.get(&symbol).copied() } else { None };
        if known.storage == Storage::Function {
            self.complete_signature(symbol);
        }
        Fact {
            form: Form::Place(symbol, 0),
            constant,
            ..Fact::new(node, self.program.symbols[symbol].ty)
        }
    }

    pub fn literal(&mut self, node: NodeId) -> Option<&Literal> {
        let spelling = self.program.ast[node].data;
        if self.program.literals[spelling as usize].is_none() {
            let (text, is_c) =
                (self.program.spellings.text(spelling), self.program.conventions.is_c);
            let parsed = match self.program.spellings[spelling].class {
                Class::String | Class::Character if !is_c => {
                    Ok(match *literal::pascal_string(text) {
                        [byte] => Literal::Scalar(Value::Char(byte as i8)),
                        ref bytes => Literal::Text(bytes.into()),
                    })
                }
                Class::String => literal::string(text).map(|bytes| Literal::Text(bytes.into())),
                Class::Number if !is_c => {
                    literal::scalar(literal::without_leading_zeros(text)).map(Literal::Scalar)
                }
                _ => literal::scalar(text).map(Literal::Scalar),
            };
            let is_octal = is_c
                && text.len() > 2
                && text.starts_with('0')
                && text.bytes().all(|byte| byte.is_ascii_digit());
            match parsed {
                Ok(Literal::Scalar(Value::Int(value @ 8..))) if is_octal => {
                    self.report(Code::Suspicious, node, |checker, blank| {
                        blank
                            .with_message(format!(
                                "{} is octal, as in C: it is {value}",
                                checker.quote(node)
                            ))
                            .help("drop the 0 for decimal, or write `0b…` for binary")
                    });
                }
                Err(ref message) => {
                    self.report_error(Code::BadLiteral, node, message);
                }
                _ => {}
            }
            self.program.literals[spelling as usize] = parsed.ok();
        }
        self.program.literals[spelling as usize].as_ref()
    }

    #[inline]
    fn literal_fact(&mut self, node: NodeId) -> Fact {
        let is_c = self.program.conventions.is_c;
        match self.literal(node) {
            Some(&Literal::Scalar(value)) => {
                let ty = value.ty().map_or(Scalar::Error, |ty| {
                    if ty == Scalar::Double && is_c { Scalar::Real } else { ty }
                });
                let natural = if matches!(value, Value::Int(0..128)) { Scalar::Char } else { ty };
                Fact { natural, constant: Some(value), ..Fact::new(node, ty) }
            }
            Some(Literal::Text(_)) => Fact { form: Form::Text, ..Fact::new(node, Scalar::Char) },
            None => Fact::new(node, Scalar::Error),
        }
    }

    pub fn is_array(&self, fact: Fact) -> bool {
        let Form::Place(symbol, indices) = fact.form else { return false };
        (indices as usize) < self.program.symbols.dimensions(symbol).len()
    }

    /// The fact, if it is of a number; else an error is reported.
    #[inline]
    pub fn number(&mut self, fact: Fact) -> Fact {
        let is_plain = match fact.form {
            Form::Value => fact.ty != Scalar::Void,
            Form::Place(symbol, indices) => {
                matches!(
                    self.program.symbols[symbol].storage,
                    Storage::Global | Storage::Local | Storage::Parameter
                ) && indices as usize == self.program.symbols.dimensions(symbol).len()
            }
            _ => false,
        };
        if is_plain || fact.ty == Scalar::Error { fact } else { self.doubtful_number(fact) }
    }

    fn doubtful_number(&mut self, fact: Fact) -> Fact {
        let symbols = &self.program.symbols;
        let (what, help) = match fact.form {
            Form::Place(symbol, _) if symbols.is_function(symbol) => {
                ("is a function", "call it, with its arguments in parentheses")
            }
            Form::Place(symbol, indices) if symbols[symbol].storage == Storage::Free => {
                return self.free_use(fact, symbol, indices);
            }
            Form::Place(..) => ("is an array", "give an index for each of its dimensions"),
            Form::Text => {
                ("is a string", "a string can be printed, or initialise an array of `char`")
            }
            Form::Address => {
                if !self.repairs.pointers {
                    self.repairs.pointers = true;
                    self.report(Code::OutsideLanguage, fact.node, |_, blank| {
                        blank
                            .with_message("pointers are outside the language")
                            .help("only `scanf` takes `&x`")
                    });
                }
                return Fact::new(fact.node, Scalar::Error);
            }
            Form::Value => ("has no value", "the function is `void`"),
        };
        let ty = self.report(Code::Type, fact.node, |checker, blank| {
            blank
                .with_message(format!("{} {what}", checker.quote(fact.node)))
                .label("a number is needed here")
                .help(help)
        });
        Fact::new(fact.node, ty)
    }

    /// A name with no declaration has as many dimensions as its first use has indices.
    fn free_use(&mut self, fact: Fact, symbol: SymbolId, indices: u32) -> Fact {
        let known = self.ranks.len();
        let rank = *self.ranks.entry(symbol).or_insert(indices);
        if rank != indices {
            let ty = self.report(Code::Type, fact.node, |checker, blank| {
                let (name, first) =
                    (checker.program.symbols.name(symbol), checker.program.symbols[symbol].span);
                let with = |count: u32| {
                    if count == 1 { "1 index".into() } else { format!("{count} indices") }
                };
                blank
                    .with_message(format!("`{name}` has {} here", with(indices)))
                    .related(first, format!("but {} here", with(rank)))
            });
            return Fact::new(fact.node, ty);
        }
        if self.ranks.len() > known && rank > 0 {
            self.program
                .symbols
                .set_shape(symbol, (0..rank).map(|depth| if depth == 0 { OPEN } else { FREE_ROW }));
            if rank > 4 {
                self.report_error(
                    Code::Declaration,
                    fact.node,
                    "an array with more than four dimensions needs a declaration",
                );
            } else if rank > 1 {
                self.report(Code::Ambiguous, fact.node, |checker, blank| {
                    let name = checker.program.symbols.name(symbol);
                    blank
                        .with_message(format!(
                            "the rows of `{name}` were taken to have {FREE_ROW} elements"
                        ))
                        .help("declare the variables to choose the sizes")
                });
            }
        }
        fact
    }

    /// The type of what `fact` names, if that can be assigned.
    pub fn target(&mut self, fact: Fact) -> Scalar {
        let node = fact.node;
        match fact.form {
            _ if fact.ty == Scalar::Error => Scalar::Error,
            Form::Place(symbol, _) if self.program.symbols[symbol].is_const => {
                self.report(Code::NotAssignable, node, |checker, blank| {
                    blank
                        .with_message(format!("{} cannot be changed", checker.quote(node)))
                        .related(checker.program.symbols[symbol].span, "it is `const`")
                })
            }
            Form::Place(symbol, _)
                if self.is_array(fact) && self.program.symbols[symbol].storage != Storage::Free =>
            {
                self.report(Code::NotAssignable, node, |_, blank| {
                    blank
                        .with_message("an array cannot be assigned as a whole")
                        .help("assign its elements")
                })
            }
            Form::Place(..) => self.number(fact).ty,
            _ => self.report(Code::NotAssignable, node, |checker, blank| {
                let error =
                    blank.with_message(format!("{} is not a variable", checker.quote(node)));
                error
                    .label("this cannot be given a value")
                    .help("`==` compares; `=` needs a variable or an element on its left")
            }),
        }
    }

    /// Warns if the value may not fit a variable of type `to`.
    #[inline]
    pub fn check_conversion(&mut self, fact: Fact, to: Scalar) {
        let from = if to.is_integer() { fact.natural } else { fact.ty };
        let narrows = from > to
            && from <= Scalar::Double
            && to != Scalar::Bool
            && (to.is_integer() || from == Scalar::Double);
        let survives = |value: Value| {
            to.is_floating() || value.convert(to).and_then(Value::double) == value.double()
        };
        if !narrows || fact.constant.is_some_and(survives) {
            return;
        }
        let (from, to, is_c) = (fact.ty.name(), to.name(), self.program.conventions.is_c);
        if !is_c && fact.ty.is_floating() {
            self.report(Code::Type, fact.node, |_, blank| {
                blank
                    .with_message("a real value cannot be stored in an integer")
                    .help("`div` divides whole numbers")
            });
            return;
        }
        self.report(Code::Narrowing, fact.node, |_, blank| {
            let warning = blank
                .with_message(format!("converting `{from}` to `{to}` may lose part of the value"))
                .label(format!("this is `{from}`"));
            if is_c {
                warning.help(format!("write `({to})` before it if that is meant"))
            } else {
                warning
            }
        });
    }

    fn need_integer(&mut self, fact: Fact, user: &str) -> bool {
        if fact.ty.is_floating() {
            self.report(Code::Type, fact.node, |_, blank| {
                blank
                    .with_message(format!("{user} needs a whole number"))
                    .label(format!("this is `{}`", fact.ty.name()))
            });
        }
        !fact.ty.is_floating()
    }

    pub fn integer_value(&mut self, root: NodeId, user: &str) {
        let fact = self.value(root);
        self.need_integer(fact, user);
    }

    #[inline]
    fn binary(&mut self, node: NodeId, op: BinaryOp, left: Fact, right: Fact) -> Fact {
        let ty = op.operand_type(left.ty, right.ty);
        if op.needs_integers() && (left.ty.is_floating() || right.ty.is_floating()) {
            self.need_integer(
                if left.ty.is_floating() { left } else { right },
                &format!("`{}`", op.symbol()),
            );
            return Fact::new(node, Scalar::Error);
        }
        if matches!(op, BinaryOp::Divide | BinaryOp::RealDivide | BinaryOp::Remainder)
            && right.constant == Some(Value::Int(0))
        {
            self.report_error(Code::Suspicious, node, "this divides by zero");
        }
        let (ty, natural) = match ty {
            _ if op.is_relation() => (Scalar::Bool, Scalar::Bool),
            Scalar::Real if !self.program.conventions.is_c => (Scalar::Double, Scalar::Double),
            Scalar::Int => (ty, left.natural.max(right.natural)),
            _ => (ty, ty),
        };
        let constant = fold(op, left, right);
        Fact {
            node,
            ty,
            natural: if constant.is_some() { ty } else { natural },
            form: Form::Value,
            constant,
        }
    }

    fn unary(&mut self, node: NodeId, op: UnaryOp) -> Fact {
        let operand = self.pop_number();
        let constant = operand.constant.and_then(|value| value.unary(op).ok());
        match op {
            UnaryOp::Not => Fact { constant, ..Fact::new(node, Scalar::Bool) },
            UnaryOp::Complement if !self.need_integer(operand, "`~`") => {
                Fact::new(node, Scalar::Error)
            }
            _ => Fact {
                node,
                ty: operand.ty.promoted(),
                natural: operand.natural,
                form: Form::Value,
                constant,
            },
        }
    }

    fn conditional(&mut self, node: NodeId) -> Fact {
        let (no, yes, condition) = (self.pop(), self.pop(), self.pop_number());
        let is_text = |fact: Fact| fact.form == Form::Text;
        if is_text(yes) && is_text(no) || yes.ty == Scalar::Void && no.ty == Scalar::Void {
            return Fact {
                form: if is_text(yes) { Form::Text } else { Form::Value },
                ..Fact::new(node, yes.ty)
            };
        }
        let (yes, no) = (self.number(yes), self.number(no));
        let ty = if yes.ty == no.ty { yes.ty } else { yes.ty.common(no.ty) };
        let chosen = condition
            .constant
            .and_then(|value| if value.is_true().ok()? { yes.constant } else { no.constant });
        Fact {
            node,
            ty,
            natural: yes.natural.max(no.natural),
            form: Form::Value,
            constant: chosen.and_then(|value| value.convert(ty).ok()),
        }
    }

    fn index(&mut self, node: NodeId) -> Fact {
        let (index, array) = (self.pop_number(), self.pop());
        self.need_integer(index, "an index");
        match array.form {
            _ if array.ty == Scalar::Error => Fact::new(node, Scalar::Error),
            Form::Place(symbol, indices)
                if self.is_array(array)
                    || self.program.symbols[symbol].storage == Storage::Free =>
            {
                let size = self
                    .program
                    .symbols
                    .dimensions(symbol)
                    .get(indices as usize)
                    .copied()
                    .unwrap_or(OPEN);
                let is_known = size != OPEN
                    && (indices > 0 || self.program.symbols[symbol].storage != Storage::Parameter);
                if is_known
                    && index
                        .constant
                        .and_then(Value::integer)
                        .is_some_and(|at| !(0..size.into()).contains(&at))
                {
                    self.report_error(
                        Code::Suspicious,
                        index.node,
                        &format!(
                            "this index is out of range for {}",
                            counted(size as usize, "element")
                        ),
                    );
                }
                Fact { form: Form::Place(symbol, indices + 1), ..Fact::new(node, array.ty) }
            }
            _ => {
                let ty = self.report(Code::Type, array.node, |checker, blank| {
                    blank.with_message(format!("{} is not an array", checker.quote(array.node)))
                });
                Fact::new(node, ty)
            }
        }
    }
}

#[inline]
fn fold(op: BinaryOp, left: Fact, right: Fact) -> Option<Value> {
    left.constant?.binary(op, right.constant?).ok()
}
