//! The second section of a lex file.

use super::{LexRule, Outcome, Reader, is_blank, name_at};
use complab_source::{Code, Span, excerpt};

/// `<A,B>{`, which gives its conditions to the rules up to its `}`.
struct Scope<'a> {
    brace: &'a str,
    conditions: Vec<usize>,
}

impl<'a> Reader<'a> {
    /// Reads the rules, and finds the code after them.
    pub(super) fn rules_section(&mut self) -> Outcome {
        self.entry_code()?;
        let mut scopes: Vec<Scope> = Vec::new();
        while !self.rest.is_empty() && !self.rest.starts_with("%%") {
            if let Err(error) = self.line_of_rules(&mut scopes) {
                if error.code == Code::Limit {
                    return Err(error);
                }
                self.diagnostics.push(error);
                self.skip_broken_rule();
            }
        }
        if let Some(scope) = scopes.first()
            && !self.diagnostics.has_errors()
        {
            return Err(self.error(scope.brace, "this group of rules has no `}`"));
        }
        if !self.rest.is_empty() {
            self.take_line();
            self.file.functions = Some(self.span(self.rest));
        }
        Ok(())
    }

    /// Before the first rule, an indented line is C code.
    fn entry_code(&mut self) -> Outcome {
        while !self.rest.is_empty() {
            let line = self.line();
            let words = line.trim_start_matches(is_blank);
            if words.starts_with("%{") {
                self.skip_blanks();
                let code = self.code_block()?;
                self.file.entry_code.push(code);
            } else if words.starts_with("/*") && line.starts_with(is_blank) {
                self.skip_blanks();
                let code = self.action()?;
                self.file.entry_code.push(self.span(code));
            } else if words.is_empty() {
                self.take_line();
            } else if line.starts_with(is_blank) {
                self.check_is_no_indented_rule(words)?;
                self.take_line();
                self.file.entry_code.push(self.span(line));
            } else {
                break;
            }
        }
        Ok(())
    }

    fn line_of_rules(&mut self, scopes: &mut Vec<Scope<'a>>) -> Outcome {
        let is_indented = self.rest.starts_with(is_blank);
        self.skip_blanks();
        let line = self.line();
        if line.is_empty() {
            self.take_line();
        } else if line.starts_with("%{") {
            let code = self.code_block()?;
            match self.file.rules.last_mut() {
                Some(rule) => rule.code_after.push(code),
                None => self.file.entry_code.push(code),
            }
        } else if line.starts_with("/*") || line.starts_with("//") {
            if !is_indented || line.starts_with("//") {
                let message = "flex refuses this comment, but it was passed over";
                self.warn(&line[..2], message, "among the rules, write `/* … */` and indent it");
            }
            self.action()?;
        } else if line.starts_with('}') && scopes.pop().is_some() {
            self.take_line();
        } else {
            self.check_is_no_action(line, is_indented)?;
            self.rule_or_scope(scopes)?;
        }
        Ok(())
    }

    fn rule_or_scope(&mut self, scopes: &mut Vec<Scope<'a>>) -> Outcome {
        let start = self.span(self.rest).start;
        let mut conditions = scopes.last().map_or(Vec::new(), |scope| scope.conditions.clone());
        if self.rest.starts_with('<') && !self.rest.starts_with("<<EOF>>") {
            conditions.extend(self.condition_list()?);
            conditions.sort_unstable();
            conditions.dedup();
        }
        let words = self.line().trim_start_matches(is_blank);
        let after_brace = words.strip_prefix('{');
        if after_brace.is_some_and(|after| after.is_empty() || after.starts_with(is_blank)) {
            scopes.push(Scope { brace: &words[..1], conditions });
            self.skip_blanks();
            self.take(1);
            return Ok(());
        }
        let mut pattern = None;
        match self.rest.strip_prefix("<<EOF>>") {
            Some(rest) => self.rest = rest,
            None => pattern = Some(self.pattern()?),
        }
        let span = Span { start, end: self.span(self.rest).start };
        let action = self.action_of_rule()?;
        self.file.rules.push(LexRule { span, action, code_after: Vec::new(), conditions, pattern });
        Ok(())
    }

    /// `<A,B>` or `<*>`
    fn condition_list(&mut self) -> Outcome<Vec<usize>> {
        if let Some(rest) = self.rest.strip_prefix("<*>") {
            self.rest = rest;
            return Ok((0..self.file.conditions.len()).collect());
        }
        let opening = self.take(1);
        let mut conditions = Vec::new();
        loop {
            let name = self.take(name_at(self.rest).len());
            if name.is_empty() || !self.rest.starts_with([',', '>']) {
                return Err(self
                    .error(opening, "a `<` at the start of a rule opens a start condition")
                    .help("to match the character, write it in quotes, as in `\"<=\"`"));
            }
            match self.file.conditions.iter().position(|known| known.name == name) {
                Some(condition) => conditions.push(condition),
                None => {
                    let shown = excerpt(name);
                    return Err(self
                        .error(name, format!("the start condition `{shown}` is not declared"))
                        .help(format!(
                            "write `%x {shown}` above the `%%`, or put the pattern in quotes"
                        )));
                }
            }
            if self.take(1) == ">" {
                return Ok(conditions);
            }
            self.skip_blanks();
        }
    }

    /// What follows a pattern. `None` stands for `|`.
    fn action_of_rule(&mut self) -> Outcome<Option<Span>> {
        let gap = self.take(self.rest.len() - self.rest.trim_start_matches(is_blank).len());
        if self.rest.starts_with('|') {
            let bar_and_more = self.take_line();
            self.check_bar_stands_alone(bar_and_more);
            return Ok(None);
        }
        if self.rest.starts_with("%{") {
            return self.code_block().map(Some);
        }
        self.check_pattern_does_not_go_on(gap)?;
        let action = self.action()?;
        Ok(Some(self.span(action)))
    }

    /// Goes on to the next line that can start a rule, so that one slip gives one error.
    fn skip_broken_rule(&mut self) {
        let mut depth = 0;
        loop {
            let line = self.take_line();
            depth += line.matches('{').count() as isize - line.matches('}').count() as isize;
            let goes_on = depth > 0 || self.rest.starts_with([' ', '\t', '}']);
            if !goes_on || self.rest.is_empty() || self.rest.starts_with("%%") {
                return;
            }
        }
    }
}
