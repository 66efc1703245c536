//! Calls, and the formats of `printf` and `scanf`.

use super::expressions::{Fact, Form};
use super::{Checker, Literal, WithMessage};
use crate::ast::{Kind, NodeId};
use crate::built_in::BuiltIn;
use crate::symbols::{Storage, SymbolId};
use crate::types::Scalar;
use complab_source::internal::printf::{Piece, pieces};
use complab_source::{Code, counted};

impl Checker<'_> {
    pub fn call(&mut self, node: NodeId) -> Fact {
        let base = self.facts.len() - self.program.ast.children_reversed(node).count();
        let facts = std::mem::take(&mut self.facts);
        let (callee, arguments) = (facts[base], &facts[base + 1..]);
        let ty = match callee.form {
            Form::Place(function, _)
                if self.program.symbols[function].storage == Storage::BuiltIn =>
            {
                self.built_in_call(node, function, arguments);
                callee.ty
            }
            Form::Place(function, _) if self.scopes.signatures.contains(&function) => {
                self.declared_call(node, function, arguments);
                callee.ty
            }
            Form::Place(function, _) if self.program.symbols.is_function(function) => {
                for &argument in arguments.iter().filter(|argument| argument.form != Form::Text) {
                    if !self.is_array(argument) {
                        self.number(argument);
                    }
                }
                callee.ty
            }
            Form::Place(variable, _) if callee.ty != Scalar::Error => {
                self.report(Code::Type, callee.node, |checker, blank| {
                    let error = blank
                        .with_message(format!("{} is not a function", checker.quote(callee.node)));
                    error
                        .related(checker.program.symbols[variable].span, "it is a variable")
                        .help("a product needs its `*`")
                })
            }
            _ => Scalar::Error,
        };
        self.facts = facts;
        self.facts.truncate(base);
        Fact::new(node, ty)
    }

    fn wrong_count(&mut self, node: NodeId, function: SymbolId, wanted: String, given: usize) {
        self.report(Code::Arguments, node, |checker, blank| {
            let symbols = &checker.program.symbols;
            let error = blank.with_message(format!(
                "`{}` takes {wanted}, but the call gives {given}",
                symbols.name(function)
            ));
            match symbols[function].storage {
                Storage::BuiltIn => error,
                _ => error.related(
                    symbols[function].span,
                    format!("it is `{}`", symbols.type_name(function)),
                ),
            }
        });
    }

    fn declared_call(&mut self, node: NodeId, function: SymbolId, arguments: &[Fact]) {
        let count = self.program.symbols.parameters(function).len();
        if count != arguments.len() {
            return self.wrong_count(node, function, counted(count, "argument"), arguments.len());
        }
        for (place, &argument) in arguments.iter().enumerate() {
            let symbols = &self.program.symbols;
            let parameter = symbols.parameter(function, place);
            let (ty, wanted) = (symbols[parameter].ty, symbols.dimensions(parameter));
            if wanted.is_empty() {
                let argument = self.number(argument);
                self.check_conversion(argument, ty);
                continue;
            }
            let fits = match argument.form {
                Form::Text => wanted.len() == 1,
                Form::Place(array, indices) => {
                    symbols.dimensions(array).get(indices as usize + 1..) == Some(&wanted[1..])
                }
                _ => false,
            };
            if !(fits && argument.ty == ty) && ty != Scalar::Error && argument.ty != Scalar::Error {
                self.report(Code::Arguments, argument.node, |checker, blank| {
                    let symbols = &checker.program.symbols;
                    let error = blank.with_message(format!(
                        "`{}` takes `{}` here",
                        symbols.name(function),
                        symbols.type_name(parameter)
                    ));
                    error.label(format!("this is `{}`", checker.describe(argument)))
                });
            }
        }
    }

    fn describe(&self, fact: Fact) -> String {
        match fact.form {
            Form::Place(symbol, indices) if self.is_array(fact) => {
                fact.ty.name().to_string()
                    + &self.program.symbols.brackets(symbol, indices as usize)
            }
            Form::Text => "char[]".into(),
            _ => fact.ty.name().into(),
        }
    }

    /// Whether the fact is of a string literal or a row of `char`s.
    fn is_string(&self, fact: Fact) -> bool {
        let is_row = |symbol, indices: u32| {
            self.program.symbols.dimensions(symbol).len() == indices as usize + 1
        };
        fact.ty == Scalar::Char
            && (fact.form == Form::Text
                || matches!(fact.form, Form::Place(symbol, indices) if is_row(symbol, indices)))
    }

    /// Checks a value for `print`: a number or a string.
    pub fn printable(&mut self, fact: Fact) {
        if !self.is_string(fact) {
            self.number(fact);
        }
    }

    /// Checks a target for `read`: a variable, an element, or an array of `char` for a word.
    pub fn readable(&mut self, fact: Fact) {
        if !self.is_string(fact) || fact.form == Form::Text {
            self.target(fact);
        }
    }

    fn need_string(&mut self, fact: Fact) {
        if !self.is_string(fact) && !matches!(fact.ty, Scalar::Error | Scalar::Any) {
            self.report(Code::Arguments, fact.node, |checker, blank| {
                blank
                    .with_message("a string is needed here")
                    .label(format!("this is `{}`", checker.describe(fact)))
            });
        }
    }

    fn built_in_call(&mut self, node: NodeId, function: SymbolId, arguments: &[Fact]) {
        match (BuiltIn::named(self.program.symbols.name(function)), arguments) {
            (Some(BuiltIn::Putchar), &[character]) => {
                self.number(character);
            }
            (Some(BuiltIn::Puts), &[text]) => self.need_string(text),
            (Some(built_in @ (BuiltIn::Printf | BuiltIn::Scanf)), [format, values @ ..]) => {
                self.need_string(*format);
                self.formatted(node, *format, values, built_in == BuiltIn::Scanf);
            }
            (Some(BuiltIn::Printf | BuiltIn::Scanf), _) => {
                self.wrong_count(node, function, "a format".into(), 0);
            }
            _ => self.wrong_count(node, function, "1 argument".into(), arguments.len()),
        }
    }

    fn formatted(&mut self, node: NodeId, format: Fact, values: &[Fact], reading: bool) {
        let text = match (self.program.ast[format.node].kind == Kind::Literal)
            .then(|| self.literal(format.node))
            .flatten()
        {
            Some(Literal::Text(bytes)) => Some(bytes.clone()),
            _ => None,
        };
        let mut letters = Vec::new();
        for piece in pieces(text.as_deref().unwrap_or_default(), reading) {
            match piece {
                Ok(Piece::Conversion(conversion)) => letters.extend(conversion.arguments(reading)),
                Ok(Piece::Text(_)) => {}
                Err(message) => {
                    self.report_error(Code::Arguments, format.node, &message);
                    return;
                }
            }
        }
        if text.is_some() && letters.len() != values.len() {
            let code =
                if letters.len() > values.len() { Code::Arguments } else { Code::Suspicious };
            self.report_error(
                code,
                node,
                &format!(
                    "the format takes {}, but the call gives {}",
                    counted(letters.len(), "value"),
                    values.len()
                ),
            );
        }
        for (place, &value) in values.iter().enumerate() {
            let letter = letters.get(place).copied();
            match value.form {
                _ if value.ty == Scalar::Error => {}
                Form::Address if reading => {
                    self.check_letter(value, letter.filter(|&letter| letter != b's'));
                }
                _ if letter == Some(b's') => self.need_string(value),
                _ if letter.is_none() && self.is_string(value) => {}
                _ if reading => {
                    self.report(Code::Arguments, value.node, |checker, blank| {
                        let address = checker.quote(value.node).replacen('`', "`&", 1);
                        blank
                            .with_message("`scanf` needs the address of a variable")
                            .help(format!("write {address}"))
                    });
                }
                _ => {
                    let value = self.number(value);
                    self.check_letter(value, letter);
                }
            }
        }
    }

    fn check_letter(&mut self, value: Fact, letter: Option<u8>) {
        let Some(letter) = letter.map(char::from) else { return };
        if value.ty > Scalar::Double {
            return;
        }
        if "feEgGF".contains(letter) != value.ty.is_floating() {
            self.report(Code::Suspicious, value.node, |_, blank| {
                let better = if value.ty.is_floating() { "%f" } else { "%d" };
                blank.with_message(format!("`%{letter}` does not fit `{}`", value.ty.name())).help(
                    format!(
                        "use `{better}`; here the value is converted, but in C it would be garbage"
                    ),
                )
            });
        }
    }
}
