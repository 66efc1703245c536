//! One nonterminal for each level of precedence (Dragon book, section 2.2.6).
//!
//! ```text
//!   E → E + E | E * E | id       becomes       E → E + T | T
//!                                              T → T * F | F
//!                                              F → id
//! ```
//!
//! Unary operators always bind tighter than binary ones, postfix before prefix. At a lower level,
//! `a * not b` would drop out of the language.

use super::rules::{Body, Place, Rules};
use crate::grammar::Name;
use crate::ranks::{Rank, assumed, rank};
use crate::{Associativity, Grammar, Production, Symbol};
use complab_source::{Code, Diagnostic, Diagnostics, Limit};
use std::collections::BTreeMap;

/// The alternatives of a nonterminal E, by their shape.
#[derive(Default)]
struct Alternatives {
    /// E → E op E, from the loosest level to the tightest.
    binary: BTreeMap<(u32, usize), Level>,
    /// E → op E
    prefix: Vec<Body>,
    /// E → E op
    postfix: Vec<Body>,
    /// The others, such as E → id and E → ( E ).
    primary: Vec<Body>,
}

/// The binary operators of one precedence.
struct Level {
    associativity: Associativity,
    /// What stands between the two operands of each.
    operators: Vec<Body>,
}

/// The precedence of an operator that nobody knows. It binds tightest.
const UNKNOWN_LEVEL: u32 = u32::MAX;

pub(super) fn disambiguate(
    rules: &mut Rules,
    grammar: &Grammar,
    diagnostics: &mut Diagnostics,
) -> Result<(), Limit> {
    let was_reachable = rules.reachable();
    let mut undeclared = Vec::new();
    for head in grammar.nonterminals() {
        let alternatives = sort_alternatives(grammar, head, &mut undeclared, diagnostics);
        let has_both_unary = !alternatives.prefix.is_empty() && !alternatives.postfix.is_empty();
        let is_ambiguous = !alternatives.binary.is_empty() || has_both_unary;
        if is_ambiguous && !alternatives.primary.is_empty() {
            build_levels(rules, Name(head.0), alternatives)?;
        }
    }
    // A nonterminal that only listed operators is no longer used.
    rules.remove_newly_unreachable(&was_reachable);
    if let Some(warning) = assumed(grammar, undeclared) {
        diagnostics.push(warning);
    }
    Ok(())
}

/// Gives each level its nonterminal, starting with `head` for the loosest.
fn build_levels(rules: &mut Rules, head: Name, alternatives: Alternatives) -> Result<(), Limit> {
    let Alternatives { binary, mut prefix, mut postfix, primary } = alternatives;
    let letters = "TFGHIJKLMNOPQRUVWXYZ".chars().map(String::from);
    let mut names = letters.chain((1..).map(|number| format!("T{number}")));

    let mut this = head;
    for level in binary.into_values() {
        let tighter = rules.fresh(names.by_ref(), Place::After(head));
        build_binary_level(rules, &level, this, tighter)?;
        this = tighter;
    }

    // F → - F
    for body in &mut prefix {
        body.pop();
        body.push(this);
    }
    let mut bodies = prefix;
    if !bodies.is_empty() && !postfix.is_empty() {
        let tighter = rules.fresh(names, Place::After(head));
        bodies.push(vec![tighter]);
        rules.set(this, bodies)?;
        rules.record_step(
            |rules| format!("{} is the level of the prefix operators", rules.name(this)),
            &[this],
        );
        bodies = Vec::new();
        this = tighter;
    }

    // F → F ! | id | ( E )
    for body in &mut postfix {
        body[0] = this;
    }
    bodies.extend(postfix);
    bodies.extend(primary);
    rules.set(this, bodies)?;
    rules.record_step(|rules| format!("{} is what binds tightest", rules.name(this)), &[this]);
    Ok(())
}

/// E → E + T | T. The recursion is on the side to which the operators group.
fn build_binary_level(
    rules: &mut Rules,
    level: &Level,
    this: Name,
    tighter: Name,
) -> Result<(), Limit> {
    let (left, right, grouping) = match level.associativity {
        Associativity::Left | Associativity::Unspecified => (this, tighter, "to the left"),
        Associativity::Right => (tighter, this, "to the right"),
        Associativity::Forbidden => (tighter, tighter, "not at all"),
    };
    let mut bodies = Vec::new();
    for operator in &level.operators {
        bodies.push([&[left], &operator[..], &[right]].concat());
    }
    bodies.push(vec![tighter]);
    rules.set(this, bodies)?;

    let note = |rules: &Rules| {
        let spell = |operator: &Body| {
            if operator.is_empty() { "juxtaposition".into() } else { rules.spell(operator) }
        };
        let operators: Vec<String> = level.operators.iter().map(spell).collect();
        format!(
            "{} is the level of {}, grouping {grouping}",
            rules.name(this),
            operators.join(", ")
        )
    };
    rules.record_step(note, &[this]);
    Ok(())
}

/// Sorts the alternatives of `head` by shape. Operators with no declared precedence go to
/// `undeclared`.
fn sort_alternatives(
    grammar: &Grammar,
    head: Symbol,
    undeclared: &mut Vec<Symbol>,
    diagnostics: &mut Diagnostics,
) -> Alternatives {
    let mut alternatives = Alternatives::default();
    let mut unary = Vec::new();
    for &production in grammar.alternatives(head) {
        let body = grammar.body(production);
        match *body {
            // E → E adds nothing.
            [only] if only == head => {}
            [first, ref middle @ .., last] if first == head && last == head => {
                for operator in operators_in(grammar, middle) {
                    alternatives.add_binary(grammar, production, operator, undeclared);
                }
            }
            [first, ..] if first == head => {
                alternatives.postfix.push(as_body(body));
                unary.push(production);
            }
            [.., last] if last == head => {
                alternatives.prefix.push(as_body(body));
                unary.push(production);
            }
            _ => alternatives.primary.push(as_body(body)),
        }
    }
    warn_of_raised_unary(grammar, &alternatives, &unary, diagnostics);
    alternatives
}

impl Alternatives {
    fn add_binary(
        &mut self,
        grammar: &Grammar,
        production: Production,
        operator: &[Symbol],
        undeclared: &mut Vec<Symbol>,
    ) {
        let terminal = operator.iter().copied().find(|&symbol| grammar.is_terminal(symbol));
        let rank = if let Some(declared) = grammar.precedence_override(production) {
            Rank {
                level: (declared.level, 0),
                associativity: declared.associativity,
                is_declared: true,
            }
        } else if let Some(known) = terminal.and_then(|terminal| rank(grammar, terminal)) {
            known
        } else {
            // Each unknown operator gets a level of its own, in the order written.
            Rank {
                level: (UNKNOWN_LEVEL, self.binary.len()),
                associativity: Associativity::Left,
                is_declared: false,
            }
        };
        if !rank.is_declared {
            undeclared.extend(terminal);
        }
        let new_level = Level { associativity: rank.associativity, operators: Vec::new() };
        self.binary.entry(rank.level).or_insert(new_level).operators.push(as_body(operator));
    }
}

/// The operators that `middle` stands for in E → E middle E. With A → + | *, A stands for two.
fn operators_in<'a>(grammar: &'a Grammar, middle: &'a [Symbol]) -> Vec<&'a [Symbol]> {
    if let [list] = *middle
        && !grammar.is_terminal(list)
    {
        let bodies: Vec<&[Symbol]> =
            grammar.alternatives(list).iter().map(|&production| grammar.body(production)).collect();
        if bodies.iter().all(|body| matches!(body, [only] if grammar.is_terminal(*only))) {
            return bodies;
        }
    }
    vec![middle]
}

/// Warns if a unary operator was declared to bind more loosely than a binary one.
fn warn_of_raised_unary(
    grammar: &Grammar,
    alternatives: &Alternatives,
    unary: &[Production],
    diagnostics: &mut Diagnostics,
) {
    let levels = alternatives.binary.keys().map(|&(level, _)| level);
    let Some(tightest) = levels.filter(|&level| level != UNKNOWN_LEVEL).max() else { return };
    for &production in unary {
        if grammar.production_precedence(production).is_some_and(|own| own.level < tightest) {
            let message = format!(
                "`{}` was made to bind tighter than every binary operator",
                grammar.show(production)
            );
            let help = "at its declared level, some sentences would drop out of the language";
            diagnostics.push(
                Diagnostic::new(Code::Ambiguous, grammar.span(production), message).help(help),
            );
            return;
        }
    }
}

fn as_body(symbols: &[Symbol]) -> Body {
    symbols.iter().map(|symbol| Name(symbol.0)).collect()
}
