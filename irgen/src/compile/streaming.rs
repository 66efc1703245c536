//! A long C program is compiled one function at a time.
//!
//! The usual way finishes each stage before it starts the next. So it holds all the tokens, then the
//! whole tree, and then all the code. Here the stages overlap, as in a compiler of one pass:
//!
//! ```text
//!   one thread:  parse f1 │ parse f2                       │ parse f3, tidy the jumps of f1
//!   another:              │ check, translate and drop f1   │ check, translate and drop f2
//! ```
//!
//! The code is the same, and a test compares the two ways. This way reports no error. It gives up
//! at the first one, or when a later part of the file would change the code that is made already.
//! The usual way then starts from the beginning.

use super::Job;
use crate::ast::{Ast, NodeId};
use crate::check::{self, Stepwise, Unit};
use crate::front::{Class, Prepared, Tokens, parse_in_parts};
use crate::language::Language;
use crate::lower::{Draft, Finisher, Generator};
use crate::options::{Options, ParserKind};
use complab_source::Diagnostics;
use complab_source::internal::threads::pipeline;
use complab_tac::ir::{Instruction, Numbering, Program};
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::channel;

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
        && !options.has_other_rules()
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
        packings: Default::default(),
        sizes: options.sizes,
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
    let (to_finish, mut unfinished) = channel::<Drafts>();
    // Parsing takes less time than the other thread's work, so this thread also tidies the code.
    let parse = |hand_over: &mut dyn FnMut(Ast)| {
        let unfinished = &mut unfinished;
        parse_in_parts(std::mem::take(&mut list), spellings, syntax, &mut |part| {
            hand_over(part);
            for drafts in unfinished.try_iter() {
                drafts.finish(&mut finisher);
            }
            goes_on.load(Ordering::Relaxed)
        })
    };
    let has_parsed = pipeline(true, parse, |part| {
        if !goes_on.load(Ordering::Relaxed) {
            return;
        }
        match Drafts::of(&part, options, &mut checker, &mut generator) {
            Some(drafts) => to_finish.send(drafts).expect("the receiver outlives the work"),
            None => goes_on.store(false, Ordering::Relaxed),
        }
    });
    if !has_parsed || !goes_on.into_inner() {
        return None;
    }
    for drafts in unfinished.try_iter() {
        drafts.finish(&mut finisher);
    }

    let (checked, mut symbols) = checker.finish()?;
    let avoids_the_same = |prefix| {
        let assumed = Numbering::avoiding(prefix, names.clone());
        assumed.avoids_nothing()
            || assumed.avoids_the_same_as(&Numbering::avoiding(prefix, symbols.names()))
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

/// The functions of a part of the file. Their code is in one vector, because memory that one thread
/// takes and another frees is slow.
struct Drafts {
    code: Vec<Instruction>,
    /// Each draft without its code, and where that is.
    list: Vec<(Draft, Range<usize>)>,
}

impl Drafts {
    /// Checks the part, and translates its functions. `None` if that must be given up.
    fn of(
        part: &Ast,
        options: Options,
        checker: &mut Stepwise,
        generator: &mut Generator,
    ) -> Option<Drafts> {
        let (mut code, mut list) = (Vec::with_capacity(part.nodes.len() / 2), Vec::new());
        for statement in part.roots() {
            // The program's root is one more level.
            if part.deeper_than(options.max_nesting.checked_sub(1)?, statement).is_some() {
                return None;
            }
            let goes_on = checker.statement(part, statement, |tree, symbols, function| {
                let mut draft = generator.function(tree, symbols, function);
                let start = code.len();
                code.extend(std::mem::take(&mut draft.routine.code));
                list.push((draft, start..code.len()));
            });
            if !goes_on {
                return None;
            }
        }
        Some(Drafts { code, list })
    }

    fn finish(self, finisher: &mut Finisher) {
        for (mut draft, place) in self.list {
            draft.routine.code = self.code[place].to_vec();
            finisher.add(draft);
        }
    }
}
