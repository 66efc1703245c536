//! `complab transform`

use crate::cli::Format;
use crate::json::Object;
use crate::session::{Outcome, Session, Verdict};
use crate::views::grammar::{GrammarFile, Loaded, grammar_json};
use clap::Args;
use complab_parser::{
    DEFAULT_MAX_SIZE, Grammar, LlTable, LrMethod, LrTable, Step, Transform, write_grammar,
};
use complab_report::{Document, Listing};
use complab_source::{Code, Diagnostic, counted, joined};
use serde_json::json;

#[derive(Args)]
pub struct Arguments {
    /// Give an operator grammar a nonterminal for each level of precedence
    #[arg(long)]
    disambiguate: bool,
    /// Remove useless symbols
    #[arg(long)]
    reduce: bool,
    /// Remove left recursion: immediate, indirect and hidden
    #[arg(long)]
    left_recursion: bool,
    /// Factor out common prefixes until none is left
    #[arg(long)]
    left_factor: bool,
    /// Convert to Chomsky normal form
    #[arg(long)]
    cnf: bool,
    /// The most symbols that a transform may add
    #[arg(long, value_name = "N", default_value_t = DEFAULT_MAX_SIZE, help_heading = "Limits")]
    max_size: usize,
    #[command(flatten)]
    grammar: GrammarFile,
}

/// In the order in which they are applied.
const TRANSFORMS: [(Transform, &str); 5] = [
    (Transform::Disambiguate, "disambiguation"),
    (Transform::Reduce, "removing useless symbols"),
    (Transform::LeftRecursion, "removing left recursion"),
    (Transform::LeftFactor, "left factoring"),
    (Transform::Cnf, "conversion to Chomsky normal form"),
];

pub fn run(session: &mut Session, arguments: &Arguments) -> Outcome {
    let loaded = arguments.grammar.load(session)?;
    let mut chosen = [
        arguments.disambiguate,
        arguments.reduce,
        arguments.left_recursion,
        arguments.left_factor,
        arguments.cnf,
    ];
    if !chosen.contains(&true) {
        chosen[2..4].fill(true);
    }
    let chosen: Vec<(Transform, &str)> = TRANSFORMS
        .into_iter()
        .zip(chosen)
        .filter_map(|(transform, is_chosen)| is_chosen.then_some(transform))
        .collect();
    let (mut grammar, mut steps) = (loaded.grammar().clone(), Vec::new());
    for &(transform, _) in &chosen {
        let steps = session.options.steps.then_some(&mut steps);
        grammar = session.with(&loaded.source, |diagnostics| {
            transform.apply(&grammar, arguments.max_size, steps, diagnostics)
        })?;
        if transform == Transform::Disambiguate {
            warn_if_still_doubtful(session, &loaded, &grammar);
        }
    }

    let title = format!("After {}", joined(chosen.iter().map(|&(_, name)| name), "and"));
    let size = format!(
        "{}, {}",
        counted(grammar.productions().len(), "production"),
        counted(grammar.nonterminals().len(), "nonterminal")
    );
    let (summary, is_text) = (session.options.summary, session.format == Format::Text);
    let json = |object: &mut Object| {
        object.set("production_count", grammar.productions().len())?;
        (!summary).then(|| grammar_json(object, &grammar)).transpose()?;
        (!steps.is_empty())
            .then(|| {
                object.array(
                    "steps",
                    steps.iter().map(|step| json!({"note": step.note, "rules": step.rules})),
                )
            })
            .transpose()
            .map(drop)
    };
    let document = || {
        let mut document = if is_text || summary {
            Document::new("Transforming a grammar")
        } else {
            loaded.document("Transforming the grammar in", false)
        };
        if summary {
            document.paragraph(format!("{title}: {size}."));
        } else if is_text {
            document.push(Listing::new(as_file(&loaded, &steps, &title, &grammar)));
        } else {
            steps.iter().for_each(|step| {
                _ = document.heading(&step.note).push(Listing::new(step.rules.iter().cloned()))
            });
            document.heading(&title).push(Listing::new(write_grammar(&grammar)));
        }
        document
    };
    session.answer(json, document)?;
    Ok(Verdict::Answered)
}

fn warn_if_still_doubtful(session: &mut Session, loaded: &Loaded, grammar: &Grammar) {
    if LrTable::new(grammar, LrMethod::Lalr, session.options.max_states)
        .is_ok_and(|table| table.conflicts(grammar).next().is_some())
    {
        let warning = Diagnostic::new(
            Code::Conflict,
            None,
            "the result is not LALR(1), so it may still be ambiguous",
        );
        let help = "only alternatives such as `E -> E + E` get levels; `complab grammar` on the result searches for an ambiguous sentence";
        session.report(&loaded.source, warning.help(help).into());
    }
}

/// The result as a grammar file, with the input and the steps above it as comments.
fn as_file(loaded: &Loaded, steps: &[Step], title: &str, grammar: &Grammar) -> Vec<String> {
    let indented = |line: &String| format!("    {line}");
    let mut comments = vec![loaded.how_read()];
    comments.extend(write_grammar(loaded.grammar()).iter().map(indented));
    for step in steps {
        comments.extend(
            [String::new(), step.note.clone()].into_iter().chain(step.rules.iter().map(indented)),
        );
    }
    let is_ll1 =
        grammar.symbol_count() < 5000 && LlTable::new(grammar).conflicts(grammar).next().is_none();
    let remark = if grammar.productions().len() == 0 {
        " (the language is empty, so no rule is left)"
    } else if is_ll1 {
        " (the result is LL(1))"
    } else {
        ""
    };
    comments.extend([String::new(), format!("{title}{remark}:")]);
    comments
        .iter()
        .map(|line| format!("// {line}").trim_end().to_string())
        .chain(write_grammar(grammar))
        .collect()
}
