//! The stages in order.

mod choose;

use crate::ast::Ast;
use crate::check::{self, Checked, Unit};
use crate::front::{Class, Front, ParserKind, ParserWork, Repairs, Spellings, Token, Tokens};
use crate::journal::{Backpatching, Journal};
use crate::sources::{Includes, NoIncludes, SourceFile, Sources};
use crate::{Agreement, Definition, Jumps, Language, Program, Symbols, SyntaxTree, listing, lower};
use complab_source::{Code, Diagnostic, Diagnostics, Limit, Severity, Span};

/// How to compile, and what to keep of the work.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The language, or `None` to judge from the text.
    pub language: Option<Language>,
    /// The parser.
    pub parser: ParserKind,
    /// In a file with no declarations, give names the types of the lab sheet's classes.
    pub implicit_types: bool,
    /// Keep [`Compilation::tokens`].
    pub keep_tokens: bool,
    /// Keep [`Compilation::tree`].
    pub keep_tree: bool,
    /// Keep [`Compilation::parser_work`].
    pub keep_parser_work: bool,
    /// Keep the working of backpatching.
    #[doc(hidden)]
    pub keep_backpatching: bool,
    /// How tests are translated.
    pub jumps: Jumps,
    /// Count the instructions from this number, and jump to numbers in place of labels.
    pub first_number: Option<u32>,
    /// Accept standard C17 alone.
    pub strict: bool,
    /// The most tokens that macros and `#include` may add to one file.
    pub max_expansion: usize,
    /// The most files that may include one another in a chain.
    pub max_include_depth: usize,
    /// The parser moves that recovery may spend on trials before it gives the file up.
    #[doc(hidden)]
    pub max_recovery: u64,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            language: None,
            parser: ParserKind::default(),
            implicit_types: false,
            keep_tokens: false,
            keep_tree: false,
            keep_parser_work: false,
            keep_backpatching: false,
            jumps: Jumps::default(),
            first_number: None,
            strict: false,
            max_expansion: 10_000_000,
            max_include_depth: 200,
            max_recovery: 600_000_000,
        }
    }
}

/// A token of the source.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SourceToken<'a> {
    /// Its class in the language's token spec.
    pub class: &'a str,
    /// Whether it is a name or a number.
    pub is_operand: bool,
    /// Where it stands.
    pub span: Span,
}

/// What the stages made of a file. A stage's result is absent if an error came before it.
pub struct Compilation {
    language: Language,
    /// How far the text is from parsing. It is 0 if there is no error of syntax.
    pub(crate) distance: usize,
    sources: Sources,
    tokens: Vec<Token>,
    token_count: usize,
    spellings: Spellings,
    work: Option<ParserWork>,
    checked: Option<Checked>,
    /// The tree and the names of a program that parses, but has other errors.
    rejected: Option<(Checked, Symbols)>,
    program: Option<Program>,
    backpatching: Option<Backpatching>,
}

/// Where the book starts to count when it backpatches.
const BOOKS_FIRST_NUMBER: u32 = 100;

/// Compiles `text` to three-address code, and reports every independent error.
pub fn compile(text: &str, options: Options, diagnostics: &mut Diagnostics) -> Compilation {
    compile_files(&[("", text)], &mut NoIncludes, options, diagnostics)
}

/// Compiles a program that has several files, each given as its name and its text.
///
/// The tokens, the parser's work and the spans of the views are those of the first file. A
/// diagnostic may be about any file: [`Compilation::locate`] says which.
pub fn compile_files(
    files: &[(&str, &str)],
    includes: &mut dyn Includes,
    options: Options,
    diagnostics: &mut Diagnostics,
) -> Compilation {
    let mut job = Job::new(files, includes, options);
    let must_be_c = files.len() > 1 || options.strict;
    match options.language.or(must_be_c.then_some(Language::C)) {
        None | Some(Language::Own) => choose::compile(&mut job, diagnostics),
        Some(language) => match language.definition() {
            Some(definition) => job.compile_in(definition, diagnostics),
            None => job.read_listing(diagnostics),
        },
    }
}

/// As [`compile_files`], in the language of `definition`.
pub fn compile_in(
    definition: &Definition,
    files: &[(&str, &str)],
    includes: &mut dyn Includes,
    options: Options,
    diagnostics: &mut Diagnostics,
) -> Compilation {
    Job::new(files, includes, options).compile_in(definition, diagnostics)
}

/// Compiles the C files of a lex and yacc program, and links them by name, as gcc does.
///
/// Each of `library` is the name of a function and a file that defines it. As with `-lfl`, that
/// file is added only if no other defines the function.
pub fn compile_and_link(
    files: &[(&str, &str)],
    library: &[(&str, &str)],
    includes: &mut dyn Includes,
    options: Options,
    diagnostics: &mut Diagnostics,
) -> Compilation {
    let mut job = Job::new(files, includes, options);
    job.library = Some(library);
    job.compile_in(Language::C.definition().expect("C is a built-in language"), diagnostics)
}

/// The number of the file that a span is in, among [`Compilation::files`], and the span there.
pub fn place_of(compilation: &Compilation, span: Span) -> (usize, Span) {
    compilation.sources.place_of(span)
}

/// How the jumps got their targets, if [`Options::keep_backpatching`] asked for that.
pub fn backpatching(compilation: &Compilation) -> Option<&Backpatching> {
    compilation.backpatching.as_ref()
}

/// The syntax tree of a program that parses, whether or not it has other errors.
pub fn parsed_tree(compilation: &Compilation) -> Option<SyntaxTree<'_>> {
    match &compilation.rejected {
        Some((checked, symbols)) => Some(SyntaxTree { checked, symbols }),
        None => compilation.tree(),
    }
}

/// A program that is to be compiled, in whatever language.
pub(crate) struct Job<'a> {
    /// The name and the text of its first file.
    name: &'a str,
    pub text: &'a str,
    others: &'a [(&'a str, &'a str)],
    /// See [`compile_and_link`].
    library: Option<&'a [(&'a str, &'a str)]>,
    includes: &'a mut dyn Includes,
    options: Options,
}

impl<'a> Job<'a> {
    fn new(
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
        let is_like_c = definition.is_some_and(|definition| definition.rules.has_c_passes);
        let problem = match definition {
            _ if !is_like_c && !self.others.is_empty() => {
                Some("only a C program can have several files")
            }
            _ if !is_like_c && self.options.strict => Some("`--strict` is for C alone"),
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
            compilation.program =
                listing::read(self.text, self.options.implicit_types, None, diagnostics)
                    .into_iter()
                    .next();
            compilation.distance = diagnostics.count(Severity::Error);
            if let Some(program) = &mut compilation.program {
                program.number_from(self.options.first_number);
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
            let sources = std::mem::take(&mut compilation.sources);
            let front = Front {
                tokens,
                sources,
                includes: self.includes,
                options: self.options,
                repairs: Repairs::default(),
            };
            compilation.translate(front, self.others, self.library, diagnostics);
        }
        for diagnostic in diagnostics.kept_mut() {
            compilation.sources.show_macro(diagnostic);
        }
        compilation
    }
}

/// Reads a listing that is meant to do what `program` does, and so shares its top-level variables.
///
/// It may also be a table of quadruples or triples. Courses differ in the order of some fields, so
/// a table is taken in the way in which it comes nearest to `program`.
pub fn read_listing_for(
    program: &Program,
    text: &str,
    diagnostics: &mut Diagnostics,
) -> Option<Program> {
    let mut readings = listing::read(text, false, Some(program), diagnostics);
    if readings.len() < 2 {
        return readings.pop();
    }
    let mut distances = Vec::new();
    for reading in &readings {
        distances.push(match program.compare_with(reading) {
            Agreement::Differ(_, differences) if differences[0].place == "the run" => usize::MAX,
            Agreement::Differ(_, differences) => differences.len(),
            _ => 0,
        });
        if distances.last() == Some(&0) {
            break;
        }
    }
    let nearest = (0..distances.len()).min_by_key(|&place| distances[place])?;
    Some(readings.swap_remove(nearest))
}

impl Compilation {
    fn new(language: Language, sources: Sources) -> Compilation {
        Compilation {
            language,
            distance: 0,
            sources,
            tokens: Vec::new(),
            token_count: 0,
            spellings: Spellings::default(),
            work: None,
            checked: None,
            rejected: None,
            program: None,
            backpatching: None,
        }
    }

    /// Parses each file, then checks them together, and then generates the code.
    fn translate(
        &mut self,
        mut front: Front,
        others: &[(&str, &str)],
        library: Option<&[(&str, &str)]>,
        diagnostics: &mut Diagnostics,
    ) {
        let (options, first_file_end) = (front.options, front.tokens.text.len() as u32);
        self.token_count = front.tokens.count();
        if options.keep_tokens {
            self.tokens = front.tokens.list.clone();
            self.spellings = front.tokens.spellings.clone();
        }
        let mut parsed = vec![front.parse(0, diagnostics)];
        for &(name, text) in others {
            let file = front.scan_next(name, text);
            parsed.push(front.parse(file, diagnostics));
        }
        for &(function, text) in library.unwrap_or_default() {
            let name = front.tokens.find(function);
            let mut trees = parsed.iter().filter_map(|file| file.ast.as_ref());
            if !trees.any(|tree| name.is_some_and(|name| tree.defines_function(name))) {
                let file = front.scan_next("", text);
                parsed.push(front.parse(file, diagnostics));
            }
        }
        self.work = parsed[0].work.take();
        self.sources = front.sources;
        self.distance = diagnostics.count(Severity::Error).max(front.repairs.distance());

        let (mut ast, mut units) = (Ast::default(), Vec::new());
        for file in parsed {
            let Some(tree) = file.ast else { return };
            units.push(Unit {
                root: ast.append(tree),
                conventions: file.conventions,
                headers: file.headers,
            });
        }
        let words = &front.tokens.definition.words;
        let (text, spellings) = front.tokens.into_text_and_spellings();
        let input = check::Input {
            words,
            text: &text,
            ast,
            spellings,
            units,
            repairs: front.repairs,
            implicit_types: options.implicit_types,
            links_by_name: library.is_some(),
        };
        let (checked, mut symbols) = check::check(input, diagnostics);
        symbols.first_file_end = first_file_end;
        if checked.found.link_steps > options.max_expansion {
            let (work, limit) =
                ("the code that follows access links", options.max_expansion as u64);
            diagnostics
                .push(Limit { work, limit, unit: "instructions", flag: "--max-expansion" }.into());
        }
        if diagnostics.has_errors() {
            if options.keep_tree && self.distance == 0 {
                self.rejected = Some((checked, symbols));
            }
            return;
        }
        self.generate_code(&checked, symbols, options);
        if options.keep_tree {
            self.checked = Some(checked);
        }
    }

    fn generate_code(&mut self, checked: &Checked, symbols: Symbols, options: Options) {
        // The working is always that of the book's scheme, whatever the style of the listing.
        if options.keep_backpatching {
            let mut journal = Journal::default();
            let mut program =
                lower::lower(checked, symbols.clone(), Jumps::Both, Some(&mut journal));
            program.number_from(options.first_number.or(Some(BOOKS_FIRST_NUMBER)));
            self.backpatching = Some(Backpatching { journal, program });
        }
        let mut program = lower::lower(checked, symbols, options.jumps, None);
        program.number_from(options.first_number);
        self.program = Some(program);
    }

    /// The files that were given, and those that they include.
    pub fn files(&self) -> &[SourceFile] {
        &self.sources.files
    }

    /// The number of the file that a diagnostic is about, among [`files`](Self::files), and the
    /// diagnostic with spans into that file. It may come from compiling or from running.
    pub fn locate(&self, diagnostic: Diagnostic, first_text: &str) -> (usize, Diagnostic) {
        self.sources.locate(diagnostic, first_text)
    }
    /// The language that the text was read in. A listing has no tokens and no tree.
    pub fn language(&self) -> Language {
        self.language
    }

    /// The three-address code, to optimise it.
    pub fn program_mut(&mut self) -> Option<&mut Program> {
        self.program.as_mut()
    }

    /// The tokens as they were scanned, without those that are lexical errors.
    pub fn tokens(&self) -> impl Iterator<Item = SourceToken<'_>> {
        self.tokens.iter().filter_map(|&token| {
            let spelling = &self.spellings[token.spelling];
            if matches!(spelling.class, Class::Bad | Class::Include) {
                return None;
            }
            let class = self.spellings.class_names.get(spelling.lexeme_class as usize)?;
            Some(SourceToken {
                class,
                is_operand: matches!(spelling.class, Class::Name | Class::Number),
                span: self.spellings.span(token),
            })
        })
    }

    /// The number of tokens, kept or not.
    pub fn token_count(&self) -> usize {
        self.token_count
    }

    /// What the parser did.
    pub fn parser_work(&self) -> Option<&ParserWork> {
        self.work.as_ref()
    }

    /// The syntax tree.
    pub fn tree(&self) -> Option<SyntaxTree<'_>> {
        Some(SyntaxTree {
            checked: self.checked.as_ref()?,
            symbols: &self.program.as_ref()?.symbols,
        })
    }

    /// The three-address code.
    pub fn program(&self) -> Option<&Program> {
        self.program.as_ref()
    }
}
