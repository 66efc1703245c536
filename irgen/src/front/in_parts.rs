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
    // A vector can give memory back only at its end, so the next token is the last.
    tokens.reverse();
    loop {
        let unread = tokens.len().saturating_sub(BATCH);
        for &token in tokens[unread..].iter().rev() {
            let Some(terminal) = spellings[token.spelling].terminal else { return false };
            builder.expect(token, spellings);
            if !parser.feed(terminal, &mut builder) {
                return false;
            }
        }
        if unread == 0 {
            let _root = builder.ast.nodes.pop();
            return take(builder.ast);
        }
        if !take(builder.take_finished()) {
            return false;
        }
        tokens.truncate(unread);
        // Some allocators copy a vector to shrink it, so it shrinks only by a whole share.
        if unread < tokens.capacity() - tokens.capacity() / 8 {
            tokens.shrink_to_fit();
        }
    }
}
