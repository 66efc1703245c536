//! Syntax-directed translation (Dragon book, chapter 5).
//!
//! [`syntax`] compiles each action to a little stack code, [`names`] ties its attributes to the
//! symbols of the production, and [`evaluate`] runs the code over a parse tree.

mod builtins;
mod evaluate;
mod names;
mod printf;
mod syntax;
mod tokens;
mod values;

pub use evaluate::Translation;
pub use values::Attribute;

use crate::{Production, Reading};
use builtins::Function;
use complab_source::{Code, Diagnostic, Diagnostics, Span};
use rustc_hash::FxHashMap;
use std::rc::Rc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Operator {
    /// `||` joins text, and is "or" between truth values.
    Join,
    Or,
    And,
    Compare(&'static str),
    Arithmetic(char),
    Negate,
    Not,
}

/// Whose attribute: the head's, that of the body's symbol at a place, or a variable of the
/// production's own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Owner {
    Head,
    Body(usize),
    Local,
}

/// An attribute as an action writes it, and once the names are resolved, as it is meant.
#[derive(Clone, Debug)]
struct Reference {
    /// `None` for a bare name.
    symbol: Option<Rc<str>>,
    name: Rc<str>,
    owner: Owner,
    /// Whether it is read on the right of an `=`.
    in_assignment: bool,
}

#[derive(Clone, Debug)]
enum Op {
    Whole(i64),
    Real(f64),
    Text(Rc<str>),
    Truth(bool),
    Load(Reference),
    Store(Reference),
    Apply(Operator),
    Call(Function, usize),
    Discard,
    Jump(usize),
    JumpUnless(usize),
}

/// One statement of an action.
#[derive(Clone, Debug)]
struct Statement {
    /// How many symbols of the body stand before it.
    place: usize,
    code: Vec<(Op, Span)>,
    span: Span,
}

/// The actions of a translation scheme, ready to run.
#[derive(Clone, Debug)]
pub struct Scheme {
    /// By production number, in order.
    statements: Vec<Vec<Statement>>,
    /// The statements of a production that may assign an attribute.
    definers: FxHashMap<(Production, Owner, Rc<str>), Vec<usize>>,
}

impl Scheme {
    /// Compiles the actions of `reading`, which was read from `text`.
    pub fn new(reading: &Reading, text: &str, diagnostics: &mut Diagnostics) -> Option<Scheme> {
        if reading.actions.is_empty() {
            let error = Diagnostic::new(Code::Scheme, None, "the scheme has no action");
            diagnostics.push(
                error.help(
                    "put actions in braces in the bodies, as in `E -> E + T { print(\"+\") }`",
                ),
            );
        }
        let mut statements = vec![Vec::new(); reading.grammar.productions().len() + 1];
        for action in &reading.actions {
            match syntax::statements(text, action) {
                Ok(parsed) => statements[action.production.number()].extend(parsed),
                Err(error) => diagnostics.push(error),
            }
        }
        let mut definers: FxHashMap<_, Vec<usize>> = FxHashMap::default();
        for production in reading.grammar.productions() {
            let statements = &mut statements[production.number()];
            names::resolve(reading, production, statements, diagnostics);
            for (number, statement) in statements.iter().enumerate() {
                for (op, _) in &statement.code {
                    if let Op::Store(target) = op {
                        definers
                            .entry((production, target.owner, target.name.clone()))
                            .or_default()
                            .push(number);
                    }
                }
            }
        }
        diagnostics.unless_errors(Scheme { statements, definers })
    }
}
