//! Marking one student's written answer.

use super::{Mark, first_error};
use crate::command::{Check, check};
use crate::context::Context;
use crate::{File, Options};
use complab_parser::Mistake;

/// So many mistakes are explained. An answer with more is mostly wrong, and the rest would not help.
const MOST_MISTAKES: usize = 20;

/// Of several `files`, the first that can be read counts. To take the best would reward guessing.
pub(super) fn mark(request: &Check, files: &[&File], options: &Options) -> Mark {
    let mut failures = Vec::new();
    for (place, &file) in files.iter().enumerate() {
        let context = &mut Context::new(options.clone(), None);
        let marked = match check::run(context, Check { answer: file.clone(), ..request.clone() }) {
            Ok(marked) => marked,
            Err(failure) => {
                failures.push(first_error(context, failure));
                continue;
            }
        };
        let mut feedback = vec![marked.verdict()];
        let mistakes = &marked.mistakes()[..marked.mistakes().len().min(MOST_MISTAKES)];
        for group in mistakes.chunk_by(|a, b| (&a.place, &a.expected) == (&b.place, &b.expected)) {
            let Mistake { place, given, expected, .. } = &group[0];
            let reasons =
                Vec::from_iter(group.iter().map(|mistake| mistake.reason.as_str())).join(". ");
            let or_nothing =
                |text: &str| if text.is_empty() { "nothing" } else { text }.to_string();
            feedback.push(match place.strip_prefix("required: ") {
                Some(requirement) => {
                    format!("The requirement `{requirement}` is not met: {reasons}.")
                }
                None if place.starts_with("line ") => format!("At {place}: {reasons}."),
                None => format!(
                    "At {place}. Yours: {}. Right: {}. Why: {reasons}.",
                    or_nothing(given),
                    or_nothing(expected)
                ),
            });
        }
        let mut doubt =
            marked.mistakes().iter().find(|mistake| mistake.place.starts_with("line ")).map(
                |mistake| {
                    format!(
                        "`{}`, {}: {}",
                        file.name(),
                        mistake.place,
                        mistake.reason.split("; ").next().unwrap_or_default()
                    )
                },
            );
        if let Some(other) =
            files[place + 1..].iter().find(|other| (**other).clone().decode(None).is_ok())
        {
            doubt = Some(format!("`{}` was marked, and `{}` was not", file.name(), other.name()));
        }
        return Mark { share: marked.score(), feedback, doubt, passed: Vec::new() };
    }
    Mark::none(failures.swap_remove(0))
}
