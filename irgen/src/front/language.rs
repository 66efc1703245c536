//! A source language is a token spec, a grammar, and a few hints for error recovery.

use crate::ast::Kind;
use complab_lexer::{DEFAULT_MAX_STATES, Scanner, Spec, Syntax};
use complab_parser::{Grammar, Production, ReadOptions, read_grammar};
use complab_source::Diagnostics;

/// The token spec of the C-like language.
pub const C_TOKENS: &str = include_str!("../../languages/c.tokens");

pub(crate) struct Definition {
    pub tokens: &'static str,
    grammar: &'static str,
    /// Other ways to type a terminal.
    pub aliases: &'static [(&'static str, &'static str)],
    /// See [`complab_parser::Recovery::new`].
    pub insertable: &'static str,
    pub closers: &'static str,
    pub rules: Rules,
}

/// What a language's tokens and operators mean, where languages differ.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rules {
    /// The preprocessor, `typedef`, and the other things that C needs before it can be parsed.
    pub has_c_passes: bool,
    /// `Sum` and `sum` are one name.
    pub ignores_case: bool,
    /// A comparison gives `true` or `false`, and not 1 or 0.
    pub has_truth_values: bool,
    /// Constants are written as in C: `010` is octal, and a backslash starts an escape. Otherwise
    /// a quote in a string is written twice.
    pub has_c_constants: bool,
    /// A real number may be stored in an integer, and loses its fraction.
    pub truncates_reals: bool,
    /// How the division of whole numbers is written.
    pub whole_division: &'static str,
    /// A declaration of the variable `x`, for a hint.
    pub example_declaration: &'static str,
}

const BUILT_IN: &str = "the built-in languages are tested to be well formed";

impl Definition {
    pub const C: Definition = Definition {
        tokens: C_TOKENS,
        grammar: include_str!("../../languages/c.grammar"),
        aliases: &[
            (":=", "="),
            ("←", "="),
            ("**", "↑"),
            ("≤", "<="),
            ("≥", ">="),
            ("≠", "!="),
            ("÷", "/"),
        ],
        insertable: "; ) ] id , ( : = + int",
        closers: ") ] } ; : = id ( while { int",
        rules: Rules {
            has_c_passes: true,
            ignores_case: false,
            has_truth_values: false,
            has_c_constants: true,
            truncates_reals: true,
            whole_division: "/",
            example_declaration: "int x;",
        },
    };

    pub const PASCAL: Definition = Definition {
        tokens: include_str!("../../languages/pascal.tokens"),
        grammar: include_str!("../../languages/pascal.grammar"),
        aliases: &[
            ("←", ":="),
            ("==", "="),
            ("!=", "<>"),
            ("≠", "<>"),
            ("≤", "<="),
            ("≥", ">="),
            ("%", "mod"),
            ("^", "↑"),
            ("**", "↑"),
            ("readln", "read"),
            ("fi", "endif"),
            ("endwhile", "od"),
            ("endfor", "od"),
        ],
        insertable: "; ) ] id , then do := : + end endif od",
        closers: ") ] end endif od until then do to := : integer id ( ;",
        rules: Rules {
            has_c_passes: false,
            ignores_case: true,
            has_truth_values: true,
            has_c_constants: false,
            truncates_reals: false,
            whole_division: "div",
            example_declaration: "var x: integer;",
        },
    };

    pub fn scanner(&self) -> Scanner {
        let mut diagnostics = Diagnostics::default();
        let tokens = self.tokens.replace("skip Include", "Include");
        let spec = Spec::read(&tokens, Some(Syntax::Standard), &mut diagnostics).expect(BUILT_IN);
        Scanner::new(spec, DEFAULT_MAX_STATES, &mut diagnostics).expect(BUILT_IN)
    }

    /// The grammar, and the node that each production makes. `has` says whether the file has a
    /// keyword.
    pub fn syntax(&self, has: impl Fn(&str) -> bool) -> (Grammar, Vec<Option<Kind>>) {
        let closed = [
            ("if", has("endif") || has("fi")),
            ("while", has("endwhile") || has("od")),
            ("for", has("endfor") || has("od")),
        ];
        let unfit = closed.map(|(statement, is_closed)| {
            format!("[{} {statement}]", if is_closed { "open" } else { "closed" })
        });
        let text = self
            .grammar
            .lines()
            .filter(|line| !unfit.iter().any(|mark| line.ends_with(mark)))
            .collect::<Vec<_>>()
            .join("\n");
        let reading = read_grammar(&text, &ReadOptions::default(), &mut Diagnostics::default())
            .expect(BUILT_IN);
        let mut kinds = vec![None; reading.grammar.productions().len() + 1];
        for action in &reading.actions {
            let name = text[action.span.range()]
                .trim()
                .strip_prefix("node(")
                .and_then(|call| call.strip_suffix(')'));
            kinds[action.production.number()] = Some(name.and_then(Kind::named).expect(BUILT_IN));
        }
        (reading.grammar, kinds)
    }
}

/// Whether reducing by `production` changes nothing in the tree.
pub(super) fn is_silent(grammar: &Grammar, kinds: &[Option<Kind>], production: Production) -> bool {
    kinds[production.number()].is_none() && grammar.body(production).len() == 1
}
