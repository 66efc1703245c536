//! The first section of a lex file.

use super::{Condition, Outcome, Reader, is_blank, name_at};
use complab_source::{Code, Diagnostic, Span, excerpt};

const MOST_CONDITIONS: usize = 1000;

const WHERE_CODE_GOES: &str = "C code goes between a line with `%{` and a line with `%}`";

impl<'a> Reader<'a> {
    /// Reads up to and including the first `%%`.
    pub(super) fn definitions_section(&mut self) -> Outcome {
        while !self.rest.is_empty() {
            let line = self.line();
            let words = line.trim_start_matches(is_blank);
            if line.starts_with("%%") {
                self.take_line();
                return Ok(());
            } else if words.starts_with("%%") {
                return Err(self.error(&words[..2], "`%%` must stand at the start of its line"));
            } else if words.starts_with("%{") {
                self.skip_blanks();
                self.declarations_block()?;
            } else if line.starts_with("%top") {
                self.top_block()?;
            } else if line.starts_with("/*") {
                self.comment()?;
                self.skip_blanks();
            } else if line.starts_with(is_blank) && !words.is_empty() {
                self.take_line();
                self.file.declarations.push(self.span(line));
            } else {
                self.take_line();
                self.unindented_line(words.trim_end())?;
            }
        }
        let error = Diagnostic::new(Code::LexFile, None, "the lex file has no `%%`");
        Err(error.help("the rules come after a line with `%%`"))
    }

    fn declarations_block(&mut self) -> Outcome {
        let first_line = &self.line()[2..];
        let mut code = self.code_block()?;
        let words = first_line.trim();
        if !words.contains("%}") && !words.starts_with("/*") {
            code.start = self.span(first_line).end;
            if !words.is_empty() && !words.starts_with("//") {
                let help = "move it to the next line";
                self.warn(words, "flex drops what follows `%{` on its line", help);
            }
        }
        self.file.declarations.push(code);
        Ok(())
    }

    /// `%top{ … }` is code that goes before all other code.
    fn top_block(&mut self) -> Outcome {
        let directive = self.take("%top".len());
        self.skip_blanks();
        let block = self.action()?;
        let Some(code) = block.strip_prefix('{').and_then(|rest| rest.strip_suffix('}')) else {
            return Err(self.error(directive, "`%top` needs its code in braces"));
        };
        self.file.declarations.insert(0, self.span(code));
        Ok(())
    }

    fn unindented_line(&mut self, line: &'a str) -> Outcome {
        if line.is_empty() || line.starts_with("#line") {
            Ok(())
        } else if line.starts_with("//") {
            let help = "write it as `/* … */`";
            self.warn(line, "flex refuses a `//` comment here, but it was passed over", help);
            Ok(())
        } else if line.starts_with('%') {
            self.directive(line)
        } else {
            self.definition(line)
        }
    }

    fn directive(&mut self, line: &'a str) -> Outcome {
        let word = name_at(&line[1..]);
        let (directive, rest) = line.split_at(1 + word.len());
        match &word.to_ascii_lowercase()[..] {
            "option" => self.options(rest),
            "array" | "pointer" => self.options(word),
            // The old lex was told the sizes of its tables.
            "a" | "c" | "e" | "k" | "n" | "o" | "p" | "r" => Ok(()),
            name if name.starts_with('s') => self.conditions(rest, false),
            name if name.starts_with('x') => self.conditions(rest, true),
            "" if rest.starts_with('}') => Err(self.error(&line[..2], "this `%}` has no `%{`")),
            "token" | "left" | "right" | "union" | "type" => Err(self
                .error(directive, format!("`{directive}` belongs in a yacc file"))
                .help("a lex file gets its tokens with `#include \"y.tab.h\"`")),
            _ => Err(self
                .error(directive, format!("`{}` is not a directive of lex", excerpt(directive)))
                .help("it has `%{`, `%option`, `%s` and `%x`")),
        }
    }

    /// `%s A B` or `%x A B`
    fn conditions(&mut self, names: &'a str, is_exclusive: bool) -> Outcome {
        let names = names.split("/*").next().unwrap_or(names);
        for name in names.split([' ', '\t', ',']).filter(|name| !name.is_empty()) {
            if name_at(name) != name || name.contains('-') {
                return Err(self.error(name, "this is not a name for a start condition"));
            }
            if self.file.conditions.iter().any(|known| known.name == name) {
                return Err(self.error(name, "this start condition is declared already"));
            }
            if self.file.conditions.len() == MOST_CONDITIONS {
                let message = format!("a scanner can have {MOST_CONDITIONS} start conditions");
                return Err(self.error(name, message));
            }
            let span: Span = self.span(name);
            self.file.conditions.push(Condition { name: name.into(), span, is_exclusive });
        }
        Ok(())
    }

    /// `digit [0-9]`. The pattern is read where it is used.
    fn definition(&mut self, line: &'a str) -> Outcome {
        let name = name_at(line);
        let pattern = line[name.len()..].trim_start_matches(is_blank);
        if name.is_empty() {
            let message = "this line is not a definition such as `digit [0-9]`";
            let is_code = line.starts_with('#') || line.ends_with(';');
            let help = if is_code { WHERE_CODE_GOES } else { "the rules come after `%%`" };
            return Err(self.error(line, message).help(help));
        }
        if pattern.is_empty() {
            return Err(self.error(name, "this name has no pattern after it"));
        }
        let starts_declaration = ["int", "char", "float", "double", "long", "void", "extern"];
        if starts_declaration.contains(&name) && pattern.ends_with(';') {
            let message = format!("to lex, this line defines a pattern called `{name}`");
            self.warn(line, &message, WHERE_CODE_GOES);
        } else if let Some(earlier) = self.definitions.insert(name, pattern) {
            return Err(self
                .error(name, format!("`{}` is defined twice", excerpt(name)))
                .related(self.span(earlier), "the first definition"));
        }
        Ok(())
    }
}
