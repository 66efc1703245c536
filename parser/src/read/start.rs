//! The start symbol, and what users add to the start rule: `S' -> S` and the end marker.

use super::Reader;
use super::layout::Layout;
use crate::grammar::{Draft, Name};
use complab_source::{Code, Diagnostic, Diagnostics, excerpt};

/// The start symbol that `--start` names.
pub(super) fn chosen_start(
    draft: &Draft,
    wanted: &str,
    diagnostics: &mut Diagnostics,
) -> Option<Name> {
    let wanted = complab_source::fold(wanted);
    let bare = wanted.strip_prefix('<').and_then(|name| name.strip_suffix('>')).unwrap_or(&wanted);
    let start = draft.find(bare).filter(|&name| draft.rules.iter().any(|rule| rule.head == name));
    if start.is_none() {
        let message = format!("`--start {}` names no nonterminal", excerpt(&wanted));
        diagnostics.push(Diagnostic::new(Code::Usage, None, message));
    }
    start
}

pub(super) fn start_symbol(
    reader: &mut Reader,
    draft: &mut Draft,
    layout: &Layout,
) -> Option<Name> {
    match (&reader.options.start, layout.start) {
        (Some(wanted), _) => chosen_start(draft, wanted, reader.diagnostics),
        (None, Some(name))
            if layout.rules.is_empty()
                || layout.rules.iter().any(|rule| rule.head.name == name) =>
        {
            Some(draft.name(name))
        }
        (None, Some(name)) => {
            reader.error(
                name,
                format!("`{}` has no rule", excerpt(name)),
                "the start symbol is a nonterminal",
            );
            None
        }
        (None, None) => draft.rules.first().map(|rule| rule.head),
    }
}

/// Some books write `S -> E $`. The tables add that marker themselves.
pub(super) fn drop_end_marker(reader: &mut Reader, draft: &mut Draft, start: Name) {
    let Some(dollar) = draft.find("'$'") else { return };
    let is_marker_only = draft.rules.iter().all(|rule| match rule.body.split_last() {
        Some((last, rest)) if rule.head == start => {
            *last == dollar && !rest.contains(&dollar) && !rest.contains(&start)
        }
        _ => rule.head != start && !rule.body.contains(&dollar) && !rule.body.contains(&start),
    });
    let text = reader.source.text();
    let is_quoted = text.contains("'$'") || text.contains("\"$\"");
    if is_marker_only
        && !is_quoted
        && let Some(place) = text.matches('$').next()
    {
        reader.doubt(
            "end marker",
            place,
            "`$` was read as the end marker",
            "write `'$'` in quotes for a terminal",
        );
        reader.convention("`$` is the end marker");
        for rule in &mut draft.rules {
            rule.body.retain(|&name| name != dollar);
        }
    }
}

/// Takes out a rule `S' -> S` that the user added, since it is production 0. Returns the start
/// symbol.
pub(super) fn take_added_rule(
    reader: &mut Reader,
    draft: &mut Draft,
    layout: &Layout,
    start: Name,
) -> Name {
    let primed = draft.find(&format!("{}'", draft.names[start.index()]));
    for added in [Some(start), primed].into_iter().flatten() {
        let own: Vec<usize> =
            (0..draft.rules.len()).filter(|&rule| draft.rules[rule].head == added).collect();
        let [rule] = own[..] else { continue };
        let [inner] = draft.rules[rule].body[..] else { continue };
        let name = &draft.names[added.index()];
        let written = layout.rules.iter().find(|rule| rule.head.name == name);
        let is_named_so = written.is_some_and(|rule| {
            rule.head.wrapping != super::lines::Wrapping::Quoted
                && (name.ends_with('\'') || rule.is_number_zero)
        });
        let is_nonterminal = draft.rules.iter().any(|rule| rule.head == inner);
        let is_unused = draft.rules.iter().all(|rule| !rule.body.contains(&added));
        if is_named_so && is_nonterminal && is_unused && (added == start || inner == start) {
            reader.convention(format!(
                "`{name} → {}` is the added production 0",
                draft.names[inner.index()]
            ));
            draft.added_start = Some(name.clone());
            draft.rules.remove(rule);
            return inner;
        }
    }
    start
}
