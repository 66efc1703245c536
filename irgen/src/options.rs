//! What a caller can choose.

use crate::language::Language;
use complab_source::Limit;
use complab_tac::types::Sizes;

/// Which table-driven parser builds the syntax tree.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ParserKind {
    /// SLR(1), on the grammar as it is written.
    #[default]
    Slr,
    /// LL(1), on the grammar after left-recursion removal and left factoring.
    Ll1,
}

/// How a test is translated.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Jumps {
    /// One outcome needs no jump, as its code comes next: `if a >= b goto L1`.
    #[default]
    FallThrough,
    /// Each outcome has a jump: `if a < b goto L1`, and then `goto L2`.
    Both,
}

/// How a scalar parameter is passed. Pascal's `var` parameters are always passed by reference.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Passing {
    /// The procedure gets a copy, as in C and Pascal.
    #[default]
    Value,
    /// It works on the caller's variable.
    Reference,
    /// It works on a copy, which goes back into the caller's variable at the end.
    ValueResult,
    /// The argument is evaluated each time that the parameter is used.
    Name,
}

/// Which variable a name means in a routine that does not declare it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scoping {
    /// The one that is declared around the routine, as in C and Pascal.
    #[default]
    Static,
    /// That of the latest call in progress that has one.
    Dynamic,
}

/// How to compile, and what to keep of the work.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The language, or `None` to judge from the text.
    pub language: Option<Language>,
    /// The parser.
    pub parser: ParserKind,
    /// In a file with no declarations, give names the types of the lab sheet's classes.
    pub implicit_types: bool,
    /// With `implicit_types`, each such name is a `float`, as in figure 1.7.
    #[doc(hidden)]
    pub implies_reals: bool,
    /// Keep [`Compilation::tokens`](crate::Compilation::tokens).
    pub keep_tokens: bool,
    /// Keep [`Compilation::tree`](crate::Compilation::tree).
    pub keep_tree: bool,
    /// Keep [`Compilation::parser_work`](crate::Compilation::parser_work).
    pub keep_parser_work: bool,
    /// Keep the working of backpatching.
    #[doc(hidden)]
    pub keep_backpatching: bool,
    /// A file that is both a listing and a program is read as the program.
    #[doc(hidden)]
    pub wants_source: bool,
    /// The user will see the code, and is told if the source looks like a listing.
    #[doc(hidden)]
    pub shows_code: bool,
    /// Those of the machine that the program is for.
    #[doc(hidden)]
    pub sizes: &'static Sizes,
    /// How tests are translated.
    pub jumps: Jumps,
    /// How parameters are passed.
    pub passing: Passing,
    /// How names are found.
    pub scoping: Scoping,
    /// Count the instructions from this number, and jump to numbers in place of labels.
    pub first_number: Option<u32>,
    /// Accept standard C17 alone.
    pub strict: bool,
    /// The most tokens that macros and `#include` may add to one file.
    pub max_expansion: usize,
    /// The most files that may include one another in a chain.
    pub max_include_depth: usize,
    /// The most levels of statements, expressions or declarators inside one another.
    pub max_nesting: usize,
    /// The parser moves that recovery may spend on trials before it gives the file up.
    #[doc(hidden)]
    pub max_recovery: u64,
    /// A C program with this many tokens is compiled one function at a time, if it can be.
    #[doc(hidden)]
    pub fewest_streamed_tokens: usize,
}

impl Options {
    /// Whether parameters or names follow other rules than the language's own.
    #[doc(hidden)]
    pub fn has_other_rules(self) -> bool {
        self.passing != Passing::Value || self.scoping != Scoping::Static
    }

    pub(crate) fn nesting_limit(self) -> Limit {
        let limit = self.max_nesting as u64;
        Limit { work: "the nesting here", limit, unit: "levels", flag: "--max-nesting" }
    }
}

impl Default for Options {
    fn default() -> Options {
        Options {
            language: None,
            parser: ParserKind::default(),
            implicit_types: false,
            implies_reals: false,
            keep_tokens: false,
            keep_tree: false,
            keep_parser_work: false,
            keep_backpatching: false,
            wants_source: false,
            shows_code: false,
            sizes: &Sizes::INTERPRETER,
            jumps: Jumps::default(),
            passing: Passing::default(),
            scoping: Scoping::default(),
            first_number: None,
            strict: false,
            max_expansion: 10_000_000,
            max_include_depth: 200,
            max_nesting: 500_000,
            max_recovery: 600_000_000,
            fewest_streamed_tokens: 100_000,
        }
    }
}
