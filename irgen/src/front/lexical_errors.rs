//! The messages for text that is no token. The token specs catch the usual mistakes with classes of
//! their own.

use super::{Class, Tokens};
use complab_source::{Code, Diagnostic, Diagnostics, Span, excerpt};

/// Reports each token of the class [`Class::Bad`].
pub(super) fn report(tokens: &Tokens, diagnostics: &mut Diagnostics) {
    let spellings = &tokens.spellings;
    if !spellings.has_class(Class::Bad) {
        return;
    }
    let mut end_of_last = None;
    for &token in &tokens.list {
        let spelling = spellings[token.spelling];
        if spelling.class != Class::Bad {
            continue;
        }
        // A run of stray characters is one error.
        let span = spellings.span(token);
        if end_of_last != Some(span.start) && spelling.width > 0 {
            lexical_error(
                spellings.class_name(spelling.lexeme_class),
                &tokens.text,
                span,
                diagnostics,
            );
        }
        end_of_last = Some(span.end);
    }
}

/// Reports a token of a built-in spec if its class is one of the error classes, or `None` for a
/// stray character.
pub fn lexical_error(class: Option<&str>, text: &str, span: Span, diagnostics: &mut Diagnostics) {
    let written = &text[span.range()];
    match class {
        None => diagnostics.push_with(Code::StrayCharacter, || stray(written, span)),
        Some("Malformed Number") => diagnostics.push_with(Code::BadLiteral, || {
            Diagnostic::new(
                Code::BadLiteral,
                span,
                format!("`{}` is not a number", excerpt(written)),
            )
            .help("a name cannot start with a digit; a product needs its `*`")
        }),
        Some(class) if class.starts_with("Unterminated") => {
            diagnostics.push_with(Code::Unterminated, || unterminated(class, written, span));
        }
        Some(_) => {}
    }
}

fn stray(written: &str, span: Span) -> Diagnostic {
    let error =
        Diagnostic::new(Code::StrayCharacter, span, format!("stray `{}`", excerpt(written)));
    match written.chars().next() {
        Some(c) if !written.is_ascii() => {
            error.label(format!("no token starts with U+{:04X}", u32::from(c)))
        }
        _ => error.label("no token starts with this"),
    }
}

fn unterminated(class: &str, written: &str, span: Span) -> Diagnostic {
    let error = |span: Span, message: &str| Diagnostic::new(Code::Unterminated, span, message);
    match class {
        "Unterminated Comment" => {
            let closer = match written.chars().next() {
                Some('{') => "}",
                Some('(') => "*)",
                _ => "*/",
            };
            // The opening mark is as long as the closing one.
            let length = written.chars().take(closer.len()).map(char::len_utf8).sum::<usize>();
            let opener = Span { start: span.start, end: span.start + length as u32 };
            error(opener, "this comment never ends").help(format!("close it with `{closer}`"))
        }
        "Unterminated String" => {
            error(span, "this string never ends").help("close its quotes on the same line")
        }
        _ => error(span, "this character constant never ends").help("close it with `'`"),
    }
}
