//! Lex and flex files, as they are (Dragon book, section 3.5).
//!
//! ```text
//!   definitions          names for patterns, options, start conditions, and C code
//!   %%
//!   rules                a pattern, a blank, and an action in C
//!   %%
//!   auxiliary functions  more C code
//! ```
//!
//! The C code is not read here. It is only found, and kept as spans.

mod byte_set;
mod code;
mod definitions;
mod options;
mod pattern;
mod pattern_tokens;
mod rules;
mod slips;

pub use options::LexOptions;
pub(crate) use pattern::{Context, Pattern};

use crate::regex::Forest;
use byte_set::ByteSet;
use complab_source::{Code, Diagnostic, Diagnostics, Span};
use rustc_hash::FxHashMap;

/// The parts of a lex file.
#[derive(Clone, Debug, Default)]
pub struct LexFile {
    /// What `%option` has set.
    pub options: LexOptions,
    /// The start conditions. The first is `INITIAL`.
    pub conditions: Vec<Condition>,
    /// The C code of the first section.
    pub declarations: Vec<Span>,
    /// The C code before the first rule, which runs at each call of `yylex`.
    pub entry_code: Vec<Span>,
    /// The rules in order.
    pub rules: Vec<LexRule>,
    /// The C code after the second `%%`.
    pub functions: Option<Span>,
    pub(crate) forest: Forest,
}

/// A start condition: a state of the scanner, in which only some rules are active.
#[derive(Clone, Debug)]
pub struct Condition {
    /// Its name.
    pub name: String,
    /// Where it is declared.
    pub span: Span,
    /// `%x`: a rule that names no condition is not active in it.
    pub is_exclusive: bool,
}

/// A pattern with its action.
#[derive(Clone, Debug)]
pub struct LexRule {
    /// Where its pattern stands.
    pub span: Span,
    /// Its action. It is `None` for `|`, which means the action of the next rule.
    pub action: Option<Span>,
    /// The C code in `%{ %}` that follows it.
    pub code_after: Vec<Span>,
    /// The numbers of the start conditions that it names.
    pub(crate) conditions: Vec<usize>,
    /// `None` for `<<EOF>>`.
    pub(crate) pattern: Option<Pattern>,
}

impl LexRule {
    /// Whether its pattern is `<<EOF>>`.
    pub fn is_for_end(&self) -> bool {
        self.pattern.is_none()
    }
}

impl LexFile {
    /// Reads a lex file, and reports each rule that is malformed.
    pub fn read(text: &str, diagnostics: &mut Diagnostics) -> Option<LexFile> {
        let mut reader = Reader {
            text,
            rest: text,
            file: LexFile::default(),
            definitions: FxHashMap::default(),
            pattern_tokens: 0,
            diagnostics,
        };
        let initial =
            Condition { name: "INITIAL".into(), span: Span::default(), is_exclusive: false };
        reader.file.conditions.push(initial);
        if let Err(error) = reader.definitions_section().and_then(|()| reader.rules_section()) {
            reader.diagnostics.push(error);
        }
        reader.diagnostics.unless_errors(reader.file)
    }

    /// The number of the rule that lex adds after the others. It matches any one character.
    pub fn default_rule(&self) -> usize {
        self.rules.len()
    }

    /// The action of a rule, which may be that of a later one. `None` is the default action.
    pub fn action_of(&self, rule: usize) -> Option<Span> {
        self.rules[rule..].iter().find_map(|later| later.action)
    }

    /// The `<<EOF>>` rule of a start condition. One that names no condition serves them all.
    pub fn rule_for_end(&self, condition: usize) -> Option<usize> {
        self.rules.iter().position(|rule| {
            rule.is_for_end()
                && (rule.conditions.is_empty() || rule.conditions.contains(&condition))
        })
    }

    /// Whether a rule can match in a start condition.
    pub(crate) fn is_active(&self, rule: &LexRule, condition: usize) -> bool {
        if rule.conditions.is_empty() {
            !self.conditions[condition].is_exclusive
        } else {
            rule.conditions.binary_search(&condition).is_ok()
        }
    }

    /// The syntax trees of all patterns, and that of the default rule among them.
    pub(crate) fn forest_with_default(&self) -> (Forest, crate::regex::NodeId) {
        let mut forest = self.forest.clone();
        let any_byte = forest.add_set(ByteSet::ALL.characters());
        (forest, any_byte)
    }
}

type Outcome<T = ()> = Result<T, Diagnostic>;

struct Reader<'a> {
    text: &'a str,
    /// The text that has not been read.
    rest: &'a str,
    file: LexFile,
    /// The text of each named pattern.
    definitions: FxHashMap<&'a str, &'a str>,
    /// How many tokens all the patterns have so far, with their definitions put in.
    pattern_tokens: usize,
    diagnostics: &'a mut Diagnostics,
}

impl<'a> Reader<'a> {
    fn span(&self, part: &str) -> Span {
        Span::of(part, self.text)
    }

    /// What is left of the line at hand.
    fn line(&self) -> &'a str {
        self.rest.split('\n').next().unwrap_or(self.rest)
    }

    /// Takes the next `length` bytes.
    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest;
        taken
    }

    /// Takes what is left of the line, and its end.
    fn take_line(&mut self) -> &'a str {
        let line = self.take(self.line().len());
        self.take(self.rest.len().min(1));
        line
    }

    fn skip_blanks(&mut self) {
        self.rest = self.rest.trim_start_matches(is_blank);
    }

    fn error(&self, part: &str, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(Code::LexFile, self.span(part), message)
    }

    fn warn(&mut self, part: &str, message: &str, help: &str) {
        let warning = Diagnostic::new(Code::LexYaccSlip, self.span(part), message);
        self.diagnostics.push(warning.help(help));
    }
}

fn is_blank(c: char) -> bool {
    c == ' ' || c == '\t'
}

/// The name at the start of `text`, which may be empty.
fn name_at(text: &str) -> &str {
    if !text.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_') {
        return &text[..0];
    }
    let end = text.find(|c: char| !c.is_ascii_alphanumeric() && c != '_' && c != '-');
    &text[..end.unwrap_or(text.len())]
}
