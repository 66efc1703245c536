//! Parsing a C file in parts, so that neither its tokens nor its tree are kept to the end.

use super::builder::Builder;
use super::{Spellings, Token};
use crate::ast::Ast;
use crate::language::Syntax;
use complab_parser::{LrParser, Parser};

/// How many tokens are read before the finished statements are handed over.
const BATCH: usize = 16 << 10;

/// Hands `take` the statements of the top level, some at a time, for as long as it returns `true`.
/// Returns whether the whole file parsed.
pub(crate) fn parse_in_parts(
    mut tokens: Vec<Token>,
    spellings: &Spellings,
    syntax: &Syntax,
    take: &mut dyn FnMut(Ast) -> bool,
) -> bool {
    let is_silent = |production| syntax.is_silent(production);
    let mut parser = LrParser::with_silent(&syntax.grammar, syntax.slr(), is_silent);
    let mut builder = Builder::new(&syntax.grammar, &syntax.actions);
    let mut at = 0;
    loop {
        let end = tokens.len().min(at + BATCH);
        for &token in &tokens[at..end] {
            let Some(terminal) = spellings[token.spelling].terminal else { return false };
            builder.expect(token, spellings);
            if !parser.feed(terminal, &mut builder) {
                return false;
            }
        }
        if end == tokens.len() {
            let _root = builder.ast.nodes.pop();
            return take(builder.ast);
        }
        if !take(builder.take_finished()) {
            return false;
        }
        at = end;
        // The tokens that were read give their memory back. With half of them at a time, no more
        // are moved than the file has.
        if 2 * at >= tokens.len() {
            tokens.drain(..at);
            tokens.shrink_to_fit();
            at = 0;
        }
    }
}
