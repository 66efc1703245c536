//! Yacc and Bison files, as they are. Only the rules and the precedence are kept.

use super::assemble::{chosen_start, terminal_name};
use super::{ReadOptions, Reading};
use crate::defects::useful_productions;
use crate::grammar::{Draft, DraftRule, Name};
use crate::{Associativity, Precedence};
use complab_source::{Code, Diagnostic, Diagnostics, Span, as_typed, counted, excerpt};
use logos::{Lexer, Logos};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[\s\u{a0},]+")]
#[logos(skip(r"//[^\n]*", allow_greedy = true))]
#[logos(skip r"/\*([^*]|\*+[^*/])*\*+/")]
#[logos(skip r"\[[ \t]*[A-Za-z_.][A-Za-z0-9_.-]*[ \t]*\]")]
enum Token {
    #[token("%%")]
    Section,
    #[regex(r"%[A-Za-z_][A-Za-z0-9_-]*")]
    Directive,
    #[regex(r"[A-Za-z_.][A-Za-z0-9_.-]*")]
    Name,
    #[regex(r"['‘’]([^'’\\\n]|\\[^\n])+['’]")]
    Character,
    #[regex(r#"["“]([^"”\\\n]|\\[^\n])*["”]"#)]
    #[regex(r#"_\("([^"\\\n]|\\[^\n])*"\)"#)]
    Text,
    #[regex(r"[0-9]+|0[xX][0-9a-fA-F]+")]
    Number,
    #[token("<", skip_tag)]
    Tag,
    #[token("%{", |lexer| skip_code(lexer, true))]
    #[token("{", |lexer| skip_code(lexer, false))]
    #[token("%?{", |lexer| skip_code(lexer, false))]
    Code,
    #[token(":")]
    Colon,
    #[token("|")]
    Bar,
    #[token(";")]
    Semicolon,
    #[token("=")]
    Equals,
}

/// `<std::pair<int, int>>`
fn skip_tag(lexer: &mut Lexer<Token>) -> bool {
    let mut depth = 1;
    let end = lexer.remainder().bytes().take_while(|&byte| byte != b'\n').position(|byte| {
        depth += i64::from(byte == b'<') - i64::from(byte == b'>');
        depth == 0
    });
    let Some(end) = end else { return false };
    lexer.bump(end + 1);
    true
}

/// C code, up to `%}` or the matching brace. Braces in its strings and comments do not count.
fn skip_code(lexer: &mut Lexer<Token>, prologue: bool) -> bool {
    let code = lexer.remainder();
    let (mut depth, mut at) = (1, 0);
    while let Some(rest) = code.as_bytes().get(at..).filter(|rest| !rest.is_empty()) {
        at += match rest {
            [b'%', b'}', ..] if prologue => {
                lexer.bump(at + 2);
                return true;
            }
            [b'}', ..] if !prologue && depth == 1 => {
                lexer.bump(at + 1);
                return true;
            }
            [b'/', b'/', ..] => code[at..].find('\n').unwrap_or(rest.len()),
            [b'/', b'*', ..] => code[at + 2..].find("*/").map_or(rest.len(), |end| end + 4),
            [quote @ (b'"' | b'\''), inner @ ..] => {
                let mut escaped = false;
                let ends = |&byte: &u8| {
                    let was_escaped = escaped;
                    escaped = !was_escaped && byte == b'\\';
                    !was_escaped && (byte == *quote || byte == b'\n')
                };
                inner.iter().position(ends).map_or(rest.len(), |end| end + 2)
            }
            _ => {
                depth += i64::from(rest[0] == b'{') - i64::from(rest[0] == b'}');
                1
            }
        };
    }
    false
}

type Spanned = (Token, Span);
type Outcome<T = ()> = Result<T, Diagnostic>;

fn error(span: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Code::Grammar, span, message)
}

/// The tokens up to the second `%%`.
fn tokens(text: &str) -> Outcome<Vec<Spanned>> {
    let mut tokens = Vec::new();
    let mut sections = 0;
    for (token, range) in Token::lexer(text).spanned() {
        let token = token.map_err(|()| match &text[range.clone()] {
            "{" | "%{" | "%?{" => {
                error(range.clone().into(), "this C code never ends").help("a `}` is missing")
            }
            other => error(
                range.clone().into(),
                format!("`{}` cannot stand here in a yacc file", excerpt(other)),
            )
            .help("a character that is a terminal goes in quotes, as in `'+'`"),
        })?;
        sections += usize::from(token == Token::Section);
        if sections == 2 {
            break;
        }
        tokens.push((token, range.into()));
    }
    Ok(tokens)
}

#[derive(Default)]
struct Yacc<'a> {
    text: &'a str,
    draft: Draft,
    /// Every name in the file, which a character such as `'a'` must not be confused with.
    words: FxHashSet<&'a str>,
    /// Each symbol by its spelling in the file. A string alias has its token's name.
    spellings: FxHashMap<&'a str, Name>,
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
    let first_head = parsed.map_err(|error| diagnostics.push(error)).ok()?;
    let Yacc { mut draft, tokens, first_use, start, overrides, mid_rule_actions, .. } = yacc;
    for (rule, marker) in overrides {
        // A marker with no precedence takes the rule's away.
        let none = Precedence { level: 0, associativity: Associativity::Unspecified };
        draft.rules[rule].precedence = Some(draft.precedence.get(&marker).copied().unwrap_or(none));
    }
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
    diagnostics.unless_errors(Reading {
        grammar,
        conventions,
        actions: Vec::new(),
        occurrences: Vec::new(),
        is_yacc: true,
    })
}

impl<'a> Yacc<'a> {
    /// Reads both sections, and returns the head of the first rule.
    fn file(&mut self, tokens: &[Spanned]) -> Outcome<Name> {
        let text = self.text;
        self.words = tokens
            .iter()
            .filter(|(token, _)| *token == Token::Name)
            .map(|(_, span)| &text[span.range()])
            .collect();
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
        let spelling = self.spelling(span);
        if let Some(&name) = self.spellings.get(spelling) {
            return name;
        }
        let name = if token == Token::Name {
            self.draft.name(spelling)
        } else {
            let mut chars = spelling.chars();
            let (_, _, inner) = (chars.next(), chars.next_back(), chars.as_str());
            let inner: String = inner
                .strip_prefix('\\')
                .filter(|c| ["\\", "'", "\""].contains(c))
                .unwrap_or(inner)
                .chars()
                .map(as_typed)
                .collect();
            self.draft.name(&terminal_name(&inner, self.words.contains(inner.as_str())))
        };
        if token != Token::Name || spelling == "error" {
            self.tokens.insert(name);
        }
        self.first_use.push((name, span));
        *self.spellings.entry(spelling).or_insert(name)
    }

    /// Without the `_( )` that marks an alias for translation.
    fn spelling(&self, span: Span) -> &'a str {
        let text = &self.text[span.range()];
        text.strip_prefix("_(").and_then(|text| text.strip_suffix(')')).unwrap_or(text)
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
                    (Token::Text, Some(name)) => self.alias(self.spelling(symbol.1), name),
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

    fn alias(&mut self, alias: &'a str, token: Name) {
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
