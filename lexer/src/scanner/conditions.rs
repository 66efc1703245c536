//! The automata of a lex file (Dragon book, section 3.8).
//!
//! A start condition only says which rules are active, and so does the start of a line, for the
//! rules with `^`. Each such list of rules gets its own minimal DFA.

use crate::lex_file::{Context, LexFile};
use crate::limits::too_many_states;
use crate::regex::{Forest, NodeId};
use crate::stepper::Stepper;
use crate::thompson::thompson_of_rules;
use crate::{Dfa, Nfa, State, Subsets, minimise, subset_construction};
use complab_source::{Code, Diagnostic, Diagnostics, Limit, ListSet};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// The minimal DFAs of a lex file's rules.
#[derive(Debug)]
pub struct LexAutomata {
    /// An accepting state has the number of a list in `rule_lists`.
    pub(super) dfas: Vec<Dfa>,
    /// Each list has the rules that match in a state, with the winner first. Without `REJECT`, it
    /// has only the winner.
    rule_lists: ListSet<u32>,
    /// For each start condition: its DFA inside a line, and its DFA at the start of one.
    dfa_of_condition: Vec<[usize; 2]>,
    /// By rule.
    pub(super) contexts: Vec<Option<Context>>,
    /// By rule: the number of the DFA of the `r` in `r/s`, where the lengths do not tell.
    pub(super) lexeme_dfas: FxHashMap<usize, usize>,
}

struct Builder<'a> {
    file: &'a LexFile,
    forest: Forest,
    any_byte: NodeId,
    has_reject: bool,
    max_states: usize,
    /// What the automata so far have cost, in states.
    spent: usize,
    /// For each rule, a rule that wins where it matches. That is the rule itself if it ever wins.
    winners: Vec<Option<u32>>,
    automata: LexAutomata,
}

impl LexAutomata {
    /// Builds the automata, and warns of each rule that cannot win.
    pub fn new(
        file: &LexFile,
        has_reject: bool,
        max_states: usize,
        diagnostics: &mut Diagnostics,
    ) -> Result<LexAutomata, Limit> {
        let (forest, any_byte) = file.forest_with_default();
        let automata = LexAutomata {
            dfas: Vec::new(),
            rule_lists: ListSet::default(),
            dfa_of_condition: Vec::new(),
            contexts: file.rules.iter().map(|rule| rule.pattern?.context).chain([None]).collect(),
            lexeme_dfas: FxHashMap::default(),
        };
        let winners = vec![None; file.default_rule() + 1];
        let mut builder =
            Builder { file, forest, any_byte, has_reject, max_states, spent: 0, winners, automata };

        let mut lists = ListSet::default();
        for condition in 0..file.conditions.len() {
            let mut pair = [0; 2];
            for is_at_line_start in [false, true] {
                let rules = active_rules(file, condition, is_at_line_start);
                let (number, is_new) = lists.insert(&rules);
                if is_new {
                    builder.add_dfa(&rules)?;
                }
                pair[usize::from(is_at_line_start)] = number as usize;
            }
            builder.automata.dfa_of_condition.push(pair);
        }
        for rule in 0..file.rules.len() {
            if let Some(Context::AfterLongest(lexeme)) = builder.automata.contexts[rule] {
                let (_, subsets) = builder.subsets_of(&[lexeme])?;
                builder.automata.lexeme_dfas.insert(rule, builder.automata.dfas.len());
                builder.automata.dfas.push(subsets.dfa);
            }
        }
        builder.warn_of_losers(diagnostics);
        Ok(builder.automata)
    }

    /// The number of start conditions.
    pub fn condition_count(&self) -> usize {
        self.dfa_of_condition.len()
    }

    pub(super) fn default_rule(&self) -> usize {
        self.contexts.len() - 1
    }

    pub(super) fn dfa_for(&self, condition: usize, is_at_line_start: bool) -> usize {
        self.dfa_of_condition[condition][usize::from(is_at_line_start)]
    }

    /// The rules behind what a state accepts.
    pub(super) fn rules(&self, accepted: u32) -> &[u32] {
        &self.rule_lists.lists()[accepted as usize]
    }

    /// Whether one DFA alone says how a text is cut into lexemes.
    pub(super) fn is_one_dfa(&self) -> bool {
        self.dfas.len() == 1 && self.contexts.iter().all(Option::is_none)
    }
}

/// The length of each prefix of `text` that `dfa` accepts, and what it accepts there.
pub(super) fn accepted_prefixes(dfa: &Dfa, text: &[u8]) -> Vec<(usize, u32)> {
    let mut prefixes = Vec::new();
    let mut state = Dfa::START;
    for (at, &byte) in text.iter().enumerate() {
        let Some(next) = dfa.read(state, byte.into()) else { break };
        state = next;
        if let Some(accepted) = dfa.accepts(state) {
            prefixes.push((at + 1, accepted));
        }
    }
    prefixes
}

fn active_rules(file: &LexFile, condition: usize, is_at_line_start: bool) -> Vec<u32> {
    let mut rules = Vec::new();
    for (number, rule) in (0..).zip(&file.rules) {
        if let Some(pattern) = rule.pattern
            && file.is_active(rule, condition)
            && (is_at_line_start || !pattern.needs_line_start)
        {
            rules.push(number);
        }
    }
    rules.push(file.default_rule() as u32);
    rules
}

impl Builder<'_> {
    /// All the automata of a file share one limit.
    fn subsets_of(&mut self, patterns: &[NodeId]) -> Result<(Nfa, Subsets), Limit> {
        let limit = too_many_states("the scanner", self.max_states);
        let room = self.max_states.checked_sub(self.spent).ok_or(limit)?;
        let nfa = thompson_of_rules(&self.forest, patterns, self.max_states)?;
        let subsets = subset_construction(&nfa, room).map_err(|_| limit)?;
        let other_work =
            nfa.states().len() + self.forest.nodes().count() + self.forest.sets().len();
        self.spent += subsets.dfa.states().len() + other_work / 32;
        Ok((nfa, subsets))
    }

    fn add_dfa(&mut self, rules: &[u32]) -> Result<(), Limit> {
        let root_of = |&rule: &u32| {
            let pattern = self.file.rules.get(rule as usize).and_then(|rule| rule.pattern);
            pattern.map_or(self.any_byte, |pattern| pattern.root)
        };
        let patterns: Vec<NodeId> = rules.iter().map(root_of).collect();
        let (nfa, subsets) = self.subsets_of(&patterns)?;

        // No lexeme is empty, so what the start state accepts does not count.
        let accepting = || {
            let states = subsets.dfa.states().skip(1);
            states.filter_map(|state| Some((state, rules[subsets.dfa.accepts(state)? as usize])))
        };
        for (_, winner) in accepting() {
            self.winners[winner as usize] = Some(winner);
        }
        let has_losers =
            rules[..rules.len() - 1].iter().any(|&rule| self.winners[rule as usize].is_none());

        let mut accepts = vec![None; subsets.dfa.states().len()];
        for (state, winner) in accepting() {
            let mut matching = vec![winner];
            if self.has_reject || has_losers {
                let members = subsets.members(&nfa, state).into_iter();
                let places = members.filter_map(|member| nfa.accepts(member));
                matching = places.map(|place| rules[place as usize]).collect();
                matching.sort_unstable();
            }
            for &rule in &matching {
                self.winners[rule as usize].get_or_insert(winner);
            }
            if !self.has_reject {
                matching.truncate(1);
            }
            accepts[state.index()] = Some(self.automata.rule_lists.insert(&matching).0);
        }
        self.automata.dfas.push(minimise(&Dfa { accepts, ..subsets.dfa }).dfa);
        Ok(())
    }

    fn warn_of_losers(&self, diagnostics: &mut Diagnostics) {
        for (number, rule) in self.file.rules.iter().enumerate() {
            let warning = Diagnostic::new(Code::IdleRule, rule.span, "this rule can never win");
            match self.winners[number] {
                None if !rule.is_for_end() => diagnostics.push(warning.label("it matches no text")),
                Some(winner) if winner as usize != number && !self.has_reject => {
                    let winner = self.file.rules[winner as usize].span;
                    let help =
                        "of two matches of the same length the earlier rule wins, so move it up";
                    diagnostics.push(
                        warning.related(winner, "this earlier rule takes its words").help(help),
                    );
                }
                _ => {}
            }
        }
    }
}

/// The DFA in which the next match starts. A state says which DFA it belongs to.
#[derive(Debug)]
pub(super) struct ActiveDfa {
    pub automata: Arc<LexAutomata>,
    pub number: usize,
}

impl ActiveDfa {
    /// Whether no longer match can follow, so that the scanner need not wait for more input.
    pub fn is_dead_end(&self, (dfa, state): (usize, State)) -> bool {
        self.automata.dfas[dfa].moves(state).next().is_none()
    }
}

impl Stepper for ActiveDfa {
    type State = (usize, State);
    const READS_BYTES: bool = true;

    fn start(&mut self) -> Self::State {
        (self.number, Dfa::START)
    }

    fn read(&mut self, (dfa, state): Self::State, c: char) -> Option<Self::State> {
        Some((dfa, self.automata.dfas[dfa].read(state, c)?))
    }

    fn accepts(&self, (dfa, state): Self::State) -> Option<u32> {
        self.automata.dfas[dfa].accepts(state)
    }
}
