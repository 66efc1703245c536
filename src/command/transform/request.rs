//! The request and the options of `complab transform`.

use crate::File;
use crate::command::grammar_options::{grammar_file, notation};
use crate::command::{Command, Subcommand};
use crate::line::{Line, Rule, flag};
use complab_parser::{DEFAULT_MAX_SIZE, ReadOptions};
use complab_source::Diagnostic;

/// Rewrites a grammar. The chosen transforms are applied in the order of the fields.
///
/// With none chosen, the grammar is prepared for a predictive parser: `left_recursion`,
/// `left_factor`, and `substitute` unless it has indirect left recursion.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Transform {
    /// The grammar.
    pub grammar: File,
    /// How to read it, where the guess is wrong.
    pub notation: ReadOptions,
    /// Give an operator grammar a nonterminal for each level of precedence.
    pub disambiguate: bool,
    /// Remove the ε-productions.
    pub remove_epsilon: bool,
    /// Remove the unit productions.
    pub remove_units: bool,
    /// Remove useless symbols.
    pub reduce: bool,
    /// Remove left recursion.
    pub left_recursion: bool,
    /// Factor out common prefixes.
    pub left_factor: bool,
    /// Factor out common prefixes that a nonterminal hides.
    pub substitute: bool,
    /// Convert to Chomsky normal form.
    pub cnf: bool,
    /// Convert to Greibach normal form.
    pub gnf: bool,
    /// The most symbols that a transform may add.
    pub max_size: usize,
}

impl Transform {
    /// Prepares `grammar` for a predictive parser.
    pub fn new(grammar: File) -> Transform {
        Transform {
            grammar,
            notation: ReadOptions::default(),
            disambiguate: false,
            remove_epsilon: false,
            remove_units: false,
            reduce: false,
            left_recursion: false,
            left_factor: false,
            substitute: false,
            cnf: false,
            gnf: false,
            max_size: DEFAULT_MAX_SIZE,
        }
    }
}

pub(crate) const SUBCOMMAND: Subcommand = Subcommand {
    name: "transform",
    about: "Rewrite a grammar; with no option, prepare it for a predictive parser",
    examples: &[
        "complab transform samples/grammars/expressions.txt --left-recursion --steps",
        "complab transform samples/grammars/predictive.txt --remove-epsilon --remove-units",
    ],
    activity: "Transforming the grammar",
    from_line,
};

fn from_line(line: &mut Line) -> Result<Command, Diagnostic> {
    let mut transform = Transform::new(grammar_file(line)?);

    let help = "Give an operator grammar a nonterminal for each level of precedence";
    transform.disambiguate = line.switch(flag("--disambiguate", help).on_page("Disambiguate"));
    let help = "Remove the ε-productions";
    transform.remove_epsilon = line.switch(flag("--remove-epsilon", help).on_page("ε-productions"));
    let help = "Remove the unit productions";
    transform.remove_units = line.switch(flag("--remove-units", help).on_page("Unit productions"));
    let help = "Remove useless symbols";
    transform.reduce = line.switch(
        flag("--reduce", help).with(Rule::Alias("remove-useless")).on_page("Useless symbols"),
    );
    let help = "Remove left recursion: immediate, indirect and hidden";
    transform.left_recursion = line.switch(
        flag("--left-recursion", help)
            .with(Rule::Alias("remove-left-recursion"))
            .on_page("Left recursion"),
    );
    let help = "Factor out common prefixes until none is left";
    transform.left_factor = line.switch(flag("--left-factor", help).on_page("Left factor"));
    let help = "Also factor out a common prefix that a nonterminal hides, by substituting its \
        alternatives";
    transform.substitute = line.switch(flag("--substitute", help));
    let help = "Convert to Chomsky normal form";
    transform.cnf = line.switch(flag("--cnf", help).on_page("Chomsky normal form"));
    let help = "Convert to Greibach normal form";
    transform.gnf = line.switch(flag("--gnf", help).on_page("Greibach normal form"));

    let help = "The most symbols that a transform may add";
    line.limit(&mut transform.max_size, "--max-size N", help);
    transform.notation = notation(line);
    Ok(transform.into())
}
