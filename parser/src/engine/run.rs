//! Running an engine's method on one input.

use super::rejection::{Rejected, report_strays};
use super::{Engine, Method, Tables};
use crate::parse::parse_lr_with_recovery;
use crate::ranks::with_usual_precedence;
use crate::{
    Chart, Cyk, Direction, Earley, Forest, InputToken, LrMethod, LrTable, Move, ParseTree, Run,
    Symbol, Trace, TreeCount, parse_by_descent, parse_by_precedence, parse_ll, parse_lr,
};
use complab_source::{Code, Diagnostic, Diagnostics, Limit, fold};

/// How many trees of an ambiguous input are made.
const MOST_TREES: usize = 3;
/// The chart of a longer input is pruned.
const LONGEST_WHOLE_CHART: usize = 200;

/// What an [`Engine`] made of one input.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Parse {
    /// The input's terminals, in the grammar as it was read.
    pub terminals: Vec<Symbol>,
    /// The text of each.
    pub lexemes: Vec<String>,
    /// The parse tree, or the first few of an ambiguous input. None if the input is rejected.
    pub trees: Vec<ParseTree>,
    /// How many trees there are, for the methods that find them all.
    pub tree_count: Option<TreeCount>,
    /// How the parser got there.
    pub work: Work,
}

impl Parse {
    /// Whether the input is a sentence.
    pub fn is_accepted(&self) -> bool {
        !self.trees.is_empty()
    }
}

/// A parser's working.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Work {
    /// None was kept, or the input has a token that is no terminal.
    None,
    /// The moves of a parser with a stack, and the tree that they build if they accept.
    Stack(Trace, Option<ParseTree>),
    /// CYK's table.
    Triangle(Cyk),
    /// Earley's sets, and whether they have every item.
    Chart(Earley, Chart),
}

impl Engine {
    /// Parses `tokens`, which point into `text`. The reason for a rejection goes to `diagnostics`.
    pub fn parse(
        &self,
        text: &str,
        tokens: &[InputToken],
        diagnostics: &mut Diagnostics,
    ) -> Result<Parse, Limit> {
        let has_stray =
            report_strays(&self.grammar, text, tokens, self.options.recover, diagnostics);
        let finds_all_trees = matches!(self.method, Method::Cyk | Method::Earley);
        let mut parse = Parse {
            terminals: Vec::new(),
            lexemes: Vec::new(),
            trees: Vec::new(),
            tree_count: finds_all_trees.then(TreeCount::zero),
            work: Work::None,
        };
        let mut spans = Vec::new();
        for token in tokens {
            if let Some(terminal) = token.terminal {
                parse.terminals.push(terminal);
                parse.lexemes.push(fold(&text[token.span.range()]).into());
                spans.push(token.span);
            }
        }
        if has_stray && !self.options.recover {
            return Ok(parse);
        }

        let terminals = parse.terminals.clone();
        let rejected = Rejected { engine: self, text, spans: &spans, terminals: &terminals };
        if finds_all_trees {
            self.parse_to_forest(&mut parse)?;
            if !parse.is_accepted() {
                diagnostics.push(rejected.explain());
            }
            return Ok(parse);
        }

        let (run, direction) = self.parse_with_stack(&terminals, diagnostics)?;
        match &run.tree {
            None => rejected.report_run(&run, direction, diagnostics),
            // Panic mode has passed over the stray tokens, but they are errors all the same.
            Some(_) if has_stray => {}
            Some(tree) => parse.trees.push(tree.clone()),
        }
        if self.options.keep_work {
            parse.work = Work::Stack(Trace::new(&self.grammar, direction, &run.moves), run.tree);
        }
        Ok(parse)
    }

    fn parse_with_stack(
        &self,
        input: &[Symbol],
        diagnostics: &mut Diagnostics,
    ) -> Result<(Run, Direction), Limit> {
        let (grammar, max_steps) = (&self.grammar, self.options.max_steps);
        if self.method == Method::ShiftReduce {
            return Ok((self.shift_reduce(input, diagnostics)?, Direction::BottomUp));
        }
        Ok(match &self.tables {
            Tables::Ll(table) => (
                parse_ll(grammar, table, input, self.options.recover, max_steps)?,
                Direction::TopDown,
            ),
            Tables::Lr(table) => {
                let recover = self.options.recover;
                let run = parse_lr_with_recovery(grammar, table, input, recover, max_steps)?;
                (run, Direction::BottomUpWithStates)
            }
            Tables::Op(table) => {
                (parse_by_precedence(grammar, table, input, max_steps)?, Direction::BottomUp)
            }
            Tables::None | Tables::Cnf(_) => {
                (parse_by_descent(grammar, input, max_steps)?, Direction::TopDown)
            }
        })
    }

    fn parse_to_forest(&self, parse: &mut Parse) -> Result<(), Limit> {
        let (grammar, max_steps) = (self.tree_grammar(), self.options.max_steps);
        if self.method == Method::Cyk {
            // A converted grammar has its own numbers for the terminals, and may have lost some.
            let in_converted = |&terminal| grammar.symbol(self.grammar.name(terminal));
            let input: Vec<Option<Symbol>> = parse.terminals.iter().map(in_converted).collect();
            let cyk = Cyk::new(grammar, &input, max_steps)?;
            if let Some(forest) = cyk.forest() {
                self.take_trees(forest, parse)?;
            }
            parse.work = Work::Triangle(cyk);
        } else {
            let is_whole = self.options.keep_work && parse.terminals.len() <= LONGEST_WHOLE_CHART;
            let chart = if is_whole { Chart::Whole } else { Chart::Pruned };
            let earley = Earley::new(grammar, &parse.terminals, chart, max_steps)?;
            if let Ok(forest) = earley.result() {
                self.take_trees(forest, parse)?;
            }
            parse.work = Work::Chart(earley, chart);
        }
        Ok(())
    }

    fn take_trees(&self, forest: &Forest, parse: &mut Parse) -> Result<(), Limit> {
        let most = if self.options.keep_work { MOST_TREES } else { 1 };
        parse.trees = forest.trees(self.tree_grammar(), most, self.options.max_steps)?;
        parse.tree_count = Some(forest.count(self.options.max_steps)?);
        Ok(())
    }

    /// The moves come from a parse tree, so they exist for any grammar. An LALR table, where it
    /// works, finds the tree faster, follows declared precedence, and shows how far a wrong input
    /// gets.
    fn shift_reduce(&self, input: &[Symbol], diagnostics: &mut Diagnostics) -> Result<Run, Limit> {
        let (grammar, max_steps) = (&self.grammar, self.options.max_steps);
        let mut lalr_moves = Vec::new();
        if let Tables::Lr(table) = &self.tables {
            let run = parse_lr(grammar, table, input, max_steps)?;
            if let Some(tree) = run.tree
                && table.open_conflicts(grammar).next().is_none()
            {
                return Ok(Run::shift_reduce(tree));
            }
            lalr_moves = run.moves;
        }

        match Earley::new(grammar, input, Chart::Pruned, max_steps)?.result() {
            Ok(forest) => {
                let mut trees = forest.trees(grammar, 2, max_steps)?;
                if trees.len() > 1 {
                    let message =
                        "the input has more than one parse tree, and this trace builds one of them";
                    let help = "between two operators it goes by the usual precedence, and \
                                elsewhere it shifts if it can; `--method earley` counts the trees";
                    diagnostics.push(Diagnostic::new(Code::Reading, None, message).help(help));
                    if let Some(tree) = self.tree_by_usual_choices(input) {
                        return Ok(Run::shift_reduce(tree));
                    }
                }
                Ok(Run::shift_reduce(trees.swap_remove(0)))
            }
            Err(rejection) => {
                // The table's moves are shown if they get as far as any parser can. Else only the
                // shifts are.
                let shifts =
                    lalr_moves.iter().filter(|made| matches!(made, Move::Shift(..))).count();
                if shifts == rejection.position {
                    return Ok(Run::stopped(lalr_moves));
                }
                let viable = &input[..rejection.position];
                Ok(Run::stopped(
                    viable.iter().map(|&terminal| Move::Shift(terminal, None)).collect(),
                ))
            }
        }
    }

    /// The tree of an LR parser that settles its conflicts as section 4.8 does, if it finds one.
    fn tree_by_usual_choices(&self, input: &[Symbol]) -> Option<ParseTree> {
        let Tables::Lr(_) = self.tables else { return None };
        let grammar = with_usual_precedence(&self.grammar);
        let table = LrTable::new(&grammar, LrMethod::Lalr, self.options.max_states).ok()?;
        parse_lr(&grammar, &table, input, self.options.max_steps).ok()?.tree
    }
}
