//! Automata as users type them: a transition table, or a list of moves.

mod declarations;
mod list;
mod table;

use crate::nfa::NfaBuilder;
use crate::{CharSet, Nfa, Regex, State, Syntax};
use complab_source::{Code, Diagnostic, Diagnostics, Folded, excerpt, is_ruling, lines};
use rustc_hash::FxHashMap;

/// An automaton that was read from text.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Automaton {
    /// The automaton, which may happen to be deterministic.
    pub nfa: Nfa,
    /// The name of each state.
    pub names: Vec<String>,
}

impl Automaton {
    /// Reads a transition table, or a list of moves below lines that name the start and the final
    /// states.
    pub fn read(text: &str, diagnostics: &mut Diagnostics) -> Option<Automaton> {
        let source = Folded::new(text);
        let lines: Vec<&str> = lines(source.text())
            .map(|(line, _)| without_remark(line))
            .filter(|line| !line.is_empty() && !is_frame(line))
            .collect();
        let (builder, numbers, names, sets) = Default::default();
        let mut reader =
            Reader { source: &source, diagnostics, builder, numbers, names, sets, start: None };
        let (declared, body) = declarations::split(&lines);
        for name in &declared.states {
            reader.state(name);
        }
        if declared.starts.is_empty() && declared.finals.is_empty() || table::is_table(&body) {
            table::read(&mut reader, &body, &declared);
        } else {
            list::read(&mut reader, &body, &declared);
        }
        reader.finish()
    }
}

/// `#` may also be an input symbol, so it starts a remark only where no move or row can have it.
fn without_remark(line: &str) -> &str {
    if line.starts_with("//") || line.starts_with("# ") || line.starts_with("## ") {
        return "";
    }
    let line = line.split(" // ").next().unwrap_or(line);
    let is_remark = |(before, after): &(&str, &str)| {
        before.split_whitespace().count() > 2
            && after.chars().take(2).filter(|c| c.is_alphabetic()).count() == 2
    };
    line.split_once(" # ").filter(is_remark).map_or(line, |(before, _)| before).trim_end()
}

/// A line such as `+ -` is no rule, but the input symbols of a table.
fn is_frame(line: &str) -> bool {
    let symbols: Vec<&str> =
        line.split([' ', '\t', '|', ',']).filter(|part| !part.is_empty()).collect();
    let are_symbols = symbols.iter().all(|part| ["+", "-", "=", ":", "_"].contains(part))
        && symbols.iter().any(|&part| part != "-");
    is_ruling(line) && !are_symbols || line.eq_ignore_ascii_case("end")
}

struct Reader<'a> {
    source: &'a Folded<'a>,
    diagnostics: &'a mut Diagnostics,
    builder: NfaBuilder,
    numbers: FxHashMap<String, State>,
    names: Vec<String>,
    sets: FxHashMap<CharSet, u32>,
    start: Option<State>,
}

/// What a move reads: a set by its number, or nothing.
type Label = Option<u32>;

/// `{q0, q1}` and `{q0,q1}` name the same state.
fn compact(name: &str) -> String {
    name.split_whitespace().collect()
}

fn is_nothing(cell: &str) -> bool {
    ["", "-", "--", "∅", "Ø", "ø", "φ", "ϕ", "Φ", "phi", "{}", "_"]
        .contains(&compact(cell).as_str())
}

/// The names in `{q0, q1}` or `q0,q1`.
fn members(cell: &str) -> impl Iterator<Item = &str> {
    cell.split(|c: char| c.is_whitespace() || ",{}[]".contains(c)).filter(|name| !is_nothing(name))
}

/// The parts of `a, b` or `a|b`.
fn symbols(text: &str) -> Vec<&str> {
    let parts = |separator| text.split(separator).map(str::trim).collect::<Vec<_>>();
    let is_list = |parts: &Vec<&str>| {
        parts.len() > 1 && !text.starts_with(['[', '\'']) && !parts.contains(&"")
    };
    [',', '|', '/'].into_iter().map(parts).find(is_list).unwrap_or_else(|| vec![text])
}

fn is_epsilon(text: &str) -> bool {
    ["ε", "ϵ", "ɛ", "є", "λ", "∈", "€", "eps", "epsilon", "lambda"]
        .contains(&&text.to_lowercase()[..])
}

/// The characters that an input symbol stands for.
fn characters(text: &str) -> Option<CharSet> {
    let chars: Vec<char> = text.chars().take(4).collect();
    match (&text.to_lowercase()[..], &chars[..]) {
        ("letter", _) => Some(CharSet::new([('a', 'z'), ('A', 'Z')])),
        ("digit", _) => Some(CharSet::new([('0', '9')])),
        (_, ['␣']) => Some(CharSet::single(' ')),
        (_, [c] | ['\'', c, '\''] | ['"', c, '"']) => Some(CharSet::single(*c)),
        (_, [low, '-', high]) if low < high => Some(CharSet::new([(*low, *high)])),
        (_, ['[' | '\\', ..]) => {
            Regex::parse(text, Syntax::Standard).ok().and_then(|regex| regex.as_set().cloned())
        }
        _ => None,
    }
}

fn is_label(text: &str) -> bool {
    symbols(text).into_iter().all(|part| is_epsilon(part) || characters(part).is_some())
}

impl Reader<'_> {
    fn title(&mut self, line: &str) {
        self.report(
            Code::Reading,
            line,
            "this line was read as a title",
            "start a remark with `//`",
        );
    }

    fn report(&mut self, code: Code, place: &str, message: impl Into<String>, help: &str) {
        self.diagnostics.push(self.source.diagnostic(code, place, message).help(help));
    }

    fn error(&mut self, place: &str, message: impl Into<String>, help: &str) {
        self.report(Code::Automaton, place, message, help);
    }

    fn state(&mut self, name: &str) -> State {
        *self.numbers.entry(compact(name)).or_insert_with_key(|name| {
            self.names.push(name.clone());
            self.builder.add_state()
        })
    }

    fn set_start(&mut self, name: &str) {
        let state = self.state(name);
        if self.start.replace(state).is_some_and(|other| other != state) {
            self.error(
                name,
                "this is a second start state",
                "add one start state with an ε move to each",
            );
        }
    }

    fn accept(&mut self, name: &str) {
        let state = self.state(name);
        self.builder.accept(state, 0);
    }

    fn connect(&mut self, from: State, labels: &[Label], to: State) {
        for &label in labels {
            match label {
                Some(set) => self.builder.add_edge(from, set, to),
                None => self.builder.add_epsilon(from, to),
            }
        }
    }

    /// `a`, `ε`, `a-z`, `[^a]`, `digit`, or several with commas between.
    fn labels(&mut self, text: &str) -> Vec<Label> {
        symbols(text).into_iter().filter_map(|part| self.label(part)).collect()
    }

    fn label(&mut self, text: &str) -> Option<Label> {
        if is_epsilon(text) {
            return Some(None);
        }
        let set = characters(text);
        if set.is_none() {
            let help = "a symbol is one character, `ε`, a range such as `a-z`, a class in `[ ]`, \
                 `letter` or `digit`";
            self.error(text, format!("`{}` is not an input symbol", excerpt(text)), help);
        }
        let count = self.sets.len() as u32;
        let number = *self.sets.entry(set?).or_insert(count);
        if number == count && ["e", "E", "^"].contains(&text) && self.sets.len() <= 3 {
            self.report(
                Code::Ambiguous,
                text,
                format!("`{text}` was read as an input symbol"),
                "write `ε` or `eps` for an empty move",
            );
        }
        Some(Some(number))
    }

    fn finish(self) -> Option<Automaton> {
        if self.diagnostics.has_errors() {
            return None;
        }
        let Some(start) = self.start else {
            let error = Diagnostic::new(Code::Automaton, None, "the automaton has no start state")
                .help("put `->` before it in a table, or write `start q0` above a list of moves");
            self.diagnostics.push(error);
            return None;
        };
        if self.builder.accepts.iter().all(Option::is_none) {
            let warning = Diagnostic::new(
                Code::Ambiguous,
                None,
                "no state is accepting, so the language is empty",
            );
            self.diagnostics.push(
                warning.help(
                    "put `*` before it in a table, or write `final q2` above a list of moves",
                ),
            );
        }
        let mut sets: Vec<(CharSet, u32)> = self.sets.into_iter().collect();
        sets.sort_by_key(|&(_, number)| number);
        let nfa =
            self.builder.finish(start, sets.into_iter().map(|(set, _)| set).collect(), 1 << 25);
        let nfa = nfa.map_err(|limit| self.diagnostics.push(limit.into())).ok()?;
        Some(Automaton { nfa, names: self.names })
    }
}
