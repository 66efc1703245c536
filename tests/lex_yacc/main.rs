//! Lex and yacc programs print what flex, Bison and gcc make of them.
//!
//! `COMPLAB_ROUNDS=500 cargo test --test lex_yacc` tries more random programs.

#[path = "../support/mod.rs"]
mod support;

mod features;
mod peers;
mod random_grammars;
mod random_specs;
#[cfg(unix)]
mod terminal;
