//! `complab transform`

pub(super) mod request;

use crate::context::Context;
use crate::failure::Outcome;
use crate::loaded::Loaded;
use crate::options::Detail;
use crate::present::{Answer, Out};
use crate::views::grammar::{self, Augmented};
use crate::{Format, command};
use complab_parser::internal::{Lost, transform_scheme};
use complab_parser::{
    Grammar, LlTable, Step, Transform, hidden_common_prefix, remaining_ambiguity, write_grammar,
};
use complab_report::Listing;
use complab_source::{Code, Diagnostic, counted, joined};

/// Whether the result is LL(1) is not worked out for a grammar of more symbols than this.
const MOST_SYMBOLS: usize = 5000;

pub(super) struct Transformed {
    loaded: Loaded,
    /// What was done, as in "after left factoring".
    applied: Vec<&'static str>,
    steps: Vec<Step>,
    result: Grammar,
    /// The lines of the result with its actions, if it has some and they could be kept.
    scheme: Option<Vec<String>>,
    /// A sentence on a common prefix that left factoring could not see.
    hidden_prefix: Option<String>,
    /// In text, the whole output is a grammar file that reads back.
    is_grammar_file: bool,
    detail: Detail,
}

pub(super) fn run(context: &mut Context, command: command::Transform) -> Outcome<Transformed> {
    let mut chosen = chosen_transforms(&command);
    let loaded = Loaded::from_file(context, command.grammar, &command.notation)?;
    if chosen.is_empty() {
        chosen = Transform::for_predictive_parser(loaded.grammar());
    }
    let detail = context.detail;

    let mut result = loaded.grammar().clone();
    let (mut applied, mut steps) = (Vec::new(), Vec::new());
    for &transform in &chosen {
        let steps = if detail.steps { Some(&mut steps) } else { None };
        let next = context.run_stage(&loaded.source, |diagnostics| {
            transform.apply(&result, command.max_size, steps, diagnostics)
        })?;
        // Most grammars need no substitution. It is named only if it was asked for, or did
        // something.
        if transform != Transform::Substitute
            || command.substitute
            || write_grammar(&next) != write_grammar(&result)
        {
            applied.push(name_of(transform));
        }
        result = next;
        if transform == Transform::Disambiguate
            && let Some(warning) = remaining_ambiguity(&result, context.options.max_states)
        {
            context.report(&loaded.source, warning);
        }
    }
    let hidden_prefix = match chosen.last() {
        _ if result.symbol_count() >= MOST_SYMBOLS => None,
        Some(Transform::LeftFactor) => hidden_common_prefix(&result)
            .map(|sentence| sentence + " `--substitute` tries to bring it out."),
        Some(Transform::Substitute) => hidden_common_prefix(&result),
        _ => None,
    };
    let scheme = with_actions(&loaded, &chosen, &result, command.max_size).unwrap_or_else(|lost| {
        let message = format!("the result has no actions, as {}", lost.reason);
        let warning = Diagnostic::new(Code::ActionsLost, lost.span, message);
        context.report(&loaded.source, warning.help("write them again for the new grammar"));
        None
    });
    let is_grammar_file = context.options.format == Format::Text && !detail.is_record;
    Ok(Transformed {
        loaded,
        applied,
        steps,
        result,
        scheme,
        hidden_prefix,
        is_grammar_file,
        detail,
    })
}

fn with_actions(
    loaded: &Loaded,
    transforms: &[Transform],
    result: &Grammar,
    max_size: usize,
) -> Result<Option<Vec<String>>, Lost> {
    let reading = &loaded.reading;
    if let span @ Some(_) = reading.yacc_action {
        return Err(Lost { span, reason: "complab does not rewrite the C of a yacc file".into() });
    }
    if reading.actions.is_empty() {
        return Ok(None);
    }
    transform_scheme((reading, loaded.source.text()), transforms, result, max_size).map(Some)
}

/// The transforms that the command asks for, in the order in which they are applied.
fn chosen_transforms(command: &command::Transform) -> Vec<Transform> {
    let all = [
        (command.disambiguate, Transform::Disambiguate),
        (command.remove_epsilon, Transform::RemoveEpsilon),
        (command.remove_units, Transform::RemoveUnits),
        (command.reduce, Transform::Reduce),
        (command.left_recursion, Transform::LeftRecursion),
        (command.left_factor, Transform::LeftFactor),
        (command.substitute, Transform::Substitute),
        (command.cnf, Transform::Cnf),
        (command.gnf, Transform::Gnf),
    ];
    all.into_iter().filter(|&(is_chosen, _)| is_chosen).map(|(_, transform)| transform).collect()
}

/// The words for a transform, as in "after left factoring".
fn name_of(transform: Transform) -> &'static str {
    match transform {
        Transform::Disambiguate => "disambiguation",
        Transform::Reduce => "removing useless symbols",
        Transform::LeftRecursion => "removing left recursion",
        Transform::LeftFactor => "left factoring",
        Transform::Substitute => "substitution",
        Transform::RemoveEpsilon => "removing ε-productions",
        Transform::RemoveUnits => "removing unit productions",
        Transform::Gnf => "conversion to Greibach normal form",
        _ => "conversion to Chomsky normal form",
    }
}

impl Answer for Transformed {
    fn title(&self) -> String {
        if self.is_grammar_file || self.detail.summary {
            return "Transforming a grammar".into();
        }
        format!("Transforming the grammar in {}", self.loaded.source.short_name())
    }

    fn present<'a>(&'a self, out: &mut Out<'a>) {
        self.size(out);
        if self.detail.summary {
            return;
        }
        if let (Out::Document(document), true) = (&mut *out, self.is_grammar_file) {
            document.push(Listing::new(self.as_grammar_file()));
            return;
        }
        out.nested("original", |out| grammar::as_read(out, &self.loaded, Augmented::No));
        if self.detail.steps {
            self.steps(out);
        }
        match out {
            Out::Json(json) => {
                grammar::productions_json(json, &self.result);
                json.set("ll1", self.is_ll1());
                json.set("hidden_prefix", &self.hidden_prefix);
                if let Some(lines) = &self.scheme {
                    json.set("scheme", lines);
                }
            }
            Out::Document(document) => {
                document.section("transformed", self.heading()).push(Listing::new(self.lines()));
                if let Some(sentence) = &self.hidden_prefix {
                    document.paragraph(sentence);
                }
            }
        }
    }
}

impl Transformed {
    fn heading(&self) -> String {
        format!("After {}", joined(&self.applied, "and"))
    }

    fn lines(&self) -> Vec<String> {
        self.scheme.clone().unwrap_or_else(|| write_grammar(&self.result))
    }

    /// `None` if the grammar is too large to tell quickly.
    fn is_ll1(&self) -> Option<bool> {
        if self.result.symbol_count() >= MOST_SYMBOLS {
            return None;
        }
        Some(LlTable::new(&self.result).conflicts(&self.result).next().is_none())
    }

    fn size(&self, out: &mut Out) {
        match out {
            Out::Json(json) => {
                json.set("applied", &self.applied);
                grammar::size_json(json, &self.result);
            }
            Out::Document(document) if self.detail.summary => {
                let productions = counted(self.result.productions().len(), "production");
                let nonterminals = counted(self.result.nonterminals().len(), "nonterminal");
                document.paragraph(format!("{}: {productions}, {nonterminals}.", self.heading()));
            }
            // The productions themselves come next.
            Out::Document(_) => {}
        }
    }

    fn steps<'a>(&'a self, out: &mut Out<'a>) {
        match out {
            Out::Json(json) => json.objects("steps", &self.steps, |json, step| {
                json.set("note", &step.note);
                json.set("rules", &step.rules);
            }),
            Out::Document(document) => {
                for step in &self.steps {
                    document
                        .section("transform-step", &step.note)
                        .push(Listing::new(step.rules.iter().cloned()));
                }
            }
        }
    }

    /// The same parts as a grammar file: the input and the steps as comments, and then the result.
    fn as_grammar_file(&self) -> Vec<String> {
        let indented = |line: &String| format!("    {line}");
        let mut comments = vec![grammar::how_read(&self.loaded)];
        if !self.loaded.reading.ebnf.is_empty() {
            comments.extend(self.loaded.reading.ebnf.iter().map(indented));
            comments.extend([String::new(), "As plain productions:".into()]);
        }
        comments.extend(write_grammar(self.loaded.grammar()).iter().map(indented));
        for step in &self.steps {
            comments.extend([String::new(), step.note.clone()]);
            comments.extend(step.rules.iter().map(indented));
        }
        let remark = if self.result.productions().len() == 0 {
            " (the language is empty, so no rule is left)"
        } else if self.is_ll1() == Some(true) {
            " (the result is LL(1))"
        } else {
            ""
        };
        comments.extend([String::new(), format!("{}{remark}:", self.heading())]);

        let mut lines: Vec<String> =
            comments.iter().map(|line| format!("// {line}").trim_end().into()).collect();
        lines.extend(self.lines());
        if let Some(sentence) = &self.hidden_prefix {
            lines.extend([String::new(), format!("// {sentence}")]);
        }
        lines
    }
}
