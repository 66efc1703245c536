//! A long C program is compiled one function at a time.
//!
//! The usual way finishes each stage before it starts the next. So it holds all the tokens, then the
//! whole tree, and then all the code. Here the stages overlap, as in a compiler of one pass:
//!
//! ```text
//!   thread 1:  parse f1 f2 │ parse f3 f4                            │ parse f5 f6
//!   thread 2:              │ check f1, translate it, drop its tree… │ check f3, …
//!   thread 3:                                                       │ tidy the jumps of f1 f2
//! ```
//!
//! The code is the same, and a test compares the two ways. This way reports no error. It gives up
//! at the first one, or when a later part of the file would change the code that is made already.
//! The usual way then starts from the beginning.

use super::Job;
use crate::ast::{Ast, NodeId};
use crate::check::{self, Stepwise, Unit};
use crate::front::{Class, ParserKind, Prepared, Tokens, parse_in_parts};
use crate::ir::Numbering;
use crate::lower::{Draft, Finisher, Generator};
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
    let (spellings, syntax) = (&tokens.spellings, tokens.syntax);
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
    let name_spellings = spellings.ids().filter(|&id| spellings[id].class == Class::Name);
    let names = name_spellings.map(|id| spellings.text(id));
    let mut generator = Generator::new(names.clone(), options.jumps, None);
    let mut finisher = Finisher::new(names.clone(), options.jumps);

    let goes_on = AtomicBool::new(true);
    let mut parse = |hand_over: &mut dyn FnMut(Ast)| {
        parse_in_parts(std::mem::take(&mut list), spellings, syntax, &mut |part| {
            hand_over(part);
            goes_on.load(Ordering::Relaxed)
        })
    };
    let make_drafts = |hand_over: &mut dyn FnMut(Vec<Draft>)| {
        pipeline(true, &mut parse, |part| {
            if !goes_on.load(Ordering::Relaxed) {
                return;
            }
            match drafts_of(&part, &mut checker, &mut generator) {
                Some(drafts) => hand_over(drafts),
                None => goes_on.store(false, Ordering::Relaxed),
            }
        })
    };
    let has_parsed = pipeline(true, make_drafts, |drafts| {
        for draft in drafts {
            finisher.add(draft);
        }
    });
    if !has_parsed || !goes_on.into_inner() {
        return None;
    }

    let (checked, mut symbols) = checker.finish()?;
    let avoids_the_same = |prefix| {
        let assumed = Numbering::avoiding(prefix, names.clone());
        assumed.avoids_the_same_as(&Numbering::avoiding(prefix, symbols.names()))
    };
    if diagnostics.has_errors() || !avoids_the_same('t') || !avoids_the_same('L') {
        return None;
    }
    // The top level comes first in the listing, so a label of its own would have to be L1.
    let last_label = finisher.labels.last;
    finisher.add(generator.top_level(&checked, &mut symbols));
    if finisher.labels.last != last_label {
        return None;
    }
    finisher.routines.rotate_right(1);
    Some(generator.into_program(&checked, symbols, finisher))
}

/// Checks a part of the file, and translates its functions. `None` if the checker gave up.
fn drafts_of(part: &Ast, checker: &mut Stepwise, generator: &mut Generator) -> Option<Vec<Draft>> {
    let mut drafts = Vec::new();
    for statement in part.roots() {
        let goes_on = checker.statement(part, statement, |tree, symbols, function| {
            drafts.push(generator.function(tree, symbols, function));
        });
        if !goes_on {
            return None;
        }
    }
    Some(drafts)
}
