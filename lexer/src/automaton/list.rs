//! A list of moves, one `from symbol to` on each line.

use super::declarations::Declared;
use super::labels::{is_label, may_be_epsilon, symbols};
use super::{Reader, is_nothing, members};
use complab_source::{Code, excerpt, without_number};
use rustc_hash::FxHashSet;

pub(super) struct Move<'a> {
    pub from: &'a str,
    pub symbol: &'a str,
    pub targets: Vec<&'a str>,
}

/// The order of the parts of a move.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Order {
    Usual,
    SymbolLast,
    SymbolFirst,
    /// The number of the targets stands before them.
    Counted,
}

impl Order {
    pub const ALL: [Order; 4] =
        [Order::Usual, Order::SymbolLast, Order::SymbolFirst, Order::Counted];

    pub fn form(self) -> &'static str {
        match self {
            Order::Usual => "from symbol to",
            Order::SymbolLast => "from to symbol",
            Order::SymbolFirst => "symbol from to",
            Order::Counted => "from symbol count to …",
        }
    }
}

/// What files call the transition function.
pub(super) const FUNCTIONS: [&str; 10] =
    ["δ", "d", "delta", "Δ", "D", "Delta", "DELTA", "T", "f", "move"];

/// A line may have several moves: `p,a,q; q,b,p` or `{(p,a,q), (q,b,p)}`.
pub(super) fn one_by_one(line: &str) -> Vec<&str> {
    let has_tuples =
        line.trim_start_matches(['{', '[', ' ']).starts_with('(') && line.contains("),");
    let is_gap = |c: char| c.is_whitespace() || ",;{}[]".contains(c);
    let mut parts: Vec<&str> = if has_tuples {
        line.split_inclusive(')').map(|part| part.trim_start_matches(is_gap)).collect()
    } else if line.matches("δ(").count() > 1 {
        let starts = Vec::from_iter(line.match_indices("δ(").map(|(at, _)| at).chain([line.len()]));
        let is_between = |c: char| c.is_whitespace() || c == ',' || c == ';';
        starts.windows(2).map(|ends| line[ends[0]..ends[1]].trim_end_matches(is_between)).collect()
    } else {
        line.split(';').map(str::trim).collect()
    };
    parts.retain(|part| !part.is_empty());
    if parts.len() > 1 && parts.iter().all(|part| atoms(part).len() >= 3) {
        parts
    } else {
        vec![line]
    }
}

/// `p a q`, `p, a -> q`, `p -a-> q`, `p -> q on a`, `(p, a, q)` or `δ(p, a) = {q, r}`.
fn parts(line: &str) -> Option<(&str, &str, &str)> {
    let call = line
        .split_once('(')
        .filter(|(name, _)| name.trim().is_empty() || FUNCTIONS.contains(&name.trim()));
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

/// The names and symbols of a line, whatever stands between them.
fn atoms(line: &str) -> Vec<&str> {
    let is_gap = |c: char| c.is_whitespace() || ",;:=>→(){}[]'\"".contains(c);
    let mut atoms: Vec<&str> = line.split("->").flat_map(|part| part.split(is_gap)).collect();
    atoms.retain(|atom| !atom.is_empty());
    match atoms[..] {
        [name, _, _, _, ..]
            if FUNCTIONS.contains(&name)
                && line
                    .strip_prefix(name)
                    .is_some_and(|rest| rest.trim_start().starts_with('(')) =>
        {
            atoms.split_off(1)
        }
        // `0a1`
        [packed] if packed.chars().count() == 3 => packed.split_terminator("").skip(1).collect(),
        _ => atoms,
    }
}

/// The moves of one line. `is_state` knows the states that were declared.
pub(super) fn moves_in<'a>(
    line: &'a str,
    is_state: &dyn Fn(&str) -> bool,
    order: Order,
) -> Option<Vec<Move<'a>>> {
    let mut line = without_number(line);
    if !line[..line.len() - usize::from(line.ends_with([';', ',', '.']))].ends_with(" on ") {
        line = line.trim_end_matches([';', ',', '.']);
    }
    let atoms = atoms(line);
    match (order, &atoms[..]) {
        (Order::Usual, _) => {}
        (Order::SymbolLast, [from, to, symbols @ ..]) if !symbols.is_empty() => {
            return Some(
                symbols.iter().map(|symbol| Move { from, symbol, targets: vec![to] }).collect(),
            );
        }
        (Order::SymbolFirst, [symbol, from, to]) => {
            return Some(vec![Move { from, symbol, targets: vec![to] }]);
        }
        (Order::Counted, [from, symbol, count, targets @ ..])
            if count.parse() == Ok(targets.len()) =>
        {
            return Some(vec![Move { from, symbol, targets: targets.to_vec() }]);
        }
        _ => return None,
    }
    let is_symbol = |text: &str| is_label(text) || may_be_epsilon(text);
    // `p: a:q, b:r` has all the moves of one state.
    if let [from, pairs @ ..] = &atoms[..]
        && pairs.len() > 2
        && pairs.len() % 2 == 0
        && line.matches([':', '=', '>']).count() >= pairs.len() / 2
        && pairs.chunks(2).all(|pair| is_symbol(pair[0]) && !is_state(pair[0]))
    {
        return Some(
            pairs
                .chunks(2)
                .map(|pair| Move { from, symbol: pair[0], targets: vec![pair[1]] })
                .collect(),
        );
    }
    let usual =
        parts(line).filter(|(from, _, targets)| !targets.trim().is_empty() && !is_nothing(from));
    let is_clean = |name: &str| !name.contains([':', '=', '>', '(', ')', ';']);
    let found = match (usual, &atoms[..]) {
        (Some((from, symbol, targets)), _)
            if is_symbol(symbol) && is_clean(from) && is_clean(targets) =>
        {
            Move { from, symbol, targets: members(targets).collect() }
        }
        (_, [from, symbol, targets @ ..]) if is_symbol(symbol) && !targets.is_empty() => Move {
            from,
            symbol,
            targets: targets.iter().copied().filter(|name| !is_nothing(name)).collect(),
        },
        (usual, _) => {
            let (from, symbol, targets) = usual?;
            Move { from, symbol, targets: members(targets).collect() }
        }
    };
    Some(vec![found])
}

/// The moves of all the lines, if each line has some.
pub(super) fn moves_of<'a>(
    lines: &[&'a str],
    declared: &Declared,
    order: Order,
) -> Option<Vec<Move<'a>>> {
    let states: FxHashSet<&str> = declared.states.iter().copied().collect();
    let mut moves = Vec::new();
    for line in lines {
        moves.extend(moves_in(line, &|name| states.contains(name), order)?);
    }
    Some(moves)
}

/// Whether the moves use only the declared states and symbols, as far as any are declared.
pub(super) fn fits(moves: &[Move], declared: &Declared) -> bool {
    let [states, alphabet] = [&declared.states, &declared.alphabet]
        .map(|list| FxHashSet::from_iter(list.iter().copied()));
    let is_state = |name: &&str| states.is_empty() || states.contains(name);
    let is_symbol = |text: &str| {
        may_be_epsilon(text) || is_label(text) && (alphabet.is_empty() || alphabet.contains(text))
    };
    moves.iter().all(|found| {
        is_state(&found.from)
            && found.targets.iter().all(is_state)
            && symbols(found.symbol).into_iter().all(is_symbol)
    })
}

/// Whether the lines are `from to symbol`. They are if only that order fits.
fn has_symbol_last(reader: &mut Reader, lines: &[&str], declared: &Declared) -> bool {
    let order_fits =
        |order| moves_of(lines, declared, order).is_some_and(|moves| fits(&moves, declared));
    let is_plain = |line: &&str| !line.contains(['>', '→', '=']);
    if lines.is_empty() || !lines.iter().all(is_plain) || !order_fits(Order::SymbolLast) {
        return false;
    }
    // With no list of states, the names that moves leave show which column has the targets.
    let mut states: FxHashSet<&str> =
        declared.starts.iter().chain(&declared.finals).copied().collect();
    let rows: Vec<Vec<&str>> = lines.iter().map(|line| atoms(without_number(line))).collect();
    states.extend(rows.iter().filter_map(|row| row.first()));
    let states_in = |column: usize| {
        rows.iter().filter(|row| row.get(column).is_some_and(|name| states.contains(name))).count()
    };
    let is_last = !order_fits(Order::Usual) && (!declared.states.is_empty() || states_in(1) > 0)
        || declared.states.is_empty()
            && states_in(1) == rows.len()
            && states_in(2) * 2 < rows.len();
    if is_last {
        let message = "the moves were read as `from to symbol`";
        reader.doubt("order", lines[0], message, "the usual order is `from symbol to`");
    }
    is_last
}

pub(super) fn read<'a>(reader: &mut Reader<'a>, mut lines: &[&'a str], declared: &Declared<'a>) {
    for name in &declared.starts {
        reader.set_start(name);
    }
    if let [first, rest @ ..] = lines
        && is_title(first)
        && !members(first).take(1).any(|name| declared.starts.contains(&name))
        && moves_of(&[first], declared, Order::Usual).is_none_or(|moves| !is_label(moves[0].symbol))
        && moves_of(&[first], declared, Order::SymbolLast)
            .is_none_or(|moves| !is_label(moves[0].symbol))
    {
        reader.title(first);
        lines = rest;
    }
    let order =
        if has_symbol_last(reader, lines, declared) { Order::SymbolLast } else { Order::Usual };
    let listed: FxHashSet<&str> = declared.states.iter().copied().collect();
    let mut moves = Vec::new();
    for line in lines {
        match moves_in(line, &|name| listed.contains(name), order) {
            Some(found) => moves.extend(found),
            None => reader.error(
                line,
                "this line is not a move",
                "write `from symbol to`, as in `q0 a q1`",
            ),
        }
    }
    add_moves(reader, &moves, declared);
    if !moves.is_empty() && !reader.diagnostics.has_errors() {
        warn_of_slips(reader, &moves, declared);
    }
}

/// Adds the moves, and marks the accepting states.
pub(super) fn add_moves<'a>(reader: &mut Reader<'a>, moves: &[Move<'a>], declared: &Declared) {
    reader.find_epsilon(&moves.iter().map(|found| found.symbol).collect::<Vec<_>>());
    for Move { from, symbol, targets } in moves {
        let (from, labels) = (reader.state(from), reader.labels(symbol));
        for name in targets {
            let target = reader.state(name);
            reader.connect(from, &labels, target);
        }
    }
    for name in &declared.finals {
        reader.accept(name);
    }
}

/// Any word makes a state here, so a slip of the pen shows only as a state that does nothing.
fn warn_of_slips(reader: &mut Reader, moves: &[Move], declared: &Declared) {
    let targets = || moves.iter().flat_map(|found| found.targets.iter().copied());
    let sources: FxHashSet<&str> = moves.iter().map(|found| found.from).collect();
    let targeted: FxHashSet<&str> = targets().collect();
    let [finals, listed] =
        [&declared.finals, &declared.states].map(|list| FxHashSet::from_iter(list.iter().copied()));

    let mut told = FxHashSet::default();
    for name in declared.starts.iter().copied().chain(targets()) {
        if !sources.contains(name)
            && !finals.contains(name)
            && !listed.contains(name)
            && told.insert(name)
        {
            let message = format!("`{}` has no move and is not accepting", excerpt(name));
            let help = "check its spelling; each line is one move, `from symbol to`";
            reader.report(Code::Ambiguous, name, message, help);
        }
    }
    for name in &declared.finals {
        if !sources.contains(name) && !targeted.contains(name) && !listed.contains(name) {
            let message = format!("no move leads to or from `{}`", excerpt(name));
            reader.report(Code::Ambiguous, name, message, "check its spelling");
        }
    }
    let mut names = moves.iter().map(|found| found.from).chain(targets());
    if !listed.is_empty()
        && let Some(name) = names.find(|name| !listed.contains(name) && !told.contains(name))
    {
        let message = format!("`{}` is not in the list of states, so it was added", excerpt(name));
        reader.doubt("unlisted", name, message, "check its spelling; a name has no spaces");
    }
}

fn is_title(line: &str) -> bool {
    let first = line.split_whitespace().next().unwrap_or_default();
    first.len() > 2 && first.chars().all(|c| c.is_alphabetic() || c == ':')
}
