//! `complab table`

pub(super) mod ll;
mod lr;
mod precedence;
pub(super) mod request;

use crate::command;
use crate::context::Context;
use crate::failure::{Outcome, usage_error};
use crate::loaded::Loaded;
use crate::options::Detail;
use crate::present::{Answer, Out};
use crate::views::grammar;
use complab_parser::{Engine, Method};
use complab_source::counted;

pub(super) fn run(context: &mut Context, command: command::Table) -> Outcome<Box<dyn Answer>> {
    let loaded = Loaded::from_file(context, command.grammar, &command.notation)?;
    build(context, loaded, command.method, command.recover)
}

fn build(
    context: &mut Context,
    loaded: Loaded,
    method: Method,
    recover: bool,
) -> Outcome<Box<dyn Answer>> {
    Ok(match (method, method.lr()) {
        (_, Some(method)) => Box::new(lr::build(context, loaded, method)?),
        (Method::Ll1, _) => {
            loaded.check_ll_size(context)?;
            Box::new(ll::build(context, loaded, recover))
        }
        (Method::Op, _) => Box::new(precedence::build(context, loaded)?),
        (other, _) => {
            let error = usage_error(format!("the method `{}` has no table", other.name()));
            return Err(error.help("those with one are ll1, lr0, slr, lalr, clr and op").into());
        }
    })
}

fn title(loaded: &Loaded, kind: &str, detail: Detail) -> String {
    if detail.summary {
        return format!("A parsing table for {}", loaded.source.short_name());
    }
    format!("The {kind} table of {}", loaded.source.short_name())
}

/// What a table comes to.
struct Verdict {
    method: Method,
    /// For the LR methods.
    state_count: Option<usize>,
    conflict_count: usize,
    /// The conflicts that precedence settled, for the methods that use it.
    settled_count: Option<usize>,
    /// For the LR methods, the shift/reduce and the reduce/reduce conflicts as Bison counts them.
    bison_counts: Option<(usize, usize)>,
}

impl Verdict {
    fn present(&self, out: &mut Out, loaded: &Loaded, detail: Detail) {
        match out {
            Out::Json(json) => {
                json.set("method", self.method.name());
                grammar::size_json(json, loaded.grammar());
                if let Some(count) = self.state_count {
                    json.set("state_count", count);
                }
                json.set("conflict_count", self.conflict_count);
                if let Some((shift_reduce, reduce_reduce)) = self.bison_counts {
                    json.set("shift_reduce", shift_reduce);
                    json.set("reduce_reduce", reduce_reduce);
                }
                if let Some(count) = self.settled_count {
                    json.set("settled_count", count);
                }
            }
            Out::Document(document) => {
                let mut sentences = Vec::new();
                if detail.summary {
                    sentences.push(grammar::size(loaded.grammar()));
                }
                if let Some(count) = self.state_count {
                    sentences.push(counted(count, &format!("{} state", self.method.title())));
                }
                sentences.push(self.on_conflicts());
                if let Some((shift_reduce, reduce_reduce)) = self.bison_counts
                    && self.conflict_count > 0
                {
                    sentences.push(format!(
                        "As Bison counts: {shift_reduce} shift/reduce, \
                         {reduce_reduce} reduce/reduce"
                    ));
                }
                document.verdict(self.conflict_count == 0, sentences.join(". ") + ".");
            }
        }
    }

    fn on_conflicts(&self) -> String {
        let is_op = self.method == Method::Op;
        let class = if is_op { "an operator-precedence grammar" } else { self.method.title() };
        let (open, settled) = (self.conflict_count, self.settled_count.unwrap_or(0));
        let settled_conflicts = counted(settled, "conflict");
        match (open, settled) {
            (0, 0) => format!("No conflict: the grammar is {class}"),
            (_, 0) => format!("{}: the grammar is not {class}", counted(open, "conflict")),
            _ if is_op => format!("Precedence settles {settled_conflicts}, and leaves {open}"),
            (0, _) => format!("Declared precedence settles {settled_conflicts}, and none is left"),
            _ => format!("Declared precedence settles {settled_conflicts}, and leaves {open}"),
        }
    }
}

/// For a record of a parse: the construction of the parser's table, if it has one.
pub(super) fn for_record(
    context: &Context,
    loaded: &Loaded,
    engine: &Engine,
) -> Outcome<Option<Box<dyn Answer>>> {
    let method = engine.method();
    if !context.detail.is_record
        || !(matches!(method, Method::Ll1 | Method::Op) || method.lr().is_some())
    {
        return Ok(None);
    }
    // The grammar's warnings have been given already.
    let quiet =
        &mut Context { detail: context.detail, ..Context::new(context.options.clone(), None) };
    let loaded = Loaded { source: loaded.source.clone(), reading: loaded.reading.clone() };
    Ok(Some(build(quiet, loaded, method, engine.options().recover)?))
}
