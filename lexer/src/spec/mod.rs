//! Token specs: named regexes, one on each line.

mod effects;
mod from_lex;
mod lines;

use crate::first_match::{add_first_matches, ends_in_repeat, split_lazy};
use crate::regex::{
    Context, Forest, Names, Node, NodeId, classes_in, parse, usual_names, warn_of_doubts,
};
use crate::thompson::thompson_of_rules;
use crate::{Dfa, Nfa, Subsets, Syntax};
use complab_source::internal::guess::Guesses;
use complab_source::internal::kind::{Kind, lex_or_yacc, read_as};
use complab_source::internal::parts;
use complab_source::{Code, Diagnostic, Diagnostics, Limit, Span, excerpt};
use lines::Line;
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

/// How a spec is written.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    /// Regular definitions, which use each other's names without braces.
    Definitions,
    Rules,
    TrustedRules,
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
        if let Some(lines) = lines::of_definitions(&text, diagnostics) {
            return Spec::from_lines(&text, &lines, Form::Definitions, syntax, diagnostics);
        }
        read_as(Kind::Spec, &text, diagnostics, |diagnostics| {
            let lines = lines::of_rules(&text, &mut Guesses::default(), diagnostics);
            Spec::from_lines(&text, &lines, Form::Rules, syntax, diagnostics)
        })
    }

    /// Reads one of the compiler's own specs, and does not look for mistakes.
    pub(crate) fn read_trusted(text: &str) -> Option<Spec> {
        let diagnostics = &mut Diagnostics::default();
        let lines = lines::of_rules(text, &mut Guesses::default(), diagnostics);
        Spec::from_lines(text, &lines, Form::TrustedRules, Some(Syntax::Standard), diagnostics)
    }

    fn from_lines(
        text: &str,
        lines: &[Line],
        form: Form,
        syntax: Option<Syntax>,
        diagnostics: &mut Diagnostics,
    ) -> Option<Spec> {
        let (mut guesses, are_definitions) = (Guesses::default(), form == Form::Definitions);
        let syntax = syntax.unwrap_or_else(|| lines::choose_syntax(text, lines, diagnostics));

        let mut spec = Spec {
            classes: Vec::new(),
            rules: Vec::new(),
            otherwise: None,
            syntax,
            forest: Forest::default(),
            lex: None,
        };
        let mut definitions = Names::default();
        let mut bare_names = Names::default();
        if are_definitions {
            let patterns: Vec<&str> = lines.iter().map(|line| line.pattern).collect();
            bare_names = usual_names(&mut spec.forest, &patterns);
        }
        let mut class_numbers = FxHashMap::default();
        for line in lines {
            let mut root = None;
            if !line.pattern.eq_ignore_ascii_case("otherwise") {
                let (pattern, offset) = (line.pattern, Span::of(line.pattern, text).start);
                if form == Form::Rules {
                    bare_names =
                        classes_in(pattern, offset, &mut spec.forest, &mut guesses, diagnostics);
                    for (name, class) in &mut bare_names {
                        *class = definitions.get(name).copied().unwrap_or(*class);
                    }
                }
                if bare_names.is_empty() && form != Form::TrustedRules {
                    let is_defined = |name: &str| definitions.contains_key(name);
                    warn_of_doubts(pattern, offset, &is_defined, &mut guesses, diagnostics);
                }
                let context = Context {
                    definitions: Some(if are_definitions { &bare_names } else { &definitions }),
                    names: Some(&bare_names).filter(|_| pattern != line.name || !are_definitions),
                    is_definition: line.has_arrow,
                    ..Context::new(syntax)
                };
                let node = parse(pattern, &context, &mut spec.forest).unwrap_or_else(|error| {
                    diagnostics.push(error.shifted(offset));
                    spec.forest.add(Node::EmptyLanguage)
                });
                if are_definitions && pattern != line.name {
                    bare_names.insert(line.name, node);
                }
                root = Some(node);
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
