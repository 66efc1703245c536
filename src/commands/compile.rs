//! `complab compile`

use crate::input::Source;
use crate::json::{self, Object};
use crate::session::{Outcome, Session, Verdict};
use crate::views::trace::TraceView;
use crate::views::{code, tokens, tree};
use clap::{Args, ValueEnum};
use complab_irgen::{Compilation, Notation, Options, ParserKind, SyntaxNode, SyntaxTree, compile};
use complab_report::{Block, Document, Listing, Panel, Table, Tree, TreeNode};
use std::io;
use std::path::PathBuf;

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    program: ProgramArguments,
    /// What to show, with commas between [default: tokens,ast,symbols,postfix,tac,quads,triples]
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    emit: Vec<Emit>,
}

/// How a program is read, for each command that reads one.
#[derive(Args)]
pub struct ProgramArguments {
    /// The program, or - for standard input
    pub file: PathBuf,
    /// The table-driven parser that builds the syntax tree
    #[arg(long, default_value = "slr")]
    parser: Parser,
    /// In a file with no declarations, type names by their lab classes: ch_ is char; bn_ and i to n are int; others float
    #[arg(long)]
    implicit_types: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Parser {
    Slr,
    Ll1,
}

impl ProgramArguments {
    pub fn options(&self) -> Options {
        let mut options = Options::default();
        options.implicit_types = self.implicit_types;
        options.parser = match self.parser {
            Parser::Slr => ParserKind::Slr,
            Parser::Ll1 => ParserKind::Ll1,
        };
        options
    }
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Emit {
    Tokens,
    ParseTree,
    Trace,
    Ast,
    Symbols,
    Postfix,
    Prefix,
    Tac,
    #[value(alias = "quadruples")]
    Quads,
    Triples,
    IndirectTriples,
}

impl Emit {
    const DEFAULT: [Emit; 7] =
        [Emit::Tokens, Emit::Ast, Emit::Symbols, Emit::Postfix, Emit::Tac, Emit::Quads, Emit::Triples];

    fn heading(self) -> &'static str {
        match self {
            Emit::Tokens => "Tokens",
            Emit::ParseTree => "Parse tree",
            Emit::Trace => "Parser trace",
            Emit::Ast => "Syntax tree",
            Emit::Symbols => "Symbol table",
            Emit::Postfix => "Postfix",
            Emit::Prefix => "Prefix",
            Emit::Tac => "Three-address code",
            Emit::Quads => "Quadruples",
            Emit::Triples => "Triples",
            Emit::IndirectTriples => "Indirect triples",
        }
    }
}

/// How many symbols of the stack and of the remaining input a program's trace shows.
const TRACE_SYMBOLS: usize = 8;

pub fn run(session: &mut Session, arguments: &Arguments) -> Outcome {
    let source = session.read(&arguments.program.file)?;
    let mut items: Vec<Emit> = Vec::new();
    let chosen = if arguments.emit.is_empty() { &Emit::DEFAULT[..] } else { &arguments.emit };
    for &item in chosen.iter().chain(session.options.steps.then_some(&Emit::Trace)) {
        items.extend((!items.contains(&item) && !session.options.summary).then_some(item));
    }
    let mut options = arguments.program.options();
    options.keep_tokens = items.contains(&Emit::Tokens);
    options.keep_parser_work = items.contains(&Emit::Trace) || items.contains(&Emit::ParseTree);
    let compilation = session.with(&source, |diagnostics| compile(&source.text, options, diagnostics));

    let is_fine = compilation.program().is_some();
    if !is_fine {
        // What was asked for by name and comes before the error is still worth seeing.
        items.retain(|item| matches!(item, Emit::Tokens | Emit::Trace) && arguments.emit.contains(item));
        session.spare_output();
        if items.is_empty() {
            return Ok(Verdict::Refused);
        }
    }
    let trace = compilation.parser_work().map(|work| {
        let input = work.input.iter().map(|(text, _)| text.clone()).collect();
        TraceView { shown: TRACE_SYMBOLS, ..TraceView::new(&work.grammar, work.direction, &work.moves, input) }
    });
    let result =
        Compiled { source: &source, compilation: &compilation, trace, items, summary: session.options.summary };
    session.answer(|object| result.json(object), || result.document())?;
    Ok(Verdict::of(is_fine))
}

struct Compiled<'a> {
    source: &'a Source,
    compilation: &'a Compilation,
    trace: Option<TraceView<'a>>,
    items: Vec<Emit>,
    summary: bool,
}

fn syntax_nodes(tree: SyntaxTree<'_>) -> impl Iterator<Item = TreeNode> {
    tree.nodes().map(|SyntaxNode { label, depth, span, .. }| TreeNode::new(label, depth).linked(span.start..span.end))
}

impl Compiled<'_> {
    fn counts(&self) -> Vec<(&'static str, usize)> {
        let counts = self.compilation.program().filter(|_| self.summary).map(|program| {
            [
                ("tokens", self.compilation.token_count()),
                ("symbols", program.symbols().count()),
                ("instructions", program.instruction_count()),
            ]
        });
        counts.into_iter().flatten().collect()
    }

    fn json(&self, object: &mut Object) -> io::Result<()> {
        self.counts()
            .iter()
            .try_for_each(|(name, count)| object.set(&format!("{}_count", name.trim_end_matches('s')), count))?;
        self.items.iter().try_for_each(|&item| self.item_json(object, item).unwrap_or(Ok(())))
    }

    /// `None` if the stage that makes the item did not run.
    fn item_json(&self, object: &mut Object, item: Emit) -> Option<io::Result<()>> {
        let (program, syntax, trace) = (self.compilation.program(), self.compilation.tree(), self.trace.as_ref());
        Some(match item {
            Emit::Tokens => tokens::json(object, self.source, self.compilation),
            Emit::Trace => trace?.json(object, "trace", |_| None),
            Emit::ParseTree => {
                let nodes = tree::plain(trace?.grammar, trace?.tree.as_ref()?);
                object.key("parse_tree").and_then(|out| json::tree(out, nodes))
            }
            Emit::Ast => {
                let nodes = syntax_nodes(syntax?);
                object.key("ast").and_then(|out| json::tree(out, nodes))
            }
            Emit::Symbols => code::symbols_json(object, program?),
            Emit::Postfix => object.array("postfix", syntax?.lines(Notation::Postfix)),
            Emit::Prefix => object.array("prefix", syntax?.lines(Notation::Prefix)),
            Emit::Tac => code::listing_json(object, program?),
            Emit::Quads => code::quadruples_json(object, program?),
            Emit::Triples | Emit::IndirectTriples => {
                code::triples_json(object, program?, item == Emit::IndirectTriples)
            }
        })
    }

    fn document(&self) -> Document<'_> {
        let mut document = Document::new(format!("Compiling {}", self.source.name));
        if self.summary {
            document.push(
                Table::facts(self.counts().into_iter().map(|(name, count)| (name, count.to_string()))).right(&[1]),
            );
        } else if self.items.len() > 1 {
            document.heading("Source").push(Block::Source(&self.source.text));
        }
        for (item, block) in self.items.iter().filter_map(|&item| Some((item, self.block(item)?))) {
            if self.items.len() > 1 {
                document.heading(item.heading());
            }
            document.push(block);
        }
        document
    }

    fn block(&self, item: Emit) -> Option<Block<'_>> {
        let (program, syntax, trace) = (self.compilation.program(), self.compilation.tree(), self.trace.as_ref());
        Some(match item {
            Emit::Tokens => tokens::table(self.source, self.compilation).into(),
            Emit::Trace => {
                let tree = trace?.growing_tree().map(|tree| Panel::beside("Parse tree", tree));
                trace?.stepper(tree.into_iter().collect(), |_| Vec::new(), None::<fn(&_) -> String>).into()
            }
            Emit::ParseTree => trace?.growing_tree()?.into(),
            Emit::Ast => Tree::new("ast", syntax_nodes(syntax?)).into(),
            Emit::Symbols => code::symbols_table(program?).into(),
            Emit::Postfix => Listing::new(syntax?.lines(Notation::Postfix)).into(),
            Emit::Prefix => Listing::new(syntax?.lines(Notation::Prefix)).into(),
            Emit::Tac => program.map(|program| Listing::written_by(|out| program.write_listing(out)))?.into(),
            Emit::Quads => code::quadruples_table(program?).into(),
            Emit::Triples | Emit::IndirectTriples => {
                code::triples_table(program?, item == Emit::IndirectTriples).into()
            }
        })
    }
}
