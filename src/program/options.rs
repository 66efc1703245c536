//! The options of each command that reads a program.

use super::language::{LanguageFiles, WhichLanguage, find_language};
use crate::File;
use crate::line::{Choices, Line, Rule, flag, word};
use complab_irgen::{Jumps, Language, ParserKind, Pass, Passing, Scoping};
use complab_source::Diagnostic;

/// How a program is read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ProgramOptions {
    /// The parser that builds the syntax tree.
    pub parser: ParserKind,
    /// The source language, or `None` to judge from the text.
    pub language: Option<Language>,
    /// A course's own language. It takes the place of `language`.
    pub own_language: Option<LanguageFiles>,
    /// In a file with no declarations, give names the types of the lab sheet's classes.
    pub implicit_types: bool,
    /// Accept standard C17 alone.
    pub strict: bool,
    /// How tests are translated.
    pub jumps: Jumps,
    /// How scalar parameters are passed.
    pub parameters: Passing,
    /// Which variable a name means in a routine that does not declare it.
    pub scope: Scoping,
    /// Count the instructions from this number, and jump to numbers in place of labels.
    pub first_number: Option<u32>,
    /// The other files of a program that has several.
    pub other_files: Vec<File>,
    /// The files that `#include` can name.
    pub headers: Vec<File>,
    /// The most tokens that macros and `#include` may add to one file.
    pub max_expansion: usize,
    /// The most files that may include one another in a chain.
    pub max_include_depth: usize,
    /// The most levels of statements, expressions or declarators inside one another.
    pub max_nesting: usize,
}

impl Default for ProgramOptions {
    fn default() -> ProgramOptions {
        let usual = complab_irgen::Options::default();
        ProgramOptions {
            parser: usual.parser,
            language: None,
            own_language: None,
            implicit_types: false,
            strict: false,
            jumps: usual.jumps,
            parameters: usual.passing,
            scope: usual.scoping,
            first_number: None,
            other_files: Vec::new(),
            headers: Vec::new(),
            max_expansion: usual.max_expansion,
            max_include_depth: usual.max_include_depth,
            max_nesting: usual.max_nesting,
        }
    }
}

impl ProgramOptions {
    pub(crate) fn for_compiler(&self) -> complab_irgen::Options {
        let mut options = complab_irgen::Options::default();
        options.parser = self.parser;
        options.language = self.language;
        options.implicit_types = self.implicit_types;
        options.strict = self.strict;
        options.jumps = self.jumps;
        options.passing = self.parameters;
        options.scoping = self.scope;
        options.first_number = self.first_number;
        options.max_expansion = self.max_expansion;
        options.max_include_depth = self.max_include_depth;
        options.max_nesting = self.max_nesting;
        options
    }

    /// The options that say which language a program is in, and how it is parsed.
    pub(crate) fn from_line(line: &mut Line) -> Result<ProgramOptions, Diagnostic> {
        let mut options = ProgramOptions::default();
        let parser = flag("--parser PARSER", "The table-driven parser that builds the syntax tree");
        let parser = parser.on_page("Parser").only_with("--emit trace");
        line.set_choice(&mut options.parser, PARSERS, parser);

        let help = "c, pascal, pl0, tiny, tac, or the folder of your own language [default: the \
            one that the file parses in]";
        let language = flag("--lang LANG", help).on_page("Language").listing_first(LANGUAGES);
        if let Some(name) = line.name(language) {
            match find_language(&name, line)? {
                WhichLanguage::BuiltIn(language) => options.language = Some(language),
                WhichLanguage::Own(files) => options.own_language = Some(files),
            }
        }

        let help = "In a file with no declarations, type names by their lab classes: ch_ is char; \
            bn_ and i to n are int; others float";
        options.implicit_types = line.switch(flag("--implicit-types", help));
        Ok(options)
    }
}

const LANGUAGES: &[(&str, &str)] = &[
    ("", "Guess"),
    ("c", "C"),
    ("pascal", "Pascal"),
    ("pl0", "PL/0"),
    ("tiny", "TINY"),
    ("tac", "Three-address code"),
    (".", "Your own"),
];

const PARSERS: &Choices<ParserKind> =
    &[(ParserKind::Slr, word("slr", "SLR")), (ParserKind::Ll1, word("ll1", "LL(1)"))];

const JUMPS: &Choices<Jumps> = &[
    (
        Jumps::FallThrough,
        word("fall-through", "Fall through")
            .help("One outcome of a test falls through: if a >= b goto L1"),
    ),
    (
        Jumps::Both,
        word("both", "Both outcomes").help("Each outcome has a jump: if a < b goto L1, goto L2"),
    ),
];

const PASSINGS: &Choices<Passing> = &[
    (Passing::Value, word("value", "By value")),
    (Passing::Reference, word("reference", "By reference")),
    (Passing::ValueResult, word("value-result", "By value-result").or("copy-restore")),
    (Passing::Name, word("name", "By name")),
];

const SCOPINGS: &Choices<Scoping> = &[
    (Scoping::Static, word("static", "Static").or("lexical")),
    (Scoping::Dynamic, word("dynamic", "Dynamic")),
];

const FIRST_NUMBERS: &[(&str, &str)] =
    &[("", "No"), ("0", "From 0"), ("1", "From 1"), ("100", "From 100")];

/// The first file of a program, and all options for translating it, with its other files.
pub(crate) fn program_from_line(line: &mut Line) -> Result<(File, ProgramOptions), Diagnostic> {
    let help = "The program, or - for standard input. A C program may have several files";
    let names = line.names(flag("FILE", help).with(Rule::Required));
    let first = line.read(&names.first().cloned().unwrap_or_default())?;
    let mut options = ProgramOptions::from_line(line)?;
    for name in names.iter().skip(1) {
        options.other_files.push(line.read(name)?);
    }
    line.access.sources = names;

    let help = "Accept standard C17 alone, as gcc -std=c17 -pedantic-errors does";
    options.strict = line.switch(flag("--strict", help));
    let jumps = flag("--jumps JUMPS", "How tests are translated").on_page("Jumps");
    line.set_choice(&mut options.jumps, JUMPS, jumps);
    let passing = flag("--parameters WAY", "How scalar parameters are passed");
    line.set_choice(
        &mut options.parameters,
        PASSINGS,
        passing.on_page("Parameters").only_with("run"),
    );
    let scope = flag("--scope SCOPE", "How a routine finds a name that it does not declare");
    line.set_choice(&mut options.scope, SCOPINGS, scope.on_page("Scope").only_with("run"));
    let help = "Number the instructions from FIRST, and jump to numbers in place of labels";
    let first_number = flag("--number FIRST", help).on_page("Number").listing_first(FIRST_NUMBERS);
    options.first_number = line.number_up_to(1_000_000_000, first_number);
    let help = "Another folder in which #include may look";
    line.access.include_folders = line.names(flag("-I FOLDER", help));

    let help = "The most tokens that macros and #include may add to a file, and the most \
        instructions that may follow access links";
    line.limit(&mut options.max_expansion, "--max-expansion N", help);
    let help = "The most files that may include one another in a chain";
    line.limit(&mut options.max_include_depth, "--max-include-depth N", help);
    let help = "The most levels of statements, expressions or declarators inside one another";
    line.limit(&mut options.max_nesting, "--max-nesting N", help);
    Ok((first, options))
}

const PASSES: &Choices<&[Pass]> = &[
    (&[Pass::Constants], word("constants", "Constants")),
    (&[Pass::Algebra], word("algebra", "Algebraic identities")),
    (&[Pass::Unreachable], word("unreachable", "Unreachable code")),
    (&[Pass::Jumps], word("jumps", "Jumps")),
    (&[Pass::Copies], word("copies", "Copies")),
    (&[Pass::Subexpressions], word("subexpressions", "Common subexpressions")),
    (&[Pass::Dead], word("dead", "Dead code")),
    (&[Pass::Invariants], word("invariants", "Loop invariants")),
    (&[Pass::Strength], word("strength", "Strength reduction")),
    (&[Pass::Induction], word("induction", "Induction variables")),
    (Pass::EVERY, word("all", "All ten")),
];

/// The switch `-O`, and the list of `--passes`.
pub(crate) fn optimise_from_line(line: &mut Line, help: &'static str) -> (bool, Vec<Pass>) {
    let optimise = flag("--optimise", help).with(Rule::Short('O')).with(Rule::Alias("optimize"));
    let optimise = line.switch(optimise.on_page("Optimise"));
    let help = "Optimise with these passes alone, in this order. The first eight are those of -O";
    let passes = flag("--passes LIST", help).on_page("Passes").only_with("-O");
    let passes = line.list(PASSES, passes.listing_first(&[("", "The usual eight")]));
    (optimise, passes.concat())
}

/// The passes that `-O` and `--passes` ask for together.
pub(crate) fn passes_to_run(optimise: bool, chosen: &[Pass]) -> &[Pass] {
    if optimise && chosen.is_empty() { &Pass::ALL } else { chosen }
}
