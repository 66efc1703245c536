//! `complab translate`

pub(super) mod request;

use crate::command::Translate;
use crate::context::Context;
use crate::failure::{Failure, Outcome, usage_error};
use crate::loaded::Loaded;
use crate::options::Detail;
use crate::present::{Answer, Out};
use crate::views::dependencies::{self, DependencyView};
use crate::views::translation::{self, TranslationView};
use crate::{Format, Status};
use complab_parser::internal::{Classification, Dependencies};
use complab_parser::{
    Engine, Method, Parse, ParseOptions, Scheme, Translation, TreeCount, split_input,
};
use complab_source::{Code, Diagnostic, Limit};

pub(super) struct Translated {
    loaded: Loaded,
    class: Classification,
    /// `None` if only the class is asked for.
    result: Option<(Parse, Translation)>,
    /// For the steps, and for the formats that have pictures.
    dependencies: Option<Dependencies>,
    detail: Detail,
}

pub(super) fn run(context: &mut Context, mut command: Translate) -> Outcome<Translated> {
    if command.method == Some(Method::Cyk) {
        let error = usage_error("`cyk` parses a converted grammar, which has no actions");
        return Err(error.help("`--method earley` takes any grammar as it is").into());
    }
    command.notation.scheme = true;
    let loaded = Loaded::from_file(context, command.scheme, &command.notation)?;
    let (scheme, engine) = prepare(context, &loaded, command.method, command.max_steps)?;
    let (class, detail) = (scheme.classify(&loaded.reading), context.detail);
    if command.class_only {
        return Ok(Translated { loaded, class, result: None, dependencies: None, detail });
    }

    let input = context.decode(command.input)?;
    let tokens = split_input(loaded.grammar(), input.text());
    let parse = context
        .run_stage(&input, |diagnostics| engine.parse(input.text(), &tokens, diagnostics))?;
    let translation =
        translate(&scheme, &engine, &parse, context.detail)?.ok_or(Failure::Refused)?;

    if let Some(count) = &parse.tree_count
        && count.is_ambiguous()
    {
        context.report(&input, ambiguity_warning(count));
    }
    if let Some(error) = &translation.error {
        context.report(&loaded.source, error.clone());
    }
    let has_pictures = !matches!(context.options.format, Format::Text | Format::Json);
    let dependencies = (detail.steps || has_pictures && !detail.summary)
        .then(|| scheme.dependencies(&parse.trees[0], &translation));
    Ok(Translated { loaded, class, result: Some((parse, translation)), dependencies, detail })
}

/// Reads a scheme's actions, and builds the parser that finds its trees.
pub(super) fn prepare(
    context: &mut Context,
    loaded: &Loaded,
    method: Option<Method>,
    max_steps: usize,
) -> Outcome<(Scheme, Engine)> {
    let source = &loaded.source;
    let scheme = context.run_reader(source, |diagnostics| {
        Scheme::new(&loaded.reading, source.text(), diagnostics)
    })?;
    let mut options = ParseOptions::default();
    options.method = method;
    options.keep_work = false;
    options.max_steps = max_steps;
    Ok((scheme, loaded.engine(context, options)?))
}

/// Runs the actions on the first tree of `parse`. `None` if the input was rejected.
pub(super) fn translate(
    scheme: &Scheme,
    engine: &Engine,
    parse: &Parse,
    detail: Detail,
) -> Result<Option<Translation>, Limit> {
    let Some(tree) = parse.trees.first() else { return Ok(None) };
    let lexemes: Vec<&str> = parse.lexemes.iter().map(String::as_str).collect();
    let annotate = !detail.summary;
    Ok(Some(scheme.translate(
        engine.tree_grammar(),
        tree,
        &lexemes,
        annotate,
        engine.options().max_steps,
    )?))
}

fn ambiguity_warning(count: &TreeCount) -> Diagnostic {
    let message = format!(
        "the input has {count} parse trees, and the smallest that groups to the left was translated"
    );
    Diagnostic::new(Code::Ambiguous, None, message)
        .help("declare precedence above the rules, as in `%left + -` and `%left * /`")
}

impl Answer for Translated {
    fn title(&self) -> String {
        format!("Translating by {}", self.loaded.source.short_name())
    }

    fn present<'a>(&'a self, out: &mut Out<'a>) {
        if !self.detail.summary {
            translation::scheme(out, &self.loaded);
        }
        let (loaded, detail) = (&self.loaded, self.detail);
        let Some((parse, translation)) = &self.result else {
            return dependencies::class(out, loaded, &self.class);
        };
        let (tree, lexemes) = (&parse.trees[0], &parse.lexemes);
        let view = TranslationView { loaded, tree, lexemes, translation, detail };
        view.present(out);
        dependencies::class(out, loaded, &self.class);
        if let Some(graph) = &self.dependencies {
            DependencyView { loaded, tree, graph, detail }.present(out);
            view.tree_with_actions(out);
        }
    }

    fn status(&self) -> Status {
        Status::answered_if(self.result.iter().all(|(_, translation)| translation.error.is_none()))
    }
}
