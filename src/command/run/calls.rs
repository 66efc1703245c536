//! What `run` is asked about the calls: the activation tree, and the stack at one step.

use crate::command::Run;
use crate::context::Context;
use crate::failure::{Outcome, usage_error};
use crate::present::Out;
use crate::views::run::{Steps, activations, stack};
use complab_irgen::internal::trace::Wanted;

#[derive(Clone, Copy, Default)]
pub(super) struct Calls {
    pub activations: bool,
    /// Whether the steps have the tree beside them.
    is_with_steps: bool,
    at_step: Option<u64>,
    /// Whether the picture `stack` is the result.
    pub draws_stack: bool,
}

impl Calls {
    pub fn new(context: &mut Context, command: &Run) -> Outcome<Calls> {
        let is_svg = context.options.format == crate::Format::Svg;
        if is_svg && command.at_step.is_some() && !command.activations {
            context.options.picture.get_or_insert("stack".into());
        }
        let (picture, at_step) = (context.options.picture.as_deref(), command.at_step);
        if picture == Some("stack") && (at_step.is_none() || !is_svg) {
            let help =
                "add `--at-step N --format svg`; `--activations` gives the step of each call";
            return Err(usage_error("the stack is drawn at one step, as SVG").help(help).into());
        }
        Ok(Calls {
            activations: command.activations || at_step.is_some() || picture == Some("activations"),
            is_with_steps: !context.detail.is_usual_picture,
            at_step,
            draws_stack: picture == Some("stack"),
        })
    }

    pub fn wanted(self, context: &Context, most_steps: u64) -> Wanted {
        Wanted {
            most_steps: most_steps.max(self.at_step.is_some().into()),
            last_step: self.at_step,
            // The tree may get one more node, for the program itself.
            most_activations: context.options.max_nodes.saturating_sub(1),
            snapshots: context.options.picture.as_deref() != Some("activations")
                && context.detail.is_page
                || self.at_step.is_some(),
        }
    }

    /// Fails if a run of so many steps does not have the one that is asked for.
    pub fn check_step(self, steps: u64) -> Outcome<()> {
        if self.at_step.is_some_and(|step| step == 0 || step > steps) {
            return Err(usage_error(format!("the run has only the steps from 1 to {steps}")).into());
        }
        Ok(())
    }

    pub fn present<'a>(self, out: &mut Out<'a>, steps: &'a Steps, is_summary: bool) {
        if self.activations || self.is_with_steps && steps.trace.activation_count > 1 {
            activations(out, steps, is_summary);
        }
        if let (Some(number), false) = (self.at_step, is_summary) {
            stack(out, steps, number);
        }
    }
}
