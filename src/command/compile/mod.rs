//! `complab compile`

pub(super) mod analyses;
mod items;
mod phases;
pub(super) mod request;
mod summaries;
mod syntax;

use crate::context::Context;
use crate::failure::{Failure, Outcome, usage_error};
use crate::line::word_for;
use crate::options::Detail;
use crate::present::{Answer, Out};
use crate::program::{MachineCode, Target, Wanted, live_out};
use crate::views::trace::TraceView;
use crate::views::{backpatching, code, flow, passes, storage, target, tokens};
use crate::{Format, Source, Status, program};
use analyses::{Analyses, is_analysis};
use complab_irgen::internal::{self, Storage, code_of, code_of_mut};
use complab_irgen::{
    BasicBlock, Compilation, FreeNames, Language, Notation, Pass, PassReport, Program,
};
use complab_optimiser::{Budget, optimise};
use complab_report::{Block, Table};
use complab_source::Diagnostics;
use complab_tac::ir;
use complab_tac::symbols::Symbols;
use items::{comes_from_source, distinct, items_to_show};
use phases::Phases;
use request::{Compile, Emit, STAGES};
use std::io::Write;
use std::sync::Arc;
use summaries::Summary;
use syntax::{Replay, parse_tree, parser_trace, polish, syntax_tree};

pub(super) struct Compiled {
    source: Arc<Source>,
    compilation: Compilation,
    items: Vec<Emit>,
    replay: Option<Replay>,
    later: LaterStages,
    detail: Detail,
}

/// What is made from the three-address code, as far as it was asked for.
#[derive(Default)]
struct LaterStages {
    /// The optimiser's working.
    passes: Option<Vec<PassReport>>,
    blocks: Vec<BasicBlock>,
    storage: Option<Storage>,
    analyses: Option<Analyses>,
    summaries: Vec<Summary>,
    /// With whether it has had the peephole rules.
    target: Option<(MachineCode, bool)>,
    phases: Option<Phases>,
}

pub(super) fn run(
    context: &mut Context,
    mut command: Compile,
    out: &mut dyn Write,
) -> Outcome<Compiled> {
    command.target.check(&command.reading)?;
    if command.emit.is_empty() && command.target.machine.is_some() {
        command.emit.push(Emit::Asm);
    }
    let detail = context.detail;
    let mut items = items_to_show(context, &command);
    let source =
        context.decode(std::mem::replace(&mut command.program, crate::File::new("", "")))?;

    let mut options = command.reading.for_compiler();
    if let Some(machine) = command.target.real_machine() {
        options.sizes = machine.sizes;
    }
    options.keep_tokens = items.contains(&Emit::Tokens) || items.contains(&Emit::Phases);
    options.keep_parser_work = items.contains(&Emit::Trace) || items.contains(&Emit::ParseTree);
    options.keep_backpatching = items.contains(&Emit::Backpatch);
    options.keep_tree = command.target.machine == Some(Target::PCode)
        || items
            .iter()
            .any(|item| matches!(item, Emit::Ast | Emit::Postfix | Emit::Prefix | Emit::Phases));
    options.wants_source = command.emit.iter().any(|&item| comes_from_source(item));
    options.shows_code = items.iter().any(|&item| !comes_from_source(item));
    let mut compilation =
        program::compile(context, &source, std::mem::take(&mut command.reading), options)?;

    if compilation.language() == Language::Tac {
        if let Some(&item) = command.emit.iter().find(|&&item| comes_from_source(item)) {
            let message = format!(
                "the file is three-address code, which has no {}",
                word_for(STAGES, item).label.to_lowercase()
            );
            return Err(usage_error(message).help("`--lang c` reads it as a program").into());
        }
        items.retain(|&item| !comes_from_source(item));
    }

    let mut later = LaterStages::default();
    if compilation.program().is_some() {
        later = LaterStages::new(
            context,
            (&source, &mut compilation),
            &command,
            &items,
            (options, out),
        )?;
    } else if context.detail.is_record
        || matches!(context.options.format, Format::Html | Format::Markdown | Format::Latex)
    {
        // A report shows the stages that came before the error.
        items.retain(|item| match item {
            Emit::Tokens | Emit::Trace => true,
            Emit::ParseTree | Emit::Ast => internal::parsed_tree(&compilation).is_some(),
            _ => false,
        });
    } else {
        // What was asked for by name and comes before the error is still worth seeing.
        items.retain(|item| {
            matches!(item, Emit::Tokens | Emit::Trace) && command.emit.contains(item)
        });
        if items.is_empty() {
            return Err(Failure::Refused);
        }
    }

    let shows_table = detail.is_page && items.contains(&Emit::Trace);
    let replay = compilation.parser_work().map(|work| Replay::new(work, shows_table));
    Ok(Compiled { source, compilation, items, replay, later, detail })
}

impl LaterStages {
    fn new(
        context: &mut Context,
        (source, compilation): (&Arc<Source>, &mut Compilation),
        command: &Compile,
        items: &[Emit],
        (options, out): (complab_irgen::Options, &mut dyn Write),
    ) -> Outcome<LaterStages> {
        let (mut later, detail) = (LaterStages::default(), context.detail);
        let budget = &mut Budget::new(command.max_work);
        if items.contains(&Emit::Phases) {
            later.phases =
                Phases::new(context, (source, compilation), (options, command.target), budget)?;
        }

        let mut notes = Diagnostics::default();
        let program = compilation.program_mut().ok_or(Failure::Refused)?;
        if let Some(names) = &command.live_out {
            live_out::set(program, names)?;
        }
        let passes = program::passes_to_run(command.optimise, &command.passes);
        if !passes.is_empty() {
            later.passes = detail.steps.then(Vec::new);
            improve(program, passes, later.passes.as_mut(), &mut notes);
        }
        program::report(context, source, compilation, notes);

        let program = compilation.program().ok_or(Failure::Refused)?;
        let (code, is_listing) = (code_of(program), compilation.language() == Language::Tac);
        if detail.summary {
            later.summaries =
                summaries::of_all(code, is_listing, &distinct(&command.emit), budget)?;
        } else if items.iter().any(|&item| is_analysis(item)) {
            let answers =
                Analyses::new(code, is_listing, items, (detail, command.target.registers), budget);
            later.analyses = Some(answers.map_err(analyses::too_large)?);
        }
        if items.contains(&Emit::Blocks) || items.contains(&Emit::Dag) {
            later.blocks = program.blocks(items.contains(&Emit::Dag));
        }
        let has_frames = items.contains(&Emit::Frames);
        later.storage = has_frames.then(|| Storage::new(code));
        if command.emit.contains(&Emit::Asm)
            || has_frames && command.target.real_machine().is_some()
        {
            let code = code_for_target(
                compilation,
                items == [Emit::Asm] && command.target.real_machine().is_some(),
            )?;
            let is_all = items == [Emit::Asm] && context.options.may_stream() && !detail.steps;
            let (is_optimised, out) = (!passes.is_empty(), is_all.then_some(out));
            let wanted = Wanted { options: command.target, is_optimised, frames: has_frames, out };
            let target = MachineCode::new(context, (source, compilation), code, wanted, budget)?;
            later.target = Some((target, command.target.peephole));
        }
        Ok(later)
    }
}

/// The code for the back end. It is a copy, unless that is its only user.
fn code_for_target(compilation: &mut Compilation, is_only_user: bool) -> Outcome<ir::Program> {
    let code = code_of_mut(compilation.program_mut().ok_or(Failure::Refused)?);
    if !is_only_user {
        return Ok(code.clone());
    }
    let none = Symbols::new(code.symbols.types.sizes);
    let (symbols, routines) =
        (std::mem::replace(&mut code.symbols, none), std::mem::take(&mut code.routines));
    Ok(ir::Program { symbols, routines, ..code.clone() })
}

fn improve(
    program: &mut Program,
    passes: &[Pass],
    reports: Option<&mut Vec<PassReport>>,
    notes: &mut Diagnostics,
) {
    let last = live_out::last_assigned(program);
    for note in optimise(code_of_mut(program), passes, FreeNames::Given, reports) {
        notes.push(note);
    }
    if let (0, Some(last)) = (program.instruction_count(), last) {
        notes.push(live_out::note_on_nothing_left(&last));
    }
}

impl Answer for Compiled {
    fn title(&self) -> String {
        format!("Compiling {}", self.source.short_name())
    }

    fn present<'a>(&'a self, out: &mut Out<'a>) {
        // A single item is shown bare, so that it can be piped to another program.
        let is_report = self.detail.is_page || self.items.is_empty();
        let has_working = self.later.passes.is_some()
            || self.detail.steps && (self.later.analyses.is_some() || self.later.target.is_some());
        let has_headings =
            self.items.len() > 1 || has_working || is_report || self.detail.is_record;
        match out {
            Out::Json(json) => {
                json.set("language", self.compilation.language().word());
            }
            Out::Document(document) if has_headings && !self.detail.summary => {
                document.section("source", "Source").push(Block::Source(self.source.text()));
            }
            Out::Document(_) => {}
        }
        if let (true, Some(program)) = (self.detail.summary, self.compilation.program()) {
            self.counts(out, program);
        }
        for summary in &self.later.summaries {
            summary.present(out);
        }

        // The passes stand between what the source gives and the code that they improve.
        let first_of_code =
            self.items.iter().position(|&item| !comes_from_source(item) && item != Emit::Symbols);
        let (before, after) = self.items.split_at(first_of_code.unwrap_or(self.items.len()));
        for &item in before {
            self.item(out, item, has_headings);
        }
        if let Some(reports) = &self.later.passes {
            passes::present(out, reports);
        }
        for &item in after {
            self.item(out, item, has_headings);
        }
    }

    fn status(&self) -> Status {
        Status::answered_if(self.is_whole())
    }

    fn is_whole(&self) -> bool {
        self.compilation.program().is_some()
    }
}

impl Compiled {
    fn counts(&self, out: &mut Out, program: &Program) {
        let mut counts = vec![
            ("token_count", "tokens", self.compilation.token_count()),
            ("symbol_count", "symbols", program.symbols().count()),
            ("instruction_count", "instructions", program.instruction_count()),
        ];
        counts.extend(self.later.target.iter().flat_map(|(code, _)| target::counts(code)));
        match out {
            Out::Json(json) => {
                for (key, _, count) in counts {
                    json.set(key, count);
                }
            }
            Out::Document(document) => {
                let facts = counts.into_iter().map(|(_, words, count)| (words, count.to_string()));
                document.push(Table::facts(facts).right(&[1]));
            }
        }
    }

    fn item<'a>(&'a self, out: &mut Out<'a>, item: Emit, has_heading: bool) {
        if has_heading && item != Emit::Phases {
            let stage = word_for(STAGES, item);
            out.section(stage.text, stage.label);
        }
        if let Some(analyses) = &self.later.analyses {
            analyses.present(out, item, self.detail);
        }
        let tree = internal::parsed_tree(&self.compilation);
        match (item, self.trace(), tree, self.compilation.program()) {
            (Emit::Tokens, ..) => tokens::present(out, &self.source, &self.compilation),
            (Emit::Trace, Some(trace), ..) => parser_trace(out, trace, self.detail),
            (Emit::ParseTree, Some(trace), ..) => parse_tree(out, trace),
            (Emit::Ast, _, Some(tree), _) => syntax_tree(out, tree),
            (Emit::Postfix, _, Some(tree), _) => polish(out, "postfix", tree, Notation::Postfix),
            (Emit::Prefix, _, Some(tree), _) => polish(out, "prefix", tree, Notation::Prefix),
            (Emit::Symbols, .., Some(program)) => code::symbols(out, program),
            (Emit::Tac, .., Some(program)) => code::listing(out, program),
            (Emit::Quads, .., Some(program)) => code::quadruples(out, program),
            (Emit::Triples, .., Some(program)) => code::triples(out, program),
            (Emit::IndirectTriples, .., Some(program)) => code::indirect_triples(out, program),
            (Emit::Dag, ..) => flow::dags(out, &self.later.blocks),
            (Emit::Blocks, ..) => flow::blocks(out, &self.later.blocks),
            (Emit::Backpatch, ..) => {
                if let Some(working) = internal::backpatching(&self.compilation) {
                    backpatching::present(out, working, self.source.text(), self.detail.is_page);
                }
            }
            (Emit::Frames, ..) => {
                if let Some(layouts) = &self.later.storage {
                    let frames = match &self.later.target {
                        Some((MachineCode::Real(code), _)) => Some(&code.generated.frames[..]),
                        _ => None,
                    };
                    storage::present(out, layouts, frames);
                }
            }
            (Emit::Asm, ..) => {
                if let Some((code, has_peephole)) = &self.later.target {
                    target::present(out, code, *has_peephole, self.detail.is_record);
                }
            }
            (Emit::Phases, ..) => {
                if let Some(phases) = &self.later.phases {
                    phases.present(out);
                }
            }
            // It is an analysis, or an error kept its stage from running.
            _ => {}
        }
    }

    fn trace(&self) -> Option<TraceView<'_>> {
        Some(self.replay.as_ref()?.view(self.compilation.parser_work()?))
    }
}
