//! The scanner: longest match, then the earlier rule, in time linear in the input.
//!
//! [`sprint`] runs the minimal DFA over plain ASCII without a branch at the end of a token. It
//! stops wherever a token needs more care, and [`munch`] takes that token on the same DFA.

mod munch;
mod sprint;

pub(crate) use munch::Stepper;

use crate::{Dfa, LazyDfa, Spec, minimise, subset_construction};
use complab_source::{Diagnostics, Limit, Span, as_typed};
use munch::{Munch, read_as_typed};
use sprint::Sprint;

/// A piece of the input.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Lexeme {
    /// An index into [`Spec::classes`], or [`Lexeme::STRAY`].
    pub class: u32,
    /// Where it stands.
    pub span: Span,
}

impl Lexeme {
    /// The class of a character that starts no token, if the spec has no `Otherwise`.
    pub const STRAY: u32 = u32::MAX;
}

#[derive(Debug)]
enum Engine {
    Whole(Box<Dfa>, Option<Sprint>),
    Lazy(Box<LazyDfa>, Limit),
}

/// Splits text into tokens by the rules of a [`Spec`].
#[derive(Debug)]
pub struct Scanner {
    spec: Spec,
    engine: Engine,
}

impl Scanner {
    /// Builds the minimal DFA of `spec`, or a lazy DFA if that would pass `max_states`. Warns of
    /// rules that are idle.
    pub fn new(
        spec: Spec,
        max_states: usize,
        diagnostics: &mut Diagnostics,
    ) -> Result<Scanner, Limit> {
        let nfa = spec.nfa(max_states)?;
        spec.warn_of_empty_matches(&nfa, diagnostics);
        let subsets = match subset_construction(&nfa, max_states) {
            Ok(subsets) => subsets,
            Err(limit) => {
                return Ok(Scanner {
                    spec,
                    engine: Engine::Lazy(Box::new(LazyDfa::new(&nfa)?), limit),
                });
            }
        };
        spec.warn_of_losers(&nfa, &subsets, diagnostics);
        let mut dfa = subsets.dfa;
        dfa.accepts.iter_mut().flatten().for_each(|rule| *rule = spec.class_of_rule(*rule));
        let dfa = minimise(&dfa).dfa;
        let sprint = Sprint::new(&dfa, spec.classes());
        Ok(Scanner { spec, engine: Engine::Whole(Box::new(dfa), sprint) })
    }

    /// The spec that the scanner was built from.
    pub fn spec(&self) -> &Spec {
        &self.spec
    }

    /// The minimal DFA, whose states accept classes. `None` if the scanner is lazy.
    pub fn dfa(&self) -> Option<&Dfa> {
        match &self.engine {
            Engine::Whole(dfa, _) => Some(dfa),
            Engine::Lazy(..) => None,
        }
    }

    /// The limit that made the scanner lazy.
    pub fn passed_limit(&self) -> Option<Limit> {
        if let Engine::Lazy(_, limit) = self.engine { Some(limit) } else { None }
    }

    /// The class that matches all of `word`, not counting `Otherwise`.
    pub fn classify(&mut self, word: &str) -> Option<u32> {
        fn run(mut stepper: impl Stepper, word: &str) -> Option<u32> {
            let start = stepper.start();
            let end =
                word.chars().try_fold(start, |state, c| read_as_typed(&mut stepper, state, c))?;
            stepper.accepts(end)
        }
        match &mut self.engine {
            Engine::Whole(dfa, _) => run(&**dfa, word),
            Engine::Lazy(lazy, _) => {
                run(&mut **lazy, word).map(|rule| self.spec.class_of_rule(rule))
            }
        }
    }

    /// Hands the tokens of `text` to `take`, in order. Skipped classes, and white space that no
    /// rule matches, are left out.
    pub fn scan(&mut self, text: &str, mut take: impl FnMut(Lexeme)) {
        let spec = &self.spec;
        match &mut self.engine {
            Engine::Whole(dfa, sprint) => {
                let (mut munch, mut buffers) = (Munch::new(&**dfa), sprint::Buffers::default());
                let mut at = 0;
                while at < text.len() {
                    at = sprint.as_ref().map_or(at, |sprint| {
                        sprint.run(text.as_bytes(), at, &mut buffers, &mut take)
                    });
                    // Inside text that was already looked at, only the careful path is sure to stay
                    // linear.
                    at = careful(
                        spec,
                        &mut munch,
                        text,
                        at,
                        |class| class,
                        |munch, at| at < munch.horizon(),
                        &mut take,
                    );
                }
            }
            Engine::Lazy(lazy, _) => {
                careful(
                    spec,
                    &mut Munch::new(&mut **lazy),
                    text,
                    0,
                    |rule| spec.class_of_rule(rule),
                    |_, _| true,
                    &mut take,
                );
            }
        }
    }
}

/// Takes one token from `at`, and more while `go_on` holds. Returns where it stopped.
fn careful<S: Stepper>(
    spec: &Spec,
    munch: &mut Munch<S>,
    text: &str,
    mut at: usize,
    class_of: impl Fn(u32) -> u32,
    go_on: impl Fn(&Munch<S>, usize) -> bool,
    take: &mut impl FnMut(Lexeme),
) -> usize {
    while let Some(first) = text[at..].chars().next() {
        let (class, end) = match munch.longest_match(text, at) {
            Some((accepted, end)) => (Some(class_of(accepted)), end),
            None if as_typed(first).is_whitespace() => (None, at + first.len_utf8()),
            None => (Some(spec.otherwise().unwrap_or(Lexeme::STRAY)), at + first.len_utf8()),
        };
        if let Some(class) = class
            .filter(|&class| spec.classes().get(class as usize).is_none_or(|known| !known.skip))
        {
            take(Lexeme { class, span: Span::new(at, end) });
        }
        at = end;
        if !go_on(munch, at) {
            break;
        }
    }
    at
}
