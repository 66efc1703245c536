//! Yacc and Bison files, as they are. This module reads the rules and the precedence, and
//! [`program`] keeps the rest.

mod program;
mod spelling;
mod tokens;

pub use program::{Directive, YaccFile, YaccRule, YaccToken};
pub(super) use tokens::is_yacc;

use super::assemble::terminal_name;
use super::start::chosen_start;
use super::{ReadOptions, Reading};
use crate::defects::useful_productions;
use crate::grammar::{Draft, DraftRule, Name};
use crate::{Associativity, Precedence};
use complab_source::{Code, Diagnostic, Diagnostics, Span, counted, excerpt};
use rustc_hash::{FxHashMap, FxHashSet};
use spelling::literal_text;
use std::borrow::Cow;
use tokens::{Outcome, Spanned, Token, error, tokens};

#[derive(Default)]
struct Yacc<'a> {
    text: &'a str,
    draft: Draft,
    /// Every name in the file, which a character such as `'a'` must not be confused with.
    words: FxHashSet<&'a str>,
    /// Each symbol by its spelling in the file. A string alias has its token's name.
    spellings: FxHashMap<(Token, Cow<'a, str>), Name>,
    /// The text of every character literal, which a string such as `"="` must not be confused with.
    characters: FxHashSet<String>,
    /// `%no-default-prec`: only `%prec` gives a rule a precedence.
    has_no_default_precedence: bool,
    /// A token with the number 0, which is another name for the end of the input.
    end_token: Option<Name>,
    warnings: Vec<Diagnostic>,
    tokens: FxHashSet<Name>,
    first_use: Vec<(Name, Span)>,
    start: Option<(Name, Span)>,
    levels: u32,
    mid_rule_actions: usize,
    /// Each `%prec`, with its rule.
    overrides: Vec<(usize, Name)>,
    /// Whether the file is to run. Then it must have all that Bison asks for.
    is_program: bool,
    parts: program::Parts,
}

pub(super) fn read(
    text: &str,
    options: &ReadOptions,
    diagnostics: &mut Diagnostics,
) -> Option<Reading> {
    Yacc { text, ..Yacc::default() }.read(options, diagnostics)
}

impl<'a> Yacc<'a> {
    fn read(&mut self, options: &ReadOptions, diagnostics: &mut Diagnostics) -> Option<Reading> {
        let parsed = tokens(self.text).and_then(|(tokens, functions)| {
            self.parts.functions = functions;
            self.file(&tokens)
        });
        for warning in self.warnings.drain(..) {
            diagnostics.push(warning);
        }
        let first_head = match parsed {
            Ok(head) => head,
            Err(error) => {
                diagnostics.push(error);
                return None;
            }
        };
        self.give_rules_their_precedence();
        self.draft.end_marker = self.end_token;
        self.check_symbols(diagnostics);
        let start = match &options.start {
            Some(wanted) => chosen_start(&self.draft, wanted, diagnostics)?,
            None => self.start.map_or(first_head, |(name, _)| name),
        };
        let mut conventions = vec!["a yacc file".to_string()];
        if self.mid_rule_actions > 0 {
            let actions = counted(self.mid_rule_actions, "mid-rule action");
            conventions.push(format!("{actions} became ε rules named `$@1` and so on"));
        }

        let mut grammar = self.draft.finish(start);
        let useful = &useful_productions(&grammar)[1..];
        if useful.contains(&false) && useful.contains(&true) {
            crate::Useless::new(&grammar).warn(&grammar, diagnostics);
            keep_only(&mut self.draft.rules, useful);
            keep_only(&mut self.parts.rules, useful);
            let useless = counted(useful.len() - self.draft.rules.len(), "useless rule");
            conventions.push(format!("{useless} left out, as in Bison"));
            grammar = self.draft.finish(start);
        } else if self.is_program && useful.contains(&false) && !diagnostics.has_errors() {
            let place = grammar.alternatives(grammar.start()).first();
            let message = "the start symbol derives no sentence";
            let error =
                Diagnostic::new(Code::Grammar, place.and_then(|&p| grammar.span(p)), message);
            diagnostics.push(error.help("a recursion needs an alternative that ends it"));
        }
        let yacc_action = self.parts.rules.iter().find_map(|rule| rule.action);
        diagnostics.unless_errors(Reading {
            is_yacc: true,
            yacc_action,
            ..Reading::new(grammar, conventions)
        })
    }

    /// Each symbol must be a token or have a rule, and not both.
    fn check_symbols(&self, diagnostics: &mut Diagnostics) {
        const HELP: &str = "add its rule, or declare it with `%token`";
        let heads: FxHashSet<Name> = self.draft.rules.iter().map(|rule| rule.head).collect();
        for &(name, span) in &self.first_use {
            let has_rule = heads.contains(&name);
            if has_rule != self.tokens.contains(&name) {
                continue;
            }
            let shown = excerpt(&self.draft.names[name.index()]);
            diagnostics.push(if has_rule {
                error(span, format!("`{shown}` is a token, but it has a rule"))
            } else if self.start.is_some_and(|(start, _)| start == name) {
                error(span, format!("the start symbol `{shown}` has no rule"))
            } else if self.is_program {
                error(span, format!("`{shown}` has no rule, and is not a token")).help(HELP)
            } else {
                let message = format!("`{shown}` has no rule, so it is a terminal");
                Diagnostic::new(Code::UselessSymbol, span, message).help(HELP)
            });
        }
    }
    fn give_rules_their_precedence(&mut self) {
        let none = Precedence { level: 0, associativity: Associativity::Unspecified };
        if self.has_no_default_precedence {
            for rule in &mut self.draft.rules {
                rule.precedence = Some(none);
            }
        }
        for &(rule, marker) in &self.overrides {
            // A marker with no precedence takes the rule's away.
            let precedence = self.draft.precedence.get(&marker).copied();
            self.draft.rules[rule].precedence = Some(precedence.unwrap_or(none));
        }
    }

    /// Reads both sections, and returns the head of the first rule.
    fn file(&mut self, tokens: &[Spanned]) -> Outcome<Name> {
        let text = self.text;
        self.words = tokens
            .iter()
            .filter(|(token, _)| *token == Token::Name)
            .map(|(_, span)| &text[span.range()])
            .collect();
        for &(token, span) in tokens {
            if token == Token::Character {
                self.characters.insert(literal_text(&text[span.range()]));
            }
        }
        let mut rest = tokens;
        let mut first_head = None;
        let mut in_rules = false;
        loop {
            rest = match *rest {
                [] => {
                    let message = if in_rules {
                        "no rule follows the `%%`"
                    } else {
                        "the yacc file has no `%%`"
                    };
                    return first_head.ok_or_else(|| Diagnostic::new(Code::Grammar, None, message));
                }
                [(Token::Section, _), ..] => {
                    in_rules = true;
                    &rest[1..]
                }
                [(Token::Directive, span), ..] => self.declaration(span, &rest[1..])?,
                [(Token::Semicolon, _), ..] => &rest[1..],
                [(Token::Code, code), ..] if !in_rules => {
                    self.keep_prologue(code);
                    &rest[1..]
                }
                [head @ (Token::Name, _), (Token::Colon, colon), ..] if in_rules => {
                    let name = self.symbol(head);
                    first_head.get_or_insert(name);
                    self.rule(name, self.label_after(head.1), head.1.to(colon), &rest[2..])?
                }
                [(_, span), ..] if in_rules => {
                    return Err(error(span, "expected a rule, such as `name : body ;`"));
                }
                [(_, span), ..] => {
                    return Err(error(span, "expected a declaration such as `%token`, or `%%`"));
                }
            };
        }
    }

    fn symbol(&mut self, (token, span): Spanned) -> Name {
        let key = self.key((token, span));
        if let Some(&name) = self.spellings.get(&key) {
            return name;
        }
        let text = &key.1[..];
        let name = match token {
            Token::Name => self.draft.name(text),
            Token::Text if self.characters.contains(text) => {
                self.draft.name(&format!("\"{text}\""))
            }
            _ => self.draft.name(&terminal_name(text, self.words.contains(text))),
        };
        if token != Token::Name || text == "error" {
            self.tokens.insert(name);
        }
        if token == Token::Name && text == "YYEOF" && self.end_token.is_none() {
            self.tokens.insert(name);
            self.end_token = Some(name);
        }
        self.first_use.push((name, span));
        self.spellings.insert(key, name);
        name
    }

    /// What makes two spellings the same symbol. `_( )` only marks an alias for translation.
    fn key(&self, (token, span): Spanned) -> (Token, Cow<'a, str>) {
        let text = &self.text[span.range()];
        if token == Token::Name {
            return (token, text.into());
        }
        let literal =
            text.strip_prefix("_(").and_then(|text| text.strip_suffix(')')).unwrap_or(text);
        (token, literal_text(literal).into())
    }

    fn declaration<'t>(&mut self, directive: Span, rest: &'t [Spanned]) -> Outcome<&'t [Spanned]> {
        let ends = |at: &usize| {
            matches!(
                rest[*at..],
                [(Token::Directive | Token::Section | Token::Semicolon, _), ..]
                    | [_, (Token::Colon, _), ..]
            )
        };
        let (arguments, rest) = rest.split_at((0..rest.len()).find(ends).unwrap_or(rest.len()));
        let symbols = arguments
            .iter()
            .copied()
            .filter(|(token, _)| matches!(token, Token::Name | Token::Character | Token::Text));
        let directive_text = &self.text[directive.range()];
        let words: Vec<&str> = arguments.iter().map(|(_, span)| &self.text[span.range()]).collect();
        self.warnings.extend(spelling::doubt(directive_text, &words, directive));
        for (pair, word) in arguments.windows(2).zip(words.iter().skip(1)) {
            let is_zero =
                pair[1].0 == Token::Number && word.trim_start_matches(['0', 'x', 'X']).is_empty();
            if is_zero && pair[0].0 == Token::Name && ["%token", "%term"].contains(&directive_text)
            {
                self.end_token = Some(self.symbol(pair[0]));
            }
        }
        match &directive_text.replace('_', "-")[..] {
            "%no-default-prec" => self.has_no_default_precedence = true,
            "%default-prec" => self.has_no_default_precedence = false,
            _ => {}
        }
        let directive_text = if directive_text == "%binary" { "%nonassoc" } else { directive_text };
        if let Some(&(_, associativity)) =
            Associativity::DIRECTIVES.iter().find(|(known, _)| *known == directive_text)
        {
            self.levels += 1;
            for symbol in symbols {
                let name = self.symbol(symbol);
                self.tokens.insert(name);
                if self
                    .draft
                    .precedence
                    .insert(name, Precedence { level: self.levels, associativity })
                    .is_some()
                {
                    return Err(error(symbol.1, "this token has a precedence already"));
                }
            }
        } else if directive_text == "%token" || directive_text == "%term" {
            let mut last = None;
            for symbol in symbols {
                match (symbol.0, last.take()) {
                    (Token::Text, Some(name)) => self.alias(symbol, name),
                    _ => {
                        last = Some(self.symbol(symbol));
                        self.tokens.extend(last);
                    }
                }
            }
        } else if directive_text == "%start" {
            let symbol = symbols
                .into_iter()
                .next()
                .ok_or_else(|| error(directive, "`%start` names no symbol"))?;
            self.start = Some((self.symbol(symbol), symbol.1));
        }
        self.keep_directive(directive, arguments);
        Ok(rest)
    }

    fn alias(&mut self, alias: Spanned, token: Name) {
        self.parts.aliases.insert(token, alias.1);
        let alias = self.key(alias);
        // `%left "+"` may come before `%token PLUS "+"`.
        let earlier = self
            .spellings
            .insert(alias, token)
            .and_then(|earlier| self.draft.precedence.get(&earlier).copied());
        self.draft.precedence.extend(earlier.map(|precedence| (token, precedence)));
    }

    fn rule<'t>(
        &mut self,
        head: Name,
        head_label: Option<Span>,
        mut opening: Span,
        mut rest: &'t [Spanned],
    ) -> Outcome<&'t [Spanned]> {
        loop {
            let rule = DraftRule { head, body: Vec::new(), span: opening, precedence: None };
            let labels = Vec::from_iter(head_label.map(|label| (0, label)));
            rest = self.alternative(rule, YaccRule { action: None, labels }, rest)?;
            while let [(Token::Semicolon, _), after @ ..] = rest {
                rest = after;
            }
            let [(Token::Bar, bar), after @ ..] = rest else { return Ok(rest) };
            (opening, rest) = (*bar, after);
        }
    }

    /// Reads the body of `rule`, and adds the rule to the grammar.
    fn alternative<'t>(
        &mut self,
        mut rule: DraftRule,
        mut parts: YaccRule,
        mut rest: &'t [Spanned],
    ) -> Outcome<&'t [Spanned]> {
        let (mut marker, mut tag, mut tag_of_action) = (None, None, None);
        while let [(token, span), after @ ..] = rest {
            if matches!(token, Token::Bar | Token::Semicolon)
                || matches!(rest, [(Token::Name, _), (Token::Colon, _), ..])
            {
                break;
            }
            let (token, span) = (*token, *span);
            rest = after;
            match token {
                Token::Name | Token::Character | Token::Text | Token::Code => {
                    if let Some(action) = parts.action.take() {
                        rule.body.push(self.mid_rule(action, tag_of_action));
                    }
                    let place = rule.body.len() + 1;
                    parts.labels.extend(self.label_after(span).map(|label| (place, label)));
                    if token == Token::Code {
                        (parts.action, tag_of_action) = (Some(span), tag.take());
                    } else {
                        rule.span = if rule.body.is_empty() { span } else { rule.span.to(span) };
                        rule.body.push(self.symbol((token, span)));
                    }
                }
                Token::Directive => match (&self.text[span.range()], rest) {
                    (
                        "%prec",
                        [symbol @ (Token::Name | Token::Character | Token::Text, _), after @ ..],
                    ) => {
                        (marker, rest) = (Some(self.symbol(*symbol)), after);
                        self.tokens.extend(marker);
                    }
                    ("%dprec" | "%merge" | "%expect" | "%expect-rr", [_, after @ ..]) => {
                        rest = after;
                    }
                    ("%empty", _) => {}
                    _ => {
                        return Err(error(span, "this directive cannot stand in a rule")
                            .help("close the rule with `;`"));
                    }
                },
                Token::Tag => tag = Some(Span { start: span.start + 1, end: span.end - 1 }),
                Token::Equals => {}
                _ => return Err(error(span, "expected a symbol, an action, `|` or `;`")),
            }
        }
        self.overrides.extend(marker.map(|marker| (self.draft.rules.len(), marker)));
        self.draft.rules.push(rule);
        self.parts.rules.push(parts);
        Ok(rest)
    }

    /// An action inside a body is an ε rule of its own, numbered before the rule that holds it.
    fn mid_rule(&mut self, action: Span, tag: Option<Span>) -> Name {
        self.mid_rule_actions += 1;
        let head = self.draft.name(&format!("$@{}", self.mid_rule_actions));
        self.draft.rules.push(DraftRule { head, body: Vec::new(), span: action, precedence: None });
        self.parts.rules.push(YaccRule { action: Some(action), labels: Vec::new() });
        self.parts.mid_rule_tags.extend(tag.map(|tag| (head, tag)));
        head
    }
}

fn keep_only<T>(items: &mut Vec<T>, is_kept: &[bool]) {
    let mut is_kept = is_kept.iter();
    items.retain(|_| is_kept.next() == Some(&true));
}
