//! LR parsing: the item automata, the four kinds of table, and the parser.
//!
//! Beside the book, read `items.rs`, `lr0.rs`, `table.rs` and `parser.rs` for SLR. Then read
//! `lr1_closure.rs` and `clr.rs` for canonical LR(1), and `lalr.rs` and `propagation.rs` for LALR.
//! `yacc_parser.rs` has yacc's recovery from errors.

mod automaton;
mod budget;
mod cell;
mod clr;
mod collection;
mod defaults;
mod deremer_pennello;
mod families;
mod item_sets;
mod items;
mod lalr;
mod lr0;
mod lr1_closure;
mod origins;
mod panic_mode;
mod parser;
mod paths;
mod propagation;
mod table;
mod table_cache;
mod transitions;
mod unreachable;
mod yacc_parser;

pub use automaton::LrAutomaton;
pub(crate) use budget::DEFAULT_MAX_STATES;
pub use cell::{Action, Cell, LrConflict};
pub use items::Item;
pub use lalr::merged_names;
pub(crate) use panic_mode::PanicMode;
pub use parser::LrParser;
pub use table::{LrMethod, LrTable};
pub use yacc_parser::{Lookahead, YaccMove, YaccParser};

/// For the tests that compare a faster method with the book's.
#[cfg(test)]
fn random_grammars() -> impl Iterator<Item = crate::Grammar> {
    (0..1000).map(|seed| {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut text = String::new();
        for head in "SABCSABCSABC".chars().take(rng.usize(4..=12)) {
            let length = rng.usize(..4);
            let body: Vec<_> = (0..length)
                .map(|_| rng.choice(["S", "A", "B", "C", "a", "b", "c", "d"]).unwrap())
                .collect();
            text +=
                &format!("{head} -> {}\n", if length == 0 { "ε".into() } else { body.join(" ") });
        }
        crate::read_grammar(&text, &Default::default(), &mut Default::default()).unwrap().grammar
    })
}
