//! `complab regex` and `complab automaton`

mod conversions;
mod parts;
pub(super) mod request;
mod word_list;

use crate::command::{self, Construction, Minimisation, Questions};
use crate::context::Context;
use crate::failure::Outcome;
use crate::options::Detail;
use crate::views::automata::Names;
use crate::views::minimisation::SplitRecord;
use crate::views::minimisation_by_hand::ByHand;
use crate::{File, Format, Source};
use complab_lexer::internal::{
    Complete, Direct, Solution, direct, fill_table, partition_rounds, to_regex,
};
use complab_lexer::{
    Automaton, Dfa, Difference, Expression, ExpressionOptions, LazyDfa, Minimal, Nfa, Subsets,
    Syntax, difference, minimise, minimise_observed, remove_epsilon, subset_construction, thompson,
};
use complab_parser::Grammar;
use complab_source::internal::kind::{Kind, recognise};
use complab_source::{Code, Diagnostic, Diagnostics, Limit};
use std::sync::Arc;

/// A page steps through the constructions only if a picture could hold the DFA.
const MOST_STEPPED: usize = 300;

/// The four stages of a regular language, and the answers to the questions about it.
pub(super) struct Automata {
    start: Start,
    /// `None` if the DFA passes the limit on states.
    dfas: Option<Dfas>,
    /// `None` if only the numbers of states are shown.
    rest: Option<Rest>,
    tests: Vec<Test>,
    comparison: Option<Comparison>,
    /// What `--to-regex` and `--to-grammar` ask for.
    solution: Option<Solution>,
    grammar: Option<Grammar>,
    shows_dead_state: bool,
    detail: Detail,
}

/// The NFA that the stages start from: Thompson's, or the user's own.
struct Start {
    source: Arc<Source>,
    nfa: Nfa,
    names: Names,
    /// `None` for the user's own.
    syntax: Option<Syntax>,
    /// The regular expression, without the rest of its file.
    regex: String,
}

struct Dfas {
    built: Built,
    minimal: Minimal,
    splits: Vec<SplitRecord>,
    /// The working of another way to minimise, if one was chosen.
    by_hand: Option<ByHand>,
}

/// The DFA before it is minimised.
enum Built {
    Subsets(Box<Subsets>),
    Direct(Box<Direct>),
}

impl Built {
    fn dfa(&self) -> &Dfa {
        match self {
            Built::Subsets(subsets) => subsets.dfa(),
            Built::Direct(direct) => &direct.dfa,
        }
    }
}

/// What is needed only to show the stages in full.
struct Rest {
    epsilon_free: Nfa,
    was_deterministic: bool,
    dfa_names: Names,
    minimal_names: Names,
}

struct Test {
    as_typed: String,
    /// Empty for a typed `ε`.
    word: String,
    is_accepted: bool,
}

struct Comparison {
    other_regex: String,
    difference: Option<Difference>,
}

pub(super) fn of_regex(context: &mut Context, command: command::Regex) -> Outcome<Automata> {
    let mut options = ExpressionOptions::default();
    options.syntax = command.questions.syntax;
    options.is_file = !command.regex.is_typed();
    options.part = command.part;
    let source = context.decode(command.regex)?;
    let (nfa, Expression { regex, syntax, text, .. }) = read_regex(context, &source, &options)?;
    let built = match command.method {
        Construction::Direct => {
            direct(&regex, context.options.max_states).map(|it| Built::Direct(it.into()))
        }
        Construction::Thompson => {
            subset_construction(&nfa, context.options.max_states).map(Box::new).map(Built::Subsets)
        }
    };
    let start = Start { source, nfa, names: Names::Numbers, syntax: Some(syntax), regex: text };
    build(context, start, built, command.questions)
}

pub(super) fn of_automaton(
    context: &mut Context,
    command: command::Automaton,
) -> Outcome<Automata> {
    let source = context.decode(command.automaton)?;
    let Automaton { nfa, names, .. } = conversions::read_automaton(context, &source)?;
    let max_states = context.options.max_states;
    let solution = command.to_regex.then(|| to_regex(&nfa, max_states)).transpose()?;
    let grammar = command.to_grammar.then(|| conversions::to_grammar(&nfa, &names));
    let built = subset_construction(&nfa, max_states).map(Box::new).map(Built::Subsets);
    let start =
        Start { source, nfa, names: Names::Given(names), syntax: None, regex: String::new() };
    Ok(Automata { solution, grammar, ..build(context, start, built, command.questions)? })
}

/// A regular expression and its NFA.
fn read_regex(
    context: &mut Context,
    source: &Arc<Source>,
    options: &ExpressionOptions,
) -> Outcome<(Nfa, Expression)> {
    let expression = context
        .run_reader(source, |diagnostics| Expression::read(source.text(), options, diagnostics))?;
    Ok((thompson(&expression.regex, context.options.max_states)?, expression))
}

/// The NFA of a regular expression, or of a file that has an automaton, with the names of its states.
pub(super) fn read_either(
    context: &mut Context,
    source: &Arc<Source>,
    options: &ExpressionOptions,
) -> Outcome<(Nfa, Option<Vec<String>>)> {
    let text = source.text();
    // A table with a fault must get its error, and not pass for a regular expression.
    let is_row = |line: &str| line.starts_with(['|', '→']) || line.starts_with("->");
    let has_head = text
        .lines()
        .next()
        .is_some_and(|line| line.to_lowercase().contains("state") && !line.contains('='));
    let is_table = text
        .lines()
        .skip(1)
        .any(|line| has_head && line.contains("->") || is_row(line.trim_start()));
    let is_automaton = options.is_file
        && (matches!(recognise(text), Some(Kind::Automaton | Kind::Grammar))
            || is_table
            || Automaton::read(text, &mut Diagnostics::default()).is_some());
    if is_automaton {
        let automaton = conversions::read_automaton(context, source)?;
        return Ok((automaton.nfa, Some(automaton.names)));
    }
    Ok((read_regex(context, source, options)?.0, None))
}

fn build(
    context: &mut Context,
    start: Start,
    built: Result<Built, Limit>,
    mut questions: Questions,
) -> Outcome<Automata> {
    if let Some(list) = &questions.test_list {
        let is_symbol = |c| start.nfa.alphabet().symbol_of(c).is_some();
        questions.tests.extend(word_list::words(list, is_symbol));
    }
    if context.options.format == Format::Jflap && start.nfa.alphabet().symbol_of('[').is_some() {
        let message = "JFLAP takes a label with `[` for a range, and cannot run these moves";
        let warning = Diagnostic::new(Code::Ambiguous, None, message);
        context.report(&start.source, warning.help("use another character in the place of `[`"));
    }
    let (detail, max_states) = (context.detail, context.options.max_states);
    let dfas = match built {
        Ok(built) => Some(Dfas::new(built, questions.minimisation, detail, max_states)?),
        // Words can be tested without the whole DFA. Nothing else can be done.
        Err(limit) if !questions.tests.is_empty() && questions.equals.is_none() => {
            context.report(&start.source, lazy_dfa_note(limit));
            None
        }
        Err(limit) => return Err(limit.into()),
    };
    let tests = test_words(&start.nfa, dfas.as_ref(), questions.tests, max_states)?;

    let (mut comparison, mut rest) = (None, None);
    if let Some(dfas) = &dfas {
        if let Some(other_regex) = questions.equals {
            let mut options = ExpressionOptions::default();
            (options.syntax, options.beside) = (questions.syntax, start.syntax);
            options.is_file = questions.equals_file.is_some();
            let file = questions.equals_file.unwrap_or(File::typed("<--equals>", &other_regex));
            let source = context.decode(file)?;
            let (other_nfa, _) = read_either(context, &source, &options)?;
            let other = minimise(subset_construction(&other_nfa, max_states)?.dfa());
            let difference = difference(dfas.minimal.dfa(), other.dfa(), max_states)?;
            comparison = Some(Comparison { other_regex, difference });
        }
        if !detail.summary {
            rest = Some(Rest::new(&start, dfas, max_states)?);
        }
    }
    Ok(Automata {
        start,
        dfas,
        rest,
        tests,
        comparison,
        solution: None,
        grammar: None,
        shows_dead_state: questions.complete,
        detail,
    })
}

pub(super) fn lazy_dfa_note(limit: Limit) -> Diagnostic {
    Diagnostic::new(
        Code::LazyDfa,
        None,
        format!("{limit}, so its states are built as the input needs them"),
    )
    .help("the answers are the same; `--max-states N` raises the limit")
}

fn test_words(
    nfa: &Nfa,
    dfas: Option<&Dfas>,
    words: Vec<String>,
    max_states: usize,
) -> Result<Vec<Test>, Limit> {
    let mut tests = Vec::new();
    for as_typed in words {
        let is_sign = |c| "εϵλΛ∈".contains(c) && nfa.alphabet().symbol_of(c).is_none();
        let is_empty_word = as_typed.parse().is_ok_and(is_sign);
        let word = if is_empty_word { String::new() } else { as_typed.clone() };
        tests.push(Test { as_typed, word, is_accepted: false });
    }
    if let Some(dfas) = dfas {
        for test in &mut tests {
            test.is_accepted = dfas.minimal.dfa().walk(&test.word).accepted.is_some();
        }
    } else {
        let mut lazy = LazyDfa::new(nfa)?;
        lazy.limit_work(max_states);
        for test in &mut tests {
            test.is_accepted = lazy.classify(&test.word).is_some();
        }
        lazy.check_work()?;
    }
    Ok(tests)
}

impl Dfas {
    fn new(
        built: Built,
        method: Minimisation,
        detail: Detail,
        max_states: usize,
    ) -> Result<Dfas, Limit> {
        let dfa = built.dfa();
        let by_hand = match method {
            Minimisation::Hopcroft => None,
            Minimisation::Partition => {
                Some(ByHand::Rounds(partition_rounds(Complete::new(dfa), max_states)?))
            }
            Minimisation::Table => Some(ByHand::Table(fill_table(Complete::new(dfa), max_states)?)),
        };
        let keeps_splits = detail.steps || detail.is_page && dfa.states().len() <= MOST_STEPPED;
        let mut splits = Vec::new();
        let minimal = if keeps_splits && by_hand.is_none() {
            minimise_observed(dfa, |split| splits.push(split.into()))
        } else {
            minimise(dfa)
        };
        Ok(Dfas { built, minimal, splits, by_hand })
    }
}

impl Rest {
    fn new(start: &Start, Dfas { built, minimal, .. }: &Dfas, max_states: usize) -> Outcome<Rest> {
        let epsilon_free = remove_epsilon(&start.nfa, max_states).map_err(|limit| {
            Diagnostic::from(limit)
                .help("`--summary` does not need it; `--max-states N` raises the limit")
        })?;
        let was_deterministic = start.syntax.is_none() && start.nfa.is_deterministic();
        let is_letters = |name: &String| name.bytes().all(|byte| byte.is_ascii_uppercase());

        let dfa_names = match (&start.names, built) {
            // Each set has one member, whose name it keeps.
            (names, Built::Subsets(subsets)) if was_deterministic => {
                let only_member = |state| names.of(subsets.members(&start.nfa, state)[0]);
                Names::Given(subsets.dfa().states().map(only_member).collect())
            }
            (Names::Given(names), _) if names.iter().any(is_letters) => Names::Prefixed,
            _ => Names::Letters,
        };
        let representative = |state| dfa_names.of(minimal.merged(state)[0]);
        let minimal_names = Names::Given(minimal.dfa().states().map(representative).collect());
        Ok(Rest { epsilon_free, was_deterministic, dfa_names, minimal_names })
    }
}
