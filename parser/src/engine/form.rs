//! An input that has nonterminals in it.

use super::rejection::{report_strays, unexpected};
use crate::Grammar;
use crate::parse::{SententialForm, split_form};
use complab_source::{Code, Diagnostic, Diagnostics, Limit, Span, excerpt};

/// Reads `text` as a sentential form. If it is none, the reason goes to `diagnostics`.
pub fn parse_form(
    grammar: &Grammar,
    text: &str,
    max_steps: usize,
    diagnostics: &mut Diagnostics,
) -> Result<Option<SententialForm>, Limit> {
    let tokens = split_form(grammar, text);
    if report_strays(grammar, text, &tokens, false, diagnostics) {
        return Ok(None);
    }
    let symbols: Vec<_> = tokens.iter().filter_map(|token| token.terminal).collect();
    let spans: Vec<Span> = tokens.iter().map(|token| token.span).collect();
    let form = SententialForm::new(grammar, &symbols, max_steps)?;
    if let Err(rejection) = &form {
        let (position, expected) = (rejection.position, &rejection.expected);
        diagnostics.push(unexpected(grammar, (text, &spans), position, expected));
    }
    Ok(form.ok())
}

/// A note on the first nonterminal in an input that is read as a sentence.
pub fn note_on_nonterminal(grammar: &Grammar, text: &str) -> Option<Diagnostic> {
    let is_nonterminal = |symbol| !grammar.is_terminal(symbol);
    let tokens = split_form(grammar, text);
    let token = tokens.iter().find(|token| token.terminal.is_some_and(is_nonterminal))?;
    let name = excerpt(&text[token.span.range()]);
    let message = format!("`{name}` is the name of a nonterminal, but an input has only terminals");
    let help = "`--sentential` reads it as a sentential form, and finds its phrases and its handle";
    Some(Diagnostic::new(Code::Reading, token.span, message).help(help))
}
