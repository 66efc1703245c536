//! `$$`, `$1` and `@1` in the actions (Dragon book, sections 4.9.1 and 5.4.2).
//!
//! When an action runs, the symbols before it are on top of the stack. So for
//!
//! ```text
//!   expr : expr '+' term  { $$ = $1 + $3; }
//! ```
//!
//! `$3` is `yyvsp[0]`, `$1` is `yyvsp[-2]`, and `$$` is `yyval`, which is pushed afterwards.

use crate::c_text::CText;
use crate::parser::{Parser, ValueType};
use complab_parser::{Production, Symbol};
use complab_source::internal::c_words::length_of_first;
use complab_source::{Code, Diagnostic, Diagnostics, Span, counted, excerpt};
use rustc_hash::FxHashMap;

/// Every `$` and `@` of a file. Each becomes a macro, so that a message can give it back its name.
pub(super) struct Values<'p, 'a> {
    parser: &'p Parser<'a>,
    /// In the order of the file: where each stands, and its C.
    references: Vec<(Span, String)>,
    /// By symbol: the member through which some action uses its value. It is `""` with no union.
    used: FxHashMap<Symbol, &'a str>,
    /// Whether each value needs a tag.
    is_typed: bool,
    pub has_locations: bool,
}

/// Where an action stands.
#[derive(Clone, Copy)]
struct Site<'p> {
    /// The symbol whose value is `$$`.
    head: Symbol,
    /// The symbols before the action.
    before: &'p [Symbol],
    /// The production that it is written in.
    production: Production,
}

/// The parts of `$<tag>target`.
struct Written<'a> {
    span: Span,
    is_location: bool,
    tag: Option<&'a str>,
    target: &'a str,
}

impl<'p, 'a> Values<'p, 'a> {
    pub fn find(parser: &'p Parser<'a>, diagnostics: &mut Diagnostics) -> Option<Self> {
        let is_typed = matches!(parser.settings.value_type, ValueType::Union(..))
            || parser.yacc.tags.iter().any(Option::is_some);
        let (references, used) = Default::default();
        let mut values = Values { parser, references, used, is_typed, has_locations: false };

        for (action, site) in sites(parser) {
            for written in written_in(parser, action) {
                values.has_locations |= written.is_location;
                match values.translate(&written, site) {
                    Ok(c) => values.references.push((written.span, c)),
                    Err(error) => diagnostics.push(error),
                }
            }
        }
        if let Some(action) = parser.settings.initial_action {
            for written in written_in(parser, action) {
                values.has_locations |= written.is_location;
                let value = values.member("yylval", written.tag.unwrap_or_default());
                let c = if written.is_location { "yylloc".into() } else { value };
                values.references.push((written.span, c));
            }
        }
        values.references.sort_by_key(|(span, _)| span.start);
        diagnostics.unless_errors(values)
    }

    fn translate(&mut self, written: &Written<'a>, site: Site) -> Result<String, Diagnostic> {
        let (symbol, slot) = match self.place_of(written, site)? {
            None => (Some(site.head), None),
            Some(place) => {
                let index = usize::try_from(place - 1).ok();
                (index.map(|index| site.before[index]), Some(place - site.before.len() as i64))
            }
        };
        if written.is_location {
            return Ok(slot.map_or("yyloc".into(), |slot| format!("yylsp[{slot}]")));
        }
        let tag = written.tag.or(symbol.and_then(|symbol| self.parser.tag(symbol)));
        if tag.is_none() && self.is_typed {
            return Err(self.has_no_type(written, symbol));
        }
        let tag = tag.unwrap_or_default();
        if let Some(symbol) = symbol {
            self.used.insert(symbol, tag);
        }
        Ok(self.member(&slot.map_or("yyval".into(), |slot| format!("yyvsp[{slot}]")), tag))
    }

    /// The `n` of `$n`, or `None` for the head.
    fn place_of(&self, written: &Written, site: Site) -> Result<Option<i64>, Diagnostic> {
        let shown = excerpt(self.parser.file.at(written.span));
        let error = |message: String| Diagnostic::new(Code::YaccProgram, written.span, message);
        if written.target == "$" {
            return Ok(None);
        }
        if let Ok(place) = written.target.parse::<i32>() {
            if i64::from(place) <= site.before.len() as i64 {
                return Ok(Some(place.into()));
            }
            let count = counted(site.before.len(), "symbol");
            return Err(error(format!("there is no `{shown}`: this action comes after {count}"))
                .help("each symbol of the body counts, from 1, and so does an earlier action"));
        }
        let places = self.places_called(written.target, site);
        match places[..] {
            [0] => Ok(None),
            [place] => Ok(Some(place as i64)),
            [] => Err(error(format!("`{shown}` names no symbol before this action"))
                .help("`$$` is the value of the head, and `$1` that of the first symbol")),
            _ => Err(error(format!("`{shown}` can mean several symbols of this rule"))
                .help("write its number, or give it a name as in `expr[left]`")),
        }
    }

    /// The places of the symbols with this name, where the head is 0. A label hides a name.
    fn places_called(&self, name: &str, site: Site) -> Vec<usize> {
        let parser = self.parser;
        let labels = &parser.yacc.rules[site.production.number() - 1].labels;
        let is_last_action = site.head == parser.grammar().head(site.production);
        let mut places = Vec::new();
        for (place, &symbol) in [site.head].iter().chain(site.before).enumerate() {
            let label = labels.iter().find(|label| label.0 == place);
            let own = label.map_or(parser.name(symbol), |label| parser.file.at(label.1));
            if own == name && (place > 0 || is_last_action) {
                places.push(place);
            }
        }
        places
    }

    fn has_no_type(&self, written: &Written, symbol: Option<Symbol>) -> Diagnostic {
        let shown = excerpt(self.parser.file.at(written.span));
        let name = symbol.map(|symbol| self.parser.name(symbol));
        let help = match symbol.zip(name) {
            Some((symbol, name)) if !name.starts_with("$@") => {
                let is_terminal = self.parser.grammar().is_terminal(symbol);
                let directive = if is_terminal { "%token" } else { "%type" };
                format!("say which member of the union it has: `{directive} <member> {name}`")
            }
            _ => format!("name the member of the union, as in `$<member>{}`", written.target),
        };
        Diagnostic::new(Code::YaccProgram, written.span, format!("`{shown}` has no type"))
            .help(help)
    }

    fn member(&self, value: &str, tag: &str) -> String {
        match self.parser.settings.value_type {
            _ if tag.is_empty() => value.into(),
            ValueType::UnionOfTags => format!("*({tag} *) &{value}"),
            _ => format!("{value}.{tag}"),
        }
    }

    pub fn spans(&self) -> Vec<Span> {
        self.references.iter().map(|&(span, _)| span).collect()
    }

    pub fn define_macros(&self, c: &mut CText) {
        for (number, (_, meaning)) in self.references.iter().enumerate() {
            c.line(&format!("#define yyvalue{number} ({})", meaning.replace('\n', " ")));
        }
    }

    /// Copies an action, with a macro in place of each reference.
    pub fn copy_action(&self, c: &mut CText, action: Span) {
        let first = self.references.partition_point(|(span, _)| span.start < action.start);
        let mut copied = action.start;
        for (number, &(span, _)) in self.references.iter().enumerate().skip(first) {
            if span.start >= action.end {
                break;
            }
            c.copy(Span { start: copied, end: span.start });
            // `return$1` is two words.
            c.write(" ");
            c.replace(span, &format!("yyvalue{number}"));
            c.write(" ");
            copied = span.end;
        }
        c.copy_lines(Span { start: copied, end: action.end });
    }

    /// Hands the value on top of the stack to the runtime, if it means something.
    pub fn show_top_of_stack(&self, c: &mut CText) {
        let grammar = self.parser.grammar();
        let mut used = self.used.clone();
        // An action may reach a token as `$0`, which names no symbol.
        for terminal in grammar.terminals() {
            if let Some(tag) = self.parser.tag(terminal) {
                used.entry(terminal).or_insert(tag);
            }
        }
        // With no action, the value of the first symbol becomes that of the head.
        let mut pending: Vec<Symbol> = used.keys().copied().collect();
        while let Some(head) = pending.pop() {
            let alternatives =
                if grammar.is_terminal(head) { &[] } else { grammar.alternatives(head) };
            for &production in alternatives {
                if self.parser.yacc.rules[production.number() - 1].action.is_none()
                    && let Some(&first) = grammar.body(production).first()
                    && !used.contains_key(&first)
                    && let Some(tag) = self.parser.tag(first).or((!self.is_typed).then_some(""))
                {
                    used.insert(first, tag);
                    pending.push(first);
                }
            }
        }
        c.line("switch (yyrt_top_symbol()) {");
        for (symbol, tag) in used {
            let value = self.member("yyvsp[0]", tag);
            c.line(&format!("case {}: yyrt_show_value(0, {value}); break;", symbol.index()));
        }
        c.line("}");
    }
}

/// Each action, with its site. One in the middle of a body is the rule of a symbol such as `$@1`.
fn sites<'p>(parser: &'p Parser) -> Vec<(Span, Site<'p>)> {
    let grammar = parser.grammar();
    let action_of = |production: Production| parser.yacc.rules[production.number() - 1].action;
    let is_mid_rule =
        |symbol| !grammar.is_terminal(symbol) && grammar.name(symbol).starts_with("$@");
    let mut sites = Vec::new();
    for production in grammar.productions().filter(|production| production.number() > 0) {
        let (head, body) = (grammar.head(production), grammar.body(production));
        for (place, &symbol) in body.iter().enumerate() {
            if is_mid_rule(symbol)
                && let Some(action) = action_of(grammar.alternatives(symbol)[0])
            {
                sites.push((action, Site { head: symbol, before: &body[..place], production }));
            }
        }
        if !is_mid_rule(head)
            && let Some(action) = action_of(production)
        {
            sites.push((action, Site { head, before: body, production }));
        }
    }
    sites
}

/// The references in an action. Those in its strings and comments are only text.
fn written_in<'a>(parser: &Parser<'a>, action: Span) -> Vec<Written<'a>> {
    let mut found = Vec::new();
    let mut rest = parser.file.at(action);
    while let Some(mut length) = length_of_first(rest) {
        if rest.starts_with(['$', '@'])
            && let Some((tag, target, after)) = split_reference(&rest[1..])
        {
            length = rest.len() - after.len();
            let span = Span::of(&rest[..length], parser.file.text);
            found.push(Written { span, is_location: rest.starts_with('@'), tag, target });
        }
        rest = &rest[length..];
    }
    found
}

/// Splits what follows a `$` into its tag, its target, and the text after it.
fn split_reference(mut text: &str) -> Option<(Option<&str>, &str, &str)> {
    let mut tag = None;
    if let Some(tagged) = text.strip_prefix('<') {
        let end = tagged.find(['>', '\n', '$'])?;
        (tag, text) = (Some(tagged[..end].trim()), tagged[end..].strip_prefix('>')?);
    }
    if let Some(bracketed) = text.strip_prefix('[') {
        let end = bracketed.find([']', '\n', '$'])?;
        return Some((tag, &bracketed[..end], bracketed[end..].strip_prefix(']')?));
    }
    let digits = text.strip_prefix('-').unwrap_or(text);
    let after = if let Some(after) = text.strip_prefix('$') {
        after
    } else if digits.starts_with(|c: char| c.is_ascii_digit()) {
        digits.trim_start_matches(|c: char| c.is_ascii_digit())
    } else {
        text.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || c == '_')
    };
    (after.len() < text.len()).then(|| (tag, &text[..text.len() - after.len()], after))
}
