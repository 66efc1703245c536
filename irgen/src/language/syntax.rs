//! A language's grammar with its tables. Each is built when it is first needed, and then kept.

use crate::ast::Kind;
use complab_parser::{Grammar, LlScheme, LrMethod, LrTable, Production};
use std::sync::OnceLock;

const CHECKED: &str = "a grammar is checked against the limits when it is read";

pub(crate) struct Syntax {
    pub grammar: Grammar,
    /// The kind of node that each production makes, by its number.
    pub actions: Vec<Option<Kind>>,
    slr: OnceLock<LrTable>,
    ll1: OnceLock<LlScheme>,
}

impl Syntax {
    pub fn new(grammar: Grammar, actions: Vec<Option<Kind>>) -> Syntax {
        Syntax { grammar, actions, slr: OnceLock::new(), ll1: OnceLock::new() }
    }

    /// Whether reducing by `production` changes nothing in the tree.
    pub fn is_silent(&self, production: Production) -> bool {
        self.actions[production.number()].is_none() && self.grammar.body(production).len() == 1
    }

    pub fn slr(&self) -> &LrTable {
        self.slr
            .get_or_init(|| LrTable::new(&self.grammar, LrMethod::Slr, usize::MAX).expect(CHECKED))
    }

    pub fn ll1(&self) -> &LlScheme {
        self.ll1.get_or_init(|| {
            LlScheme::new(&self.grammar, |production| !self.is_silent(production)).expect(CHECKED)
        })
    }
}
