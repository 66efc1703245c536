//! Choosing a method, preparing it for a grammar, and running it on an input.

use super::rejection;
use super::view::{Parsed, Work};
use crate::commands::table::build_lr;
use crate::json::Object;
use crate::session::{Outcome, Session, usage};
use crate::views::grammar::{Loaded, grammar_json, productions_table};
use crate::views::trace::TraceView;
use clap::ValueEnum;
use complab_parser::{
    Chart, Cyk, DEFAULT_MAX_SIZE, Direction, Earley, Forest, Grammar, InputToken, LlTable,
    LrConflict, LrMethod, LrTable, Move, PrecedenceTable, Run, Symbol, Transform, TreeCount,
    Useless, breaks_cnf, left_recursion, parse_by_descent, parse_by_precedence, parse_ll, parse_lr,
};
use complab_report::Document;
use complab_source::{Code, Diagnostic, Diagnostics, Limit, counted, excerpt};
use std::io;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Method {
    /// Predictive parsing
    Ll1,
    /// Recursive descent with full backtracking
    Descent,
    /// Shifts and reductions with their handles, for any grammar
    ShiftReduce,
    Lr0,
    Slr,
    Lalr,
    /// Canonical LR(1)
    #[value(alias = "lr1")]
    Clr,
    /// Operator precedence
    Op,
    /// Cocke–Younger–Kasami, for any grammar
    Cyk,
    /// Earley's parser, for any grammar
    Earley,
}

impl Method {
    const LR: [Method; 4] = [Method::Lr0, Method::Slr, Method::Lalr, Method::Clr];

    pub fn name(self) -> String {
        self.to_possible_value().map_or(String::new(), |value| value.get_name().into())
    }

    pub fn title(self) -> &'static str {
        const TITLES: [&str; 10] = [
            "LL(1)",
            "Recursive-descent",
            "Shift-reduce",
            "LR(0)",
            "SLR(1)",
            "LALR(1)",
            "LR(1)",
            "Operator-precedence",
            "CYK",
            "Earley",
        ];
        TITLES[self as usize]
    }

    fn lr(self) -> Option<LrMethod> {
        Method::LR.iter().position(|&method| method == self).map(|place| LrMethod::ALL[place])
    }
}

pub enum Tables {
    None,
    Ll(LlTable),
    Lr(LrTable),
    Op(PrecedenceTable),
    /// The grammar in Chomsky normal form, if it had to be converted.
    Cnf(Box<Grammar>),
}

pub struct Engine<'a> {
    pub loaded: &'a Loaded,
    pub method: Method,
    pub tables: Tables,
    is_chosen_for_user: bool,
    pub(super) conflicts: usize,
    pub(super) recover: bool,
    pub(super) max_steps: usize,
    pub(super) summary: bool,
    pub(super) is_page: bool,
    /// Whether the parser's work is shown, or only its tree is wanted.
    pub shows_work: bool,
}

/// How many trees of an ambiguous input are shown.
const MOST_TREES: usize = 3;
/// The chart of a longer input leaves out the items that the next terminal rules out.
pub(super) const LONGEST_WHOLE_CHART: usize = 200;

fn open_conflicts(grammar: &Grammar, table: &LrTable) -> usize {
    table.conflicts(grammar).filter(LrConflict::is_open).count()
}

/// The simplest method that parses the grammar without a conflict.
fn simplest(loaded: &Loaded, max_states: usize) -> (Method, Tables) {
    let grammar = loaded.grammar();
    let ll = LlTable::new(grammar);
    if ll.conflicts(grammar).next().is_none() && left_recursion(grammar).is_empty() {
        return (Method::Ll1, Tables::Ll(ll));
    }
    for (method, lr) in Method::LR.into_iter().zip(LrMethod::ALL) {
        let Ok(table) = build_lr(loaded, lr, max_states) else { break };
        // Precedence could "settle" an LR(0) or SLR conflict that is no ambiguity, and so lose
        // sentences.
        let mut conflicts = table.conflicts(grammar);
        let first = if lr < LrMethod::Lalr {
            conflicts.next()
        } else {
            conflicts.find(LrConflict::is_open)
        };
        drop(conflicts);
        match first {
            None => return (method, Tables::Lr(table)),
            Some(conflict) if lr == LrMethod::Lalr && conflict.kind() == "shift/reduce" => break,
            Some(_) => {}
        }
    }
    (Method::Earley, Tables::None)
}

impl<'a> Engine<'a> {
    pub fn new(
        session: &mut Session,
        loaded: &'a Loaded,
        chosen: Option<Method>,
        recover: bool,
        max_steps: usize,
    ) -> Outcome<Engine<'a>> {
        let (grammar, max_states) = (loaded.grammar(), session.options.max_states);
        let chosen = chosen.or(recover.then_some(Method::Ll1));
        if recover && chosen != Some(Method::Ll1) {
            return Err(usage("`--recover` is the panic mode of `--method ll1`").into());
        }
        if let Some(method @ (Method::Ll1 | Method::Descent)) = chosen {
            refuse_left_recursion(loaded, method)
                .map_err(|error| session.fail(&loaded.source, error))?;
        }
        let (method, tables) = match chosen.map(|method| (method, method.lr())) {
            None => simplest(loaded, max_states),
            Some((method, Some(lr))) => (method, Tables::Lr(build_lr(loaded, lr, max_states)?)),
            Some((Method::Ll1, _)) => (Method::Ll1, Tables::Ll(LlTable::new(grammar))),
            Some((Method::Op, _)) => (
                Method::Op,
                Tables::Op(session.need(&loaded.source, |diagnostics| {
                    PrecedenceTable::new(grammar, diagnostics)
                })?),
            ),
            Some((Method::ShiftReduce, _)) => (
                Method::ShiftReduce,
                build_lr(loaded, LrMethod::Lalr, max_states).map_or(Tables::None, Tables::Lr),
            ),
            Some((Method::Cyk, _)) if breaks_cnf(grammar).is_some() => (
                Method::Cyk,
                Tables::Cnf(Box::new(Transform::Cnf.apply(
                    grammar,
                    DEFAULT_MAX_SIZE,
                    None,
                    &mut Diagnostics::default(),
                )?)),
            ),
            Some((method, _)) => (method, Tables::None),
        };
        let (conflicts, rule) = match &tables {
            Tables::Ll(table) => (
                table.conflicts(grammar).count(),
                "an alternative that reads the terminal goes before one that is empty, and then the earlier",
            ),
            Tables::Lr(table) if method != Method::ShiftReduce => (
                open_conflicts(grammar, table),
                "a shift goes before a reduction, and then the earlier production",
            ),
            Tables::Op(table) => {
                (table.conflicts(grammar).count(), "a shift goes before a reduction")
            }
            _ => (0, ""),
        };
        if conflicts > 0 {
            let message = format!(
                "the {} table has {}, settled as in yacc: {rule}",
                method.title(),
                counted(conflicts, "conflict")
            );
            let help =
                format!("`{} --method {}` explains each", loaded.command("table"), method.name());
            session.report(
                &loaded.source,
                Diagnostic::new(Code::Conflict, None, message).help(help).into(),
            );
        }
        let (summary, is_page) = (session.options.summary, session.is_page());
        Ok(Engine {
            loaded,
            method,
            tables,
            is_chosen_for_user: chosen.is_none(),
            conflicts,
            recover,
            max_steps,
            summary,
            is_page,
            shows_work: !summary,
        })
    }

    /// The grammar that the trees are in.
    pub fn grammar(&self) -> &Grammar {
        if let Tables::Cnf(converted) = &self.tables { converted } else { self.loaded.grammar() }
    }

    /// The start of a document: the grammar as read, and what was done to it or chosen for it.
    pub fn document(&self, title: &str) -> Document<'_> {
        if self.summary {
            return Document::new(format!("{title} {}", self.loaded.source.name));
        }
        let mut document = self.loaded.document(title, false);
        if self.is_chosen_for_user {
            let reason = if self.method == Method::Earley {
                "no table-driven method fits"
            } else {
                "it is the simplest that fits"
            };
            document.paragraph(format!(
                "The method is {} (`--method {}`), as {reason}.",
                self.method.title(),
                self.method.name()
            ));
        }
        if let Tables::Cnf(converted) = &self.tables {
            document.heading("In Chomsky normal form").paragraph(
                "CYK needs that form, so the grammar was converted. The trees and derivations use these productions.",
            );
            document.push(productions_table(converted, false));
        }
        document
    }

    pub fn json(&self, object: &mut Object) -> io::Result<()> {
        object.set("method", self.method.name())?;
        object.set("converted", matches!(self.tables, Tables::Cnf(_)))?;
        if self.summary { Ok(()) } else { grammar_json(object, self.grammar()) }
    }

    /// Parses `tokens`, which are in the terminals of the grammar as read, and point into `text`.
    pub fn parse(
        &'a self,
        text: &str,
        tokens: &[InputToken],
        diagnostics: &mut Diagnostics,
    ) -> Result<Parsed<'a>, Limit> {
        let grammar = self.loaded.grammar();
        let has_stray = rejection::report_strays(grammar, text, tokens, self.recover, diagnostics);
        let tokens: Vec<InputToken> =
            tokens.iter().copied().filter(|token| token.terminal.is_some()).collect();
        let input: Vec<Symbol> = tokens.iter().filter_map(|token| token.terminal).collect();
        let lexemes: Vec<String> = tokens
            .iter()
            .map(|token| complab_source::fold(&text[token.span.range()]).into())
            .collect();
        let is_counted = matches!(self.method, Method::Cyk | Method::Earley);
        let mut parsed = Parsed {
            engine: self,
            lexemes,
            input: input.clone(),
            work: Work::None,
            trees: Vec::new(),
            count: is_counted.then(TreeCount::zero),
        };
        if has_stray && !self.recover {
            return Ok(parsed);
        }
        let rejected = rejection::Input { engine: self, text, tokens: &tokens, input: &input };
        if is_counted {
            self.parse_to_forest(&rejected, &mut parsed, diagnostics)?;
            return Ok(parsed);
        }
        let (run, direction) = match &self.tables {
            _ if self.method == Method::ShiftReduce => {
                (self.shift_reduce(&input, diagnostics)?, Direction::BottomUp)
            }
            Tables::Ll(table) => (
                parse_ll(grammar, table, &input, self.recover, self.max_steps)?,
                Direction::TopDown,
            ),
            Tables::Lr(table) => {
                (parse_lr(grammar, table, &input, self.max_steps)?, Direction::BottomUpWithStates)
            }
            Tables::Op(table) => {
                (parse_by_precedence(grammar, table, &input, self.max_steps)?, Direction::BottomUp)
            }
            _ => (parse_by_descent(grammar, &input, self.max_steps)?, Direction::TopDown),
        };
        if run.tree.is_none() {
            rejected.report(&run, direction, diagnostics);
        }
        parsed.trees.extend(run.tree.clone().filter(|_| !has_stray));
        if self.shows_work {
            parsed.work = Work::Stack(Box::new(TraceView::with_tree(
                grammar,
                direction,
                &run.moves,
                parsed.lexemes.clone(),
                run.tree,
            )));
        }
        Ok(parsed)
    }

    fn parse_to_forest(
        &self,
        rejected: &rejection::Input,
        parsed: &mut Parsed,
        diagnostics: &mut Diagnostics,
    ) -> Result<(), Limit> {
        let (original, grammar, input) = (self.loaded.grammar(), self.grammar(), rejected.input);
        let mut harvest = |forest: Option<&Forest>| {
            let Some(forest) = forest else {
                rejected.report_as_earley(diagnostics);
                return Ok::<_, Limit>((Vec::new(), TreeCount::zero()));
            };
            Ok((
                forest.trees(
                    grammar,
                    if self.shows_work { MOST_TREES } else { 1 },
                    self.max_steps,
                )?,
                forest.count(self.max_steps)?,
            ))
        };
        let (trees, count);
        if self.method == Method::Cyk {
            let input: Vec<Option<Symbol>> =
                input.iter().map(|&terminal| grammar.symbol(original.name(terminal))).collect();
            let cyk = Cyk::new(grammar, &input, self.max_steps)?;
            (trees, count) = harvest(cyk.forest())?;
            parsed.work = Work::Triangle(cyk);
        } else {
            let chart = if self.shows_work && input.len() <= LONGEST_WHOLE_CHART {
                Chart::Whole
            } else {
                Chart::Pruned
            };
            let earley = Earley::new(grammar, input, chart, self.max_steps)?;
            (trees, count) = harvest(earley.result().ok())?;
            parsed.work = Work::Chart(earley);
        }
        (parsed.trees, parsed.count) = (trees, Some(count));
        Ok(())
    }

    /// The moves come from a parse tree, so they exist for any grammar. An LALR table, where it
    /// works, finds the tree faster, follows declared precedence, and shows how far a wrong input
    /// gets.
    fn shift_reduce(&self, input: &[Symbol], diagnostics: &mut Diagnostics) -> Result<Run, Limit> {
        let grammar = self.loaded.grammar();
        let table = if let Tables::Lr(table) = &self.tables { Some(table) } else { None };
        let guided =
            table.map(|table| parse_lr(grammar, table, input, self.max_steps)).transpose()?;
        let is_sure = table.is_some_and(|table| open_conflicts(grammar, table) == 0);
        if let Some(tree) = guided.as_ref().and_then(|run| run.tree.clone()).filter(|_| is_sure) {
            return Ok(Run::shift_reduce(tree));
        }
        match Earley::new(grammar, input, Chart::Pruned, self.max_steps)?.result() {
            Ok(forest) => {
                let mut trees = forest.trees(grammar, 2, self.max_steps)?;
                if trees.len() > 1 {
                    let note = Diagnostic::new(
                        Code::Reading,
                        None,
                        "the input has more than one parse tree, and this trace builds one of them",
                    );
                    diagnostics.push(note.help("`--method earley` counts them"));
                }
                Ok(Run::shift_reduce(trees.swap_remove(0)))
            }
            Err(rejection) => {
                let moves = guided.map(|run| run.moves).filter(|moves| {
                    moves.iter().filter(|made| matches!(made, Move::Shift(..))).count()
                        == rejection.position
                });
                Ok(Run::stopped(moves.unwrap_or_else(|| {
                    input[..rejection.position]
                        .iter()
                        .map(|&terminal| Move::Shift(terminal, None))
                        .collect()
                })))
            }
        }
    }
}

fn refuse_left_recursion(loaded: &Loaded, method: Method) -> Result<(), Diagnostic> {
    let grammar = loaded.grammar();
    let unreachable = Useless::new(grammar).unreachable;
    let Some(found) = left_recursion(grammar)
        .into_iter()
        .find(|found| unreachable.binary_search(&found.symbols[0]).is_err())
    else {
        return Ok(());
    };
    let message = format!(
        "`{}` would loop, as `{}` is left-recursive",
        method.name(),
        excerpt(grammar.name(found.symbols[0]))
    );
    let help = format!(
        "`{} --left-recursion --left-factor` mends the grammar; the LR methods take it as it is",
        loaded.command("transform")
    );
    Err(Diagnostic::new(Code::Unsuitable, grammar.span(found.chain[0].0), message)
        .label(excerpt(&found.show(grammar)))
        .help(help))
}
