//! The parts of the result of `regex` and `automaton`.

use super::{Automata, Built, Comparison, Dfas, MOST_STEPPED, Rest, Start, Test};
use crate::Status;
use crate::failure::{Outcome, usage_error};
use crate::json::Json;
use crate::present::{Answer, Export, Out};
use crate::views::automata::{AutomatonView, Names};
use crate::views::minimisation::MinimisationSteps;
use crate::views::subset::SubsetSteps;
use crate::views::{arden, direct, grammar, jflap, minimisation_by_hand, walk};
use complab_lexer::Subsets;
use complab_lexer::{Dfa, Difference, State};
use complab_parser::write_grammar;
use complab_report::{Listing, Row, Table};
use complab_source::{counted, excerpt};
use std::collections::HashSet;

const EPSILON_FREE: &str = "ε-free NFA";
const DFA: &str = "DFA by subset construction";
const MINIMAL: &str = "Minimal DFA";

impl Answer for Automata {
    fn title(&self) -> String {
        match self.start.syntax {
            Some(_) => format!("Automata for {}", excerpt(self.regex())),
            None => format!("The automaton in {}", self.start.source.short_name()),
        }
    }

    fn present<'a>(&'a self, out: &mut Out<'a>) {
        self.expression(out);
        if let (Some(dfas), Some(rest)) = (&self.dfas, &self.rest) {
            match &dfas.built {
                Built::Subsets(subsets) => {
                    self.nfa(out);
                    self.epsilon_free(out, rest);
                    self.dfa(out, (dfas, subsets), rest);
                }
                Built::Direct(built) => {
                    let view = self.dfa_view(&built.dfa, &rest.dfa_names);
                    direct::present(out, built, view, (self.detail.steps, self.is_stepped(dfas)));
                }
            }
            self.minimal(out, dfas, rest);
        } else {
            self.state_counts(out);
        }
        self.conversions(out);
        self.tests(out);
        if let Some(comparison) = &self.comparison {
            self.equivalence(out, comparison);
        }
    }

    fn export(&self, export: Export) -> Outcome<String> {
        let Export::Jflap(picture) = export else { return Err(export.refusal()) };
        let Start { nfa, names, .. } = &self.start;
        let stages = self.dfas.as_ref().zip(self.rest.as_ref());
        let view = match (picture.unwrap_or("minimal"), stages) {
            ("nfa", _) => AutomatonView::nfa(nfa, names),
            (_, None) => {
                return Err(usage_error("the DFA is past the limit, so it cannot be written")
                    .help("`--max-states N` raises the limit")
                    .into());
            }
            ("epsilon-free", Some((_, rest))) => AutomatonView::nfa(&rest.epsilon_free, names),
            ("dfa", Some((dfas, rest))) => self.dfa_view(dfas.built.dfa(), &rest.dfa_names),
            ("minimal", Some((dfas, rest))) => {
                self.dfa_view(dfas.minimal.dfa(), &rest.minimal_names)
            }
            (other, _) => {
                let error = usage_error(format!("there is no picture `{}`", excerpt(other)));
                return Err(error.help("the pictures are nfa, epsilon-free, dfa, minimal").into());
            }
        };
        Ok(jflap::file(&view)?)
    }

    fn status(&self) -> Status {
        Status::answered_if(
            self.comparison.as_ref().is_none_or(|comparison| comparison.difference.is_none()),
        )
    }
}

impl Automata {
    fn regex(&self) -> &str {
        &self.start.regex
    }

    fn nfa_title(&self) -> &'static str {
        if self.start.syntax.is_some() { "Thompson's ε-NFA" } else { "The automaton as read" }
    }

    fn dfa_view<'a>(&self, dfa: &'a Dfa, names: &'a Names) -> AutomatonView<'a> {
        if self.shows_dead_state {
            AutomatonView::complete_dfa(dfa, names)
        } else {
            AutomatonView::dfa(dfa, names)
        }
    }

    /// Whether a page steps through the constructions.
    fn is_stepped(&self, dfas: &Dfas) -> bool {
        self.detail.is_page
            && self.dfa_view(dfas.built.dfa(), &Names::Numbers).state_count() <= MOST_STEPPED
    }

    fn expression(&self, out: &mut Out) {
        let Some(syntax) = self.start.syntax else { return };
        match out {
            Out::Json(json) => {
                json.set("regex", self.regex());
                json.set("syntax", syntax.name());
            }
            Out::Document(document) => {
                let facts = [
                    ("Regular expression", self.regex().to_string()),
                    ("Syntax", syntax.name().into()),
                ];
                document.push(Table::facts(facts));
            }
        }
    }

    fn state_counts(&self, out: &mut Out) {
        // Removing the ε moves keeps the states.
        let nfa_states = Some(self.start.nfa.states().len());
        let count = |dfa: &Dfa| self.dfa_view(dfa, &Names::Numbers).state_count();
        let stages = [
            ("nfa", self.nfa_title(), nfa_states),
            ("epsilon_free", EPSILON_FREE, nfa_states),
            ("dfa", DFA, self.dfas.as_ref().map(|dfas| count(dfas.built.dfa()))),
            ("minimal", MINIMAL, self.dfas.as_ref().map(|dfas| count(dfas.minimal.dfa()))),
        ];
        let mut stages = stages.to_vec();
        if let Some(Dfas { built: Built::Direct(_), .. }) = &self.dfas {
            stages.drain(..2);
            stages[0].1 = direct::DFA;
        }
        match out {
            Out::Json(json) => {
                for (key, _, count) in stages {
                    match count {
                        Some(count) => json.object(key, |json| json.set("state_count", count)),
                        None => json.set_null(key),
                    }
                }
            }
            Out::Document(document) => {
                let show = |count: Option<usize>| {
                    count.map_or("past the limit".into(), |count| counted(count, "state"))
                };
                document.push(Table::facts(Vec::from_iter(
                    stages.into_iter().map(|(_, title, count)| (title, show(count))),
                )));
            }
        }
    }

    fn nfa<'a>(&'a self, out: &mut Out<'a>) {
        let view = AutomatonView::nfa(&self.start.nfa, &self.start.names);
        match out {
            Out::Json(json) => {
                json.object("nfa", |json| view.json(json));
                // A long label is cut short, so each symbol's exact ranges are given too.
                let alphabet = self.start.nfa.alphabet();
                json.objects("alphabet", alphabet.symbols(), |json, symbol| {
                    json.set("symbol", alphabet.set(symbol).to_string());
                    json.set("ranges", alphabet.set(symbol).ranges());
                });
            }
            Out::Document(document) => {
                document
                    .section("nfa", heading(self.nfa_title(), view))
                    .push(view.graph("nfa"))
                    .push(view.grid(None));
            }
        }
    }

    fn epsilon_free<'a>(&'a self, out: &mut Out<'a>, rest: &'a Rest) {
        let (nfa, names) = (&self.start.nfa, &self.start.names);
        let view = AutomatonView::nfa(&rest.epsilon_free, names);
        match out {
            Out::Json(json) => json.object("epsilon_free", |json| {
                view.json(json);
                sets_json(json, "closures", nfa.states(), names, |state| {
                    names.list(&nfa.closure(&[state]))
                });
            }),
            // A typed automaton without ε moves would only be shown again.
            Out::Document(_) if self.start.syntax.is_none() && !nfa.has_epsilon_moves() => {}
            Out::Document(document) => {
                let closure = Box::new(move |state| names.set(&nfa.closure(&[state])));
                document
                    .section("epsilon-free", heading(EPSILON_FREE, view))
                    .push(view.grid(Some(("ε-closure", closure))));
                document.push(view.graph("epsilon-free").on_request());
            }
        }
    }

    fn dfa<'a>(
        &'a self,
        out: &mut Out<'a>,
        (dfas, subsets): (&'a Dfas, &'a Subsets),
        rest: &'a Rest,
    ) {
        let (nfa, nfa_names) = (&self.start.nfa, &self.start.names);
        let view = self.dfa_view(subsets.dfa(), &rest.dfa_names);
        let steps = SubsetSteps { nfa, subsets, nfa_names, dfa_names: &rest.dfa_names };
        match out {
            Out::Json(json) => {
                json.set("deterministic", rest.was_deterministic);
                json.object("dfa", |json| {
                    view.json(json);
                    let members = |state| nfa_names.list(&subsets.members(nfa, state));
                    sets_json(json, "sets", subsets.dfa().states(), &rest.dfa_names, members);
                    if self.detail.steps {
                        steps.json(json);
                    }
                });
            }
            Out::Document(document) if rest.was_deterministic => {
                let mut text = "It is deterministic already.".to_string();
                let unreachable = nfa.states().len() - subsets.dfa().states().len();
                if unreachable > 0 {
                    text +=
                        &format!(" The start state never leads to {unreachable} of its states.");
                }
                document.paragraph(text).push(view.graph("dfa").on_request());
            }
            Out::Document(document) => {
                document.section("dfa", heading(DFA, view));
                if self.detail.steps || self.is_stepped(dfas) {
                    document
                        .push(steps.stepper(self.is_stepped(dfas)).elsewhere(self.detail.steps));
                }
                let members = Box::new(move |state| nfa_names.set(&subsets.members(nfa, state)));
                document.push(view.grid(Some(("NFA states", members)))).push(view.graph("dfa"));
            }
        }
    }

    fn minimal<'a>(&'a self, out: &mut Out<'a>, dfas: &'a Dfas, rest: &'a Rest) {
        let (minimal, dfa_names) = (&dfas.minimal, &rest.dfa_names);
        let view = self.dfa_view(minimal.dfa(), &rest.minimal_names);
        let steps = MinimisationSteps {
            dfa: dfas.built.dfa(),
            names: dfa_names,
            minimal,
            splits: &dfas.splits,
        };
        match out {
            Out::Json(json) => {
                json.object("minimal", |json| {
                    view.json(json);
                    let merged = |state| dfa_names.list(minimal.merged(state));
                    sets_json(json, "merges", minimal.dfa().states(), &rest.minimal_names, merged);
                    if let Some(working) = &dfas.by_hand {
                        minimisation_by_hand::json(json, working, (steps.dfa, dfa_names));
                    } else if self.detail.steps {
                        steps.json(json);
                    }
                });
            }
            Out::Document(document) => {
                document.section("minimal", heading(MINIMAL, view));
                if let Some(working) = &dfas.by_hand {
                    let stepping = (self.detail.steps, self.is_stepped(dfas));
                    minimisation_by_hand::present(
                        document,
                        working,
                        (steps.dfa, dfa_names),
                        stepping,
                    );
                } else if self.detail.steps || self.is_stepped(dfas) {
                    document.push(steps.stepper().elsewhere(self.detail.steps));
                }
                let merged = Box::new(move |state| dfa_names.set(minimal.merged(state)));
                document
                    .push(view.grid(Some(("Merges", merged))))
                    .push(view.graph("minimal").main());
            }
        }
    }

    fn conversions<'a>(&'a self, out: &mut Out<'a>) {
        if let Some(solution) = &self.solution {
            let view = AutomatonView::nfa(&self.start.nfa, &self.start.names);
            let is_stepped = self.detail.is_page && view.state_count() <= MOST_STEPPED;
            arden::present(out, solution, view, (self.detail.steps, is_stepped));
        }
        match (&self.grammar, out) {
            (Some(made), Out::Json(json)) => grammar::productions_json(json, made),
            (Some(made), Out::Document(document)) => {
                document.section("to-grammar", "Right-linear grammar");
                if made.productions().len() == 0 {
                    document.paragraph("The language is empty, so there is no production.");
                } else {
                    document.push(Listing::new(write_grammar(made)));
                }
            }
            (None, _) => {}
        }
    }

    fn tests(&self, out: &mut Out) {
        match out {
            Out::Json(json) => {
                // A key stands once, even if a word was given twice.
                let mut seen = HashSet::new();
                let distinct: Vec<&Test> =
                    self.tests.iter().filter(|test| seen.insert(&test.as_typed)).collect();
                json.object("tests", |json| {
                    for test in &distinct {
                        json.set(&test.as_typed, test.is_accepted);
                    }
                });
                let paths = distinct.iter().filter_map(|test| Some((test, self.path(test)?)));
                json.objects("paths", paths, |json, (test, (path, reason))| {
                    json.set("word", &test.as_typed);
                    json.set("path", path);
                    json.set("reason", reason);
                });
            }
            Out::Document(_) if self.tests.is_empty() => {}
            Out::Document(document) => {
                let heads: &[&str] = match self.rest {
                    Some(_) => &["Word", "Path in the minimal DFA", "Verdict"],
                    None => &["Word", "Verdict"],
                };
                let rows: Vec<Row> = self.tests.iter().map(|test| self.test_row(test)).collect();
                document.section("words", "Words").push(Table::new(heads, rows));
            }
        }
    }

    fn test_row(&self, test: &Test) -> Row {
        let word = show_word(&test.word);
        let verdict = if test.is_accepted { "accepted" } else { "rejected" };
        let cells = match self.path(test) {
            Some((path, Some(reason))) => vec![word, path, format!("{verdict}: {reason}")],
            Some((path, None)) => vec![word, path, verdict.into()],
            None => vec![word, verdict.into()],
        };
        Row::from(cells).verdict(test.is_accepted).ending_in_prose()
    }

    /// A word's way through the minimal DFA, and why it is rejected if it is. `None` if that DFA is
    /// not shown.
    fn path(&self, test: &Test) -> Option<(String, Option<String>)> {
        let (dfa, names) = (self.dfas.as_ref()?.minimal.dfa(), &self.rest.as_ref()?.minimal_names);
        let walk = dfa.walk(&test.word);
        let reason = dfa.rejection(&walk).map(|rejection| walk::reason(&rejection, names));
        Some((walk::path(&walk, &test.word, names), reason))
    }

    fn equivalence(&self, out: &mut Out, Comparison { other_regex, difference }: &Comparison) {
        match out {
            Out::Json(json) => {
                json.set("equivalent", difference.is_none());
                json.set("witness", difference.as_ref().map(|difference| &difference.word));
                json.set(
                    "witness_in_first",
                    difference.as_ref().map(|difference| difference.in_first),
                );
            }
            Out::Document(document) => {
                let own = match self.start.syntax {
                    Some(_) => format!("`{}`", excerpt(self.regex())),
                    None => "the automaton".into(),
                };
                let other = format!("`{}`", excerpt(other_regex));
                let verdict = match difference {
                    None => format!("Equal: {own} and {other} have the same language."),
                    Some(Difference { word, in_first, .. }) => {
                        let (has, lacks) = if *in_first { (own, other) } else { (other, own) };
                        format!(
                            "Different. A shortest word that tells them apart is `{}`: \
                             {has} accepts it, and {lacks} does not.",
                            show_word(word)
                        )
                    }
                };
                document.section("equivalence", "Equivalence");
                document.verdict(difference.is_none(), verdict);
            }
        }
    }
}

fn heading(title: &str, view: AutomatonView) -> String {
    format!("{title}: {}", counted(view.state_count(), "state"))
}

fn show_word(word: &str) -> String {
    if word.is_empty() { "ε".into() } else { word.into() }
}

/// For each state, the states of the stage before that it stands for.
fn sets_json(
    json: &mut Json,
    key: &str,
    states: impl Iterator<Item = State>,
    names: &Names,
    members: impl Fn(State) -> Vec<String>,
) {
    json.object(key, |json| {
        for state in states {
            json.set(&names.of(state), members(state));
        }
    });
}
