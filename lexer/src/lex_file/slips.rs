//! The usual slips in the layout of a rule. Flex says "unrecognized rule", or says nothing and
//! leaves them to the C compiler.

use super::{Outcome, Reader, is_blank, name_at};

impl Reader<'_> {
    /// Whether `text` starts as only a pattern can, and no statement of C.
    fn starts_as_pattern(&self, text: &str) -> bool {
        let after_brace = text.strip_prefix('{').unwrap_or_default();
        let name = name_at(after_brace);
        let uses_definition =
            after_brace[name.len()..].starts_with('}') && self.definitions.contains_key(name);
        let is_sign = text.starts_with('+') && !text.starts_with("++");
        let is_string = text.starts_with('"') && !text.trim_end().ends_with("\";");
        uses_definition || is_sign || is_string || text.starts_with(['[', '\\', '.', '?', '^', '<'])
    }

    /// Before the first rule, an indented line is C code, even if it was meant as a rule.
    pub(super) fn check_is_no_indented_rule(&self, words: &str) -> Outcome {
        if !self.file.entry_code.iter().all(|code| self.text[code.range()].trim().ends_with("*/")) {
            return Ok(());
        }
        if self.starts_as_pattern(words) || is_word_before_block(words) {
            return Err(self
                .error(words, "this rule is indented, so lex takes it for C code")
                .help("the first rule must start in the first column"));
        }
        Ok(())
    }

    /// An action that starts on the line after its pattern would be read as another pattern.
    pub(super) fn check_is_no_action(&mut self, line: &str, is_indented: bool) -> Outcome {
        const MESSAGE: &str = "an action must start on the line of its pattern";
        let Some(rule) = self.file.rules.last() else { return Ok(()) };
        let (pattern, action) = (rule.span, rule.action);
        let has_no_action = action.is_some_and(|action| action.start == action.end);
        let after_brace = line.strip_prefix('{').unwrap_or_default();
        let name = name_at(after_brace);
        let is_block = line.starts_with('{')
            && (name.is_empty() || !after_brace[name.len()..].starts_with('}'));
        let is_statement =
            is_indented && line.trim_end().ends_with(';') && !name_at(line).is_empty();

        if has_no_action && (is_block || is_statement && line.contains(is_blank)) {
            let first_word = line.split(is_blank).next().unwrap_or(line);
            return Err(self
                .error(first_word, MESSAGE)
                .related(pattern, "this pattern has no action")
                .help("move it up, or at least its `{`"));
        }
        let is_alone = !line.trim_end().contains(is_blank);
        if is_statement && is_alone {
            let help =
                if has_no_action { MESSAGE } else { "an action of several lines needs `{ }`" };
            self.warn(line, "to lex, this line is a pattern and not C code", help);
        }
        Ok(())
    }

    /// A blank ends a pattern, so the rest of `[a-z] [0-9]+` would be the action.
    pub(super) fn check_pattern_does_not_go_on(&self, gap: &str) -> Outcome {
        let line = self.line();
        if self.starts_as_pattern(line) || is_word_before_block(line) {
            let first_word = line.split(is_blank).next().unwrap_or(line);
            return Err(self
                .error(gap, "this blank ends the pattern")
                .related(self.span(first_word), "so the action starts here")
                .help("take the blank out, or write `\" \"` to match one"));
        }
        Ok(())
    }

    /// `"a" | "b" action` is not a union.
    pub(super) fn check_bar_stands_alone(&mut self, bar_and_more: &str) {
        let more = bar_and_more[1..].trim();
        if !more.is_empty() && !more.starts_with("/*") && !more.starts_with("//") {
            self.warn(
                bar_and_more.trim_end(),
                "after a blank, `|` means the action of the next rule, and lex drops the rest",
                "for a union, write the `|` with no blank around it",
            );
        }
    }
}

/// `if { … }` or `int return INT;`, which can be the end of a rule, but not a statement of C.
fn is_word_before_block(text: &str) -> bool {
    let word = name_at(text);
    let rest = &text[word.len()..];
    let next = rest.trim_start_matches(is_blank);
    let can_start_statement = ["do", "else", "struct", "union", "enum"].contains(&word)
        || word.bytes().all(|byte| !byte.is_ascii_lowercase());
    let starts_action = next.starts_with('{') || ["return", "printf"].contains(&name_at(next));
    !can_start_statement && rest.starts_with(is_blank) && starts_action
}
