//! Thompson's construction: from a regular expression to an NFA (Dragon book, algorithm 3.23).
//!
//! Each kind of expression r has a small NFA, N(r), with one start state and one accepting state.
//! The NFAs of larger expressions are put together from those of their parts. In the pictures, as
//! in the book, `i` is the start state and `f` is the accepting state.
//!
//! There is one difference from the book. The book builds the parts first, and merges two states at
//! a concatenation. Here each function is *given* its start state `i`, and *returns* its accepting
//! state `f`. So nothing has to be merged, and the states get the numbers of the book's figure
//! 3.34.

use crate::limits::check_nfa_size;
use crate::nfa::{Nfa, NfaBuilder, State};
use crate::regex::{Forest, Node, NodeId, Regex};
use complab_source::Limit;
use complab_source::internal::with_growing_stack;

/// Builds the ε-NFA of `regex`.
///
/// It may have eight times `max_states` states, as a counted repeat copies its operand.
///
/// ```
/// use complab_lexer::{DEFAULT_MAX_STATES, Regex, Syntax, thompson};
///
/// let regex = Regex::parse("(a|b)*abb", Syntax::Standard).unwrap();
/// let nfa = thompson(&regex, DEFAULT_MAX_STATES).unwrap();
/// assert_eq!(nfa.states().len(), 11);
/// ```
pub fn thompson(regex: &Regex, max_states: usize) -> Result<Nfa, Limit> {
    let forest = &regex.forest;
    let budget = check_nfa_size(forest, &[regex.root], max_states)?;
    let mut construction = Construction { forest, nfa: NfaBuilder::default() };

    let i = construction.nfa.add_state();
    let f = construction.build(regex.root, i);
    construction.nfa.accept(f, 0);

    construction.nfa.finish(i, forest.sets().to_vec(), budget)
}

/// One NFA for all the patterns of a token spec (section 3.8.1). Each accepting state knows its
/// rule.
///
/// ```text
///        ┌─ε─▶ [ N(p1) ]
///   (s0) ┼─ε─▶ [ N(p2) ]
///        └─ε─▶ [ N(p3) ]
/// ```
pub(crate) fn thompson_of_rules(
    forest: &Forest,
    patterns: &[NodeId],
    max_states: usize,
) -> Result<Nfa, Limit> {
    let budget = check_nfa_size(forest, patterns, max_states)?;
    let mut construction = Construction { forest, nfa: NfaBuilder::default() };

    let s0 = construction.nfa.add_state();
    for (rule, &pattern) in patterns.iter().enumerate() {
        let i = construction.new_state_after(s0);
        let f = construction.build(pattern, i);
        construction.nfa.accept(f, rule as u32);
    }

    construction.nfa.finish(s0, forest.sets().to_vec(), budget)
}

struct Construction<'a> {
    /// The syntax trees of the expressions.
    forest: &'a Forest,
    nfa: NfaBuilder,
}

impl Construction<'_> {
    /// Builds N(r) from the start state `i`, and returns its accepting state.
    fn build(&mut self, r: NodeId, i: State) -> State {
        with_growing_stack(|| match self.forest.node(r) {
            // The basis.
            Node::EmptyWord => self.empty_word(i),
            Node::Set(a) => self.symbol(a, i),
            Node::EmptyLanguage => self.empty_language(),
            // The induction.
            Node::Union(s, t) => self.union(s, t, i),
            Node::Concat(s, t) => self.concatenation(s, t, i),
            Node::Repeat { operand, min: 0, max: None } => self.star(operand, i),
            // The extensions of section 3.3.5, and counted repeats.
            Node::Repeat { operand, min: 1, max: None } => self.plus(operand, i),
            Node::Repeat { operand, min, max: None } => self.at_least(min, operand, i),
            Node::Repeat { max: Some(0), .. } => self.empty_word(i),
            Node::Repeat { operand, min, max: Some(max) } => self.between(min, max, operand, i),
        })
    }

    /// r = ε
    ///
    /// ```text
    ///   (i) ─ε─▶ (f)
    /// ```
    fn empty_word(&mut self, i: State) -> State {
        self.new_state_after(i)
    }

    /// r = a, where `a` is the number of a character or of a class such as `[0-9]`.
    ///
    /// ```text
    ///   (i) ─a─▶ (f)
    /// ```
    fn symbol(&mut self, a: u32, i: State) -> State {
        let f = self.nfa.add_state();
        self.nfa.add_edge(i, a, f);
        f
    }

    /// r = ∅. No edge leads to the accepting state.
    ///
    /// ```text
    ///   (i)      (f)
    /// ```
    fn empty_language(&mut self) -> State {
        self.nfa.add_state()
    }

    /// r = s | t (figure 3.40)
    ///
    /// ```text
    ///       ┌─ε─▶ [ N(s) ] ─ε─┐
    ///   (i) ┤                 ├─▶ (f)
    ///       └─ε─▶ [ N(t) ] ─ε─┘
    /// ```
    fn union(&mut self, s: NodeId, t: NodeId, i: State) -> State {
        let start_of_s = self.new_state_after(i);
        let end_of_s = self.build(s, start_of_s);

        let start_of_t = self.new_state_after(i);
        let end_of_t = self.build(t, start_of_t);

        let f = self.nfa.add_state();
        self.nfa.add_epsilon(end_of_s, f);
        self.nfa.add_epsilon(end_of_t, f);
        f
    }

    /// r = s t (figure 3.41). The accepting state of N(s) is the start state of N(t).
    ///
    /// ```text
    ///   (i)  N(s)  (middle)  N(t)  (f)
    /// ```
    fn concatenation(&mut self, s: NodeId, t: NodeId, i: State) -> State {
        let middle = self.build(s, i);
        self.build(t, middle)
    }

    /// r = s* (figure 3.42)
    ///
    /// ```text
    ///              ┌──ε──┐
    ///              ▼     │
    ///   (i) ─ε─▶ [  N(s)  ] ─ε─▶ (f)
    ///    │                        ▲
    ///    └───────────ε────────────┘
    /// ```
    fn star(&mut self, s: NodeId, i: State) -> State {
        let start_of_s = self.new_state_after(i);
        let end_of_s = self.build(s, start_of_s);
        let f = self.nfa.add_state();

        self.nfa.add_epsilon(end_of_s, start_of_s); // once more
        self.nfa.add_epsilon(end_of_s, f); // enough
        self.nfa.add_epsilon(i, f); // not at all
        f
    }

    /// r = s+. It is the star without the way around N(s).
    ///
    /// ```text
    ///              ┌──ε──┐
    ///              ▼     │
    ///   (i) ─ε─▶ [  N(s)  ] ─ε─▶ (f)
    /// ```
    fn plus(&mut self, s: NodeId, i: State) -> State {
        let start_of_s = self.new_state_after(i);
        let end_of_s = self.build(s, start_of_s);

        self.nfa.add_epsilon(end_of_s, start_of_s);
        self.new_state_after(end_of_s)
    }

    /// r = s{3,} is s s s+.
    fn at_least(&mut self, min: u32, s: NodeId, i: State) -> State {
        let middle = self.copies(min - 1, s, i);
        self.plus(s, middle)
    }

    /// r = s{2,4} is s s (s s?)?, and r = s? is s{0,1}.
    fn between(&mut self, min: u32, max: u32, s: NodeId, i: State) -> State {
        let middle = self.copies(min, s, i);
        self.optional_copies(max - min, s, middle)
    }

    /// `count` copies of N(s), one after the other.
    fn copies(&mut self, count: u32, s: NodeId, i: State) -> State {
        let mut end = i;
        for _ in 0..count {
            end = self.build(s, end);
        }
        end
    }

    /// Up to `count` copies of N(s). One copy is r = s?, the star without the way back.
    ///
    /// ```text
    ///   (i) ─ε─▶ [ N(s), then the other copies ] ─ε─▶ (f)
    ///    │                                             ▲
    ///    └──────────────────────ε──────────────────────┘
    /// ```
    ///
    /// The copies nest as (s s?)?, since s? s? would make the ε-closures much larger.
    fn optional_copies(&mut self, count: u32, s: NodeId, i: State) -> State {
        if count == 0 {
            return i;
        }
        let start_of_s = self.new_state_after(i);
        let end_of_s = self.build(s, start_of_s);
        let end_of_others = with_growing_stack(|| self.optional_copies(count - 1, s, end_of_s));

        let f = self.new_state_after(end_of_others);
        self.nfa.add_epsilon(i, f);
        f
    }

    /// Adds a state, and an ε edge to it from `state`.
    fn new_state_after(&mut self, state: State) -> State {
        let new = self.nfa.add_state();
        self.nfa.add_epsilon(state, new);
        new
    }
}
