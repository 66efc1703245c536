//! Text to syntax tree. The passes, and what holds after each:
//!
//! 1. [`scan`] scans with the DFA of the language's spec. Equal tokens share a spelling.
//! 2. [`preprocess`] works out `#include`, macros and conditionals. No `#` line is left.
//! 3. [`left_out`] reports the few features of C that complab lacks. Such a file is not
//!    parsed. [`words`] does the same for any language, and finds its soft keywords.
//! 4. [`lookahead`] and [`type_names`] mark what one token of lookahead cannot tell apart in C.
//! 5. [`conventions`] settles what depends on the whole file: semicolons, `^`, and the type of
//!    `1.5`.
//! 6. [`parse`] drives either parser. After an error, [`braces`] and [`repair`] mend the input, so
//!    a tree always results.

mod braces;
mod builder;
mod conventions;
pub(crate) mod detect;
mod in_parts;
mod left_out;
mod lexical_errors;
mod long_scan;
mod lookahead;
mod old_c;
mod parse;
mod preprocess;
mod repair;
mod scan;
mod spelling_index;
mod spellings;
mod tokens;
mod type_names;
mod words;

pub(crate) use conventions::Conventions;
pub(crate) use in_parts::parse_in_parts;

pub use lexical_errors::lexical_error;
pub use parse::ParserWork;
pub(crate) use spellings::{Class, Spellings, Token};
pub(crate) use tokens::Tokens;

use crate::ast::{Ast, Kind};
use crate::language::Undeclared;
use crate::options::Options;
use crate::sources::{Includes, Sources};
use complab_source::{Code, Diagnostic, Diagnostics, Span};
use rustc_hash::{FxHashMap, FxHashSet};

/// What errors have made doubtful, so that the checker adds no second error on top of the first.
#[derive(Clone, Debug, Default)]
pub(crate) struct Repairs {
    /// The places at which the parser had to guess.
    pub spans: Vec<Span>,
    /// Names whose declarations may be lost or wrong.
    pub names: FxHashSet<u32>,
    /// The lines whose brackets were repaired. What belongs to what is a guess there.
    pub regrouped: Vec<Span>,
    /// From this offset on, a statement may have ended up outside its loop or its `switch`.
    pub nesting_lost_at: Option<u32>,
    /// How many repairs there were, reported or not, and how many tokens they passed over.
    pub count: usize,
    pub dropped: usize,
}

impl Repairs {
    /// How badly the tokens fit the grammar.
    pub fn distance(&self) -> usize {
        const TOKENS_PER_REPAIR: usize = 8;
        self.count + self.dropped / TOKENS_PER_REPAIR
    }
}

/// The most that the members of a packed record are aligned to. The key is the offset at which its
/// keyword starts, or at which its `}` ends.
pub(crate) type Packings = FxHashMap<u32, u32>;

/// What the passes before the parser found out about a file.
pub(crate) struct Prepared {
    pub conventions: Conventions,
    /// The standard headers that it includes.
    pub headers: Vec<&'static str>,
    /// The spellings of the functions that seem to have a body.
    pub functions: Vec<u32>,
    /// Whether an error has made it useless to parse the file.
    pub is_hopeless: bool,
}

/// A parsed file, with the files that it includes.
pub(crate) struct Parsed {
    /// `None` if the errors could not be repaired.
    pub ast: Option<Ast>,
    pub conventions: Conventions,
    /// The standard headers that it includes.
    pub headers: Vec<&'static str>,
    pub work: Option<ParserWork>,
}

/// What the files of one program share.
pub(crate) struct Front<'a, 'f> {
    pub tokens: Tokens<'a>,
    pub sources: Sources,
    pub includes: &'f mut dyn Includes,
    pub options: Options,
    pub repairs: Repairs,
    pub packings: Packings,
}

impl Front<'_, '_> {
    /// Puts the tokens of another file in place of those that were parsed, and parses them.
    pub fn parse_next(&mut self, name: &str, text: &str, diagnostics: &mut Diagnostics) -> Parsed {
        let (file, start) = self.sources.add(&mut self.tokens.text, name, text);
        self.tokens.list = self.tokens.scan_part(text, start);
        self.tokens.add_end(start);
        let prepared = self.prepare(file, diagnostics);
        self.parse(file, prepared, diagnostics)
    }

    /// Makes the tokens at hand ready for the parser. They are those of the file with this number.
    pub fn prepare(&mut self, file: usize, diagnostics: &mut Diagnostics) -> Prepared {
        let mut found = preprocess::Found::default();
        let mut functions = Vec::new();
        if self.tokens.definition.rules.has_preprocessor {
            found = preprocess::run(self, file, diagnostics);
            found.is_hopeless = found.is_hopeless
                || left_out::report(&self.tokens, self.options.strict, diagnostics);
        }
        if !found.is_hopeless
            && let left_out @ 1.. = words::apply_rules(&mut self.tokens, diagnostics)
        {
            found.is_hopeless = true;
            self.repairs.count += self.distance_in_silence().saturating_sub(left_out);
        }
        let Front { tokens, options, .. } = self;
        if !found.is_hopeless {
            lexical_errors::report(tokens, diagnostics);
        }
        if tokens.definition.rules.has_declarators && !found.is_hopeless {
            functions = lookahead::mark(tokens, &found.headers, options.strict, diagnostics);
        }
        let is_program = !functions.is_empty() || found.has_include || options.strict;
        let conventions = conventions::settle(tokens, is_program, options, diagnostics);
        Prepared { conventions, headers: found.headers, functions, is_hopeless: found.is_hopeless }
    }

    /// Parses the tokens at hand, once they are prepared.
    pub fn parse(
        &mut self,
        file: usize,
        prepared: Prepared,
        diagnostics: &mut Diagnostics,
    ) -> Parsed {
        let Prepared { mut conventions, headers, is_hopeless, .. } = prepared;
        let Front { tokens, options, repairs, .. } = self;
        // These two searches find only what the grammar refuses. So a long program that is compiled
        // one function at a time does without them.
        let is_hopeless = is_hopeless
            || conventions.rules.has_preprocessor
                && left_out::report_block_as_value(tokens, diagnostics);
        let (ast, work) = if is_hopeless {
            (None, None)
        } else {
            if conventions.is_program && !options.strict {
                old_c::mend(tokens, diagnostics);
            }
            let keep_work = options.keep_parser_work && file == 0;
            parse::parse(tokens, &conventions, options, keep_work, repairs, diagnostics)
        };
        if !conventions.rules.has_declarators {
            let has_variable = ast
                .as_ref()
                .is_some_and(|ast| ast.nodes.iter().any(|node| node.kind == Kind::Variable));
            conventions.declares_variables =
                has_variable || conventions.rules.undeclared != Undeclared::Untyped;
        }
        // A tree that was repaired must never become code.
        if (repairs.count > 0 || ast.is_none()) && !diagnostics.has_errors() {
            diagnostics.push(Diagnostic::new(
                Code::Syntax,
                repairs.spans.first().copied(),
                "this does not fit the grammar",
            ));
        }
        Parsed { ast, conventions, headers, work }
    }

    /// A file with a feature that is left out gets no other error. But when languages are compared,
    /// it still counts how the rest of the file fits.
    fn distance_in_silence(&mut self) -> usize {
        let (mut repairs, mut errors) = (Repairs::default(), Diagnostics::default());
        let conventions = conventions::settle(&mut self.tokens, false, &self.options, &mut errors);
        parse::parse(
            &mut self.tokens,
            &conventions,
            &self.options,
            false,
            &mut repairs,
            &mut errors,
        );
        repairs.distance()
    }
}
