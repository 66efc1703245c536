//! `start q0`, `final q2 q3`, and one `from symbol to` on each line.

use super::{Reader, is_nothing, members};
use complab_source::{Code, excerpt};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Keyword {
    Start,
    Final,
    States,
    /// A line that says nothing that the moves do not.
    Other,
}

/// The keyword that a line starts with, and the rest of the line.
fn keyword(line: &str) -> Option<(Keyword, &str)> {
    let word = |text| str::split_at(text, text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len()));
    let (first, rest) = word(line);
    let keyword = match &first.to_lowercase()[..] {
        "start" | "initial" => Keyword::Start,
        "final" | "finals" | "accept" | "accepting" => Keyword::Final,
        "states" => Keyword::States,
        "alphabet" | "symbols" | "transitions" | "σ" => Keyword::Other,
        _ => return None,
    };
    let (second, after) = word(rest.trim_start());
    let rest = if ["state", "states"].contains(&&second.to_lowercase()[..]) { after } else { rest };
    Some((keyword, rest.trim_start_matches([' ', '\t', ':', '='])))
}

pub(super) fn is_list(lines: &[&str]) -> bool {
    let has_marks = lines.iter().any(|line| super::table::is_marked(line));
    !has_marks && lines.iter().any(|line| matches!(keyword(line), Some((Keyword::Start | Keyword::Final, _))))
}

/// `p a q`, `p, a -> q`, `p -a-> q` or `δ(p, a) = {q, r}`.
fn parts(line: &str) -> Option<(&str, &str, &str)> {
    let call = line.split_once('(').filter(|(name, _)| ["δ", "d", "delta", ""].contains(&name.trim()));
    let split = |text| {
        str::split_once(text, |c: char| c.is_whitespace() || c == ',').map(|(first, rest)| (first, rest.trim_start()))
    };
    if let Some((arguments, targets)) = call.and_then(|(_, rest)| rest.rsplit_once(')')) {
        let (from, symbol) = split(arguments.trim())?;
        return Some((from, symbol.trim(), without_arrow(targets)));
    }
    if let Some((left, targets)) = line.rsplit_once("->").or_else(|| line.rsplit_once('→')) {
        let (from, symbol) =
            left.split_once('-').filter(|(_, symbol)| !symbol.trim().is_empty()).or_else(|| split(left))?;
        let bare = symbol.trim().trim_matches('-');
        return Some((from.trim(), if bare.is_empty() { symbol.trim() } else { bare }, targets));
    }
    let (from, rest) = split(line)?;
    let (symbol, targets) = rest.split_once(char::is_whitespace).or_else(|| rest.split_once(','))?;
    Some((from, symbol.strip_suffix(',').filter(|symbol| !symbol.is_empty()).unwrap_or(symbol), without_arrow(targets)))
}

fn without_arrow(text: &str) -> &str {
    ["=", "->", "→", ":"].iter().find_map(|arrow| text.trim_start().strip_prefix(arrow)).unwrap_or(text)
}

pub(super) fn read(reader: &mut Reader, lines: &[&str]) {
    // A state may be called `start`; its moves are then the lines of three words after the line that names it.
    let is_move = |line: &str| {
        line.split_whitespace().nth(1).is_some_and(|word| word.chars().count() == 1)
            && line.split_whitespace().count() == 3
    };
    let mut finals = Vec::new();
    let mut in_moves = rustc_hash::FxHashSet::default();
    for (index, &line) in lines.iter().enumerate() {
        let names_state = || {
            line.split_whitespace()
                .next()
                .is_some_and(|word| reader.numbers.contains_key(word) || finals.contains(&word))
        };
        match (keyword(line).filter(|_| !(is_move(line) && names_state())), parts(line)) {
            (Some((Keyword::Start, rest)), _) => members(rest).for_each(|name| reader.set_start(name)),
            (Some((Keyword::Final, rest)), _) => finals.extend(members(rest)),
            (Some((Keyword::States, rest)), _) => members(rest).for_each(|name| _ = reader.state(name)),
            (Some((Keyword::Other, _)), _) => {}
            (None, parts)
                if index == 0
                    && parts.is_none_or(|(_, symbol, _)| {
                        symbol.len() > 1 && symbol.chars().all(|c| c.is_ascii_alphanumeric())
                    })
                    && !line.contains(['ε', '('])
                    && is_title(line) =>
            {
                reader.report(Code::Reading, line, "this line was read as a title", "start a remark with `//`");
            }
            (None, Some((from, symbol, targets))) if !targets.trim().is_empty() && !is_nothing(from) => {
                let (from, labels) = (reader.state(from), reader.labels(symbol));
                in_moves.insert(from);
                for target in members(targets) {
                    let target = reader.state(target);
                    in_moves.insert(target);
                    reader.connect(from, &labels, target);
                }
            }
            _ => reader.error(line, "this line is not a move", "write `from symbol to`, as in `q0 a q1`"),
        }
    }
    for name in finals {
        reader.accept(name);
        if !in_moves.is_empty() && !in_moves.contains(&reader.state(name)) {
            reader.report(
                Code::Ambiguous,
                name,
                format!("no move leads to or from `{}`", excerpt(name)),
                "check its spelling",
            );
        }
    }
}

fn is_title(line: &str) -> bool {
    let words = || line.split_whitespace();
    words().next().is_some_and(|first| first.len() > 2 && first.chars().all(|c| c.is_alphabetic() || c == ':'))
        && !words().any(|word| word.starts_with("eps"))
}
