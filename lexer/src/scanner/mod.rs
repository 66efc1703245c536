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
mod counting;
mod fast_path;
mod longest_match;
mod pieces;
mod stretches;
mod trailing_context;
mod window;

pub use buffer::{LexBuffer, Pulled};
pub use conditions::LexAutomata;
pub use stretches::SharedScanner;

use crate::stepper::Stepper;

use crate::{DEFAULT_MAX_STATES, Dfa, LazyDfa, Lexeme, Spec, minimise, subset_construction};
use complab_source::{Diagnostics, Limit, Span, as_typed};
use fast_path::FastPath;
use longest_match::{LongestMatch, read_as_typed};
use std::sync::{Arc, OnceLock};
use window::Window;

#[derive(Clone, Debug)]
enum Engine {
    /// The fast path is built for the first text that is long enough to pay for it.
    Whole(Arc<Dfa>, Arc<OnceLock<Option<FastPath>>>),
    /// With the limit that the whole DFA has passed, if that is why.
    Lazy(Box<LazyDfa>, Option<Limit>),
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
                    engine: Engine::Lazy(Box::new(LazyDfa::new(&nfa)?), Some(limit)),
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

    /// A scanner that makes each state when the input reaches it, for a spec that is known to be
    /// right.
    #[doc(hidden)]
    pub fn lazy(spec: &str) -> Option<Scanner> {
        let spec = Spec::read_trusted(spec)?;
        let lazy = LazyDfa::new(&spec.nfa(DEFAULT_MAX_STATES).ok()?).ok()?;
        Some(Scanner { spec, engine: Engine::Lazy(Box::new(lazy), None) })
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
        if let Engine::Lazy(_, limit) = self.engine { limit } else { None }
    }

    /// See [`LazyDfa::limit_work`]. It does nothing to a scanner that is not lazy.
    #[doc(hidden)]
    pub fn limit_work(&mut self, max_states: usize) {
        if let Engine::Lazy(lazy, _) = &mut self.engine {
            lazy.limit_work(max_states);
        }
    }

    /// Fails if a lazy scanner has given up.
    #[doc(hidden)]
    pub fn check_work(&self) -> Result<(), Limit> {
        if let Engine::Lazy(lazy, _) = &self.engine { lazy.check_work() } else { Ok(()) }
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
        if let Some(whole) = self.whole_dfa(text.len()) {
            whole.scan(text, 0, text.len(), take);
            return;
        }
        let spec = &self.spec;
        if let Engine::Lazy(lazy, _) = &mut self.engine {
            let mut matcher = LongestMatch::new(&mut **lazy);
            let mut at = 0;
            while at < text.len() {
                let found = matcher.longest_match(text, at);
                if matcher.stepper.check_work().is_err() {
                    return;
                }
                let found = found.map(|(rule, end)| (spec.class_of_rule(rule), end));
                at = take_token(spec, text, at, found, &mut take);
            }
        } else if let Engine::Lex(automata, _) = &self.engine {
            // `take` stays out of the closure, so the other loops can keep it in registers.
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

    /// The usual engine, made ready for a text of this length.
    fn whole_dfa(&self, length: usize) -> Option<WholeDfa<'_>> {
        let Engine::Whole(dfa, fast_path) = &self.engine else { return None };
        if length >= fast_path::SHORTEST_TEXT {
            fast_path.get_or_init(|| FastPath::new(dfa, self.spec.classes()));
        }
        Some(WholeDfa {
            spec: &self.spec,
            dfa,
            fast_path: fast_path.get().and_then(Option::as_ref),
        })
    }
}

/// A scanner whose whole DFA was built. Scanning does not change it, so threads can share it.
struct WholeDfa<'a> {
    spec: &'a Spec,
    dfa: &'a Dfa,
    fast_path: Option<&'a FastPath>,
}

/// How far a scan has come.
struct Scanned {
    /// Where the last token ends.
    end: usize,
    /// How far it has looked, to within a few dozen bytes.
    reach: usize,
}

/// Where tokens go.
trait Sink {
    fn take(&mut self, lexeme: Lexeme);

    /// Takes all the tokens that end in a window of the fast path.
    #[inline(always)]
    fn take_all(&mut self, window: &Window) {
        window.each_token(&mut |lexeme| self.take(lexeme));
    }
}

impl<F: FnMut(Lexeme)> Sink for F {
    #[inline(always)]
    fn take(&mut self, lexeme: Lexeme) {
        self(lexeme);
    }
}

impl WholeDfa<'_> {
    /// Hands on the tokens that start from `from` on and before `until`.
    fn scan(&self, text: &str, from: usize, until: usize, mut sink: impl Sink) -> Scanned {
        let mut matcher = LongestMatch::new(self.dfa);
        let mut marks = fast_path::Marks::default();
        let mut at = from;
        while at < until {
            // Inside text that was already looked at, only the matcher stays linear.
            if let Some(fast_path) = self.fast_path
                && at >= matcher.horizon()
            {
                let bytes = &text.as_bytes()[..until];
                at = fast_path.run(bytes, at, &mut marks, |window| sink.take_all(window));
            }
            if at < until {
                let found = matcher.longest_match(text, at);
                at = take_token(self.spec, text, at, found, &mut |lexeme| sink.take(lexeme));
            }
        }
        Scanned { end: at, reach: at.max(matcher.horizon()) }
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
