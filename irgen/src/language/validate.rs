//! Checks the files of a language, so that no later stage can meet a tree that it does not know.

use super::children::{Prover, pattern};
use super::{Definition, MOST_CONDITIONS, Syntax};
use super::{MADE_UP_TERMINALS, TOKEN_CLASSES};
use crate::ast::Kind;
use complab_lexer::Scanner;
use complab_parser::{Action, Grammar, LlScheme, LrMethod, LrTable, Production, Symbol, Useless};
use complab_source::{Code, Diagnostic, Diagnostics, Span, excerpt, joined};
use rustc_hash::FxHashMap;

const MOST_PRODUCTIONS: usize = 2000;
const MOST_STATES: usize = 10_000;

/// Returns whether the grammar suits the predictive parser too, or `None` after an error.
pub(super) fn check(definition: &Definition, diagnostics: &mut [Diagnostics; 3]) -> Option<bool> {
    let [in_tokens, in_grammar, _] = diagnostics;
    let mut scanner = definition.try_scanner(in_tokens)?;
    check_classes(definition, &scanner, in_tokens);

    let conditions = &definition.conditions;
    if conditions.len() > MOST_CONDITIONS {
        in_grammar.push(error(
            None,
            format!("lines can depend on at most {MOST_CONDITIONS} groups of keywords"),
        ));
        return None;
    }
    let mut is_ll1 = true;
    for present in 0..1 << conditions.len() {
        let mut found = Diagnostics::default();
        if let Some(syntax) = definition.try_syntax(present, &mut found) {
            let mut checker = Checker {
                syntax: &syntax,
                grammar: &syntax.grammar,
                actions: &syntax.actions,
                diagnostics: &mut found,
            };
            is_ll1 &= checker.check(definition, &mut scanner, is_ll1);
        }
        // The same warning would come from every variant.
        if present == 0 || found.has_errors() || found.has(Code::NotPredictive) {
            in_grammar.append(found);
        }
        if in_grammar.has_errors() {
            return None;
        }
    }
    in_tokens.unless_errors(is_ll1)
}

fn error(span: Option<Span>, message: String) -> Diagnostic {
    Diagnostic::new(Code::Definition, span, message)
}

/// The compiler goes by the names of the classes.
fn check_classes(definition: &Definition, scanner: &Scanner, diagnostics: &mut Diagnostics) {
    const OTHERS: [&str; 6] =
        ["Keyword", "Operator", "Punctuation", "Directive", "Include", "Malformed Number"];
    for class in scanner.spec().classes().iter().filter(|class| !class.skip) {
        let name = class.name.as_str();
        if !OTHERS.contains(&name)
            && !name.starts_with("Unterminated")
            && !TOKEN_CLASSES.iter().any(|&(known, _)| known == name)
        {
            let text = &definition.texts[0];
            let place =
                text.find(&format!("\n{name}")).map(|at| Span::new(at + 1, at + 1 + name.len()));
            let help = "use Keyword, Operator, Punctuation, Identifier, Integer, Real, Character \
                or String, or write `skip` before it";
            diagnostics.push(
                error(place, format!("the compiler has no use for the class `{}`", excerpt(name)))
                    .help(help),
            );
        }
    }
}

struct Checker<'a> {
    syntax: &'a Syntax,
    grammar: &'a Grammar,
    actions: &'a [Option<Kind>],
    diagnostics: &'a mut Diagnostics,
}

impl Checker<'_> {
    /// Returns whether the grammar suits the predictive parser.
    fn check(&mut self, definition: &Definition, scanner: &mut Scanner, may_be_ll1: bool) -> bool {
        let grammar = self.grammar;
        if grammar.productions().len() > MOST_PRODUCTIONS {
            self.diagnostics.push(error(
                None,
                format!("a language has at most {MOST_PRODUCTIONS} productions"),
            ));
            return false;
        }
        self.check_terminals(definition, scanner);
        if !self.diagnostics.has_errors() {
            self.check_nonterminals();
        }
        if !self.diagnostics.has_errors() {
            self.check_children();
        }
        if self.diagnostics.has_errors() {
            return false;
        }
        let dangling = self.check_slr();
        may_be_ll1 && !self.diagnostics.has_errors() && self.check_ll1(&dangling)
    }

    fn report(&mut self, production: Production, message: String, help: String) {
        self.diagnostics.push(error(self.grammar.span(production), message).help(help));
    }

    fn first_use(&self, symbol: Symbol) -> Option<Production> {
        self.grammar
            .productions()
            .find(|&production| self.grammar.body(production).contains(&symbol))
    }

    /// Each terminal must be something that the scanner can give.
    fn check_terminals(&mut self, definition: &Definition, scanner: &mut Scanner) {
        for terminal in self.grammar.terminals() {
            let name = self.grammar.name(terminal);
            let text =
                name.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\'')).unwrap_or(name);
            let has_class = |wanted: &str| {
                scanner.spec().classes().iter().any(|class| class.name == wanted && !class.skip)
            };
            if MADE_UP_TERMINALS.contains(&name)
                || TOKEN_CLASSES.iter().any(|&(class, known)| known == name && has_class(class))
            {
                continue;
            }
            let aliases = definition
                .words
                .aliases
                .iter()
                .filter(|(_, meant)| meant == text)
                .map(|(alias, _)| alias.as_str());
            let mut is_token = |written: &str| {
                let class = scanner
                    .classify(written)
                    .map(|class| &scanner.spec().classes()[class as usize]);
                class.is_some_and(|class| {
                    !class.skip
                        && ["Keyword", "Operator", "Punctuation"].contains(&class.name.as_str())
                })
            };
            if !aliases.chain([text]).any(&mut is_token)
                && let Some(production) = self.first_use(terminal)
            {
                let class =
                    if text.starts_with(char::is_alphabetic) { "Keyword" } else { "Operator" };
                let help = format!(
                    "add it to the rule for `{class}` in the token spec, \
                     or give it productions if it is a nonterminal"
                );
                self.report(production, format!("no token is `{}`", excerpt(text)), help);
            }
        }
    }

    fn check_nonterminals(&mut self) {
        let useless = Useless::new(self.grammar);
        for &symbol in &useless.unproductive {
            if let Some(&production) = self.grammar.alternatives(symbol).first() {
                let message =
                    format!("`{}` derives no sentence", excerpt(self.grammar.name(symbol)));
                self.report(
                    production,
                    message,
                    "give it a production that ends the recursion".into(),
                );
            }
        }
        if useless.unproductive.is_empty() {
            useless.warn(self.grammar, self.diagnostics);
        }
    }

    fn check_children(&mut self) {
        let (grammar, actions) = (self.grammar, self.actions);
        let mut provers: FxHashMap<&str, Prover> = FxHashMap::default();
        for production in grammar.productions() {
            let (Some(kind), body) = (actions[production.number()], grammar.body(production))
            else {
                continue;
            };
            if kind.is_leaf() {
                self.check_leaf(production, kind);
                continue;
            }
            let wanted = pattern(kind);
            let prover =
                provers.entry(wanted).or_insert_with(|| Prover::new(grammar, actions, wanted));
            if let Some(nodes) = prover.counterexample(body) {
                let help = if wanted.is_empty() {
                    "it takes no children".into()
                } else {
                    format!("it takes {wanted}")
                };
                self.report(
                    production,
                    format!("the node `{}` can get {} here", kind.written(), listed(&nodes)),
                    help,
                );
            }
        }
        if let Some(nodes) =
            Prover::new(grammar, actions, "program").counterexample(&[grammar.start()])
            && let Some(first) = grammar.productions().next()
        {
            let help = "end each production of the start symbol with `{ node(program) }`";
            self.report(
                first,
                format!(
                    "the root of the tree must be one `program`, but a file can give {}",
                    listed(&nodes)
                ),
                help.into(),
            );
        }
    }

    /// A leaf holds the text of one token.
    fn check_leaf(&mut self, production: Production, kind: Kind) {
        let is_fit = match *self.grammar.body(production) {
            [only] if self.grammar.is_terminal(only) => {
                let name = self.grammar.name(only);
                let is_constant = ["num", "character", "string"].contains(&name);
                let is_word =
                    name.trim_matches('\'').starts_with(|c: char| c.is_alphabetic() || c == '_');
                if kind == Kind::Literal { is_constant } else { is_word && !is_constant }
            }
            _ => false,
        };
        if !is_fit {
            let wanted = if kind == Kind::Literal {
                "`num`, `character` or `string`"
            } else {
                "`id` or a keyword"
            };
            self.report(
                production,
                format!("the node `{}` is a leaf", kind.written()),
                format!("its body must be {wanted}"),
            );
        }
    }

    /// Reports each conflict but the dangling else, and returns the terminals that dangle.
    fn check_slr(&mut self) -> Vec<String> {
        let grammar = self.grammar;
        let Ok(table) = LrTable::new(grammar, LrMethod::Slr, MOST_STATES) else {
            self.diagnostics
                .push(error(None, format!("the grammar has more than {MOST_STATES} LR states")));
            return Vec::new();
        };
        let (mut dangling, mut reported) = (Vec::new(), Vec::new());
        for conflict in table.conflicts(grammar).filter(|conflict| conflict.is_open()) {
            let terminal = grammar.name(conflict.terminal);
            let reduced = |action: &Action| {
                if let Action::Reduce(production) = action { Some(*production) } else { None }
            };
            let reductions: Vec<Production> =
                conflict.cell.actions.iter().filter_map(reduced).collect();
            let continues_an_if = |production: Production| {
                self.actions[production.number()] == Some(Kind::If)
                    && grammar.body(production).contains(&conflict.terminal)
            };
            match reductions[..] {
                [only]
                    if self.actions[only.number()] == Some(Kind::If)
                        && grammar.productions().any(continues_an_if) =>
                {
                    dangling.push(terminal.into());
                }
                [first, ..] if !reported.contains(&first) => {
                    reported.push(first);
                    let message = format!(
                        "{} conflict on `{}` after `{}`",
                        conflict.kind(),
                        excerpt(terminal),
                        grammar.show(first)
                    );
                    self.report(
                        first,
                        message,
                        "`complab table FILE --method slr` explains it, with an example".into(),
                    );
                }
                _ => {}
            }
        }
        dangling
    }

    fn check_ll1(&mut self, dangling: &[String]) -> bool {
        let problem =
            match LlScheme::new(self.grammar, |production| !self.syntax.is_silent(production)) {
                Err(_) => Some((None, "it grows too large".to_string())),
                Ok(scheme) => {
                    let grammar = scheme.grammar();
                    let is_dangling = |conflict: &complab_parser::LlConflict| {
                        conflict.kind == "FIRST/FOLLOW"
                            && dangling.iter().any(|name| name == grammar.name(conflict.terminal))
                    };
                    scheme.table().conflicts(grammar).find(|conflict| !is_dangling(conflict)).map(
                        |conflict| {
                            let head = grammar.name(conflict.nonterminal).trim_end_matches('\'');
                            let first = self
                                .grammar
                                .symbol(head)
                                .and_then(|head| self.grammar.alternatives(head).first());
                            let names = [head, grammar.name(conflict.terminal)].map(excerpt);
                            (
                                first.and_then(|&first| self.grammar.span(first)),
                                format!("`{}` has a conflict on `{}`", names[0], names[1]),
                            )
                        },
                    )
                }
            };
        let Some((place, reason)) = problem else { return true };
        let warning = Diagnostic::new(
            Code::NotPredictive,
            place,
            format!("the grammar cannot be made LL(1): {reason}"),
        );
        self.diagnostics.push(warning.help("the SLR parser can use it, but `--parser ll1` cannot"));
        false
    }
}

fn listed(nodes: &[Kind]) -> String {
    if nodes.is_empty() {
        "no node".into()
    } else {
        joined(nodes.iter().map(|kind| format!("`{}`", kind.written())), "and")
    }
}
