//! A missing brace, found by indentation. The parser would notice only at the end of the file,
//! having misread the rest.

use super::{Class, Repairs, Tokens};
use complab_source::{Code, Diagnostic, Diagnostics, Span};

struct Open {
    span: Span,
    indent: usize,
    /// Whether a line inside is indented further. If none is, indentation says nothing about this
    /// block.
    is_indented: bool,
}

/// How many more `{` than `}` the file has.
pub(super) fn unclosed(tokens: &Tokens) -> i64 {
    (0..tokens.list.len())
        .map(|at| {
            i64::from(tokens.class(at) == Class::OpenBrace)
                - i64::from(tokens.class(at) == Class::CloseBrace)
        })
        .sum()
}

/// How many lines up a missing `{` is looked for.
const LONGEST_BLOCK: usize = 500;

/// Adds braces where the indentation asks for them, as far as they do not balance. Returns whether
/// it added any.
pub(super) fn balance(
    tokens: &mut Tokens,
    repairs: &mut Repairs,
    diagnostics: &mut Diagnostics,
) -> bool {
    let mut unclosed = unclosed(tokens);
    // A comment or string that never ends has swallowed the braces, and is the error.
    if (0..tokens.list.len())
        .any(|at| tokens.class(at) == Class::Bad && tokens.text_at(at).contains(['{', '}']))
    {
        return false;
    }
    let (opening, closing) = (tokens.made_up("{"), tokens.made_up("}"));
    // Each brace to add, and the token that it goes before.
    let mut added: Vec<(usize, u32)> = Vec::new();
    let mut open: Vec<Open> = Vec::new();
    // Each line's first token and indentation.
    let mut lines: Vec<(usize, usize)> = Vec::new();
    let mut missing = |before: usize, brace: &str, partner: Span, role: &str| {
        added.push((before, if brace == "{" { opening } else { closing }));
        let place = tokens.span(before - 1).after();
        repairs.spans.push(place);
        diagnostics.push_with(Code::MissingToken, || {
            let error = Diagnostic::new(Code::MissingToken, place, format!("expected `{brace}`"));
            error
                .label(format!("by the indentation, add `{brace}` after this"))
                .related(partner, role)
        });
    };
    let mut indent = 0;
    for at in 0..tokens.list.len() {
        let class = tokens.class(at);
        let starts_line = tokens.starts_line(at) && class != Class::End;
        if starts_line {
            let line = tokens.text[..tokens.list[at].start as usize]
                .rsplit('\n')
                .next()
                .unwrap_or_default();
            indent = line
                .chars()
                .take_while(|c| c.is_whitespace())
                .map(|c| if c == '\t' { 4 } else { 1 })
                .sum();
            let may_align =
                class == Class::CloseBrace || ["case", "default"].contains(&tokens.text_at(at));
            let has_ended = |block: &mut Open| {
                block.is_indented && indent + usize::from(may_align) <= block.indent
            };
            while let Some(block) = (unclosed > 0 && tokens.is_boundary(at.wrapping_sub(1)))
                .then(|| open.pop_if(has_ended))
                .flatten()
            {
                missing(at, "}", block.span, "to close this");
                unclosed -= 1;
            }
            if let Some(block) = open.last_mut() {
                block.is_indented |= indent > block.indent;
            }
            lines.push((at, indent));
        }
        if class == Class::OpenBrace {
            open.push(Open { span: tokens.span(at), indent, is_indented: false });
        } else if class == Class::CloseBrace {
            let is_unmatched = unclosed < 0
                && starts_line
                && open.last().is_none_or(|block| indent > block.indent);
            let pairs = lines.windows(2).rev().take(if is_unmatched { LONGEST_BLOCK } else { 0 });
            let body = pairs.into_iter().find(|pair| pair[0].1 <= indent).map(|pair| pair[1].0);
            match body
                .filter(|&first| [")", "else", "do", ":"].contains(&tokens.text_at(first - 1)))
            {
                Some(first) => {
                    missing(first, "{", tokens.span(at), "for this to close");
                    unclosed += 1;
                }
                None => {
                    open.pop();
                }
            }
        }
    }
    added.sort_by_key(|&(before, _)| before);
    tokens.insert(&added);
    !added.is_empty()
}
