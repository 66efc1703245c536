//! `complab compile`

use crate::input::Source;
use crate::json::{self, Object};
use crate::session::{Outcome, Session, Verdict, usage};
use crate::views::tables::{ll_grid, lr_grid};
use crate::views::trace::TraceView;
use crate::views::{code, flow, tokens, tree};
use clap::{Args, ValueEnum};
use complab_irgen::{
    BasicBlock, Compilation, FreeNames, Language, Notation, Options, ParserKind, Pass, PassReport,
    SyntaxNode, SyntaxTree, compile,
};
use complab_parser::{Configuration, Direction, LlTable, LrMethod, LrTable, Move};
use complab_report::{Block, Document, Listing, Panel, Stepper, Table, Tree, TreeNode};
use std::io;
use std::path::PathBuf;

#[derive(Args)]
pub struct Arguments {
    /// The program, or - for standard input
    file: PathBuf,
    /// What to show, with commas between [default: tokens,ast,symbols,postfix,tac,quads,triples]
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    emit: Vec<Emit>,
    /// Optimise the three-address code; with --steps, show each pass
    #[arg(short = 'O', long, alias = "optimize")]
    optimise: bool,
    #[command(flatten)]
    reading: Reading,
}

/// How a program is read, for each command that reads one.
#[derive(Args)]
pub struct Reading {
    /// The table-driven parser that builds the syntax tree
    #[arg(long, default_value = "slr")]
    parser: Parser,
    /// The source language [default: judged from the text]
    #[arg(long)]
    lang: Option<Lang>,
    /// In a file with no declarations, type names by their lab classes: ch_ is char; bn_ and i to n
    /// are int; others float
    #[arg(long)]
    implicit_types: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Parser {
    Slr,
    Ll1,
}

#[derive(Clone, Copy, ValueEnum)]
enum Lang {
    C,
    Pascal,
    Tac,
}

impl Reading {
    pub fn options(&self) -> Options {
        let mut options = Options::default();
        options.implicit_types = self.implicit_types;
        options.parser = [ParserKind::Slr, ParserKind::Ll1][self.parser as usize];
        options.language =
            self.lang.map(|lang| [Language::C, Language::Pascal, Language::Tac][lang as usize]);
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
    Dag,
    Blocks,
}

impl Emit {
    const DEFAULT: [Emit; 7] = [
        Emit::Tokens,
        Emit::Ast,
        Emit::Symbols,
        Emit::Postfix,
        Emit::Tac,
        Emit::Quads,
        Emit::Triples,
    ];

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
            Emit::Dag => "DAGs",
            Emit::Blocks => "Basic blocks",
        }
    }

    /// Whether it comes from a stage that a listing of three-address code does not pass.
    fn needs_source(self) -> bool {
        matches!(
            self,
            Emit::Tokens | Emit::ParseTree | Emit::Trace | Emit::Ast | Emit::Postfix | Emit::Prefix
        )
    }
}

/// How many symbols of the stack and of the remaining input a program's trace shows.
const TRACE_SYMBOLS: usize = 8;

pub fn run(session: &mut Session, arguments: &Arguments) -> Outcome {
    let source = session.read(&arguments.file)?;
    let (steps, summary) = (session.options.steps, session.options.summary);
    let mut items: Vec<Emit> = Vec::new();
    let chosen = if arguments.emit.is_empty() { &Emit::DEFAULT[..] } else { &arguments.emit };
    let pictured = [
        ("parse-tree", Emit::ParseTree),
        ("ast", Emit::Ast),
        ("dag", Emit::Dag),
        ("flow-graph", Emit::Blocks),
    ];
    let picture = session.options.picture.as_deref().unwrap_or_default();
    // For a name that is none of these, all are made, so that the error can list them.
    let is_unknown =
        !picture.is_empty() && !pictured.iter().any(|(name, _)| picture.starts_with(name));
    let pictured = pictured
        .iter()
        .filter(|(name, _)| is_unknown || picture.starts_with(name))
        .map(|(_, item)| item);
    for &item in
        chosen.iter().chain((steps && !arguments.optimise).then_some(&Emit::Trace)).chain(pictured)
    {
        items.extend((!items.contains(&item) && !summary).then_some(item));
    }
    let mut options = arguments.reading.options();
    options.keep_tokens = items.contains(&Emit::Tokens);
    options.keep_parser_work = items.contains(&Emit::Trace) || items.contains(&Emit::ParseTree);
    options.keep_tree =
        items.iter().any(|item| matches!(item, Emit::Ast | Emit::Postfix | Emit::Prefix));
    let mut compilation =
        session.with(&source, |diagnostics| compile(&source.text, options, diagnostics));
    if compilation.language() == Language::Tac {
        if let Some(item) = arguments.emit.iter().find(|item| item.needs_source()) {
            let error = usage(format!(
                "the file is three-address code, which has no {}",
                item.heading().to_lowercase()
            ));
            return Err(error.help("`--lang c` reads it as a program").into());
        }
        items.retain(|item| !item.needs_source());
    }

    let mut passes = Vec::new();
    if let Some(program) = compilation.program_mut().filter(|_| arguments.optimise) {
        program.optimise(&Pass::ALL, FreeNames::Given, steps.then_some(&mut passes));
    }
    let is_fine = compilation.program().is_some();
    if !is_fine {
        // What was asked for by name and comes before the error is still worth seeing.
        items.retain(|item| {
            matches!(item, Emit::Tokens | Emit::Trace) && arguments.emit.contains(item)
        });
        session.spare_output();
        if items.is_empty() {
            return Ok(Verdict::Refused);
        }
    }
    let trace = compilation.parser_work().map(|work| {
        let input = work.input.iter().map(|(text, _)| text.clone()).collect();
        TraceView {
            shown: TRACE_SYMBOLS,
            ..TraceView::new(&work.grammar, work.direction, &work.moves, input)
        }
    });
    let program = compilation
        .program()
        .filter(|_| items.contains(&Emit::Blocks) || items.contains(&Emit::Dag));
    let blocks = program.map_or(Vec::new(), |program| program.blocks(items.contains(&Emit::Dag)));
    let passes = (steps && arguments.optimise && is_fine).then_some(passes);
    let result = Compiled {
        source: &source,
        compilation: &compilation,
        table: trace
            .as_ref()
            .filter(|_| session.is_page() && items.contains(&Emit::Trace))
            .and_then(ParserTable::of),
        trace,
        blocks,
        passes,
        items,
        summary,
        is_page: session.is_page(),
    };
    session.answer(|object| result.json(object), || result.document())?;
    Ok(Verdict::of(is_fine))
}

struct Compiled<'a> {
    source: &'a Source,
    compilation: &'a Compilation,
    trace: Option<TraceView<'a>>,
    /// What the parser went by, if a page is to step through it.
    table: Option<ParserTable>,
    blocks: Vec<BasicBlock>,
    passes: Option<Vec<PassReport>>,
    items: Vec<Emit>,
    summary: bool,
    is_page: bool,
}

enum ParserTable {
    Ll(LlTable),
    Lr(LrTable),
}

impl ParserTable {
    fn of(trace: &TraceView) -> Option<ParserTable> {
        match trace.direction {
            Direction::TopDown => Some(ParserTable::Ll(LlTable::new(trace.grammar))),
            _ => LrTable::new(trace.grammar, LrMethod::Slr, usize::MAX).ok().map(ParserTable::Lr),
        }
    }
}

fn stepper<'a>(trace: &'a TraceView, table: Option<&'a ParserTable>) -> Stepper<'a> {
    let grid = table.map(|table| match table {
        ParserTable::Ll(table) => {
            Panel::beside("LL(1) table", ll_grid(trace.grammar, table, false))
        }
        ParserTable::Lr(table) => Panel::beside("SLR(1) table", lr_grid(trace.grammar, table)),
    });
    let tree =
        table.and_then(|_| trace.growing_tree()).map(|tree| Panel::beside("Parse tree", tree));
    let consumed = |line: &Configuration| match line.next {
        Move::Shift(terminal, _) | Move::Match(terminal) => Some(terminal),
        _ => None,
    };
    let lookaheads: Vec<_> = trace.trace.lines().iter().filter_map(consumed).collect();
    let marks = move |line: &Configuration| {
        let next = lookaheads
            .get(line.position)
            .copied()
            .or((line.position == trace.input.len()).then(|| trace.grammar.end()));
        table.and(next).map_or(Vec::new(), |next| trace.table_marks(line, next, false))
    };
    trace.stepper(grid.into_iter().chain(tree).collect(), marks, None::<fn(&_) -> String>)
}

fn syntax_nodes(tree: SyntaxTree<'_>) -> impl Iterator<Item = TreeNode> {
    tree.nodes().map(|SyntaxNode { label, depth, span, .. }| {
        TreeNode::new(label, depth).linked(span.start..span.end)
    })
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
        object.set("language", format!("{:?}", self.compilation.language()).to_lowercase())?;
        self.counts().iter().try_for_each(|(name, count)| {
            object.set(&format!("{}_count", name.trim_end_matches('s')), count)
        })?;
        self.passes.iter().try_for_each(|passes| flow::passes_json(object, passes))?;
        self.items.iter().try_for_each(|&item| self.item_json(object, item).unwrap_or(Ok(())))
    }

    /// `None` if the stage that makes the item did not run.
    fn item_json(&self, object: &mut Object, item: Emit) -> Option<io::Result<()>> {
        let (program, syntax, trace) =
            (self.compilation.program(), self.compilation.tree(), self.trace.as_ref());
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
            Emit::Dag => flow::dags_json(object, &self.blocks),
            Emit::Blocks => flow::blocks_json(object, &self.blocks),
        })
    }

    fn document(&self) -> Document<'_> {
        let mut document = Document::new(format!("Compiling {}", self.source.name));
        let has_headings = self.items.len() > 1 || self.passes.is_some();
        if self.summary {
            document.push(
                Table::facts(
                    self.counts().into_iter().map(|(name, count)| (name, count.to_string())),
                )
                .right(&[1]),
            );
        } else if has_headings || self.is_page {
            document.heading("Source").push(Block::Source(&self.source.text));
        }
        // The passes stand between what the source gives and the code that they improve.
        let mut passes = self.passes.as_deref();
        for &item in &self.items {
            if let Some(passes) = passes.take_if(|_| !item.needs_source() && item != Emit::Symbols)
            {
                document.append(flow::passes(passes));
            }
            (has_headings || self.is_page).then(|| document.heading(item.heading()));
            match item {
                Emit::Dag => _ = document.append(flow::dags(&self.blocks)),
                Emit::Blocks => _ = document.append(flow::blocks(&self.blocks)),
                _ => self.block(item).into_iter().for_each(|block| _ = document.push(block)),
            }
        }
        passes.into_iter().for_each(|passes| _ = document.append(flow::passes(passes)));
        document
    }

    fn block(&self, item: Emit) -> Option<Block<'_>> {
        let (program, syntax, trace) =
            (self.compilation.program(), self.compilation.tree(), self.trace.as_ref());
        Some(match item {
            Emit::Tokens => tokens::table(self.source, self.compilation).into(),
            Emit::Trace => stepper(trace?, self.table.as_ref()).into(),
            Emit::ParseTree => trace?.growing_tree()?.into(),
            Emit::Ast => Tree::new("ast", syntax_nodes(syntax?)).into(),
            Emit::Symbols => code::symbols_table(program?).into(),
            Emit::Postfix => Listing::new(syntax?.lines(Notation::Postfix)).into(),
            Emit::Prefix => Listing::new(syntax?.lines(Notation::Prefix)).into(),
            Emit::Tac => {
                program.map(|program| Listing::written_by(|out| program.write_listing(out)))?.into()
            }
            Emit::Quads => code::quadruples_table(program?).into(),
            Emit::Triples | Emit::IndirectTriples => {
                code::triples_table(program?, item == Emit::IndirectTriples).into()
            }
            Emit::Dag | Emit::Blocks => return None,
        })
    }
}
