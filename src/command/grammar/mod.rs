//! `complab grammar`

mod procedures;
pub(super) mod request;

use crate::command;
use crate::context::Context;
use crate::failure::Outcome;
use crate::loaded::Loaded;
use crate::options::Detail;
use crate::present::{Answer, Out};
use crate::views::grammar::{self, Augmented, names, numbers};
use crate::views::{sets, tree};
use complab_parser::internal::shortest_sentences;
use complab_parser::{
    Ambiguity, CommonPrefix, First, Follow, Grammar, Membership, Method, Symbol, Useless, classify,
    common_prefixes, cycles, find_ambiguity, left_recursion,
};
use complab_report::{Block, Row, Table, Tree};
use complab_source::{counted, joined};

/// A grammar with up to so many productions shows so many of its sentences.
const MOST_PRODUCTIONS: usize = 60;
const SHOWN_SENTENCES: usize = 8;

pub(super) struct Analysis {
    loaded: Loaded,
    first: First,
    follow: Follow,
    useless: Useless,
    classes: Vec<(Method, Membership)>,
    /// `None` for an LR(1) grammar, which needs no search.
    ambiguity: Option<Ambiguity>,
    shows_why: bool,
    detail: Detail,
}

pub(super) fn run(context: &mut Context, command: command::Grammar) -> Outcome<Box<dyn Answer>> {
    let loaded = Loaded::from_file(context, command.grammar, &command.notation)?;
    loaded.check_ll_size(context)?;
    if command.procedures {
        return Ok(Box::new(procedures::of(context, loaded)?));
    }
    Ok(Box::new(analyse(context, loaded, command.why)))
}

pub(super) fn analyse(context: &Context, loaded: Loaded, shows_why: bool) -> Analysis {
    let grammar = loaded.grammar();
    let first = First::new(grammar);
    let follow = Follow::new(grammar, &first);
    let classes = classify(grammar, context.options.max_states);
    let is_lr1 = classes.contains(&(Method::Clr, Membership::Yes));
    let ambiguity = if is_lr1 { None } else { Some(find_ambiguity(grammar)) };
    Analysis {
        useless: Useless::new(grammar),
        loaded,
        first,
        follow,
        classes,
        ambiguity,
        shows_why,
        detail: context.detail,
    }
}

impl Answer for Analysis {
    fn title(&self) -> String {
        format!("The grammar in {}", self.loaded.source.short_name())
    }

    fn present<'a>(&'a self, out: &mut Out<'a>) {
        let grammar = self.loaded.grammar();
        self.size(out);
        if !self.detail.summary {
            grammar::as_read(out, &self.loaded, Augmented::No);
            if self.detail.steps {
                sets::rounds(out, grammar, &self.first);
            }
            sets::first_and_follow(out, grammar, &self.first, &self.follow);
        }
        if self.shows_why {
            sets::why(out, grammar, &self.first, &self.follow);
        }
        if !self.detail.summary {
            self.shape(out);
        }
        self.classes(out);
        if self.classes.contains(&(Method::Ll1, Membership::Yes)) {
            grammar::remark_on_ll1(out, grammar);
        }
        self.ambiguity(out);
    }
}

impl Analysis {
    fn is_empty_language(&self) -> bool {
        self.useless.unproductive.contains(&self.loaded.grammar().start())
    }

    fn size(&self, out: &mut Out) {
        match out {
            Out::Json(json) => {
                grammar::size_json(json, self.loaded.grammar());
                json.set("empty_language", self.is_empty_language());
            }
            Out::Document(document) if self.detail.summary => {
                document.paragraph(grammar::size(self.loaded.grammar()));
            }
            // The productions themselves come next.
            Out::Document(_) => {}
        }
    }

    fn shape(&self, out: &mut Out) {
        let grammar = self.loaded.grammar();
        let Useless { unproductive, unreachable, .. } = &self.useless;
        let (cycles, recursions, prefixes) =
            (cycles(grammar), left_recursion(grammar), common_prefixes(grammar));
        let is_small = grammar.productions().len() <= MOST_PRODUCTIONS;
        let sentences =
            if is_small { shortest_sentences(grammar, SHOWN_SENTENCES) } else { Vec::new() };
        match out {
            Out::Json(json) => {
                let names = |symbols: &[Symbol]| names(grammar, symbols.iter().copied());
                json.set("shortest_sentences", sentences);
                json.set("unproductive", names(unproductive));
                json.set("unreachable", names(unreachable));
                json.array("cycles", cycles.iter().map(|cycle| names(&cycle.symbols)));
                json.objects("left_recursion", &recursions, |json, recursion| {
                    json.set("symbols", names(&recursion.symbols));
                    json.set("kind", recursion.kind());
                    json.array(
                        "productions",
                        recursion.chain.iter().map(|(production, _)| production.number()),
                    );
                });
                json.array(
                    "common_prefixes",
                    prefixes.iter().map(|prefix| numbers(&prefix.productions)),
                );
            }
            Out::Document(document) => {
                let on_one_line = |symbols: &[Symbol]| {
                    if symbols.is_empty() { Vec::new() } else { vec![grammar.spell(symbols)] }
                };
                let recursions = recursions
                    .iter()
                    .map(|found| format!("{} ({})", found.show(grammar), found.kind()));

                let mut facts = Vec::new();
                if self.is_empty_language() {
                    facts.push(("Language", "empty".to_string()));
                }
                if !sentences.is_empty() {
                    let spelt = sentences
                        .iter()
                        .map(|own| if own.is_empty() { "ε".into() } else { own.join(" ") });
                    add_findings(&mut facts, "Shortest sentences", spelt.collect());
                }
                add_findings(&mut facts, "Unproductive", on_one_line(unproductive));
                add_findings(&mut facts, "Unreachable", on_one_line(unreachable));
                add_findings(
                    &mut facts,
                    "Cycles",
                    cycles.iter().map(|cycle| cycle.show(grammar)).collect(),
                );
                add_findings(&mut facts, "Left recursion", recursions.collect());
                add_findings(
                    &mut facts,
                    "Common prefixes",
                    prefixes.iter().map(|prefix| show_prefix(grammar, prefix)).collect(),
                );
                document.section("shape", "Shape").push(Table::facts(facts));
            }
        }
    }

    fn classes(&self, out: &mut Out) {
        match out {
            Out::Json(json) => {
                json.object("classes", |json| {
                    for (method, membership) in &self.classes {
                        json.set(method.name(), membership.holds());
                    }
                });
                json.object("class_reasons", |json| {
                    for (method, membership) in &self.classes {
                        if let Some(reason) = membership.reason() {
                            json.set(method.name(), reason);
                        }
                    }
                });
                let settled = self.classes.iter().filter(|(_, membership)| {
                    matches!(membership, Membership::OnlyWithPrecedence(_))
                });
                json.array("settled_by_precedence", settled.map(|(method, _)| method.name()));
            }
            Out::Document(document) => {
                let mut rows = Vec::new();
                for (method, membership) in &self.classes {
                    let verdict = match membership {
                        Membership::Yes => "yes",
                        Membership::OnlyWithPrecedence(_) => "only with its declared precedence",
                        Membership::No(_) => "no",
                        Membership::Undecided(_) => "undecided",
                    };
                    let reason = if self.detail.summary { None } else { membership.reason() };
                    let cells = [method.title(), verdict, reason.unwrap_or_default()];
                    rows.push(Row::from(cells.map(String::from)).ending_in_prose());
                }
                if !self.detail.summary {
                    document.section("classes", "Classes");
                }
                document.push(Table::new(&["", "", ""], rows));
            }
        }
    }

    fn ambiguity<'a>(&'a self, out: &mut Out<'a>) {
        let grammar = self.loaded.grammar();
        match out {
            Out::Json(json) => match &self.ambiguity {
                Some(Ambiguity::Found(trees)) => json.object("ambiguity", |json| {
                    json.set("sentence", names(grammar, trees[0].sentence()));
                    json.array_with("trees", trees.iter(), |json, found| {
                        json.tree_value(tree::plain(grammar, found));
                    });
                }),
                Some(Ambiguity::NoneUpTo(length)) => {
                    json.set_null("ambiguity");
                    json.set("unambiguous_up_to", length);
                }
                None => json.set_null("ambiguity"),
            },
            Out::Document(document) if self.detail.summary => {
                document.paragraph(self.ambiguity_verdict());
            }
            Out::Document(document) => {
                document.section("ambiguity", "Ambiguity");
                match &self.ambiguity {
                    Some(Ambiguity::NoneUpTo(_)) => document.paragraph(self.ambiguity_verdict()),
                    known => document.verdict(known.is_none(), self.ambiguity_verdict()),
                };
                if let Some(Ambiguity::Found(trees)) = &self.ambiguity {
                    let picture = |(found, number)| {
                        Tree::new(format!("tree-{number}"), tree::plain(grammar, found))
                    };
                    document.push(Block::Trees(trees.iter().zip(1..).map(picture).collect()));
                }
            }
        }
    }

    fn ambiguity_verdict(&self) -> String {
        match &self.ambiguity {
            None => "The grammar is unambiguous, since it is LR(1).".into(),
            Some(Ambiguity::Found(trees)) => format!(
                "The grammar is ambiguous. A shortest sentence with two parse trees is `{}`.",
                self.loaded.grammar().spell(&trees[0].sentence())
            ),
            Some(Ambiguity::NoneUpTo(0)) => {
                "The search found no ambiguous sentence, which proves nothing.".into()
            }
            Some(Ambiguity::NoneUpTo(length)) => format!(
                "No sentence of up to {} has two parse trees. \
                 The search says nothing of longer ones.",
                counted(*length, "terminal")
            ),
        }
    }
}

/// A row for each finding, with `name` on the first. With no finding, one row says so.
fn add_findings(
    facts: &mut Vec<(&'static str, String)>,
    name: &'static str,
    findings: Vec<String>,
) {
    if findings.is_empty() {
        facts.push((name, "none".into()));
    }
    for (place, finding) in findings.into_iter().enumerate() {
        facts.push((if place == 0 { name } else { "" }, finding));
    }
}

/// "(1) and (2) start with i E t S"
fn show_prefix(grammar: &Grammar, prefix: &CommonPrefix) -> String {
    let numbers = prefix.productions.iter().map(|production| format!("({})", production.number()));
    let symbols = &grammar.body(prefix.productions[0])[..prefix.length];
    format!("{} start with {}", joined(numbers, "and"), grammar.spell(symbols))
}
