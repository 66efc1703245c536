//! FOLLOW sets (Dragon book, section 4.4.2).
//!
//! FOLLOW(A) is the set of terminals that can come straight after A in a sentential form. As for
//! [`First`], each of the book's rules is written down once, and [`Equations`] solves them.

use crate::equations::{Equations, TerminalSets};
use crate::{First, Grammar, Production, Symbol};

/// The FOLLOW set of every nonterminal.
#[derive(Clone, Debug)]
pub struct Follow {
    sets: TerminalSets,
}

impl Follow {
    /// Computes the sets, from every production, reachable or not.
    pub fn new(grammar: &Grammar, first: &First) -> Follow {
        let mut follow = Equations::for_nonterminals(grammar);

        // Rule 1: `$` follows the start symbol. That is S' here, and by rule 3 the added production
        // S' → S passes it on to S.
        follow.add(grammar.head(Production::AUGMENTED).index(), grammar.end());

        let mut first_of_beta = first.empty_set();
        for production in grammar.augmented_productions() {
            // A → α B β, for each B in the body. Going from the right, β grows by a symbol each
            // time.
            let a = grammar.head(production);
            first_of_beta.fill(0);
            let mut beta_is_nullable = true;

            for &b in grammar.body(production).iter().rev() {
                if !grammar.is_terminal(b) {
                    // Rule 2: everything in FIRST(β), except ε, follows B.
                    follow.add_all(b.index(), &first_of_beta);
                    // Rule 3: if β is empty or derives ε, everything that follows A follows B.
                    if beta_is_nullable {
                        follow.include(b.index(), a.index());
                    }
                }
                // B becomes the first symbol of β. Unless it can vanish, it hides those after it.
                if !first.nullable().contains(b) {
                    first_of_beta.fill(0);
                    beta_is_nullable = false;
                }
                first.add_to(&mut first_of_beta, &[b]);
            }
        }
        // "Until nothing can be added to any FOLLOW set."
        Follow { sets: follow.solve() }
    }

    /// The terminals in FOLLOW(`nonterminal`), with `$` last.
    pub fn of(&self, nonterminal: Symbol) -> impl Iterator<Item = Symbol> + Clone {
        self.sets.members(nonterminal.index())
    }

    /// Whether `terminal` is in FOLLOW(`nonterminal`).
    pub fn contains(&self, nonterminal: Symbol, terminal: Symbol) -> bool {
        self.sets.contains(nonterminal.index(), terminal)
    }

    pub(crate) fn set(&self, nonterminal: Symbol) -> &[u64] {
        self.sets.get(nonterminal.index())
    }
}
