//! Which items `compile` shows.

use super::analyses::is_analysis;
use super::request::{Compile, Emit};
use crate::Format;
use crate::context::Context;

const USUAL_ITEMS: [Emit; 7] =
    [Emit::Tokens, Emit::Ast, Emit::Symbols, Emit::Postfix, Emit::Tac, Emit::Quads, Emit::Triples];

/// On a page the code comes first, so that it is on the first screen beside the source.
const USUAL_ITEMS_ON_A_PAGE: [Emit; 7] =
    [Emit::Tac, Emit::Quads, Emit::Triples, Emit::Postfix, Emit::Symbols, Emit::Ast, Emit::Tokens];

/// The items that have pictures, by the start of those pictures' names.
const PICTURES: [(&str, Emit); 5] = [
    ("backpatch", Emit::Backpatch),
    ("parse-tree", Emit::ParseTree),
    ("ast", Emit::Ast),
    ("dag", Emit::Dag),
    ("flow-graph", Emit::Blocks),
];

/// These may take long, so they are made only for their own names.
const ANALYSIS_PICTURES: [(&str, Emit); 7] = [
    ("interference", Emit::Interference),
    ("reaching", Emit::Reaching),
    ("live", Emit::Live),
    ("available", Emit::Available),
    ("dominators", Emit::Dominators),
    ("loops", Emit::Loops),
    ("depth-first", Emit::Loops),
];

pub(super) fn items_to_show(context: &Context, command: &Compile) -> Vec<Emit> {
    if context.detail.summary {
        return Vec::new();
    }
    let is_page = context.options.format == Format::Html;
    let usual = if is_page { USUAL_ITEMS_ON_A_PAGE } else { USUAL_ITEMS };
    let mut wanted = if command.emit.is_empty() { usual.to_vec() } else { command.emit.clone() };
    let has_own_steps = command.optimise
        || !command.passes.is_empty()
        || wanted.iter().any(|&item| is_analysis(item) || matches!(item, Emit::Asm | Emit::Phases));
    if context.detail.steps && !has_own_steps {
        wanted.push(Emit::Trace);
    }
    if let Some(picture) = &context.options.picture {
        match PICTURES.iter().chain(&ANALYSIS_PICTURES).find(|(name, _)| picture.starts_with(name))
        {
            Some(&(_, item)) => wanted.push(item),
            // All pictures are made for an unknown name, so that the error can list them.
            None => wanted.extend(PICTURES.map(|(_, item)| item)),
        }
    }
    distinct(&wanted)
}

pub(super) fn distinct(wanted: &[Emit]) -> Vec<Emit> {
    let mut items = Vec::new();
    for &item in wanted {
        if !items.contains(&item) {
            items.push(item);
        }
    }
    items
}

/// Whether the item comes from a stage that a listing of three-address code does not pass.
pub(super) fn comes_from_source(item: Emit) -> bool {
    matches!(
        item,
        Emit::Tokens
            | Emit::ParseTree
            | Emit::Trace
            | Emit::Ast
            | Emit::Postfix
            | Emit::Prefix
            | Emit::Backpatch
            | Emit::Phases
    )
}
