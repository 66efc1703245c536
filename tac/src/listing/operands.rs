//! The operands and the operators in a line of a listing.

use super::reader::Reader;
use super::tokens::{Kind, Line};
use super::{Outcome, words};
use crate::ir::{Op, Operand};
use crate::literal;
use crate::operators::{BinaryOp, UnaryOp};
use crate::types::Type;
use crate::value::Value;
use complab_source::{Code, Diagnostic};

impl<'a> Reader<'a> {
    /// `x` or `(x)`.
    pub(super) fn bracketed<T>(
        &mut self,
        line: &mut Line<'a>,
        read: impl FnOnce(&mut Self, &mut Line<'a>) -> Outcome<T>,
    ) -> Outcome<T> {
        let is_bracketed = !line.is_at_cast() && line.eat("(");
        let inner = read(self, line)?;
        if is_bracketed { line.need(")").map(|()| inner) } else { Ok(inner) }
    }

    pub(super) fn name(&mut self, line: &mut Line<'a>) -> Outcome<Operand> {
        if line.text(0) == "*" {
            let help = "an instruction has at most one operator: write `t1 = *p` first";
            return Err(line.expected("a name").help(help));
        }
        line.name().map(|(name, span)| self.variable(name, span))
    }

    /// `(unsigned char)`
    pub(super) fn cast(&mut self, line: &mut Line<'a>) -> Outcome<Type> {
        line.need("(")?;
        let span = line.here();
        let declared = self.read_type(line, |text| text.declaration())?;
        line.need(")")?;
        if !declared.ty.is_scalar() || !declared.name.is_empty() {
            return Err(Diagnostic::new(
                Code::Listing,
                span,
                "a value can be converted only to a number or a pointer",
            ));
        }
        Ok(declared.ty.unqualified())
    }

    /// A constant such as `(short) 5`, whose digits cannot show its type.
    pub(super) fn typed_constant(
        &mut self,
        ty: Type,
        operand: Operand,
        line: &Line,
    ) -> Outcome<Operand> {
        match self.pool.value(operand).map(|value| value.convert(ty)) {
            Some(Ok(value)) => Ok(self.pool.constant(value)),
            _ => Err(Diagnostic::new(
                Code::Listing,
                line.here(),
                "a conversion is an instruction of its own",
            )
            .help("compute it into a temporary first")),
        }
    }

    pub(super) fn operand(&mut self, line: &mut Line<'a>) -> Outcome<Operand> {
        // The C-- courses allow `*p` and `&v` for any operand.
        if self.dialect.is_c_minus_minus && ["*", "&"].contains(&line.text(0)) {
            let (op, span) =
                (if line.text(0) == "*" { Op::Load } else { Op::Address }, line.span());
            line.skip(1);
            let name = self.name(line)?;
            return Ok(self.computed_first(op, name, Operand::NONE, span));
        }
        if !line.is_at_cast() {
            return self.plain_operand(line);
        }
        let ty = self.cast(line)?;
        let constant = self.plain_operand(line)?;
        self.typed_constant(ty, constant, line)
    }

    pub(super) fn plain_operand(&mut self, line: &mut Line<'a>) -> Outcome<Operand> {
        let mut is_negative = line.text(0) == "-" && line.kind(1) == Some(Kind::Number);
        line.skip(usize::from(is_negative));
        let (mut text, span) = (line.text(0), line.here());
        let written = &self.original[span.range()];
        let mut kind = line.kind(0);
        if kind == Some(Kind::Hashed) {
            if self.dialect.hashed_names.contains(text) {
                return self.name(line);
            }
            (is_negative, kind) = (text.starts_with("#-"), Some(Kind::Number));
            text = text.trim_start_matches(['#', '-']);
        }
        let constant = match kind {
            Some(Kind::Text) if !text.starts_with('"') => {
                let string = format!("\"{}\"", written.trim_matches('`').replace('"', "\\\""));
                literal::string(&string).map(|bytes| self.pool.text(&bytes))
            }
            Some(Kind::Text) => literal::string(written).map(|bytes| self.pool.text(&bytes)),
            Some(Kind::Number) => {
                literal::scalar(literal::without_leading_zeros(text)).map(|value| {
                    let signed = if is_negative {
                        value.unary(UnaryOp::Negate).unwrap_or(value)
                    } else {
                        value
                    };
                    let is_least_int =
                        signed == Value::long(i32::MIN.into()) && !text.ends_with(['l', 'L']);
                    self.pool.constant(if is_least_int { Value::int(i32::MIN) } else { signed })
                })
            }
            Some(kind) if kind == Kind::Character || ["true", "false"].contains(&text) => {
                literal::scalar(written).map(|value| self.pool.constant(value))
            }
            _ if text == "NULL"
                && self.dialect.declares_variables
                && self.known_variable(text).is_none() =>
            {
                Ok(self.pool.constant(Value::NULL))
            }
            _ if line.kind(0) == Some(Kind::Name) || text == "*" => return self.name(line),
            _ => return Err(line.expected("a name or a constant")),
        };
        line.skip(1);
        constant.map_err(|message| Diagnostic::new(Code::BadLiteral, span, message))
    }

    pub(super) fn index(&mut self, line: &mut Line<'a>) -> Outcome<Option<Operand>> {
        if !line.eat("[") {
            return Ok(None);
        }
        let offset = self.operand(line)?;
        line.need("]")?;
        Ok(Some(offset))
    }

    pub(super) fn operator(&mut self, line: &mut Line<'a>) -> Option<BinaryOp> {
        let text = words::ours(line.text(0));
        let is_power = text == "**" || text == "^" && !self.dialect.declares_variables;
        let symbol = match &text[..] {
            _ if is_power => "↑",
            "/" if self.real_division => {
                line.skip(1);
                return Some(BinaryOp::RealDivide);
            }
            "=" => "==",
            "uminus" if line.text(0).eq_ignore_ascii_case("minus") => "-",
            "div" | "÷" => "/",
            "mod" => "%",
            "and" => "&&",
            "or" => "||",
            "xor" => "^",
            other => other,
        };
        if is_power {
            self.power = if text == "^" { "^" } else { "**" };
        }
        let op = BinaryOp::from_symbol(symbol)?;
        line.skip(1);
        Some(op)
    }
}
