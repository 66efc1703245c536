//! `complab regex` and `complab automaton`

use crate::input::Source;
use crate::json::Object;
use crate::session::{Outcome, Session, Verdict};
use crate::views::automata::{self, Names, View, letters, set};
use crate::views::constructions::{Minimisation, subset_steps};
use clap::{Args, ValueEnum};
use complab_lexer::{
    Automaton, Difference, LazyDfa, Nfa, Regex, State, Subsets, Syntax, difference, minimise,
    remove_epsilon, subset_construction, thompson,
};
use complab_report::{Document, Table};
use complab_source::{Code, Diagnostic, Limit, counted, excerpt};
use std::io;
use std::path::PathBuf;
use std::rc::Rc;

#[derive(Args)]
pub struct RegexArguments {
    /// The regular expression, in quotes; - reads it from standard input
    #[arg(allow_hyphen_values = true, required_unless_present = "input_file")]
    regex: Option<String>,
    /// Read the regular expression from a file
    #[arg(long, value_name = "FILE", conflicts_with = "regex")]
    input_file: Option<PathBuf>,
    #[command(flatten)]
    questions: Questions,
}

#[derive(Args)]
pub struct AutomatonArguments {
    /// A transition table or a list of moves, or - for standard input
    file: PathBuf,
    #[command(flatten)]
    questions: Questions,
}

#[derive(Args)]
struct Questions {
    /// Show the path that WORD takes; may be given several times
    #[arg(long, value_name = "WORD", allow_hyphen_values = true)]
    test: Vec<String>,
    /// Decide whether REGEX has the same language, and give a shortest word that tells them apart
    #[arg(long, value_name = "REGEX", allow_hyphen_values = true)]
    equals: Option<String>,
    /// The syntax of regular expressions [default: a guess]
    #[arg(long)]
    syntax: Option<SyntaxName>,
    /// Show the dead state
    #[arg(long)]
    complete: bool,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum SyntaxName {
    /// As the regex crate: [a-z]+
    Standard,
    /// + is union and . is concatenation: (a+b)*.a
    Textbook,
    /// The lab sheet's: 0.(0-9)+
    Sheet,
}

impl From<SyntaxName> for Syntax {
    fn from(name: SyntaxName) -> Syntax {
        [Syntax::Standard, Syntax::Textbook, Syntax::Sheet][name as usize]
    }
}

fn read_regex(
    session: &mut Session,
    source: &Rc<Source>,
    chosen: Option<SyntaxName>,
    beside: Option<Syntax>,
) -> Outcome<(Nfa, Syntax)> {
    let (syntax, doubt) =
        chosen.map_or_else(|| Syntax::guess(&source.text, beside), |name| (name.into(), None));
    let regex = Regex::parse(&source.text, syntax).map_err(|error| session.fail(source, error))?;
    doubt.into_iter().for_each(|doubt| session.report(source, doubt.into()));
    Ok((thompson(&regex, session.options.max_states)?, syntax))
}

pub fn regex(session: &mut Session, arguments: &RegexArguments) -> Outcome {
    let source =
        session.argument("<regex>", arguments.regex.as_deref(), arguments.input_file.as_deref())?;
    let (nfa, syntax) = read_regex(session, &source, arguments.questions.syntax, None)?;
    answer(
        session,
        Subject { source, nfa, names: None, syntax: Some(syntax) },
        &arguments.questions,
    )
}

pub fn automaton(session: &mut Session, arguments: &AutomatonArguments) -> Outcome {
    let source = session.read(&arguments.file)?;
    let Automaton { nfa, names, .. } =
        session.need(&source, |diagnostics| Automaton::read(&source.text, diagnostics))?;
    answer(session, Subject { source, nfa, names: Some(names), syntax: None }, &arguments.questions)
}

/// The NFA that the stages start from: a regex's, or the user's own with its names.
struct Subject {
    source: Rc<Source>,
    nfa: Nfa,
    names: Option<Vec<String>>,
    syntax: Option<Syntax>,
}

pub fn lazy_note(limit: Limit) -> Diagnostic {
    Diagnostic::new(
        Code::LazyDfa,
        None,
        format!("{limit}, so its states are built as the input needs them"),
    )
    .help("the answers are the same; `--max-states N` raises the limit")
}

/// A page draws the growing DFA only if a picture could hold it.
const MOST_STEPPED: usize = 300;

fn answer(session: &mut Session, subject: Subject, questions: &Questions) -> Outcome {
    let (nfa, max_states) = (&subject.nfa, session.options.max_states);
    let (summary, steps) = (session.options.summary, session.options.steps);
    let is_empty_word = |word: &str| word == "ε" && nfa.alphabet().symbol_of('ε').is_none();
    let words: Vec<(&str, &str)> = questions
        .test
        .iter()
        .map(|word| (word.as_str(), if is_empty_word(word) { "" } else { word }))
        .collect();
    let (built, verdicts) = match subset_construction(nfa, max_states) {
        Ok(subsets) => {
            let record = steps || session.is_page() && subsets.dfa().states().len() <= MOST_STEPPED;
            let verdicts: Vec<bool> =
                words.iter().map(|(_, word)| subsets.dfa().walk(word).accepted.is_some()).collect();
            (Some((Minimisation::new(subsets.dfa(), record), subsets)), verdicts)
        }
        Err(limit) if words.is_empty() || questions.equals.is_some() => return Err(limit.into()),
        Err(limit) => {
            session.report(&subject.source, lazy_note(limit).into());
            let mut lazy = LazyDfa::new(nfa)?;
            (None, words.iter().map(|(_, word)| lazy.classify(word).is_some()).collect())
        }
    };
    let mut comparison = None;
    if let Some((other, (minimisation, _))) = questions.equals.as_ref().zip(built.as_ref()) {
        let (other_nfa, _) = read_regex(
            session,
            &Rc::new(Source::new("<--equals>", other)),
            questions.syntax,
            subject.syntax,
        )?;
        let other_minimal = minimise(subset_construction(&other_nfa, max_states)?.dfa());
        comparison = Some((
            other.as_str(),
            difference(minimisation.minimal.dfa(), other_minimal.dfa(), max_states)?,
        ));
    }
    let epsilon_free =
        (!summary && built.is_some()).then(|| remove_epsilon(nfa, max_states)).transpose();
    let epsilon_free = epsilon_free.map_err(|limit| {
        Diagnostic::from(limit)
            .help("`--summary` does not need it; `--max-states N` raises the limit")
    })?;

    let is_deterministic = subject.names.is_some()
        && !nfa.has_epsilon_moves()
        && nfa.states().all(|s| nfa.steps(&[s]).iter().all(|(_, to)| to.len() == 1));
    let uses_letters = subject
        .names
        .iter()
        .flatten()
        .any(|name| name.bytes().all(|byte| byte.is_ascii_uppercase()));
    let nfa_name = |state: State| {
        subject
            .names
            .as_ref()
            .map_or_else(|| state.index().to_string(), |names| names[state.index()].clone())
    };
    let dfa_name = |state: State| match &built {
        Some((_, subsets)) if is_deterministic => nfa_name(subsets.members(nfa, state)[0]),
        _ if uses_letters => format!("D{}", state.index()),
        _ => letters(state.index()),
    };
    let minimal_name = |state: State| {
        built.as_ref().map_or(String::new(), |(built, _)| dfa_name(built.minimal.merged(state)[0]))
    };
    let stages = Stages {
        subject: &subject,
        epsilon_free: epsilon_free.as_ref(),
        built: built.as_ref().map(|(minimisation, subsets)| (subsets, minimisation)),
        names: [&nfa_name, &dfa_name, &minimal_name],
        tests: words.into_iter().zip(verdicts).collect(),
        comparison,
        is_deterministic,
        complete: questions.complete,
        steps,
        is_page: session.is_page(),
    };
    session.answer(|object| stages.json(object), || stages.document())?;
    Ok(Verdict::of(stages.comparison.as_ref().is_none_or(|(_, difference)| difference.is_none())))
}

struct Stages<'a> {
    subject: &'a Subject,
    /// Absent where only the counts are shown.
    epsilon_free: Option<&'a Nfa>,
    /// Absent past the state limit.
    built: Option<(&'a Subsets, &'a Minimisation)>,
    /// Of the NFA's, the DFA's and the minimal DFA's states.
    names: [Names<'a>; 3],
    /// Each word as typed and as meant, and whether it is accepted.
    tests: Vec<((&'a str, &'a str), bool)>,
    comparison: Option<(&'a str, Option<Difference>)>,
    is_deterministic: bool,
    complete: bool,
    steps: bool,
    is_page: bool,
}

fn quoted(word: &str) -> String {
    if word.is_empty() { "ε".into() } else { word.into() }
}

impl<'a> Stages<'a> {
    /// The four stages. Without its moves, the ε-free NFA has the first one's states.
    fn views(&self) -> [Option<View<'a>>; 4] {
        let [nfa_name, dfa_name, minimal_name] = self.names;
        [
            Some(View::nfa(&self.subject.nfa, nfa_name)),
            Some(View::nfa(self.epsilon_free.unwrap_or(&self.subject.nfa), nfa_name)),
            self.built.map(|(subsets, _)| View::dfa(subsets.dfa(), dfa_name, self.complete)),
            self.built
                .map(|(_, built)| View::dfa(built.minimal.dfa(), minimal_name, self.complete)),
        ]
    }

    fn json(&self, object: &mut Object) -> io::Result<()> {
        self.subject
            .syntax
            .into_iter()
            .try_for_each(|syntax| object.set("syntax", syntax.name()))?;
        for (key, view) in ["nfa", "epsilon_free", "dfa", "minimal"].into_iter().zip(self.views()) {
            match view {
                Some(view) if self.epsilon_free.is_some() => object.object(key, |object| {
                    view.json(object).and_then(|()| self.sets_json(object, key))
                })?,
                Some(view) => {
                    object.object(key, |object| object.set("state_count", view.count()))?
                }
                None => object.set(key, ())?,
            }
        }
        if self.epsilon_free.is_some() {
            automata::alphabet_json(object, self.subject.nfa.alphabet())?;
        }
        object.set(
            "tests",
            self.tests
                .iter()
                .map(|&((word, _), accepted)| (word.into(), accepted.into()))
                .collect::<serde_json::Map<_, _>>(),
        )?;
        if let Some((_, difference)) = &self.comparison {
            object.set("equivalent", difference.is_none())?;
            object.set("witness", difference.as_ref().map(|difference| &difference.word))?;
        }
        Ok(())
    }

    /// The set of states that each state of a stage stands for.
    fn sets_json(&self, object: &mut Object, stage: &str) -> io::Result<()> {
        let (nfa, [nfa_name, dfa_name, minimal_name]) = (&self.subject.nfa, self.names);
        let mut write =
            |key, states: &mut dyn Iterator<Item = (String, Vec<State>)>, member: Names| {
                object.object(key, |object| {
                    Iterator::try_for_each(&mut &mut *states, |(name, set)| {
                        object.array(&name, set.into_iter().map(member))
                    })
                })
            };
        match (stage, self.built) {
            ("epsilon_free", _) => write(
                "closures",
                &mut nfa.states().map(|state| (nfa_name(state), nfa.closure(&[state]))),
                nfa_name,
            ),
            ("dfa", Some((subsets, _))) => write(
                "sets",
                &mut subsets.dfa().states().map(|s| (dfa_name(s), subsets.members(nfa, s))),
                nfa_name,
            ),
            ("minimal", Some((_, Minimisation { minimal, .. }))) => write(
                "merges",
                &mut minimal
                    .dfa()
                    .states()
                    .map(|state| (minimal_name(state), minimal.merged(state).to_vec())),
                dfa_name,
            ),
            _ => Ok(()),
        }
    }

    fn document(&self) -> Document<'a> {
        let Subject { source, syntax, .. } = self.subject;
        let mut document = Document::new(syntax.map_or_else(
            || format!("The automaton in {}", source.name),
            |_| format!("Automata for {}", excerpt(source.text.trim())),
        ));
        if let Some(syntax) = syntax {
            document.push(Table::facts([
                ("Regular expression", source.text.trim().to_string()),
                ("Syntax", syntax.name().into()),
            ]));
        }
        let first = if syntax.is_some() { "Thompson's ε-NFA" } else { "The automaton as read" };
        let titles = [first, "ε-free NFA", "DFA by subset construction", "Minimal DFA"];
        if self.epsilon_free.is_some() {
            self.stage_sections(&mut document, titles);
        } else {
            let count = |view: Option<View>| {
                view.map_or("past the limit".into(), |view| counted(view.count(), "state"))
            };
            document.push(Table::facts(titles.into_iter().zip(self.views().map(count))));
        }
        if !self.tests.is_empty() {
            document.heading("Words").push(self.test_table());
        }
        if let Some((other, difference)) = &self.comparison {
            let own = if syntax.is_some() {
                format!("`{}`", excerpt(source.text.trim()))
            } else {
                "the automaton".into()
            };
            let other = format!("`{}`", excerpt(other));
            document.heading("Equivalence").paragraph(match difference {
                None => format!("Equal: {own} and {other} have the same language."),
                Some(Difference { word, in_first, .. }) => {
                    let (has, lacks) = if *in_first { (own, other) } else { (other, own) };
                    format!("Different. A shortest word that tells them apart is `{}`: {has} accepts it, and {lacks} does not.", quoted(word))
                }
            });
        }
        document
    }

    fn stage_sections(&self, document: &mut Document<'a>, titles: [&str; 4]) {
        let (nfa, [nfa_name, dfa_name, _]) = (&self.subject.nfa, self.names);
        let ([Some(first), Some(epsilon_free), Some(dfa), Some(minimal)], Some((subsets, built))) =
            (self.views(), self.built)
        else {
            return;
        };
        let heading = |stage: usize, view: View| {
            format!("{}: {}", titles[stage], counted(view.count(), "state"))
        };
        let is_stepped = self.is_page && dfa.count() <= MOST_STEPPED;
        document
            .heading(heading(0, first))
            .push(first.graph("nfa", |_| None))
            .push(first.grid(None));
        if nfa.has_epsilon_moves() || self.subject.syntax.is_some() {
            let closure = Box::new(move |state| set(&nfa.closure(&[state]), nfa_name));
            document
                .heading(heading(1, epsilon_free))
                .push(epsilon_free.grid(Some(("ε-closure", closure))));
            document.push(epsilon_free.graph("epsilon-free", |_| None).on_request());
        }
        if self.is_deterministic {
            let lost = nfa.states().len() - subsets.dfa().states().len();
            let unreached = if lost > 0 {
                format!(" The start state never leads to {} of its states.", lost)
            } else {
                String::new()
            };
            document
                .paragraph(format!("It is deterministic already.{unreached}"))
                .push(dfa.graph("dfa", |_| None).on_request());
        } else {
            document.heading(heading(2, dfa));
            if self.steps || is_stepped {
                document.push(
                    subset_steps(nfa, subsets, nfa_name, dfa_name, is_stepped)
                        .elsewhere(self.steps),
                );
            }
            let members = Box::new(move |state| set(&subsets.members(nfa, state), nfa_name));
            document.push(dfa.grid(Some(("NFA states", members)))).push(dfa.graph("dfa", |_| None));
        }
        document.heading(heading(3, minimal));
        if self.steps || is_stepped {
            document.push(built.steps(subsets.dfa(), dfa_name).elsewhere(self.steps));
        }
        let merged = Box::new(move |state| set(built.minimal.merged(state), dfa_name));
        document
            .push(minimal.grid(Some(("Merges", merged))))
            .push(minimal.graph("minimal", |_| None).main());
    }

    fn test_table(&self) -> Table<'a> {
        let verdict = |accepted| if accepted { "accepted" } else { "rejected" }.to_string();
        let tests = self.tests.clone().into_iter();
        let Some((_, built)) = self.built.filter(|_| self.epsilon_free.is_some()) else {
            return Table::new(
                &["Word", "Verdict"],
                tests.map(move |((_, word), accepted)| [quoted(word), verdict(accepted)]),
            );
        };
        let (dfa, name) = (built.minimal.dfa(), self.names[2]);
        let row = move |((_, word), accepted): ((_, &str), bool)| {
            let walk = dfa.walk(word);
            let reason = if accepted {
                String::new()
            } else {
                format!(": {}", automata::rejection(dfa, &walk, name))
            };
            [quoted(word), automata::path(&walk, word, name), verdict(accepted) + &reason]
        };
        Table::new(&["Word", "Path in the minimal DFA", "Verdict"], tests.map(row))
    }
}
