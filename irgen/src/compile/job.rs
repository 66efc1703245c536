//! The files of a program on their way to the stages.

use super::{Compilation, Options, streaming};
use crate::front::{Front, Repairs, Tokens};
use crate::language::{Definition, Language};
use crate::options::{Jumps, ParserKind};
use crate::program::Program;
use crate::sources::{Includes, Sources};
use complab_source::{Code, Diagnostic, Diagnostics, Severity};
use complab_tac::listing;

/// A program that is to be compiled, in whatever language.
pub(crate) struct Job<'a> {
    /// The name and the text of its first file.
    name: &'a str,
    pub text: &'a str,
    pub(super) others: &'a [(&'a str, &'a str)],
    /// See [`compile_and_link`].
    pub(super) library: Option<&'a [(&'a str, &'a str)]>,
    includes: &'a mut dyn Includes,
    pub(super) options: Options,
}

impl<'a> Job<'a> {
    pub(super) fn new(
        files: &'a [(&'a str, &'a str)],
        includes: &'a mut dyn Includes,
        options: Options,
    ) -> Job<'a> {
        let (&(name, text), others) = files.split_first().unwrap_or((&("", ""), &[]));
        Job { name, text, others, library: None, includes, options }
    }

    /// Starts a compilation, and returns whether the options suit the language.
    fn start(
        &self,
        definition: Option<&Definition>,
        diagnostics: &mut Diagnostics,
    ) -> (Compilation, bool) {
        let language = definition.map_or(Language::Tac, |definition| definition.language);
        let has_preprocessor =
            definition.is_some_and(|definition| definition.rules.has_preprocessor);
        let problem = match definition {
            _ if !has_preprocessor && !self.others.is_empty() => {
                Some("only a C program can have several files")
            }
            _ if !has_preprocessor && self.options.strict => Some("`--strict` is for C alone"),
            None if self.options.has_other_rules() => {
                Some("`--parameters` and `--scope` need a program, and this is three-address code")
            }
            Some(own) if !own.is_ll1 && self.options.parser == ParserKind::Ll1 => {
                Some("the predictive parser cannot take this language's grammar")
            }
            _ => None,
        };
        if let Some(message) = problem {
            diagnostics.push(Diagnostic::new(Code::Usage, None, message));
        }
        (Compilation::new(language, Sources::new(self.name, self.text.len())), problem.is_none())
    }

    pub fn read_listing(&mut self, diagnostics: &mut Diagnostics) -> Compilation {
        let (mut compilation, may_go_on) = self.start(None, diagnostics);
        if may_go_on {
            let readings = listing::read(self.text, self.options.implicit_types, None, diagnostics);
            compilation.program = readings.into_iter().next().map(|code| Program { code });
            compilation.distance = diagnostics.count(Severity::Error);
            if let Some(program) = &mut compilation.program {
                program.code.number_from(self.options.first_number);
            }
            if self.options.jumps == Jumps::Both {
                let message =
                    "the file is three-address code already, so its jumps stay as they are";
                diagnostics.push(Diagnostic::new(Code::Reading, None, message));
            }
        }
        compilation
    }

    pub fn compile_in(
        &mut self,
        definition: &Definition,
        diagnostics: &mut Diagnostics,
    ) -> Compilation {
        self.compile_tokens(Tokens::scan(self.text, definition), diagnostics)
    }

    pub fn compile_tokens(&mut self, tokens: Tokens, diagnostics: &mut Diagnostics) -> Compilation {
        let (mut compilation, may_go_on) = self.start(Some(tokens.definition), diagnostics);
        if may_go_on {
            self.translate(tokens, &mut compilation, diagnostics);
        }
        compilation.sources.blame_missing_headers(diagnostics);
        for diagnostic in diagnostics.kept_mut() {
            compilation.sources.show_macro(diagnostic);
        }
        compilation
    }

    fn translate(
        &mut self,
        tokens: Tokens,
        compilation: &mut Compilation,
        diagnostics: &mut Diagnostics,
    ) {
        let (text, others, library) = (self.text, self.others, self.library);
        compilation.token_count = tokens.count();
        if self.options.keep_tokens {
            compilation.tokens = tokens.list.clone();
            compilation.spellings = tokens.spellings.clone();
        }

        let definition = tokens.definition;
        let may_stream = streaming::suits(self, &tokens);
        let mut front = self.front(tokens);
        let mut prepared = front.prepare(0, diagnostics);
        let is_plain = streaming::is_plain(&prepared) && front.packings.is_empty();
        if may_stream && is_plain && !diagnostics.has_errors() {
            let program = streaming::translate(front.tokens, prepared, front.options, diagnostics);
            if let Some(mut program) = program {
                program.symbols.first_file_end = front.sources.first_file_end();
                program.number_from(front.options.first_number);
                compilation.program = Some(Program { code: program });
                compilation.sources = front.sources;
                compilation.was_streamed = true;
                return;
            }
            // The tokens are used up. Their warnings are given already.
            front = self.front(Tokens::scan(text, definition));
            prepared = front.prepare(0, &mut Diagnostics::default());
        }
        compilation.translate_whole(front, prepared, others, library, diagnostics);
    }

    fn front<'t>(&mut self, tokens: Tokens<'t>) -> Front<'t, '_> {
        Front {
            tokens,
            sources: Sources::new(self.name, self.text.len()),
            includes: self.includes,
            options: self.options,
            repairs: Repairs::default(),
            packings: Default::default(),
        }
    }
}
