//! Numbers, characters and strings.

use super::expressions::Fact;
use super::{Checker, WithMessage};
use crate::ast::NodeId;
use crate::front::Class;
use crate::literal;
use crate::types::{Form, Length, Type};
use crate::value::Value;
use complab_source::Code;

/// What a literal's spelling stands for.
#[derive(Clone, Debug)]
pub(crate) enum Literal {
    Scalar(Value),
    Text(Box<[u8]>),
}

impl Checker<'_> {
    #[inline]
    pub fn literal_fact(&mut self, node: NodeId) -> Fact {
        match self.literal(node) {
            Some(&Literal::Scalar(value)) => {
                // Small numbers and real constants fit a narrow variable without a warning.
                let natural = match value.ty {
                    Type::INT if value.bits < 128 => Type::CHAR,
                    Type::DOUBLE => Type::FLOAT,
                    ty => ty,
                };
                Fact { natural, ..Fact::of_constant(node, value) }
            }
            Some(Literal::Text(bytes)) => {
                let length = Length::Fixed(bytes.len() as u32 + 1);
                Fact {
                    form: if self.conventions.rules.has_c_constants {
                        Form::PLAIN
                    } else {
                        Form::STRING
                    },
                    is_place: true,
                    is_static: true,
                    ..Fact::new(node, self.symbols.types.array_of(Type::CHAR, length))
                }
            }
            None => Fact::new(node, Type::ERROR),
        }
    }

    /// Each spelling is read once.
    #[inline]
    pub fn literal(&mut self, node: NodeId) -> Option<&Literal> {
        let spelling = self.ast[node].data as usize;
        if self.found.literals[spelling].is_none() {
            match self.read_literal(node) {
                Ok(literal) => self.found.literals[spelling] = Some(literal),
                Err(message) => {
                    self.error(Code::BadLiteral, node, &message);
                }
            }
        }
        self.found.literals[spelling].as_ref()
    }

    fn read_literal(&mut self, node: NodeId) -> Result<Literal, String> {
        let (text, is_as_in_c) = (self.word(node), self.conventions.rules.has_c_constants);
        let class = self.spellings[self.ast[node].data].class;
        if self.conventions.is_strict
            && let Some(escape) = literal::unusual_escape(text)
        {
            return Err(format!("`\\{escape}` is not an escape of standard C"));
        }
        let value = match class {
            Class::String | Class::Character if !is_as_in_c => {
                match *literal::pascal_string(text) {
                    [byte] => Value::char(byte),
                    ref bytes => return Ok(Literal::Text(bytes.into())),
                }
            }
            Class::String => {
                // The preprocessor has put a zero byte between strings that stand side by side.
                let parts: Result<Vec<Vec<u8>>, String> =
                    text.split('\0').map(literal::string).collect();
                return Ok(Literal::Text(parts?.concat().into()));
            }
            Class::Number if !is_as_in_c => {
                literal::scalar(&literal::without_leading_zeros(text).replace('$', "0x"))?
            }
            _ => literal::scalar(text)?,
        };
        let is_octal = is_as_in_c
            && text.len() > 2
            && text.starts_with('0')
            && text.bytes().all(|byte| byte.is_ascii_digit());
        if is_octal && value.bits >= 8 {
            self.report(Code::Suspicious, node, |checker, blank| {
                blank
                    .with_message(format!(
                        "{} is octal, as in C: it is {}",
                        checker.quote(node),
                        value.bits
                    ))
                    .help("drop the 0 for decimal, or write `0b…` for binary")
            });
        }
        if value.as_double().is_ok_and(f64::is_infinite) {
            if !self.conventions.is_program {
                return Err("this number is too large".into());
            }
            self.error(Code::Suspicious, node, "this number is too large, so it is an infinity");
        }
        if value.ty == Type::DOUBLE && self.conventions.has_float_constants {
            return Ok(Literal::Scalar(value.convert(Type::FLOAT).unwrap_or(value)));
        }
        Ok(Literal::Scalar(value))
    }
}
