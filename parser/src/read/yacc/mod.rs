//! Yacc and Bison files, as they are. Only the rules and the precedence are kept.

mod spelling;
mod tokens;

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
}

pub(super) fn read(
    text: &str,
    options: &ReadOptions,
    diagnostics: &mut Diagnostics,
) -> Option<Reading> {
    let mut yacc = Yacc { text, ..Yacc::default() };
    let parsed = tokens(text).and_then(|tokens| yacc.file(&tokens));
    for warning in yacc.warnings.drain(..) {
        diagnostics.push(warning);
    }
    let first_head = match parsed {
        Ok(head) => head,
        Err(error) => {
            diagnostics.push(error);
            return None;
        }
    };
    yacc.give_rules_their_precedence();
    let Yacc { mut draft, tokens, first_use, start, mid_rule_actions, end_token, .. } = yacc;
    draft.end_marker = end_token;
    let heads: FxHashSet<Name> = draft.rules.iter().map(|rule| rule.head).collect();
    for &(name, span) in &first_use {
        let shown = excerpt(&draft.names[name.index()]);
        match (heads.contains(&name), tokens.contains(&name)) {
            (true, true) => {
                diagnostics.push(error(span, format!("`{shown}` is a token, but it has a rule")));
            }
            (false, false) if start.is_some_and(|(start, _)| start == name) => {
                diagnostics.push(error(span, format!("the start symbol `{shown}` has no rule")));
            }
            (false, false) => {
                let warning = Diagnostic::new(
                    Code::UselessSymbol,
                    span,
                    format!("`{shown}` has no rule, so it is a terminal"),
                );
                diagnostics.push(warning.help("add its rule, or declare it with `%token`"));
            }
            _ => {}
        }
    }
    let start = match &options.start {
        Some(wanted) => chosen_start(&draft, wanted, diagnostics)?,
        None => start.map_or(first_head, |(name, _)| name),
    };
    let mut conventions = vec!["a yacc file".to_string()];
    if mid_rule_actions > 0 {
        conventions.push(format!(
            "{} became ε rules named `$@1` and so on",
            counted(mid_rule_actions, "mid-rule action")
        ));
    }
    let mut grammar = draft.finish(start);
    let useful = useful_productions(&grammar);
    if useful[1..].contains(&false) && useful[1..].contains(&true) {
        crate::Useless::new(&grammar).warn(&grammar, diagnostics);
        for (rule, &is_useful) in std::mem::take(&mut draft.rules).into_iter().zip(&useful[1..]) {
            if is_useful {
                draft.rules.push(rule);
            }
        }
        conventions.push(format!(
            "{} left out, as in Bison",
            counted(useful.len() - 1 - draft.rules.len(), "useless rule")
        ));
        grammar = draft.finish(start);
    }
    diagnostics.unless_errors(Reading { is_yacc: true, ..Reading::new(grammar, conventions) })
}

impl<'a> Yacc<'a> {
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
                    return first_head.ok_or_else(|| {
                        Diagnostic::new(Code::Grammar, None, "no rule follows the `%%`")
                    });
                }
                [(Token::Section, _), ..] => {
                    in_rules = true;
                    &rest[1..]
                }
                [(Token::Directive, span), ..] => self.declaration(span, &rest[1..])?,
                [(Token::Semicolon, _), ..] => &rest[1..],
                [(Token::Code, _), ..] if !in_rules => &rest[1..],
                [head @ (Token::Name, _), (Token::Colon, colon), ..] if in_rules => {
                    let name = self.symbol(head);
                    first_head.get_or_insert(name);
                    self.rule(name, head.1.to(colon), &rest[2..])?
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
        Ok(rest)
    }

    fn alias(&mut self, alias: Spanned, token: Name) {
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
        opening: Span,
        mut rest: &'t [Spanned],
    ) -> Outcome<&'t [Spanned]> {
        let mut rule = DraftRule { head, body: Vec::new(), span: opening, precedence: None };
        let mut marker = None;
        let mut pending_action = None;
        loop {
            let ends_rule = matches!(
                rest,
                [] | [(Token::Name, _), (Token::Colon, _), ..] | [(Token::Semicolon, _), ..]
            );
            if ends_rule || rest[0].0 == Token::Bar {
                self.overrides.extend(marker.take().map(|marker| (self.draft.rules.len(), marker)));
                self.draft.rules.push(rule);
                rest = &rest
                    [rest.iter().take_while(|(token, _)| *token == Token::Semicolon).count()..];
                let [(Token::Bar, bar), after @ ..] = rest else { return Ok(rest) };
                (rule, pending_action, rest) = (
                    DraftRule { head, body: Vec::new(), span: *bar, precedence: None },
                    None,
                    after,
                );
                continue;
            }
            let (token, span) = rest[0];
            rest = &rest[1..];
            match token {
                Token::Name | Token::Character | Token::Text | Token::Code => {
                    rule.body.extend(pending_action.take().map(|action| self.mid_rule(action)));
                    if token == Token::Code {
                        pending_action = Some(span);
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
                Token::Tag | Token::Equals => {}
                _ => return Err(error(span, "expected a symbol, an action, `|` or `;`")),
            }
        }
    }

    /// An action inside a body is an ε rule of its own, numbered before the rule that holds it.
    fn mid_rule(&mut self, action: Span) -> Name {
        self.mid_rule_actions += 1;
        let head = self.draft.name(&format!("$@{}", self.mid_rule_actions));
        self.draft.rules.push(DraftRule { head, body: Vec::new(), span: action, precedence: None });
        head
    }
}
