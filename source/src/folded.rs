use crate::{Diagnostic, Span, as_typed};
use std::borrow::Cow;

/// A text [as it was typed](as_typed), which still knows where each part stands in the file.
#[derive(Debug)]
pub struct Folded<'a> {
    original: &'a str,
    text: Cow<'a, str>,
    /// After each replaced character: the offset here, and the offset in the file.
    anchors: Vec<(u32, u32)>,
}

impl<'a> Folded<'a> {
    /// Folds `original`.
    pub fn new(original: &'a str) -> Self {
        let mut anchors = Vec::new();
        let mut saved = 0;
        for (at, c) in original.char_indices().filter(|&(_, c)| as_typed(c) != c) {
            saved += c.len_utf8() - as_typed(c).len_utf8();
            let end = at + c.len_utf8();
            anchors.push(((end - saved) as u32, end as u32));
        }
        let text = if anchors.is_empty() { original.into() } else { crate::fold(original) };
        Folded { original, text, anchors }
    }

    /// The text as the file has it.
    pub fn original(&self) -> &'a str {
        self.original
    }

    /// The folded text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Where `part`, a slice of [`text`](Self::text), stands in the file.
    pub fn span(&self, part: &str) -> Span {
        let origin = |offset: u32| match self
            .anchors
            .partition_point(|&(here, _)| here <= offset)
            .checked_sub(1)
        {
            Some(anchor) => self.anchors[anchor].1 + (offset - self.anchors[anchor].0),
            None => offset,
        };
        let span = Span::of(part, &self.text);
        Span { start: origin(span.start), end: origin(span.end) }
    }

    /// A diagnostic that points at `part`, a slice of [`text`](Self::text).
    pub fn diagnostic(
        &self,
        code: crate::Code,
        part: &str,
        message: impl Into<String>,
    ) -> Diagnostic {
        Diagnostic::new(code, self.span(part), message)
    }

    /// The slice from the start of `first` to the end of `last`.
    pub fn cover(&self, first: &str, last: &str) -> &str {
        &self.text[Span::of(first, &self.text).to(Span::of(last, &self.text)).range()]
    }
}
