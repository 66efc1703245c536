//! Thompson's construction (McNaughton, Yamada and Thompson; Dragon book, algorithm 3.23).
//!
//! The book builds bottom up and merges two states at a concatenation. This code works top down and
//! hands each part the state that it starts in, which gives the same automaton and the book's
//! numbering without a merge.

use crate::nfa::{Nfa, NfaBuilder, State};
use crate::regex::{Forest, Node, NodeId, Regex};
use crate::subset::{DEFAULT_MAX_STATES, too_many_states};
use complab_source::Limit;

/// Builds the ε-NFA of `regex`. It may have eight times `max_states` states, as a counted repeat
/// copies its operand.
pub fn thompson(regex: &Regex, max_states: usize) -> Result<Nfa, Limit> {
    let mut construction = Construction::new(&regex.forest, &[regex.root], max_states)?;
    let start = construction.nfa.state();
    let accepting = construction.build(regex.root, start);
    construction.nfa.accepts[accepting.index()] = Some(0);
    construction.finish(start)
}

/// One NFA for all the rules of a token spec: a new start state with an ε move to each.
pub(crate) fn thompson_of_rules(
    forest: &Forest,
    rules: &[NodeId],
    max_states: usize,
) -> Result<Nfa, Limit> {
    let mut construction = Construction::new(forest, rules, max_states)?;
    let start = construction.nfa.state();
    for (rule, &root) in rules.iter().enumerate() {
        let rule_start = construction.branch(start);
        let accepting = construction.build(root, rule_start);
        construction.nfa.accepts[accepting.index()] = Some(rule as u32);
    }
    construction.finish(start)
}

/// What is left to do. Every task starts in the state where the task before it ended.
enum Task {
    Build(NodeId),
    /// The left side of a union that starts in the given state is built.
    SecondBranch(State, NodeId),
    /// Both sides of a union are built, and the first ended in the given state.
    Join(State),
    /// The operand of `*`, `+` or `?` is built: add the edges back to its start and around it.
    Close {
        back_to: Option<State>,
        around_from: Option<State>,
    },
    /// This many more copies of an operand.
    Copies(NodeId, u32),
    /// Up to this many more copies. They nest, `(r(r)?)?`, which keeps ε-closures small.
    OptionalCopies(NodeId, u32),
    /// `r*`, or `r+` if the operand must be read once.
    Loop {
        operand: NodeId,
        at_least_once: bool,
    },
}

struct Construction<'a> {
    forest: &'a Forest,
    nfa: NfaBuilder,
    limit: u64,
}

impl<'a> Construction<'a> {
    fn new(forest: &'a Forest, roots: &[NodeId], max_states: usize) -> Result<Self, Limit> {
        let limit = (max_states.max(DEFAULT_MAX_STATES) as u64)
            .saturating_mul(8)
            .min(u64::from(u32::MAX / 4));
        let sizes = state_counts(forest);
        if roots.iter().fold(0u64, |total, root| total.saturating_add(sizes[root.index()])) > limit
        {
            return Err(too_many_states("the NFA", limit as usize));
        }
        Ok(Construction { forest, nfa: NfaBuilder::default(), limit })
    }

    fn finish(self, start: State) -> Result<Nfa, Limit> {
        self.nfa.finish(start, self.forest.sets().to_vec(), self.limit * 8)
    }

    fn branch(&mut self, from: State) -> State {
        let to = self.nfa.state();
        self.nfa.epsilon(from, to);
        to
    }

    /// Builds `root` from `start`, and returns its accepting state.
    fn build(&mut self, root: NodeId, start: State) -> State {
        let mut at = start;
        let mut tasks = vec![Task::Build(root)];
        while let Some(task) = tasks.pop() {
            match task {
                Task::Build(node) => at = self.begin(node, at, &mut tasks),
                Task::SecondBranch(fork, right) => {
                    tasks.extend([Task::Join(at), Task::Build(right)]);
                    at = self.branch(fork);
                }
                Task::Join(left_end) => {
                    at = self.branch(at);
                    self.nfa.epsilon(left_end, at);
                }
                Task::Close { back_to, around_from } => {
                    back_to.into_iter().for_each(|inner| self.nfa.epsilon(at, inner));
                    at = self.branch(at);
                    around_from.into_iter().for_each(|outer| self.nfa.epsilon(outer, at));
                }
                Task::Copies(_, 0) | Task::OptionalCopies(_, 0) => {}
                Task::Copies(operand, count) => {
                    tasks.extend([Task::Copies(operand, count - 1), Task::Build(operand)])
                }
                Task::OptionalCopies(operand, count) => {
                    let close = Task::Close { back_to: None, around_from: Some(at) };
                    tasks.extend([
                        close,
                        Task::OptionalCopies(operand, count - 1),
                        Task::Build(operand),
                    ]);
                    at = self.branch(at);
                }
                Task::Loop { operand, at_least_once } => {
                    let around_from = (!at_least_once).then_some(at);
                    at = self.branch(at);
                    tasks.extend([
                        Task::Close { back_to: Some(at), around_from },
                        Task::Build(operand),
                    ]);
                }
            }
        }
        at
    }

    fn begin(&mut self, node: NodeId, at: State, tasks: &mut Vec<Task>) -> State {
        match self.forest.node(node) {
            Node::EmptyWord | Node::Repeat { max: Some(0), .. } => return self.branch(at),
            Node::EmptyLanguage => return self.nfa.state(),
            Node::Set(set) => {
                let end = self.nfa.state();
                self.nfa.edge(at, set, end);
                return end;
            }
            Node::Union(left, right) => {
                tasks.extend([Task::SecondBranch(at, right), Task::Build(left)]);
                return self.branch(at);
            }
            Node::Concat(left, right) => tasks.extend([Task::Build(right), Task::Build(left)]),
            Node::Repeat { operand, min, max: None } => tasks.extend([
                Task::Loop { operand, at_least_once: min > 0 },
                Task::Copies(operand, min.saturating_sub(1)),
            ]),
            Node::Repeat { operand, min, max: Some(max) } => {
                tasks
                    .extend([Task::OptionalCopies(operand, max - min), Task::Copies(operand, min)]);
            }
        }
        at
    }
}

/// An upper bound on the states that each node adds, so that an oversized NFA is refused before it
/// is built.
fn state_counts(forest: &Forest) -> Vec<u64> {
    let mut counts: Vec<u64> = Vec::new();
    for node in forest.nodes() {
        let of = |node: NodeId| counts[node.index()];
        counts.push(match node {
            Node::EmptyWord | Node::EmptyLanguage | Node::Set(_) => 1,
            Node::Concat(left, right) => of(left).saturating_add(of(right)),
            Node::Union(left, right) => of(left).saturating_add(of(right)).saturating_add(3),
            Node::Repeat { operand, min, max } => {
                let wrapped = u64::from(max.map_or(1, |max| max - min));
                of(operand)
                    .saturating_mul(max.unwrap_or(min).max(1).into())
                    .saturating_add(2 * wrapped)
            }
        });
    }
    counts
}
