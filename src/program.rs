//! Compiling the files of a program, for any command.

use crate::command::ProgramOptions;
use crate::context::Context;
use crate::failure::Outcome;
use crate::{File, Source};
use complab_irgen::{Compilation, Includes, Options, compile_files};
use complab_source::{Diagnostic, Diagnostics};
use std::collections::BTreeMap;
use std::sync::Arc;

/// Compiles `first` with the other files of `reading`, and logs the diagnostics.
pub(crate) fn compile(
    context: &mut Context,
    first: &Arc<Source>,
    reading: ProgramOptions,
    options: Options,
) -> Outcome<Compilation> {
    let mut sources = vec![first.clone()];
    for file in reading.other_files {
        sources.push(context.decode(file)?);
    }
    let files: Vec<(&str, &str)> =
        sources.iter().map(|source| (source.name(), source.text())).collect();
    let mut diagnostics = Diagnostics::default();
    let compilation = compile_files(
        &files,
        &mut Headers { given: &reading.headers, context },
        options,
        &mut diagnostics,
    );
    report(context, first, &compilation, diagnostics);
    Ok(compilation)
}

/// Logs each diagnostic with the file that it is about.
pub(crate) fn report(
    context: &mut Context,
    first: &Arc<Source>,
    compilation: &Compilation,
    mut diagnostics: Diagnostics,
) {
    if compilation.files().len() == 1 {
        return context.log.add(Some(first), diagnostics);
    }
    let mut by_file: BTreeMap<usize, Diagnostics> = BTreeMap::new();
    for diagnostic in diagnostics.take_kept() {
        let (file, located): (usize, Diagnostic) = compilation.locate(diagnostic, first.text());
        by_file.entry(file).or_default().push(located);
    }
    for (number, own) in by_file {
        let file = &compilation.files()[number];
        let source =
            if number == 0 { first.clone() } else { Arc::new(Source::new(&file.name, &file.text)) };
        context.log.add(Some(&source), own);
    }
    // What is left is the count of those that were not kept.
    context.log.add(None, diagnostics);
}

struct Headers<'a, 'c> {
    given: &'a [File],
    context: &'a mut Context<'c>,
}

impl Includes for Headers<'_, '_> {
    fn find(&mut self, wanted: &str, from: &str) -> Result<Option<(String, String)>, String> {
        let file =
            match (self.given.iter().find(|file| file.name() == wanted), &mut self.context.host) {
                (Some(file), _) => Some(file.clone()),
                (None, Some(host)) => host.include(wanted, from)?,
                (None, None) => None,
            };
        let Some(file) = file else { return Ok(None) };
        let (source, _) =
            file.decode(self.context.options.encoding.as_deref()).map_err(|error| error.message)?;
        Ok(Some((source.name().into(), source.text().into())))
    }
}
