//! Alternatives into a grammar, with a warning for whatever looks like a slip.

use super::alternatives::Alternative;
use super::expand::{Helpers, Owner};
use super::layout::Layout;
use super::lines::Wrapping;
use super::pieces::{Kind, Piece};
use super::symbols::{Heads, Style, cut};
use super::{ActionText, Reader, Reading, occurrence, start};
use crate::defects::duplicates;
use crate::grammar::{Draft, DraftRule, Name};
use crate::{Precedence, Production};
use complab_source::{Code, Diagnostic, excerpt};
use rustc_hash::FxHashSet;

pub(super) struct Assembler<'a, 'h> {
    pub reader: Reader<'a>,
    pub heads: &'h Heads<'a>,
    style: Style,
    pub draft: Draft,
    pub helpers: Helpers,
    /// The heads and the words of the bodies, which a new nonterminal must not be called.
    pub written: FxHashSet<&'a str>,
    /// Each terminal that was not quoted, where it first stands.
    bare_terminals: Vec<(Kind, &'a str)>,
    actions: Vec<ActionText>,
    occurrences: Vec<(Production, usize, String)>,
    /// Each `%prec`, with the place of its rule in the draft.
    markers: Vec<(usize, &'a str)>,
}

pub(super) fn assemble<'a>(
    reader: Reader<'a>,
    layout: &Layout<'a>,
    heads: &Heads<'a>,
    style: Style,
    alternatives: &[Alternative<'a>],
) -> Option<Reading> {
    let mut written = FxHashSet::default();
    if !reader.ebnf.is_empty() || !reader.ranges.is_empty() {
        for rule in &layout.rules {
            written.insert(rule.head.name);
            written.extend(rule.pieces.iter().map(|piece| piece.text));
        }
    }
    let mut assembler = Assembler {
        reader,
        heads,
        style,
        draft: Draft::default(),
        helpers: Helpers::default(),
        written,
        bare_terminals: Vec::new(),
        actions: Vec::new(),
        occurrences: Vec::new(),
        markers: Vec::new(),
    };
    for (at, alternative) in alternatives.iter().enumerate() {
        assembler.add_alternative(alternative);
        if let Some(dots) = alternative.dots {
            assembler.add_rows_between(alternative, alternatives.get(at + 1), dots);
        }
    }
    assembler.draft.rules.append(&mut assembler.helpers.rules);
    assembler.warn_of_missing_rules();
    assembler.declare_precedence(layout);

    let Assembler { mut reader, mut draft, actions, occurrences, .. } = assembler;
    let mut start = start::start_symbol(&mut reader, &mut draft, layout)?;
    start::drop_end_marker(&mut reader, &mut draft, start);
    // Actions know their productions by number, and the start rule may have one.
    if actions.is_empty() && !reader.options.keeps_start_rule {
        start = start::take_added_rule(&mut reader, &mut draft, layout, start);
    }
    let grammar = draft.finish(start);
    let Reader { diagnostics, conventions, ebnf, slash, .. } = reader;
    for production in duplicates(&grammar) {
        let message = format!("`{}` is written twice", excerpt(&grammar.show(production)));
        let help = "both are kept, which makes the grammar ambiguous";
        diagnostics.push(
            Diagnostic::new(Code::UselessSymbol, grammar.span(production), message).help(help),
        );
    }
    diagnostics.unless_errors(Reading {
        actions,
        occurrences,
        ebnf,
        slash,
        ..Reading::new(grammar, conventions)
    })
}

/// A terminal's name, which keeps its quotes where it could pass for something else.
pub(super) fn terminal_name(text: &str, is_nonterminal: bool) -> String {
    if is_nonterminal || ["$", "ε"].contains(&text) || text.trim().is_empty() {
        format!("'{text}'")
    } else {
        text.into()
    }
}

impl<'a> Assembler<'a, '_> {
    fn add_alternative(&mut self, alternative: &Alternative<'a>) {
        let head = self.draft.name(alternative.head.name);
        let source = self.reader.source;
        let last = alternative.symbols().last().map_or(alternative.opening, |piece| piece.text);
        let span = source.span(source.cover(alternative.opening, last));
        let owner = Owner { name: alternative.head.name, span };

        let mut bodies = Vec::new();
        if alternative.pieces.iter().all(|piece| piece.kind != Kind::Action)
            && alternative.is_extended()
        {
            bodies = self.expand_alternatives(&mut &alternative.pieces[..], owner);
        } else {
            bodies.push(self.body_with_actions(&alternative.pieces, owner));
        }
        for body in bodies {
            self.markers
                .extend(alternative.precedence.map(|marker| (self.draft.rules.len(), marker.text)));
            self.draft.rules.push(DraftRule { head, body, span, precedence: None });
        }
    }

    /// The book writes `term → 1`, a row of dots, and `term → 9`. Each row between them is the
    /// first with another digit or letter.
    fn add_rows_between(&mut self, above: &Alternative, below: Option<&Alternative>, dots: &str) {
        let character = |row: &Alternative| {
            let own = row.lone_run()?.parse().ok().filter(char::is_ascii_alphanumeric);
            own.filter(|_| row.head.name == above.head.name)
        };
        let (Some(first), Some(last)) = (character(above), below.and_then(character)) else {
            let help = "dots can stand between two rules such as `term -> 1` and `term -> 9`";
            return self.reader.error(
                dots,
                "it is not clear which rules these dots stand for",
                help,
            );
        };
        let model = Production(self.draft.rules.len() as u32);
        let start = self.actions.partition_point(|action| action.production < model);
        let actions = self.actions[start..].to_vec();
        let (head, span) = (self.draft.name(above.head.name), self.reader.source.span(dots));
        for meant in (first..last).skip(1).filter(char::is_ascii_alphanumeric) {
            let body = vec![self.draft.name(&meant.to_string())];
            self.draft.rules.push(DraftRule { head, body, span, precedence: None });
            let (production, stands_for) =
                (Production(self.draft.rules.len() as u32), Some([first, meant]));
            self.actions.extend(actions.iter().map(|&action| ActionText {
                production,
                stands_for,
                ..action
            }));
        }
    }

    fn body_with_actions(&mut self, pieces: &[Piece<'a>], owner: Owner) -> Vec<Name> {
        let production = Production(self.draft.rules.len() as u32 + 1);
        let mut body = Vec::new();
        let stands_alone = |piece: &Piece| matches!(piece.kind, Kind::Action | Kind::Occurrence);
        for mut stretch in pieces.chunk_by(|a, b| !stands_alone(a) && !stands_alone(b)) {
            let first = &stretch[0];
            if first.kind == Kind::Action {
                let span = self.reader.source.span(first.text);
                let is_rule =
                    !self.reader.source.original()[..span.start as usize].ends_with(['{', '｛']);
                let place = body.len();
                self.actions.push(ActionText {
                    production,
                    place,
                    span,
                    is_rule,
                    stands_for: None,
                });
            } else if stretch.iter().any(|piece| matches!(piece.kind, Kind::Meta | Kind::Range(_)))
            {
                let choices = self.expand_alternatives(&mut stretch, owner);
                body.extend(self.as_body(choices, owner));
            } else {
                if first.kind == Kind::Occurrence {
                    self.occurrences.push((production, body.len(), first.text.replace("_0", "_")));
                }
                for piece in stretch {
                    self.add_symbols(piece, &mut body);
                }
            }
        }
        body
    }

    pub fn add_symbols(&mut self, piece: &Piece<'a>, body: &mut Vec<Name>) {
        let mut symbols = Vec::new();
        match piece.kind {
            Kind::Run => cut(piece.text, self.heads, self.style, &mut symbols),
            Kind::Occurrence => {
                let base = occurrence(piece.text).map_or(piece.text.into(), |(base, _)| base);
                let terminal = piece.text.get(..base.len()).unwrap_or(piece.text);
                symbols.push(self.heads.find(&base).unwrap_or(terminal));
            }
            _ => symbols.push(piece.text),
        }
        for text in symbols {
            let wrapping = self.heads.wrapping(text);
            let is_nonterminal =
                wrapping.is_some_and(|head| piece.kind != Kind::Quoted || head == Wrapping::Quoted);
            let known = self.draft.names.len();
            body.push(if is_nonterminal {
                self.draft.name(text)
            } else {
                self.draft.name(&terminal_name(text, wrapping.is_some()))
            });
            if !is_nonterminal && piece.kind != Kind::Quoted && self.draft.names.len() > known {
                self.bare_terminals.push((piece.kind, text));
            }
        }
    }

    fn warn_of_missing_rules(&mut self) {
        let heads: FxHashSet<Name> = self.draft.rules.iter().map(|rule| rule.head).collect();
        let mut near_misses_left = 200;
        for (kind, text) in std::mem::take(&mut self.bare_terminals) {
            let mut chars = text.trim_end_matches(|c: char| c == '\'' || c.is_numeric()).chars();
            let is_capital = chars.next().is_some_and(char::is_uppercase) && chars.next().is_none();
            let is_near = |name: &&String| {
                // One slip cannot change both ends of a word.
                let shares_end = name.bytes().next() == text.bytes().next()
                    || name.bytes().next_back() == text.bytes().next_back();
                (5..40).contains(&name.len())
                    && shares_end
                    && name.chars().count().abs_diff(text.chars().count()) <= 1
                    && strsim::osa_distance(name, text) == 1
            };
            let mut near = None;
            if text.len() > 3 && near_misses_left > 0 {
                near_misses_left -= 1;
                let mut names = self
                    .draft
                    .names
                    .iter()
                    .zip((0..).map(Name))
                    .filter(|(_, name)| heads.contains(name));
                near = names
                    .find(|(name, _)| is_near(name) && name.strip_suffix('s') != Some(text))
                    .map(|(name, _)| name);
            }
            if is_capital
                || kind == Kind::Angled
                || near.is_some()
                || text.len() > 1 && text.ends_with('\'')
            {
                let help = match near {
                    Some(name) => {
                        format!("did you mean `{name}`? If not, put the terminal in quotes")
                    }
                    None => "add its rule, or put the terminal in quotes".into(),
                };
                let message = format!("`{}` has no rule, so it is a terminal", excerpt(text));
                self.reader.report(Code::UselessSymbol, text, message, help);
            }
        }
    }

    fn declare_precedence(&mut self, layout: &Layout<'a>) {
        let known = self.draft.names.len();
        let markers = std::mem::take(&mut self.markers);
        let marker_names: FxHashSet<&str> = markers.iter().map(|&(_, name)| name).collect();
        for ((associativity, pieces), level) in layout.levels.iter().zip(1..) {
            for piece in pieces {
                let listed = piece
                    .text
                    .strip_suffix(',')
                    .filter(|text| piece.kind == Kind::Run && !text.is_empty());
                let text = listed.unwrap_or(piece.text);
                let name = self.draft.name(&terminal_name(text, self.heads.contains(text)));
                if name.index() >= known && !marker_names.contains(text) {
                    let message = format!("`{}` is not a terminal of the grammar", excerpt(text));
                    self.reader.report(
                        Code::UselessSymbol,
                        text,
                        message,
                        "put a space between the operators of a level",
                    );
                }
                if self
                    .draft
                    .precedence
                    .insert(name, Precedence { level, associativity: *associativity })
                    .is_some()
                {
                    self.reader.error(
                        text,
                        format!("`{}` has a precedence already", excerpt(text)),
                        "keep one of the two",
                    );
                }
            }
        }
        for (index, marker) in markers {
            let precedence =
                self.draft.find(marker).and_then(|name| self.draft.precedence.get(&name)).copied();
            if precedence.is_none() {
                let message = format!("`{}` has no precedence", excerpt(marker));
                self.reader.error(
                    marker,
                    message,
                    "declare it with `%left`, `%right` or `%nonassoc`",
                );
            }
            self.draft.rules[index].precedence = precedence;
        }
    }
}
