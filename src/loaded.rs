//! Reading a grammar for any command.

use crate::context::Context;
use crate::failure::{Failure, Outcome};
use crate::{File, Source};
use complab_parser::{
    Engine, Grammar, LlTable, Method, ParseOptions, ReadOptions, Reading, Useless, read_grammar,
};
use complab_source::Limit;
use std::sync::Arc;

/// A grammar with the file that it came from.
pub(crate) struct Loaded {
    pub source: Arc<Source>,
    pub reading: Reading,
}

/// The FIRST and FOLLOW sets take a bit for each terminal and symbol. This many bits go with one
/// state of `--max-states`.
const BITS_PER_STATE: usize = 2000;
/// And this many entries of an LL(1) table.
const ENTRIES_PER_STATE: usize = 100;

impl Loaded {
    pub fn from_file(context: &mut Context, file: File, notation: &ReadOptions) -> Outcome<Loaded> {
        let source = context.decode(file)?;
        Loaded::from_source(context, source, notation)
    }

    pub fn from_source(
        context: &mut Context,
        source: Arc<Source>,
        notation: &ReadOptions,
    ) -> Outcome<Loaded> {
        let reading = context.run_reader(&source, |diagnostics| {
            let reading = read_grammar(source.text(), notation, diagnostics)?;
            Useless::new(&reading.grammar).warn(&reading.grammar, diagnostics);
            Some(reading)
        })?;
        check_size(&reading.grammar, context.options.max_states)?;
        Ok(Loaded { source, reading })
    }

    /// Fails if the grammar's LL(1) table would be too large to build.
    pub fn check_ll_size(&self, context: &Context) -> Result<(), Limit> {
        let (grammar, most) =
            (self.grammar(), allowed(context.options.max_states, ENTRIES_PER_STATE));
        let could_pass =
            grammar.productions().len().saturating_mul(grammar.lookaheads().len()) > most;
        if could_pass && LlTable::size_of(grammar) > most {
            let work = "the grammar's LL(1) table";
            return Err(Limit { work, limit: most as u64, unit: "entries", flag: "--max-states" });
        }
        Ok(())
    }

    pub fn grammar(&self) -> &Grammar {
        &self.reading.grammar
    }

    /// The file's name.
    pub fn name(&self) -> &str {
        self.source.name()
    }

    /// A parser for the grammar. The request gives its limit on states.
    pub fn engine(&self, context: &mut Context, mut options: ParseOptions) -> Outcome<Engine> {
        options.max_states = context.options.max_states;
        if matches!(options.method, None | Some(Method::Ll1)) {
            self.check_ll_size(context)?;
        }
        // A name such as `<stdin>` is no file that a hint could use.
        if !self.name().starts_with('<') {
            options.file_name = shell_word(self.name());
        }
        let engine = context.run_stage(&self.source, |diagnostics| {
            Engine::new(&self.reading, options, diagnostics)
        })?;
        engine.ok_or(Failure::Malformed)
    }
}

/// A `--max-states` below the default is meant for automata alone.
fn allowed(max_states: usize, per_state: usize) -> usize {
    max_states.max(complab_lexer::DEFAULT_MAX_STATES).saturating_mul(per_state)
}

fn check_size(grammar: &Grammar, max_states: usize) -> Result<(), Limit> {
    let most = allowed(max_states, BITS_PER_STATE);
    if grammar.symbol_count().saturating_mul(grammar.lookaheads().len()) > most {
        let work = "the grammar's table of symbols by terminals";
        return Err(Limit { work, limit: most as u64, unit: "cells", flag: "--max-states" });
    }
    Ok(())
}

/// `text` as one word of a shell command.
pub(crate) fn shell_word(text: &str) -> String {
    let is_plain =
        !text.is_empty() && text.chars().all(|c| c.is_alphanumeric() || "/._-".contains(c));
    if is_plain { text.into() } else { format!("'{}'", text.replace('\'', "'\\''")) }
}
