//! Reading sets of LR items.
//!
//! ```text
//!   I0: S' -> .S            I2 = goto(I0, a) = { [S → a·S, $], [S → ·aS | ·b, $] }
//!       S -> .aS
//! ```

use super::symbols::{Names, number_at_start};
use super::unreadable;
use complab_parser::internal::{spells_epsilon, split_row, written_lines};
use complab_parser::{Grammar, Item, Production, Symbol};
use complab_source::{Diagnostics, Folded, excerpt};
use std::collections::{BTreeMap, BTreeSet};

/// Each item with its lookaheads. An LR(0) item has none.
pub type ItemSet = BTreeMap<Item, BTreeSet<Symbol>>;

/// A set as the student wrote it.
#[derive(Default)]
pub struct WrittenSet {
    pub number: Option<usize>,
    pub items: ItemSet,
    /// Items whose productions the grammar does not have.
    pub strangers: Vec<String>,
}

/// `goto(I0, a) = I2`, by the student's numbers.
pub type Goto = (usize, Symbol, usize);

#[derive(Default)]
pub struct Collection {
    pub sets: Vec<WrittenSet>,
    pub gotos: Vec<Goto>,
}

const FORM: &str = "start each set with its name, as in `I0:`, and write its items as `S -> a . S`";
const ARROWS: [&str; 5] = ["-->", "::=", "->", "=>", "→"];

struct Reader<'a> {
    grammar: &'a Grammar,
    names: Names,
    collection: Collection,
}

pub fn read(grammar: &Grammar, answer: &str, diagnostics: &mut Diagnostics) -> Option<Collection> {
    let source = Folded::new(answer);
    let mut reader =
        Reader { grammar, names: Names::new(grammar), collection: Collection::default() };
    for line in written_lines(source.text()) {
        let plain =
            if line.starts_with('|') { split_row(line, '|').join(" ") } else { line.into() };
        if let Err(message) = reader.line(plain.trim()) {
            diagnostics.push(unreadable(source.span(line), message, FORM));
        }
    }
    let mut collection = reader.collection;
    collection.sets.retain(|set| !set.items.is_empty() || !set.strangers.is_empty());
    if collection.sets.is_empty() && !diagnostics.has_errors() {
        diagnostics.push(unreadable(None, "the answer has no item", FORM));
    }
    (!collection.sets.is_empty()).then_some(collection)
}

/// `I4`, `I_4`, `State 4` or `S4`, and what follows it.
fn state_name(text: &str) -> Option<(usize, &str)> {
    let words = ["State", "state", "STATE", "Set", "I", "i", "S", "s"];
    let rest = words.iter().find_map(|word| text.strip_prefix(word))?;
    let (number, rest) = number_at_start(rest.trim_start_matches([' ', '_', 'I']))?;
    // `S1 → …` is an item.
    (!ARROWS.iter().any(|arrow| rest.trim_start().starts_with(arrow))).then_some((number, rest))
}

fn find_arrow(text: &str) -> Option<(usize, usize)> {
    let length =
        |at: usize| ARROWS.iter().find(|&arrow| text[at..].starts_with(arrow)).map(|it| it.len());
    text.char_indices().find_map(|(at, _)| Some((at, at + length(at)?)))
}

impl Reader<'_> {
    fn is_dot(&self, c: char) -> bool {
        "·•∙⋅●".contains(c) || c == '.' && self.grammar.symbol(".").is_none()
    }

    /// `goto(I0, a)`, and what follows it.
    fn goto<'t>(&self, text: &'t str) -> Option<((usize, Symbol), &'t str)> {
        let word = text.get(..4).filter(|word| word.eq_ignore_ascii_case("goto"));
        let inside = text
            [word.or(text.get(..5).filter(|it| it.eq_ignore_ascii_case("go to")))?.len()..]
            .trim_start();
        let inside = inside.strip_prefix(['(', '['])?.trim_start();
        let (from, rest) = state_name(inside).or_else(|| number_at_start(inside))?;
        let (symbol, rest) =
            self.names.at_start(rest.trim_start().strip_prefix(',')?.trim_start())?;
        Some(((from, symbol), rest.trim_start().strip_prefix([')', ']'])?))
    }

    /// Reads what stands before the items of a line, and gives the rest.
    fn heading<'t>(&mut self, mut rest: &'t str) -> &'t str {
        let (mut number, mut gotos) = (None, Vec::new());
        loop {
            rest =
                rest.trim_start_matches([' ', '\t', ':', '=', '|', '*', '#', '{', '(', ')', ',']);
            if let Some((goto, after)) = self.goto(rest) {
                gotos.push(goto);
                rest = after;
            } else if rest.get(..7).is_some_and(|word| word.eq_ignore_ascii_case("closure")) {
                // Its kernel comes again among the items.
                rest = rest.split_once(" = ").map_or("", |(_, items)| items);
            } else if let Some((own, after)) = state_name(rest) {
                (number, rest) = (Some(own), after);
            } else {
                break;
            }
        }
        let sets = &mut self.collection.sets;
        if let Some(target) = number {
            self.collection
                .gotos
                .extend(gotos.iter().map(|&(from, symbol)| (from, symbol, target)));
        }
        // `goto(I0, a)` may have the name of its set on the line before or after.
        match sets.last_mut() {
            Some(last) if last.items.is_empty() && (last.number.is_none() || number.is_none()) => {
                last.number = last.number.or(number);
            }
            _ if number.is_some() || !gotos.is_empty() => {
                sets.push(WrittenSet { number, ..WrittenSet::default() });
            }
            _ => {}
        }
        rest
    }

    fn line(&mut self, line: &str) -> Result<(), String> {
        let mut rest = self.heading(line);
        // complab's own table has `on a go to I2` after an item.
        if let Some((before, target)) = rest.rsplit_once(" go to ")
            && let Some((items, symbol)) = before.rsplit_once("on ")
        {
            let from = self.collection.sets.last().and_then(|set| set.number);
            if let (Some(from), Some(symbol), Some((target, _))) =
                (from, self.grammar.symbol(symbol), state_name(target))
            {
                self.collection.gotos.push((from, symbol, target));
            }
            rest = items;
        }
        // Without a dot, it is a title or the grammar.
        if !rest.chars().any(|c| self.is_dot(c)) || find_arrow(rest).is_none() {
            let is_in_set = self.collection.sets.last().is_some_and(|set| !set.items.is_empty());
            if is_in_set && find_arrow(rest).is_some() && !line.starts_with('(') {
                return Err("this item has no dot".into());
            }
            return Ok(());
        }
        if self.collection.sets.is_empty() {
            self.collection.sets.push(WrittenSet::default());
        }

        let mut head = "";
        while !rest.is_empty() {
            let (body, next_head, later) = match find_arrow(rest) {
                Some((start, end)) => {
                    let before = rest[..start].trim_end();
                    let body = before
                        .trim_end_matches(|c: char| c.is_alphanumeric() || "_'<>".contains(c));
                    (body, &before[body.len()..], &rest[end..])
                }
                None => (rest, "", ""),
            };
            if !head.is_empty() {
                self.items(head, body)?;
            }
            (head, rest) = (next_head, later);
        }
        Ok(())
    }

    /// The items after one arrow, which may be alternatives.
    fn items(&mut self, head: &str, text: &str) -> Result<(), String> {
        let has_bars = self.grammar.symbol("|").is_none();
        let mut found = Vec::new();
        for alternative in text.split(|c| c == '|' && has_bars) {
            if alternative.chars().any(|c| self.is_dot(c)) {
                found.push(self.item(head, alternative));
            } else if let Some(Ok((_, lookaheads))) = found.last_mut() {
                // The bar stood between lookaheads, or closed a table's cell.
                lookaheads.extend(self.lookaheads(alternative));
            }
        }
        if found.is_empty() {
            return Err(format!("the item of `{}` has no dot", excerpt(head)));
        }
        let shared = found.last().cloned().and_then(Result::ok).map(|(_, lookaheads)| lookaheads);
        let Some(set) = self.collection.sets.last_mut() else { return Ok(()) };
        for item in found {
            match item {
                Ok((item, own)) => {
                    let lookaheads =
                        if own.is_empty() { shared.clone().unwrap_or_default() } else { own };
                    set.items.entry(item).or_default().extend(lookaheads);
                }
                Err(stranger) => set.strangers.push(stranger),
            }
        }
        Ok(())
    }

    /// An item with its lookaheads, or its text if the grammar has no such production.
    fn item(&self, head: &str, text: &str) -> Result<(Item, BTreeSet<Symbol>), String> {
        let grammar = self.grammar;
        let own = self
            .names
            .at_start(head)
            .filter(|&(symbol, rest)| rest.is_empty() && !grammar.is_terminal(symbol));
        // The added start symbol may have any name.
        let productions = match own {
            Some((symbol, _)) if symbol != grammar.head(Production::AUGMENTED) => {
                grammar.alternatives(symbol)
            }
            _ => &[Production::AUGMENTED],
        };
        let fits = productions.iter().filter_map(|&production| self.fit(production, text));
        let Some((item, rest)) = fits.min_by_key(|(_, rest)| rest.len()) else {
            return Err(excerpt(&format!("{head} → {}", text.trim().trim_end_matches([',', ';']))));
        };
        Ok((
            item,
            self.lookaheads(rest.trim_start_matches([',', ';', ' ']).trim_start_matches('{')),
        ))
    }

    /// The item, if `text` starts with the body of `production` and a dot. Also gives the rest.
    fn fit<'t>(&self, production: Production, mut text: &'t str) -> Option<(Item, &'t str)> {
        let (body, mut dot) = (self.grammar.body(production), None);
        for at in 0..=body.len() {
            text = self.after_epsilon(text);
            if let Some(rest) = text.strip_prefix(|c| self.is_dot(c)).filter(|_| dot.is_none()) {
                (dot, text) = (Some(at), self.after_epsilon(rest));
            }
            if let Some(&wanted) = body.get(at) {
                let by_name = || text.strip_prefix(self.grammar.name(wanted));
                text = self
                    .names
                    .at_start(text)
                    .filter(|&(symbol, _)| symbol == wanted)
                    .map(|it| it.1)
                    .or_else(by_name)?;
            }
        }
        // Some books end the added production with `$`.
        if production == Production::AUGMENTED {
            text = text.trim_start_matches(['$', ' ']);
        }
        let is_at_end = text.is_empty() || text.starts_with([',', ';', ']', '}', '[', '{']);
        is_at_end.then_some((Item { production, dot: dot? }, text))
    }

    fn after_epsilon<'t>(&self, text: &'t str) -> &'t str {
        let text = text.trim_start();
        let end = text.find(|c: char| c.is_whitespace() || self.is_dot(c) || ",;]}".contains(c));
        let (word, rest) = text.split_at(end.unwrap_or(text.len()));
        if spells_epsilon(word) && self.grammar.symbol(word).is_none() {
            rest.trim_start()
        } else {
            text
        }
    }

    /// The terminals of `a/b/$` or `a, b`. Signs between them are passed over.
    fn lookaheads(&self, text: &str) -> BTreeSet<Symbol> {
        let (mut lookaheads, mut rest, mut is_due) = (BTreeSet::new(), text.trim_start(), true);
        while let Some(first) = rest.chars().next() {
            let is_sign = !is_due && "/,;|[]{}".contains(first);
            match self
                .names
                .at_start(rest)
                .filter(|&(symbol, _)| self.grammar.is_terminal(symbol) && !is_sign)
            {
                Some((terminal, after)) => {
                    lookaheads.insert(terminal);
                    (rest, is_due) = (after, false);
                }
                // What follows a closing bracket belongs to the next item.
                None if "]}".contains(first) => break,
                None => (rest, is_due) = (&rest[first.len_utf8()..], true),
            }
            rest = rest.trim_start();
        }
        lookaheads
    }
}
