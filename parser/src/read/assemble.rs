//! Alternatives into a grammar, with a warning for whatever looks like a slip.

use super::alternatives::Alternative;
use super::layout::Layout;
use super::lines::Wrapping;
use super::pieces::{Kind, Piece};
use super::symbols::{Heads, Style, cut, occurrence_base};
use super::{ActionText, Reader, Reading};
use crate::defects::duplicates;
use crate::grammar::{Draft, DraftRule, Name};
use crate::{Precedence, Production};
use complab_source::{Code, Diagnostic, Diagnostics, excerpt};
use rustc_hash::FxHashSet;

struct Assembler<'a, 'h> {
    reader: Reader<'a>,
    heads: &'h Heads<'a>,
    style: Style,
    draft: Draft,
    /// Each terminal that was not quoted, where it first stands.
    bare_terminals: Vec<(Kind, &'a str)>,
}

pub(super) fn assemble<'a>(
    reader: Reader<'a>,
    layout: &Layout<'a>,
    heads: &Heads<'a>,
    style: Style,
    alternatives: &[Alternative<'a>],
) -> Option<Reading> {
    let mut assembler =
        Assembler { reader, heads, style, draft: Draft::default(), bare_terminals: Vec::new() };
    let (mut actions, mut occurrences) = (Vec::new(), Vec::new());
    for (alternative, production) in alternatives.iter().zip((1..).map(Production)) {
        let head = assembler.draft.name(alternative.head.name);
        let mut body = Vec::new();
        for piece in &alternative.pieces {
            match piece.kind {
                Kind::Action => {
                    actions.push(ActionText {
                        production,
                        place: body.len(),
                        span: assembler.reader.source.span(piece.text),
                    });
                    continue;
                }
                Kind::Occurrence => {
                    occurrences.push((production, body.len(), piece.text.to_string()));
                }
                _ => {}
            }
            assembler.add_symbols(piece, &mut body);
        }
        let last = alternative.symbols().last().map_or(alternative.opening, |piece| piece.text);
        let source = assembler.reader.source;
        let span = source.span(source.cover(alternative.opening, last));
        assembler.draft.rules.push(DraftRule { head, body, span, precedence: None });
    }
    assembler.warn_of_missing_rules();
    assembler.declare_precedence(layout, alternatives);
    let start = assembler.start(layout)?;
    assembler.drop_end_marker(start);

    let grammar = assembler.draft.finish(start);
    let Reader { diagnostics, conventions, .. } = assembler.reader;
    for production in duplicates(&grammar) {
        let message = format!("`{}` is written twice", excerpt(&grammar.show(production)));
        let help = "both are kept, which makes the grammar ambiguous";
        diagnostics.push(
            Diagnostic::new(Code::UselessSymbol, grammar.span(production), message).help(help),
        );
    }
    diagnostics.unless_errors(Reading {
        grammar,
        conventions,
        actions,
        occurrences,
        is_yacc: false,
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
        diagnostics.push(Diagnostic::new(
            Code::Usage,
            None,
            format!("`--start {}` names no nonterminal", excerpt(&wanted)),
        ));
    }
    start
}

impl<'a> Assembler<'a, '_> {
    fn add_symbols(&mut self, piece: &Piece<'a>, body: &mut Vec<Name>) {
        let mut symbols = Vec::new();
        match piece.kind {
            Kind::Run => cut(piece.text, self.heads, self.style, &mut symbols),
            Kind::Occurrence => symbols.extend(occurrence_base(piece.text)),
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
                name.len() > 4 && name.len() < 40 && strsim::osa_distance(name, text) == 1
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

    fn declare_precedence(&mut self, layout: &Layout<'a>, alternatives: &[Alternative<'a>]) {
        let known = self.draft.names.len();
        let is_marker = |text| {
            alternatives.iter().any(|a| a.precedence.is_some_and(|marker| marker.text == text))
        };
        for ((associativity, pieces), level) in layout.levels.iter().zip(1..) {
            for piece in pieces {
                let listed = piece
                    .text
                    .strip_suffix(',')
                    .filter(|text| piece.kind == Kind::Run && !text.is_empty());
                let text = listed.unwrap_or(piece.text);
                let name = self.draft.name(&terminal_name(text, self.heads.contains(text)));
                if name.index() >= known && !is_marker(text) {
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
        for (index, marker) in
            alternatives.iter().enumerate().filter_map(|(index, a)| Some((index, a.precedence?)))
        {
            let precedence = self
                .draft
                .find(marker.text)
                .and_then(|name| self.draft.precedence.get(&name))
                .copied();
            if precedence.is_none() {
                let message = format!("`{}` has no precedence", excerpt(marker.text));
                self.reader.error(
                    marker.text,
                    message,
                    "declare it with `%left`, `%right` or `%nonassoc`",
                );
            }
            self.draft.rules[index].precedence = precedence;
        }
    }

    fn start(&mut self, layout: &Layout) -> Option<Name> {
        match (&self.reader.options.start, layout.start) {
            (Some(wanted), _) => chosen_start(&self.draft, wanted, self.reader.diagnostics),
            (None, Some(name)) if self.heads.contains(name) || layout.rules.is_empty() => {
                Some(self.draft.name(name))
            }
            (None, Some(name)) => {
                self.reader.error(
                    name,
                    format!("`{}` has no rule", excerpt(name)),
                    "the start symbol is a nonterminal",
                );
                None
            }
            (None, None) => self.draft.rules.first().map(|rule| rule.head),
        }
    }

    /// Some books write `S -> E $`. The tables add that marker themselves.
    fn drop_end_marker(&mut self, start: Name) {
        let Some(dollar) = self.draft.find("'$'") else { return };
        let is_marker_only = self.draft.rules.iter().all(|rule| match rule.body.split_last() {
            Some((last, rest)) if rule.head == start => {
                *last == dollar && !rest.contains(&dollar) && !rest.contains(&start)
            }
            _ => rule.head != start && !rule.body.contains(&dollar) && !rule.body.contains(&start),
        });
        let text = self.reader.source.text();
        let is_quoted = text.contains("'$'") || text.contains("\"$\"");
        if is_marker_only
            && !is_quoted
            && let Some(place) = text.matches('$').next()
        {
            self.reader.doubt(
                place,
                "`$` was read as the end marker",
                "write `'$'` in quotes for a terminal",
            );
            self.reader.conventions.push("`$` is the end marker".into());
            for rule in &mut self.draft.rules {
                rule.body.retain(|&name| name != dollar);
            }
        }
    }
}
