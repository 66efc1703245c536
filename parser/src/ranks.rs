//! The precedence of operators: as declared, or else the usual one.

use crate::{Associativity, Grammar, Precedence, Symbol};
use complab_source::{Code, Diagnostic, joined};

/// Lowest first.
const USUAL: [(&str, Associativity); 12] = [
    (", ;", Associativity::Left),
    ("= := += -=", Associativity::Right),
    ("? -> => →", Associativity::Right),
    ("or OR || ∨", Associativity::Left),
    ("and AND && ∧", Associativity::Left),
    ("| ∪", Associativity::Left),
    ("& ∩", Associativity::Left),
    ("== != <> < <= > >= ≤ ≥ ≠ relop", Associativity::Left),
    ("<< >>", Associativity::Left),
    ("+ - addop", Associativity::Left),
    ("* / % div mod mulop ÷ · .", Associativity::Left),
    ("^ ** ↑", Associativity::Right),
];

/// How tightly an operator binds: the declared level at or below it, and then its place among the
/// usual levels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Rank {
    pub level: (u32, usize),
    pub associativity: Associativity,
    pub is_declared: bool,
}

fn usual(name: &str) -> Option<usize> {
    USUAL.iter().position(|(names, _)| names.split(' ').any(|known| known == name))
}

/// The rank of a declared or well-known operator.
pub(crate) fn rank(grammar: &Grammar, operator: Symbol) -> Option<Rank> {
    if let Some(declared) = grammar.precedence(operator) {
        return Some(Rank {
            level: (declared.level, 0),
            associativity: declared.associativity,
            is_declared: true,
        });
    }
    let own = usual(grammar.name(operator))?;
    let declared = grammar
        .terminals()
        .filter_map(|other| Some((grammar.precedence(other)?, usual(grammar.name(other))?)));
    Some(
        match declared
            .filter(|&(_, other)| other <= own)
            .max_by_key(|&(precedence, other)| (other, precedence.level))
        {
            Some((like, other)) if other == own => Rank {
                level: (like.level, 0),
                associativity: like.associativity,
                is_declared: false,
            },
            below => Rank {
                level: (below.map_or(0, |(like, _)| like.level), own + 1),
                associativity: USUAL[own].1,
                is_declared: false,
            },
        },
    )
}

/// The same grammar, in which each well-known operator is declared.
pub fn with_usual_precedence(grammar: &Grammar) -> Grammar {
    // The usual levels go between the declared ones.
    let spread = |declared: u32, usual: usize| declared * (USUAL.len() as u32 + 1) + usual as u32;
    let of_terminal = |terminal| {
        let Rank { level: (declared, usual), associativity, .. } = rank(grammar, terminal)?;
        Some(Precedence { level: spread(declared, usual), associativity })
    };
    grammar.with_precedence(of_terminal, |level| spread(level, 0))
}

/// The warning that these operators got a precedence that nobody declared.
pub(crate) fn assumed(grammar: &Grammar, mut operators: Vec<Symbol>) -> Option<Diagnostic> {
    operators.sort_unstable();
    operators.dedup();
    let &first = operators.first()?;
    let span = grammar
        .productions()
        .find(|&production| grammar.body(production).contains(&first))
        .and_then(|p| grammar.span(p));
    let names = joined(
        operators.iter().take(12).map(|&operator| format!("`{}`", grammar.name(operator))),
        "and",
    );
    let warning = Diagnostic::new(
        Code::Ambiguous,
        span,
        format!("no precedence is declared for {names}, so the usual one was taken"),
    );
    Some(
        warning
            .help("declare it above the rules, lowest first: `%left + -`, `%left * /`, `%right ^`"),
    )
}
