//! A list of moves, one `from symbol to` on each line.

use super::declarations::Declared;
use super::{Reader, is_label, is_nothing, members};
use complab_source::{Code, excerpt, without_number};
use rustc_hash::FxHashSet;

/// `p a q`, `p, a -> q`, `p -a-> q`, `p -> q on a`, `(p, a, q)` or `δ(p, a) = {q, r}`.
fn parts(line: &str) -> Option<(&str, &str, &str)> {
    let call =
        line.split_once('(').filter(|(name, _)| ["δ", "d", "delta", ""].contains(&name.trim()));
    let split = |text| {
        str::split_once(text, |c: char| c.is_whitespace() || c == ',')
            .map(|(first, rest)| (first, rest.trim_start()))
    };
    if let Some((arguments, targets)) = call.and_then(|(_, rest)| rest.rsplit_once(')')) {
        if targets.is_empty() {
            return parts(arguments.trim_start_matches('('));
        }
        let (from, symbol) = split(arguments.trim())?;
        return Some((from, symbol.trim(), without_arrow(targets)));
    }
    if let Some((left, targets)) = line.rsplit_once("->").or_else(|| line.rsplit_once('→')) {
        if !left.trim().contains([' ', '\t', ',', '-']) {
            let (targets, symbol) =
                targets.split_once(" on ").or_else(|| targets.split_once(':'))?;
            return Some((left.trim(), symbol.trim(), targets));
        }
        let (from, symbol) = left
            .split_once('-')
            .filter(|(_, symbol)| !symbol.trim().is_empty())
            .or_else(|| split(left))?;
        let bare = symbol.trim().trim_matches('-');
        return Some((from.trim(), if bare.is_empty() { symbol.trim() } else { bare }, targets));
    }
    let (from, rest) = split(line)?;
    // In `p a, b q`, where no comma follows the state, commas join symbols.
    let joins = line[from.len()..].starts_with(char::is_whitespace);
    let ends_symbols = |&(at, c): &(usize, char)| {
        c.is_whitespace() && !(joins && at > 1 && rest[..at].trim_end().ends_with(','))
    };
    let (symbol, targets) = match rest.char_indices().find(ends_symbols) {
        Some((at, _)) => rest.split_at(at),
        None => rest.split_once(',')?,
    };
    Some((
        from,
        symbol.strip_suffix(',').filter(|symbol| !symbol.is_empty()).unwrap_or(symbol),
        without_arrow(targets),
    ))
}

fn without_arrow(text: &str) -> &str {
    ["=", "->", "→", ":"]
        .iter()
        .find_map(|arrow| text.trim_start().strip_prefix(arrow))
        .unwrap_or(text)
}

pub(super) fn read(reader: &mut Reader, lines: &[&str], declared: &Declared) {
    for name in &declared.starts {
        reader.set_start(name);
    }
    let (mut sources, mut targeted, mut first_mentions) =
        (FxHashSet::default(), FxHashSet::default(), Vec::new());
    for (index, &line) in lines.iter().enumerate() {
        match parts(without_number(line).trim_end_matches([';', ',', '.'])) {
            parts
                if index == 0
                    && parts.is_none_or(|(_, symbol, _)| !is_label(symbol))
                    && is_title(line) =>
            {
                reader.title(line);
            }
            Some((from, symbol, targets)) if !targets.trim().is_empty() && !is_nothing(from) => {
                sources.insert(from);
                let (from, labels) = (reader.state(from), reader.labels(symbol));
                for name in members(targets) {
                    if targeted.insert(name) {
                        first_mentions.push(name);
                    }
                    let target = reader.state(name);
                    reader.connect(from, &labels, target);
                }
            }
            _ => reader.error(
                line,
                "this line is not a move",
                "write `from symbol to`, as in `q0 a q1`",
            ),
        }
    }
    for name in &declared.finals {
        reader.accept(name);
    }
    if sources.is_empty() || reader.diagnostics.has_errors() {
        return;
    }
    // Any word makes a state here, so a slip of the pen shows only as a state that does nothing.
    let (finals, listed) =
        (FxHashSet::from_iter(&declared.finals), FxHashSet::from_iter(&declared.states));
    let is_dead_end = |name: &&&str| {
        !sources.contains(**name) && !finals.contains(name) && !listed.contains(name)
    };
    for name in declared.starts.iter().chain(&first_mentions).filter(is_dead_end) {
        let message = format!("`{}` has no move and is not accepting", excerpt(name));
        reader.report(
            Code::Ambiguous,
            name,
            message,
            "check its spelling; each line is one move, `from symbol to`",
        );
    }
    for name in
        declared.finals.iter().filter(|&name| !sources.contains(name) && !targeted.contains(name))
    {
        reader.report(
            Code::Ambiguous,
            name,
            format!("no move leads to or from `{}`", excerpt(name)),
            "check its spelling",
        );
    }
}

fn is_title(line: &str) -> bool {
    let first = line.split_whitespace().next().unwrap_or_default();
    first.len() > 2 && first.chars().all(|c| c.is_alphabetic() || c == ':')
}
