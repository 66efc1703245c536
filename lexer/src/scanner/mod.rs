//! The scanner: longest match, then the earlier rule, in time linear in the input.
//!
//! [`fast_path`] runs the minimal DFA over plain ASCII without a branch at the end of a token. It
//! stops wherever a token needs more care, and [`longest_match`] takes that token on the same DFA.
//!
//! A lex program pulls one lexeme at a time. [`buffer`] keeps its place in the input, and
//! [`conditions`] has its DFAs.

mod buffer;
mod by_lex_rules;
mod conditions;
mod fast_path;
mod longest_match;
mod trailing_context;

pub use buffer::{LexBuffer, Pulled};
pub use conditions::LexAutomata;

use crate::stepper::Stepper;

use crate::{Dfa, LazyDfa, Spec, minimise, subset_construction};
use complab_source::{Diagnostics, Limit, Span, as_typed};
use fast_path::FastPath;
use longest_match::{LongestMatch, read_as_typed};
use std::sync::{Arc, OnceLock};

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

#[derive(Clone, Debug)]
enum Engine {
    /// The fast path is built for the first text that is long enough to pay for it.
    Whole(Arc<Dfa>, Arc<OnceLock<Option<FastPath>>>),
    Lazy(Box<LazyDfa>, Limit),
    Lex(Arc<LexAutomata>, Option<Arc<Dfa>>),
}

/// Splits text into tokens by the rules of a [`Spec`]. Its clones share its tables.
#[derive(Clone, Debug)]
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
        if let Some(file) = spec.lex_file() {
            let automata = LexAutomata::new(file, false, max_states, diagnostics)?;
            let dfa = by_lex_rules::only_dfa(&spec, &automata).map(Arc::new);
            return Ok(Scanner { spec, engine: Engine::Lex(Arc::new(automata), dfa) });
        }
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
        for rule in dfa.accepts.iter_mut().flatten() {
            *rule = spec.class_of_rule(*rule);
        }
        let dfa = minimise(&dfa).dfa;
        Ok(Scanner { spec, engine: Engine::Whole(Arc::new(dfa), Arc::default()) })
    }

    /// The spec that the scanner was built from.
    pub fn spec(&self) -> &Spec {
        &self.spec
    }

    /// The minimal DFA, whose states accept classes. `None` if the scanner is lazy, or if it is
    /// that of a lex file with start conditions, anchors or trailing context.
    pub fn dfa(&self) -> Option<&Dfa> {
        match &self.engine {
            Engine::Whole(dfa, _) => Some(dfa),
            Engine::Lazy(..) => None,
            Engine::Lex(_, dfa) => dfa.as_deref(),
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
            Engine::Lex(automata, _) => {
                let mut class = None;
                by_lex_rules::scan(&self.spec, automata, word, &mut |lexeme| {
                    if lexeme.span.range() == (0..word.len()) && lexeme.class != Lexeme::STRAY {
                        class = Some(lexeme.class);
                    }
                });
                class
            }
        }
    }

    /// Counts the tokens of each class in `counts`. A token whose class has no place there goes to
    /// `other`.
    pub fn count(&mut self, text: &str, counts: &mut [u64], other: &mut dyn FnMut(Lexeme)) {
        // With the lexeme in three parts, the scanner's loop can keep it in registers.
        #[cold]
        #[inline(never)]
        fn out_of_line(other: &mut dyn FnMut(Lexeme), class: u32, start: u32, end: u32) {
            other(Lexeme { class, span: Span { start, end } });
        }
        self.scan(text, move |Lexeme { class, span }| match counts.get_mut(class as usize) {
            Some(count) => *count += 1,
            None => out_of_line(other, class, span.start, span.end),
        });
    }

    /// Classes each word between white space as a whole, and hands it to `take`. A word that no
    /// rule matches has the class of `Otherwise`, or else [`Lexeme::STRAY`].
    pub fn scan_words(&mut self, text: &str, mut take: impl FnMut(Lexeme)) {
        let unmatched = self.spec.otherwise().unwrap_or(Lexeme::STRAY);
        for word in text.split(|c| as_typed(c).is_whitespace()) {
            if word.is_empty() {
                continue;
            }
            let class = self.classify(word).unwrap_or(unmatched);
            if !self.spec.skips(class) {
                take(Lexeme { class, span: Span::of(word, text) });
            }
        }
    }

    /// Hands the tokens of `text` to `take`, in order. Skipped classes, and white space that no
    /// rule matches, are left out.
    pub fn scan(&mut self, text: &str, mut take: impl FnMut(Lexeme)) {
        let spec = &self.spec;
        let mut at = 0;
        match &mut self.engine {
            Engine::Whole(dfa, fast_path) => {
                let mut matcher = LongestMatch::new(&**dfa);
                let mut buffers = fast_path::Buffers::default();
                if text.len() >= fast_path::SHORTEST_TEXT {
                    fast_path.get_or_init(|| FastPath::new(dfa, spec.classes()));
                }
                let fast_path = fast_path.get().and_then(Option::as_ref);
                while at < text.len() {
                    // Inside text that was already looked at, only the matcher stays linear.
                    if let Some(fast_path) = fast_path
                        && at >= matcher.horizon()
                    {
                        at = fast_path.run(text.as_bytes(), at, &mut buffers, &mut take);
                    }
                    if at < text.len() {
                        let found = matcher.longest_match(text, at);
                        at = take_token(spec, text, at, found, &mut take);
                    }
                }
            }
            Engine::Lazy(lazy, _) => {
                let mut matcher = LongestMatch::new(&mut **lazy);
                while at < text.len() {
                    let found = matcher.longest_match(text, at);
                    let found = found.map(|(rule, end)| (spec.class_of_rule(rule), end));
                    at = take_token(spec, text, at, found, &mut take);
                }
            }
            Engine::Lex(automata, _) => {
                // `take` stays out of the closure, so the loops above can keep it in registers.
                let mut lexemes = Vec::new();
                by_lex_rules::scan(spec, automata, text, &mut |lexeme| {
                    if !spec.skips(lexeme.class) {
                        lexemes.push(lexeme);
                    }
                });
                for lexeme in lexemes {
                    take(lexeme);
                }
            }
        }
    }
}

/// Hands on the token at `at`, given the class and the end of the longest match there. Returns
/// where the next token starts.
fn take_token(
    spec: &Spec,
    text: &str,
    at: usize,
    found: Option<(u32, usize)>,
    take: &mut impl FnMut(Lexeme),
) -> usize {
    let (class, end) = match found {
        Some(found) => found,
        None => {
            let Some(stray) = text[at..].chars().next() else { return text.len() };
            let end = at + stray.len_utf8();
            if as_typed(stray).is_whitespace() {
                return end;
            }
            (spec.otherwise().unwrap_or(Lexeme::STRAY), end)
        }
    };
    if !spec.skips(class) {
        take(Lexeme { class, span: Span::new(at, end) });
    }
    end
}
