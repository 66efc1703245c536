//! Text to syntax tree. The passes, and what holds after each:
//!
//! 1. [`scan`] scans with the minimal DFA of the language's spec. Equal tokens share a spelling.
//! 2. [`directives`] works out `#define`. No `#` line is left.
//! 3. [`outside`] reports the features of C that the language lacks, and rewrites them into
//!    something that parses. [`outside_pascal`] reports those of Pascal, and then the file is not
//!    parsed.
//! 4. [`conventions`] settles what depends on the whole file: semicolons, `^`, `print` and `read`,
//!    functions with no type.
//! 5. [`parse`] drives either parser. After an error, [`braces`] and [`repair`] mend the input, so
//!    a tree always results.

mod braces;
mod builder;
mod conventions;
mod detect;
mod directives;
mod language;
mod lexical_errors;
mod outside;
mod outside_pascal;
mod parse;
mod pipeline;
mod repair;
mod scan;
mod spelling_index;
mod spellings;
mod tokens;

pub(crate) use conventions::Conventions;
pub use detect::Language;
pub(crate) use detect::detect;
pub use language::C_TOKENS;
pub(crate) use language::Definition;
pub use lexical_errors::lexical_error;
pub use parse::{ParserKind, ParserWork};
pub(crate) use spellings::{Class, Spellings, Token};
pub(crate) use tokens::Tokens;

use crate::ast::Ast;
use complab_source::{Diagnostics, Span};
use rustc_hash::FxHashSet;

/// What errors have made doubtful, so that the checker adds no second error on top of the first.
#[derive(Clone, Debug, Default)]
pub(crate) struct Repairs {
    /// The statements that were repaired.
    pub spans: Vec<Span>,
    /// Names whose declarations may be lost or wrong.
    pub names: FxHashSet<u32>,
    /// Whether pointers were already said to be outside the language.
    pub pointers: bool,
}

/// A parsed file.
pub(crate) struct Parsed {
    /// `None` if the errors could not be repaired.
    pub ast: Option<Ast>,
    pub spellings: Spellings,
    pub conventions: Conventions,
    pub repairs: Repairs,
    pub work: Option<ParserWork>,
}

pub(crate) fn parse(
    mut tokens: Tokens,
    kind: ParserKind,
    keep_work: bool,
    diagnostics: &mut Diagnostics,
) -> Parsed {
    let mut repairs = Repairs::default();
    directives::expand(&mut tokens, &mut repairs, diagnostics);
    lexical_errors::report(&tokens, diagnostics);
    if tokens.definition.is_c {
        outside::rewrite(&mut tokens, &mut repairs, diagnostics);
    }
    let is_hopeless = !tokens.definition.is_c && outside_pascal::report(&tokens, diagnostics);
    let conventions = conventions::settle(&mut tokens, diagnostics);
    let (ast, work) = if is_hopeless {
        (None, None)
    } else {
        parse::parse(&mut tokens, &conventions, kind, keep_work, &mut repairs, diagnostics)
    };
    Parsed { ast, spellings: tokens.spellings, conventions, repairs, work }
}
