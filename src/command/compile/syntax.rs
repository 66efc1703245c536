//! What `compile` shows of the parser and its trees.

use crate::options::Detail;
use crate::present::Out;
use crate::views::trace::{ParserTable, TraceView};
use crate::views::tree;
use complab_irgen::{Notation, ParserWork, SyntaxTree};
use complab_parser::{Direction, LlTable, LrMethod, LrTable, Move, ParseTree, Symbol, Trace};
use complab_report::{Listing, Tree, TreeNode};

/// How many symbols of the stack and of the remaining input a program's trace shows.
const TRACE_SYMBOLS: usize = 8;

/// The parser's moves, played again to show its stack and its tree.
pub(super) struct Replay {
    trace: Trace,
    lexemes: Vec<String>,
    /// The terminals that the parser consumed.
    terminals: Vec<Symbol>,
    tree: Option<ParseTree>,
    ll_table: Option<LlTable>,
    slr_table: Option<LrTable>,
}

impl Replay {
    pub fn new(work: &ParserWork, with_table: bool) -> Replay {
        let mut replay = Replay {
            trace: Trace::new(&work.grammar, work.direction, &work.moves),
            lexemes: work.input.iter().map(|(text, _)| text.clone()).collect(),
            terminals: Vec::new(),
            tree: ParseTree::from_moves(&work.grammar, &work.moves),
            ll_table: None,
            slr_table: None,
        };
        for made in &work.moves {
            if let Move::Shift(terminal, _) | Move::Match(terminal) = *made {
                replay.terminals.push(terminal);
            }
        }
        if with_table && work.direction == Direction::TopDown {
            replay.ll_table = Some(LlTable::new(&work.grammar));
        } else if with_table {
            replay.slr_table = LrTable::new(&work.grammar, LrMethod::Slr, usize::MAX).ok();
        }
        replay
    }

    pub fn view<'a>(&'a self, work: &'a ParserWork) -> TraceView<'a> {
        let ll = self.ll_table.as_ref().map(|table| ParserTable::Ll { table, synch: false });
        TraceView {
            grammar: &work.grammar,
            trace: &self.trace,
            lexemes: &self.lexemes,
            terminals: &self.terminals,
            tree: self.tree.as_ref(),
            table: ll.or(self.slr_table.as_ref().map(ParserTable::Slr)),
            most_symbols: TRACE_SYMBOLS,
        }
    }
}

pub(super) fn parser_trace<'a>(out: &mut Out<'a>, trace: TraceView<'a>, detail: Detail) {
    match out {
        Out::Json(json) => trace.json(json, "trace"),
        Out::Document(document) => {
            document.push(trace.stepper(detail.is_page));
        }
    }
}

pub(super) fn parse_tree<'a>(out: &mut Out<'a>, trace: TraceView<'a>) {
    match out {
        Out::Json(json) => {
            if let Some(parsed) = trace.tree {
                json.tree("parse_tree", tree::plain(trace.grammar, parsed));
            }
        }
        Out::Document(document) => {
            if let Some(picture) = trace.growing_tree() {
                document.push(picture);
            }
        }
    }
}

pub(super) fn syntax_tree<'a>(out: &mut Out<'a>, tree: SyntaxTree<'a>) {
    let nodes = tree
        .nodes()
        .map(|node| TreeNode::new(node.label, node.depth).linked(node.span.start..node.span.end));
    match out {
        Out::Json(json) => json.tree("ast", nodes),
        Out::Document(document) => {
            document.push(Tree::new("ast", nodes));
        }
    }
}

/// The program in postfix or in prefix notation.
pub(super) fn polish<'a>(out: &mut Out<'a>, key: &str, tree: SyntaxTree<'a>, notation: Notation) {
    match out {
        Out::Json(json) => json.array(key, tree.lines(notation)),
        Out::Document(document) => {
            document.push(Listing::new(tree.lines(notation)));
        }
    }
}
