//! Syntax-directed translation (Dragon book, chapter 5).
//!
//! [`syntax`] compiles each action to a little stack code, [`names`] ties its attributes to the
//! symbols of the production, [`variables`] says what its other names are, and [`evaluate`] runs
//! the code over a parse tree.

mod builtins;
mod class;
mod dependencies;
mod evaluate;
mod names;
mod printf;
mod records;
mod rewriting;
mod syntax;
mod tokens;
mod values;
mod variables;

pub use class::{AttributeName, Class, Classification};
pub use dependencies::{Dependencies, Instance};
pub use evaluate::Translation;
pub use rewriting::{Lost, transform_scheme};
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
    /// The book writes the parts of an instruction side by side, with no operator.
    Beside,
    Or,
    And,
    Compare(&'static str),
    Arithmetic(char),
    Negate,
    Not,
}

/// Whose attribute: the head's, or that of the body's symbol at a place. Or else it is a variable,
/// of one production or of all.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Owner {
    Head,
    Body(usize),
    Local,
    Global,
}

/// An attribute as an action writes it, and once the names are resolved, as it is meant.
#[derive(Clone, Debug)]
struct Reference {
    /// `None` for a bare name.
    symbol: Option<Rc<str>>,
    name: Rc<str>,
    /// The `type` and the `width` of `L.array.type.width`.
    fields: Vec<Rc<str>>,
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
    Duplicate,
    Discard,
    Jump(usize),
    JumpUnless(usize),
}

/// One statement of an action.
#[derive(Clone, Debug)]
struct Statement {
    /// How many symbols of the body stand before it.
    place: usize,
    /// Whether it is a rule of a definition, which has no place of its own in the body.
    is_rule: bool,
    code: Vec<(Op, Span)>,
    span: Span,
}

impl Statement {
    fn ops(&self) -> impl Iterator<Item = &Op> {
        self.code.iter().map(|(op, _)| op)
    }
}

/// Gives the rules of a definition their places, as section 5.4.5 does: one that sets an attribute
/// of a symbol in the body runs just before that symbol. So new labels come in the book's order.
fn place_rules(statements: &mut [Statement]) {
    for statement in statements.iter_mut().filter(|statement| statement.is_rule) {
        let mut place = statement.place;
        let reads_nothing = !statement.ops().any(|op| matches!(op, Op::Load(_)));
        let makes_label = statement.ops().any(|op| matches!(op, Op::Call(Function::NewLabel, _)));
        for op in statement.ops() {
            match op {
                Op::Store(Reference { owner: Owner::Body(own), .. }) => place = place.min(*own),
                Op::Store(Reference { owner: Owner::Local, .. })
                    if reads_nothing && makes_label =>
                {
                    place = 0;
                }
                _ => {}
            }
        }
        statement.place = place;
    }
    statements.sort_by_key(|statement| statement.place);
}

/// The actions of a translation scheme, ready to run.
#[derive(Clone, Debug)]
pub struct Scheme {
    /// By production number, in order.
    statements: Vec<Vec<Statement>>,
    /// The statements of a production that may assign an attribute.
    definers: FxHashMap<(Production, Owner, Rc<str>), Vec<usize>>,
    /// Whether the actions speak of the numbers of instructions, which are then printed.
    has_numbers: bool,
}

impl Scheme {
    /// Compiles the actions of `reading`, which was read from `text`.
    pub fn new(reading: &Reading, text: &str, diagnostics: &mut Diagnostics) -> Option<Scheme> {
        if reading.actions.is_empty() {
            let error = Diagnostic::new(Code::Scheme, None, "the scheme has no action");
            diagnostics.push(error.help(
                "put actions in braces in the bodies, as in `E -> E + T { print(\"+\") }`, or \
                     write rules such as `E.val = T.val` beside each production",
            ));
        }
        let text = &crate::read::without_brackets(text);
        let mut statements = vec![Vec::new(); reading.grammar.productions().len() + 1];
        for action in &reading.actions {
            let head = reading.grammar.name(reading.grammar.head(action.production));
            match syntax::statements(text, action, head, diagnostics) {
                Ok(parsed) => statements[action.production.number()].extend(parsed),
                Err(error) => diagnostics.push(error),
            }
        }
        variables::resolve(reading, &mut statements);
        let mut definers: FxHashMap<_, Vec<usize>> = FxHashMap::default();
        for production in reading.grammar.productions() {
            let statements = &mut statements[production.number()];
            names::resolve(reading, production, statements, diagnostics);
            place_rules(statements);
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
        let counts = |op: &Op| matches!(op, Op::Call(Function::NextInstruction, _));
        let has_numbers = statements.iter().flatten().flat_map(Statement::ops).any(counts);
        diagnostics.unless_errors(Scheme { statements, definers, has_numbers })
    }
}
