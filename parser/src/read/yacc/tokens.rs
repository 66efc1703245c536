//! The tokens of a yacc file. C code is one token.

use complab_source::{Code, Diagnostic, Span, excerpt};
use logos::{Lexer, Logos};

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq, Hash)]
// Clippy takes the two `allow_greedy` for one attribute that is written twice.
#[allow(clippy::duplicated_attributes)]
#[logos(skip r"[\s\u{a0},]+")]
#[logos(skip(r"//[^\n]*", allow_greedy = true))]
#[logos(skip r"/\*([^*]|\*+[^*/])*\*+/")]
#[logos(skip r"\[[ \t]*[A-Za-z_.][A-Za-z0-9_.-]*[ \t]*\]")]
#[logos(skip(r"#[ \t]*(line[ \t]+)?[0-9][^\n]*", allow_greedy = true))]
pub(super) enum Token {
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

/// `<std::pair<int, int>>`. As in Bison, it may span lines, and `->` does not close it.
fn skip_tag(lexer: &mut Lexer<Token>) -> bool {
    let mut depth = 1;
    let mut previous = b'<';
    for (at, byte) in lexer.remainder().bytes().enumerate() {
        depth += i64::from(byte == b'<') - i64::from(byte == b'>' && previous != b'-');
        if depth == 0 {
            lexer.bump(at + 1);
            return true;
        }
        previous = byte;
    }
    false
}

/// Whether the text has a `%%` that starts a line, or that follows declarations on its line.
pub fn is_yacc(text: &str) -> bool {
    if !text.contains("%%") {
        return false;
    }
    if text.lines().any(|line| line.trim_start().starts_with("%%")) {
        return true;
    }
    let mut tokens = Token::lexer(text).map_while(Result::ok).peekable();
    let starts_as_yacc =
        matches!(tokens.peek(), Some(Token::Directive | Token::Code | Token::Section));
    starts_as_yacc && tokens.any(|token| token == Token::Section)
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

pub(super) type Spanned = (Token, Span);
pub(super) type Outcome<T = ()> = Result<T, Diagnostic>;

pub(super) fn error(span: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Code::Grammar, span, message)
}

/// The tokens up to the second `%%`, and the text after it.
pub(super) fn tokens(text: &str) -> Outcome<(Vec<Spanned>, Option<Span>)> {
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
            return Ok((tokens, Some(Span::new(range.end, text.len()))));
        }
        tokens.push((token, range.into()));
    }
    Ok((tokens, None))
}
