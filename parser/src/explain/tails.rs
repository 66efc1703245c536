//! A grammar without immediate left recursion whose trees match the original's one for one.
//!
//! A top-down search of `E → E + T` must guess every `+` before it reads the first operand. With
//! `E → T E'` it decides each when it gets there.

use crate::grammar::{Draft, DraftRule, Name};
use crate::{Grammar, ParseTree, Production};
use complab_source::Span;

pub(super) struct WithTails {
    pub grammar: Grammar,
    /// For each production: the original, and whether a tail was put after its body.
    origins: Vec<Option<(Production, bool)>>,
}

impl WithTails {
    pub fn new(original: &Grammar) -> WithTails {
        let mut draft = Draft::default();
        for symbol in 0..original.symbol_count() {
            draft.name(&symbol.to_string());
        }
        let mut origins = vec![None];
        for head in original.nonterminals() {
            let is_recursive = |production| original.body(production).first() == Some(&head);
            let tail = original
                .alternatives(head)
                .iter()
                .any(|&production| is_recursive(production))
                .then(|| draft.name(&format!("{}'", head.0)));
            let mut add = |head: Name, body: Vec<Name>, origin| {
                draft.rules.push(DraftRule { head, body, span: Span::default(), precedence: None });
                origins.push(origin);
            };
            // With no other alternative the head would pass for a terminal, so it keeps one that
            // leads nowhere.
            if original.alternatives(head).iter().all(|&production| is_recursive(production)) {
                add(Name(head.0), vec![Name(head.0)], None);
            }
            for &production in original.alternatives(head) {
                let owner = if is_recursive(production) { tail } else { None };
                let body = original
                    .body(production)
                    .iter()
                    .skip(usize::from(owner.is_some()))
                    .map(|symbol| Name(symbol.0));
                add(
                    owner.unwrap_or(Name(head.0)),
                    body.chain(tail).collect(),
                    Some((production, tail.is_some())),
                );
            }
            if let Some(tail) = tail {
                add(tail, Vec::new(), None);
            }
        }
        WithTails { grammar: draft.finish(Name(original.start().0)), origins }
    }

    /// The original's tree: each production is reduced just before its tail begins.
    pub fn original_tree(&self, original: &Grammar, tree: &ParseTree) -> ParseTree {
        let mut reductions = Vec::new();
        let mut pending: Vec<Result<usize, Production>> = vec![Ok(0)];
        while let Some(next) = pending.pop() {
            let Ok(node) = next.map_err(|production| reductions.push(production)) else { continue };
            let Some((production, has_tail)) =
                tree.nodes()[node].production.and_then(|own| self.origins[own.number()])
            else {
                continue;
            };
            let mut steps: Vec<_> = tree.children(node).map(Ok).collect();
            steps.insert(steps.len() - usize::from(has_tail), Err(production));
            pending.extend(steps.into_iter().rev());
        }
        ParseTree::from_reductions(original, &reductions)
    }
}
