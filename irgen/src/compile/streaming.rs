//! A long C program is compiled one function at a time.
//!
//! The usual way finishes each stage before it starts the next. So it holds all the tokens, then the
//! whole tree, and then all the code. Here the stages overlap, as in a compiler of one pass:
//!
//! ```text
//!   one thread:    parse f1 f2 f3 │ parse f4 f5 f6 │ parse f7 …
//!   another:                      │ check f1, make its code, drop its tree; check f2, … │ …
//! ```
//!
//! The code is the same, and a test compares the two ways. This way reports no error. It gives up
//! at the first one, or when a later part of the file would change the code that is made already.
//! The usual way then starts from the beginning.

use super::Job;
use crate::ast::{Ast, NodeId};
use crate::check::{self, Stepwise, Unit};
use crate::front::{Class, ParserKind, Prepared, Tokens, parse_in_parts};
use crate::ir::Op;
use crate::lower::Generator;
use crate::{Language, Options, Program};
use complab_source::Diagnostics;
use complab_source::internal::threads::pipeline;
use std::sync::atomic::{AtomicBool, Ordering};

/// Whether this way is worth a try.
pub(super) fn suits(job: &Job, tokens: &Tokens) -> bool {
    let options = &job.options;
    let wants_only_code = !options.keep_tokens
        && !options.keep_tree
        && !options.keep_parser_work
        && !options.keep_backpatching;
    let seems_to_have_functions = tokens.find("return").is_some() || tokens.find("main").is_some();
    tokens.list.len() >= options.fewest_streamed_tokens
        && tokens.definition.language == Language::C
        && options.parser == ParserKind::Slr
        && job.others.is_empty()
        && job.library.is_none()
        && wants_only_code
        && seems_to_have_functions
}

/// Whether the file is a C program with nothing special about its syntax.
pub(super) fn is_plain(prepared: &Prepared) -> bool {
    let conventions = prepared.conventions;
    conventions.is_program && !conventions.lines_end_statements && !prepared.is_hopeless
}

/// `None` if it gave up. Then `diagnostics` is as it was.
pub(super) fn translate(
    tokens: Tokens,
    prepared: Prepared,
    options: Options,
    diagnostics: &mut Diagnostics,
) -> Option<Program> {
    let mut with_warnings = diagnostics.clone();
    let program = function_by_function(tokens, prepared, options, &mut with_warnings)?;
    *diagnostics = with_warnings;
    Some(program)
}

fn function_by_function(
    mut tokens: Tokens,
    Prepared { conventions, headers, functions, .. }: Prepared,
    options: Options,
    diagnostics: &mut Diagnostics,
) -> Option<Program> {
    let mut list = std::mem::take(&mut tokens.list);
    let spellings = &tokens.spellings;
    let input = check::Input {
        words: &tokens.definition.words,
        text: &tokens.text,
        ast: Ast::default(),
        spellings: spellings.clone(),
        units: vec![Unit { root: NodeId(0), conventions, headers }],
        repairs: Default::default(),
        implicit_types: options.implicit_types,
        links_by_name: false,
    };
    let expected = functions.iter().map(|&name| spellings.text(name).into()).collect();
    let mut checker = Stepwise::new(input, expected, diagnostics);
    // The symbols are not known yet, so each name of the file is taken to be one.
    let names = spellings.ids().filter(|&id| spellings[id].class == Class::Name);
    let mut generator = Generator::new(names.map(|id| spellings.text(id)), options.jumps, None);
    let mut routines = Vec::new();

    let goes_on = AtomicBool::new(true);
    let parse = |hand_over: &mut dyn FnMut(Ast)| {
        parse_in_parts(std::mem::take(&mut list), spellings, tokens.syntax, &mut |part| {
            hand_over(part);
            goes_on.load(Ordering::Relaxed)
        })
    };
    let has_parsed = pipeline(true, parse, |part: Ast| {
        for statement in part.roots() {
            let is_done = goes_on.load(Ordering::Relaxed)
                && checker.statement(&part, statement, |tree, symbols, function| {
                    routines.push(generator.function(tree, symbols, function));
                });
            if !is_done {
                goes_on.store(false, Ordering::Relaxed);
                return;
            }
        }
    });
    if !has_parsed || !goes_on.into_inner() {
        return None;
    }

    let (checked, mut symbols) = checker.finish()?;
    if diagnostics.has_errors() || !generator.numbers_suit(symbols.names()) {
        return None;
    }
    // The top level comes first in the listing, so a label of its own would have to be L1.
    let top_level = generator.top_level(&checked, &mut symbols);
    if top_level.code.iter().any(|instruction| instruction.op == Op::Label) {
        return None;
    }
    routines.insert(0, top_level);
    Some(generator.into_program(&checked, symbols, routines))
}
