//! Scopes and types. The checker annotates the tree in place: each name becomes its symbol, and
//! each expression gets its type. An expression with an error gets [`Scalar::Error`], about which
//! nothing more is said.

mod calls;
mod declarations;
mod expressions;
mod functions;
mod initialisers;
mod scopes;
mod statements;

pub(crate) use initialisers::Element;
pub(crate) use scopes::implicit_type;

use crate::ast::{Ast, NodeId};
use crate::front::{Conventions, Repairs, Spellings};
use crate::symbols::{SymbolId, Symbols};
use crate::types::Scalar;
use crate::value::Value;
use complab_source::{Code, Diagnostic, Diagnostics, Span};
use rustc_hash::FxHashMap;

/// What a literal's spelling stands for.
#[derive(Clone, Debug)]
pub(crate) enum Literal {
    Scalar(Value),
    Text(Box<[u8]>),
}

/// A program that has been checked, with what the checker learnt about it.
pub(crate) struct Checked {
    pub ast: Ast,
    pub spellings: Spellings,
    pub conventions: Conventions,
    pub implicit_types: bool,
    pub symbols: Symbols,
    /// By spelling.
    pub literals: Vec<Option<Literal>>,
    /// For each array with an initialiser, its elements.
    pub elements: FxHashMap<SymbolId, Vec<Element>>,
    /// For each `switch`, its labels, with no value for `default`.
    pub cases: FxHashMap<NodeId, Vec<(NodeId, Option<i64>)>>,
}

struct Checker<'a> {
    program: Checked,
    text: &'a str,
    repairs: Repairs,
    diagnostics: &'a mut Diagnostics,
    scopes: scopes::Scopes,
    /// The value of each `const` that has a constant initialiser.
    constants: FxHashMap<SymbolId, Value>,
    /// The functions that have a body, and where.
    defined: FxHashMap<SymbolId, Span>,
    /// For each free name, how many indices its first use had.
    ranks: FxHashMap<SymbolId, u32>,
    facts: Vec<expressions::Fact>,
}

pub(crate) struct Input<'a> {
    pub text: &'a str,
    pub ast: Ast,
    pub spellings: Spellings,
    pub conventions: Conventions,
    pub repairs: Repairs,
    pub implicit_types: bool,
}

pub(crate) fn check(input: Input, diagnostics: &mut Diagnostics) -> Checked {
    let Input { text, ast, spellings, conventions, mut repairs, implicit_types } = input;
    repairs.spans = merge_overlapping(repairs.spans);
    let count = spellings.ids().len();
    let (elements, cases, constants, defined, ranks) = Default::default();
    let program = Checked {
        ast,
        spellings,
        conventions,
        implicit_types,
        symbols: Symbols::new(),
        literals: vec![None; count],
        elements,
        cases,
    };
    let scopes = scopes::Scopes::new(count);
    let mut checker = Checker {
        program,
        text,
        repairs,
        diagnostics,
        scopes,
        constants,
        defined,
        ranks,
        facts: Vec::new(),
    };
    checker.program();
    checker.program
}

/// The same text as `spans` cover, as sorted spans that do not touch.
fn merge_overlapping(mut spans: Vec<Span>) -> Vec<Span> {
    spans.sort_unstable();
    let mut merged: Vec<Span> = Vec::new();
    for span in spans {
        match merged.last_mut() {
            Some(last) if span.start <= last.end => *last = last.to(span),
            _ => merged.push(span),
        }
    }
    merged
}

impl Checker<'_> {
    fn span(&self, node: NodeId) -> Span {
        self.program.ast[node].span
    }

    /// The source of a node, for a message.
    fn quote(&self, node: NodeId) -> String {
        format!("`{}`", complab_source::excerpt(&self.text[self.span(node).range()]))
    }

    /// Reports something about a node, unless it stands in a statement that had to be repaired.
    fn report(
        &mut self,
        code: Code,
        node: NodeId,
        wording: impl FnOnce(&Self, Diagnostic) -> Diagnostic,
    ) -> Scalar {
        let span = self.span(node);
        let repaired = &self.repairs.spans;
        let next = repaired.get(repaired.partition_point(|repaired| repaired.end < span.start));
        if next.is_none_or(|repaired| repaired.start > span.end) {
            let mut diagnostics = std::mem::take(self.diagnostics);
            diagnostics.push_with(code, || wording(self, Diagnostic::new(code, span, "")));
            *self.diagnostics = diagnostics;
        }
        Scalar::Error
    }

    /// Reports a plain message. Returns the type of an expression that has an error.
    fn report_error(&mut self, code: Code, node: NodeId, message: &str) -> Scalar {
        self.report(code, node, |_, blank| blank.with_message(message))
    }
}

/// Gives a blank diagnostic its message.
trait WithMessage {
    fn with_message(self, message: impl Into<String>) -> Diagnostic;
}

impl WithMessage for Diagnostic {
    fn with_message(mut self, message: impl Into<String>) -> Diagnostic {
        self.message = message.into();
        self
    }
}
