//! The stages in order.

use crate::files::{File, Report};
use crate::generate;
use crate::link::CFiles;
use crate::locate::{NO_FILE, Origins};
use crate::parser::Parser;
use crate::runtime::LexYaccRuntime;
use crate::scanner::Scanner;
use crate::slips;
use crate::working::Working;
use complab_irgen::internal::{code_of, run_with};
use complab_irgen::internal::{code_of_mut, optimise};
use complab_irgen::{Compilation, Environment, FreeNames, Includes, Pass, RunLimits};
use complab_source::internal::kind::Kind;
use complab_source::{Code, Diagnostic, Diagnostics, excerpt};
use std::io;

/// How to compile.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Options {
    /// How the C code is compiled.
    pub compiler: complab_irgen::Options,
    /// Optimise its three-address code.
    pub optimise: bool,
    /// The most states of the scanner, and of the parser.
    pub max_states: usize,
    /// Keep the matches and the moves of each run.
    #[doc(hidden)]
    pub keeps_steps: bool,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            compiler: complab_irgen::Options::default(),
            optimise: false,
            max_states: complab_lexer::DEFAULT_MAX_STATES,
            keeps_steps: false,
        }
    }
}

/// A lex file, a yacc file or both, with any C files, ready to run.
pub struct Program<'a> {
    scanner: Option<Scanner<'a>>,
    parser: Option<Parser<'a>>,
    c_files: CFiles<'a>,
    compilation: Compilation,
    keeps_steps: bool,
}

/// How a run ended.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The instructions executed.
    pub steps: u64,
    /// What `main` returned or `exit` was given. It is `None` after an error.
    pub exit_status: Option<u8>,
    /// That error, and any warnings.
    pub reports: Vec<Report>,
    /// The matches and the moves, if they were kept.
    #[doc(hidden)]
    pub working: Option<Working>,
}

impl<'a> Program<'a> {
    /// Compiles files, each given as its name and its text. `includes` finds the user's headers.
    /// Errors and warnings are added to `reports`.
    pub fn compile(
        files: &[(&'a str, &'a str)],
        mut includes: Option<&mut dyn Includes>,
        options: Options,
        reports: &mut Vec<Report>,
    ) -> Option<Program<'a>> {
        let (lex_file, yacc_file, written) = match sort_by_kind(files) {
            Ok(sorted) => sorted,
            Err(error) => {
                reports.push(NO_FILE.report(error));
                return None;
            }
        };
        let (mut about_lex, mut about_yacc) = (Diagnostics::default(), Diagnostics::default());
        let most = options.max_states;
        let scanner = lex_file.and_then(|file| Scanner::read(file, most, &mut about_lex));
        let parser = yacc_file.and_then(|file| Parser::read(file, most, &mut about_yacc));

        if let Some(parser) = &parser {
            slips::check_token_names(parser, scanner.as_ref(), &mut about_yacc);
        }
        let generate = |has_extras, about_yacc: &mut Diagnostics| {
            let mut parts = generate::rare_parts(files);
            if has_extras {
                parts.extend(generate::extras(files));
            }
            let mut c_files = CFiles::new(written.clone());
            if let Some(parser) = &parser
                && let Some(code) =
                    generate::parser(parser, parts.clone(), options.keeps_steps, about_yacc)
            {
                c_files.add_parser(parser, code);
            }
            if let Some(scanner) = &scanner {
                c_files.add_scanner(scanner, generate::scanner(scanner, parts));
            }
            c_files
        };
        let mut c_files = generate(true, &mut about_yacc);
        let has_errors = about_lex.has_errors() || about_yacc.has_errors();
        reports.extend(lex_file.map(|file| file.report(about_lex)));
        reports.extend(yacc_file.map(|file| file.report(about_yacc)));
        if has_errors {
            return None;
        }

        let mut about_c = Diagnostics::default();
        let mut compiled = c_files.compile(&mut includes, options.compiler, &mut about_c);
        // The program may have its own use for a name that plain Bison leaves free.
        if about_c.has_errors() && parser.is_some() {
            (c_files, about_c) =
                (generate(false, &mut Diagnostics::default()), Diagnostics::default());
            compiled = c_files.compile(&mut includes, options.compiler, &mut about_c);
        }
        for (number, note) in std::mem::take(&mut c_files.products.guesses) {
            reports.extend(c_files.users_files().nth(number).map(|file| file.report(note)));
        }
        let compilation = match compiled {
            Ok(compilation) => compilation,
            Err(report) => {
                reports.push(report);
                return None;
            }
        };
        let keeps_steps = options.keeps_steps;
        let mut program = Program { scanner, parser, c_files, compilation, keeps_steps };
        program.report_on_c(about_c, reports);
        program.compilation.program()?;
        if options.optimise {
            reports.extend(program.optimise(&Pass::ALL));
        }
        Some(program)
    }

    /// Runs these passes on its three-address code, and gives their notes.
    #[doc(hidden)]
    pub fn optimise(&mut self, passes: &[Pass]) -> Vec<Report> {
        let mut reports = Vec::new();
        if let Some(code) = self.compilation.program_mut()
            && let Some(note) = optimise(code_of_mut(code), passes, FreeNames::Unset, None).pop()
        {
            self.report_on_c(note.into(), &mut reports);
        }
        reports
    }

    fn origins(&self) -> Origins<'_> {
        let CFiles { generated, references, .. } = &self.c_files;
        Origins::new(&self.compilation, self.c_files.units()[0].1, generated, references.clone())
    }

    fn report_on_c(&self, diagnostics: Diagnostics, reports: &mut Vec<Report>) {
        if diagnostics.has_errors()
            && let Some(report) = self.cause_of_many_errors()
        {
            return reports.push(report);
        }
        let origins = self.origins();
        reports.extend(origins.reports(diagnostics, |diagnostic, text| {
            if diagnostic.code == Code::Undeclared
                && let Some(help) = self.help_for_undeclared(text, diagnostic)
            {
                diagnostic.help = Some(help);
            }
        }));
        if let (Some(scanner), Some(parser)) = (&self.scanner, &self.parser)
            && let Some(warning) = slips::tokens_never_returned(parser, scanner, origins.written())
        {
            reports.push(parser.file.report(warning));
        }
    }

    /// One error that takes the place of all those of the C compiler.
    fn cause_of_many_errors(&self) -> Option<Report> {
        for file in self.c_files.users_files() {
            if let Some(error) = slips::written_in_cpp(file) {
                return Some(file.report(error));
            }
        }
        if let Some(Scanner { file, lex, .. }) = &self.scanner
            && let Some(error) = slips::unclosed_brace(*file, &lex.declarations)
        {
            return Some(file.report(error));
        }
        let Parser { file, settings, .. } = self.parser.as_ref()?;
        let declarations = [&settings.before_header[..], &settings.after_header].concat();
        Some(file.report(slips::unclosed_brace(*file, &declarations)?))
    }

    /// Help for a name that should have come from the yacc file.
    fn help_for_undeclared(&self, name: &str, error: &Diagnostic) -> Option<String> {
        let is_in_capitals = name.len() > 1 && !name.contains(char::is_lowercase);
        let has_suggestion = error.help.as_ref().is_some_and(|help| !help.starts_with("declare"));
        let may_be_token = is_in_capitals && !has_suggestion;
        let Some(parser) = &self.parser else {
            let help = "if a yacc file declares it, name that file too";
            return (name == "yylval" || may_be_token).then(|| help.into());
        };
        let is_token = parser.yacc.tokens.iter().any(|token| parser.file.at(token.span) == name);
        if name == "yylval" || is_token {
            return Some("put `#include \"y.tab.h\"` between `%{` and `%}`".into());
        }
        may_be_token.then(|| format!("if it is a token, the yacc file needs `%token {name}`"))
    }

    /// Executes `main`. A syntax error in the program's input goes to `rejected` at once, and the
    /// run goes on as yacc would. Fails only if the input or the output does.
    pub fn run(
        &self,
        limits: RunLimits,
        environment: Environment,
        rejected: &mut dyn FnMut(Report),
    ) -> io::Result<Outcome> {
        let code = self.compilation.program().expect("it was compiled without an error");
        let origins = self.origins();
        let (scanner, parser) = (self.scanner.as_ref(), self.parser.as_ref());
        let mut runtime = LexYaccRuntime::new(scanner, parser, &origins, rejected);
        if self.keeps_steps {
            runtime.working = Some(Working { has_parser: parser.is_some(), ..Working::default() });
        }
        let outcome = run_with(code_of(code), limits, environment, &mut runtime)?;

        let mut diagnostics = Diagnostics::default();
        for diagnostic in outcome.warnings.into_iter().chain(outcome.error) {
            diagnostics.push(diagnostic);
        }
        Ok(Outcome {
            steps: outcome.steps,
            exit_status: outcome.exit_status,
            reports: origins.reports(diagnostics, |_, _| {}),
            working: runtime.working,
        })
    }
}

/// The lex file, the yacc file, and the others.
type Sorted<'a> = (Option<File<'a>>, Option<File<'a>>, Vec<File<'a>>);

fn sort_by_kind<'a>(files: &[(&'a str, &'a str)]) -> Result<Sorted<'a>, Diagnostic> {
    let (mut lex_file, mut yacc_file, mut others) = (None, None, Vec::new());
    for &(name, text) in files {
        let file = File { name, text };
        let (earlier, kind) = match file.kind() {
            Some(Kind::Lex) => (lex_file.replace(file), "lex"),
            Some(_) => (yacc_file.replace(file), "yacc"),
            None => {
                others.push(file);
                continue;
            }
        };
        if let Some(earlier) = earlier {
            let (first, second) = (excerpt(earlier.name), excerpt(name));
            let message = format!("`{first}` and `{second}` are both {kind} files");
            let help = "a program has one lex file and one yacc file at most";
            return Err(Diagnostic::new(Code::YaccProgram, None, message).help(help));
        }
    }
    if lex_file.is_none() && yacc_file.is_none() {
        return Err(Diagnostic::new(Code::YaccProgram, None, "no file is for lex or for yacc"));
    }
    Ok((lex_file, yacc_file, others))
}
