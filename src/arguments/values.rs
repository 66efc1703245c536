//! The words that options take. Each enum stands for one of the library's, and gives its variants
//! their help.

use clap::ValueEnum;
use complab::command;
use std::path::Path;

/// Declares an enum for clap, and its conversion to the library's enum whose variants have the same
/// names.
macro_rules! value_enum {
    ($name:ident => $target:ty { $($(#[$attribute:meta])* $variant:ident,)* }) => {
        #[derive(Clone, Copy, ValueEnum)]
        pub enum $name {
            $($(#[$attribute])* $variant,)*
        }

        impl From<$name> for $target {
            fn from(value: $name) -> Self {
                match value {
                    $($name::$variant => Self::$variant,)*
                }
            }
        }
    };
}

value_enum!(Format => complab::Format {
    Text,
    Json,
    #[value(alias = "md")]
    Markdown,
    #[value(alias = "tex")]
    Latex,
    Html,
    Dot,
    Svg,
    #[value(alias = "jff")]
    Jflap,
});

impl Format {
    pub fn of_extension(path: &Path) -> Option<Format> {
        let Some(extension) = path.extension() else { return Some(Format::Text) };
        Some(match extension.to_string_lossy().to_lowercase().as_str() {
            "txt" | "text" | "out" | "tac" | "cfg" | "grammar" => Format::Text,
            "json" => Format::Json,
            "md" | "markdown" => Format::Markdown,
            "tex" => Format::Latex,
            "html" | "htm" => Format::Html,
            "dot" | "gv" => Format::Dot,
            "svg" => Format::Svg,
            "jff" => Format::Jflap,
            _ => return None,
        })
    }
}

value_enum!(ParserKind => command::ParserKind {
    Slr,
    Ll1,
});

value_enum!(Emit => command::Emit {
    Tokens,
    ParseTree,
    Trace,
    Ast,
    Symbols,
    Postfix,
    Prefix,
    Tac,
    #[value(alias = "quadruples")]
    Quads,
    Triples,
    IndirectTriples,
    Dag,
    Blocks,
    Backpatch,
    Frames,
});

value_enum!(Jumps => command::Jumps {
    /// One outcome of a test falls through: if a >= b goto L1
    FallThrough,
    /// Each outcome has a jump: if a < b goto L1, goto L2
    Both,
});

value_enum!(Syntax => command::Syntax {
    /// As the regex crate: [a-z]+
    Standard,
    /// + is union and . is concatenation: (a+b)*.a
    Textbook,
    /// The lab sheet's: 0.(0-9)+
    Sheet,
});

value_enum!(Spacing => command::Spacing {
    /// E->E+T: one character each, except heads, id and num
    Packed,
    /// stmt -> if expr then stmt: words
    Spaced,
});

value_enum!(RuleNotation => command::Notation {
    /// Brackets and * + ? are terminals
    Bnf,
    /// { x } and x* repeat, [ x ] and x? are optional, and ( x ) is a group
    Ebnf,
});

value_enum!(ParseMethod => command::Method {
    /// Predictive parsing
    Ll1,
    /// Recursive descent with full backtracking
    Descent,
    /// Shifts and reductions with their handles, for any grammar
    ShiftReduce,
    Lr0,
    Slr,
    Lalr,
    /// Canonical LR(1)
    #[value(alias = "lr1")]
    Clr,
    /// Operator precedence
    Op,
    /// Cocke–Younger–Kasami, for any grammar
    Cyk,
    /// Earley's parser, for any grammar
    Earley,
});

value_enum!(TableMethod => command::Method {
    Ll1,
    Lr0,
    Slr,
    Lalr,
    /// Canonical LR(1)
    #[value(alias = "lr1")]
    Clr,
    /// Operator precedence
    Op,
});

value_enum!(LrMethod => command::LrMethod {
    Lr0,
    Slr,
    Lalr,
    #[value(alias = "lr1")]
    Clr,
});

value_enum!(Exercise => command::Exercise {
    /// FIRST and FOLLOW sets
    Sets,
    /// An LL(1) table
    Ll1,
    /// An LR table, with any numbers for its states
    Lr,
    /// A grammar for the same language
    Grammar,
    /// Three-address code for a program
    Tac,
});
