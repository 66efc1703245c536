//! Token specs: named regexes, one on each line.

mod effects;
mod from_lex;

use crate::first_match::{add_first_matches, ends_in_repeat, split_lazy};
use crate::regex::{
    Context, Forest, Node, NodeId, parse, remark_start, sheet_evidence, warn_of_doubts,
};
use crate::thompson::thompson_of_rules;
use crate::{Dfa, Nfa, Subsets, Syntax};
use complab_source::internal::guess::{Guesses, remark_evidence};
use complab_source::internal::kind::{Kind, lex_or_yacc, read_as};
use complab_source::internal::parts;
use complab_source::{Code, Diagnostic, Diagnostics, Limit, Span, as_typed, excerpt, lines};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// A kind of token.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Class {
    /// The name in the spec.
    pub name: String,
    /// Whether the scanner drops tokens of this class.
    pub skip: bool,
}

#[derive(Clone, Debug)]
struct Rule {
    class: u32,
    root: NodeId,
    /// The alternatives that have a lazy repeat. They are not under `root`.
    lazy: Vec<NodeId>,
    pattern: String,
    span: Span,
}

/// The rules of a scanner, in order of priority.
#[derive(Clone, Debug)]
pub struct Spec {
    classes: Vec<Class>,
    rules: Vec<Rule>,
    otherwise: Option<u32>,
    syntax: Syntax,
    forest: Forest,
    lex: Option<Arc<from_lex::LexRules>>,
}

/// `[let | skip] name = pattern`
struct Line<'a> {
    keyword: Option<&'a str>,
    name: &'a str,
    pattern: &'a str,
    span: Span,
}

impl Spec {
    /// Reads a spec. Without `syntax`, it is the sheet's if any rule has a class in round brackets,
    /// else standard.
    ///
    /// A lex file is a spec too. Each class is named after the token that an action returns.
    pub fn read(text: &str, syntax: Option<Syntax>, diagnostics: &mut Diagnostics) -> Option<Spec> {
        let text = parts::unfenced(text);
        if lex_or_yacc(&text) == Some(Kind::Lex) {
            return Spec::read_lex_file(&text, diagnostics);
        }
        read_as(Kind::Spec, &text, diagnostics, |diagnostics| {
            Spec::read_rules(&text, syntax, diagnostics)
        })
    }

    fn read_rules(
        text: &str,
        syntax: Option<Syntax>,
        diagnostics: &mut Diagnostics,
    ) -> Option<Spec> {
        let mut guesses = Guesses::default();
        let written = lines(text).filter(|(line, _)| !is_comment(line));
        let lines: Vec<Line> = written
            .filter_map(|(line, span)| split(text, line, span, &mut guesses, diagnostics))
            .collect();
        let syntax = syntax.unwrap_or_else(|| choose_syntax(text, &lines, diagnostics));

        let mut spec = Spec {
            classes: Vec::new(),
            rules: Vec::new(),
            otherwise: None,
            syntax,
            forest: Forest::default(),
            lex: None,
        };
        let mut definitions = FxHashMap::default();
        let mut class_numbers = FxHashMap::default();
        for line in &lines {
            let mut root = None;
            if !line.pattern.eq_ignore_ascii_case("otherwise") {
                let offset = Span::of(line.pattern, text).start;
                let is_defined = |name: &str| definitions.contains_key(name);
                warn_of_doubts(line.pattern, offset, &is_defined, &mut guesses, diagnostics);
                let context = Context { syntax, definitions: Some(&definitions) };
                root =
                    Some(parse(line.pattern, &context, &mut spec.forest).unwrap_or_else(|error| {
                        diagnostics.push(error.shifted(offset));
                        spec.forest.add(Node::EmptyLanguage)
                    }));
            }
            if let (Some("let"), Some(root)) = (line.keyword, root) {
                if definitions.insert(line.name, root).is_some() {
                    let message = format!("`{}` is defined twice", excerpt(line.name));
                    diagnostics.push(Diagnostic::new(Code::Spec, line.span, message));
                }
                continue;
            }
            let words: Vec<&str> = line.name.split_whitespace().collect();
            let class = Class { name: words.join(" "), skip: line.keyword == Some("skip") };
            let class =
                *class_numbers.entry((class.name.clone(), class.skip)).or_insert_with(|| {
                    spec.classes.push(class);
                    spec.classes.len() as u32 - 1
                });
            match root {
                Some(root) => spec.add_rule(class, root, line, diagnostics),
                None if spec.otherwise.is_none_or(|known| known == class) => {
                    spec.otherwise = Some(class);
                }
                None => diagnostics.push(Diagnostic::new(
                    Code::Spec,
                    line.span,
                    "only one class can be `Otherwise`",
                )),
            }
        }
        if spec.rules.is_empty() && !diagnostics.has_errors() {
            diagnostics
                .push(Diagnostic::new(Code::Spec, None, "the spec has no rule").help(RULE_FORM));
        }
        diagnostics.unless_errors(spec)
    }

    fn add_rule(
        &mut self,
        class: u32,
        pattern: NodeId,
        line: &Line,
        diagnostics: &mut Diagnostics,
    ) {
        let (root, lazy) = split_lazy(&mut self.forest, pattern);
        if lazy.iter().any(|&node| ends_in_repeat(&self.forest, node)) {
            let message = "this rule has a lazy repeat, so it ends at its first match";
            let help =
                "that cuts its last repeat short; for an optional `x+`, write `x*` and not `x+?`";
            diagnostics.push(Diagnostic::new(Code::Ambiguous, line.span, message).help(help));
        }
        self.rules.push(Rule { class, root, lazy, pattern: line.pattern.into(), span: line.span });
    }

    /// The classes, in the order of their first rules.
    pub fn classes(&self) -> &[Class] {
        &self.classes
    }

    /// Each rule's class and its pattern as written.
    pub fn rules(&self) -> impl Iterator<Item = (&Class, &str)> {
        self.rules.iter().map(|rule| (&self.classes[rule.class as usize], rule.pattern.as_str()))
    }

    /// The class of whatever no rule matches, if the spec names one.
    pub fn otherwise(&self) -> Option<u32> {
        self.otherwise
    }

    /// The syntax that the patterns were read in.
    pub fn syntax(&self) -> Syntax {
        self.syntax
    }

    /// Whether tokens of `class` are dropped. A stray character is not.
    pub(crate) fn skips(&self, class: u32) -> bool {
        self.classes.get(class as usize).is_some_and(|class| class.skip)
    }

    pub(crate) fn class_of_rule(&self, rule: u32) -> u32 {
        self.rules[rule as usize].class
    }

    pub(crate) fn nfa(&self, max_states: usize) -> Result<Nfa, Limit> {
        let roots: Vec<NodeId> = self.rules.iter().map(|rule| rule.root).collect();
        let nfa = thompson_of_rules(&self.forest, &roots, max_states)?;
        let mut lazy = Vec::new();
        for (number, rule) in (0..).zip(&self.rules) {
            lazy.extend(rule.lazy.iter().map(|&pattern| (number, pattern)));
        }
        if lazy.is_empty() {
            Ok(nfa)
        } else {
            add_first_matches(nfa, &self.forest, &lazy, max_states)
        }
    }

    pub(crate) fn warn_of_empty_matches(&self, nfa: &Nfa, diagnostics: &mut Diagnostics) {
        for rule in nfa.closure(&[nfa.start()]).into_iter().filter_map(|state| nfa.accepts(state)) {
            let warning = self.about_rule(rule as usize, "matches the empty word");
            diagnostics.push(
                warning.help("the scanner never makes an empty token; `+` in place of `*` says so"),
            );
        }
    }

    pub(crate) fn warn_of_losers(
        &self,
        nfa: &Nfa,
        subsets: &Subsets,
        diagnostics: &mut Diagnostics,
    ) {
        let dfa = subsets.dfa();
        let winners = || {
            dfa.states()
                .filter(|&state| state != Dfa::START)
                .filter_map(|s| Some((s, dfa.accepts(s)?)))
        };
        let mut wins = vec![false; self.rules.len()];
        for (_, rule) in winners() {
            wins[rule as usize] = true;
        }
        if !wins.contains(&false) {
            return;
        }
        let mut beaten_by = vec![None; self.rules.len()];
        for (state, winner) in winners() {
            for rule in
                subsets.members(nfa, state).into_iter().filter_map(|member| nfa.accepts(member))
            {
                beaten_by[rule as usize].get_or_insert(winner);
            }
        }
        for rule in (0..self.rules.len()).filter(|&rule| !wins[rule]) {
            let warning = self.about_rule(rule, "can never win");
            diagnostics.push(match beaten_by[rule] {
                Some(winner) => warning
                    .related(self.rules[winner as usize].span, "this earlier rule takes its words")
                    .help("of two matches of the same length the earlier rule wins, so move it up"),
                None => warning.label("it matches no token"),
            });
        }
    }

    fn about_rule(&self, rule: usize, predicate: &str) -> Diagnostic {
        let Rule { class, span, .. } = self.rules[rule];
        let name = excerpt(&self.classes[class as usize].name);
        Diagnostic::new(Code::IdleRule, span, format!("this rule for `{name}` {predicate}"))
    }
}

const RULE_FORM: &str = "a rule has the form `Name = regex`";

fn is_comment(line: &str) -> bool {
    let is_block = line.starts_with("/*") && line.ends_with("*/");
    line.starts_with("//") || is_block || line.starts_with('#') && !line.contains('=')
}

/// `pattern` without a remark at its end.
fn without_remark<'a>(
    text: &str,
    pattern: &'a str,
    guesses: &mut Guesses,
    diagnostics: &mut Diagnostics,
) -> &'a str {
    let Some(start) = remark_start(pattern) else { return pattern };
    let (before, remark) = pattern.split_at(start);
    let gap = &before[before.trim_end().len()..];
    let words = remark.trim_start_matches(['#', '/', '-', '*']);
    // No pattern has two slashes or a closed comment after a space.
    let evidence = remark_evidence(gap, words, |_| false).supports(remark.starts_with('/'), 4);
    let is_remark =
        guesses.choose("remark", evidence, Span::of(remark, text), diagnostics, |is_remark| {
            if is_remark {
                ("this was read as a remark".into(), "put `\\` before the mark to match it".into())
            } else {
                (
                    "this was read as a part of the pattern".into(),
                    "start a remark with `// `".into(),
                )
            }
        });
    if is_remark { before.trim_end() } else { pattern }
}

fn split<'a>(
    text: &'a str,
    line: &'a str,
    span: Span,
    guesses: &mut Guesses,
    diagnostics: &mut Diagnostics,
) -> Option<Line<'a>> {
    let blank = |c: char| as_typed(c).is_whitespace();
    let parts = line
        .split_once('=')
        .map(|(name, pattern)| (name.trim_matches(blank), pattern.trim_matches(blank)));
    let Some((mut name, mut pattern)) =
        parts.filter(|(name, pattern)| !name.is_empty() && !pattern.is_empty())
    else {
        diagnostics
            .push(Diagnostic::new(Code::Spec, span, "this line is not a rule").help(RULE_FORM));
        return None;
    };
    let first_word = |name: &'a str| {
        name.split_once(blank).map(|(first, rest)| (first, rest.trim_matches(blank)))
    };
    // The lab sheet numbers its problems in the margin.
    let is_number = |word: &str| word.trim_end_matches(['.', ')']).parse::<u32>().is_ok();
    name = first_word(name).filter(|(first, _)| is_number(first)).map_or(name, |(_, rest)| rest);
    let keyword = first_word(name).filter(|(first, _)| ["let", "skip"].contains(first));

    pattern = without_remark(text, pattern, guesses, diagnostics);
    Some(Line {
        keyword: keyword.map(|(first, _)| first),
        name: keyword.map_or(name, |(_, rest)| rest),
        pattern,
        span,
    })
}

fn choose_syntax(text: &str, lines: &[Line], diagnostics: &mut Diagnostics) -> Syntax {
    let doubts: Vec<Option<Diagnostic>> = lines
        .iter()
        .filter_map(|line| {
            Some(
                sheet_evidence(line.pattern)?
                    .map(|d| d.shifted(Span::of(line.pattern, text).start)),
            )
        })
        .collect();
    if doubts.is_empty() {
        return Syntax::Standard;
    }
    if let Some(mut doubts) = doubts.into_iter().collect::<Option<Vec<Diagnostic>>>() {
        diagnostics.push(doubts.swap_remove(0));
    }
    Syntax::Sheet
}
