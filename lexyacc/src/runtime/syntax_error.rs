//! A syntax error in the input: Bison's few words for `yyerror`, and our own account of it.

use crate::files::{File, Report};
use crate::parser::{Messages, Parser};
use complab_parser::Symbol;
use complab_parser::internal::Lookahead;
use complab_source::{Code, Diagnostic, Span, excerpt, joined};
use std::ops::Range;

const MOST_REPORTS: usize = 50;
/// The most text that all the reports of a run may hold.
const MOST_BYTES: usize = 64 << 20;
const MOST_NAMES: usize = 12;

/// Where a token stands in what the program has read.
#[derive(Clone)]
pub(super) struct InputPlace {
    pub input: InputText,
    pub range: Range<usize>,
}

#[derive(Clone, Copy)]
pub(super) enum InputText {
    /// A file, or standard input.
    Transcript(usize),
    /// What a buffer of the scanner was given in some other way.
    Buffer(i64),
}

pub(super) struct Rejection<'r> {
    pub parser: &'r Parser<'r>,
    /// `yychar`
    pub code: i32,
    pub expected: Vec<Symbol>,
    pub tokens_read: u64,
}

pub(super) struct SyntaxErrors<'r> {
    receiver: &'r mut dyn FnMut(Report),
    count: usize,
    bytes: usize,
}

impl<'r> SyntaxErrors<'r> {
    pub fn new(receiver: &'r mut dyn FnMut(Report)) -> Self {
        SyntaxErrors { receiver, count: 0, bytes: 0 }
    }

    pub fn wants_more(&self) -> bool {
        self.count < MOST_REPORTS && self.bytes < MOST_BYTES
    }

    /// `input` has a name, a text, and the place of the token in it.
    pub fn report(&mut self, rejection: Rejection, input: Option<(&str, &[u8], Range<usize>)>) {
        let Rejection { parser, code, mut expected, tokens_read } = rejection;
        let (name, text, span) = match input {
            Some((name, bytes, range)) => {
                self.bytes += range.end;
                let (text, span) = line_around(bytes, range);
                (name, text, Some(span))
            }
            None => ("", String::new(), None),
        };
        let lexeme = span.map_or("", |span| &text[span.range()]);
        let mut message = format!("the parser got {}", token_in_words(parser, code));
        if span.is_none() {
            message += &format!(" as token {tokens_read}");
        }
        parser.sort(&mut expected);
        if expected.is_empty() {
            message += ", where no token can come";
        } else {
            message += &format!(", but it expected {}", list_of(parser, &expected));
        }
        let mut warning = Diagnostic::new(Code::InputRejected, span, message);

        let mut help: Vec<String> = Vec::new();
        if code == i32::from(b'\r') {
            help.push("the input has the line ends of Windows, so let `yylex` skip `\\r`".into());
        } else if parser.lookahead(code) == Lookahead::Unknown {
            help.push("no rule of the grammar has this token".into());
        } else if code == 0 && !lexeme.is_empty() {
            help.push("`yylex` has returned 0 here, which means that the input has ended".into());
        }
        self.count += 1;
        if !self.wants_more() {
            help.push("later syntax errors are not shown".into());
        }
        warning.help = (!help.is_empty()).then(|| help.join("; "));
        (self.receiver)(File { name, text: &text }.report(warning));
    }
}

/// A text with the line of a token at its own number, and the span of the token in it. The earlier
/// lines are left empty. The end of the input is shown at the end of its last line.
fn line_around(bytes: &[u8], range: Range<usize>) -> (String, Span) {
    let mut start = range.start.min(bytes.len());
    if start == bytes.len() {
        start = bytes.trim_ascii_end().len();
    }
    let is_line_end = |&byte: &u8| byte == b'\n';
    let line_start = bytes[..start].iter().rposition(is_line_end).map_or(0, |end| end + 1);
    let line_end = bytes[start..].iter().position(is_line_end).map_or(bytes.len(), |at| start + at);
    let length = if range.start < bytes.len() { range.len() } else { 0 };
    let end = (start + length).min(line_end + 1).min(bytes.len());

    let mut text = "\n".repeat(bytes[..line_start].iter().filter(|byte| is_line_end(byte)).count());
    text += &String::from_utf8_lossy(&bytes[line_start..start]);
    let token_start = text.len();
    text += &String::from_utf8_lossy(&bytes[start..end]);
    let span = Span::new(token_start, text.len());
    text += &String::from_utf8_lossy(&bytes[end..line_end.max(end)]);
    (text, span)
}

/// A token as the yacc file writes it, or would write it.
pub(super) fn token_name(parser: &Parser, code: i32) -> String {
    match (parser.lookahead(code), u8::try_from(code)) {
        (Lookahead::Terminal(terminal), _) => parser.name(terminal).into(),
        (_, Ok(byte)) => format!("'{}'", byte.escape_ascii()),
        _ => match parser.yacc.tokens.iter().find(|token| token.code == code) {
            Some(token) => parser.file.at(token.span).into(),
            None => code.to_string(),
        },
    }
}

fn token_in_words(parser: &Parser, code: i32) -> String {
    match parser.lookahead(code) {
        Lookahead::Unread => "no token".into(),
        Lookahead::Terminal(terminal) => terminal_in_words(parser, terminal),
        Lookahead::Unknown => excerpt(&token_name(parser, code)),
    }
}

fn terminal_in_words(parser: &Parser, terminal: Symbol) -> String {
    let is_end = terminal == parser.grammar().end();
    if is_end { "the end of the input".into() } else { excerpt(parser.name(terminal)) }
}

fn list_of(parser: &Parser, terminals: &[Symbol]) -> String {
    let shown = terminals.iter().take(MOST_NAMES);
    let mut names: Vec<String> =
        shown.map(|&terminal| terminal_in_words(parser, terminal)).collect();
    if terminals.len() > MOST_NAMES {
        names.push(format!("{} more", terminals.len() - MOST_NAMES));
    }
    joined(names, "or")
}

/// Bison's own words. `listed` has the terminals of the parser's state.
pub(super) fn message_for_yyerror(parser: &Parser, code: i32, mut listed: Vec<Symbol>) -> String {
    const MOST_LISTED: usize = 4;
    let unexpected = match parser.lookahead(code) {
        _ if parser.settings.messages == Messages::Simple => return "syntax error".into(),
        Lookahead::Unread => return "syntax error".into(),
        Lookahead::Terminal(terminal) => bisons_name(parser, terminal),
        Lookahead::Unknown => match parser.yacc.tokens.iter().find(|token| token.code == code) {
            Some(token) => without_quotes(parser.file.at(token.alias.unwrap_or(token.span))),
            None => "invalid token",
        },
    };
    let mut message = format!("syntax error, unexpected {unexpected}");
    if (1..=MOST_LISTED).contains(&listed.len()) {
        parser.sort(&mut listed);
        let names: Vec<&str> =
            listed.iter().map(|&terminal| bisons_name(parser, terminal)).collect();
        message += &format!(", expecting {}", names.join(" or "));
    }
    message
}

fn bisons_name<'a>(parser: &Parser<'a>, terminal: Symbol) -> &'a str {
    match parser.token_of(terminal) {
        Some(token) if parser.file.at(token.span) != "YYEOF" => {
            without_quotes(parser.file.at(token.alias.unwrap_or(token.span)))
        }
        _ => "end of file",
    }
}

/// Bison leaves the quotes on an alias that could be misread without them.
fn without_quotes(name: &str) -> &str {
    let inside = name.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    inside.filter(|inside| !inside.contains(['\'', ',', '\\'])).unwrap_or(name)
}
