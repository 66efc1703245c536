//! `complab translate`

use super::parse::{Engine, Input, Method, Parsed};
use crate::json::{self, Object};
use crate::session::{Outcome, Session, Verdict, usage};
use crate::views::grammar::{Loaded, Notation};
use crate::views::tree;
use clap::Args;
use complab_parser::{Attribute, ReadOptions, Scheme, Translation, split_input};
use complab_report::{Document, Listing, Table, Tree, TreeNode};
use complab_source::{Code, Diagnostic, Limit};
use std::io;
use std::path::PathBuf;

#[derive(Args)]
pub struct Arguments {
    /// A grammar with actions in braces, or - for standard input
    scheme: PathBuf,
    #[command(flatten)]
    input: Input,
    /// The method that finds the parse tree [default: the simplest that fits]
    #[arg(long)]
    method: Option<Method>,
    #[command(flatten)]
    notation: Notation,
}

pub fn scheme_options(mut options: ReadOptions) -> ReadOptions {
    options.scheme = true;
    options
}

pub fn run(session: &mut Session, arguments: &Arguments) -> Outcome {
    if arguments.method == Some(Method::Cyk) {
        return Err(usage("`cyk` parses a converted grammar, which has no actions")
            .help("`--method earley` takes any grammar as it is")
            .into());
    }
    let scheme_source = session.read(&arguments.scheme)?;
    let loaded =
        Loaded::new(session, scheme_source, &scheme_options(arguments.notation.options()))?;
    let translator =
        Translator::new(session, &loaded, arguments.method, arguments.input.max_steps)?;
    let source = arguments.input.read(session)?;
    let tokens = split_input(loaded.grammar(), &source.text);
    let parsed = session
        .with(&source, |diagnostics| translator.engine.parse(&source.text, &tokens, diagnostics))?;
    let Some(translated) = translator.translate(&parsed)? else { return Ok(Verdict::Refused) };
    if let Some(count) = parsed.count.as_ref().filter(|count| count.is_ambiguous()) {
        let warning = Diagnostic::new(
            Code::Ambiguous,
            None,
            format!(
                "the input has {count} parse trees, and the smallest that groups to the left was translated"
            ),
        );
        session.report(
            &source,
            warning
                .help("declare precedence above the rules, as in `%left + -` and `%left * /`")
                .into(),
        );
    }
    let error = translated.translation.error.clone();
    error.iter().for_each(|error| session.report(&loaded.source, error.clone().into()));
    let document = || {
        let mut document = translator.document();
        document.append(translated.document(true));
        document
    };
    session.answer(|object| translated.json(object), document)?;
    Ok(Verdict::of(error.is_none()))
}

pub struct Translator<'a> {
    pub engine: Engine<'a>,
    scheme: Scheme,
    max_steps: usize,
    steps: bool,
    summary: bool,
}

pub struct Translated<'a> {
    translator: &'a Translator<'a>,
    parsed: &'a Parsed<'a>,
    pub translation: Translation,
}

impl<'a> Translator<'a> {
    pub fn new(
        session: &mut Session,
        loaded: &'a Loaded,
        method: Option<Method>,
        max_steps: usize,
    ) -> Outcome<Self> {
        let scheme = session.need(&loaded.source, |diagnostics| {
            Scheme::new(&loaded.reading, &loaded.source.text, diagnostics)
        })?;
        let mut engine = Engine::new(session, loaded, method, false, max_steps)?;
        engine.shows_work = false;
        Ok(Translator {
            engine,
            scheme,
            max_steps,
            steps: session.options.steps,
            summary: session.options.summary,
        })
    }

    /// `None` if the input was rejected.
    pub fn translate(&'a self, parsed: &'a Parsed<'a>) -> Result<Option<Translated<'a>>, Limit> {
        let lexemes: Vec<&str> = parsed.lexemes.iter().map(String::as_str).collect();
        let translate = |tree| {
            self.scheme.translate(
                self.engine.grammar(),
                tree,
                &lexemes,
                !self.summary,
                self.max_steps,
            )
        };
        Ok(parsed.trees.first().map(translate).transpose()?.map(|translation| Translated {
            translator: self,
            parsed,
            translation,
        }))
    }

    fn source_of(&self, span: complab_source::Span) -> String {
        self.engine.loaded.source.at(span).split_whitespace().collect::<Vec<_>>().join(" ")
    }

    /// The scheme as it was read.
    pub fn document(&self) -> Document<'_> {
        let (loaded, grammar) = (self.engine.loaded, self.engine.grammar());
        let mut document = Document::new(format!("Translating by {}", loaded.source.name));
        let mut actions = loaded.reading.actions.iter().peekable();
        let row = move |production| {
            let (body, mut words) = (
                grammar.body(production),
                vec![grammar.name(grammar.head(production)).to_string(), "→".into()],
            );
            words.extend(body.is_empty().then(|| "ε".into()));
            for place in 0..=body.len() {
                while let Some(action) = actions
                    .next_if(|action| action.production == production && action.place == place)
                {
                    words.push(format!("{{ {} }}", self.source_of(action.span)));
                }
                words.extend(
                    (place < body.len()).then(|| loaded.reading.written(production, place).into()),
                );
            }
            [format!("({})", production.number()), words.join(" ")]
        };
        if !self.summary {
            document
                .heading("Scheme")
                .push(Table::new(&["", ""], grammar.productions().map(row)).right(&[0]))
                .paragraph(loaded.how_read());
        }
        document
    }
}

fn node_tree(nodes: &[(String, usize)]) -> impl Iterator<Item = TreeNode> {
    nodes.iter().map(|(label, depth)| TreeNode::new(label, *depth))
}

impl<'a> Translated<'a> {
    pub fn json(&self, object: &mut Object) -> io::Result<()> {
        object.set("output", &self.translation.output)?;
        self.attributes_json(object)?;
        if self.translator.summary {
            return Ok(());
        }
        json::tree(
            object.key("tree")?,
            tree::plain(self.translator.engine.grammar(), &self.parsed.trees[0]),
        )?;
        object.set("annotations", &self.translation.annotations)
    }

    pub fn attributes_json(&self, object: &mut Object) -> io::Result<()> {
        object.object("attributes", |object| {
            self.translation.attributes.iter().try_for_each(|(name, attribute)| match attribute {
                Attribute::Whole(number) => object.set(name, number),
                Attribute::Real(number) => object.set(name, number),
                Attribute::Truth(truth) => object.set(name, truth),
                Attribute::Text(text) => object.set(name, text),
                Attribute::Node(nodes, _) => json::tree(object.key(name)?, node_tree(nodes)),
            })
        })
    }

    /// What the actions printed, or else the first tree that they built, on one line.
    pub fn result(&self) -> String {
        let built = self.translation.attributes.iter().find_map(|(_, attribute)| {
            if let Attribute::Node(_, text) = attribute { Some(text) } else { None }
        });
        built
            .filter(|_| self.translation.output.is_empty())
            .unwrap_or(&self.translation.output)
            .trim()
            .into()
    }

    /// A document that is `whole` has headings and the annotated tree; any other has the trees that
    /// the actions built.
    pub fn document(&'a self, whole: bool) -> Document<'a> {
        let (Translation { output, attributes, annotations, order, .. }, translator) =
            (&self.translation, self.translator);
        let (grammar, parsed) = (translator.engine.grammar(), &self.parsed.trees[0]);
        let mut document = Document::new("");
        if translator.steps {
            let row = |(&(node, span), step): (&(usize, _), usize)| {
                [
                    step.to_string(),
                    parsed.nodes()[node]
                        .production
                        .map_or(String::new(), |production| grammar.show(production)),
                    translator.source_of(span),
                ]
            };
            whole.then(|| document.heading("Actions, in the order in which they ran"));
            document.push(
                Table::new(&["Step", "At", "Action"], order.iter().zip(1..).map(row)).right(&[0]),
            );
        }
        if whole && !translator.summary {
            let notes = move |place: usize, node: &_| {
                [tree::lexeme(grammar, node, &self.parsed.lexemes), annotations[place].clone()]
                    .concat()
            };
            document.heading("Annotated parse tree").push(Tree::new(
                "annotated-tree",
                tree::nodes(grammar, parsed, move |shown, place, node| {
                    shown.noted(notes(place, node))
                }),
            ));
        }
        if whole && !output.is_empty() {
            document.heading("Output").push(Listing::new(output.lines().map(String::from)));
        }
        whole.then(|| document.heading("Attributes of the root"));
        for (name, attribute) in attributes
            .iter()
            .filter(|(_, attribute)| whole || matches!(attribute, Attribute::Node(..)))
        {
            let subject = format!("{}.{name} =", grammar.name(grammar.start()));
            let lines = match attribute {
                Attribute::Whole(number) => vec![format!("{subject} {number}")],
                Attribute::Real(number) => vec![format!("{subject} {number}")],
                Attribute::Truth(truth) => vec![format!("{subject} {truth}")],
                Attribute::Text(text) if text.contains('\n') => [subject]
                    .into_iter()
                    .chain(text.lines().map(|line| format!("    {line}")))
                    .collect(),
                Attribute::Text(text) => vec![format!("{subject} \"{text}\"")],
                Attribute::Node(_, text) => vec![format!("{subject} {text}")],
            };
            whole.then(|| document.push(Listing::new(lines)));
            if let (Attribute::Node(nodes, _), false) = (attribute, translator.summary) {
                document.push(Tree::new(name, node_tree(nodes)));
            }
        }
        document
    }
}
